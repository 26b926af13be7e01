"""What a trend does to the design values: as the config asks, or as the screening suggests."""

from collections.abc import Iterator
from contextlib import suppress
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

# A difference between two fits tells of the headline value only if the stationary one is near it,
# and neither has a tail without a variance.
_NEAR, _WILDEST_SHAPE, _LEAST_SHARE = 0.25, 0.5, 0.005


def trend_results(
    fitter: Fitter, fits: Fits, design: Levels, settings: IntervalSettings
) -> TrendResults | None:
    """Where only the screening calls for them, None unless they tell of the headline value."""
    trend = configured_trend(settings, design.candidate)
    if trend is None:
        if fitter.sample.over_threshold or not any(n.code == "trend" for n in fits.notices):
            return None
        fitter = fitter.without_history()
    try:
        trend = trend or _default_trend(fitter, design.candidate)
        fitted, at = fitter.with_trend(trend.distribution, trend), fitter.condition(trend)
    except HydrofreqError:  # If it was asked for, it is among the candidates with its reason.
        return None
    row = headline_row(settings.return_periods, fitter.sample.extreme)
    period, years = settings.return_periods[row], [o.year or 0 for o in fitter.sample.gauged]
    covariates = fitter.covariates(trend.names, years)
    found = TrendResults(
        trend.candidate,
        trend.location,
        trend.scale,
        at,
        float(fitted.at(**at).return_level(period)),
        float(fitted.stationary.return_level(period)) if fitted.stationary else None,
        tuple(years),
        tuple(fitted.levels(2, **covariates).tolist()),
        tuple(fitted.levels(period, **covariates).tolist()),
    )
    if settings.trend is None:
        return found if is_telling(found, fitted, fitter, fits, design.levels[row].value) else None
    continues = "year" in trend.at
    return replace(
        found,
        models=tuple(_models(fitter, trend, settings.confidence)),
        risks=tuple(_risks(fitted, at, continues, design.levels[row].value, settings)),
        continues=continues,
        accepted_risk=settings.accepted_risk,
    )


def configured_trend(settings: IntervalSettings, adopted: str) -> Trend | None:
    """The config's trend, if any. Where a trend is adopted, it has the adopted distribution."""
    if settings.trend and entry_of(adopted).conditional:
        return settings.trend.model_copy(update={"distribution": distribution_of(adopted)})
    return settings.trend


def _default_trend(fitter: Fitter, adopted: str) -> Trend:
    """In the location; in the scale too, where a positive variable shows one."""
    trend = Trend(distribution="gumbel" if distribution_of(adopted) == "gumbel" else "gev")
    simpler = fitter.with_trend(trend.distribution, trend).log_likelihood
    if fitter.nonnegative is not False:
        both = trend.model_copy(update={"scale": ("year",)})
        with suppress(HydrofreqError):
            gain = fitter.with_trend(both.distribution, both).log_likelihood - simpler
            return both if chdtrc(1, max(2 * gain, 0)) < LEVEL else trend
    return trend


def zero_years(fitter: Fitter) -> int:
    """The years that are a mass at zero."""
    return annual_sample(fitter.values, fitter.nonnegative)[1]


def is_telling(
    found: TrendResults, fitted: TrendFit, fitter: Fitter, fits: Fits, headline: float | None
) -> bool:
    """Whether the fits with and without the trend show what it does to the headline value."""
    if headline is None or found.stationary is None or not fitted.stationary or zero_years(fitter):
        return False
    positive, change = fitter.nonnegative is not False, found.level - found.stationary
    # A level has no natural zero, so it is measured from the middle of the record.
    size = abs(headline - (0 if positive else float(np.median(fitter.values))))
    shapes = (fit.parameters.get("k", 0.0) for fit in (fitted, fitted.stationary))
    return (
        abs(found.stationary - headline) <= _NEAR * size
        and abs(change) > _LEAST_SHARE * size
        and all(abs(k) < _WILDEST_SHAPE for k in shapes)
        and (not positive or min(found.level, *found.medians) > 0)
        and (found.at.keys() != {"year"} or _follows_sen(found, change, fits))
    )


def _follows_sen(found: TrendResults, change: float, fits: Fits) -> bool:
    """The median moves within a factor of 2 of Sen's slope, and the last level the same way."""
    test = next(test for test in fits.screening if test.name == "mann-kendall")
    sen = test.statistics["slope"] * (found.years[-1] - found.years[0])
    if not sen or not 0.5 <= (found.medians[-1] - found.medians[0]) / sen <= 2:
        return False
    return change * sen > 0 or found.at["year"] < found.years[-1]


def _models(fitter: Fitter, trend: Trend, confidence: float) -> Iterator[TrendModel]:
    constant = trend.model_copy(update={"location": (), "scale": ()})
    for distribution in ("gev", "gumbel"):
        for own in (constant, trend):
            try:
                fitted = fitter.with_trend(distribution, own)
            except HydrofreqError as error:
                yield TrendModel(distribution, own is constant, error.message)
                continue
            limits = fitted.parameter_limits(confidence)
            parameters = {
                n: Estimate(x, *map(plain, limits[n])) for n, x in fitted.parameters.items()
            }
            measures = (fitted.log_likelihood, fitted.aic, fitted.p_value)
            yield TrendModel(distribution, own is constant, None, parameters, *measures)


def _risks(
    fitted: TrendFit,
    at: dict[str, float],
    continues: bool,
    value: float | None,
    settings: IntervalSettings,
) -> Iterator[ChangingRisk]:
    """The years advance only from one that the config states. Other covariates are held."""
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
    accepted, minima = settings.accepted_risk, settings.extreme == "minimum"
    with np.errstate(all="ignore"):  # A trend in the scale overflows over thousands of years.
        each = fitted.levels(float(return_period_for_risk(accepted, life)), **ahead)
    if not np.isfinite(each).all():
        return None

    def excess(level: float) -> float:
        return fitted.risk(level, **ahead) - accepted

    lowest, highest = float(each.min()), float(each.max())
    if excess(lowest) * excess(highest) < 0:
        from scipy.optimize import brentq  # Slow to import, and only a stated trend needs it.

        return float(brentq(excess, lowest, highest, maxiter=2000))
    # The risk stays on one side of the accepted one: at the floor, or by rounding.
    mildest, most_extreme = (highest, lowest) if minima else (lowest, highest)
    return most_extreme if excess(most_extreme) >= 0 else mildest


def stated(at: dict[str, float]) -> str:
    """`2025`, or `year = 2025, soi = 1`."""
    if at.keys() == {"year"}:
        return f"{at['year']:.6g}"
    return ", ".join(f"{name} = {value:.6g}" for name, value in at.items())
