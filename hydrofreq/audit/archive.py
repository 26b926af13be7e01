"""Freeze an edition in a zip whose bytes depend on the edition alone."""

import stat
import uuid
import zipfile
from collections.abc import Iterator
from pathlib import Path

from hydrofreq.audit.crate import describe
from hydrofreq.audit.edition import ARCHIVED_RESULTS, CRATE, EditionFiles
from hydrofreq.audit.manifest import MANIFEST
from hydrofreq.audit.portable import CONFIG, config_bytes, locate_inputs, portable_path
from hydrofreq.audit.verify import verify
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.limits import MOST_EDITION_FILES
from hydrofreq.core.storage import checksum, file_checksum

_UNIX = 3


def archive(
    edition: EditionFiles,
    target: Path,
    *,
    project: Path | None = None,
    date: str | None = None,
    licence: str | None = None,
) -> list[str]:
    """Write the archive, and return the files left out because the run did not make them."""
    differences = verify(edition, project)
    if faults := [str(item) for item in differences if item.kind != "extra"]:
        heading = f"{edition.name} is not as its manifest says. Run hydrofreq again, then archive."
        raise CommandError("\n  ".join([heading, *faults]))
    if len(edition.manifest.outputs) + len(edition.manifest.inputs) + 3 > MOST_EDITION_FILES:
        raise UsageError(
            f"An archive is limited to {MOST_EDITION_FILES:,} files. Split the network by region."
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with zipfile.ZipFile(partial, "w") as file:
            files = {}
            for name, content in _members(edition, project):
                files[name] = (checksum(content), len(content))
                _add(file, name, content)
            _add(file, CRATE, describe(edition.manifest, files, date, licence))
        if target.exists() and file_checksum(target) != file_checksum(partial):
            raise UsageError(f"{target} exists and holds something else. Choose another name.")
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return [item.path for item in differences]


def _members(edition: EditionFiles, project: Path | None) -> Iterator[tuple[str, bytes]]:
    manifest = edition.manifest
    yield CONFIG, config_bytes(manifest)
    yield f"{ARCHIVED_RESULTS}/{MANIFEST}", (edition.results / MANIFEST).read_bytes()
    inputs = locate_inputs(edition, project)
    files = {portable_path(item.path): (path, item.sha256) for item, path in inputs}
    for name, sha256 in manifest.outputs.items():
        files[f"{ARCHIVED_RESULTS}/{name}"] = (edition.results / name, sha256)
    for name, (path, expected) in sorted(files.items()):
        content = path.read_bytes()
        if checksum(content) != expected:
            raise CommandError(f"{path} changed while it was being archived. Try again.")
        yield name, content


def _add(file: zipfile.ZipFile, name: str, content: bytes) -> None:
    member = zipfile.ZipInfo(name)  # Dated 1980-01-01, the format's zero.
    member.create_system = _UNIX
    member.external_attr = (stat.S_IFREG | 0o644) << 16
    file.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=6)
