"""Percentiles of many simulated values, found without sorting them all.

Sorting 10,000 values costs ten times as much as computing them. So a small pilot sample first shows
roughly where a percentile lies, and only the values near it are put in order. The pilot affects the
time alone: where it misleads, all the values are used.
"""

from collections.abc import Sequence
from math import isfinite

import numpy as np

from hydrofreq.stats.arrays import Array

_PILOT_SIZE = 250
# With fewer values than this, a pilot costs more than it saves.
_FEWEST_FOR_A_PILOT = 1500
_STANDARD_ERRORS = 3


def _pilot_ranks(share: float) -> tuple[int, int]:
    """The two places in a sorted pilot between which the percentile at `share` should lie."""
    expected = _PILOT_SIZE * share
    margin = 1 + _STANDARD_ERRORS * (expected * (1 - share)) ** 0.5
    return max(int(expected - margin), 0), min(int(expected + margin), _PILOT_SIZE - 1)


def values_at_rank(values: Array, rank: int) -> tuple[Array, Array]:
    """The `rank`-th smallest and the `rank`-th largest value of each row. NaN counts as largest."""
    count = values.shape[1]
    if count < _FEWEST_FOR_A_PILOT:
        ordered = np.sort(values)
        return ordered[:, rank - 1], ordered[:, -rank]
    _, place = _pilot_ranks(rank / count)
    pilots = np.sort(values[:, :_PILOT_SIZE])
    smallest, largest = np.empty((2, len(values)))
    for index, (row, pilot) in enumerate(zip(values, pilots, strict=True)):
        low_tail = row.compress(row <= pilot[place])
        high_tail = row.compress(~(row < pilot[-1 - place]))
        if min(len(low_tail), len(high_tail)) < rank:
            low_tail, high_tail = row.copy(), row.copy()
        low_tail.partition(rank - 1)
        high_tail.partition(-rank)
        smallest[index] = low_tail[rank - 1]
        largest[index] = high_tail[-rank]
    return smallest, largest


def weighted_median(values: Array, weights: Array) -> float:
    """The median of one row of values, as `weighted_quantiles` defines it.

    It sorts them all. A pilot would add the weights in another order, and so could change the last
    digit of an estimate that has been published.
    """
    return _interpolate(*_in_order(values, weights), 0.5)


def weighted_quantiles(values: Array, weights: Array, shares: Sequence[float]) -> Array:
    """The quantiles of each row of `values` at `shares`, as an array (rows, shares).

    The weights are positive and sum to 1. Each value stands at the middle of its own weight, and
    quantiles are interpolated, so that a change in the last digits cannot make one jump.
    """
    quantiles = np.empty((len(values), len(shares)))
    if len(weights) < _FEWEST_FOR_A_PILOT:
        for index, row in enumerate(values):
            ordered, positions = _in_order(row, weights)
            quantiles[index] = [_interpolate(ordered, positions, share) for share in shares]
        return quantiles
    # Each value is picked for the pilot in proportion to its weight.
    picked = weights.cumsum().searchsorted((np.arange(_PILOT_SIZE) + 0.5) / _PILOT_SIZE)
    for index, row in enumerate(values):
        pilot = np.sort(row[picked])
        quantiles[index] = [_quantile_by_pilot(row, weights, share, pilot) for share in shares]
    return quantiles


def _quantile_by_pilot(row: Array, weights: Array, share: float, pilot: Array) -> float:
    """One weighted quantile, from the values that the row's sorted `pilot` shows to be near it."""
    first, last = _pilot_ranks(share)
    below = row < pilot[first]
    near = np.flatnonzero((row <= pilot[last]) & ~below)
    ordered, positions = _in_order(row[near], weights[near])
    positions += (weights * below).sum()
    if len(near) < 2 or not positions[0] < share <= positions[-1]:
        ordered, positions = _in_order(row, weights)
    return _interpolate(ordered, positions, share)


def _in_order(values: Array, weights: Array) -> tuple[Array, Array]:
    """The values in ascending order, and the cumulative weight at the middle of each."""
    order = values.argsort()
    ordered_weights = weights[order]
    return values[order], ordered_weights.cumsum() - ordered_weights / 2


def _interpolate(ordered: Array, positions: Array, share: float) -> float:
    """The value at a cumulative weight of `share`. Beside an infinite value it is the lower one."""
    right = min(max(int(positions.searchsorted(share)), 1), len(ordered) - 1)
    low, high = float(ordered[right - 1]), float(ordered[right])
    if not isfinite(high - low):
        return low
    part = (share - positions[right - 1]) / (positions[right] - positions[right - 1])
    return float(low + min(max(part, 0), 1) * (high - low))
