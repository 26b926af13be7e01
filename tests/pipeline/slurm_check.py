"""Run by `make slurm-check`, beside a real one-node SLURM."""

import subprocess

from tests.command import FLOODS, contents, in_subprocess, make_project, rows_of, start, wait_for

REPORTS = "--set=report.formats=[html, pdf]"
# This cluster keeps no accounts.
SITE = [
    *("--slurm-no-account", "--slurm-status-command=squeue"),
    *("--slurm-init-seconds-before-status-checks=2", "--seconds-between-status-checks=2"),
]


def jobs(states):
    command = ["squeue", "--noheader", f"--states={states}", "--format=%i"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def test_a_cluster_run_with_a_cancelled_job_equals_a_local_run(tmp_path):
    rows = [row for n in range(12) for row in rows_of(f"s{n}", [v + n * v % 37 for v in FLOODS])]
    make_project(tmp_path, rows)
    in_subprocess(tmp_path, "run", REPORTS, "--out=local")
    with start(tmp_path, "run", REPORTS, "--profile=slurm", "--batch-size=4", "--", *SITE) as run:
        wait_for(lambda: any(tmp_path.glob("results/stations/*/report.pdf")))
        subprocess.run(["scancel", wait_for(lambda: jobs("RUNNING"))[0]], check=True)
        shown = run.communicate()[0]
    assert run.returncode == 0, shown
    assert (len(jobs("CANCELLED")), len(jobs("COMPLETED"))) == (1, 3 * 5)
    assert contents(tmp_path / "results") == contents(tmp_path / "local")


def test_stopping_the_command_cancels_its_jobs(tmp_path):
    make_project(tmp_path, [row for n in range(60) for row in rows_of(f"s{n}")])
    with start(tmp_path, "run", REPORTS, "--profile=slurm", "--", *SITE) as run:
        wait_for(lambda: any(tmp_path.glob("results/stations/*/report.pdf")))
        run.terminate()
        run.communicate()
    assert run.returncode == 1
    assert jobs("PENDING,RUNNING") == []
