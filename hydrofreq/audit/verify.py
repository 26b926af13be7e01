"""Check an edition's files against its checksums."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hydrofreq.audit.crate import crate_checksums
from hydrofreq.audit.edition import CRATE, EditionFiles
from hydrofreq.audit.manifest import MANIFEST, RETIRED, WORK, seal_is_intact
from hydrofreq.audit.portable import locate_inputs
from hydrofreq.core.storage import file_checksum


@dataclass(frozen=True, order=True)
class Difference:
    path: str
    kind: Literal["altered", "missing", "extra", "differs"]
    detail: str = ""

    def __str__(self) -> str:
        path = self.path if self.path.isprintable() else ascii(self.path)
        return f"{self.kind}: {path}" + (
            f" ({' '.join(self.detail.splitlines())})" if self.detail else ""
        )


def verify(edition: EditionFiles, project: Path | None = None) -> list[Difference]:
    """Every altered, missing or extra result, and every altered or missing input."""
    found = _compare(edition.results, edition.manifest.outputs, ignored=(MANIFEST, WORK, RETIRED))
    if not seal_is_intact((edition.results / MANIFEST).read_bytes()):
        found.append(Difference(MANIFEST, "altered"))
    for item, path in locate_inputs(edition, project):
        if (actual := file_checksum(path)) != item.sha256:
            found.append(Difference(item.path, "altered" if actual else "missing", "input"))
    if edition.archive is not None:
        found += _crate_differences(edition.archive, found)
    return sorted(found)


def _crate_differences(archive: Path, told: list[Difference]) -> list[Difference]:
    if not (archive / CRATE).is_file():
        return [Difference(CRATE, "missing")]
    found = _compare(archive, crate_checksums((archive / CRATE).read_bytes()), ignored=(CRATE,))
    paths = {difference.path for difference in told}
    return [item for item in found if item.path.partition("/")[2] not in paths]


def _compare(
    folder: Path, expected: Mapping[str, str], ignored: tuple[str, ...]
) -> list[Difference]:
    present = {
        path.relative_to(folder).as_posix()
        for top in folder.iterdir()
        if top.name not in ignored
        for path in (top.rglob("*") if top.is_dir() else [top])
        if not path.is_dir()
    }
    found = [Difference(path, "extra") for path in present - expected.keys()]
    for path, wanted in expected.items():
        if path not in present:
            found.append(Difference(path, "missing"))
        elif file_checksum(folder / path) != wanted:
            found.append(Difference(path, "altered"))
    return found
