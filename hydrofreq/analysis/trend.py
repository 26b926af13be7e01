"""The effect on the design values of a trend that the config names or the screening finds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.results import (
    ChangingRisk,
    Estimate,
    Fits,
    Levels,
    TrendModel,
    TrendResults,
)
from hydrofreq.analysis.screening import LEVEL
from hydrofreq.analysis.settings import IntervalSettings, Trend
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import distribution_of, entry_of
from hydrofreq.stats.inputs import annual_sample
from hydrofreq.stats.risk import return_period_for_risk
from hydrofreq.stats.trend import TrendFit

# The limits of `effect_is_reliable`. The first two are shares of the headline value.
_LARGEST_MISMATCH = 0.25
_SMALLEST_EFFECT = 0.005
_LARGEST_SHAPE = 0.5  # At k = -0.5 the variance becomes infinite.


def trend_results(
    fitter: Fitter, fits: Fits, design: Levels, settings: IntervalSettings
) -> TrendResults | None:
    """Fit a trend and measure its effect on the headline value. None if there is nothing to show.

    A trend in the config also gets a comparison of models and the risks over each design life.
    Without one, a trend is fitted only if the screening found one, and kept only if
    `effect_is_reliable`.
    """
    trend = configured_trend(settings, design.candidate)
    if trend is None:
        if fitter.sample.over_threshold or not any(n.code == "trend" for n in fits.notices):
            return None
        fitter = fitter.without_history()
    try:
        trend = trend or _default_trend(fitter, design.candidate)
        fitted = fitter.with_trend(trend.distribution, trend)
        at = fitter.design_covariates(trend)
    except HydrofreqError:  # If it was asked for, it is among the candidates with its reason.
        return None
    row = headline_row(settings.return_periods, fitter.sample.extreme)
    period = settings.return_periods[row]
    headline = design.levels[row].value
    years = [o.year or 0 for o in fitter.sample.gauged]
    covariates = fitter.covariates(trend.names, years)
    results = TrendResults(
        trend.candidate,
        trend.location,
        trend.scale,
        at,
        level=float(fitted.at(**at).return_level(period)),
        stationary=float(fitted.stationary.return_level(period)) if fitted.stationary else None,
        years=tuple(years),
        medians=tuple(fitted.levels(2, **covariates).tolist()),
        levels=tuple(fitted.levels(period, **covariates).tolist()),
    )
    if settings.trend is None:
        return results if effect_is_reliable(results, fitted, fitter, fits, headline) else None
    continues = "year" in trend.at
    return replace(
        results,
        models=tuple(_models(fitter, trend, settings.confidence)),
        risks=tuple(_risks(fitted, at, continues, headline, settings)),
        continues=continues,
        accepted_risk=settings.accepted_risk,
    )


def configured_trend(settings: IntervalSettings, adopted: str) -> Trend | None:
    """The config's trend, if any. If a trend is adopted, it takes the adopted distribution."""
    if settings.trend and entry_of(adopted).conditional:
        return settings.trend.model_copy(update={"distribution": distribution_of(adopted)})
    return settings.trend


def _default_trend(fitter: Fitter, adopted: str) -> Trend:
    """The trend to fit where the screening found one and the config names none.

    The location follows the year. For a positive variable the scale does too, if that improves the
    likelihood significantly.
    """
    in_location = Trend(distribution="gumbel" if distribution_of(adopted) == "gumbel" else "gev")
    simpler = fitter.with_trend(in_location.distribution, in_location)
    if fitter.nonnegative is False:
        return in_location
    in_both = in_location.model_copy(update={"scale": ("year",)})
    try:
        fuller = fitter.with_trend(in_both.distribution, in_both)
    except HydrofreqError:
        return in_location
    deviance = max(2 * (fuller.log_likelihood - simpler.log_likelihood), 0)
    return in_both if chdtrc(1, deviance) < LEVEL else in_location


def zero_years(fitter: Fitter) -> int:
    """The number of years whose value is a zero that belongs to a probability mass."""
    _, zeros = annual_sample(fitter.values, fitter.nonnegative)
    return zeros


