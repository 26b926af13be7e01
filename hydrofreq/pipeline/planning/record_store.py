"""Keep each station's record in a file of its own, so that no job rereads a whole source."""

import io
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from pydantic import ConfigDict

from hydrofreq.core.record import Peak, Record, TimeSeries
from hydrofreq.core.storage import checksum, decode, digest, encode
from hydrofreq.pipeline.results.folder import ResultsFolder

_ARRAYS = ("time", "value", "flag", "line")


@dataclass(frozen=True)
class StoredRecord:
    """`content` is a digest of the record without its line numbers, which move when another
    station's rows do. `name` covers them too. `rows` foretells the size of the fitted sample."""

    station: str
    content: str
    name: str
    rows: int
    format: str = ""
    named_by_file: bool = False
    is_specification: bool = False
    folders: str = ""
    """Those that tell its file from another of the same name."""


@dataclass(frozen=True)
class _Description:
    """A record with its arrays taken out."""

    __pydantic_config__ = ConfigDict(arbitrary_types_allowed=True)

    record: Record
    flag_sets: tuple[tuple[str, ...], ...] | None


def record_path(folder: ResultsFolder, name: str) -> Path:
    return folder.work / "records" / f"{name}.zip"


def store_record(folder: ResultsFolder, record: Record) -> StoredRecord:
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
    )


def load_record(folder: ResultsFolder, stored: StoredRecord) -> Record:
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
