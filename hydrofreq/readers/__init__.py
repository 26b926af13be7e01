"""Gauge files in, Records out. A file's format is recognised by its content."""

import os
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency, snapshot, usgs_psf
from hydrofreq.readers.agency import noted
from hydrofreq.readers.archive import Unpacker, is_archive
from hydrofreq.readers.covariates import Covariates, covariates_of
from hydrofreq.readers.errors import ReadError, excerpt
from hydrofreq.readers.finish import chosen, finish
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.registry import REGISTRY
from hydrofreq.readers.source import Source
from hydrofreq.readers.stations import read_stations

__all__ = [
    "FORMATS",
    "ReadError",
    "ReadOptions",
    "Record",
    "check_size",
    "companions",
    "opened",
    "read",
    "read_file",
    "read_station_sheet",
]

FORMATS = tuple(REGISTRY)
FilePath = str | os.PathLike[str]


def read(path: FilePath, **options: Any) -> list[Record]:
    """The records in a file, one for each station. `options` are the keys of `ReadOptions`.

    A file that cannot be read raises `ReadError`. Where only some of several stations cannot,
    those have a `failure` and no rows.
    """
    try:
        settings = ReadOptions(**options)
    except ValidationError as error:
        faults = tuple(f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise ReadError(msg("Wrong options for reading: {faults}.", faults=faults)) from None
    return read_file(path, settings)


def read_file(path: FilePath, options: ReadOptions) -> list[Record]:
    """As `read`, with options that are already validated."""
    with opened(path, options) as source:
        if options.format not in (None, *REGISTRY):
            raise source.error(
                msg(
                    "there is no format “{name}”. Set format to one of: {names}.",
                    name=options.format or "",
                    names=FORMATS,
                )
            )
        if snapshot.is_snapshot(source):
            return _read_snapshot(source)
        return _read_any(source)


def _read_any(source: Source) -> list[Record]:
    return chosen(source, _read_archive(source) if is_archive(source) else _read(source))


def _read_snapshot(source: Source) -> list[Record]:
    """The records say where they came from, but not when, so that only new data change them."""
    contents = snapshot.contents_of(source)
    if contents.is_from_service:
        records = chosen(source, snapshot.read_service(source, contents))
    else:
        with snapshot.only_file(source, contents) as file, _guarded(file):
            records = _read_any(file)
    note = msg("Fetched from {address}.", address=contents.address)
    return [noted(record, note) for record in records]


def _read(source: Source) -> list[Record]:
    options = source.options
    name = options.format or next(n for n, f in REGISTRY.items() if f.recognise(source))
    if options.columns.value is not None and not REGISTRY[name].picks_column:
        raise source.error(
            msg(
                "columns does not apply to the format {name}. Remove it, or set format to table.",
                name=name,
            )
        )
    if options.range is not None and name != "table":
        raise source.error(
            msg(
                "range does not apply to the format {name}. Remove it, or set format to table.",
                name=name,
            )
        )
    return finish(source, REGISTRY[name].read(source), REGISTRY[name].tables)


def _read_archive(source: Source) -> list[Record]:
    """A file that cannot be read fails under its own name, and the others go on."""
    unpacker = Unpacker(source)
    records: list[Record] = []
    for member in unpacker.files(source):
        try:
            with _guarded(member):
                records += _read(member)
        except ReadError as error:
            failure = error.message
            if unpacker.count > 1:
                failure = msg(
                    "{cause} If that file holds no record, set member to the files that do.",
                    cause=failure,
                )
            station = Station(str(member.stem))
            records.append(
                Record(station, member.name, "table", failure=failure, named_by_file=True)
            )
    if not unpacker.documents:
        return records
    note = msg(
        "Documents in the archive that were not read: {names}. Set member to read one.",
        names=tuple(unpacker.documents[:8]),
    )
    return [noted(record, note) for record in records]


def read_covariates(path: FilePath, names: Collection[str]) -> dict[str, Covariates]:
    with opened(path, ReadOptions()) as source:
        if not agency.has_header(source, "year"):
            raise source.error(msg("a file of covariates needs a column year."))
        return covariates_of(source, names)


def read_station_sheet(path: FilePath) -> dict[str, Station]:
    """Names, rivers, coordinates and areas by station id."""
    with opened(path, ReadOptions()) as source:
        return read_stations(source)


def check_size(path: FilePath, options: ReadOptions) -> None:
    """Raise `ReadError` if the file's size on disk is enough to refuse it."""
    with opened(path, options) as source:
        if not REGISTRY["hydat_sqlite"].recognise(source):
            source.check_size(source.path.stat().st_size)


def companions(path: FilePath) -> list[Path]:
    """The other files that a source needs: the peaks that a .psf names, if they lie beside it."""
    path = Path(path)
    try:
        with opened(path, ReadOptions(max_megabytes=50)) as source:
            # Only a file that may be a specification is read beyond its first bytes.
            start = source.signature.upper()
            may_be = path.suffix.lower() == ".psf" or b"I ASCI" in start or b"I RDB" in start
            name = usgs_psf.data_file(path) if may_be else None
            beside = sorted(path.parent.iterdir()) if name else []
    except ReadError:
        return []  # reading the file will say what is wrong with it
    found = [p for p in beside if p.name.casefold() == str(name).casefold() and p != path]
    return sorted(found, key=lambda other: other.name != name)[:1]


def opened(path: FilePath, options: ReadOptions) -> AbstractContextManager[Source]:
    """A file to read from. Whatever goes wrong while it is open is raised as a `ReadError`."""
    return _guarded(Source(Path(path), options))


@contextmanager
def _guarded(source: Source) -> Iterator[Source]:
    """Whatever goes wrong in one file must not stop a network, so it all becomes a ReadError."""
    try:
        yield source
    except ReadError:
        raise
    except HydrofreqError as error:
        raise source.error(error.message) from error
    except FileNotFoundError:
        raise source.error(msg("there is no such file.")) from None
    except OSError as error:
        cause = msg("the file cannot be opened ({detail}).", detail=error.strerror or "?")
        raise source.error(cause) from None
    except Exception as error:
        cause = msg(
            "its layout was not understood ({detail}). Set format, or save it as a plain table.",
            detail=excerpt(type(error).__name__),
        )
        raise source.error(cause) from error
