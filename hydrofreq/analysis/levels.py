"""A candidate's return levels with their limits, in the form that the stage files keep."""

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
    """Join messages into one, skipping any None. The result is None if none is left."""
    said = [message for message in messages if message is not None]
    if not said:
        return None
    return reduce(lambda first, second: msg("{first} {second}", first=first, second=second), said)


def method_for(fitter: Fitter, candidate: str, asked: str) -> tuple[str, Message | None]:
    """Choose the interval method for a candidate, and say why if it is not the one `asked` for.

    Where `asked` is not defined for this kind of fit, the fit's default takes its place. A method
    that is defined but fails on these values is not replaced: it gives no limits.
    """
    fit = fitter.fit(candidate)
    if fit.why_not_interval(asked) is None:
        return asked, None
    is_default = asked == IntervalSettings.model_fields["interval"].default
    if is_default and (fit.entry.borrows or fit.entry.conditional):
        # These have a method of their own, and the user asked for no other.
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
    """A candidate's return levels and parameters, with limits by exactly this interval method.

    If the method fails, the estimates stand alone and the note says why.
    """
    fit = fitter.fit(candidate)
    request = Request(method, settings.confidence, settings.draws, settings.seed)
    try:
        computed = fitter.limits(candidate, periods, request)
    except HydrofreqError as error:
        return Levels(
            candidate,
            method,
            tuple(map(Estimate, estimates(fitter, candidate, periods))),
            {name: Estimate(plain(value)) for name, value in fit.parameters.items()},
            error.message,
        )
    notes = list(computed.notes)
    if fit.events and np.isinf(computed.lower).any():
        notes.append(msg("A figure that would lie below the threshold is left blank."))
    elif np.isinf([computed.lower, computed.upper]).any():
        notes.append(msg("Where a limit is left blank, the record sets none."))
    parameters = {
        name: Estimate(*map(plain, (value, *computed.parameters.get(name, ()))))
        for name, value in fit.parameters.items()
    }
    # Below the threshold there is no estimate, and an upper limit would pass for one.
    levels = tuple(
        Estimate(plain(value), plain(lower), plain(upper)) if value > -np.inf else Estimate(None)
        for value, lower, upper in zip(
            computed.estimate, computed.lower, computed.upper, strict=True
        )
    )
    return Levels(candidate, method, levels, parameters, sentences(notes), computed.failed_draws)


def levels_as_configured(
    fitter: Fitter, candidate: str, periods: Sequence[float], settings: IntervalSettings
) -> Levels:
    """A candidate's return levels, with limits by the interval method of the settings.

    If `method_for` puts another method in its place, the note says so.
    """
    method, why = method_for(fitter, candidate, settings.interval)
    computed = levels_by(method, fitter, candidate, periods, settings)
    return replace(computed, note=sentences((why, computed.note)))


def estimates(fitter: Fitter, candidate: str, periods: Sequence[float]) -> tuple[float | None, ...]:
    """A candidate's return levels without limits. One that lies below the threshold is None."""
    levels = fitter.fit(candidate).levels(np.array(periods, float))
    return tuple(plain(level) for level in levels.tolist())


def headline_row(periods: Sequence[float], extreme: str) -> int:
    """The index of the headline return period: the one nearest to 100 years, or 10 for minima.

    Its level is the headline value, which stands for the station wherever one figure is quoted.
    """
    wanted = 100 if extreme == "maximum" else 10
    return int(np.argmin(np.abs(np.log(np.array(periods) / wanted))))


def widened_to_hold(limits: Estimate, value: float | None) -> Estimate:
    """Put `value` between these limits, moving a limit out to it if it lies beyond."""
    lower, upper = limits.lower, limits.upper
    if value is None:
        return Estimate(None, lower, upper)
    return Estimate(
        value,
        None if lower is None else min(lower, value),
        None if upper is None else max(upper, value),
    )


def design_table(adopted: Levels, bounding: Levels) -> Levels:
    """Combine the adopted candidate's estimates with the limits of the `bounding` candidate.

    They differ where the test of k = 0 keeps Gumbel, whose limits are then the GEV's.
    """
    if adopted.candidate == bounding.candidate:
        return adopted
    levels = tuple(
        widened_to_hold(limits, estimate.value)
        for estimate, limits in zip(adopted.levels, bounding.levels, strict=True)
    )
    return replace(
        bounding, candidate=adopted.candidate, levels=levels, parameters=adopted.parameters
    )
