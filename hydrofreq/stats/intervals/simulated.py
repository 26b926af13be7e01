"""Limits as percentiles over simulated laws: the calibrated and Monte Carlo intervals."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.errors import NotApplicableError
from hydrofreq.stats.estimators import estimate
from hydrofreq.stats.intervals.calibrated import calibrated_laws
from hydrofreq.stats.intervals.limits import Limits, Request, by_parameter
from hydrofreq.stats.laws.family import Theta
from hydrofreq.stats.occurrence import Annual

if TYPE_CHECKING:
    from hydrofreq.stats.model import Fit

# Larger arrays leave the processor's cache.
_PERIODS_AT_ONCE = 10


class _Ensemble(NamedTuple):
    """Simulated laws, each with its occurrence; a limit is the `rank`-th from either end."""

    theta: Theta
    occurrence: Annual
    rank: int
    failed: int
    notes: tuple[Message, ...]

    def limits(self, values: Array) -> tuple[Array, Array]:
        """Reorders `values`. Two selections take half the time of one sort."""
        values.partition(self.rank - 1)
        lower = values[..., self.rank - 1].copy()
        values.partition(-self.rank)
        return lower, values[..., -self.rank].copy()


def _ensemble(fit: Fit, request: Request) -> _Ensemble:
    draws = inputs.simulation(fit.n - fit.zeros, request.draws, request.seed)
    calibrated = request.method == "calibrated"
    if calibrated:
        theta = calibrated_laws(fit.law, fit.sample, draws)
    else:
        theta = estimate(fit.law, fit.estimator, fit.simulate(draws))
    valid = theta.is_valid()
    count = int(np.count_nonzero(valid))
    if 2 * count < draws.count:
        raise NotApplicableError(
            msg(
                "{failed} of the {draws} simulated samples could not be fitted, which leaves no "
                "meaningful interval.",
                failed=draws.count - count,
                draws=draws.count,
            )
        )
    rank = int((count + 1) * (1 - request.confidence) / 2 + 1e-9)
    if rank < 1:
        raise NotApplicableError(
            msg(
                "{usable} usable draws are too few for a confidence of {confidence}. Raise draws.",
                usable=count,
                confidence=request.confidence,
            )
        )
    vary = fit.occurrence.plausible if calibrated else fit.occurrence.resampled
    occurrence = vary(draws.side_generator(), count)
    if count == draws.count:
        return _Ensemble(theta, occurrence, rank, 0, ())
    note = nmsg(
        "{count} of the {draws} simulated samples could not be fitted; the limits leave it out.",
        "{count} of the {draws} simulated samples could not be fitted; the limits leave them out.",
        draws.count - count,
        draws=draws.count,
    )
    return _Ensemble(theta.select(valid), occurrence, rank, draws.count - count, (note,))


def _holding_estimates(fit: Fit, found: Limits) -> Limits:
    """The calibrated interval belongs to the law, so an estimator's value can fall outside it."""
    if found.method != "calibrated":
        return found
    fitted = fit.law.parameters(fit.theta)
    return replace(
        found,
        lower=np.minimum(found.lower, found.estimate),
        upper=np.maximum(found.upper, found.estimate),
        parameters={
            name: (min(lower, float(fitted[name])), max(upper, float(fitted[name])))
            for name, (lower, upper) in found.parameters.items()
        },
    )


def _drawn_levels(fit: Fit, periods: Array, ensemble: _Ensemble) -> Array:
    """Each return level under each simulated law, on the scale of `Fit.to_level`."""
    law, theta = fit.law, ensemble.theta
    log_odds = ensemble.occurrence.log_odds(periods[:, None])
    if fit.zeros:
        return fit.rising(log_odds, theta if law.has_shape else theta._replace(shape=np.zeros(())))
    if law.has_shape:
        rising = law.family.standard_for_draws(law.sign * log_odds[:, 0], theta.shape)
        rising *= law.sign * theta.scale
    else:
        rising = law.family.standard(law.sign * log_odds, np.zeros(())) * (law.sign * theta.scale)
    rising += law.sign * theta.location
    return rising


@quiet
def simulated_limits(fit: Fit, periods: Array, request: Request) -> Limits:
    ensemble, law = _ensemble(fit, request), fit.law
    theta = ensemble.theta
    parts = np.array_split(periods, 1 + len(periods) // _PERIODS_AT_ONCE)
    rising = [ensemble.limits(_drawn_levels(fit, part, ensemble)) for part in parts]
    lower, upper = fit.to_level(np.concatenate(rising, axis=1))
    parameters = by_parameter(
        law.name, *ensemble.limits(np.array([*law.parameters(theta).values()]))
    )
    found = Limits(
        request.method,
        fit.levels(periods),
        lower,
        upper,
        parameters,
        ensemble.failed,
        ensemble.notes,
    )
    return _holding_estimates(fit, found)


@quiet
def simulated_periods(fit: Fit, values: Array, request: Request) -> Limits:
    """Limits of the return period of each value, from the same laws as those of the levels."""
    ensemble = _ensemble(fit, request)
    lower, upper = ensemble.limits(
        1 / fit.chances(values[:, None], ensemble.theta, ensemble.occurrence)
    )
    periods = 1 / fit.chances(values, fit.theta, fit.occurrence)
    found = Limits(request.method, periods, lower, upper, {}, ensemble.failed, ensemble.notes)
    return _holding_estimates(fit, found)
