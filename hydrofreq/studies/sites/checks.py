"""Describe a regression for the reports, with how well it does at the network's own gauges."""

import math
from collections.abc import Iterator
from dataclasses import replace

from hydrofreq.analysis.catchments.network import FittedNetwork
from hydrofreq.analysis.fitter import plain
from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.messages import Notice, msg
from hydrofreq.stats.ungauged.check import CrossCheck, cross_check
from hydrofreq.studies.sites.pools import RegionGauges
from hydrofreq.studies.sites.results import Check, LeftOut, Regression

_LEFT_OUT: dict[LeftOut, bool] = {"gauge": False, "gauge and neighbours": True}
# A check is poor if it misses over twice as often as it should, and by more than chance allows.
_TOO_OFTEN, _STANDARD_ERRORS = 2, 3


def described(
    gauges: RegionGauges, fitted: FittedNetwork, settings: IntervalSettings
) -> Regression:
    """The checks are made at the headline return period."""
    model, periods = fitted.model, settings.return_periods
    period = periods[headline_row(periods, "maximum")]
    records = [gauges.floods[gauge.station.id] for gauge in fitted.gauges]
    checks = []
    for left_out, with_neighbours in _LEFT_OUT.items():
        found = cross_check(
            model,
            records,
            period,
            settings.confidence,
            settings.seed,
            with_neighbours=with_neighbours,
        )
        if found:
            checks.append(_stored(left_out, found))
    return Regression(
        region=gauges.region,
        descriptors=fitted.descriptors.names,
        unit=gauges.network.unit,
        gauges=tuple(replace(gauge.station, descriptors=None) for gauge in fitted.gauges),
        years=tuple(map(len, records)),
        mean_floods=tuple(float(record.mean()) for record in records),
        shape_prior=(model.shape.mean, model.shape.sd),
        covariances={
            "mean flood": model.size.covariance.in_use,
            "L-CV": model.spread.covariance.in_use,
        },
        return_period=period,
        confidence=settings.confidence,
        checks=tuple(checks),
    )


def _stored(left_out: LeftOut, check: CrossCheck) -> Check:
    columns = {
        "observed_median": check.observed_median,
        "predicted_median": check.predicted_median,
        "own_estimate": check.own_level,
        "estimate": check.estimate,
        "lower": check.lower,
        "upper": check.upper,
        "predictive_level": check.predictive_level,
    }
    return Check(
        left_out=left_out,
        rows=tuple(check.gauges.tolist()),
        years=int(check.years.sum()),
        factorial_error=check.factorial_error,
        coverage=check.coverage,
        share_above_estimate=check.share_above_estimate,
        share_above_predictive=check.share_above_predictive,
        by_gauge={name: tuple(map(plain, column.tolist())) for name, column in columns.items()},
    )


def check_notices(regression: Regression) -> Iterator[Notice]:
    """Warn if the regression keeps its promises much worse than it should, with a gauge left
    out."""
    for check in regression.checks[:1]:
        too_narrow = _is_too_often(1 - check.coverage, 1 - regression.confidence, len(check.rows))
        chance = 1 / regression.return_period
        if too_narrow or _is_too_often(check.share_above_predictive, chance, check.years):
            message = msg(
                "The method does poorly at this network’s own gauges: its interval holds "
                "{coverage:.0%} of them, and its predictive level is passed in {passed:.1%} of "
                "their years.",
                coverage=check.coverage,
                passed=check.share_above_predictive,
            )
            yield Notice("poor-cross-check", "caution", message)


def _is_too_often(seen: float, meant: float, count: int) -> bool:
    by_chance = meant + _STANDARD_ERRORS * math.sqrt(meant * (1 - meant) / count)
    return seen > max(_TOO_OFTEN * meant, by_chance)
