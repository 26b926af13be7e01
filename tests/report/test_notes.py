"""The analyst's note: its Markdown, and its languages."""

import pytest
from pydantic import ValidationError

from hydrofreq.project.config import StationConfig
from hydrofreq.report.markdown import as_html
from hydrofreq.report.network import entry
from hydrofreq.report.station import render_station
from tests.report.pages import html_text
from tests.report.stations import presented, station


@pytest.mark.parametrize(
    ("note", "html"),
    [
        ("**a** *b* `c`", "<strong>a</strong> <em>b</em> <code>c</code>"),
        ("one\ntwo", "one<br>\ntwo"),
        ("[a](https://example.org)", '<a href="https://example.org">a</a>'),
        ("- a\n- b", "<ul>\n<li>a</li>\n<li>b</li>\n</ul>"),
    ],
)
def test_simple_markdown_is_read(note, html):
    assert html in as_html(note)


@pytest.mark.parametrize(
    "note",
    [
        "<script>alert(1)</script> <img src=x> &amp;",
        "[a](javascript:alert(1)) [b](file:///etc/hosts) [c](data:text/html,x) [d](../x)",
        "> 500 cfs in 1951\n# 3 gauge\n---",
        "2*3*4 = 24, in peak_va_cd at \\\\server\\share",
        "+ 20% for climate",
        "1993. The levee broke\n2007. It was rebuilt",
    ],
)
def test_a_plain_note_reads_as_it_was_typed(note):
    assert html_text(str(as_html(note))) == " ".join(note.split())


def test_no_image_is_loaded():
    assert "<img" not in as_html("![a](https://example.org/a.png)")


def test_each_language_has_its_own_note_and_none_goes_without():
    both = presented(formats=["html"], language=["fr", "en"], note={"en": "Weir", "fr": "Barrage"})
    pages = {name: html_text(page) for name, page in render_station(station("short"), both).items()}
    assert ["Barrage" in pages["report.html"], "Weir" in pages["report.html"]] == [True, False]
    assert "Weir" in pages["report.en.html"]
    assert entry(station("short"), "s", both).row["note"] == "Barrage"
    assert presented(language="fr", note={"en": "Weir"}).note_text == "Weir"


def test_a_note_in_an_unknown_language_is_refused():
    with pytest.raises(ValidationError, match="there is no language 'eng'"):
        StationConfig(note={"eng": "Weir"})
