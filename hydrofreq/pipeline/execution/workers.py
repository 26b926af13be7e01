"""Long-lived worker processes, so that a job does not pay for importing SciPy and WeasyPrint."""

import atexit
import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from queue import Empty, LifoQueue
from types import TracebackType
from typing import Any, Self

from hydrofreq.core.errors import CommandError

# Native libraries may leak, so a worker is replaced after this many calls: about 400 stations.
_CALLS_PER_WORKER = 2000
_ATTEMPTS = 2

STATION_MODULE = "hydrofreq.pipeline.tasks.station"
"""What a worker imports for any station, whatever the formats of its reports."""

logger = logging.getLogger("hydrofreq")


class WorkerDiedError(CommandError):
    """The same call killed a fresh worker too."""


class _Process:
    """One worker process. Each has its own executor, so that its death disturbs no other call.

    It lives only while this end of a pipe is open, so it dies even if its parent is killed.
    """

    def __init__(self) -> None:
        far_end, self._pipe = multiprocessing.Pipe(duplex=False)
        self.executor = ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn"), initializer=_follow_parent, initargs=(far_end,)
        )

    def stop(self, *, at_once: bool) -> None:
        """End the process: after the work that it was given, or `at_once`."""
        if at_once:
            self._pipe.close()
        self.executor.shutdown()
        self._pipe.close()


_SPARE: LifoQueue[_Process] = LifoQueue()


@dataclass
class _Worker:
    """A place for one worker process, which is started when needed and replaced when old."""

    process: _Process | None = None
    calls: int = 0

    def call(self, function: str, arguments: tuple[object, ...]) -> Any:
        if self.calls >= _CALLS_PER_WORKER:
            self.stop()
        if self.process is None:
            self.process = _take_spare() or _Process()
        self.calls += 1
        return self.process.executor.submit(_call, function, arguments).result()

    def stop(self, *, at_once: bool = False) -> None:
        if self.process is not None:
            self.process.stop(at_once=at_once)
        self.process = None
        self.calls = 0


class Workers:
    """A set of worker processes that many threads may call at once. Each starts when first
    needed."""

    def __init__(self, count: int) -> None:
        self._all = [_Worker() for _ in range(count)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._all:
            self._idle.put(worker)

    def call(self, function: str, *arguments: object) -> Any:
        """Call `module.function` in a worker. It is named so that the caller need not import it."""
        worker = self._idle.get()
        try:
            for _ in range(_ATTEMPTS):
                try:
                    return worker.call(function, arguments)
                except BrokenProcessPool:
                    logger.warning("a worker died in %s%r", function, arguments)
                    worker.stop()
        finally:
            self._idle.put(worker)
        raise WorkerDiedError(f"Two workers in a row died in {function}. Is memory short?")

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        for worker in self._all:
            worker.stop(at_once=error is not None)


def start_spare(modules: Sequence[str]) -> None:
    """Have the first worker import these modules while this process goes on.

    It is started now, unless an earlier call has started it.
    """
    process = _take_spare() or _Process()
    with suppress(BrokenProcessPool):  # Whoever takes it will find it dead, and replace it.
        process.executor.submit(_warm_up, modules, dict(os.environ))
    _SPARE.put(process)


def stop_spare() -> None:
    """End the worker of `start_spare`, unless it has been put to work."""
    unused = _take_spare()
    if unused is not None:
        unused.stop(at_once=True)


@contextmanager
def spare_worker(modules: Sequence[str]) -> Iterator[None]:
    """Call `start_spare` now, and `stop_spare` at the end."""
    start_spare(modules)
    try:
        yield
    finally:
        stop_spare()


def _take_spare() -> _Process | None:
    try:
        return _SPARE.get_nowait()
    except Empty:
        return None


def _warm_up(modules: Sequence[str], environment: Mapping[str, str]) -> None:
    """Import modules under the parent's environment, which may have changed since the start."""
    os.environ.update(environment)
    _import_all(modules)


def _import_all(modules: Sequence[str]) -> None:
    """Import modules, and exempt them from garbage collection, as they live as long as the
    process."""
    gc.disable()
    try:
        for module in modules:
            import_module(module)
    finally:
        gc.freeze()
        gc.enable()


def _call(function: str, arguments: tuple[object, ...]) -> Any:
    module, _, name = function.rpartition(".")
    if module not in sys.modules:
        _import_all([module])
    return getattr(sys.modules[module], name)(*arguments)


def _follow_parent(pipe: Connection) -> None:
    """Leave Ctrl-C to the parent, and die as soon as its end of the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The first handler runs last. Freeing every object one by one would then take a second.
    atexit.register(os._exit, 0)

    def watch() -> None:
        pipe.poll(None)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
