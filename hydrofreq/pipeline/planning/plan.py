"""Name every task that an edition needs, by content and never by the time of a file."""

import difflib
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from hydrofreq.audit.manifest import (
    INCOMPLETE,
    NETWORK_FILES,
    Input,
    Manifest,
    in_analysis,
    manifest_bytes,
)
from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.core.record import Station
from hydrofreq.core.storage import checksum, digest
from hydrofreq.pipeline.planning.earlier import (
    losses_since_last,
    losses_since_previous,
    previous_files,
)
from hydrofreq.pipeline.planning.software import Software, software
from hydrofreq.pipeline.planning.sources import Network, read_network, station_sheet
from hydrofreq.pipeline.planning.specs import (
    NetworkSpec,
    PoolSpec,
    StationSpec,
    shared_fingerprints,
    station_fingerprints,
)
from hydrofreq.pipeline.planning.stamps import Fingerprint, Task, plan_task
from hydrofreq.pipeline.results.folder import EDITION, ResultsFolder, station_folder
from hydrofreq.pipeline.results.ownership import last_manifest, refuse_foreign_files
from hydrofreq.pipeline.stages import STAGES, STATION_STAGES
from hydrofreq.project.config import Analysis
from hydrofreq.project.loading import Project
from hydrofreq.readers import read_covariates
from hydrofreq.readers.covariates import Covariates, for_station
from hydrofreq.report.changes import Loss
from hydrofreq.report.settings import Presentation
from hydrofreq.series.rules import Historical


@dataclass(frozen=True)
class Plan:
    """`specs` and `pools` are by key. `files` are all the results, and `removed` the keys that
    are no more. `losses` are since the folder's last edition."""

    project: Project
    specs: dict[str, StationSpec]
    pools: dict[str, PoolSpec]
    network: NetworkSpec
    removed: tuple[str, ...]
    previous: dict[str, bytes]
    files: tuple[str, ...]
    caches: frozenset[Path]
    warnings: tuple[str, ...]
    losses: tuple[Loss, ...]

    @property
    def redo(self) -> dict[str, StationSpec]:
        return {key: spec for key, spec in self.specs.items() if spec.missing}


def make_plan(
    project: Project,
    inputs: Sequence[Input],
    folder: ResultsFolder,
    *,
    cores: int = 1,
    forced: Mapping[str, str] | None = None,
    store: bool = True,
) -> Plan:
    """Touches no result and no receipt. Unless `store` is off, it keeps what it reads in the work
    folder. `forced` gives the kinds of task to redo whatever their state, each with the reason."""
    config, forced = project.config, forced or {}
    used = software(pdf="pdf" in config.report.formats)
    last = last_manifest(folder)
    presentation = presentation_of(project, used)
    sheet = station_sheet(project)
    previous = previous_files(project, folder)
    with ExitStack() as held:
        # A dry run keeps its records in a scratch folder, for as long as it looks for losses.
        kept = folder if store else ResultsFolder(Path(held.enter_context(TemporaryDirectory())))
        network = read_network(project, inputs, kept, used, cores=cores)
        losses = losses_since_last(last, project, network, folder, kept, sheet)
        since_previous = losses_since_previous(previous, network, kept, sheet)

    specs: dict[str, StationSpec] = {}
    pools = {}
    planned = list(_specs(project, inputs, network, sheet, presentation, used))
    for name, group in groupby(planned, key=lambda item: item[1].analysis_name):
        stations = list(group)
        specs |= {key: spec for key, spec, _ in stations}
        if pool := _add_tasks(folder, stations, config.by_name[name].seed, forced):
            pools[pool.task.key] = pool
    for key, spec, fingerprints in planned:
        # A report checks its design values against those of the station's other durations.
        needs = [specs[other].tasks["intervals"] for other in (key, *spec.other_durations)]
        fingerprint = fingerprints["report"] | {"other durations": list(spec.other_durations)}
        spec.tasks["report"] = plan_task(
            folder,
            "report",
            key,
            fingerprint,
            needs,
            records=spec.records,
            forced_by=forced.get("report"),
        )
    files = _files(project, specs, list(previous))
    refuse_foreign_files(folder, files)

    manifest = _manifest(project, network.inputs, folder, used)
    fingerprint = {
        "the manifest": checksum(manifest_bytes(manifest)),
        "the previous edition": digest([checksum(content) for content in previous.values()]),
    }
    reports = [spec.tasks["report"] for spec in specs.values()]
    unfinished = "the last run did not finish" if (folder.root / INCOMPLETE).exists() else None
    task = plan_task(
        folder,
        "network",
        EDITION,
        fingerprint,
        reports,
        forced_by=forced.get("network", unfinished),
    )
    stamps: dict[str, dict[str, tuple[str, ...]]] = {name: {} for name in config.by_name}
    for key, spec in specs.items():
        stamps[spec.analysis_name][key] = tuple(task.stamp for task in spec.tasks.values())
    whole = NetworkSpec(
        task, stamps, network.failed_sources, presentation, manifest, (*previous,), since_previous
    )
    before = {
        name.rpartition("/")[0]
        for name in (last.outputs if last else ())
        if name.endswith("/ingest.json")
    }
    removed, warnings = tuple(sorted(before - specs.keys())), _unmatched(project, network, sheet)
    return Plan(
        project, specs, pools, whole, removed, previous, files, network.caches, warnings, losses
    )


