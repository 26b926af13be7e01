"""Score and time the methods that borrow from a network.

    OPENBLAS_NUM_THREADS=1 python benchmarks/borrowing.py NETWORK_FOLDER...

Prints the time of the tests of homogeneity, and each network's backtest table as in
docs/validation.md. The part `preset` of against_release.py gives the cost of the preset.
"""

import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from checkouts import CORES, THIS_CHECKOUT, Checkout

from hydrofreq.stats.regional.region import Region, Site

METHODS = (
    "default",
    "gev/bayes (general)",
    "gev/bayes (network)",
    "glo/bayes (network)",
    "gev/index-flood",
)
COLUMNS = (
    *("method", "stations", "loss_ratio", "loss_ratio_lower", "loss_ratio_upper"),
    *("exceeded_percent", "predictive_exceeded_percent", "below_percent", "above_percent"),
    "width_ratio",
)


def backtest(data, out):
    arguments = ("backtest", data.absolute(), "--out", out, f"--cores={CORES}")
    cost = Checkout(THIS_CHECKOUT).python("-m", "hydrofreq", *arguments)
    print(f"{data.name}: {cost.wall:.0f} s\n{COLUMNS}")
    with (out / "backtest.csv").open() as file:
        for row in csv.DictReader(file):
            if row["method"] in METHODS and float(row["return_period"]) == 100:
                print("|", " | ".join(row[column] for column in COLUMNS), "|")


def homogeneity():
    """A region of the size of Hosking's Cascades: 19 sites and 1,378 years."""
    random = np.random.default_rng(0)
    lengths = np.diff(np.linspace(0, 1378, 20).astype(int)) + np.arange(-9, 10) * 2
    sites = {str(i): Site.of(np.sort(random.gamma(25, size=n))) for i, n in enumerate(lengths)}
    times = []
    for seed in range(9):
        start = time.perf_counter()
        assert Region(sites, seed=seed).z
        times.append(time.perf_counter() - start)
    print(f"H and Z from 500 regions: {1000 * np.median(times):.0f} ms")


if __name__ == "__main__":
    if not (networks := [Path(name) for name in sys.argv[1:]]):
        raise SystemExit(__doc__)
    homogeneity()
    with tempfile.TemporaryDirectory() as scratch:
        for number, network in enumerate(networks):
            backtest(network, Path(scratch, str(number)))
