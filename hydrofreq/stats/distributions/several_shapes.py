"""Hosking's kappa and the Wakeby distribution.

`Theta` has room for one shape, so the family holds the others.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betaln, exprel

from hydrofreq.stats.arrays import Array, Mask, nonzero, quiet, softplus
from hydrofreq.stats.distributions.family import Family, Theta

_NEAR_ZERO = 1e-6


class SeveralShapes(Family):
    """A family with further shapes. They are arrays where it stands for a batch of fits."""

    @classmethod
    @abstractmethod
    def matching(cls, t3: Array, t4: Array, t5: Array) -> tuple[Self, Array]:
        """The family and the shape that have these L-moment ratios; a NaN shape where none has."""

    @abstractmethod
    def select(self, rows: Mask | int) -> Self: ...

    @abstractmethod
    def parameters(self, theta: Theta) -> tuple[Array, ...]: ...


@dataclass(frozen=True, eq=False)
class Kappa(SeveralShapes):
    """z = (1 - ((1 - F^h) / h)^k) / k: the generalized logistic, GEV and Pareto at h = -1, 0, 1."""

    h: Array

    @quiet
    def standard(self, log_odds: Array, shape: Array) -> Array:
        return self.of_log_cdf(-softplus(-log_odds), shape)

    def of_log_cdf(self, log_cdf: Array, shape: Array) -> Array:
        h, k = nonzero(self.h), nonzero(shape)
        return np.asarray(np.expm1(k * np.log(np.expm1(h * log_cdf) / -h)) / -k)

    @quiet
    def log_tails(self, z: Array, shape: Array) -> tuple[Array, Array]:
        h, k = nonzero(self.h), nonzero(shape)
        rest = np.exp(np.log1p(np.maximum(-k * z, -1)) / k)
        log_cdf = np.log1p(np.maximum(-h * rest, -1)) / h
        return log_cdf, np.log(-np.expm1(log_cdf))

    @quiet
    def log_density(self, z: Array, shape: Array) -> Array:
        k, log_cdf = nonzero(shape), self.log_tails(z, shape)[0]
        density = (1 / k - 1) * np.log1p(-k * z) + (1 - self.h) * log_cdf
        return np.where(log_cdf > -np.inf, np.fmax(density, -np.inf), -np.inf)

    def support(self, shape: float) -> tuple[float, float]:
        lower, upper = self.standard(np.array([-np.inf, np.inf]), np.asarray(shape))
        return float(lower), float(upper)

    def _powers(self, shape: Array) -> tuple[Array, Array]:
        """k off zero, and Hosking's g_1 to g_4 along a new first axis."""
        k, h = (np.where(np.abs(x) < _NEAR_ZERO, _NEAR_ZERO, x) for x in (shape, self.h))
        r = np.arange(1.0, 5).reshape(4, *[1] * np.ndim(k + h))
        beta = betaln(1 + k, np.where(h > 0, r / h, -k - r / h))
        return k, r * np.exp(beta - (1 + k) * np.log(np.abs(h)))

    @quiet
    def mean_and_l_scale(self, shape: Array) -> tuple[Array, Array]:
        k, g = self._powers(shape)
        return (1 - g[0]) / k, (g[0] - g[1]) / k

    def _ratios(self, shape: Array) -> Array:
        _, (g1, g2, g3, g4) = self._powers(shape)
        exists = (shape > -1) & (self.h >= -1.001) & (shape + 0.725 * self.h > -1)
        ratios = np.array([3 * g2 - g1 - 2 * g3, g1 - 6 * g2 + 10 * g3 - 5 * g4]) / (g1 - g2)
        return np.where(exists & (shape * np.minimum(self.h, 0) > -1), ratios, np.nan)

    @classmethod
    @quiet
    def matching(cls, t3: Array, t4: Array, t5: Array) -> tuple[Self, Array]:
        """Solve for the shapes by Newton's method, halving each step until it gains.

        The search starts from the Pareto distribution of that L-skewness.
        """
        wanted, small = np.array([t3, t4]), 1e-5

        def miss(point: Array) -> Array:
            return np.asarray(cls(point[1])._ratios(point[0]) - wanted)

        point = np.array([(1 - 3 * t3) / (1 + t3), np.ones_like(t3)])
        here, reach = miss(point), np.ones_like(t3)
        for _ in range(100):
            (a, c), (b, d) = ((miss((point.T + small * e).T) - here) / small for e in np.eye(2))
            step = np.array([d * here[0] - b * here[1], a * here[1] - c * here[0]]) / (
                a * d - b * c
            )
            there = miss(trial := point - reach * step)
            gains = np.hypot(*there) < np.hypot(*here)
            point, here = np.where(gains, trial, point), np.where(gains, there, here)
            reach = np.where(gains, np.minimum(2 * reach, 1), reach / 2)
            if np.all((np.hypot(*here) < 1e-11) | ~(reach > 1e-6)):
                break
        # Above the generalized logistic curve, ratios belong to two distributions or to none.
        found = (np.hypot(*here) < 1e-7) & (t4 <= (1 + 5 * t3 * t3) / 6)
        return cls(point[1]), np.where(found, point[0], np.nan)

    def select(self, rows: Mask | int) -> Self:
        return type(self)(np.asarray(self.h[rows]))

    def parameters(self, theta: Theta) -> tuple[Array, ...]:
        return (*theta, self.h)


