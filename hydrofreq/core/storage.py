"""Checksums, whole-or-nothing writes, and JSON files that carry a format version."""

import hashlib
import json
import uuid
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from hydrofreq.core.errors import CommandError

FORMAT_VERSION = 1
_OPENING = b'{\n "format_version": %d,' % FORMAT_VERSION

T = TypeVar("T")


class NewerFormatError(CommandError):
    """A file was written by a later release."""


class DamagedFileError(CommandError):
    """A file is not what hydrofreq wrote."""


class _Header(BaseModel):
    format_version: int


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_checksum(path: Path) -> str | None:
    """SHA-256 of a file, or None if there is no such file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None


def digest(value: object) -> str:
    """SHA-256 of plain data. Key order counts, as it can in a report."""
    return checksum(json.dumps(value).encode())


def write_whole(path: Path, content: bytes, scratch: Path) -> None:
    """Write in `scratch`, on the same disk, then rename: `path` is never seen half-written."""
    scratch.mkdir(parents=True, exist_ok=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = scratch / f".{uuid.uuid4().hex}.partial"
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def encode(value: object, *, indent: int | None = 1) -> bytes:
    """A dataclass as JSON, with `format_version` as its first key."""
    kind: type = type(value)
    body = _adapter(kind).dump_json(value, indent=indent, by_alias=True)
    return _OPENING + body[1:] + b"\n"


def decode(kind: type[T], content: bytes, name: str) -> T:
    """Read back what `encode` wrote. `name` is for the error message."""
    try:
        ours = content.startswith(_OPENING)
        version = FORMAT_VERSION if ours else _Header.model_validate_json(content).format_version
        if version > FORMAT_VERSION:
            raise NewerFormatError(
                f"{name} has format version {version}, newer than this release reads "
                f"({FORMAT_VERSION}). Upgrade hydrofreq."
            )
        value: T = _adapter(kind).validate_json(content)  # type: ignore[arg-type]
    except ValidationError as error:
        first = error.errors()[0]
        where = "".join(f"{part}: " for part in first["loc"])
        raise DamagedFileError(f"{name} is damaged ({where}{first['msg']}).") from error
    return value


def load(kind: type[T], path: Path) -> T:
    return decode(kind, path.read_bytes(), str(path))


def load_cached(kind: type[T], path: Path) -> T | None:
    """For files that can be made again: None if the file is absent or unusable."""
    try:
        return load(kind, path)
    except (FileNotFoundError, DamagedFileError, NewerFormatError):
        return None