def effect_is_reliable(
    results: TrendResults, fitted: TrendFit, fitter: Fitter, fits: Fits, headline: float | None
) -> bool:
    """Whether the gap between the fits with and without the trend may be quoted as its effect.

    The fit without it must be near the design table's `headline` value, the gap must not be
    negligible, both fits must be plausible, and a trend in time must agree with Sen's slope.
    """
    if (
        headline is None
        or results.stationary is None
        or not fitted.stationary
        or zero_years(fitter)
    ):
        return False
    is_positive = fitter.nonnegative is not False
    # A level has no natural zero, so it is measured from the middle of the record.
    origin = 0 if is_positive else float(np.median(fitter.values))
    size = abs(headline - origin)
    effect = results.level - results.stationary
    shapes = [fit.parameters.get("k", 0.0) for fit in (fitted, fitted.stationary)]
    return (
        abs(results.stationary - headline) <= _LARGEST_MISMATCH * size
        and abs(effect) > _SMALLEST_EFFECT * size
        and all(abs(k) < _LARGEST_SHAPE for k in shapes)
        and (not is_positive or min(results.level, *results.medians) > 0)
        and (results.at.keys() != {"year"} or _agrees_with_sen(results, effect, fits))
    )


def _agrees_with_sen(results: TrendResults, effect: float, fits: Fits) -> bool:
    """Whether the fitted median changes over the record as Sen's slope does, within a factor of 2.

    If levels are given for the last year or later, the `effect` must also have the slope's sign.
    """
    test = next(test for test in fits.screening if test.name == "mann-kendall")
    sen_change = test.statistics["slope"] * (results.years[-1] - results.years[0])
    median_change = results.medians[-1] - results.medians[0]
    if not sen_change or not 0.5 <= median_change / sen_change <= 2:
        return False
    return effect * sen_change > 0 or results.at["year"] < results.years[-1]


def _models(fitter: Fitter, trend: Trend, confidence: float) -> Iterator[TrendModel]:
    """Fit the GEV and Gumbel, each without and with the trend, so that they can be compared."""
    no_trend = trend.model_copy(update={"location": (), "scale": ()})
    for distribution in ("gev", "gumbel"):
        for model in (no_trend, trend):
            stationary = model is no_trend
            try:
                fitted = fitter.with_trend(distribution, model)
            except HydrofreqError as error:
                yield TrendModel(distribution, stationary, failure=error.message)
                continue
            limits = fitted.parameter_limits(confidence)
            yield TrendModel(
                distribution,
                stationary,
                parameters={
                    name: Estimate(value, *map(plain, limits[name]))
                    for name, value in fitted.parameters.items()
                },
                log_likelihood=fitted.log_likelihood,
                aic=fitted.aic,
                p_value=fitted.p_value,
            )


def _risks(
    fitted: TrendFit,
    at: dict[str, float],
    continues: bool,
    value: float | None,
    settings: IntervalSettings,
) -> Iterator[ChangingRisk]:
    """For each design life: the chance of meeting `value`, and the level for the accepted risk.

    If the trend `continues`, the year advances from the one in `at`. Other covariates are held.
    """
    if value is None:
        return
    for life in settings.design_lives:
        ahead = {name: np.full(life, x) for name, x in at.items()}
        if continues:
            ahead["year"] = at["year"] + np.arange(life, dtype=float)
        level = _level_for_risk(fitted, ahead, life, settings)
        yield ChangingRisk(life, fitted.risk(value, **ahead), level)


def _level_for_risk(
    fitted: TrendFit, ahead: dict[str, Array], life: int, settings: IntervalSettings
) -> float | None:
    """The level with the accepted chance of being passed at least once in the years `ahead`.

    It lies among the levels that each single year would give for this risk. It is 0 for a low flow
    whose chance of reaching zero is already greater.
    """
    accepted = settings.accepted_risk
    with np.errstate(all="ignore"):  # A trend in the scale overflows over thousands of years.
        yearly_levels = fitted.levels(float(return_period_for_risk(accepted, life)), **ahead)
    if not np.isfinite(yearly_levels).all():
        return None

    def excess(level: float) -> float:
        return fitted.risk(level, **ahead) - accepted

    lowest, highest = float(yearly_levels.min()), float(yearly_levels.max())
    if excess(lowest) * excess(highest) < 0:
        from scipy.optimize import brentq  # Slow to import, and only a stated trend needs it.

        return float(brentq(excess, lowest, highest, maxiter=2000))
    # The risk stays on one side of the accepted one: at the floor, or by rounding.
    mildest, most_extreme = lowest, highest
    if settings.extreme == "minimum":
        mildest, most_extreme = highest, lowest
    return most_extreme if excess(most_extreme) >= 0 else mildest


def stated(at: dict[str, float]) -> str:
    """Write covariate values for a sentence: `2025` for a year alone, or `year = 2025, soi = 1`."""
    if at.keys() == {"year"}:
        return f"{at['year']:.6g}"
    return ", ".join(f"{name} = {value:.6g}" for name, value in at.items())
