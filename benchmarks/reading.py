"""Time and peak memory of reading large files, each in a process of its own.

    python benchmarks/reading.py [ROWS]

Exits with 1 if 5 million rows would take more than 20 s of CPU or 1.5 GB, or 5,000 stations
side by side more than 20 s.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SECONDS, MEGABYTES, ROWS = 20, 1500, 5_000_000
STATION_SECONDS, STATIONS = 20, 5000
YEARS = range(1971, 2021)
DAYS = 20_000
START = np.datetime64("1960-01-01")


def flows(count, seed, decimals=2):
    return np.random.default_rng(seed).lognormal(4, 1, count).round(decimals).tolist()


def network(rows):
    """Daily flows of many stations, one station after another."""
    days = np.datetime_as_string(START + np.arange(DAYS)).tolist()
    yield "station,date,flow,flag\n"
    for station in range(rows // DAYS):
        for day, flow in zip(days, flows(DAYS, station), strict=True):
            yield f"{station:08},{day},{flow},A\n"


def french_network(rows):
    """The same by date, day first, with decimal commas."""
    yield "Date;Station;Débit (m³/s)\n"
    for i in range(DAYS):
        day = f"{(START + i).item():%d/%m/%Y}"
        for station, flow in enumerate(flows(rows // DAYS, i)):
            yield f"{day};K{station:07};{flow}\n".replace(".", ",")


def logger(rows):
    """One station every five minutes, where hardly a cell repeats: the worst case."""
    yield "time,flow\n"
    for first in range(0, rows, DAYS):
        times = np.datetime_as_string(
            START + np.arange(first, first + DAYS) * np.timedelta64(300, "s")
        )
        for moment, flow in zip(times.tolist(), flows(DAYS, first, 6), strict=True):
            yield f"{moment},{flow}\n"


def usgs(rows):
    """USGS daily values, with a header for each site."""
    days = np.datetime_as_string(START + np.arange(DAYS)).tolist()
    for site in range(rows // DAYS):
        yield f"agency_cd\tsite_no\tdatetime\t{site}_00060_00003\t{site}_00060_00003_cd\n"
        for day, flow in zip(days, flows(DAYS, site, 1), strict=True):
            yield f"USGS\t{site:08}\t{day}\t{flow}\tA\n"


def stations_in_columns(count):
    """Annual peaks, with a column for each station."""
    yield ",".join(["year", *(f"G{station:04}" for station in range(count))]) + "\n"
    for year in YEARS:
        yield ",".join(map(str, [year, *flows(count, year, 3)])) + "\n"


def stations_in_rows(count):
    """The same with the years across the top."""
    yield ",".join(map(str, ["station", *YEARS])) + "\n"
    for station in range(count):
        yield ",".join(map(str, [f"G{station:04}", *flows(len(YEARS), station, 3)])) + "\n"


def measure(path):
    from hydrofreq.readers import read

    start = time.process_time()
    values = sum(len(record.values) for record in read(path))
    seconds = time.process_time() - start
    # Linux counts in kB, macOS in bytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([values, seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)]))


def run(path, layout, count, expected):
    """Write a file of `count` rows or stations, read it, and print and return what that took."""
    with path.open("w", encoding="utf-8") as file:
        file.writelines(layout(count))
    command = [sys.executable, __file__, "--measure", path]
    values, seconds, peak = json.loads(subprocess.check_output(command))
    assert values == expected, f"{values} of {expected} values were read"
    size = path.stat().st_size / 1e6
    print(
        f"| {layout.__name__} | {count:,} | {size:.0f} | {seconds:.1f} | {peak:.0f} |", flush=True
    )
    return seconds, peak


def main(largest):
    print("| File | Rows or stations | MB on disk | CPU s | Peak MB |\n|---|---|---|---|---|")
    within = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.csv"
        for layout in (network, french_network, usgs, logger):
            for rows in (largest // 5, largest):
                seconds, peak = run(path, layout, rows, rows)
            within &= seconds * ROWS / rows < SECONDS and peak * ROWS / rows < MEGABYTES
        for layout in (stations_in_columns, stations_in_rows):
            for count in (STATIONS // 5, STATIONS):
                seconds, _ = run(path, layout, count, count * len(YEARS))
            within &= seconds < STATION_SECONDS
    return 0 if within else 1


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else ROWS))
