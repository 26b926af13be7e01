"""Cells as numbers: decimal marks, digit groups, missing-value marks, bounds and footnotes."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress
from typing import Any, Final
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import msg
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Column, Indices, Mask, Sheet, fold

# What a cell is. Plain integers, since they fill arrays of millions.
EXACT, MISSING, UNREADABLE, BELOW, ABOVE, RANGE, ESTIMATED, DOUBTFUL, NOTED, DRY, TRACE = range(11)
# What it shows of the decimal mark. `1.234` and `1,234` show nothing: the mark may group digits.
NO_MARK, POINT, COMMA, OPEN_POINT, OPEN_COMMA = range(5)

_MISSING_WORDS = re.compile(
    r"[-–—_.?*/x ]*|#.*[!?]|#n/?[avd]|#?n[./ ]?[adcrv]\.?|nan|<na>|null|none|nil|\\n|m|missing|"
    r"no ?data|no record|not (?:available|recorded|measured)|unknown|gap|"
    r"manquante?|lacunes?|absente?|inconnue?|non disponible|"
    r"s[./ ]?[di]\.?|s[ie][nm] (?:datos?|dados?|registro)|falta|falha|faltante|"
    r"k\.? ?a\.?|fehlt|fehlwert|lucke|luecke|keine? (?:daten|wert|angabe)|"
    # USGS: ice, equipment, seasonal, discontinued, rating, maintenance, backwater, flood damage...
    r"ice|eqp|ssn|dis|rat|mnt|bkw|fld|pr|pmp|tst|glace"
)
_ZERO_WORDS: Final = {
    **dict.fromkeys(("dry", "zfl", "no flow", "sec", "a sec", "assec", "seco", "trocken"), DRY),
    **dict.fromkeys(("t", "tr", "trace", "traces", "traza", "ip", "spur"), TRACE),
}
SENTINELS = (-999, -9999, -99999, -999999, -9999999, -999.9, -999.99, -9999.9, -9999.99, -99999.9)
_ANNOTATIONS = tuple(
    (re.compile(pattern, re.IGNORECASE), kind)
    for pattern, kind in (
        (r"(?:<=?|≤) ?(.+)", BELOW),
        (r"(?:>=?|≥) ?(.+)", ABOVE),
        (r"(?:~|≈|ca?\.|ca |env\.|approx\.?|e ) ?(.+)", ESTIMATED),
        (r"(.+?) ?(?:e|est\.?|\((?:e|est\.?)\))", ESTIMATED),
        (r"(.+?) ?(?:\?|\(\?\))", DOUBTFUL),
        (r"(.+?) ?[*†‡]+", NOTED),
        (r"[(\[](.+)[)\]]", NOTED),
    )
)
_PLAIN = re.compile(r"[-+]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_OPEN = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?:([ '.,])\d{3}(?:\1\d{3})*|(?:,\d\d)+(,)\d{3})(?:([.,])\d*)?", re.ASCII
)
_RANGE = re.compile(r"(\d[\d.,]*) ?(?:[-–]|\.\.|to|à) ?(\d[\d.,]*)")
_SHEET_MARKS: WeakKeyDictionary[Sheet, dict[bool, set[int]]] = WeakKeyDictionary()
_CELL = np.dtype([("value", np.float64), ("kind", np.int8), ("mark", np.int8)])


def _bare_number(text: str) -> tuple[float, int] | None:
    if plain := _PLAIN.fullmatch(text):
        mark = plain[1] or plain[2]
        if mark is None:
            return float(text), NO_MARK
        is_open = text[-4:-3] == mark and _OPEN.fullmatch(text)
        if mark == ".":
            return float(text), OPEN_POINT if is_open else POINT
        return float(text.replace(",", ".")), OPEN_COMMA if is_open else COMMA
    grouped = _GROUPED.fullmatch(text)
    if grouped is None or (group := grouped[1] or grouped[2]) == grouped[3]:
        return None
    decimal = grouped[3] or {".": ",", ",": "."}.get(group)
    value = float(text.replace(group, "").replace(",", "."))
    return value, {".": POINT, ",": COMMA, None: NO_MARK}[decimal]


@lru_cache(maxsize=4096)
def parse_number(text: str) -> tuple[float, int, int]:
    """A cell's value, what the cell is, and what it shows of the decimal mark."""
    number = _bare_number(text)
    kind = EXACT
    if number is None:
        if _MISSING_WORDS.fullmatch(word := fold(text)):
            return math.nan, MISSING, NO_MARK
        if word in _ZERO_WORDS:
            return 0.0, _ZERO_WORDS[word], NO_MARK
        number, kind = _annotated(text)
    if number is None or not math.isfinite(number[0]):
        return math.nan, UNREADABLE, NO_MARK
    return number[0], kind, number[1]


