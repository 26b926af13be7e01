import numpy as np
import pytest
from scipy import stats

from hydrofreq.stats import draws as draws_module
from hydrofreq.stats import fit
from hydrofreq.stats.draws import Draws, clear_cache
from hydrofreq.stats.lmoments import ordered_lmoments
from tests.stats.published import SERIES_A, series

WITH_SHAPE = ["gev", "glo", "gno", "gpa", "weibull", "pe3", "lp3", "gamma"]


def direct_limits(fitted, periods, count):
    """The definition, with exact quantiles and a bisection for every draw."""
    distribution, family = fitted.dist, fitted.dist.family
    log_odds = Draws(fitted.n, count, 0).log_odds()
    observed = ordered_lmoments(fitted.sample)

    def moments(shapes):
        return ordered_lmoments(family.standard(log_odds, shapes[:, None]))

    def ratio(lmoments):
        return lmoments.t3 if family.has_location else lmoments.l2 / lmoments.l1

    sign = 1 if distribution.name in ("pe3", "lp3", "gamma") else -1
    low, high = np.full(count, family.calibration.first), np.full(count, family.calibration.last)
    for _ in range(20):
        shapes = (low + high) / 2
        short = sign * ratio(moments(shapes)) < sign * ratio(observed)
        low, high = np.where(short, shapes, low), np.where(short, high, shapes)
    drawn = moments(shapes)
    z = family.standard(np.log(np.array(periods)[:, None] - 1), shapes)
    levels = np.sort(
        distribution.from_working(observed.l1 + observed.l2 * (z - drawn.l1) / drawn.l2)
    )
    rank = (count + 1) // 20
    return levels[:, rank - 1], levels[:, -rank]


@pytest.mark.parametrize("distribution", WITH_SHAPE)
@pytest.mark.parametrize("values", [SERIES_A, series("hunter")[:12], series("fox_wrightstown")])
def test_the_tables_give_the_limits_of_the_direct_calculation(distribution, values):
    fitted, periods = fit(values, distribution), [2, 10, 100, 1000]
    expected = direct_limits(fitted, periods, 199)
    np.testing.assert_allclose(fitted.interval(periods, draws=199), expected, rtol=3e-3)


def test_it_misses_five_percent_on_each_side():
    n, k, count = 30, -0.2, 1500
    parent = stats.genextreme(k, 100, 30)
    samples = parent.rvs((count, n), random_state=np.random.default_rng(1))
    lower, upper = np.array([fit(x).interval(100, draws=2000) for x in samples]).T
    assert 0.035 <= np.mean(lower > parent.ppf(0.99)) <= 0.065
    assert 0.035 <= np.mean(upper < parent.ppf(0.99)) <= 0.065


def test_for_the_normal_distribution_it_is_nearly_the_noncentral_t_interval():
    x = np.array(series("portpirie"))
    n, u = len(x), stats.norm.ppf(0.99)
    factors = stats.nct.ppf([0.05, 0.95], n - 1, u * np.sqrt(n)) / np.sqrt(n)
    expected = x.mean() + x.std(ddof=1) * factors
    np.testing.assert_allclose(fit(x, "normal").interval(100), expected, atol=0.02)


def test_it_belongs_to_the_distribution_whatever_the_estimator():
    by_likelihood = fit(SERIES_A, estimator="mle")
    assert by_likelihood.interval(100) == fit(SERIES_A).interval(100)


def test_it_is_widened_to_hold_an_estimate_that_falls_outside():
    water_levels = np.array(SERIES_A) / 1000 + 300
    distorted = fit(water_levels, "gumbel", "pwm-hosking")
    estimate = distorted.return_level(100)
    assert estimate > fit(water_levels, "gumbel").interval(100)[1]
    assert distorted.interval(100)[1] == estimate
    assert distorted.limits(100).parameters["scale"][1] == distorted.parameters["scale"]


def test_results_do_not_depend_on_the_cache_which_stays_within_its_size(monkeypatch):
    def limits(n):
        return fit(series("oxford")[:n], "pe3").interval(100, draws=500)

    warm = [limits(20), limits(21), limits(20)]
    clear_cache()
    monkeypatch.setattr(draws_module, "CACHE_BYTES", 400_000)
    cold = [limits(n) for n in range(30, 19, -1)]
    assert warm == [cold[-1], cold[-2], cold[-1]]
    assert 0 < sum(table.nbytes for table in draws_module._tables.values()) <= 400_000


def test_the_seed_changes_the_limits_a_little():
    first, second = (fit(series("nidd")).interval(100, seed=seed) for seed in (0, 1))
    assert first != second
    np.testing.assert_allclose(first, second, rtol=0.05)


def test_draws_made_in_parts_are_those_made_at_once():
    draws = Draws(900, 5000, seed=4)
    np.testing.assert_array_equal(
        draws.in_parts(lambda part: part.uniforms().T).T, draws.uniforms()
    )
