"""What a trend does to the design values: as the config asks, or as the screening suggests."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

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
from hydrofreq.analysis.screening import amount
from hydrofreq.analysis.settings import IntervalSettings, Trend
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.stats.catalogue import law_of
from hydrofreq.stats.trend import TrendFit


def trend_findings(
    fitter: Fitter, fits: Fits, design: Levels, settings: IntervalSettings
) -> TrendFindings | None:
    trend = settings.trend
    if trend is None:
        if fitter.sample.over_threshold or not any(n.code == "trend" for n in fits.notices):
            return None
        trend = Trend(distribution="gumbel" if law_of(design.candidate) == "gumbel" else "gev")
        fitter = replace(fitter, gauged_only=True)
    try:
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
        return found
    continues = "year" in trend.at
    return replace(
        found,
        models=tuple(_models(fitter, trend, settings.confidence)),
        risks=tuple(_risks(fitted, at, continues, design.levels[row].value, settings)),
        continues=continues,
    )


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
    if found is None:
        return
    if adopted.endswith("/trend"):
        message = msg(
            "The design values are those for {at}, and change with the trend. The plots show them "
            "against observations of all years.",
            at=stated(found.at),
        )
        yield Notice("trend", "note", message)
    elif screened := next((n.message for n in fits.notices if n.code == "trend"), None):
        yield Notice(
            "trend",
            "caution",
            sentences([screened, difference(found, fitter, settings)]) or screened,
        )


def difference(found: TrendFindings, fitter: Fitter, settings: IntervalSettings) -> Message | None:
    if found.stationary is None:
        return None
    change = found.level - found.stationary
    size = amount(abs(change), fitter.sample.unit)
    if fitter.nonnegative is not False and found.stationary > 0:
        size = msg("{size} ({share:.0%})", size=size, share=abs(change) / found.stationary)
    period = settings.return_periods[headline_row(settings.return_periods, fitter.sample.extreme)]
    text = (
        msg("Allowing for the trend would raise the {period:.6g}-year value for {at} by {size}.")
        if change > 0
        else msg(
            "Allowing for the trend would lower the {period:.6g}-year value for {at} by {size}."
        )
    )
    return replace(text, values={"period": period, "at": stated(found.at), "size": size})
