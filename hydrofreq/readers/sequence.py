"""A station's rows checked against each other: do they run as what they were taken for?"""

from dataclasses import replace

import numpy as np

from hydrofreq.core.limits import MOST_YEARS
from hydrofreq.core.messages import Message, Notice, msg, nmsg
from hydrofreq.core.persistence import LONGEST_GAUGED_RECORD, is_persistent
from hydrofreq.core.record import TimeSeries
from hydrofreq.readers.rows import Rows

_HOUR, _DAY = 3600, 86_400
_MOST_STRAYS = 4


def check_annual(rows: Rows) -> list[Notice]:
    """Hundreds of values with no dates, or only a count, may be days and not years."""
    time = rows.labels or rows.dates
    if len(rows) <= LONGEST_GAUGED_RECORD or (time is not None and time.year[0] > 1):
        return []
    if is_persistent(rows.numbers.value) or (time is None and len(rows) > MOST_YEARS):
        cause = msg(
            "its {count} values have no dates, and run like a daily or monthly series or pass the "
            "limit of {limit} undated years. Add a column of dates or years; if there is one, "
            "set columns.time and date_format.",
            count=len(rows),
            limit=MOST_YEARS,
        )
        raise rows.place.error(rows.place.showing(cause, *rows.lines[:2]))
    message = msg(
        "{count} values without dates were each taken as one year's. If they are daily or "
        "monthly values, add their dates.",
        count=len(rows),
    )
    return [Notice("many-undated-values", "critical", message)] if time is None else []


def with_autumn_hours(series: TimeSeries) -> tuple[TimeSeries, list[Message]]:
    """Keep both passes through the hour that summer time repeats, the second a second later."""
    seconds = series.time.astype(np.int64)
    steps = np.diff(seconds)
    forwards = 1 if seconds[0] <= seconds[-1] else -1
    turns = np.flatnonzero((forwards * steps <= 0) & (np.abs(steps) <= _HOUR))
    # Clocks go back in the night before a Sunday, in the autumn of either hemisphere.
    night, hour = np.divmod(seconds[turns] + _HOUR, _DAY)
    month = night.astype("M8[D]").astype("M8[M]").astype(np.int64) % 12 + 1
    nights = np.unique(
        night[(night % 7 == 3) & (hour < 5 * _HOUR) & np.isin(month, (2, 3, 4, 9, 10, 11))]
    )
    years = nights.astype("M8[D]").astype("M8[Y]")
    if not len(nights) or len(np.unique(years)) < len(years):
        return series, []
    all_nights, moved = (seconds + _HOUR) // _DAY, 0
    for one in nights:
        rows = np.flatnonzero(all_nights == one)[::forwards]
        moments, first, counts = np.unique(seconds[rows], return_index=True, return_counts=True)
        twice = moments[counts > 1]
        if counts.max() == 2 and np.ptp(twice) <= _HOUR and len(moments) > 2 * len(twice):
            seconds[np.delete(rows, first)] += 1
            moved += 1
    note = nmsg(
        "The clock goes back by an hour on {count} night. Both values of each time are kept.",
        "The clock goes back by an hour on {count} nights. Both values of each time are kept.",
        moved,
    )
    return replace(series, time=seconds.astype("M8[s]")), [note] * bool(moved)


def strays(series: TimeSeries) -> list[Notice]:
    """A few rows more than a year before or after all the others, as a header's or a slip's are."""
    valued = ~np.isnan(series.value)
    time = np.sort(series.time[valued], kind="stable")
    if len(time) < 25 * _MOST_STRAYS:
        return []
    year = np.timedelta64(366, "D")
    early = np.flatnonzero(np.diff(time[: _MOST_STRAYS + 1]) > year)
    late = np.flatnonzero(np.diff(time[-_MOST_STRAYS - 1 :]) > year)
    apart = [
        *time[: early.max(initial=-1) + 1],
        *time[len(time) - _MOST_STRAYS :][late.min(initial=_MOST_STRAYS) :],
    ]
    if not apart:
        return []
    message = msg(
        "These values lie more than a year from all the others: {dates}. If they are not "
        "observations, correct or remove their rows, or exclude their years.",
        dates=tuple(str(moment)[:10] for moment in apart),
    )
    is_largest = series.time[np.nanargmax(series.value)] in apart
    return [Notice("stray-rows", "critical" if is_largest else "caution", message)]
