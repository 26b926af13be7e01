"""The library's `fit`, as a user meets it."""

import doctest
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import hydrofreq
from hydrofreq.stats import catalogue, fit, fitting, positions
from hydrofreq.stats.distributions import DISTRIBUTIONS
from hydrofreq.stats.errors import ArgumentError, FitError, NotApplicableError, SampleError
from hydrofreq.stats.intervals.methods import METHODS
from tests.stats.published import SERIES_A, series

LOW_FLOWS = [0, 0, 0, 0.4, 0.6, 0.7, 0.9, 1.1, 1.4, 2]
INVARIANT = [
    (name, estimator)
    for name in catalogue.SIMPLE
    for estimator in catalogue.estimators_for(name)
    if estimator not in ("ema", "pwm-hosking")
]


def test_the_nidd():
    gev = hydrofreq.fit(series("nidd"), "gev", estimator="lmoments")
    expected = {"location": 106.259, "scale": 42.322, "k": -0.12603}
    assert gev.parameters == pytest.approx(expected, rel=1e-5)
    np.testing.assert_allclose(gev.return_level([10, 100]), [216.38, 370.07], atol=0.005)
    gumbel = fit(series("nidd"), "gumbel")
    np.testing.assert_allclose(gumbel.return_level([10, 100]), [217.37, 330.70], atol=0.005)


@pytest.mark.parametrize("module", [fitting, positions])
def test_the_examples_in_the_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "container", [tuple, np.array, pd.Series, lambda x: pd.Series(x, dtype="Int64")]
)
def test_any_sequence_will_do_and_is_left_as_it_was(container):
    values = container(SERIES_A)
    assert fit(values).parameters["k"] == pytest.approx(-0.18675, abs=1e-5)
    assert list(values) == SERIES_A


def test_scalars_give_scalars_and_periods_keep_their_order():
    fitted = fit(SERIES_A)
    answers = [fitted.return_level(100), fitted.return_period(500), *fitted.interval(100)]
    assert {type(answer) for answer in answers} == {float}
    assert fitted.return_level([100, 2, 10]).tolist() == [
        fitted.return_level(T) for T in (100, 2, 10)
    ]
    assert fitted.interval([100, 2])[1].tolist() == [fitted.interval(T)[1] for T in (100, 2)]


@pytest.mark.parametrize(("name", "estimator"), INVARIANT)
def test_levels_follow_a_change_of_unit_or_datum(name, estimator):
    x, periods = np.array(series("uccle_hour")), [2, 100]
    levels = fit(x, name, estimator).return_level(periods)
    for factor in (1000, 1e-6):
        scaled = fit(x * factor, name, estimator).return_level(periods)
        np.testing.assert_allclose(scaled / factor, levels, rtol=1e-7)
    if not DISTRIBUTIONS[name].log_base and name != "gamma":
        shifted = fit(x + 10_000, name, estimator).return_level(periods)
        np.testing.assert_allclose(shifted - 10_000, levels, rtol=1e-7)


@given(st.floats(1e-6, 1e6), st.floats(-1e3, 1e3), st.sampled_from(catalogue.INTERVALS[:3]))
def test_intervals_follow_a_change_of_unit_and_datum(factor, datum, method):
    moved = fit((np.array(SERIES_A) + datum) * factor, nonnegative=False)
    expected = fit(SERIES_A).interval(100, method, draws=200)
    found = np.array(moved.interval(100, method, draws=200)) / factor - datum
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@given(
    st.lists(st.integers(0, 40).map(lambda i: i**3 / 8), min_size=4, max_size=12),
    st.sampled_from(INVARIANT),
    st.sampled_from(["maximum", "minimum"]),
)
def test_any_sample_gives_ordered_figures_or_a_reason(values, candidate, extreme):
    try:
        found = fit(values, *candidate, extreme).limits([1.5, 10, 1000], draws=100)
    except hydrofreq.HydrofreqError as error:
        assert str(error).endswith(".")
        return
    assert np.all((found.lower <= found.estimate) & (found.estimate <= found.upper))
    assert np.all(np.diff(found.estimate) * (1 if extreme == "maximum" else -1) >= 0)


