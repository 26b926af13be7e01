"""What a trend does to the design values: as the config asks, or as the screening suggests."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc

from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.levels import headline_row, sentences
from hydrofreq.analysis.results import (
    ChangingRisk,
    Estimate,
    Fits,
    Levels,
    TrendFindings,
    TrendModel,
)
from hydrofreq.analysis.screening import LEVEL, amount
from hydrofreq.analysis.settings import IntervalSettings, Trend
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.stats.catalogue import law_of
from hydrofreq.stats.inputs import annual_sample
from hydrofreq.stats.trend import TrendFit

# A difference between two fits tells of the headline value only if the stationary one is near it,
# and neither has a tail without a variance.
_NEAR, _WILDEST_SHAPE, _LEAST_SHARE = 0.25, 0.5, 0.005


def trend_findings(
    fitter: Fitter, fits: Fits, design: Levels, settings: IntervalSettings
) -> TrendFindings | None:
    """Where only the screening calls for them, None unless they tell of the headline value."""
    trend = settings.trend
    if trend is None:
        if fitter.sample.over_threshold or not any(n.code == "trend" for n in fits.notices):
            return None
        fitter = replace(fitter, gauged_only=True)
    try:
        trend = trend or _default_trend(fitter, design.candidate)
        fitted, at = fitter.with_trend(trend.distribution, trend), fitter.condition(trend)
    except HydrofreqError:  # If it was asked for, it is among the candidates with its reason.
        return None
    row = headline_row(settings.return_periods, fitter.sample.extreme)
    period, years = settings.return_periods[row], [o.year or 0 for o in fitter.sample.gauged]
    covariates = fitter.covariates(trend.names, years)
    found = TrendFindings(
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
        return found if _is_telling(found, fitted, fitter, fits, design.levels[row].value) else None
    continues = "year" in trend.at
    return replace(
        found,
        models=tuple(_models(fitter, trend, settings.confidence)),
        risks=tuple(_risks(fitted, at, continues, design.levels[row].value, settings)),
        continues=continues,
    )


def _default_trend(fitter: Fitter, adopted: str) -> Trend:
    """In the location; in the scale too, where a positive variable shows one."""
    trend = Trend(distribution="gumbel" if law_of(adopted) == "gumbel" else "gev")
    simpler = fitter.with_trend(trend.distribution, trend).log_likelihood
    if fitter.nonnegative is not False:
        both = trend.model_copy(update={"scale": ("year",)})
        with suppress(HydrofreqError):
            gain = fitter.with_trend(both.distribution, both).log_likelihood - simpler
            return both if chdtrc(1, max(2 * gain, 0)) < LEVEL else trend
    return trend


def _zeros(fitter: Fitter) -> int:
    """The years that are a mass at zero."""
    return annual_sample(fitter.values, fitter.nonnegative)[1]


def _is_telling(
    found: TrendFindings, fitted: TrendFit, fitter: Fitter, fits: Fits, headline: float | None
) -> bool:
    """Whether the fits with and without the trend show what it does to the headline value."""
    if headline is None or found.stationary is None or not fitted.stationary or _zeros(fitter):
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


def _follows_sen(found: TrendFindings, change: float, fits: Fits) -> bool:
    """The median moves within a factor of 2 of Sen's slope, and the last level the same way."""
    test = next(test for test in fits.screening if test.name == "mann-kendall")
    sen = test.statistics["slope"] * (found.years[-1] - found.years[0])
    if not sen or not 0.5 <= (found.medians[-1] - found.medians[0]) / sen <= 2:
        return False
    return change * sen > 0 or found.at["year"] < found.years[-1]


def _models(fitter: Fitter, trend: Trend, confidence: float) -> Iterator[TrendModel]:
    constant = trend.model_copy(update={"location": (), "scale": ()})
    for law in ("gev", "gumbel"):
        for own in (constant, trend):
            try:
                fitted = fitter.with_trend(law, own)
            except HydrofreqError as error:
                yield TrendModel(law, own is constant, error.message)
                continue
            limits = fitted.parameter_limits(confidence)
            parameters = {
                n: Estimate(x, *map(plain, limits[n])) for n, x in fitted.parameters.items()
            }
            measures = (fitted.log_likelihood, fitted.aic, fitted.p_value)
            yield TrendModel(law, own is constant, None, parameters, *measures)


