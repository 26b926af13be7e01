"""What a run computes and writes follows what its outputs show."""

import json

import pytest

import hydrofreq as library
from tests.command import CONFIG, FLOODS, hydrofreq, make_project, rows_of
from tests.report.pages import html_text

BOTH = CONFIG.replace("formats: []", "formats: [html]\n  language: [en, fr]")


@pytest.fixture(scope="module")
def bilingual(tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("bilingual"), config=BOTH)
    hydrofreq(folder, "run")
    return folder / "results"


def test_two_languages_give_two_sets_of_pages_that_link_to_each_other(bilingual):
    english, french = (
        bilingual / "stations/b" / name for name in ("report.html", "report.fr.html")
    )
    assert "The 100-year flood" in html_text(english.read_text())
    assert "La crue de période de retour 100 ans" in html_text(french.read_text())
    assert 'href="report.fr.html"' in english.read_text()
    assert 'href="stations/b/report.fr.html"' in (bilingual / "index.fr.html").read_text()
    hydrofreq(bilingual, "verify", ".")


def test_the_network_page_has_no_column_that_is_empty_throughout(bilingual):
    page = (bilingual / "index.html").read_text()
    head, first = page.split("<thead>")[-1].split("</tr>")[:2]
    assert ">Name<" not in head and ">Years<" in head
    assert head.count("<th") == first.count("<td")


def test_tables_alone_skip_what_only_a_report_shows_and_are_the_same(bilingual, finished_project):
    lean = finished_project / "results"
    for name in ("quantiles.csv", "candidates.csv"):
        assert (lean / name).read_bytes() == (bilingual / name).read_bytes()
    stored = [(results / "stations/b/intervals.json").read_text() for results in (lean, bilingual)]
    assert ['"profile"' in json.dumps(json.loads(text)) for text in stored] == [False, True]


def test_a_report_can_still_be_written_from_tables_alone(bilingual, finished_project, tmp_path):
    pages = [
        library.load(results)["b"].write_report(tmp_path / f"{number}.html").read_text()
        for number, results in enumerate((finished_project / "results", bilingual))
    ]
    assert html_text(pages[0]).split("Versions")[0] == html_text(pages[1]).split("Versions")[0]


def test_a_diff_opens_with_a_summary_and_knows_a_renamed_station(finished_project, tmp_path):
    higher = [v + 100 for v in FLOODS]
    rows = [*rows_of("01013500"), *rows_of("bee", [*higher, 900]), *rows_of("short", FLOODS[:4])]
    hydrofreq(make_project(tmp_path, rows), "run")
    lines = hydrofreq(
        tmp_path, "diff", "--all", finished_project / "results", "results"
    ).splitlines()
    assert lines[1] == "1 station changed, 2 did not."
    assert lines[2] == "Stations renamed: 1. Stations with other data: 1."
    assert "Station bee: renamed from b" in lines and "  year 2016 added: 900" in lines
