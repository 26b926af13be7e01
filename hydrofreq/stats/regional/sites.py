"""A region's stations as their L-moments, and how discordant each is (Hosking & Wallis, ch. 3)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtri

from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.lmoments import five_lmoments

FEWEST_FOR_DISCORDANCY = 5
_FEWEST_COMMON_YEARS = 10


class Site(NamedTuple):
    """The record length, the mean, the L-CV and the higher L-moment ratios."""

    n: int
    mean: float
    t: float
    t3: float
    t4: float
    t5: float

    @staticmethod
    def of(ordered: Array) -> "Site":
        l1, l2, t3, t4, t5 = five_lmoments(ordered).tolist()
        return Site(len(ordered), l1, l2 / l1, t3, t4, t5)


def discordancy(sites: Sequence[Site]) -> Array:
    """D of each site; NaN where the sites are too few, or lie in one plane."""
    ratios = np.array(sites)[:, 2:5]
    apart = ratios - ratios.mean(axis=0)
    if len(sites) < FEWEST_FOR_DISCORDANCY or np.linalg.matrix_rank(apart, tol=1e-9) < 3:
        return np.full(len(sites), np.nan)
    return np.asarray(len(sites) / 3 * (apart * np.linalg.solve(apart.T @ apart, apart.T).T).sum(1))


def critical_discordancy(count: int) -> float:
    """The 10% point of the largest D, which is capped at 3 from 15 sites on."""
    f = fdtri(3, count - 4, 1 - 0.1 / count)
    return min(float((count - 1) * f / (count - 4 + 3 * f)), 3.0)


@quiet
def mean_correlation(records: Sequence[Mapping[int, float]]) -> float | None:
    """Pearson's, averaged over the pairs of records that share ten years; None if none does."""
    columns = {year: place for place, year in enumerate({y for r in records for y in r})}
    x, seen = np.zeros((2, len(records), len(columns)))
    for row, record in enumerate(records):
        places, values = [columns[year] for year in record], np.array([*record.values()])
        x[row, places], seen[row, places] = values / np.abs(values).max(initial=1e-300), 1
    total = pairs = 0.0
    for start in range(0, len(records), 200):
        a, in_a = x[start : start + 200], seen[start : start + 200]
        n, own, other = in_a @ seen.T, a @ seen.T, in_a @ x.T
        spreads = (n * ((a * a) @ seen.T) - own**2) * (n * (in_a @ (x * x).T) - other**2)
        r = (n * (a @ x.T) - own * other) / np.sqrt(spreads)
        counted = np.triu((n >= _FEWEST_COMMON_YEARS) & np.isfinite(r), start + 1)
        total, pairs = total + r[counted].sum(), pairs + counted.sum()
    return float(total / pairs) if pairs else None
