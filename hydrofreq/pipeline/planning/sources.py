"""Read the sources whose content is new, and list every station's records."""

import logging
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from hydrofreq.audit.manifest import Input
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.core.record import Station
from hydrofreq.core.storage import digest, file_checksum, load_cached
from hydrofreq.pipeline.execution.workers import Workers
from hydrofreq.pipeline.planning.record_store import (
    StoredRecord,
    load_record,
    record_path,
    store_record,
)
from hydrofreq.pipeline.planning.software import Software
from hydrofreq.pipeline.planning.software import software as software_used
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.project.config import Analysis, Config, Source
from hydrofreq.project.inputs import find_inputs
from hydrofreq.project.loading import Project
from hydrofreq.readers import ReadOptions, read_file, read_station_sheet
from hydrofreq.series.build import build_sample
from hydrofreq.series.identity import Claim, source_labels, station_ids
from hydrofreq.series.sample import Sample

# Below this, starting workers takes longer than reading.
_PARALLEL_BYTES = 30_000_000

logger = logging.getLogger("hydrofreq")


@dataclass(frozen=True)
class Reading:
    """What one source file holds, or why it could not be read."""

    records: tuple[StoredRecord, ...] = ()
    fault: Message | None = None


@dataclass(frozen=True)
class Network:
    """The stations that a project's sources hold, each with its records.

    `inputs` list their stations, `formats` are by path, and `notices` are about the stations' ids.
    `caches` are the files in which all this is kept.
    """

    records: dict[str, list[StoredRecord]]
    notices: dict[str, tuple[Notice, ...]]
    inputs: tuple[Input, ...]
    formats: dict[str, list[str]]
    failed_sources: tuple[tuple[str, Message], ...]
    caches: frozenset[Path]


def read_network(
    project: Project,
    inputs: Sequence[Input],
    folder: ResultsFolder,
    software: Software,
    *,
    cores: int,
) -> Network:
    """Read each source, or take it from the folder's cache, and sort the records by station."""
    data = [item for item in inputs if item.source is not None]
    sources = [project.config.sources[item.source] for item in inputs if item.source is not None]
    caches = [_cache(folder, item, src, software) for item, src in zip(data, sources, strict=True)]
    readings = [
        Reading(fault=item.fault) if item.fault else _cached(folder, cache)
        for item, cache in zip(data, caches, strict=True)
    ]
    tasks = {
        index: (
            project.locate(data[index].path),
            data[index].sha256,
            sources[index],
            folder,
            caches[index],
        )
        for index, reading in enumerate(readings)
        if reading is None
    }
    if (
        cores > 1
        and len(tasks) > 1
        and sum(t[0].stat().st_size for t in tasks.values()) > _PARALLEL_BYTES
    ):
        with Workers(cores) as workers, ThreadPoolExecutor(cores) as threads:
            fresh = list(
                threads.map(lambda t: workers.call(f"{__name__}.read_source", *t), tasks.values())
            )
    else:
        fresh = [read_source(*task) for task in tasks.values()]
    newly_read = iter(fresh)
    complete = [known or next(newly_read) for known in readings]
    return _network(inputs, sources, complete, folder, caches)


def _picked_part(source: Source) -> str:
    """What a source picks from a file. The members of an archive have ids of their own."""
    return ", ".join(filter(None, (source.sheet, source.range, source.columns.value)))


