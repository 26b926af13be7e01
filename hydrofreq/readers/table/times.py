"""A table's years and dates, from one column or several."""

import re
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.months import month_name
from hydrofreq.readers.calendar_text import DAY, SPAN, UNREADABLE, month_number
from hydrofreq.readers.dates import Dates, dates_from_parts, read_dates
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.sheet import Column, share
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.roles import are_decimal_years

_HAS_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")


@dataclass(frozen=True, eq=False)
class Times:
    """`labels` is a column of years; `used` are the columns that these come from."""

    labels: Dates | None = None
    dates: Dates | None = None
    used: tuple[Heading, ...] = ()
    notes: tuple[Message, ...] = ()

    def repeating(self) -> Column | None:
        """What recurs from one station to the next: the date in a series, the year among peaks."""
        time = self.dates or self.labels
        if time is None:
            return None
        years, index = np.unique(time.year, return_inverse=True)
        if len(time.cells.distinct()[0]) > 20 * len(years) or (
            (time.month > 0).any() and (time.day <= 1).all()
        ):
            return time.cells
        return Column.of(list(map(str, years))).view(index)


def read_times(block: Block, pattern: str | None) -> Times:
    def read(heading: Heading, *, spans_rows: bool = False) -> Dates:
        cells = _written_once(block.cells(heading)) if spans_rows else block.cells(heading)
        if heading.role == "year" and are_decimal_years(cells.view(slice(2000)).tolist()):
            cells = cells.rewrite(lambda text: text[:4])
        body = block.body
        return read_dates(cells, body.lines, body.place, pattern, are_years=heading.role == "year")

    years, months, days, dated, clocks, minutes = (
        [h for h in block.having(role) if not block.cells(h).blank.all()]
        for role in ("year", "month", "day", "date", "clock", "minute")
    )
    # A count of the day of the year may stand beside the month and its day.
    if months and days:
        of_month = [h for h in days if not _counts_days_of_year(block.cells(h))]
        months, days = (months, of_month) if of_month else ([], days)
    notes: tuple[Message, ...] = ()
    water = [h for h in years if h.words & v.WATER_YEAR][:1]
    calendar = [h for h in years if h not in water][:1]
    label = water or calendar
    # Beside a year, several columns of dates belong to several columns of values.
    if len(dated) == 1 or (dated and not years):
        dates, used = read(dated[0]), dated[:1]
    elif years and (months or days):
        year = read((calendar or water)[0], spans_rows=True)
        day = block.cells(days[0]) if days else None
        # A second column may count months of the water year. Only the true ones fit the days.
        readings = {h: _from_parts(year, _written_once(block.cells(h)), day) for h in months}
        months.sort(key=lambda h: -int(readings[h].known.sum()))
        used = [*(calendar or water), *months[:1], *days[:1]]
        start = _first_month(year, readings[months[0]]) if months else None
        if start is not None:
            year, notes = _in_calendar_years(year, readings[months[0]], start)
        elif not calendar or (year.form == SPAN).any() or not (months or _is_long(year)):
            return _annual(block, year, used[0])
        if day is not None and not months and not (day.map(_day_number, np.int64) > 31).any():
            raise block.body.place.error(
                msg("its rows have days but no months. Add a Month column, or English month names.")
            )
        month = _written_once(block.cells(months[0])) if months else None
        dates = _from_parts(year, month, day) if start or not months else readings[months[0]]
        label = water if calendar else []
    else:
        return Times(read(label[0]), None, tuple(label)) if label else _no_times(block)
    if clocks:
        used += clocks[:1] + minutes[:1]
        dates = dates.with_clock(*map(block.cells, clocks[:1] + minutes[:1]))
    labels = read(label[0]) if label else None
    # Dates such as `14 March` leave the year to its own column.
    if labels is not None and 2 * dates.known.sum() < labels.known.sum():
        return _annual(block, labels, label[0])
    return Times(labels, dates, tuple(sorted({*label, *used}, key=lambda h: h.index)), notes)


