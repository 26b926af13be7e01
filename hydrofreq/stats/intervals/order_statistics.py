"""Distribution-free limits that are themselves observations (Brunet-Moret section 3.4.1)."""

import numpy as np
from scipy.special import bdtr

from hydrofreq.stats.arrays import Array


def rank_above_quantile(n: int, non_exceedance: Array) -> Array:
    """The chance that the value of each ascending rank lies above each quantile, (quantiles, n)."""
    return np.asarray(bdtr(np.arange(n), n, non_exceedance[:, None]))


def order_limits(ordered: Array, non_exceedance: Array, confidence: float) -> tuple[Array, Array]:
    """The closest pair that misses no more than its share on either side; NaN if there is none."""
    n, share = len(ordered), (1 - confidence) / 2
    above = rank_above_quantile(n, non_exceedance)
    lower = np.count_nonzero(above <= share, axis=1) - 1
    upper = n - np.count_nonzero(1 - above <= share, axis=1)
    found = (lower >= 0) & (upper < n)
    return np.where(found, ordered[lower], np.nan), np.where(found, ordered[upper % n], np.nan)


def years_needed(non_exceedance: float, confidence: float) -> int:
    """The shortest record whose extreme value can be a limit for this quantile."""
    commoner = np.log1p(-min(non_exceedance, 1 - non_exceedance))
    return int(np.ceil(np.log((1 - confidence) / 2) / commoner))
