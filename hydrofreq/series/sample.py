"""The annual sample: every year seen, used or not, and what is known of ungauged years."""

from dataclasses import dataclass, field, replace
from typing import Literal

from hydrofreq.core.messages import Message, Notice
from hydrofreq.core.record import Flag, Specification, Station, Threshold, Variable
from hydrofreq.core.years import YearConvention

CALENDAR_YEAR = YearConvention()
MIXED_UNITS = "mixed-units"


@dataclass(frozen=True)
class Observation:
    """A year with a value or a range.

    An exact year has `value` alone. A bound (`>450`) keeps its face `value` and sets `lower` or
    `upper`. A range sets both and has no `value`. `reason` says why a year is left out, or why it
    is kept against the usual rule. A `historic` year is never part of the gauged sample; it is
    `used` when a perception threshold covers it.
    """

    year: int | None
    value: float | None
    used: bool
    date: str | None = None
    lower: float | None = None
    upper: float | None = None
    historic: bool = False
    flags: tuple[str, ...] = ()
    reason: Message | None = None
    coverage: float | None = None
    masked: "Observation | None" = None
    """A more extreme value of the same year of a series, which its flag leaves out."""

    @property
    def face_value(self) -> float | None:
        """What an estimator that knows no ranges takes: the value, or the middle of the range."""
        if self.value is not None:
            return self.value
        ends = [end for end in (self.lower, self.upper) if end is not None]
        return sum(ends) / len(ends) if ends else None

    @property
    def censored(self) -> bool:
        return self.lower is not None or self.upper is not None


@dataclass(frozen=True)
class Exceedances:
    """What a sample of events over `threshold` holds beside them.

    `years` is the time observed. `annual` are the station's annual maxima, if it has any. `counts`
    has the events of each well-observed year, `others` the peaks over some other thresholds, and
    `outline` the series' largest value in each of some hundred periods, by decimal year.
    `extent` has the least and the greatest of the values among which the events were sought.
    """

    threshold: float
    years: float
    annual: tuple[Observation, ...] = ()
    counts: tuple[tuple[int, int], ...] = ()
    others: tuple[tuple[float, tuple[float, ...]], ...] = ()
    outline: tuple[tuple[float, float | None], ...] = ()
    extent: tuple[float, ...] = ()


@dataclass(frozen=True)
class Sample:
    """One station's annual extremes in `unit` (None if unknown), in time order where there is one.

    `failure` is set when the records could not be made into a sample. `digest` is the SHA-256 of
    the station's own rows. `reading` tells how files were understood and years were formed.
    `thresholds` are disjoint and all have a `lower`: a year of theirs that has no used observation
    lay below it. `file_unit` is the unit of the config's own figures for this station. `season`
    lists the months analysed, and is empty for the whole year. `unsuited` says why sound records
    give no sample for this analysis. With `over_threshold`, the observations are events.
    `of_extremes` says that each row of the series was itself the extreme of its day or month.
    """

    station: Station
    observations: tuple[Observation, ...] = ()
    variable: Variable = "other"
    unit: str | None = None
    extreme: Literal["maximum", "minimum"] = "maximum"
    convention: YearConvention = CALENDAR_YEAR
    duration_days: int | None = None
    thresholds: tuple[Threshold, ...] = ()
    specification: Specification | None = None
    flags: tuple[Flag, ...] = ()
    sources: tuple[str, ...] = ()
    digest: str = ""
    reading: tuple[Message, ...] = ()
    notices: tuple[Notice, ...] = ()
    failure: Message | None = None
    file_unit: str | None = None
    season: tuple[int, ...] = ()
    step: Literal["peaks", "sub-daily", "daily", "monthly"] = "peaks"
    unsuited: Message | None = None
    excluded_from_pool: str | None = None
    over_threshold: Exceedances | None = None
    covariates: dict[str, dict[int, float]] = field(default_factory=dict)
    of_extremes: bool = False
    years_by_duration: dict[str, tuple[int | None, ...]] = field(default_factory=dict)
    """Where there are maxima of several durations, such as `10min`: the years that each uses."""

    @property
    def length(self) -> float:
        """The gauged record, in years."""
        return self.over_threshold.years if self.over_threshold else len(self.gauged)

    @property
    def yearly(self) -> "Sample":
        """With the annual maxima in place of events, where there are both."""
        if self.over_threshold and self.over_threshold.annual:
            return replace(self, observations=self.over_threshold.annual, over_threshold=None)
        return self

    @property
    def gauged(self) -> tuple[Observation, ...]:
        """The systematic sample, to which every estimator is fitted."""
        return tuple(o for o in self.observations if o.used and not o.historic)

    @property
    def sign(self) -> int:
        """Multiplies a value so that larger is more extreme."""
        return 1 if self.extreme == "maximum" else -1

    def year_label(self, year: int) -> str:
        """`2018` for a calendar year, `2018-19` for one that spans two."""
        return self.convention.name(year)