@pytest.mark.parametrize("extreme", ["maximum", "minimum"])
@pytest.mark.parametrize("name", catalogue.DISTRIBUTIONS)
def test_the_return_period_inverts_the_return_level(name, extreme):
    fitted, periods = fit(series("portpirie"), name, extreme=extreme), [1.1, 2, 50, 1e4]
    np.testing.assert_allclose(fitted.return_period(fitted.return_level(periods)), periods, 1e-6)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([5] * 10, "all equal"),
        ([0.3] * 5 + [0.1 + 0.2] * 5, "all equal"),
        ([5] * 9 + [40], "three different"),
        ([0] * 9 + [40], "9 of the 10 values are zero"),
        ([*SERIES_A[:3], np.nan, *SERIES_A[3:]], r"index 3 is missing \(NaN\)"),
        ([*SERIES_A, None, np.inf], "2 values are missing .* index 15"),
        (np.ma.masked_equal([*SERIES_A, -999], -999), "index 15 is missing"),
        (pd.Series([*SERIES_A, None], dtype="Int64"), "missing"),
        ([1, 2, 3], "At least 4 values"),
        ([], "At least 4 values"),
        (["1,5", "2", "3", "4"], "sequence of numbers"),
        ([SERIES_A, SERIES_A], "flat"),
        (7, "flat"),
    ],
)
def test_unusable_values_are_refused_with_the_cause(values, cause):
    with pytest.raises(SampleError, match=cause):
        fit(values)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("gumble",), '"gumble" is not one of: gev, gumbel'),
        (("gev", "pwm"), '"pwm" is not one of: lmoments'),
        (("gev", "kimball"), "not defined for gev, only for: gumbel, frechet"),
        (("gumbel", "projection"), "not defined for gumbel"),
        (("gev", "lmoments", "min"), '"min" is not one of: maximum, minimum'),
        (("lp3", "ema", "minimum"), "maxima only"),
    ],
)
def test_unknown_or_mismatched_names_are_refused(arguments, cause):
    with pytest.raises(ArgumentError, match=cause):
        fit(SERIES_A, *arguments)


@pytest.mark.parametrize("period", [1, 0.01, -5, np.nan, np.inf, "100", [], [10, 1]])
def test_a_return_period_must_exceed_one_year(period):
    with pytest.raises(ArgumentError, match="return_period must be"):
        fit(SERIES_A).return_level(period)


def test_a_distribution_that_cannot_take_these_values_says_why():
    with pytest.raises(FitError, match="lp3 needs positive values, but one is -3"):
        fit([-3, *SERIES_A], "lp3")
    with pytest.raises(FitError, match=r"No weibull distribution .* L-skewness is -0\.2"):
        fit(np.negative(series("nidd")), "weibull")
    with pytest.raises(FitError, match="depends on the origin"):
        fit(np.subtract(SERIES_A, 1e5), "gev", "pwm-hosking")
    with pytest.raises(SampleError, match="cannot be negative"):
        fit([-3, *SERIES_A], nonnegative=True)


def test_a_bound_inside_the_data_is_shown_and_gives_no_infinite_period():
    fitted = fit([20, 78, 85, 88, 90, 92, 93, 95, 96, 97, 98, 130])
    assert fitted.bounds[1] == pytest.approx(114.2, abs=0.05)
    assert fitted.outside == (130,)
    assert fitted.aep(130) == 0
    with pytest.raises(NotApplicableError, match="130 lies beyond"):
        fitted.return_period([100, 130])
    assert fit(SERIES_A, "exponential", "mle").outside == ()


