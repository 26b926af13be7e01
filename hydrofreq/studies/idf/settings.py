"""The keys under `analysis.idf`."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from hydrofreq.core.durations import DAY, duration_key, minutes_of
from hydrofreq.core.options import Options

Method = Literal["shared-shape", "gumbel"]
_LONGEST = 90 * DAY
_MOST_STEPS = 20_000


def _as_duration(given: Any) -> str:
    """A duration in its usual spelling, so that `60 min` and `1h` are the same setting."""
    length = minutes_of(given) if isinstance(given, str) else None
    if length is None:
        raise ValueError(
            f"{given!r} is not a duration: write it with its unit, as in 10min, 1h or 3d"
        )
    if length % 1 or length > _LONGEST:
        raise ValueError(f"{given!r} should be a whole number of minutes, and at most 90 days")
    return duration_key(length)


Duration = Annotated[str, BeforeValidator(_as_duration)]


def minutes(duration: str) -> float:
    """The length of a duration that has been validated."""
    return minutes_of(duration) or math.nan


class Storm(Options):
    """A design storm by alternating blocks."""

    return_period: float = Field(gt=1, le=1e9)
    """Its return period, in years."""
    duration: Duration
    """Its length, such as `2h`."""
    step: Duration | None = None
    """The length of each block. By default the shortest duration of the curves that divides it."""
    peak: float = Field(default=0.5, ge=0, le=1)
    """Where the largest block lies, from 0 at the start to 1 at the end."""

    @property
    def name(self) -> str:
        """Such as `100y-2h-5min`. It names the storm's files and its rows."""
        parts = [f"{self.return_period:.10g}y", self.duration]
        if self.step:
            parts.append(self.step)
        if self.peak != 0.5:
            parts.append(f"peak{round(self.peak, 4):g}")
        return "-".join(parts)

    @property
    def files(self) -> tuple[str, str]:
        """The names of its table and of its time series for SWMM."""
        return f"storm-{self.name}.csv", f"storm-{self.name}.dat"

    @model_validator(mode="after")
    def _is_whole_steps(self) -> Self:
        steps = minutes(self.duration) / minutes(self.step or self.duration)
        if steps % 1:
            raise ValueError(f"{self.duration} is not a whole number of steps of {self.step}")
        if steps > _MOST_STEPS:
            raise ValueError(f"a storm may have at most {_MOST_STEPS:,} steps")
        return self


class IdfSettings(Options):
    """How a rain gauge's curves are made."""

    durations: tuple[Duration, ...] | None = Field(default=None, min_length=1, max_length=30)
    """Durations of the results, such as `[10min, 1h, 3d]`. By default a table's own, or the usual
    ones that a series gives."""
    method: Method = "shared-shape"
    """`shared-shape`, or `gumbel` to match agencies such as Environment Canada."""
    absent_steps: Literal["missing", "dry"] = "missing"
    """What a step that has no row is. Say `dry` for a series that lists only its wet steps."""
    correct_for_step: bool = True
    """Raise a series' maxima to allow for storms that straddle its fixed steps."""
    table_step: Duration | None = None
    """Correct a table's maxima too, as made from fixed steps of this length, such as `1d`."""
    storms: tuple[Storm, ...] = Field(default=(), max_length=50)
    """Design storms to write for each gauge, as CSV and for SWMM."""

    @property
    def minutes(self) -> list[float]:
        """The lengths of `durations` in ascending order, each once."""
        return sorted(set(map(minutes, self.durations or ())))

    @field_validator("storms")
    @classmethod
    def _each_storm_once(cls, storms: tuple[Storm, ...]) -> tuple[Storm, ...]:
        if len({storm.name for storm in storms}) < len(storms):
            raise ValueError("two storms are the same: give each once")
        return storms


class IdfKey(Options):
    """The study's key under `analysis`."""

    idf: IdfSettings | None = None
    """Make [curves of design rainfall](rainfall.md) in place of the usual analysis. `{}` takes the
    defaults. A table by duration needs no key."""


def idf_settings(analysis: object) -> IdfSettings:
    """An analysis's settings for the study, which are the defaults if it does not set the key."""
    given = analysis.idf if isinstance(analysis, IdfKey) else None
    return given or IdfSettings()
