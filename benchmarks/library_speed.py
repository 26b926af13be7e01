"""Wall time from a pandas Series of daily flow to a design table, once the imports are done.

OPENBLAS_NUM_THREADS=1 python benchmarks/library_speed.py
"""

import time

import numpy as np
import pandas as pd

import hydrofreq

CASES = {"floods": {}, "7-day low flows": {"extreme": "minimum", "duration_days": 7}}


def seconds(years, options):
    days = pd.date_range("1920-01-01", periods=round(365.25 * years))
    flows = pd.Series(np.random.default_rng(years).lognormal(3, 1, len(days)), days)
    start = time.perf_counter()
    table = hydrofreq.analyse(flows, unit="m3/s", **options).quantiles
    assert len(table)
    return time.perf_counter() - start


if __name__ == "__main__":
    for label, options in CASES.items():
        seconds(20, options)
        # Each length is new, so its simulation tables are built within the time.
        times = [seconds(years, options) for years in (98, 99, 100)]
        print(f"A century of daily flow, {label}: {np.median(times):.2f} s")
