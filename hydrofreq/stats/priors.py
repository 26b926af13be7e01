"""Normal priors on a distribution's shape: each record's evidence, and the prior of a network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.catalogue import SHAPES
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.interpolation import Grid

IMAGINARY_STATIONS = 10
"""The general prior counts as this many stations of a pool. Without it, small pools are
overconfident."""
LEAST_STATIONS = 20
"""The smallest pool from which a prior is learnt where there is no general one to start from."""

_NODES_PER_STEP = 8
_LEAST_SD = 0.02


@quiet
def usual_shape(distribution: Distribution, shape: Array) -> tuple[Array, Array]:
    """The shape parameter as it is reported, and how fast it changes with the family's own."""
    if distribution.usual_parameters is tuple:
        return shape, np.ones(())

    def usual(at: Array) -> Array:
        return distribution.parameters(Theta(np.zeros(()), np.ones(()), at))[
            SHAPES[distribution.name]
        ]

    return usual(shape), np.abs(usual(shape * (1 + 1e-7) - 1e-9) - usual(shape)) / np.abs(
        shape * 1e-7 - 1e-9
    )


class Prior(NamedTuple):
    """A normal distribution of the reported shape: k, the skewness, or Weibull's or gamma's own."""

    mean: float
    sd: float

    @quiet
    def log_density(self, distribution: Distribution, shape: Array) -> Array:
        """Up to a constant, for each of the family's own shapes."""
        usual, stretch = usual_shape(distribution, shape)
        return np.asarray(
            np.fmax(np.log(stretch) - ((usual - self.mean) / self.sd) ** 2 / 2, -np.inf)
        )

    def below(self, distribution: Distribution, shape: Array) -> Array:
        return np.asarray(ndtr((usual_shape(distribution, shape)[0] - self.mean) / self.sd))


def shape_grid(distribution: Distribution) -> Grid:
    grid = distribution.family.calibration
    return replace(grid, size=_NODES_PER_STEP * (grid.size - 1) + 1)


@dataclass(frozen=True)
class Evidence:
    """A record's likelihood of the shape, on the nodes of `shape_grid` from the `first` on."""

    first: int
    weights: tuple[float, ...]

    @staticmethod
    def of(distribution: Distribution, shapes: Array, weights: Array) -> "Evidence":
        """Each weight is shared between the two nodes around its shape."""
        grid = shape_grid(distribution)
        place = np.clip((shapes - grid.first) / grid.step, 0, grid.size - 1.000001)
        left = place.astype(np.intp)
        sums = np.bincount(left, weights * (left + 1 - place), grid.size)
        sums += np.bincount(left + 1, weights * (place - left), grid.size)
        kept = np.flatnonzero(sums := np.round(sums / sums.sum(), 7))
        return Evidence(int(kept[0]), tuple(sums[kept[0] : kept[-1] + 1].tolist()))

    def on(self, grid: Grid) -> Array:
        return np.pad(self.weights, (self.first, grid.size - self.first - len(self.weights)))


@quiet
def learn_prior(
    distribution: Distribution, records: Sequence[Evidence], general: Prior | None
) -> Prior:
    """The normal distribution of the stations' shapes, by expectation-maximisation.

    It is widened for its own uncertainty, and rounded so that one station's new year rarely
    changes it.
    """
    if general is None and len(records) < LEAST_STATIONS:
        raise FitError(
            msg(
                "No general prior applies here, so {least} stations are needed to learn one, and "
                "there are {n}. Set shape_prior to a mean and sd.",
                least=LEAST_STATIONS,
                n=len(records),
            )
        )
    grid = shape_grid(distribution)
    usual = usual_shape(distribution, grid.nodes)[0]
    known = np.isfinite(usual)
    nodes, shapes = grid.nodes[known], usual[known]
    evidence = np.reshape([record.on(grid) for record in records], (-1, grid.size))[:, known]
    imaginary, (m0, s0) = IMAGINARY_STATIONS * bool(general), general or (0.0, 0.0)
    count, prior = len(records) + imaginary, general or _first_guess(shapes, evidence)
    for _ in range(2000):
        density = np.exp(np.maximum(prior.log_density(distribution, nodes), -600))
        weights = density * (evidence.T @ (1 / (evidence @ density)))
        mean = (weights @ shapes + imaginary * m0) / count
        variance = (weights @ (shapes - mean) ** 2 + imaginary * s0**2) / count
        prior, last = Prior(float(mean), float(np.sqrt(variance))), prior
        if max(abs(prior.mean - last.mean), abs(prior.sd - last.sd)) < 1e-6:
            break
    sd = prior.sd * np.sqrt(1 + 1 / count)
    if general is None:
        # Stations that look alike give a spread near 0, though even its mean is not known so well.
        sd = max(sd, _first_guess(shapes, evidence).sd / 2)
    return Prior(round(prior.mean, 2) + 0.0, max(round(float(sd), 2), _LEAST_SD))


def _first_guess(shapes: Array, evidence: Array) -> Prior:
    """From the median shape of each record alone."""
    medians = shapes[(evidence.cumsum(axis=1) < evidence.sum(axis=1)[:, None] / 2).sum(axis=1)]
    lower, middle, upper = np.quantile(medians, [0.16, 0.5, 0.84])
    return Prior(float(middle), max(float(upper - lower) / 2, _LEAST_SD))
