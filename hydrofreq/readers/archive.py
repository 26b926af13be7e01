"""The files in a zip or gz archive, unpacked one at a time within the size limit."""

import gzip
import re
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from hydrofreq.core.messages import msg
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.sheet import clean
from hydrofreq.readers.source import GZIP, ZIP, Source
from hydrofreq.readers.zips import MOST_MEMBERS, holds_workbook, open_zip, too_many_members

_HIDDEN = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$)|/$")
_DOCUMENT = re.compile(
    r"(?i)(?:^|/)(?:read_?me|lisez.?moi|leia.?me|licen[cs]e|metadat|disclaimer)[^/]*$|"
    r"\.(?:pdf|html?|md|rtf|docx?|png|jpe?g|gif|geojson|shp|shx|dbf|prj)$"
)


def is_archive(source: Source) -> bool:
    if not source.signature.startswith(ZIP):
        return source.signature.startswith(GZIP)
    source.check_size(source.path.stat().st_size)
    with open_zip(source.path, source.place) as archive:
        return not holds_workbook(archive)


class Unpacker:
    """The limits hold for an archive together with the archives inside it."""

    def __init__(self, outer: Source) -> None:
        self.outer = outer
        self.size = self.count = 0
        self.documents: list[str] = []

    def files(self, source: Source, depth: int = 0) -> Iterator[Source]:
        """Each file is on disk only until the next is asked for."""
        if not is_archive(source):
            yield source
        elif depth > 2:
            raise source.error(msg("its archives lie too deep inside each other. Unpack it."))
        else:
            is_zip = source.signature.startswith(ZIP)
            for inner in self._members(source, depth) if is_zip else self._gunzipped(source):
                yield from self.files(inner, depth + 1)

    def _gunzipped(self, source: Source) -> Iterator[Source]:
        stem = PurePosixPath(source.stem).stem if source.name.endswith(".gz") else source.stem
        with self._on_disk(partial(gzip.open, source.path), source.name, stem) as inner:
            yield inner

    def _members(self, source: Source, depth: int) -> Iterator[Source]:
        with open_zip(source.path, source.place) as archive:
            visible = [m for m in archive.infolist() if not _HIDDEN.search(m.filename)]
            members = self._chosen(source, visible, None if depth else source.options.member)
            self.count += len(members)
            if self.count > MOST_MEMBERS:
                raise too_many_members(self.outer.place)
            self.outer.check_size(self.size + sum(member.file_size for member in members))
            # A file's id does not depend on which of the others `member` picks.
            rivals = {*members, *(m for m in visible if not _DOCUMENT.search(m.filename))}
            stems = Counter(PurePosixPath(clean(rival.filename)).stem for rival in rivals)
            for member in members:
                name = clean(member.filename)
                # `nidd/peaks.csv` and `ouse/peaks.csv` are two stations.
                stem = PurePosixPath(name).stem
                stem = name if stems[stem] > 1 else stem
                opener = partial(archive.open, member)
                with self._on_disk(opener, f"{source.name}/{name}", stem) as inner:
                    yield inner

    def _chosen(
        self, source: Source, members: list[zipfile.ZipInfo], pattern: str | None
    ) -> list[zipfile.ZipInfo]:
        names = sorted(member.filename for member in members)
        if pattern is None:
            chosen = {name for name in names if not _DOCUMENT.search(name)}
            self.documents += [excerpt(name) for name in names if name not in chosen]
        else:
            chosen = {n for n in names if n == pattern or fnmatchcase(n, pattern)}
            chosen = chosen or {n for n in names if fnmatchcase(PurePosixPath(n).name, pattern)}
        if not names:
            raise source.error(msg("the file is empty."))
        if not chosen:
            cause = msg(
                "none of its files was taken for data. Set member to one of: {names}.",
                names=tuple(map(excerpt, names[:12])),
            )
            raise source.error(cause)
        return sorted((m for m in members if m.filename in chosen), key=lambda m: m.filename)

    @contextmanager
    def _on_disk(self, opener: Callable[[], Any], name: str, stem: str) -> Iterator[Source]:
        """A member's own name is never used as a path."""
        with tempfile.TemporaryDirectory(prefix="hydrofreq-") as folder:
            path = Path(folder, "member")
            try:
                with opener() as file, path.open("wb") as copy:
                    while block := file.read(1 << 20):
                        self.size += copy.write(block)
                        self.outer.check_size(self.size, so_far=True)
            except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile):
                cause = msg("the archive is cut short or damaged. Download it again.")
                raise self.outer.error(cause) from None
            yield Source(path, self.outer.options, name, stem)
