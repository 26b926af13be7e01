"""A column as dates: the order of day and month, the century, serial numbers and time zones."""

from __future__ import annotations

import re
import struct
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, lru_cache
from itertools import count, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Message, msg
from hydrofreq.readers import calendar_text as cell
from hydrofreq.readers.calendar_text import BLANK, DAY, MONTH, NO_CLOCK, SPAN, UNREADABLE, YEAR, Day
from hydrofreq.readers.errors import Place
from hydrofreq.readers.sheet import Column, Indices, Mask

_PARTS = np.dtype(
    [("form", "i1"), ("year", "i4"), ("month", "i2"), ("day", "i2"), ("short_year", "?")]
)
_ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}
_MONTH_LENGTHS = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], np.int8)
# A fixed limit, since no result may depend on today's date.
_LAST_SHORT_YEAR = 2040

# How a row's date was decided: the bits of `Dates.how`.
DAY_FIRST, MONTH_FIRST, YEAR_FIRST, EITHER_ORDER, SHORT_YEAR, SERIAL = 1, 2, 4, 8, 16, 32
MODEL_CALENDAR = 64
_NOTES = {
    DAY_FIRST: msg("Dates are written day first."),
    MONTH_FIRST: msg("Dates are written month first."),
    YEAR_FIRST: msg("Dates are written year first."),
    EITHER_ORDER: msg(
        "Day and month cannot be told apart, so only the year of such dates is kept. "
        "Set date_format to keep the whole date."
    ),
    SHORT_YEAR: msg(
        "Years have two digits; the century is the one that keeps the record together."
    ),
    SERIAL: msg("Dates are spreadsheet serial numbers, counted from 1900."),
    MODEL_CALENDAR: msg(
        "Every month has 30 days, as in a climate model. These are read as the first 360 days of "
        "each year, so a date may be out by five days."
    ),
}


@dataclass(frozen=True, eq=False)
class Dates:
    """Each row's date. An unknown month or day is 0; `clock` is in seconds, or NO_CLOCK."""

    cells: Column
    form: NDArray[np.int8]
    year: NDArray[np.int32]
    month: NDArray[np.int16]
    day: NDArray[np.int16]
    clock: NDArray[np.int32]
    how: NDArray[np.int8]

    def take(self, rows: Indices | Mask | slice) -> Dates:
        arrays: Any = (self.form, self.year, self.month, self.day, self.clock, self.how)
        return Dates(self.cells.view(rows), *(array[rows] for array in arrays))

    @property
    def known(self) -> Mask:
        return self.form > BLANK

    def instants(self) -> NDArray[np.datetime64]:
        months = ((self.year - 1970) * 12 + np.maximum(self.month, 1) - 1).astype("datetime64[M]")
        seconds = (np.maximum(self.day, 1).astype(np.int32) - 1) * 86_400 + self.clock.clip(0)
        return np.asarray(months.astype("datetime64[s]") + seconds.astype("timedelta64[s]"))

    def notes(self) -> list[Message]:
        used = np.bitwise_or.reduce(self.how)
        return [note for bit, note in _NOTES.items() if used & bit]

    def with_clock(self, clocks: Column, minutes: Column | None = None) -> Dates:
        """Add a column of times of day. A time that cannot be read leaves the date alone."""
        if minutes is not None:
            clocks = clocks.join(minutes.rewrite(lambda text: text.zfill(2)), ":")
        clock = clocks.map(lambda text: cell.parse_clock(text)[0], np.int32)
        return replace(self, clock=np.where((self.form == DAY) & (clock >= 0), clock, self.clock))


