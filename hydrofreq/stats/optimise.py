"""Newton's method for many small maximisations at once, within a box; and roots likewise.

Derivatives are finite differences, so the coordinates must be of order one.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from hydrofreq.stats.arrays import Array, Indices, Mask, quiet

Objective = Callable[[Array, Indices], Array]
"""(points of shape (..., r, p), the r problems that they belong to) -> values (..., r)."""

_DIFFERENCE = 2e-5
_LONGEST_STEP = 1.0
_PATIENCE = 3
_ITERATIONS = 60
_HALVINGS = 20
_FEW_POINTS = 96
_ROOT_TOLERANCE = 1e-5


class Optimum(NamedTuple):
    """One row for each problem. `converged` says that the slope vanishes and the curvature is
    that of a maximum, in the coordinates not held `at_bound`."""

    point: Array
    value: Array
    hessian: Array
    converged: Mask
    at_bound: Mask


@cache
def _stencil(size: int, central: bool) -> tuple[Array, Indices, Indices]:
    unit = np.eye(size)
    i, j = np.triu_indices(size, 1)
    pairs = unit[i] + unit[j]
    return np.concatenate([unit, -unit, pairs, *([-pairs] if central else [])]), i, j


@quiet
def derivatives(
    objective: Objective,
    point: Array,
    value: Array,
    rows: Indices,
    step: float = _DIFFERENCE,
    central: bool = False,
) -> tuple[Array, Array]:
    """Gradient and Hessian. The cross terms are first-order unless `central`."""
    size = point.shape[-1]
    offsets, i, j = _stencil(size, central)
    rise = objective(point + step * offsets[:, None, :], rows) - value
    ahead, behind, pairs = rise[:size], rise[size : 2 * size], rise[2 * size :]
    bend = ahead + behind
    if central:
        cross = (pairs[: len(i)] + pairs[len(i) :] - bend[i] - bend[j]) / 2
    else:
        cross = pairs - ahead[i] - ahead[j]
    hessian = np.empty((len(rows), size, size))
    hessian[:, i, j] = hessian[:, j, i] = cross.T
    hessian[:, range(size), range(size)] = bend.T
    return (ahead - behind).T / (2 * step), hessian / step**2


def _ascent(gradient: Array, hessian: Array, held: Mask) -> tuple[Array, Mask]:
    """Newton's step, turned uphill where the surface is not concave; and where it is concave."""
    size = gradient.shape[-1]
    curvature = np.where(held[:, :, None] | held[:, None, :], np.eye(size), -hessian)
    # Gauss-Jordan across the batch: the pivots are positive exactly where the surface is concave.
    system = np.concatenate([curvature, gradient[:, :, None]], axis=2).transpose(1, 2, 0).copy()
    concave = np.ones(len(gradient), dtype=bool)
    for axis in range(size):
        concave &= system[axis, axis] > 0
        pivot_row = system[axis] / system[axis, axis]
        system -= system[:, axis, None] * pivot_row
        system[axis] = pivot_row
    step = system[:, size].T.copy()
    if not concave.all():
        values, vectors = np.linalg.eigh(curvature[~concave])
        along = np.einsum("rij,ri->rj", vectors, gradient[~concave])
        step[~concave] = np.einsum("rij,rj->ri", vectors, along / np.maximum(np.abs(values), 1e-6))
    return step, concave


