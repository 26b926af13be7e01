"""Months in other languages, rewritten as numbers or English names before a table is read.

The words of a row or column are looked up together: `listopad` is November in Polish and October
in Croatian, and only its neighbours tell which.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from hydrofreq.readers.calendar_text import month_number
from hydrofreq.readers.sheet import Column, Sheet, fold

_ENGLISH = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
# All of Babel's would take a second to load.
_LANGUAGES = (
    "af am ar az be bg bn bs ca cs cy da de el es et eu fa fi fr ga gl he hi hr hu hy id is it ja "
    "ka kk ko lt lv mk mn ms nb ne nl pl pt ro ru sk sl sq sr sr_Latn sv sw th tr uk ur uz vi zh"
)
_DATE = re.compile(r"(\d{1,2}|\d{4})[-./ ]+([^\W\d][^\d./-]*?)[-./ ]+(\d{1,4}(?:\.?$|[ T].*))")


@cache
def _calendars() -> list[dict[str, int]]:
    from babel import Locale

    calendars = [{name: number for number, name in enumerate(_ROMAN, 1)}]
    for language in _LANGUAGES.split():
        forms = Locale.parse(language).months
        names = {
            (_key(name), number)
            for context in ("format", "stand-alone")
            for width in ("wide", "abbreviated")
            for number, name in forms[context][width].items()
        }
        short = {(name[:3], number) for name, number in names if name[:3].isalpha()}
        # `čer` could be either of two Czech months.
        unique = {n: k for n, k in short if sum(n == other for other, _ in short) == 1}
        calendars.append(unique | {n: k for n, k in names if not n.isdigit()})
    return calendars


def _key(word: str) -> str:
    return fold(word).rstrip(".")


def _translations(words: Iterable[str]) -> dict[str, str]:
    """Each word's month in the languages that know the most of them, where those agree."""
    keys = {word: _key(word) for word in words}
    known = [{w: c[key] for w, key in keys.items() if key in c} for c in _calendars()]
    most = max(map(len, known))
    best = [found for found in known if len(found) == most]
    return {w: _ENGLISH[n - 1] for w, n in best[0].items() if all(b.get(w) == n for b in best)}


def whole_year(cells: Iterable[str]) -> dict[str, str]:
    """The English for these cells, if they hold most months of another language."""
    words = {cell for cell in cells if len(cell) < 20 and any(map(str.isalpha, cell))}
    if not 12 <= len(words) <= 40 or len(set(map(month_number, words)) - {None}) == 12:
        return {}
    found = _translations(words)
    return found if len(set(found.values())) >= 9 else {}


def in_english(sheet: Sheet) -> Sheet:
    """The sheet with its columns of months, and of dates that name months, translated."""
    columns = list(sheet.columns)
    for i, cells in enumerate(map(set, zip(*sheet.preview, strict=True))):
        words = [cell for cell in cells if not cell[-1:].isdigit() or len(cell) > 7]
        dates = [match for match in map(_DATE.fullmatch, words) if match]
        if 2 * len(dates) > len(cells) and not all(month_number(date[2]) for date in dates):
            columns[i] = _dates_in_english(columns[i])
        elif len(cells) <= 20 and (names := whole_year(words)):
            columns[i] = _renamed(columns[i], names)
    changed = any(new is not old for new, old in zip(columns, sheet.columns, strict=True))
    return replace(sheet, columns=tuple(columns)) if changed else sheet


def _renamed(cells: Column, names: dict[str, str]) -> Column:
    return cells.rewrite(lambda text: names.get(text, text))


def _dates_in_english(cells: Column) -> Column:
    dates = [match for match in map(_DATE.fullmatch, cells.distinct()[0]) if match]
    names = _translations({date[2] for date in dates})
    return _renamed(cells, {d[0]: f"{d[1]} {names[d[2]]} {d[3]}" for d in dates if d[2] in names})
