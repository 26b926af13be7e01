"""Where everything lies in a results folder."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from hydrofreq.audit.manifest import WORK, in_analysis
from hydrofreq.core.storage import checksum, encode, write_whole

EDITION = "edition"
"""The key of the task that belongs to no station."""

# Not a Windows device name, and without the double hyphen that marks a rewritten id.
_PLAIN_ID = re.compile(r"(?!(con|prn|aux|nul|com[0-9]|lpt[0-9])$|.*--)[a-z0-9][a-z0-9_-]{0,47}")


def slug(station_id: str) -> str:
    """A folder name that depends on this id alone, and is distinct even where case is ignored."""
    if _PLAIN_ID.fullmatch(station_id):
        return station_id
    letters = unicodedata.normalize("NFKD", station_id).encode("ascii", "ignore").decode()
    readable = re.sub(r"[^A-Za-z0-9]+", "-", letters)[:40].strip("-") or "station"
    return f"{readable}--{checksum(station_id.encode())[:10]}"


def station_folder(station_id: str, analysis: str = "") -> str:
    """Where a station's results lie. This is also the key of its tasks."""
    return in_analysis(analysis, f"stations/{slug(station_id)}")


@dataclass(frozen=True)
class ResultsFolder:
    """Results lie under `root`. `work` holds caches and logs, and may be deleted between runs."""

    root: Path

    @property
    def work(self) -> Path:
        return self.root / WORK

    @property
    def scratch(self) -> Path:
        return self.work / "partial"

    @property
    def log(self) -> Path:
        return self.work / "run.log"

    @property
    def schedule(self) -> Path:
        return self.work / "schedule.json"

    @property
    def tasks(self) -> Path:
        """A folder for each key, with its order and its receipts."""
        return self.work / "tasks"

    def spec(self, key: str) -> Path:
        return self.tasks / key / "order.json"

    def work_file(self, key: str, name: str) -> str:
        """The path, from the results folder, of a file that one task leaves for another."""
        return f"{WORK}/tasks/{key}/{name}.json"

    def entry(self, key: str) -> Path:
        return self.root / self.work_file(key, "entry")

    def write(self, path: Path, content: bytes) -> None:
        write_whole(path, content, self.scratch)

    def store(self, path: Path, value: object) -> None:
        """Write a work file."""
        self.write(path, encode(value, indent=None))
