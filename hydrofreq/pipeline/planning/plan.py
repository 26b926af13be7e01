"""The plan of a run: every task that the edition needs, and which of them are due."""

import difflib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hydrofreq.approvals.file import Approval, Key
from hydrofreq.audit.manifest import (
    INCOMPLETE,
    NETWORK_FILES,
    NETWORK_PAGES,
    Input,
    Manifest,
    in_analysis,
    manifest_bytes,
)
from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.core.record import Station
from hydrofreq.core.storage import checksum, digest
from hydrofreq.core.tables import COMPARISON
from hydrofreq.pipeline.planning.earlier import (
    losses_since_last,
    losses_since_previous,
    previous_files,
)
from hydrofreq.pipeline.planning.graph import TaskGraph
from hydrofreq.pipeline.planning.software import Software, software
from hydrofreq.pipeline.planning.sources import Network, read_network, station_sheet
from hydrofreq.pipeline.planning.specs import (
    AnalysisParts,
    NetworkSpec,
    Spec,
    StationSpec,
    StudySpec,
)
from hydrofreq.pipeline.planning.stamps import Task, plan_task
from hydrofreq.pipeline.results.folder import EDITION, ResultsFolder
from hydrofreq.pipeline.results.ownership import last_manifest, refuse_foreign_files
from hydrofreq.pipeline.stages import STATION_STAGES
from hydrofreq.project.config import Analysis, Config
from hydrofreq.project.loading import Project
from hydrofreq.report.changes import Loss
from hydrofreq.report.review import REVIEW_FILE
from hydrofreq.report.settings import STATION_FIGURES, Presentation
from hydrofreq.series.rules import Historical
from hydrofreq.studies import study_named

_MOST_GUESSES = 10
_MOST_STALE = 10


@dataclass(frozen=True)
class Plan:
    """What a run is to do."""

    project: Project
    specs: dict[str, Spec]
    """Those of the stations, pools and studies, by key."""
    network: NetworkSpec
    files: tuple[str, ...]
    """Every result of the edition, by its path from the results folder."""
    removed: tuple[str, ...]
    """The keys of the stations that the last edition had, and this one has not."""
    previous: dict[str, bytes]
    """The files to copy from the edition that the config names as `previous`."""
    records: frozenset[str]
    """The names of the cached files in which the sources' records are kept."""
    warnings: tuple[str, ...]
    losses: tuple[Loss, ...]
    """What the folder's last edition had, and today's data lack."""

    @property
    def stations(self) -> dict[str, StationSpec]:
        """Each station in each analysis, by key."""
        return {key: spec for key, spec in self.specs.items() if isinstance(spec, StationSpec)}

    @property
    def stations_due(self) -> dict[str, StationSpec]:
        return {key: spec for key, spec in self.stations.items() if spec.due}

    @property
    def is_up_to_date(self) -> bool:
        return not self.network.due


def make_plan(
    project: Project,
    inputs: Sequence[Input],
    folder: ResultsFolder,
    *,
    cores: int = 1,
    forced: Mapping[str, str] | None = None,
    cache: ResultsFolder | None = None,
) -> Plan:
    """Read the sources, and compare what the edition needs with what the folder holds.

    The only files that it writes are the records that it reads. These go into `cache`, which by
    default is the folder itself. `forced` has the stages to redo whatever their state, each with
    the reason.
    """
    config, forced, cache = project.config, forced or {}, cache or folder
    used = software(pdf="pdf" in config.report.formats)
    presentation = presentation_of(project, used)
    sheet = station_sheet(project)
    previous = previous_files(project, folder)
    network = read_network(project, inputs, cache, used, cores=cores)
    last = last_manifest(folder)

    graph = TaskGraph(project, inputs, network, sheet, presentation, used, folder, forced)
    specs = graph.build()
    analyses = {name: _parts_of(name, specs) for name in config.by_name}
    files = tuple(
        dict.fromkeys([*_network_files(config, analyses), *previous, *_own_files(config, specs)])
    )
    refuse_foreign_files(folder, files)
    manifest = _manifest(project, network.inputs, folder, used)
    whole = NetworkSpec(
        tasks={"network": _network_task(folder, specs, manifest, previous, forced)},
        analyses=analyses,
        stamps={key: tuple(t.stamp for t in spec.tasks.values()) for key, spec in specs.items()},
        failed_sources=network.failed_sources,
        presentation=presentation,
        manifest=manifest,
        previous=tuple(previous),
        losses=losses_since_previous(previous, network, cache, sheet),
    )
    return Plan(
        project,
        specs,
        whole,
        files,
        removed=tuple(sorted(_station_keys(last) - specs.keys())),
        previous=previous,
        records=frozenset(path.name for path in network.caches),
        warnings=(
            *_unused_settings(config, network, sheet),
            *_guesses(network),
            *_stale(manifest),
            *_unused_approvals(graph.approvals, specs),
        ),
        losses=losses_since_last(last, project, network, folder, cache, sheet),
    )


