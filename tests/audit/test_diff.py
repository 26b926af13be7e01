import pytest

from tests.command import CONFIG, FLOODS, hydrofreq, make_project, rows_of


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
    shown = hydrofreq(later, "diff", "last.zip", "results")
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
    assert shown.index("1000-year estimate") < shown.index(" 100-year estimate")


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
