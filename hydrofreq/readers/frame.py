"""Data that are already in Python: pandas or xarray objects, plain values or an open file.

A table is written out and read as a file is, so that it meets the same rules and the same warnings.
"""

import math
import re
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from hydrofreq.core.messages import Notice, msg, nmsg
from hydrofreq.core.record import Record
from hydrofreq.readers import read_covariates, read_file
from hydrofreq.readers.covariates import Covariates
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.labelled import is_xarray, read_variables, variables_of
from hydrofreq.readers.options import Columns, ReadOptions
from hydrofreq.readers.source import Source
from hydrofreq.readers.table.headings import describe

# Whole numbers outside this range are row numbers.
_YEARS = (1500, 2200)
_NAME = "data"
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}")
_OF_FILES = ("format", "encoding", "separator", "sheet")


def read_stream(file: IO[Any], options: ReadOptions) -> list[Record]:
    content, name = file.read(), getattr(file, "name", None)
    if isinstance(content, str):
        content = content.encode("utf-8", "surrogateescape")
        options = options.model_copy(update={"encoding": "utf-8"})
    with _as_file(content, Path(name).name if isinstance(name, str) else _NAME) as path:
        return read_file(path, options)


def read_values(data: Any, options: ReadOptions) -> list[Record]:
    """A message's line numbers count the header as line 1."""
    if is_xarray(data):
        return _read_xarray(data, options)
    if isinstance(data, pd.DataFrame) and data.shape[1] == 1 and not _is_word(data.columns[0]):
        data = data.iloc[:, 0]
    whole = isinstance(data, pd.DataFrame)
    refuse_options(options, _OF_FILES if whole else (*_OF_FILES, "columns", "layout"))
    decimal, name = options.decimal or ".", _NAME
    table = _table(data, decimal)
    headed = any(map(_is_word, table.columns))
    if not headed and list(data.columns) != list(range(data.shape[1])):
        raise ReadError(
            msg(
                "The DataFrame's columns are labelled with numbers alone. Give it years or dates "
                "as its index, or name its columns."
            )
        )
    settled: dict[str, object] = {}
    if not whole and (width := table.shape[1]) <= 2:
        settled["columns"] = Columns(time="1" if width == 2 else None, value=str(width))
    if isinstance(data, pd.Series) and isinstance(data.name, str) and data.name.isalnum():
        name = data.name
    text = table.to_csv(
        sep=";", decimal=decimal, header=headed, index=False, na_rep="NaN", lineterminator="\n"
    )
    separator = ";" if table.shape[1] > 1 else "none"
    settled |= {"separator": separator, "decimal": decimal, "encoding": "utf-8"}
    with _as_file(text.encode(), name) as path:
        records = read_file(path, options.model_copy(update=settled))
    _refuse_unread_infinity(table, records, options)
    if table.shape[1] > 1:
        return records
    return [_with_gaps_named(record, table) for record in records]


def as_csv(data: pd.DataFrame) -> bytes:
    """A DataFrame as the file of a source, with whatever of its index is not a row number."""
    table = _table(data, ".")
    return table.to_csv(index=False, na_rep="NaN", lineterminator="\n").encode()


def _read_xarray(data: Any, options: ReadOptions) -> list[Record]:
    """By a coordinate of dates or years or, without one, as the same data in pandas would be."""
    for name, index in list(data.indexes.items()):
        if isinstance(index, pd.DatetimeIndex) and index.tz is not None:
            data = data.assign_coords({name: _plain(index, ".").to_numpy()})
    variables = variables_of(data)
    is_array = not hasattr(data, "data_vars")
    if not any(x.holds_dates or x.holds_years for x in variables.values()):
        if len(data.sizes) != 1:
            raise ReadError(msg("The xarray object has no coordinate of dates or years. Add one."))
        if is_array and options.unit is None and data.attrs.get("units"):
            options = options.model_copy(update={"unit": str(data.attrs["units"])})
        return read_values(_in_pandas(data), options)
    refuse_options(options, (*_OF_FILES, "layout", "date_format", "decimal"))
    name = data.name if is_array and isinstance(data.name, str) and data.name.isalnum() else _NAME
    with _as_file(b"", name) as path:
        return read_variables(Source(path, options), variables)


