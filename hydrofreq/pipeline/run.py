"""One run, from a project to a sealed edition."""

import logging
import os
import platform
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from subprocess import Popen

from hydrofreq.audit.manifest import Input, Manifest
from hydrofreq.pipeline.execution import snakemake_process
from hydrofreq.pipeline.execution.environment import use_writable_cache
from hydrofreq.pipeline.execution.jobs import Schedule, make_schedule, run_without_snakemake
from hydrofreq.pipeline.execution.prepare import prepare
from hydrofreq.pipeline.execution.snakemake_flags import SnakemakeFlags, read_flags
from hydrofreq.pipeline.execution.workers import STATION_MODULE, Workers, spare_worker, stop_spare
from hydrofreq.pipeline.planning.plan import Plan, make_plan
from hydrofreq.pipeline.planning.record_store import scratch_cache
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.lock import locked
from hydrofreq.pipeline.results.ownership import last_manifest
from hydrofreq.pipeline.results.safeguards import safeguard
from hydrofreq.pipeline.stages import STAGES
from hydrofreq.project.loading import Project

Watcher = Callable[[Plan], AbstractContextManager[Callable[[int], None]]]
"""Given the plan, yields a function to be called with the number of stations done."""

logger = logging.getLogger("hydrofreq")


@dataclass(frozen=True)
class Execution:
    """How to run. None of this changes a result."""

    cores: int = 1
    profile: str = "default"
    batch_size: int | None = None
    force: bool = False
    snakemake_arguments: Sequence[str] = ()
    accept_loss: bool = False

    @property
    def cluster(self) -> bool:
        return self.profile != "default"

    @property
    def asks_for_snakemake(self) -> bool:
        """Whether the user gave a profile or flags that are Snakemake's to follow."""
        return self.cluster or bool(self.snakemake_arguments)

    @cached_property
    def command(self) -> list[str]:
        """Snakemake's arguments."""
        profile = snakemake_process.find_profile(self.profile)
        return snakemake_process.command_line(
            profile, self.cores, self.snakemake_arguments, cluster=self.cluster
        )

    @cached_property
    def flags(self) -> SnakemakeFlags:
        """What those arguments and `force` mean for the plan."""
        flags = read_flags(self.command) if self.asks_for_snakemake else SnakemakeFlags()
        return replace(flags, forced=dict.fromkeys(STAGES, "--force")) if self.force else flags

    def schedule(self, plan: Plan) -> Schedule:
        return make_schedule(plan, self.batch_size, cluster=self.cluster, cores=self.cores)


def dry_run(project: Project, inputs: Sequence[Input], out: Path, how: Execution) -> Plan:
    """Plan a run and write nothing. If Snakemake was asked for a list or a graph, it prints it."""
    folder = ResultsFolder(out.absolute())
    with scratch_cache(folder) as cache:
        plan = make_plan(
            project, inputs, folder, cores=how.cores, forced=how.flags.forced, cache=cache
        )
    if how.flags.runs_no_job:
        snakemake_process.run_without_jobs(folder, how.schedule(plan), how.command)
    return plan


def run(
    project: Project,
    inputs: Sequence[Input],
    out: Path,
    how: Execution,
    watch: Watcher = lambda plan: nullcontext(lambda done: None),
    warn: Callable[[str], None] = lambda line: None,
) -> Plan:
    """Bring the results folder up to date, and return the plan that did so.

    `watch` follows the progress, and `warn` is told what the safeguards found.
    """
    folder, forced = ResultsFolder(out.absolute()), how.flags.forced
    with locked(folder), _run_log(folder):
        use_writable_cache(folder.work / "cache")
        with _head_start(project, inputs, folder, how) as snakemake:
            plan = make_plan(project, inputs, folder, cores=how.cores, forced=forced)
            logger.info("%d of %d stations to redo", len(plan.stations_due), len(plan.stations))
            for warning in plan.warnings:
                logger.warning("%s", warning)
            for line in safeguard(plan, folder, accept_loss=how.accept_loss):
                logger.warning("%s", line)
                warn(line)
            with watch(plan) as show:
                if not plan.is_up_to_date or how.snakemake_arguments:
                    schedule = how.schedule(plan)
                    prepare(plan, schedule, folder)
                    _execute(plan, schedule, folder, how, _counter(folder, plan, show), snakemake)
    return plan


