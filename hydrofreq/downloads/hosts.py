"""Manners towards one server: the pace of requests, back-off, and when to leave it alone."""

from collections.abc import Callable
from itertools import count
from threading import Lock
from typing import TypeVar

from hydrofreq.core.messages import Message, msg
from hydrofreq.downloads import clock
from hydrofreq.downloads.errors import DownloadError, NotAskedError, PassingError

CONNECTIONS = 4
_FIRST_WAIT, _LONGEST_BACK_OFF, _LONGEST_RETRY_AFTER = 1.0, 60.0, 900.0
_FAILURES_IN_A_ROW = 2 * CONNECTIONS

T = TypeVar("T")


class Host:
    """Shared by the threads that ask one server. Requests start `interval` seconds apart."""

    def __init__(self, interval: float = 0.0) -> None:
        self._interval = interval
        self._lock = Lock()
        self._next_turn = 0.0
        self._failures = 0
        self._given_up: Message | None = None

    def attempt(self, request: Callable[[], T], retries: int) -> T:
        """Make a request, and repeat it after a fault that may pass."""
        for number in count():
            self._wait_for_turn()
            try:
                answer = request()
            except PassingError as error:
                self._back_off(error, number, is_last=number == retries)
            else:
                self._failures = 0
                return answer
        raise AssertionError("the last attempt returns or raises")

    def _wait_for_turn(self) -> None:
        while True:
            with self._lock:
                if self._given_up:
                    cause = msg(
                        "the server was left alone after other downloads failed: {cause}",
                        cause=self._given_up,
                    )
                    raise NotAskedError(cause)
                now = clock.monotonic()
                if now >= self._next_turn:
                    self._next_turn = now + self._interval
                    return
                wait = self._next_turn - now
            clock.sleep(wait)

    def _back_off(self, error: PassingError, number: int, *, is_last: bool) -> None:
        """Wait before the next attempt, or raise if there is to be none."""
        if error.wait is not None and error.wait > _LONGEST_RETRY_AFTER:
            self._given_up = msg(
                "{cause} It asks for a wait of {minutes} minutes.",
                cause=error.message,
                minutes=round(error.wait / 60),
            )
            raise DownloadError(self._given_up)
        wait = max(error.wait or 0.0, min(_FIRST_WAIT * 2**number, _LONGEST_BACK_OFF))
        is_for_all = error.wait is not None or error.is_quota
        with self._lock:
            if is_for_all:
                self._next_turn = max(self._next_turn, clock.monotonic() + wait)
            if is_last:
                self._failures += 1
                if error.is_quota or self._failures >= _FAILURES_IN_A_ROW:
                    self._given_up = error.message
                raise error
        if not is_for_all:
            clock.sleep(wait)