def presentation_of(project: Project, used: Software) -> Presentation:
    """The project's report settings with their files found. A faulty template is refused now."""
    report = project.config.report
    presentation = Presentation(
        settings=report,
        logo=project.locate(report.logo) if report.logo else None,
        templates=project.locate(report.templates) if report.templates else None,
        versions=used.versions,
        analysis=project.config.analysis.model_dump(mode="json"),
    )
    if report.logo or report.templates:
        from hydrofreq.report.station import check_templates  # Slow to import, and seldom needed.

        try:
            check_templates(presentation)
        except HydrofreqError as error:
            raise UsageError(f"report: {error}") from error
    return presentation


def _network_task(
    folder: ResultsFolder,
    specs: Mapping[str, Spec],
    manifest: Manifest,
    previous: Mapping[str, bytes],
    forced: Mapping[str, str],
) -> Task:
    """It follows the last task of every other key."""
    fingerprint = {
        "the manifest": checksum(manifest_bytes(manifest)),
        "the previous edition": digest([checksum(content) for content in previous.values()]),
    }
    needs = [list(spec.tasks.values())[-1] for spec in specs.values()]
    forced_by = forced.get("network")
    if forced_by is None and (folder.root / INCOMPLETE).exists():
        forced_by = "the last run did not finish"
    return plan_task(folder, "network", EDITION, fingerprint, needs, forced_by=forced_by)


def _parts_of(name: str, specs: Mapping[str, Spec]) -> AnalysisParts:
    stations: list[str] = []
    studies: dict[str, list[str]] = {}
    for key, spec in specs.items():
        if spec.analysis_name != name:
            continue
        if isinstance(spec, StationSpec):
            stations.append(key)
            if spec.study:
                studies.setdefault(spec.study, [])
        elif isinstance(spec, StudySpec) and spec.subject is not None:
            studies.setdefault(spec.study, []).append(key)
    return AnalysisParts(tuple(stations), {study: tuple(keys) for study, keys in studies.items()})


def _network_files(config: Config, analyses: Mapping[str, AnalysisParts]) -> Iterator[str]:
    """The front pages, and each analysis's tables."""
    suffixes = config.report.suffixes.values()
    yield from (f"index{suffix}.html" for suffix in suffixes)
    if config.analyses:
        yield COMPARISON.file
    pages = [f"{page}{suffix}.html" for page in NETWORK_PAGES for suffix in suffixes]
    for name, parts in analyses.items():
        of_studies = (table.file for study in parts.studies for table in study_named(study).tables)
        yield from (in_analysis(name, file) for file in (*NETWORK_FILES, *pages, *of_studies))


