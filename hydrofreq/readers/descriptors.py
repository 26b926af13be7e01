"""The further columns of a table of places, such as rainfall or slope, as numbers."""

import re

from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.numbers import EXACT, MISSING, SENTINELS, parse_number, read_numbers
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Column, Sheet

Cell = float | str | None
"""A number, or the text of a cell that holds something else. None is an empty cell."""

# A column of which a smaller share is numbers holds text.
_MOSTLY = 0.8
# Whoever uses a column must see a code such as -9999, and not take it for an empty cell.
_KEEPING_CODES = ReadOptions(not_missing=tuple(SENTINELS))


def as_numbers(body: Sheet, cells: Column) -> list[Cell]:
    """Each cell of a column. Nothing is refused here, since the column may never be used."""
    texts = cells.tolist()
    try:
        read = read_numbers(cells, body, _KEEPING_CODES, point_is_usual=body.separator != ";")
    except ReadError:  # Its decimal mark is unclear.
        return [None if parse_number(text)[1] == MISSING else text for text in texts]
    found: list[Cell] = []
    for text, value, kind in zip(texts, read.value.tolist(), read.kind.tolist(), strict=True):
        if kind == MISSING:
            found.append(None)
        else:
            found.append(value if kind == EXACT else text)
    return found


def holds_quantities(cells: Column) -> bool:
    """Whether a column is mostly numbers. One with leading zeros, as in `01`, holds
    codes."""
    kinds = {text: parse_number(text)[1] for text in set(cells.tolist())}
    filled = [text for text in cells.tolist() if kinds[text] != MISSING]
    if not filled or any(re.fullmatch(r"0\d+", text) for text in filled):
        return False
    return sum(kinds[text] == EXACT for text in filled) >= _MOSTLY * len(filled)
