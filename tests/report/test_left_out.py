"""Page one names and marks a record value that the fit leaves out."""

import pytest

from hydrofreq.core.record import Peak
from hydrofreq.report.figures.frequency import LEFT_OUT, frequency_plot
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.notices import remarks
from hydrofreq.report.views.summary import record_facts
from tests.analysis.running import analyse
from tests.report.pages import plain
from tests.series.made_up import A, build, daily_a, table

EXCLUDED = {"exclude": {"2007": "rating doubtful"}}
THAT_DAY = {"X": ("2007-03-15", "2007-03-16")}
PERIOD = [{"first_year": 1950, "last_year": 2015, "above": 550}]


def shown(sample, language="en"):
    keys = {"candidates": ("gev/lmoments",), "draws": 100}
    if sample.over_threshold:
        keys = {"over_threshold": {"threshold": 100}, "draws": 100}
    return Presenter(analyse(sample, **keys), LANGUAGES[language])


def facts(presenter):
    return {fact.label: plain(fact.text) for fact in record_facts(presenter)}


def said(presenter):
    """The remarks that page one always holds."""
    return plain(" ".join(remark.text for remark in remarks(presenter) if remark.pinned))


def marked(presenter):
    canvas = frequency_plot(presenter, 80)
    levels = {y for mark in canvas.marks if mark.pen == LEFT_OUT for y in mark.y[::3]}
    return sorted(y for y in levels if canvas.y.low < y < canvas.y.high)


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        (build(table(), station=EXCLUDED), "Excluded: rating doubtful."),
        (build(table(flagged={2007: ("X",)})), "Rejected by the agency."),
        (
            build(table(flagged={2007: ("D",)}), exclude_flags={"D": "ice"}),
            "Excluded for its flag D: ice.",
        ),
        (build(daily_a(flagged=THAT_DAY)), "Rejected by the agency."),
        (
            build(table(A, Peak(400.0, 2007)), conflicts="lowest"),
            "Another value is used for that year.",
        ),
        (
            build(daily_a(), station=EXCLUDED, over_threshold={"threshold": 100}),
            "Excluded: rating doubtful.",
        ),
    ],
    ids=["exclude", "rejected", "flag", "one day", "conflict", "event"],
)
def test_the_highest_flood_is_named_however_it_is_left_out(sample, reason):
    presenter = shown(sample)
    assert f"any gauged value used: 610 m³/s (2007). {reason}" in said(presenter)
    assert facts(presenter)["Highest used"] == "520 m³/s (2013)"
    assert "Highest gauged" not in facts(presenter)
    assert marked(presenter) == [610]


def test_an_incomplete_year_does_not_hide_its_rejected_flood():
    gaps = [("2007-06-01", "2007-12-01")]
    presenter = shown(build(daily_a(gaps=gaps, flagged=THAT_DAY)))
    assert "610 m³/s (2007). Rejected by the agency." in said(presenter)


def test_a_masked_value_is_converted_with_the_rest():
    presenter = shown(build(daily_a(flagged=THAT_DAY), unit="L/s"))
    assert "610,000 L/s (2007)" in said(presenter)


def test_the_lowest_flow_is_named_in_french():
    presenter = shown(build(table(), extreme="minimum", station={"exclude": {"2003": "gel"}}), "fr")
    assert "Sous toutes les valeurs jaugées retenues : 187 m³/s (2003)" in said(presenter)
    assert facts(presenter)["Minimum retenu"] == "198 m³/s (2012)"
    assert marked(presenter) == [187]


def test_three_are_named_and_the_rest_counted():
    reasons = {"2007": "ice", "2013": "ice", "2004": "debris", "2009": "debris"}
    text = said(shown(build(table(), station={"exclude": reasons})))
    assert text.endswith(
        "610 m³/s (2007); 520 m³/s (2013). Excluded: ice. Also 455 m³/s (2004). "
        "Excluded: debris. 1 more such value is left out."
    )


def test_a_flood_that_is_restated_as_historical_is_not_called_left_out():
    history = {"floods": [{"year": 2007, "value": 600}], "thresholds": PERIOD}
    presenter = shown(build(table(), station=EXCLUDED | {"historical": history}))
    assert not said(presenter)
    assert facts(presenter)["Highest used"] == "600 m³/s (2007, historical)"


def test_a_lesser_year_that_is_left_out_changes_nothing():
    presenter = shown(build(table(), station={"exclude": {"2013": "ice"}}))
    assert not said(presenter) and not marked(presenter)
    assert facts(presenter)["Highest gauged"] == "610 m³/s (2007)"


def test_a_slip_of_the_pen_does_not_flatten_the_plot():
    sample = build(table([*A, 999_000]), station={"exclude": {"2016": "mistyped"}})
    canvas = frequency_plot(shown(sample), 80)
    assert canvas.y.high < 2000
    assert "999,000 m³/s (2016) is left out, and lies beyond the frame" in plain(canvas.caption)
