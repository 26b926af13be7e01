"""The time axis of a CF data set as ISO dates, given its calendar and the bounds of its cells."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Calendar
from hydrofreq.core.years import YearConvention
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source

_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)(.*)")
# An axis with more rows than this is not one of years.
_MOST_YEARS = 20_000


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """A date for each place along the axis, with the calendar and the year that it implies."""

    dates: Column
    calendar: Calendar = "standard"
    convention: YearConvention | None = None
    notes: tuple[Message, ...] = ()


def time_axis(source: Source, times: Any, bounds: Any, units: str, calendar: str) -> TimeAxis:
    """Decode an axis of numbers in `units`, of NumPy dates, or of cftime dates.

    `bounds` is None, or has the two ends of each time's interval.
    """
    calendar = getattr(next(iter(times), None), "calendar", calendar).lower() or "standard"
    notes: tuple[Message, ...] = ()
    convention = None
    if bounds is None:
        stamps = _stamps(source, times, units, calendar)
    else:
        starts, ends = bounds.min(axis=1), bounds.max(axis=1)
        # A time at the end of its interval would be counted in the next day, month or year.
        outside = np.ma.filled((times >= ends) | (times < starts), False)
        times = times.astype(np.result_type(times, starts))
        times[outside] = starts[outside]
        stamps = _stamps(source, times, units, calendar)
        if outside.any():
            notes = (msg("Each value is dated by the interval that its time bounds give."),)
        if len(stamps) <= _MOST_YEARS:
            firsts, lasts = (_stamps(source, x, units, calendar) for x in (starts, ends))
            convention = _year_of_intervals(firsts, lasts)
            if convention is not None:
                stamps = _without_opening_days(stamps, firsts, convention)

    if not _has_several_a_month(stamps):
        return TimeAxis(Column.of(list(map(_within_month, stamps))), "standard", convention, notes)
    if calendar == "360_day":
        note = msg(
            "Every month has 30 days, as in a climate model. These are read as the first 360 days "
            "of each year, so a date may be out by five days."
        )
        return TimeAxis(
            Column.of(list(map(_by_day_of_year, stamps))), "360_day", None, (*notes, note)
        )
    if unreal := [stamp for stamp in stamps if "-02-29" in stamp and stamp != _within_month(stamp)]:
        cause = msg(
            "its calendar, {calendar}, has days that real years lack, such as {date}. Convert it "
            "to the standard or the noleap calendar, for instance with xarray's convert_calendar.",
            calendar=excerpt(calendar),
            date=unreal[0][:10],
        )
        raise source.error(cause)
    is_noleap = calendar in ("noleap", "365_day")
    return TimeAxis(Column.of(stamps), "noleap" if is_noleap else "standard", None, notes)


def _stamps(source: Source, times: Any, units: str, calendar: str) -> list[str]:
    """ISO texts in the axis's own calendar; empty where a time is missing."""
    if times.dtype.kind == "M":
        texts = np.datetime_as_string(np.ma.getdata(times), unit="s").tolist()
        return [text.removesuffix("T00:00:00").removesuffix("NaT") for text in texts]
    if times.dtype.kind != "O":
        from cftime import num2date

        try:
            times = num2date(times, units, calendar)
        except (ValueError, OverflowError):
            cause = msg(
                "its times, in “{unit}”, cannot be placed in a calendar. Export its series as CSV.",
                unit=excerpt(units),
            )
            raise source.error(cause) from None
    texts = (
        "" if time is None else time.isoformat()[:19] for time in np.ma.asarray(times).tolist()
    )
    return [text.removesuffix("T00:00:00") for text in texts]


def _year_of_intervals(firsts: list[str], lasts: list[str]) -> YearConvention | None:
    """The kind of year, if every interval is a whole year that starts in the same month."""
    if not all(map(_DATE.match, firsts + lasts)):
        return None
    starts, ends = (np.array([text[:7] for text in texts], "M8[M]") for texts in (firsts, lasts))
    months = {int(text[5:7]) for text in firsts}
    # The end is written as the last day of the year, or as the first of the next.
    if len(months) != 1 or not np.isin((ends - starts).astype(np.int64), (11, 12)).all():
        return None
    (month,) = months
    return YearConvention(month, "end" if month in (10, 11) else "start")


def _without_opening_days(
    stamps: list[str], firsts: list[str], convention: YearConvention
) -> list[str]:
    """Keep only the year of a value that is dated by its year's first day, which is no event's."""
    return [
        str(int(first[:4]) + convention.offset) if stamp == first else stamp
        for stamp, first in zip(stamps, firsts, strict=True)
    ]


def _has_several_a_month(stamps: list[str]) -> bool:
    distinct = set(stamps)
    return len(distinct) > 2 * len({stamp[:7] for stamp in distinct})


def _within_month(stamp: str) -> str:
    """Move a day that the real month lacks, such as 30 February, to the month's last."""
    if (parts := _DATE.fullmatch(stamp)) is None:
        return stamp
    year, month, day, clock = parts.groups()
    last = monthrange(int(year), int(month))[1]
    return f"{year}-{month}-{min(int(day), last):02}{clock}"


def _by_day_of_year(stamp: str) -> str:
    """The real date with the same number in its year as a date among months of 30 days."""
    parts = _DATE.fullmatch(stamp)
    if parts is None or parts[1] == "0000":
        return stamp
    year, month, day, clock = parts.groups()
    return f"{date(int(year), 1, 1) + timedelta(30 * (int(month) - 1) + int(day) - 1)}{clock}"
