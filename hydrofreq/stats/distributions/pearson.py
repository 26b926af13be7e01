"""The Pearson type III and gamma families.

Their quantile costs about a microsecond, a hundred times the GEV's, so simulations interpolate it.
"""

from abc import abstractmethod
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from hydrofreq.stats.arrays import Array, frozen, polynomial, quiet
from hydrofreq.stats.distributions.family import Family
from hydrofreq.stats.distributions.generalized import GNO, log_remainder
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.interpolation import Grid
from hydrofreq.stats.lmoments import lmoment_weights

# Below this skewness the incomplete gamma function loses digits, and series about the normal
# distribution are good to 1e-9.
_NEAR_NORMAL = 0.01
# Nodes in asinh(log-odds / 2): from F = 2e-9 to 1 - 2e-9, closest where the sample is densest.
_PROBABILITIES = Grid(-3, 3, 121)
_NODE_LOG_ODDS = 2 * np.sinh(_PROBABILITIES.nodes)


def _stretched(log_odds: Array) -> Array:
    """asinh(log-odds / 2), in a third of the time that np.arcsinh takes."""
    return np.asarray(np.log((log_odds + np.sqrt(4 + log_odds * log_odds)) / 2))


def _gamma_quantile(log_odds: Array, alpha: Array) -> Array:
    log_odds, alpha = np.broadcast_arrays(log_odds, alpha)
    high = log_odds > 0
    quantile = np.empty(log_odds.shape)
    quantile[high] = special.gammainccinv(alpha[high], special.expit(-log_odds[high]))
    quantile[~high] = special.gammaincinv(alpha[~high], special.expit(log_odds[~high]))
    return quantile


def _gamma_log_tails(x: Array, alpha: Array) -> tuple[Array, Array]:
    x, alpha = np.broadcast_arrays(np.maximum(x, 0), alpha)
    below = np.asarray(special.gammainc(alpha, x))
    above = np.asarray(1 - below)
    far = above < 1e-4
    above[far] = special.gammaincc(alpha[far], x[far])
    return np.log(below), np.log(above)


def _log_normaliser(alpha: Array) -> Array:
    """ln Γ(α) - (α - 1/2) ln α + α, which tends to ln √(2π)."""
    series = polynomial(1 / (alpha * alpha), (1 / 12, -1 / 360, 1 / 1260, -1 / 1680)) / alpha
    direct = special.gammaln(alpha) - (alpha - 0.5) * np.log(alpha) + alpha
    return np.where(alpha > 25, series + np.log(2 * np.pi) / 2, direct)


def _l_scale(alpha: Array) -> Array:
    """The L-scale of a gamma variate of unit variance."""
    return np.asarray(special.poch(alpha, 0.5) / np.sqrt(np.pi * alpha))


def _alpha(skewness: Array) -> Array:
    return np.asarray(4 / np.maximum(skewness * skewness, 1e-30))


class Interpolated(Family):
    @abstractmethod
    def _between_shapes(self, log_odds: Array, shapes: Array) -> Array: ...

    def standard_for_draws(self, log_odds: Array, shapes: Array) -> Array:
        quantiles = self._between_shapes(log_odds, shapes)
        beyond = (shapes < self.calibration.first) | (shapes > self.calibration.last)
        quantiles[:, beyond] = self.standard(log_odds[:, None], shapes[beyond])
        return quantiles

    @cached_property
    def _fine_shapes(self) -> Grid:
        return Grid(self.calibration.first, self.calibration.last, 301)

    @cached_property
    def _node_quantiles(self) -> Array:
        return self.standard(_NODE_LOG_ODDS, self.calibration.nodes[:, None])

    def sample_lmoments(self, log_odds: Array) -> Array:
        # Sample L-moments are linear in z(U), and z(U) is linear in the quantiles at the nodes.
        rows, n = log_odds.shape
        start, shares = _PROBABILITIES.locate(_stretched(log_odds))
        first = start + np.arange(rows)[:, None] * _PROBABILITIES.size
        cells = (first + np.arange(4)[:, None, None]).ravel()
        designs = (
            np.bincount(cells, (shares * weight).ravel(), _PROBABILITIES.size * rows)
            for weight in lmoment_weights(n)[:3]
        )
        return np.array([self._node_quantiles @ design.reshape(rows, -1).T for design in designs])


@lru_cache(maxsize=512)
def _along_shapes(family: Interpolated, log_odds: float) -> Array:
    return frozen(family.standard(np.asarray(log_odds), family._fine_shapes.nodes))


