"""A whole network from Python: run the pipeline, and read what it wrote."""

import weakref
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property, partial
from html import escape
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar

import pandas as pd

from hydrofreq.analysis.durations import with_other_durations
from hydrofreq.analysis.results import Adoption, Fits, Intervals, StationResult
from hydrofreq.api.command import Data, FilePath, as_library_errors, run_command, source_paths
from hydrofreq.api.frames import frame
from hydrofreq.api.keywords import validated
from hydrofreq.api.result import Result
from hydrofreq.audit.edition import EditionFiles, open_edition
from hydrofreq.audit.manifest import in_analysis
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.storage import decode
from hydrofreq.core.tables import COMPARISON, Table
from hydrofreq.pipeline.results.folder import station_folder
from hydrofreq.project.config import Config
from hydrofreq.report.review import REVIEW_FILE, Review
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.results import csv_table
from hydrofreq.series.sample import Sample
from hydrofreq.studies import STUDIES, every_table
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.work import Network

T = TypeVar("T")


class Edition(Mapping[str, Any]):
    """The results of a run: its tables as DataFrames, and `edition["id"]` for a station's `Result`.

    With several `analyses`, the tables gain an `analysis` column, and `edition["name"]` is the
    edition of one of them. Every file is checked against the manifest as it is read.
    """

    def __init__(self, files: EditionFiles, analysis: str | None = None) -> None:
        self._files = files
        self._names = list(files.manifest.analyses) if analysis is None else [analysis]
        self._has_parts = analysis is None and self._names != [""]

    @property
    def analyses(self) -> dict[str, "Edition"]:
        """The edition of each named analysis; empty if the config names none."""
        return {name: Edition(self._files, name) for name in self._names if self._has_parts}

    @property
    def stations(self) -> pd.DataFrame:
        """A row for each station: its status, sample, test of k = 0, adopted fit and warnings."""
        return self._table("stations")

    @property
    def quantiles(self) -> pd.DataFrame:
        """The design table of every fitted station."""
        return self._table("quantiles")

    @property
    def candidates(self) -> pd.DataFrame:
        """The same for every candidate."""
        return self._table("candidates")

    @property
    def observations(self) -> pd.DataFrame:
        """Every year seen at every station, used or not."""
        return self._table("observations")

    @property
    def regions(self) -> pd.DataFrame:
        """A row for each pool: its size, heterogeneity, goodness of fit and learnt prior."""
        return self._table("regions")

    @property
    def events(self) -> pd.DataFrame:
        """The peaks of every station that is analysed over a threshold."""
        return self._table("events")

    @property
    def trends(self) -> pd.DataFrame:
        """The models of every station that is analysed with a trend."""
        return self._table("trends")

    @property
    def comparison(self) -> pd.DataFrame:
        """The design values of every station and site in each of several `analyses`."""
        with as_library_errors():
            rows = frame(COMPARISON, self._csv("", COMPARISON))
        return rows[rows.analysis.isin(self._names)].reset_index(drop=True)

    def __getitem__(self, key: str) -> Any:
        if key not in self._keys:
            raise KeyError(f"{key!r} is not one of: {', '.join(list(self._keys)[:20])}")
        return self.analyses[key] if self._has_parts else self._result(key)

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __repr__(self) -> str:
        counts = self.stations.status.value_counts().items()
        analyses = f"analyses {', '.join(self._names)}; " * self._has_parts
        return f"<Edition {self._files.name}: {analyses}{', '.join(f'{n} {s}' for s, n in counts)}>"

    def _repr_html_(self) -> str:
        shown = ["analysis", "station", "name", "status", "n", "distribution", "severity"]
        table = self.stations.filter(shown).to_html(index=False, border=0, max_rows=20, na_rep="")
        return f"<div><p>{escape(repr(self)[1:-1])}</p>{table}</div>"

    @cached_property
    def _keys(self) -> dict[str, None]:
        """A source that could not be read has a row, but is no station."""
        if self._has_parts:
            return dict.fromkeys(self._names)
        outputs, name = self._files.manifest.outputs, self._names[0]
        return dict.fromkeys(
            s for s in self.stations.station if f"{station_folder(s, name)}/ingest.json" in outputs
        )

    def __getattr__(self, name: str) -> Any:
        """A study's table, such as `sites`, or a method that a study adds."""
        if name in every_table():
            return self._table(name)
        for study in STUDIES:
            if name in study.edition_methods:
                return partial(resolve_name(study.edition_methods[name]), self._network)
        raise AttributeError(f"an Edition has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        methods = (name for study in STUDIES for name in study.edition_methods)
        return sorted({*super().__dir__(), *every_table(), *methods})

    def _table(self, name: str) -> pd.DataFrame:
        table = every_table()[name]
        with as_library_errors():
            frames = {own: frame(table, self._csv(own, table)) for own in self._names}
        if not self._has_parts:
            return frames[self._names[0]]
        filled = {own: found for own, found in frames.items() if len(found)} or frames
        return pd.concat(filled, names=["analysis"]).reset_index(0).reset_index(drop=True)

    def _csv(self, analysis: str, table: Table) -> bytes:
        """A table's file, or its header alone if the edition has no such table."""
        path = in_analysis(analysis, table.file)
        if path in self._files.manifest.outputs:
            return self._files.content(path)
        return csv_table(table, [])

    def _stage_file(self, kind: type[T], station: str, name: str, analysis: str | None = None) -> T:
        path = f"{station_folder(station, analysis or self._names[0])}/{name}.json"
        with as_library_errors():
            return decode(kind, self._files.content(path), path)

    def _stage_results(self, station: str) -> StationResult:
        return StationResult(
            self._stage_file(Sample, station, "ingest"),
            self._stage_file(Fits, station, "fit"),
            self._stage_file(Adoption, station, "gumbel_test"),
            self._stage_file(Intervals, station, "intervals"),
        )

    def _study_of(self, station: str, analysis: str) -> Study | None:
        """The study that took a station, as the files in its folder show."""
        folder, outputs = station_folder(station, analysis), self._files.manifest.outputs
        return next((own for own in STUDIES if f"{folder}/{own.result_file}" in outputs), None)

    @cached_property
    def _network(self) -> Network:
        """The stations as a network study takes them."""
        if self._has_parts:
            raise HydrofreqError(
                msg(
                    "This edition has several analyses. Choose one first, as in edition['{name}'].",
                    name=self._names[0],
                )
            )
        name, config = self._names[0], self._config
        return Network(
            [station for station in self._keys if not self._study_of(station, name)],
            sample=lambda station: self._stage_file(Sample, station, "ingest"),
            result=self._stage_results,
            settings_of=lambda station: config.station(station, name)[1],
            settings=config.by_name[name],
        )

    @cached_property
    def _config(self) -> Config:
        return validated(Config, self._files.manifest.config)

    def _result(self, station: str) -> object:
        name, stored = self._names[0], self._stage_file
        own, analysis = self._config.station(station, name)
        versions, settings = self._files.manifest.versions, analysis.model_dump(mode="json")
        shown = Presentation(
            self._config.report, None, None, versions, settings, own.note, reason=own.reason
        )
        if f"{station_folder(station, name)}/{REVIEW_FILE}" in self._files.manifest.outputs:
            shown = replace(
                shown, review=stored(Review, station, REVIEW_FILE.removesuffix(".json"))
            )
        if name:
            shown = replace(shown, links={name: ""})
        sample = stored(Sample, station, "ingest")
        if study := self._study_of(station, name):
            result = stored(study.station_work.result_type, station, study.name)
            return resolve_name(str(study.library_class))(result, sample, shown)
        stages = self._stage_results(station)
        others = [
            (
                stored(Sample, station, "ingest", other),
                stored(Intervals, station, "intervals", other),
            )
            for other in self._config.other_durations(station, name)
            if not self._study_of(station, other)
        ]
        return Result(with_other_durations(stages, others), analysis, shown)


def load(path: FilePath = "results") -> Edition:
    """Open a results folder or an archive, of this release or an earlier one."""
    held = ExitStack()
    with as_library_errors():
        files = replace(held.enter_context(open_edition(Path(path).expanduser().absolute())))
    # An archive is unpacked in a scratch folder, which lasts as long as this copy of its files.
    weakref.finalize(files, held.close)
    return Edition(files)


def run(
    *files: Data,
    out: FilePath = "results",
    settings: Mapping[str, Any] | None = None,
    cores: int | None = None,
    force: bool = False,
    accept_loss: bool = False,
    offline: bool = False,
) -> Edition:
    """Run the pipeline, as the command `hydrofreq run` does, and return its results.

    A station or source that fails raises nothing: see the `status` of `Edition.stations`.

    Args:
        files: A config, or data: files, addresses, or stations such as `"usgs:01134500"`. With
            neither, config.yaml or config/config.yaml is used. A DataFrame of many stations is
            read as a table in a file is, and is first saved in a folder beside `out`.
        out: The results folder. Only what has changed since its last run is redone.
        settings: Config keys to override, such as `{"analysis.confidence": 0.95}`.
        cores: The number of worker processes; all cores by default.
        force: Redo every station.
        accept_loss: Go on this once, despite `on_loss: stop`.
        offline: Fetch nothing, and use the snapshots of remote sources as they are.

    Raises:
        HydrofreqError: The config is wrong, or the run broke.
    """
    folder = Path(out).expanduser()
    flags = {"--force": force, "--accept-loss": accept_loss, "--offline": offline}
    arguments = [*(flag for flag, is_set in flags.items() if is_set), *source_paths(files, folder)]
    run_command("run", *arguments, out=folder, settings=settings, cores=cores)
    return load(out)
