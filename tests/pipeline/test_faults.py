"""Kill, interrupt and starve the real command, then check that a plain run recovers."""

import errno
import os
import resource
import shutil
import signal

import psutil
import pytest

from tests.command import (
    ONE_WORKER,
    ROWS,
    contents,
    hydrofreq,
    in_subprocess,
    make_project,
    start,
    statuses,
    table,
    wait_for,
    workers,
)


def assert_says_incomplete(project):
    assert "incomplete" in (project / "results/INCOMPLETE.txt").read_text()
    assert "incomplete" in (project / "results/index.html").read_text()
    assert "between two editions" in hydrofreq(project, "verify", "results", status=1)


def assert_recovers(project, finished_project):
    hydrofreq(project, "run")
    assert contents(project / "results") == contents(finished_project / "results")


@pytest.mark.parametrize(
    ("blow", "cores"), [("kill -9 all", 1), ("kill -9 the command", 2), ("Ctrl-C", 1)]
)
def test_a_stopped_run_says_so_and_the_next_completes(project, finished_project, blow, cores):
    settings = ("--set=analysis.seed=1", "--set=report.formats=[pdf]")
    with start(project, "run", f"--cores={cores}", *settings) as run:
        wait_for(lambda: any(project.glob("results/stations/*/report.pdf")))
        family = psutil.Process(run.pid).children(recursive=True)
        if blow == "kill -9 the command":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT if blow == "Ctrl-C" else signal.SIGKILL)
        shown = run.communicate()[0]
    if blow == "Ctrl-C":
        assert run.returncode == 1 and "Interrupted" in shown and "Traceback" not in shown
    _, alive = psutil.wait_procs(family, timeout=5)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    assert_says_incomplete(project)
    assert_recovers(project, finished_project)


def test_a_second_run_stops_and_a_dead_worker_is_replaced(project, finished_project):
    with start(project, "run", "--force", ONE_WORKER) as run:
        victim = wait_for(lambda: workers(run.pid))[0]
        victim.suspend()
        assert "Another run is already using" in hydrofreq(project, "run", status=1)
        victim.kill()
        shown = run.communicate()[0]
    assert run.returncode == 0, shown
    assert "a worker died" in (project / "results/.hydrofreq/run.log").read_text()
    assert contents(project / "results") == contents(finished_project / "results")


def test_a_station_that_kills_two_workers_fails_alone_and_is_tried_again(tmp_path):
    with start(make_project(tmp_path, ROWS[:30]), "run", ONE_WORKER) as run:
        first = wait_for(lambda: workers(run.pid))[0]
        first.kill()
        wait_for(lambda: [worker for worker in workers(run.pid) if worker != first])[0].kill()
        shown = run.communicate()[0]
    assert run.returncode == 3, shown
    assert sorted(statuses(tmp_path / "results").values()) == ["failed", "ok"]
    assert "1 to compute" in hydrofreq(tmp_path, "run")


def test_a_full_disk_breaks_the_run_and_leaves_no_partial_result(project, finished_project):
    """A limit on file size makes a write fail half-way, as a full disk does, and needs no root."""

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    shown = in_subprocess(
        project, "run", ONE_WORKER, "--set=report.formats=[html]", status=1, preexec_fn=fill_disk
    )
    assert os.strerror(errno.EFBIG) in shown
    pages = [path.read_text() for path in (project / "results").rglob("report.html")]
    assert all(page.rstrip().endswith("</html>") for page in pages)
    assert_says_incomplete(project)
    assert_recovers(project, finished_project)


def test_a_crash_in_a_stage_becomes_the_stations_status(project, monkeypatch):
    monkeypatch.setattr("hydrofreq.pipeline.tasks.station.fit_station", lambda *arguments: 1 / 0)
    assert "ZeroDivisionError" in hydrofreq(project, "run", "--force", status=3)
    assert "Traceback" in (project / "results/.hydrofreq/run.log").read_text()
    assert "it crashed last time" in hydrofreq(project, "run", "--dry-run")


def test_a_file_that_hydrofreq_did_not_make_is_never_overwritten(tmp_path):
    make_project(tmp_path)
    (tmp_path / "results").mkdir()
    (tmp_path / "results/stations.csv").write_text("mine")
    assert "stations.csv" in hydrofreq(tmp_path, "run", status=2)
    assert contents(tmp_path / "results") == {"stations.csv": b"mine"}


def test_the_work_folder_may_be_deleted(project):
    shutil.rmtree(project / "results/.hydrofreq")
    hydrofreq(project, "run")
    assert len(table(project / "results", "stations.csv")) == 3
