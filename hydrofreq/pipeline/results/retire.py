"""Keep in `retired/` the reports that a run would delete, and every result that was edited.

Each lies in a folder named by its checksum. That shows whether it is still as it was retired, so
that only such a copy of an unedited report ever gives way to a newer one.
"""

import re
from collections.abc import Container
from contextlib import suppress
from itertools import count
from pathlib import PurePosixPath

from hydrofreq.audit.manifest import RETIRED
from hydrofreq.core.storage import file_checksum
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.ownership import last_manifest, made_files, written_versions

_REPORT = re.compile(r"(?:.*/)?stations/[^/]+/report\.[^/]+")
_DIGITS = 10


def to_retire(
    folder: ResultsFolder, planned: Container[str], settled: Container[str]
) -> dict[str, bool]:
    """Each such file, and whether it was edited. The plan has checked the `settled` folders."""
    written, found = written_versions(folder), {}
    published = manifest.outputs if (manifest := last_manifest(folder)) else {}
    for name in sorted(made_files(folder)):
        if name in planned and name.rpartition("/")[0] in settled:
            continue
        if actual := file_checksum(folder.root / name):
            edited = (name, actual) not in written
            if edited or (name in published and name not in planned and _REPORT.fullmatch(name)):
                found[name] = edited
    return found


def retire(folder: ResultsFolder, name: str, *, edited: bool) -> str:
    """Move the file, and return its new path from the results folder."""
    source, path = folder.root / name, PurePosixPath(name)
    shelf, actual = folder.root / RETIRED / path.parent, file_checksum(source) or ""
    label = "edited-" * edited + actual[:_DIGITS]
    targets = (shelf / (f"{label}-{n}" if n else label) / path.name for n in count())
    target = next(t for t in targets if not t.exists() or file_checksum(t) == actual)
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    for older in [] if edited else list(shelf.glob(f"*/{path.name}")):
        intact = (file_checksum(older) or "")[:_DIGITS] == older.parent.name.partition("-")[0]
        if intact and older != target:
            older.unlink()
            with suppress(OSError):  # Only an empty folder goes.
                older.parent.rmdir()
    return target.relative_to(folder.root).as_posix()
