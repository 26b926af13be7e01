"""Page one speaks to the reader, and the analyst's advice comes further in."""

import re
import string
from dataclasses import replace
from types import SimpleNamespace

import pytest

import hydrofreq
from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.project.config import Analysis, Config
from hydrofreq.report import areas
from hydrofreq.report.figures.backtest import losses
from hydrofreq.report.figures.frequency import frequency_plot
from hydrofreq.report.language import LANGUAGES, catalogue
from hydrofreq.report.pdf import print_pdf
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.station import print_html, render_station
from hydrofreq.report.views.finding import finding
from hydrofreq.report.views.notices import remark_of
from hydrofreq.report.views.readers_words import for_the_reader, is_for_the_analyst, sentences_of
from hydrofreq.report.views.summary import identity
from tests.report.pages import html_text, pdf_pages, plain
from tests.report.sentences import every_sentence
from tests.report.stations import NAMES, presented, renamed, station

EN, FR = LANGUAGES["en"], LANGUAGES["fr"]
SOURCES_OF_WARNINGS = ("readers", "series", "analysis", "stats", "studies", "core/notice_codes")


def keys_in(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
    for part in schema.values() if isinstance(schema, dict) else schema:
        if isinstance(part, dict | list):
            yield from keys_in(part)


@pytest.fixture(scope="module")
def named():
    """Finds the config's keys as its schema lists them, candidates, files and commands."""
    keys = set(keys_in(Config.model_json_schema()))
    compound = "|".join(key for key in keys if "_" in key)
    simple = "|".join(keys)
    candidates = "|".join(Analysis().candidates)
    return re.compile(
        rf"\b(?:{compound}|{candidates}|lp3/ema|(?:{simple})\.(?:{simple})|[Ss]et (?:{simple})"
        r"|preset|config|hydrofreq|\w+\.(?:csv|yaml|json))\b"
    ).findall


def with_values(text):
    fields = [(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name]
    values = {name: 2 if spec else "X" for name, spec in fields}
    files = {"source", "sources", "file"} & values.keys()
    return Message(text, values | dict.fromkeys(files, "peaks.csv"))


@pytest.fixture(scope="module")
def templates():
    found = (s for s in every_sentence() if s.place.startswith(SOURCES_OF_WARNINGS))
    return sorted({s.forms[0] for s in found})


@pytest.mark.parametrize("language", [EN, FR], ids=["en", "fr"])
def test_no_sentence_that_a_warning_may_hold_names_a_key_for_the_reader(templates, named, language):
    messages = [with_values(text) for text in templates]
    assert sum(bool(named(language.say(message))) for message in messages) > 100
    said = (for_the_reader(message, language) for message in messages)
    assert [text for text in said if named(text)] == []


def test_a_translation_has_the_same_sentences_where_one_is_for_the_analyst(templates):
    mixed = [text for text in templates if any(map(is_for_the_analyst, sentences_of(text)))]
    french = catalogue("fr")
    assert [t for t in mixed if len(sentences_of(t)) != len(sentences_of(french[t][0]))] == []


def test_the_reader_keeps_the_fact_and_a_users_own_words():
    message = Message(
        "{why} The rate is too high: set over_threshold.years. Set date_format for {source}.",
        {"why": "See site_log.txt.", "source": "peaks.csv"},
    )
    assert for_the_reader(message, EN) == "See site_log.txt. The rate is too high."


def test_a_caution_for_the_analyst_alone_is_still_announced_and_a_note_is_not():
    message = Message("Set over_threshold.years.")
    caution, note = (remark_of([Notice("x", s, message)], None, EN) for s in ("caution", "note"))
    assert caution.on_page_one.text == "The advice to the analyst, further on, explains."
    assert (note.on_page_one.text, note.text) == ("", "Set over_threshold.years.")


@pytest.mark.parametrize("name", [name for name in NAMES if name != "failed"])
def test_page_one_names_no_key(name, named):
    page = render_station(station(name), presented(formats=["html"], detail="sheet"))["report.html"]
    assert named(html_text(page.partition(b"</section>")[0])) == []


@pytest.mark.parametrize(("name", "advice"), [("ten", "preset: network"), ("short", "min_years")])
def test_the_advice_follows_page_one(name, advice):
    shown = presented(formats=["pdf"], detail="sheet")
    first, second = pdf_pages(render_station(station(name), shown)["report.pdf"])
    assert advice not in first
    assert advice in second


def with_notices(result, notices):
    return replace(result, intervals=replace(result.intervals, notices=tuple(notices)))


def test_a_crowded_french_sheet_keeps_to_two_letter_pages_with_every_caution():
    words = "Les hautes eaux de cette période sont mal connues, faute de jaugeages. " * 3
    cautions = [Notice("x", "caution", Message(f"Réserve {n}. {words}")) for n in range(8)]
    shown = presented(formats=["pdf"], detail="sheet", paper="Letter", language="fr")
    crowded = with_notices(station("history"), cautions)
    assert len(pdf_pages(print_pdf(print_html(crowded, shown)))) == 3
    pages = pdf_pages(render_station(crowded, shown)["report.pdf"])
    assert len(pages) == 2
    assert all(f"Réserve {n}." in " ".join(pages) for n in range(8))


def test_a_report_names_its_analysis():
    shown = presented(formats=["html"]).among(["all", "since-1970"], "since-1970", "stations/s")
    assert "Analysis: since-1970" in html_text(
        render_station(station("short"), shown)["report.html"]
    )


def test_the_finding_says_where_a_prior_gives_much_more_than_gumbel(agency_data):
    path = agency_data / "network_usgs_midwest/KS_1960-2020.csv"
    result = hydrofreq.analyse(path, station="07169500", draws=500, comparison_draws=200)
    rows = result.candidates.query("return_period == 100 and estimator == 'bayes'")
    excess = rows.estimate.item() / result.quantiles.query("return_period == 100").estimate.item()
    assert f"which is {excess - 1:.0%} higher" in plain(repr(result))


@pytest.mark.parametrize(("ratio", "is_said"), [(1.14, False), (1.16, True)])
def test_the_finding_speaks_from_15_percent_on(ratio, is_said):
    result = station("nidd")
    raised = tuple(replace(e, value=ratio * e.value) for e in result.intervals.design.levels)
    candidates = tuple(
        replace(own, levels=raised) if own.candidate == "gev/bayes" else own
        for own in result.intervals.candidates
    )
    result = replace(result, intervals=replace(result.intervals, candidates=candidates))
    assert ("may be too low" in finding(Presenter(result, EN))) is is_said


def test_a_rejected_gumbel_is_drawn_only_if_another_test_would_keep_it():
    def legend(*notices):
        return frequency_plot(Presenter(with_notices(station("hunter"), notices), EN), 50).legend

    assert "GEV (adopted)" in legend()
    assert "Gumbel" not in legend()
    assert "Gumbel" not in legend(Notice("tests-disagree", "note", msg("Left out.")))
    assert "Gumbel" in legend(Notice("tests-disagree", "caution", msg("Left out.")))


def test_areas_follow_the_system_of_units():
    # A square mile is 2.589988 km² (NIST Special Publication 811).
    for name, words in (("zeros", "catchment 100 mi²"), ("nidd", "catchment 259 km²")):
        assert identity(Presenter(renamed(station(name), "s", area_km2=259.0), EN)) == (words,)
    stored = Message("{a} here", {"a": areas.area(259.0)})
    assert str(areas.with_areas_for(stored, "ft3/s")) == "100 mi² here"


def test_one_wild_method_does_not_flatten_the_backtests_plot():
    rows = [
        SimpleNamespace(
            method=name, loss_ratio=x, loss_ratio_lower=0.9 * x, loss_ratio_upper=1.1 * x
        )
        for name, x in {"a": 1.0, "b": 0.85, "c": 1.1, "wild": 400.0}.items()
    ]
    canvas = losses(rows, EN)
    assert canvas.x.low < 0.77 < 1.2 < canvas.x.high < 1.3
    assert "wild (400)" in canvas.caption
    assert "Beyond" not in losses(rows[:3], EN).caption
