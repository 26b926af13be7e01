"""What a family of distributions provides: a standard variate z(F; shape) and its moments.

Probabilities travel as log-odds ln(F / (1 - F)), which are exact in both tails and only change
sign when a distribution is mirrored.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from types import EllipsisType
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from hydrofreq.stats.arrays import Array, Mask, quiet
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.interpolation import Curve, Grid
from hydrofreq.stats.lmoments import legendre


class Theta(NamedTuple):
    """The parameters of x = location + scale * z(F; shape), on the working scale.

    NaN marks a fit that failed.
    """

    location: Array
    scale: Array
    shape: Array

    def against_values(self) -> "Theta":
        """With a last axis added, to broadcast a batch of fits against several values."""
        return Theta(*(np.asarray(part)[..., None] for part in self))

    def select(self, rows: int | Mask | tuple[EllipsisType, int]) -> "Theta":
        return Theta(*(np.asarray(part[rows]) for part in self))

    def is_valid(self) -> Mask:
        return np.asarray(np.isfinite(self.location + self.scale + self.shape) & (self.scale > 0))


Targets = Callable[[Theta], Array]
"""Maps a batch of parameters, of shape (...), to the m quantities that need limits, (..., m)."""


class Family(ABC):
    """All methods broadcast their arguments."""

    has_location = True
    """False where the lower bound is 0: the shape then follows from a ratio to the mean."""
    shapes: tuple[float, float]
    """The shapes that an estimator may return."""
    regular_shapes: tuple[float, float]
    """The shapes within which a maximum of the likelihood is sought."""
    calibration: Grid
    """The shapes that the calibrated interval tabulates, and to which its draws are clipped."""

    @abstractmethod
    def standard(self, log_odds: Array, shape: Array) -> Array:
        """The quantile z(F; shape)."""

    @abstractmethod
    def log_tails(self, z: Array, shape: Array) -> tuple[Array, Array]:
        """ln F and ln(1 - F)."""

    @abstractmethod
    def log_density(self, z: Array, shape: Array) -> Array:
        """-inf outside the support."""

    @abstractmethod
    def support(self, shape: float) -> tuple[float, float]:
        """The lowest and highest z."""

    @abstractmethod
    def mean_and_l_scale(self, shape: Array) -> tuple[Array, Array]:
        """The first two L-moments of z."""

    def samples(self, draws: Draws, shape: Array) -> Array:
        """The ordered samples z(U; shape) for one shape, as (count, n)."""
        return self.standard(draws.log_odds(), shape)

    def moments(self, shape: Array) -> tuple[Array, Array, Array]:
        """Mean, standard deviation and skewness of z; NaN for those that do not exist.

        This and `sample_lmoments` are asked only of a family of one shape.
        """
        raise NotImplementedError

    def sample_lmoments(self, log_odds: Array) -> Array:
        """l1, l2, l3 of z(U; shape) for each row of ordered U, as (3, `calibration`, rows)."""
        raise NotImplementedError

    def drawn_lmoments(self, draws: Draws, rows: slice) -> Array:
        """`sample_lmoments` of some of the draws."""
        return self.sample_lmoments(draws.log_odds()[rows])

    def standard_for_draws(self, log_odds: Array, shapes: Array) -> Array:
        """The quantiles at a few log-odds for very many shapes, as (log-odds, shapes)."""
        return self.standard(log_odds[:, None], shapes)

    def curvature(self, shape: Array) -> Array:
        """1 / z at the bound of the support."""
        return shape

    def l_skewness(self, shape: Array) -> Array:
        return self._integrated_ratio(shape, 3)

    def l_kurtosis(self, shape: Array) -> Array:
        return self._integrated_ratio(shape, 4)

    def _integrated_ratio(self, shape: Array, order: int) -> Array:
        # The trapezoid rule converges exponentially on log-odds stretched by sinh.
        stretch = np.linspace(-5, 5, 201)
        log_odds = 2 * np.sinh(stretch)
        weights = legendre(expit(log_odds)) * expit(log_odds) * expit(-log_odds) * np.cosh(stretch)
        z = self.standard(log_odds, np.asarray(shape)[..., None])
        return np.asarray((z @ weights[order - 1]) / (z @ weights[1]))

    def _shape_nodes(self, size: int) -> Array:
        lowest, highest = np.arcsinh(self.shapes)
        return np.asarray(np.sinh(np.linspace(lowest, highest, size)))

    @cached_property
    @quiet
    def shape_of_l_ratio(self) -> Curve:
        """The shape that has a given L-skewness (or L-CV), to about 1e-11."""
        nodes = self._shape_nodes(4000)
        if self.has_location:
            return Curve(self.l_skewness(nodes), nodes)
        mean, l_scale = self.mean_and_l_scale(nodes)
        return Curve(l_scale / mean, nodes)

    @cached_property
    @quiet
    def shape_of_moment_ratio(self) -> Curve:
        """The shape that has a given asinh(skewness), or asinh(coefficient of variation)."""
        nodes = self._shape_nodes(4000)
        mean, deviation, skewness = self.moments(nodes)
        return Curve(np.arcsinh(skewness if self.has_location else deviation / mean), nodes)

    @cached_property
    @quiet
    def ratio_curve(self) -> Curve:
        """L-kurtosis as a function of L-skewness."""
        nodes = self._shape_nodes(300)
        return Curve(self.l_skewness(nodes), self.l_kurtosis(nodes))