def _own_files(config: Config, specs: Mapping[str, Spec]) -> Iterator[str]:
    """The stage files, reports and figures in the folder of each station, study and subject.

    Which figures a report has is known only later, so all that it may have are listed.
    """

    def reports(study: str | None) -> list[str]:
        figures = study_named(study).figures if study else STATION_FIGURES
        return [*config.report.report_files, *config.report.figure_files(figures)]

    for key, spec in specs.items():
        if isinstance(spec, StudySpec):
            own_reports = reports(spec.study) if spec.subject is not None else []
            names = [study_named(spec.study).result_file, *own_reports]
        elif isinstance(spec, StationSpec) and spec.study:
            study = study_named(spec.study)
            further = study.station_work.file_names(spec.analysis)
            names = ["ingest.json", study.result_file, *further, *reports(spec.study)]
        elif isinstance(spec, StationSpec):
            names = [*(f"{stage}.json" for stage in STATION_STAGES[:-1]), *reports(None)]
        else:
            names = []
        if spec.approval:
            names.append(REVIEW_FILE)
        yield from (f"{key}/{name}" for name in names)


def _station_keys(manifest: Manifest | None) -> set[str]:
    outputs = manifest.outputs if manifest else ()
    return {name.rpartition("/")[0] for name in outputs if name.endswith("/ingest.json")}


def _manifest(
    project: Project, inputs: Sequence[Input], folder: ResultsFolder, used: Software
) -> Manifest:
    """The edition's manifest, without its outputs."""
    config = project.config
    analyses: dict[str, Analysis | None] = {"analysis": config.analysis}
    analyses |= {f"analyses.{name}": analysis for name, analysis in config.analyses.items()}
    for station, own in config.stations.items():
        analyses[f"stations.{station}"] = own.analysis
        analyses |= {f"stations.{station}.{name}": one for name, one in own.analyses.items()}
    return Manifest(
        versions=used.versions,
        builds=used.builds,
        config=config.model_dump(mode="json"),
        seeds={key: analysis.seed for key, analysis in analyses.items() if analysis},
        project=os.path.relpath(project.folder.resolve(), folder.root.resolve()),
        inputs=tuple(inputs),
        outputs={},
    )


def _unused_settings(
    config: Config, network: Network, sheet: Mapping[str, Station]
) -> Iterator[str]:
    """Warn of settings that reach no station, which would otherwise be ignored in silence."""
    for station, own in config.stations.items():
        in_use = [config.station(station, name)[0].historical for name in config.by_name]
        if own.historical not in (Historical(), *in_use):
            yield (
                f"stations.{station}.historical: no analysis uses it. Move it under "
                f"stations.{station}.analyses.NAME, for the analysis whose values it gives."
            )
        if station not in network.records:
            near = difflib.get_close_matches(station, network.records, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            yield f"stations: no source holds {station!r}; its settings are unused.{hint}"
    if sheet and network.records and sheet.keys().isdisjoint(network.records):
        yield "station_sheet: none of its ids is in the data. Were leading zeros lost?"


def _unused_approvals(approvals: Mapping[Key, Approval], specs: Mapping[str, Spec]) -> list[str]:
    in_use = {spec.approval.key for spec in specs.values() if spec.approval}
    unused = [
        in_analysis(analysis, name) for analysis, _, name in sorted(approvals.keys() - in_use)
    ]
    if not unused:
        return []
    more = f" and {len(unused) - 1:,} more" if unused[1:] else ""
    return [f"approvals: this edition lacks {unused[0]}{more}, for which there is an approval."]


def _guesses(network: Network) -> list[str]:
    """What the readers had to guess about which columns or sheets are stations, each once."""
    records = (record for own in network.records.values() for record in own)
    guesses = list(dict.fromkeys(guess for record in records for guess in record.guesses))
    if len(guesses) <= _MOST_GUESSES:
        return guesses
    more = len(guesses) - _MOST_GUESSES
    return [*guesses[:_MOST_GUESSES], f"{more:,} more like it are in stations.csv."]


def _stale(manifest: Manifest) -> list[str]:
    """The downloads that failed, each with the age of the snapshot that stands in for it."""
    lines = [f"{label}: {why}" for label, why in manifest.stale]
    if len(lines) <= _MOST_STALE:
        return lines
    return [*lines[:_MOST_STALE], f"{len(lines) - _MOST_STALE:,} more like it are in index.html."]
