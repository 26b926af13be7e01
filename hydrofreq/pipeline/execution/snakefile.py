"""What the Snakefile's rules call. It imports little, as every cluster job loads it."""

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import load
from hydrofreq.pipeline.execution.environment import use_one_thread, use_writable_cache
from hydrofreq.pipeline.execution.jobs import Job, Schedule, make_schedule, prepare
from hydrofreq.pipeline.execution.workers import WorkerDiedError, Workers
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.stages import STAGES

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

    def stamp(self, stage: str) -> str:
        return f"{self._tasks}/{{key}}/{stage}.{{digest}}"

    def needs(self, stage: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [f"{self._tasks}/{n}" for n in self._job(stage, wildcards).needs]

    def minutes(self, stage: str) -> Callable[[Any], int]:
        each = STAGES[stage].seconds / 60
        return lambda wildcards: (
            _MINUTES_TO_START + int(each * len(self._job(stage, wildcards).keys))
        )

    def begin(self) -> None:
        ownership.begin(self._folder, self._schedule.files)

    def run_stage(self, stage: str, wildcards: Any) -> None:
        """Tasks already done are passed over, so a cancelled job resumes where it stopped."""
        for key in self._job(stage, wildcards).keys:
            try:
                self._workers.call(
                    "hydrofreq.pipeline.tasks.station.run_stage", self._folder, key, stage
                )
            except WorkerDiedError:
                self._workers.call(
                    "hydrofreq.pipeline.tasks.station.abandon_stage", self._folder, key, stage
                )

    def run_pool(self, wildcards: Any) -> None:
        self._workers.call("hydrofreq.pipeline.tasks.station.run_pool", self._folder, wildcards.key)

    def run_network(self) -> None:
        self._workers.call("hydrofreq.pipeline.tasks.network.run_network", self._folder)

    def _job(self, stage: str, wildcards: Any) -> Job:
        return self._schedule.jobs[f"{wildcards.key}/{stage}.{wildcards.digest}"]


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
    from hydrofreq.pipeline.execution.snakemake_flags import read_flags
    from hydrofreq.pipeline.planning.plan import make_plan
    from hydrofreq.pipeline.results.safeguards import safeguard
    from hydrofreq.project.inputs import find_inputs
    from hydrofreq.project.loading import load_project

    project, flags = load_project([config_file]), read_flags(sys.argv[1:])
    inputs, writes = find_inputs(project), not flags.only_looks
    if writes:
        held.enter_context(ownership.locked(folder))
        use_writable_cache(folder.work / "cache")
    plan = make_plan(project, inputs, folder, cores=cores, forced=flags.forced, store=writes)
    for warning in plan.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    schedule = make_schedule(plan, None, cluster=False, cores=cores)
    if writes:
        for line in safeguard(plan, folder, accept_loss=accept_loss):
            print(line, file=sys.stderr)
        prepare(plan, schedule, folder)
    return schedule
