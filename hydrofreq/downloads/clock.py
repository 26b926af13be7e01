"""Every reading of the time and every wait, so that tests can stand in for them."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from datetime import UTC, datetime
from threading import Thread
from typing import TypeVar

T = TypeVar("T")


def now() -> datetime:
    return datetime.now(UTC)


def monotonic() -> float:
    return time.monotonic()


def sleep(seconds: float) -> None:
    time.sleep(seconds)


def within(seconds: float, work: Callable[[], T]) -> T:
    """The result of `work`, or `TimeoutError`. Work that is late is left behind in its thread.

    A socket's own time-out would not do, since every byte that trickles in starts it afresh.
    """
    result: Future[T] = Future()

    def run() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            result.set_exception(error)

    Thread(target=run, daemon=True).start()
    return result.result(seconds)
