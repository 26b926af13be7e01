"""Notices about peaks over a threshold whose values were rounded."""

from collections.abc import Iterator

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.core.messages import Notice, msg, with_unit
from hydrofreq.stats.rounding import has_unexplained_ties

# The step over the mean excess, beyond which the coverage of the interval was not measured.
_COARSEST = 1.0


def rounding_notices(fitter: Fitter) -> Iterator[Notice]:
    """Say if rounding moved the threshold, and warn if it is uneven or too coarse to fit."""
    over = fitter.sample.over_threshold
    if over is None:
        return
    fit = fitter.fit("exponential/lmoments")
    step = fit.rounding.step if fit.rounding else 0.0
    is_uneven = has_unexplained_ties(fit.values, float(fit.theta.location), step)
    if is_uneven and fitter.rounding_step is None:
        message = msg(
            "Many peaks are equal, but they share no one step of rounding, so the estimates "
            "may be too low. Set over_threshold.step to the step of the rounded ones."
        )
        yield Notice("uneven-rounding", "caution", message)
        return
    if fit.rounding is None:
        return
    unit = fitter.sample.unit
    message = msg(
        "The values are rounded to steps of {step}, so the peaks above {threshold} are "
        "fitted as those above {true}.",
        step=with_unit(fit.rounding.step, unit, digits=4),
        threshold=with_unit(over.threshold, unit),
        true=with_unit(float(fit.theta.location), unit),
    )
    if abs(fit.theta.location - over.threshold) > 1e-6 * fit.rounding.step:
        yield Notice("rounded-values", "note", message)
    if fit.rounding.step > _COARSEST * fit.theta.scale:
        message = msg(
            "The step of the values is larger than their mean excess over the threshold, so they "
            "say little of the tail. Use finer values."
        )
        yield Notice("coarse-values", "caution", message)
