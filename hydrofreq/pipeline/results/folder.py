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
    """Turn an id into a safe folder name, distinct from other ids' even where case is ignored."""
    if _PLAIN_ID.fullmatch(station_id):
        return station_id
    letters = unicodedata.normalize("NFKD", station_id).encode("ascii", "ignore").decode()
    readable = re.sub(r"[^A-Za-z0-9]+", "-", letters)[:40].strip("-") or "station"
    return f"{readable}--{checksum(station_id.encode())[:10]}"


def station_folder(station_id: str, analysis: str = "") -> str:
    """Where a station's results lie. This is also the key of its tasks."""
    return in_analysis(analysis, f"stations/{slug(station_id)}")


def pool_key(analysis: str) -> str:
    """The key of an analysis's `pool` task, which has no results of its own."""
    return in_analysis(analysis, "pool")


def study_folder(study: str, analysis: str = "") -> str:
    """Where a network study's results lie. This is also the key of its task."""
    return in_analysis(analysis, study)


def subject_folder(study: str, subject_id: str, analysis: str = "") -> str:
    """Where the results of one subject of a network study lie, and the key of its report."""
    return f"{study_folder(study, analysis)}/{slug(subject_id)}"


def work_file(key: str, name: str) -> str:
    """The path, from the results folder, of a file that one task leaves for another."""
    return f"{WORK}/tasks/{key}/{name}.json"


@dataclass(frozen=True)
class Advice:
    """The work file in which the network task leaves lines for the run's closing summary."""

    lines: tuple[str, ...]


@dataclass(frozen=True)
class ResultsFolder:
    """Results lie under `root`. `work` holds caches and logs, and may be deleted between runs."""

    root: Path

    @property
    def work(self) -> Path:
        return self.root / WORK

    @property
    def scratch(self) -> Path:
        """Where a file is written before it is renamed into place."""
        return self.work / "partial"

    @property
    def log(self) -> Path:
        return self.work / "run.log"

    @property
    def logs(self) -> Path:
        """The logs of the last run's Snakemake jobs."""
        return self.work / "logs"

    @property
    def records(self) -> Path:
        """The cache of what the sources hold."""
        return self.work / "records"

    @property
    def schedule(self) -> Path:
        return self.work / "schedule.json"

    @property
    def tasks(self) -> Path:
        """A folder for each key, with its spec and its stamps."""
        return self.work / "tasks"

    def spec(self, key: str) -> Path:
        return self.tasks / key / "spec.json"

    def entry(self, key: str) -> Path:
        """The file that holds a station's rows for the network's tables."""
        return self.root / work_file(key, "entry")

    def write(self, path: Path, content: bytes) -> None:
        """Write a file whole, or not at all."""
        write_whole(path, content, self.scratch)

    def store(self, path: Path, value: object) -> None:
        """Write a dataclass as a work file."""
        self.write(path, encode(value, indent=None))
