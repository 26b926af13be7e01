import numpy as np
import pytest
from scipy import special, stats

from hydrofreq.stats import fit
from hydrofreq.stats.catalogue import ESTIMATORS, INTERVALS, SIMPLE, estimators_for
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import ArgumentError, NotApplicableError
from hydrofreq.stats.estimators import estimate
from hydrofreq.stats.estimators.matching import by_projection, from_lmoments
from hydrofreq.stats.intervals.asymptotic import lmoment_covariance
from hydrofreq.stats.intervals.order_statistics import rank_above_quantile
from tests.stats.published import SERIES_A, cases, reference, series

NIDD = series("nidd")
CANDIDATES = [(d, e) for d in SIMPLE for e in estimators_for(d) if e != "ema"]


@pytest.mark.parametrize(
    ("name", "method", "expected", "tolerance"),
    [
        ("gev", "asymptotic", [(176.96, 218.26), (255.80, 521.89)], 5e-5),
        ("gev", "monte-carlo", [(180, 251), (256, 546)], 0.02),
        ("gev", "calibrated", [(187, 282), (287, 825)], 0.03),
        ("gumbel", "calibrated", [(189, 280), (258, 404)], 0.02),
    ],
)
def test_the_nidd_at_10_and_100_years(name, method, expected, tolerance):
    """The example of Lubès & Masson, against a separate calculation with 200,000 draws."""
    np.testing.assert_allclose(fit(NIDD, name).interval([10, 100], method), expected, tolerance)


@pytest.mark.parametrize("row", reference("hosking1985")["table1"], ids=lambda row: str(row["k"]))
def test_the_covariance_terms_match_the_table_of_hosking_wallis_and_wood(row):
    w = lmoment_covariance(distribution_named("gev"), from_lmoments, np.array(float(row["k"])))
    printed = [row[name] for name in ("w11", "w12", "w13", "w22", "w23", "w33")]
    np.testing.assert_allclose(
        w[np.triu_indices(3)], printed, atol=5e-4 if row["k"] == -0.4 else 2e-4
    )


@pytest.mark.parametrize("k", [-0.499, -0.4, 0.8])
def test_the_covariance_terms_match_a_one_dimensional_integral(k):
    """The double integral for the covariance of the GEV's PWMs can be done once by hand, and the
    rest by Gauss-Jacobi. So where the table's first row differs, by 5e-4, it is the table."""
    nodes, weights = special.roots_jacobi(40, 0, k)
    w, r, s = (nodes + 1) / 2, np.arange(3)[:, None, None], np.arange(3)[:, None]
    gap = ((r + 1 + s * w) ** (-2 * k) - (r + 1 + s * w + w) ** (-2 * k)) / w
    half = special.gamma(2 * k) * gap @ weights / 2 ** (1 + k)

    def pwm(p):
        order = np.arange(1, 4)
        return (p[0] + p[1] / p[2] * (1 - order ** -p[2] * special.gamma(1 + p[2]))) / order

    point, steps = np.array([0, 1, k]), 1e-5 * np.eye(3)
    g = np.linalg.inv(np.array([pwm(point + h) - pwm(point - h) for h in steps]).T / 2e-5)
    found = lmoment_covariance(distribution_named("gev"), from_lmoments, np.array(k))
    np.testing.assert_allclose(found, g @ (half + half.T) @ g.T, rtol=1e-4, atol=2e-5)


@pytest.mark.parametrize(
    ("station", "figures"),
    [(station, f) for station, _, f in cases("hosking1985") if f.get("standard_errors")],
)
def test_parameter_limits_match_the_standard_errors_of_envstats(station, figures):
    limits = fit(series(station)).limits(100, "asymptotic", confidence=0.95).parameters
    errors = np.ptp(list(limits.values()), axis=1) / 2 / stats.norm.ppf(0.975)
    np.testing.assert_allclose(errors, figures["standard_errors"], rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "estimator", "shape"),
    [
        ("glo", "lmoments", -0.1),
        ("pe3", "lmoments", 1.0),
        ("gpa", "lmoments", 0.1),
        ("gamma", "lmoments", -0.7),
        ("gev", "projection", 0.1),
    ],
)
def test_the_covariance_of_other_fits_is_that_of_long_simulated_records(name, estimator, shape):
    chosen, shape = distribution_named(name), np.array(shape)
    fitted = estimate(chosen, estimator, chosen.family.samples(Draws(400, 3000, 0), shape))
    w = lmoment_covariance(
        chosen, by_projection if estimator == "projection" else from_lmoments, shape
    )
    np.testing.assert_allclose(400 * np.var(fitted, axis=1), np.diag(w), rtol=0.1)


def test_an_infinite_variance_gives_no_asymptotic_interval():
    with pytest.raises(NotApplicableError, match="infinite variance"):
        fit(series("hunter")).interval(100, "asymptotic")


def test_the_asymptotic_interval_says_when_the_record_is_short():
    (note,) = fit(NIDD).limits(100, "asymptotic").notes
    assert "50 values or more; here there are 35" in str(note)
    assert not fit(series("oxford")).limits(100, "asymptotic").notes


