"""Open a finished edition, from its results folder or from an archive."""

import csv
import io
import shutil
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from hydrofreq.audit.manifest import INCOMPLETE, MANIFEST, Manifest, is_inner_path, parse_manifest
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.limits import MOST_EDITION_FILES, zip_entries
from hydrofreq.core.storage import DamagedFileError, checksum
from hydrofreq.report.tables.cells import unguarded

ARCHIVED_RESULTS = "results"
CRATE = "ro-crate-metadata.json"
# Results unpack to about ten times their zipped size.
_LARGEST_EXPANSION = 500


@dataclass(frozen=True)
class EditionFiles:
    """`archive` is the scratch folder that holds the unpacked archive, if it came from one."""

    name: str
    results: Path
    manifest: Manifest
    archive: Path | None = None

    def table(self, name: str) -> Iterator[dict[str, str]]:
        return table_rows(self.content(name))

    def content(self, name: str) -> bytes:
        """A result file, which must be the one that the manifest lists."""
        path = self.results / name
        content = path.read_bytes() if path.is_file() else None
        if content is None or checksum(content) != self.manifest.outputs.get(name):
            raise DamagedFileError(
                f"{name} of {self.name} is missing or was altered. See `hydrofreq verify`."
            )
        return content


def table_rows(content: bytes) -> Iterator[dict[str, str]]:
    for row in csv.DictReader(io.TextIOWrapper(io.BytesIO(content), "utf-8-sig", newline="")):
        row.update(
            (key, unguarded(row[key]))
            for key in ("station", "site", "name")
            if "'" in row.get(key, "")
        )
        yield row


@contextmanager
def open_edition(path: Path, only: Sequence[str] = ()) -> Iterator[EditionFiles]:
    """A results folder, an archive, or the folder into which an archive was unzipped.

    `only` names the files to unpack, in whatever folder, where the rest is not needed.
    """
    if path.is_dir():
        unzipped = not (path / MANIFEST).exists() and (path / CRATE).exists()
        results = path / ARCHIVED_RESULTS if unzipped else path
        yield _edition(str(path), results, path if unzipped else None)
    elif path.is_file():
        with tempfile.TemporaryDirectory(prefix="hydrofreq-") as scratch:
            _unpack(path, Path(scratch), only)
            yield _edition(str(path), Path(scratch) / ARCHIVED_RESULTS, Path(scratch))
    else:
        raise UsageError(f"{path} does not exist. Name a results folder or an archive.")


def _edition(name: str, results: Path, archive: Path | None) -> EditionFiles:
    if (results / INCOMPLETE).exists():
        raise CommandError(
            f"{name} is incomplete, between two editions: a run is under way or was interrupted "
            f"(see {INCOMPLETE}). Let it finish, or run it again."
        )
    if not (results / MANIFEST).is_file():
        raise CommandError(
            f"{MANIFEST} is missing from {name}. Is this a results folder or archive?"
        )
    manifest = parse_manifest((results / MANIFEST).read_bytes(), f"{MANIFEST} of {name}")
    return EditionFiles(name, results, manifest, archive)


def _unpack(path: Path, scratch: Path, only: Sequence[str]) -> None:
    if zip_entries(path) > MOST_EDITION_FILES:
        raise DamagedFileError(
            f"{path} is refused: it holds more files than the limit of {MOST_EDITION_FILES:,}."
        )
    try:
        with zipfile.ZipFile(path) as archive:
            _check_members(archive.infolist(), path, scratch)
            wanted = (name for name in archive.namelist() if name.rpartition("/")[2] in only)
            archive.extractall(scratch, wanted if only else None)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise DamagedFileError(f"{path} is not a readable zip archive ({error}).") from error


def _check_members(members: list[zipfile.ZipInfo], path: Path, scratch: Path) -> None:
    seen = set()
    for member in members:
        name = member.filename
        if not is_inner_path(name) or stat.S_ISLNK(member.external_attr >> 16):
            raise DamagedFileError(f"{path} is refused: {name!r} leads outside the archive.")
        if Path(name) in seen:
            raise DamagedFileError(f"{path} is refused: it holds {name!r} twice.")
        seen.add(Path(name))
    size = sum(member.file_size for member in members)
    if size > min(_LARGEST_EXPANSION * path.stat().st_size, shutil.disk_usage(scratch).free):
        raise DamagedFileError(
            f"{path} is refused: it would unpack to {size / 1e6:,.0f} MB, more than an archive of "
            "its size can hold or the scratch disk can take. TMPDIR names another scratch folder."
        )
