import numpy as np
import pytest

from benchmarks import nidd_limits
from hydrofreq.stats.catalogue import ESTIMATORS
from hydrofreq.stats.draws import clear_cache
from tests.analysis.running import analyse, published, row, run, severities
from tests.series.made_up import A, build, notices, table

GEV = {"candidates": ["gev/lmoments"], "adopt": "gev/lmoments"}


@pytest.fixture(scope="module")
def nidd():
    return analyse(build(published("nidd")), **GEV)


def test_the_methods_side_by_side_for_the_nidd(nidd):
    """The record is the example of Lubès & Masson, who plot an interval but print no limits. All
    six figures come from benchmarks/nidd_limits.py: the asymptotic ones by the paper's method, and
    the others from 200,000 draws."""
    assert [levels.method for levels in nidd.intervals.methods] == list(ESTIMATORS["mle"].intervals)
    methods = {levels.method: levels for levels in nidd.intervals.methods}
    limits = {name: (m.levels[5].lower, m.levels[5].upper) for name, m in methods.items()}
    assert limits["asymptotic"] == pytest.approx((218.26, 521.89), rel=1e-3)
    assert limits["monte-carlo"] == pytest.approx((251, 546), rel=0.05)
    assert limits["calibrated"] == pytest.approx((282, 825), rel=0.05)
    for name in ("profile", "order-statistics"):
        assert (limits[name], methods[name].note is None) == ((None, None), False)


def test_the_benchmark_regenerates_the_figures_for_the_nidd():
    (limits,) = nidd_limits.limits([100], draws=10_000).values()
    assert limits["GEV asymptotic"] == pytest.approx((218.26, 521.89), abs=0.005)
    assert limits["GEV monte-carlo"] == pytest.approx((251, 546), rel=0.05)
    assert limits["GEV calibrated"] == pytest.approx((282, 825), rel=0.05)


def test_each_return_period_keeps_its_label():
    """715.2 is Gumbel's formula on the made-up record: l1 + l2 (y - Euler's constant) / ln 2."""
    result = run(A, return_periods=[100, 2, 10])
    assert result.intervals.return_periods == (100, 2, 10)
    assert [row(result, period) for period in (100, 2, 10)] == list(result.intervals.design.levels)
    assert row(result, 100).value == pytest.approx(715.2, abs=0.05)
    assert row(result, 2).value < row(result, 10).value < row(result, 100).value


def test_the_curves_span_the_plot_and_meet_the_table(nidd):
    curves = nidd.intervals.curves
    assert curves.return_periods[0] < 1 / nidd.fits.positions[-1].aep
    last = curves.candidates["gev/lmoments"][-1], curves.lower[-1], curves.upper[-1]
    expected = row(nidd, 1000)
    assert last == pytest.approx((expected.value, expected.lower, expected.upper))


def test_the_band_of_each_rank_holds_its_position(nidd):
    pairs = list(zip(nidd.fits.positions, nidd.intervals.ranks, strict=True))
    assert all(rank.aep_lower < position.aep < rank.aep_upper for position, rank in pairs)
    assert pairs[0][1].aep_upper == pytest.approx(1 - 0.05 ** (1 / 35))


def test_risk_as_in_brunet_moret_section_5():
    """He prints the 9.5%. The 949.6 years are 1 / (1 - 0.9 ** 0.01), where he rounds the
    probability first and prints 952."""
    result = run(A, design_lives=[100], accepted_risk=0.1, return_periods=[949.6, 1000])
    (risk,) = result.intervals.risks
    assert risk.chances[1] == pytest.approx(0.095, abs=5e-4)
    assert risk.return_period == pytest.approx(949.6, abs=0.05)
    expected = row(result, 949.6)
    assert (risk.level.value, risk.level.upper) == pytest.approx(
        (expected.value, expected.upper), rel=1e-4
    )


def test_return_periods_of_values_invert_the_design_table(nidd):
    level = row(nidd, 100)
    result = analyse(nidd.sample, **GEV, assess=[level.value, level.lower, level.upper])
    at, low, high = (a.return_period for a in result.intervals.assessments)
    assert (at.value, low.upper, high.lower) == pytest.approx((100, 100, 100), rel=0.01)
    largest = result.intervals.events[0]
    assert result.sample.observations[largest.observation].value == 305.75
    assert largest.return_time == 2 * largest.return_period.value