def read_dates(
    cells: Column,
    lines: Indices,
    place: Place,
    pattern: str | None = None,
    *,
    are_years: bool = False,
) -> Dates:
    """Read a column of years or dates, deciding once what its cells leave open.

    `are_years` says that the header calls them years, so that 2250 is no serial date.
    """
    # Days and times of day each repeat, even where no whole cell does: number them apart.
    days: dict[str, int] = defaultdict(count().__next__)
    clocks: dict[str, int] = defaultdict(count().__next__)

    def number(texts: list[str]) -> NDArray[Any]:
        pairs = np.empty(len(texts), [("day", "i4"), ("clock", "i4")])
        day, clock = _split_all(texts, pattern)
        pairs["day"] = np.fromiter(map(days.__getitem__, day), np.int32)
        pairs["clock"] = np.fromiter(map(clocks.__getitem__, clock), np.int32)
        return pairs

    pairs = cells.map_in_bulk(number)
    packed = b"".join(map(_packed_day, days, repeat(pattern)))
    parts = np.frombuffer(packed, _PARTS)[pairs["day"]]
    times = np.array([cell.parse_clock(text) for text in clocks], np.int32).reshape(-1, 2)
    form, year, month, day = (parts[name].copy() for name in ("form", "year", "month", "day"))
    how = parts["short_year"].astype(np.int8) * np.int8(SHORT_YEAR)
    dates = Dates(cells, form, year, month, day, times[:, 0][pairs["clock"]], how)
    _settle_pairs(dates)
    _settle_counts(dates)
    if are_years:
        form[(form == cell.SERIAL) & (year < 10_000) & (month == 0)] = YEAR
    _settle_serials(dates)
    _settle_order(dates, lines, place)
    short = how & SHORT_YEAR > 0
    year[short] = _with_century(year[short])
    _settle_late_years(dates)
    _settle_model_calendar(dates)
    form[((form == DAY) & ~_exists(year, month, day)) | (dates.clock == cell.BAD_CLOCK)] = (
        UNREADABLE
    )
    if len(set(times[times[:, 0] >= 0, 1].tolist())) > 1:
        return in_standard_time(dates, times[:, 1][pairs["clock"]])
    return dates


def dates_from_parts(year: Dates, month: Column, day: Column | None) -> Dates:
    """Dates from separate year, month and day columns."""
    months = month.map(lambda text: cell.month_number(text) or _ordinal(text), np.int16)
    days = np.zeros_like(months) if day is None else day.map(_ordinal, np.int16)
    form = np.select([months == 0, days == 0], [YEAR, MONTH], DAY).astype(np.int8)
    form[(months < 0) | (months > 12) | (days < 0)] = UNREADABLE
    form[(form == DAY) & ~_exists(year.year, months, days)] = UNREADABLE
    form = np.where(year.known, form, year.form)
    cells = (
        year.cells.join(month, "-") if day is None else year.cells.join(month, "-").join(day, "-")
    )
    return replace(year, cells=cells, form=form, month=months, day=days * (months > 0))


def in_standard_time(dates: Dates, offset: NDArray[np.int32]) -> Dates:
    """Undo summer time, whose repeated hour would pass for two values at one instant."""
    timed = (dates.form == DAY) & (dates.clock >= 0)
    if not timed.any() or np.ptp(dates.clock[timed]) == 0:
        return dates
    shift = 60 * (offset[timed] - offset[timed].min())
    _set(dates, timed, dates.instants()[timed] - shift.astype("timedelta64[s]"))
    return dates


def ambiguous_order(text: str) -> Message:
    return msg(
        "“{text}” may be day first or month first, and the order changes the result. "
        'Set date_format to "%d/%m/%Y" or "%m/%d/%Y".',
        text=text,
    )


def _ordinal(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,2})(?:[.,]0*)?", text)
    return int(match[1]) if match else 0 if cell.time_form(text) == BLANK else -1


@lru_cache(maxsize=1 << 16)
def _packed_day(text: str, pattern: str | None) -> bytes:
    """A day as one item of _PARTS. The stations of a network all have the same days."""
    day = cell.parse_day(text) if pattern is None else _by_pattern(text, pattern)
    if day.form == UNREADABLE:
        day = cell.parse_late_day(text)
    return struct.pack("=bihh?", *day)


def _split_all(texts: list[str], pattern: str | None) -> tuple[Iterable[str], Iterable[str]]:
    """Each text's date and time of day. Texts of one shape are all cut where the first is."""
    joined = "".join(texts)
    if pattern is not None and "%H" in pattern and "%H:" not in pattern:
        pairs = [_split_by_pattern(text, pattern) for text in texts]
    elif (
        ":" not in joined
        and "h" not in joined
        and max(map(len, texts), default=0) <= 10
        and not any(map(str.isdigit, texts))
    ):
        return texts, [""] * len(texts)
    elif (
        len(colons := set(map(str.find, texts, repeat(":")))) == 1 and (cut := min(colons) - 2) > 6
    ):
        return [text[:cut] for text in texts], [text[cut:] for text in texts]
    else:
        pairs = list(map(cell.split_clock, texts))
    return [day for day, _ in pairs], [clock for _, clock in pairs]


