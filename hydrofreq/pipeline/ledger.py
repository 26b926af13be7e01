"""Who may write in a results folder, and which of its files hydrofreq made.

An edition is open from `begin` to `finish`. While it is, INCOMPLETE.txt and the front page say so.
"""

import fcntl
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from hydrofreq.audit.manifest import INCOMPLETE, MANIFEST, Manifest, parse_manifest
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.storage import DamagedFileError, load_cached
from hydrofreq.pipeline.folder import ResultsFolder

_NOTICE = (
    "These results are incomplete: a run of hydrofreq is under way, or was interrupted. Some files "
    "belong to the previous edition and some to the next. Do not use them. The next run that "
    "finishes removes this notice; nothing needs unlocking.",
    "Ces résultats sont incomplets : un calcul de hydrofreq est en cours ou a été interrompu. "
    "Certains fichiers relèvent de l’édition précédente, d’autres de la suivante. Ne les utilisez "
    "pas. Le prochain calcul mené à son terme retirera cet avis.",
)
_NOTICE_PAGE = (
    '<!doctype html>\n<meta charset="utf-8">\n<title>Incomplete results</title>\n'
    '<p lang="en">{}</p>\n<p lang="fr">{}</p>\n'
)


@dataclass(frozen=True)
class _Ledger:
    """Every path that a run has written, or was about to."""

    paths: tuple[str, ...]


@contextmanager
def locked(folder: ResultsFolder) -> Iterator[None]:
    """The system releases this lock when its holder dies, so none is ever left behind."""
    try:
        folder.work.mkdir(parents=True, exist_ok=True)
        file = (folder.work / "lock").open("a")
    except OSError as error:
        raise CommandError(
            f"Cannot write in {folder.root}: {error.strerror}. Choose another folder with --out."
        ) from error
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(
                f"Another run is already using {folder.root}, so this one did nothing. "
                "Wait for it to end, or choose another folder with --out."
            ) from None
        yield


def last_manifest(folder: ResultsFolder) -> Manifest | None:
    path = folder.root / MANIFEST
    try:
        return parse_manifest(path.read_bytes(), str(path))
    except (FileNotFoundError, NotADirectoryError, DamagedFileError):
        return None


def made_files(folder: ResultsFolder) -> set[str]:
    ledger = load_cached(_Ledger, folder.work / "ledger.json")
    manifest = last_manifest(folder)
    return {*(ledger.paths if ledger else ()), *([MANIFEST, *manifest.outputs] if manifest else ())}


def refuse_foreign_files(folder: ResultsFolder, planned: Collection[str]) -> None:
    new = {*planned, MANIFEST} - made_files(folder)
    if foreign := sorted(path for path in new if os.path.lexists(folder.root / path)):
        raise UsageError(
            f"{folder.root} holds files that hydrofreq did not make and would have to overwrite: "
            f"{', '.join(foreign[:10])}. Move them, or choose another folder with --out."
        )


def begin(folder: ResultsFolder, planned: Collection[str]) -> None:
    _record(folder, {*made_files(folder), *planned})
    folder.write(folder.root / INCOMPLETE, "\n\n".join(_NOTICE).encode() + b"\n")
    for name in planned:
        if name.rpartition("/")[2] == "index.html":
            folder.write(folder.root / name, _NOTICE_PAGE.format(*_NOTICE).encode())


def remove_all_but(folder: ResultsFolder, outputs: Collection[str]) -> None:
    """Remove what earlier editions made and this one does not."""
    for name in made_files(folder) - {*outputs, MANIFEST}:
        (folder.root / name).unlink(missing_ok=True)
        with suppress(OSError):  # Only an empty folder goes.
            for parent in Path(name).parents[:-1]:
                (folder.root / parent).rmdir()


def finish(folder: ResultsFolder, outputs: Collection[str]) -> None:
    _record(folder, outputs)
    (folder.root / INCOMPLETE).unlink(missing_ok=True)


def _record(folder: ResultsFolder, paths: Collection[str]) -> None:
    folder.store(folder.work / "ledger.json", _Ledger(tuple(sorted({*paths, MANIFEST}))))
