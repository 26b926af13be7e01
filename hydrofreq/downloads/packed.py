"""What lies inside an answer that is a gz file, a zip or a workbook."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from hydrofreq.downloads.errors import too_large
from hydrofreq.readers.source import GZIP, ZIP

_DEEPEST = 4


def is_packed(content: bytes) -> bool:
    return content.startswith((GZIP, *ZIP))


def unpacked(content: bytes, megabytes: float) -> Iterator[bytes]:
    """The answer and every file inside it. What cannot be unpacked is left for the readers."""
    bytes_left = int(megabytes * 1e6)
    waiting = [(content, 0)]
    while waiting:
        content, depth = waiting.pop()
        yield content
        if depth == _DEEPEST:
            continue
        with suppress(OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error):
            for file in _files(content):
                inner = file.read(bytes_left + 1)
                bytes_left -= len(inner)
                if bytes_left < 0:
                    raise too_large(megabytes)
                waiting.append((inner, depth + 1))


def _files(content: bytes) -> Iterator[gzip.GzipFile | IO[bytes]]:
    if content.startswith(GZIP):
        with gzip.open(io.BytesIO(content)) as file:
            yield file
    elif content.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.infolist():
                # zipfile bounds what it unpacks only for these.
                if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    with archive.open(member) as inner:
                        yield inner
