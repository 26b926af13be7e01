"""The calendars of climate models: which days they lack, and where their months start.

Times are always real dates. `noleap` never uses 29 February, and `360_day` uses the first 360
days of each year as twelve months of 30 days.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Calendar, Record

Times = NDArray[np.datetime64]


def calendar_of(records: Sequence[Record], time: Times) -> Calendar:
    """The calendar of a daily or finer series: as its files state it, or as its dates show."""
    stated = {record.sampling.calendar for record in records}
    if "360_day" in stated:
        if len(stated) > 1:
            raise HydrofreqError(
                msg(
                    "Only some of these files have years of 360 days, so they cannot be joined: "
                    "{sources}. Give each its own station.",
                    sources=tuple(dict.fromkeys(record.source for record in records)),
                )
            )
        return "360_day"
    days = time.astype("M8[D]")
    years = np.arange(days.min().astype("M8[Y]"), days.max().astype("M8[Y]") + 1)
    sixtieth = years.astype("M8[D]") + 59
    leap_days = sixtieth[_is_leap_day(sixtieth)]
    if np.isin(leap_days, days).any():
        return "standard"
    # A table states no calendar. One absent leap day may be a gap; all of several are not.
    skipped = np.isin(leap_days - 1, days) & np.isin(leap_days + 1, days)
    return "noleap" if "noleap" in stated or skipped.sum() >= 2 else "standard"


def months_of(days: Times, calendar: Calendar) -> Times:
    """The month of the calendar in which each day lies."""
    if calendar != "360_day":
        return days.astype("M8[M]")
    january = days.astype("M8[Y]").astype("M8[M]")
    return np.asarray(january + np.minimum(_day_of_year(days) // 30, 11).astype("m8[M]"))


def first_days(months: Times, calendar: Calendar) -> Times:
    """The day on which each month of the calendar starts."""
    if calendar != "360_day":
        return months.astype("M8[D]")
    earlier_months = months.astype(np.int64) % 12
    new_year = months.astype("M8[Y]").astype("M8[D]")
    return np.asarray(new_year + (30 * earlier_months).astype("m8[D]"))


def days_between(start: np.datetime64, end: np.datetime64, calendar: Calendar) -> Times:
    """The days that the calendar has from `start` up to, but without, `end`."""
    days: Times = np.arange(start, end)
    if calendar == "noleap":
        return days[~_is_leap_day(days)]
    if calendar == "360_day":
        return days[_day_of_year(days) < 360]
    return days


def _day_of_year(days: Times) -> NDArray[np.int64]:
    """Counted from 0."""
    return np.asarray((days - days.astype("M8[Y]")).astype(np.int64))


def _is_leap_day(days: Times) -> NDArray[np.bool_]:
    is_february = days.astype("M8[M]").astype(np.int64) % 12 == 1
    return np.asarray(is_february & (_day_of_year(days) == 59))
