"""Tasks, and the stamp files that show them done.

Snakemake goes by the times of files, so it misses new content under an old time, and new library
code. A stamp's name is therefore a digest of all that its task depends on. Snakemake has only to
see that the file is missing.
"""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydrofreq.core.storage import checksum, digest, file_checksum, load_cached
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.ownership import note_written

Fingerprint = dict[str, Any]
"""The code, settings and data that a task depends on, under names that can be shown to the user."""

EARLIER = "earlier stages"
"""The key of a fingerprint that holds a digest of the fingerprints of the stages before it."""
WAITING = "only if a task before it gives other results"
_LONGEST_SHOWN_VALUE = 24


@dataclass(frozen=True)
class Task:
    """One stage for one key, which is the folder of a station, a pool or the edition.

    `needs` has the ids of the tasks that come first. `stamp` is the name of the file that shows it
    done. `reason` says why it must run, and is None if it need not. A `forced` task is computed
    even if it would give the same files.
    """

    stage: str
    key: str
    fingerprint: Fingerprint
    needs: tuple[str, ...]
    stamp: str
    reason: str | None
    forced: bool = False

    @property
    def id(self) -> str:
        return f"{self.key}/{self.stage}"


@dataclass(frozen=True)
class Stamp:
    """The content of a stamp file, which is written once all of a task's outputs are.

    `outputs` and `reads` have the checksum of each file that the task wrote and read. `crashed`
    makes the next run try again. `records` is set when an output quotes line numbers, which are no
    part of the fingerprint.
    """

    fingerprint: Fingerprint
    outputs: dict[str, str]
    reads: dict[str, str] = field(default_factory=dict)
    crashed: bool = False
    records: tuple[str, ...] | None = None

    def why_stale(
        self, root: Path, fingerprint: Fingerprint, records: tuple[str, ...]
    ) -> str | None:
        """Say why the task must run again, whatever the tasks before it do. None if nothing."""
        if digest(self.fingerprint) != digest(fingerprint):
            return _what_changed(self.fingerprint, fingerprint)
        if self.crashed:
            return "it crashed last time"
        if self.records not in (None, records):
            return "the lines that its message names have moved"
        return _first_damaged(root, self.outputs)


def plan_task(
    folder: ResultsFolder,
    stage: str,
    key: str,
    fingerprint: Fingerprint,
    needs: Sequence[Task],
    *,
    records: tuple[str, ...] = (),
    forced_by: str | None = None,
) -> Task:
    """Decide whether a stage must run for one key. Writes nothing.

    The task's `reason` is set if its stamp is missing or stale, or if a task before it must run.
    """
    name = f"{stage}.{digest([fingerprint, [need.stamp for need in needs]])[:16]}"
    existing = next(iter(_existing_stamps(folder, stage, key)), "")
    stamp = load_cached(Stamp, folder.tasks / key / existing) if existing else None
    if forced_by:
        reason: str | None = forced_by
    elif stamp is None:
        reason = "not done yet"
    else:
        reason = stamp.why_stale(folder.root, fingerprint, records)

    existing_name, _, number = existing.rpartition("-")
    attempts = int(number) if existing_name == name and number.isdecimal() else 0
    if reason is None and (attempts == 0 or any(need.reason for need in needs)):
        reason = WAITING
    # To run again with the same fingerprint, a task needs a name that no file has yet.
    wanted = f"{name}-{attempts + 1}" if reason else existing
    ids = tuple(need.id for need in needs)
    return Task(stage, key, fingerprint, ids, wanted, reason, forced=bool(forced_by))


def reuse_outputs(folder: ResultsFolder, task: Task, records: tuple[str, ...] = ()) -> bool:
    """Stamp a task done without running it, if the files that it read last time are unchanged.

    Return whether it did so.
    """
    if task.forced:
        return False
    for name in _existing_stamps(folder, task.stage, task.key):
        path = folder.tasks / task.key / name
        stamp = load_cached(Stamp, path)
        if stamp is None or stamp.why_stale(folder.root, task.fingerprint, records):
            continue
        if _first_damaged(folder.root, stamp.reads) is None:
            path.replace(path.with_name(task.stamp))
            return True
    return False


def write_outputs(
    folder: ResultsFolder,
    task: Task,
    files: Mapping[str, bytes],
    *,
    reads: Mapping[str, str] | None = None,
    crashed: bool = False,
    records: tuple[str, ...] | None = None,
) -> None:
    """Write a task's files, by their paths from the results folder, and then its stamp."""
    for name in _existing_stamps(folder, task.stage, task.key):
        (folder.tasks / task.key / name).unlink()
    outputs = {name: checksum(content) for name, content in files.items()}
    note_written(folder, outputs)
    for name, content in files.items():
        folder.write(folder.root / name, content)
    stamp = Stamp(task.fingerprint, outputs, dict(reads or {}), crashed, records)
    folder.store(folder.tasks / task.key / task.stamp, stamp)


def _existing_stamps(folder: ResultsFolder, stage: str, key: str) -> list[str]:
    try:
        # Paths as text, since a large network is planned through here many thousand times.
        names = os.listdir(f"{folder.tasks}/{key}")  # noqa: PTH208
    except FileNotFoundError:
        return []
    return [name for name in names if name.startswith(f"{stage}.")]


def _first_damaged(root: Path, checksums: dict[str, str]) -> str | None:
    """Say which of these files is the first to be missing or altered, if any is."""
    for name, expected in checksums.items():
        actual = file_checksum(root / name)
        if actual != expected:
            return f"{Path(name).name} {'was altered' if actual else 'is missing'}"
    return None


def _what_changed(old: Fingerprint, new: Fingerprint) -> str:
    """Name the differences: `data changed`, or `analysis.confidence changed from 0.9 to 0.95`."""
    keys = [key for key in old | new if json.dumps(old.get(key)) != json.dumps(new.get(key))]
    named = [_describe_change(key, old.get(key), new.get(key)) for key in keys if key != EARLIER]
    return ", ".join(named) or "an earlier stage changed"


def _describe_change(key: str, old: object, new: object) -> str:
    values = [value if isinstance(value, str) else json.dumps(value) for value in (old, new)]
    is_setting = key.startswith(("analysis.", "report.", "version of "))
    if is_setting and max(map(len, values)) <= _LONGEST_SHOWN_VALUE:
        return f"{key} changed from {values[0]} to {values[1]}"
    return f"{key} changed"
