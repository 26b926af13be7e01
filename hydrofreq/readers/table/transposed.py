"""Tables that run from left to right: years across the top, or a single row of values."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hydrofreq.readers import calendar_text as when
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import Column, Sheet
from hydrofreq.readers.table.header_rows import Row, could_be_time
from hydrofreq.readers.table.roles import time_role


def are_year_headers(cells: Row) -> bool:
    """Whether a row names consecutive years, in either direction, and no other number."""
    days = [when.parse_day(cell) for cell in cells if is_datum(cell)]
    if any(day.form not in (when.YEAR, when.SPAN, when.PAIR) for day in days):
        return False
    steps = [b.year - a.year for a, b in pairwise(days)]
    regular = max(steps.count(1), steps.count(-1)) >= max(2, 0.6 * len(steps))
    return regular and 1700 < days[0].year < 2100


def upright(sheet: Sheet) -> tuple[Sheet, str]:
    """The sheet with its series down the columns and, if it was turned, the header of their names.

    Grids of days or months are left as they are.
    """
    counts = (sum(map(is_datum, row[:50])) for row in sheet.preview[:60])
    top = next((i for i, count in enumerate(counts) if count >= 3), None)
    if top is None:
        return sheet, ""
    across = sheet.preview[top]
    has_years = are_year_headers(across)
    if not has_years and len(sheet) > 60:
        return sheet, ""
    body = without_comments(sheet.take(slice(top + 1, None)))
    numbers = [i for i, text in enumerate(across) if is_datum(text)]
    labels = range(numbers[0])
    headed = top > 0 and sum(map(bool, sheet.preview[top - 1])) > 2
    if (
        has_years
        and len(body)
        and not any(_holds_times(across[i], body.columns[i][0]) for i in labels)
    ):
        label = next((i for i in labels if not body.columns[i].blank.all()), None)
        corner = "" if label is None else across[label]
        series = [["Year", *(across[i] for i in numbers)]]
        for row in map(body.row, range(len(body))):
            series.append(["" if label is None else row[label], *(row[i] for i in numbers)])
    elif not has_years and not len(body) and len(numbers) >= 8 and not headed:
        corner = ""
        series = [across]
    else:
        return sheet, ""
    titles = [" ".join(filter(None, row)) for row in sheet.preview[:top]]
    columns = [
        Column.of([*(t * (i == 0) for t in titles), *cells]) for i, cells in enumerate(series)
    ]
    turned = replace(
        sheet,
        columns=tuple(columns),
        lines=np.full(len(columns[0]), sheet.lines[top]),
        widths=np.full(len(columns[0]), len(columns), np.int32),
        separator="\t" if sheet.separator == " " else sheet.separator,
    )
    return turned, corner


def _holds_times(header: str, first_cell: str) -> bool:
    """A number is a day or a month only under such a header; else it is a station's id."""
    return could_be_time(first_cell) and (bool(time_role(header)) or not first_cell.isdigit())
