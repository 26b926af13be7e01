"""What the config may say about turning records into an annual sample."""

import difflib
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, product
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, StringConstraints, field_validator, model_validator

from hydrofreq.core.amounts import Amount, read_amount
from hydrofreq.core.options import Options
from hydrofreq.core.record import Role
from hydrofreq.core.years import YearConvention, YearSpan, parse_period

Month = Annotated[int, Field(ge=1, le=12)]
Year = Annotated[int, Field(ge=-20_000, le=9999)]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


def known_name(name: str, names: Iterable[str], kind: str) -> str:
    """`name` if it is one of `names`; otherwise a ValueError that suggests the nearest."""
    choices = list(names)
    if name in choices:
        return name
    nearest = difflib.get_close_matches(name.lower(), choices, n=1)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
    raise ValueError(f"unknown {kind} {name!r}: {advice}")


def _text_keys(value: Any) -> Any:
    return {str(key): item for key, item in value.items()} if isinstance(value, dict) else value


class YearOptions(Options):
    start_month: Month | None = None
    """Month in which the year turns. By default the format's own, else January."""
    label: Literal["start", "end"] | None = None
    """Name the year by its start or by its end. By default as the format does."""
    start_hour: int | None = Field(default=None, ge=0, le=23)
    """Hour at which the year and the day turn. By default the format's own, else midnight."""


class Season(Options):
    first_month: Month
    """First month of the season."""
    last_month: Month
    """Last month of the season. It may come before the first, as in November to March."""

    @property
    def months(self) -> tuple[int, ...]:
        length = (self.last_month - self.first_month) % 12 + 1
        return tuple((self.first_month + step - 1) % 12 + 1 for step in range(length))


class ThresholdRules(Options):
    threshold: Annotated[Amount | None, BeforeValidator(read_amount)] = None
    """Peaks strictly above this count. It is in the file's unit, or carries its own, as in
    `2500 cfs`. By default an NRFA list's own."""
    events_per_year: float | None = Field(default=None, gt=0, le=100)
    """In place of `threshold`: take the highest one that gives this many events a year."""
    separation_days: Annotated[float, Field(ge=0, le=365)] | Literal["uswrc"] | None = None
    """Days that part two events: 7 by default, 1 for rain. `uswrc` sets this and `trough`."""
    trough: float | None = Field(default=None, gt=0, le=1)
    """Between two events, the values must also fall to this share of the smaller peak."""
    years: float | None = Field(default=None, gt=0)
    """The length of record, less its gaps, for a list of peaks or a series with days absent."""
    step: float | None = Field(default=None, ge=0)
    """The step to which the values were rounded. By default it is found from them; 0 for none."""
    recurrence_intervals: tuple[Annotated[float, Field(ge=0.1)], ...] = Field(
        default=(), max_length=50
    )
    """Further rows of the design table, as mean years between events: 0.5 is twice a year."""

    @model_validator(mode="after")
    def _has_one_threshold(self) -> Self:
        if self.threshold is not None and self.events_per_year is not None:
            raise ValueError("give threshold or events_per_year, and set the other to null")
        return self


class ExtremeOption(Options):
    """The keys on which both the sample and the default candidates depend."""

    extreme: Literal["maximum", "minimum"] = "maximum"
    """Floods, or low flows."""
    over_threshold: ThresholdRules | None = None
    """Analyse all independent peaks above a threshold, in place of each year's largest."""


class SampleRules(ExtremeOption):
    """The keys under `analysis:` that shape the sample."""

    year: YearOptions = YearOptions()
    """When the year turns, and how it is named."""
    season: Season | Literal["gauged"] | None = None
    """Months to analyse; `gauged` takes those in which the gauge is usually open."""
    duration_days: int | None = Field(default=None, ge=1, le=365)
    """Take the extreme of n-day means (totals for rainfall): 7 for 7Q10, 10 for VCN10."""
    min_coverage: float = Field(default=0.9, ge=0, le=1)
    """Share of a year, or of its season, that must be observed."""
    conflicts: Literal["fail", "first", "last", "highest", "lowest"] = "fail"
    """Which of two different values for one date to keep. By default the station fails."""
    prefer: Literal["peaks", "series"] = "peaks"
    """What to analyse when a station has both an annual table and a daily or finer series."""
    exclude_flags: dict[str, Reason] = Field(default={})
    """Flag codes (`6`) or kinds (`regulated`, `provisional`) to leave out, each with its reason."""

    @property
    def quantity(self) -> tuple[object, ...]:
        """What the annual values are."""
        return self.extreme, self.duration_days, self.season

    _flags_are_text = field_validator("exclude_flags", mode="before")(_text_keys)

    @field_validator("exclude_flags")
    @classmethod
    def _kinds_are_spelt_right(cls, reasons: dict[str, str]) -> dict[str, str]:
        # Any text may be some agency's code, but a near miss of a kind is a slip.
        for key in reasons:
            if difflib.get_close_matches(key.lower(), get_args(Role), cutoff=0.85):
                known_name(key.lower(), get_args(Role), "kind of flag")
        return reasons

    @model_validator(mode="after")
    def _peaks_are_maxima(self) -> Self:
        if self.over_threshold and (self.extreme == "minimum" or self.duration_days):
            raise ValueError("over_threshold is for maxima, and without duration_days")
        return self

    @model_validator(mode="after")
    def _season_lies_within_the_year(self) -> Self:
        if isinstance(self.season, Season) and self.year.start_month in self.season.months[1:]:
            raise ValueError(
                f"the year turns in month {self.year.start_month}, inside the season: "
                f"set year.start_month to {self.season.first_month}, or leave it out"
            )
        return self