def _add_tasks(
    folder: ResultsFolder,
    stations: Sequence[tuple[str, StationSpec, dict[str, Fingerprint]]],
    seed: int,
    forced: Mapping[str, str],
) -> PoolSpec | None:
    """Give each station of one analysis its tasks up to `intervals`.

    Return the pool's, if any station borrows.
    """

    def add(
        stage: str, key: str, spec: StationSpec, fingerprint: Fingerprint, *shared: Task
    ) -> None:
        needs = [*(spec.tasks[need] for need in STAGES[stage].needs if need in spec.tasks), *shared]
        spec.tasks[stage] = plan_task(
            folder,
            stage,
            key,
            fingerprint,
            needs,
            records=spec.records,
            forced_by=forced.get(stage),
        )

    settings = [spec.analysis for _, spec, _ in stations]
    priors = tuple(
        sorted({distribution for own in settings for distribution in own.priors_to_learn})
    )
    curves = tuple(
        sorted(
            {
                distribution
                for own in settings
                for distribution in own.distributions_fitted_by("index-flood")
            }
        )
    )
    for key, spec, fingerprints in stations:
        add("ingest", key, spec, fingerprints["ingest"])
        if priors or curves:
            add("evidence", key, spec, fingerprints["fit"] | {"priors": priors})
    pool = None
    if priors or curves:
        key, needs = (
            in_analysis(stations[0][1].analysis_name, "pool"),
            [o.tasks["evidence"] for _, o, _ in stations],
        )
        fingerprint = {"priors": priors, "growth curves": curves, "analysis.seed": seed}
        task = plan_task(folder, "pool", key, fingerprint, needs, forced_by=forced.get("pool"))
        pool = PoolSpec(task, tuple(key for key, _, _ in stations), priors, curves, seed)
    for key, spec, fingerprints in stations:
        add(
            "fit",
            key,
            spec,
            fingerprints["fit"],
            *([pool.task] if pool and spec.analysis.borrows else []),
        )
        for stage in ("gumbel_test", "intervals"):
            add(stage, key, spec, fingerprints[stage])
    return pool


def _specs(
    project: Project,
    inputs: Sequence[Input],
    network: Network,
    sheet: dict[str, Station],
    presentation: Presentation,
    used: Software,
) -> Iterator[tuple[str, StationSpec, dict[str, Fingerprint]]]:
    """For each station in each analysis: its key, its order, and the basis of each task."""
    config, covariates = project.config, _covariates(project)
    assets = {
        f"template {Path(item.path).name}" if item.role == "template" else "logo": item.sha256
        for item in inputs
        if item.role in ("logo", "template")
    }
    for name, usual in config.by_name.items():
        common = replace(presentation, analysis=usual.model_dump(mode="json"))
        common_fingerprints = shared_fingerprints(common, assets, used)
        for station, records in network.records.items():
            (own, analysis), row = config.station(station, name), sheet.get(station)
            shown, shared = common, common_fingerprints
            if analysis is not usual:
                shown = replace(shown, analysis=analysis.model_dump(mode="json"))
                shared = shared_fingerprints(shown, assets, used)
            spec = StationSpec(
                station,
                name,
                tuple(records),
                network.notices.get(station, ()),
                row,
                for_station(covariates, station, analysis.covariates_needed),
                own,
                analysis,
                config.needs_series(station, name),
                replace(shown, note=own.note).among(config.analyses, name, station_folder(station)),
                tuple(station_folder(station, n) for n in config.other_durations(station, name)),
            )
            data = {
                "data": [record.folders + record.content for record in records],
                "station sheet": row and asdict(row),
                "covariates": digest(spec.covariates) if spec.covariates else None,
                "similar ids": [str(notice.message) for notice in spec.notices],
            }
            yield station_folder(station, name), spec, station_fingerprints(shared, data, spec)


def _files(
    project: Project, specs: Mapping[str, StationSpec], previous: list[str]
) -> tuple[str, ...]:
    config = project.config
    suffixes = config.report.suffixes.values()
    pages = [f"index{suffix}.html" for suffix in suffixes]
    reports = (f"report{suffix}.{stage}" for suffix in suffixes for stage in config.report.formats)
    names = [*(f"{stage}.json" for stage in STATION_STAGES[:-1]), *reports]
    tables = (
        in_analysis(analysis, n) for analysis in config.by_name for n in (*NETWORK_FILES, *pages)
    )
    stations = (f"{key}/{name}" for key in specs for name in names)
    return tuple(dict.fromkeys((*pages, *tables, *previous, *stations)))


def _manifest(
    project: Project, inputs: Sequence[Input], folder: ResultsFolder, used: Software
) -> Manifest:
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


def presentation_of(project: Project, used: Software) -> Presentation:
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


def _covariates(project: Project) -> dict[str, Covariates]:
    path, names = project.config.covariates, project.config.covariates_needed
    if names and not path:
        raise UsageError(f"trend: {', '.join(names)} must come from a file. Name it in covariates.")
    try:
        return read_covariates(project.locate(path), names) if path and names else {}
    except HydrofreqError as error:
        raise UsageError(f"covariates: {error}") from error


def _unmatched(project: Project, network: Network, sheet: dict[str, Station]) -> tuple[str, ...]:
    """Settings for a station that does not exist would otherwise be ignored in silence."""
    warnings, config = [], project.config
    for station, own in config.stations.items():
        kept = (config.station(station, name)[0].historical for name in config.by_name)
        if own.historical not in (Historical(), *kept):
            warnings.append(
                f"stations.{station}.historical: no analysis uses it. Move it under "
                f"stations.{station}.analyses.NAME, for the analysis whose values it gives."
            )
        if station not in network.records:
            near = difflib.get_close_matches(station, network.records, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            warnings.append(
                f"stations: no source holds {station!r}; its settings are unused.{hint}"
            )
    if sheet and network.records and sheet.keys().isdisjoint(network.records):
        warnings.append("station_sheet: none of its ids is in the data. Were leading zeros lost?")
    return tuple(warnings)
