"""The intervals stage: the design table, and all else that the report prints with limits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.analysis.allowances import allowance_notices, design_values
from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.levels import (
    design_table,
    estimates,
    levels_as_configured,
    levels_by,
    method_for,
    sentences,
    widened_to_hold,
)
from hydrofreq.analysis.notices.amounts import amount_notices
from hydrofreq.analysis.notices.design import below_low_outliers, design_notices
from hydrofreq.analysis.notices.trend import trend_notices
from hydrofreq.analysis.positions import yearly_chance
from hydrofreq.analysis.results import (
    Adoption,
    Assessment,
    Curves,
    Estimate,
    Event,
    Fits,
    Intervals,
    Levels,
    Rank,
    Risk,
)
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.analysis.shape import shape_curves
from hydrofreq.analysis.threshold import threshold_notices, threshold_results
from hydrofreq.analysis.trend import trend_results
from hydrofreq.core.limits import MOST_SIMULATED_VALUES
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import INTERVALS, distribution_of, entry_of
from hydrofreq.stats.intervals.limits import Request
from hydrofreq.stats.intervals.simulated import ensemble
from hydrofreq.stats.positions import rank_band
from hydrofreq.stats.risk import exceedance_risk, mean_return_time, return_period_for_risk

# How many of the most extreme observations are given a return period.
_EVENTS = 10
_CURVE_POINTS = 40
_SHORTEST_PERIOD = 1.005


@dataclass(frozen=True)
class _Design:
    """What the design table is computed from.

    The adopted `candidate` gives its estimates, and the `bounding` candidate their limits. These
    are often the same.
    """

    fitter: Fitter
    candidate: str
    bounding: str
    settings: IntervalSettings

    @property
    def comparison_settings(self) -> IntervalSettings:
        """The settings with fewer draws, for intervals that are shown only for comparison."""
        draws = min(self.settings.draws, self.settings.comparison_draws)
        return self.settings.model_copy(update={"draws": draws})

    def table_of(self, name: str) -> Levels:
        """One candidate's return levels with its own interval.

        The distributions of the design table get all the draws, whatever their estimator.
        """
        in_design = {distribution_of(self.candidate), distribution_of(self.bounding)}
        settings = self.settings if distribution_of(name) in in_design else self.comparison_settings
        table = levels_as_configured(self.fitter, name, settings.return_periods, settings)
        too_low = below_low_outliers(table, self.fitter, settings.return_periods)
        return replace(table, note=sentences((table.note, too_low)))

    def levels(self, periods: Sequence[float]) -> tuple[Estimate, ...]:
        """The design values with their limits, for return periods other than the table's."""
        limits = levels_as_configured(self.fitter, self.bounding, periods, self.settings).levels
        if self.candidate == self.bounding:
            return limits
        return tuple(map(widened_to_hold, limits, estimates(self.fitter, self.candidate, periods)))