def _split_by_pattern(text: str, pattern: str) -> tuple[str, str]:
    try:
        day, clock = datetime.strptime(text, pattern).isoformat().split("T")
    except ValueError:
        return text, ""
    return day, clock


@cache
def _date_part(pattern: str) -> str:
    return re.sub(r"[T ]*%[HI]:.*", "", pattern)


def _by_pattern(text: str, pattern: str) -> Day:
    """The pattern's reading. Its order of day and month also holds for other separators."""
    pattern = _date_part(pattern)
    try:
        date = datetime.strptime(text.rstrip("T "), pattern)
    except ValueError:
        day = cell.parse_day(text)
        order = "".join(re.findall("%([dmy])", pattern.lower()))
        if day.form != cell.NUMERIC or order not in _ORDERS:
            return day
        year, month, number = (day[1 + position] for position in _ORDERS[order])
        return Day(DAY, year, month, number, day.short_year)
    short, year = "%y" in pattern, date.year % 100 if "%y" in pattern else date.year
    if re.search("%[dj]", pattern):
        return Day(DAY, year, date.month, date.day, short)
    return (
        Day(MONTH, year, date.month, 0, short)
        if re.search("%[mbB]", pattern)
        else Day(YEAR, year, 0, 0, short)
    )


def _exists(year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]) -> Mask:
    leap = (month == 2) & (day == 29)
    years = year[leap]
    leap[leap] = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
    length = _MONTH_LENGTHS[month.clip(0, 12)] + leap
    return np.asarray((month <= 12) & (day >= 1) & (day <= length))


def _settle_pairs(dates: Dates) -> None:
    """`2001-02` is a water year unless its column holds other months or whole dates."""
    pairs = dates.form == cell.PAIR
    if not pairs.any():
        return
    if (dates.form == SPAN).any() or not np.isin(dates.form, (MONTH, DAY, cell.NUMERIC)).any():
        dates.form[pairs], dates.month[pairs] = SPAN, 0
    else:
        dates.form[pairs] = MONTH


def _settle_counts(dates: Dates) -> None:
    """Small integers alone are years: counted from 1, or written with two digits."""
    counts = dates.form == cell.COUNT
    if not counts.any():
        return
    others = (dates.known & ~counts).sum()
    numbers = dates.year[counts]
    if numbers[0] == 1 and others < counts.sum() + (numbers.max() == 999) * len(counts):
        dates.form[counts | (dates.form == cell.SERIAL)] = YEAR
    elif others == 0 and numbers.max() < 100:
        dates.form[counts], dates.how[counts] = YEAR, SHORT_YEAR
    else:
        dates.form[counts] = UNREADABLE


def _settle_serials(dates: Dates) -> None:
    serial = dates.form == cell.SERIAL
    if not serial.any():
        return
    # Among years, 20015 is a slip of the finger and not a day in 1954.
    if serial.sum() <= np.isin(dates.form, (YEAR, SPAN)).sum():
        dates.form[serial] = UNREADABLE
        return
    minutes = dates.year[serial].astype(np.int64) * 1440 + dates.month[serial]
    whole_days = not dates.month[serial].any()
    _set(dates, serial, np.datetime64("1899-12-30", "s") + minutes.astype("timedelta64[m]"))
    dates.form[serial], dates.how[serial] = DAY, SERIAL
    if whole_days:
        dates.clock[serial] = NO_CLOCK


def _settle_late_years(dates: Dates) -> None:
    """After LAST_YEAR, years that follow one another are a simulation's, and a lone one a slip."""
    late = dates.known & (dates.year > cell.LAST_YEAR)
    if not late.any():
        return
    years = np.unique(dates.year[dates.known])
    in_a_run = np.isin(years - 1, years) | np.isin(years + 1, years)
    dates.form[late & ~np.isin(dates.year, years[in_a_run])] = UNREADABLE


def _settle_model_calendar(dates: Dates) -> None:
    """A 30 February, and never a 31st. Days stay next to each other, as n-day means need."""
    days = dates.form == DAY
    if days.sum() < 360 or dates.day[days].max() != 30 or 30 not in dates.day[dates.month == 2]:
        return
    number = 30 * (dates.month[days] - 1) + dates.day[days] - 1
    clock = dates.clock.copy()
    _set(
        dates,
        days,
        (dates.year[days] - 1970).astype("M8[Y]") + number.astype("m8[D]").astype("m8[s]"),
    )
    dates.clock[:] = clock
    dates.how[days] |= MODEL_CALENDAR


