"""Return levels with their limits, and the method that really gave them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.results import Estimate, Levels
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.stats.intervals.limits import Request


def sentences(messages: Iterable[Message | None]) -> Message | None:
    """The messages one after the other, or None if there is none."""
    said = [message for message in messages if message is not None]
    if not said:
        return None
    return reduce(lambda first, second: msg("{first} {second}", first=first, second=second), said)


def method_for(fitter: Fitter, candidate: str, asked: str) -> tuple[str, Message | None]:
    """`asked`, or where it is not defined for this kind of fit, another and the reason.

    A method that is defined but fails on these values is not replaced: it gives no limits.
    """
    fit = fitter.fit(candidate)
    if fit.why_not_interval(asked) is None:
        return asked, None
    if (fit.entry.borrows or fit.entry.conditional) and asked == IntervalSettings.model_fields[
        "interval"
    ].default:
        return fit.default_interval, None
    if fit.censored and not fit.entry.borrows:
        return fit.default_interval, msg(
            "The limits are by the {used} method: the {asked} interval is not defined for a fit "
            "to censored values.",
            used=fit.default_interval,
            asked=asked,
        )
    if fit.default_interval != "calibrated":
        return fit.default_interval, msg(
            "The limits are by the {used} method: the {asked} interval is not defined for this "
            "candidate.",
            used=fit.default_interval,
            asked=asked,
        )
    return fit.default_interval, msg(
        "The limits are the calibrated ones: the {asked} interval is not defined for the "
        "estimator {estimator}.",
        asked=asked,
        estimator=fit.estimator,
    )


def levels_by(
    method: str,
    fitter: Fitter,
    candidate: str,
    periods: Sequence[float],
    settings: IntervalSettings,
) -> Levels:
    """By exactly this method. Where it gives no limits, the estimates stand alone with a note."""
    fit = fitter.fit(candidate)
    request = Request(method, settings.confidence, settings.draws, settings.seed)
    try:
        found = fitter.limits(candidate, periods, request)
    except HydrofreqError as error:
        return Levels(
            candidate,
            method,
            tuple(map(Estimate, estimates(fitter, candidate, periods))),
            {name: Estimate(plain(value)) for name, value in fit.parameters.items()},
            error.message,
        )
    notes = list(found.notes)
    if fit.events and np.isinf(found.lower).any():
        notes.append(msg("A figure that would lie below the threshold is left blank."))
    elif np.isinf([found.lower, found.upper]).any():
        notes.append(msg("Where a limit is left blank, the record sets none."))
    rows = zip(found.estimate, found.lower, found.upper, strict=True)
    parameters = {
        name: Estimate(*map(plain, (value, *found.parameters.get(name, ()))))
        for name, value in fit.parameters.items()
    }
    # Below the threshold there is no estimate, and an upper limit would pass for one.
    levels = tuple(Estimate(*map(plain, row if row[0] > -np.inf else row[:1])) for row in rows)
    return Levels(candidate, method, levels, parameters, sentences(notes), found.failed_draws)


def own_levels(
    fitter: Fitter, candidate: str, periods: Sequence[float], settings: IntervalSettings
) -> Levels:
    """By the method that the settings ask for, or by its announced stand-in."""
    method, why = method_for(fitter, candidate, settings.interval)
    found = levels_by(method, fitter, candidate, periods, settings)
    return replace(found, note=sentences((why, found.note)))


def estimates(fitter: Fitter, candidate: str, periods: Sequence[float]) -> tuple[float | None, ...]:
    return tuple(map(plain, fitter.fit(candidate).levels(np.array(periods, float)).tolist()))


def headline_row(periods: Sequence[float], extreme: str) -> int:
    """The place of the return period nearest to 100 years, or to 10 for minima."""
    wanted = 100 if extreme == "maximum" else 10
    return int(np.argmin(np.abs(np.log(np.array(periods) / wanted))))


def widened_to_hold(limits: Estimate, value: float | None) -> Estimate:
    """One distribution's estimate with another's limits, widened if need be to hold it."""
    lower, upper = limits.lower, limits.upper
    if value is None:
        return Estimate(None, lower, upper)
    return Estimate(
        value,
        None if lower is None else min(lower, value),
        None if upper is None else max(upper, value),
    )


def headline(own: Levels, bounding: Levels) -> Levels:
    """The estimates and parameters of `own` with the limits of `bounding`."""
    if own.candidate == bounding.candidate:
        return own
    levels = tuple(
        widened_to_hold(b, o.value) for o, b in zip(own.levels, bounding.levels, strict=True)
    )
    return replace(bounding, candidate=own.candidate, levels=levels, parameters=own.parameters)
