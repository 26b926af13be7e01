"""Which columns of a table are its stations, its times and its values."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import msg
from hydrofreq.core.units import implied_variable
from hydrofreq.readers.agency import listed, no_such_column, which_column
from hydrofreq.readers.errors import ReadError, excerpt
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Column, fold
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.checks import tells_apart
from hydrofreq.readers.table.headings import Heading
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
    for heading in block.headings[::-1] if backwards else block.headings:
        roles = {h.role for h in parts[-1]}
        after_gap = bool(parts[-1]) and parts[-1][-1].role == "empty" and roles & {"year", "date"}
        if (
            heading.role in _KEYS
            and roles & {"value", "unused"}
            and (heading.role in roles or after_gap)
        ):
            parts.append([])
        parts[-1].append(heading)
    if len(parts) > 1 and not any(h.role in ("value", "unused") for h in parts[-1]):
        parts[-2:] = [parts[-2] + parts[-1]]
    parts = [sorted(part, key=lambda h: h.index) for part in (parts[::-1] if backwards else parts)]
    return [replace(block, headings=_without_side_tables(part)) for part in parts]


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
        is_text = heading.role == "text"
        leads = heading.index == 0 and not cells.blank.any()
        if leads and not block.width and (is_text or all(map(looks_like_id, names))):
            return heading
        if (leads and is_text and not times.used) or _tells_apart(index, times.repeating()):
            return heading
    return None


def _tells_apart(stations: NDArray[np.int32], time: Column | None) -> bool:
    return time is not None and tells_apart(stations, time.distinct()[1])


def value_columns(block: Block, options: ReadOptions, *, has_stations: bool) -> list[Heading]:
    """One column, or one for each station. Two that could be the same station's are refused."""
    columns = block.having("value") or [h for h in block.having("working") if _is_only_sorted(h)]
    columns = [h for h in columns if h.text] or columns
    if all(block.cells(h).blank.all() for h in columns):
        return []
    filled = [h for h in columns if not block.cells(h).blank.all()]
    if len(columns) > 1:
        columns = _of_one_variable(columns, options)
    if set(filled).isdisjoint(columns):
        cause = msg(
            "the column “{name}” is empty. To read another, set columns.value to one of: {names}.",
            name=excerpt(columns[0].label),
            names=listed([h.label for h in filled]),
        )
        raise block.body.place.error(cause)
    if len(columns) == 1 or (options.layout == "wide" and not has_stations):
        return columns
    columns = _likeliest(columns)
    if not has_stations and options.layout is None and are_stations(columns, block):
        return columns
    columns = [h for h in columns if h in filled] or columns[:1]
    columns = [h for h in columns if not _is_constant(block, h)] or columns
    if len(columns) == 1:
        return columns
    raise _ambiguous(block, columns, could_be_wide=not has_stations and _are_alike(columns))


def _is_constant(block: Block, heading: Heading) -> bool:
    """A status or a setting. Under a header such as `Flow`, it may be a river that is dry."""
    if len(block.body) < 10 or heading.words & (v.QUANTITY | v.VALUE) or heading.unit:
        return False
    cells = block.cells(heading)
    return len(set(cells.view(slice(50)).tolist())) == 1 and len(cells.distinct()[0]) == 1


def _is_only_sorted(heading: Heading) -> bool:
    """`Ranked flow` is the flow, in a table that has no other."""
    return bool(heading.words & (v.QUANTITY | v.VALUE)) and heading.words <= v.KNOWN | v.SORTED


def _of_one_variable(columns: list[Heading], options: ReadOptions) -> list[Heading]:
    """Flows, unless the config asks otherwise. `Nidd (m3/s)` does not rule out a plain `Ouse`."""
    variable = options.variable or "flow"
    wanted = [h for h in columns if h.variable == variable]
    wanted = wanted or [h for h in columns if h.unit and _measure(h) == variable]
    unknown = [
        h
        for h in columns
        if h.variable == "other"
        and h not in wanted
        and _is_name(h.bare)
        and (not h.unit or h.unit in {w.unit for w in wanted} or _measure(h) == variable)
    ]
    worded = any(h.words & (v.QUANTITY | v.VALUE) for h in wanted)
    if wanted and all(_is_name(h.bare) for h in wanted) and len(unknown) > worded:
        return sorted(wanted + unknown, key=lambda h: h.index)
    return wanted or columns


