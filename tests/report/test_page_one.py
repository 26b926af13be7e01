"""Page one never states a figure that it forbids, and says what to do about each warning."""

import numpy as np
import pytest

import hydrofreq
from hydrofreq.core.record import Peak
from hydrofreq.report.figures.frequency import frequency_plot
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.network import entry, render_index
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.station import render_station
from hydrofreq.report.views.finding import finding
from hydrofreq.report.views.notices import remarks
from hydrofreq.report.views.summary import design_table
from tests.analysis.running import analyse, row, run
from tests.report.pages import html_text, pdf_pages, plain
from tests.report.stations import presented, station
from tests.series.made_up import A, build, daily_a, notices, table

HEAVY = [31, 33, 35, 38, 41, 52, 70, 298, 380, 410]


def shown(result):
    return Presenter(result, LANGUAGES["en"])


def lead(result):
    return plain(finding(shown(result)))


def test_a_fit_that_a_flood_has_passed_gives_way_to_the_candidates_that_hold_it():
    result = station("bounded")
    assert result.notices[0].code == "bound-inside-data"
    holding = [
        c.name for c in result.fits.candidates if not c.failure and (c.upper_bound or 130) >= 130
    ]
    values = [row(result, 100, name).value for name in holding]
    text = lead(result)
    assert text.startswith("The adopted fit gives no usable design value: it calls an observed")
    assert f"the {len(holding)} candidates" in text
    assert f"from {min(values):.1f}" in text and f"to {max(values):.1f}" in text
    assert "is estimated at" not in text
    assert "Do not design by them" in design_table(shown(result)).notes[0]


def test_doubtful_data_spoil_every_candidate():
    text = lead(station("slip"))
    assert "no usable design value: some values seem to be in another unit" in text
    assert "candidates" not in text and "is estimated at" not in text


def test_a_flood_far_above_the_estimate_is_named():
    result = run([*A, *A, *A, *A, 1400], adopt="gumbel/lmoments")
    ratio = 1400 / row(result, 100).value
    assert f"is {ratio:.1f} times the 100-year estimate" in lead(result)
    assert "The highest gauged value" not in lead(station("nidd"))


def test_a_limit_ten_times_the_estimate_is_not_printed_but_the_prior_is():
    result = run(HEAVY)
    level, prior = row(result, 100), row(result, 100, "gev/bayes")
    assert level.upper > 10 * level.value
    assert "not bounded by this record" in lead(result)
    assert (
        f"general prior on the shape, the 100-year value is {shown(result).value(prior.value)}"
        in lead(result)
    )
    page = html_text(render_station(result, presented(formats=("html",)))["report.html"])
    assert shown(result).value(level.upper) not in page


def test_short_heavy_and_wide_are_one_remark_with_a_remedy():
    result = run(HEAVY)
    assert {"short-record", "wide-interval", "extrapolation"} <= {n.code for n in result.notices}
    texts = [remark.text for remark in remarks(shown(result))]
    (one,) = (text for text in texts if "The record is short" in text)
    assert "very wide" in one and one.endswith("or add historical floods.")
    assert not any("reaches beyond" in text for text in texts)
    assert "reaches beyond" in design_table(shown(result)).notes[-1]


def test_a_short_record_is_only_a_note_once_the_shape_is_borrowed():
    def severity(**options):
        return next(n.severity for n in run(A[:12], **options).notices if n.code == "short-record")

    assert (severity(), severity(adopt="gev/bayes")) == ("caution", "note")


def test_low_flows_give_one_count_of_years_and_one_chance_of_zero():
    result = station("low")
    assert "The chance of falling to zero is 30% in any one year" in lead(result)
    assert "10 years, 3 of them at zero" in lead(result)
    assert not any("7 gauged years" in remark.text for remark in remarks(shown(result)))


def test_tiny_floods_do_not_stretch_the_plot():
    values = [0.01, *np.geomspace(50, 5000, 40), 60000]
    canvas = frequency_plot(shown(run(values)), 100)
    assert canvas.y.logarithmic and 10 < canvas.y.low < 50


@pytest.mark.parametrize(
    ("name", "settings"),
    [("flagged", {"language": "fr", "paper": "Letter"}), ("history", {}), ("zeros", {})],
)
def test_a_sheet_has_two_pages_and_three_remarks_at_most_on_the_first(name, settings):
    files = render_station(station(name), presented(detail="sheet", formats=("pdf",), **settings))
    first, second = pdf_pages(files["report.pdf"])
    assert sum(first.count(f"{w} ") for w in ("Caution", "Note", "Réserve", "Remarque")) <= 3
    assert station(name).sample.digest in second and "k = 0" in second


