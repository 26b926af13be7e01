"""The `range` setting: a rectangle of cells, written as in a spreadsheet."""

import re
from dataclasses import dataclass

_CORNER = r"([A-Z]{1,3})?([1-9][0-9]{0,8})?"
_RANGE = re.compile(f"{_CORNER}:{_CORNER}")
HOW_TO_WRITE = 'write it in quotes, like "A5:C60", "5:60" for rows or "B:D" for columns'


@dataclass(frozen=True)
class CellRange:
    """Rows and columns count from 1, and both ends are included. None is an open end."""

    first_row: int
    last_row: int | None
    first_column: int
    last_column: int | None


def parse_range(text: str) -> CellRange:
    """Read `A5:C60`, `5:60`, `B:D`, `A5:C` or `5:`. Anything else raises ValueError."""
    match = _RANGE.fullmatch(re.sub(r"[$ ]", "", text).upper())
    if match is None or not (match[1] or match[2]):
        if "!" in text:
            raise ValueError(f"not a range of cells; name the sheet in sheet, and {HOW_TO_WRITE}")
        raise ValueError(f"not a range of cells; {HOW_TO_WRITE}")
    left, top, right, bottom = match.groups()
    first_row = int(top or 1)
    last_row = int(bottom) if bottom else None
    first_column = _column_number(left or "A")
    last_column = _column_number(right) if right else None
    if (last_row or first_row) < first_row or (last_column or first_column) < first_column:
        raise ValueError("the range ends before it starts; put its top left cell first")
    return CellRange(first_row, last_row, first_column, last_column)


def column_letters(number: int) -> str:
    """A column's name in a spreadsheet: 1 is A, and 27 is AA."""
    letters = ""
    while number:
        number, place = divmod(number - 1, 26)
        letters = chr(ord("A") + place) + letters
    return letters


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
