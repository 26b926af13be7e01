"""Yearbook grids, with months, days or years across the top, as one row for each cell."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Notice, msg
from hydrofreq.core.months import month_name
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import calendar_text as when
from hydrofreq.readers.agency import listed
from hydrofreq.readers.numbers import is_number, parse_number
from hydrofreq.readers.rows import Rows, is_summary
from hydrofreq.readers.sheet import Column, Sheet, fold
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading, variable_of
from hydrofreq.readers.table.months import whole_year
from hydrofreq.readers.table.roles import Role
from hydrofreq.readers.table.transposed import are_year_headers

_LABELS = ("station", "name", "river", "unit", "parameter")
_NUMBERED_MONTH = re.compile(rf"(?:(?:m|{'|'.join(sorted(v.MONTH))})[ _.]?)?([0-9]{{1,2}})")


@dataclass(frozen=True, eq=False)
class Grid:
    """A grid as a long table, the year that its columns follow, and the columns beside it."""

    block: Block
    convention: YearConvention | None
    beside: list[Heading]
    notices: tuple[Notice, ...]


def melt(block: Block, titles: str, *, insisted: bool) -> Grid | None:
    """None if the table is no grid. `insisted` says that the config asks for the grid."""
    block = _with_days_down(block)
    found = _months_across(block) or _days_across(block) or _years_across(block)
    if found is None:
        return None
    across, columns = found
    block = replace(block, body=_data_only(block, list(columns)))
    parts = _parts_down(block, across, titles)
    beside = [
        h for h in block.headings if h not in columns and h.role not in (*_LABELS, *parts, "date")
    ]
    if across == "month" and "day" not in parts and not insisted:
        _check_extremes(block, list(columns), beside)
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
    notices = _absent_months(columns) if across == "month" else ()
    return Grid(Block(block.titles, headings, body, len(parts)), convention, beside, notices)


def without_padding(rows: Rows) -> Rows:
    """Drop the zeros with which a grid fills the days that a short month lacks."""
    if rows.dates is None:
        return rows
    padding = ~rows.dates.known & (rows.numbers.value == 0)
    if not padding.any():
        return rows
    padding &= rows.dates.cells.map(lambda text: text.endswith(("-29", "-30", "-31")))
    return rows.take(~padding)


def _with_days_down(block: Block) -> Block:
    """Beside the months, a first column that counts to 31 holds days, whatever its header."""
    first, *others = block.headings
    if first.role == "year" or len(others) < 12 or any(h.role in ("year", "month") for h in others):
        return block
    cells = block.cells(first).view(slice(32)).tolist()
    if cells[:31] != list(map(str, range(1, 32))) or cells[31:] == ["32"]:
        return block
    page = replace(block, headings=[replace(first, role="day"), *others])
    return page if _months_across(page) else block


def _absent_months(columns: dict[Heading, str]) -> tuple[Notice, ...]:
    """A year that lacks one month passes for complete, though its flood may be in that month."""
    absent = tuple(month_name(m) for m in range(1, 13) if str(m) not in columns.values())
    message = msg("The grid has no column for: {months}. Check its header.", months=absent)
    return (Notice("month-absent", "caution", message),) if absent else ()


def _check_extremes(block: Block, months: list[Heading], beside: list[Heading]) -> None:
    """A `Max` that is not the highest month shows that the months are means or totals."""

    def numbers(heading: Heading) -> NDArray[np.float64]:
        return block.cells(heading).map(lambda text: parse_number(text)[0], np.float64)

    cells = np.array([numbers(heading) for heading in months])
    offered = [h for h in beside if h.words & (v.MAXIMA | v.MINIMA) and h.role != "text"]
    for heading in offered:
        own = np.fmax.reduce(cells) if heading.words & v.MAXIMA else np.fmin.reduce(cells)
        if 2 * (np.abs(numbers(heading) - own) > 0.02 * np.abs(own)).sum() > len(own):
            cause = msg(
                "the columns {names} give other extremes than the months beside them. Set "
                "columns.value to one of them, or layout to grid to analyse the months.",
                names=listed([h.label for h in offered]),
            )
            raise block.body.place.error(cause)


def _months_across(block: Block) -> tuple[Role, dict[Heading, str]] | None:
    english = whole_year(h.bare for h in block.headings) if not block.having("date") else {}
    months = {h: n for h in block.headings if (n := when.month_number(english.get(h.bare, h.bare)))}
    counted = ((h, _NUMBERED_MONTH.fullmatch(fold(h.bare))) for h in block.headings)
    numbered = {heading: int(match[1]) for heading, match in counted if match}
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
    return "month", {heading: str(number) for heading, number in _completed(block, months).items()}


def _completed(block: Block, months: dict[Heading, int]) -> dict[Heading, int]:
    """With the months whose names are not known, by their places among those that are."""
    columns = [
        h for h in block.headings if h in months or (h.role == "value" and not _is_summary(h))
    ]
    places = [i for i, heading in enumerate(columns) if heading in months]
    shifts = {(months[columns[i]] - i) % 12 for i in places}
    if len(months) in (12, len(columns)):
        return months
    if len(shifts) == 1:
        shift = shifts.pop()
        starts = range(max(0, places[-1] - 11), min(places[0], len(columns) - 12) + 1)
        fitting = [s for s in starts if len(starts) == 1 or (s + shift) % 12 == 1]
        if fitting:
            window = range(fitting[0], fitting[0] + 12)
            return {columns[i]: (i + shift - 1) % 12 + 1 for i in window}
    cause = msg(
        "the header names {count} months, and the columns {names} may be others. Head each month "
        "with its English name, or remove the columns that are none.",
        count=len(months),
        names=listed([heading.label for heading in columns if heading not in months]),
    )
    raise block.body.place.error(cause)


def _is_summary(heading: Heading) -> bool:
    return bool(
        heading.words & v.KNOWN - v.QUALIFIER or (heading.words and heading.words <= v.KNOWN)
    ) or is_summary(heading.bare)


def _days_across(block: Block) -> tuple[Role, dict[Heading, str]] | None:
    by_spelling: dict[tuple[str, str], dict[int, int]] = {}
    for place, heading in enumerate(block.headings):
        if match := re.fullmatch(r"(\D*)([0-9]{1,2})(\D*)", heading.bare):
            suffix = re.sub("^(?:st|nd|rd|th)$", "", match[3])
            by_spelling.setdefault((match[1], suffix), {})[place] = int(match[2])
    grids = [days for places in by_spelling.values() if (days := _all_days(block, places))]
    grids = [
        days
        for days in grids
        if any(h.role == "value" and not block.cells(h).blank.all() for h in days)
    ]
    monthly = block.having("month") or any(
        _one_a_month(block.cells(h)) for h in block.having("date")
    )
    if grids and not monthly and block.having("year", "date"):
        return None
    if grids and len(grids[0]) < 31:
        cause = msg(
            "the grid has {count} columns of days, not 31. Head them 1 to 31, and add any that "
            "is absent.",
            count=len(grids[0]),
        )
        raise block.body.place.error(cause)
    # With no time at all, its rows must at least be months: it may be a table of 31 stations.
    is_grid = monthly or block.cells(block.headings[0]).map(when.month_number).sum() >= 12
    return ("day", grids[0]) if grids and is_grid else None


def _all_days(block: Block, days: dict[int, int]) -> dict[Heading, str]:
    """The columns of days, if most are there; one with a mistyped header goes by its place."""
    if not 27 <= len(days) <= 31 or list(days.values()) != sorted(set(days.values())):
        return {}
    firsts = {place - day + 1 for place, day in days.items()}
    if len(firsts) == 1 and 0 <= (first := firsts.pop()) <= len(block.headings) - 31:
        whole = block.headings[first : first + 31]
        if not any(_is_summary(h) for i, h in enumerate(whole, first) if i not in days):
            return {heading: str(day) for day, heading in enumerate(whole, 1)}
    return {block.headings[place]: str(day) for place, day in days.items()}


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
        year, month = year_and_month(block.cells(dates[0]))
        return {"year": year, "month": month}
    years = set(
        re.findall(
            r"(?<!\d)(?:1[89]|20)\d\d(?:[-/]\d{2,4})?(?!\d)", f"{titles} {block.headings[0].text}"
        )
    )
    if "year" not in parts and across != "year" and len(years) == 1:
        if across == "month" and not parts and len(block.body) > 12 and not block.having(*_LABELS):
            cause = msg(
                "the grid has many rows for one year, but no column of days. Head the days "
                "with Day."
            )
            raise block.body.place.error(cause, block.body.lines[0])
        parts["year"] = Column.filled(years.pop(), len(block.body))
    if not {"year", "month"} <= {*parts, across}:
        raise block.body.place.error(
            msg(
                "the grid does not give both the year and the month of its values. Add a Year or "
                "Month column, or write the year in the title."
            )
        )
    return parts


def year_and_month(dates: Column) -> tuple[Column, Column]:
    """Each date is the first of its month, so in `01/03/2001` the month is not the 1."""
    days = [when.parse_day(when.split_clock(text)[0]) for text in dates.tolist()]
    pairs = [
        (d.day, max(d.year, d.month)) if d.form == when.NUMERIC else (d.year, d.month) for d in days
    ]
    return Column.of([str(y) for y, _ in pairs]), Column.of([str(m) for _, m in pairs])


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