def _measure(heading: Heading) -> str | None:
    """What a column measures, as far as its header or unit shows."""
    if heading.variable != "other" and (
        heading.unit or heading.words & v.QUANTITY or heading.group
    ):
        return heading.variable
    implied = implied_variable(heading.unit)
    return heading.unit if implied == "other" or heading.words & v.OTHER_QUANTITY else implied


def _are_alike(columns: list[Heading]) -> bool:
    """Stations side by side measure one thing. Units such as cm and °C are one gauge's."""
    return len(set(map(_measure, columns)) - {None}) <= 1


def _likeliest(columns: list[Heading]) -> list[Heading]:
    """A plain `Peak` or `Value` beats one unknown header; stations' names beat a `Mean`."""
    names = [h for h in columns if _is_name(h.bare)]
    plain = [h for h in columns if not _is_name(h.bare)]
    averages = all(h.words & v.AVERAGE and h.words <= v.AVERAGE | v.QUALIFIER for h in plain)
    if len(names) > 1 and averages:
        return names
    if len(names) == len(plain) == 1 and plain[0].words & v.VALUE and not names[0].unit:
        return plain if names[0].variable == plain[0].variable == "other" else columns
    return columns


def _is_name(text: str) -> bool:
    """`Nidd`, `A1` and `Flow at station 2` are names; `Peak flow`, `Q2` and `Raw` are not."""
    found = set(v.words(text))
    if found & (v.QUANTITY | v.VALUE | v.AVERAGE | v.TIME):
        numbered = found & v.STATION and any(len(word) < 3 for word in found - v.QUANTITY - {"at"})
        return v.names_something(text) or bool(numbered)
    return bool(text) and not (found and found <= v.QUALIFIER and len(text) > 2)


def station_ids(columns: list[Heading]) -> list[str] | None:
    """Each column's own header if those are distinct names, else the header above it."""
    for names in ([h.bare for h in columns], [h.group for h in columns]):
        lettered = {"A", "B"} & set(names)
        if len(set(names)) == len(names) and all(
            _is_name(n) or (lettered and len(n) == 1) for n in names
        ):
            return names
    return None


def are_stations(columns: list[Heading], block: Block) -> bool:
    ids = station_ids(columns)
    if ids is None or not _are_alike(columns):
        return False
    # Beside one level or a rank, `Flow upstream` and `Flow at weir` are accounts of one station.
    beside = [h for h in block.headings if h not in columns]
    levels = sum(h.variable == "level" for h in beside)
    one_station = 0 < levels < len(columns) or any(h.words & {"rank", "rang"} for h in beside)
    return not (
        one_station and ids[0] == columns[0].bare and all(h.words & v.QUANTITY for h in columns)
    )


def _ambiguous(block: Block, columns: list[Heading], *, could_be_wide: bool) -> ReadError:
    others = [h.label for h in columns if h.words & v.OTHER_QUANTITY]
    # Flows, levels and rainfall first, and no wind or temperature beside them.
    if any(h.variable != "other" for h in columns):
        columns = [h for h in columns if not h.words & v.OTHER_QUANTITY] or columns
        columns.sort(key=lambda h: h.variable == "other")
    labels = [h.label for h in columns]
    if len(set(labels)) < len(labels):
        labels = [f"{h.index + 1} ({h.text})" for h in columns]
    cause = which_column(labels)
    if len(labels) == 1:
        cause = msg(
            "the values seem to be in “{name}”, but {others} may divide the rows into several "
            "kinds. Keep one kind in the file, and set columns.value to “{name}”.",
            name=excerpt(labels[0]),
            others=listed(others),
        )
    elif could_be_wide:
        cause = msg(
            "the values could be in any of the columns {names}. Set columns.value to one of them, "
            "or layout to wide if each is a station.",
            names=listed(labels, 30),
        )
    place = block.body.place
    return place.error(place.showing(cause, *block.body.lines[:2]))
