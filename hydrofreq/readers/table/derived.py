"""Detect a column that was computed from others: a conversion, a total, a running mean."""

from collections.abc import Sequence, Set
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

# A worksheet has a few columns. Among more, only a total is looked for, so that time stays linear.
_MOST_PAIRED, _MOST_ADDED = 30, 8
_ROWS = 400
_FEWEST_VALUES = 6
# Over fewer years, two neighbouring rivers may rank their floods alike by chance.
_FEWEST_RANKS = 20


def find_derived(columns: Sequence[Values], gauges: Set[int]) -> tuple[int, list[int]] | None:
    """The position of a column that follows from others, and theirs. Missing values are NaN.

    `gauges` are the columns that are known as such. One may be another's copy, or a sum of others.
    """
    given = np.flatnonzero(np.sum([~np.isnan(column) for column in columns], axis=0) > 1)
    table = np.array([column[given[:_ROWS]] for column in columns])
    if table.shape[1] < _FEWEST_VALUES:
        return None
    places = range(len(table))
    if len(table) <= _MOST_PAIRED:
        for first, second in () if gauges else combinations(places, 2):
            if _is_function(table[first], table[second]):
                return second, [first]
        for first, second in permutations(places, 2):
            if _is_accumulated(table[first], table[second]):
                return second, [first]
    for place in (len(table) - 1, 0) if len(table) > 2 else ():
        if place not in gauges and _is_summary(np.delete(table, place, axis=0), table[place]):
            return place, [other for other in places if other != place]
    if len(table) <= _MOST_ADDED:
        for first, second, third in permutations(places, 3):
            may_be_sum = first < second and third not in gauges
            if may_be_sum and _agree(table[first] + table[second], table[third], terms=2):
                return third, [first, second]
    return None


def _is_function(x: Values, y: Values) -> bool:
    """Whether y is x sorted, in another unit, as a logarithm or through a rating curve."""
    both = ~np.isnan(x) & ~np.isnan(y)
    x, y = x[both], y[both]
    distinct = min(len(np.unique(x)), len(np.unique(y)))
    if distinct < _FEWEST_VALUES:
        return False
    if _is_whole_multiple(x, y):
        return False
    if _is_sorted(x) or _is_sorted(y):
        # Any two sorted columns rise together.
        return bool(np.array_equal(np.sort(x), np.sort(y)))
    if not any(_is_sorted(y[np.lexsort((sign * y, x))]) for sign in (1, -1)):
        return False
    if distinct >= _FEWEST_RANKS:
        return True
    return any(abs(np.corrcoef(a, b)[0, 1]) > 0.9999 for a in _scales(x) for b in _scales(y))


def _is_whole_multiple(x: Values, y: Values) -> bool:
    """Twice or three times another is how examples make up a river; no unit converts so."""
    return any(np.allclose(y, k * x) or np.allclose(x, k * y) for k in (2, 3))


def _scales(values: Values) -> list[Values]:
    return [values, np.log(values)] if values.min() > 0 else [values]


def _is_sorted(values: Values) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _is_accumulated(x: Values, y: Values) -> bool:
    """Whether y is the running total of x, or its mean over a trailing or centred window."""
    if _agree(x[1:], np.diff(y), terms=2):
        return True
    for window in range(2, min(12, len(x) // 2)):
        means = np.convolve(x, np.ones(window) / window, "valid")
        if any(_agree(means, y[lag : lag + len(means)]) for lag in (window - 1, window // 2)):
            return True
    return False


def _is_summary(others: Values, column: Values) -> bool:
    """Whether a column is the sum or mean of all the others, or their highest value."""
    total = np.nansum(others, axis=0)
    mean = total / np.maximum((~np.isnan(others)).sum(axis=0), 1)
    if _agree(total, column, terms=len(others)) or _agree(mean, column):
        return True
    return _agree(np.fmax.reduce(others), column, terms=0)


def _agree(computed: Values, written: Values, terms: int = 1) -> bool:
    """Whether two columns differ only by the rounding of `terms` numbers and of their result."""
    both = ~np.isnan(computed) & ~np.isnan(written)
    if both.sum() < _FEWEST_VALUES:
        return False
    computed, written = computed[both], written[both]
    error = np.abs(computed - written).max()
    if error > 0.05 * written.std() or len(np.unique(written)) < _FEWEST_VALUES:
        return False
    steps = (10.0**-decimals for decimals in range(7))
    step = next(
        (s for s in steps if np.allclose(written / s, np.round(written / s), 0, 1e-4)), 1e-6
    )
    return bool(error <= 0.5 * step * (terms + 1))
