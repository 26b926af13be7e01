import numpy as np
import pytest
from scipy import stats

from hydrofreq.stats import fit
from hydrofreq.stats.errors import FitError, NotApplicableError
from hydrofreq.stats.significance.goodness import anderson_darling, information_criteria
from tests.stats.published import SERIES_A, series


@pytest.mark.parametrize("station", ["portpirie", "uccle_10min", "fox_berlin", "lisbon"])
def test_for_the_normal_distribution_it_matches_scipys_simulation(station):
    x = series(station)
    expected = stats.goodness_of_fit(stats.norm, x, statistic="ad", rng=0)
    found = anderson_darling(fit(x, "normal", "moments"), draws=5000)
    assert found.statistic == pytest.approx(expected.statistic)
    assert found.p_value == pytest.approx(expected.pvalue, abs=0.025)


@pytest.mark.parametrize(
    ("name", "estimator", "parent"),
    [
        ("gev", "lmoments", stats.genextreme(-0.2, 100, 30)),
        ("gev", "pwm-hosking", stats.genextreme(-0.2, 100, 30)),
        ("lp3", "lmoments", stats.lognorm(0.5)),
        ("gumbel", "mle", stats.gumbel_r()),
    ],
)
def test_p_values_are_uniform_under_the_right_distribution(name, estimator, parent):
    samples = parent.rvs((300, 25), random_state=np.random.default_rng(3))
    p_values = [anderson_darling(fit(x, name, estimator), draws=300).p_value for x in samples]
    assert stats.kstest(p_values, "uniform").statistic < 0.1


def test_a_wrong_distribution_is_rejected():
    assert anderson_darling(fit(series("hunter"), "gumbel")).p_value < 0.01
    assert anderson_darling(fit(series("hunter"), "lp3")).p_value > 0.05


def test_a_value_beyond_the_bound_has_an_infinite_statistic_but_a_p_value():
    found = anderson_darling(fit([20, 78, 85, 88, 90, 92, 93, 95, 96, 97, 98, 130]))
    assert found.statistic == np.inf
    assert 0 < found.p_value < 0.2


def test_simulated_fits_that_fail_are_counted():
    assert 0 < anderson_darling(fit(series("oxford")[:12], "gev", "mle")).failed_draws < 250


def test_criteria_are_at_the_optimum_whatever_the_estimator():
    found = information_criteria(fit(series("nidd"), "gev", "lmoments"))
    deviance = 2 * 187.1092166  # evd
    assert (found.aic, found.bic) == pytest.approx((deviance + 6, deviance + 3 * np.log(35)))


def test_log_distributions_compare_with_plain_ones_in_any_unit():
    def advantage(values):
        plain, logs = (information_criteria(fit(values, name)).aic for name in ("gev", "lp3"))
        return plain - logs

    x = np.array(series("nidd"))
    assert advantage(x * 35.3) == pytest.approx(advantage(x))
    mean, deviation, skewness = fit(x, "lp3", "mle").parameters.values()
    density = stats.pearson3(skewness, mean, deviation).pdf(np.log10(x)) / (x * np.log(10))
    assert information_criteria(fit(x, "lp3")).log_likelihood == pytest.approx(
        np.log(density).sum()
    )


def test_a_mass_of_zeros_is_one_more_parameter():
    with_zeros, without = (information_criteria(fit(x)) for x in ([0] * 5 + SERIES_A, SERIES_A))
    binomial = 5 * np.log(0.25) + 15 * np.log(0.75)
    assert with_zeros.aic == pytest.approx(without.aic - 2 * binomial + 2)


def test_no_criteria_without_an_optimum_or_for_a_censored_fit():
    with pytest.raises(FitError, match="no maximum"):
        information_criteria(fit(series("hunter"), "pe3"))
    with pytest.raises(NotApplicableError, match="censors"):
        anderson_darling(fit(series("santa_cruz_river"), "lp3", "ema"))
