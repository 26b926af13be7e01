"""Who may write in a results folder, and which of its files hydrofreq made.

An edition is open from `begin` to `finish`. While it is, INCOMPLETE.txt and the front page say so.
"""

import fcntl
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from hydrofreq.audit.manifest import (
    INCOMPLETE,
    MANIFEST,
    WORK,
    Manifest,
    parse_manifest,
    seal_is_intact,
)
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.storage import DamagedFileError, checksum, file_checksum, load_cached
from hydrofreq.pipeline.results.folder import ResultsFolder

_NOTICE = (
    "These results are incomplete: a run of hydrofreq is under way, or was interrupted. Some files "
    "belong to the previous edition and some to the next. Do not use them. The next run that "
    "finishes removes this notice; nothing needs unlocking.",
    "Ces résultats sont incomplets : un calcul de hydrofreq est en cours ou a été interrompu. "
    "Certains fichiers relèvent de l’édition précédente, d’autres de la suivante. Ne les utilisez "
    "pas. Le prochain calcul mené à son terme retirera cet avis.",
)
_NOTICE_TEXT = "\n\n".join(_NOTICE).encode() + b"\n"
_LEDGER, _JOURNAL, _MANIFEST_COPY = "ledger.json", "written.txt", "edition.json"
_NOTICE_PAGE = (
    '<!doctype html>\n<meta charset="utf-8">\n<title>Incomplete results</title>\n'
    '<p lang="en">{}</p>\n<p lang="fr">{}</p>\n'
)


@dataclass(frozen=True)
class _Ledger:
    """Every path that a run has written, or was about to, and the last edition's checksums."""

    paths: tuple[str, ...]
    checksums: dict[str, str] = field(default_factory=dict)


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


def manifest_as_written(folder: ResultsFolder) -> Manifest | None:
    """The last edition's, from its copy among the work files if it was edited or deleted."""
    for path in (folder.root / MANIFEST, folder.work / _MANIFEST_COPY):
        with suppress(FileNotFoundError, NotADirectoryError, DamagedFileError):
            manifest = parse_manifest(content := path.read_bytes(), str(path))
            if seal_is_intact(content):
                return manifest
    return None


def had_edition(folder: ResultsFolder) -> bool:
    ownership = load_cached(_Ledger, folder.work / _LEDGER)
    return bool(ownership and ownership.checksums)


def made_files(folder: ResultsFolder) -> set[str]:
    ownership = load_cached(_Ledger, folder.work / _LEDGER)
    manifest = last_manifest(folder)
    return {
        *(ownership.paths if ownership else ()),
        *([MANIFEST, *manifest.outputs] if manifest else ()),
    }


def note_written(folder: ResultsFolder, checksums: Mapping[str, str]) -> None:
    """Call before writing, so that what an interrupted run left is not taken for an edit."""
    lines = "".join(
        f"{sha} {name}\n" for name, sha in checksums.items() if not name.startswith(WORK)
    )
    with (folder.work / _JOURNAL).open("ab", buffering=0) as journal:
        journal.write(lines.encode())


def written_versions(folder: ResultsFolder) -> set[tuple[str, str]]:
    """The path and checksum of each result as hydrofreq left it."""
    ownership, manifest = load_cached(_Ledger, folder.work / _LEDGER), last_manifest(folder)
    versions = {*(ownership.checksums if ownership else {}).items()}
    if manifest and seal_is_intact(content := (folder.root / MANIFEST).read_bytes()):
        versions |= {*manifest.outputs.items(), (MANIFEST, checksum(content))}
    with suppress(FileNotFoundError):
        lines = (folder.work / _JOURNAL).read_text("utf-8", "replace").splitlines()
        versions |= {(name, sha) for sha, _, name in (line.partition(" ") for line in lines)}
    return versions


def refuse_foreign_files(folder: ResultsFolder, planned: Collection[str]) -> None:
    new = {*planned, MANIFEST} - made_files(folder)
    if file_checksum(folder.root / INCOMPLETE) != checksum(_NOTICE_TEXT):
        new.add(INCOMPLETE)
    if foreign := sorted(path for path in new if os.path.lexists(folder.root / path)):
        raise UsageError(
            f"{folder.root} holds files that hydrofreq did not make and would have to overwrite: "
            f"{', '.join(foreign[:10])}. Move them, or choose another folder with --out."
        )


def begin(folder: ResultsFolder, planned: Collection[str], spare: Collection[str] = ()) -> None:
    """Open the edition. The pages in `spare` are yet to be retired, and are left as they are."""
    old = load_cached(_Ledger, folder.work / _LEDGER) or _Ledger(())
    manifest = last_manifest(folder)
    known = old.checksums or (manifest.outputs if manifest else {})
    folder.store(
        folder.work / _LEDGER, _Ledger((*sorted({*made_files(folder), *planned, MANIFEST}),), known)
    )
    folder.write(folder.root / INCOMPLETE, _NOTICE_TEXT)
    pages = [n for n in planned if PurePosixPath(n).match("index*.html") and n not in spare]
    page = _NOTICE_PAGE.format(*_NOTICE).encode()
    note_written(folder, dict.fromkeys(pages, checksum(page)))
    for name in pages:
        folder.write(folder.root / name, page)


def remove_all_but(folder: ResultsFolder, outputs: Collection[str]) -> None:
    """Remove what earlier editions made and this one does not."""
    for name in made_files(folder) - {*outputs, MANIFEST}:
        (folder.root / name).unlink(missing_ok=True)
        with suppress(OSError):  # Only an empty folder goes.
            for parent in Path(name).parents[:-1]:
                (folder.root / parent).rmdir()


def finish(folder: ResultsFolder, outputs: dict[str, str]) -> None:
    """`outputs` has the checksum of every result, the manifest included."""
    folder.write(folder.work / _MANIFEST_COPY, (folder.root / MANIFEST).read_bytes())
    folder.store(folder.work / _LEDGER, _Ledger(tuple(sorted(outputs)), outputs))
    (folder.work / _JOURNAL).unlink(missing_ok=True)
    (folder.root / INCOMPLETE).unlink(missing_ok=True)
