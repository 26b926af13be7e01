import os
import shutil

import pytest

from hydrofreq.core.bundle import PACKAGE, bundled
from tests.command import (
    ONE_WORKER,
    ROWS,
    contents,
    hydrofreq,
    in_subprocess,
    make_project,
    rewritten,
    rows_of,
    stamps,
    statuses,
    table,
    write_network,
)

ALL = "ingest, fit, gumbel_test, intervals, report"
IDS = ("01013500", "b", "short")


def planned(project, *arguments, command=hydrofreq, **options):
    """Each station's line of a dry run."""
    lines = command(project, "run", "--dry-run", *arguments, **options).splitlines()
    return dict(line.split(": ", 1) for line in lines if line.split(":")[0] in IDS)


def test_a_touched_but_unchanged_file_redoes_nothing(project):
    before = stamps(project / "results")
    os.utime(project / "data/network.csv", (4e9, 4e9))
    assert "all up to date" in hydrofreq(project, "run")
    assert stamps(project / "results") == before


def test_one_new_row_under_an_old_mtime_redoes_one_station_of_a_hundred(tmp_path):
    rows = [row for number in range(99) for row in rows_of(f"s{number}", [5, 6, 7])] + rows_of("b")
    in_subprocess(make_project(tmp_path, rows), "run", ONE_WORKER)
    log = (tmp_path / "results/.hydrofreq/run.log").read_text()
    assert all(1 < log.count(f"rule {stage}:") < 100 for stage in ALL.split(", "))
    before = stamps(tmp_path / "results")
    write_network(tmp_path, ["b,2000,900", *rows])
    os.utime(tmp_path / "data/network.csv", (1e6, 1e6))
    assert planned(tmp_path) == {"b": f"{ALL} (data changed)"}
    assert stamps(tmp_path / "results") == before
    hydrofreq(tmp_path, "run")
    assert rewritten(tmp_path / "results", before) == {
        f"b/{stage}.json" for stage in ("ingest", "fit", "gumbel_test", "intervals")
    }
    assert table(tmp_path / "results", "stations.csv")[0]["n"] == "16"


def test_a_new_confidence_level_redoes_intervals_and_reports(project):
    setting = "--set=analysis.confidence=0.95"
    reason = "intervals, report (analysis.confidence changed from 0.9 to 0.95)"
    assert planned(project, setting) == dict.fromkeys(IDS, reason)
    before = stamps(project / "results")
    hydrofreq(project, "run", setting)
    assert rewritten(project / "results", before) == {f"{name}/intervals.json" for name in IDS}
    assert {row["confidence"] for row in table(project / "results", "quantiles.csv")} == {"0.95"}


def test_language_and_templates_redo_reports_only(project):
    (project / "house").mkdir()
    (project / "house/style.css").write_text("one")
    settings = [
        "--set=report.formats=[html]",
        "--set=report.language=fr",
        "--set=report.templates=house",
    ]
    hydrofreq(project, "run", settings[0])
    before = stamps(project / "results")
    hydrofreq(project, "run", *settings)
    assert rewritten(project / "results", before) == {f"{name}/report.html" for name in IDS}
    (project / "house/style.css").write_text("two")
    assert planned(project, *settings) == dict.fromkeys(IDS, "report (template style.css changed)")
    hydrofreq(project, "run")
    assert not list((project / "results/stations").rglob("report.html"))


@pytest.mark.parametrize(
    ("setting", "stages"),
    [
        ("stations.b.exclude={2003: doubtful}", ALL),
        ("stations.b.analysis.adopt=gev/lmoments", "gumbel_test, intervals, report"),
        ("stations.b.note=Checked", "report"),
    ],
)
def test_a_stations_own_setting_redoes_that_station(project, setting, stages):
    (line,) = planned(project, "--set", setting).items()
    assert (line[0], line[1].split(" (")[0]) == ("b", stages)


@pytest.mark.parametrize(
    ("file", "addition", "stages"),
    [
        ("hydrofreq/__init__.py", '__version__ = "99"', ALL),
        ("hydrofreq/stats/lmoments.py", "# new", "fit, gumbel_test, intervals, report"),
        ("hydrofreq/report/station.py", "# new", "report"),
    ],
)
def test_a_new_version_redoes_what_it_touches(project, tmp_path, file, addition, stages):
    release = tmp_path / "release"
    shutil.copytree(PACKAGE, release / "hydrofreq")
    shutil.copytree(bundled("templates"), release / "templates")
    with (release / file).open("a") as source:
        source.write(addition + "\n")
    lines = planned(project, command=in_subprocess, env=os.environ | {"PYTHONPATH": str(release)})
    assert [line.split(" (")[0] for line in lines.values()] == [stages] * 3


def test_damaged_results_are_made_again(project):
    results = project / "results"
    before = contents(results)
    (results / "stations/b/intervals.json").write_text("{}")
    (results / "stations/short/fit.json").unlink()
    (results / "quantiles.csv").write_text("")
    assert planned(project)["b"] == "intervals, report (intervals.json was altered)"
    hydrofreq(project, "run")
    assert contents(results) == before


def test_removed_and_failed_stations_leave_no_stale_figures_and_users_files_stay(project):
    results = project / "results"
    hydrofreq(project, "run", "--set=report.formats=[html]")
    assert ">715<" in (results / "stations/01013500/report.html").read_text()
    (results / "stations/b/letter.txt").write_text("mine")
    write_network(project, [*ROWS[:15], "01013500,2001,1"])
    hydrofreq(project, "run", "--set=report.formats=[html]", status=3)
    assert statuses(results) == {"01013500": "failed"}
    assert ">715<" not in (results / "stations/01013500/report.html").read_text()
    assert table(results, "quantiles.csv") == []
    assert not (results / "stations/short").exists()
    assert [path.name for path in (results / "stations/b").iterdir()] == ["letter.txt"]
    write_network(project, ["new,2001,5", *ROWS[:15], "01013500,2001,1"])
    assert "lines" in planned(project, "--set=report.formats=[html]")["01013500"]
