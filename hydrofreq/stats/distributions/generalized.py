"""The families z = (1 - exp(-k y)) / k, where y follows a distribution without parameters.

With y Gumbel, logistic, normal or exponential these are the GEV, generalized logistic, generalized
normal and generalized Pareto distributions; with y a mirrored Gumbel and k < 0, the Weibull.
"""

from abc import abstractmethod

import numpy as np
from scipy.special import erf, exprel, gammaln, log_ndtr, ndtri_exp, zeta

from hydrofreq.stats.arrays import Array, nonzero, polynomial, quiet, softplus
from hydrofreq.stats.distributions.family import Family
from hydrofreq.stats.draws import Draws, cached
from hydrofreq.stats.interpolation import Grid
from hydrofreq.stats.lmoments import lmoment_weights

_POWERS = np.arange(2, 14)
_LOG_GAMMA_SERIES = (-1.0) ** _POWERS * zeta(_POWERS) / _POWERS
_SMALL_SHAPE = 0.01
_LOG_SERIES = (-1.0) ** _POWERS / _POWERS


@quiet
def _log_gamma_remainder(k: Array) -> Array:
    """(ln Γ(1 + k) + γ k) / k², without cancellation near 0; NaN for k <= -1."""
    direct = np.where(k > -1, (gammaln(1 + k) + np.euler_gamma * k) / (k * k), np.nan)
    return np.where(np.abs(k) < 0.05, polynomial(k, _LOG_GAMMA_SERIES), direct)


@quiet
def log_remainder(x: Array) -> Array:
    """(x - ln(1 + x)) / x², without cancellation near 0."""
    remainder = np.asarray((x - np.log1p(x)) / (x * x))
    if np.any(small := np.abs(x) < 0.01):
        remainder[small] = polynomial(np.asarray(x)[small], _LOG_SERIES[:7])
    return remainder


