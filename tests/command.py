"""Drive the command on a small made-up project.

`hydrofreq` runs it in this process, which takes a fraction of a second. `in_subprocess` and `start`
run it as a user does, which takes several: they are for signals, locks, dead workers, limits, the
environment and Snakemake.
"""

import csv
import io
import os
import signal
import subprocess
import sys
import time
from contextlib import chdir, nullcontext, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from pkgutil import resolve_name
from unittest.mock import patch

import psutil
import pytest

from hydrofreq.audit.manifest import WORK
from hydrofreq.cli import main
from hydrofreq.core.bundle import PACKAGE
from hydrofreq.pipeline.execution.jobs import run_without_snakemake

HYDROFREQ = [sys.executable, "-m", "hydrofreq"]
ONE_WORKER = "--cores=1"
"""For a real run whose cores are not being tested, as each worker takes a second to load."""
FLOODS = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]
CONFIG = """\
sources:
  - path: data/*.csv
analysis:
  candidates: [gev/lmoments, gumbel/lmoments]
  draws: 500
report:
  formats: []
"""


def rows_of(station, values=FLOODS, first_year=2001):
    return [f"{station},{year},{value}" for year, value in enumerate(values, first_year)]


ROWS = [
    *rows_of("01013500"),
    *rows_of("b", [v + 100 for v in FLOODS]),
    *rows_of("short", FLOODS[:4]),
]


def write_network(folder, rows=ROWS):
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "data/network.csv").write_text("\n".join(["station,year,flow (m3/s)", *rows, ""]))


def make_project(folder, rows=ROWS, config=CONFIG):
    write_network(folder, rows)
    (folder / "config.yaml").write_text(config)
    return folder


def hydrofreq(folder, *arguments, status=0):
    """Run the command in `folder`, check its exit status, and return all that it printed.

    This process does the work of Snakemake and its workers. `status` may be a tuple of several.
    """
    printed = io.StringIO()
    with (
        chdir(folder),
        redirect_stdout(printed),
        redirect_stderr(printed),
        patch.dict(os.environ),
        patch("signal.signal"),
        patch("hydrofreq.cli._early_worker", return_value=nullcontext()),
        patch("hydrofreq.pipeline.run._head_start", return_value=nullcontext()),
        patch("hydrofreq.pipeline.run._execute", _run_jobs),
        pytest.raises(SystemExit) as ended,
    ):
        main([*map(str, arguments)], prog_name="hydrofreq")
    expected = status if isinstance(status, tuple) else (status,)
    assert ended.value.code in expected, printed.getvalue()
    assert "Traceback" not in printed.getvalue()
    return printed.getvalue()


in_process = hydrofreq
"""Its name for tests that also import the library."""


def _run_jobs(plan, schedule, folder, how, tick, snakemake):
    assert not how.asks_for_snakemake, "Snakemake's flags need in_subprocess"

    def call(function, *arguments):
        return resolve_name(function)(*arguments)

    run_without_snakemake(folder, schedule, call, tick)


def in_subprocess(folder, *arguments, status=0, **options):
    """As `hydrofreq`, but in processes of its own. `options` go to `subprocess.run`."""
    if "env" in options:  # Whatever else it lacks, it must lead to this checkout and the guard.
        paths = os.pathsep.join([str(PACKAGE.parent), str(PACKAGE.parent / "tests/guard")])
        options["env"] = {"PYTHONPATH": paths} | options["env"]
    command = [*HYDROFREQ, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def start(folder, *arguments):
    return subprocess.Popen(
        [*HYDROFREQ, *map(str, arguments)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A suite started in the background ignores SIGINT, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def workers(pid):
    """The live worker processes below a process."""
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            if "spawn_main" in " ".join(child.cmdline()):
                found.append(child)
    return found


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.01)
    return found


def _results(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and WORK not in path.parts)
    return {path.relative_to(folder).as_posix(): path for path in paths}


def contents(folder, *, retired=False):
    files = _results(folder).items()
    return {n: path.read_bytes() for n, path in files if retired or not n.startswith("retired/")}


def stamps(folder):
    return {name: path.stat().st_mtime_ns for name, path in _results(folder).items()}


def rewritten(folder, before):
    """The station files that were written since `before = stamps(folder)`."""
    changed = (name for name, stamp in stamps(folder).items() if before.get(name) != stamp)
    return {name.removeprefix("stations/") for name in changed if name.startswith("stations/")}


def table(folder, name):
    with (Path(folder) / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def statuses(folder):
    return {row["station"]: row["status"] for row in table(folder, "stations.csv")}
