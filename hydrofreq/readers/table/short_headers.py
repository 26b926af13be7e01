"""Headers with fewer fields than the rows below them: which column lacks one?"""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from hydrofreq.readers.calendar_text import is_time, month_number
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.sheet import Column, Sheet, share
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.header_rows import Row, names_months
from hydrofreq.readers.table.roles import column_role, time_role
from hydrofreq.readers.table.titles import looks_like_id
from hydrofreq.readers.table.transposed import are_year_headers


def with_row_names_headed(sheet: Sheet) -> Sheet:
    """Move the header one column to the right where it is the first column that lacks one.

    R's `write.table` writes its row names, which may be years or dates, under no header.
    """
    rows = sheet.preview
    data = [i for i, row in enumerate(rows) if row[0][:1] != "#" and any(map(is_datum, row))]
    if len(data) < 2:
        return sheet
    usual = int(np.bincount(sheet.widths[data]).argmax())
    # Titles may be as wide as the rows, but their numbers are fewer.
    numbers = {i: sum(map(is_datum, rows[i][:20])) for i in data if sheet.widths[i] == usual}
    typical = median(numbers.values())
    first = next(i for i, count in numbers.items() if count > typical / 2 or is_time(rows[i][0]))
    # A spreadsheet pads the header, so that only its empty last cell shows it to be short.
    is_padded = usual > 2 and all(rows[first][: usual - 1]) and not rows[first][usual - 1]
    top = first if is_padded and are_year_headers(rows[first]) else first - 1
    if top < 0 or usual < 3 or any(rows[top][usual - 1 :]) or not all(rows[top][: usual - 1]):
        return sheet
    header = rows[top][: usual - 1]
    body = [rows[i][:usual] for i in data if i > top and sheet.widths[i] == usual][:50]
    if not body or not _is_header(header):
        return sheet
    # A separator at the end of each row adds no column, unless R wrote the file.
    if sheet.columns[usual - 1].blank.all() and (
        sheet.widths[top] >= usual or not _is_quoted(sheet, top)
    ):
        return sheet
    if not _first_column_lacks_header(sheet, top, header, body):
        return sheet
    columns = list(sheet.columns)
    for i, text in enumerate(["", *header]):
        columns[i] = _with_cell(columns[i], top, text)
    widths = sheet.widths.copy()
    widths[top] = usual
    return replace(sheet, columns=tuple(columns), widths=widths)


def _is_header(cells: Row) -> bool:
    if cells[0].startswith("#") or cells[0].endswith(":"):
        return False
    numbers = [cell for cell in cells if is_datum(cell)]
    return are_year_headers(cells) or all(map(looks_like_id, numbers))


def _first_column_lacks_header(sheet: Sheet, top: int, header: Row, body: list[Row]) -> bool:
    columns = list(zip(*body, strict=True))
    timed = [_are_times(column) for column in columns]
    for i, text in enumerate(header):
        if time_role(text) in ("year", "date") and timed[i] != timed[i + 1]:
            return timed[i + 1]
    if are_year_headers(header):
        return not any(map(is_datum, columns[0])) or all(map(looks_like_id, columns[0]))
    if names_months(header):
        return month_number(header[0]) is not None and sheet.widths[top] == len(header)
    is_padded = sheet.widths[top] > len(header)
    is_counted = list(columns[0]) == [str(i + 1) for i in range(len(body))]
    if is_counted and not is_padded:
        return not set(v.words(header[0])) & (v.COUNTER | v.WORKING) or _is_quoted(sheet, top)
    if not is_padded and _is_quoted(sheet, top) and len(set(columns[0])) == len(body):
        return not time_role(header[0]) and not set(v.words(header[0])) & v.STATION
    if not timed[0] or time_role(header[0]) or sheet.separator == " ":
        return False
    # Under `Jaar,Afvoer`, the line `2001,212,5` has a decimal comma.
    if sheet.separator == "," and not has_decimal_points(body):
        return False
    if set(v.words(header[0])) & v.QUANTITY or looks_like_id(header[0]):
        return True
    has_known_header = any(set(v.words(text)) & (v.QUANTITY | v.VALUE) for text in header)
    return not is_padded and not has_known_header and share(columns[-1], _is_value) > 0.5


def _are_times(cells: Sequence[str]) -> bool:
    """Flows near 2000 look like years one by one, but do not run like them."""
    return column_role("", "", [cell for cell in cells if not is_missing(cell)]) in ("year", "date")


def _is_value(cell: str) -> bool:
    return is_datum(cell) or is_missing(cell)


def has_decimal_points(rows: Sequence[Sequence[str]]) -> bool:
    return any(re.fullmatch(r"-?\d+\.\d+", cell) for row in rows for cell in row)


def _is_quoted(sheet: Sheet, top: int) -> bool:
    """R quotes the headers and the row names, and leaves the numbers bare."""
    text = sheet.place.text
    if text is None:
        return False
    header, row = (text.line(int(line)) for line in sheet.lines[top : top + 2])
    return header.startswith('"') and row.startswith('"') and not re.search(r'"\d+\.\d+"', row)


def _with_cell(column: Column, row: int, text: str) -> Column:
    index = column.index.copy()
    index[row] = len(column.texts)
    return Column(np.concatenate([column.texts, Column.of([text]).texts]), index)