@quiet
def maximise(
    objective: Objective,
    start: Array,
    lower: Array | None = None,
    upper: Array | None = None,
    tolerance: float = 1e-9,
    interior: bool = False,
) -> Optimum:
    """Climb from each row of `start` to the nearest local maximum, to `tolerance` in value.

    The objective may be -inf or NaN where it is undefined, but must exist just beyond the box.
    Where only an `interior` maximum is of use, a search that stays against a bound ends there.
    """
    count, size = start.shape
    low = np.full(size, -np.inf) if lower is None else lower
    high = np.full(size, np.inf) if upper is None else upper
    point = np.clip(start, low, high)
    value = np.array(objective(point, np.arange(count)))
    hessians = np.full((count, size, size), np.nan)
    converged = np.zeros(count, dtype=bool)
    precise = tolerance < 1e-5
    pressed = np.zeros(count, dtype=np.intp)
    rows = np.flatnonzero(np.isfinite(value))
    for _ in range(_ITERATIONS):
        if not len(rows):
            break
        gradient, hessian = derivatives(objective, point[rows], value[rows], rows, central=precise)
        smooth = np.isfinite(hessian).all(axis=(1, 2))
        rows, gradient, hessian = rows[smooth], gradient[smooth], hessian[smooth]
        here, hessians[rows] = point[rows], hessian
        held = ((here <= low) & (gradient < 0)) | ((here >= high) & (gradient > 0))
        step, concave = _ascent(np.where(held, 0, gradient), hessian, held)
        # A step that a bound would cut short in one coordinate need not climb in the others.
        blocked = ((here <= low) & (step < 0)) | ((here >= high) & (step > 0))
        if blocked.any():
            held |= blocked
            step, concave = _ascent(np.where(held, 0, gradient), hessian, held)
        done = concave & ((step * gradient).sum(axis=1) < 2 * tolerance)
        converged[rows[done]] = True
        if interior:
            pressed[rows] = (pressed[rows] + 1) * held.any(axis=1)
            done |= pressed[rows] >= _PATIENCE
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP)
        slack = np.where(done, tolerance, 0)
        rows = rows[_advance(objective, point, value, rows, step, slack, (low, high)) & ~done]
    at_bound = np.asarray(((point <= low) | (point >= high)).any(axis=1))
    return Optimum(point, value, hessians, converged, at_bound)


def _advance(
    objective: Objective,
    point: Array,
    value: Array,
    rows: Indices,
    step: Array,
    slack: Array,
    box: tuple[Array, Array],
) -> Mask:
    """Move each row along its step, halved until it loses less than `slack`; say which moved."""
    moved = np.zeros(len(rows), dtype=bool)
    trying = np.arange(len(rows))
    tried = 0
    while len(trying) and tried < _HALVINGS:
        # A call costs as much for one point as for a few, so rows that fail try several at once.
        together = min(max(_FEW_POINTS // len(trying), 1), _HALVINGS - tried) if tried else 1
        shares = 0.5 ** np.arange(tried, tried + together)
        which = rows[trying]
        trial = np.clip(point[which] + shares[:, None, None] * step[trying], *box)
        reached = objective(trial, which)
        better = np.isfinite(reached) & (reached > value[which] - slack[trying])
        found = better.any(axis=0)
        first = better.argmax(axis=0)[found], np.flatnonzero(found)
        point[which[found]], value[which[found]] = trial[first], reached[first]
        moved[trying[found]] = True
        trying, tried = trying[~found], tried + together
    return moved


@quiet
def rising_root(function: Callable[[Array, Indices], Array], start: Array) -> Array:
    """Where each of several rising functions crosses 0, by secants kept within a bracket.

    `function` takes a point for each of some problems, and their numbers. Its slope should be of
    order one. The result is infinite where it does not cross.
    """
    point, rows = start.copy(), np.arange(len(start))
    low, high = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    value, slope = function(point, rows), np.full(len(start), 3.0)
    for count in range(_ITERATIONS):
        here = point[rows]
        low[rows], high[rows] = (
            np.where(value < 0, here, low[rows]),
            np.where(value < 0, high[rows], here),
        )
        reach = 1.5**count
        ahead = here - np.clip(value / slope, -reach, reach)
        wide = np.isinf(high[rows] - low[rows])
        # Secants stall where the function jumps, so after a few every other step is a halving.
        astray = ~((low[rows] <= ahead) & (ahead <= high[rows])) | (count > 6 and count % 2 == 0)
        point[rows] = ahead = np.where(astray & ~wide, (low[rows] + high[rows]) / 2, ahead)
        going = (np.abs(ahead - here) > _ROOT_TOLERANCE) | (np.abs(value) > 0.1) & (
            high[rows] - low[rows] > 1e-7
        )
        if not len(rows := rows[going]):
            return point
        reached = function(ahead[going], rows)
        slope = np.fmax((reached - value[going]) / (ahead - here)[going], 1e-3)
        value = reached
    return np.where(np.isinf(high - low) & (np.abs(point) > 700), np.sign(point) * np.inf, point)
