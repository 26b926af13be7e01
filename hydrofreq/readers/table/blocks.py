"""The tables on a sheet: the titles above each, its headings and its body."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.readers.calendar_text import DAY, month_number, time_form
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.options import ReadOptions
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
from hydrofreq.readers.table.short_headers import with_row_names_headed
from hydrofreq.readers.table.site_dates import with_site_dates_apart
from hydrofreq.readers.table.titles import looks_like_id
from hydrofreq.readers.table.transposed import upright
from hydrofreq.readers.table.unit_text import split_unit
from hydrofreq.readers.table.unix_times import with_unix_times_as_dates


@dataclass(frozen=True, eq=False)
class Block:
    """One table. `width` is the number of fields in its header line, 0 if it has none.

    `comments` are the rows among the body's that start with `#`. `first_line` is that of its
    titles, and `header_line` that of its header. `span` are its own columns, where tables share
    their rows. `lists_stations` says that the header calls its columns stations. `notes` say how
    cells were rewritten.
    """

    titles: list[Row]
    headings: list[Heading]
    body: Sheet
    width: int = 0
    comments: Sequence[Row] = ()
    first_line: int = 1
    header_line: int | None = None
    span: slice | None = None
    lists_stations: bool = False
    is_transposed: bool = False
    notes: tuple[Message, ...] = ()
    row_label: str = ""
    """In a table that was transposed, the header that stood over the names of its rows."""

    @property
    def own_body(self) -> Sheet:
        """The body without the columns of the tables beside it."""
        if self.span is None:
            return self.body
        return replace(self.body, columns=self.body.columns[self.span])

    def having(self, *roles: str) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    def cells(self, heading: Heading) -> Column:
        return self.body.columns[heading.index]


def find_blocks(sheet: Sheet, options: ReadOptions) -> list[Block]:
    """The sheet's tables, top to bottom."""
    written = with_row_names_headed(in_english(_without_rules(sheet)))
    dated = with_unix_times_as_dates(written, options)
    turned, row_label = upright(dated)
    blocks = _blocks(turned, options.columns.times)
    if dated is not written:
        note = msg("Times are Unix times, counted from 1970 in UTC.")
        blocks = [replace(block, notes=(note,)) for block in blocks]
    if turned is not dated:
        is_listed = _says_stations(row_label)
        blocks = [
            replace(b, is_transposed=True, lists_stations=is_listed, row_label=row_label)
            for b in blocks
        ]
    return blocks


def _says_stations(label: str) -> bool:
    """Whether the label of a row or column of names calls them stations."""
    words = set(v.words(label))
    return bool(words & (v.STATION | v.RIVER | {"id"})) and words <= v.KNOWN | v.RIVER | v.NAME


def _blocks(sheet: Sheet, named: tuple[str, ...]) -> list[Block]:
    rows = without_header_block(sheet.preview, named)
    anchor = time_header(rows, named)
    if anchor is None:
        block = _block(sheet, *plain_header(rows))
        return [block] if block else []
    cuts = [0, *later_tables(sheet, *anchor), len(sheet)]
    parts = [sheet] if len(cuts) == 2 else [sheet.take(slice(a, b)) for a, b in pairwise(cuts)]
    headers = [time_header(part.preview, named) for part in parts]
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
    headings = with_site_dates_apart(headings, body)
    if len(layers) > 1:
        headings = _with_sites(headings, titles)
    comments = []
    if len(body) < len(below):
        first = below.columns[0]
        marked = np.flatnonzero(((first.texts >= "#") & (first.texts < "$"))[first.index])
        comments = [below.row(i) for i in marked[~np.isin(below.lines[marked], body.lines)][:1000]]
    header_line = int(sheet.lines[header]) if header is not None and layers else None
    return Block(titles, headings, body, width, comments, int(sheet.lines[0]), header_line)


def _with_sites(headings: list[Heading], titles: list[Row]) -> list[Heading]:
    """A tall header, such as Hydstra's, may start with a row of ids, each over its columns."""
    for corner, *cells in titles[-2:]:
        ids = list(filter(None, cells))
        if time_role(corner) and ids and all(looks_like_id(i) and time_form(i) != DAY for i in ids):
            sites = Column.of(["", *cells]).filled_down().tolist()
            return [replace(heading, site=sites[heading.index]) for heading in headings]
    return headings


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
        after = range(max(numeric, default=0) + 1, len(header))
        facts |= {i for i in after if (i >= width or any(sample[i])) and is_quantity(header[i])}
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
    if body.separator != " ":
        return layers, width

    def padded(row: Row) -> Row:
        return row + [""] * (len(body.columns) - len(row))

    # The first column may have no header, as R's row names have none.
    if width == usual > 2 and not layers[-1][0] and all(layers[-1][1:usual]):
        return layers[-1:], usual
    names = [[text for text in layer if text and text != "#"] for layer in layers]
    main = max(names, key=lambda row: (any(map(time_role, row)), len(row) == usual))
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