def test_a_prior_that_the_record_contradicts_is_not_offered():
    result = run([round(100 * (1 - i / 61) ** -2.5) for i in range(1, 61)])
    notes = " ".join([lead(result), *design_table(shown(result)).notes])
    assert "the record conflicts with it" in notes and "With the general prior" not in notes
    assert not any("preset: network" in remark.text for remark in remarks(shown(result)))


def test_a_borrowed_shape_is_named_beside_zeros():
    assert "(2 at zero), and what other rivers say" in lead(run([0, 0, *A], adopt="gev/bayes"))


def html_parts(result, **settings):
    """The text of page one, and of the rest."""
    html = render_station(result, presented(formats=("html",), **settings))["report.html"]
    return map(html_text, html.split(b"</section>", 1))


def crowded(**fields):
    """A record that draws more than three cautions."""
    return table([*HEAVY, 1900], Peak(900.0, 1890, flags=("7",)), Peak(60.0, 1950), **fields)


def test_a_long_note_gives_way_to_the_cautions_and_is_printed_whole_further_in():
    note = " ".join(f"Sentence {i} tells of the rating curve." for i in range(60))
    result = analyse(build(crowded()))
    cautions = [plain(r.text)[:40] for r in remarks(shown(result)) if r.severity != "note"][:3]
    pdf = render_station(result, presented(note=note, formats=("pdf",), detail="sheet"))
    first, *rest = pdf_pages(pdf["report.pdf"])
    assert len(cautions) == 3 and all(caution in first for caution in cautions)
    assert "Frequency plot" in first and "The whole note follows" in first
    assert note in rest[0]


def test_a_note_that_fits_is_printed_once():
    first, rest = html_parts(station("nidd"), note="The rating was revised.")
    assert "The rating was revised." in first and "The rating was revised." not in rest


@pytest.mark.parametrize("language", ["en", "fr"])
def test_page_one_says_that_the_maxima_are_of_daily_values(language):
    result = analyse(build(daily_a()), draws=100, return_periods=range(2, 40))
    (notice,) = (n for n in result.notices if n.code == "daily-values")
    first, _ = html_parts(result, language=language, note="A long note. " * 300)
    assert plain(LANGUAGES[language].say(notice.message)) in first


def test_regulation_is_on_a_crowded_page_one_and_on_the_front_page():
    result = analyse(build(crowded(flagged=dict.fromkeys(range(2001, 2012), ("6",)))), draws=100)
    first, _ = html_parts(result)
    assert "more caution" in first and "the catchment: 11 years of the 12 used" in first
    front = html_text(render_index([entry(result, "s", presented())], presented()))
    attention = front.partition("Needs attention")[2].partition("L-moment")[0]
    assert "Regulated or altered rivers (1)" in attention and "11 years of the 12" in attention


def test_the_front_page_does_not_clear_a_station_that_has_cautions():
    front = html_text(render_index([entry(run(HEAVY), "s", presented())], presented()))
    assert "1 station has cautions" in front and "no warning puts" not in front


@pytest.mark.parametrize(
    ("ema", "words"),
    [
        ({}, "the station skew"),
        ({"regional_skew": -0.2, "regional_skew_mse": 0.1}, "a weighted skew"),
        (
            {"regional_skew": -0.2, "regional_skew_mse": 0.1, "skew": "regional"},
            "the regional skew",
        ),
    ],
)
def test_bulletin_17c_and_its_skew_are_named(ema, words):
    result = hydrofreq.analyse(A, preset="bulletin17c", ema=ema, draws=100)
    skew = LANGUAGES["en"].number(result.fit.parameters["log10_skewness"], ".3f")
    assert f"Bulletin 17C, with {words} ({skew})" in lead(result._stages)
    assert result.reason.startswith("The preset bulletin17c follows Bulletin 17C")


def test_a_preset_is_the_reason_only_where_it_decides():
    def reason(**keys):
        return run(A, preset="network", draws=100, **keys).adoption.reason.text

    assert reason(adopt="gev/bayes").startswith("The preset network adopts")
    assert reason(adopt="gev/mle").endswith("the config names it.")


def test_the_z_rule_is_said_to_decide_only_where_it_does():
    test = run(A, draws=100).adoption.test
    between = (test.p_value + test.exact_p_value) / 2

    def said(**keys):
        return notices(run(A, test_level=between, draws=100, **keys))["tests-disagree"]

    assert "which decides" in said()
    assert "which decides" not in said(adopt="gev/bayes")
