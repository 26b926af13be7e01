"""Figures of the config that carry their unit, and bare ones that seem to be in another."""

import pytest
from pydantic import ValidationError

from hydrofreq.analysis.settings import IntervalSettings
from tests.analysis.running import analyse, row
from tests.series.made_up import A, build, notices, table

CUBIC_FOOT = 0.3048**3
QUICK = {"candidates": ("gev/lmoments",), "draws": 100}
IN_CFS = build(table(), unit="cfs")
LEVELS_IN_FEET = build(table([v / 100 for v in A], variable="level", unit="m"), unit="ft")


def test_a_value_with_its_unit_is_assessed_as_that_value():
    given = ("20000 cfs", "20 kcfs", f"{20000 * CUBIC_FOOT} m³/s", 20000 * CUBIC_FOOT)
    result = analyse(IN_CFS, assess=given, **QUICK)
    assessed = result.intervals.assessments
    assert [a.value for a in assessed] == pytest.approx([20000] * 4)
    in_file_unit = analyse(build(table()), assess=("20000cfs",), **QUICK).intervals.assessments
    period = in_file_unit[0].return_period.value
    assert [a.return_period.value for a in assessed] == pytest.approx([period] * 4)
    assert "figure-outside-record" not in notices(result)


def test_a_bare_value_stays_in_the_unit_of_the_file_and_is_a_caution_when_far_out():
    result = analyse(IN_CFS, assess=(40000,), **QUICK)
    assert result.intervals.assessments[0].value == pytest.approx(40000 / CUBIC_FOOT)
    assert "read as 40000 m3/s, which is 1412587 ft3/s" in notices(result)["figure-outside-record"]


@pytest.mark.parametrize(
    ("sample", "value", "doubted"),
    [
        (IN_CFS, 900, False),
        (build(table()), 40000, True),
        (build(table()), 17, True),
        (build(table(), extreme="minimum"), 0, False),
        (build(table(), extreme="minimum"), 5000, True),
        (LEVELS_IN_FEET, 5, False),
        (LEVELS_IN_FEET, 15, True),
        (LEVELS_IN_FEET, 25, True),
    ],
)
def test_which_bare_values_are_in_doubt(sample, value, doubted):
    result = analyse(sample, assess=(value,), **QUICK)
    assert ("figure-outside-record" in notices(result)) == doubted


@pytest.mark.parametrize(("unit", "given"), [("m3/s", "3 m"), (None, "3 m3/s")])
def test_a_value_that_cannot_be_converted_is_not_assessed(unit, given):
    result = analyse(build(table(unit=unit)), assess=(given, 500), **QUICK)
    assert [a.value for a in result.intervals.assessments] == [500]
    assert f"No return period is given for {given}." in notices(result)["not-assessed"]


@pytest.mark.parametrize("text", ["40,000 cfs", "000 cfs", "40 000 cfs", "4 cfz", "cfs", "1e999 m"])
def test_text_that_is_not_a_figure_and_a_unit_is_refused(text):
    with pytest.raises(ValidationError, match="not a figure with a known unit"):
        IntervalSettings(assess=(text,))


def test_a_low_outlier_threshold_may_carry_its_unit():
    def fitted(threshold):
        keys = {"candidates": ("lp3/ema",), "adopt": "lp3/ema", "interval": "asymptotic"}
        return analyse(IN_CFS, ema={"low_outliers": threshold}, **keys)

    own, bare = fitted("8000 cfs"), fitted(8000 * CUBIC_FOOT)
    assert row(own, 100).value == pytest.approx(row(bare, 100).value)
    assert row(own, 100).value != pytest.approx(row(fitted("none"), 100).value)
    assert "figure-outside-record" not in notices(bare)
    assert "threshold is read as 8 m3/s" in notices(fitted(8))["figure-outside-record"]
