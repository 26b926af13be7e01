"""One station's or site's results as the command would give them, computed in this process.

The pipeline's own planner says which records and settings apply. What needs the whole network is
taken from the last run if the planner finds it still current, and is otherwise not shown.
"""

from collections.abc import Callable, Mapping
from ctypes.util import find_library
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.durations import with_other_durations
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.results import PooledPriors, StationResult
from hydrofreq.approvals.review import review_of
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.record import Record, Station
from hydrofreq.core.storage import digest, load
from hydrofreq.pipeline.planning.graph import TaskGraph
from hydrofreq.pipeline.planning.plan import make_plan, presentation_of
from hydrofreq.pipeline.planning.record_store import StoredRecord, load_record
from hydrofreq.pipeline.planning.software import Software, software
from hydrofreq.pipeline.planning.sources import Network, read_network, station_sheet
from hydrofreq.pipeline.planning.specs import Spec, StationSpec, StudySpec
from hydrofreq.pipeline.results.folder import (
    ResultsFolder,
    pool_key,
    station_folder,
    study_folder,
    subject_folder,
)
from hydrofreq.pipeline.tasks.station import path_of
from hydrofreq.project.inputs import find_inputs
from hydrofreq.readers.agency import listed
from hydrofreq.report import station as station_report
from hydrofreq.report.network import NetworkEntry, entry
from hydrofreq.report.settings import Presentation
from hydrofreq.series.build import build_sample
from hydrofreq.series.sample import Sample
from hydrofreq.studies import study_named, work
from hydrofreq.studies.entries import study_entry
from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.session import Session

SITES = "sites"
# With more stations than this, a site waits for a run.
_MOST_STATIONS_FOR_A_SITE = 30


class RunNeededError(HydrofreqError):
    """The figures depend on the whole network, which has changed since it was last run."""

    def __init__(self) -> None:
        super().__init__(
            msg(
                "These figures depend on all the stations together, so they are shown after a run "
                "with the present data and settings."
            )
        )


@dataclass(frozen=True)
class Report:
    """A subject's report, yet to be rendered: its template, and what that prints."""

    template: str
    presentation: Presentation
    view: Callable[[Presentation], Mapping[str, Any]]


@cache
def has_pango() -> bool:
    """Whether PDF reports can be written here."""
    if find_library("pangoft2-1.0"):
        return True
    try:
        import weasyprint  # noqa: F401
    except (ImportError, OSError):
        return False
    return True


@cache
def _software(pdf: bool) -> Software:
    return software(pdf=pdf)


