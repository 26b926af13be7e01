"""The outside reference is SciPy's GEV, whose shape c is Hosking's k, under a simplex search."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy import optimize, stats

from hydrofreq.stats.censored.likelihood import fit_censored, likelihood_ratio_test
from hydrofreq.stats.censored.sample import CensoredSample, Flood, Period, censored_sample
from hydrofreq.stats.errors import ArgumentError, FitError, NotApplicableError
from hydrofreq.stats.fitting import fit
from tests.stats.censored.examples import EXAMPLES, sample

A = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]
GAUGED = [Flood(x, x, 2001 + i) for i, x in enumerate(A)]
HISTORY = [Flood(900, 900, 1880, True), Flood(650, 800, 1910, True), Flood(700, inf, 1925, True)]
PERIODS = [Period(1870, 1929, 600)]
RECORD = censored_sample([*GAUGED, Flood(-inf, 150, 2016), *HISTORY], PERIODS)


def log_likelihood(record, location, scale, k=0.0, zero_mass=0.0):
    gev, ranges = stats.genextreme, ~record.exact
    values = record.lower[record.exact & (record.lower != 0)]
    start, end = gev.cdf([record.lower[ranges], record.upper[ranges]], k, location, scale)
    chance = zero_mass + (1 - zero_mass) * (end - start)
    with np.errstate(divide="ignore"):
        return gev.logpdf(values, k, location, scale).sum() + np.log(chance) @ record.count[ranges]


def climb(function, start):
    options = {"xatol": 1e-5, "fatol": 1e-8}
    found = optimize.minimize(lambda x: -function(x), start, method="Nelder-Mead", options=options)
    return found.x, -found.fun


@pytest.mark.parametrize("distribution", ["gev", "gumbel"])
def test_the_optimum_is_that_of_an_independent_search(distribution):
    found = fit_censored(RECORD, distribution)
    start = [260, 100, -0.1][: len(found.parameters)]
    parameters, peak = climb(lambda x: log_likelihood(RECORD, *x), start)
    assert list(found.parameters.values()) == pytest.approx(parameters, rel=1e-4)
    assert found.log_likelihood == pytest.approx(peak, abs=1e-7)


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - {"orestimba_creek"}))
def test_no_nearby_distribution_is_likelier_for_the_examples(name):
    found, record = fit_censored(sample(name)), sample(name)
    best = np.array(list(found.parameters.values()))
    assert log_likelihood(record, *best) == pytest.approx(found.log_likelihood, abs=1e-8)
    for step in np.r_[np.eye(3), -np.eye(3)]:
        assert log_likelihood(record, *(best * (1 + 1e-3 * step))) < found.log_likelihood


def test_the_deviance_at_profile_limits_is_the_chi_square_point():
    found = fit_censored(RECORD)
    limits, (location, scale, k) = found.limits([100]), found.parameters.values()

    def with_level(level):
        def height(x):
            return log_likelihood(
                RECORD, x[0], (level - x[0]) / stats.genextreme.isf(0.01, x[1]), x[1]
            )

        return climb(height, [location, k])[1]

    def with_shape(shape):
        return climb(lambda x: log_likelihood(RECORD, *x, shape), [location, scale])[1]

    peaks = [
        *map(with_level, [*limits.lower, *limits.upper]),
        *map(with_shape, limits.parameters["k"]),
    ]
    deviances = 2 * (found.log_likelihood - np.array(peaks))
    assert deviances == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)
    assert limits.lower < limits.estimate < limits.upper


@pytest.mark.parametrize("values", [A, [0, 0, 0, *A]])
@pytest.mark.parametrize("method", ["profile", "asymptotic", "calibrated"])
def test_without_history_it_is_the_ordinary_fit(values, method):
    found, ordinary = fit_censored(CensoredSample.of(values)), fit(values, "gev", "mle")
    assert found.parameters == pytest.approx(ordinary.parameters, rel=1e-5)
    periods = [1.1, 10, 100]
    expected = np.array(ordinary.interval(periods, method))
    assert np.array(found.interval(periods, method)) == pytest.approx(expected, rel=1e-3)


def test_a_quiet_year_may_have_been_a_zero():
    dry = [Flood(0, 0, year) for year in range(2016, 2021)]
    record = censored_sample([*GAUGED, *dry, HISTORY[0]], PERIODS)
    found = fit_censored(record)
    expected, _ = climb(lambda x: log_likelihood(record, *x, zero_mass=0.25), [260, 100, -0.1])
    assert list(found.parameters.values()) == pytest.approx(expected, rel=1e-4)
    assert found.zero_mass == 0.25
    assert found.return_level(1.25) == 0
    assert fit_censored(record, nonnegative=False).zero_mass == 0


@pytest.mark.parametrize(("factor", "shift"), [(1e3, 0), (1e-6, 0), (1, 1e4), (0.01, -300)])
def test_levels_follow_the_unit_and_the_origin(factor, shift):
    moved = replace(
        RECORD, lower=RECORD.lower * factor + shift, upper=RECORD.upper * factor + shift
    )
    one, other = fit_censored(RECORD), fit_censored(moved)
    assert other.parameters["k"] == pytest.approx(one.parameters["k"], abs=1e-6)
    assert (np.array(other.interval(100)) - shift) / factor == pytest.approx(
        one.interval(100), 1e-5
    )


def test_history_narrows_the_interval():
    lower, upper = fit_censored(RECORD).interval(100)
    gauged_lower, gauged_upper = fit(A, "gev", "mle").interval(100, "profile")
    assert upper - lower < (gauged_upper - gauged_lower) / 4


def test_the_limits_of_a_return_period_invert_those_of_the_level():
    found = fit_censored(RECORD)
    periods = found.return_period_limits([900])
    assert found.interval(periods.lower[0])[1] == pytest.approx(900, rel=0.005)
    assert found.interval(periods.upper[0])[0] == pytest.approx(900, rel=0.005)


def test_the_likelihood_ratio_test():
    _, gev = climb(lambda x: log_likelihood(RECORD, *x), [260, 100, -0.1])
    _, gumbel = climb(lambda x: log_likelihood(RECORD, *x), [260, 100])
    test = likelihood_ratio_test(RECORD)
    assert test.deviance == pytest.approx(2 * (gev - gumbel), abs=1e-6)
    assert test.p_value == pytest.approx(stats.chi2.sf(test.deviance, 1))
    assert not test.rejected
    assert likelihood_ratio_test(RECORD, level=test.p_value * 1.01).rejected
    assert likelihood_ratio_test(sample("american_river")).rejected


def test_a_likelihood_without_a_maximum_is_an_error():
    record = CensoredSample.of([10, 60, 85, 93, 97, 98.5, 99.3, 99.7, 99.9, 100])
    with pytest.raises(FitError, match="has no maximum"):
        fit_censored(record)


def test_what_does_not_apply_says_why():
    found = fit_censored(RECORD)
    for method in ("calibrated", "monte-carlo", "order-statistics"):
        with pytest.raises(NotApplicableError, match="cannot allow for historical floods"):
            found.interval(100, method)
    with pytest.raises(NotApplicableError, match="exact value for every year"):
        _ = found.sample
    with pytest.raises(ArgumentError, match="gev, gumbel"):
        fit_censored(RECORD, "glo")