def station_intervals(
    sample: Sample, fits: Fits, adoption: Adoption, settings: IntervalSettings
) -> Intervals:
    """Run the intervals stage: the design table, each candidate's limits, and their notices.

    Unless `fits` is for tables only, add the curves, events and comparisons that a report shows.
    """
    if adoption.candidate is None or adoption.interval_from is None:
        return Intervals(adoption.status, adoption.reason)
    settings, draw_notices = _within_draw_limit(settings, len(sample.gauged))
    fitter = Fitter.from_fits(sample, settings, fits)
    design = _Design(fitter, adoption.candidate, adoption.interval_from, settings)
    fitted = [candidate.name for candidate in fits.candidates if candidate.failure is None]
    names = dict.fromkeys((*fitted, design.candidate, design.bounding))
    candidates = {name: design.table_of(name) for name in names}
    table = design_table(candidates[design.candidate], candidates[design.bounding])

    gauged, gauged_notices = _without_history(design)
    threshold = threshold_results(sample, settings)
    trend = trend_results(fitter, fits, table, settings)
    predictive = _predictive_levels(design, table.method)
    basis = settings.design_basis or "estimate"
    final = design_values(table.levels, predictive, basis, settings.allowances)
    for_tables = Intervals(
        "ok",
        confidence=settings.confidence,
        return_periods=settings.return_periods,
        design=table,
        candidates=tuple(candidates.values()),
        notices=(
            *design_notices(table, fitter, design.bounding, settings),
            *amount_notices(fitter, settings),
            *gauged_notices,
            *draw_notices,
            *threshold_notices(threshold),
            *trend_notices(trend, fitter, fits, design.candidate, settings),
            *allowance_notices(
                final, minima=sample.extreme == "minimum", has_datum=sample.variable == "level"
            ),
        ),
        over_threshold=threshold,
        trend=trend,
        predictive=predictive,
        design_values=None if final.are_the_estimates else final,
    )
    if fits.tables_only:
        return for_tables

    gauged_table = None
    if gauged:
        gauged_table = design_table(
            gauged.table_of(gauged.candidate), gauged.table_of(gauged.bounding)
        )
    events, assessments, event_method = _events_and_assessments(design, fits, table.method)
    methods = _methods_to_compare(design)
    return replace(
        for_tables,
        methods=tuple(_table_by_method(method, design, candidates) for method in methods),
        gauged_only=gauged_table,
        curves=_curves(design, gauged, fits, list(candidates)),
        ranks=_ranks(design, fits),
        events=events,
        risks=_risks(design),
        assessments=assessments,
        event_method=event_method,
        record_alone=_record_alone(design),
        shape=shape_curves(fitter.fit(design.candidate), settings.seed),
    )


def _within_draw_limit(
    settings: IntervalSettings, years: int
) -> tuple[IntervalSettings, list[Notice]]:
    """Lower the draws, with a notice, if so many samples of this length would be too large."""
    most = MOST_SIMULATED_VALUES // years
    if settings.draws <= most:
        return settings, []
    message = msg(
        "The limits rest on {draws} draws and not {asked}: years times draws is limited to "
        "{limit}.",
        draws=most,
        asked=settings.draws,
        limit=MOST_SIMULATED_VALUES,
    )
    return settings.model_copy(update={"draws": most}), [Notice("fewer-draws", "note", message)]


def _predictive_levels(design: _Design, method: str) -> tuple[float | None, ...]:
    """The predictive level of each row of the design table, if its interval method gives them.

    A level that would not lie above the threshold of a fit to peaks is None.
    """
    if method not in ("calibrated", "credible"):
        return ()
    fit = design.fitter.fit(design.bounding)
    settings = design.settings
    try:
        # No limits are taken, so the confidence plays no part.
        simulated = ensemble(fit, fit.solver, Request(method, 0.5, settings.draws, settings.seed))
    except HydrofreqError:
        return ()  # The design table says why it has no limits.
    periods = np.array(settings.return_periods)
    levels = simulated.predictive_levels(periods)
    exists = fit.levels(periods) > -np.inf
    if fit.events:
        exists &= levels > fit.theta.location
    return tuple(plain(level) for level in np.where(exists, levels, np.nan).tolist())


def _record_alone(design: _Design) -> Levels | None:
    """If the adopted candidate borrows from other rivers, its distribution fitted without them."""
    if not entry_of(design.candidate).borrows:
        return None
    distribution = distribution_of(design.candidate)
    name = f"{distribution}/lmoments"
    if design.fitter.uses_history(design.candidate) and design.fitter.censors(
        f"{distribution}/mle"
    ):
        name = f"{distribution}/mle"
    try:
        return design.table_of(name)
    except HydrofreqError:
        return None