@dataclass(frozen=True, eq=False)
class Wakeby(SeveralShapes):
    """z = (1 - share) (1 - (1 - F)^beta) / beta - share (1 - (1 - F)^-delta) / delta.

    The shape is delta, which decides the upper tail.
    """

    beta: Array
    share: Array

    def _of(self, y: Array, delta: Array) -> Array:
        """At y = -ln(1 - F)."""
        parts = (1 - self.share) * exprel(-self.beta * y) + self.share * exprel(delta * y)
        return np.asarray(y * parts)

    @quiet
    def standard(self, log_odds: Array, shape: Array) -> Array:
        return self._of(softplus(log_odds), shape)

    def _y(self, z: Array, delta: Array) -> Array:
        """The inverse of `_of`, by halving the range of ln y."""
        low, high = np.full(np.shape(z + delta), -40.0), np.log(700.0)
        width = high - low
        for _ in range(52):
            width = width / 2
            low = np.where(self._of(np.exp(low + width), delta) < z, low + width, low)
        return np.where(z <= 0, 0, np.where(low > high - 1e-9, np.inf, np.exp(low)))

    @quiet
    def log_tails(self, z: Array, shape: Array) -> tuple[Array, Array]:
        y = self._y(z, shape)
        return np.log(-np.expm1(-y)), -y

    @quiet
    def log_density(self, z: Array, shape: Array) -> Array:
        y = self._y(z, shape)
        slope = (1 - self.share) * np.exp(-self.beta * y) + self.share * np.exp(shape * y)
        return np.where(z >= 0, np.fmax(-y - np.log(slope), -np.inf), -np.inf)

    def support(self, shape: float) -> tuple[float, float]:
        bounded = shape < 0 < self.beta
        return 0.0, float((1 - self.share) / self.beta - self.share / shape) if bounded else np.inf

    def mean_and_l_scale(self, shape: Array) -> tuple[Array, Array]:
        first, second = (1 - self.share) / (1 + self.beta), self.share / (1 - shape)
        return first + second, first / (2 + self.beta) + second / (2 - shape)

    @classmethod
    @quiet
    def matching(cls, t3: Array, t4: Array, t5: Array) -> tuple[Self, Array]:
        """Landwehr, Matalas and Wallis's closed form: beta and -delta are a quadratic's roots."""
        n1, n2, n3 = 3 - 25 * t3 + 32 * t4, 5 * t3 + 8 * t4 - 3, 3 + 5 * t3 + 2 * t4
        c1 = 7 - 85 * t3 + 203 * t4 - 125 * t5
        c2, c3 = 25 * t3 + 7 * t4 - 25 * t5 - 7, 7 + 5 * t3 - 7 * t4 - 5 * t5
        a, b, c = n2 * c3 - c2 * n3, n1 * c3 - c1 * n3, n1 * c2 - c1 * n2
        roots = (np.multiply.outer([1, -1], np.sqrt(b * b - 4 * a * c)) - b) / (2 * a)
        beta, delta = roots.max(axis=0), -roots.min(axis=0)
        ends = np.array([beta, -delta])
        alpha, gamma = (
            (1 + ends) * (2 + ends) * (3 + ends) * (1 - ends[::-1] - (3 + ends[::-1]) * t3)
        ) / (4 * (ends - ends[::-1]))
        found = (delta < 1) & (gamma >= 0) & (alpha + gamma > 0)
        return cls(beta, gamma / (alpha + gamma)), np.where(found, delta, np.nan)

    def select(self, rows: Mask | int) -> Self:
        return type(self)(np.asarray(self.beta[rows]), np.asarray(self.share[rows]))

    def parameters(self, theta: Theta) -> tuple[Array, ...]:
        alpha, gamma = theta.scale * (1 - self.share), theta.scale * self.share
        return theta.location, alpha, self.beta, gamma, theta.shape
