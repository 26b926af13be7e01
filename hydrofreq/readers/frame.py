"""Data that are already in Python: a Series, a DataFrame, plain values or an open file.

Each is written out and read as a file is, so that it meets the same rules and the same warnings.
"""

import re
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers import read_covariates, read_file
from hydrofreq.readers.covariates import Covariates
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.options import Columns, ReadOptions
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
        return read_file(path, options.model_copy(update=settled))


def frame_covariates(data: Any, names: Collection[str]) -> dict[str, Covariates]:
    table = pd.DataFrame(data)
    if "year" not in table.columns:
        table = table.assign(year=getattr(table.index, "year", table.index))
    with _as_file(table.to_csv(index=False).encode(), "covariates") as path:
        return read_covariates(path, names)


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
