"""Notices about a trend: its effect on the headline value, and what a fitted one may miss."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, log10

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.levels import estimates, headline_row, sentences
from hydrofreq.analysis.results import Fits, TrendResults
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.analysis.trend import configured_trend, effect_is_reliable, stated, zero_years
from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.stats.catalogue import distribution_of, entry_of


def trend_notices(
    results: TrendResults | None,
    fitter: Fitter,
    fits: Fits,
    adopted: str,
    settings: IntervalSettings,
) -> Iterator[Notice]:
    """Warn of a trend that failed, is extrapolated or ignores zeros, and give its effect.

    A notice with the code `trend` takes the place of the screening's.
    """
    if trend := configured_trend(settings, adopted):
        if failure := next(c.failure for c in fits.candidates if c.name == trend.candidate):
            yield Notice(
                "trend-not-fitted", "caution", msg("The trend cannot be fitted. {why}", why=failure)
            )
        elif beyond := sentences(fitter.fit(trend.candidate).notes):
            yield Notice("trend-extrapolated", "caution", beyond)
    zeros = zero_years(fitter) if results else 0
    if zeros:
        message = msg(
            "The trend is fitted to the values above zero alone: the chance of a zero ({zeros} of "
            "{total} years) is taken never to change. If the zeros gather early or late, exclude "
            "the years that are unlike the present instead.",
            zeros=zeros,
            total=len(fitter.values),
        )
        yield Notice("trend-ignores-zeros", "caution", message)
    screened = next((n.message for n in fits.notices if n.code == "trend"), None)
    if results and entry_of(adopted).conditional:
        yield _adopted_trend_notice(results, fits, zeros)
    elif screened:
        effect = _describe_effect(results, fitter, fits, adopted, settings)
        if effect:
            yield Notice("trend", "caution", sentences([screened, effect]) or screened)


def _adopted_trend_notice(results: TrendResults, fits: Fits, zeros: int) -> Notice:
    """Say which covariate values an adopted trend's design values are for.

    It is a note, or a caution if the screening found a change that this trend may not describe.
    """
    scope = msg(
        "The design values are those for {at}, and change with the trend. The plots show them "
        "against observations of all years.",
        at=stated(results.at),
    )
    significant = {test.name: test.finding for test in fits.screening if test.significant}
    change = significant.get("mann-kendall") or significant.get("pettitt")
    if change is None:
        return Notice("trend", "note", scope)
    if zeros:
        shortcoming = msg("The fitted trend may miss this: check when the zeros fall.")
    elif "year" not in results.location:
        shortcoming = msg(
            "The fitted trend may miss this, as its location does not follow the year."
        )
    elif "mann-kendall" not in significant:
        shortcoming = msg("The fitted trend may miss this, as it is gradual.")
    else:
        return Notice("trend", "note", scope)
    return Notice("trend", "caution", sentences([change, shortcoming, scope]) or scope)


def _describe_effect(
    results: TrendResults | None,
    fitter: Fitter,
    fits: Fits,
    adopted: str,
    settings: IntervalSettings,
) -> Message | None:
    """Say what the screening's trend does to the headline value, or why no size can be given.

    None if there is nothing to add to the screening's own notice.
    """
    trend = settings.trend
    if results is None:
        if trend or fitter.sample.over_threshold:
            return None
        return msg("No reliable size can be given for the effect.")
    if "year" not in results.at:
        return msg(
            "The trend that was fitted follows {names} and not the year, so it gives no size for "
            "this change.",
            names=tuple(results.at),
        )
    period = settings.return_periods[headline_row(settings.return_periods, fitter.sample.extreme)]
    (headline,) = estimates(fitter, adopted, [period])
    if trend:
        fitted = fitter.with_trend(trend.distribution, trend)
        if not effect_is_reliable(results, fitted, fitter, fits, headline):
            return msg(
                "No reliable size can be given for the effect: compare the fits in trends.csv."
            )
    assert headline is not None, "a reliable effect has a headline value"
    return _describe_difference(results, fitter, period, headline)


def _describe_difference(
    results: TrendResults, fitter: Fitter, period: float, headline: float
) -> Message:
    """Quote the headline value without and with the trend, rounded so that the figures add up."""
    assert results.stationary is not None
    decimals = _decimals(results.stationary, results.level)
    before = round(results.stationary, decimals)
    after = round(results.level, decimals)

    def with_unit(value: float) -> Message:
        if unit := fitter.sample.unit:
            return msg("{value} {unit}", value=value, unit=unit)
        return msg("{value}", value=value)

    size = with_unit(round(abs(after - before), decimals))
    if fitter.nonnegative is not False:
        size = msg("{size} ({share:.0%})", size=size, share=abs(after - before) / before)
    if after > before:
        text = msg(
            "Allowing for {cause} would raise the {period:.6g}-year value for {at} by {size}, from "
            "{before} to {after}."
        )
    else:
        text = msg(
            "Allowing for {cause} would lower the {period:.6g}-year value for {at} by {size}, from "
            "{before} to {after}."
        )
    cause = msg("the trend") if results.at.keys() == {"year"} else msg("all the covariates")
    difference = replace(
        text,
        values={
            "cause": cause,
            "period": period,
            "at": stated(results.at),
            "size": size,
            "before": before,
            "after": with_unit(after),
        },
    )
    if round(headline, decimals) == before:
        return difference
    return msg(
        "{difference} Both figures are by maximum likelihood ({distribution}); the design table "
        "comes from another fit.",
        difference=difference,
        distribution=distribution_of(results.candidate),
    )


def _decimals(one: float, other: float) -> int:
    """The decimals that show three digits of the larger value, and two of the difference."""
    size, difference = max(abs(one), abs(other)), abs(one - other)
    return max(2 - floor(log10(size)), 1 - floor(log10(difference)))
