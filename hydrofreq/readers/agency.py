"""What the agencies' formats share: a table found by its header, even after a spreadsheet."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.core.record import Record, Sampling, Station, Statistic, Variable
from hydrofreq.core.units import normalise_unit
from hydrofreq.core.years import YearConvention
from hydrofreq.readers.dates import Dates, read_dates
from hydrofreq.readers.delimited import is_datum
from hydrofreq.readers.errors import NO_ROWS, excerpt
from hydrofreq.readers.numbers import is_missing, quantity, read_numbers
from hydrofreq.readers.rows import (
    CODE_SEPARATOR,
    Rows,
    data_rows,
    is_summary,
    misfits,
    without_comments,
)
from hydrofreq.readers.sheet import Column, Sheet, build_sheet, clean, fold, numbered
from hydrofreq.readers.source import Source
from hydrofreq.readers.workbook import cell_text

Documents = dict[str, list[Any]]
"""A service's answers for one station: the JSON of each page, under `data`, `station` or `site`."""

NOT_THIS_FORMAT = msg(
    "its content is not that of the format that was set. Correct or remove format."
)


@dataclass(frozen=True, eq=False)
class Table:
    """A header, the text above it and the rows below. Column names are regular expressions."""

    source: Source
    header: list[str]
    body: Sheet
    above: str = ""
    width: int = 0

    @staticmethod
    def of(source: Source, header: list[str], rows: Iterable[list[str]]) -> Table:
        """A table from records that are not lines of text; they are numbered from 1."""
        limit = source.options.max_megabytes
        return Table(source, header, build_sheet(source.place, numbered(rows), limit))

    def find(self, name: str) -> list[int]:
        return [i for i, title in enumerate(self.header) if _is_named(name, fold(title))]

    def at(self, index: int | None) -> Column:
        if index is None or index >= len(self.body.columns):
            return Column.filled("", len(self.body))
        return self.body.columns[index]

    def column(self, name: str) -> Column:
        """The first column of that name; blank if there is none."""
        return self.at(next(iter(self.find(name)), None))

    def split(self, keys: Column) -> Iterator[tuple[str, Table]]:
        """The rows of each key, as a table. A few that hold no number, or totals, are a footer."""
        names, number = keys.distinct()
        order = np.argsort(number, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(number[order])) + 1):
            name = names[number[group[0]]]
            is_total = re.fullmatch(r"\D{3,}", name) and is_summary(name)
            if len(group) < 50 and (
                is_total or not any(is_datum(c) for i in group for c in self.body.row(i))
            ):
                continue
            if not name:
                cause = msg("this row names no station. Fill in its id.")
                raise self.body.place.error(cause, self.body.lines[group[0]])
            yield name, replace(self, body=self.body.take(group))

    def value_columns(self, default: list[int]) -> list[int]:
        """The column that `columns.value` names if it is set, else the format's own."""
        wanted = self.source.options.columns.value
        if wanted is None:
            return default
        if not (found := self.find(re.escape(fold(wanted)))):
            raise self.body.place.error(no_such_column("columns.value", wanted, self.header))
        return found[:1]

    def dates(self, cells: Column) -> Dates:
        return read_dates(cells, self.body.lines, self.body.place, self.source.options.date_format)

    def rows(
        self,
        value: int | Column,
        dates: Dates,
        *,
        stations: Column | None = None,
        codes: Column | None = None,
        labels: Dates | None = None,
        native_separator: str = ",",
    ) -> Rows:
        body = self.body
        cells = self.at(value) if isinstance(value, int) else value
        options = self.source.options
        if body.separator is None and not self.source.is_workbook:
            # Cards, JSON and databases never went through a spreadsheet.
            options = options.model_copy(update={"decimal": "."})
        # Semicolons that the agency did not write come from a spreadsheet that may group by points.
        usual = body.separator != ";" or native_separator == ";"
        numbers = read_numbers(cells, body, options, point_is_usual=usual)
        misfit = misfits(body, self.width, value if isinstance(value, int) else self.width - 1)
        position = np.arange(len(body))
        rows = Rows(
            body.place, position, body.lines, numbers, misfit, dates, labels, stations, codes
        )
        return data_rows(body, rows)

    def stated(self, pattern: str) -> str | None:
        """The first group of a pattern in the lines above the header."""
        match = re.search(pattern, self.above, re.IGNORECASE | re.MULTILINE)
        return (match[1].strip() or None) if match else None


def no_such_column(setting: str, wanted: str, header: Sequence[str]) -> Message:
    return msg(
        "there is no column “{name}”. Set {setting} to one of: {names}.",
        name=wanted,
        setting=setting,
        names=tuple(excerpt(name) for name in header if name)[:30],
    )


def _is_named(name: str, title: str) -> bool:
    """A tidied header may have spaces for its underscores."""
    return bool(re.fullmatch(name, title) or re.fullmatch(name, title.replace(" ", "_")))


def _headers(source: Source, names: Sequence[str]) -> Iterator[tuple[Sheet, int, int]]:
    """Each sheet that has all the names in one row, with that row and the first name's column."""
    for sheet in source.sheets:
        if not any(_is_named(names[0], word) for word in sheet.words):
            continue
        for row, cells in enumerate(sheet.preview):
            header = Table(source, cells, sheet)
            if all(map(header.find, names)):
                yield sheet, row, header.find(names[0])[0]
                break