def inputs_changed(last: Manifest | None, inputs: Sequence[Input]) -> bool:
    """Whether any input differs from the last edition's, which is known long before the plan is."""
    return last is None or [i.sha256 for i in last.inputs] != [i.sha256 for i in inputs]


def _execute(
    plan: Plan,
    schedule: Schedule,
    folder: ResultsFolder,
    how: Execution,
    tick: Callable[[], None],
    snakemake: Popen[str] | None,
) -> None:
    """Have Snakemake run the jobs. A single station leaves it nothing to schedule."""
    if len(plan.specs) == 1 and not how.asks_for_snakemake and snakemake is None:
        with Workers(1) as workers:
            run_without_snakemake(folder, schedule, workers.call, tick)
        return
    stop_spare()
    needs_worker = bool(plan.stations_due) and not how.cluster
    snakemake_process.run_snakemake(
        folder,
        how.command,
        cluster=how.cluster,
        warm=_worker_modules(plan.project) if needs_worker else [],
        tick=tick,
        started=snakemake,
    )


@contextmanager
def _head_start(
    project: Project, inputs: Sequence[Input], folder: ResultsFolder, how: Execution
) -> Iterator[Popen[str] | None]:
    """While the run is planned, have another core load what will surely be needed after it.

    That is a worker and, unless there seems to be only one station, Snakemake, which is yielded.
    """
    last, modules = last_manifest(folder), _worker_modules(project)
    if how.cluster or how.cores == 1 or not inputs_changed(last, inputs):
        yield None
        return
    files = sum(item.role == "data" for item in inputs)
    stations = sum(len(item.stations) for item in last.inputs) if last else files
    if files == stations == len(project.config.by_name) == 1 and not how.asks_for_snakemake:
        with spare_worker(modules):
            yield None
    else:
        stop_spare()
        with snakemake_process.head_start(folder, modules) as snakemake:
            yield snakemake


def _worker_modules(project: Project) -> list[str]:
    """The modules that a worker will need, and that are slow to import."""
    formats = project.config.report.formats
    modules = [STATION_MODULE]
    if not project.config.report.tables_only:
        modules.append("hydrofreq.report.station")
    if "pdf" in formats:
        modules.append("hydrofreq.report.pdf")
    return modules


def _counter(folder: ResultsFolder, plan: Plan, show: Callable[[int], None]) -> Callable[[], None]:
    """A function that shows how many stations are done, and takes at most 1% of the time.

    It counts the stamps of their last tasks, which works for cluster jobs too.
    """
    last_tasks = (list(spec.tasks.values())[-1] for spec in plan.stations_due.values())
    waiting = [f"{folder.tasks}/{task.key}/{task.stamp}" for task in last_tasks]
    total = len(waiting)
    next_count = 0.0

    def tick() -> None:
        nonlocal next_count
        start = time.monotonic()
        if start >= next_count:
            waiting[:] = [path for path in waiting if not os.access(path, os.F_OK)]
            next_count = start + 100 * (time.monotonic() - start)
            show(total - len(waiting))

    return tick


class _LogFile(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """Say nothing. A full disk is reported once, by the write that needed the space."""


@contextmanager
def _run_log(folder: ResultsFolder) -> Iterator[None]:
    """Log to run.log, the only file that holds times and host details. The last one is kept."""
    if folder.log.exists():
        folder.log.replace(folder.log.with_suffix(".log.1"))
    handler = _LogFile(folder.log, encoding="utf-8", errors="backslashreplace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    start = time.monotonic()
    logger.info("started on %s (%s %s)", platform.node(), platform.system(), platform.machine())
    try:
        yield
    except BaseException as error:
        logger.info("stopped: %s", str(error) or type(error).__name__)
        raise
    finally:
        logger.info("ended after %.1f s", time.monotonic() - start)
        logger.removeHandler(handler)
        with suppress(OSError):
            handler.close()