class Generalized(Family):
    """A subclass describes y; the rest follows."""

    mean_y = 0.0
    lowest_y = -np.inf

    @abstractmethod
    def y(self, log_odds: Array) -> Array: ...

    @abstractmethod
    def y_log_tails(self, y: Array) -> tuple[Array, Array]: ...

    @abstractmethod
    def y_log_density(self, y: Array) -> Array: ...

    @abstractmethod
    def remainder(self, k: Array) -> Array:
        """c(k) in ln E[exp(-k y)] = -k E[y] + k² c(k)."""

    @abstractmethod
    def l_scale_factor(self, k: Array) -> Array:
        """The L-scale of z over E[exp(-k y)]."""

    @staticmethod
    def _z(y: Array, shape: Array) -> Array:
        k = -nonzero(shape)
        # In place: on large arrays, fresh memory costs as much as the arithmetic.
        z = np.asarray(k * y)
        np.expm1(z, out=z)
        z /= k
        return z

    @staticmethod
    def _rough_z(y: Array, shape: Array) -> Array:
        """`_z` in half the time. It loses two digits at |k| = `_SMALL_SHAPE`, and more below."""
        z = np.asarray(-shape * y)
        np.exp(z, out=z)
        z -= 1
        z /= -shape
        return z

    @quiet
    def standard(self, log_odds: Array, shape: Array) -> Array:
        return self._z(self.y(log_odds), shape)

    @quiet
    def standard_for_draws(self, log_odds: Array, shapes: Array) -> Array:
        y, small = self.y(log_odds)[:, None], np.abs(shapes) < _SMALL_SHAPE
        z = self._rough_z(y, shapes)
        z[:, small] = self._z(y, shapes[small])
        return z

    @quiet
    def log_tails(self, z: Array, shape: Array) -> tuple[Array, Array]:
        """Those of y, which is ln(1 + xi z) / xi with xi = -k."""
        xi = -nonzero(shape)
        return self.y_log_tails(np.log1p(np.maximum(xi * z, -1)) / xi)

    @quiet
    def log_density(self, z: Array, shape: Array) -> Array:
        """That of y, less the logarithm of dz/dy, which is 1 + xi z with xi = -k."""
        xi = -nonzero(shape)
        stretch = np.log1p(xi * z)
        # fmax turns the NaN of a point outside the support into -inf.
        return np.asarray(np.fmax(self.y_log_density(stretch / xi) - stretch, -np.inf))

    def support(self, shape: float) -> tuple[float, float]:
        lowest = max(1 / shape if shape < 0 else -np.inf, self.lowest_y)
        return lowest, 1 / shape if shape > 0 else np.inf

    def _mean_and_growth(self, k: Array) -> tuple[Array, Array]:
        slope = self.mean_y - k * self.remainder(k)
        return slope * exprel(-k * slope), np.exp(-k * slope)

    @quiet
    def mean_and_l_scale(self, shape: Array) -> tuple[Array, Array]:
        mean, growth = self._mean_and_growth(shape)
        return mean, growth * self.l_scale_factor(shape)

    @quiet
    def moments(self, shape: Array) -> tuple[Array, Array, Array]:
        # The skewness divides a rounding error by k.
        k = np.where(np.abs(shape) < 1e-9, 1e-9, shape)
        mean, growth = self._mean_and_growth(k)
        c1, c2, c3 = (self.remainder(order * k) for order in (1, 2, 3))
        second, third = np.expm1(k * k * (4 * c2 - 2 * c1)), np.expm1(k * k * (9 * c3 - 3 * c1))
        skewness = np.sign(k) * (3 * second - third) / second**1.5
        return mean, growth * np.sqrt(second) / np.abs(k), skewness

    @cached
    def _drawn_y(self, draws: Draws) -> Array:
        return self.y(draws.log_odds())

    @quiet
    def samples(self, draws: Draws, shape: Array) -> Array:
        z = self._z if np.any(np.abs(shape) < _SMALL_SHAPE) else self._rough_z
        return z(self._drawn_y(draws), shape)

    def sample_lmoments(self, log_odds: Array) -> Array:
        return self._lmoments(self.y(log_odds))

    def drawn_lmoments(self, draws: Draws, rows: slice) -> Array:
        return self._lmoments(self._drawn_y(draws)[rows])

    @quiet
    def _lmoments(self, samples: Array) -> Array:
        shapes = self.calibration.nodes
        weights = lmoment_weights(samples.shape[1])[:3]
        y = np.ascontiguousarray(samples.T)
        # On an even grid of k, each exp(-k y) is the one before times a fixed factor.
        power, factor = np.exp(-shapes[0] * y), np.exp(-self.calibration.step * y)
        moments = np.empty((len(shapes), 3, len(samples)))
        for node in moments:
            np.matmul(weights, power, out=node)
            power *= factor
        moments[:, 0] -= 1
        moments *= (-1 / shapes)[:, None, None]
        moments[np.abs(shapes) < 1e-9] = weights @ y
        return moments.swapaxes(0, 1)


class ExtremeValue(Generalized):
    """Jenkinson's distribution. L-moments from Lubès & Masson eq. 5-8."""

    mean_y = np.euler_gamma
    shapes = (-0.99999, 12.0)
    regular_shapes = (-3.0, 0.99)
    calibration = Grid(-1, 5, 37)

    def y(self, log_odds: Array) -> Array:
        y = softplus(-log_odds)
        return np.asarray(np.negative(np.log(y, out=y), out=y))

    @cached
    def _drawn_y(self, draws: Draws) -> Array:
        y = draws.uniforms()
        for _ in range(2):
            np.negative(np.log(y, out=y), out=y)
        return y

    def y_log_tails(self, y: Array) -> tuple[Array, Array]:
        log_cdf = -np.exp(-y)
        return log_cdf, np.log(-np.expm1(log_cdf))

    def y_log_density(self, y: Array) -> Array:
        return np.asarray(-y - np.exp(-y))

    def remainder(self, k: Array) -> Array:
        return _log_gamma_remainder(k)

    @staticmethod
    def _gap(k: Array, order: int) -> Array:
        """(1 - order^-k) / k."""
        return np.asarray(np.log(order) * exprel(-k * np.log(order)))

    def l_scale_factor(self, k: Array) -> Array:
        return self._gap(k, 2)

    def l_skewness(self, shape: Array) -> Array:
        return 2 * self._gap(shape, 3) / self._gap(shape, 2) - 3

    def l_kurtosis(self, shape: Array) -> Array:
        return (5 * self._gap(shape, 4) - 10 * self._gap(shape, 3)) / self._gap(shape, 2) + 6