def _parse_numbers(texts: list[str]) -> NDArray[Any]:
    """`parse_number` of many texts. Digits with at most one mark, the usual case, need no loop."""
    parsed = np.zeros(len(texts), _CELL)
    joined = "\n".join([*texts, ""])
    codes = np.frombuffer(joined.encode(), np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    lengths = np.diff(ends, prepend=-1) - 1
    # Every character that is not a digit, and the text that it belongs to.
    places = np.flatnonzero(((codes < ord("0")) | (codes > ord("9"))) & (codes != ord("\n")))
    owners, signs = np.searchsorted(ends, places), codes[places]
    others = np.bincount(owners, minlength=len(texts))
    plain = (others <= 1) & (others < lengths) & (lengths < 100)
    plain[owners[(signs != ord(".")) & (signs != ord(","))]] = False
    is_open = (ends[owners] - places == 4) & (lengths[owners] >= 5) & (lengths[owners] <= 7)
    is_open &= codes[(ends - lengths)[owners]] != ord("0")
    parsed["mark"][owners] = np.where(is_open, OPEN_POINT, POINT) + (signs == ord(","))
    pointed = joined.replace(",", ".").split("\n") if "," in joined else texts
    parsed["value"][plain] = np.fromiter(map(float, compress(pointed, plain.tolist())), np.float64)
    parsed[~plain] = np.fromiter(map(parse_number, compress(texts, (~plain).tolist())), _CELL)
    return parsed


def _annotated(text: str) -> tuple[tuple[float, int] | None, int]:
    # Superscript digits are footnote marks, which NFKC would turn into digits.
    text = unicodedata.normalize("NFKC", re.sub("[¹²³⁰⁴-⁹]", "*", text[:80]))
    text = re.sub("^[−–]", "-", text).replace("’", "'").removeprefix("'")
    if number := _bare_number(text):
        return number, EXACT
    for pattern, kind in _ANNOTATIONS:
        if (match := pattern.fullmatch(text)) and (number := _bare_number(match[1])):
            return number, kind
    ends = _range(text)
    return (None, UNREADABLE) if ends is None else ((ends[0], NO_MARK), RANGE)


def _range(text: str) -> tuple[float, float] | None:
    match = _RANGE.fullmatch(text)
    low, high = (_bare_number(end) for end in match.groups()) if match else (None, None)
    if low is None or high is None or max(low[1], high[1]) >= OPEN_POINT or low[0] >= high[0]:
        return None
    return low[0], high[0]


def upper_end(text: str) -> float | None:
    """The upper end of a cell such as `400-500`."""
    ends = _range(unicodedata.normalize("NFKC", text))
    return None if ends is None else ends[1]


def is_number(text: str) -> bool:
    return parse_number(text)[1] not in (MISSING, UNREADABLE, DRY, TRACE)


def is_missing(text: str) -> bool:
    return parse_number(text)[1] == MISSING


def quantity(text: str) -> float | None:
    """An area or a coordinate, where either mark is the decimal one."""
    value, kind, _ = parse_number(text.strip())
    return value if kind == EXACT and value not in SENTINELS else None


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column read as numbers. `value` is NaN where `kind` is MISSING or UNREADABLE.

    `vouched` are the numbers that the config says are no marks of a gap.
    """

    cells: Column
    value: NDArray[np.float64]
    kind: NDArray[np.int8]
    mark: NDArray[np.int8]
    vouched: tuple[float, ...] = ()

    def take(self, rows: Indices | Mask | slice) -> Numbers:
        value, kind, mark = self.value[rows], self.kind[rows], self.mark[rows]
        return Numbers(self.cells.view(rows), value, kind, mark, self.vouched)


def read_numbers(
    cells: Column, sheet: Sheet, options: ReadOptions, *, point_is_usual: bool
) -> Numbers:
    """Read a column. `point_is_usual` says that `1.234` needs no other sign to be a decimal."""
    parsed = cells.map_in_bulk(_parse_numbers)
    value, kind, mark = parsed["value"].copy(), parsed["kind"].copy(), parsed["mark"].copy()
    numbers = Numbers(cells, value, kind, mark, options.not_missing)
    sentinels = [number for number in SENTINELS if number not in options.not_missing]
    if marks := [fold(m) for m in options.missing if isinstance(m, str)]:
        kind[cells.isin(*marks)] = MISSING
    kind[np.isin(value, sentinels)] = MISSING
    for open_mark, own in ((OPEN_POINT, POINT), (OPEN_COMMA, COMMA)):
        undecided = (mark == open_mark) & (kind != MISSING)
        if not undecided.any():
            continue
        decimal = _decimal_mark(numbers, undecided, own, sheet, options, point_is_usual)
        if decimal is None:
            row = int(undecided.argmax())
            raise sheet.place.error(
                msg(
                    "“{text}” may be {small} or {large}, and the file does not show its decimal "
                    'mark. Set decimal to "." or ",".',
                    text=cells[row],
                    small=float(value[row]),
                    large=round(value[row] * 1000),
                ),
                sheet.lines[row],
            )
        mark[undecided] = decimal
        if decimal != own:
            value[undecided] = np.round(value[undecided] * 1000)
    extra = [parse_number(str(m))[0] for m in options.missing]
    kind[np.isin(value, [*sentinels, *extra])] = MISSING
    value[kind == MISSING] = np.nan
    return numbers


def _decimal_mark(
    numbers: Numbers,
    undecided: Mask,
    own: int,
    sheet: Sheet,
    options: ReadOptions,
    point_is_usual: bool,
) -> int | None:
    """The mark that the column shows, else the one that the rest of the sheet shows."""
    if options.decimal is not None:
        return POINT if options.decimal == "." else COMMA
    others = numbers.value[~undecided & (numbers.kind == EXACT)]
    typical = np.median(np.abs(numbers.value[undecided]))
    # A workbook's true numbers say nothing of how its owner types numbers as text.
    points_count = sheet.separator is not None or (own == POINT and point_is_usual)
    marked = (np.flatnonzero(numbers.mark == mark)[:1000] for mark in (POINT, COMMA))
    shown = _marks_shown((numbers.cells[row] for rows in marked for row in rows), points_count)
    # One stray `561,5` among levels such as 562.657 must not multiply them all by 1000.
    if shown and own not in shown and len(others) < undecided.sum():
        return None if np.abs(others).max(initial=0) < 10 * typical else shown.pop()
    shown = shown or _marks_in_sheet(sheet, points_count)
    if len(shown) == 1:
        return shown.pop()
    looks_grouped = len(others) > 0 and np.median(others) > 10 * typical
    return POINT if own == POINT and point_is_usual and not looks_grouped else None


def _marks_in_sheet(sheet: Sheet, points_count: bool) -> set[int]:
    """The decimal marks in a sheet's first rows, looked for once for all its columns."""
    known = _SHEET_MARKS.setdefault(sheet, {})
    if points_count not in known:
        cells = (cell for row in sheet.preview for cell in row)
        known[points_count] = _marks_shown(cells, points_count)
    return set(known[points_count])


def _marks_shown(cells: Iterable[str], points_count: bool) -> set[int]:
    marks: set[int] = set()
    for text in cells:
        if "," in text or ("." in text and points_count and POINT not in marks):
            marks.add(parse_number(text)[2])
    return marks & {POINT, COMMA}