def _in_pandas(data: Any) -> Any:
    """As a Series or DataFrame. A dimension without a coordinate gives plain row numbers."""
    table = data.to_dataframe() if hasattr(data, "data_vars") else data.to_series()
    return table if data.indexes else table.reset_index(drop=True)


def _refuse_unread_infinity(
    table: pd.DataFrame, records: list[Record], options: ReadOptions
) -> None:
    """Refuse an infinite value in a row that was not read, as a title or a footer is not."""
    marks = [mark for mark in (math.inf, -math.inf) if str(mark) not in options.missing]
    infinite = table.isin(marks).any(axis="columns").to_numpy()
    # A station that has failed has no rows, and says why itself.
    if not infinite.any() or any(record.failure for record in records):
        return
    read = {peak.line for record in records for peak in record.peaks}
    read.update(*(record.series.line.tolist() for record in records if record.series))
    first_line = 2 if any(map(_is_word, table.columns)) else 1
    for row in np.flatnonzero(infinite).tolist():
        if row + first_line not in read:
            cells = tuple(str(cell) for cell in table.iloc[[row]].astype(object).iloc[0, :6])
            raise ReadError(
                msg(
                    "The value at position {position} is infinite ({cells}). Correct it or, if "
                    "it marks a gap, replace it with NaN.",
                    position=row,
                    cells=cells,
                )
            )


def _with_gaps_named(record: Record, values: pd.DataFrame) -> Record:
    """Warn of NaN among values without years, where no year can be listed as left out."""
    gaps = tuple(np.flatnonzero(values.iloc[:, 0].isna()).tolist())
    if not gaps:
        return record
    message = nmsg(
        "{count} value is missing, and is left out (position {positions}).",
        "{count} values are missing, and are left out (positions such as {positions}).",
        len(gaps),
        positions=gaps[:6],
    )
    return replace(record, notices=(*record.notices, Notice("missing-values", "caution", message)))


def frame_covariates(data: Any, names: Collection[str]) -> dict[str, Covariates]:
    """Covariates by station and year. Years come from an index or a column, never from position."""
    if isinstance(data, Mapping) and not any(str(name).lower() == "year" for name in data):
        wanted = {name.lower() for name in names}
        parts = {name: own for name, own in data.items() if str(name).lower() in wanted} or data
        tables = [_by_year(_one_covariate(own).rename(name)) for name, own in parts.items()]
        table = pd.concat(tables) if tables else pd.DataFrame({"year": []})
    else:
        table = _by_year(data)
    with _as_file(table.to_csv(index=False).encode(), "covariates") as path:
        return read_covariates(path, names)


def _one_covariate(values: Any) -> pd.Series:
    return pd.Series(_in_pandas(values) if is_xarray(values) else values)


def _by_year(data: Any) -> pd.DataFrame:
    """A table with a column `year`, and a column `station` if its index names stations."""
    table = pd.DataFrame(_in_pandas(data) if is_xarray(data) else data)
    columns = {str(name).lower() for name in table.columns}
    levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    table = table.reset_index(drop=True)
    others = []
    for level in levels:
        if str(level.name).lower() != "station":
            others.append(level)
        elif "station" not in columns:
            table["station"] = level
    if "year" in columns:
        return table
    if len(others) != 1 or (years := _years_of(others[0])) is None:
        raise ReadError(
            msg(
                "The covariates have no years, and are never matched by position. Give them years "
                "or dates as their index, or a column year."
            )
        )
    return table.assign(year=years)


def _years_of(index: pd.Index) -> Any:
    """The years that an index of dates or years gives; None for row numbers or other labels."""
    if hasattr(index, "year"):
        return np.asarray(index.year)
    if all(hasattr(label, "year") for label in index):
        return [label.year for label in index]
    numbers = pd.to_numeric(pd.Series(index), errors="coerce")
    is_named = describe([[str(index.name)]], [[]])[0].role == "year"
    return numbers.to_numpy() if is_named or numbers.between(*_YEARS).all() else None


