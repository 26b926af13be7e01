"""Percentiles found through a pilot sample, against NumPy's sort of all the values."""

import numpy as np
import pytest

from hydrofreq.stats.percentiles import values_at_rank, weighted_median, weighted_quantiles


def awkward_rows(count):
    """Random values; then sorted either way, which misleads a pilot; then tied, and infinite."""
    x = np.random.default_rng(count).gumbel(size=count)
    infinite = np.where(x < -0.5, -np.inf, np.where(x > 4, np.inf, x))
    return np.array([x, np.sort(x), -np.sort(x), x.round(), np.ones(count), infinite])


@pytest.mark.parametrize("count", [100, 1500, 10_000])
@pytest.mark.parametrize("share", [0, 0.005, 0.05, 0.25, 0.499])
def test_values_at_a_rank_are_those_of_a_full_sort(count, share):
    rows = awkward_rows(count)
    rows = np.vstack([rows, np.where(rows[0] > 3, np.nan, rows[0])])
    given, ordered = rows.copy(), np.sort(rows)
    rank = max(int(share * count), 1)
    np.testing.assert_array_equal(
        values_at_rank(rows, rank), [ordered[:, rank - 1], ordered[:, -rank]]
    )
    np.testing.assert_array_equal(rows, given)


@pytest.mark.parametrize("count", [100, 10_000])
@pytest.mark.parametrize("unevenness", [0, 1, 8])
def test_weighted_quantiles_interpolate_between_the_middles_of_the_weights(count, unevenness):
    shares = (1e-6, 0.005, 0.05, 0.5, 0.95, 1 - 1e-6)
    weights = np.random.default_rng(0).exponential(size=count) ** unevenness
    weights /= weights.sum()
    rows = awkward_rows(count)[:3]
    for row, found in zip(rows, weighted_quantiles(rows, weights, shares), strict=True):
        order = row.argsort()
        middles = weights[order].cumsum() - weights[order] / 2
        expected = np.interp(shares, middles, row[order])
        assert found == pytest.approx(expected, rel=1e-9)
        assert weighted_median(row, weights) == pytest.approx(expected[3], rel=1e-9)


def test_weighted_quantiles_of_tied_and_infinite_values():
    rounded, equal, infinite = weighted_quantiles(
        awkward_rows(10_000)[3:], np.full(10_000, 1e-4), (0.05, 0.995)
    ).tolist()
    # Gumbel's quantiles there are -1.10 and 5.30.
    assert rounded == [-1, 5]
    assert equal == [1, 1]
    assert infinite == [-np.inf, np.inf]
