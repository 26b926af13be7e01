"""The time step of a series, and the time for which each row stands."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.record import TimeSeries
from hydrofreq.readers.intervals import is_one_a_month

Step = Literal["sub-daily", "daily", "monthly"]
DAY = 86_400


def time_step(time: NDArray[np.datetime64]) -> Step:
    """Weekly or scattered readings count as daily, so that their gaps show in the coverage."""
    moments = _distinct(time.astype("M8[s]"))
    days = _distinct(moments.astype("M8[D]"))
    if moments.size > days.size:
        return "sub-daily"
    months = days.astype("M8[M]")
    if days.size < 3 or _distinct(months).size < days.size:
        return "daily"
    consecutive = np.median(np.diff(months.astype(np.int64))) == 1
    return "monthly" if is_one_a_month(days) or (consecutive and on_fixed_day(days)) else "daily"


def on_fixed_day(time: NDArray[np.datetime64]) -> bool:
    """Whether these times all have one place in their months: one day, the middle, or the end."""
    days, months = time.astype("M8[D]"), time.astype("M8[M]")
    from_start = (days - months).astype(np.int64)
    to_end = ((months + 1).astype("M8[D]") - days).astype(np.int64)
    # The middle and the end move by a day or two, in model calendars too.
    is_middle = ((from_start >= 13) & (from_start <= 15)).all()
    return bool(np.ptp(from_start) == 0 or np.ptp(to_end) == 0 or is_middle or to_end.max() <= 2)


def _distinct(time: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    # A stable sort is linear on rows that are in order already, as nearly all are.
    ordered = np.sort(time, kind="stable")
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]] if ordered.size else ordered


def observed_days(series: TimeSeries) -> int:
    """The number of dates that have a value."""
    return _distinct(series.time[~np.isnan(series.value)].astype("M8[D]")).size


def durations(time: NDArray[np.datetime64], step: Step) -> NDArray[np.int64]:
    """Seconds for which each of these distinct, ordered rows stands.

    A sub-daily row stands until the next, because loggers change their step and many record only
    changes. Before a gap of more than a day it stands for the usual step only.
    """
    if step == "daily":
        return np.full(time.size, DAY)
    if step == "monthly":
        month = time.astype("M8[M]")
        return np.asarray((month + 1).astype("M8[s]") - month.astype("M8[s]"), dtype=np.int64)
    gaps = np.diff(time.astype("M8[s]").astype(np.int64))
    usual = int(np.median(gaps[gaps <= DAY]))
    return np.append(np.where(gaps <= DAY, gaps, usual), usual)
