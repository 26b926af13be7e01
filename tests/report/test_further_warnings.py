"""The heading over what does not fit on page one is printed only where that includes a warning."""

from dataclasses import replace

import pytest

from hydrofreq.core.messages import Message, Notice
from hydrofreq.report.station import render_station
from tests.report.pages import html_text
from tests.report.stations import presented, station


def text_of(result, **settings):
    return html_text(
        render_station(result, presented(formats=("html",), **settings))["report.html"]
    )


@pytest.mark.parametrize(
    ("language", "heading"), [("en", "Further warnings"), ("fr", "Autres alertes")]
)
def test_warnings_beyond_the_third_follow_under_the_heading(language, heading):
    result = station("nidd")
    # These codes are in no table, as those of another release may be.
    notices = tuple(Notice(f"other-{i}", "caution", Message(f"Doubt {i}.")) for i in range(4))
    result = replace(result, intervals=replace(result.intervals, notices=notices))
    before, after = text_of(result, language=language).split(heading)
    assert "Doubt 0." in before and "Doubt 3." in after


def test_a_long_note_alone_is_not_headed_as_a_warning():
    text = text_of(station("nidd"), note="The rating was revised. " * 200)
    assert "The whole note follows" in text
    assert "Further warnings" not in text
