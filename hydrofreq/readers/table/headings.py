"""Each column's header, put together from the header rows, with its role, unit and variable."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hydrofreq.core.record import Variable
from hydrofreq.core.units import implied_variable
from hydrofreq.readers.numbers import is_missing, is_number
from hydrofreq.readers.rows import is_summary
from hydrofreq.readers.sheet import share
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.date_parts import counter, part_of_date, repeats
from hydrofreq.readers.table.roles import Role, are_decimal_years, column_role
from hydrofreq.readers.table.unit_text import split_unit, unit_alone

_VARIABLE_WORDS: dict[Variable, frozenset[str]] = {
    "flow": v.FLOW,
    "rainfall": v.RAINFALL,
    "level": v.LEVEL,
}
# Letters that textbooks give to frequencies, return periods and reduced variates.
_SYMBOLS = frozenset({*"ftyuzkpni", "tr", "yt", "kt", "years", "ans", "anos"})


@dataclass(frozen=True)
class Heading:
    """A column. `text` is its own header, `bare` that less its unit, `group` the one above it.

    `trace` is the cell by which the file says that it writes too little rain to measure. `site`
    is the station's id, where a row of ids stands above the header.
    """

    index: int
    text: str
    bare: str
    group: str
    role: Role
    unit: str | None = None
    variable: Variable = "other"
    trace: str | None = None
    site: str = ""

    @property
    def label(self) -> str:
        """How messages and `columns.value` name it."""
        return self.text or str(self.index + 1)

    @property
    def words(self) -> frozenset[str]:
        return frozenset(v.words(self.bare))

    @property
    def states_quantity(self) -> bool:
        """Whether its own header has a unit, or a word such as `flow` or `peak`."""
        return self.text != self.bare or bool(self.words & (v.QUANTITY | v.VALUE))


def variable_of(text: str) -> Variable:
    """The one variable that a text names. `H` and `W` count only where they stand first."""
    words = v.words(text)
    if words and words[-1] in v.WATERCOURSE:
        return "other"
    found = {word for i, word in enumerate(words) if len(word) > 1 or i == 0 or word == "q"}
    named = [variable for variable, names in _VARIABLE_WORDS.items() if names & found]
    # `Hauteur de pluie` and `altura de lluvia` are rainfall.
    return named[0] if len(named) == 1 or named == ["rainfall", "level"] else "other"


def describe(layers: Sequence[Sequence[str]], cells: Sequence[Sequence[str]]) -> list[Heading]:
    """Headings from the header rows, top first, and from some of each column's cells."""
    headings = []
    # A header spans the blank cells to its right, until a higher one or an empty column.
    spans = [""] * len(layers)
    for index, column in enumerate(cells):
        own = [layer[index] for layer in layers]
        for depth, text in enumerate(own):
            if text or not (any(own) or any(column)):
                spans[depth:] = [text] + [""] * (len(layers) - depth - 1)
        headings.append(_heading(index, own, spans, [c for c in column if not is_missing(c)]))
    return _in_context(_with_letters_settled(headings), cells)


def _heading(index: int, own: list[str], spans: list[str], cells: list[str]) -> Heading:
    filled = [depth for depth, text in enumerate(own) if text.strip("-()[]")]
    notes = [d for d in filled[1:] if unit_alone(own[d]) or re.fullmatch(r"[(\[].*[)\]]", own[d])]
    depth = max((d for d in filled if d not in notes), default=0)
    text = own[depth] if filled else ""
    bare, unit = split_unit(text)
    group, group_unit = split_unit(" ".join(filter(None, spans[:depth])))
    unit = unit or next(filter(None, (unit_alone(own[d]) for d in notes)), None)
    variable = variable_of(bare)
    if variable in ("other", variable_of(group), implied_variable(group_unit)):
        unit = unit or group_unit
    if variable == "other" and not set(v.words(bare)) & v.OTHER_QUANTITY:
        variable = variable_of(group)
    if implied_variable(unit) == "flow":
        variable = "flow"
    role = column_role(text, bare, cells)
    # A header wrapped over two rows: `Return` above `period`, `Sorted` above `flow`.
    above = v.words(own[depth - 1]) if depth else ()
    if role == "value" and len(above) == 1 and above[0] in v.WORKING:
        role = "working"
    return Heading(index, text, bare, group, role, unit, variable)


