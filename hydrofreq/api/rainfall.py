"""One rain gauge, from data in any form to its design rainfall."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from html import escape
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from hydrofreq.analysis.results import Status
from hydrofreq.api.frames import frame
from hydrofreq.api.keywords import validated
from hydrofreq.api.reports import write_report
from hydrofreq.api.station import one_station
from hydrofreq.core.durations import duration_key
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.core.record import Station
from hydrofreq.core.storage import write_whole
from hydrofreq.core.tables import Table
from hydrofreq.pipeline.planning.software import versions
from hydrofreq.project.config import Analysis, StationConfig
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.table.design_tables import are_return_periods
from hydrofreq.report.settings import Presentation, ReportSettings
from hydrofreq.report.tables.results import csv_table
from hydrofreq.series.sample import Sample
from hydrofreq.studies.entries import notice_texts, written
from hydrofreq.studies.idf import IDF, tables
from hydrofreq.studies.idf.curves import CurveFitter
from hydrofreq.studies.idf.pages.presenter import RainPresenter
from hydrofreq.studies.idf.result import DesignStorm, IdfResult
from hydrofreq.studies.idf.settings import IdfSettings, Storm
from hydrofreq.studies.idf.storm_files import storm_csv, swmm_series
from hydrofreq.studies.idf.work import WORK
from hydrofreq.studies.work import Gauge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Length = str | timedelta
# A figure's height matters only on a page.
_ANY_HEIGHT = 100.0
_KEYWORDS = {
    *ReadOptions.model_fields,
    *StationConfig.model_fields,
    *Analysis.model_fields,
    *IdfSettings.model_fields,
    "to_unit",
} - {"analysis", "analyses", "idf"}


def idf(
    data: Any,
    durations: Sequence[Length] | None = None,
    method: Literal["shared-shape", "gumbel"] = "shared-shape",
    **keywords: Any,
) -> Curves:
    """Make one rain gauge's curves of intensity, duration and frequency, as `hydrofreq run` would.

    Args:
        data: A Series of rain with times as its index, a DataFrame of annual maxima by duration,
            or a file or other data as `analyse` takes them.
        durations: Such as `["10min", "1h"]`. By default a table's own, or the usual ones that a
            series gives.
        method: `shared-shape`, or `gumbel` to match agencies such as Environment Canada.
        keywords: The other keys of `idf` in the config, such as `absent_steps`, and the keywords
            of `analyse`, such as `station`, `unit`, `return_periods`, `draws` and `allowances`.

    Raises:
        HydrofreqError: The data cannot be read, or give no curves. The message says why.
    """
    if unknown := tuple(sorted(keywords.keys() - _KEYWORDS)):
        raise HydrofreqError(msg("There is no keyword {keys}.", keys=unknown))
    given = {key: value for key, value in keywords.items() if value is not None}
    own = {key: _as_text(given[key]) for key in IdfSettings.model_fields.keys() & given.keys()}
    if durations is not None:
        listed = [durations] if isinstance(durations, Length) else durations
        own["durations"] = [_as_text(length) for length in listed]
    if isinstance(data, pd.DataFrame):
        data = _with_periods_named(data.rename(columns=_as_text))
    records, rules, config = one_station(data, given | {"idf": own | {"method": method}})
    # The call itself says that values of no stated variable are rain.
    records = [replace(r, variable="rainfall") if r.variable == "other" else r for r in records]
    gauge = Gauge(records[0].station.id, records, config.analysis, rules, config.report.unit)
    sample, result = WORK.analyse(gauge)
    if result.reason:
        raise HydrofreqError(result.reason)
    settings = config.analysis.model_dump(mode="json")
    shown = Presentation(config.report, versions=versions(), analysis=settings, note=rules.note)
    return Curves(result, sample, shown)


def _with_periods_named(table: pd.DataFrame) -> pd.DataFrame:
    """Name an index of return periods. Without a name it would be dropped as row numbers, and the
    design values taken for annual maxima."""
    index = table.index
    if index.name is None and pd.api.types.is_numeric_dtype(index) and are_return_periods(index):
        return table.rename_axis("return period")
    return table


def _as_text(value: Any) -> Any:
    """A length of time as the config writes it. Anything else stays as it is."""
    return duration_key(value.total_seconds() / 60) if isinstance(value, timedelta) else value


class Curves:
    """The design rainfall of one gauge.

    `hydrofreq.idf` returns one, and so does `edition["id"]` for a rain gauge. Its tables have the
    columns of the CSV files. Depths are in `unit`, and intensities in that unit an hour.
    """

    def __init__(self, result: IdfResult, sample: Sample, presentation: Presentation) -> None:
        self._result, self._sample, self._presentation = result, sample, presentation

    @property
    def station(self) -> Station:
        """The id, and the name and coordinates where they are known."""
        return self._result.subject

    @property
    def status(self) -> Status:
        """`ok`, or in an edition `not_fitted` or `failed`."""
        return self._result.status

    @property
    def reason(self) -> str:
        """Why there are no curves; empty if there are."""
        return self._presentation.language.say(self._result.reason) if self._result.reason else ""

    @property
    def unit(self) -> str | None:
        """The unit of the depths, if the data state one."""
        return self._result.unit

    @property
    def warnings(self) -> list[Notice]:
        """Every warning, the gravest first."""
        return self._result.gravest_first

    @property
    def table(self) -> pd.DataFrame:
        """The depth, its limits and the intensity, for each duration and return period."""
        return self._table(tables.DEPTHS)

    @property
    def formulas(self) -> pd.DataFrame:
        """Sherman's and Montana's coefficients for each return period, with range and error."""
        return self._table(tables.FORMULAS)

    @property
    def fits(self) -> pd.DataFrame:
        """The distribution of each duration, and its test of k = 0."""
        return self._table(tables.FITS)

    @property
    def maxima(self) -> pd.DataFrame:
        """Every year's greatest depth at each duration, before the correction for the step."""
        return self._table(tables.MAXIMA)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Intensity against duration in minutes, on logarithmic axes, with the observations."""
        from hydrofreq.report.figures.on_axes import on_axes
        from hydrofreq.studies.idf.pages.figures import intensity_plot

        return on_axes(intensity_plot(self._presenter(), _ANY_HEIGHT), ax)

    def design_storm(
        self, return_period: float, duration: Length, step: Length | None = None, peak: float = 0.5
    ) -> pd.DataFrame:
        """A storm by alternating blocks, with a row for each step. It includes any allowances.

        `step` is by default the shortest duration of the curves that divides `duration`. `peak`
        places the largest block, from 0 at the start to 1 at the end.
        """
        storm = self._storm(return_period, duration, step, peak)
        return frame(tables.STORMS, storm_csv(self._result, storm))

    def write_storm(
        self,
        path: str | os.PathLike[str],
        return_period: float,
        duration: Length,
        step: Length | None = None,
        peak: float = 0.5,
    ) -> Path:
        """Write the same storm to a `.csv` file, or to a `.dat` file for SWMM. Return its path."""
        target = Path(path).expanduser()
        write = {".csv": storm_csv, ".dat": swmm_series}.get(target.suffix.lower())
        if write is None:
            raise HydrofreqError(msg("{name} must end in .csv or .dat.", name=target.name))
        storm = self._storm(return_period, duration, step, peak)
        write_whole(target, write(self._result, storm), target.parent)
        return target

    def write_report(
        self, path: str | os.PathLike[str], language: str | None = None, **keywords: Any
    ) -> Path:
        """Write the gauge's report to a `.pdf`, `.html` or `.docx` file, and return its path.

        The keywords are those of `Result.write_report`, such as `detail="sheet"`.
        """
        from hydrofreq.report.documents import render_report

        known = ReportSettings.model_fields.keys() - {"formats", "unit"}
        if unknown := tuple(sorted(keywords.keys() - known)):
            raise HydrofreqError(msg("There is no keyword {keys}.", keys=unknown))
        given = {k: v for k, v in (keywords | {"language": language}).items() if v is not None}
        view = partial(WORK.view, self._result, self._sample)
        render = partial(render_report, IDF.template, view_of=view)
        return write_report(path, given, self._presentation, render)

    def __repr__(self) -> str:
        title, *sentences = self._summary()
        table = [self._depths().to_string()] if self.status == "ok" else []
        return "\n".join([title, *map(partial(fill, width=100), sentences), *table])

    def _repr_html_(self) -> str:
        title, *sentences = map(escape, self._summary())
        table = self._depths().to_html(border=0) if self.status == "ok" else ""
        return f"<div><h4>{title}</h4>{''.join(f'<p>{s}</p>' for s in sentences)}{table}</div>"

    def _summary(self) -> list[str]:
        from hydrofreq.studies.idf.pages.first_page import design_chain, finding

        language = self._presentation.language
        title = f"{self.station.name or self.station.id}: {language.say(IDF.title)}"
        if self.status != "ok":
            return [title, self.reason]
        presenter = self._presenter()
        remarks = (*design_chain(presenter), *notice_texts(self._result, language))
        return [title, finding(presenter), *(f"{own.label}: {own.text}" for own in remarks)]

    def _depths(self) -> pd.DataFrame:
        """The estimates as the report prints them."""
        presenter = self._presenter()
        rows = {
            presenter.duration(row.minutes): [presenter.value(own.value) for own in row.levels]
            for row in presenter.fitted.rows
        }
        periods = list(map(presenter.period, range(len(presenter.fitted.return_periods))))
        table = pd.DataFrame.from_dict(rows, orient="index", columns=periods)
        return table.rename_axis(columns=presenter.language.say(msg("Return period (years)")))

    def _presenter(self) -> RainPresenter:
        if self._result.reason:
            raise HydrofreqError(self._result.reason)
        return RainPresenter(self._result, self._sample, self._presentation.language)

    def _storm(
        self, return_period: float, duration: Length, step: Length | None, peak: float
    ) -> DesignStorm:
        lengths = {"duration": _as_text(duration), "step": _as_text(step)}
        asked = validated(Storm, {"return_period": return_period, "peak": peak} | lengths)
        return CurveFitter(self._result.fitted_maxima, self._presenter().fitted.recipe).storm(asked)

    def _table(self, table: Table) -> pd.DataFrame:
        rows = WORK.rows(self._result, self._presentation.language)
        return frame(table, csv_table(table, [written(IDF, rows)[table.name]]))
