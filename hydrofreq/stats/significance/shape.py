"""The tests of k = 0: is the Gumbel distribution enough?"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, ndtr

from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import Extreme
from hydrofreq.stats.data import Data
from hydrofreq.stats.distributions.generalized import GEV, GPA
from hydrofreq.stats.draws import Draws, cached
from hydrofreq.stats.estimators.excesses import by_lmoments
from hydrofreq.stats.fitting import fit
from hydrofreq.stats.lmoments import ordered_lmoments

K_VARIANCE = 0.5633
"""n times the variance of the PWM estimate of k at k = 0, as published."""


@dataclass(frozen=True)
class GumbelTest:
    """`p_value` follows the published normal rule, which decides. `exact_p_value` is twice the
    share of simulated Gumbel samples of the same length whose k is as far out on the same side."""

    k: float
    z: float
    p_value: float
    exact_p_value: float
    level: float

    @property
    def rejected(self) -> bool:
        """Whether `p_value` is below `level`."""
        return self.p_value < self.level

    @property
    def exact_rejected(self) -> bool:
        """Whether `exact_p_value` is below `level`."""
        return self.exact_p_value < self.level


@cached
def _null_shapes(draws: Draws) -> Array:
    t3 = draws.in_parts(lambda part: ordered_lmoments(GEV.samples(part, np.zeros(()))).t3)
    return GEV.shape_of_l_ratio(t3)


def gumbel_test(
    values: ArrayLike,
    level: float = 0.05,
    extreme: Extreme = "maximum",
    *,
    nonnegative: bool | None = None,
    draws: int = 10_000,
    seed: int = 0,
) -> GumbelTest:
    """Test k = 0, two-sided, on the GEV that `fit` gives by L-moments (Lubès & Masson)."""
    gev = fit(values, "gev", "lmoments", extreme, nonnegative=nonnegative)
    k, n = gev.parameters["k"], gev.n - gev.zeros
    z = k * float(np.sqrt(n / K_VARIANCE))
    return _two_sided(k, z, _null_shapes(inputs.simulation(n, draws, seed)), level)


@cached
def _null_excess_shapes(draws: Draws) -> Array:
    return draws.in_parts(lambda part: by_lmoments(GPA.samples(part, np.zeros(())))[1])


def exponential_test(
    peaks: ArrayLike,
    threshold: float,
    level: float = 0.05,
    *,
    step: float | None = None,
    draws: int = 10_000,
    seed: int = 0,
) -> GumbelTest:
    """The same test for peaks over a threshold, where n times the variance of k is 4/3."""
    gpa = fit(peaks, "gpa", threshold=threshold, years=1, step=step)
    k, null = gpa.parameters["k"], _null_excess_shapes(inputs.simulation(gpa.n, draws, seed))
    return _two_sided(k, k * float(np.sqrt(3 * gpa.n / 4)), null, level)


def _two_sided(k: float, z: float, null: Array, level: float) -> GumbelTest:
    # The null distribution of k is not symmetric, so each side gets half of the level.
    as_far = int(min(np.count_nonzero(null <= k), np.count_nonzero(null >= k)))
    exact = min(1.0, 2 * (as_far + 1) / (len(null) + 1))
    return GumbelTest(k, z, 2 * float(ndtr(-abs(z))), exact, inputs.probability(level, "level"))


@dataclass(frozen=True)
class LikelihoodRatioTest:
    """The test of k = 0. `deviance` is twice the GEV's gain in log-likelihood over Gumbel's."""

    k: float
    deviance: float
    p_value: float
    level: float
    rejected: bool


def likelihood_ratio_test(
    sample: Data, level: float = 0.05, *, nonnegative: bool | None = None
) -> LikelihoodRatioTest:
    """Test Gumbel within the GEV, against the chi-square distribution on one degree of freedom."""
    level = inputs.probability(level, "level")
    gev, gumbel = (fit(sample, name, "mle", nonnegative=nonnegative) for name in ("gev", "gumbel"))
    deviance = max(2 * (gev.log_likelihood - gumbel.log_likelihood), 0.0)
    p_value = float(chdtrc(1, deviance))
    return LikelihoodRatioTest(gev.parameters["k"], deviance, p_value, level, p_value < level)
