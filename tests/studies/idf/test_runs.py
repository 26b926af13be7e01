"""Design rainfall through the command: files, reruns, the audit, and rivers beside it."""

import shutil

import pytest

import hydrofreq as library
from scripts import rainfall_example
from tests.command import FLOODS, hydrofreq, rewritten, stamps, statuses, table
from tests.rain import maxima, series, table_text
from tests.report.pages import html_text

CONFIG = """\
sources: [data]
analysis: {draws: 200, candidates: [gev/lmoments, gumbel/lmoments], return_periods: [10, 100]}
analyses:
  floods: {}
  rain:
    idf:
      storms: [{return_period: 100, duration: 1h, step: 10min}]
report: {formats: []}
"""
STORM = "rain/stations/north/storm-100y-1h-10min"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rain")
    (folder / "data").mkdir()
    (folder / "data/north.csv").write_text(table_text(maxima()))
    (folder / "data/south.csv").write_text(table_text(maxima(seed=5)))
    series("D").rename_axis("date").to_csv(folder / "data/daily.csv")
    floods = (f"{year},{flow}\n" for year, flow in enumerate(FLOODS, 2001))
    (folder / "data/river.csv").write_text("year,flow (m3/s)\n" + "".join(floods))
    (folder / "config.yaml").write_text(CONFIG)
    hydrofreq(folder, "run")
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "project")


def test_each_analysis_takes_the_stations_that_suit_it(finished):
    results = finished / "results"
    rain = {"daily": "ok", "north": "ok", "south": "ok", "river": "not_fitted"}
    assert statuses(results / "rain") == rain
    floods = {"daily": "ok", "north": "not_fitted", "south": "not_fitted", "river": "ok"}
    assert statuses(results / "floods") == floods
    assert not (results / "floods/idf.csv").exists()
    assert not table(results, "rain/quantiles.csv")
    assert "Rain in 24 h: GEV" in html_text((results / "rain/index.html").read_bytes())


def test_storms_are_written_where_the_curves_give_them(finished):
    results = finished / "results"
    rows = [row for row in table(results, "rain/idf_storms.csv") if row["station"] == "north"]
    assert len(rows) == 6 and rows == table(results, f"{STORM}.csv")
    assert (results / f"{STORM}.dat").exists()
    assert not list((results / "rain/stations/daily").glob("storm*"))
    assert "beyond the curves" in table(results, "rain/stations.csv")[0]["warnings"]


def test_the_library_gives_the_runs_figures(finished):
    edition = library.load(finished / "results")["rain"]
    alone = library.idf(finished / "data/north.csv", draws=200, return_periods=[10, 100])
    assert edition["north"].table.equals(alone.table)
    assert edition.idf.query("station == 'north'").upper.tolist() == alone.table.upper.tolist()
    assert edition["north"].design_storm(25, "2h").equals(alone.design_storm(25, "2h"))
    assert "series of rain" in edition["river"].reason


def test_a_rerun_redoes_only_the_changed_gauge_and_diff_says_what_moved(project):
    assert "up to date" in hydrofreq(project, "run", "--dry-run")
    shutil.copytree(project / "results", project / "before")
    before, revised = stamps(project / "results/rain"), maxima()
    revised.loc[2000, "24 h"] += 15
    (project / "data/north.csv").write_text(table_text(revised))
    hydrofreq(project, "run")
    assert {name.split("/")[0] for name in rewritten(project / "results/rain", before)} == {"north"}
    changes = hydrofreq(project, "diff", "--all", "before", "results")
    assert "north" in changes and "1440" in changes and "south" not in changes
    assert "year 2000, duration_minutes 1440 revised" in changes


def test_a_storm_that_is_no_longer_asked_for_goes(project):
    (project / "config.yaml").write_text(CONFIG.replace("100, duration", "50, duration"))
    hydrofreq(project, "run")
    names = sorted(path.name for path in (project / "results/rain/stations/north").glob("storm*"))
    assert names == ["storm-50y-1h-10min.csv", "storm-50y-1h-10min.dat"]


def test_lost_years_are_announced(project):
    (project / "data/north.csv").write_text(table_text(maxima().iloc[5:]))
    assert "5 of its 30 years are gone" in hydrofreq(project, "run", "--dry-run")


def test_the_loss_of_any_durations_maxima_is_announced(project):
    thinned = maxima().drop(columns=["5 min", "10 min"])
    (project / "data/north.csv").write_text(table_text(thinned))
    thinned = maxima(seed=5)
    thinned.loc[2000, "24 h"] = None
    (project / "data/south.csv").write_text(table_text(thinned))
    said = " ".join(hydrofreq(project, "run", "--dry-run").split())
    assert "Rain in 5 min: 30 of its 30 years are gone" in said and "for 10 min too" in said
    assert "Rain in 24 h: 1 of its 30 years is gone (2000)" in said


def test_a_loss_since_the_previous_edition_is_found_at_any_duration(project):
    hydrofreq(project, "archive", "results", "old.zip")
    (project / "config.yaml").write_text(f"{CONFIG}previous: old.zip\n")
    (project / "data/north.csv").write_text(table_text(maxima().drop(columns="24 h")))
    hydrofreq(project, "run", "--accept-loss")
    pages = (html_text(page.read_bytes()) for page in (project / "results/rain").glob("*.html"))
    assert "Rain in 24 h: 30 of its 30 years are gone" in " ".join(" ".join(pages).split())


def test_a_new_duration_with_few_years_is_no_loss(project):
    (project / "data/north.csv").write_text(table_text(maxima().drop(columns="1 h")))
    hydrofreq(project, "run", "--accept-loss")
    fuller = maxima()
    fuller.loc[:2000, "1 h"] = None
    (project / "data/north.csv").write_text(table_text(fuller))
    assert "gone" not in hydrofreq(project, "run", "--dry-run")


def test_an_archive_is_recomputed_and_an_edited_storm_is_found(project):
    hydrofreq(project, "archive", "results", "edition.zip")
    hydrofreq(project, "verify", "edition.zip", "--recompute")
    (project / f"results/{STORM}.dat").write_text("0:00 1\n")
    assert "storm-100y" in hydrofreq(project, "verify", "results", status=1)


def test_a_table_by_duration_needs_no_config(tmp_path):
    (tmp_path / "gauge.csv").write_text(table_text(maxima()))
    hydrofreq(tmp_path, "run", "gauge.csv", "--set", "report.formats=[]")
    assert len(table(tmp_path, "results/idf.csv")) == 81
    assert "It holds rain over" in hydrofreq(tmp_path, "inspect", "gauge.csv")


def test_the_example_runs_and_says_that_it_is_made_up(tmp_path):
    hydrofreq(tmp_path, "init", "--example", "rainfall")
    hydrofreq(tmp_path, "run", "--set", "report.formats=[html]")
    page = html_text((tmp_path / "results/stations/made-up/report.html").read_bytes())
    for words in ("random generator", "The largest storms", "Sherman", "Design storms", "SHA-256"):
        assert words in page
    assert (tmp_path / "data/made-up.csv").read_text() == rainfall_example.table()


def test_an_approval_lapses_when_a_depth_of_any_duration_is_revised(project):
    hydrofreq(project, "approve", "--by", "A. Checker", "--all")
    revised = maxima()
    revised.loc[2000, "24 h"] += 0.01
    (project / "data/north.csv").write_text(table_text(revised))
    hydrofreq(project, "run")
    reviews = {row["station"]: row["review"] for row in table(project, "results/rain/stations.csv")}
    assert (reviews["north"], reviews["south"]) == ("lapsed", "approved")
