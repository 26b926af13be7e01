"""Time this checkout beside another release on one network, with the default settings.

    python benchmarks/against_release.py OTHER_HYDROFREQ DATA_FOLDER [EVERY]

DATA_FOLDER holds CSV files in the layout of the USGS peak service. Tables are timed on all its
stations, and reports on one station in EVERY (by default on all, which takes an hour).
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
from measure import measure

OURS = Path(sys.executable).with_name("hydrofreq")


def timed(label, command, data, *settings):
    with tempfile.TemporaryDirectory() as scratch:
        options = [f"--set={setting}" for setting in settings]
        cost = measure([command, "run", data, "--out", Path(scratch, "out"), "--cores=2", *options])
    print(f"{label}: {cost.wall:.1f} s, {cost.cpu:.1f} s of CPU", flush=True)
    return cost


def ratio(label, cost, base):
    print(f"  {label}: {cost.wall / base.wall:.2f} in time, {cost.cpu / base.cpu:.2f} in CPU")


def thinned(data, every, folder):
    for path in data.glob("*.csv"):
        peaks = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        kept = peaks["site_no"].isin(peaks["site_no"].unique()[::every])
        peaks[kept].to_csv(folder / path.name, index=False)
    return folder


def compare(other, data, every):
    before = timed("tables, the other release", other, data, "report.formats=[]")
    ratio("tables", timed("tables", OURS, data, "report.formats=[]"), before)
    with tempfile.TemporaryDirectory() as scratch:
        some = thinned(data, every, Path(scratch))
        before, full = (
            timed("reports, the other release", other, some),
            timed("reports", OURS, some),
        )
        ratio("reports", full, before)
        ratio("sheets to reports", timed("sheets", OURS, some, "report.detail=sheet"), full)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    compare(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 1)
