"""H and Z: the sites against simulated kappa regions of their record lengths (Hosking & Wallis)."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.distributions import DISTRIBUTIONS
from hydrofreq.stats.distributions.several_shapes import Kappa
from hydrofreq.stats.lmoments import lmoment_weights
from hydrofreq.stats.regional.sites import Site

Z_DISTRIBUTIONS = ("gev", "glo", "gno", "pe3", "gpa")
_VALUES_AT_ONCE = 2**16


class Homogeneity(NamedTuple):
    """Hosking and Wallis's H1 to H3, and their Z for each distribution.

    `excess_spread` is the standard deviation of the sites' L-CV that sampling does not explain.
    """

    h: tuple[float, float, float]
    z: dict[str, float]
    excess_spread: float


def regional_ratios(sites: Sequence[Site]) -> Array:
    """t, t3, t4 and t5, weighted by record length. A record of four years has no t5."""
    table = np.array(sites)
    weights = table[:, :1] * np.isfinite(table[:, 2:])
    return np.asarray(np.nansum(weights * table[:, 2:], axis=0) / np.maximum(weights.sum(0), 1))


@quiet
def homogeneity(sites: Sequence[Site], draws: int, seed: int) -> Homogeneity:
    sites = sorted(sites)
    table, (t, t3, t4, _) = np.array(sites), regional_ratios(sites)
    weights = table[:, 0] / table[:, 0].sum()
    simulated = _simulated_ratios(Counter(site.n for site in sites), t, t3, t4, draws, seed)
    observed, spreads = _spreads(table[:, 2:5].T, weights), _spreads(simulated, weights)
    h1, h2, h3 = ((observed - spreads.mean(axis=1)) / spreads.std(axis=1, ddof=1)).tolist()
    kurtosis = simulated[2] @ weights
    bias, error = kurtosis.mean() - t4, kurtosis.std(ddof=1)
    families = {name: DISTRIBUTIONS[name].family for name in Z_DISTRIBUTIONS}
    z = {
        name: float((family.l_kurtosis(family.shape_of_l_ratio(t3)) - t4 + bias) / error)
        for name, family in families.items()
    }
    excess = np.sqrt(max(observed[0] ** 2 - np.mean(spreads[0] ** 2), 0))
    return Homogeneity((h1, h2, h3), z, float(excess))


def _spreads(ratios: Array, weights: Array) -> Array:
    """V1, V2 and V3, from t, t3 and t4 along the first axis and the sites along the last."""
    t, t3, t4 = (ratios - (ratios @ weights)[..., None]) ** 2
    return np.array([np.sqrt(t @ weights), np.sqrt(t + t3) @ weights, np.sqrt(t3 + t4) @ weights])


def _simulated_ratios(
    lengths: Counter[int], t: float, t3: float, t4: float, draws: int, seed: int
) -> Array:
    """The L-CV, L-skewness and L-kurtosis of simulated kappa sites, as (3, draws, sites).

    Where no kappa distribution has the regional ratios, the generalized logistic is used.
    """
    kappa, k = Kappa.matching(*np.array([t3, t4, 0.0]))
    if np.isnan(k):
        kappa, k = Kappa(np.array(-1.0)), np.array(-t3)
    mean, l_scale = kappa.mean_and_l_scale(k)
    random, parts = np.random.default_rng(seed), []
    for n, count in lengths.items():
        moments = np.empty((draws * count, 4))
        for block in np.array_split(moments, 1 + moments.shape[0] * n // _VALUES_AT_ONCE):
            uniforms = random.random((len(block), n))
            uniforms.sort()
            block[:] = kappa.of_log_cdf(np.log(uniforms, out=uniforms), k) @ lmoment_weights(n).T
        l1, l2, l3, l4 = moments.reshape(draws, count, 4).transpose(2, 0, 1)
        parts.append([l2 / (l1 - mean + l_scale / t), l3 / l2, l4 / l2])
    return np.concatenate(parts, axis=2)