class Weibull(Generalized):
    """The mirror image of a bounded GEV; Weibull's own shape is -1 / k."""

    mean_y = -np.euler_gamma
    shapes = (-12.0, -1e-6)
    regular_shapes = (-0.99, -0.01)
    calibration = Grid(-5, 0, 31)

    def y(self, log_odds: Array) -> Array:
        return -GEV.y(-log_odds)

    def y_log_tails(self, y: Array) -> tuple[Array, Array]:
        return GEV.y_log_tails(-y)[::-1]

    def y_log_density(self, y: Array) -> Array:
        return GEV.y_log_density(-y)

    def remainder(self, k: Array) -> Array:
        return GEV.remainder(-k)

    def l_scale_factor(self, k: Array) -> Array:
        return GEV.l_scale_factor(-k)

    def l_skewness(self, shape: Array) -> Array:
        return -GEV.l_skewness(-shape)

    def l_kurtosis(self, shape: Array) -> Array:
        return GEV.l_kurtosis(-shape)


class Logistic(Generalized):
    shapes = (-0.99999, 0.99999)
    regular_shapes = (-0.99, 0.99)
    calibration = Grid(-1, 1, 17)

    def y(self, log_odds: Array) -> Array:
        return log_odds

    def y_log_tails(self, y: Array) -> tuple[Array, Array]:
        return -softplus(-y), -softplus(y)

    def y_log_density(self, y: Array) -> Array:
        return y - 2 * softplus(y)

    def remainder(self, k: Array) -> Array:
        return _log_gamma_remainder(k) + _log_gamma_remainder(-k)

    def l_scale_factor(self, k: Array) -> Array:
        return np.ones_like(k)

    def l_skewness(self, shape: Array) -> Array:
        return -shape

    def l_kurtosis(self, shape: Array) -> Array:
        return (1 + 5 * shape * shape) / 6


class Normal(Generalized):
    shapes = (-6.0, 6.0)
    regular_shapes = (-4.0, 4.0)
    calibration = Grid(-4.5, 4.5, 31)

    def y(self, log_odds: Array) -> Array:
        return np.asarray(np.copysign(ndtri_exp(-softplus(np.abs(log_odds))), log_odds))

    def y_log_tails(self, y: Array) -> tuple[Array, Array]:
        smaller = log_ndtr(-np.abs(y))
        larger = np.log1p(-np.exp(smaller))
        return np.where(y < 0, smaller, larger), np.where(y < 0, larger, smaller)

    def y_log_density(self, y: Array) -> Array:
        return np.asarray(-(y * y + np.log(2 * np.pi)) / 2)

    def remainder(self, k: Array) -> Array:
        return np.full_like(k, 0.5)

    def l_scale_factor(self, k: Array) -> Array:
        return np.asarray(erf(nonzero(k) / 2) / nonzero(k))


class Pareto(Generalized):
    mean_y = 1.0
    lowest_y = 0.0
    shapes = (-0.99999, 100.0)
    regular_shapes = (-3.0, 0.99)
    calibration = Grid(-1, 11, 61)

    def y(self, log_odds: Array) -> Array:
        return softplus(log_odds)

    def y_log_tails(self, y: Array) -> tuple[Array, Array]:
        log_survival = -np.maximum(y, 0)
        return np.log(-np.expm1(log_survival)), log_survival

    def y_log_density(self, y: Array) -> Array:
        return np.where(y >= 0, -y, -np.inf)

    def remainder(self, k: Array) -> Array:
        return log_remainder(k)

    def l_scale_factor(self, k: Array) -> Array:
        return 1 / (2 + k)

    def l_skewness(self, shape: Array) -> Array:
        return (1 - shape) / (3 + shape)

    def l_kurtosis(self, shape: Array) -> Array:
        return self.l_skewness(shape) * (2 - shape) / (4 + shape)


GEV, WEIBULL, GLO, GNO, GPA = ExtremeValue(), Weibull(), Logistic(), Normal(), Pareto()
