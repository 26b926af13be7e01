import pytest
from pydantic import ValidationError

from hydrofreq.core.years import YearSpan, parse_period
from hydrofreq.series.rules import SampleRules, StationRules
from tests.series.made_up import UK, US


@pytest.mark.parametrize(
    ("text", "convention", "period"),
    [
        ("1913", US, YearSpan(1913, 1913)),
        ("1950..1959", US, YearSpan(1950, 1959)),
        ("2018-19", US, YearSpan(2019, 2019)),
        ("2018/2019", UK, YearSpan(2018, 2018)),
        ("1999-00 .. 2001-02", UK, YearSpan(1999, 2001)),
    ],
)
def test_years_are_read_as_the_report_prints_them(text, convention, period):
    assert parse_period(text, convention) == period


def test_a_period_may_be_open():
    assert [y in parse_period("..1949", US) for y in (1, 1949, 1950)] == [True, True, False]
    assert [y in parse_period("1950..", US) for y in (1949, 1950, 2999)] == [False, True, True]


def threshold(first, last, above=600):
    return {"first_year": first, "last_year": last, "above": above}


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"exclude": {"1950-1959": "dam"}}, "1950..1959"),
        ({"exclude": {"1959..1950": "dam"}}, "ends before it starts"),
        ({"exclude": {"..": "dam"}}, "needs a first year"),
        ({"exclude": {"1913": " "}}, "at least 1 character"),
        ({"exclude": {1913: "a"}, "include": {"1913": "b"}}, "both excluded and included"),
        ({"historical": {"thresholds": [threshold(1929, 1870)]}}, "ends before it starts"),
        ({"historical": {"thresholds": [threshold(1870, 1929), threshold(1929, 1940)]}}, "overlap"),
        ({"historical": {"floods": [{"year": 1890}]}}, "either a value"),
        ({"historical": {"floods": [{"year": 1890, "value": 5, "upper": 6}]}}, "either a value"),
        ({"historical": {"floods": [{"year": 1890, "lower": 7, "upper": 6}]}}, "lower below"),
        ({"historical": {"floods": [{"year": 1890, "value": v} for v in (7, 8)]}}, "has 2 floods"),
        (
            {
                "historical": {
                    "floods": [{"year": 1890, "value": 500}],
                    "thresholds": [threshold(1870, 1929)],
                }
            },
            "below the threshold",
        ),
    ],
)
def test_contradictory_station_rules_are_refused(given, complaint):
    with pytest.raises(ValidationError, match=complaint):
        StationRules(**given)


def test_the_year_may_not_turn_inside_the_season():
    with pytest.raises(ValidationError, match="inside the season"):
        SampleRules(season={"first_month": 6, "last_month": 11}, year={"start_month": 10})


def test_a_misspelt_kind_of_flag_is_refused_but_any_code_is_not():
    with pytest.raises(ValidationError, match="did you mean 'regulated'"):
        SampleRules(exclude_flags={"regulatd": "dam"})
    assert list(SampleRules(exclude_flags={6: "dam", "Bm": "x"}).exclude_flags) == ["6", "Bm"]
