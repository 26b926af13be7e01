"""A single station runs without Snakemake, in one worker that starts before the run is planned."""

import os
import signal

import pytest

from hydrofreq.pipeline.execution.workers import Workers, spare_worker, start_spare
from tests.command import (
    FLOODS,
    contents,
    hydrofreq,
    in_subprocess,
    start,
    statuses,
    wait_for,
    workers,
)

RUN = ("run", "gauge.csv", "--cores=2", "--set=analysis.candidates=[gev/lmoments]")
TABLES_ONLY = "--set=report.formats=[]"


@pytest.fixture
def gauge(tmp_path):
    rows = (f"{year},{flood}\n" for year, flood in enumerate(FLOODS, 2001))
    (tmp_path / "gauge.csv").write_text("year,flow\n" + "".join(rows))
    return tmp_path


def test_it_needs_no_snakemake_nor_a_home_and_gives_the_bytes_of_one_process(gauge):
    """The worker starts before the run has chosen a folder for matplotlib's cache."""
    (gauge / "home").write_text("")
    homeless = os.environ | {"HOME": str(gauge / "home"), "XDG_CACHE_HOME": "", "MPLCONFIGDIR": ""}
    said = in_subprocess(gauge, *RUN, env=homeless)
    assert "1 ok" in said and "matplotlib" not in said.lower()
    assert (gauge / "results/.hydrofreq/cache/hydrofreq/matplotlib").is_dir()
    assert "snakemake --" not in (gauge / "results/.hydrofreq/run.log").read_text()
    hydrofreq(gauge, *RUN, "--out=in-one")
    assert "stations/gauge/report.pdf" in contents(gauge / "results")
    assert contents(gauge / "results") == contents(gauge / "in-one")


def test_ctrl_c_stops_the_first_and_only_worker_in_mid_task_and_the_next_run_goes_on(gauge):
    with start(gauge, *RUN) as run:
        (first,) = wait_for(lambda: workers(run.pid))
        wait_for((gauge / "results/stations/gauge/intervals.json").exists)
        assert workers(run.pid) == [first]
        os.killpg(run.pid, signal.SIGINT)
        shown = run.communicate()[0]
    assert run.returncode == 1 and "Interrupted" in shown and "Traceback" not in shown
    assert not first.is_running()
    assert not (gauge / "results/stations/gauge/report.pdf").exists()
    assert (gauge / "results/INCOMPLETE.txt").exists()
    assert "1 ok" in hydrofreq(gauge, *RUN, TABLES_ONLY)
    assert "Intact" in hydrofreq(gauge, "verify", "results")


def test_two_dead_workers_fail_the_station_but_not_the_run(gauge):
    with start(gauge, *RUN, TABLES_ONLY) as run:
        (first,) = wait_for(lambda: workers(run.pid))
        first.kill()
        wait_for(lambda: [worker for worker in workers(run.pid) if worker != first])[0].kill()
        shown = run.communicate()[0]
    assert run.returncode == 3 and "died twice" in shown and "Traceback" not in shown
    assert statuses(gauge / "results") == {"gauge": "failed"}
    assert "1 ok" in hydrofreq(gauge, *RUN, TABLES_ONLY)


def test_the_spare_worker_takes_the_first_call_with_the_latest_environment(monkeypatch):
    with spare_worker([]), Workers(1) as pool:
        (spare,) = wait_for(lambda: workers(os.getpid()))
        monkeypatch.setenv("CHOSEN_LATER", "yes")
        start_spare([])
        assert pool.call("os.getpid") == spare.pid
        assert pool.call("os.getenv", "CHOSEN_LATER") == "yes"


def test_a_spare_worker_that_is_not_needed_is_stopped_in_mid_import(tmp_path, monkeypatch):
    begun, ended = tmp_path / "begun", tmp_path / "ended"
    lines = [f"open({str(begun)!r}, 'w').close()", "import time", "time.sleep(60)"]
    (tmp_path / "slow.py").write_text("\n".join([*lines, f"open({str(ended)!r}, 'w').close()"]))
    monkeypatch.syspath_prepend(tmp_path)
    with spare_worker(["slow"]):
        wait_for(begun.exists)
    assert workers(os.getpid()) == []
    assert not ended.exists()