def _state_of(paths: list[Path]) -> tuple[object, ...]:
    """What changes when any of these files does."""
    stats = ((path, path.stat()) for path in paths)
    return tuple((path, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for path, s in stats)


class Preview:
    """The project as its config and files are now. It lasts for one request."""

    def __init__(self, session: Session, file: ConfigFile) -> None:
        self.session = session
        self.file = file
        self.project = file.project
        self.config = file.project.config
        self.last_run = ResultsFolder(session.folder.results)
        self._software = _software("pdf" in self.config.report.formats and has_pango())
        self._specs: dict[str, Spec] = {}

    @cached_property
    def network(self) -> Network:
        """The stations with their records. The files are read again only when one has changed."""
        folder, files = self.session.folder, self.file.files
        state = _state_of(files)
        beside = self.session.companions.get(state, lambda: folder.companions_of(files))
        named = self.config.model_dump_json(exclude={"analysis", "analyses", "stations", SITES})
        key = (named, state, _state_of([folder.inside(path) for path in beside if path.exists()]))
        return self.session.networks.get(key, self._read_network)

    def _read_network(self) -> Network:
        self.session.folder.companions_of(self.file.files)
        inputs = find_inputs(self.project)
        return read_network(self.project, inputs, self.session.cache, self._software, cores=1)

    @property
    def cautions(self) -> list[Message]:
        """What the config asks for, and no station gets: refused files, and unused settings."""
        refused = tuple(label for label, _ in self.network.failed_sources)
        unused = tuple(name for name in self.config.stations if name not in self.network.records)
        found = []
        if refused:
            found.append(msg("Not read, and so not used: {names}.", names=listed(refused)))
        if unused:
            text = msg(
                "The project has settings for {names}, but no file holds such a station, so they "
                "are not used.",
                names=listed(unused),
            )
            found.append(text)
        return found

    @cached_property
    def sheet(self) -> dict[str, Station]:
        return station_sheet(self.project)

    def record(self, stored: StoredRecord) -> Record:
        return self.session.records.get(stored, partial(load_record, self.session.cache, stored))

    def place(self, station: str) -> Station:
        """A station's name, position and area, for the list of stations."""
        stored = self.network.records[station][0]
        in_file = self.session.places.get(stored.name, lambda: self.record(stored).station)
        row, own = self.sheet.get(station, in_file), self.config.station(station)[0]
        placed = row if row.latitude is not None else in_file
        return Station(
            station,
            own.name or row.name or in_file.name,
            latitude=placed.latitude,
            longitude=placed.longitude,
            area_km2=row.area_km2 or in_file.area_km2,
        )

    def _plan(self, network: Network) -> dict[str, Spec]:
        shown = presentation_of(self.project, self._software)
        return TaskGraph(
            self.project,
            network.inputs,
            network,
            self.sheet,
            shown,
            self._software,
            self.last_run,
            {},
        ).build()

    @cached_property
    def whole(self) -> dict[str, Spec]:
        """Every spec of the project. Its tasks say whether the last run is still current."""
        return self._plan(self.network)

    def spec(self, station: str, analysis: str) -> StationSpec:
        """All that applies to one station, planned without the others."""
        key = station_folder(station, analysis)
        if key not in self._specs:
            records = {station: self.network.records[station]}
            self._specs |= self._plan(replace(self.network, records=records))
        spec = self._specs[key]
        assert isinstance(spec, StationSpec)
        return spec

    def is_up_to_date(self) -> bool:
        """Whether the results folder holds just what a run would write now."""
        if "pdf" in self.config.report.formats and not has_pango():
            return False
        plan = make_plan(self.project, self.network.inputs, self.last_run, cache=self.session.cache)
        return plan.is_up_to_date

    def stored(self, kind: type[Any], path: str) -> Any:
        """A file of the last run."""
        return load(kind, self.session.folder.inside(self.last_run.root / path))

    def _remembered(self, spec: StationSpec, stage: str, compute: Callable[[], Any]) -> Any:
        key = (spec.station, spec.stored, stage, digest(spec.tasks[stage].fingerprint))
        return self.session.results.get(key, compute)

    def sample(self, spec: StationSpec) -> Sample:
        """The station's years, used or not. They never depend on other stations."""
        if spec.study:
            return self._of_study(spec)[0]
        sample: Sample = self._remembered(spec, "ingest", partial(self._build_sample, spec))
        return sample

    def _build_sample(self, spec: StationSpec) -> Sample:
        return build_sample(
            spec.station,
            [self.record(stored) for stored in spec.stored],
            spec.analysis,
            spec.own,
            unit=spec.presentation.settings.unit,
            sheet=spec.sheet,
            needs_series=spec.needs_series,
            notices=spec.notices,
            covariates=spec.covariates,
        )

    def _of_study(self, spec: StationSpec) -> tuple[Sample, work.StudyResult]:
        assert spec.study is not None
        study, unit = study_named(spec.study), spec.presentation.settings.unit
        records = [self.record(stored) for stored in spec.stored]
        gauge = work.Gauge(
            spec.station, records, spec.analysis, spec.own, unit, spec.sheet, spec.notices
        )
        found: tuple[Sample, work.StudyResult]
        found = self._remembered(spec, study.name, partial(study.station_work.analyse, gauge))
        return found

    def result(self, spec: StationSpec) -> StationResult:
        """A usual station's result. Raises `RunNeededError` if it borrows from a stale pool."""
        if not spec.analysis.borrows:
            result: StationResult = self._remembered(spec, "intervals", lambda: self._fit(spec))
            return result
        if self.whole[pool_key(spec.analysis_name)].due:
            raise RunNeededError
        key = station_folder(spec.station, spec.analysis_name)
        return self._fit(spec, self.stored(PooledPriors, path_of(PooledPriors, key)))

    def _fit(self, spec: StationSpec, pooled: PooledPriors | None = None) -> StationResult:
        sample, settings = self.sample(spec), spec.analysis
        fits = fit_station(sample, settings, pooled)
        adoption = adopt(sample, fits, settings)
        intervals = station_intervals(sample, fits, adoption, settings)
        return StationResult(sample, fits, adoption, intervals)

    def station_report(self, spec: StationSpec) -> Report:
        folder = station_folder(spec.station)
        if spec.study:
            study, (sample, found) = study_named(spec.study), self._of_study(spec)
            shown = _reviewed(
                spec, spec.presentation, partial(study_entry, study, found, sample, folder)
            )
            return Report(study.template, shown, partial(study.station_work.view, found, sample))
        others = [self._specs[key] for key in spec.other_durations]
        results = [self.result(other) for other in others if isinstance(other, StationSpec)]
        result = with_other_durations(self.result(spec), [(r.sample, r.intervals) for r in results])
        shown = _reviewed(spec, spec.presentation, partial(entry, result, folder))
        return Report(station_report.PAGE, shown, partial(station_report.station_view, result))

    @property
    def site_names(self) -> list[str]:
        """The sites that the config itself lists. They are known without planning the network."""
        given = getattr(self.config, SITES)
        return list(given) if isinstance(given, dict) else []

    def sites(self, analysis: str) -> dict[str, Any]:
        """The settings of each site of one analysis, by id."""
        if not getattr(self.config, SITES):
            return {}
        spec = self.whole.get(study_folder(SITES, analysis))
        return spec.subjects if isinstance(spec, StudySpec) else {}

    def site_report(self, site: str, analysis: str) -> Report:
        study, key = study_named(SITES), subject_folder(SITES, site, analysis)
        common_key, sites = study_folder(SITES, analysis), study.network_work
        spec, own = self.whole[common_key], self.whole[key]
        assert isinstance(spec, StudySpec) and isinstance(own, StudySpec)
        if not spec.due:
            common = self.stored(sites.common_type, f"{common_key}/{study.result_file}")
            result = self.stored(sites.result_type, f"{key}/{study.result_file}")
        elif len(spec.stations) <= _MOST_STATIONS_FOR_A_SITE:
            common, results = sites.analyse({site: spec.subjects[site]}, self._gauges(spec))
            result = results[site]
        else:
            raise RunNeededError
        entry_of = partial(study_entry, study, result, None, subject_folder(SITES, site))
        shown = _reviewed(own, own.presentation, entry_of)
        return Report(study.template, shown, partial(sites.view, result, common))

    def _gauges(self, spec: StudySpec) -> work.Network:
        """The stations as a site sees them. Each is computed only if the site asks for it."""
        name, settings = spec.analysis_name, spec.analysis
        assert settings is not None
        self._specs |= self.whole
        # The study would take this error, if it met it, for a fault of the site.
        if pool_key(name) in self.whole and self.whole[pool_key(name)].due:
            raise RunNeededError
        return work.Network(
            spec.stations,
            sample=lambda station: self.sample(self.spec(station, name)),
            result=lambda station: self.result(self.spec(station, name)),
            settings_of=lambda station: spec.own_analyses.get(station, settings),
            settings=settings,
        )


def _reviewed(
    spec: Spec, shown: Presentation, entry_of: Callable[[Presentation], NetworkEntry]
) -> Presentation:
    """The presentation with the state of any approval, and no links to other files."""
    review = review_of(spec.approval, entry_of(shown).rows) if spec.approval else None
    links = {name: "" for name, link in shown.links.items() if not link}
    return replace(shown, review=review, links=links)
