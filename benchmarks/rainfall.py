"""The figures on design rainfall in docs/validation.md.

    python -m benchmarks.rainfall DATA [agency] [series] [coverage] [held-out]

DATA is the folder of real files, with rain_eccc, rain_series and rain_tables.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import genextreme, norm

import hydrofreq
from benchmarks.measure import measure
from hydrofreq.stats.rainfall.curves import WORLD_PRIOR, fit_gumbel, fit_shared_shape
from tests.rain import MINUTES, printed_tables

PERIOD = 100


def agency(data):
    """`gumbel` against each file's printed tables, and the default against `gumbel`."""
    gaps, ratios, warned, cells = Counter(), [], Counter(), 0
    paths = sorted((data / "rain_eccc").iterdir())
    for path in paths:
        periods, *printed = printed_tables(path)
        curves = hydrofreq.idf(path, method="gumbel", return_periods=periods, confidence=0.95)
        table = curves.table
        table["half_width"] = (table.upper - table.estimate) * 60 / table.duration_minutes
        for column, theirs in zip(("estimate", "intensity", "half_width"), printed, strict=True):
            ours = table.pivot(index="duration_minutes", columns="return_period", values=column)
            ours = ours.reindex(MINUTES).to_numpy()
            if (np.isnan(ours) != np.isnan(theirs)).any():
                print(f"{path.name}: other durations are fitted")
            gaps[column] = max(gaps[column], round(float(np.nanmax(np.abs(ours - theirs))), 4))
            cells += np.isfinite(ours - theirs).sum()
        rare = table[table.return_period == PERIOD]
        ratios += list(rare.other_method_estimate / rare.estimate)
        warned.update({f"{n.code} ({n.severity})" for n in curves.warnings})
    print(f"{len(paths)} files, {cells} figures; the largest gaps are {dict(gaps)}")
    print(f"Median 100-year depth, shared shape over Gumbel: {np.median(ratios):.3f}")
    print("Files with each warning:", dict(warned.most_common()))


def series(data):
    """Görlitz's 3.2 million rows, by the command, against the maxima that were published."""
    with tempfile.TemporaryDirectory() as folder:
        source = data / "rain_series/series_goerlitz_5min.csv.gz"
        settings = ["--set", "analysis.idf.durations=[5min, 7d]", "--set", "report.formats=[]"]
        cost = measure([sys.executable, "-m", "hydrofreq", "run", source, *settings], cwd=folder)
        ours = pd.read_csv(Path(folder, "results/idf_maxima.csv")).query("used")
    theirs = pd.read_csv(data / "rain_tables/singles.csv").query("station == 'goerlitz'")
    both = ours.merge(
        theirs, left_on=["year", "duration_minutes"], right_on=["year", "duration_min"]
    )
    gap = (both.depth / both.depth_mm - 1).abs().max()
    print(f"{len(both)} maxima of {both.year.nunique()} years; the largest gap is {gap:.3%}")
    print(f"{cost.wall:.1f} s, {cost.cpu:.1f} s of CPU, {cost.peak_mb:.0f} MB in all processes")


def coverage(_data, records=1000):
    """How often the 90% interval holds the true 100-year depth, over all nine durations.

    The parent has Toronto's sizes. Its durations are joined by a normal copula, whose correlation
    is 0.82 between durations a factor of 2 apart, and 0.2 between 5 minutes and 24 hours.
    """
    logs = np.log(MINUTES)
    correlation = np.exp(-np.abs(logs[:, None] - logs) / 3.5)
    location = np.array([7.2, 10.5, 13.0, 17.2, 20.2, 23.8, 31.2, 36.1, 40.8])
    print(
        "| True k | Years | `shared-shape` | Missed below, above | `gumbel` "
        "|\n|---|---|---|---|---|"
    )
    for true_k in (None, 0, WORLD_PRIOR[0], -0.2):
        for years in (20, 50):
            generator, below, above, gumbel = np.random.default_rng(years), [], [], []
            for seed in range(records):
                k = generator.normal(*WORLD_PRIOR) if true_k is None else true_k
                normals = generator.multivariate_normal(0 * logs, correlation, years)
                maxima = (location * (1 + genextreme.ppf(norm.cdf(normals), k) / 3)).T
                truth = (location * (1 + genextreme.ppf(1 - 1 / PERIOD, k) / 3))[:, None]
                lower, upper = fit_shared_shape(MINUTES, maxima).limits([PERIOD], 0.9, 1000, seed)
                below.append(truth < lower)
                above.append(truth > upper)
                lower, upper = fit_gumbel(maxima).limits([PERIOD], 0.9, 0, 0)
                gumbel.append((lower <= truth) & (truth <= upper))
            low, high = np.mean(below), np.mean(above)
            name = "From the prior" if true_k is None else true_k
            cells = f"{1 - low - high:.0%} | {low:.1%}, {high:.1%} | {np.mean(gumbel):.0%}"
            print(f"| {name} | {years} | {cells} |")
    generator, held = np.random.default_rng(1), []
    for seed in range(5 * records):
        k = generator.normal(*WORLD_PRIOR)
        alone = genextreme.rvs(k, 20, 6.7, (1, 30), random_state=generator)
        lower, upper = fit_shared_shape([60], alone).limits([PERIOD], 0.9, 500, seed)
        held.append(lower.item() <= genextreme.ppf(1 - 1 / PERIOD, k, 20, 6.7) <= upper.item())
    print(f"One duration alone, 30 years, k from the prior: {np.mean(held):.0%}")


def held_out(data, splits=20):
    """Fit on half of each gauge's years and score on the rest, for gauges with 20 years or more."""
    periods, generator = np.array([10, PERIOD]), np.random.default_rng(0)
    losses, above, counts = [], np.zeros((2, 2)), 0
    for path in sorted((data / "rain_eccc").iterdir()):
        records = hydrofreq.read(path)
        table = pd.DataFrame({r.duration_minutes: pd.Series(r.values, r.years) for r in records})
        table = table.loc[:, table.count() >= 20].dropna()
        if len(table) < 20 or not table.shape[1]:
            continue
        depths, loss = table.to_numpy(), np.zeros((2, 2))
        for _ in range(splits):
            fitting, scoring = np.array_split(generator.permutation(depths), 2)
            models = fit_shared_shape(table.columns, fitting.T), fit_gumbel(fitting.T)
            for row, model in enumerate(models):
                error = (scoring[:, :, None] - model.depths(periods)) / depths.mean(axis=0)[:, None]
                loss[row] += (error * ((error > 0) - 1 / periods)).mean(axis=(0, 1))
                above[row] += (error > 0).sum(axis=(0, 1))
            counts += scoring.size
        losses.append(loss)
    losses = np.array(losses)
    resampled = losses[generator.integers(len(losses), size=(2000, len(losses)))].sum(axis=1)
    limits = np.quantile(resampled[:, 0] / resampled[:, 1], [0.05, 0.95], axis=0)
    ratio = losses[:, 0].sum(axis=0) / losses[:, 1].sum(axis=0)
    print(f"{len(losses)} gauges")
    for i, period in enumerate(periods):
        shares = f"{above[0, i] / counts:.1%} | {above[1, i] / counts:.1%}"
        print(f"| {period} | {ratio[i]:.2f} ({limits[0, i]:.2f}–{limits[1, i]:.2f}) | {shares} |")


PARTS = {"agency": agency, "series": series, "coverage": coverage, "held-out": held_out}

if __name__ == "__main__":
    for part in sys.argv[2:] or PARTS:
        PARTS[part](Path(sys.argv[1]).absolute())
