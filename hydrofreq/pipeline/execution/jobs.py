"""The tasks gathered into Snakemake's jobs, and the work folder made ready for them."""

from __future__ import annotations

import math
import os
import shutil
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hydrofreq.audit.manifest import PROJECT_NOTE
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
_OF_EARLIER_RELEASES = ("stations", "batches", "network.json", "network.done")


@dataclass(frozen=True)
class Job:
    """One kind of task for a chunk of `keys`. `needs` are the receipts of the jobs before it."""

    keys: tuple[str, ...]
    needs: tuple[str, ...]


@dataclass(frozen=True)
class Schedule:
    """`jobs` are by the receipt of their last task, which stands for them all: the tasks of a job
    are either all missing or all done. `files` are the results, claimed before one is written."""

    jobs: dict[str, Job]
    goal: str
    files: tuple[str, ...]


def chunk_size(stations: int, *, cluster: bool, cores: int = 1) -> int:
    if cluster:
        return max(_SMALLEST_CLUSTER_CHUNK, math.ceil(stations / _CLUSTER_CHUNKS))
    return max(1, math.ceil(stations / (_CHUNKS_PER_CORE * cores)))


def make_schedule(plan: Plan, size: int | None, *, cluster: bool, cores: int) -> Schedule:
    chunks = [*_chunks(plan, size, cluster, cores), *([p.task] for p in plan.pools.values())]
    chunks.append([plan.network.task])
    stamps = {task.id: f"{tasks[-1].key}/{tasks[-1].stamp}" for tasks in chunks for task in tasks}
    jobs = {
        stamps[tasks[-1].id]: Job(
            tuple(task.key for task in tasks),
            tuple(dict.fromkeys(stamps[need] for task in tasks for need in task.needs)),
        )
        for tasks in chunks
    }
    return Schedule(jobs, stamps[plan.network.task.id], plan.files)


def _chunks(plan: Plan, size: int | None, cluster: bool, cores: int) -> Iterator[list[Task]]:
    """Stations that miss the same tasks go together, and records of one length side by side."""
    alike = defaultdict(list)
    for spec in sorted(plan.specs.values(), key=lambda spec: -spec.rows):
        alike[spec.analysis_name, spec.missing].append(spec)
    to_do = chunk_size(len(plan.redo), cluster=cluster, cores=cores)
    for (_, missing), specs in alike.items():
        step = (size or to_do) if missing else len(specs)
        for start in range(0, len(specs), step):
            for stage in specs[0].tasks:
                yield [spec.tasks[stage] for spec in specs[start : start + step]]


def prepare(plan: Plan, schedule: Schedule, folder: ResultsFolder) -> None:
    """Write the orders, and clear what no task of this plan will read."""
    for name in (folder.scratch.name, ".snakemake", *_OF_EARLIER_RELEASES):
        shutil.rmtree(folder.work / name, ignore_errors=True)
        (folder.work / name).unlink(missing_ok=True)
    for path in folder.work.glob("records/*"):
        if path not in plan.caches:
            path.unlink()
    for path in [*folder.tasks.glob("stations/*/"), *folder.tasks.glob("*/stations/*/")]:
        if path.relative_to(folder.tasks).as_posix() not in plan.specs:
            shutil.rmtree(path)
    for key, spec in (plan.redo | plan.pools).items():
        folder.store(folder.spec(key), spec)
    for name, content in plan.previous.items():
        folder.write(folder.work / name, content)
    folder.store(folder.spec(EDITION), plan.network)
    folder.store(folder.schedule, schedule)
    folder.write(folder.root / PROJECT_NOTE, os.fsencode(plan.project.folder))
