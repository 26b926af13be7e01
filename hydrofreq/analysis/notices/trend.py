"""Warnings about a trend: what it does to the headline value, and what a fitted one misses."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, log10

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.levels import estimates, headline_row, sentences
from hydrofreq.analysis.results import Fits, TrendResults
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.analysis.trend import configured_trend, is_telling, stated, zero_years
from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.stats.catalogue import distribution_of, entry_of


def trend_notices(
    found: TrendResults | None,
    fitter: Fitter,
    fits: Fits,
    adopted: str,
    settings: IntervalSettings,
) -> Iterator[Notice]:
    """A notice with the code `trend` takes the place of the screening's."""
    if trend := configured_trend(settings, adopted):
        if failure := next(c.failure for c in fits.candidates if c.name == trend.candidate):
            yield Notice(
                "trend-not-fitted", "caution", msg("The trend cannot be fitted. {why}", why=failure)
            )
        elif beyond := sentences(fitter.fit(trend.candidate).notes):
            yield Notice("trend-extrapolated", "caution", beyond)
    zeros = zero_years(fitter) if found else 0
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
    if found and entry_of(adopted).conditional:
        yield _of_an_adopted_trend(found, fits, zeros)
    elif screened and (effect := _effect(found, fitter, fits, adopted, settings)):
        yield Notice("trend", "caution", sentences([screened, effect]) or screened)


def _of_an_adopted_trend(found: TrendResults, fits: Fits, zeros: int) -> Notice:
    """A note, or a caution where the screening finds a change that this trend may not describe."""
    scope = msg(
        "The design values are those for {at}, and change with the trend. The plots show them "
        "against observations of all years.",
        at=stated(found.at),
    )
    significant = {test.name: test.finding for test in fits.screening if test.significant}
    change = significant.get("mann-kendall") or significant.get("pettitt")
    if change is None:
        return Notice("trend", "note", scope)
    if zeros:
        doubt = msg("The fitted trend may miss this: check when the zeros fall.")
    elif "year" not in found.location:
        doubt = msg("The fitted trend may miss this, as its location does not follow the year.")
    elif "mann-kendall" not in significant:
        doubt = msg("The fitted trend may miss this, as it is gradual.")
    else:
        return Notice("trend", "note", scope)
    return Notice("trend", "caution", sentences([change, doubt, scope]) or scope)


def _effect(
    found: TrendResults | None,
    fitter: Fitter,
    fits: Fits,
    adopted: str,
    settings: IntervalSettings,
) -> Message | None:
    """What the change with time that the screening found does to the headline value."""
    trend = settings.trend
    if found is None:
        if trend or fitter.sample.over_threshold:
            return None
        return msg("No reliable size can be given for the effect.")
    if "year" not in found.at:
        return msg(
            "The trend that was fitted follows {names} and not the year, so it gives no size for "
            "this change.",
            names=tuple(found.at),
        )
    period = settings.return_periods[headline_row(settings.return_periods, fitter.sample.extreme)]
    (headline,) = estimates(fitter, adopted, [period])
    if trend:
        fitted = fitter.with_trend(trend.distribution, trend)
        if not is_telling(found, fitted, fitter, fits, headline):
            return msg(
                "No reliable size can be given for the effect: compare the fits in trends.csv."
            )
    assert headline is not None, "a telling trend has a headline value"
    return _difference(found, fitter, period, headline)


def _difference(found: TrendResults, fitter: Fitter, period: float, headline: float) -> Message:
    """The headline value without the trend and with it, rounded so that the figures add up."""
    assert found.stationary is not None
    decimals = _decimals(found.stationary, found.level)
    before = round(found.stationary, decimals)
    after = round(found.level, decimals)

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
    cause = msg("the trend") if found.at.keys() == {"year"} else msg("all the covariates")
    difference = replace(
        text,
        values={
            "cause": cause,
            "period": period,
            "at": stated(found.at),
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
        distribution=distribution_of(found.candidate),
    )


def _decimals(one: float, other: float) -> int:
    """Enough for three significant figures of the larger value, and two of the difference."""
    size, difference = max(abs(one), abs(other)), abs(one - other)
    return max(2 - floor(log10(size)), 1 - floor(log10(difference)))
