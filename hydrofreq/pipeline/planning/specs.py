"""What the plan hands to the tasks, and what of it each depends on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any

from hydrofreq.audit.diff import flattened
from hydrofreq.audit.manifest import Manifest
from hydrofreq.core.messages import Message, Notice
from hydrofreq.core.record import Station
from hydrofreq.core.storage import digest
from hydrofreq.pipeline.planning.record_store import StoredRecord
from hydrofreq.pipeline.planning.software import Software
from hydrofreq.pipeline.planning.stamps import EARLIER, WAITING, Fingerprint, Task
from hydrofreq.pipeline.stages import STAGES, STATION_STAGES
from hydrofreq.project.config import Analysis, StationConfig
from hydrofreq.report.changes import Loss
from hydrofreq.report.settings import Presentation
from hydrofreq.series.rules import StationRules


@dataclass(frozen=True)
class StationSpec:
    """All that the tasks need to know of one station in one analysis.

    `notices` are about its id.
    """

    station: str
    analysis_name: str
    stored: tuple[StoredRecord, ...]
    notices: tuple[Notice, ...]
    sheet: Station | None
    covariates: dict[str, dict[int, float]]
    own: StationConfig
    analysis: Analysis
    needs_series: bool
    presentation: Presentation
    other_durations: tuple[str, ...] = ()
    """The keys of the station's analyses whose design values the report checks against its own."""
    tasks: dict[str, Task] = field(default_factory=dict)

    @property
    def records(self) -> tuple[str, ...]:
        return tuple(record.name for record in self.stored)

    @property
    def rows(self) -> int:
        return sum(record.rows for record in self.stored)

    @property
    def missing(self) -> tuple[str, ...]:
        return tuple(stage for stage, task in self.tasks.items() if task.reason)

    @property
    def reason(self) -> str | None:
        """Why the station is redone. None if it is up to date, or only waits for its pool."""
        return next(
            (t.reason for t in self.tasks.values() if t.reason not in (None, WAITING)), None
        )


@dataclass(frozen=True)
class PoolSpec:
    """The stations of one analysis, by key, and the distributions whose priors or growth curves
    they want."""

    task: Task
    keys: tuple[str, ...]
    priors: tuple[str, ...]
    curves: tuple[str, ...]
    seed: int


@dataclass(frozen=True)
class NetworkSpec:
    """`stamps` has, for each analysis and each station's key, the names of its receipts.

    `manifest` lacks only its outputs. `previous` lists the previous edition's copied files, and
    `losses` what it had that this one lacks.
    """

    task: Task
    stamps: dict[str, dict[str, tuple[str, ...]]]
    failed_sources: tuple[tuple[str, Message], ...]
    presentation: Presentation
    manifest: Manifest
    previous: tuple[str, ...]
    losses: tuple[Loss, ...]


@dataclass(frozen=True)
class Advice:
    """What the network task leaves for the run's closing summary."""

    lines: tuple[str, ...]


def shared_fingerprints(
    presentation: Presentation, assets: Mapping[str, str | None], software: Software
) -> dict[str, Fingerprint]:
    """The part of each basis that stations with the same settings share.

    A key of `analysis` belongs to the first stage that uses it; the report prints them all.
    """
    left: dict[str, Any] = dict(presentation.analysis)
    fingerprints = {}
    for stage in STATION_STAGES:
        model = STAGES[stage].settings
        keys = resolve_name(model).model_fields if model else list(left)
        settings = {key: left.pop(key) for key in keys if key in left}
        fingerprints[stage] = flattened({"analysis": settings}) | software.used_by(stage)
    report = presentation.settings.model_dump(mode="json", exclude={"logo", "templates"})
    fingerprints["ingest"]["report.unit"] = report.pop("unit")
    fingerprints["fit"]["report.formats is empty"] = not report["formats"]
    fingerprints["report"] |= flattened({"report": report}) | dict(assets)
    return fingerprints


def station_fingerprints(
    shared: dict[str, Fingerprint], data: Fingerprint, spec: StationSpec
) -> dict[str, Fingerprint]:
    rules = spec.own.model_dump(mode="json", include=set(StationRules.model_fields))
    extra = {
        "ingest": data | rules | {"use of annual tables": not spec.needs_series},
        "report": {"note": spec.own.note, "analyses": list(spec.presentation.links)},
    }
    fingerprints: dict[str, Fingerprint] = {}
    earlier = ""
    for stage in STATION_STAGES:
        fingerprints[stage] = shared[stage] | extra.get(stage, {}) | {EARLIER: earlier}
        earlier = digest(fingerprints[stage])
    return fingerprints
