"""Time `hydrofreq fetch` for a network of stations, from a server on loopback.

    python -m benchmarks.fetching [STATIONS]

The server runs in this process, and takes 20 ms over each answer, as a near one would.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.downloads.helpers import configure, snapshots
from tests.downloads.servers import Reply, Server

YEARS, DELAY, TARGET_SECONDS_A_STATION = 80, 0.02, 0.06


def delayed(reply: Reply) -> Reply:
    time.sleep(DELAY)
    return reply


def main(count: int) -> int:
    slowest = 0.0
    with Server() as server, tempfile.TemporaryDirectory(prefix="hydrofreq-") as name:
        folder = Path(name)
        server.floods = [200 + (37 * year) % 411 for year in range(YEARS)]
        server.fail(delayed)
        configure(folder, server.source("usgs", [f"{n:08}" for n in range(1, count + 1)]))
        for label in ("first fetch", "nothing new"):
            start = time.perf_counter()
            command = [sys.executable, "-m", "hydrofreq", "fetch"]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            seconds = time.perf_counter() - start
            slowest = max(slowest, seconds)
            print(f"{label}: {len(snapshots(folder)):,} stations in {seconds:.1f} s")
        print(f"{len(server.requests):,} requests on {server.connections} connections")
    return int(slowest > count * TARGET_SECONDS_A_STATION)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
