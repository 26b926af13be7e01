from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hydrofreq.stats.censored.ema import fit_ema
from hydrofreq.stats.censored.sample import CensoredSample, Flood, Period, censored_sample
from hydrofreq.stats.errors import ArgumentError, FitError, NotApplicableError, SampleError
from hydrofreq.stats.estimators.ema.cohn import Perception, censored_skew_mse, formula_skew_mse
from hydrofreq.stats.fitting import fit
from tests.stats.censored.examples import EXAMPLES, RETURN_PERIODS, RUNS, sample, skew_options

A = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]


def moments(found):
    return list(found.parameters.values())


@pytest.mark.parametrize(("name", "skew"), RUNS)
def test_the_examples_give_the_figures_of_peakfq(name, skew):
    peakfq = EXAMPLES[name]["runs"][skew]
    found = fit_ema(sample(name), **skew_options(name, skew))
    assert found.low_outliers.count == peakfq["low_outliers"]
    assert found.low_outliers.threshold == peakfq["threshold"]
    assert moments(found) == pytest.approx(peakfq["moments"], abs=2e-5)
    assert found.station_skew_mse == pytest.approx(peakfq["station_skew_mse"], rel=2e-4)
    assert found.return_level(RETURN_PERIODS) == pytest.approx(peakfq["flow"], rel=5e-5)
    lower, upper = found.interval(RETURN_PERIODS)
    tolerance = 0.01 if name == "santa_cruz_river" else 0.001
    assert lower == pytest.approx(peakfq["lower"], rel=tolerance)
    assert upper == pytest.approx(peakfq["upper"], rel=tolerance)


def test_the_library_call_uses_the_test_and_the_station_skew():
    # Bulletin 17C, table 10-9, as transcribed in AquaScope.
    found = fit(list(EXAMPLES["orestimba_creek"]["gauged"].values()), "lp3", estimator="ema")
    assert (found.low_outliers.count, found.low_outliers.threshold, found.n) == (30, 782, 82)
    assert found.return_level([2, 10, 100, 500]) == pytest.approx([1339, 6328, 13820, 18150], 5e-4)
    assert "30 low years" in str(found.notes[0])
    assert found.outside == ()


def test_with_nothing_censored_it_is_the_method_of_moments():
    logs = np.log10(A)
    expected = [logs.mean(), logs.std(ddof=1), stats.skew(logs, bias=False)]
    found = fit_ema(CensoredSample.of(A))
    assert moments(found) == pytest.approx(expected, rel=1e-12)
    assert found.station_skew_mse == pytest.approx(formula_skew_mse(15, expected[2]))


@pytest.mark.parametrize("options", [{}, {"skew": "regional", "regional_skew": -0.4}])
def test_the_moments_solve_the_equations_with_ranges_of_every_kind(options):
    ranges = [(-inf, 150), (400, 700), (550, inf)]
    record = censored_sample([*(Flood(x, x) for x in A), *(Flood(*ends) for ends in ranges)])
    mean, deviation, skew = moments(fit_ema(record, low_outliers="none", **options))
    distribution, z = stats.pearson3(skew), (np.log10(A) - mean) / deviation
    ends = np.clip(
        (np.log10(np.maximum(ranges, 1e-9)) - mean) / deviation, *distribution.ppf([1e-14, 1])
    )

    def mean_power(j, correction):
        expected = (
            distribution.expect(lambda x: x**j, lb=a, ub=b, conditional=True) for a, b in ends
        )
        return (correction * np.sum(z**j) + sum(expected)) / 18

    assert mean_power(1, 1) == pytest.approx(0, abs=1e-7)
    assert mean_power(2, 15 / 14) == pytest.approx(1, abs=1e-7)
    assert skew == pytest.approx(options.get("regional_skew") or mean_power(3, 225 / 182), abs=1e-7)


def test_a_fixed_threshold_censors_as_the_test_would_but_changes_the_error_of_the_skew():
    found = fit_ema(sample("orestimba_creek"), low_outliers=782)
    peakfq = EXAMPLES["orestimba_creek"]["runs"]["station"]
    assert moments(found) == pytest.approx(peakfq["moments"], abs=2e-5)
    assert found.low_outliers.count == 30
    assert found.station_skew_mse != pytest.approx(peakfq["station_skew_mse"], rel=0.1)


def test_without_the_test_zeros_are_still_censored():
    found = fit_ema(CensoredSample.of([0, 0, 20, *A]), low_outliers="none")
    assert (found.low_outliers.count, found.low_outliers.threshold) == (2, 20)


def test_the_error_of_a_regional_skew_widens_the_limits():
    options = {"skew": "regional", "regional_skew": 0.2}
    exact = fit_ema(sample("moose_river"), **options)
    doubtful = fit_ema(sample("moose_river"), **options, regional_skew_mse=0.3)
    assert exact.parameters == doubtful.parameters
    assert exact.station_skew == pytest.approx(0.396626, abs=1e-6)
    assert exact.limits(100).parameters["log10_skewness"] == pytest.approx((0.2, 0.2))
    assert doubtful.limits(100).parameters["log10_skewness"] == pytest.approx(
        0.2 + stats.norm.ppf([0.05, 0.95]) * 0.3**0.5
    )
    assert doubtful.interval(500)[1] > 1.1 * exact.interval(500)[1]
    assert "as exact" in str(exact.notes[0])


