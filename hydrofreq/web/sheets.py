"""A data file as the page shows it: its cells as they are, and which of them were read."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from hydrofreq.core.messages import HydrofreqError, Message
from hydrofreq.core.record import Record
from hydrofreq.readers import ReadError, ReadOptions, opened, read_file
from hydrofreq.readers.cell_range import CellRange, column_letters, parse_range
from hydrofreq.readers.errors import Text, excerpt
from hydrofreq.readers.sheet import Indices, Sheet, fold
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import columns_used
from hydrofreq.readers.table.cells_read import ColumnRead
from hydrofreq.readers.table.cropping import sheets_in_range

WHOLE = CellRange(1, None, 1, None)
ROWS_AT_ONCE, _LAST_ROWS, _MOST_COLUMNS = 150, 8, 80
_CELLS_COMPARED = 20


@dataclass
class DataFile:
    """One file under one source's settings. `fault` says why it was refused, if it was.

    `sheets` are whole, whatever the settings pick. `ranged` is the text within the range, which is
    split into cells by itself. `text` has the lines that no sheet holds.
    """

    options: ReadOptions
    records: list[Record] = field(default_factory=list)
    fault: Message | None = None
    sheets: list[Sheet] = field(default_factory=list)
    ranged: Sheet | None = None
    text: Text | None = None
    line_count: int = 0
    columns: list[ColumnRead] = field(default_factory=list)

    @property
    def cells(self) -> CellRange:
        return parse_range(self.options.range) if self.options.range else WHOLE

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.place.sheet for sheet in self.sheets if sheet.place.sheet]

    def sheet(self, name: str | None) -> Sheet | None:
        """The sheet of this name. By default the first that was read, or else the longest."""
        wanted = name or self.options.sheet or next((c.sheet for c in self.columns), None)
        named = (s for s in self.sheets if wanted and fold(s.place.sheet or "") == fold(wanted))
        return next(named, None) or max(self.sheets, key=len, default=None)


@dataclass(frozen=True)
class GridRow:
    """Each cell is its text and its use, which is empty if it was not read."""

    line: int
    cells: list[tuple[str, str]]
    follows_gap: bool


@dataclass(frozen=True)
class Grid:
    """Some rows of a sheet. `lines` and `columns` count those of the whole."""

    sheet: str | None
    letters: list[str]
    rows: list[GridRow]
    first: int
    lines: int
    columns: int

    @property
    def numbered_letters(self) -> list[tuple[int, str]]:
        return list(enumerate(self.letters, 1))


def read_data_file(path: Path, options: ReadOptions) -> DataFile:
    """Read a file as a run would, and keep what can be shown of it even if it is refused."""
    file = DataFile(options)
    try:
        file.records = read_file(path, options)
    except HydrofreqError as error:
        file.fault = error.message
    # An archive or a database has records, but no cells to show.
    with suppress(ReadError), opened(path, options) as source:
        _add_cells(file, source)
    return file


def _add_cells(file: DataFile, source: Source) -> None:
    if not source.is_workbook and source.utf8 and source.is_text:
        file.text = source.place.text
        file.line_count = sum(1 for _ in source.lines())
    file.sheets = source.with_options(sheet=None).sheets
    if file.options.sheet and fold(file.options.sheet) not in map(fold, file.sheet_names):
        file.sheets += source.sheets  # A hidden sheet is read only when it is named.
    if file.text and file.options.range:
        rows = f"{file.cells.first_row}:{file.cells.last_row or ''}"
        (file.ranged,) = sheets_in_range(source.with_options(range=rows))
    if any(record.format == "table" for record in file.records):
        file.columns = columns_used(source)


def grid_of(file: DataFile, name: str | None, first: int) -> Grid | None:
    """The rows from line `first`, and the last few. None if the file has no cells."""
    sheet = file.sheet(name)
    count = file.line_count or (int(sheet.lines[-1]) if sheet and len(sheet) else 0)
    if not count:
        return None
    first = min(max(first, 1), count)
    window = range(first, min(first + ROWS_AT_ONCE, count + 1))
    lines = sorted({*window, *range(max(count - _LAST_ROWS, first) + 1, count + 1)})
    texts = {line: _row(file, sheet, line) for line in lines}
    uses = _uses(file, sheet, texts)
    columns = max(map(len, texts.values()))
    width = min(columns, _MOST_COLUMNS)
    rows = []
    for line, row in texts.items():
        padded = [*row, *[""] * width][:width]
        cells = [
            (excerpt(text, 120), uses.get((line, index), "")) for index, text in enumerate(padded)
        ]
        rows.append(GridRow(line, cells, line > first and line - 1 not in texts))
    letters = [column_letters(number) for number in range(1, width + 1)]
    return Grid(sheet.place.sheet if sheet else None, letters, rows, first, count, columns)


def _row(file: DataFile, sheet: Sheet | None, line: int) -> list[str]:
    for split in (file.ranged, sheet):
        if split is not None:
            at = int(np.searchsorted(split.lines, line))
            if at < len(split) and split.lines[at] == line:
                return split.row(at)
    return [file.text.line(line).strip()] if file.text else []


def _uses(
    file: DataFile, sheet: Sheet | None, texts: dict[int, list[str]]
) -> dict[tuple[int, int], str]:
    """The use of each cell by its line and index. `row` is for lines that were read as a whole."""
    uses: dict[tuple[int, int], str] = {}
    shown = np.array(list(texts))

    def mark_rows(lines: Indices, use: str) -> None:
        for line in shown[np.isin(shown, lines)].tolist():
            uses.update({(line, index): use for index, text in enumerate(texts[line]) if text})

    if not file.columns and len(file.sheets) < 2:
        for record in file.records:
            peaks = np.array([peak.line for peak in record.peaks], np.int64)
            mark_rows(record.series.line if record.series else peaks, "row")
    for column in (c for c in file.columns if sheet and c.sheet == sheet.place.sheet):
        index = column.index + file.cells.first_column - 1
        if column.is_transposed:
            uses |= _transposed(column, texts)
        elif _lies_at(file, sheet, column, index):
            read = shown[np.isin(shown, column.lines)].tolist()
            uses |= {(n, index): column.use for n in read if any(texts[n][index : index + 1])}
        elif column.use == "value":
            mark_rows(column.lines, "row")
    return uses


def _lies_at(file: DataFile, sheet: Sheet | None, column: ColumnRead, index: int) -> bool:
    """Whether a column is where its index says. A few layouts are rearranged as they are read."""
    if column.use != "value":
        values = (c for c in file.columns if c.use == "value" and c.lines is column.lines)
        offset = file.cells.first_column - 1
        return all(_lies_at(file, sheet, c, c.index + offset) for c in islice(values, 1))
    for row in np.flatnonzero(np.isin(column.body_lines, column.lines))[:_CELLS_COMPARED]:
        cells = _row(file, sheet, int(column.body_lines[row]))
        if "".join(cells[index : index + 1]) != column.cells[row]:
            return False
    return True


def _transposed(column: ColumnRead, texts: dict[int, list[str]]) -> dict[tuple[int, int], str]:
    """A column that was a row in the file is found by what it holds."""
    wanted = Counter(filter(None, column.cells.tolist()))
    for line, row in texts.items():
        if line >= column.body_lines[0] and wanted <= Counter(row):
            return {(line, index): column.use for index, text in enumerate(row) if text in wanted}
    return {}