def _methods_to_compare(design: _Design) -> tuple[str, ...]:
    """The interval methods that the report sets side by side."""
    fit = design.fitter.fit(design.bounding)
    if fit.entry.borrows:
        return ()  # It has only one, and is compared with the record alone instead.
    if fit.events:
        return ("calibrated", "monte-carlo", "profile")
    if fit.entry.conditional:
        return fit.entry.intervals
    return tuple(method for method in INTERVALS if method not in ("credible", "regional"))


def _without_history(design: _Design) -> tuple[_Design | None, tuple[Notice, ...]]:
    """The same design on the gauged years alone, to show what the history changes.

    It is None if the adopted candidate uses no history, or, with a notice, if it needs it.
    """
    if not design.fitter.uses_history(design.candidate):
        return None, ()
    gauged = replace(design, fitter=design.fitter.without_history())
    try:
        for name in (gauged.candidate, gauged.bounding):
            gauged.fitter.fit(name)
    except HydrofreqError as error:
        message = msg(
            "The same fit cannot be made without the historical information. {why}",
            why=error.message,
        )
        return None, (Notice("no-gauged-only", "note", message),)
    # The same interval method too, or the comparison would be one of methods.
    method, _ = method_for(design.fitter, design.bounding, design.settings.interval)
    return replace(gauged, settings=design.settings.model_copy(update={"interval": method})), ()


def _table_by_method(method: str, design: _Design, candidates: dict[str, Levels]) -> Levels:
    """The bounding candidate's return levels with limits by one of the methods compared.

    An estimator with no profile interval shows that of the same distribution's `mle` candidate.
    """
    name = design.bounding
    if candidates[name].method == method:
        return candidates[name]
    settings = design.settings
    note = None
    entry = design.fitter.fit(name).entry
    by_likelihood = f"{distribution_of(name)}/mle"
    lacks_profile = method == "profile" and method not in entry.intervals
    # A censored fit rests on other data than `name`, so it would not compare methods alone.
    if lacks_profile and by_likelihood in candidates and not design.fitter.censors(by_likelihood):
        name = by_likelihood
        note = msg("Around the maximum-likelihood fit of the same distribution.")
    # Each Monte Carlo draw of a likelihood fit is an optimisation.
    is_slow = method == "monte-carlo" and entry.optimises
    if is_slow and not design.fitter.censors(name):
        settings = design.comparison_settings
        note = msg("From {draws} draws.", draws=settings.draws)
    table = levels_by(method, design.fitter, name, settings.return_periods, settings)
    return replace(table, note=sentences((note, table.note)))


def _curves(design: _Design, gauged: _Design | None, fits: Fits, names: list[str]) -> Curves:
    """The lines of the frequency plot: each candidate's curve, and the design table's band.

    Their points are evenly spaced on Gumbel paper, and span the observations and the design table.
    """
    plotted = [1 / position.aep for position in fits.positions if position.aep < 1]
    spanned = [*design.settings.return_periods, *plotted]
    ends = np.array([min(_SHORTEST_PERIOD, *spanned), max(spanned)])
    first, last = -np.log(-np.log1p(-1 / ends))
    variate = np.linspace(first, last, _CURVE_POINTS)
    grid = -1 / np.expm1(-np.exp(-variate))
    grid[[0, -1]] = ends  # Undo the rounding at the two ends.
    periods = tuple(grid.tolist())
    band = design.levels(periods)
    return Curves(
        periods,
        {name: estimates(design.fitter, name, periods) for name in names},
        tuple(level.lower for level in band),
        tuple(level.upper for level in band),
        estimates(gauged.fitter, gauged.candidate, periods) if gauged else (),
    )


