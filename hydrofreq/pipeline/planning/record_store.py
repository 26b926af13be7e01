"""Keep each station's record in a file of its own, so that no job rereads a whole source."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from pydantic import ConfigDict

from hydrofreq.core.record import Peak, Record, TimeSeries
from hydrofreq.core.storage import checksum, decode, digest, encode
from hydrofreq.pipeline.results.folder import ResultsFolder

_ARRAYS = ("time", "value", "flag", "line")
_GUESSES = ("taken-for-stations", "not-taken-for-station")


@dataclass(frozen=True)
class StoredRecord:
    """What the plan knows of a record without loading it.

    `content` is a digest of the record without its line numbers, which move when another station's
    rows do. `name` covers them too. `rows` foretells the size of the fitted sample.
    """

    station: str
    content: str
    name: str
    rows: int
    format: str = ""
    named_by_file: bool = False
    is_specification: bool = False
    folders: str = ""
    """Those that tell its file from another of the same name."""
    kind: str = "unknown"
    guesses: tuple[str, ...] = ()
    """What its reader had to guess about which columns or sheets are stations."""


@dataclass(frozen=True)
class _Description:
    """A record with its arrays taken out."""

    __pydantic_config__ = ConfigDict(arbitrary_types_allowed=True)

    record: Record
    flag_sets: tuple[tuple[str, ...], ...] | None


def record_path(folder: ResultsFolder, name: str) -> Path:
    return folder.records / f"{name}.zip"


@contextmanager
def scratch_cache(folder: ResultsFolder) -> Iterator[ResultsFolder]:
    """A temporary stand-in for the folder's cache of records, for a plan that must write nothing.

    It starts with a link to each file of that cache, so that no source is read again.
    """
    with TemporaryDirectory(prefix="hydrofreq-") as name:
        scratch = ResultsFolder(Path(name))
        scratch.records.mkdir(parents=True)
        for path in folder.records.glob("*"):
            with suppress(OSError):  # Where links are not allowed, the source is read again.
                (scratch.records / path.name).symlink_to(path)
        yield scratch


def keep_records(scratch: ResultsFolder, folder: ResultsFolder) -> None:
    """Copy what was newly read into a `scratch_cache` to the folder's own cache."""
    for path in scratch.records.glob("*"):
        if not path.is_symlink():
            folder.write(folder.records / path.name, path.read_bytes())


def store_record(folder: ResultsFolder, record: Record) -> StoredRecord:
    """Write a record to the cache, unless it is there already."""
    series = record.series
    description = _Description(replace(record, series=None), series.flag_sets if series else None)
    text = encode(description, indent=None)
    arrays = {name: getattr(series, name) for name in _ARRAYS} if series else {}
    sums = {name: checksum(array.tobytes()) for name, array in arrays.items()}
    name = digest([checksum(text), sums])[:32]
    unnumbered = encode(
        replace(description, record=_without_lines(description.record)), indent=None
    )
    content = digest([checksum(unnumbered), sums | {"line": ""}])[:32]
    if not record_path(folder, name).exists():
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
            file.writestr("record.json", text)
            for key, array in arrays.items():
                with file.open(f"{key}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)
        folder.write(record_path(folder, name), buffer.getvalue())
    rows = len(series.value) if series else sum(bool(peak.value) for peak in record.peaks)
    return StoredRecord(
        record.station.id,
        content,
        name,
        rows,
        record.format,
        record.named_by_file,
        bool(record.specification),
        kind=record.kind,
        guesses=tuple(str(notice) for notice in record.notices if notice.code in _GUESSES),
    )


def load_record(folder: ResultsFolder, stored: StoredRecord) -> Record:
    """Read a record back from the cache."""
    with zipfile.ZipFile(record_path(folder, stored.name)) as file:
        description = decode(_Description, file.read("record.json"), stored.name)
        record = replace(description.record, source=stored.folders + description.record.source)
        if description.flag_sets is None:
            return record
        arrays = {key: np.load(io.BytesIO(file.read(f"{key}.npy"))) for key in _ARRAYS}
    return replace(record, series=TimeSeries(**arrays, flag_sets=description.flag_sets))


def _without_lines(record: Record) -> Record:
    def unnumbered(peaks: tuple[Peak, ...]) -> tuple[Peak, ...]:
        return tuple(replace(peak, line=0) for peak in peaks)

    specification = record.specification
    if specification is not None:
        specification = replace(specification, peaks=unnumbered(specification.peaks))
    return replace(record, peaks=unnumbered(record.peaks), specification=specification)
