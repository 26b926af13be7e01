"""Coverage of the intervals for peaks over a threshold, and for fits with a trend."""

import numpy as np
from scipy import stats

from benchmarks.validation.common import table
from hydrofreq import HydrofreqError, fit


def _misses(limits, truth):
    lower, upper = np.array(limits).T
    return f"{np.mean(truth < lower):.1%}, {np.mean(truth > upper):.1%}"


def over_threshold(count=2000):
    rows, shapes, random = [], (-0.3, 0.0, 0.2), np.random.default_rng(0)
    for years, rate in ((15, 2), (40, 2), (40, 5)):
        for period in (2, 100):
            cells = []
            for k in shapes:
                sizes = np.maximum(random.poisson(years * rate, count), 4)
                samples = (
                    stats.genpareto.rvs(-k, size=n, random_state=random) for n in np.sort(sizes)
                )
                found = [
                    fit(x, "gpa", threshold=0, years=years).limits(period, draws=2000)
                    for x in samples
                ]
                truth = stats.genpareto.isf(-np.log1p(-1 / period) / rate, -k)
                cells.append(_misses([(f.lower[0], f.upper[0]) for f in found], truth))
            rows.append([years, rate, period, *cells])
    table("Over a threshold", ["Years", "Events a year", "T", *(f"k = {k}" for k in shapes)], rows)


def rounded(count=2000):
    """Fifty years of rain on 60 days a year, with a mean excess of 8.5 mm, read to some step."""
    rows, shapes, random = [], (-0.1, 0.0), np.random.default_rng(0)
    for step in (0.1, 1, 2.54, 5):
        cells = []
        for k in shapes:
            parent = stats.genpareto(-k, 5, 8.5 * (1 + k) * 15**k)
            truth, limits = parent.isf(-np.log(0.99) / 60), {None: [], 0: []}
            for size in random.poisson(3000, count):
                rain = np.round(parent.rvs(size, random_state=random) / step) * step
                threshold = np.sort(rain)[-201]
                for allowed, found in limits.items():
                    peaks = fit(rain, "gpa", threshold=threshold, years=50, step=allowed)
                    found.append(peaks.interval(100, draws=1000))
            cells += [_misses(found, truth) for found in limits.values()]
        rows.append([step, *cells])
    columns = [f"k = {k}{note}" for k in shapes for note in ("", ", taken as exact")]
    table("Rounded values over a threshold", ["Step, mm", *columns], rows)


def trend(count=600):
    rows, random = [], np.random.default_rng(0)
    for n in (30, 60, 100):
        cells, year = [], np.arange(n)
        for k in (-0.2, 0.0):
            limits, parent = [], stats.genextreme(k, 100 + 30 * year / n, 30)
            for _ in range(count):
                try:
                    rising = fit(
                        parent.rvs(random_state=random),
                        covariates={"year": year},
                        nonnegative=False,
                    )
                    limits.append(rising.at(year=n - 1).interval(100))
                except HydrofreqError:
                    continue
            cells.append(f"{_misses(limits, parent.isf(0.01)[-1])} ({count - len(limits)})")
        rows.append([n, *cells])
    table("With a trend", ["Years", "k = -0.2", "k = 0"], rows)