def _risks(
    fitted: TrendFit,
    at: dict[str, float],
    continues: bool,
    value: float | None,
    settings: IntervalSettings,
) -> Iterator[ChangingRisk]:
    """The years advance only from one that the config states. Other covariates are held."""
    for life in settings.design_lives if value is not None else ():
        ahead = {
            name: x + np.arange(life) * (continues and name == "year") for name, x in at.items()
        }
        risk, level = partial(fitted.risk, **ahead), None
        # The level lies among those that each single year would give for this risk.
        each = fitted.levels(-1 / np.expm1(np.log1p(-settings.accepted_risk) / life), **ahead)
        with suppress(ValueError):
            ends = each.min(), each.max()
            level = (
                brentq(lambda x, risk=risk: risk(x) - settings.accepted_risk, *ends)
                if np.ptp(each)
                else each[0]
            )
        yield ChangingRisk(life, risk(value or 0.0), plain(level))


def stated(at: dict[str, float]) -> str:
    """`2025`, or `year = 2025, soi = 1`."""
    if at.keys() == {"year"}:
        return f"{at['year']:.6g}"
    return ", ".join(f"{name} = {value:.6g}" for name, value in at.items())


def trend_notices(
    found: TrendFindings | None,
    fitter: Fitter,
    fits: Fits,
    adopted: str,
    settings: IntervalSettings,
) -> Iterator[Notice]:
    if trend := settings.trend:
        if failure := next(c.failure for c in fits.candidates if c.name == trend.candidate):
            yield Notice(
                "trend-not-fitted", "caution", msg("The trend cannot be fitted. {why}", why=failure)
            )
        elif beyond := sentences(fitter.fit(trend.candidate).notes):
            yield Notice("trend-extrapolated", "caution", beyond)
    screened = next((n.message for n in fits.notices if n.code == "trend"), None)
    zeros = _zeros(fitter) if found else 0
    if zeros:
        message = msg(
            "The trend is fitted to the values above zero alone: the chance of a zero ({zeros} of "
            "{total} years) is taken never to change. If the zeros gather early or late, exclude "
            "the years that are unlike the present instead.",
            zeros=zeros,
            total=len(fitter.values),
        )
        yield Notice("trend-ignores-zeros", "caution", message)
    if found and adopted.endswith("/trend"):
        message = msg(
            "The design values are those for {at}, and change with the trend. The plots show them "
            "against observations of all years.",
            at=stated(found.at),
        )
        if screened and zeros:
            finding = next(test.finding for test in fits.screening if test.name == "mann-kendall")
            doubt = msg("The fitted trend may miss this: check when the zeros fall.")
            yield Notice("trend", "caution", sentences([finding, doubt, message]) or message)
        else:
            yield Notice("trend", "note", message)
    elif screened and (effect := _effect(found, fitter, fits, adopted, settings)):
        yield Notice("trend", "caution", sentences([screened, effect]) or screened)


def _effect(
    found: TrendFindings | None,
    fitter: Fitter,
    fits: Fits,
    adopted: str,
    settings: IntervalSettings,
) -> Message | None:
    period = settings.return_periods[headline_row(settings.return_periods, fitter.sample.extreme)]
    if found is None:
        if settings.trend or fitter.sample.over_threshold:
            return None
        return msg("No reliable size can be given for the effect.")
    if (trend := settings.trend) and not _is_telling(
        found,
        fitter.with_trend(trend.distribution, trend),
        fitter,
        fits,
        plain(float(fitter.fit(adopted).return_level(period))),
    ):
        return msg("No reliable size can be given for the effect: compare the fits in trends.csv.")
    return _difference(found, fitter, period)


def _difference(found: TrendFindings, fitter: Fitter, period: float) -> Message:
    assert found.stationary is not None
    change = found.level - found.stationary
    size = amount(abs(change), fitter.sample.unit)
    if fitter.nonnegative is not False:
        size = msg("{size} ({share:.0%})", size=size, share=abs(change) / found.stationary)
    text = (
        msg("Allowing for the trend would raise the {period:.6g}-year value for {at} by {size}.")
        if change > 0
        else msg(
            "Allowing for the trend would lower the {period:.6g}-year value for {at} by {size}."
        )
    )
    return replace(text, values={"period": period, "at": stated(found.at), "size": size})