def as_keyword(value: Any, *, by_label: bool) -> Any:
    """A Series or DataArray as a keyword takes it: a dict by its index, or else a list."""
    if is_xarray(value):
        value = _in_pandas(value)
    if not isinstance(value, pd.Series):
        return value
    if not by_label:
        return value.tolist()
    if isinstance(value.index, pd.RangeIndex) and value.index.start == 0 and len(value):
        raise ReadError(
            msg(
                "A Series of reasons is matched by its index, and this one has only row numbers. "
                "Give it the years or codes as its index."
            )
        )
    return value.to_dict()


def refuse_options(options: ReadOptions, useless: Iterable[str]) -> None:
    if given := tuple(key for key in useless if key in options.model_fields_set):
        raise ReadError(msg("{keys} cannot apply to data in this form. Leave it out.", keys=given))


@contextmanager
def _as_file(content: bytes, name: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="hydrofreq-") as folder:
        path = Path(folder, name or _NAME)
        path.write_bytes(content)
        yield path


def _table(data: Any, decimal: str) -> pd.DataFrame:
    """The data as columns, among them whatever of the index is not a row number."""
    if not isinstance(data, pd.DataFrame):
        series = data if isinstance(data, pd.Series) else _series(data)
        data = series.to_frame(series.name if _is_word(series.name) else "value")
    if data.index.nlevels > 1 and None in data.index.names:
        raise ReadError(
            msg("Name each level of the index, such as station and year, with rename_axis.")
        )
    levels = (data.index.get_level_values(level) for level in range(data.index.nlevels))
    has_time = any(_gives_time(name, column) for name, column in data.items())
    index = [level for level in levels if _is_telling(level, has_time)]
    columns = [
        *((level.name or _label(level), level) for level in index),
        *((name, pd.Index(column)) for name, column in data.items()),
    ]
    cells = {place: _plain(column, decimal) for place, (_, column) in enumerate(columns)}
    return pd.DataFrame(cells).set_axis([str(name) for name, _ in columns], axis="columns")


def _is_word(label: object) -> bool:
    """Whether a reader would take this label for a heading, and not for a value."""
    return (
        isinstance(label, str)
        and any(map(str.isalpha, label))
        and pd.isna(pd.to_numeric(label, errors="coerce"))
    )


def _gives_time(name: object, column: pd.Series) -> bool:
    return (
        pd.api.types.infer_dtype(column).startswith(("date", "period"))
        or describe([[str(name)]], [[]])[0].role in ("year", "date")
        or any(isinstance(cell, str) and _DATE.match(cell) for cell in column.head())
    )


def _series(values: Any) -> pd.Series:
    if isinstance(values, dict):
        return pd.Series(values)
    if isinstance(values, Iterator):
        values = list(values)
    try:
        flat = np.ndim(values) == 1
    except ValueError:
        flat = False
    if not flat:
        raise ReadError(
            msg(
                "The data must be a path, an open file, a Series, a DataFrame, a Record, or one "
                "flat sequence of annual values."
            )
        )
    return pd.Series(values)


def _is_telling(level: pd.Index, has_time: bool) -> bool:
    if level.name is not None or not pd.api.types.is_numeric_dtype(level):
        return True
    return bool(
        len(level) and not has_time and _YEARS[0] <= level.min() <= level.max() <= _YEARS[1]
    )


def _label(level: pd.Index) -> str:
    annual = isinstance(level, pd.PeriodIndex) and level.freqstr.startswith("Y")
    return "year" if annual or pd.api.types.is_numeric_dtype(level) else "date"


def _plain(column: pd.Index, decimal: str) -> pd.Index:
    """Periods as years or dates, and times without a zone, with no hour repeated in autumn."""
    if column.dtype == object and decimal != ".":
        return column.map(lambda c: str(c).replace(".", decimal) if isinstance(c, float) else c)
    if isinstance(column, pd.PeriodIndex):
        return column.year if _label(column) == "year" else column.to_timestamp()
    if not isinstance(column, pd.DatetimeIndex) or column.tz is None:
        return column
    local, universal = column.tz_localize(None), column.tz_convert(None)
    return local if local.is_normalized else universal + (local - universal).min()
