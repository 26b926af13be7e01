"""Plotting positions, after Rosbjerg, Corréa & Rasmussen, and the sampling band of each rank."""

from collections.abc import Callable

import numpy as np
from scipy.special import betaincinv, betaln, expit

from hydrofreq.core.messages import msg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array, quiet, softplus, sum_with_tails
from hydrofreq.stats.catalogue import (
    EXTREMES,
    PLOTTING_POSITIONS,
    Extreme,
    in_lower_case,
    why_unknown,
)
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import ArgumentError, NotApplicableError
from hydrofreq.stats.lmoments import sample_moments
from hydrofreq.stats.model import Fit

CONSTANTS = {
    "weibull": 0.0,
    "benard": 0.3,
    "beard": 0.31,
    "blom": 0.375,
    "cunnane": 0.4,
    "gringorten": 0.44,
    "hazen": 0.5,
}
"""The a of the formulas (m - a) / (n + 1 - 2a)."""

# The chance of a more extreme value than that of rank m, where rank 1 is the most extreme.
_FORMULAS: dict[str, Callable[[Array, int], Array]] = {
    "median": lambda m, n: betaincinv(m, n + 1 - m, 0.5),
    "california": lambda m, n: m / n,
    "hosking": lambda m, n: (m - 0.65) / n,
    "exponential": lambda m, n: np.exp(-np.cumsum(1 / m[::-1])[::-1]),
}
_WITH_SKEWNESS: dict[str, Callable[[Array, int, float], Array]] = {
    "in-na-nguyen": lambda m, n, g: (m - 0.13 * g - 0.27) / (n - 0.08 * g + 0.38),
    "nguyen": lambda m, n, g: (m - 0.42) / (n + 0.3 * g + 0.05),
}


def _log_rank_weights(n: int, log_odds: Array) -> Array:
    """ln of the beta density of each ascending rank (eq. 12), as (n, log-odds)."""
    rank = np.arange(1.0, n + 1)[:, None]
    below, above = -softplus(-log_odds), -softplus(log_odds)
    return np.asarray((rank - 1) * below + (n - rank) * above - betaln(rank, n + 1 - rank))


@quiet
def mean_positions(n: int, distribution: Distribution, theta: Theta) -> Array:
    """The non-exceedance probability of the mean of each order statistic (eq. 17 and 20)."""
    step = min(0.25, 1 / np.sqrt(n))
    log_odds = np.arange(-60, 60, step)
    weights = np.exp(_log_rank_weights(n, log_odds)) * expit(log_odds) * expit(-log_odds) * step
    means = sum_with_tails(
        weights * distribution.from_working(distribution.working_quantile(log_odds, theta))
    )
    return np.asarray(np.exp(distribution.log_tails(means, theta)[0]))


@quiet
def mode_positions(n: int, distribution: Distribution, theta: Theta) -> Array:
    """The non-exceedance probability of the mode of each order statistic (eq. 19 and 22)."""
    step = 0.01
    log_odds = np.arange(-16, 16, step)
    values = distribution.from_working(distribution.working_quantile(log_odds, theta))
    density = _log_rank_weights(n, log_odds) + distribution.log_density(values, theta)
    peak = np.clip(density.argmax(axis=1), 1, len(log_odds) - 2)
    before, at, after = (density[np.arange(n), peak + offset] for offset in (-1, 0, 1))
    vertex = log_odds[peak] + step * (after - before) / (2 * (2 * at - before - after))
    # Where the density is highest at a bound of the distribution, the mode is no plotting position.
    return np.where((at >= before) & (at >= after), expit(vertex), np.nan)


def _from_fit(n: int, name: str, fit: Fit | None) -> Array:
    if fit is None or (fit.zeros and fit.n != n):
        raise ArgumentError(
            msg("The plotting position {name} needs the fit of this sample.", name=name)
        )
    exact = mean_positions if name == "mean" else mode_positions
    # The zeros are tied, so they are spread evenly over their mass.
    zeros = (np.arange(fit.zeros) + 0.5) / n
    others = fit.zero_mass + (1 - fit.zero_mass) * exact(n - fit.zeros, fit.dist, fit.theta)
    return np.concatenate([zeros, others])


@quiet
def plotting_positions(
    n: int,
    name: str = "median",
    *,
    extreme: Extreme = "maximum",
    skewness: float | None = None,
    fit: Fit | None = None,
) -> Array:
    """The non-exceedance probabilities of n values in ascending order.

    `in-na-nguyen` and `nguyen` need the sample's `skewness`, or a `fit` to take it from; `mean`
    and `mode` need a `fit`. For minima, the formulas count ranks from the smallest value.

    >>> plotting_positions(4, "weibull").round(2).tolist()
    [0.2, 0.4, 0.6, 0.8]
    """
    name, extreme = in_lower_case(name), in_lower_case(extreme)
    if unknown := why_unknown(name, PLOTTING_POSITIONS) or why_unknown(extreme, EXTREMES):
        raise ArgumentError(unknown)
    n = inputs.whole_number(n, "n", 1)
    rank = np.arange(1.0, n + 1)

    def ascending(aep: Array) -> Array:
        return aep if extreme == "minimum" else 1 - aep[::-1]

    if name in CONSTANTS:
        return ascending((rank - CONSTANTS[name]) / (n + 1 - 2 * CONSTANTS[name]))
    if name in _FORMULAS:
        return ascending(_FORMULAS[name](rank, n))
    if name in _WITH_SKEWNESS:
        if skewness is None and fit is not None:
            skewness = float(sample_moments(fit.values)[2])
        if skewness is None:
            raise ArgumentError(
                msg("The plotting position {name} needs the skewness of the sample.", name=name)
            )
        g = float(inputs.numbers(skewness, "skewness"))
        positions = ascending(_WITH_SKEWNESS[name](rank, n, -g if extreme == "minimum" else g))
    else:
        positions = _from_fit(n, name, fit)
    if not np.all(np.diff(positions, prepend=0, append=1) > 0):
        raise NotApplicableError(
            msg(
                "With so skewed a distribution or sample, the plotting position {name} does not "
                "exist for every rank. Use median.",
                name=name,
            )
        )
    return positions


def rank_band(n: int, confidence: float = 0.90) -> tuple[Array, Array]:
    """Distribution-free limits of the non-exceedance probability of each ascending rank."""
    rank = np.arange(1.0, inputs.whole_number(n, "n", 1) + 1)
    lower = betaincinv(rank, n + 1 - rank, (1 - inputs.probability(confidence, "confidence")) / 2)
    return lower, 1 - lower[::-1]