def has_header(source: Source, *names: str) -> bool:
    return next(_headers(source, names), None) is not None


def tables(source: Source, *names: str) -> list[Table]:
    """The tables with this header. Files that were joined end to end repeat it."""
    found = []
    for sheet, row, key in _headers(source, names):
        column = sheet.columns[key]
        starts = np.flatnonzero((column.texts == column[row])[column.index]).tolist()
        for previous, (start, end) in zip(
            [-1, *starts], pairwise([*starts, len(sheet)]), strict=False
        ):
            body = without_comments(sheet.take(slice(start + 1, end)))
            above = _text_of(sheet, slice(max(previous + 1, start - 600), start))
            found.append(Table(source, sheet.row(start), body, above, int(sheet.widths[start])))
    if not found:
        raise source.error(NOT_THIS_FORMAT)
    return found


def _text_of(sheet: Sheet, rows: slice) -> str:
    """Lines that are prose rather than cells, put together again."""
    glue = ", " if sheet.separator == "," else " "
    columns = (column.view(rows).tolist() for column in sheet.columns)
    return "\n".join(glue.join(filter(None, row)) for row in zip(*columns, strict=True))


def load_json(source: Source) -> Any:
    try:
        return json.loads(source.utf8)
    except json.JSONDecodeError as error:
        cause = msg("the JSON is cut short or damaged. Download it again.")
        raise source.error(cause, error.lineno) from None


def is_json(source: Source) -> bool:
    return bool(re.match(r'\s*(?:\[\s*)?\{\s*"', source.head))


def json_table(source: Source, items: Sequence[dict[str, Any]]) -> Table:
    if not items:
        raise source.error(NO_ROWS)
    header = list(dict.fromkeys(chain.from_iterable(items)))
    return Table.of(source, header, ([cell_text(item.get(k)) for k in header] for item in items))


def features(document: Any) -> list[dict[str, Any]]:
    """The properties of each feature of a GeoJSON, with its position as `x` and `y`."""
    items = []
    for feature in document["features"]:
        x, y, *_ = (feature.get("geometry") or {}).get("coordinates") or (None, None)
        items.append({**feature["properties"], "x": x, "y": y})
    return items


def number(value: object) -> float | None:
    """A number of a JSON document, which a service may have written as text."""
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else None
    return quantity(cell_text(value))


def name_of(value: object) -> str | None:
    """A name of a JSON document, cleaned as a cell is."""
    return clean(cell_text(value)) or None


def described(record: Record, **details: Any) -> Record:
    """The record with those details of its station that it lacks."""
    lacking = {key: v for key, v in details.items() if getattr(record.station, key) is None}
    return replace(record, station=replace(record.station, **lacking))


def split_codes(column: Column, prefix: str = "", separators: str = r"[\s,;:]+") -> Column:
    """A column of flags as `Rows.codes` wants it. Spreadsheets write the code 12 as `12.0`."""

    def split(text: str) -> str:
        codes = [] if text.upper() in ("NA", "NAN", "NULL", "N/A") else re.split(separators, text)
        return CODE_SEPARATOR.join(prefix + re.sub(r"\.0+$", "", code) for code in codes if code)

    return column.rewrite(split)


def identifiers(column: Column) -> Column:
    return column.rewrite(lambda text: "" if is_missing(text) else re.sub(r"\.0$", "", text))


def template(
    source: Source,
    name: str,
    description: Message,
    variable: Variable,
    unit: str | None,
    convention: YearConvention | None = None,
    *,
    unit_is_stated: bool = True,
    statistic: Statistic = "unknown",
) -> Record:
    """A record still without its station and rows. The config overrides a unit that is assumed.

    `statistic` is for a format whose values are all of one kind.
    """
    reading = [description]
    if unit is not None and not unit_is_stated:
        if source.options.unit is None:
            reading.append(msg("The file states no unit; this format is in {unit}.", unit=unit))
        else:
            unit = None
    unit = unit and normalise_unit(unit)
    station = Station(source.stem)
    record = Record(station, source.name, name, variable, unit, convention)
    return replace(record, reading=tuple(reading), sampling=Sampling(statistic))


def noted(record: Record, *notes: Message) -> Record:
    return replace(record, reading=(*record.reading, *notes))


def column_note(name: str) -> Message:
    return msg("Values are from the column “{name}”.", name=excerpt(name))


def listed(names: Sequence[str], most: int = 12) -> tuple[Message | str, ...]:
    rest = [msg("and {count} more", count=len(names) - most)] * (len(names) > most)
    return (*map(excerpt, names[:most]), *rest)


def not_used_note(names: Sequence[str]) -> Message:
    return msg("Not used: {names}. Set columns.value to read one of them.", names=listed(names))


def which_column(names: Sequence[str]) -> Message:
    return msg(
        "the values could be in any of the columns {names}. Set columns.value to one of them.",
        names=listed(names, 30),
    )


def with_notice(record: Record, code: str, message: Message) -> Record:
    return replace(record, notices=(*record.notices, Notice(code, "caution", message)))


def regulated(record: Record, since: int | None = None) -> Record:
    message = msg("The agency lists this river as regulated or influenced.")
    if since is not None:
        message = msg("The agency lists this river as regulated from {year}.", year=since)
    return with_notice(record, "regulated-river", message)
