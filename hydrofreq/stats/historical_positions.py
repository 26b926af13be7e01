"""Plotting positions of a record with historical floods or censored years."""

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, Indices, Mask
from hydrofreq.stats.catalogue import why_unknown
from hydrofreq.stats.data import Data
from hydrofreq.stats.errors import ArgumentError, NotApplicableError

HISTORICAL_POSITIONS = ("hirsch-stedinger", "brunet-moret")


def historical_positions(sample: Data, formula: str = "hirsch-stedinger", a: float = 0.0) -> Array:
    """The exceedance probability of each flood, in the order in which they were given.

    A range is ranked by its middle and `>x` by x; `<x` has no rank and gets NaN. `a` is the
    constant of Hirsch and Stedinger's (i - a) / (n + 1 - 2a), 0 in Bulletin 17C.
    """
    if unknown := why_unknown(formula, HISTORICAL_POSITIONS):
        raise ArgumentError(unknown)
    size = np.where(np.isinf(sample.upper), sample.lower, (sample.lower + sample.upper) / 2)
    if formula == "brunet-moret":
        return _brunet_moret(sample, size)[: sample.floods]
    return _hirsch_stedinger(sample, size, a)[: sample.floods]


def _hirsch_stedinger(sample: Data, size: Array, a: float) -> Array:
    """From the highest threshold down, estimate the chance of exceeding each from the years in
    which it could be perceived, and spread the floods between two thresholds evenly."""
    ranked = np.isfinite(size)
    perception = np.where(ranked, np.minimum(sample.perception_lower, size), sample.upper)
    aep = np.full(len(size), np.nan)
    ceiling, chance_above = np.inf, 0.0
    for threshold in np.unique(perception)[::-1]:
        band = _descending(size, ranked & (size >= threshold) & (size < ceiling))
        below = sample.count[(perception <= threshold) & (size < threshold)].sum()
        chance = (1 - chance_above) * len(band) / max(len(band) + below, 1)
        rank = np.arange(1, len(band) + 1)
        aep[band] = chance_above + chance * (rank - a) / (len(band) + 1 - 2 * a)
        ceiling, chance_above = threshold, chance_above + chance
    return aep


def _brunet_moret(sample: Data, size: Array) -> Array:
    """Brunet-Moret's section 2.3: Hazen's positions for the n gauged years, and Benard's over all
    n + m years for the floods that exceed every other."""
    gauged = _descending(size, ~sample.historic & np.isfinite(size))
    historic = _descending(size, sample.historic & np.isfinite(size))
    n, years = int(np.sum(~sample.historic)), sample.years
    others = np.where(np.isfinite(size), size, sample.upper)
    others[historic] = -np.inf
    if len(historic) and size[historic[-1]] < others.max():
        raise NotApplicableError(
            msg(
                "Brunet-Moret's positions need every historical flood to exceed all other years. "
                "Use hirsch-stedinger."
            )
        )
    aep = np.full(len(size), np.nan)
    aep[gauged] = (np.arange(len(gauged)) + 0.5) / n
    aep[historic] = (np.arange(len(historic)) + 0.7) / (years + 0.4)
    if len(historic) == 1 and years - n < n:
        aep[historic] = 1 / (2 * years)
    if np.any(2 * n * aep[historic] >= 1):
        raise NotApplicableError(
            msg(
                "The historical period is too short for Brunet-Moret's positions: a historical "
                "flood would plot as more frequent than a smaller gauged one. Use hirsch-stedinger."
            )
        )
    return aep


def _descending(size: Array, chosen: Mask) -> Indices:
    rows = np.flatnonzero(chosen)
    return rows[np.argsort(-size[rows], kind="stable")]
