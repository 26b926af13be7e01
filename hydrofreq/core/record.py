"""What every reader yields: one station's rows from one file, as the file gives them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Message, Notice
from hydrofreq.core.years import YearConvention

Variable = Literal["flow", "rainfall", "level", "other"]
Kind = Literal["maxima", "minima", "events", "series", "by_duration", "unknown"]
Statistic = Literal[
    "instant", "mean", "maximum", "minimum", "total", "running_total", "other", "unknown"
]
Calendar = Literal["standard", "noleap", "360_day"]
Role = Literal[
    "historic",
    "opportunistic",
    "dam_failure",
    "rejected",
    "regulated",
    "estimated",
    "doubtful",
    "provisional",
    "below",
    "above",
    "daily_mean",
    "accumulated",
    "information",
]


@dataclass(frozen=True)
class Station:
    """Who and where. The id is text, always."""

    id: str
    name: str | None = None
    river: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    area_km2: float | None = None
    region: str | None = None
    descriptors: tuple[tuple[str, float | str], ...] | None = field(
        default=None, compare=False, repr=False
    )
    """The station sheet's further numbers, each with its heading. Text is a cell that is none."""


@dataclass(frozen=True)
class Flag:
    """An agency's code, its meaning in words, and what it implies for the sample.

    `below` and `above` say where the true value lies; `accumulated` is a total of several days.
    """

    code: str
    meaning: Message
    role: Role = "information"


@dataclass(frozen=True)
class Peak:
    """One row of an annual table.

    `year` is the label under the record's convention, where the file states or implies one.
    `date` is ISO, as far as it is known: `1939`, `1927-06`, `1952-01-13`, `1978-08-06T08:45`.
    A flood known only as a range has `value` at its lower end and `upper` at the other.
    Where day and month cannot be told apart, `date` is the year alone and `either` holds both
    readings.
    """

    value: float | None
    year: int | None = None
    date: str | None = None
    flags: tuple[str, ...] = ()
    line: int = 0
    upper: float | None = None
    either: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """Daily or sub-daily rows in file order. NaN is a missing value.

    Row i carries the flag codes `flag_sets[flag[i]]`. Times are in seconds, as the file writes
    them; a month is dated on its first day.
    """

    time: NDArray[np.datetime64]
    value: NDArray[np.float64]
    line: NDArray[np.int64]
    flag: NDArray[np.int32]
    flag_sets: tuple[tuple[str, ...], ...] = ((),)


@dataclass(frozen=True)
class Sampling:
    """What a file says that each of its values is, whatever the format.

    `statistic` is taken over a row's own interval. A `total` is the amount in that interval alone,
    and a `running_total` has been added up since an earlier time. `other` is no value of the
    variable at all, such as its variance. `stated_as` quotes the file's words. A rate is told from
    a depth by its unit: see `units.as_rate`. `intensity_header` is the header of a series that
    calls its values intensities, though no such unit was read from it.

    `timed_at_end` says that the file gives the end of each interval. The record's own times have
    been moved into the intervals already. In the `360_day` calendar they are the first 360 days of
    each year.
    """

    statistic: Statistic = "unknown"
    stated_as: str = ""
    timed_at_end: bool = False
    calendar: Calendar = "standard"
    intensity_header: str = ""


UNSTATED = Sampling()


@dataclass(frozen=True)
class Threshold:
    """From `first_year` to `last_year`, any flood from `lower` to `upper` would be on record.

    `lower` is None where nothing is known of those years; `upper` is None for no limit.
    """

    first_year: int
    last_year: int
    lower: float | None
    upper: float | None = None
    note: str = ""

    def hides_floods(self, signed: bool) -> bool:
        """Whether a year with no flood on record is known to have stayed below `lower`.

        A threshold of 0 or less says that any flood would be known, so such a year is merely
        missing. Among `signed` values, 0 is a size like any other.
        """
        return self.lower is not None and self.lower > (-inf if signed else 0)


def is_signed(ends: Iterable[float | None]) -> bool:
    """Whether these values and ends of ranges go below 0, as levels below their datum do."""
    return any(end is not None and -inf < end < 0 for end in ends)