def _ranks(design: _Design, fits: Fits) -> tuple[Rank, ...]:
    """For each plotted observation, the fitted value at its position and the band of its aep."""
    fitter = design.fitter
    count = len(fits.positions)
    periods = [1 / position.aep for position in fits.positions if position.aep < 1]
    fitted = list(estimates(fitter, design.candidate, periods))
    fitted += [None for _ in range(count - len(periods))]  # An aep of 1 has no return level.
    if fitter.has_history:  # The band holds only for the ranks of a complete sample.
        return tuple(Rank(value, None, None) for value in fitted)
    # By symmetry, the band of rank i from below is that of the aep of rank i from either end.
    band = rank_band(count, design.settings.confidence)
    lower, upper = (yearly_chance(fitter.sample, side) for side in band)
    return tuple(map(Rank, fitted, lower.tolist(), upper.tolist()))


def _events_and_assessments(
    design: _Design, fits: Fits, method: str
) -> tuple[tuple[Event, ...], tuple[Assessment, ...], str | None]:
    """The return periods of the most extreme observations and of the values under `assess`.

    The third item is the interval method that gave their limits, or None if they have none.
    """
    fitter = design.fitter
    indices = [position.observation for position in fits.positions[:_EVENTS]]
    observed = [fitter.floods[index].face_value or 0.0 for index in indices]
    assessed = []
    for amount in design.settings.assess:
        with suppress(HydrofreqError):  # `amount_notices` says why it is not assessed.
            assessed.append(fitter.in_sample_unit(amount))
    periods, used_method = _return_periods(design, [*observed, *assessed], method)
    events = tuple(
        Event(index, period, _return_time(period.value))
        for index, period in zip(indices, periods[: len(indices)], strict=True)
    )
    assessments = tuple(map(Assessment, assessed, periods[len(indices) :]))
    return events, assessments, used_method


def _return_periods(
    design: _Design, values: list[float], method: str
) -> tuple[list[Estimate], str | None]:
    """The return period of each value with its limits, and the method that gave the limits.

    The design table's `method` is kept if it is `monte-carlo` or one for censored fits. Otherwise
    the limits are the calibrated ones, where the estimator has them.
    """
    adopted = design.fitter.fit(design.candidate)
    lowest_fitted = float(adopted.theta.location) if adopted.events else -np.inf
    chances = adopted.chances(np.array(values), adopted.theta, adopted.occurrence).tolist()
    periods = [
        plain(1 / chance) if value >= lowest_fitted and chance > 0 else None
        for value, chance in zip(values, chances, strict=True)
    ]

    bounding = design.fitter.fit(design.bounding)
    entry = bounding.entry
    if method != "monte-carlo" and not (bounding.censored and method in entry.censored_intervals):
        method = "calibrated" if "calibrated" in entry.intervals else bounding.default_interval
    settings = design.settings
    try:
        limits = bounding.return_period_limits(
            values, method, settings.confidence, settings.draws, settings.seed
        )
    except HydrofreqError:
        return [Estimate(period) for period in periods], None
    with_limits = []
    for value, period, lower, upper in zip(
        values, periods, limits.lower, limits.upper, strict=True
    ):
        if value >= lowest_fitted:
            with_limits.append(widened_to_hold(Estimate(None, plain(lower), plain(upper)), period))
        else:
            with_limits.append(Estimate(None))
    return with_limits, limits.method


def _return_time(period: float | None) -> float | None:
    """Brunet-Moret's return time for a return period (see `Event`), if it has one."""
    if period is None or period <= 1:
        return None
    return plain(float(mean_return_time(period)))


def _risks(design: _Design) -> tuple[Risk, ...]:
    """For each design life: the chance of each design value, and the level for the accepted
    risk."""
    settings = design.settings
    lives, accepted = settings.design_lives, settings.accepted_risk
    # Under a trend the chance changes from year to year, and `trend_results` gives the risks.
    if not lives or entry_of(design.candidate).conditional:
        return ()
    periods = np.asarray(return_period_for_risk(accepted, lives)).tolist()
    return tuple(
        Risk(
            years,
            tuple(np.asarray(exceedance_risk(settings.return_periods, years)).tolist()),
            accepted,
            period,
            level,
        )
        for years, period, level in zip(lives, periods, design.levels(periods), strict=True)
    )
