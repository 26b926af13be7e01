"""One run, from a project to a sealed edition."""

import logging
import os
import platform
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from hydrofreq.audit.manifest import Input
from hydrofreq.pipeline.execution.environment import use_writable_cache
from hydrofreq.pipeline.execution.jobs import Schedule, make_schedule, prepare
from hydrofreq.pipeline.execution.snakemake_flags import SnakemakeFlags, read_flags
from hydrofreq.pipeline.execution.snakemake_process import (
    command_line,
    find_profile,
    head_start,
    look,
    run_snakemake,
)
from hydrofreq.pipeline.planning.plan import Plan, make_plan
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.ownership import last_manifest, locked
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

    @cached_property
    def command(self) -> list[str]:
        profile = find_profile(self.profile)
        return command_line(profile, self.cores, self.snakemake_arguments, cluster=self.cluster)

    @cached_property
    def flags(self) -> SnakemakeFlags:
        flags = (
            read_flags(self.command)
            if self.snakemake_arguments or self.cluster
            else SnakemakeFlags()
        )
        return replace(flags, forced=dict.fromkeys(STAGES, "--force")) if self.force else flags

    def schedule(self, plan: Plan) -> Schedule:
        return make_schedule(plan, self.batch_size, cluster=self.cluster, cores=self.cores)


def dry_run(project: Project, inputs: Sequence[Input], out: Path, how: Execution) -> Plan:
    """Write nothing. If Snakemake was asked for a dry run or a graph, it prints that."""
    folder = ResultsFolder(out.absolute())
    plan = make_plan(project, inputs, folder, cores=how.cores, forced=how.flags.forced, store=False)
    if how.flags.only_looks:
        look(folder, how.schedule(plan), how.command)
    return plan


def run(
    project: Project,
    inputs: Sequence[Input],
    out: Path,
    how: Execution,
    watch: Watcher = lambda plan: nullcontext(lambda done: None),
    warn: Callable[[str], None] = lambda line: None,
) -> Plan:
    folder, forced = ResultsFolder(out.absolute()), how.flags.forced
    with locked(folder), _logged(folder), ExitStack() as held:
        use_writable_cache(folder.work / "cache")
        modules, started = _needed_modules(project.config.report.formats), None
        if not how.cluster and how.cores > 1 and _inputs_changed(folder, inputs):
            started = held.enter_context(head_start(folder, modules))
        plan = make_plan(project, inputs, folder, cores=how.cores, forced=forced)
        logger.info("%d of %d stations to redo", len(plan.redo), len(plan.specs))
        for warning in plan.warnings:
            logger.warning("%s", warning)
        for line in safeguard(plan, folder, accept_loss=how.accept_loss):
            logger.warning("%s", line)
            warn(line)
        with watch(plan) as show:
            if plan.network.task.reason or how.snakemake_arguments:
                prepare(plan, how.schedule(plan), folder)
                run_snakemake(
                    folder,
                    how.command,
                    cluster=how.cluster,
                    warm=modules if plan.redo and not how.cluster else [],
                    tick=_counter(folder, plan, show),
                    started=started,
                )
    return plan


def _inputs_changed(folder: ResultsFolder, inputs: Sequence[Input]) -> bool:
    """If so there is work to do, which is known long before the plan is."""
    last = last_manifest(folder)
    return last is None or [i.sha256 for i in last.inputs] != [i.sha256 for i in inputs]


def _needed_modules(formats: Sequence[str]) -> list[str]:
    needs = {"report.station": formats, "report.pdf": "pdf" in formats}
    modules = ["pipeline.tasks.station", *(module for module, needed in needs.items() if needed)]
    return [f"hydrofreq.{module}" for module in modules]


def _counter(folder: ResultsFolder, plan: Plan, show: Callable[[int], None]) -> Callable[[], None]:
    """Count report receipts, which works for cluster jobs too, in at most 1% of the time."""
    waiting = [f"{folder.tasks}/{key}/{o.tasks['report'].stamp}" for key, o in plan.redo.items()]
    total, due = len(waiting), 0.0

    def tick() -> None:
        nonlocal due
        if (start := time.monotonic()) >= due:
            waiting[:] = [path for path in waiting if not os.access(path, os.F_OK)]
            due = start + 100 * (time.monotonic() - start)
            show(total - len(waiting))

    return tick


class _Log(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk is reported once, by the write that needed the space."""


@contextmanager
def _logged(folder: ResultsFolder) -> Iterator[None]:
    """Times and host details go here and nowhere else. The log before this one is kept."""
    if folder.log.exists():
        folder.log.replace(folder.log.with_suffix(".log.1"))
    handler = _Log(folder.log, encoding="utf-8", errors="backslashreplace")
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
