import numpy as np
import pytest
from scipy import stats

from hydrofreq.stats import fit, plotting_positions
from hydrofreq.stats.catalogue import PLOTTING_POSITIONS
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.errors import ArgumentError, NotApplicableError
from hydrofreq.stats.positions import mean_positions, mode_positions, rank_band
from tests.stats.published import SERIES_A, series, theta


def period_of_largest(positions):
    return 1 / (1 - positions[-1])


@pytest.mark.parametrize(
    ("name", "period"),
    [
        ("median", 14.9),
        ("blom", 16.4),
        ("gringorten", 18.1),
        ("cunnane", 17),
        ("california", 10),
        ("hazen", 20),
        ("weibull", 11),
        ("benard", 14.9),
    ],
)
def test_formulas_in_table_2_of_rosbjerg(name, period):
    assert period_of_largest(plotting_positions(10, name)) == pytest.approx(period, abs=0.05)


@pytest.mark.parametrize(
    ("name", "parameters", "mode", "mean"),
    [
        ("normal", theta(0, 1), 12.8, 16.2),
        ("lognormal", theta(3 * np.log(10), 0.3 * np.log(10)), 9.1, 20.9),
        ("gumbel", theta(0, 1), 10.5, 18.3),
    ],
)
def test_exact_positions_in_table_2_of_rosbjerg(name, parameters, mode, mean):
    found = [
        exact(10, distribution_named(name), parameters)
        for exact in (mode_positions, mean_positions)
    ]
    assert list(map(period_of_largest, found)) == pytest.approx([mode, mean], abs=0.1)


@pytest.mark.parametrize(
    ("n", "median", "mean"),
    [(2, 0.7071, 0.6667), (5, 0.8706, 0.8333), (20, 0.9659, 0.9524), (100, 0.9931, 0.9901)],
)
def test_table_2_1_3_of_brunet_moret(n, median, mean):
    """He prints 0.9526 for 20/21, and cuts 0.87055 to 0.8705."""
    assert plotting_positions(n)[-1] == pytest.approx(median, abs=5e-5)
    assert plotting_positions(n, "weibull")[-1] == pytest.approx(mean, abs=5e-5)


def test_formulas_as_lubes_and_masson_and_beard_give_them():
    i, n, g = np.arange(1, 11), 10, 1.3
    np.testing.assert_allclose(plotting_positions(n, "hosking"), (i - 0.35) / n)
    np.testing.assert_allclose(plotting_positions(n, "beard"), (i - 0.31) / (n + 0.38))
    from_largest = i[::-1]
    printed = (n - from_largest + 0.05 * g + 0.65) / (n - 0.08 * g + 0.38)
    np.testing.assert_allclose(plotting_positions(n, "in-na-nguyen", skewness=g), printed)


def test_unbiased_formulas_are_near_the_exact_mean_positions_of_their_distributions():
    exponential = mean_positions(30, distribution_named("exponential"), theta(0, 1))
    np.testing.assert_allclose(plotting_positions(30, "exponential"), exponential, rtol=1e-8)
    pearson = mean_positions(30, distribution_named("pe3"), theta(0, 1, 1))
    np.testing.assert_allclose(plotting_positions(30, "nguyen", skewness=1), pearson, atol=0.01)


@pytest.mark.parametrize("name", PLOTTING_POSITIONS)
def test_positions_ascend_and_are_mirrored_for_minima(name):
    high = plotting_positions(15, name, fit=fit(SERIES_A))
    mirrored = fit(np.negative(SERIES_A), extreme="minimum")
    low = plotting_positions(15, name, extreme="minimum", fit=mirrored)
    assert high[0] >= 0 and high[-1] < 1 and np.all(np.diff(high) > 0)
    np.testing.assert_allclose(low, 1 - high[::-1], atol=1e-6)


def test_exact_positions_leave_room_for_the_zeros():
    positions = plotting_positions(82, "mean", fit=fit(series("orestimba_creek"), "gamma"))
    assert positions[11] < 12 / 82 < positions[12]


def test_the_band_of_each_rank_is_its_beta_distribution():
    rank = np.arange(1, 13)
    np.testing.assert_allclose(rank_band(12, 0.8), stats.beta(rank, 13 - rank).interval(0.8))


def test_positions_that_do_not_exist_are_refused():
    with pytest.raises(NotApplicableError, match="nguyen does not exist"):
        plotting_positions(20, "nguyen", skewness=-2)
    with pytest.raises(NotApplicableError, match="mode does not exist"):
        plotting_positions(15, "mode", fit=fit(SERIES_A, "exponential"))
    with pytest.raises(NotApplicableError, match="mean does not exist"):
        plotting_positions(15, "mean", fit=fit(np.array(SERIES_A, dtype=float) ** 5, "frechet"))


@pytest.mark.parametrize(
    ("n", "name", "cause"),
    [
        (10, "tukey", "not one of: median"),
        (0, "median", "n must be a whole number"),
        (2.5, "median", "n must be a whole number"),
        (10, "nguyen", "needs the skewness"),
        (10, "mean", "needs the fit"),
    ],
)
def test_bad_arguments_are_named(n, name, cause):
    with pytest.raises(ArgumentError, match=cause):
        plotting_positions(n, name)
