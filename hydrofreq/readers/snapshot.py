"""A snapshot: a zip that holds the answers of one download as they came, and a list of them."""

import io
import json
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Kind, Record
from hydrofreq.core.storage import DamagedFileError, NewerFormatError, decode, encode
from hydrofreq.readers.agency import Documents
from hydrofreq.readers.finish import finish
from hydrofreq.readers.formats import france, hydat_api, nrfa_api, usgs_api
from hydrofreq.readers.source import ZIP, Source
from hydrofreq.readers.zips import open_zip

CONTENTS = "hydrofreq-snapshot.json"
Role = Literal["data", "station", "site"]

_DAMAGED = msg("this snapshot is damaged. Run hydrofreq fetch.")
_SERVICES: dict[str, tuple[Callable[[Source, str, Documents], list[Record]], Kind]] = {
    "usgs": (usgs_api.read_answers, "maxima"),
    "canada": (hydat_api.read_answers, "maxima"),
    "hubeau": (france.read_answers, "unknown"),
    "nrfa": (nrfa_api.read_answers, "maxima"),
}


@dataclass(frozen=True)
class Entry:
    """One answer: its name in the zip, whether it has data or describes, and what was asked."""

    name: str
    role: Role
    address: str


@dataclass(frozen=True)
class Contents:
    """What a snapshot holds. It is stored with a `format_version`."""

    kind: str
    """`url`, `database`, or the name of a service."""
    address: str
    fetched: datetime
    data: str
    """A digest by which a later fetch tells whether anything has changed."""
    answers: tuple[Entry, ...]
    station: str = ""
    query: str | None = None

    @property
    def is_from_service(self) -> bool:
        return self.kind in _SERVICES


def packed(contents: Contents, answers: Sequence[bytes]) -> bytes:
    """A snapshot's bytes."""
    buffer = io.BytesIO()
    names = (CONTENTS, *(f"answers/{entry.name}" for entry in contents.answers))
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in zip(names, (encode(contents), *answers), strict=True):
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def is_snapshot(source: Source) -> bool:
    if not source.signature.startswith(ZIP):
        return False
    source.check_size(source.path.stat().st_size)
    with open_zip(source.path, source.place) as archive:
        return CONTENTS in archive.namelist()


def contents_of(source: Source) -> Contents:
    try:
        return decode(Contents, _members(source, [CONTENTS])[0], CONTENTS)
    except NewerFormatError:
        raise source.error(msg("a later release made this snapshot. Upgrade hydrofreq.")) from None
    except DamagedFileError:
        raise source.error(_DAMAGED) from None


def answers_of(source: Source) -> list[bytes]:
    """The answers, in the order in which the contents list them."""
    return _members(source, [f"answers/{entry.name}" for entry in contents_of(source).answers])


def _members(source: Source, names: Sequence[str]) -> list[bytes]:
    with open_zip(source.path, source.place) as archive:
        try:
            source.check_size(sum(archive.getinfo(name).file_size for name in names))
            return [archive.read(name) for name in names]
        except (KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            raise source.error(_DAMAGED) from None


@contextmanager
def only_file(source: Source, contents: Contents) -> Iterator[Source]:
    """The file that an address gave, or a query's rows, to be read like any other."""
    options = source.options
    if contents.kind == "database":
        known = {"separator": ",", "decimal": options.decimal or ".", "encoding": None}
        options = options.model_copy(update=known)
    with tempfile.TemporaryDirectory(prefix="hydrofreq-") as folder:
        path = Path(folder, "answer")
        path.write_bytes(answers_of(source)[0])
        yield Source(path, options, contents.answers[0].name)


class _Json(Source):
    """A service's snapshot, whose cells never were in a workbook although it is a zip."""

    @property
    def is_workbook(self) -> bool:
        return False


def read_service(source: Source, contents: Contents) -> list[Record]:
    """A station's flows from all its pages, with its name, position and area."""
    documents: Documents = {"data": [], "station": [], "site": []}
    for entry, content in zip(contents.answers, answers_of(source), strict=True):
        documents[entry.role].append(json.loads(content))
    read, tables = _SERVICES[contents.kind]
    source = _Json(source.path, source.options)
    records = read(source.with_options(variable="flow"), contents.station, documents)
    return finish(source, records, tables)