def test_with_low_outliers_the_weighted_skew_moves_from_the_station_to_the_region():
    def skew(mse):
        options = {"skew": "weighted", "regional_skew": 0.1, "regional_skew_mse": mse}
        return fit_ema(sample("santa_cruz_river"), **options).parameters["log10_skewness"]

    station = EXAMPLES["santa_cruz_river"]["runs"]["station"]["moments"][2]
    assert (skew(1e7), skew(1e-9)) == pytest.approx((station, 0.1), abs=1e-6)
    assert station < skew(0.3) < skew(0.08) < 0.1


def test_the_skew_is_held_at_its_floor_and_says_so():
    found = fit_ema(CensoredSample.of([5, *A]), low_outliers="none")
    assert found.parameters["log10_skewness"] == -1.41
    assert "held at -1.41" in str(found.notes[0])


def test_a_skew_beyond_the_theory_of_the_limits_is_pointed_out():
    assert "rough guide" in str(fit_ema(CensoredSample.of([*A, 34000])).notes[0])


def test_a_distribution_under_which_nothing_is_perceived_has_no_error_to_give():
    beyond_the_bound = Perception(np.array([5.0]), np.array([inf]), np.array([100.0]))
    with pytest.raises(FitError, match="Check the perception thresholds"):
        censored_skew_mse(beyond_the_bound, np.array([0, 1, -1.0]))


@pytest.mark.parametrize("name", ["orestimba_creek", "arkansas_river_pueblo"])
@pytest.mark.parametrize("factor", [1e-9, 0.0283168, 1e6])
def test_levels_and_limits_scale_with_the_unit(name, factor):
    one, other = (fit_ema(sample(name, scale)).limits([2, 100]) for scale in (1, factor))
    expected = factor * np.array([one.estimate, one.lower, one.upper])
    assert np.array([other.estimate, other.lower, other.upper]) == pytest.approx(expected, 1e-6, 0)


@given(st.integers(0, 10_000), st.integers(10, 80), st.floats(-1.5, 2.5), st.integers(1, 500))
def test_limits_hold_the_estimate_and_rise_with_the_period(seed, n, skew, history):
    peaks = 10 ** stats.pearson3.rvs(skew, 2, 0.3, size=n + history, random_state=seed)
    threshold = np.quantile(peaks, 0.97)
    floods = [
        Flood(x, x, year, year >= n) for year, x in enumerate(peaks) if year < n or x >= threshold
    ]
    found = fit_ema(censored_sample(floods, [Period(n, n + history - 1, threshold)]))
    limits = found.limits([1.01, 1.25, 2, 10, 100, 1000])
    assert np.all((limits.lower < limits.estimate) & (limits.estimate < limits.upper))
    assert np.all(np.diff(np.log([limits.lower, limits.upper])) > -0.01)
    assert found.interval(100) == pytest.approx((limits.lower[4], limits.upper[4]), rel=1e-12)


def test_a_limit_that_would_turn_back_is_held_level():
    short = [310, 295, 330, 120, 280, 305, 340, 190, 260, 325]
    lower, _ = fit_ema(CensoredSample.of(short), low_outliers="none").interval([10, 100, 1e3, 1e4])
    assert np.all(np.diff(lower) >= 0)
    assert lower[-1] == lower[-2]


def test_the_limits_of_a_return_period_invert_those_of_the_level():
    found = fit_ema(sample("back_creek"))
    periods = found.return_period_limits([15000, 1e9])
    assert periods.estimate[0] == pytest.approx(found.return_period(15000))
    assert found.interval(periods.lower[0])[1] == pytest.approx(15000, rel=0.005)
    assert found.interval(periods.upper[0])[0] == pytest.approx(15000, rel=0.005)
    assert periods.upper[1] == inf


def test_an_interval_that_does_not_apply_says_why():
    censored, complete = fit_ema(sample("back_creek")), fit_ema(CensoredSample.of(A))
    assert complete.interval(100, "calibrated") == fit(A, "lp3", "moments").interval(100)
    for found, method, cause in [
        (censored, "calibrated", "cannot allow for censored years"),
        (censored, "order-statistics", "cannot allow for censored years"),
        (complete, "monte-carlo", "would lack the low outliers"),
        (complete, "profile", "no likelihood"),
    ]:
        with pytest.raises(NotApplicableError, match=cause):
            found.interval(100, method)
    with pytest.raises(ArgumentError, match="is not one of"):
        complete.interval(100, "cohn")


@pytest.mark.parametrize(
    ("values", "options", "error", "cause"),
    [
        (A, {"skew": "weighted", "regional_skew": 0.1}, ArgumentError, "regional_skew_mse"),
        (A, {"skew": "regional"}, ArgumentError, "needs regional_skew"),
        (A, {"skew": "regional", "regional_skew": -2}, ArgumentError, "greater than -1.41"),
        (A, {"skew": "map"}, ArgumentError, "is not one of"),
        (A, {"low_outliers": "grubbs"}, ArgumentError, "is not one of"),
        (A, {"low_outliers": -5}, ArgumentError, "greater than 0"),
        (A, {"low_outliers": 500}, FitError, "Fewer than three"),
        ([*A, -3], {}, SampleError, "cannot be negative"),
        ([0] * 9 + [40], {}, SampleError, "are zero"),
        ([5] * 10, {}, SampleError, "all equal"),
    ],
)
def test_unusable_input_is_refused(values, options, error, cause):
    with pytest.raises(error, match=cause):
        fit_ema(CensoredSample.of(values), **options)
