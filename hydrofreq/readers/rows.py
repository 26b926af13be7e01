"""The data rows of a table, apart from its comments, totals and footnotes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.readers.calendar_text import BLANK
from hydrofreq.readers.dates import Dates
from hydrofreq.readers.errors import Place, excerpt
from hydrofreq.readers.numbers import MISSING, UNREADABLE, Numbers, is_number, parse_number
from hydrofreq.readers.sheet import Column, Indices, Mask, Sheet, fold, share

CODE_SEPARATOR = "\x1f"

_SUMMARY = re.compile(
    r"(?:grand |sub-? ?|sous-)?(?:tota(?:l|ls|ux|les|is)|sum|somme|suma|soma|summe|gesamt|"
    r"mean|average|avg|moy|moyenne|media|promedio|mittel|mittelwert|durchschnitt|mhq|hhq|"
    r"median[ae]?|m(?:ax|in)(?:i|im(?:um|a|o))?|count|n|nb|nombre|anzahl|"
    r"std|stdev|st\.? ?dev|sd|s\.d|standard ?(?:dev|abw)\w*|ecart.?type|desv\w*|"
    r"varian(?:ce|za|cia|z)|c\.?[vs]|skew\w*|kurt\w*|asimetria|schiefe|"
    r"area|superficie|latitude|longitude|altitude|"
    r"summary|statisti\w+|estadistic\w+|estatistic\w+|resume|resumen|resumo)\b(?!/)"
)


def is_summary(text: str) -> bool:
    """Whether a cell labels a total or a statistic."""
    return bool(_SUMMARY.match(fold(text)))


@dataclass(frozen=True, eq=False)
class Rows:
    """Parallel columns. `position` is each row's place in the sheet that it came from.

    `labels` are the years of a table that gives both years and dates. `codes` holds each row's
    flags, joined by CODE_SEPARATOR. `misfit` marks lines whose fields do not match the header.
    """

    place: Place
    position: Indices
    lines: Indices
    numbers: Numbers
    misfit: Mask
    dates: Dates | None = None
    labels: Dates | None = None
    stations: Column | None = None
    codes: Column | None = None
    notes: tuple[Message, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Indices | Mask | slice) -> Rows:
        return replace(
            self,
            position=self.position[rows],
            lines=self.lines[rows],
            numbers=self.numbers.take(rows),
            misfit=self.misfit[rows],
            dates=self.dates and self.dates.take(rows),
            labels=self.labels and self.labels.take(rows),
            stations=None if self.stations is None else self.stations.view(rows),
            codes=None if self.codes is None else self.codes.view(rows),
        )

    def by_station(self, default: str) -> Iterator[tuple[str, Rows]]:
        """Each station's rows, in the order in which the stations first appear."""
        if self.stations is None or not len(self):
            yield default, self
            return
        ids, number = self.stations.distinct()
        if ids == [""] or len(ids) == 1:
            yield ids[0] or default, self
            return
        if "" in ids:
            line = self.lines[(number == ids.index("")).argmax()]
            raise self.place.error(msg("this row names no station. Fill in its id."), line)
        order = np.argsort(number, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(number[order])) + 1)
        for group in sorted(groups, key=lambda group: int(group[0])):
            yield ids[number[group[0]]], self.take(group)


def without_comments(sheet: Sheet) -> Sheet:
    """The sheet less its empty rows and those that start with `#`."""
    if not sheet.columns:
        return sheet
    dropped = np.logical_and.reduce([column.blank for column in sheet.columns])
    first = sheet.columns[0]
    marked = (first.texts >= "#") & (first.texts < "$")
    # A spreadsheet's `#DIV/0!` and a gauge called `#2` are cells like any other.
    marked[marked] = [not re.fullmatch(r"#\d{1,3}|#\S+!", text) for text in first.texts[marked]]
    dropped |= marked[first.index]
    return sheet.take(~dropped) if dropped.any() else sheet