def test_zero_floods_are_a_mass_and_the_distribution_is_fitted_to_the_rest():
    values = np.array(series("orestimba_creek"))
    mixed, rest = fit(values, "lp3"), fit(values[values > 0], "lp3")
    assert (mixed.zeros, mixed.n, mixed.parameters) == (12, 82, rest.parameters)
    assert mixed.return_level(100) == pytest.approx(rest.return_level(100 * 70 / 82))
    assert mixed.return_level(1.1) == 0
    assert mixed.return_period([0, mixed.return_level(100)]) == pytest.approx([1, 100])


@pytest.mark.parametrize("name", catalogue.SIMPLE)
def test_low_flows_with_dry_years(name):
    fitted = fit(LOW_FLOWS, name, extreme="minimum")
    assert fitted.zero_mass == 0.3
    assert fitted.return_level([5, 1 / 0.3]).tolist() == [0, 0]
    assert fitted.return_level(2) == pytest.approx(fitted.dist.quantile(0.2 / 0.7, fitted.theta))
    assert fitted.return_period(0) <= 1 / 0.3 + 1e-12
    for method in ("calibrated", "monte-carlo", "asymptotic"):
        assert fitted.limits([2, 3.3, 100], method, draws=200).lower.min() == 0


def test_the_share_of_dry_years_is_uncertain_too():
    fitted = fit(LOW_FLOWS, "gamma", extreme="minimum")
    # Three dry years in ten leave it open whether one in five is dry, and whether one in two is.
    assert fitted.interval(5)[1] > 0
    assert fitted.interval(2)[0] == 0
    found = fitted.return_period_limits(0)
    expected = 1 / stats.beta(3.5, 7.5).ppf([0.95, 0.05])
    np.testing.assert_allclose([found.lower[0], found.upper[0]], expected, rtol=0.03)
    assert "share of zero years as known" in str(fitted.limits(2, "asymptotic").notes[-1])


def test_low_flows_stop_at_zero_but_levels_do_not():
    values = LOW_FLOWS[3:]
    assert fit(values, "gumbel", extreme="minimum").return_level(100) == 0
    assert fit(values, "gumbel", extreme="minimum", nonnegative=False).return_level(100) < 0
    assert fit([-1, *LOW_FLOWS], "gumbel", extreme="minimum").zeros == 0


@pytest.mark.parametrize("name", ["gev", "gumbel", "gpa", "exponential"])
def test_distributions_of_maxima_are_mirrored_for_minima(name):
    low, high = fit(np.negative(SERIES_A), name, extreme="minimum"), fit(SERIES_A, name)
    assert low.parameters == {**high.parameters, "location": -high.parameters["location"]}
    assert low.bounds == (-high.bounds[1], -high.bounds[0])
    for method in ("calibrated", "monte-carlo", "asymptotic"):
        lower, upper = high.interval(50, method, draws=200)
        assert low.interval(50, method, draws=200) == pytest.approx((-upper, -lower))


def test_weibull_for_minima_is_the_lower_tail_of_the_plain_distribution():
    fitted = fit(series("nidd"), "weibull", extreme="minimum")
    location, scale, shape = fitted.parameters.values()
    expected = stats.weibull_min(shape, location, scale).ppf(0.1)
    assert fitted.return_level(10) == pytest.approx(expected)
    assert fit(series("nidd"), extreme="minimum").return_level(10) == pytest.approx(expected)


def test_ema_is_reached_through_fit():
    fitted = fit(series("moose_river"), "lp3", estimator="ema")
    # With nothing to censor, the expected moments are the moments.
    assert fitted.parameters == pytest.approx(
        fit(series("moose_river"), "lp3", "moments").parameters
    )
    assert fitted.estimator == "ema"


def test_the_catalogue_lists_what_is_implemented_and_needs_no_numpy():
    assert tuple(DISTRIBUTIONS) == catalogue.DISTRIBUTIONS
    assert tuple(METHODS) == catalogue.INTERVALS
    check = "import sys, hydrofreq.stats.catalogue; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
