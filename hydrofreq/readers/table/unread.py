"""Notes on every column and every row of numbers in a table that was not read, and why."""

from collections.abc import Iterable, Sequence

import numpy as np

from hydrofreq.core.messages import Message, Notice, msg, nmsg
from hydrofreq.readers.agency import listed, not_used_note
from hydrofreq.readers.calendar_text import is_time
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.errors import quoted
from hydrofreq.readers.sheet import Mask
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.header_rows import Row
from hydrofreq.readers.table.headings import Heading

_QUOTED = 4
# More dated rows than this are no header block.
_MOST_ABOVE = 5


def unread_columns(block: Block, unread: Iterable[Heading]) -> list[Message]:
    filled = [heading for heading in unread if not block.cells(heading).blank.all()]
    values, working, place, time = (
        [h.label for h in filled if h.role in roles]
        for roles in (
            ("value", "unused"),
            ("working",),
            ("place",),
            ("year", "month", "day", "date", "clock", "minute"),
        )
    )
    explained = {*values, *working, *place, *time}
    others = [h.label for h in filled if h.label not in explained]
    reasons = (
        (values, not_used_note(values)),
        (working, msg("Not used, being counts or working: {names}.", names=listed(working))),
        (place, msg("Not used, as they describe the site: {names}.", names=listed(place))),
        (time, msg("Not used, as other columns give the time: {names}.", names=listed(time))),
        (others, msg("Text or codes that are not kept as flags: {names}.", names=listed(others))),
    )
    return [reason for names, reason in reasons if names]


def unread_rows(
    block: Block, read: Mask, above: Sequence[Row]
) -> tuple[list[Message], list[Notice]]:
    """`read` marks the rows of the body that were; `above` are titles that state no known fact."""
    left = block.own_body.take(~read)
    numeric = np.logical_or.reduce([column.map(is_datum) for column in left.columns])
    among = [left.row(row) for row in np.flatnonzero(numeric)[:_QUOTED].tolist()]
    above, comments = ([r for r in rows if _has_data(r)] for rows in (above, block.comments))
    notes = [
        nmsg(
            "{count} row with numbers is not read, {reason}: {rows}.",
            "{count} rows with numbers are not read, {reason}: {rows}.",
            count,
            reason=reason,
            rows=_quoted(rows, count),
        )
        for rows, count, reason in (
            (above, len(above), msg("being above the table")),
            (among, int(numeric.sum()), msg("being totals or notes with no date of their own")),
            (comments, len(comments), msg("being marked as comments")),
        )
        if count
    ]
    dated = [row for row in above if any(map(is_time, row)) and sum(map(is_datum, row)) > 1]
    if len(dated) <= _MOST_ABOVE:
        return notes, []
    message = msg(
        "{count} rows above the table look like observations, but are not read: {rows}. If they "
        "are, give them the table's columns, and move its header above them.",
        count=len(dated),
        rows=_quoted(dated, len(dated)),
    )
    return notes, [Notice("rows-above-table", "caution", message)]


def unread_tables(blocks: Sequence[Block]) -> list[Message]:
    names = [h.label for block in blocks for h in block.having("value", "working")]
    note = msg(
        "Tables that are not used, being copies, working or of another variable, have the "
        "columns: {names}.",
        names=listed(list(dict.fromkeys(names))),
    )
    return [note] if names else []


def _has_data(row: Row) -> bool:
    return any(is_datum(cell.lstrip("# ")) for cell in row)


def _quoted(rows: Sequence[Row], count: int) -> tuple[Message | str, ...]:
    shown = (quoted(" ".join(filter(None, row)), 40) for row in rows[:_QUOTED])
    return (*shown, *["…"] * (count > _QUOTED))
