"""The network page and the comparison page, read as text."""

import re

import pytest

from hydrofreq.core.messages import msg
from hydrofreq.report.changes import Change, Changes, Move, StationChanges, YearChange
from hydrofreq.report.comparison import render_changes
from hydrofreq.report.network import entry, render_index
from tests.report.pages import html_text
from tests.report.stations import HOSTILE, presented, renamed, station

CHANGES = Changes(
    "2025",
    "2026",
    versions=(Change("numpy", "2.0", "2.1"),),
    settings=(Change("analysis.seed", "0", "1"),),
    stations=(
        StationChanges(
            "a",
            HOSTILE,
            "changed",
            "m3/s",
            years=(
                YearChange("added", 2016, None, 1212.5),
                YearChange("revised", 2003, 187.0, 190.0),
            ),
            findings=(
                Change("verdict", "not rejected", "rejected"),
                Change("distribution", "gumbel/lmoments", "gev/lmoments"),
            ),
            moves=(
                Move(100, "upper", 900.0, None, None),
                Move(100, "estimate", 715.2, 838.26, 0.172),
                Move(2, "estimate", 312.41, 312.44, 0.0001),
            ),
        ),
        StationChanges("b", "", "removed"),
    ),
    unchanged=1,
)


def index(*results, failed=(), changes=None, **settings):
    shown = presented(**settings)
    entries = [entry(result, f"stations/s{i}", shown) for i, result in enumerate(results)]
    return render_index(entries, shown, failed, changes).decode()


def test_counts_and_what_needs_attention_come_before_the_table():
    results = map(station, ("nidd", "short", "bounded", "failed", "ten"))
    said = html_text(index(*results, failed=[("empty.csv", msg("The file is empty."))]))
    assert "In all 6 Fitted 3" in said
    assert "Not fitted 1 Failed 2" in said
    assert re.search(
        r"could not be read \(1\) empty.csv The file is empty. Stations that failed \(1\) failed .*"
        r"Figures in doubt \(1\) bounded .*Stations not fitted \(1\) short .* 100-year estimate",
        said,
    )


def test_without_reports_only_the_tables_are_linked():
    links = set(re.findall(r'<a [^>]*href="([^"#]*)"', index(station("nidd"), formats=())))
    assert links == {
        "stations.csv",
        "quantiles.csv",
        "candidates.csv",
        "observations.csv",
        "results.xlsx",
        "diagnostics.html",
    }


def test_rows_state_their_own_return_period_where_stations_differ():
    said = html_text(index(station("nidd"), station("low")))
    assert "100-year estimate" not in said
    assert "331 100 years" in said
    assert "0 10 years" in said


def test_an_empty_network_has_a_page():
    assert "In all 0" in html_text(index())


@pytest.mark.parametrize("longitudes", [(4.0, 6.0), (179.0, -179.0)])
def test_the_map_without_scripts_has_north_up_and_east_right_across_the_date_line_too(longitudes):
    west, east = (
        renamed(station("short"), "x", latitude=north, longitude=longitude)
        for north, longitude in zip((-1.0, 1.0), longitudes, strict=True)
    )
    made = index(west, east, station("nidd"))
    (x0, y0), (x1, y1) = (map(float, at) for at in re.findall(r"M([\d.]+) ([\d.]+)h\.01", made))
    assert x1 - x0 == pytest.approx(y0 - y1, rel=0.01)
    assert x1 - x0 > 200
    assert "Stations with known coordinates: 2." in made
    assert 'id="map"' not in index(station("nidd"))


def test_users_text_stays_text():
    hostile = renamed(station("short"), HOSTILE, HOSTILE, latitude=1.0, longitude=1.0)
    made = index(hostile, failed=[(HOSTILE, msg("{why}", why=HOSTILE))], changes=CHANGES)
    assert made.count("<script") == 1
    assert f"{HOSTILE} {HOSTILE}" in html_text(made)


def test_the_comparison_says_what_changed_and_by_how_much():
    said = html_text(render_changes({"": CHANGES}, presented()))
    for part in (
        "2 stations differ. 1 station is unchanged.",
        "numpy 2.0 → 2.1",
        "analysis.seed 0 → 1",
        "+17.2% at 100 years",
        "Gumbel not rejected → Gumbel rejected",
        "Gumbel, L-moments → GEV, L-moments",
        "Years added 2016 (1,212.5)",
        "2003 (187 → 190)",
        "2 312.41 312.44 ≈ 0% 100 715 838 +17.2% 900 – –",
        "b Station removed",
    ):
        assert part in said
    assert said[said.index("2 stations") :] in html_text(index(station("nidd"), changes=CHANGES))


def test_the_comparison_in_french():
    said = html_text(render_changes({"": CHANGES}, presented(language="fr")))
    assert "+17,2 % à 100 ans" in said
    assert "Années ajoutées 2016 (1 212,5)" in said
