"""Scales for the figures: plain, logarithmic, years, and Gumbel paper."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from hydrofreq.core.messages import msg
from hydrofreq.report.language import Language
from hydrofreq.report.precision import magnitude

Array = NDArray[np.float64]
Values = Sequence[float | None] | NDArray[np.floating]


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    ticks: dict[float, str]
    transform: Callable[[Array], Array] = np.positive
    inverse: Callable[[Array], Array] = np.positive

    def place(self, values: Values) -> Array:
        """Where values fall, from 0 at `low` to 1 at `high`. None is NaN, and breaks a line."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            low, high = self.transform(np.array([self.low, self.high], dtype=float))
            share = (self.transform(np.array(values, dtype=float)) - low) / (high - low)
        # Viewers misdraw paths that run very far outside the frame.
        return np.asarray(np.clip(share, -5, 6))

    @property
    def logarithmic(self) -> bool:
        return self.transform is _logarithm


def _logarithm(values: Array) -> Array:
    return np.log(np.maximum(values, 0))


def gumbel_variate(return_periods: Array) -> Array:
    return -np.log(-np.log1p(-1 / return_periods))


def _return_period(variate: Array) -> Array:
    return -1 / np.expm1(-np.exp(-variate))


def linear_axis(title: str, low: float, high: float, language: Language, bins: int = 6) -> Axis:
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) / 2 or 1
        low, high = low - margin * bool(low), high + margin
    margin = 0.04 * (high - low)
    low, high = low - margin, high + margin
    candidates = MaxNLocator(bins, steps=[1, 2, 5, 10], min_n_ticks=4).tick_values(low, high)
    decimals = max(0, -magnitude(1.001 * (candidates[1] - candidates[0])))
    spec = f".{decimals}f" if decimals < 7 and max(abs(low), abs(high)) < 1e12 else ".6g"
    ticks = {float(t): language.number(float(t), spec) for t in candidates if low <= t <= high}
    return Axis(title, low, high, ticks)


def log_axis(title: str, low: float, high: float, language: Language, bins: int) -> Axis:
    margin = (high / low) ** 0.04
    low, high = low / margin, high * margin
    decades = math.log10(high / low)
    per_decade = 1.3 * bins / decades
    multiples = (1, 2, 5) if per_decade >= 3 else (1, 3) if per_decade >= 2 else (1,)
    powers = range(magnitude(low), magnitude(high) + 1, math.ceil(1 / per_decade))
    candidates = (multiple * 10.0**power for power in powers for multiple in multiples)
    ticks = {tick: language.number(tick, ".3g") for tick in candidates if low <= tick <= high}
    return Axis(title, low, high, ticks, _logarithm, np.exp)


def value_axis(
    title: str,
    observed: Sequence[float],
    language: Language,
    also: Values = (),
    if_room: Values = (),
    bins: int = 6,
    floods: bool = False,
) -> Axis:
    """A scale that holds `observed` and `also`, and as much of `if_room` as leaves them readable.

    It is logarithmic when a plain one would crush three quarters of the observations into a tenth
    of its height. It starts at zero when that costs little. For `floods`, a logarithmic scale
    leaves out values under a thirtieth of the median, which would crowd those that matter.
    """
    needed = [*observed, *(value for value in also if value is not None)] or [0.0]
    wanted = [*needed, *(value for value in if_room if value is not None)]
    low, high = min(needed), max(needed)
    positive = [value for value in observed if value > 0]
    if len(positive) >= 4 and min(observed) >= 0 and np.quantile(positive, 0.75) < high / 10:
        title = language.say(msg("{title}, logarithmic scale", title=title))
        least = float(np.median(positive)) / 30 if floods else 0.0
        return log_axis(
            title,
            min(x for x in positive if x >= least),
            min(max(wanted), 2 * high),
            language,
            bins,
        )
    room = 0.25 * (high - low)
    low, high = max(min(wanted), low - room), min(max(wanted), high + room)
    if min(observed, default=0) >= 0 and low < 0.25 * high:
        low = 0
    return linear_axis(title, low, high, language, bins)


def return_period_axis(shortest: float, longest: float, language: Language) -> Axis:
    """Gumbel paper, on which a Gumbel distribution of maxima is a straight line."""
    multiples = (1, 2, 5) if longest <= 2000 else (1,)
    powers = range(1, 10, 1 + (longest > 2e6))
    periods = [1.01, 1.1, 2.0, 5.0, *(m * 10.0**power for power in powers for m in multiples)]
    ends = gumbel_variate(np.array([shortest, longest])) + np.array([-0.12, 0.12])
    low, high = _return_period(ends).tolist()
    if longest > 2000:
        periods = periods[1:3] + periods[4:]
    ticks = {period: language.number(period) for period in periods if low <= period <= high}
    title = language.say(msg("Return period (years)"))
    return Axis(title, low, high, ticks, gumbel_variate, _return_period)


def year_axis(title: str, first: int, last: int, gauged_from: int | None = None) -> Axis:
    """Years. With `gauged_from`, those before it are compressed into the first third."""
    if gauged_from is None:
        margin = max(0.7, 0.012 * (last - first))
        return Axis(title, first - margin, last + margin, _year_ticks(first, last, 9))

    knots, places = [first - 0.03 * (gauged_from - first), gauged_from, last + 1], [0, 1, 3]

    def compress(values: Array) -> Array:
        return np.interp(values, knots, places)

    ticks = _year_ticks(first, gauged_from, 3) | _year_ticks(gauged_from, last, 6)
    crowded = {a for a, b in pairwise(ticks) if np.ptp(compress(np.array([a, b]))) < 0.25}
    kept = {tick: label for tick, label in ticks.items() if tick not in crowded}
    return Axis(title, knots[0], knots[-1], kept, compress, lambda at: np.interp(at, places, knots))


def _year_ticks(first: int, last: int, bins: int) -> dict[float, str]:
    locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=True)
    ticks = locator.tick_values(first - 0.5, last + 0.5)
    return {float(t): str(round(t)) for t in ticks if first <= t <= last and t == round(t)}
