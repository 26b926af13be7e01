"""The intervals that a series' times stand for: months, and those that are timed at their end."""

import numpy as np
from numpy.typing import NDArray

from hydrofreq.readers.calendar_text import DAY, NO_CLOCK
from hydrofreq.readers.dates import Dates

_DAY = 86_400


def is_one_a_month(time: NDArray[np.datetime64]) -> bool:
    """Whether these ordered times come one in each month, on whatever day, for a year or more."""
    steps = np.diff(time.astype("M8[M]").astype(np.int64))
    return bool(len(time) >= 12 and steps.min() == 1 and (steps == 1).mean() >= 0.8)


def moved_into_intervals(dates: Dates) -> Dates | None:
    """Date each value by the interval that its time ends, or return None if no date changes.

    A sub-daily value moves to the start of its interval. A day, month or year is dated by the last
    day of which it holds the greater part, so the day that ends at 09:00 is the day before.
    """
    timed = (dates.form == DAY) & (dates.clock >= 0)
    if not timed.any():
        return None
    moments, place = np.unique(dates.instants()[timed].astype(np.int64), return_inverse=True)
    gaps = np.diff(moments)
    usual = int(np.median(gaps)) if len(gaps) else _DAY
    if usual <= _DAY // 2:
        starts = moments - np.minimum(np.r_[usual, gaps], usual)
        clock = starts % _DAY
    elif np.ptp(dates.clock[timed]) <= 3600:
        starts = moments - _DAY // 2 - 1
        clock = np.full(len(starts), NO_CLOCK)
    else:
        return None  # These are the times at which the extremes came, and not the intervals' ends.
    days = (starts // _DAY).astype("M8[D]")
    months = days.astype("M8[M]")
    moved = dates.take(np.arange(len(timed)))
    moved.year[timed] = (months.astype(np.int64) // 12 + 1970)[place]
    moved.month[timed] = (months.astype(np.int64) % 12 + 1)[place]
    moved.day[timed] = ((days - months).astype(np.int64) + 1)[place]
    moved.clock[timed] = clock[place]
    return moved
