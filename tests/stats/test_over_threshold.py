"""Peaks over a threshold, against the R packages evd and lmom."""

import numpy as np
import pytest
from scipy import stats

from hydrofreq import HydrofreqError, fit
from hydrofreq.stats.significance.shape import exponential_test
from tests.stats.published import reference

REFERENCE = reference("over_threshold")
PERIODS, NIDD = REFERENCE["return_periods"], REFERENCE["gpd"]["nidd_100"]
CANDIDATES = {"mle": "gpa/mle", "lmoments": "gpa/lmoments", "exponential": "exponential/mle"}


def fitted(case, candidate, **keys):
    return fit(
        case["peaks"], candidate, **{key: case[key] for key in ("threshold", "years")} | keys
    )


@pytest.mark.parametrize("key", CANDIDATES)
@pytest.mark.parametrize("case", REFERENCE["gpd"].values(), ids=REFERENCE["gpd"])
def test_parameters_levels_and_profile_limits(case, key):
    ours, theirs = fitted(case, CANDIDATES[key]), case[key]
    assert ours.parameters["scale"] == pytest.approx(theirs["scale"], rel=1e-5)
    assert ours.parameters.get("k") == pytest.approx(theirs.get("shape_k"), abs=1e-6)
    assert ours.recurrence_level(PERIODS) == pytest.approx(theirs["levels_ari"], rel=1e-5)
    if "levels_aep" in theirs:
        assert ours.return_level(PERIODS) == pytest.approx(theirs["levels_aep"], rel=1e-5)
    if "nll" in theirs:
        assert -ours.log_likelihood == pytest.approx(theirs["nll"], abs=1e-6)
    for row in theirs.get("profile_rate_fixed", ()):
        period = -1 / np.expm1(-1 / row["T"]) if row["T_means"] == "ari" else row["T"]
        limits = ours.interval(period, "profile", row["confidence"])
        assert limits == pytest.approx((row["lower"], row["upper"]), rel=1e-5)


def test_nothing_is_given_below_the_threshold():
    nidd = fitted(NIDD, "gpa")
    assert nidd.return_period(nidd.return_level(50)) == pytest.approx(50)
    for question in (
        lambda: nidd.return_level(1.2),
        lambda: nidd.aep(90),
        lambda: nidd.interval(1.2),
    ):
        with pytest.raises(HydrofreqError, match="below the threshold"):
            question()


def test_only_values_strictly_above_the_threshold_count():
    more = fit([*NIDD["peaks"], 100, 20], "gpa", threshold=100, years=35)
    assert more.return_level(100) == fitted(NIDD, "gpa").return_level(100)
    assert "left out: 2" in str(more.notes[0])


@pytest.mark.parametrize(
    ("candidate", "keys"), [("gev", {}), ("gpa/moments", {}), ("gpa", {"years": None})]
)
def test_what_does_not_apply_is_refused(candidate, keys):
    with pytest.raises(HydrofreqError, match="threshold"):
        fitted(NIDD, candidate, **keys)


@pytest.mark.parametrize(
    ("distribution", "k", "period"), [("gpa", -0.2, 100), ("exponential", 0, 3)]
)
def test_the_calibrated_interval_misses_five_percent_on_each_side(distribution, k, period):
    """At 3 years nearly all of the uncertainty is that of the rate."""
    random, misses, rate = np.random.default_rng(2), np.zeros(2), 1.0
    truth = stats.genpareto.isf(-np.log1p(-1 / period) / rate, -k)
    for count in random.poisson(40 * rate, 1200):
        peaks = stats.genpareto.rvs(-k, size=count, random_state=random)
        limits = fit(peaks, distribution, threshold=0, years=40).limits(period, draws=1000)
        misses += truth < limits.lower[0], truth > limits.upper[0]
    assert misses / 1200 == pytest.approx([0.05, 0.05], abs=0.02)


def test_the_test_of_k_rejects_five_percent_of_exponential_samples():
    samples = np.random.default_rng(3).exponential(size=(1500, 100))
    tests = [exponential_test(sample, 0, draws=1000) for sample in samples]
    assert np.var([test.z for test in tests]) == pytest.approx(1, abs=0.12)
    assert np.mean([test.exact_rejected for test in tests]) == pytest.approx(0.05, abs=0.02)