@dataclass(frozen=True)
class Specification:
    """How a PeakFQ specification file asks for a station to be analysed.

    `interval_years` are those of `peaks` that come from `Interval` lines. `version_8` says that no
    earlier PeakFQ reads the file, so that the rules of version 8 apply where the versions differ.
    """

    thresholds: tuple[Threshold, ...] = ()
    peaks: tuple[Peak, ...] = ()
    first_year: int | None = None
    last_year: int | None = None
    skew: Literal["station", "regional", "weighted"] | None = None
    regional_skew: float | None = None
    regional_skew_mse: float | None = None
    low_outliers: Literal["mgbt", "none"] | float | None = None
    include_regulated: bool | None = None
    weighting: Literal["inv", "hwn", "erl"] | None = None
    interval_years: tuple[int, ...] = ()
    version_8: bool = False


@dataclass(frozen=True)
class Watch:
    """For a list of events: every peak above `threshold` is in it, from the ISO date `first` to
    `last`, except within the `gaps`."""

    first: str
    last: str
    gaps: tuple[tuple[str, str], ...] = ()
    threshold: float | None = None


@dataclass(frozen=True, repr=False)
class Record:
    """One station in one file: annual `peaks`, a `series`, or a `specification`.

    `source` is the file's name without its folder. `convention` is None where the format has no
    year of its own. `reading` says how the file was understood. Line numbers aside, nothing here
    depends on the file's other stations. `failure` is set, and there are no rows, when this
    station could not be read but others in the file could. `kind` is `unknown` for an annual table
    that does not say which extremes it holds, and `maxima` or `minima` for a series of daily or
    monthly extremes too. `named_by_file` says that the id is the file's
    name, for want of one in the data or the config. `sampling` is what the file says of its values.
    `variable_is_set` says that the config gave the variable, even if as `other`.

    A table of rain by duration gives a record of the kind `by_duration` for each duration, which is
    its `duration_minutes`. Its values are intensities if their unit is a rate, or if
    `sampling.statistic` is `mean`. An ordinary annual table has a duration too, if its header does.
    """

    station: Station
    source: str
    format: str
    variable: Variable = "other"
    unit: str | None = None
    convention: YearConvention | None = None
    peaks: tuple[Peak, ...] = ()
    series: TimeSeries | None = None
    specification: Specification | None = None
    flags: tuple[Flag, ...] = ()
    reading: tuple[Message, ...] = ()
    notices: tuple[Notice, ...] = ()
    failure: Message | None = None
    kind: Kind = "unknown"
    named_by_file: bool = False
    watch: Watch | None = None
    sampling: Sampling = UNSTATED
    variable_is_set: bool = False
    duration_minutes: float | None = None

    @property
    def values(self) -> NDArray[np.float64]:
        """Every row's value in file order, whatever its flags. NaN is a missing value."""
        if self.series is not None:
            return self.series.value
        return np.array([peak.value for peak in self.peaks], dtype=np.float64)

    @property
    def years(self) -> list[int | None]:
        """The year of each row of `values`, under the record's convention."""
        if self.series is None:
            return [p.year or (int(p.date[:4]) if p.date else None) for p in self.peaks]
        convention = self.convention or YearConvention()
        time = self.series.time - np.timedelta64(convention.start_hour, "h")
        return list(convention.years_of(time).tolist())

    @property
    def dates(self) -> list[str | None]:
        """The ISO date of each row of `values`, as far as it is known."""
        if self.series is None:
            return [peak.date for peak in self.peaks]
        return [str(text) for text in np.datetime_as_string(self.series.time, unit="auto")]

    def __repr__(self) -> str:
        if self.failure is not None:
            content = f"failed: {self.failure}"
        else:
            kind = "annual" if self.series is None else "time-series"
            content = f"{len(self.values)} {kind} rows, {self.unit or 'unit unknown'}"
        if self.duration_minutes is not None:
            content = f"{self.duration_minutes:g} min, {content}"
        return f"<Record {self.station.id!r} from {self.source}: {content}>"
