"""Coverage of the 90% intervals of fits with historical floods, as a Markdown table.

    python -m benchmarks.censored_coverage [--samples 1000]

Each record has some gauged years, after a historical period in which only the floods above a
known threshold were noted. The distribution fitted is the parent's.
"""

import argparse
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hydrofreq.core.messages import HydrofreqError
from hydrofreq.stats.censored.ema import fit_ema
from hydrofreq.stats.censored.likelihood import fit_censored, likelihood_ratio_test
from hydrofreq.stats.censored.sample import Flood, Period, censored_sample
from hydrofreq.stats.distributions import DISTRIBUTIONS
from hydrofreq.stats.distributions.family import Theta

RETURN_PERIODS = np.array([100.0, 1000.0])


class Cell(NamedTuple):
    distribution: str
    shape: float
    gauged: int
    historical: int
    threshold_period: int


CELLS = [
    *(
        Cell("gev", k, *record)
        for record in ((20, 80, 20), (50, 200, 100))
        for k in (-0.3, -0.1, 0.1)
    ),
    Cell("gumbel", 0.0, 20, 80, 20),
    Cell("lp3", -0.3, 50, 200, 100),
    Cell("lp3", 0.3, 50, 200, 100),
]


def quantile(cell, non_exceedance):
    location, scale = (2.0, 0.25) if cell.dist == "lp3" else (100.0, 30.0)
    return DISTRIBUTIONS[cell.dist].quantile(
        non_exceedance, Theta(*np.array([location, scale, cell.shape]))
    )


def draw(cell, rng):
    peaks = quantile(cell, rng.random(cell.historical + cell.gauged))
    threshold = float(quantile(cell, 1 - 1 / cell.threshold_period))
    floods = [
        Flood(peak, peak, year, historic=year < cell.historical)
        for year, peak in enumerate(peaks.tolist())
        if year >= cell.historical or peak >= threshold
    ]
    return censored_sample(floods, [Period(0, cell.historical - 1, threshold)])


def simulate(cell, samples, rng):
    """The limits of each sample by each method, and the verdicts of the k = 0 test."""
    methods = ("asymptotic",) if cell.dist == "lp3" else ("profile", "asymptotic")
    limits, rejections = defaultdict(list), []
    for _ in range(samples):
        sample = draw(cell, rng)
        try:
            fit = fit_ema(sample) if cell.dist == "lp3" else fit_censored(sample, cell.dist)
            if cell.dist == "gumbel":
                rejections.append(likelihood_ratio_test(sample).rejected)
        except HydrofreqError:
            continue
        for method in methods:
            found = fit.limits(RETURN_PERIODS, method)
            if np.isfinite([found.lower, found.upper]).all():
                limits[method].append((found.lower, found.upper))
    return limits, rejections


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=1000)
    samples = parser.parse_args().samples
    print("Coverage % (true flood below the lower limit, above the upper limit)\n")
    print(
        "| Distribution, k or skew | Gauged + historical years | Interval | T = 100 | T = 1000 | "
        "No limits |"
    )
    print("|---|---|---|---|---|---|")
    verdicts = []
    for seed, cell in enumerate(CELLS):
        limits, rejections = simulate(cell, samples, np.random.default_rng([17, seed]))
        verdicts += rejections
        truth = quantile(cell, 1 - 1 / RETURN_PERIODS)
        for method, found in limits.items():
            lower, upper = np.moveaxis(found, 1, 0)
            misses = 100 * np.array([np.mean(truth < lower, 0), np.mean(truth > upper, 0)]).T
            figures = " | ".join(f"{100 - a - b:.1f} ({a:.1f}, {b:.1f})" for a, b in misses)
            record = f"{cell.gauged} + {cell.historical}"
            print(
                f"| {cell.dist}, {cell.shape:g} | {record} | {method} | {figures} "
                f"| {samples - len(found)} |",
                flush=True,
            )
    print(f"\nAt 5%, the likelihood-ratio test rejected {np.mean(verdicts):.1%} of Gumbel records.")


if __name__ == "__main__":
    main()
