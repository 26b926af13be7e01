"""The tasks of a project, each with those that it needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hydrofreq.approvals.file import STATIONS, Approval, Key, read_approvals
from hydrofreq.audit.manifest import Input
from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.core.record import Station
from hydrofreq.core.storage import digest
from hydrofreq.pipeline.planning.fingerprints import (
    ByStage,
    approval_fingerprint,
    shared_fingerprints,
    station_fingerprints,
    study_fingerprint,
)
from hydrofreq.pipeline.planning.software import Software
from hydrofreq.pipeline.planning.sources import Network
from hydrofreq.pipeline.planning.specs import PoolSpec, Spec, StationSpec, StudySpec
from hydrofreq.pipeline.planning.stamps import Fingerprint, Task, plan_task
from hydrofreq.pipeline.results.folder import (
    ResultsFolder,
    pool_key,
    station_folder,
    study_folder,
    subject_folder,
)
from hydrofreq.pipeline.stages import STAGES
from hydrofreq.project.config import Analysis
from hydrofreq.project.loading import Project
from hydrofreq.readers import read_covariates
from hydrofreq.readers.covariates import Covariates, for_station
from hydrofreq.report.settings import Presentation
from hydrofreq.studies import STUDIES, study_named
from hydrofreq.studies.declaration import Study


@dataclass
class TaskGraph:
    """Builds the specs of a project, by key. `forced` has the stages to redo, each with why."""

    project: Project
    inputs: Sequence[Input]
    network: Network
    sheet: Mapping[str, Station]
    presentation: Presentation
    software: Software
    folder: ResultsFolder
    forced: Mapping[str, str]
    specs: dict[str, Spec] = field(default_factory=dict)
    _fingerprints: dict[str, ByStage] = field(default_factory=dict)

    def build(self) -> dict[str, Spec]:
        """Every spec but the network's, with its tasks."""
        names = self.project.config.by_name
        for name in names:
            self._add_stations(name)
            self._add_analysis_tasks(name)
        # A report may need the intervals of another analysis.
        for key, spec in self._stations().items():
            self._add_report_tasks(key, spec)
        for study in (study for study in STUDIES if study.scope == "network"):
            subjects = {name: self._subjects(study, name) for name in names}
            for name in (name for name in names if subjects[name]):
                self._add_network_study(study, name, subjects)
        return self.specs

    def _add_task(self, stage: str, key: str, fingerprint: Fingerprint, *others: Task) -> Task:
        """`others` are the tasks of other keys that it needs."""
        spec = self.specs[key]
        needs = [*(spec.tasks[earlier] for earlier in STAGES[stage].needs), *others]
        spec.tasks[stage] = plan_task(
            self.folder,
            stage,
            key,
            fingerprint,
            needs,
            records=spec.record_names,
            forced_by=self.forced.get(stage),
        )
        return spec.tasks[stage]

    def _stations(self) -> dict[str, StationSpec]:
        return {key: spec for key, spec in self.specs.items() if isinstance(spec, StationSpec)}

    def _usual_stations(self, name: str) -> dict[str, StationSpec]:
        """The stations of one analysis that no study takes."""
        stations = self._stations().items()
        return {k: spec for k, spec in stations if spec.analysis_name == name and not spec.study}

    def _shown_with(self, analysis: Analysis) -> tuple[Presentation, ByStage]:
        """The presentation of an analysis, and the fingerprints that follow from its settings."""
        shown = replace(self.presentation, analysis=analysis.model_dump(mode="json"))
        return shown, shared_fingerprints(shown, self._assets, self.software)

    def _add_stations(self, name: str) -> None:
        """Give each station of one analysis its spec and its fingerprints, but no tasks yet."""
        config = self.project.config
        usual = self._shown_with(config.by_name[name])
        for station, records in self.network.records.items():
            own, analysis = config.station(station, name)
            is_usual = analysis is config.by_name[name]
            shown, shared = usual if is_usual else self._shown_with(analysis)
            shown = replace(shown, note=own.note, reason=own.reason)
            kinds = {record.kind for record in records}
            study = config.study_of(station, name, kinds)
            others = config.other_durations(station, name)
            key = station_folder(station, name)
            self.specs[key] = spec = StationSpec(
                station=station,
                analysis_name=name,
                stored=tuple(records),
                notices=self.network.notices.get(station, ()),
                sheet=self.sheet.get(station),
                covariates=for_station(self._covariates, station, analysis.covariates_needed),
                own=own,
                analysis=analysis,
                needs_series=config.needs_series(station, name),
                presentation=shown.among(config.analyses, name, station_folder(station)),
                other_durations=tuple(
                    station_folder(station, other)
                    for other in others
                    if not config.study_of(station, other, kinds)
                ),
                study=study.name if study else None,
                approval=self.approvals.get((name, STATIONS, station)),
            )
            self._fingerprints[key] = station_fingerprints(shared, spec)

    def _add_analysis_tasks(self, name: str) -> None:
        """From `ingest` to `intervals`, with the pooling between if any station borrows."""
        stations = self._usual_stations(name)
        for key in stations:
            self._add_task("ingest", key, self._fingerprints[key]["ingest"])
        pool = self._add_pool(name, stations)
        for key, spec in stations.items():
            pooled = [pool] if pool and spec.analysis.borrows else []
            self._add_task("fit", key, self._fingerprints[key]["fit"], *pooled)
            for stage in ("gumbel_test", "intervals"):
                self._add_task(stage, key, self._fingerprints[key][stage])

    def _add_pool(self, name: str, stations: Mapping[str, StationSpec]) -> Task | None:
        """Every station's `evidence`, and the `pool` task. None if no station borrows."""
        settings = [spec.analysis for spec in stations.values()]
        if not any(own.borrows for own in settings):
            return None
        priors = sorted({d for own in settings for d in own.priors_to_learn})
        curves = sorted({d for own in settings for d in own.distributions_fitted_by("index-flood")})
        evidence = [
            self._add_task("evidence", key, self._fingerprints[key]["fit"] | {"priors": priors})
            for key in stations
        ]
        seed = self.project.config.by_name[name].seed
        self.specs[pool_key(name)] = PoolSpec(
            analysis_name=name,
            stations=tuple(stations),
            priors=tuple(priors),
            curves=tuple(curves),
            seed=seed,
        )
        fingerprint = {
            "priors": priors,
            "growth curves": curves,
            "analysis.seed": seed,
            "stations": digest(list(stations)),
        }
        return self._add_task("pool", pool_key(name), fingerprint, *evidence)

    def _add_report_tasks(self, key: str, spec: StationSpec) -> None:
        """A station's report; for a station of a study, that study's two stages."""
        usual = self._fingerprints[key]
        if spec.study is None:
            others = (self.specs[other].tasks["intervals"] for other in spec.other_durations)
            self._add_task("report", key, usual["report"], *others)
            return
        study = study_named(spec.study)
        fingerprint = study_fingerprint(usual, study.name, spec.presentation, self.software)
        self._add_task(study.name, key, fingerprint)
        self._add_task(study.report_stage, key, usual["report"] | self.software.used_by(study.name))

    def _subjects(self, study: Study, name: str) -> dict[str, Any]:
        """A network study's subjects in one analysis."""
        given = getattr(self.project.config, study.name)
        # An analysis whose stations all go to another study, such as one of rain, has no network.
        if not given or (name and not self._usual_stations(name)):
            return {}
        if isinstance(given, str):
            given = self.project.locate(given)
        try:
            return study.network_work.subjects(given, self.project.config.by_name[name])
        except HydrofreqError as error:
            raise UsageError(f"{study.name}: {error}") from error

    def _add_network_study(
        self, study: Study, name: str, subjects: Mapping[str, dict[str, Any]]
    ) -> None:
        """The study's own task in one analysis, and a report for each of its subjects."""
        analysis = self.project.config.by_name[name]
        shown, shared = self._shown_with(analysis)
        stations = self._usual_stations(name).values()
        own_analyses = {s.station: s.analysis for s in stations if s.analysis is not analysis}
        key = study_folder(study.name, name)
        self.specs[key] = StudySpec(
            study=study.name,
            analysis_name=name,
            presentation=shown,
            subjects=subjects[name],
            stations=tuple(spec.station for spec in stations),
            analysis=analysis,
            own_analyses=own_analyses,
        )
        fingerprint = study_fingerprint(shared, study.name, shown, self.software) | {
            study.name: digest(subjects[name]),
            "stations": digest([spec.station for spec in stations]),
            "settings of stations": digest([a.model_dump_json() for a in own_analyses.values()]),
        }
        task = self._add_task(
            study.name, key, fingerprint, *(s.tasks["intervals"] for s in stations)
        )

        for subject in subjects[name]:
            analyses = [other for other in subjects if subject in subjects[other]]
            linked = shown.among(analyses, name, subject_folder(study.name, subject))
            key = subject_folder(study.name, subject, name)
            self.specs[key] = spec = StudySpec(
                study=study.name,
                analysis_name=name,
                presentation=linked,
                subject=subject,
                approval=self.approvals.get((name, study.name, subject)),
            )
            report = study_fingerprint(shared, study.name, shown, self.software) | shared["report"]
            report |= {"analyses": analyses} | approval_fingerprint(spec)
            self._add_task(study.report_stage, key, report, task)

    @cached_property
    def approvals(self) -> dict[Key, Approval]:
        paths = [item.path for item in self.inputs if item.role == "approvals"]
        return read_approvals(self.project.locate(paths[0])) if paths else {}

    @cached_property
    def _assets(self) -> dict[str, str | None]:
        """The checksums of the logo and the project's templates."""
        return {
            f"template {Path(item.path).name}" if item.role == "template" else "logo": item.sha256
            for item in self.inputs
            if item.role in ("logo", "template")
        }

    @cached_property
    def _covariates(self) -> dict[str, Covariates]:
        path, names = self.project.config.covariates, self.project.config.covariates_needed
        if not names:
            return {}
        if not path:
            listed = ", ".join(names)
            raise UsageError(f"trend: {listed} must come from a file. Name it in covariates.")
        try:
            return read_covariates(self.project.locate(path), names)
        except HydrofreqError as error:
            raise UsageError(f"covariates: {error}") from error