def data_rows(sheet: Sheet, rows: Rows) -> Rows:
    """Drop the rows that are not observations. Any other row without a date stays, as a fault."""
    times = [dates for dates in (rows.labels, rows.dates) if dates is not None]
    timed = np.logical_or.reduce([dates.known for dates in times])
    suspects = np.flatnonzero(~timed & ~np.isin(rows.numbers.kind, (MISSING, UNREADABLE)))
    keep = timed.copy()
    keep[suspects] = True
    last = len(timed) - 1 - int(timed[::-1].argmax()) if timed.any() else len(timed)
    labels: dict[str, None] = {}
    # Thousands of undated values are a fault to report, and no footer.
    for row in suspects[-2000:].tolist():
        label = _summary_label(sheet, rows, row, last)
        if label is not None:
            keep[row] = False
            labels[excerpt(label, 30)] = None
    for row in _labelled_totals(rows, last):
        keep[row] = False
        labels[excerpt(sheet.row(rows.position[row])[0], 30)] = None
    if named := tuple(filter(None, labels))[:8]:
        note = msg("Totals and other rows that are not data were skipped: {labels}.", labels=named)
        rows = replace(rows, notes=(*rows.notes, note))
    return rows if keep.all() else rows.take(keep)


def _summary_label(sheet: Sheet, rows: Rows, row: int, last: int) -> str | None:
    """The label of an undated row, if the row is a total or belongs to the footer."""
    cells = sheet.row(rows.position[row])
    if label := next(filter(is_summary, cells), None):
        return label
    time = rows.labels or rows.dates
    assert time is not None
    # `ca. 1850` is a flood's year that cannot be read, wherever it stands.
    if row < last or re.fullmatch(r"\D{0,8}(?:1[2-9]|20)\d\d\D{0,2}", time.cells[row]):
        return None
    above = range(rows.position[last] + 1, rows.position[row])[:50]
    if any(not is_number(cell) for i in above for cell in sheet.row(i) if cell):
        return next((cell for cell in cells if cell and not is_number(cell)), "")
    if time.form[row] == BLANK:
        return "" if rows.stations is not None and not rows.stations[row] else None
    return None if time.cells[row][:1].isdigit() else time.cells[row]


def _labelled_totals(rows: Rows, last: int) -> list[int]:
    """Last rows such as `Max, 2007, 610`, whose label stands where the station's id should."""
    if rows.stations is None or last >= len(rows):
        return []
    totals = []
    for row in range(last, 0, -1):
        label = fold(rows.stations[row])
        if not _SUMMARY.fullmatch(label) or label == fold(rows.stations[row - 1]) or len(label) < 3:
            break
        totals.append(row)
    return totals


def misfits(sheet: Sheet, header_width: int, value_column: int) -> Mask:
    """Lines where a number was split at its comma or space, or aligned text lacks a cell."""
    if sheet.separator not in (",", " ") or not len(sheet):
        return np.zeros(len(sheet), np.bool_)
    usual = int(np.bincount(sheet.widths).argmax())
    width = header_width or usual
    misfit = sheet.widths > width
    if misfit.any():
        spilt = np.logical_or.reduce([~column.blank for column in sheet.columns[width:]])
        misfit &= spilt | (sheet.widths > usual)
        misfit &= ~_notes_beside(sheet, width)
        after = sheet.columns[min(value_column + 1, len(sheet.columns) - 1)]
        misfit &= after.map(lambda text: text[:1].isdigit())
    if sheet.separator == " " and value_column + 1 < usual:
        last = sheet.columns[usual - 1]
        if usual > 2 and is_number(last[(sheet.widths == usual).argmax()]):
            misfit |= sheet.widths < usual
    return misfit


def _notes_beside(sheet: Sheet, width: int) -> Mask:
    """Lines whose extra fields start with words. A split would have pushed a number out there."""
    notes = np.zeros(len(sheet), np.bool_)
    if (
        share(list(filter(None, sheet.columns[width - 1].view(slice(200)).tolist())), is_number)
        < 0.5
    ):
        return notes
    for column in reversed(sheet.columns[width:]):
        is_text = column.map(lambda text: parse_number(text)[1] == UNREADABLE)
        notes = np.where(column.blank, notes, is_text)
    return notes
