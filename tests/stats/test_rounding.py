"""Peaks over a threshold whose values were rounded. The truth is that of the simulated rain."""

import numpy as np
import pytest

from hydrofreq import HydrofreqError, fit
from hydrofreq.stats.rounding import has_unexplained_ties
from tests.stats.published import reference

# 60 wet days a year, each with 5 mm and an exponential depth of mean 8.5 mm.
TRUE_100_YEAR = 5 + 8.5 * np.log(60 / -np.log(0.99))


def rain(random, step):
    depths = 5 + random.exponential(8.5, random.poisson(3000))
    return np.round(depths / step) * step


@pytest.mark.parametrize("step", [1, 5])
def test_the_interval_misses_five_percent_on_each_side(step):
    random, misses = np.random.default_rng(0), np.zeros(2)
    for _ in range(400):
        depths = rain(random, step)
        peaks = fit(depths, "gpa", threshold=np.sort(depths)[-201], years=50)
        lower, upper = peaks.interval(100, draws=400)
        misses += lower > TRUE_100_YEAR, upper < TRUE_100_YEAR
    assert misses / 400 == pytest.approx([0.05, 0.05], abs=0.03)


@pytest.mark.parametrize("threshold", [28, 28.3, 28.5, 28.9])
@pytest.mark.parametrize("candidate", ["gpa/lmoments", "gpa/mle", "exponential/lmoments"])
def test_every_threshold_between_two_steps_is_the_one_halfway(threshold, candidate):
    depths = rain(np.random.default_rng(1), 1)
    halfway = fit(depths, candidate, threshold=28.5, years=50, step=0)
    found = fit(depths, candidate, threshold=threshold, years=50)
    assert found.parameters == pytest.approx(halfway.parameters)


@pytest.mark.parametrize("factor", [0.1, 25.4, 0.028316846592, 1e6])
def test_the_step_is_found_in_any_unit(factor):
    depths = rain(np.random.default_rng(2), 2)
    level = fit(depths, "gpa", threshold=28, years=50).return_level(100)
    converted = fit(depths * factor, "gpa", threshold=28 * factor, years=50)
    assert converted.return_level(100) == pytest.approx(level * factor)


def test_tenths_of_an_inch_are_found_among_tenths_of_a_millimetre():
    depths = rain(np.random.default_rng(3), 2.54).round(1)
    found = fit(depths, "gpa", threshold=27.9, years=50)
    assert found.rounding.step == pytest.approx(2.54, abs=0.02)
    assert found.parameters["location"] == pytest.approx(11.5 * 2.54, abs=0.1)


def test_flows_to_two_digits_take_the_step_at_the_threshold():
    flows = [float(f"{x:.2g}") for x in 400 + np.random.default_rng(4).exponential(200, 400)]
    assert fit(flows, "gpa", threshold=500, years=50).parameters["location"] == pytest.approx(505)


def test_values_that_were_not_rounded_are_left_alone():
    for peaks in np.random.default_rng(5).exponential(10, (300, 20)).round(2):
        assert fit(peaks, "gpa", threshold=0, years=10).rounding is None


def test_a_record_rounded_only_in_part_is_noticed_and_takes_a_stated_step():
    garonne = reference("over_threshold")["gpd"]["garonne"]
    as_given = fit(garonne["peaks"], "gpa", threshold=2500, years=65)
    assert as_given.rounding is None
    assert has_unexplained_ties(as_given.values, 2500)
    stated = fit(garonne["peaks"], "gpa", threshold=2500, years=65, step=100)
    assert stated.parameters["location"] == 2550
    assert stated.return_level(100) > as_given.return_level(100)


@pytest.mark.parametrize("step", [-1, np.nan, "one"])
def test_a_step_must_be_a_size(step):
    with pytest.raises(HydrofreqError, match="step"):
        fit(rain(np.random.default_rng(6), 1), "gpa", threshold=28, years=50, step=step)


@pytest.mark.parametrize(("decimals", "threshold"), [(1, 20.3), (1, 27.9), (0, 25)])
def test_a_stated_step_holds_for_values_that_were_rounded_again(decimals, threshold):
    depths = rain(np.random.default_rng(3), 2.54).round(decimals)
    found = fit(depths, "gpa", threshold=threshold, years=50, step=2.54)
    assert found.parameters["location"] == pytest.approx(threshold + 1.27, abs=0.5)


def test_a_stray_value_does_not_hide_the_step():
    depths = rain(np.random.default_rng(7), 1)
    depths[np.argmax(depths == 30)] = 30.2
    assert fit(depths, "gpa", threshold=28, years=50).parameters["location"] == 28.5


def test_ties_that_the_step_does_not_explain_are_noticed():
    for depths, expected in ((rain(np.random.default_rng(8), s).round(), s > 1) for s in (1, 2.54)):
        found = fit(depths, "gpa", threshold=25, years=50)
        assert has_unexplained_ties(found.values, 25.5, found.rounding.step) == expected


def test_a_stray_lowest_peak_does_not_shift_a_stated_step():
    peaks = [1013, *range(1100, 2400, 100)]
    found = fit(peaks, "gpa", threshold=1000, years=10, step=100)
    assert found.parameters["location"] == pytest.approx(1050)
