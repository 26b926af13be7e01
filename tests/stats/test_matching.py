"""Estimators that match L-moments or moments."""

import numpy as np
import pytest
from scipy import stats

from hydrofreq.stats import fit
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.estimators import estimate
from hydrofreq.stats.estimators.matching import kimball_factor
from hydrofreq.stats.lmoments import pwm_weights, sample_lmoments
from tests.stats.published import SERIES_A, cases, reference, series

LMOM = reference("lmom")
LMOM_FITS = [
    (station, name, figures)
    for station, entry in LMOM["series"].items()
    for name, figures in entry["fits"].items()
    # lmom fits a gamma distribution through the zeros, which here are always a mass.
    if (station, name) != ("orestimba_creek", "gamma")
]


@pytest.mark.parametrize("station", LMOM["series"])
def test_sample_lmoments_match_lmom(station):
    expected = LMOM["series"][station]["lmoments"]
    np.testing.assert_allclose(sample_lmoments(series(station)), expected, rtol=1e-8)


@pytest.mark.parametrize(("station", "name", "figures"), LMOM_FITS)
def test_fits_match_lmom(station, name, figures):
    fitted = fit(series(station), name, nonnegative=False)
    # lmom approximates these shapes by rational functions.
    tolerance = 1e-4 if name in ("gno", "pe3", "lp3", "gamma") else 1e-5
    np.testing.assert_allclose(list(fitted.parameters.values()), figures["parameters"], tolerance)
    levels = fitted.return_level(LMOM["return_periods"])
    np.testing.assert_allclose(levels, figures["quantiles"], tolerance)


@pytest.mark.parametrize(("station", "estimator", "figures"), cases("hosking1985"))
def test_pwm_fits_match_envstats(station, estimator, figures):
    x = np.sort(series(station))
    weights = pwm_weights(len(x), "unbiased" if estimator == "lmoments" else "hosking")
    np.testing.assert_allclose((weights @ x)[:3], figures["pwm"], rtol=1e-9)
    fitted = fit(x, "gev", estimator, nonnegative=False)
    np.testing.assert_allclose(list(fitted.parameters.values()), figures["parameters"], 1e-6, 1e-7)


def test_only_hoskings_pwm_depend_on_the_origin():
    def moved(estimator):
        here, there = (fit(np.add(SERIES_A, datum), "gev", estimator) for datum in (0, 10_000))
        return abs(here.parameters["k"] - there.parameters["k"])

    assert moved("pwm-hosking") > 0.1
    assert moved("pwm-sinclair") < 1e-10


@pytest.mark.parametrize(
    ("n", "factor"),
    [
        (2, 2.88539),
        (3, 1.96061),
        (5, 1.49408),
        (10, 1.22944),
        (12, 1.19002),
        (35, 1.06607),
        (50, 1.04693),
        (100, 1.02425),
        (150, 1.01650),
        (300, 1.00854),
        (500, 1.00525),
    ],
)
def test_kimballs_factor_matches_table_1_of_sneyers_and_van_isacker(n, factor):
    assert kimball_factor(n) == pytest.approx(factor, abs=1e-5)


def test_kimballs_estimators_are_unbiased():
    # They are linear, so on the expected order statistics they give their own expectation.
    n, gumbel = 6, stats.gumbel_r()
    expected = [stats.beta(i, n + 1 - i).expect(gumbel.ppf) for i in range(1, n + 1)]
    parameters = fit(expected, "gumbel", "kimball").parameters
    assert parameters == pytest.approx({"location": 0, "scale": 1}, abs=1e-7)


@pytest.mark.parametrize("name", ["gev", "glo", "gno", "pe3", "gpa", "weibull"])
@pytest.mark.parametrize("station", ["nidd", "hunter", "oxford", "saskatchewan"])
def test_the_projection_is_the_nearest_point_of_the_curve(name, station):
    fitted, sample = fit(series(station), name, "projection"), sample_lmoments(series(station))
    family, (location, scale, shape) = fitted.dist.family, fitted.theta

    def distance(shapes):
        return np.hypot(
            family.l_skewness(shapes) - sample.t3, family.l_kurtosis(shapes) - sample.t4
        )

    others = np.concatenate([np.linspace(-0.9, 4, 50), shape + np.array([-1e-3, 1e-3])])
    assert distance(shape) < distance(others[others < family.shapes[1]]).min()
    mean, l_scale = family.mean_and_l_scale(shape)
    np.testing.assert_allclose([location + scale * mean, scale * l_scale], sample[:2])


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("gev", lambda location, scale, k: stats.genextreme(k, location, scale)),
        ("weibull", lambda location, scale, shape: stats.weibull_min(shape, location, scale)),
        ("pe3", lambda mean, deviation, skewness: stats.pearson3(skewness, mean, deviation)),
        ("gumbel", stats.gumbel_r),
        ("normal", stats.norm),
        ("gamma", lambda shape, scale: stats.gamma(shape, 0, scale)),
    ],
)
def test_a_moment_fit_has_the_moments_of_the_sample(name, twin):
    parameters = fit(SERIES_A, name, "moments").parameters
    sample = [np.mean(SERIES_A), np.var(SERIES_A, ddof=1), stats.skew(SERIES_A, bias=False)]
    size = len(parameters)
    np.testing.assert_allclose(twin(*parameters.values()).stats("mvs")[:size], sample[:size], 1e-7)


def test_log_distributions_take_the_moments_of_their_logs():
    logs = np.log10(SERIES_A)
    expected = [logs.mean(), logs.std(ddof=1), stats.skew(logs, bias=False)]
    assert list(fit(SERIES_A, "lp3", "moments").parameters.values()) == pytest.approx(expected)
    lognormal = list(fit(SERIES_A, "lognormal", "moments").parameters.values())
    assert lognormal == pytest.approx(np.log(10) * np.array(expected[:2]))


@pytest.mark.parametrize("estimator", ["lmoments", "projection", "moments", "mle", "gmle"])
def test_a_batch_gives_what_each_sample_gives_alone(estimator):
    stations = ("nidd", "lisbon", "uccle_day", "moose_river")
    batch = np.sort(np.reshape([series(name)[:30] for name in stations], (2, 2, 30)))
    together = np.array(estimate(distribution_named("gev"), estimator, batch)).reshape(3, 4).T
    alone = [fit(sample, "gev", estimator).theta for sample in batch.reshape(4, 30)]
    np.testing.assert_allclose(together, alone, rtol=1e-3, atol=1e-4)