class HistoricalFlood(Options):
    year: Year
    """Year of the flood, as the station's years are labelled."""
    value: float | None = None
    """Its size, if known exactly."""
    lower: float | None = None
    """The least it can have been."""
    upper: float | None = None
    """The most it can have been."""
    note: str = ""
    """Where the figure comes from."""

    @model_validator(mode="after")
    def _is_a_value_or_a_range(self) -> Self:
        if (self.value is None) == (self.lower is None and self.upper is None):
            raise ValueError(f"give the flood of {self.year} either a value, or lower and/or upper")
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError(f"the flood of {self.year} needs lower below upper")
        return self


class PerceptionThreshold(Options):
    first_year: Year
    """First year of the period."""
    last_year: Year
    """Last year of the period."""
    above: float
    """In these years any flood of this size or more would be on record."""
    note: str = ""
    """How this is known."""

    @property
    def period(self) -> YearSpan:
        return YearSpan(self.first_year, self.last_year)

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.first_year > self.last_year:
            raise ValueError(
                f"the period {self.first_year}..{self.last_year} ends before it starts"
            )
        return self


class Historical(Options):
    floods: tuple[HistoricalFlood, ...] = ()
    """Floods from outside the gauged record. Each is used only within a threshold's period."""
    thresholds: tuple[PerceptionThreshold, ...] = ()
    """Periods without a gauge, each with the size above which a flood would be on record."""
    unit: str | None = None
    """Unit of these figures. By default that of the station's file, whatever `report.unit` is."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for one, other in combinations(self.thresholds, 2):
            if one.period.overlaps(other.period):
                raise ValueError(
                    f"the periods {one.first_year}..{one.last_year} and "
                    f"{other.first_year}..{other.last_year} overlap: give each year one threshold"
                )
        for year, count in Counter(flood.year for flood in self.floods).items():
            if count > 1:
                raise ValueError(f"{year} has {count} floods: keep the largest of the year")
        for flood, threshold in product(self.floods, self.thresholds):
            largest = flood.upper if flood.value is None else flood.value
            if flood.year in threshold.period and largest is not None and largest < threshold.above:
                raise ValueError(
                    f"the flood of {flood.year} ({largest:g}) is below the threshold of its period "
                    f"({threshold.above:g}): lower the threshold, or remove the flood"
                )
        return self


class StationRules(Options):
    """The keys under `stations: ID:` that shape the sample."""

    name: str | None = None
    """Name to print, in place of the file's."""
    region: str | None = None
    """The stations of one region form a pool. It may also be a column of the station sheet."""
    exclude_from_pool: Reason | None = None
    """Why this station must not contribute to its pool. It still receives the pool's prior."""
    exclude: dict[str, Reason] = Field(default={})
    """Years (`1913`) or periods (`1950..1959`, `..1949`) to leave out, each with its reason."""
    include: dict[str, Reason] = Field(default={})
    """Years or periods to use although a rule leaves them out, each with its reason."""
    historical: Historical = Historical()
    """Historical floods and perception thresholds."""

    _years_are_text = field_validator("exclude", "include", mode="before")(_text_keys)

    @field_validator("exclude", "include")
    @classmethod
    def _keys_are_periods(cls, reasons: dict[str, str]) -> dict[str, str]:
        for text in reasons:
            parse_period(text, YearConvention())
        return reasons

    @model_validator(mode="after")
    def _nothing_is_both_in_and_out(self) -> Self:
        for text in sorted(self.exclude.keys() & self.include.keys()):
            raise ValueError(f"{text} is both excluded and included")
        return self
