"""One station's analysis, as Python users meet it."""

from __future__ import annotations

import os
from functools import cached_property, partial
from html import escape
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Literal

import pandas as pd

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.results import ShapeTest, StationResult, Status
from hydrofreq.analysis.station import for_a_report
from hydrofreq.api.frames import frame
from hydrofreq.api.reports import write_report
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.core.record import Station
from hydrofreq.core.tables import TABLES
from hydrofreq.project.config import Analysis
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.results import csv_table, station_rows
from hydrofreq.report.views.finding import advice_on_finding, finding
from hydrofreq.report.views.notices import remarks
from hydrofreq.report.views.summary import FOR_THE_RECORD, design_chain
from hydrofreq.report.vocabulary import candidate_name
from hydrofreq.stats.model import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from hydrofreq.report.figures.canvas import Canvas

# A figure's height matters only on a page.
_ANY_HEIGHT = 100.0


class Result:
    """The design values of one station, with all that led to them.

    `hydrofreq.analyse` returns one, and so does `edition["id"]`. Its tables have the columns of
    the CSV files, and its plots are those of the report.
    """

    def __init__(
        self, stages: StationResult, analysis: Analysis, presentation: Presentation
    ) -> None:
        self._stages, self._analysis, self._presentation = stages, analysis, presentation

    def __reduce__(self) -> tuple[type[Result], tuple[StationResult, Analysis, Presentation]]:
        """Pickle and copy without the cached parts, some of which hold functions."""
        return type(self), (self._stages, self._analysis, self._presentation)

    @property
    def station(self) -> Station:
        """The id, and the name, river, coordinates and area where they are known."""
        return self._stages.sample.station

    @property
    def status(self) -> Status:
        """`ok`. A station of an edition may also be `not_fitted` or `failed`."""
        return self._stages.status

    @property
    def reason(self) -> str:
        """Why the distribution was adopted, or why there are no design values."""
        return str(self._stages.reason or self._stages.adoption.reason)

    @property
    def unit(self) -> str | None:
        """The unit of the values, or None if it is not known."""
        return self._stages.sample.unit

    @property
    def quantiles(self) -> pd.DataFrame:
        """The design table: an estimate and its limits for each return period."""
        return self._table("quantiles")

    @property
    def candidates(self) -> pd.DataFrame:
        """The same for every candidate, each with its own limits."""
        return self._table("candidates")

    @property
    def observations(self) -> pd.DataFrame:
        """Every year seen, whether it was used, and if not why."""
        return self._table("observations")

    @property
    def events(self) -> pd.DataFrame:
        """With `over_threshold`, every peak, whether it was used, and if not why."""
        return self._table("events")

    @property
    def trends(self) -> pd.DataFrame:
        """With `trend`, the parameters and tests of each model, and the levels."""
        return self._table("trends")

    @cached_property
    def fit(self) -> Fit:
        """The adopted candidate, for other return periods, chances and risks.

        Where the test keeps Gumbel, this fit's own interval takes k = 0 as known. The limits to
        design with are those of `quantiles`, which are the GEV's.
        """
        return Fitter(self._stages.sample, self._analysis, self._stages.fits.pooled).fit(
            self._fitted().adopted
        )

    @property
    def gumbel_test(self) -> ShapeTest | None:
        """The test of k = 0: `.k`, `.p_value` and `.rejected`. With historical floods it is the
        likelihood-ratio test. None if the test cannot be made."""
        return self._stages.adoption.historical_test or self._stages.adoption.test

    @property
    def warnings(self) -> list[Notice]:
        """Gravest first. Each has a `code`, `severity` and `message`, and prints as its text."""
        return list(self._stages.notices)

    def plot_frequency(self, ax: Axes | None = None, label: str | None = None) -> Axes:
        """The observations, the adopted curve and its interval. x is the return period.

        Results drawn on the same Axes each get a colour and a dash, and a line in the legend. That
        is their `label`, or else their station, analysis and adopted fit.
        """
        from hydrofreq.report.figures.frequency import frequency_plot
        from hydrofreq.report.figures.together import Curve, add_curve

        presenter = self._fitted()
        parts = (
            self.station.name or self.station.id,
            self._presentation.analysis_name,
            presenter.language.say(candidate_name(presenter.adopted)),
        )
        name = label or " · ".join(filter(None, parts))
        curve = Curve(frequency_plot(presenter, _ANY_HEIGHT), name, self.unit)
        return add_curve(curve, ax, is_labelled=bool(label))

    def plot_series(self, ax: Axes | None = None) -> Axes:
        """The annual values against their years, with those left out."""
        from hydrofreq.report.figures.series import series_plot

        return _drawn(series_plot(self._presenter, _ANY_HEIGHT), ax)

    def plot_candidates(self, ax: Axes | None = None) -> Axes:
        """Every candidate's curve, against the sampling band of each observation."""
        from hydrofreq.report.figures.frequency import candidates_plot

        return _drawn(candidates_plot(self._fitted(), _ANY_HEIGHT), ax)

    def plot_quantiles(self, ax: Axes | None = None) -> Axes:
        """Each observation against the adopted distribution's value for its rank."""
        from hydrofreq.report.figures.diagnostics import quantile_plot

        return _drawn(quantile_plot(self._fitted(), _ANY_HEIGHT), ax)

    def plot_lmoments(self, ax: Axes | None = None) -> Axes:
        """The record's place in the L-moment ratio diagram."""
        from hydrofreq.report.figures.diagnostics import station_ratios

        return _drawn(station_ratios(self._presenter, _ANY_HEIGHT), ax)

    def plot_shape(self, ax: Axes | None = None) -> Axes:
        """Where `bayes` is adopted: the prior, the record's own evidence, and the result."""
        from hydrofreq.report.figures.diagnostics import shape_plot

        return _drawn(shape_plot(self._fitted(), _ANY_HEIGHT), ax)

    def plot_trend(self, ax: Axes | None = None) -> Axes:
        """Where a trend was asked for or found: each year's levels with and without it."""
        from hydrofreq.report.figures.series import trend_plot

        return _drawn(trend_plot(self._fitted(), _ANY_HEIGHT), ax)

    def plot_threshold(
        self,
        ax: Axes | None = None,
        diagnostic: Literal["mean-excess", "stability", "counts", "seasons"] = "mean-excess",
    ) -> Axes:
        """With `over_threshold`, a check on the threshold or its events.

        `mean-excess` and `stability` draw the mean excess and the headline estimate against the
        threshold. `counts` draws the events of each year, and `seasons` those of each month.
        """
        from hydrofreq.report.figures.threshold import DIAGNOSTICS

        if diagnostic not in DIAGNOSTICS:
            known = tuple(DIAGNOSTICS)
            raise HydrofreqError(
                msg('"{name}" is not one of: {known}.', name=diagnostic, known=known)
            )
        if self._stages.sample.over_threshold is None:
            return _drawn(None, ax)
        return _drawn(DIAGNOSTICS[diagnostic](self._fitted(), _ANY_HEIGHT), ax)

    def write_report(
        self,
        path: str | os.PathLike[str],
        language: str | None = None,
        *,
        detail: Literal["full", "sheet"] | None = None,
        paper: Literal["A4", "Letter"] | None = None,
        pdfa: bool | None = None,
        organisation: str | None = None,
        logo: str | os.PathLike[str] | None = None,
        colour: str | None = None,
        edition: str | None = None,
        templates: str | os.PathLike[str] | None = None,
    ) -> Path:
        """Write the station's report to a `.pdf`, `.html` or `.docx` file, and return its path.

        The keywords are the keys of `report` in the config.
        """
        given = {key: value for key, value in locals().items() if value is not None}
        from hydrofreq.report.station import render_station

        return write_report(path, given, self._presentation, partial(render_station, self._whole))

    def __repr__(self) -> str:
        title, *sentences = self._summary()
        table = [self._design().to_string(index=False)] if self.status == "ok" else []
        return "\n".join([title, *map(partial(fill, width=100), sentences), *table])

    def _repr_html_(self) -> str:
        title, *sentences = map(escape, self._summary())
        table = self._design().to_html(index=False, border=0) if self.status == "ok" else ""
        return f"<div><h4>{title}</h4>{''.join(f'<p>{s}</p>' for s in sentences)}{table}</div>"

    def _summary(self) -> list[str]:
        presenter = self._presenter
        said = (*(design_chain(presenter) if self.status == "ok" else ()), *remarks(presenter))
        return [
            f"{self.station.name or self.station.id}: {presenter.axis_title}",
            finding(presenter) if self.status == "ok" else self.reason,
            *map(
                presenter.language.say, advice_on_finding(presenter) if self.status == "ok" else ()
            ),
            *(f"{remark.label}: {remark.text}" for remark in said),
            *[presenter.language.say(FOR_THE_RECORD)]
            * (self.status == "ok" and bool(presenter.doubts)),
        ]

    def _design(self) -> pd.DataFrame:
        presenter = self._presenter
        rows = (
            (presenter.period(row), presenter.value(level.value), presenter.interval(level))
            for row, level in enumerate(presenter.design.levels)
        )
        headings = (
            msg("Return period (years)"),
            msg("Estimate"),
            msg("{confidence} interval", confidence=presenter.confidence),
        )
        table = pd.DataFrame(rows, columns=list(map(presenter.language.say, headings)))
        if self._stages.intervals.design_values:
            heading = presenter.language.say(msg("Design value"))
            table[heading] = [presenter.design_value(row) for row in range(len(table))]
        return table

    @cached_property
    def _presenter(self) -> Presenter:
        return Presenter(self._stages, self._presentation.language)

    @cached_property
    def _whole(self) -> StationResult:
        return for_a_report(self._stages, self._analysis)

    def _fitted(self) -> Presenter:
        if self.status != "ok":
            raise HydrofreqError(self._stages.reason or msg("Failed"))
        return Presenter(self._whole, self._presentation.language)

    def _table(self, name: str) -> pd.DataFrame:
        rows = station_rows(self._stages, self._presenter.language)[name]
        return frame(TABLES[name], csv_table(TABLES[name], [rows]))


def _drawn(canvas: Canvas | None, ax: Axes | None) -> Axes:
    from hydrofreq.report.figures.on_axes import on_axes

    if canvas is None:
        raise HydrofreqError(msg("This analysis has nothing to draw in that figure."))
    return on_axes(canvas, ax)
