"""Where a table's header is, among titles, metadata and notes."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from hydrofreq.readers import calendar_text as when
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.rows import is_summary
from hydrofreq.readers.sheet import Sheet, fold
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.roles import time_role
from hydrofreq.readers.table.unit_text import unit_alone

Row = list[str]
Shape = tuple[int, ...]

# So many rows of numbers on end are the body of a series.
_BODY = 50
_DATE_PATTERN = re.compile("(?i)yy|aa|jjjj")


def could_be_time(text: str) -> bool:
    """Whether a cell would be a time under a header that says so."""
    return when.time_form(text) > when.BLANK or when.month_number(text) is not None


def time_header(rows: list[Row], named: tuple[str, ...]) -> tuple[int, int] | None:
    """The row and column of the first time header that has times below it.

    A word such as `Data` in a long title may have a year below it by chance, so a header
    with several times goes first.
    """
    first = None
    for row, column, times in _time_headers(rows, named):
        if times > 2 or sum(map(bool, rows[row])) < 4:
            return row, column
        first = first or (row, column)
    return first


def _time_headers(rows: list[Row], named: tuple[str, ...]) -> Iterator[tuple[int, int, int]]:
    """The row and column of each time header, and how many of the next rows have a time there."""

    def heads_time(text: str) -> bool:
        if text[:1].isdigit() or not text or re.search(r" = |\w : ", text):
            return False
        return fold(text) in map(fold, named) or time_role(text.lstrip("# ")) is not None

    filled = [i for i, row in enumerate(rows) if any(row)]
    for place, row in enumerate(filled):
        cells = rows[row]
        columns = [i for i, text in enumerate(cells) if heads_time(text)]
        if not columns or _is_dated_metadata(cells):
            continue
        below = [rows[i] for i in filled[place + 1 : place + 9]]
        # In aligned text, the `#` of a commented header is a field that the rows do not have.
        shift = cells[0] == "#" and not any(other[-1] for other in below[:2])
        for column in columns:
            for other in below:
                if could_be_time(other[column - shift]) and not re.match(
                    r"#(?!\d{1,3}$)", other[0]
                ):
                    yield row, column - shift, _count_times(below, column - shift)
                    break
                if any(map(heads_time, other)) and not _DATE_PATTERN.search("".join(other)):
                    break
    return None


def _count_times(rows: list[Row], column: int) -> int:
    """The rows with a time in the column, or of numbers whose year is written further up."""
    count = 0
    for row in map(_dashes_as_zeros, rows):
        numbers = sum(map(is_datum, row))
        is_data = numbers > 1 and 2 * numbers > sum(map(bool, row))
        count += is_data or when.is_time(row[column]) or bool(when.month_number(row[column]))
    return count


def without_header_block(rows: list[Row], named: tuple[str, ...]) -> list[Row]:
    """The rows, emptied as far as the last line of numbers that stands apart above a series.

    Such lines give a gauge's datum or position since some date. They differ from the series in
    shape, or lie among `key: value` lines, or above its header.
    """
    if len(rows) < 6 * _BODY:
        return rows
    shapes = list(map(_shape, rows[: 3 * _BODY]))
    body = next((i for i in range(2 * _BODY) if all(shapes[i : i + _BODY])), 0)
    strays = [i for i in range(body) if len(shapes[i]) > 1]
    if not 0 < len(strays) < _BODY // 2:
        return rows
    above, between = rows[: strays[0]], rows[strays[-1] + 1 : body]
    among_keys = any(map(_is_key, above)) and any(map(_is_key, between))
    headed_above, headed_below = (
        any(not _shape(r) and not _is_key(r) and all(r[i] for i in shapes[body]) for r in part)
        for part in (above, between)
    )
    unlike = {shapes[i] for i in strays}.isdisjoint(shapes[body:])
    rest = [[""] * len(row) for row in rows[: strays[-1] + 1]] + rows[strays[-1] + 1 :]
    is_block = among_keys or (not headed_above and (headed_below or unlike))
    return rest if is_block and time_header(rest, named) is None else rows


def _shape(row: Row) -> Shape:
    return () if row[0].startswith("#") else tuple(i for i, c in enumerate(row) if is_datum(c))


def _is_key(row: Row) -> bool:
    return bool(re.search(r"[^\d\s] ?:(?: |$)", row[0]))


def _is_dated_metadata(cells: Row) -> bool:
    """`Date, 2024-01-31` says when the file was made."""
    dated = any(when.time_form(cell) in (when.DAY, when.NUMERIC) for cell in cells)
    return dated and sum(map(bool, cells)) == 2


def later_tables(sheet: Sheet, header: int, column: int) -> list[int]:
    """The rows at which another table starts, titles included, below the one with this header."""
    times = sheet.columns[column]
    worded = ((times.texts >= "A") | (times.texts < "0"))[times.index]
    worded[worded] = ~times.take(worded).map(could_be_time)
    worded[: header + 1] = True
    worded[: worded.argmin()] = False
    candidates = np.flatnonzero(worded)
    part = sheet.take(candidates)
    headers = np.logical_or.reduce([cells.map(_is_only_time) for cells in part.columns])
    for i in np.flatnonzero(part.columns[column].map(_heads_working)):
        # `Return period` heads numbers; a note that has such a word is followed by more years.
        following = filter(None, times.view(slice(candidates[i] + 1, candidates[i] + 9)).tolist())
        headers[i] |= not when.is_time(next(following, ""))
    starts: list[int] = []
    for row in candidates[headers].tolist():
        top = row
        while top > row - 12 and worded[top - 1]:
            if any(map(is_summary, sheet.row(top - 1)[: column + 1])) and any(
                map(is_datum, sheet.row(top - 1))
            ):
                break
            top -= 1
        if not starts or not worded[starts[-1] : top].all():
            starts.append(top)
    return starts


def _is_only_time(text: str) -> bool:
    return set(v.words(text)) <= v.TIME | v.QUALIFIER and time_role(text) is not None


def _heads_working(text: str) -> bool:
    words = v.words(text)
    return 0 < len(words) <= 5 and (words[0] in ("t", "tr") or bool(set(words) & v.WORKING))


def plain_header(rows: list[Row]) -> tuple[int | None, int]:
    """With no time header to go by: the header's row, if there is one, and the row after it."""
    # Empty days give each row of a page another shape, but its months show the header.
    if months := [i for i, row in enumerate(rows[:40]) if names_months(row)]:
        return months[0], months[0] + 1
    shapes = list(map(_shape, map(_dashes_as_zeros, rows)))
    counts = Counter(filter(None, shapes))
    if not counts:
        return None, len(rows)
    usual = max(counts, key=lambda shape: (counts[shape], len(shape)))
    start = shapes.index(usual)
    if any(rows[start][: usual[0]]):
        start = _below_value_header(rows, shapes, usual) or start
    above = [i for i in range(start - 1, -1, -1) if any(rows[i])]
    while above and _is_data_too(rows[above[0]], shapes[above[0]], usual, above[0] == start - 1):
        if _heads_with_ids(rows[above[0]], rows[start]):
            break
        start = above.pop(0)
    if above and _heads_with_ids(rows[above[0]], rows[start]):
        return above[0], above[0] + 1
    # Numbers do not have leading zeros; the ids of stations do.
    if all(re.fullmatch(r"0\d{4,}", cell) for cell in rows[start] if cell):
        return start, start + 1
    if not above or not any(rows[above[0]][i] for i in usual[1:] or usual):
        return None, start
    # `Altitude, 402` above an empty line, and `Datum:, 402 m`, are facts and head no column.
    row, is_apart = rows[above[0]], above[0] < start - 1
    if (is_apart and shapes[above[0]]) or (_is_key(row) and any(map(str.isdigit, "".join(row)))):
        return None, start
    units_row = len(above) > 1 and all(unit_alone(cell) for cell in rows[above[0]] if cell)
    return above[units_row], above[units_row] + 1


