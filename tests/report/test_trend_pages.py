"""What the reports and tables say of a trend, adopted or not."""

import re

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from tests.report.pages import html_text

YEARS = np.arange(1960, 2020)
NOISE = np.random.default_rng(1).gumbel(0, 1, len(YEARS))
RISING = pd.Series(300 + 3 * (YEARS - 1960) + 70 * NOISE, YEARS).round()
LOWS = pd.Series(20 - 0.1 * (YEARS - 1960) - 2 * NOISE, YEARS).round(2)
SOI = dict(zip(YEARS, np.random.default_rng(2).normal(size=len(YEARS)).round(2), strict=True))
HISTORY = {
    "thresholds": [{"first_year": 1900, "last_year": 1959, "above": 700}],
    "floods": [{"year": 1927, "value": 800}],
}


def analyse(values=RISING, **keys):
    usual = {"unit": "m3/s", "candidates": ["gev/lmoments"], "draws": 200}
    return hydrofreq.analyse(values, **usual | keys)


def page(result, tmp_path, **keys):
    return html_text(result.write_report(tmp_path / "report.html", **keys).read_bytes())


def trend_warning(result):
    (found,) = (warning for warning in result.warnings if warning.code == "trend")
    return found


@pytest.mark.parametrize(
    ("values", "keys", "column"),
    [
        (RISING, {}, "Chance of passing"),
        (RISING, {"historical": HISTORY}, "Chance of passing"),
        (LOWS, {"extreme": "minimum"}, "Chance of falling below"),
        (RISING, {"candidates": ["gumbel/trend"], "adopt": "gumbel/trend"}, "Chance of passing"),
    ],
)
def test_an_adopted_trend_has_a_report_that_says_for_which_year(values, keys, column, tmp_path):
    result = analyse(values, **{"trend": {}, "adopt": "trend", "accepted_risk": 0.2} | keys)
    text = page(result, tmp_path)
    assert column in text and "To hold that chance to 20%" in text
    assert "It is the value for 2019, when" in text and "in any one year" not in text
    assert "for 2019 (adopted)" in text and "those for 2019, whenever" in text
    assert "does not allow for it" not in text
    headline = re.search(r"is estimated at (\S+)", text)[1]
    assert f"value for 2019 is {headline} m³/s with the trend" in text
    assert "la valeur pour 2019" in page(result, tmp_path, language="fr", detail="sheet")


def test_the_size_of_a_trend_adds_up_with_the_table():
    result = analyse(trend={})
    text = str(trend_warning(result))
    found = re.search(r"by (\d+) m3/s \(\d+%\), from (\d+) to (\d+) m3/s", text)
    size, before, after = map(int, found.groups())
    table = result.trends.set_index("parameter").estimate
    assert (before, after) == (round(table["stationary_level_100"]), round(table["level_100"]))
    assert before + size == after
    assert "the design table comes from another fit" in text
    same_fit = analyse(trend={}, candidates=["gev/mle"], adopt="gev/mle")
    assert "another fit" not in str(trend_warning(same_fit))


def test_nobody_is_told_to_set_a_trend_that_is_set(tmp_path):
    assert "set trend" in page(analyse(), tmp_path)
    assert "set trend" not in page(analyse(trend={}), tmp_path)


def test_another_covariate_does_not_stand_for_the_change_with_time():
    keys = {"trend": {"location": ["soi"]}, "covariates": {"soi": SOI}}
    beside = str(trend_warning(analyse(**keys)))
    assert "follows soi and not the year" in beside and "Allowing for" not in beside
    adopted = trend_warning(analyse(adopt="trend", **keys))
    assert adopted.severity == "caution" and "The values rise with time" in str(adopted)


def test_a_low_flow_that_may_reach_zero_has_a_risk_level_of_zero(tmp_path):
    result = analyse(
        LOWS, extreme="minimum", trend={"at": {"year": 2019}}, design_lives=range(1, 151, 7)
    )
    levels = [risk.level for risk in result._stages.intervals.trend.risks]
    assert levels[0] > 0 and levels[-1] == 0 and levels == sorted(levels, reverse=True)
    assert "A level of 0 means" in page(result, tmp_path)


def test_a_trend_through_a_very_long_history_is_refused():
    history = HISTORY | {"thresholds": [{"first_year": -2000, "last_year": 1959, "above": 700}]}
    with pytest.raises(hydrofreq.HydrofreqError, match=r"3959 years without a flood.*to 3000"):
        analyse(trend={}, adopt="trend", historical=history)
