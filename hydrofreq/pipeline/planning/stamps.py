"""A task, and the receipt that shows it done.

Snakemake misses content that changed under an old mtime, and new library code. So a receipt's name
is a digest of all that its task depends on, and Snakemake has only to see that it is missing.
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
WAITING = "only if a task before it gives other results"
_SHOWN_LENGTH = 24


@dataclass(frozen=True)
class Task:
    """`key` says whose task it is, and `needs` are the ids of those that come first.

    `stamp` is the name of the file that is wanted. `reason` says why it does not exist, and is
    None if it does. A `forced` task is computed even if it would give the same files.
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
    """Written once a task's outputs are whole. `outputs` and `reads` have each file's checksum.

    `faulted` is a crash, which the next run tries again. `records` is set when the output quotes
    line numbers, which are no part of the basis.
    """

    fingerprint: Fingerprint
    outputs: dict[str, str]
    reads: dict[str, str] = field(default_factory=dict)
    faulted: bool = False
    records: tuple[str, ...] | None = None

    def why_stale(
        self, root: Path, fingerprint: Fingerprint, records: tuple[str, ...]
    ) -> str | None:
        """What speaks against it, leaving aside the tasks before it."""
        if digest(self.fingerprint) != digest(fingerprint):
            return _what_changed(self.fingerprint, fingerprint)
        if self.faulted:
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
    """The task, with the receipt that it has or the one that it is to get. Writes nothing."""
    name = f"{stage}.{digest([fingerprint, [need.stamp for need in needs]])[:16]}"
    held = next(iter(_held(folder, stage, key)), "")
    stamp = load_cached(Stamp, folder.tasks / key / held) if held else None
    own = forced_by or (
        stamp.why_stale(folder.root, fingerprint, records) if stamp else "not done yet"
    )
    stem, _, attempt = held.rpartition("-")
    attempts = int(attempt) if stem == name and attempt.isdecimal() else 0
    waits = not attempts or any(need.reason for need in needs)
    reason = own or (WAITING if waits else None)
    # To be done again on the same basis, a task needs a name that no file has yet.
    wanted = f"{name}-{attempts + 1}" if reason else held
    return Task(
        stage, key, fingerprint, tuple(n.id for n in needs), wanted, reason, bool(forced_by)
    )


def reuse_outputs(folder: ResultsFolder, task: Task, records: tuple[str, ...] = ()) -> bool:
    """Keep the outputs if the tasks before this one gave the very files that it read last time."""
    for held in () if task.forced else _held(folder, task.stage, task.key):
        path = folder.tasks / task.key / held
        stamp = load_cached(Stamp, path)
        if stamp and not (
            stamp.why_stale(folder.root, task.fingerprint, records)
            or _first_damaged(folder.root, stamp.reads)
        ):
            path.replace(path.with_name(task.stamp))
            return True
    return False


def write_outputs(
    folder: ResultsFolder, task: Task, files: Mapping[str, bytes], **more: Any
) -> None:
    """Write a task's outputs, and then its receipt with `more` of its fields."""
    for held in _held(folder, task.stage, task.key):
        (folder.tasks / task.key / held).unlink()
    outputs = {name: checksum(content) for name, content in files.items()}
    note_written(folder, outputs)
    for name, content in files.items():
        folder.write(folder.root / name, content)
    folder.store(folder.tasks / task.key / task.stamp, Stamp(task.fingerprint, outputs, **more))


def _held(folder: ResultsFolder, stage: str, key: str) -> list[str]:
    try:
        names = os.listdir(f"{folder.tasks}/{key}")  # noqa: PTH208
    except FileNotFoundError:
        return []
    return [name for name in names if name.startswith(f"{stage}.")]


def _first_damaged(root: Path, files: dict[str, str]) -> str | None:
    for name, expected in files.items():
        if (actual := file_checksum(root / name)) != expected:
            return f"{Path(name).name} {'was altered' if actual else 'is missing'}"
    return None


def _what_changed(old: Fingerprint, new: Fingerprint) -> str:
    """`data changed`, or `analysis.confidence changed from 0.9 to 0.95`."""
    keys = [key for key in old | new if json.dumps(old.get(key)) != json.dumps(new.get(key))]
    named = [_change(key, old.get(key), new.get(key)) for key in keys if key != EARLIER]
    return ", ".join(named) or "an earlier stage changed"


def _change(key: str, old: object, new: object) -> str:
    values = [value if isinstance(value, str) else json.dumps(value) for value in (old, new)]
    is_setting = key.startswith(("analysis.", "report.", "version of "))
    if is_setting and max(map(len, values)) <= _SHOWN_LENGTH:
        return f"{key} changed from {values[0]} to {values[1]}"
    return f"{key} changed"
