"""manifest.json: what an edition was made from, with what, and the checksum of every result."""

import json
from dataclasses import dataclass, replace
from typing import Any, Literal

from hydrofreq.core.messages import Message
from hydrofreq.core.storage import DamagedFileError, decode, digest, encode
from hydrofreq.core.tables import GEOJSON, TABLES, WORKBOOK
from hydrofreq.downloads.origin import Origin

MANIFEST = "manifest.json"
INCOMPLETE = "INCOMPLETE.txt"
WORK = ".hydrofreq"
PROJECT_NOTE = f"{WORK}/project.txt"
APPROVALS = "approvals.yaml"
PREVIOUS = "previous"
RETIRED = "retired"
NETWORK_PAGES = ("index", "diagnostics")
"""The pages of every analysis. Each is written in each language."""
NETWORK_FILES = (
    *(table.file for table in TABLES.values()),
    WORKBOOK,
    GEOJSON,
    *(f"{page}.html" for page in NETWORK_PAGES),
)
"""What every analysis writes beside its stations' folders."""
RESULT_NAMES = (*NETWORK_FILES, "stations", PREVIOUS, RETIRED, MANIFEST, INCOMPLETE)

Role = Literal["data", "station_sheet", "covariates", "logo", "template", "study", "approvals"]


@dataclass(frozen=True)
class Input:
    """A file as the config reaches it; `source` is its place under `sources`, counted from 0.

    A source that was absent, unreadable or over the size limit has a `fault` and no checksum. A
    snapshot has an `origin`.
    """

    role: Role
    path: str
    sha256: str | None
    source: int | None = None
    fault: Message | None = None
    stations: tuple[str, ...] = ()
    origin: Origin | None = None


@dataclass(frozen=True)
class Manifest:
    """`project` leads from the results folder to the one that input paths start from.

    `builds` holds digests of what version numbers do not show: the code itself, and the last bits
    of the processor's arithmetic. `seal` is the digest of all the other keys.
    """

    versions: dict[str, str]
    builds: dict[str, str]
    config: dict[str, Any]
    seeds: dict[str, int]
    project: str
    inputs: tuple[Input, ...]
    outputs: dict[str, str]
    seal: str = ""

    @property
    def analyses(self) -> dict[str, dict[str, Any]]:
        """The settings of each analysis. An edition of one has it under the empty name."""
        return self.config.get("analyses") or {"": self.config["analysis"]}

    @property
    def stale(self) -> list[tuple[str, Message]]:
        """Each download that failed and whose last good snapshot was used, with why and its age."""
        origins = (item.origin for item in self.inputs if item.origin)
        return list({origin.label: origin.stale for origin in origins if origin.stale}.items())


def in_analysis(analysis: str, path: str) -> str:
    """The path of one analysis's result, from the results folder."""
    return f"{analysis}/{path}" if analysis else path


def is_inner_path(path: str) -> bool:
    """Whether a stored path stays inside the folder that it starts from."""
    parts = set(path.split("/")) - {"", "."}
    return bool(parts) and path[0] != "/" and ".." not in parts and "\0" not in path


def manifest_bytes(manifest: Manifest) -> bytes:
    return encode(replace(manifest, seal=_seal(encode(manifest))))


def parse_manifest(content: bytes, name: str) -> Manifest:
    manifest = decode(Manifest, content, name)
    for path in manifest.outputs:
        if not is_inner_path(path):
            raise DamagedFileError(f"{name} is damaged (it lists {path!r}, outside its folder).")
    return manifest


def seal_is_intact(content: bytes) -> bool:
    return bool(json.loads(content).get("seal") == _seal(content))


def _seal(content: bytes) -> str:
    return digest({key: value for key, value in json.loads(content).items() if key != "seal"})
