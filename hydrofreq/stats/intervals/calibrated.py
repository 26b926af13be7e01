"""The calibrated interval: the distributions that turn random uniforms into this sample.

For each draw of n uniforms U, the shape is the one at which z(U; shape) has the sample's
L-skewness, and location and scale carry that sample's l1 and l2 to the observed ones. Percentiles
of anything computed from these distributions are generalized pivotal limits for it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from hydrofreq.stats.arrays import Array, frozen, quiet
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Family, Theta
from hydrofreq.stats.draws import Draws, cached
from hydrofreq.stats.interpolation import lagrange_weights
from hydrofreq.stats.lmoments import ordered_lmoments


def _straightened(family: Family, ratio: Array, precision: DTypeLike = float) -> Array:
    """The L-moment ratio on a scale where it rises with the shape, nearly in a straight line."""
    odds = ((1 + ratio) if family.has_location else ratio) / (1 - ratio)
    straight = np.log(np.clip(np.abs(odds), 1e-15, 1e15).astype(precision))
    shapes = family.shape_of_l_ratio.y
    return np.asarray(straight if shapes[-1] > shapes[0] else -straight)


@cached
@quiet
def _table(family: Family, draws: Draws) -> Array:
    """The straightened ratio, l1 / (1 + size) and ln size, as (3, shapes, count).

    The size is the L-moment that fixes the scale: l2, or l1 for a distribution without a location.
    """
    table = np.empty((3, family.calibration.size, draws.count), dtype=np.float32)
    for rows in draws.blocks():
        l1, l2, l3 = family.drawn_lmoments(draws, rows)
        # At the most extreme shapes a small sample collapses onto the bound, leaving only rounding.
        size = np.maximum(l2 if family.has_location else l1, 1e-30)
        ratio = (l3 if family.has_location else l2) / size
        table[0, :, rows] = _straightened(family, ratio, np.float32)
        # Smooth both where the sample spreads out exponentially and where it collapses.
        table[1, :, rows] = l1 / (1 + size)
        table[2, :, rows] = np.log(size.astype(np.float32))
    for node in range(1, family.calibration.size):
        np.fmax(table[0, node - 1], table[0, node], out=table[0, node])
    return table


# Room for every family among a station's candidates, which may come back to the first of them.
@lru_cache(maxsize=8)
def _solve(family: Family, draws: Draws, ratio: float) -> Array:
    return frozen(draws.in_parts(lambda part: _from_table(family, part, ratio)))


@quiet
def _from_table(family: Family, draws: Draws, ratio: float) -> Array:
    """For each draw: the shape that gives `ratio`, the l1 and size of z(U) at that shape, and
    1 / the slope of the ratio there, which is 0 where no tabulated shape gives it."""
    grid, table = family.calibration, _table(family, draws)
    target = _straightened(family, np.asarray(ratio))
    left = (table[0, 1:-1] <= np.float32(target)).sum(axis=0, dtype=np.int8).astype(np.intp)
    first = np.clip(left - 1, 0, grid.size - 4)
    cells = (first + np.arange(4)[:, None]) * draws.count + np.arange(draws.count)
    y, centre, spread = (part.take(cells).astype(float) for part in table)

    # Newton's method on the cubic through the four nodes, kept between the two that bracket.
    d1 = y[1] - y[0]
    d2 = (y[2] - y[1] - d1) / 2
    d3 = (y[3] - y[0] - 3 * (y[2] - y[1])) / 6
    linear, square = d1 - d2 + 2 * d3, d2 - 3 * d3
    low = (left - first).astype(float)
    t = low + 0.5
    for _ in range(3):
        gap = y[0] - target + t * (linear + t * (square + t * d3))
        slope = np.maximum(linear + t * (2 * square + 3 * t * d3), 1e-12)
        t = np.clip(t - gap / slope, low, low + 1)

    weights = lagrange_weights(t)
    size = np.exp((weights * spread).sum(axis=0))
    l1 = (weights * centre).sum(axis=0) * (1 + size)
    shape = np.minimum(grid.first + (first + t) * grid.step, grid.last)
    found = (table[0, 0] < target) & (target < table[0, -1])
    # A cubic through nodes that rounding has flattened may itself be flat, or fall.
    chord = np.where(low == 1, y[2] - y[1], np.where(low == 0, d1, y[3] - y[2]))
    slope = np.maximum(slope, np.maximum(chord / 2, 1e-6))
    return np.stack([shape, l1, size, found / slope])


@cached
def _shapeless(family: Family, draws: Draws) -> Array:
    l1, l2 = draws.in_parts(lambda part: ordered_lmoments(family.samples(part, np.zeros(())))[:2])
    return np.stack([np.zeros(draws.count), l1, l2, np.ones(draws.count)])


class Matched(NamedTuple):
    """The calibrated distributions, one for each draw.

    Weighted by `evidence`, they are the posterior under a flat prior on the shape.
    """

    theta: Theta
    evidence: Array


@quiet
def calibrated_distributions(distribution: Distribution, ordered: Array, draws: Draws) -> Matched:
    """One distribution for each draw, given one ordered sample on the working scale."""
    observed = ordered_lmoments(ordered)
    if distribution.has_shape:
        shape, l1, size, evidence = _solve(
            distribution.family, draws, float(distribution.l_ratio(observed))
        )
    else:
        shape, l1, size, evidence = _shapeless(distribution.family, draws)
    if not distribution.family.has_location:
        return Matched(Theta(np.zeros(draws.count), observed.l1 / size, shape), evidence)
    scale = observed.l2 / size
    return Matched(Theta(observed.l1 - scale * l1, scale, shape), evidence)
