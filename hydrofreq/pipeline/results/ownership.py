"""Which files of a results folder hydrofreq made, so that it never overwrites a user's.

An edition is open from `begin` to `finish`. While it is, INCOMPLETE.txt and the front page say so.
"""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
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
from hydrofreq.core.errors import UsageError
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
_OWN_FILES, _JOURNAL, _MANIFEST_COPY = "ledger.json", "written.txt", "edition.json"
_NOTICE_PAGE = (
    '<!doctype html>\n<meta charset="utf-8">\n<title>Incomplete results</title>\n'
    '<p lang="en">{}</p>\n<p lang="fr">{}</p>\n'
)


@dataclass(frozen=True)
class _OwnFiles:
    """Every path that a run has written, or was about to, and the last edition's checksums."""

    paths: tuple[str, ...]
    checksums: dict[str, str] = field(default_factory=dict)


def last_manifest(folder: ResultsFolder) -> Manifest | None:
    """The manifest in the folder. None if there is none, or if it cannot be read."""
    path = folder.root / MANIFEST
    try:
        return parse_manifest(path.read_bytes(), str(path))
    except (FileNotFoundError, NotADirectoryError, DamagedFileError):
        return None


def manifest_as_written(folder: ResultsFolder) -> Manifest | None:
    """The last edition's manifest, from its copy in the work folder if it was edited or deleted."""
    for path in (folder.root / MANIFEST, folder.work / _MANIFEST_COPY):
        with suppress(FileNotFoundError, NotADirectoryError, DamagedFileError):
            manifest = parse_manifest(content := path.read_bytes(), str(path))
            if seal_is_intact(content):
                return manifest
    return None


def had_edition(folder: ResultsFolder) -> bool:
    """Whether a run has ever finished in this folder, as far as its work files remember."""
    own = load_cached(_OwnFiles, folder.work / _OWN_FILES)
    return bool(own and own.checksums)


def made_files(folder: ResultsFolder) -> set[str]:
    """The path of every result that hydrofreq has written here, or was about to."""
    own = load_cached(_OwnFiles, folder.work / _OWN_FILES)
    manifest = last_manifest(folder)
    return {
        *(own.paths if own else ()),
        *([MANIFEST, *manifest.outputs] if manifest else ()),
    }


def note_written(folder: ResultsFolder, checksums: Mapping[str, str]) -> None:
    """Record the checksums of results that are about to be written.

    What an interrupted run leaves is then not taken for a user's edit.
    """
    lines = "".join(
        f"{sha} {name}\n" for name, sha in checksums.items() if not name.startswith(WORK)
    )
    with (folder.work / _JOURNAL).open("ab", buffering=0) as journal:
        journal.write(lines.encode())


def written_versions(folder: ResultsFolder) -> set[tuple[str, str]]:
    """The path and checksum of each result as hydrofreq left it."""
    own, manifest = load_cached(_OwnFiles, folder.work / _OWN_FILES), last_manifest(folder)
    versions = {*(own.checksums if own else {}).items()}
    if manifest and seal_is_intact(content := (folder.root / MANIFEST).read_bytes()):
        versions |= {*manifest.outputs.items(), (MANIFEST, checksum(content))}
    with suppress(FileNotFoundError):
        lines = (folder.work / _JOURNAL).read_text("utf-8", "replace").splitlines()
        versions |= {(name, sha) for sha, _, name in (line.partition(" ") for line in lines)}
    return versions


def refuse_foreign_files(folder: ResultsFolder, planned: Collection[str]) -> None:
    """Raise UsageError if a planned result would overwrite a file that hydrofreq did not make."""
    new = {*planned, MANIFEST} - made_files(folder)
    if file_checksum(folder.root / INCOMPLETE) != checksum(_NOTICE_TEXT):
        new.add(INCOMPLETE)
    if foreign := sorted(path for path in new if os.path.lexists(folder.root / path)):
        raise UsageError(
            f"{folder.root} holds files that hydrofreq did not make and would have to overwrite: "
            f"{', '.join(foreign[:10])}. Move them, or choose another folder with --out."
        )


def begin(folder: ResultsFolder, planned: Collection[str], spare: Collection[str] = ()) -> None:
    """Claim the planned files, and mark the folder and its front pages as incomplete.

    The pages in `spare` are yet to be retired, and are left as they are.
    """
    old = load_cached(_OwnFiles, folder.work / _OWN_FILES) or _OwnFiles(())
    manifest = last_manifest(folder)
    known = old.checksums or (manifest.outputs if manifest else {})
    folder.store(
        folder.work / _OWN_FILES,
        _OwnFiles((*sorted({*made_files(folder), *planned, MANIFEST}),), known),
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
    """Mark the edition as complete. `outputs` has each result's checksum, the manifest's too."""
    folder.write(folder.work / _MANIFEST_COPY, (folder.root / MANIFEST).read_bytes())
    folder.store(folder.work / _OWN_FILES, _OwnFiles(tuple(sorted(outputs)), outputs))
    (folder.work / _JOURNAL).unlink(missing_ok=True)
    (folder.root / INCOMPLETE).unlink(missing_ok=True)
