from datetime import UTC, datetime, timedelta

import pytest

from hydrofreq.downloads import clock
from tests.downloads.servers import PEAKS_CSV, Server


class Time:
    """A clock on which a wait takes no time. Every reading is a little later than the last."""

    def __init__(self):
        self.seconds = 0.0
        self.waits = []

    def now(self):
        self.seconds += 0.001
        return datetime(2030, 1, 1, tzinfo=UTC) + timedelta(seconds=self.seconds)

    def sleep(self, seconds):
        self.waits.append(round(seconds, 2))
        self.seconds += seconds + 1e-6

    def go_on(self, **span):
        self.seconds += timedelta(**span).total_seconds()


@pytest.fixture(autouse=True)
def time(monkeypatch):
    time = Time()
    monkeypatch.setattr(clock, "now", time.now)
    monkeypatch.setattr(clock, "sleep", time.sleep)
    monkeypatch.setattr(clock, "monotonic", lambda: time.seconds)
    return time


@pytest.fixture
def server():
    with Server() as server:
        server.files["/peaks.csv"] = PEAKS_CSV
        yield server


@pytest.fixture
def elsewhere():
    """Another host, since it has another port."""
    with Server() as server:
        server.files["/peaks.csv"] = PEAKS_CSV
        yield server
