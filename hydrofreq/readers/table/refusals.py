"""Readings that the table itself shows to be wrong, however likely their figures look."""

import re
from collections.abc import Sequence

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.readers.calendar_text import is_time
from hydrofreq.readers.cell_range import column_letters, parse_range
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import is_number, parse_number
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.rows import is_summary
from hydrofreq.readers.sheet import Indices, Mask, Sheet, share
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.roles import time_role
from hydrofreq.readers.table.short_headers import has_decimal_points

# Fewer numbers than this are a table's titles and footnotes, however short the table is.
_FEWEST_UNREAD = 30


def offering_range(cause: Message) -> Message:
    return msg(
        "{cause} If the table lies among other things, set range to its cells, with its header, "
        'such as "A5:C60".',
        cause=cause,
    )


def check_header_is_no_data(block: Block, options: ReadOptions) -> None:
    """Refuse a row of values that stands where the header was looked for."""
    headings = block.having("value")
    cells = [h.text for h in headings if is_number(h.text) or re.fullmatch("[-–—]+", h.text)]
    if not cells:
        return
    corner = next(h.text for h in block.headings if h.role != "empty")
    timed = any(time_role(h.text) for h in block.having("year", "month", "day", "date"))
    # Under `Year`, stations may be numbered 2.11; under no such header, that is a measurement.
    is_measured = any(not cell.isdigit() for cell in cells)
    if block.having("year", "date"):
        is_measured &= options.layout != "wide" and _fit_their_columns(block, headings)
    is_labelled = is_summary(corner) or (
        is_datum(corner) and bool(block.having("year", "date", "day"))
    )
    if not timed and (is_measured or is_labelled):
        cause = msg(
            "the row that would be the header holds values, such as “{text}”. Write a header "
            "above the first row of values.",
            text=excerpt(next(filter(is_number, cells), cells[0])),
        )
        raise block.body.place.error(offering_range(cause), block.header_line)


def _fit_their_columns(block: Block, headings: list[Heading]) -> bool:
    """Whether at least half of these headers could be a value, mean or total of their column."""
    fitting = 0
    for heading in headings:
        values = block.cells(heading).map(lambda text: parse_number(text)[0], np.float64)
        values = np.abs(values[~np.isnan(values)])
        number = abs(parse_number(heading.text)[0])
        fitting += not (len(values) and (number < values.min() / 2 or number > 2 * values.sum()))
    return 2 * fitting >= len(headings)


def check_header_is_whole(block: Block, options: ReadOptions) -> None:
    """Refuse rows that have more values than the header has names: any column may lack one."""
    named = [heading for heading in block.headings if heading.text]
    beyond = [h for h in block.headings if named and h.index > named[-1].index]
    # A position names its column whatever the header says.
    wanted = options.columns.value or ""
    is_by_position = wanted.isdigit() and all(heading.text != wanted for heading in named)
    if not beyond or is_by_position or not _may_be_shifted(block, named, beyond[0]):
        return
    cause = msg(
        "the header has {count} names, but the rows have more values, and nothing shows which "
        "column lacks a name. Give each column a header or, if it is the last ones that have "
        'none, leave them out with range: "{range}".',
        count=len(named),
        range=_headed_columns(named[-1], options),
    )
    raise block.body.place.error(cause, block.header_line)


def _may_be_shifted(block: Block, named: list[Heading], extra: Heading) -> bool:
    """Whether the first column after the headed ones could be the one that the last name heads."""
    is_known = any(h.words & (v.TIME | v.QUANTITY | v.VALUE) for h in named)
    # R gives its row names no header, so the name over the times may be the first station's.
    like_row_names = not is_known and named[0].index == 0 and named[0].role in ("year", "date")
    if extra.role == "empty":
        return like_row_names and len(named) > 2 and block.body.widths.min() > block.width
    if extra.role not in ("value", "unused") or extra.group or named[-1].role in ("text", "flag"):
        return False
    if block.cells(named[-1]).blank.all() or not block.having("value", "unused")[0].text:
        return False
    cells = block.cells(extra).view(slice(200)).tolist()
    is_coded = (
        len(cells) >= 8 and len(set(cells)) <= len(cells) / 3 and all(map(str.isdigit, cells))
    )
    if is_coded or not any(cells[:3]) or share(cells, is_number) < 0.8:
        return False
    # An empty header cell marks its column, unless a spreadsheet has padded R's header.
    if extra.index < block.width:
        return like_row_names
    # Without decimal points, the lines are refused for a number that is split at its comma.
    return block.body.separator != "," or has_decimal_points(block.body.preview[:50])


def _headed_columns(last: Heading, options: ReadOptions) -> str:
    """The range that is set, or else the whole sheet, as far as this column."""
    if options.range is None:
        return f"A:{column_letters(last.index + 1)}"
    cells = parse_range(options.range)
    left = column_letters(cells.first_column)
    right = column_letters(cells.first_column + last.index)
    return f"{left}{cells.first_row}:{right}{cells.last_row or ''}"


def check_most_numbers_are_read(sheet: Sheet, read: Indices, explained: Indices) -> None:
    """Refuse a reading that passes over more numbers than it takes, for no reason that it knows.

    `read` are the lines that gave values, and `explained` those of other tables that were
    understood, such as copies and tables of another variable.
    """
    is_read = np.isin(sheet.lines, read)
    left = sheet.take(~is_read & ~np.isin(sheet.lines, explained))
    counts = _numbers_in_rows(left)
    if counts.sum() < max(_FEWEST_UNREAD, is_read.sum()):
        return
    counts[_are_notes(left, counts > 0, sheet.lines[is_read])] = 0
    taken = int(_numbers_in_rows(sheet.take(is_read)).sum())
    if counts.sum() >= _FEWEST_UNREAD and counts.sum() > taken:
        cause = msg(
            "the table that was found, on lines {first} to {last}, holds {taken} numbers, but "
            "{count} others, from this line on, would not be read.",
            first=int(read.min()),
            last=int(read.max()),
            taken=taken,
            count=int(counts.sum()),
        )
        raise sheet.place.error(offering_range(cause), left.lines[(counts > 0).argmax()])


def _numbers_in_rows(sheet: Sheet) -> Indices:
    counts = np.zeros(len(sheet), np.int64)
    for column in sheet.columns:
        counts += column.map(is_datum)
    return counts


def _are_notes(rows: Sheet, has_numbers: Mask, read: Indices) -> Mask:
    """Comments, facts, statistics, and the results under a heading such as `Return period`."""
    notes = np.zeros(len(rows), np.bool_)
    tables_above = np.searchsorted(read, rows.lines)
    working_after = None
    cells = zip(*(column.tolist() for column in rows.columns), strict=True)
    for i, row in enumerate(cells):
        filled = list(filter(None, row))
        if not filled:
            continue
        is_title = tables_above[i] == 0 and not has_numbers[i] and len(filled) == 1
        if not is_title and _heads_working(filled):
            working_after = tables_above[i]
        is_label = not is_datum(filled[0]) and filled[0][0] != "-"
        is_observation = has_numbers[i] and is_time(filled[0]) and not filled[0].isdigit()
        notes[i] = (
            filled[0].startswith("#")
            or is_summary(filled[0])
            or (is_label and sum(map(is_datum, filled)) <= 1)
            or (working_after == tables_above[i] and not is_observation)
        )
    return notes


def _heads_working(cells: Sequence[str]) -> bool:
    words = {word for cell in cells for word in v.words(cell)}
    return bool(words & v.WORKING - {"missing", "count"}) or cells[0] in ("T", "Tr")
