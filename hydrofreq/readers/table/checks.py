"""What a table's own values show to be doubtful in the way that it was read."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.readers.agency import listed
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.rows import Rows, is_summary
from hydrofreq.readers.sheet import Indices, Mask
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.remarks import heads_historic_floods
from hydrofreq.readers.table.titles import looks_like_id
from hydrofreq.readers.table.unit_text import is_fraction, mentions_fraction, whole_unit

_MOST_KINDS = 8


def has_decimals(rows: Rows) -> bool:
    return bool(_decimals(rows).any())


def _decimals(rows: Rows) -> Mask:
    """A negative number may be the mark of a gap, such as -99.9."""
    values = rows.numbers.value
    return (values > 0) & (values > np.floor(values))


def scale_or_precision(unit: str, rows: Rows) -> Message:
    row = int(_decimals(rows).argmax())
    cause = msg(
        "the unit is given as {fraction}, but “{text}” has decimals, so that may only be the "
        "precision. If the values are in {unit}, set unit to {unit}; if not, convert them.",
        fraction=unit,
        text=excerpt(rows.numbers.cells[row]),
        unit=whole_unit(unit),
    )
    return rows.place.error(cause, rows.lines[row]).message


def unscaled(column: Heading, rows: Rows) -> list[Notice]:
    """Whole numbers under a fraction that was taken for a precision."""
    header = f"{column.group} {column.text}".strip()
    if is_fraction(column.unit) or not mentions_fraction(header) or has_decimals(rows):
        return []
    message = msg(
        "The values under “{name}” are read as written, but all are whole numbers. If they count "
        "tenths or hundredths, write that alone in brackets, as in “(0.1 mm)”.",
        name=excerpt(header),
    )
    return [Notice("possible-tenths", "caution", message)]


def dashes_for_dry_days(rows: Rows, options: ReadOptions) -> list[Notice]:
    """A grid of days with more dashes than zeros may write its dry days so, as yearbooks do."""
    is_dash = re.compile(r"[-–—.]+").fullmatch
    dashes = rows.numbers.cells.map(lambda t: bool(is_dash(t)) and t not in options.missing)
    if dashes.sum() <= (rows.numbers.value == 0).sum():
        return []
    message = msg(
        "Days marked “{mark}” are read as gaps. If they were dry, minima and totals are wrong and "
        "years may be left out: write 0 in their place. If they are gaps, list the mark under "
        "missing.",
        mark=rows.numbers.cells[dashes.argmax()],
    )
    return [Notice("dry-or-missing", "caution", message)]


def subheadings(block: Block, read: Mask) -> list[Notice]:
    """Words alone on a row between observations may name the river of the rows below."""
    places = np.flatnonzero(read)
    between = places[0] + np.flatnonzero(~read[places[0] : places[-1]]) if len(places) else places
    body = block.own_body
    rows = (list(filter(None, body.row(row))) for row in between[:2000].tolist())
    texts = dict.fromkeys(row[0] for row in rows if len(row) == 1 and _may_be_name(row[0]))
    if not texts:
        return []
    message = msg(
        "The rows above and below these subheadings are read as one station's: {names}. If they "
        "are different stations, name them in a column headed station.",
        names=listed(list(texts)),
    )
    return [Notice("subheadings-joined", "caution", message)]


def _may_be_name(text: str) -> bool:
    return (
        any(map(str.isalpha, text))
        and (v.names_something(text) or bool(set(v.words(text)) & v.STATION))
        and not (is_summary(text) or heads_historic_floods(text))
    )


def divided_rows(block: Block, unread: Sequence[Heading], rows: Rows) -> list[Notice]:
    """A column such as `duration` or `statistic`, with one row of each kind for a year or date."""
    time = rows.labels or rows.dates
    if time is None:
        return []
    for heading in (h for h in unread if h.role in ("text", "value", "unused")):
        cells = block.cells(heading).view(rows.position)
        if not 1 < len(set(cells.view(slice(200)).tolist())) <= _MOST_KINDS:
            continue
        names, kinds = cells.distinct()
        keys = (time.year, time.cells.distinct()[1])
        if len(names) <= _MOST_KINDS and any(tells_apart(kinds, key) for key in keys):
            message = msg(
                "The column “{name}” divides the rows into {kinds}, but they are read as one "
                "record. Keep one kind in the file or, if each is a station, set columns.station "
                "to that column.",
                name=excerpt(heading.label),
                kinds=listed(sorted(filter(None, names))),
            )
            return [Notice("rows-of-several-kinds", "caution", message)]
    return []


def successive_gauges(
    block: Block, unread: Sequence[Heading], rows: Rows, station: str | None
) -> list[Notice]:
    """A column that is not read, and labels each stretch of rows, may hold the ids of gauges.

    Three things speak for that: labels like ids, a place before the times, and values that differ
    in size between the stretches. One brings a caution, and two stop the source. A `station` in the
    config says that they are one gauge, unless it is one of the labels.
    """
    times = [h.index for h in block.having("year", "date")]
    for heading in unread:
        if heading.role not in ("text", "value", "unused") or heading.states_quantity or not times:
            continue
        cells = block.cells(heading).view(rows.position)
        if cells.blank.any() or len(set(cells.view(slice(30)).tolist())) > 10:
            continue
        names, index = cells.distinct()
        starts = np.flatnonzero(np.diff(index)) + 1
        if not 1 < len(names) == len(starts) + 1 <= len(cells) / 3:
            continue
        if station is not None and station not in names:
            continue
        if _name_their_years(cells.view(np.r_[0, starts]).tolist(), rows, starts):
            continue
        stretches = (part[part > 0] for part in np.split(rows.numbers.value, starts))
        sizes = [float(np.median(part)) for part in stretches if len(part)] or [1.0]
        are_ids = all(
            looks_like_id(name) or re.fullmatch("[A-Z]*[0-9]{3,}", name) for name in names
        )
        signs = sum((are_ids, heading.index < min(times), bool(max(sizes) > 2 * min(sizes))))
        message = msg(
            "The column “{name}” divides the rows into {kinds}, which may be different gauges. If "
            "they are, set columns.station to “{name}”; if they are one, set station to a new "
            "name.",
            name=excerpt(heading.label),
            kinds=listed(names, 6),
        )
        if signs > 1:
            raise rows.place.error(message, rows.lines[starts[0]])
        if signs:
            return [Notice("stretches-joined", "caution", message)]
    return []


def _name_their_years(labels: list[str], rows: Rows, starts: Indices) -> bool:
    """Whether each stretch is labelled by its decade, or by another year within ten of its own."""
    time = rows.labels or rows.dates
    return time is not None and all(
        re.match(r"[0-9]{4}(?![0-9])", label) and abs(int(label[:4]) - year) <= 10
        for label, year in zip(labels, time.year[np.r_[0, starts]].tolist(), strict=True)
    )


def tells_apart(kinds: NDArray[np.integer], times: NDArray[np.integer]) -> bool:
    """Whether times repeat, but hardly ever within one kind."""
    if len(np.unique(times)) >= 0.8 * len(times):
        return False
    pairs = kinds.astype(np.int64) * (int(times.max()) + 1) + times
    return len(np.unique(pairs)) > 0.9 * len(times)
