"""A rain gauge's result in one language, with the way its figures are printed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.analysis.results import Estimate
from hydrofreq.core.durations import duration_name
from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.language import NO_BREAK, Language
from hydrofreq.series.sample import Sample
from hydrofreq.studies.idf.result import DurationRow, Fitted, IdfResult

# A page has room for this many return periods side by side.
_MOST_PERIODS = 10


def even_choice(count: int, most: int, kept: int) -> list[int]:
    """At most `most` of the places up to `count`, evenly spread, with the place `kept`."""
    if count <= most:
        return list(range(count))
    spread = np.linspace(0, count - 1, most - 1).round().astype(int)
    return sorted({*spread.tolist(), kept})


@dataclass(frozen=True, eq=False)
class RainPresenter:
    """For a result that has curves."""

    result: IdfResult
    sample: Sample
    language: Language

    @property
    def fitted(self) -> Fitted:
        assert self.result.fitted is not None
        return self.result.fitted

    @property
    def row(self) -> DurationRow:
        """That of the headline's duration."""
        return self.fitted.rows[self.fitted.headline[0]]

    @property
    def column(self) -> int:
        """That of the headline's return period."""
        return self.fitted.headline[1]

    @cached_property
    def columns(self) -> list[int]:
        """The return periods that the pages show: all, or an even choice with the headline's."""
        return even_choice(len(self.fitted.return_periods), _MOST_PERIODS, self.column)

    @property
    def is_in_doubt(self) -> bool:
        return self.result.severity == "critical"

    @property
    def has_allowances(self) -> bool:
        """Whether there are design values that differ from the estimates."""
        design = self.row.design
        return not design.are_the_estimates and None not in design.values

    @property
    def confidence(self) -> str:
        return self.language.percent(self.fitted.recipe.confidence, 6)

    def period(self, column: int) -> str:
        return self.language.number(float(self.fitted.return_periods[column]), ".6g")

    def duration(self, minutes: float) -> str:
        return self.language.say(duration_name(minutes))

    def value(self, value: float | None) -> str:
        return precision.significant(value, self.language)

    def interval(self, level: Estimate) -> str:
        return f"{self.value(level.lower)}–{self.value(level.upper)}"

    def with_unit(self, depth: float | None) -> str:
        unit = self.result.unit
        return f"{self.value(depth)}{NO_BREAK}{unit}" if unit else self.value(depth)

    def with_rate(self, intensity: float | None) -> str:
        if unit := self.result.unit:
            return f"{self.value(intensity)}{NO_BREAK}{unit}/h"
        return self.language.say(msg("{value} an hour", value=self.value(intensity)))

    def of_depth(self, title: Message) -> str:
        """A title with the unit of depth."""
        text, unit = self.language.say(title), self.result.unit
        return f"{text} ({unit})" if unit else text

    def of_intensity(self, title: Message) -> str:
        """A title with the unit of intensity."""
        unit = self.result.unit
        rate = f"{unit}/h" if unit else self.language.say(msg("depth an hour"))
        return f"{self.language.say(title)} ({rate})"