def _network(
    inputs: Sequence[Input],
    sources: list[Source],
    readings: list[Reading],
    folder: ResultsFolder,
    caches: list[Path],
) -> Network:
    paths = [item.path for item in inputs if item.source is not None]
    files = list(zip(paths, source_labels(paths), readings, strict=True))
    held = [(path, label, record) for path, label, reading in files for record in reading.records]
    ids, notices = station_ids(
        [
            Claim(r.station, label, r.named_by_file, r.is_specification, _picked_part(source))
            for (_, label, reading), source in zip(files, sources, strict=True)
            for r in reading.records
        ]
    )
    records: dict[str, list[StoredRecord]] = {station: [] for station in sorted(set(ids))}
    stations: dict[str, set[str]] = defaultdict(set)
    for station, (path, label, record) in zip(ids, held, strict=True):
        records[station].append(replace(record, folders=label[: label.rfind("/") + 1]))
        stations[path].add(station)
    return Network(
        records,
        notices,
        tuple(replace(item, stations=tuple(sorted(stations[item.path]))) for item in inputs),
        {path: sorted({r.format for r in reading.records}) for path, _, reading in files},
        tuple((label, reading.fault) for _, label, reading in files if reading.fault),
        frozenset([*caches, *(record_path(folder, record.name) for *_, record in held)]),
    )


@contextmanager
def read_aside(project: Project, cores: int = 1) -> Iterator[tuple[Network, ResultsFolder]]:
    """Read a project's sources into a temporary folder, for a command that writes no results."""
    inputs = find_inputs(project)
    with tempfile.TemporaryDirectory(prefix="hydrofreq-") as scratch:
        folder, used = ResultsFolder(Path(scratch)), software_used(pdf=False)
        yield read_network(project, inputs, folder, used, cores=cores), folder


def station_sheet(project: Project) -> dict[str, Station]:
    """The rows of the project's station sheet, by id. Empty if it has none."""
    path = project.config.station_sheet
    try:
        return read_station_sheet(project.locate(path)) if path else {}
    except HydrofreqError as error:
        raise UsageError(f"station_sheet: {error}") from error


def samples_of(
    station: str, network: Network, folder: ResultsFolder, config: Config, row: Station | None
) -> Iterator[tuple[str, Sample, Analysis]]:
    """A station's sample in each analysis, as the ingest stage would build it."""
    records = [load_record(folder, stored) for stored in network.records[station]]
    for name in config.by_name:
        own, analysis = config.station(station, name)
        notices = network.notices.get(station, ())
        if study := config.study_of(station, name, {record.kind for record in records}):
            from hydrofreq.studies.work import Gauge  # It loads the statistics.

            gauge = Gauge(station, records, analysis, own, config.report.unit, row, notices)
            yield name, study.station_work.analyse(gauge)[0], analysis
            continue
        sample = build_sample(
            station,
            records,
            analysis,
            own,
            unit=config.report.unit,
            sheet=row,
            needs_series=config.needs_series(station, name),
            notices=notices,
        )
        yield name, sample, analysis


def read_source(
    path: Path, sha256: str | None, source: Source, folder: ResultsFolder, cache: Path
) -> Reading:
    """Read one file into the cache. A fault of the file is the reading's, and no exception."""
    try:
        records = read_file(path, source)
    except HydrofreqError as error:
        return Reading(fault=error.message)
    except Exception as error:  # One file's fault must not stop the network, whoever is to blame.
        logger.exception("reading %s", path)
        return Reading(
            fault=msg(
                "{file} could not be read because of a fault in hydrofreq ({error}). "
                "Please report it, with the file.",
                file=path.name,
                error=type(error).__name__,
            )
        )
    if file_checksum(path) != sha256:
        raise CommandError(
            f"{path} changed while it was being read. Run again once it is complete."
        )
    reading = Reading(tuple(store_record(folder, record) for record in records))
    folder.store(cache, reading)
    return reading


def _cache(folder: ResultsFolder, item: Input, source: Source, software: Software) -> Path:
    options = source.model_dump(mode="json", include=set(ReadOptions.model_fields))
    key = digest([Path(item.path).name, item.sha256, options, software.used_by("ingest")])
    return folder.records / f"{key[:32]}.json"


def _cached(folder: ResultsFolder, cache: Path) -> Reading | None:
    reading = load_cached(Reading, cache)
    whole = reading and all(record_path(folder, item.name).exists() for item in reading.records)
    return reading if whole else None
