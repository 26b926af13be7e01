"""The interval methods by name. Each gives limits for the return levels and the parameters."""

from collections.abc import Callable

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.details import IndexFloodDetails
from hydrofreq.stats.errors import NotApplicableError
from hydrofreq.stats.fitted import Fitted
from hydrofreq.stats.intervals.limits import IntervalSolver, Limits, Request, by_parameter
from hydrofreq.stats.intervals.order_statistics import order_limits, years_needed
from hydrofreq.stats.intervals.simulated import (
    holding_estimates,
    simulated_limits,
    simulated_periods,
)
from hydrofreq.stats.occurrence import Annual

# Lubès & Masson trust the asymptotic interval from this length on.
_LARGE_SAMPLE = 50
# Return periods from 1.001 to a million years, over which the limits of the levels are inverted.
_LOG_ODDS = np.linspace(-np.log(1e3), np.log(1e6), 60)
_KNOWN_ZEROS = msg("These limits take the share of zero years as known.")


@quiet
def _large_sample(fit: Fitted, solver: IntervalSolver, periods: Array, request: Request) -> Limits:
    log_odds = fit.occurrence.log_odds(periods)
    flowing = log_odds > -np.inf
    both = solver.large_sample(fit, request.method, log_odds[flowing], request.confidence)
    levels = np.full((2, len(periods)), fit.floor)
    levels[:, flowing] = fit.to_level(both[:, fit.dist.size :])
    notes = []
    if request.method == "asymptotic" and not fit.censored and fit.n - fit.zeros < _LARGE_SAMPLE:
        notes.append(
            msg(
                "The asymptotic interval is meant for {least} values or more; here there are {n}.",
                least=_LARGE_SAMPLE,
                n=fit.n - fit.zeros,
            )
        )
    if fit.zeros:
        notes.append(_KNOWN_ZEROS)
    if fit.events:
        notes.append(msg("These limits take the rate of events as known."))
    if np.isnan(both).any():
        notes.append(msg("Some limits could not be found: the record says too little about them."))
    parameters = by_parameter(fit.distribution, *both[:, : fit.dist.size])
    lower, upper = levels
    return Limits(request.method, fit.levels(periods), lower, upper, parameters, 0, tuple(notes))


def _order_statistics(
    fit: Fitted, solver: IntervalSolver, periods: Array, request: Request
) -> Limits:
    below = Annual(fit.extreme, 0, 1).tails(periods)[0]
    lower, upper = order_limits(fit.values, below, request.confidence)
    notes = []
    if len(beyond := periods[np.isnan(lower)]):
        rare = beyond[beyond >= 2]
        period = float(rare.min() if len(rare) else beyond.max())
        notes.append(
            msg(
                "Order statistics need {needed} years of record for a return period of "
                "{period:.4g} years; there are {n}.",
                needed=years_needed(1 / period, request.confidence),
                period=period,
                n=fit.n,
            )
        )
    return Limits(request.method, fit.levels(periods), lower, upper, notes=tuple(notes))


@quiet
def _regional(fit: Fitted, solver: IntervalSolver, periods: Array, request: Request) -> Limits:
    """The estimate over the percentiles of estimate / truth in simulated regions."""
    log_odds, levels = fit.occurrence.log_odds(periods), fit.levels(periods)
    low, high = fit.details_as(IndexFloodDetails).growth.errors_at(log_odds, request.confidence)
    lower, upper = np.where(levels == 0, 0, [levels / high, levels / low])
    notes = list(fit.notes)
    if fit.zeros:
        notes.append(_KNOWN_ZEROS)
    if np.isnan([lower, upper]).any():
        notes.append(msg("Some limits lie beyond what the simulated regions can show."))
    return holding_estimates(fit, Limits(request.method, levels, lower, upper, notes=tuple(notes)))


METHODS: dict[str, Callable[[Fitted, IntervalSolver, Array, Request], Limits]] = {
    "calibrated": simulated_limits,
    "asymptotic": _large_sample,
    "monte-carlo": simulated_limits,
    "profile": _large_sample,
    "order-statistics": _order_statistics,
    "credible": simulated_limits,
    "regional": _regional,
}


@quiet
def period_limits(fit: Fitted, solver: IntervalSolver, values: Array, request: Request) -> Limits:
    """Limits of the return period of each value.

    Without simulated distributions, they are the periods at which the limits of the level reach the
    value. One beyond a million years is given as infinite.
    """
    method = METHODS[request.method]
    if method is simulated_limits:
        return simulated_periods(fit, solver, values, request)
    if method is _order_statistics or fit.extreme == "minimum":
        raise NotApplicableError(msg("A return period has calibrated or monte-carlo limits only."))
    band = method(fit, solver, 1 + np.exp(_LOG_ODDS), request)
    periods = 1 / fit.chances(values, fit.theta, fit.occurrence)
    lower = _period_at(values, band.upper, below=-np.inf)
    upper = _period_at(values, band.lower, beyond=np.inf)
    return Limits(band.method, periods, lower, upper, notes=band.notes)


def _period_at(
    values: Array, limit: Array, below: float | None = None, beyond: float | None = None
) -> Array:
    """Where a confidence limit reaches each value; off the curve, the log-odds given or its end."""
    known = np.isfinite(limit)
    if not known.any():
        return np.full(len(values), np.nan)
    rising = np.maximum.accumulate(limit[known])
    return 1 + np.exp(np.interp(values, rising, _LOG_ODDS[known], below, beyond))