def _first_month(year: Dates, dates: Dates) -> int | None:
    """The month in which the year column moves on, if the rows show that it is not January."""
    if not _is_long(year):
        return None
    month, step = dates.month[1:], np.diff(year.year)
    follows = np.diff(dates.month) % 12 == 1
    january = follows & (month == 1)
    starts = set(month[follows & (step == 1)].tolist())
    if not starts and dates.month[0] == dates.month[-1] + 1:
        starts = {int(dates.month[0])}
    return starts.pop() if len(starts) == 1 and january.any() and not step[january].any() else None


def _in_calendar_years(year: Dates, dates: Dates, start: int) -> tuple[Dates, tuple[Message, ...]]:
    by_end = start in (10, 11) and not (year.form == SPAN).any()
    calendar = (year.year + (dates.month < start) - by_end).astype(np.int32)
    note = msg(
        "The column of years moves on in {month}, so it counts water years: its {month} {label} "
        "is read as {month} {year}.",
        month=month_name(start),
        label=int(year.year[0]),
        year=int(year.year[0]) - by_end,
    )
    return replace(year, year=calendar), (note,)


def _written_once(cells: Column) -> Column:
    """A year or month that is written on the first of its rows only."""
    return cells.filled_down() if 2 * cells.blank.sum() > len(cells) else cells


def _is_long(year: Dates) -> bool:
    return len(year.year) > 10 * len(np.unique(year.year))


def _annual(block: Block, labels: Dates, year: Heading) -> Times:
    """A day or month without its calendar year can annotate an annual peak, but not a series."""
    if _is_long(labels) and not block.having("station", "name"):
        raise block.body.place.error(
            msg("its days or months have no calendar year. Add a column of full dates.")
        )
    return Times(labels, None, (year,))


def _day_number(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,3}", text) else 0


def _counts_days_of_year(cells: Column) -> bool:
    return bool((cells.map(_day_number, np.int64) > 31).mean() > 0.5)


def _from_parts(year: Dates, month: Column | None, day: Column | None) -> Dates:
    if month is not None:
        return dates_from_parts(year, month, day)
    assert day is not None
    number = day.map(_day_number, np.int64)
    days = (year.year - 1970).astype("datetime64[Y]") + (number - 1).astype("timedelta64[D]")
    months = days.astype("datetime64[M]")
    exists = year.known & (months.astype(np.int64) // 12 + 1970 == year.year)
    return replace(
        year,
        cells=year.cells.join(day, " "),
        form=np.where(exists, DAY, UNREADABLE).astype(np.int8),
        month=(months.astype(np.int64) % 12 + 1).astype(np.int16),
        day=((days - months).astype(np.int64) + 1).astype(np.int16),
    )


def _may_be_page(block: Block) -> bool:
    """Whether a table has the shape of days by months, though its header names no months."""
    if len(block.headings) < 13 or len(block.body) < 31:
        return False
    # Five months have no 31st day.
    has_short_months = sum(map(is_missing, block.body.row(30))) >= 5
    return has_short_months or 2 * sum(bool(h.text) for h in block.headings) < len(block.headings)


def _no_times(block: Block) -> Times:
    """Values with times that cannot be read must not pass for annual values without years."""
    first = block.headings[:1] if _may_be_page(block) else []
    for heading in (*first, *block.having("month", "day", "clock", "text")):
        cells = block.cells(heading).view(slice(200)).tolist()
        counted = [month_number(cell) or cell for cell in cells if cell]
        is_page = len(block.body) < 40 and counted[:31] == list(map(str, range(1, 32)))
        if is_page or counted[:12] == list(range(1, 13)):
            cause = msg(
                "its rows are months or days, but it gives no year that can be read. Add a Year "
                "column. In a grid, put the days 1 to 31 or the months in the row just above it."
            )
            raise block.body.place.error(block.body.place.showing(cause, *block.body.lines[:2]))
        dated = share(cells, _HAS_YEAR.search) > 0.8 and len(set(cells)) > 0.5 * len(cells)
        if (dated or (heading.role != "text" and len(cells) > 150)) and block.having("value"):
            cause = msg(
                "the column “{name}” seems to hold times, but gives no year that can be read. "
                "Add the years, or set columns.time and date_format.",
                name=excerpt(heading.label),
            )
            raise block.body.place.error(block.body.place.showing(cause, *block.body.lines[:2]))
    return Times()
