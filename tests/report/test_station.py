"""What the station report says, read from its HTML."""

import re
import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest

from hydrofreq.analysis.results import Estimate
from hydrofreq.report.language import catalogue
from hydrofreq.report.station import render_station
from hydrofreq.report.wording import quantity
from tests.analysis.running import analyse
from tests.report.pages import html_text, plain
from tests.report.stations import HOSTILE, NAMES, presented, renamed, station
from tests.series.made_up import build, daily_a


def html(result, **settings):
    return render_station(result, presented(formats=("html",), **settings))["report.html"].decode()


@cache
def page(name, language="en"):
    return html(station(name), language=language)


def text(name, language="en"):
    return html_text(page(name, language))


def first_page(name):
    return html_text(re.search(r"<section.*?</section>", page(name), re.S)[0])


def test_formats_choose_the_files():
    assert render_station(station("nidd"), presented(formats=())) == {}
    assert list(render_station(station("nidd"), presented(formats=("html",)))) == ["report.html"]


def test_html_needs_no_weasyprint():
    code = (
        "import sys; from tests.report.test_station import page; page('short');"
        "sys.exit('weasyprint' in sys.modules)"
    )
    root = __file__.rsplit("tests", 1)[0]
    assert subprocess.run([sys.executable, "-c", code], cwd=root, check=False).returncode == 0


def test_a_kept_gumbel_shows_the_gev_estimate_and_both_intervals():
    # Nidd, 100 years: Gumbel 330.70 and GEV 370.07 (R lmom).
    page = first_page("nidd")
    usual = re.search(r"100 1% 331 (\d+) (\d+) ", page)
    narrow = re.search(r"GEV estimate is 370 .*?narrows to (\d+)\D+(\d+)", page)
    limits = [int(limit) for limit in (*usual.groups(), *narrow.groups())]
    assert limits == pytest.approx([282, 825, 280, 404], rel=0.05)
    assert "known to be 0" not in text("hunter")


def test_the_test_is_given_in_words_and_figures():
    assert "does not reject k = 0 at the 5% level" in text("nidd")
    assert "Shape k −0.126 Statistic z −0.99 p-value 0.32" in text("nidd")
    assert "k < 0 is a heavy tail" in text("nidd")
    assert "the tail is heavier than a Gumbel distribution’s" in text("hunter")
    assert "the tail is lighter than a Gumbel distribution’s" in text("bounded")


def test_return_periods_given_out_of_order_keep_their_labels():
    result = station("ten")
    assert result.intervals.return_periods == (100, 2, 10)
    hundred, two, ten = (round(level.value) for level in result.intervals.design.levels)
    assert re.search(rf" 2 50% {two} .* 10 10% {ten} .* 100 1% {hundred} ", first_page("ten"))


@pytest.mark.parametrize(
    ("name", "language", "words"),
    [
        ("nidd", "en", ["The 100-year flood is estimated at 331 m³/s", "Annual peak flow"]),
        (
            "nidd",
            "fr",
            ["période de retour 100 ans est estimée à 331", "Débit de pointe", "305,75"],
        ),
        ("nidd", "fr", ["échelle (gradex)", "loi de Jenkinson", "0,5 %", "1 000"]),
        ("rain", "en", ["The 100-year rainfall", "Heaviest rainfalls"]),
        ("levels", "en", ["The 100-year level is estimated at 312.86 m", "312.44 m (2007)"]),
        ("low", "en", ["The 10-year low flow", "Annual chance of a lower value", "2 50% 0.593"]),
        ("low", "fr", ["Le débit d’étiage", "non-dépassement"]),
        ("zeros", "en", ["82 years, 12 of them at zero"]),
        ("bounded", "en", ["Estimate (unit unknown)"]),
        ("ten", "en", ["Return period of chosen values", "beta band of each rank"]),
        ("ema", "en", ["Low outlier", "Used; a low outlier.", "Bulletin 17C"]),
        ("slip", "en", ["logarithmic scale", "runs beyond the frame"]),
    ],
)
def test_wording_follows_the_case(name, language, words):
    assert [phrase for phrase in words if phrase not in text(name, language)] == []


@pytest.mark.parametrize("name", ["rain", "levels", "low"])
def test_only_floods_are_called_floods(name):
    assert "flood" not in text(name).rpartition("Sources")[0].lower()


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"step": "daily"}, "Annual maximum flow, daily value"),
        (
            {"step": "daily", "duration_days": 7, "extreme": "minimum"},
            "Annual minimum flow, 7-day mean",
        ),
        ({"duration_days": 3, "variable": "rainfall"}, "Annual maximum rainfall, 3-day total"),
    ],
)
def test_a_mean_is_not_called_a_peak(fields, expected):
    assert str(quantity(replace(station("nidd").sample, **fields))) == expected


def test_history_is_shown_with_and_without():
    result, said = station("history"), text("history")
    with_it, without = (
        round(levels.levels[5].value)
        for levels in (result.intervals.design, result.intervals.gauged_only)
    )
    assert with_it != without
    assert re.search(
        rf"100 1% {with_it} .*gauged record alone gives {without} ", first_page("history")
    )
    assert "1880–1999 700 no limit Town archives" in said
    assert "1955, historical 750–950" in said
    assert re.search(r"GEV, L-moments( \(\w\))* no ", said)
    assert re.search(r"GEV, maximum likelihood( \(\w\))* yes ", said)
    assert "Known only as a range" in said
    assert "beta band" not in said


