"""A Parquet file as a grid of text, to be read by the rules of any other table."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.readers.errors import Place, ReadError, excerpt, needs_extra
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Batch, Sheet, build_sheet, check_extent, numbered
from hydrofreq.readers.workbook import cell_text


def read_parquet(
    path: Path, place: Place, options: ReadOptions, check_size: Callable[[int], None]
) -> Sheet:
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise place.error(needs_extra("Parquet", "parquet")) from None
    check_size(path.stat().st_size)
    try:
        with parquet.ParquetFile(path) as file:
            layout = file.metadata
            groups = map(layout.row_group, range(layout.num_row_groups))
            check_size(sum(group.total_byte_size for group in groups))
            check_extent(place, layout.num_rows, layout.num_columns, options.max_megabytes)
            return build_sheet(place, _batches(file), options.max_megabytes)
    except ReadError:
        raise
    except (ArrowException, OSError) as error:
        cause = msg(
            "the {kind} file is cut short or damaged ({detail}). Download it again.",
            kind="Parquet",
            detail=excerpt(type(error).__name__),
        )
        raise place.error(cause) from error


def _batches(file: Any) -> Iterator[Batch]:
    # pandas stores its index last, and under this name if it has none.
    names = file.schema_arrow.names
    stored = (file.schema_arrow.pandas_metadata or {}).get("index_columns", ())
    index = [name for name in names if name in stored]
    counters = [name for name in index if name.startswith("__index_level_")]
    names = index + [name for name in names if name not in index]
    yield from numbered([["" if name in counters else name for name in names]])
    line = 2
    for batch in file.iter_batches(max(1, 100_000 // len(names))):
        widths = np.full(len(batch), len(names), np.int32)
        lines = np.arange(line, line := line + len(batch))
        yield Batch([_texts(batch.column(name)) for name in names], widths, lines)


def _texts(column: Any) -> list[str]:
    if str(column.type) == "float":
        # In single precision, 7.87 must not become 7.869999885559082.
        return list(map(cell_text, column.cast("string").cast("double").to_pylist()))
    return list(map(cell_text, column.to_pylist()))
