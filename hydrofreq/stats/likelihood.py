"""The likelihood: an exact value gives its density, and a range or a quiet year its probability.

It is written in coordinates that are free of the data's unit and of the support. A distribution
with a location is described by where the two ends of the data fall on its reduced variate, which is
y = -ln(1 - k z) / k. Every such pair keeps all the data inside the support, so a search meets no
wall, and the data enter only through (x - smallest) / range.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from hydrofreq.stats.arrays import Array, Indices, nonzero, quiet
from hydrofreq.stats.data import Data
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.distributions.generalized import GPA
from hydrofreq.stats.lmoments import LMoments, ordered_lmoments
from hydrofreq.stats.optimise import derivatives

Quantities = TypeVar("Quantities")

FIRST_ROW = np.zeros(1, dtype=np.intp)


class Ranges(NamedTuple):
    """The years that are not known exactly, on the working scale, in a form that can be hashed.

    Where zeros are a mass, a year known only to be low may have been one of them: it has a `mass`.
    """

    lower: tuple[float, ...]
    upper: tuple[float, ...]
    years: tuple[int, ...]
    mass: tuple[float, ...]
    zero_mass: float

    @staticmethod
    def of(distribution: Distribution, data: Data, zero_mass: float) -> "Ranges | None":
        if data.exact.all():
            return None
        lower, upper, count = (part[~data.exact] for part in (data.lower, data.upper, data.count))
        maybe_zero = (lower <= 0) & (zero_mass > 0)
        lower, upper = distribution.to_working([np.where(maybe_zero, -np.inf, lower), upper])
        mass = zero_mass * maybe_zero
        return Ranges(tuple(lower), tuple(upper), tuple(count), tuple(mass), zero_mass)


class Penalty(NamedTuple):
    """A log-density that is added to the likelihood, and the shapes within which it exists."""

    log_density: Callable[[Array], Array]
    shapes: tuple[float, float]


@dataclass(frozen=True)
class Surface(Generic[Quantities]):
    """One record's log-likelihood around its maximum `point`, in coordinates of order one.

    `objective` and `theta` take points of shape (..., p). The search stays within `lower` and
    `upper`.
    """

    objective: Callable[[Array], Array]
    theta: Callable[[Array], Quantities]
    point: Array
    hessian: Array
    lower: Array
    upper: Array

    @staticmethod
    def around(
        objective: Callable[[Array], Array],
        theta: Callable[[Array], Quantities],
        point: Array,
        box: tuple[Array, Array],
    ) -> "Surface[Quantities]":
        value = objective(point[None])
        _, hessian = derivatives(
            lambda points, _: objective(points), point[None], value, FIRST_ROW, 2e-4, central=True
        )
        return Surface(objective, theta, point, hessian[0], *box)


class Likelihood:
    """The likelihood of a (rows, n) batch of ordered exact values, which all share `ranges`.

    A point is (y at the low end of the data, ln of the range of y, shape), less the coordinates
    that the distribution fixes; for the gamma, (ln of the mean over the sample's, in units of its
    L-CV; shape).
    """

    def __init__(
        self,
        distribution: Distribution,
        ordered: Array,
        ranges: Ranges | None = None,
        penalty: Penalty | None = None,
        span: tuple[float, float] | None = None,
    ) -> None:
        """`span` stands for the two ends of the data, where these are too few to have any."""
        self.dist = distribution
        self.family = distribution.family
        self.ranges = ranges
        self.penalty = penalty
        low, high = ordered.min(axis=1, initial=np.inf), ordered.max(axis=1, initial=-np.inf)
        if span:
            low, high = np.array(span)[:, None]
        elif ranges:
            flowing = (end for end, mass in zip(ranges.upper, ranges.mass, strict=True) if not mass)
            low = np.minimum(low, min(flowing, default=np.inf))
            high = np.maximum(high, max(ranges.lower))
        if not (self.family.has_location or span):
            low, high = np.zeros(len(ordered)), ordered.mean(axis=1)
        self.origin, self.unit = low, high - low
        self.reduced = self._reduce(ordered)
        self._ends = [self._reduce(np.array(side)) for side in ranges[:2]] if ranges else []
        # The Pareto likelihood rises until its lower bound meets the smallest value.
        self.free = np.array([self.family.has_location and self.family is not GPA, True, True])
        self.free[2] = distribution.has_shape
        lowest, highest = penalty.shapes if penalty else self.family.regular_shapes
        self.lower = np.array([-np.inf, -np.inf, lowest])[self.free]
        self.upper = np.array([np.inf, np.inf, highest])[self.free]

    def _reduce(self, values: Array) -> Array:
        return np.asarray((values - self.origin[:, None]) / self.unit[:, None])

    @cached_property
    def moments(self) -> LMoments:
        return ordered_lmoments(self.reduced)

    def _standardiser(self, points: Array, rows: Indices) -> tuple[Array, Array, Array]:
        """a, b and the shape, where z = a + b * reduced value."""
        full = points
        if not self.free.all():
            full = np.zeros((*points.shape[:-1], 3))
            full[..., self.free] = points
        first, log_range, shape = full[..., 0], full[..., 1], full[..., 2]
        if not self.family.has_location:
            return first, np.exp(-log_range * self.moments.l2[rows]), shape
        k = -nonzero(self.family.curvature(shape))
        a = np.expm1(k * first) / k
        return a, np.exp(k * first) * np.expm1(k * np.exp(log_range)) / k, shape

    def _value(self, a: Array, b: Array, shape: Array, rows: Indices) -> Array:
        shift, stretch, bend = a[..., None], b[..., None], shape[..., None]
        z = shift + stretch * self.reduced[rows]
        total = self.family.log_density(z, bend).sum(axis=-1) + z.shape[-1] * np.log(b)
        if ranges := self.ranges:
            start, end = (
                self.family.log_tails(shift + stretch * side[rows], bend)[0] for side in self._ends
            )
            chance = np.fmax(end + np.log(-np.expm1(start - end)), -np.inf)
            if ranges.zero_mass:
                chance = np.logaddexp(np.log(ranges.mass), np.log1p(-ranges.zero_mass) + chance)
            total = total + (chance * ranges.years).sum(axis=-1)
        return np.asarray(total)

    def __call__(self, points: Array, rows: Indices) -> Array:
        a, b, shape = self._standardiser(points, rows)
        total = self._value(a, b, shape, rows)
        return total + self.penalty.log_density(shape) if self.penalty else total

    def theta(self, points: Array, rows: Indices) -> Theta:
        a, b, shape = self._standardiser(points, rows)
        scale = self.unit[rows] / b
        return Theta(self.origin[rows] - a * scale, scale, shape)

    @quiet
    def at(self, theta: Theta) -> Array:
        """The first sample's log-likelihood for each `Theta`, per unit of the working scale."""
        location, scale, shape = theta.against_values()
        a, b = (self.origin[0] - location) / scale, self.unit[0] / scale
        reduced = self._value(a, b, shape, FIRST_ROW)[..., 0]
        return np.asarray(reduced - self.reduced.shape[1] * np.log(self.unit[0]))
