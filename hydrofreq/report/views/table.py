"""Tables as the templates take them: translated, with their figures aligned on the decimal mark."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from hydrofreq.core.messages import Message
from hydrofreq.report.assets import text_width
from hydrofreq.report.language import NO_BREAK, Language

Words = Message | str
_ALIGNED = ("", "main")
# The width of the page in ems of each size of type, then a cell's padding and longest line.
_PAGE_EMS = {"roomy": 53, "usual": 58, "dense": 63, "crowded": 76}
_PADDING, _LONGEST_LINE = 1.2, 16


@dataclass(frozen=True)
class Column:
    """`style` is `text`, `span` for intervals, `main` for the chief figures, or else empty."""

    heading: Words
    style: str = ""
    group: Words = ""


@dataclass(frozen=True)
class Cell:
    text: str
    style: str = ""
    span: int = 1


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell, ...]
    style: str = ""


@dataclass(frozen=True)
class Table:
    """`widths` are in percent. `size` holds the CSS classes that make the table fill its place."""

    groups: tuple[Cell, ...]
    headings: tuple[Cell, ...]
    rows: tuple[Row, ...]
    widths: tuple[float, ...]
    size: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Fact:
    label: str
    text: str


class Footnotes:
    """Gives each distinct note a mark, (a) to (z), then (aa) and so on."""

    def __init__(self) -> None:
        self.marks: dict[str, str] = {}

    def mark(self, note: str) -> str:
        return self.marks.setdefault(note, f"({_letters(len(self.marks))})")

    @property
    def text(self) -> str:
        return " ".join(f"{mark}{NO_BREAK}{note}" for note, mark in self.marks.items())


def _letters(number: int) -> str:
    quotient, remainder = divmod(number, 26)
    return (_letters(quotient - 1) if quotient else "") + chr(ord("a") + remainder)


def words(text: Words, language: Language) -> str:
    return text if isinstance(text, str) else language.say(text)


def facts(language: Language, pairs: Iterable[tuple[Words, Words | None]]) -> tuple[Fact, ...]:
    """The pairs that have something to say."""
    return tuple(Fact(words(a, language), words(b, language)) for a, b in pairs if b)


def table(
    language: Language,
    columns: Sequence[Column],
    rows: Iterable[Sequence[Words]],
    *,
    styles: dict[int, str] | None = None,
    notes: Iterable[Words | None] = (),
    share: float = 1,
) -> Table:
    """A table for `share` of the page's width. A short row's last cell spans what is left."""
    texts = [[words(cell, language) for cell in row] for row in rows]
    fraction = re.compile(rf"(\d){re.escape(language.decimal_mark)}(\d+)(\s?%?)$")

    def decimals(text: str) -> int:
        return len(found[2]) if (found := fraction.search(text)) else 0

    whole_rows = [row for row in texts if len(row) == len(columns)]
    most = [max(map(decimals, column)) for column in zip(*whole_rows, strict=True)]

    def cell(row: list[str], i: int) -> Cell:
        if i == len(row) - 1 and len(row) < len(columns):
            return Cell(row[i], "text aside", len(columns) - i)
        own = decimals(row[i])
        if columns[i].style not in _ALIGNED or not most or own >= most[i]:
            return Cell(row[i], columns[i].style)
        # `p2` pads by two digits; `q2` by the decimal mark too.
        padding = f"{'p' if own else 'q'}{min(most[i] - own, 5)}"
        return Cell(row[i], f"{columns[i].style} {padding}".strip())

    groups = tuple(
        Cell(name, "", len(list(members)))
        for name, members in groupby(words(column.group, language) for column in columns)
    )
    headings = tuple(Cell(words(column.heading, language), column.style) for column in columns)
    widths, size = _widths(headings, texts, most, fraction, share)
    return Table(
        groups=groups if any(group.text for group in groups) else (),
        headings=headings,
        widths=widths,
        size=size,
        rows=tuple(
            Row(tuple(cell(row, i) for i in range(len(row))), (styles or {}).get(index, ""))
            for index, row in enumerate(texts)
        ),
        notes=tuple(dict.fromkeys(words(note, language) for note in notes if note)),
    )


def _on_two_lines(heading: str) -> float:
    parts = heading.split(" ")
    halves = ((" ".join(parts[:i]), " ".join(parts[i:])) for i in range(len(parts)))
    return min(max(text_width(half, "sans-semibold") for half in pair) for pair in halves)


def _widths(
    headings: Sequence[Cell],
    rows: Sequence[Sequence[str]],
    decimals: Sequence[int],
    fraction: re.Pattern[str],
    share: float,
) -> tuple[tuple[float, ...], str]:
    """Each column's need, and an equal part of what is left.

    Given widths spare WeasyPrint from measuring every cell twice, a sixth of its work.
    """
    needs = []
    for i, heading in enumerate(headings):
        cells = [row[i] for row in rows if len(row) == len(headings) or i < len(row) - 1]
        longest = 1.04 * max(map(text_width, cells), default=0)
        if heading.style == "text":
            longest = min(longest, _LONGEST_LINE) + 0.4 * bool(i)
        elif decimals and decimals[i]:
            whole = max(text_width(fraction.sub(r"\1\3", cell)) for cell in cells)
            longest = max(longest, whole + 0.52 * decimals[i] + 0.25)
        needs.append(max(longest, _on_two_lines(heading.text)) + _PADDING)
    sizes = (pair for pair in _PAGE_EMS.items() if sum(needs) <= share * pair[1])
    size, ems = next(sizes, ("crowded overfull", sum(needs) / share))
    page = share * ems
    spare = (page - sum(needs)) / len(needs)
    # Half of a wide column's spare room goes to its right, so that figures sit under their group.
    size += f" spread-{min(int(spare / 1.2), 4)}"
    return tuple(round(100 * (need + spare) / page, 1) for need in needs), size
