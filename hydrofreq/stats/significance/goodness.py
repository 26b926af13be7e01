"""How well a distribution fits: Anderson-Darling, and the information criteria."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array, frozen, quiet
from hydrofreq.stats.distributions import DISTRIBUTIONS, Distribution
from hydrofreq.stats.distributions.family import Family, Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import NotApplicableError
from hydrofreq.stats.estimators import estimate
from hydrofreq.stats.estimators.maximum_likelihood import MLE
from hydrofreq.stats.model import Fit

# For ranking samples only, a value outside the support counts as one of this log-probability.
_LEAST_LOG_PROBABILITY = -30.0


@dataclass(frozen=True)
class AndersonDarling:
    """`statistic` is infinite if a value lies on or beyond a bound of the fitted distribution."""

    statistic: float
    p_value: float
    failed_draws: int


@dataclass(frozen=True)
class Criteria:
    log_likelihood: float
    aic: float
    bic: float


def _log_tails(family: Family, ordered: Array, theta: Theta) -> Array:
    location, scale, shape = theta.against_values()
    return np.array(family.log_tails((ordered - location) / scale, shape))


def _statistic(log_tails: Array) -> Array:
    n = log_tails.shape[-1]
    weights = np.arange(1, 2 * n, 2) / n
    return np.asarray(-n - (log_tails[0] + log_tails[1][..., ::-1]) @ weights)


def _require_exact_values(fit: Fit) -> None:
    if fit.entry.always_censors:
        raise NotApplicableError(
            msg("A fit that censors low floods cannot be compared with the others in this way.")
        )


@quiet
def _simulated_statistics(distribution: Distribution, estimator: str, samples: Array) -> Array:
    """A² of each sample that can be fitted."""
    theta = estimate(distribution, estimator, samples)
    valid = theta.is_valid()
    log_tails = _log_tails(distribution.family, samples[valid], theta.select(valid))
    return _statistic(np.maximum(log_tails, _LEAST_LOG_PROBABILITY))


@lru_cache(maxsize=1024)
def _tabulated_statistics(
    distribution: Distribution, estimator: str, draws: Draws, shape: float
) -> Array:
    def statistics(part: Draws) -> Array:
        return _simulated_statistics(
            distribution, estimator, distribution.family.samples(part, np.asarray(shape))
        )

    return frozen(draws.in_parts(statistics))


def _null_distributions(fit: Fit, draws: Draws) -> list[tuple[float, Array]]:
    """Simulated statistics under the fitted distribution, as weighted parts.

    They depend on the shape alone, and on it only mildly, so those of the two nearest tabulated
    shapes serve, unless the estimator depends on the origin too.
    """
    if fit.entry.depends_on_origin:
        return [(1.0, _simulated_statistics(fit.dist, fit.estimator, fit.simulate(draws)))]
    # On the working scale, lp3 is pe3 and so on, so they can share their simulations.
    plain = next(
        distribution
        for distribution in DISTRIBUTIONS.values()
        if (distribution.family, distribution.size) == (fit.dist.family, fit.dist.size)
    )
    if not plain.has_shape:
        return [(1.0, _tabulated_statistics(plain, fit.estimator, draws, 0.0))]
    grid = plain.family.calibration
    if fit.entry.optimises:
        # These fits cost most, and depend least on the shape: they never exclude a value.
        grid = replace(grid, size=(grid.size + 1) // 2)
    position = float(np.clip((fit.theta.shape - grid.first) / grid.step, 0, grid.size - 1))
    left = min(int(position), grid.size - 2)
    return [
        (1 - abs(position - node), _tabulated_statistics(plain, fit.estimator, draws, shape))
        for node, shape in enumerate(grid.nodes[left : left + 2].tolist(), left)
    ]


@quiet
def anderson_darling(fit: Fit, draws: int = 500, seed: int = 0) -> AndersonDarling:
    """A² of the non-zero values. The p-value allows for the fitted parameters: it ranks A² among
    those of samples simulated from the fit, each fitted again by the same estimator."""
    _require_exact_values(fit)
    log_tails = _log_tails(fit.dist.family, fit.sample, fit.theta)
    ranked = _statistic(np.maximum(log_tails, _LEAST_LOG_PROBABILITY))
    parts = _null_distributions(fit, inputs.simulation(fit.n - fit.zeros, draws, seed))
    fitted = sum(weight * len(null) for weight, null in parts)
    as_large = sum(weight * int(np.count_nonzero(null >= ranked)) for weight, null in parts)
    p_value = (as_large + 1) / (fitted + 1)
    return AndersonDarling(float(_statistic(log_tails)), p_value, round(draws - fitted))


def information_criteria(fit: Fit) -> Criteria:
    """AIC and BIC at the maximum of the likelihood, whichever estimator gave `fit`.

    The likelihood is that of the values themselves, also for a log distribution. A mass of zeros
    adds its binomial term and one parameter. Raises `FitError` if the likelihood has no maximum.
    """
    _require_exact_values(fit)
    log_likelihood = MLE.fit(fit).log_likelihood
    if fit.zeros:
        log_likelihood += fit.zeros * float(np.log(fit.zero_mass))
        log_likelihood += (fit.record.gauged_years - fit.zeros) * float(np.log1p(-fit.zero_mass))
    size, deviance = fit.dist.size + (fit.zeros > 0), -2 * log_likelihood
    return Criteria(log_likelihood, deviance + 2 * size, deviance + size * float(np.log(fit.n)))
