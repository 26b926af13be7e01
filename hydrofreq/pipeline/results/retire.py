"""Keep in `retired/` the reports that a run would delete, and every result that was edited.

Each lies in a folder named by its checksum. That shows whether it is still as it was retired, so
that only such a copy of an unedited report ever gives way to a newer one.
"""

import re
from collections.abc import Container
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from hydrofreq.audit.manifest import RETIRED
from hydrofreq.core.storage import file_checksum
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.ownership import last_manifest, made_files, written_versions

_REPORT = re.compile(r".*/[^/]+/(?:report\.|figures/)[^/]+")
_DIGITS = 10


def to_retire(
    folder: ResultsFolder, planned: Container[str], unchanged: Container[str]
) -> dict[str, bool]:
    """Find the files that a run must put aside, each with whether the user edited it.

    `planned` are the results of the new edition. The plan has already found the files in the
    `unchanged` folders to be intact.
    """
    written = written_versions(folder)
    manifest = last_manifest(folder)
    published = manifest.outputs if manifest else {}
    found = {}
    for name in sorted(made_files(folder)):
        if name in planned and name.rpartition("/")[0] in unchanged:
            continue
        actual = file_checksum(folder.root / name)
        if actual is None:
            continue
        edited = (name, actual) not in written
        is_dropped_report = name in published and name not in planned and _REPORT.fullmatch(name)
        if edited or is_dropped_report:
            found[name] = edited
    return found


def retire(folder: ResultsFolder, name: str, *, edited: bool) -> str:
    """Move a result into `retired/`, and return its new path from the results folder."""
    source, path = folder.root / name, PurePosixPath(name)
    shelf = folder.root / RETIRED / path.parent
    actual = file_checksum(source) or ""
    label = f"edited-{actual[:_DIGITS]}" if edited else actual[:_DIGITS]
    targets = (shelf / (f"{label}-{n}" if n else label) / path.name for n in count())
    target = next(t for t in targets if not t.exists() or file_checksum(t) == actual)
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    if not edited:
        _remove_older_copies(shelf, target)
    return target.relative_to(folder.root).as_posix()


def _remove_older_copies(shelf: Path, newest: Path) -> None:
    """Delete the other retired copies of a report, unless they were edited."""
    for older in list(shelf.glob(f"*/{newest.name}")):
        is_intact = (file_checksum(older) or "")[:_DIGITS] == older.parent.name.partition("-")[0]
        if is_intact and older != newest:
            older.unlink()
            with suppress(OSError):  # Only an empty folder goes.
                older.parent.rmdir()
