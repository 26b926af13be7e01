"""What the Snakefile's rules call. It imports little, as every cluster job loads it."""

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import load
from hydrofreq.pipeline import ledger
from hydrofreq.pipeline.environment import use_one_thread, use_writable_cache
from hydrofreq.pipeline.folder import ResultsFolder
from hydrofreq.pipeline.kinds import KINDS
from hydrofreq.pipeline.schedule import Job, Schedule, make_schedule, prepare
from hydrofreq.pipeline.workers import WorkerDiedError, Workers

_MINUTES_TO_START = 10


class Jobs:
    """Paths for the rules' inputs and outputs, and the calls that are their bodies."""

    def __init__(self, results: str, schedule: Schedule, cores: int, held: ExitStack) -> None:
        self._folder, self._schedule, self._held = (
            ResultsFolder(Path(results).absolute()),
            schedule,
            held,
        )
        # Relative, so that braces or spaces in the folder's own path never reach a pattern.
        self._tasks = ResultsFolder(Path(os.path.relpath(results))).tasks
        self._workers = Workers(cores)
        self.goal = str(self._tasks / schedule.goal)

    def receipt(self, kind: str) -> str:
        return f"{self._tasks}/{{key}}/{kind}.{{digest}}"

    def needs(self, kind: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [f"{self._tasks}/{n}" for n in self._job(kind, wildcards).needs]

    def minutes(self, kind: str) -> Callable[[Any], int]:
        each = KINDS[kind].seconds / 60
        return lambda wildcards: (
            _MINUTES_TO_START + int(each * len(self._job(kind, wildcards).keys))
        )

    def begin(self) -> None:
        ledger.begin(self._folder, self._schedule.files)

    def run_stage(self, kind: str, wildcards: Any) -> None:
        """Tasks already done are passed over, so a cancelled job resumes where it stopped."""
        for key in self._job(kind, wildcards).keys:
            try:
                self._workers.call("hydrofreq.pipeline.stages.run_stage", self._folder, key, kind)
            except WorkerDiedError:
                self._workers.call(
                    "hydrofreq.pipeline.stages.abandon_stage", self._folder, key, kind
                )

    def run_pool(self, wildcards: Any) -> None:
        self._workers.call("hydrofreq.pipeline.stages.run_pool", self._folder, wildcards.key)

    def run_network(self) -> None:
        self._workers.call("hydrofreq.pipeline.network.run_network", self._folder)

    def _job(self, kind: str, wildcards: Any) -> Job:
        return self._schedule.jobs[f"{wildcards.key}/{kind}.{wildcards.digest}"]


def attach(config: Mapping[str, Any], *, is_main: bool, cores: int) -> Jobs:
    """Join the run that `hydrofreq run` planned, or plan one for a bare `snakemake`."""
    use_one_thread()
    results, held = str(config.get("results", "results")), ExitStack()
    folder = ResultsFolder(Path(results).absolute())
    if not is_main or "schedule" in config:
        schedule = load(Schedule, Path(config.get("schedule", folder.schedule)))
        return Jobs(results, schedule, cores, held)
    try:
        project = Path(config.get("project", "config/config.yaml"))
        accept_loss = config.get("accept_loss") is True
        return Jobs(results, _plan_here(project, folder, cores, held, accept_loss), cores, held)
    except CommandError as error:
        print(error, file=sys.stderr)
        raise SystemExit(error.exit_status) from None


def _plan_here(
    config_file: Path, folder: ResultsFolder, cores: int, held: ExitStack, accept_loss: bool
) -> Schedule:
    from hydrofreq.pipeline.intent import read_intent
    from hydrofreq.pipeline.plan import make_plan
    from hydrofreq.pipeline.safeguards import safeguard
    from hydrofreq.project.inputs import find_inputs
    from hydrofreq.project.loading import load_project

    project, intent = load_project([config_file]), read_intent(sys.argv[1:])
    inputs, writes = find_inputs(project), not intent.only_looks
    if writes:
        held.enter_context(ledger.locked(folder))
        use_writable_cache(folder.work / "cache")
    plan = make_plan(project, inputs, folder, cores=cores, forced=intent.forced, store=writes)
    for warning in plan.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    schedule = make_schedule(plan, None, cluster=False, cores=cores)
    if writes:
        for line in safeguard(plan, folder, accept_loss=accept_loss):
            print(line, file=sys.stderr)
        prepare(plan, schedule, folder)
    return schedule
