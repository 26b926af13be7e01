"""Wall time from a change on the page of `hydrofreq serve` to the station's new plot and table.

    python benchmarks/page_speed.py

It starts the command, and times the form and the page that follows it, with the default settings.
Each change leaves out one more year, so the tables of a new record length are built in that time.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import requests

CHANGES = 5
MOST_SECONDS = 1


def peaks(stations, years):
    flows = np.random.default_rng(1).gumbel(300, 90, (stations, years)).round()
    index = pd.MultiIndex.from_product([range(1, stations + 1), range(2021 - years, 2021)])
    return pd.Series(flows.ravel(), index.set_names(["station", "year"]), name="flow (m3/s)")


def daily():
    days = pd.date_range("1921-01-01", "2020-12-31", name="date")
    flows = np.random.default_rng(2).lognormal(3, 1, len(days)).round(2)
    return pd.Series(flows, days, name="flow (m3/s)")


def rain():
    generator = np.random.default_rng(3)
    depths = generator.gumbel(7, 2, (40, 1)) * generator.uniform(1.2, 1.7, (40, 6)).cumprod(axis=1)
    durations = [f"rain {name} (mm)" for name in ("10 min", "30 min", "1 h", "2 h", "6 h", "24 h")]
    return pd.DataFrame(depths.round(1), pd.RangeIndex(1981, 2021, name="year"), durations)


CASES = {
    "60 annual peaks": lambda: peaks(1, 60),
    "A century of daily flow": daily,
    "Rain of 6 durations, 40 years": rain,
    "One of 1,000 stations": lambda: peaks(1000, 50),
}


def seconds(address):
    """The time of each change, once the station has been shown."""
    page, times = requests.get(address + "station?id=1").text, []
    for year in range(2001, 2001 + CHANGES):
        version = re.search(r'name="version" value="(\w+)"', page)[1]
        form = {"version": version, "years": year, "reason": "doubtful"}
        start = time.perf_counter()
        page = requests.post(address + "station/years/exclude?id=1", form).text
        times.append(time.perf_counter() - start)
        assert f'data-ruling="{year}"' in page and 'class="table design' in page
    return times


def main():
    slowest = 0
    with tempfile.TemporaryDirectory() as name:
        command = [sys.executable, "-m", "hydrofreq", "serve", name, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().strip()
                for label, data in CASES.items():
                    data().to_csv(Path(name, "1.csv"))
                    Path(name, "config.yaml").write_text("sources: [1.csv]\n")
                    times = seconds(address)
                    print(f"{label}: median {np.median(times):.2f} s, at most {max(times):.2f} s")
                    slowest = max(slowest, np.median(times))
            finally:
                server.terminate()
    return int(slowest >= MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
