"""The multiple Grubbs-Beck test for low outliers (Cohn and others, 2013), as PeakFQ applies it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.errors import SampleError

Rule = Literal["multiple", "single", "fixed", "zeros"]

OUTWARD_LEVEL = 0.005
INWARD_LEVEL = 0.10
MIN_YEARS = 10
_MIN_POSITIVE = 6
# PeakFQ gives a zero a logarithm far below the others, which decides whether the inward sweep
# gets past the zeros. Counting from the mean logarithm keeps that free of the unit.
_ZERO_DECADES = 91.0
# Standard deviations of an order statistic about its centre; the smallest has a long lower tail.
_NODES = np.linspace(-8.0, 5.5, 55)


@dataclass(frozen=True)
class LowOutliers:
    """`count` years, zeros included, lie below `threshold`, the smallest value that is kept.

    `p_values` are those of the lower half of the record, from the smallest value up. They are
    empty where the multiple test did not run. `rule` is what set the threshold.
    """

    count: int = 0
    threshold: float | None = None
    p_values: tuple[float, ...] = ()
    rule: Rule = "zeros"


def multiple_grubbs_beck(values: ArrayLike) -> LowOutliers:
    """Find the potentially influential low floods of a gauged record.

    Zeros are always among them, and alone are in a record of under ten years. Where half of the
    years are zeros, the single Grubbs-Beck test at 10% is applied to the others.
    """
    peaks = np.sort(np.asarray(values, float), axis=None)
    if not (np.isfinite(peaks).all() and (peaks >= 0).all() and peaks.any()):
        raise SampleError(
            msg("The low-outlier test needs finite values, none negative and not all zero.")
        )
    logs = np.log10(peaks[peaks > 0])
    zeros = len(peaks) - len(logs)
    count = zeros
    p_values: Array = np.empty(0)
    rule: Rule = "zeros"
    if len(peaks) >= MIN_YEARS and len(logs) >= _MIN_POSITIVE:
        if zeros >= len(peaks) // 2:
            rule = "single"
            count += _single_test(logs)
        else:
            rule = "multiple"
            p_values = _p_values(np.r_[np.full(zeros, logs.mean() - _ZERO_DECADES), logs])
            outward = np.max(np.flatnonzero(p_values < OUTWARD_LEVEL) + 1, initial=0)
            inward = np.cumprod(p_values < INWARD_LEVEL).sum()
            count = max(zeros, int(outward), int(inward))
    # A value tied with the smallest one kept cannot be told from it, so it is kept too.
    count = int(np.searchsorted(peaks, peaks[count]))
    return LowOutliers(
        count, float(peaks[count]) if count else None, tuple(p_values.tolist()), rule
    )


def _single_test(logs: Array) -> int:
    """Bulletin 17B's test, with Lu's formula for its table of 10% critical values."""
    decades = np.log10(len(logs))
    critical = -0.9043 + 3.345 * np.sqrt(decades) - 0.4046 * decades
    return int(np.sum(logs < logs.mean() - critical * logs.std(ddof=1)))


def _p_values(logs: Array) -> Array:
    """The chance, in a normal sample, that each low rank lies as far below the larger values."""
    n = len(logs)
    rank = np.arange(1, n // 2 + 1)
    larger = n - rank
    centred = logs - logs[-1]
    mean = np.cumsum(centred[::-1])[larger - 1] / larger
    squares = np.cumsum(centred[::-1] ** 2)[larger - 1]
    spread = np.sqrt(np.maximum(squares - larger * mean**2, 0) / (larger - 1))
    # Where all larger values are equal the statistic says nothing: such a rank is not an outlier.
    omega = np.divide(centred[rank - 1] - mean, spread, out=np.zeros(len(rank)), where=spread > 0)

    z, weight = _order_statistic(n, rank[:, None].astype(float))
    chance = _chance_below(omega[:, None], z, larger[:, None].astype(float))
    return np.asarray(np.sum(weight * chance, axis=1))


def _order_statistic(n: int, rank: Array) -> tuple[Array, Array]:
    """Nodes and weights for integrating over the value of each rank in a normal sample."""
    p = (rank - 0.375) / (n + 0.25)
    centre = special.ndtri(p)
    z = centre + _NODES * np.sqrt(2 * np.pi * p * (1 - p) / (n + 2)) * np.exp(centre**2 / 2)
    log_density = (rank - 1) * special.log_ndtr(z) + (n - rank) * special.log_ndtr(-z) - z**2 / 2
    return z, special.softmax(log_density, axis=1)


def _chance_below(omega: Array, z: Array, m: Array) -> Array:
    """P[(z - M) / S < omega], for the mean M and deviation S of m normal values above z.

    S squared is taken as a gamma variate and M, less its regression on S, as an independent
    normal one, so that the ratio is a non-central t.
    """
    mean = np.exp(-(z**2) / 2 - special.log_ndtr(-z)) / np.sqrt(2 * np.pi)
    gap = mean - z
    variance = 1 - mean * gap
    third = mean * (gap**2 - variance)
    fourth = 3 * variance - mean * (gap**3 + third)
    shape = m / (fourth / variance**2 - 1 + 2 / (m - 1))
    mean_s = np.sqrt(variance / shape) * special.poch(shape, 0.5)
    covariance = third / np.sqrt(m * (m - 1)) / (2 * mean_s)
    slope = covariance / (variance - mean_s**2)
    residual = np.sqrt(np.maximum(variance / m - slope * covariance, 1e-12))
    return _noncentral_t_above(
        -np.sqrt(variance) * (omega + slope) / residual,
        2 * shape,
        (gap - slope * mean_s) / residual,
    )


def _noncentral_t_above(t: Array, freedom: Array, shift: Array) -> Array:
    """Above 20 degrees of freedom PeakFQ takes Abramowitz and Stegun's normal approximation.

    The Bulletin's own counts depend on it: the exact distribution finds 38 low outliers at
    Orestimba Creek, where the Bulletin has 30.
    """
    chance: Array = special.ndtr(
        (shift - t * (1 - 1 / (4 * freedom))) / np.sqrt(1 + t**2 / (2 * freedom))
    )
    few = freedom <= 20
    exact = 1 - special.nctdtr(freedom[few], shift[few], t[few])
    chance[few] = np.where(np.isnan(exact), chance[few], exact)
    return chance
