"""Each distribution against scipy.stats, which shares no code with it."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.distributions.diagram import ratio_curve
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import NotApplicableError
from tests.stats.published import theta

P = np.array([1e-6, 0.001, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6])
TWINS = [
    ("gev", theta(10, 2, -0.2), stats.genextreme(-0.2, 10, 2)),
    ("gev", theta(10, 2, 0.4), stats.genextreme(0.4, 10, 2)),
    ("gev", theta(10, 2, 1e-11), stats.gumbel_r(10, 2)),
    ("gumbel", theta(10, 2), stats.gumbel_r(10, 2)),
    ("frechet", theta(1, 0.2), stats.invweibull(5, 0, np.e)),
    ("weibull", theta(10, 2, -0.5), stats.weibull_min(2, 6, 4)),
    ("glo", theta(10, 2, -0.2), stats.fisk(5, 0, 10)),
    ("glo", theta(10, 2), stats.logistic(10, 2)),
    ("gno", theta(10, 2, -0.5), stats.lognorm(0.5, 6, 4)),
    ("pe3", theta(10, 2, 1.2), stats.pearson3(1.2, 10, 2)),
    ("pe3", theta(10, 2, -1), stats.pearson3(-1, 10, 2)),
    ("pe3", theta(10, 2, 0.009), stats.pearson3(0.009, 10, 2)),
    ("pe3", theta(10, 2), stats.norm(10, 2)),
    ("gpa", theta(10, 2, 0.2), stats.genpareto(-0.2, 10, 2)),
    ("gpa", theta(10, 2, -0.2), stats.genpareto(0.2, 10, 2)),
    ("gamma", theta(0, 8, np.log(0.5)), stats.gamma(4, 0, 2)),
    ("gamma", theta(0, 300, np.log(0.004)), stats.gamma(62500, 0, 300 / 62500)),
    ("lognormal", theta(1, 0.5), stats.lognorm(0.5, 0, np.e)),
    ("normal", theta(10, 2), stats.norm(10, 2)),
    ("exponential", theta(10, 2), stats.expon(10, 2)),
]
PLAIN = [twin for twin in TWINS if not distribution_named(twin[0]).log_base]


@pytest.mark.parametrize(("name", "parameters", "twin"), TWINS)
def test_quantile_probability_and_density(name, parameters, twin):
    chosen, x = distribution_named(name), twin.ppf(P)
    np.testing.assert_allclose(chosen.quantile(P, parameters), x, rtol=1e-7)
    below, above = np.exp(chosen.log_tails(x, parameters))
    np.testing.assert_allclose(below, P, rtol=1e-6)
    np.testing.assert_allclose(above, 1 - P, rtol=1e-6)
    np.testing.assert_allclose(chosen.log_density(x, parameters), twin.logpdf(x), atol=1e-7)


@pytest.mark.parametrize(("name", "parameters", "twin"), PLAIN)
def test_moments_and_lmoments(name, parameters, twin):
    family, (location, scale, shape) = distribution_named(name).family, parameters
    mean, deviation, skewness = family.moments(shape)
    ours = [location + scale * mean, (scale * deviation) ** 2, skewness]
    np.testing.assert_allclose(ours, twin.stats("mvs"), atol=1e-5)

    s = np.linspace(-34, 34, 1361)
    p = special.expit(s)
    x = twin.ppf(p) - twin.median()
    l2, l3, l4 = (
        integrate.trapezoid(x * special.eval_sh_legendre(r, p) * p * (1 - p), s) for r in (1, 2, 3)
    )
    ours = (
        scale * family.mean_and_l_scale(shape)[1],
        family.l_skewness(shape),
        family.l_kurtosis(shape),
    )
    np.testing.assert_allclose(ours, [l2, l3 / l2, l4 / l2], atol=1e-7)


@pytest.mark.parametrize(
    ("name", "parameters", "bounds"),
    [
        ("gev", theta(10, 2, 0.5), (-np.inf, 14)),
        ("gev", theta(10, 2, -0.5), (6, np.inf)),
        ("pe3", theta(10, 2, -1), (-np.inf, 14)),
        ("lp3", theta(1, 0.5, -1), (0, 100)),
        ("gpa", theta(10, 2, 0.5), (10, 14)),
        ("gamma", theta(0, 2, -1), (0, np.inf)),
    ],
)
def test_nothing_lies_beyond_the_bounds(name, parameters, bounds):
    chosen = distribution_named(name)
    assert chosen.bounds(parameters) == pytest.approx(bounds)
    beyond = np.array(bounds) + np.array([-1, 1])
    finite = np.isfinite(beyond)
    assert np.all(chosen.log_density(beyond[finite], parameters) == -np.inf)
    assert (
        np.exp(chosen.log_tails(beyond[finite], parameters)[0]).tolist()
        == np.array([0, 1])[finite].tolist()
    )


@pytest.mark.parametrize("name", ["gev", "weibull", "glo", "gno", "pe3", "gpa"])
def test_the_shape_is_solved_exactly_from_the_l_skewness(name):
    family = distribution_named(name).family
    shapes = np.array([-0.9, -0.31, -1e-4, -1e-9, 0, 1e-9, 1e-4, 0.47, 0.9])
    shapes = shapes[shapes < family.shapes[1]]
    np.testing.assert_allclose(
        family.shape_of_l_ratio(family.l_skewness(shapes)), shapes, atol=1e-9
    )


def test_pe3_with_negative_skew_rises_with_probability():
    levels = distribution_named("pe3").quantile([0.01, 0.5, 0.99], theta(100, 20, -1))
    np.testing.assert_allclose(levels, [39.55, 103.28, 131.77], atol=0.005)


@pytest.mark.parametrize(
    ("name", "shape"), [("pe3", -2.0), ("pe3", 0.3), ("pe3", 5.0), ("gamma", -1.0), ("gamma", 0.7)]
)
def test_interpolated_quantiles_match_the_exact_ones(name, shape):
    family, draws = distribution_named(name).family, Draws(20, 100, 0)
    exact = family.standard(draws.log_odds(), np.array(shape))
    np.testing.assert_allclose(family.samples(draws, np.array(shape)), exact, atol=1e-4)
    log_odds, shapes = np.array([-4.6, 0, 6.9]), np.array([shape + 0.013, 1.9, 2.5, -13])
    exact = family.standard(log_odds[:, None], shapes)
    np.testing.assert_allclose(family.standard_for_draws(log_odds, shapes), exact, rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "point"),
    [("gumbel", (0.1699, 0.1504)), ("normal", (0, 0.1226)), ("exponential", (1 / 3, 1 / 6))],
)
def test_distributions_without_a_shape_are_points_of_the_diagram(name, point):
    np.testing.assert_allclose(np.ravel(ratio_curve(name)), point, atol=1e-4)


@pytest.mark.parametrize(
    ("curve", "point", "extreme"),
    [
        ("gev", "gumbel", "maximum"),
        ("gev", "gumbel", "minimum"),
        ("gno", "normal", "maximum"),
        ("pe3", "exponential", "maximum"),
        ("weibull", "exponential", "maximum"),
        ("gpa", "exponential", "minimum"),
    ],
)
def test_each_curve_passes_through_its_special_case(curve, point, extreme):
    t3, t4 = ratio_curve(point, extreme)
    assert np.interp(t3, *ratio_curve(curve, extreme)) == pytest.approx(t4, abs=3e-4)


def test_a_log_distribution_has_no_curve():
    with pytest.raises(NotApplicableError, match="lp3"):
        ratio_curve("lp3")
