"""The columns that the config names, tables side by side, and the column of stations."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.readers.agency import no_such_column
from hydrofreq.readers.durations import parse_duration, states_its_unit
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.rows import is_summary
from hydrofreq.readers.sheet import Column, fold
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.checks import tells_apart
from hydrofreq.readers.table.headings import Heading, variable_of
from hydrofreq.readers.table.roles import Role
from hydrofreq.readers.table.times import Times
from hydrofreq.readers.table.titles import looks_like_id

_KEYS = ("station", "year", "date")


def apply_settings(block: Block, options: ReadOptions) -> Block:
    """Give the columns that the config names their roles, and take those roles from the others."""
    columns = options.columns
    roles = _time_roles(block, columns.times)
    rivals: set[Role] = {"year", "date"} if roles else set()
    if set(roles.values()) - {"year"}:
        rivals |= {"month", "day"}
    if "clock" in roles.values():
        rivals |= {"clock", "minute"}
    named: dict[Role, str | None] = {"station": columns.station, "value": columns.value}
    for role, wanted in named.items():
        if wanted is not None:
            roles |= {heading.index: role for heading in _named(block, wanted, role)}
            rivals.add(role)
    headings = [
        replace(h, role=roles.get(h.index, "unused" if h.role in rivals else h.role))
        for h in block.headings
    ]
    return replace(block, headings=headings) if roles else block


def _time_roles(block: Block, names: tuple[str, ...]) -> dict[int, Role]:
    """Several columns are the parts of the time from the largest down, whatever their headers."""
    found = [_named(block, name, "time") for name in names]
    if len(found) < 2:
        return {h.index: "year" if f[0].role == "year" else "date" for f in found for h in f}
    parts: list[Role] = ["year", "month", "day", "clock", "minute"]
    if found[0][0].role == "date" or len(block.cells(found[0][0])[0]) > 7:
        parts[:3] = ["date"]
    elif block.cells(found[1][0]).map(lambda text: text.isdigit() and int(text) > 31).any():
        parts.remove("month")
    return {f[0].index: part for f, part in zip(found, parts, strict=False)}


def _named(block: Block, wanted: str, setting: str) -> list[Heading]:
    """By header, as typed or more loosely; else by position."""
    for matches in (
        lambda h: h.text == wanted,
        lambda h: fold(wanted) in (fold(h.text), fold(h.bare), fold(f"{h.group} {h.text}")),
        lambda h: wanted in (str(h.index + 1), f"{h.index + 1} ({h.text})"),
    ):
        if found := [heading for heading in block.headings if wanted and matches(heading)]:
            return found
    offered = block.having("value") if setting == "value" else []
    labels = [h.label for h in offered or block.headings if not block.cells(h).blank.all()]
    raise block.body.place.error(no_such_column(f"columns.{setting}", wanted, labels))


def side_by_side(block: Block) -> list[Block]:
    """Split a table where each gauge has its own column of years or dates."""
    keys = [h.index for h in block.having(*_KEYS)]
    values = [h.index for h in block.having("value")]
    # Where values stand before their years, each part ends with its years: split from the right.
    backwards = bool(keys and values) and values[0] < keys[0] and values[-1] < keys[-1]
    parts: list[list[Heading]] = [[]]
    roles: set[Role] = set()
    for heading in block.headings[::-1] if backwards else block.headings:
        after_gap = bool(parts[-1]) and parts[-1][-1].role == "empty" and roles & {"year", "date"}
        if (
            heading.role in _KEYS
            and roles & {"value", "unused"}
            and (heading.role in roles or after_gap)
        ):
            parts.append([])
            roles = set()
        parts[-1].append(heading)
        roles.add(heading.role)
    if len(parts) > 1 and not any(h.role in ("value", "unused") for h in parts[-1]):
        parts[-2:] = [parts[-2] + parts[-1]]
    parts = [sorted(part, key=lambda h: h.index) for part in (parts[::-1] if backwards else parts)]
    if len(parts) == 1:
        return [replace(block, headings=_without_side_tables(parts[0]))]
    return [
        replace(
            block,
            headings=_without_side_tables(part),
            span=slice(part[0].index, part[-1].index + 1),
        )
        for part in parts
    ]


def _without_side_tables(headings: list[Heading]) -> list[Heading]:
    """Past an empty column, a table with working of its own is not the record."""
    first = next((i for i, h in enumerate(headings) if h.role == "value"), len(headings))
    gap = next((i for i in range(first, len(headings)) if headings[i].role == "empty"), None)
    if gap is None or not any(
        h.role == "working" or h.words in ({"t"}, {"tr"}) for h in headings[gap:]
    ):
        return headings
    return headings[:gap] + [replace(h, role="working") for h in headings[gap:]]


def station_column(block: Block, times: Times) -> Heading | None:
    """The column headed as such or, failing that, the one that tells repeated years apart."""
    if headed := block.having("station") or block.having("name") or block.having("river"):
        return next((heading for heading in headed if heading.words & v.IDENTIFIER), headed[0])
    # Ids may be numbers, in a column before the values.
    last = max((h.index for h in block.having("value")), default=0)
    numbered = [
        h
        for h in block.having("value", "unused")
        if h.index < last and not h.words & v.KNOWN and not h.unit
    ][:1]
    first = [h for h in numbered if h.index == 0 and not block.width]
    for heading in first + block.having("text") + numbered:
        cells = block.cells(heading)
        names, index = cells.filled_down().distinct()
        if "" in names or 3 * len(names) > len(cells):
            continue
        if all(map(is_summary, names)) or all(map(_is_duration, names)):
            continue
        is_text = heading.role == "text"
        leads = heading.index == 0 and not cells.blank.any()
        if leads and not block.width and (is_text or all(map(looks_like_id, names))):
            return heading
        if (leads and is_text and not times.used) or _tells_apart(index, times.repeating()):
            return heading
    return None


def _is_duration(label: str) -> bool:
    return parse_duration(label) is not None and states_its_unit(label)


def lists_variables(block: Block, heading: Heading) -> bool:
    """Whether a column that was taken for stations holds `flow`, `temperature` and the like."""
    if heading.role == "station":
        return False
    names = block.cells(heading).distinct()[0]
    # Stations may be lettered, and then one of them is Q.
    if len(names) < 2 or {"A", "B"} & set(names) or any(map(v.names_something, names)):
        return False
    return any(variable_of(name) != "other" for name in names)


def _tells_apart(stations: NDArray[np.int32], time: Column | None) -> bool:
    return time is not None and tells_apart(stations, time.distinct()[1])
