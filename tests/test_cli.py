import os
import pty
import shutil
import subprocess
import sys

import pytest
from pypdf import PdfReader

from hydrofreq import __version__
from hydrofreq.core.bundle import bundled
from tests.command import (
    CONFIG,
    FLOODS,
    HYDROFREQ,
    ONE_WORKER,
    contents,
    hydrofreq,
    in_subprocess,
    make_project,
    rows_of,
    statuses,
    table,
)


def test_help_and_version_load_no_numerical_library(tmp_path):
    assert __version__ in hydrofreq(tmp_path, "--version")
    shown = in_subprocess(tmp_path, "--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert all(name in shown for name in ("run", "init", "inspect", "archive", "verify", "diff"))
    assert "numpy" not in shown


def test_the_example_gives_the_nidd_figures(tmp_path):
    """Lubès & Masson's example: Gumbel is kept, and the headline interval is the GEV's."""
    hydrofreq(tmp_path, "init", "study")
    shown = in_subprocess(tmp_path / "study", "run")
    results = tmp_path / "study/results"
    assert "6 ok, 0 not fitted, 0 failed" in shown
    assert "index.html" in shown and "rule" not in shown
    assert "rule gumbel_test" in (results / ".hydrofreq/run.log").read_text()
    rows = table(results, "quantiles.csv")
    (row,) = (r for r in rows if r["station"] == "nidd" and float(r["return_period"]) == 100)
    assert (row["distribution"], row["interval"], row["unit"]) == ("gumbel", "calibrated", "m3/s")
    assert float(row["estimate"]) == pytest.approx(330.70, abs=0.005)
    assert (float(row["lower"]), float(row["upper"])) == pytest.approx((282, 825), rel=0.05)
    assert all((results / row["report"]).is_file() for row in table(results, "stations.csv"))
    assert "331" in PdfReader(results / "stations/nidd/report.pdf").pages[0].extract_text()
    assert "already holds" in hydrofreq(tmp_path, "init", "study", status=2)


def test_bad_sources_and_stations_fail_alone(tmp_path):
    ids = ["01013500", "NO", "a/b", "..", "Río 1", "A1", "a1"]
    rows = [row for station in ids for row in rows_of(station)]
    make_project(tmp_path, [*rows, *rows_of("clash"), "clash,2001,999"])
    bad = {"empty.csv": "", "paper.csv": "%PDF-1.7\n", "page.csv": "<html><body>503</body></html>"}
    for name, text in bad.items():
        (tmp_path / "data" / name).write_text(text)
    out = "odd {folder} é"
    shown = in_subprocess(
        tmp_path,
        "run",
        "data",
        "gone.csv",
        "--out",
        out,
        ONE_WORKER,
        "--set=report.formats=[]",
        status=3,
    )
    failed = [*bad, "gone.csv", "clash"]
    assert statuses(tmp_path / out) == dict.fromkeys(ids, "ok") | dict.fromkeys(failed, "failed")
    assert all(name in shown for name in failed)
    hydrofreq(tmp_path, "verify", out, "--recompute")


def test_no_fitted_station_is_status_three_with_a_bar_on_a_terminal(tmp_path):
    make_project(tmp_path, rows_of("short", FLOODS[:5]))
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        [*HYDROFREQ, "run"], cwd=tmp_path, stdout=terminal, env=environment
    ) as run:
        os.close(terminal)
        shown = b""
        while b"index.html" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert run.returncode == 3
    assert b"0/1" in shown and b"Not fitted: short" in shown


@pytest.mark.parametrize(
    "arguments",
    [["--set", "analysis.confidence=90"], ["absent.csv"], ["--cores", "0"], ["--profile", "none"]],
)
def test_wrong_usage_is_status_two_and_nothing_runs(tmp_path, arguments):
    hydrofreq(make_project(tmp_path), "run", *arguments, status=2)
    assert not (tmp_path / "results").exists()


def test_inspect_tells_how_a_file_is_read(project):
    (project / "config.yaml").write_text(CONFIG + "stations: {b: {exclude: {2003: bad rating}}}")
    shown = hydrofreq(project, "inspect", "config.yaml")
    assert "3 stations" in shown and "unit: m3/s" in shown
    assert "15 years, 2001 to 2015; values 187 to 610" in shown
    assert "Left out 2003: 287" in shown and "bad rating" in shown


def test_settings_of_an_unknown_station_are_not_ignored_in_silence(project):
    shown = hydrofreq(project, "run", "--dry-run", "--set", "stations.1013500.name=Fish River")
    assert "no source holds '1013500'" in shown and "'01013500'" in shown


def test_bare_snakemake_in_a_checkout_gives_the_same_files(finished_project, tmp_path):
    make_project(tmp_path / "config")
    shutil.copy(bundled("Snakefile"), tmp_path)
    shutil.copytree(bundled("workflow"), tmp_path / "workflow")
    shutil.copy(bundled("profiles"), tmp_path, follow_symlinks=False)
    command = [sys.executable, "-m", "snakemake", "--cores", "all"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    ours, theirs = contents(tmp_path / "results"), contents(finished_project / "results")
    assert ours | {"manifest.json": b""} == theirs | {"manifest.json": b""}
    assert "up to date" in hydrofreq(tmp_path, "run")


def test_arguments_after_the_dashes_reach_snakemake(project):
    before = contents(project / "results")
    shown = in_subprocess(project, "run", "--", "--rulegraph")
    assert "digraph" in shown and "gumbel_test" in shown
    assert contents(project / "results") == before


def test_the_network_example_learns_its_prior(tmp_path):
    hydrofreq(tmp_path, "init", "--example", "network", "lakes")
    said = hydrofreq(tmp_path / "lakes", "run", "--set", "report.formats=[]")
    assert "17 ok" in said
    assert "heterogeneous" in (tmp_path / "lakes/results/diagnostics.html").read_text()