class PearsonIII(Interpolated):
    """z has mean 0 and variance 1; the shape is its skewness, of either sign."""

    shapes = (-60.0, 60.0)
    regular_shapes = (-1.99, 1.99)
    calibration = Grid(-12, 12, 49)

    @quiet
    def standard(self, log_odds: Array, shape: Array) -> Array:
        near = np.abs(shape) < _NEAR_NORMAL
        g = np.where(near, 1.0, shape)
        z = _gamma_quantile(np.sign(g) * log_odds, _alpha(g)) * g / 2 - 2 / g
        if not np.any(near):
            return z
        u = GNO.y(log_odds)
        terms = (u * u - 1) / 6, u * (u * u - 7) / 144, (16 - u * u * (7 + 3 * u * u)) / 6480
        cornish_fisher = u + shape * (terms[0] + shape * (terms[1] + shape * terms[2]))
        return np.where(near, np.where(np.isfinite(u), cornish_fisher, u), z)

    @quiet
    def log_tails(self, z: Array, shape: Array) -> tuple[Array, Array]:
        near = np.abs(shape) < _NEAR_NORMAL
        g = np.where(near, 1.0, shape)
        inner, outer = _gamma_log_tails(_alpha(g) + 2 * z / g, _alpha(g))
        below, above = np.where(g > 0, inner, outer), np.where(g > 0, outer, inner)
        if not np.any(near):
            return below, above
        # The signed root of the deviance, with its first correction, is a normal score.
        w = np.maximum(shape * z / 2, -1)
        score = z * np.sqrt(2 * log_remainder(w)) + shape * (12 - w) / 72
        normal = GNO.y_log_tails(np.where(np.isfinite(z), score, z))
        return np.where(near, normal[0], below), np.where(near, normal[1], above)

    @quiet
    def log_density(self, z: Array, shape: Array) -> Array:
        w = shape * z / 2
        density = -z * z * log_remainder(w) - np.log1p(w) - _log_normaliser(_alpha(shape))
        return np.asarray(np.fmax(density, -np.inf))

    def support(self, shape: float) -> tuple[float, float]:
        return GNO.support(-shape / 2)

    def curvature(self, shape: Array) -> Array:
        return -shape / 2

    def mean_and_l_scale(self, shape: Array) -> tuple[Array, Array]:
        return np.zeros_like(shape), _l_scale(_alpha(shape))

    def moments(self, shape: Array) -> tuple[Array, Array, Array]:
        return np.zeros_like(shape), np.ones_like(shape), shape

    def l_skewness(self, shape: Array) -> Array:
        alpha = _alpha(np.maximum(np.abs(shape), 1e-3))
        exact = np.sign(shape) * (6 * special.betainc(alpha, 2 * alpha, 1 / 3) - 3)
        return np.where(np.abs(shape) < 1e-3, shape / np.sqrt(12 * np.pi), exact)

    def samples(self, draws: Draws, shape: Array) -> Array:
        at_nodes = self.standard(_NODE_LOG_ODDS, shape)
        return _PROBABILITIES.interpolate(at_nodes, _stretched(draws.log_odds()))

    def _between_shapes(self, log_odds: Array, shapes: Array) -> Array:
        rows = np.array([_along_shapes(self, float(value)) for value in log_odds])
        return self._fine_shapes.interpolate(rows, shapes)


class Gamma(Interpolated):
    """z has mean 1 and lower bound 0; the shape is the log of its coefficient of variation.

    Interpolation is on ln z, so that the smallest quantiles stay positive.
    """

    has_location = False
    shapes = regular_shapes = (-14.0, 3.0)
    calibration = Grid(-10, 2, 61)

    @quiet
    def standard(self, log_odds: Array, shape: Array) -> Array:
        variation = np.exp(shape)
        near = 2 * variation < _NEAR_NORMAL
        alpha = np.where(near, 1.0, variation**-2)
        z = _gamma_quantile(log_odds, alpha) / alpha
        if not np.any(near):
            return z
        normal = 1 + variation * PE3.standard(log_odds, np.where(near, 2 * variation, 0))
        return np.where(near, np.maximum(normal, 0), z)

    @quiet
    def log_tails(self, z: Array, shape: Array) -> tuple[Array, Array]:
        variation = np.exp(shape)
        if np.all(2 * variation < _NEAR_NORMAL):
            return PE3.log_tails((z - 1) / variation, 2 * variation)
        return _gamma_log_tails(z / variation**2, variation**-2)

    @quiet
    def log_density(self, z: Array, shape: Array) -> Array:
        alpha = np.exp(-2 * shape)
        density = alpha * (np.log(z) - (z - 1)) - np.log(z) - shape - _log_normaliser(alpha)
        return np.where(z > 0, density, -np.inf)

    def support(self, shape: float) -> tuple[float, float]:
        return 0.0, np.inf

    def mean_and_l_scale(self, shape: Array) -> tuple[Array, Array]:
        return np.ones_like(shape), np.exp(shape) * _l_scale(np.exp(-2 * shape))

    def moments(self, shape: Array) -> tuple[Array, Array, Array]:
        return np.ones_like(shape), np.exp(shape), 2 * np.exp(shape)

    def samples(self, draws: Draws, shape: Array) -> Array:
        at_nodes = np.log(np.maximum(self.standard(_NODE_LOG_ODDS, shape), 1e-300))
        return np.exp(_PROBABILITIES.interpolate(at_nodes, _stretched(draws.log_odds())))

    def _between_shapes(self, log_odds: Array, shapes: Array) -> Array:
        rows = np.array([_along_shapes(self, float(value)) for value in log_odds])
        return np.exp(self._fine_shapes.interpolate(np.log(np.maximum(rows, 1e-300)), shapes))


PE3, GAMMA = PearsonIII(), Gamma()
