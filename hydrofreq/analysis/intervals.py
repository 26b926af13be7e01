"""The intervals stage: the design table, and all else that the report prints with limits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.levels import (
    estimates,
    headline,
    levels_by,
    method_for,
    own_levels,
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

_EVENTS = 10
_CURVE_POINTS = 40
_SHORTEST_PERIOD = 1.005


@dataclass(frozen=True)
class _Design:
    """`candidate` gives the estimates, and `bounding` their limits."""

    fitter: Fitter
    candidate: str
    bounding: str
    settings: IntervalSettings

    @property
    def for_comparison(self) -> IntervalSettings:
        draws = min(self.settings.draws, self.settings.comparison_draws)
        return self.settings.model_copy(update={"draws": draws})

    def table_of(self, name: str) -> Levels:
        """One candidate with its own interval. Estimators of one distribution share their draws."""
        adopted = distribution_of(name) in (
            distribution_of(self.candidate),
            distribution_of(self.bounding),
        )
        settings = self.settings if adopted else self.for_comparison
        found = own_levels(self.fitter, name, settings.return_periods, settings)
        unfitted = below_low_outliers(found, self.fitter, settings.return_periods)
        return replace(found, note=sentences((found.note, unfitted)))

    def levels(self, periods: Sequence[float]) -> tuple[Estimate, ...]:
        limits = own_levels(self.fitter, self.bounding, periods, self.settings).levels
        values = estimates(self.fitter, self.candidate, periods)
        return (
            limits
            if self.candidate == self.bounding
            else tuple(map(widened_to_hold, limits, values))
        )


def station_intervals(
    sample: Sample, fits: Fits, adoption: Adoption, settings: IntervalSettings
) -> Intervals:
    if adoption.candidate is None or adoption.interval_from is None:
        return Intervals(adoption.status, adoption.reason)
    settings, fewer = _affordable(settings, len(sample.gauged))
    fitter, periods = Fitter.from_fits(sample, settings, fits), settings.return_periods
    design = _Design(fitter, adoption.candidate, adoption.interval_from, settings)
    fitted = [candidate.name for candidate in fits.candidates if candidate.failure is None]
    names = dict.fromkeys((*fitted, design.candidate, design.bounding))
    candidates = {name: design.table_of(name) for name in names}
    table = headline(candidates[design.candidate], candidates[design.bounding])

    gauged, unfitted = _gauged_only(design)
    over, trend = (
        threshold_results(sample, settings),
        trend_results(fitter, fits, table, settings),
    )
    found = Intervals(
        "ok",
        confidence=settings.confidence,
        return_periods=periods,
        design=table,
        candidates=tuple(candidates.values()),
        notices=(
            *design_notices(table, fitter, design.bounding, settings),
            *amount_notices(fitter, settings),
            *unfitted,
            *fewer,
            *threshold_notices(over),
            *trend_notices(trend, fitter, fits, design.candidate, settings),
        ),
        over_threshold=over,
        trend=trend,
        predictive=_predictive(design, table.method),
    )
    if fits.tables_only:
        return found
    events, assessments, event_method = _return_periods(design, fits, table.method)
    return replace(
        found,
        methods=tuple(_by_method(method, design, candidates) for method in _methods(design)),
        gauged_only=headline(*map(gauged.table_of, (gauged.candidate, gauged.bounding)))
        if gauged
        else None,
        curves=_curves(design, gauged, fits, list(candidates)),
        ranks=_ranks(design, fits),
        events=events,
        risks=_risks(design),
        assessments=assessments,
        event_method=event_method,
        record_alone=_record_alone(design),
        shape=shape_curves(fitter.fit(design.candidate), settings.seed),
    )


def _affordable(settings: IntervalSettings, years: int) -> tuple[IntervalSettings, list[Notice]]:
    if settings.draws <= (most := MOST_SIMULATED_VALUES // years):
        return settings, []
    message = msg(
        "The limits rest on {draws} draws and not {asked}: years times draws is limited to "
        "{limit}.",
        draws=most,
        asked=settings.draws,
        limit=MOST_SIMULATED_VALUES,
    )
    return settings.model_copy(update={"draws": most}), [Notice("fewer-draws", "note", message)]


def _predictive(design: _Design, method: str) -> tuple[float | None, ...]:
    fit, settings = design.fitter.fit(design.bounding), design.settings
    if method in ("calibrated", "credible"):
        with suppress(HydrofreqError):  # The design table says why it has no limits.
            distributions = ensemble(
                fit, fit.solver, Request(method, 0.5, settings.draws, settings.seed)
            )
            periods = np.array(settings.return_periods)
            levels = np.where(
                fit.levels(periods) > -np.inf, distributions.predictive_levels(periods), np.nan
            )
            return tuple(
                plain(x) if not fit.events or x > fit.theta.location else None
                for x in levels.tolist()
            )
    return ()


def _record_alone(design: _Design) -> Levels | None:
    if entry_of(design.candidate).borrows:
        with suppress(HydrofreqError):
            return design.table_of(_without_other_rivers(design))
    return None


def _without_other_rivers(design: _Design) -> str:
    distribution = distribution_of(design.candidate)
    history = design.fitter.uses_history(design.candidate) and design.fitter.censors(
        f"{distribution}/mle"
    )
    return f"{distribution}/mle" if history else f"{distribution}/lmoments"


def _methods(design: _Design) -> tuple[str, ...]:
    """A fit that borrows has one method, and is compared with the record alone instead."""
    if entry_of(design.bounding).borrows:
        return ()
    fit = design.fitter.fit(design.bounding)
    if fit.events or fit.entry.conditional:
        return ("calibrated", "monte-carlo", "profile") if fit.events else fit.entry.intervals
    return tuple(method for method in INTERVALS if method not in ("credible", "regional"))


def _gauged_only(design: _Design) -> tuple[_Design | None, tuple[Notice, ...]]:
    """The adopted distribution and estimator on the gauged years, so that only the history
    differs."""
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


def _by_method(method: str, design: _Design, candidates: dict[str, Levels]) -> Levels:
    name, settings, note = design.bounding, design.settings, None
    if candidates[name].method == method:
        return candidates[name]
    entry, by_likelihood = design.fitter.fit(name).entry, f"{distribution_of(name)}/mle"
    borrows = method == "profile" and method not in entry.intervals
    # A censored fit rests on other data than `name`, so it would not compare methods alone.
    if borrows and by_likelihood in candidates and not design.fitter.censors(by_likelihood):
        name, note = (
            by_likelihood,
            msg("Around the maximum-likelihood fit of the same distribution."),
        )
    # Each Monte Carlo draw of a likelihood fit is an optimisation.
    costly = method == "monte-carlo" and entry.optimises
    if costly and not design.fitter.censors(name):
        settings = design.for_comparison
        note = msg("From {draws} draws.", draws=settings.draws)
    found = levels_by(method, design.fitter, name, settings.return_periods, settings)
    return replace(found, note=sentences((note, found.note)))


def _curves(design: _Design, gauged: _Design | None, fits: Fits, names: list[str]) -> Curves:
    """Points evenly spaced on Gumbel paper, over the plotted years and the design table."""
    spanned = [*design.settings.return_periods, *(1 / p.aep for p in fits.positions if p.aep < 1)]
    ends = np.array([min(_SHORTEST_PERIOD, *spanned), max(spanned)])
    first, last = -np.log(-np.log1p(-1 / ends))
    variate = np.linspace(first, last, _CURVE_POINTS)
    grid = -1 / np.expm1(-np.exp(-variate))
    grid[[0, -1]] = ends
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
    """The beta band holds for the ranks of a complete sample only."""
    fitter, count = design.fitter, len(fits.positions)
    periods = [1 / position.aep for position in fits.positions if position.aep < 1]
    fitted = (*estimates(fitter, design.candidate, periods), *[None] * (count - len(periods)))
    if fitter.has_history:
        return tuple(Rank(value, None, None) for value in fitted)
    # By symmetry, the band of rank i from below is that of the aep of rank i from either end.
    lower, upper = (
        yearly_chance(fitter.sample, side) for side in rank_band(count, design.settings.confidence)
    )
    return tuple(map(Rank, fitted, lower.tolist(), upper.tolist()))


def _return_periods(
    design: _Design, fits: Fits, method: str
) -> tuple[tuple[Event, ...], tuple[Assessment, ...], str | None]:
    """Those of the most extreme years and of the values to assess, and their interval method."""
    fitter, settings = design.fitter, design.settings
    indices = [position.observation for position in fits.positions[:_EVENTS]]
    assessed = []
    for amount in settings.assess:
        with suppress(HydrofreqError):  # `amount_notices` says why it is not assessed.
            assessed.append(fitter.in_sample_unit(amount))
    values = [*(fitter.floods[index].face_value or 0.0 for index in indices), *assessed]
    adopted, x = fitter.fit(design.candidate), np.array(values)
    fitted = x >= adopted.theta.location if adopted.events else np.full(len(x), True)
    chances = (fitted * adopted.chances(x, adopted.theta, adopted.occurrence)).tolist()
    periods = [plain(1 / chance) if chance > 0 else None for chance in chances]

    fit = fitter.fit(design.bounding)
    if method != "monte-carlo" and not (fit.censored and method in fit.entry.censored_intervals):
        method = "calibrated" if "calibrated" in fit.entry.intervals else fit.default_interval
    try:
        found = fit.return_period_limits(
            values, method, settings.confidence, settings.draws, settings.seed
        )
    except HydrofreqError:
        limited, used = [Estimate(period) for period in periods], None
    else:
        rows = zip(found.lower, found.upper, periods, strict=True)
        limited = [
            widened_to_hold(Estimate(None, plain(lo), plain(up)), period) for lo, up, period in rows
        ]
        limited = [
            own if known else Estimate(None) for own, known in zip(limited, fitted, strict=True)
        ]
        used = found.method
    events = tuple(
        Event(index, period, _return_time(period.value))
        for index, period in zip(indices, limited, strict=False)
    )
    return events, tuple(map(Assessment, assessed, limited[len(indices) :])), used


def _return_time(period: float | None) -> float | None:
    return plain(float(mean_return_time(period))) if period and period > 1 else None


def _risks(design: _Design) -> tuple[Risk, ...]:
    settings = design.settings
    lives, accepted = settings.design_lives, settings.accepted_risk
    # Under a trend the chance changes from year to year, and `trend_findings` gives the risks.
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