def test_a_value_to_assess_is_in_the_unit_of_the_file():
    """838.26 is the GEV's 100-year flood for the made-up record, as `nidd_limits.level` gives."""
    result = analyse(build(table(), unit="L/s"), **GEV, assess=[838.26])
    (found,) = result.intervals.assessments
    assert (found.value, found.return_period.value) == pytest.approx((838_260, 100), rel=1e-4)


def test_a_method_that_is_not_defined_for_the_estimator_is_replaced_aloud():
    result = run(A, interval="profile")
    methods = {levels.candidate: levels.method for levels in result.intervals.candidates}
    assert (methods["gev/mle"], result.intervals.design.method) == ("profile", "calibrated")
    assert "profile interval is not defined" in str(result.intervals.design.note)
    assert severities(result)["interval-method"] == "caution"


def test_a_method_that_fails_on_the_values_gives_its_reason_and_no_limits():
    result = analyse(build(published("hunter")), interval="asymptotic")
    assert (result.intervals.design.method, row(result, 100).upper) == ("asymptotic", None)
    assert "infinite" in notices(result)["no-limits"]
    assert result.intervals.event_method == "calibrated"


def test_failed_draws_are_counted():
    options = {"candidates": ["gev/mle"], "adopt": "gev/mle", "interval": "monte-carlo"}
    result = run(A[:10], draws=300, **options)
    assert result.intervals.design.failed_draws > 0
    assert str(result.intervals.design.failed_draws) in notices(result)["failed-draws"]


def test_the_warnings_of_a_short_record():
    result = run(A)
    assert "From the 50-year row" in notices(result)["extrapolation"]
    assert severities(result)["wide-interval"] == "caution"
    assert "extrapolation" not in severities(run(A, return_periods=[2, 20]))


def test_width_is_judged_apart_from_the_datum_of_a_level():
    high = run([300 + value / 100 for value in A], variable="level")
    assert "range of the whole record" in notices(high)["wide-interval"]


def test_a_flow_that_the_formula_takes_to_zero_is_said():
    result = run(A, extreme="minimum", candidates=["normal/lmoments"])
    assert (row(result, 1000).value, severities(result)["estimate-at-zero"]) == (0, "caution")
    heavy = analyse(
        build(published("hunter")),
        candidates=["gev/mle"],
        adopt="gev/mle",
        interval="asymptotic",
        draws=100,
    )
    assert (row(heavy, 1000).lower, severities(heavy)["limit-at-zero"]) == (0, "caution")


def test_results_do_not_depend_on_what_ran_before():
    clear_cache()
    alone = run(A)
    run(np.arange(1.0, 16) ** 2)
    assert run(A) == alone
    assert row(run(A, seed=1), 100).upper != row(alone, 100).upper


def test_the_profile_row_is_taken_around_the_likelihood_fit_of_the_same_distribution():
    both = {**GEV, "candidates": ["gev/lmoments", "gev/mle"]}
    methods = analyse(build(published("nidd")), **both).intervals.methods
    (profile,) = (levels for levels in methods if levels.method == "profile")
    own = analyse(build(published("nidd")), adopt="gev/mle", interval="profile").intervals.design
    assert (profile.candidate, profile.levels) == ("gev/mle", own.levels)
    assert "maximum-likelihood" in str(profile.note)


def test_a_limit_moved_to_hold_the_estimate_is_a_caution():
    sample = build(published("orestimba_creek"))
    moved = analyse(sample, adopt="gev/mle")
    assert row(moved, 100).upper == row(moved, 100).value
    assert "(50, 100, 200, 500, 1000 years)" in notices(moved)["estimate-outside-interval"]
    assert "estimate-outside-interval" not in severities(analyse(sample, **GEV))


def test_the_curves_of_a_weibull_shape_are_finite():
    lows = 20 - np.random.default_rng(1).gumbel(0, 2, 60)
    result = run(
        lows.round(2).tolist(),
        extreme="minimum",
        candidates=["weibull/bayes"],
        adopt="weibull/bayes",
        shape_prior=(4, 1),
        draws=200,
    )
    assert max(result.intervals.shape.posterior) > 0
