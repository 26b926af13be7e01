"""The downloads folder: the snapshots, and beside them how the last attempt at each went.

A snapshot changes only with its data. All that changes at every attempt is in its `State`.
"""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path

from hydrofreq.core.errors import CommandError
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.storage import encode, file_checksum, load_cached, write_whole
from hydrofreq.downloads.download import Download
from hydrofreq.downloads.origin import Origin
from hydrofreq.readers import ReadError, ReadOptions, opened, snapshot
from hydrofreq.readers.snapshot import Contents

_STATE, _REPLACED = ".state", ".replaced"


@dataclass(frozen=True)
class State:
    """What is known of one download beyond its snapshot."""

    sha256: str | None = None
    """That of the snapshot to which `confirmed` and `conditions` apply."""
    confirmed: datetime | None = None
    """When the server last gave these data, or said that they were unchanged."""
    conditions: dict[str, dict[str, str]] = field(default_factory=dict)
    """The headers that make a request conditional, by its address."""
    asked: datetime | None = None
    """When the server was last asked, whatever came of it."""
    failed: datetime | None = None
    fault: Message | None = None
    """When and why the last attempt failed. Both are None if it did not."""


@dataclass(frozen=True)
class _Unfinished:
    """For each host that a fetch did not get to the end of, when that fetch began."""

    began: dict[str, datetime]


class Store:
    """A project's downloads folder. Only a fetch writes to it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._scratch = folder / _STATE / "partial"
        self._unfinished = folder / _STATE / "unfinished.json"

    def holds(self, path: Path) -> bool:
        """Whether a file is a snapshot in this folder."""
        if path.suffix != ".zip" or not path.resolve().is_relative_to(self.folder.resolve()):
            return False
        try:
            with opened(path, ReadOptions()) as source:
                return snapshot.is_snapshot(source)
        except ReadError:
            return False

    def state(self, download: Download) -> State:
        """What it says of the snapshot is dropped if another file has been put in its place."""
        state = load_cached(State, self._state_file(download)) or State()
        if state.sha256 != file_checksum(self.folder / download.path):
            return replace(state, sha256=None, confirmed=None, conditions={})
        return state

    def load(self, download: Download) -> tuple[Contents, list[bytes]] | None:
        """A snapshot with its answers. None if it is absent or damaged."""
        limit = ReadOptions(max_megabytes=download.source.max_megabytes)
        try:
            with opened(self.folder / download.path, limit) as source:
                return snapshot.contents_of(source), snapshot.answers_of(source)
        except ReadError:
            return None

    def origin(self, download: Download) -> Origin | None:
        """None if there is no snapshot that can be opened. The clock is not read."""
        try:
            with opened(self.folder / download.path, ReadOptions()) as source:
                contents = snapshot.contents_of(source)
        except ReadError:
            return None
        state, stale = self.state(download), None
        if state.fault and state.failed:
            good = state.confirmed or contents.fetched
            stale = msg(
                "The download of {failed} failed: {cause} The last good snapshot is used. It is "
                "of {good}, and was then {age} old.",
                failed=_time(state.failed),
                cause=state.fault,
                good=_time(good),
                age=_age(state.failed - good),
            )
        return Origin(download.label, contents.address, contents.fetched.isoformat(), stale)

    def why_absent(self, download: Download) -> Message:
        """What to say of a download that has no snapshot."""
        if fault := self.state(download).fault:
            return msg("{name} could not be fetched: {cause}", name=download.label, cause=fault)
        return msg("{name} has no snapshot yet. Run hydrofreq fetch.", name=download.label)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second fetch out of the folder, and clear away what a killed one left."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.folder / _STATE / "lock", blocking=False)
        try:
            (self.folder / _STATE).mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise CommandError(
                f"Another run is already fetching into {self.folder}, so this one did nothing. "
                "Wait for it to end."
            ) from None
        except OSError as error:
            raise CommandError(
                f"Cannot write in {self.folder}: {error.strerror}. Set `downloads` to another "
                "folder, or run with --offline."
            ) from error
        try:
            shutil.rmtree(self._scratch, ignore_errors=True)
            yield
        finally:
            lock.release()

    def save(
        self,
        download: Download,
        contents: Contents,
        answers: Sequence[bytes],
        check: Callable[[Path], None],
    ) -> None:
        """Put a new snapshot in place, unless `check` raises on it. The one before is kept."""
        target = self.folder / download.path
        candidate = self._scratch / target.name
        try:
            write_whole(candidate, snapshot.packed(contents, answers), self._scratch)
            check(candidate)
            if target.is_file():
                kept = self.folder / _REPLACED / download.path
                write_whole(kept, target.read_bytes(), self._scratch)
            target.parent.mkdir(parents=True, exist_ok=True)
            candidate.replace(target)
        finally:
            candidate.unlink(missing_ok=True)

    def note(self, download: Download, state: State) -> None:
        """Write down a download's state, for the snapshot that is now in place."""
        state = replace(state, sha256=file_checksum(self.folder / download.path))
        write_whole(self._state_file(download), encode(state), self._scratch)

    def unfinished(self) -> dict[str, datetime]:
        """For each host that a fetch did not get to the end of, when that fetch began."""
        found = load_cached(_Unfinished, self._unfinished)
        return found.began if found else {}

    def note_unfinished(self, began: dict[str, datetime]) -> None:
        write_whole(self._unfinished, encode(_Unfinished(began)), self._scratch)

    def _state_file(self, download: Download) -> Path:
        return self.folder / _STATE / f"{download.path}.json"


def _time(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"


def _age(span: timedelta) -> Message:
    minutes = max(0, round(span.total_seconds() / 60))
    if minutes < 120:
        return nmsg("{count} minute", "{count} minutes", minutes)
    if minutes < 48 * 60:
        return nmsg("{count} hour", "{count} hours", round(minutes / 60))
    return nmsg("{count} day", "{count} days", round(minutes / (24 * 60)))
