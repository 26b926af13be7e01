"""The expected moments algorithm of Bulletin 17C (Cohn, Lane and Baier, 1997)."""

from collections.abc import Callable

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.data import Data
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators.ema.partial_moments import conditional_moments

# PeakFQ's floor. With a lower skew and censored low floods the iteration can run away.
MIN_SKEW = -1.41
_TOLERANCE = 1e-10
_MAX_CYCLES = 3000


def expected_moments(logs: Data, regional_skew: float = 0, weight: float = 0) -> Array:
    """The mean, standard deviation and skew that reproduce themselves when each range is replaced
    by its expected moments. At every step the regional skew takes the share `weight` of the skew.
    """
    values = logs.lower[logs.exact]
    centre, spread, n = values.mean(), values.std(), len(values)
    values = (values - centre) / spread
    ranges, row = np.unique(np.c_[logs.lower, logs.upper][~logs.exact], axis=0, return_inverse=True)
    lower, upper = (ranges.T - centre) / spread
    count = np.bincount(row.ravel(), logs.count[~logs.exact], len(ranges))
    years, third = logs.years, np.mean(values**3)

    def step(moments: Array) -> Array:
        mean, deviation, skew = moments[0], np.exp(moments[1]), moments[2]
        ends = (lower - mean) / deviation, (upper - mean) / deviation
        z1, z2, z3 = conditional_moments(*ends, skew) @ count * deviation ** np.arange(1, 4)
        censored = years - n
        new_mean = (censored * mean + z1) / years
        d = mean - new_mean
        # The corrections for bias apply to the exact values only.
        squares = n / (n - 1) * n * (1 + new_mean**2) + z2 + 2 * d * z1 + censored * d**2
        cubes = n**3 / ((n - 1) * (n - 2)) * (third - 3 * new_mean - new_mean**3)
        cubes += z3 + 3 * d * z2 + 3 * d**2 * z1 + censored * d**3
        variance = squares / years
        new_skew = (1 - weight) * cubes / years / variance**1.5 + weight * regional_skew
        return np.array([new_mean, np.log(variance) / 2, max(new_skew, MIN_SKEW)])

    mean, log_deviation, skew = _fixed_point(step, np.zeros(3))
    return np.array([centre + spread * mean, spread * np.exp(log_deviation), skew])


def _fixed_point(step: Callable[[Array], Array], point: Array) -> Array:
    """Iterate `step`, extrapolating along each pair of steps (the SQUAREM scheme).

    Centuries of censored years make the plain iteration take thousands of steps.
    """
    with np.errstate(all="ignore"):
        for _ in range(_MAX_CYCLES):
            once = step(point)
            twice = step(once)
            first, bend = once - point, twice - 2 * once + point
            length = np.linalg.norm(first)
            if length < _TOLERANCE:
                return twice
            if not np.isfinite(length):
                break
            # A short leap cannot carry the iteration over to another fixed point.
            reach = max(1.0, float(np.minimum(length / np.linalg.norm(bend), 0.1 / length)))
            point = step(point + 2 * reach * first + reach**2 * bend)
    raise FitError(
        msg(
            "The expected moments algorithm does not converge: too little of the record is known "
            "exactly. Check the perception thresholds, or use a regional skew."
        )
    )
