"""From what is predicted of ln l1, ln t and k, to return levels with their limits."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import exprel, gamma, ndtri

from hydrofreq.stats.arrays import Array, Indices, frozen, quiet
from hydrofreq.stats.optimise import rising_root
from hydrofreq.stats.ungauged.moments import LARGEST_L_CV, LARGEST_SHAPE

# The formulas below divide by k, and at this distance from 0 they are still exact to 9 digits.
_NEAREST_ZERO = 1e-6


@dataclass(frozen=True, eq=False)
class FloodDraws:
    """GEV distributions that a site's floods may follow: a row for each site, and a column for
    each draw."""

    location: Array
    scale: Array
    shape: Array

    @staticmethod
    def of(responses: Array) -> "FloodDraws":
        """The GEV with each draw's L-moments. The last axis holds ln l1, ln t and k."""
        mean = np.exp(responses[..., 0])
        l_scale = mean * np.minimum(np.exp(responses[..., 1]), LARGEST_L_CV)
        k = np.clip(responses[..., 2], -LARGEST_SHAPE, LARGEST_SHAPE)
        k = np.where(np.abs(k) < _NEAREST_ZERO, _NEAREST_ZERO, k)
        gamma_of_k = gamma(1 + k)
        scale = l_scale / (np.log(2) * exprel(-k * np.log(2)) * gamma_of_k)
        return FloodDraws(mean - scale * (1 - gamma_of_k) / k, scale, k)

    @staticmethod
    def around(means: Array, covariances: Array, count: int, seed: int) -> "FloodDraws":
        """Draw from a normal distribution of the three responses, for each site."""
        factors = np.linalg.cholesky(covariances + 1e-12 * np.eye(3))
        return FloodDraws.of(means[:, None] + _normal_points(count, seed) @ factors.swapaxes(1, 2))

    def repeated(self, count: int) -> "FloodDraws":
        """One site's draws in so many rows, for as many return periods."""
        parts = (self.location, self.scale, self.shape)
        return FloodDraws(*(np.broadcast_to(part, (count, part.shape[1])) for part in parts))

    def levels(self, return_period: float | Array) -> Array:
        """Each draw's flood of this return period, or of its row's own. None is below zero."""
        reduced = np.log(-np.log1p(-1 / np.asarray(return_period)))
        reduced = reduced[:, None] if reduced.ndim else reduced
        levels = self.location - self.scale * np.expm1(self.shape * reduced) / self.shape
        return np.asarray(np.maximum(levels, 0))

    def limits(self, return_period: float | Array, confidence: float) -> Array:
        """The lower limit, the median and the upper limit, each with a value for each site."""
        shares = [(1 - confidence) / 2, 0.5, (1 + confidence) / 2]
        return np.asarray(np.quantile(self.levels(return_period), shares, axis=1))

    @quiet
    def predictive_levels(self, return_period: float | Array) -> Array:
        """For each site, the level whose yearly chance, averaged over the draws, is 1 / period."""
        unit = np.median(self.scale, axis=1)
        odds = np.broadcast_to(return_period - 1, unit.shape)

        def excess(stretched: Array, rows: Indices) -> Array:
            chance = self._mean_chance(unit[rows] * np.sinh(stretched), rows)
            chance = np.clip(chance, 1e-300, 1 - 1e-16)
            return np.asarray(np.log((1 - chance) / chance / odds[rows]))

        start = np.arcsinh(self.levels(return_period).mean(axis=1) / unit)
        return np.asarray(np.maximum(unit * np.sinh(rising_root(excess, start)), 0))

    def _mean_chance(self, levels: Array, rows: Indices) -> Array:
        k = self.shape[rows]
        reduced = (levels[:, None] - self.location[rows]) / self.scale[rows]
        # Beyond a bound the base is 0, which gives a chance of 0 above it and of 1 below it.
        return np.asarray(-np.expm1(-(np.maximum(1 - k * reduced, 0) ** (1 / k))).mean(axis=1))


@lru_cache(maxsize=4)
def _normal_points(count: int, seed: int) -> Array:
    """Standard normal points in three dimensions. They are quasi-random, and so more even than
    random ones, and their number is rounded up to a power of two."""
    from scipy.stats import qmc  # Slow to import, and needed for sites only.

    power = int(np.ceil(np.log2(count)))
    return frozen(ndtri(qmc.Sobol(3, rng=np.random.default_rng(seed)).random_base2(power)))
