"""Totals or means over `duration_days`: rain is added up as depths, and nothing else is."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Record, Variable
from hydrofreq.core.units import as_rate, implied_variable
from hydrofreq.series.journal import Journal
from hydrofreq.series.steps import durations
from hydrofreq.series.timeline import Timeline

_PER_SQUARE_METRE = re.compile(r"[ /.]m\W*[2²]")
_PER_SOMETHING = re.compile(r"[^\d ] ?/|-1|⁻¹| per ")
_FEWEST_WET_DAYS = 10


def as_depths(rows: Timeline, record: Record, journal: Journal) -> Timeline:
    """Rain as the depth in each row's time step. A rate is multiplied by that time."""
    rate = as_rate(record.unit)
    if rate is None:
        if _PER_SOMETHING.search(_PER_SQUARE_METRE.sub("", record.unit or "")):
            raise HydrofreqError(
                msg(
                    "{source} gives rain in {unit}, which cannot be added up to a depth. Supply "
                    "it in mm for each time step, or as a rate such as mm/h.",
                    source=record.source,
                    unit=record.unit or "",
                )
            )
        return rows
    seconds, period = durations(rows.time, rows.step), rate[1]
    if (seconds == period).all():
        return rows
    journal.reading.append(msg("Each rate is multiplied by its time step to give a depth."))
    if count := int(((seconds > np.median(seconds)) & (rows.value > 0)).sum()):
        message = msg(
            "Rates above zero that are followed by a longer step than usual: {count}. Each is "
            "taken to last until the next row; if it does not, the totals are too high.",
            count=count,
        )
        journal.warn("rate-before-gap", "caution", message)
    return replace(rows, value=rows.value * seconds / period)


def check_means(
    rows: Timeline, records: Sequence[Record], variable: Variable, days: int, journal: Journal
) -> None:
    """Before n-day means are taken: stop if totals are likely meant, and warn if they may be."""
    # A one-day mean of daily values is their total too.
    if any(r.variable_is_set for r in records) or (days == 1 and rows.step == "daily"):
        return
    # A depth in cm or m is taken for a level if nothing names it.
    is_depth = implied_variable(records[0].unit) in ("level", "rainfall")
    are_totals = any(record.sampling.statistic == "total" for record in records)
    if variable == "other" and (are_totals or looks_like_rain(rows)):
        raise HydrofreqError(
            msg(
                "{source} does not say what was measured, but its values look like rain or are "
                "given as totals. Set variable for that source: rainfall gives {days}-day totals, "
                "and flow, level or other gives means.",
                source=records[0].source,
                days=days,
            )
        )
    if variable == "other":
        message = msg(
            "It is not known what was measured, so {days}-day means were taken, and not totals. "
            "Set variable for the source: rainfall gives totals, and flow, level or other means.",
            days=days,
        )
        journal.warn("means-taken", "caution", message)
    elif are_totals or (is_depth and looks_like_rain(rows)):
        message = msg(
            "The values look like rain or are given as totals, but {days}-day means were taken. "
            "For rain, name it so in the file, or set variable: rainfall for the source.",
            days=days,
        )
        journal.warn("means-taken", "caution", message)


def looks_like_rain(rows: Timeline) -> bool:
    """Whether many days are all but dry, and a wet day is often followed by one.

    A river that dries up has such days too, but takes longer than a day to recede.
    """
    valued = ~np.isnan(rows.value)
    if not valued.any():
        return False
    _, day = np.unique(rows.time[valued].astype("M8[D]"), return_inverse=True)
    daily = np.bincount(day, rows.value[valued])
    mean = daily.mean()
    wet = np.flatnonzero(daily[:-1] > mean)
    # Models leave a few tiny negative amounts.
    if mean <= 0 or len(wet) < _FEWEST_WET_DAYS or (daily < -mean / 10).mean() > 0.01:
        return False
    dry_share = (daily <= mean / 10).mean()
    stop_share = (daily[wet + 1] <= daily[wet] / 10).mean()
    return bool(dry_share >= 0.2 and stop_share >= 0.1)
