"""Risk over a design life, and the two waiting times of Brunet-Moret (sections 5 and 6).

All assume independent years and a distribution that is known and does not change.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.inputs import like_input, numbers, return_periods


@quiet
def at_least_once(aep: Array, years: ArrayLike) -> float | Array:
    """1 - (1 - aep)^years."""
    return like_input(-np.expm1(numbers(years, "years", above=0) * np.log1p(-aep)))


def exceedance_risk(return_period: ArrayLike, years: ArrayLike) -> float | Array:
    """The chance of meeting the T-year event at least once in `years` (section 5.1)."""
    return at_least_once(1 / return_periods(return_period), years)


def return_period_for_risk(risk: ArrayLike, years: ArrayLike) -> float | Array:
    """The return period whose event has chance `risk` of occurring within `years` (section 5.2)."""
    safe = np.log1p(-numbers(risk, "risk", above=0, below=1))
    return like_input(-1 / np.expm1(safe / numbers(years, "years", above=0)))


def recurrence_time(non_exceedance: ArrayLike) -> float | Array:
    """The mean time between values at least as far from the median, on the same side (2.4).

    For an event rarer than the median this is the return period.
    """
    p = numbers(non_exceedance, "non_exceedance", above=0, below=1)
    return like_input(1 / np.minimum(p, 1 - p))


def mean_return_time(return_period: ArrayLike) -> float | Array:
    """2T: the mean length of the gap between two rare events that holds a given date (6.1).

    Long gaps hold more dates than short ones. The mean wait from any date on is still T.
    """
    return like_input(2 * return_periods(return_period))


def return_time_probability(return_period: ArrayLike, years: ArrayLike) -> float | Array:
    """The chance that the gap of `mean_return_time` is no longer than `years`, for large T."""
    return like_input(gammainc(2, numbers(years, "years", above=0) / return_periods(return_period)))


def recurrence_interval(return_period: float) -> float:
    """The mean time between events that come at random, given the yearly chance 1 / T of any."""
    return float(f"{-1 / np.log1p(-1 / return_period):.10g}")
