"""What the plan hands to the stages, and what they hand back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydrofreq.audit.manifest import Manifest
from hydrofreq.core.messages import Message
from hydrofreq.core.record import Station
from hydrofreq.core.storage import file_checksum, load_cached
from hydrofreq.pipeline.folder import ResultsFolder
from hydrofreq.project.config import Analysis, StationConfig
from hydrofreq.report.settings import Presentation

Basis = dict[str, Any]
"""Everything that a stage's output depends on, under names that can be shown to the user."""


@dataclass(frozen=True)
class StationOrder:
    """All that the stages need to know of one station. `records` name files in the work folder."""

    station: str
    records: tuple[str, ...]
    sheet: Station | None
    own: StationConfig
    analysis: Analysis
    presentation: Presentation
    bases: dict[str, Basis]


@dataclass(frozen=True)
class NetworkOrder:
    """`reports` has, for each station's slug, the digest of its report stage's basis.

    `manifest` lacks only its outputs. `previous` lists the copied files of the previous edition.
    """

    reports: dict[str, str]
    failed_sources: tuple[tuple[str, Message], ...]
    presentation: Presentation
    manifest: Manifest
    previous: tuple[str, ...]


@dataclass(frozen=True)
class Receipt:
    """Written once a stage's outputs are whole. Without one, the stage is redone.

    `faulted` is a crash, which the next run tries again. `records` is set when the output quotes
    line numbers, which are no part of the basis.
    """

    basis: Basis
    outputs: dict[str, str]
    faulted: bool = False
    records: tuple[str, ...] | None = None


def read_receipt(folder: ResultsFolder, slug: str, stage: str) -> Receipt | None:
    return load_cached(Receipt, folder.receipt(slug, stage))


def first_damaged(root: Path, outputs: dict[str, str]) -> str | None:
    """Say which of these files is the first to be missing or altered."""
    for name, expected in outputs.items():
        if (actual := file_checksum(root / name)) != expected:
            return f"{Path(name).name} {'was altered' if actual else 'is missing'}"
    return None
