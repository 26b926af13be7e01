"""What the Snakefile's rules call. It imports little, as every cluster job loads it."""

import os
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

from hydrofreq.audit.manifest import MANIFEST
from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import load
from hydrofreq.pipeline import custody
from hydrofreq.pipeline.environment import use_one_thread, use_writable_cache
from hydrofreq.pipeline.folder import STAGES, ResultsFolder, stage_file
from hydrofreq.pipeline.schedule import Batch, Schedule
from hydrofreq.pipeline.workers import WorkerDiedError, Workers

# Generous: a report takes a few seconds, and a job that outlives its limit is killed.
_SECONDS_PER_STATION = 15
_MINUTES_TO_START = 10


class Jobs:
    """Paths for the rules' inputs and outputs, and the calls that are their bodies."""

    def __init__(self, results: str, cores: int) -> None:
        self.folder = ResultsFolder(Path(results).absolute())
        # Relative, so that braces or spaces in the folder's own path never reach a pattern.
        self._pattern = ResultsFolder(Path(os.path.relpath(results)))
        self._workers = Workers(cores)
        self.held = ExitStack()

    @cached_property
    def _schedule(self) -> Schedule:
        return load(Schedule, self.folder.schedule)

    def stage_file(self, stage: str) -> str:
        return str(self._pattern.root / stage_file("{station}", stage))

    def receipt(self, stage: str, station: str = "{station}") -> str:
        return str(self._pattern.receipt(station, stage))

    def batch_done(self, batch: object = "{batch}") -> str:
        return str(self._pattern.batches / f"{batch}.done")

    def manifest(self) -> str:
        return str(self._pattern.root / MANIFEST)

    def network_done(self) -> str:
        return str(self._pattern.network_done)

    def all_stations(self, wildcards: object) -> list[str]:
        single = [self.receipt("report", station) for station in self._schedule.stations]
        return single + [self.batch_done(batch) for batch in range(self._schedule.batches)]

    def batch_minutes(self, wildcards: Any) -> int:
        return _MINUTES_TO_START + len(self._batch(wildcards.batch)) * _SECONDS_PER_STATION // 60

    def begin(self) -> None:
        custody.begin(self.folder, self._schedule.files)

    def run_stage(self, stage: str, station: str) -> None:
        try:
            self._workers.call("hydrofreq.pipeline.stages.run_stage", self.folder, station, stage)
        except WorkerDiedError:
            self._workers.call(
                "hydrofreq.pipeline.stages.abandon_stage", self.folder, station, stage
            )

    def run_batch(self, batch: str) -> None:
        """Stages with a receipt are skipped, so a cancelled job resumes where it stopped."""
        for station in self._batch(batch):
            for stage in STAGES:
                if not self.folder.receipt(station, stage).exists():
                    self.run_stage(stage, station)

    def run_network(self) -> None:
        self._workers.call("hydrofreq.pipeline.network.run_network", self.folder)

    def _batch(self, batch: str) -> tuple[str, ...]:
        return load(Batch, self.folder.batches / f"{batch}.json").stations


def attach(config: Mapping[str, Any], *, is_main: bool, cores: int) -> Jobs:
    """Join the run that `hydrofreq run` planned, or plan one for a bare `snakemake`."""
    use_one_thread()
    jobs = Jobs(str(config.get("results", "results")), cores)
    if not is_main or config.get("planned"):
        return jobs
    try:
        _plan_here(jobs, Path(config.get("project", "config/config.yaml")), cores)
    except CommandError as error:
        print(error, file=sys.stderr)
        raise SystemExit(error.exit_status) from None
    return jobs


def _plan_here(jobs: Jobs, config_file: Path, cores: int) -> None:
    from hydrofreq.pipeline.plan import make_plan
    from hydrofreq.pipeline.preparation import batch_size, prepare
    from hydrofreq.project.inputs import find_inputs
    from hydrofreq.project.loading import load_project

    project = load_project([config_file])
    inputs = find_inputs(project)
    jobs.held.enter_context(custody.locked(jobs.folder))
    use_writable_cache(jobs.folder.work / "cache")
    plan = make_plan(project, inputs, jobs.folder, cores=cores)
    for warning in plan.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    size = batch_size(len(plan.redo), cluster=False, cores=cores)
    prepare(plan, jobs.folder, size, whole_graph=True)
