"""A grid of text cells, the common form of text tables and workbook sheets.

Columns hold each repeated text once, so that five million rows stay small and each distinct
number or date is parsed once.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress, count, zip_longest
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hydrofreq.core.messages import msg
from hydrofreq.readers.errors import Place

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

_TEXT = np.dtypes.StringDType()
_CHUNK_CELLS = 100_000
_MOST_NUMBERED = 200_000
_PREVIEW_ROWS = 600
_MOST_COLUMNS = 20_000
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")


def clean(text: str) -> str:
    """A cell without surrounding space or invisible characters, its accents composed."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text for comparison: lower case, no accents, single spaces."""
    if text.isascii():
        return " ".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text.casefold().replace("’", "'"))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    """The fraction of cells that pass a test."""
    return sum(map(bool, map(test, cells))) / len(cells) if cells else 0.0


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `texts[index[i]]`. A text may appear in `texts` more than once."""

    texts: NDArray[Any]
    index: NDArray[np.int32]

    @staticmethod
    def of(texts: Sequence[str]) -> Column:
        """The cells, cleaned."""
        joined = "|".join(texts)
        if not (joined.isascii() and joined.isprintable()):
            texts = list(map(clean, texts))
        elif " " in joined:
            texts = list(map(str.strip, texts))
        return Column(np.array(texts, dtype=_TEXT), np.arange(len(texts), dtype=np.int32))

    @staticmethod
    def filled(text: str, length: int) -> Column:
        return Column(np.array([text], dtype=_TEXT), np.zeros(length, np.int32))

    @staticmethod
    def stack(parts: Sequence[Column]) -> Column:
        """The parts one below the other."""
        starts = np.cumsum([0, *(len(part.texts) for part in parts[:-1])]).tolist()
        index = [part.index + start for part, start in zip(parts, starts, strict=True)]
        return Column(np.concatenate([part.texts for part in parts]), np.concatenate(index))

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, row: int | np.integer[Any]) -> str:
        return str(self.texts[self.index[row]])

    def tolist(self) -> list[str]:
        return list(self.texts[self.index].tolist())

    def view(self, rows: NDArray[np.integer[Any]] | Mask | slice) -> Column:
        """Some rows, to be looked at rather than mapped: the other rows' texts stay."""
        return Column(self.texts, self.index[rows])

    def take(self, rows: Indices | Mask | slice) -> Column:
        index = self.index[rows]
        if not len(index):
            return Column(self.texts[:0], index)
        low = index.min()
        if index.max() - low > 16 * len(index):
            kept, renumbered = np.unique(index, return_inverse=True)
            return Column(self.texts[kept], renumbered.astype(np.int32))
        used = np.zeros(index.max() - low + 1, np.bool_)
        used[index - low] = True
        texts = self.texts[low : low + len(used)]
        # Copying the texts of a long column to shed a few would double its memory.
        if used.mean() > 0.99 and len(used) > 10_000:
            return Column(texts, index - low)
        return Column(texts[used], (np.cumsum(used, dtype=np.int32) - 1)[index - low])

    def map(self, function: Callable[[str], Any], dtype: DTypeLike = np.bool_) -> NDArray[Any]:
        """`function` of every row, called once for each text."""
        return np.fromiter(map(function, self.texts), dtype, len(self.texts))[self.index]

    def map_in_bulk(self, function: Callable[[list[str]], NDArray[Any]]) -> NDArray[Any]:
        """As `map`, for a function of many texts at once."""
        starts = range(0, max(len(self.texts), 1), _CHUNK_CELLS)
        parts = [function(self.texts[i : i + _CHUNK_CELLS].tolist()) for i in starts]
        return np.concatenate(parts)[self.index]

    def rewrite(self, function: Callable[[str], str]) -> Column:
        return Column(np.array(list(map(function, self.texts)), dtype=_TEXT), self.index)

    def isin(self, *texts: str) -> Mask:
        """The rows that equal one of the folded `texts`."""
        return self.map(lambda text: fold(text) in texts)

    @property
    def blank(self) -> Mask:
        return np.asarray(self.texts == "")[self.index]

    def distinct(self) -> tuple[list[str], NDArray[np.int32]]:
        """Each text once, and every row's position in that list."""
        used = self.take(slice(None))
        seen: dict[str, int] = {}
        index = used.map(lambda text: seen.setdefault(text, len(seen)), np.int32)
        # `take` may leave a few texts that no row has.
        present = np.bincount(index, minlength=len(seen)) > 0
        return list(compress(seen, present)), (np.cumsum(present, dtype=np.int32) - 1)[index]

    def join(self, other: Column, separator: str) -> Column:
        """Both columns' texts, row by row."""
        (left, i), (right, j) = self.distinct(), other.distinct()
        pairs, index = np.unique(i.astype(np.int64) * len(right) + j, return_inverse=True)
        texts = [left[p // len(right)] + separator + right[p % len(right)] for p in pairs.tolist()]
        return Column(np.array(texts, dtype=_TEXT), index.astype(np.int32))

    def filled_down(self) -> Column:
        """Blank cells take the text above them, as merged cells mean."""
        above = np.maximum.accumulate(np.where(self.blank, 0, np.arange(len(self))))
        return Column(self.texts, self.index[above])


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows with their line numbers and, in `widths`, how many fields each line had.

    `separator` is None for a workbook, a space for aligned text and empty for a single column.
    """

    place: Place
    columns: tuple[Column, ...]
    lines: Indices
    widths: NDArray[np.int32]
    separator: str | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, row: int) -> list[str]:
        return [column[row] for column in self.columns]

    def take(self, rows: Indices | Mask | slice) -> Sheet:
        columns = tuple(column.take(rows) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows], widths=self.widths[rows])

    @cached_property
    def preview(self) -> list[list[str]]:
        """The first rows, from which the layout is worked out."""
        columns = (column.take(slice(_PREVIEW_ROWS)).tolist() for column in self.columns)
        return [list(row) for row in zip(*columns, strict=True)]

    @cached_property
    def words(self) -> frozenset[str]:
        """The preview's cells that start with a letter, folded, to rule out a header quickly."""
        return frozenset(map(fold, {cell for row in self.preview for cell in row if cell >= "A"}))


@dataclass(frozen=True, eq=False)
class Batch:
    """Some rows of a sheet, as columns."""

    columns: Iterable[Sequence[str]]
    widths: NDArray[np.int32]
    lines: Indices

    @staticmethod
    def of(rows: list[list[str]], lines: Indices) -> Batch:
        widths = np.fromiter(map(len, rows), np.int32, len(rows))
        return Batch(zip_longest(*rows, fillvalue=""), widths, lines)


def chunks(rows: Iterable[list[str]]) -> Iterator[list[list[str]]]:
    """Rows in lists of a bounded number of cells."""
    chunk: list[list[str]] = []
    cells = 0
    for row in rows:
        chunk.append(row)
        cells += len(row) + 1
        if cells > _CHUNK_CELLS and (len(chunk) >= 100 or len(row) > _MOST_COLUMNS):
            yield chunk
            chunk, cells = [], 0
    if chunk:
        yield chunk


def numbered(rows: Iterable[list[str]], line: int = 1) -> Iterator[Batch]:
    """Batches of rows that each take one line."""
    for chunk in chunks(rows):
        yield Batch.of(chunk, np.arange(line, line + len(chunk)))
        line += len(chunk)


class _GrowingColumn:
    """Numbers each distinct text as it comes, and gives that up if texts prove not to repeat."""

    def __init__(self, height: int) -> None:
        self.parts = [Column.filled("", height)]
        self.numbers: dict[str, int] = defaultdict(count().__next__)
        self.pending: list[NDArray[np.int32]] = []
        self.repeats = True

    def add(self, cells: Sequence[str]) -> None:
        if not self.repeats:
            self.parts.append(Column.of(cells))
            return
        self.pending.append(np.fromiter(map(self.numbers.__getitem__, cells), np.int32, len(cells)))
        if len(self.numbers) > _MOST_NUMBERED:
            self.repeats = sum(map(len, self.pending)) > 2 * len(self.numbers)
            self._flush()

    def finish(self) -> Column:
        self._flush()
        return Column.stack(self.parts)

    def _flush(self) -> None:
        if self.pending:
            self.parts.append(Column.of(list(self.numbers)).view(np.concatenate(self.pending)))
        self.numbers, self.pending = defaultdict(count().__next__), []


def build_sheet(
    place: Place, batches: Iterable[Batch], max_megabytes: float, separator: str | None = None
) -> Sheet:
    growing: list[_GrowingColumn] = []
    lines, widths = [np.zeros(0, np.int64)], [np.zeros(0, np.int32)]
    height = 0
    for batch in batches:
        lines.append(batch.lines)
        widths.append(batch.widths)
        width = max(len(growing), int(batch.widths.max()))
        check_extent(place, height + len(batch.lines), width, max_megabytes)
        growing += [_GrowingColumn(height) for _ in range(width - len(growing))]
        for column, cells in zip_longest(growing, batch.columns):
            column.add(cells or [""] * len(batch.lines))
        height += len(batch.lines)
    # Each column's parts are let go as soon as they are joined.
    columns = [growing.pop(0).finish() for _ in range(len(growing))]
    return Sheet(place, tuple(columns), np.concatenate(lines), np.concatenate(widths), separator)


def check_extent(place: Place, rows: int, columns: int, max_megabytes: float) -> None:
    """Refuse a grid that a stray far cell would make huge, however small its file."""
    if columns > _MOST_COLUMNS and place.sheet is None:
        cause = msg(
            "a row has more columns than the limit of {limit}. Write the values one below the "
            "other, with a column for the station.",
            limit=_MOST_COLUMNS,
        )
        raise place.error(cause)
    bytes_per_cell = 4 if place.sheet is None else 16
    if rows * columns * bytes_per_cell > max_megabytes * 1e6:
        raise place.error(
            msg(
                "the table spans {rows} rows by {columns} columns, more than fits in {limit} MB. "
                "Delete stray cells far from the data, or raise max_megabytes.",
                rows=rows,
                columns=columns,
                limit=float(max_megabytes),
            )
        )
