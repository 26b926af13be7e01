"""Where a table keeps each duration: in a column, in some rows, or on a sheet."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.durations import minutes_in_unit
from hydrofreq.core.messages import msg
from hydrofreq.readers.durations import parse_duration, split_duration, states_its_unit
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import is_number, parse_number
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.rain_units import is_rate, unit_in

CUSTOMARY_SHARE = 0.7
"""Of bare numbers that are durations, at least this share are customary ones."""
_MOST_DURATIONS = 100


@dataclass(frozen=True, eq=False)
class Part:
    """The values of one duration: a column, in the rows of `block`.

    `label` is the duration as the file writes it, with or without its unit. `is_declared` says
    that a header calls it a duration.
    """

    label: str
    block: Block
    column: Heading
    is_declared: bool = False

    @property
    def unit(self) -> str | None:
        """That of its own header."""
        return unit_in(self.column.text) or self.column.unit

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """Its value in each row, and NaN where that is not above zero."""
        values = self.block.cells(self.column).map(lambda text: parse_number(text)[0], np.float64)
        return np.where(values > 0, values, np.nan)


def in_header(heading: Heading) -> tuple[str, str]:
    """The duration in a column's header, and the words around it, as `split_duration` has them."""
    if heading.group and minutes_in_unit(fold(heading.text)):  # The unit has a row of its own.
        unit = heading.text if is_number(heading.group) else ""
        return split_duration(f"{heading.group} {unit}")
    outside_brackets = split_duration(re.sub(r"[(\[].*[)\]]", "", heading.text))
    return outside_brackets if outside_brackets[0] else split_duration(heading.bare)


def in_columns(block: Block) -> list[Part]:
    """The parts of a table that has a column for each duration."""
    parts, around = [], set()
    for column in block.headings:
        label, words = in_header(column)
        if (
            label
            and label.split()[0].strip("0.,")
            and column.role not in ("year", "date", "station", "flag")
        ):
            parts.append(Part(label, block, column))
            around.add(words)
    # The rest of each header must not tell one station from another.
    words = " ".join(around)
    if set(v.words(words)) & (v.STATION | v.RIVER) or (
        len(around) > 2 and v.names_something(words)
    ):
        return []
    # Where each duration has a depth and an intensity, the first of the two is read.
    kinds = [(in_header(p.column)[1], p.column.group, p.unit) for p in parts]
    if len({part.label for part in parts}) < len(parts):
        if len(set(kinds)) != 2 or any(v.names_something(group) for _, group, _ in kinds):
            return []
        parts = [part for part, kind in zip(parts, kinds, strict=True) if kind == kinds[0]]
    with_units = [part for part in parts if states_its_unit(part.label)]
    customary = [part for part in parts if part in with_units or parse_duration(part.label)]
    if with_units:
        parts = customary
    elif len(customary) < CUSTOMARY_SHARE * len(parts):
        return []
    return parts if len(parts) > 1 else []


def in_rows(block: Block) -> list[Part]:
    """The parts of a table that has a column of durations."""
    column = duration_column(block)
    values = [heading for heading in block.having("value") if heading != column]
    if len(values) > 1:
        values = [
            h for h in values if h.words & (v.RAIN_BY_DURATION | {"depth"}) or unit_in(h.text)
        ]
        values = [h for h in values if not is_rate(unit_in(h.text))] or values
    if column is None or len(values) != 1:
        return []
    labels, index = block.cells(column).distinct()
    if len(labels) > _MOST_DURATIONS or len(block.body) < 2 * len(labels):
        return []  # These are events, each with a duration of its own.
    is_observed = block.cells(values[0]).map(bool)
    for time in (block.having("year") or block.having("date"))[:1]:
        is_observed &= block.cells(time).map(lambda text: any(map(str.isdigit, text)))
    parts = []
    for number, text in enumerate(labels):
        rows = index == number
        if not (rows & is_observed).any():
            continue
        label, around = split_duration(text)
        if not label or not parse_number(label.split()[0])[0] > 0 or v.names_something(around):
            cause = msg(
                "“{text}” is not a duration. Write it like 30 min or 6 h.", text=excerpt(text)
            )
            raise block.body.place.error(cause, block.body.lines[(rows & is_observed).argmax()])
        own = replace(block, body=block.body.take(rows))
        parts.append(Part(label, own, values[0], is_declared=True))
    return parts


def duration_column(block: Block) -> Heading | None:
    """The column whose header calls its cells durations, or whose cells are such as `6 h`."""
    for heading in block.headings:
        if heading.role in ("year", "date", "station", "empty") or in_header(heading)[0]:
            continue
        words = set(v.words(heading.text))
        if minutes_in_unit(fold(heading.text)):  # The unit has a row of its own.
            words |= set(v.words(heading.group))
        # R's package IDF heads its durations `ds`.
        is_short_for_it = words in ({"minutes"}, {"ds"}) and not block.having("day", "date")
        if (words & v.DURATION and not words & v.RAIN_BY_DURATION - v.RAINFALL) or is_short_for_it:
            return heading
        cells = block.cells(heading).view(slice(50)).tolist()
        if heading.role == "text" and all(map(_is_duration, cells)):
            return heading
    return None


def on_sheets(blocks: list[Block]) -> list[Part]:
    """The parts of a workbook whose sheets are named for durations."""
    parts = [
        Part(split_duration(name)[0], block, block.having("value")[0])
        for block in blocks
        if _is_duration(name := block.body.place.sheet or "") and len(block.having("value")) == 1
    ]
    return parts if len(parts) > 1 else []


def _is_duration(text: str) -> bool:
    label, around = split_duration(text)
    return bool(label) and states_its_unit(label) and not v.names_something(around)
