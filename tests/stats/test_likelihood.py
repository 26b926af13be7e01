import numpy as np
import pytest
from scipy import optimize, stats

from hydrofreq.stats import fit
from hydrofreq.stats.errors import FitError, NotApplicableError
from hydrofreq.stats.optimise import maximise
from hydrofreq.stats.significance.goodness import information_criteria
from tests.stats.published import SERIES_A, cases, series


@pytest.mark.parametrize(("station", "name", "figures"), cases("mle"))
def test_fits_standard_errors_and_profile_limits_match_evd(station, name, figures):
    fitted = fit(series(station), name, "mle", nonnegative=False)
    np.testing.assert_allclose(list(fitted.parameters.values()), figures["parameters"], 1e-6, 1e-6)
    assert fitted.return_level(100) == pytest.approx(figures["q100"], rel=1e-6)
    assert information_criteria(fitted).log_likelihood == pytest.approx(figures["log_likelihood"])
    widths = np.ptp(list(fitted.limits(100, "asymptotic").parameters.values()), axis=1)
    np.testing.assert_allclose(widths / 2 / stats.norm.ppf(0.95), figures["standard_errors"], 2e-3)
    np.testing.assert_allclose(fitted.interval(100, "profile"), figures["q100_profile_90"], 1e-4)


def test_a_sample_on_which_a_default_scipy_fit_goes_astray():
    assert fit(SERIES_A, "gev", "mle").return_level(100) == pytest.approx(917.6, abs=0.05)


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("weibull", lambda location, scale, shape: stats.weibull_min(shape, location, scale)),
        ("pe3", lambda mean, deviation, skewness: stats.pearson3(skewness, mean, deviation)),
        ("glo", lambda location, scale, k: stats.fisk(-1 / k, location + scale / k, -scale / k)),
        ("gno", lambda location, scale, k: stats.lognorm(-k, location + scale / k, -scale / k)),
        ("gpa", lambda location, scale, k: stats.genpareto(-k, location, scale)),
        ("gamma", lambda shape, scale: stats.gamma(shape, 0, scale)),
        ("normal", stats.norm),
        ("exponential", stats.expon),
        ("lognormal", lambda mean, deviation: stats.lognorm(deviation, 0, np.exp(mean))),
        ("frechet", lambda location, scale: stats.invweibull(1 / scale, 0, np.exp(location))),
    ],
)
def test_scipy_finds_the_same_likelihood_and_none_higher_nearby(name, twin):
    x = series("uccle_hour")
    fitted = fit(x, name, "mle")
    best = np.array(list(fitted.parameters.values()))
    peak = information_criteria(fitted).log_likelihood
    assert twin(*best).logpdf(x).sum() == pytest.approx(peak)
    for nudge in np.concatenate([np.eye(len(best)), -np.eye(len(best))]):
        assert twin(*best * (1 + 1e-4 * nudge)).logpdf(x).sum() < peak


def test_gmle_maximises_the_likelihood_times_the_beta_prior():
    x = np.array(series("hunter")) / 1000

    def loss(p):
        prior = stats.beta(6, 9, -0.5).logpdf(p[2])
        return -prior - stats.genextreme.logpdf(x, p[2], p[0], p[1]).sum()

    best = optimize.minimize(loss, [1, 1, -0.3], method="Nelder-Mead", options={"xatol": 1e-6})
    assert list(fit(x, "gev", "gmle").parameters.values()) == pytest.approx(best.x, rel=1e-4)


@pytest.mark.parametrize(
    ("values", "name"),
    [
        (series("orestimba_creek"), "gev"),
        ([20, 78, 85, 88, 90, 92, 93, 95, 96, 97, 98], "gev"),
        (series("hunter"), "pe3"),
        (series("hunter"), "weibull"),
    ],
)
def test_a_likelihood_without_a_maximum_is_refused(values, name):
    with pytest.raises(FitError, match=f"likelihood of {name} has no maximum"):
        fit(values, name, "mle", nonnegative=False)


def test_profile_limits_of_a_normal_mean_are_those_of_the_closed_form():
    x, confidence = np.array(series("portpirie")), 0.99
    reach = x.std() * np.sqrt(np.expm1(stats.chi2.ppf(confidence, 1) / len(x)))
    found = fit(x, "normal", "mle").limits(2, "profile", confidence)
    np.testing.assert_allclose(found.parameters["mean"], x.mean() + np.array([-reach, reach]), 1e-6)


def test_the_far_profile_limit_of_a_short_heavy_record_has_the_right_deviance():
    fitted = fit(SERIES_A, "gev", "mle")
    _, upper = fitted.interval(1000, "profile")

    def loss(p):
        location, k = p
        scale = (upper - location) / stats.genextreme.ppf(0.999, k)
        return min(1e9, -stats.genextreme.logpdf(SERIES_A, k, location, scale).sum())

    best = optimize.minimize(loss, [240, -0.85], method="Nelder-Mead")
    deviance = 2 * (information_criteria(fitted).log_likelihood + best.fun)
    assert deviance == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_an_irregular_likelihood_has_no_large_sample_interval():
    with pytest.raises(NotApplicableError, match="bound on an observation"):
        fit(SERIES_A, "exponential", "mle").interval(100, "profile")


def test_the_optimiser_tells_maxima_from_bounds_and_from_failures():
    centres = np.array([1.0, 3.0, np.nan])

    def valley(points, rows):
        x, y = np.moveaxis(points, -1, 0)
        return -((x - centres[rows]) ** 2) - 20 * (y - x * x) ** 2

    found = maximise(valley, np.tile([-1.2, 1.0], (3, 1)), upper=np.array([2, np.inf]))
    np.testing.assert_allclose(found.point[:2], [[1, 1], [2, 4]], atol=1e-6)
    assert found.converged.tolist() == [True, True, False]
    assert found.at_bound.tolist() == [False, True, False]
