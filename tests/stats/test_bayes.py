"""A prior on the shape.

The pinned posteriors come from a separate trial of the method with 200,000 draws, which plain
rejection sampling confirmed within 0.6% (1.5% for the Hunter's upper limit).
"""

import numpy as np
import pytest
from scipy import stats

import hydrofreq
from hydrofreq import HydrofreqError, fit
from hydrofreq.stats.catalogue import SHAPES
from tests.stats.published import SERIES_A, series

BOUNDED = [20, 78, 85, 88, 90, 92, 93, 95, 96, 97, 98, 130]


@pytest.mark.parametrize(
    ("values", "parameters", "levels", "effective"),
    [
        (SERIES_A, (261.4, 83.5, -0.193), (880, 590, 1890, 1037), 0.74),
        (series("nidd"), (106.2, 42.8, -0.156), (395, 290, 695, 435), 0.92),
        (series("hunter"), (484, 609, -0.438), (9520, 5360, 21_900, 10_800), 0.48),
    ],
)
def test_the_posterior_under_the_general_prior(values, parameters, levels, effective):
    fitted, draws = fit(values, "gev", "bayes", draws=100_000), {"draws": 100_000}
    found = fitted.return_level(100), *fitted.interval(100, **draws)
    assert (*found, fitted.predictive_level(100, **draws)) == pytest.approx(levels, rel=0.02)
    assert tuple(fitted.parameters.values()) == pytest.approx(parameters, rel=0.01, abs=0.004)
    assert fitted.effective_draws == pytest.approx(effective, abs=0.02)
    assert fitted.prior_tail > 0.01


def test_a_record_that_contradicts_the_prior_draws_more_and_holds_its_largest_flood():
    fitted = fit(BOUNDED, "gev", "bayes")
    assert fitted.effective_draws == pytest.approx(0.03, abs=0.01)
    assert fitted.prior_tail < 0.01
    assert (fitted.return_level(100), fitted.predictive_level(100)) == pytest.approx(
        (150, 184), rel=0.06
    )
    assert fitted.bounds[1] > 130


def test_five_percent_are_missed_on_each_side_when_k_follows_the_prior():
    random, misses = np.random.default_rng(7), np.zeros(2)
    shapes = random.normal(-0.15, 0.25, 1500)
    for k in shapes[shapes > -1]:
        parent = stats.genextreme.ppf(np.r_[0.99, random.random(30)], k, 100, 30)
        lower, upper = fit(parent[1:], "gev", "bayes", nonnegative=False, draws=1000).interval(
            100, draws=1000
        )
        misses += parent[0] < lower, parent[0] > upper
    # Three standard errors of a share of 5% among 1,500 are 1.7%.
    assert misses / len(shapes) == pytest.approx([0.05, 0.05], abs=0.017)


def test_the_calibrated_predictive_level_is_passed_as_often_as_it_says():
    """For a normal distribution it is Student's prediction limit, up to the efficiency of
    L-moments."""
    values = np.array(series("portpirie"))
    n = len(values)
    exact = values.mean() + values.std(ddof=1) * np.sqrt(1 + 1 / n) * stats.t.ppf(0.99, n - 1)
    assert fit(values, "normal").predictive_level(100) == pytest.approx(exact, rel=3e-3)


@pytest.mark.parametrize(("name", "shape"), SHAPES.items())
def test_a_narrow_prior_fixes_the_reported_shape(name, shape):
    own = fit(series("uccle_hour"), name).parameters[shape]
    fitted = fit(series("uccle_hour"), name, "bayes", prior=(0.9 * own, 0.01 * abs(own)))
    assert fitted.parameters[shape] == pytest.approx(0.9 * own, rel=0.01)
    assert fitted.interval(50)[0] < fitted.return_level(50) < fitted.interval(50)[1]


def test_zeros_are_a_mass():
    dry = fit([0] * 15 + SERIES_A, "gev", "bayes")
    assert dry.return_level(50) == pytest.approx(fit(SERIES_A, "gev", "bayes").return_level(25))
    assert dry.return_level(1.5) == 0


@pytest.mark.parametrize("keys", [{"distribution": "lp3"}, {"extreme": "minimum"}])
def test_the_general_prior_is_not_lent_where_it_was_never_tried(keys):
    with pytest.raises(HydrofreqError, match="Give one"):
        fit(SERIES_A, estimator="bayes", **keys)


def test_a_large_network_teaches_its_own_prior():
    random = np.random.default_rng(1)
    shapes = random.normal(0.1, 0.1, 200)
    records = {
        str(i): stats.genextreme.rvs(k, 100, 20, 60, random_state=random)
        for i, k in enumerate(shapes)
    }
    mean, sd = hydrofreq.region(records).shape_prior("gev")
    assert (mean, sd) == pytest.approx((0.09, 0.12), abs=0.03)
