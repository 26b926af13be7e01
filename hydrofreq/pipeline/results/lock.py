"""The lock that keeps a second run out of a results folder."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from hydrofreq.core.errors import CommandError
from hydrofreq.pipeline.results.folder import ResultsFolder


@contextmanager
def locked(folder: ResultsFolder) -> Iterator[None]:
    """Hold the folder. The system releases the lock when its holder dies, so none is left over."""
    lock = FileLock(folder.work / "lock", blocking=False, thread_local=False)
    try:
        folder.work.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise CommandError(
            f"Another run is already using {folder.root}, so this one did nothing. "
            "Wait for it to end, or choose another folder with --out."
        ) from None
    except OSError as error:
        raise CommandError(
            f"Cannot write in {folder.root}: {error.strerror}. Choose another folder with --out."
        ) from error
    try:
        yield
    finally:
        lock.release()
