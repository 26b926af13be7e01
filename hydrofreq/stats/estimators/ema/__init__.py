"""Bulletin 17C: log-Pearson III by expected moments, with its low outliers censored."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, Literal, get_args

import numpy as np

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import why_unknown
from hydrofreq.stats.data import Data
from hydrofreq.stats.details import EmaDetails, Skew
from hydrofreq.stats.distributions import DISTRIBUTIONS
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import ArgumentError, FitError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.estimators.ema import cohn
from hydrofreq.stats.estimators.ema.expected_moments import MIN_SKEW, expected_moments
from hydrofreq.stats.estimators.ema.weighting import SMALLEST_ADJUSTED_SKEW, Weighting, factor
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.significance.low_outliers import LowOutliers, Rule, multiple_grubbs_beck

LowOutlierRule = Literal["mgbt", "none"] | float

_LP3 = DISTRIBUTIONS["lp3"]
# Log-odds at which the limits are made to rise with the return period, from the median outwards.
_LADDER = np.arange(0, 14, 0.25)


class ExpectedMoments(Solver):
    options = ("low_outliers", "skew", "regional_skew", "regional_skew_mse", "weighting")

    def fit(self, draft: Draft, **options: Any) -> Draft:
        return _fit(draft, **options)

    def save(self, fit: Fitted) -> Solution:
        """Nothing: the fit also censors the record and prepares its own limits."""
        return {}

    def why_not_interval(self, fit: Fitted, method: str) -> Message | None:
        if method == "profile":
            return msg("Expected moments have no likelihood to profile. Use asymptotic.")
        if method == "monte-carlo":
            return msg(
                "Samples drawn from the fitted distribution would lack the low outliers that "
                "Bulletin 17C guards against, so they would not measure its error. Use asymptotic."
            )
        plain = fit.record.is_complete and fit.details_as(EmaDetails).skew_option == "station"
        if plain or method not in fit.entry.intervals[1:]:
            return super().why_not_interval(fit, method)
        return msg(
            "The {method} interval cannot allow for censored years, low outliers or a regional "
            "skew. Use asymptotic.",
            method=method,
        )

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        ladder = np.r_[-_LADDER[:0:-1], _LADDER]
        ladder = ladder[(ladder >= log_odds.min(initial=0)) & (ladder <= log_odds.max(initial=0))]

        def statistics(moments: Array) -> Array:
            theta = Theta(*np.moveaxis(moments, -1, 0)).against_values()
            levels = fit.rising(np.r_[log_odds, ladder], theta)
            return np.concatenate([theta.location, np.log(theta.scale), theta.shape, levels], -1)

        both = cohn.limits(statistics, fit.details_as(EmaDetails).quadratures(), confidence)
        both[:, 1] = np.exp(both[:, 1])
        parameters, levels, rungs = np.split(both, [3, 3 + len(log_odds)], axis=1)
        return np.hstack([parameters, _monotonic(log_odds, levels, ladder, rungs)])

    def describe(self, fit: Fitted) -> tuple[Message, ...]:
        details = fit.details_as(EmaDetails)
        station = msg(
            "The station skew is {skew:.3f} (mean square error {mse:.3f}).",
            skew=details.station_skew,
            mse=details.station_skew_mse,
        )
        used = {
            "weighted": msg("{station} It is weighted with the regional skew.", station=station),
            "regional": msg("{station} The regional skew is used in its place.", station=station),
            "station": msg("{station} No regional skew is used.", station=station),
        }
        return (used[details.skew_option], *fit.notes)


EMA = ExpectedMoments()


def _monotonic(log_odds: Array, limits: Array, ladder: Array, rungs: Array) -> Array:
    """In short records a limit can turn back in the tail; as in PeakFQ it is then held level.

    The rungs are fixed, so that a limit does not depend on which other periods were asked for.
    """
    side = np.sign(log_odds)[:, None]
    passed = (side * ladder >= 0) & (np.abs(ladder) <= np.abs(log_odds)[:, None])
    furthest = np.where(passed, side * rungs[:, None, :], -np.inf).max(axis=-1)
    return np.where(side.T * limits < furthest, side.T * furthest, limits)


def _fit(
    draft: Draft,
    low_outliers: LowOutlierRule = "mgbt",
    skew: Skew = "station",
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
    weighting: Weighting = "inv",
) -> Draft:
    """Zeros have no logarithm, and are censored under every rule for low outliers."""
    sample = draft.record
    regional_skew, regional_mse = _regional(skew, regional_skew, regional_skew_mse)
    if unknown := why_unknown(weighting, get_args(Weighting)):
        raise ArgumentError(unknown)
    inputs.annual_sample(draft.values, nonnegative=True)
    low = _low_outliers(sample, low_outliers)
    record = _censor(sample, low.threshold) if low.threshold else sample
    if len(np.unique(record.lower[record.exact])) < inputs.MIN_VALUES - 1:
        raise FitError(
            msg("Fewer than three different values lie above the low-outlier threshold.")
        )
    logs = _in_logs(record)
    station = moments = expected_moments(logs)
    skew_mse = _skew_mse(logs, by_formula=low_outliers == "mgbt" and low.count > 0)

    adjusted = skew == "weighted" and weighting != "inv"
    scale = factor(weighting, cohn.Perception.of(logs), station) if adjusted else 1.0

    def share(moments: Array, scale: float = 1.0) -> float:
        if skew != "weighted":
            return float(skew == "regional")
        station_mse = scale * skew_mse(moments)
        return station_mse / (station_mse + regional_mse)

    if skew != "station":
        moments = expected_moments(logs, regional_skew, share(station, scale))
    # The factor only makes the iteration give each skew its share, so the limits do without it.
    weight = cohn.RegionalWeight(share, regional_mse)
    quadratures = cache(lambda: cohn.quadratures(cohn.Perception.of(logs), moments, weight))
    weighted = (_weighting_note(weighting, scale, station[2]),) if adjusted else ()
    return replace(
        draft,
        theta=Theta(*map(np.asarray, moments)),
        zeros=0,
        floor=0.0,
        data=record,
        notes=(*_notes(low, skew, moments[2], regional_mse), *weighted, *draft.notes),
        low_outliers=low,
        details=EmaDetails(skew, float(station[2]), skew_mse(station), quadratures),
    )


def _regional(option: Skew, skew: float | None, mse: float | None) -> tuple[float, float]:
    if unknown := why_unknown(option, ("station", "weighted", "regional")):
        raise ArgumentError(unknown)
    if option == "station":
        return 0.0, 0.0
    if skew is None or (option == "weighted" and mse is None):
        raise ArgumentError(
            msg(
                "A regional skew needs regional_skew, and a weighted skew needs regional_skew_mse "
                "too. Supply them, or use the station skew."
            )
        )
    return (
        float(inputs.numbers(skew, "regional_skew", above=MIN_SKEW)),
        float(inputs.numbers(mse, "regional_skew_mse", above=0)) if mse else 0.0,
    )


def _low_outliers(sample: Data, rule: LowOutlierRule) -> LowOutliers:
    gauged = sample.gauged_values
    p_values: tuple[float, ...] = ()
    threshold: float | None
    done: Rule = "zeros"
    if not isinstance(rule, str):
        done = "fixed"
        threshold = float(inputs.numbers(rule, "low_outliers", above=0))
    elif unknown := why_unknown(rule, ("mgbt", "none")):
        raise ArgumentError(unknown)
    elif rule == "mgbt" and gauged.any():
        # A bound below every exact value has a known rank, so it is tested at its face value.
        ranked = ~sample.historic & ~sample.exact & (sample.upper <= gauged.min())
        test = multiple_grubbs_beck(np.r_[gauged, sample.upper[ranked]])
        threshold, p_values, done = test.threshold, test.p_values, test.rule
    else:
        threshold = None
    if threshold is None and (sample.upper <= 0).any():
        threshold = float(sample.upper[sample.upper > 0].min())
    count = int(sample.count[sample.upper < threshold].sum()) if threshold else 0
    return LowOutliers(count, threshold, p_values, done)


def _censor(sample: Data, threshold: float) -> Data:
    low = sample.upper < threshold
    return replace(
        sample,
        lower=np.where(low, -np.inf, sample.lower),
        upper=np.where(low, threshold, sample.upper),
        perception_lower=np.maximum(sample.perception_lower, threshold),
        perception_upper=np.maximum(sample.perception_upper, threshold),
    )


def _in_logs(sample: Data) -> Data:
    return replace(
        sample,
        lower=_LP3.to_working(sample.lower),
        upper=_LP3.to_working(sample.upper),
        perception_lower=_LP3.to_working(sample.perception_lower),
        perception_upper=_LP3.to_working(sample.perception_upper),
    )


def _skew_mse(logs: Data, by_formula: bool) -> Callable[[Array], float]:
    """The theory of censored moments assumes thresholds fixed in advance. Where the test chose
    one, PeakFQ keeps the error of a complete record instead."""
    if by_formula:
        return lambda moments: cohn.formula_skew_mse(logs.years, moments[2])
    return partial(cohn.censored_skew_mse, cohn.Perception.of(logs))


def _weighting_note(weighting: Weighting, scale: float, station_skew: float) -> Message:
    if weighting == "hwn" and abs(station_skew) < SMALLEST_ADJUSTED_SKEW:
        return msg(
            "The station skew is within {limit} of zero, where PeakFQ's weighting HWN is that of "
            "Bulletin 17C.",
            limit=SMALLEST_ADJUSTED_SKEW,
        )
    return msg(
        "The skews are weighted by PeakFQ's method {method}, which gives the regional skew "
        "{factor:.3f} times the years that Bulletin 17C gives it.",
        method=weighting.upper(),
        factor=scale,
    )


def _notes(low: LowOutliers, option: Skew, skew: float, regional_mse: float) -> tuple[Message, ...]:
    notes = []
    if low.count and low.threshold:
        notes.append(
            nmsg(
                "{count} low year counts only as lying below the low-outlier threshold; the "
                "curve is not meant to be read below it.",
                "{count} low years count only as lying below the low-outlier threshold; the "
                "curve is not meant to be read below it.",
                low.count,
            )
        )
    if skew <= MIN_SKEW:
        notes.append(msg("The skew was held at {skew}, the lowest allowed.", skew=MIN_SKEW))
    if skew > cohn.MAX_SKEW:
        notes.append(
            msg(
                "The skew is above {skew}, beyond which Cohn's limits are only a rough guide.",
                skew=cohn.MAX_SKEW,
            )
        )
    if option == "regional" and not regional_mse:
        notes.append(
            msg("The limits take the regional skew as exact: no regional_skew_mse is given.")
        )
    return tuple(notes)
