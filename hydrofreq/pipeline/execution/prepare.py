"""Make the work folder ready for the tasks of a plan."""

import os
import shutil

from hydrofreq.audit.manifest import PROJECT_NOTE
from hydrofreq.pipeline.execution.jobs import Schedule
from hydrofreq.pipeline.planning.plan import Plan
from hydrofreq.pipeline.results.folder import EDITION, ResultsFolder

_OF_EARLIER_RELEASES = ("stations", "batches", "network.json", "network.done")


def prepare(plan: Plan, schedule: Schedule, folder: ResultsFolder) -> None:
    """Write the specs and the schedule, and clear what no task of this plan will read."""
    _clear(plan, folder)
    for key, spec in plan.specs.items():
        if spec.due:
            folder.store(folder.spec(key), spec)
    folder.store(folder.spec(EDITION), plan.network)
    for name, content in plan.previous.items():
        folder.write(folder.work / name, content)
    folder.store(folder.schedule, schedule)
    folder.write(folder.root / PROJECT_NOTE, os.fsencode(plan.project.folder))


def _clear(plan: Plan, folder: ResultsFolder) -> None:
    for name in (folder.scratch.name, ".snakemake", *_OF_EARLIER_RELEASES):
        shutil.rmtree(folder.work / name, ignore_errors=True)
        (folder.work / name).unlink(missing_ok=True)
    for path in folder.records.glob("*"):
        if path.name not in plan.records:
            path.unlink()
    for path in folder.tasks.glob(f"{EDITION}/plan.*"):
        path.unlink()
    # The rule that calls this has its own log open, which is the newest file there.
    for path in folder.logs.glob("*/"):
        shutil.rmtree(path)
    for path in sorted(folder.logs.glob("plan.*"), key=lambda log: log.stat().st_mtime)[:-1]:
        path.unlink()
    _remove_other_keys(folder, {*plan.specs, EDITION})


def _remove_other_keys(folder: ResultsFolder, keys: set[str]) -> None:
    """Delete the stamps and work files of the stations, pools and studies that are gone."""
    above = {key[:end] for key in keys for end, sign in enumerate(key) if sign == "/"}
    for parent in ("", *above):
        for path in (folder.tasks / parent).glob("*/"):
            name = path.relative_to(folder.tasks).as_posix()
            if name not in keys and name not in above:
                shutil.rmtree(path)