def test_every_observation_is_listed_with_its_reason():
    said = text("flagged")
    listing = said[said.index("Left out, and shaded: 4") :]
    for observation in station("flagged").sample.observations:
        assert f" {observation.year} " in listing
    mark = re.search(r"2007 610 (\(\w\))", listing)[1]
    assert re.search(rf"{re.escape(mark)} Left out\. [^(]*rating doubtful", listing)
    assert "2017 > 450" in listing
    assert "Known only as a range" not in said


@pytest.mark.parametrize("name", NAMES)
def test_every_warning_is_printed_and_the_critical_ones_on_page_one(name):
    for notice in station(name).notices:
        where = first_page(name) if notice.severity == "critical" else text(name)
        assert plain(str(notice.message))[:25] in where


@pytest.mark.parametrize("name", ["short", "constant", "failed"])
def test_a_station_without_a_fit_gets_its_reason_and_no_estimate(name):
    assert str(station(name).reason) in text(name)
    assert "there are no design values" in text(name)
    assert "Return period" not in text(name)


def test_an_unfitted_station_still_lists_its_data():
    assert "2001 212 2002 340 2003 187 2004 455" in text("short")


def test_missing_limits_are_never_printed_as_numbers():
    result = station("hunter")
    design, curves = result.intervals.design, result.intervals.curves
    bare = replace(design, levels=tuple(Estimate(level.value) for level in design.levels))
    blank = replace(curves, upper=(None,) * len(curves.upper))
    said = html_text(
        html(replace(result, intervals=replace(result.intervals, design=bare, curves=blank)))
    )
    assert "no full confidence interval can be given" in said
    assert "100 1% 11,600 – –" in said
    assert "90% interval (GEV)" not in said


@pytest.mark.parametrize("name", NAMES)
def test_a_french_report_holds_no_english_sentence_and_no_stray_value(name):
    said = text(name, "fr")
    phrases = {
        phrase.strip()
        for english, french in catalogue("fr").items()
        for phrase in re.split(r"\{.*?\}", english)
        if len(phrase.split()) > 2 and plain(phrase) not in plain(" ".join(french))
    }
    assert [phrase for phrase in phrases if phrase in said] == []
    assert not re.search(r"\b(nan|None|inf\b(?!\.))|[{}]", said)


def test_the_audit_trail_names_methods_settings_versions_and_digest():
    said = text("nidd")
    for part in ("Lubès & Masson", "year.start_month: 10", "lives: [10, 25]", "hydrofreq 9.9.9"):
        assert part in said
    assert station("nidd").sample.digest in said
    assert "Multiple Grubbs-Beck test (Bulletin 17C)" in said
    assert "Mann-Kendall, corrected" not in said
    assert "Stedinger, J. R." not in said


def test_users_text_stays_text():
    result = renamed(station("ten"), HOSTILE, HOSTILE, river=HOSTILE)
    result = replace(result, sample=replace(result.sample, unit=HOSTILE, sources=(HOSTILE,)))
    made = html(result, organisation=HOSTILE, edition=HOSTILE, note=HOSTILE)
    assert "<script" not in made
    assert made.count("</style>") == 1
    assert f"Analyst’s note {HOSTILE}" in html_text(made)
    assert f"Annual peak flow ({HOSTILE})" in html_text(made)


def test_the_page_is_self_contained_and_its_figures_are_described():
    made = page("nidd")
    addresses = re.findall(r'(?:src="|href="|url\()([^")]{1,5})', made)
    assert {address for address in addresses if not address.startswith("#")} == {"data:"}
    assert made.count("<svg") == len(re.findall(r'role="img" aria-label="[^"]{20,}"', made)) == 5
    assert len(made.encode()) < 150_000


def test_only_a_page_that_needs_them_carries_the_whole_fonts():
    assert "font/ttf" not in page("nidd", "fr")
    assert "font/ttf" in html(renamed(station("short"), "1", "Wisła, Волга, Sông Hồng"))


def test_page_one_names_the_season():
    sample = build(daily_a(), season={"first_month": 2, "last_month": 4})
    said = html_text(re.search(r"<section.*?</section>", html(analyse(sample, draws=500)), re.S)[0])
    assert "daily value, February to April" in said
    assert "for the season February to April, with a 90%" in said


def test_the_adopted_row_says_that_its_narrow_interval_is_not_for_design():
    assert "takes k = 0 as known" in text("nidd")
    assert "takes k = 0 as known" not in text("hunter")


def test_each_distribution_has_its_own_line_among_the_candidates():
    legend = next(p for p in re.findall(r'<p class="legend">.*?</p>', page("nidd")) if "beta" in p)
    swatches = re.findall(r'<i style="([^"]*)"', legend)
    assert "Gumbel, other estimators" in legend
    assert len(set(swatches)) == len(swatches) > 4
