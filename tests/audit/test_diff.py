import pytest

from hydrofreq.report.changes import Change, Changes, Move, StationChanges
from hydrofreq.terminal.changes_in_brief import screenful
from tests.command import CONFIG, FLOODS, hydrofreq, make_project, rows_of, table


@pytest.fixture(scope="module")
def later(finished_project, tmp_path_factory):
    """A year on: a great flood at `b`, small corrections at 01013500, one gauge for another."""
    folder = tmp_path_factory.mktemp("later")
    rows = [
        *rows_of("01013500", [213, *FLOODS[1:-1]]),
        *rows_of("b", [v + 100 for v in FLOODS] + [2500]),
        *rows_of("<new>"),
    ]
    own = "stations: {01013500: {exclude: {2005: rating doubtful}}}\nprevious: last.zip\n"
    make_project(folder, rows, CONFIG.replace("draws: 500", "draws: 600") + own)
    hydrofreq(folder, "archive", finished_project / "results", "last.zip")
    hydrofreq(folder, "run")
    return folder


def test_the_text_says_what_changed_and_why_largest_first(later):
    shown = hydrofreq(later, "diff", "last.zip", "results", "--all")
    for expected in (
        "analysis.draws: 500 -> 600",
        "year 2016 added: 2500",
        "year 2001 revised: 212 -> 213",
        "year 2015 removed: 248",
        "year 2005 excluded: 298",
        "setting exclude.2005: none -> rating doubtful",
        "test verdict (Gumbel): not rejected -> rejected",
        "adopted distribution: gumbel/lmoments -> gev/lmoments",
        "Station <new>: added",
        "Station short: removed",
    ):
        assert expected in shown
    assert shown.index("Station b:") < shown.index("Station 01013500:")
    assert shown.index("  100-year estimate") < shown.index("  2-year estimate")


def test_the_summary_opens_with_the_headline_and_gives_each_cause(later, finished_project):
    lines = hydrofreq(later, "diff", "last.zip", "results").splitlines()
    old, new = (
        float(row["estimate"])
        for folder in (finished_project, later)
        for row in table(folder / "results", "quantiles.csv")
        if (row["station"], row["return_period"]) == ("b", "100")
    )
    assert lines[0].startswith("The 100-year estimate moved at 2 of 4 stations")
    row = next(line.split() for line in lines if line.startswith("  b "))
    printed = [f"{float(f'{value:.3g}'):,.0f}" for value in (old, new)]
    assert row[:5] == ["b", *printed, "m3/s", f"{new / old - 1:+.1%}"]
    assert "1 year added" in " ".join(row)
    assert "--all" in lines[-1]


@pytest.mark.parametrize("names", [[""], ["a", "b", "c"]])
def test_the_summary_of_any_network_fits_on_a_screen(names, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("LINES", "24")
    move = Move(100, "estimate", 312.4111, 312.9666, 0.0018)
    stations = tuple(
        StationChanges(f"S{i}", "Long name " * 9, "changed", "m", headlines=(move,), digits=5)
        for i in range(500)
    )
    settings = tuple(Change(f"analysis.key_{i}", "0", "1") for i in range(30))
    changes = Changes("2025", "2026", (), settings, stations, 0, headline_periods=(100,))
    lines = list(screenful(dict.fromkeys(names, changes)))
    assert len(lines) < 24 and max(map(len, lines)) <= 80
    assert sum("moved at 500 of 500" in line for line in lines) == len(names)
    listed = sum("312.41  312.97" in line for line in lines)
    others = [int(line.split()[1]) for line in lines if line.startswith("  and ")]
    assert listed and listed + sum(others) == 500 * len(others)


def test_the_page_and_the_network_page_show_it_too(later):
    hydrofreq(later, "diff", "last.zip", "results", "--html", "changes.html")
    for page in ("changes.html", "results/index.html"):
        text = (later / page).read_text()
        assert "analysis.draws" in text and "2016" in text
        assert "<new>" not in text


def test_an_edition_does_not_differ_from_its_archive(later, finished_project):
    assert "No differences in 3" in hydrofreq(
        later, "diff", "last.zip", finished_project / "results"
    )


def test_an_altered_table_is_not_compared(project, finished_project):
    (project / "results/quantiles.csv").write_text("station\n")
    assert "was altered" in hydrofreq(
        project, "diff", finished_project / "results", "results", status=1
    )


def test_the_previous_edition_cannot_be_the_one_being_written(project):
    assert "hydrofreq archive" in hydrofreq(project, "run", "--set=previous=results", status=2)
