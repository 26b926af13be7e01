"""Percentiles over simulated distributions: the calibrated, credible and Monte Carlo intervals."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logit

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array, Indices, quiet
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import NotApplicableError
from hydrofreq.stats.fitted import Fitted
from hydrofreq.stats.intervals.limits import IntervalSolver, Limits, Request, by_parameter
from hydrofreq.stats.occurrence import Occurrence
from hydrofreq.stats.optimise import rising_root
from hydrofreq.stats.percentiles import values_at_rank, weighted_quantiles

# Larger arrays leave the processor's cache.
_VALUES_AT_ONCE = 30_000

SIMULATED = ("calibrated", "monte-carlo", "credible")


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The simulated distributions behind an interval, each with its own rate or share of zeros.

    `share` is the probability beyond each limit, and `failed` the number of draws left out.
    """

    fit: Fitted
    theta: Theta
    occurrence: Occurrence
    weights: Array | None
    share: float
    failed: int
    notes: tuple[Message, ...]

    def limits(self, values: Array) -> tuple[Array, Array]:
        """The lower and upper percentile of each row, which has one value for each draw."""
        if self.weights is not None:
            shares = (self.share, 1 - self.share)
            lower, upper = weighted_quantiles(values, self.weights, shares).T
            return lower, upper
        rank = int((values.shape[-1] + 1) * self.share + 1e-9)
        return values_at_rank(values, rank)

    def by_parts(self, values: Array) -> list[Array]:
        """Split values into parts small enough that their results stay in the processor's cache."""
        step = max(1, _VALUES_AT_ONCE // len(self.theta.scale))
        return [values[start : start + step] for start in range(0, len(values), step)]

    def mean(self, values: Array) -> Array:
        """The mean of each row over the draws, weighted if they have weights."""
        return np.asarray(values.mean(axis=-1) if self.weights is None else values @ self.weights)

    def chances(self, values: Array) -> Array:
        """The yearly chance of each value or a more extreme one, under each distribution."""
        return self.fit.chances(values[:, None], self.theta, self.occurrence)

    def rising(self, periods: Array) -> Array:
        """Each return level under each distribution, on the scale of `Fitted.rising`."""
        distribution, theta = self.fit.dist, self.theta
        log_odds = self.occurrence.log_odds(periods[:, None])
        if log_odds.shape[1] > 1 or not np.isfinite(log_odds).all():
            plain = theta if distribution.has_shape else theta._replace(shape=np.zeros(()))
            return self.fit.rising(log_odds, plain)
        if distribution.has_shape:
            rising = distribution.family.standard_for_draws(
                distribution.sign * log_odds[:, 0], theta.shape
            )
            rising *= distribution.sign * theta.scale
        else:
            rising = distribution.family.standard(distribution.sign * log_odds, np.zeros(())) * (
                distribution.sign * theta.scale
            )
        rising += distribution.sign * theta.location
        return rising

    @quiet
    def predictive_levels(self, periods: Array) -> Array:
        """The levels at which the yearly chance, averaged over the draws, is 1 / period."""
        fit, side = self.fit, 1 if self.fit.extreme == "maximum" else -1
        centre = fit.dist.sign * np.median(self.theta.location)
        spread = np.median(self.theta.scale)

        def level(u: Array) -> Array:
            return fit.to_level(centre + side * spread * np.sinh(u))

        def excess(u: Array, rows: Indices) -> Array:
            means = [self.mean(self.chances(part)) for part in self.by_parts(level(u))]
            chance = np.clip(np.concatenate(means), 1e-300, 1 - 1e-16)
            return np.asarray(-logit(chance) - np.log(periods[rows] - 1))

        own = fit.rising(fit.occurrence.log_odds(periods), fit.theta)
        start = np.arcsinh(side * (np.where(np.isfinite(own), own, centre) - centre) / spread)
        found = level(rising_root(excess, start))
        # The chance jumps at the floor, so a search within the mass ends just beside the floor.
        beside = np.abs(found - fit.floor) < 1e-5 * np.ptp(fit.values)
        return np.where(beside, fit.floor, found)


def ensemble(fit: Fitted, solver: IntervalSolver, request: Request) -> Ensemble:
    """Simulate the distributions for an interval. It is an error if too few can be used."""
    draws = inputs.simulation(fit.n - fit.zeros, request.draws, request.seed)
    distribution, theta, weights, notes = solver.simulate(fit, request.method, draws)
    valid = theta.is_valid()
    count, share = int(np.count_nonzero(valid)), (1 - request.confidence) / 2
    failed = 0 if weights is not None else draws.count - count
    if 2 * failed > draws.count:
        raise NotApplicableError(
            msg(
                "{failed} of the {draws} simulated samples could not be fitted, which leaves no "
                "meaningful interval.",
                failed=failed,
                draws=draws.count,
            )
        )
    if (count + 1) * share + 1e-9 < 1:
        raise NotApplicableError(
            msg(
                "{usable} usable draws are too few for a confidence of {confidence}. Raise draws.",
                usable=count,
                confidence=request.confidence,
            )
        )
    left_out = nmsg(
        "{count} of the {draws} simulated samples could not be fitted; the limits leave it out.",
        "{count} of the {draws} simulated samples could not be fitted; the limits leave them out.",
        failed,
        draws=draws.count,
    )
    if failed:
        notes += (left_out,)
    vary = fit.occurrence.resampled if request.method == "monte-carlo" else fit.occurrence.plausible
    occurrence = vary(draws.side_generator(), count)
    if failed:
        distribution, theta = distribution.select(valid), theta.select(valid)
    return Ensemble(
        replace(fit, dist=distribution), theta, occurrence, weights, share, failed, notes
    )


def holding_estimates(fit: Fitted, found: Limits) -> Limits:
    """Widen calibrated, credible or regional limits so that they hold the fit's estimates.

    These intervals are not built around the estimate, which can therefore fall outside them.
    """
    if found.method == "monte-carlo":
        return found
    fitted = fit.dist.parameters(fit.theta)
    return replace(
        found,
        lower=np.minimum(found.lower, found.estimate),
        upper=np.maximum(found.upper, found.estimate),
        parameters={
            name: (min(lower, float(fitted[name])), max(upper, float(fitted[name])))
            for name, (lower, upper) in found.parameters.items()
        },
    )


def simulated_limits(
    fit: Fitted, solver: IntervalSolver, periods: Array, request: Request
) -> Limits:
    """Limits of the return levels and the parameters by a simulated interval method."""
    return holding_estimates(fit, percentile_limits(fit, solver, periods, request))


@quiet
def percentile_limits(
    fit: Fitted, solver: IntervalSolver, periods: Array, request: Request
) -> Limits:
    """The percentiles of the simulated levels and parameters, before `holding_estimates`."""
    distributions = ensemble(fit, solver, request)
    rising = [
        distributions.limits(distributions.rising(part)) for part in distributions.by_parts(periods)
    ]
    lower, upper = fit.to_level(np.concatenate(rising, axis=1))
    drawn = np.array([*distributions.fit.dist.parameters(distributions.theta).values()])
    parameters = by_parameter(fit.distribution, *distributions.limits(drawn))
    return Limits(
        request.method,
        fit.levels(periods),
        lower,
        upper,
        parameters,
        distributions.failed,
        distributions.notes,
    )


@quiet
def simulated_periods(
    fit: Fitted, solver: IntervalSolver, values: Array, request: Request
) -> Limits:
    """Limits of the return period of each value, from the same draws as those of the levels."""
    distributions = ensemble(fit, solver, request)
    least, most = np.concatenate(
        [distributions.limits(distributions.chances(x)) for x in values[:, None]], axis=1
    )
    periods = 1 / fit.chances(values, fit.theta, fit.occurrence)
    found = Limits(
        request.method, periods, 1 / most, 1 / least, {}, distributions.failed, distributions.notes
    )
    return holding_estimates(fit, found)
