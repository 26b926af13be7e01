"""Checks on what callers pass, so that no bad value ever becomes a plausible figure."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.limits import MOST_SIMULATED_VALUES, MOST_YEARS
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.persistence import LONGEST_GAUGED_RECORD, is_persistent
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import ArgumentError, SampleError

MIN_VALUES = 4
_MIN_DRAWS = 20
# Squares and cubes of the values must be representable.
_LARGEST_VALUE = 1e100


def floats(values: ArrayLike) -> Array | None:
    """A float copy in which masked values are NaN; None if the values are not numbers."""
    try:
        given = np.asanyarray(values)
        if given.dtype.kind not in "iufO":
            return None
        if given.dtype.kind == "O" and any(isinstance(item, str | bool) for item in given.flat):
            return None
        return np.asarray(np.ma.filled(given.astype(float), np.nan))
    except (TypeError, ValueError, OverflowError):
        return None


def series(values: ArrayLike) -> Array:
    """One series of finite numbers, in the order given."""
    x = floats(values)
    if x is None or x.ndim != 1:
        raise SampleError(
            msg("The values must be one flat sequence of numbers, with none missing.")
        )
    if len(unusable := np.flatnonzero(~(np.abs(x) < _LARGEST_VALUE))):
        raise SampleError(
            nmsg(
                "The value at index {index} is missing (NaN), infinite or absurdly large. Remove "
                "or correct it.",
                "{count} values are missing (NaN), infinite or absurdly large, the first at index "
                "{index}. Remove or correct them.",
                len(unusable),
                index=int(unusable[0]),
            )
        )
    if len(x) < MIN_VALUES:
        raise SampleError(
            msg("At least {least} values are needed, not {n}.", least=MIN_VALUES, n=len(x))
        )
    return x


def check_annual(values: Any) -> Message | None:
    """Refuse what an index shows to be a series. Without one, say if the values look like it."""
    index = getattr(values, "index", None)
    years = getattr(index, "year", None)
    if years is None and getattr(index, "inferred_type", None) == "integer":
        years = values.index if 1500 <= values.index.min() <= values.index.max() <= 2200 else None
    # A calendar year may hold the peaks of two water years, but then another holds none.
    if years is not None and len(years) > years.max() - years.min() + 2:
        raise SampleError(
            msg(
                "These {count} values fall in {years} years, so they are not annual extremes. Use "
                "hydrofreq.analyse, which finds each year's.",
                count=len(years),
                years=len(set(years)),
            )
        )
    x = floats(values)
    if years is not None or x is None or x.ndim != 1 or len(x) <= LONGEST_GAUGED_RECORD:
        return None
    message = msg(
        "Each of these {count} values is taken as one year's extreme. If they are daily or "
        "monthly, the return periods are wrong: use hydrofreq.analyse with their dates.",
        count=len(x),
    )
    return message if len(x) > MOST_YEARS or is_persistent(x) else None


def annual_sample(values: ArrayLike, nonnegative: bool | None) -> tuple[Array, int]:
    """The values in ascending order, and how many of the first are zeros that form a mass."""
    x = np.sort(series(values))
    if nonnegative and x[0] < 0:
        raise SampleError(
            msg("This variable cannot be negative, but one value is {value}.", value=float(x[0]))
        )
    zeros = 0 if x[0] < 0 or nonnegative is False else int(np.count_nonzero(x == 0))
    if len(x) - zeros < MIN_VALUES:
        raise SampleError(
            msg(
                "{zeros} of the {n} values are zero; a distribution needs at least {least} that "
                "are not.",
                zeros=zeros,
                n=len(x),
                least=MIN_VALUES,
            )
        )
    # Differences in the last digits are rounding, not spread.
    steps = np.diff(x[zeros:]) > max(1e-12 * np.abs(x).max(), 1 / _LARGEST_VALUE)
    if np.count_nonzero(steps) < 2:
        raise SampleError(
            msg(
                "The values are all equal, or nearly: a distribution needs at least three "
                "different ones."
            )
        )
    return x, zeros


def numbers(values: ArrayLike, name: str, above: float = -np.inf, below: float = np.inf) -> Array:
    """A number or an array of them, each strictly between `above` and `below`."""
    x = floats(values)
    if x is None or not x.size or not np.all(np.isfinite(x)):
        raise ArgumentError(msg("{name} must be given as finite numbers.", name=name))
    if x.min() <= above:
        raise ArgumentError(
            msg(
                "{name} must be greater than {limit}, not {value}.",
                name=name,
                limit=float(above),
                value=float(x.min()),
            )
        )
    if x.max() >= below:
        raise ArgumentError(
            msg(
                "{name} must be less than {limit}, not {value}.",
                name=name,
                limit=float(below),
                value=float(x.max()),
            )
        )
    return x


def return_periods(values: ArrayLike) -> Array:
    return numbers(values, "return_period", above=1)


def probability(value: float, name: str) -> float:
    if not isinstance(value, Real):
        raise ArgumentError(msg("{name} must be one number between 0 and 1.", name=name))
    return float(numbers(value, name, above=0, below=1))


def whole_number(value: int, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise ArgumentError(
            msg("{name} must be a whole number, at least {least}.", name=name, least=least)
        )
    return int(value)


def simulation(n: int, draws: int, seed: int) -> Draws:
    count = whole_number(draws, "draws", _MIN_DRAWS)
    if n * count > MOST_SIMULATED_VALUES:
        raise ArgumentError(
            msg(
                "{draws} samples of {n} values would take too much memory or time; use at most "
                "{most}.",
                draws=count,
                n=n,
                most=MOST_SIMULATED_VALUES // n,
            )
        )
    return Draws(n, count, whole_number(seed, "seed", 0))


def like_input(result: Array) -> float | Array:
    """A plain float where the caller gave a scalar."""
    return float(result) if np.ndim(result) == 0 else result
