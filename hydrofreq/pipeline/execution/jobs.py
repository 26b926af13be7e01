"""The plan's tasks gathered into jobs, each of which is one stage of a chunk of stations."""

from __future__ import annotations

import logging
import math
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import TYPE_CHECKING, Any

from hydrofreq.pipeline.execution.workers import WorkerDiedError
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import EDITION, ResultsFolder

if TYPE_CHECKING:  # Every job on a cluster loads this module, and none of them plans.
    from hydrofreq.pipeline.planning.plan import Plan
    from hydrofreq.pipeline.planning.stamps import Task

# Snakemake spends more on each job the more jobs there are, and each chunk builds the simulation
# tables of its record lengths. So chunks are as large as they can be without leaving cores idle
# for long at the end.
_CHUNKS_PER_CORE = 20
_CLUSTER_CHUNKS = 50
_SMALLEST_CLUSTER_CHUNK = 20
_RUN_TASK = "hydrofreq.pipeline.tasks.running.run_task"

Call = Callable[..., Any]
"""Calls a function, named as `module.function`, with arguments: `Workers.call`, for one."""

logger = logging.getLogger("hydrofreq")


@dataclass(frozen=True)
class Job:
    """One stage for a chunk of keys. `needs` has the stamps of the jobs before it."""

    stage: str
    keys: tuple[str, ...]
    needs: tuple[str, ...]


@dataclass(frozen=True)
class Schedule:
    """The jobs of a run. Paths of stamps start from the folder of tasks.

    A job is known by the stamp of its last task, which stands for them all: the tasks of a job are
    either all due or all done.
    """

    jobs: dict[str, Job]
    start: str
    """The stamp that the `plan` rule writes, which every job that is due waits for."""
    goal: str
    """The stamp of the network task."""
    files: tuple[str, ...]
    """Every result, by its path from the results folder."""


def chunk_size(stations: int, *, cluster: bool, cores: int = 1) -> int:
    """How many stations go in a job, when this many are due."""
    if cluster:
        return max(_SMALLEST_CLUSTER_CHUNK, math.ceil(stations / _CLUSTER_CHUNKS))
    return max(1, math.ceil(stations / (_CHUNKS_PER_CORE * cores)))


def make_schedule(plan: Plan, size: int | None, *, cluster: bool, cores: int) -> Schedule:
    """Gather the plan's tasks into jobs of `size` stations, or by default of a size that suits."""
    chunks = [*_chunks(plan, size, cluster, cores), [plan.network.task]]
    job_of = {task.id: f"{tasks[-1].key}/{tasks[-1].stamp}" for tasks in chunks for task in tasks}
    due = {job_of[tasks[-1].id] for tasks in chunks if tasks[-1].reason}
    start = f"{EDITION}/plan.{secrets.token_hex(8)}-1"
    jobs = {}
    for tasks in chunks:
        name = job_of[tasks[-1].id]
        needs = list(dict.fromkeys(job_of[need] for task in tasks for need in task.needs))
        if name in due and due.isdisjoint(needs):
            needs.append(start)
        jobs[name] = Job(tasks[-1].stage, tuple(task.key for task in tasks), tuple(needs))
    return Schedule(jobs, start, job_of[plan.network.task.id], plan.files)


def _chunks(plan: Plan, size: int | None, cluster: bool, cores: int) -> Iterator[list[Task]]:
    """Keys with the same stages due go together, and records of one length side by side."""
    alike = defaultdict(list)
    for spec in sorted(plan.specs.values(), key=lambda spec: -spec.size):
        alike[spec.analysis_name, tuple(spec.tasks), spec.due].append(spec)
    due_count = sum(bool(spec.due) for spec in plan.specs.values())
    size = size or chunk_size(due_count, cluster=cluster, cores=cores)
    for (_, stages, due), specs in alike.items():
        step = size if due else len(specs)
        for first in range(0, len(specs), step):
            for stage in stages:
                yield [spec.tasks[stage] for spec in specs[first : first + step]]


def run_job(folder: ResultsFolder, job: Job, call: Call) -> Iterator[str]:
    """Do a job's tasks in turn, and yield a line for the log after each.

    Tasks that are done already are passed over, so a cancelled job resumes where it stopped.
    """
    for key in job.keys:
        try:
            outcome = call(_RUN_TASK, folder, key, job.stage)
        except WorkerDiedError:
            outcome = call(_RUN_TASK, folder, key, job.stage, True)
        line = f"{key}, {job.stage}: {outcome}"
        if outcome.startswith("crashed"):
            logger.error("%s", line)
        yield line


def run_without_snakemake(
    folder: ResultsFolder, schedule: Schedule, call: Call, tick: Callable[[], None]
) -> None:
    """Do the jobs that are due one after another, and call `tick` after each task."""
    ownership.begin(folder, schedule.files)
    needs = {name: job.needs for name, job in schedule.jobs.items()}
    for name in TopologicalSorter(needs).static_order():
        if name != schedule.start and not (folder.tasks / name).exists():
            for _ in run_job(folder, schedule.jobs[name], call):
                tick()
