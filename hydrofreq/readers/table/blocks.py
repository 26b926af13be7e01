"""The tables on a sheet: the titles above each, its headings and its body."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydrofreq.readers.calendar_text import month_number
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.options import Columns
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import Column, Sheet
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.date_parts import IN_SEQUENCE
from hydrofreq.readers.table.header_rows import (
    Row,
    later_tables,
    plain_header,
    time_header,
    without_header_block,
)
from hydrofreq.readers.table.headings import Heading, describe
from hydrofreq.readers.table.legend import explained
from hydrofreq.readers.table.months import in_english
from hydrofreq.readers.table.roles import time_role
from hydrofreq.readers.table.transposed import upright
from hydrofreq.readers.table.unit_text import split_unit


@dataclass(frozen=True, eq=False)
class Block:
    """One table. `width` is the number of fields in its header line, 0 if it has none.

    `comments` are the rows among the body's that start with `#`.
    """

    titles: list[Row]
    headings: list[Heading]
    body: Sheet
    width: int = 0
    comments: Sequence[Row] = ()

    def having(self, *roles: str) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    def cells(self, heading: Heading) -> Column:
        return self.body.columns[heading.index]


def find_blocks(sheet: Sheet, named: Columns) -> list[Block]:
    """The sheet's tables, top to bottom."""
    sheet = upright(in_english(_without_rules(sheet)))
    rows = without_header_block(sheet.preview, named.times)
    anchor = time_header(rows, named.times)
    if anchor is None:
        block = _block(sheet, *plain_header(rows))
        return [block] if block else []
    cuts = [0, *later_tables(sheet, *anchor), len(sheet)]
    parts = [sheet] if len(cuts) == 2 else [sheet.take(slice(a, b)) for a, b in pairwise(cuts)]
    headers = [time_header(part.preview, named.times) for part in parts]
    blocks = (_block(part, h[0], h[0] + 1) for part, h in zip(parts, headers, strict=True) if h)
    return [block for block in blocks if block]


def _without_rules(sheet: Sheet) -> Sheet:
    """Drop the `-----` lines and code fences of pasted tables, and Excel's `sep=` line."""
    rule = re.compile(r"[-=_+:|]*(?:---|===|___)[-=_+:|]*|```\w*|sep=.?")
    rules = [
        i
        for i, row in enumerate(sheet.preview)
        if rule.fullmatch("".join(row)[:200]) and "-" not in row
    ]
    return sheet.take(np.delete(np.arange(len(sheet)), rules)) if rules else sheet


def _block(sheet: Sheet, header: int | None, start: int) -> Block | None:
    rows = sheet.preview
    layers: list[Row] = []
    width = 0
    titles = [row for row in rows[: start if header is None else header] if any(row)]
    if header is not None:
        layers, start = _header_rows(rows, header)
        width = int(sheet.widths[header])
    below = sheet.take(slice(start, None))
    body = without_comments(below)
    if not len(body) or (header is None and _is_prose(body)):
        return None
    if header is not None:
        fitted = _lined_up(layers, width, body)
        titles += [] if fitted else rows[header:start]
        layers, width = fitted or ([], 0)
    sample = _sample(body)
    if len(layers) == 1:
        layers[0], facts = _without_metadata(layers[0], body, sample)
        titles += [[fact] for fact in facts]
    headings, titles = explained(describe(layers, sample), titles)
    comments = []
    if len(body) < len(below):
        first = below.columns[0]
        marked = np.flatnonzero(((first.texts >= "#") & (first.texts < "$"))[first.index])
        comments = [below.row(i) for i in marked[~np.isin(below.lines[marked], body.lines)][:1000]]
    return Block(titles, headings, body, width, comments)


def _without_metadata(header: Row, body: Sheet, sample: list[list[str]]) -> tuple[Row, list[str]]:
    """The header less its cells that head nothing, but state a fact or the table's unit."""
    width = max((i + 1 for i, cells in enumerate(sample) if any(cells)), default=0)
    spare = [i for i in range(width, len(header)) if header[i]]
    if not spare or not all(body.columns[i].blank.all() for i in spare):
        return header, []

    def is_quantity(text: str) -> bool:
        bare, unit = split_unit(text)
        return bool(unit or set(v.words(bare)) & v.QUANTITY) and not v.names_something(bare)

    numeric = [i for i in range(width) if any(map(is_datum, sample[i]))]
    facts = {i for i in spare if re.search(r"\S: +\S", header[i])}
    # Beside `Level (m)`, an empty `Flow (m3/s)` is a column like any other.
    if not any(is_quantity(header[i]) or split_unit(header[i])[1] for i in numeric):
        idle = [
            i for i in range(len(header)) if i not in numeric and (i >= width or any(sample[i]))
        ]
        facts |= {i for i in idle if i > max(numeric, default=0) and is_quantity(header[i])}
    kept = [text for i, text in enumerate(header) if i not in facts]
    return kept + [""] * len(facts), [header[i] for i in sorted(facts)]


def _is_prose(body: Sheet) -> bool:
    """`404 Not Found` has a number in it, but is no table."""
    cells = [cell for row in body.preview[:3] for cell in row if cell]
    return len(body) < 3 and 2 * sum(map(is_datum, cells)) < len(cells)


def _header_rows(rows: list[Row], header: int) -> tuple[list[Row], int]:
    """The header with the group names above it and the units below it, and where the data start."""
    first, *rest = rows[header]
    layers = [[first.lstrip("# ") or first, *rest]]
    start = header + 1
    while start < min(len(rows), header + 5) and not any(map(is_datum, row := rows[start])):
        if any(row) and not row[0].startswith("#"):
            if all(map(is_missing, row[1:] or row)) or month_number(row[0]) or row[0][:2].isdigit():
                break
            layers.append(row)
        start += 1
    # A title stands alone in the first column; the names of groups of columns lie further right.
    above = rows[header - 1] if header else [""]
    left = next(i for i, text in enumerate(rows[header]) if text)
    if any(above[left + 1 :]) and not above[0].startswith("#") and not above[left].endswith(":"):
        layers.insert(0, above)
    return layers, start


def _lined_up(layers: list[Row], width: int, body: Sheet) -> tuple[list[Row], int] | None:
    """A header over the right columns, and its width; None if it proves to be a title."""
    usual = int(np.bincount(body.widths).argmax())
    first = body.columns[0].view(slice(20)).tolist()
    counted = first == [str(i + 1) for i in range(len(first))]
    if usual == width + 1 and counted and not body.columns[usual - 1].blank.all():
        # R writes row names with no header above them.
        return [["", *layer[:-1]] for layer in layers], usual
    if body.separator != " ":
        return layers, width

    def padded(row: Row) -> Row:
        return row + [""] * (len(body.columns) - len(row))

    names = [[text for text in layer if text and text != "#"] for layer in layers]
    main = max(names, key=lambda row: any(map(time_role, row)))
    if len(main) == usual:
        return [padded(row) for row in names if len(row) == usual], usual
    if len(main) > usual and set(v.words(" ".join(main[usual:]))) <= v.FLAG:
        return [padded(main)], len(main)
    if usual == 2 and len(main) > 2 and time_role(main[0]):
        return [padded([main[0], " ".join(main[1:])])], 2
    return None


def _sample(body: Sheet) -> list[list[str]]:
    """Each column's first cells and, in a long table, some from all the way down."""
    rows = np.arange(min(len(body), IN_SEQUENCE))
    if len(body) > len(rows):
        rows = np.union1d(rows, np.linspace(0, len(body) - 1, 100).astype(np.int64))
    return [column.view(rows).tolist() for column in body.columns]
