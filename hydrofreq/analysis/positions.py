"""Plotting positions: where each observation is drawn on the frequency plot."""

from collections.abc import Sequence

import numpy as np

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.results import Position
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.historical_positions import historical_positions
from hydrofreq.stats.lmoments import sample_moments
from hydrofreq.stats.positions import CONSTANTS, plotting_positions

# Hirsch and Stedinger's positions follow the chosen formula through its constant. A formula of
# another form counts as the median, for which this is the usual approximation.
_MEDIAN_CONSTANT = 0.3175


def plotting_positions_of(
    fitter: Fitter, fitted: Sequence[str]
) -> tuple[str, tuple[Position, ...], tuple[Notice, ...]]:
    """Compute the plotting position of each observation, the most extreme first.

    Returns the formula used, the positions, and a notice if the formula in the settings failed and
    another took its place.
    """
    settings = fitter.settings
    formula = settings.historical_positions if fitter.has_history else settings.plotting_position
    fallback = "hirsch-stedinger" if fitter.has_history else "median"
    notices = []
    try:
        aep = _empirical_aep(formula, fitter, fitted)
    except HydrofreqError as error:
        message = msg(
            "The observations are plotted by {used}, not {asked}. {why}",
            used=fallback,
            asked=formula,
            why=error.message,
        )
        notices.append(Notice("plotting-position", "note", message))
        formula = fallback
        aep = _empirical_aep(formula, fitter, fitted)

    censored = fitter.low_outliers(fitted)
    threshold = censored.threshold if censored else None
    floods = list(fitter.floods.items())
    placed = [row for row in np.argsort(aep, kind="stable") if not np.isnan(aep[row])]
    positions = []
    for rank, row in enumerate(placed, start=1):
        index, observation = floods[row]
        low = threshold is not None and (observation.face_value or 0) < threshold
        positions.append(Position(index, rank, float(aep[row]), low))
    return formula, tuple(positions), tuple(notices)


def _empirical_aep(formula: str, fitter: Fitter, fitted: Sequence[str]) -> Array:
    """The empirical aep of each of `fitter.floods`; NaN for one that has no rank."""
    if formula == "brunet-moret":
        return historical_positions(fitter.data, "brunet-moret")
    if formula == "hirsch-stedinger":
        a = CONSTANTS.get(fitter.settings.plotting_position, _MEDIAN_CONSTANT)
        return historical_positions(fitter.data, "hirsch-stedinger", a)
    values = fitter.values
    extreme = fitter.sample.extreme
    ascending = plotting_positions(
        len(values),
        formula,
        extreme=extreme,
        skewness=float(sample_moments(values)[2]),
        fit=fitter.fit(fitted[0]),
    )
    aep = np.empty(len(values))
    most_extreme_first = np.argsort(-fitter.sample.sign * values, kind="stable")
    aep[most_extreme_first] = ascending if extreme == "minimum" else 1 - ascending[::-1]
    return yearly_chance(fitter.sample, aep)


def yearly_chance(sample: Sample, share: Array) -> Array:
    """Convert the share of the observations that are more extreme into a yearly chance.

    For annual values the two are the same. For peaks over a threshold, their rate counts too.
    """
    if sample.over_threshold is None:
        return share
    return np.asarray(-np.expm1(-share * len(sample.gauged) / sample.length))
