"""Tests of what every fit assumes: no trend, no break, no persistence. All are two-sided."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from hydrofreq.core.messages import msg
from hydrofreq.stats import inputs
from hydrofreq.stats.alignment import aligned_covariates, as_pandas, in_time_order, is_series
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.errors import SampleError


@dataclass(frozen=True)
class MannKendall:
    """The test, and Sen's line `intercept + slope * year`. The slope has no limits (None) in a
    record too short for the confidence asked."""

    s: int
    variance: float
    tau: float
    z: float
    p_value: float
    slope: float
    slope_lower: float | None
    slope_upper: float | None
    intercept: float


@dataclass(frozen=True)
class Pettitt:
    """`index` is that of the last value before the break; the first, if several tie."""

    statistic: int
    index: int
    p_value: float


@dataclass(frozen=True)
class WaldWolfowitz:
    """z > 0 where successive values resemble each other."""

    z: float
    p_value: float


def _varying(values: ArrayLike) -> Array:
    x = inputs.series(values)
    if x.min() == x.max():
        raise SampleError(msg("The values are all equal, so there is nothing to test."))
    return x


def _two_sided(z: float) -> float:
    return 2 * float(ndtr(-abs(z)))


def mann_kendall(
    values: ArrayLike, years: ArrayLike | None = None, confidence: float = 0.95
) -> MannKendall:
    """Trend, corrected for ties and continuity. The slope is per year, so gaps count."""
    if years is None:
        values = in_time_order(values)
    elif is_series(as_pandas(years)):
        years = aligned_covariates({"year": years}, as_pandas(values))["year"]
    x = _varying(values)
    n = len(x)
    t = np.arange(float(n)) if years is None else inputs.numbers(years, "years")
    if t.shape != x.shape or len(np.unique(t)) != n:
        raise SampleError(msg("A trend needs one year for each value, with no year repeated."))
    earlier, later = np.triu_indices(n, 1)
    slopes = np.sort((x[later] - x[earlier]) / (t[later] - t[earlier]))
    s, pairs = int(np.sign(slopes).sum()), len(slopes)
    ties = np.unique(x, return_counts=True)[1]
    variance = float(n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    z = float((s - np.sign(s)) / np.sqrt(variance))
    tau = s / float(np.sqrt(float(pairs) * np.count_nonzero(slopes)))

    reach = ndtri((1 + inputs.probability(confidence, "confidence")) / 2) * np.sqrt(variance)
    rank = round(float(pairs - reach) / 2)
    lower, upper = (float(slopes[rank - 1]), float(slopes[-rank])) if rank >= 1 else (None, None)
    slope = float(np.median(slopes))
    intercept = float(np.median(x - slope * t))
    return MannKendall(s, variance, tau, z, _two_sided(z), slope, lower, upper, intercept)


def pettitt(values: ArrayLike) -> Pettitt:
    """A break in level, for values in time order. The p-value is Pettitt's approximation, which
    is conservative."""
    x = _varying(in_time_order(values))
    n = len(x)
    distance = np.abs(np.cumsum(np.sign(x[:, None] - x).sum(axis=1)))
    largest = int(distance.max())
    p_value = min(1.0, 2 * float(np.exp(-6 * largest**2 / (n**3 + n**2))))
    return Pettitt(largest, int(distance.argmax()), p_value)


def wald_wolfowitz(values: ArrayLike) -> WaldWolfowitz:
    """Independence of values in time order: their circular lag-one product against its mean and
    variance over all permutations. This is the serial-correlation test, not the runs test."""
    x = _varying(in_time_order(values))
    n = len(x)
    # z does not depend on origin or unit. Without them the sums of powers 1 and 2 are 0 and n.
    x = (x - x.mean()) / x.std()
    fourth = float((x**4).sum())
    mean = -n / (n - 1)
    variance = (n * n - fourth) / (n - 1) + (n * n - 2 * fourth) / ((n - 1) * (n - 2)) - mean**2
    if variance < 1e-9:
        raise SampleError(msg("All values but one are equal, so their order says nothing."))
    z = float((x @ np.roll(x, 1) - mean) / np.sqrt(variance))
    return WaldWolfowitz(z, _two_sided(z))
