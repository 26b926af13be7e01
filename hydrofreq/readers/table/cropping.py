"""A file's sheets, cut down to the cells that the `range` setting names."""

import io
from dataclasses import replace
from itertools import islice

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.readers.cell_range import CellRange, parse_range
from hydrofreq.readers.delimited import read_delimited
from hydrofreq.readers.rows import misfits
from hydrofreq.readers.sheet import Sheet
from hydrofreq.readers.source import Source


def sheets_in_range(source: Source) -> list[Sheet]:
    """The sheets that have anything in the range. Their rows keep the file's line numbers."""
    if not source.is_workbook and not (source.utf8 and source.is_text):
        raise source.unknown_document()
    if source.options.range is None:
        return source.sheets
    cells = parse_range(source.options.range)
    if source.is_workbook:
        rows = slice(cells.first_row - 1, cells.last_row)
        sheets = [sheet.take(rows) for sheet in source.sheets]
    else:
        sheets = [_lines_in_range(source, cells)]
    sheets = [_columns_in_range(sheet, cells) for sheet in sheets]
    filled = [sheet for sheet in sheets if not all(c.blank.all() for c in sheet.columns)]
    if not filled:
        cause = msg(
            "the range {range} holds no cells that are filled. Correct or remove range.",
            range=source.options.range,
        )
        raise source.error(cause)
    return filled


def _lines_in_range(source: Source, cells: CellRange) -> Sheet:
    """The lines are split into cells by themselves, since others may have another separator."""
    text = io.TextIOWrapper(io.BytesIO(source.utf8), "utf-8")
    lines = "".join(islice(text, cells.first_row - 1, cells.last_row))
    sheet = read_delimited(lines.encode(), source.place, source.options)
    return replace(sheet, lines=sheet.lines + cells.first_row - 1)


def _columns_in_range(sheet: Sheet, cells: CellRange) -> Sheet:
    columns = sheet.columns[cells.first_column - 1 : cells.last_column]
    if columns and cells.last_column is not None:
        _check_no_split_number(sheet, cells.last_column)
    widths = np.clip(sheet.widths - (cells.first_column - 1), 0, len(columns))
    return replace(sheet, columns=columns, widths=widths)


def _check_no_split_number(sheet: Sheet, last_column: int) -> None:
    """Cutting a line after the 1 of `1,455` would leave a wrong value and no sign of it."""
    if last_column >= len(sheet.columns):
        return
    usual = int(np.bincount(sheet.widths).argmax())
    split = misfits(sheet, usual, last_column - 1) & (sheet.widths == usual + 1)
    split &= sheet.columns[last_column - 1].map(lambda text: text[-1:].isdigit())
    if split.any():
        cause = msg(
            "this line has one field more than the others, so the range may cut a number in two "
            "at its comma or space. Correct the line."
        )
        raise sheet.place.error(cause, sheet.lines[split.argmax()])
