import math

import numpy as np
import pytest

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.settings import FitSettings, IntervalSettings
from hydrofreq.stats.significance.shape import gumbel_test
from tests.analysis.running import analyse, candidate, published, row, run, severities
from tests.series.made_up import A, build, notices, table

BOUNDED = (90, 20, 96, 85, 130, 88, 97, 92, 78, 95, 93, 98)


def test_the_nidd_keeps_gumbel_with_the_interval_of_the_gev():
    """Lubès & Masson's example; the limits are those of 200,000 draws."""
    result = analyse(build(published("nidd")))
    test = result.adoption.test
    assert (test.k, test.z, test.p_value) == pytest.approx((-0.12603, -0.9934, 0.3205), abs=1e-4)
    assert test.exact_p_value == pytest.approx(0.30, abs=0.02)
    assert result.intervals.design.candidate == "gumbel/lmoments"
    assert list(result.intervals.design.parameters) == ["location", "scale"]
    design, gumbel = row(result, 100), row(result, 100, "gumbel/lmoments")
    assert design.value == pytest.approx(330.70, abs=0.01)
    assert (design.lower, design.upper) == pytest.approx((282, 825), rel=0.05)
    assert (gumbel.lower, gumbel.upper) == pytest.approx((280, 404), rel=0.05)
    assert {notice.severity for notice in result.notices} == {"note"}


def test_a_rejected_gumbel_gives_way_to_the_gev():
    result = run(A, test_level=0.4)
    assert (result.adoption.candidate, result.adoption.test.rejected) == ("gev/lmoments", True)
    assert row(result, 100) == row(result, 100, "gev/lmoments")


def test_the_test_needs_neither_distribution_among_the_fits():
    sample, settings = build(table()), IntervalSettings()
    fits = fit_station(sample, FitSettings(candidates=["pe3/lmoments"]))
    intervals = station_intervals(sample, fits, adopt(sample, fits, settings), settings)
    assert intervals.design == run(A).intervals.design
    assert run(A, candidates=["pe3/lmoments"], adopt="aic").adoption.test == run(A).adoption.test


def test_a_disagreement_of_the_two_tests_is_said():
    test = gumbel_test(A)
    between = (test.p_value + test.exact_p_value) / 2
    assert severities(run(A, test_level=between))["tests-disagree"] == "caution"
    assert severities(run(A, test_level=between, adopt="aic"))["tests-disagree"] == "note"
    assert "tests-disagree" not in severities(run(A))


def test_a_bound_inside_the_data_is_critical_and_gives_no_infinite_period():
    result = run(BOUNDED)
    assert severities(result)["bound-inside-data"] == "critical"
    assert "114.2 m3/s, lies below the observed 130 m3/s" in notices(result)["bound-inside-data"]
    assert result.intervals.events[0].return_period.value is None
    assert candidate(result, "gev/lmoments").anderson_darling is None


def test_the_bound_of_a_distribution_that_is_not_adopted_is_only_noted_beside_it():
    result = run(BOUNDED, adopt="gumbel/lmoments")
    assert "bound-inside-data" not in severities(result)
    assert "114.2" in str(candidate(result, "gev/lmoments").notes[0])


def test_aic_adopts_the_distribution_that_made_the_values():
    values = np.random.default_rng(1).lognormal(5, 1, 200)
    names = ["normal/mle", "gumbel/lmoments", "lognormal/lmoments", "lognormal/mle"]
    result = run(values, candidates=names, adopt="aic", draws=200)
    assert result.adoption.candidate == result.adoption.interval_from == "lognormal/lmoments"


def test_a_named_candidate_that_fails_is_not_replaced():
    result = run([value - 300 for value in A], variable="level", adopt="lp3/lmoments")
    assert (result.status, result.intervals.design) == ("not_fitted", None)
    assert "positive values" in str(result.reason)


def test_low_flows_pass_over_a_weibull_distribution_that_does_not_fit():
    result = run([700 - value for value in A], extreme="minimum")
    assert candidate(result, "weibull/lmoments").failure
    assert result.adoption.candidate == "lognormal/lmoments"
    assert "weibull/lmoments" in str(result.adoption.reason)


def test_low_flows_pass_over_a_bound_above_the_lowest_year():
    result = run([100, 290, 295, 300, 302, 305, 310, 330, 380, 470, 700], extreme="minimum")
    assert candidate(result, "weibull/lmoments").lower_bound > 100
    assert result.adoption.candidate == "lognormal/lmoments"


def test_a_very_heavy_tail_and_a_poor_fit_are_said():
    assert "very-heavy-tail" in severities(analyse(build(published("hunter"))))
    poor = analyse(build(published("hunter")), adopt="gumbel/lmoments")
    assert severities(poor)["poor-fit"] == "caution"


@pytest.mark.parametrize(("sign", "extreme"), [(1, "maximum"), (-1, "minimum")])
def test_a_record_event_that_the_distribution_makes_unlikely_is_a_caution(sign, extreme):
    """The chance is worked out here from Gumbel's formula."""
    mild = [sign * value for value in A]
    options = {"extreme": extreme, "variable": "level", "adopt": "gumbel/lmoments"}
    options["candidates"] = [options["adopt"]]
    assert "unlikely-record" not in severities(run(mild, **options))
    result = run([*mild, sign * 1500], **options)
    distribution = candidate(result, "gumbel/lmoments").parameters
    reduced = (1500 - sign * distribution["location"]) / distribution["scale"]
    chance = 1 - math.exp(-(len(A) + 1) * math.exp(-reduced))
    assert f"1 chance in {float(f'{1 / chance:.2g}'):g} of" in notices(result)["unlikely-record"]