def test_kimballs_interval_is_equation_5_3_of_sneyers_and_van_isacker():
    fitted, y = fit(NIDD, "gumbel", "kimball"), -np.log(-np.log(0.99))
    error = fitted.parameters["scale"] * np.sqrt((1.10866 + 2 * 0.25702 * y + 0.60793 * y * y) / 35)
    expected = stats.norm.interval(0.9, fitted.return_level(100), error)
    np.testing.assert_allclose(fitted.interval(100, "asymptotic"), expected, rtol=1e-5)


@pytest.mark.parametrize(("n", "chance"), [(20, 0.176), (2000, 0.018)])
def test_brunet_morets_chance_that_the_middle_values_bracket_the_median(n, chance):
    above = rank_above_quantile(n, np.array([0.5]))[0]
    assert above[n // 2] - above[n // 2 - 1] == pytest.approx(chance, abs=5e-4)


def test_order_statistics_give_the_ranks_of_the_sign_test():
    assert fit(np.arange(1, 21)).interval(2, "order-statistics", confidence=0.95) == (6, 15)


def test_order_statistics_need_a_long_enough_record():
    found = fit(NIDD).limits([100, 10], "order-statistics")
    assert np.isnan(found.upper[0]) and found.upper[1] == max(NIDD)
    with pytest.raises(NotApplicableError, match=r"need 299 years .* 100 years; there are 35"):
        fit(NIDD).interval(100, "order-statistics")
    assert fit(np.arange(1, 300)).interval(100, "order-statistics")[1] == 299


@pytest.mark.parametrize("extreme", ["maximum", "minimum"])
@pytest.mark.parametrize(("name", "estimator"), CANDIDATES)
def test_every_candidate_has_limits_around_its_estimates(name, estimator, extreme):
    if (estimator, extreme) == ("gmle", "minimum"):
        with pytest.raises(ArgumentError, match="maxima only"):
            fit(NIDD, name, estimator, extreme)
        return
    values = np.array(series("uccle_hour"))
    if extreme == "minimum" and distribution_named(name).for_maxima:
        # Near the origin, where pwm-hosking is of use.
        values = 10 / values if name == "frechet" else -values
    fitted = fit(values, name, estimator, extreme)
    irregular = estimator == "mle" and name in ("gpa", "exponential")
    for method in INTERVALS[: 1 if irregular else 4]:
        if method not in ESTIMATORS[estimator].intervals:
            continue
        found = fitted.limits([5, 20], method, draws=200)
        assert np.all((found.lower <= found.estimate) & (found.estimate <= found.upper)), method
        assert np.all(found.lower < found.upper)
        for parameter, (lower, upper) in found.parameters.items():
            assert lower <= fitted.parameters[parameter] <= upper, (method, parameter)


@pytest.mark.parametrize("method", ESTIMATORS["mle"].intervals)
def test_more_confidence_is_a_wider_interval(method):
    fitted = fit(series("portpirie"), "gev", "mle")
    narrow, wide = (fitted.interval(5, method, confidence, 300) for confidence in (0.5, 0.99))
    assert wide[0] < narrow[0] < narrow[1] < wide[1]


def test_simulated_fits_that_fail_are_counted_and_reported():
    found = fit(series("oxford")[:12], "gev", "mle").limits(100, "monte-carlo", draws=300)
    assert 0 < found.failed_draws < 150
    assert f"{found.failed_draws} of the 300 simulated samples" in str(found.notes[0])
    assert found.lower < found.upper < np.inf
    hopeless = fit(100 - np.array(series("uccle_hour")), "frechet", "pwm-hosking", "minimum")
    with pytest.raises(NotApplicableError, match="300 of the 300 simulated"):
        hopeless.interval(100, "monte-carlo", draws=300)


@pytest.mark.parametrize("method", ["calibrated", "monte-carlo"])
@pytest.mark.parametrize("extreme", ["maximum", "minimum"])
def test_the_limits_of_a_return_period_invert_those_of_the_level(method, extreme):
    fitted = fit(series("portpirie"), "gev", extreme=extreme)
    near, far = fitted.interval(20, method, draws=999)[:: 1 if extreme == "maximum" else -1]
    found = fitted.return_period_limits([near, far], method, draws=999)
    assert (found.upper[0], found.lower[1]) == pytest.approx((20, 20))


def test_a_method_that_does_not_apply_says_why():
    with pytest.raises(NotApplicableError, match="only for: mle, gmle"):
        fit(SERIES_A).interval(100, "profile")
    with pytest.raises(NotApplicableError, match="estimator moments"):
        fit(SERIES_A, "pe3", "moments").interval(100, "asymptotic")
    with pytest.raises(NotApplicableError, match="calibrated or monte-carlo"):
        fit(SERIES_A).return_period_limits(600, "order-statistics")
    with pytest.raises(NotApplicableError, match="100 usable draws are too few"):
        fit(SERIES_A).interval(100, confidence=0.999, draws=100)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "bootstrap"}, '"bootstrap" is not one of: calibrated'),
        ({"confidence": 90}, "confidence must be less than 1, not 90"),
        ({"confidence": "high"}, "confidence must be one number"),
        ({"draws": 0}, "draws must be a whole number"),
        ({"draws": 10**9}, "too much memory"),
        ({"seed": None}, "seed must be a whole number"),
    ],
)
def test_bad_settings_are_named(options, cause):
    with pytest.raises(ArgumentError, match=cause):
        fit(SERIES_A).interval(100, **options)
