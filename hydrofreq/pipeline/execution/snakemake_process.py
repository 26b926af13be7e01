"""Run Snakemake as a child process, with its chatter going to the log."""

import json
import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from hydrofreq.core.bundle import bundled
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.pipeline.execution.environment import use_writable_cache
from hydrofreq.pipeline.execution.jobs import Schedule
from hydrofreq.pipeline.results.folder import ResultsFolder

_CAUSE = re.compile(r"\[Errno|error:|Error:|Error in|Exception")
_SECONDS_TO_CANCEL = 60

logger = logging.getLogger("hydrofreq")


def find_profile(name: str) -> Path:
    """The folder of a Snakemake profile: a bundled one by its name, or the user's own."""
    if name == "slurm" and find_spec("snakemake_executor_plugin_slurm") is None:
        raise UsageError("--profile slurm needs `pip install snakemake-executor-plugin-slurm`.")
    for folder in (bundled("workflow") / "profiles" / name, Path(name)):
        if (folder / "config.yaml").is_file():
            return folder.absolute()
    raise UsageError(f"--profile {name}: use default, slurm, or a folder that holds config.yaml.")


def _start(folder: ResultsFolder, warm: Sequence[str], *, cluster: bool) -> subprocess.Popen[str]:
    place = "cluster" if cluster else "local"
    # On a cluster, Ctrl-C must reach Snakemake once only, or it stops cancelling its jobs.
    return subprocess.Popen(
        [
            sys.executable,
            "-m",
            "hydrofreq.pipeline.execution.snakemake_main",
            place,
            ",".join(warm),
        ],
        cwd=folder.work,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=cluster,
    )


@contextmanager
def head_start(folder: ResultsFolder, warm: Sequence[str]) -> Iterator[subprocess.Popen[str]]:
    """Start a local Snakemake and its first worker, which load while the run is being planned."""
    process = _start(folder, warm, cluster=False)
    try:
        yield process
    finally:
        if process.stdin and not process.stdin.closed:  # It was never given its arguments.
            process.kill()
            process.communicate()


def command_line(
    profile: Path, cores: int, arguments: Sequence[str], *, cluster: bool
) -> list[str]:
    """Snakemake's arguments, for a process that is started in the work folder."""
    return [
        *("--snakefile", str(bundled("Snakefile"))),
        *("--config", "results=..", "schedule=schedule.json"),
        *("--workflow-profile", str(profile)),
        *("--local-cores" if cluster else "--cores", str(cores)),
        *("--nocolor", *arguments),
    ]


def run_without_jobs(folder: ResultsFolder, schedule: Schedule, command: Sequence[str]) -> None:
    """Run a Snakemake that only prints, such as a dry run.

    It keeps logs of its own, so it is given a stand-in for the results folder.
    """
    with tempfile.TemporaryDirectory(prefix="hydrofreq-") as scratch:
        stand_in = ResultsFolder(Path(scratch))
        stand_in.store(stand_in.schedule, schedule)
        if folder.tasks.is_dir():
            stand_in.tasks.symlink_to(folder.tasks)
        use_writable_cache(stand_in.work / "cache")
        done = subprocess.run([sys.executable, "-m", "snakemake", *command], cwd=stand_in.work)
    if done.returncode:
        raise CommandError(f"Snakemake ended with status {done.returncode}.")


def run_snakemake(
    folder: ResultsFolder,
    command: Sequence[str],
    *,
    cluster: bool,
    warm: Sequence[str],
    tick: Callable[[], None],
    started: subprocess.Popen[str] | None = None,
) -> None:
    """Run Snakemake to its end, and call `tick` a few times a second meanwhile.

    `warm` names the modules that the first worker will need. `started` is from `head_start`.
    """
    logger.info("snakemake %s", subprocess.list2cmdline(command))
    process = started or _start(folder, warm, cluster=cluster)
    assert process.stdin is not None
    causes: deque[str] = deque(maxlen=20)
    listener = threading.Thread(target=_listen, args=(process.stderr, causes), daemon=True)
    listener.start()
    try:
        with suppress(BrokenPipeError):  # It has died already, and its status will say so.
            os.write(process.stdin.fileno(), json.dumps(command).encode() + b"\n")
        while process.poll() is None:
            listener.join(timeout=0.25)
            tick()
            if not listener.is_alive():
                process.wait()
    finally:
        process.stdin.close()
        if not cluster:
            process.kill()
        process.wait(_SECONDS_TO_CANCEL)
    if process.returncode:
        listener.join(timeout=1)
        cause = _main_cause(causes) or f"Snakemake ended with status {process.returncode}."
        raise CommandError(f"The run broke: {cause}\nThe log is {folder.log}. Run again to go on.")


def _listen(lines: Iterable[str], causes: deque[str]) -> None:
    """Copy Snakemake's output to the log, and keep the lines that may say why it failed."""
    lines_to_add = 0
    for line in filter(None, map(str.strip, lines)):
        logger.info("%s", line)
        if lines_to_add:
            causes[-1] += f" {line}"
            lines_to_add -= 1
        elif _CAUSE.search(line):
            causes.append(line)
            # Snakemake names an error on one line, and gives its message on the next.
            lines_to_add = 1 if line.endswith(":") else 0


def _main_cause(causes: Sequence[str]) -> str:
    """The last fault of the system, such as a full disk; else the first few errors."""
    of_system = [line for line in causes if "[Errno" in line]
    return " ".join(of_system[-1:] or list(dict.fromkeys(causes))[:3])
