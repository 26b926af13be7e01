"""Read the sources whose content is new, and list every station's records."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from hydrofreq.audit.manifest import Input
from hydrofreq.core.errors import CommandError
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.storage import digest, file_checksum, load_cached
from hydrofreq.pipeline.folder import ResultsFolder
from hydrofreq.pipeline.record_store import StoredRecord, record_path, store_record
from hydrofreq.pipeline.software import Software
from hydrofreq.pipeline.workers import Workers
from hydrofreq.project.config import Source
from hydrofreq.project.loading import Project
from hydrofreq.readers import read_file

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
    """`caches` are the work files that these readings rest on."""

    records: dict[str, list[StoredRecord]]
    failed_sources: tuple[tuple[str, Message], ...]
    caches: frozenset[Path]


def read_network(
    project: Project,
    inputs: Sequence[Input],
    folder: ResultsFolder,
    software: Software,
    *,
    cores: int,
    store: bool,
) -> Network:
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
            folder if store else None,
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
    records: dict[str, list[StoredRecord]] = {}
    failed = []
    for item, known in zip(data, readings, strict=True):
        reading = known or next(newly_read)
        if reading.fault:
            failed.append((Path(item.path).name, reading.fault))
        for record in reading.records:
            records.setdefault(record.station, []).append(record)
    stored = (record_path(folder, record.name) for own in records.values() for record in own)
    return Network(dict(sorted(records.items())), tuple(failed), frozenset([*caches, *stored]))


def read_source(
    path: Path, sha256: str | None, source: Source, folder: ResultsFolder | None, cache: Path
) -> Reading:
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
    if folder is not None:
        folder.store(cache, reading)
    return reading


def _cache(folder: ResultsFolder, item: Input, source: Source, software: Software) -> Path:
    options = source.model_dump(mode="json", exclude={"path"})
    key = digest([Path(item.path).name, item.sha256, options, software.used_by("ingest")])
    return folder.work / "records" / f"{key[:32]}.json"


def _cached(folder: ResultsFolder, cache: Path) -> Reading | None:
    reading = load_cached(Reading, cache)
    whole = reading and all(record_path(folder, item.name).exists() for item in reading.records)
    return reading if whole else None
