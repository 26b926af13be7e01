import numpy as np
import pytest

from hydrofreq.stats.errors import SampleError
from hydrofreq.stats.significance.screening import mann_kendall, pettitt, wald_wolfowitz
from tests.stats.published import SERIES_A, reference, series

TREND = reference("screening")["series"]


@pytest.mark.parametrize("station", TREND)
def test_mann_kendall_and_sen_match_the_r_package_trend(station):
    found = mann_kendall(series(station), reference("series")["series"][station]["years"])
    expected, sen = TREND[station]["mann_kendall"], TREND[station]["sens_slope"]
    ours = [found.s, found.variance, found.tau, found.z, found.p_value]
    assert ours == pytest.approx([expected[key] for key in ("S", "var_S", "tau", "z", "p_value")])
    ours = [found.slope, found.slope_lower, found.slope_upper]
    assert ours == pytest.approx([sen["slope_per_year"], *sen["ci_95"]])


@pytest.mark.parametrize("station", TREND)
def test_pettitt_and_wald_wolfowitz_match_the_r_package_trend(station):
    found, expected = pettitt(series(station)), TREND[station]["pettitt"]
    assert (found.statistic, found.index + 1) == (expected["U"], expected["change_index"][0])
    assert found.p_value == pytest.approx(expected["p_value"])
    serial = wald_wolfowitz(series(station))
    assert vars(serial) == pytest.approx(TREND[station]["wald_wolfowitz"], rel=1e-5)


def test_sens_slope_respects_gaps_and_any_order_of_years():
    years = np.array([1990, 1950, 1951, 1952, 1991, 2020])
    found = mann_kendall(3 * years - 5000, years)
    assert (found.slope, found.intercept, found.s) == (3, -5000, 15)


def test_four_values_give_no_limits_for_the_slope():
    found = mann_kendall([1, 3, 2, 5])
    assert (found.slope_lower, found.slope_upper) == (None, None)


def test_wald_wolfowitz_is_exact_for_water_levels():
    levels = np.array(SERIES_A) / 1000 + 3000
    assert wald_wolfowitz(levels).z == pytest.approx(wald_wolfowitz(SERIES_A).z)


@pytest.mark.parametrize("test", [mann_kendall, pettitt, wald_wolfowitz])
def test_a_constant_series_is_refused(test):
    with pytest.raises(SampleError, match="all equal"):
        test([5] * 10)


def test_other_unusable_series():
    with pytest.raises(SampleError, match="no year repeated"):
        mann_kendall([1, 2, 3, 4], [2000, 2001, 2001, 2002])
    with pytest.raises(SampleError, match="All values but one"):
        wald_wolfowitz([0] * 9 + [40])
