"""Specs: what the plan writes down for the tasks of one key, which may run on another machine."""

from dataclasses import dataclass, field
from typing import Any

from hydrofreq.approvals.file import Approval
from hydrofreq.audit.manifest import Manifest
from hydrofreq.core.messages import Message, Notice
from hydrofreq.core.record import Station
from hydrofreq.pipeline.planning.record_store import StoredRecord
from hydrofreq.pipeline.planning.stamps import WAITING, Task
from hydrofreq.project.config import Analysis, StationConfig
from hydrofreq.report.changes import Loss
from hydrofreq.report.settings import Presentation


@dataclass(frozen=True, kw_only=True)
class Spec:
    """The tasks of one key, by stage and in order. `analysis_name` is empty if there is one."""

    analysis_name: str = ""
    tasks: dict[str, Task] = field(default_factory=dict)
    approval: Approval | None = None
    """That of the station or site whose key this is."""

    @property
    def record_names(self) -> tuple[str, ...]:
        """The names of the stored records that its tasks read."""
        return ()

    @property
    def size(self) -> int:
        """The number of values to fit. Samples of one size share their simulation tables."""
        return 0

    @property
    def due(self) -> tuple[str, ...]:
        """The stages that must run."""
        return tuple(stage for stage, task in self.tasks.items() if task.reason)

    @property
    def reason(self) -> str | None:
        """Why its tasks must run. None if they need not, or only if others give new results."""
        reasons = (task.reason for task in self.tasks.values())
        return next((reason for reason in reasons if reason not in (None, WAITING)), None)


@dataclass(frozen=True, kw_only=True)
class StationSpec(Spec):
    """One station in one analysis."""

    station: str
    stored: tuple[StoredRecord, ...]
    notices: tuple[Notice, ...]
    """Those about its id, which only the whole network shows."""
    sheet: Station | None
    covariates: dict[str, dict[int, float]]
    own: StationConfig
    analysis: Analysis
    needs_series: bool
    presentation: Presentation
    other_durations: tuple[str, ...] = ()
    """The keys of its analyses whose design values the report checks against its own."""
    study: str | None = None
    """The study that takes it in place of the usual stages, if one does."""

    @property
    def record_names(self) -> tuple[str, ...]:
        """Those of the station's own stored records."""
        return tuple(record.name for record in self.stored)

    @property
    def size(self) -> int:
        return sum(record.rows for record in self.stored)


@dataclass(frozen=True, kw_only=True)
class PoolSpec(Spec):
    """The pooling of one analysis: the keys of its stations, and the distributions for which they
    want priors or growth curves."""

    stations: tuple[str, ...]
    priors: tuple[str, ...]
    curves: tuple[str, ...]
    seed: int


@dataclass(frozen=True, kw_only=True)
class StudySpec(Spec):
    """A network study in one analysis, or the report of one of its subjects."""

    study: str
    presentation: Presentation
    subject: str | None = None
    """Set for a subject's report, which needs nothing below."""
    subjects: dict[str, Any] = field(default_factory=dict)
    stations: tuple[str, ...] = ()
    analysis: Analysis | None = None
    own_analyses: dict[str, Analysis] = field(default_factory=dict)
    """The settings of the stations that differ from `analysis`."""


@dataclass(frozen=True)
class AnalysisParts:
    """What the network task gathers of one analysis: the keys of its stations, and for each study
    in use, the keys of that study's own subjects."""

    stations: tuple[str, ...]
    studies: dict[str, tuple[str, ...]]


@dataclass(frozen=True, kw_only=True)
class NetworkSpec(Spec):
    """The last task, which writes the tables, the front pages and the manifest."""

    analyses: dict[str, AnalysisParts]
    stamps: dict[str, tuple[str, ...]]
    """The stamps of every other key, which list the files that the manifest must."""
    failed_sources: tuple[tuple[str, Message], ...]
    presentation: Presentation
    manifest: Manifest
    """It lacks only its outputs."""
    previous: tuple[str, ...]
    """The copied files of the edition that the config names as `previous`."""
    losses: tuple[Loss, ...]
    """What that edition had and this one lacks."""

    @property
    def task(self) -> Task:
        return self.tasks["network"]
