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
from hydrofreq.pipeline.kinds import KINDS, STAGES
from hydrofreq.pipeline.record_store import StoredRecord
from hydrofreq.pipeline.software import Software
from hydrofreq.pipeline.tasks import EARLIER, WAITING, Basis, Task
from hydrofreq.project.config import Analysis, StationConfig
from hydrofreq.report.changes import Loss
from hydrofreq.report.settings import Presentation
from hydrofreq.series.rules import StationRules


@dataclass(frozen=True)
class StationOrder:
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
        return tuple(kind for kind, task in self.tasks.items() if task.reason)

    @property
    def reason(self) -> str | None:
        """Why the station is redone. None if it is up to date, or only waits for its pool."""
        return next(
            (t.reason for t in self.tasks.values() if t.reason not in (None, WAITING)), None
        )


@dataclass(frozen=True)
class PoolOrder:
    """The stations of one analysis, by key, and the laws whose priors or growth curves they
    want."""

    task: Task
    keys: tuple[str, ...]
    priors: tuple[str, ...]
    curves: tuple[str, ...]
    seed: int


@dataclass(frozen=True)
class NetworkOrder:
    """`receipts` has, for each analysis and each station's key, the names of its receipts.

    `manifest` lacks only its outputs. `previous` lists the previous edition's copied files, and
    `losses` what it had that this one lacks.
    """

    task: Task
    receipts: dict[str, dict[str, tuple[str, ...]]]
    failed_sources: tuple[tuple[str, Message], ...]
    presentation: Presentation
    manifest: Manifest
    previous: tuple[str, ...]
    losses: tuple[Loss, ...]


@dataclass(frozen=True)
class Advice:
    """What the network task leaves for the run's closing summary."""

    lines: tuple[str, ...]


def shared_bases(
    presentation: Presentation, assets: Mapping[str, str | None], software: Software
) -> dict[str, Basis]:
    """The part of each basis that stations with the same settings share.

    A key of `analysis` belongs to the first stage that uses it; the report prints them all.
    """
    left: dict[str, Any] = dict(presentation.analysis)
    bases = {}
    for stage in STAGES:
        model = KINDS[stage].settings
        keys = resolve_name(model).model_fields if model else list(left)
        settings = {key: left.pop(key) for key in keys if key in left}
        bases[stage] = flattened({"analysis": settings}) | software.used_by(stage)
    report = presentation.settings.model_dump(mode="json", exclude={"logo", "templates"})
    bases["ingest"]["report.unit"] = report.pop("unit")
    bases["fit"]["report.formats is empty"] = not report["formats"]
    bases["report"] |= flattened({"report": report}) | dict(assets)
    return bases


def station_bases(shared: dict[str, Basis], data: Basis, order: StationOrder) -> dict[str, Basis]:
    rules = order.own.model_dump(mode="json", include=set(StationRules.model_fields))
    extra = {
        "ingest": data | rules | {"use of annual tables": not order.needs_series},
        "report": {"note": order.own.note, "analyses": list(order.presentation.links)},
    }
    bases: dict[str, Basis] = {}
    earlier = ""
    for stage in STAGES:
        bases[stage] = shared[stage] | extra.get(stage, {}) | {EARLIER: earlier}
        earlier = digest(bases[stage])
    return bases