def _dashes_as_zeros(row: Row) -> Row:
    """For a row that may be one day of twelve months, whose dashes would change its shape."""
    if len(row) < 13 or not re.fullmatch("[0-9]{1,2}", row[0]):
        return row
    return ["0" if cell in ("-", "–", "—", ".") else cell for cell in row]


def names_months(row: Row) -> bool:
    """Whether a row heads a grid: it names most of the months, and holds no values."""
    months = {when.month_number(cell) for cell in row[:40]} - {None}
    return len(months) >= 9 and not any(map(is_datum, row[1:]))


def _heads_with_ids(row: Row, below: Row) -> bool:
    """Stations' numbers over a table whose first column, with the times, may have no header."""
    corner, *names = row
    numbers = [name for name in names if is_datum(name)]
    if not numbers or any(map(str.isdigit, corner)) or not when.is_time(below[0]):
        return False
    is_series = when.time_form(below[0]) in (when.DAY, when.NUMERIC, when.MONTH)
    digits = re.compile(r"\d{3,}" if is_series and not corner else r"\d{5,}")
    # Among years, `,190000` is as likely a flood whose year is not known.
    alike = not is_series and any(len(cell) == len(numbers[0]) for cell in below if cell.isdigit())
    is_alone = corner and sum(map(bool, names)) == 1
    return all(map(digits.fullmatch, numbers)) and not (alike or is_alone or is_summary(corner))


def _below_value_header(rows: list[Row], shapes: list[Shape], usual: Shape) -> int | None:
    """Rows that start with a label look like the `Area, 120` lines above a table."""
    for row in reversed(range(min(len(rows), 40))):
        words = {word for cell in rows[row][usual[0] :] for word in v.words(cell)}
        is_early = shapes.count(usual) > 2 * shapes[:row].count(usual)
        if (
            not shapes[row]
            and words & (v.QUANTITY | v.VALUE)
            and words <= v.KNOWN | v.UNIT_WORDS
            and is_early
        ):
            return row + 1
    return None


def _is_data_too(row: Row, shape: Shape, usual: Shape, adjacent: bool) -> bool:
    """Whether a row above the first regular one is data, with a gap or a slip in it."""
    first = row[usual[0]]
    if row[0].startswith("#"):
        return False
    if all(is_missing(row[i]) for i in usual):
        return any(row[i] for i in usual)
    if usual[0] in shape:
        return adjacent or len(shape) > 1 or len(usual) == 1
    if len(usual) == 1:
        return adjacent and first[:1].isdigit() and first[1:2].isalnum() and " " not in first
    return bool(shape) and adjacent and bool(re.search(r"\d\d", first)) and len(first) < 12