def _set(dates: Dates, rows: Mask, instants: NDArray[np.datetime64]) -> None:
    months, days = instants.astype("datetime64[M]"), instants.astype("datetime64[D]")
    dates.year[rows] = months.astype(np.int64) // 12 + 1970
    dates.month[rows] = months.astype(np.int64) % 12 + 1
    dates.day[rows] = (days - months).astype(np.int64) + 1
    dates.clock[rows] = (instants - days).astype(np.int64)


def _settle_order(dates: Dates, lines: Indices, place: Place) -> None:
    """Choose the order under which most dates exist; the others are then faults of their rows."""
    rows = np.flatnonzero(dates.form == cell.NUMERIC)
    if not len(rows):
        return
    numbers = (dates.year[rows], dates.month[rows], dates.day[rows])
    readings = {name: [numbers[i] for i in order] for name, order in _ORDERS.items()}
    valid = {name: _exists(*reading) for name, reading in readings.items()}
    most = max(mask.sum() for mask in valid.values())
    orders = [name for name in _ORDERS if valid[name].sum() == most]
    if len(orders) > 1 and "ymd" in orders:
        sequence = {name: _in_sequence(readings[name][0]) for name in orders}
        orders = [n for n in orders if sequence[n] == max(*sequence.values(), 0.95)] or orders
    day_first, month_first = valid["dmy"] & ~valid["mdy"], valid["mdy"] & ~valid["dmy"]
    if orders != ["ymd"] and day_first.any() and month_first.any():
        first, second = sorted((rows[day_first.argmax()], rows[month_first.argmax()]))
        cause = msg(
            "“{text}” and “{other}” (line {line}) put day and month in different orders. "
            "Correct the file.",
            text=dates.cells[second],
            other=dates.cells[first],
            line=int(lines[first]),
        )
        raise place.error(cause, lines[second])
    if len(orders) > 1 and "ymd" in orders and most:
        cause = msg(
            "the year in “{text}” may come first or last. Set date_format, such as "
            '"%d/%m/%y" or "%y/%m/%d".',
            text=dates.cells[rows[0]],
        )
        raise place.error(cause, lines[rows[0]])
    _check_not_half_converted(dates, readings[orders[0]][2], lines, place)
    dates.year[rows], dates.month[rows], dates.day[rows] = readings[orders[0]]
    dates.form[rows] = DAY
    if len(orders) == 1:
        dates.how[rows] |= {"dmy": DAY_FIRST, "mdy": MONTH_FIRST, "ymd": YEAR_FIRST}[orders[0]]
    else:
        dates.how[rows[numbers[0] != numbers[1]]] |= EITHER_ORDER


def _check_not_half_converted(
    dates: Dates, days: NDArray[Any], lines: Indices, place: Place
) -> None:
    """A spreadsheet set to the other order converts days 1 to 12, wrongly, and leaves the rest."""
    converted = np.flatnonzero(dates.form == DAY)
    if min(len(converted), len(days)) >= 5 and days.min() > 12 and dates.day[converted].max() <= 12:
        cause = msg(
            "only the dates of days 1 to 12, such as “{text}”, are true dates, so a spreadsheet "
            "has probably swapped their day and month. Import the dates again as text.",
            text=dates.cells[converted[0]],
        )
        raise place.error(cause, lines[converted[0]])


def _in_sequence(years: NDArray[Any]) -> float:
    """The share of rows whose year follows on from the row above, forwards or backwards."""
    steps = np.diff(_with_century(years.astype(np.int32)))
    return float(max((steps >= 0).mean(), (steps <= 0).mean())) if len(steps) else 0.0


def _with_century(years: NDArray[np.int32]) -> NDArray[np.int32]:
    """Two-digit years as the shortest unbroken period that ends by `_LAST_SHORT_YEAR`."""
    if not len(years):
        return years
    seen = np.unique(years)
    last = int(seen[np.diff(seen, append=seen[0] + 100).argmax()])
    end = _LAST_SHORT_YEAR - (_LAST_SHORT_YEAR - last) % 100
    return end - (last - years) % 100
