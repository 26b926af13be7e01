"""What a study computes and shows: the interface between it and the pipeline."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from hydrofreq.analysis.results import DesignValues, Estimate, StationResult, Status
from hydrofreq.analysis.settings import AnalysisSettings, IntervalSettings
from hydrofreq.core.messages import GRAVEST_FIRST, Message, Notice, Severity
from hydrofreq.core.record import Record, Station
from hydrofreq.report.language import Language
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.cells import Block
from hydrofreq.series.rules import StationRules
from hydrofreq.series.sample import Sample


@dataclass(frozen=True)
class Headline:
    """The one figure that stands for a subject on the front page."""

    quantity: Message
    method: Message
    return_period: float
    level: Estimate
    confidence: float
    unit: str | None
    design_values: DesignValues | None = None
    """With the headline's row alone. None where the design value is simply the estimate."""


@dataclass(frozen=True)
class StudyResult:
    """What a study finds for one subject, such as a rain gauge or a site.

    A study's own result adds fields to these. Each needs a default, since the pipeline makes a
    result from these alone when a task crashes.
    """

    subject: Station
    status: Status
    reason: Message | None = None
    notices: tuple[Notice, ...] = ()
    headline: Headline | None = None

    @property
    def gravest_first(self) -> list[Notice]:
        return sorted(self.notices, key=lambda notice: GRAVEST_FIRST.index(notice.severity))

    @property
    def severity(self) -> Severity | None:
        """That of the gravest notice, if there is any."""
        return next((notice.severity for notice in self.gravest_first), None)


Result = TypeVar("Result", bound=StudyResult)
Common = TypeVar("Common")
Rows = dict[str, list[Block]]
"""Rows by the name of their table."""


@dataclass(frozen=True)
class Gauge:
    """What a station study is given. `settings` are the station's keys under `analysis`, the
    study's own among them, and `unit` is the one that the report asks for."""

    station: str
    records: Sequence[Record]
    settings: AnalysisSettings
    rules: StationRules
    unit: str | None = None
    sheet: Station | None = None
    notices: Sequence[Notice] = ()


@dataclass(frozen=True, eq=False)
class Network:
    """What a network study is given: the stations of one analysis, each read when it is asked for.

    `settings` are that analysis's.
    """

    stations: Sequence[str]
    sample: Callable[[str], Sample]
    result: Callable[[str], StationResult]
    settings_of: Callable[[str], AnalysisSettings]
    settings: AnalysisSettings

    def samples(self) -> Iterator[Sample]:
        return map(self.sample, self.stations)


class Work(ABC, Generic[Result]):
    """What every study can do with a result: give its rows."""

    result_type: type[Result]

    @abstractmethod
    def rows(self, result: Result, language: Language) -> Rows:
        """The subject's rows in the study's tables."""


class StationWork(Work[Result]):
    """A study of one station's own records."""

    @abstractmethod
    def analyse(self, gauge: Gauge) -> tuple[Sample, Result]:
        """The station's years, as the tables of stations and observations list them, and the
        result. A fault in the data is the result's status, and no exception."""

    @abstractmethod
    def view(self, result: Result, sample: Sample, presentation: Presentation) -> dict[str, object]:
        """All that the study's template prints, as text and plain data."""

    def file_names(self, settings: IntervalSettings) -> list[str]:
        """The names of all the `files` that these settings may give."""
        return []

    def files(self, result: Result) -> dict[str, bytes]:
        """Further files for the station's folder, by name."""
        return {}


class NetworkWork(Work[Result], Generic[Result, Common]):
    """A study of subjects of its own, from all the stations of an analysis.

    What the subjects share, such as a fitted model, is stored once, as a `common_type`. Its
    fields need defaults too.
    """

    common_type: type[Common]

    @abstractmethod
    def subjects(self, given: Any, settings: IntervalSettings) -> dict[str, Any]:
        """Each subject of one analysis as plain data, by id.

        `given` is the value of the study's key, or the `Path` of the file that it names.
        """

    @abstractmethod
    def analyse(
        self, subjects: Mapping[str, Any], network: Network
    ) -> tuple[Common, dict[str, Result]]:
        """What the subjects share, and each one's result. One that fails holds up no other."""

    @abstractmethod
    def common_rows(self, common: Common, language: Language) -> Rows:
        """The rows that belong to no one subject."""

    @abstractmethod
    def view(self, result: Result, common: Common, presentation: Presentation) -> dict[str, object]:
        """All that the study's template prints, as text and plain data."""
