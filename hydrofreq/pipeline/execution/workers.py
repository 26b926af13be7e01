"""Long-lived worker processes, so that a job does not pay for importing SciPy and WeasyPrint."""

import atexit
import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from queue import Empty, LifoQueue
from types import TracebackType
from typing import Any, Self

from hydrofreq.core.errors import CommandError

# Native libraries may leak, so a worker is replaced after this many calls: about 400 stations.
_CALLS_PER_WORKER = 2000
_ATTEMPTS = 2
_SPARE: LifoQueue[ProcessPoolExecutor] = LifoQueue()

logger = logging.getLogger("hydrofreq")


class WorkerDiedError(CommandError):
    """The same call killed a fresh worker too."""


@dataclass
class _Worker:
    """One worker process. Each has its own executor, so that its death disturbs no other call."""

    executor: ProcessPoolExecutor | None = None
    calls: int = 0

    def call(self, function: str, arguments: tuple[object, ...]) -> Any:
        if self.calls >= _CALLS_PER_WORKER:
            self.stop()
        if self.executor is None:
            self.executor = _take_spare() or _executor()
        self.calls += 1
        return self.executor.submit(_call, function, arguments).result()

    def stop(self) -> None:
        if self.executor is not None:
            self.executor.shutdown()
        self.executor, self.calls = None, 0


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
            worker.stop()


def start_spare(modules: Sequence[str]) -> None:
    """Start the first worker now, and have it import these modules while this process goes on."""
    executor = _executor()
    executor.submit(_import_all, modules)
    _SPARE.put(executor)


@contextmanager
def spare_worker(modules: Sequence[str]) -> Iterator[None]:
    """As `start_spare`, but stop that worker at the end if nothing has taken it."""
    start_spare(modules)
    try:
        yield
    finally:
        if unused := _take_spare():
            unused.shutdown(wait=False, cancel_futures=True)


def _take_spare() -> ProcessPoolExecutor | None:
    try:
        return _SPARE.get_nowait()
    except Empty:
        return None


def _executor() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_follow_parent)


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


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and die with it, even when it is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The first handler runs last. Freeing every object one by one would then take a second.
    atexit.register(os._exit, 0)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