def _with_letters_settled(headings: list[Heading]) -> list[Heading]:
    """Beside `A` or `B`, single letters are stations; beside a rank, they are working."""
    values = [h for h in headings if h.role == "value"]
    if any(h.bare.upper() in ("A", "B") for h in values):
        return [
            replace(h, variable=variable_of(h.group)) if len(h.bare) == 1 and not h.unit else h
            for h in headings
        ]
    symbols = [
        h for h in values if h.words & _SYMBOLS and h.words <= _SYMBOLS | {"x"} and not h.unit
    ]
    if symbols and len(symbols) < len(values) and any(h.role == "working" for h in headings):
        return [replace(h, role="working") if h in symbols else h for h in headings]
    return headings


def _in_context(headings: list[Heading], cells: Sequence[Sequence[str]]) -> list[Heading]:
    """Roles that only the other columns show."""
    result = list(headings)
    values = {h.index for h in headings if h.role == "value"}
    times = [h for h in headings if h.role in ("year", "date")]
    is_series = any(h.role == "year" and repeats(cells[h.index]) for h in times)
    if decimal := [h for h in times if are_decimal_years(list(cells[h.index]))]:
        for heading in decimal[len(decimal) == len(times) :]:
            result[heading.index] = replace(heading, role="working")
    for i in _calculations(headings, cells):
        result[i] = replace(headings[i], role="working")
        values.discard(i)
    last_value = max(values, default=0)
    for i, heading in enumerate(headings):
        before = result[i - 1] if i else replace(heading, role="empty")
        if heading.role not in ("value", "working") or result[i].role != heading.role:
            continue
        if _are_statistics(before, cells[i - 1], cells[i]):
            result[i - 1 : i + 1] = [replace(h, role="working") for h in (before, heading)]
        elif (
            (is_series or i < last_value)
            and len(values) > (i in values)
            and not (heading.unit or heading.words & v.QUANTITY)
            and (
                role := part_of_date(heading.text, cells[i], before.role, is_series)
                or counter(cells[i], is_timed=bool(times) or heading.role == "working")
            )
        ):
            result[i] = replace(heading, role=role)
            values.discard(i)
    return result


def _calculations(headings: list[Heading], cells: Sequence[Sequence[str]]) -> list[int]:
    """The columns of a worked calculation to the right of the values: labels, figures and units."""
    found: list[int] = []
    first = next((h.index for h in headings if h.role == "value"), len(headings))
    labels: Sequence[str] = ()
    for i in range(first + 1, len(headings)):
        role = headings[i].role
        if role in ("empty", "year", "date") or (labels and not _lies_beside(cells[i], labels)):
            labels = ()
        following = cells[i + 1] if i + 1 < len(cells) else [""] * len(cells[i])
        if role in ("text", "parameter", "name") and not labels:
            # Under headers of their own, remarks may stand beside a station's short record.
            names = [h.bare for h in headings[i : i + 2] if v.names_something(h.bare)]
            is_headed = role == "text" and len(names) == 2 and headings[i - 1].role == "value"
            labels = cells[i] if not is_headed and _label_figures(role, cells[i], following) else ()
        if labels:
            found.append(i)
    return found


def _label_figures(role: Role, cells: Sequence[str], following: Sequence[str]) -> bool:
    """Whether a column has labels such as `n =`, each for the figure on its right."""
    labels = [cell for cell in cells if cell]
    if not _lies_beside(following, cells):
        return False
    if share(labels, re.compile("=|:$").search) >= 0.5:
        return True
    if 2 * sum(map(is_number, following)) < len(labels):
        return False
    is_sparse = len(labels) < 0.8 * len(cells) or role == "parameter"
    return is_sparse and len(labels) > 1 and len(set(labels)) > 0.7 * len(labels)


def _lies_beside(cells: Sequence[str], labels: Sequence[str]) -> bool:
    """Whether a column is filled in hardly any row but those that have a label."""
    beside = [label for label, cell in zip(labels, cells, strict=True) if cell]
    return not beside or share(beside, bool) > 0.8


def _are_statistics(before: Heading, labels: Sequence[str], numbers: Sequence[str]) -> bool:
    """`Mean | 322.8` and the like, in a few rows beside the data."""
    return (
        before.role in ("text", "flag", "parameter")
        and share([text for text in (before.text, *labels) if text], is_summary) >= 0.4
        and share(numbers, bool) < 0.8
    )
