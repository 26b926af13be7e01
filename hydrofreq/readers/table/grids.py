"""Yearbook grids, with months, days or years across the top, as one row for each cell."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import calendar_text as when
from hydrofreq.readers.numbers import is_number
from hydrofreq.readers.rows import is_summary
from hydrofreq.readers.sheet import Column, Sheet
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading, variable_of
from hydrofreq.readers.table.roles import Role
from hydrofreq.readers.table.transposed import are_year_headers

_LABELS = ("station", "name", "river", "unit", "parameter")


def melt(block: Block, titles: str) -> tuple[Block, YearConvention | None] | None:
    """The grid as a long table, and the year that its columns follow. None if it is no grid."""
    found = _months_across(block) or _days_across(block) or _years_across(block)
    if found is None:
        return None
    across, columns = found
    block = replace(block, body=_data_only(block, list(columns)))
    parts = _parts_down(block, across, titles)
    count, height = len(columns), len(block.body)
    again = np.tile(np.arange(height), count)
    parts = {role: column.view(again) for role, column in parts.items()}
    parts[across] = Column.of(list(columns.values())).view(np.repeat(np.arange(count), height))
    convention = None
    if across == "month" and (start := int(next(iter(columns.values())))) > int(
        min(columns.values(), key=int)
    ):
        parts["year"], convention = _calendar_years(parts["year"], parts["month"], start)
    first = next(iter(columns))
    prefix = first.bare.rstrip("0123456789") if across == "day" else ""
    value = replace(first, text=prefix, bare=prefix, variable=variable_of(prefix or first.group))
    parts["value"] = Column.stack([block.cells(heading) for heading in columns])
    labels = {h.role: h for h in reversed(block.having(*_LABELS))}
    parts |= {role: block.cells(heading).view(again) for role, heading in labels.items()}
    headings = [
        replace(
            value if role == "value" else labels.get(role, Heading(0, "", "", "", role)),
            index=i,
            role=role,
        )
        for i, role in enumerate(parts)
    ]
    lines, widths = block.body.lines[again], np.full(len(again), len(parts), np.int32)
    body = replace(block.body, columns=tuple(parts.values()), lines=lines, widths=widths)
    return Block(block.titles, headings, body, len(parts)), convention


def _months_across(block: Block) -> tuple[Role, dict[Heading, str]] | None:
    months = {h: number for h in block.headings if (number := when.month_number(h.bare))}
    numbered = {h: int(h.bare) for h in block.headings if re.fullmatch("[0-9]{1,2}", h.bare)}
    letters = [h for h in block.headings if len(h.bare) == 1 and h.bare.isalpha()]
    initials = "".join(h.bare.upper() for h in letters)
    if sorted(numbered.values()) == list(range(1, 13)):
        months = numbered
    elif (
        len(initials) == 12
        and (shift := ("JFMAMJJASOND" * 2).find(initials.replace("E", "J"))) >= 0
    ):
        months = {h: (shift + i) % 12 + 1 for i, h in enumerate(letters)}
    if len(months) < 3 or block.having("date"):
        return None
    if len(set(months.values())) < len(months):
        raise block.body.place.error(
            msg(
                "the header names a month twice. Keep one grid of months, with one column for each."
            )
        )
    return "month", {heading: str(number) for heading, number in months.items()}


def _days_across(block: Block) -> tuple[Role, dict[Heading, str]] | None:
    by_prefix: dict[str, dict[Heading, str]] = {}
    for heading in block.headings:
        if match := re.fullmatch(r"(\D*)([0-9]{1,2})", heading.bare):
            by_prefix.setdefault(match[1], {})[heading] = str(int(match[2]))
    grids = [
        days for days in by_prefix.values() if list(days.values()) == list(map(str, range(1, 32)))
    ]
    grids = [
        days
        for days in grids
        if any(h.role == "value" and not block.cells(h).blank.all() for h in days)
    ]
    monthly = block.having("month") or any(
        _one_a_month(block.cells(h)) for h in block.having("date")
    )
    return ("day", grids[0]) if grids and monthly else None


def _one_a_month(cells: Column) -> bool:
    days = [when.parse_day(when.split_clock(text)[0]) for text in cells.view(slice(50)).tolist()]
    return all(day.day <= 1 or (day.form == when.NUMERIC and day.year == 1) for day in days)


def _years_across(block: Block) -> tuple[Role, dict[Heading, str]] | None:
    if not are_year_headers([heading.bare for heading in block.headings]):
        return None
    return "year", {h: h.bare for h in block.headings if when.is_time(h.bare)}


def _data_only(block: Block, columns: list[Heading]) -> Sheet:
    """Without the rows of totals and of text that follow each page of a yearbook."""
    body = block.body
    numbers = np.logical_or.reduce([block.cells(h).map(is_number) for h in columns])
    keys = [block.cells(h) for h in block.having("year", "month", "day", "date")]
    timed = np.logical_or.reduce(
        [key.map(lambda t: t[:1].isdigit() or bool(when.month_number(t))) for key in keys]
        or [numbers]
    )
    totals = np.logical_or.reduce(
        [c.map(is_summary) for c in body.columns[: columns[0].index]] or [~numbers]
    )
    footer = np.arange(len(body)) > np.flatnonzero(timed).max(initial=0)
    body = body.take((timed | (numbers & ~footer)) & ~(totals & ~timed))
    if (
        body.separator in (" ", ",")
        and (
            wrong := body.widths > block.width
            if body.separator == ","
            else body.widths != block.width
        ).any()
    ):
        cause = msg(
            "this line has not one field for each column of the grid. Mark its empty cells with NA."
        )
        raise body.place.error(cause, body.lines[wrong.argmax()])
    return body


def _parts_down(block: Block, across: Role, titles: str) -> dict[Role, Column]:
    """The parts of the date that the rows give. A page of one year has that year in its title."""
    parts: dict[Role, Column] = {
        h.role: block.cells(h).filled_down() for h in reversed(block.having("year", "month", "day"))
    }
    if across == "day" and (dates := block.having("date")):
        days = [when.parse_day(when.split_clock(t)[0]) for t in block.cells(dates[0]).tolist()]
        # Each date is the first of its month, so in `01/03/2001` the month is not the 1.
        pairs = [
            (d.day, max(d.year, d.month)) if d.form == when.NUMERIC else (d.year, d.month)
            for d in days
        ]
        return {
            "year": Column.of([str(y) for y, _ in pairs]),
            "month": Column.of([str(m) for _, m in pairs]),
        }
    first = block.cells(block.headings[0])
    if across == "month" and not parts and first.tolist() == list(map(str, range(1, 32))):
        parts["day"] = first
    years = set(
        re.findall(
            r"(?<!\d)(?:1[89]|20)\d\d(?:[-/]\d{2,4})?(?!\d)", f"{titles} {block.headings[0].text}"
        )
    )
    if "year" not in parts and across != "year" and len(years) == 1:
        parts["year"] = Column.filled(years.pop(), len(block.body))
    if not {"year", "month"} <= {*parts, across}:
        raise block.body.place.error(
            msg(
                "the grid does not give both the year and the month of its values. Add a Year or "
                "Month column, or write the year in the title."
            )
        )
    return parts


def _calendar_years(labels: Column, months: Column, start: int) -> tuple[Column, YearConvention]:
    """Rows from October are water years: `1975/76` by its start, `1976` by its end."""
    spans = any(when.time_form(text) in (when.SPAN, when.PAIR) for text in labels.distinct()[0])
    convention = YearConvention(start, "end" if start in (10, 11) and not spans else "start")

    def calendar(pair: str) -> str:
        label, _, month = pair.rpartition(" ")
        day = when.parse_day(label)
        if day.form not in (when.YEAR, when.SPAN, when.PAIR):
            return label
        year = day.year + (int(month) < start) - (convention.label == "end")
        return f"{year % 100:02}" if day.short_year else str(year)

    return labels.join(months, " ").rewrite(calendar), convention
