"""Tables of each year's greatest rainfall by duration, as depths or as intensities.

Each duration is read as a table of its own would be, so that it meets the same checks.
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hydrofreq.core.durations import DAY, duration_name, minutes_in_unit
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Record, Sampling
from hydrofreq.core.units import as_rate, implied_variable, normalise_unit
from hydrofreq.readers.agency import listed, noted
from hydrofreq.readers.durations import (
    duration_columns,
    in_minutes,
    of_duration,
    states_its_unit,
)
from hydrofreq.readers.numbers import is_number
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.design_tables import holds_design_values
from hydrofreq.readers.table.duration_layouts import (
    CUSTOMARY_SHARE,
    Part,
    duration_column,
    in_columns,
    in_header,
    in_rows,
    on_sheets,
)
from hydrofreq.readers.table.extract import Extract, extract
from hydrofreq.readers.table.rain_units import is_rate, rate_in, unit_in, written_like_a_rate
from hydrofreq.readers.table.refusals import check_header_is_whole
from hydrofreq.readers.table.selection import apply_settings
from hydrofreq.readers.table.several import named_records
from hydrofreq.readers.table.titles import read_titles
from hydrofreq.readers.table.unread import unread_tables

_NOT_RAIN = (v.FLOW | v.OTHER_QUANTITY | {"level", "stage"}) - v.DURATION - v.INTENSITY
_RETURN_PERIOD = {"t", "tr", "return", "retour", "retorno", "ritorno", "ari", "aep", "jahrlichkeit"}
# More rows than this, with no years, are no annual maxima.
_MOST_YEARS = 300
_MOST_FOOTNOTES = 8
_SECONDS = re.compile(r"(?<=[\[_])s\b|(?<= \()s\b|(?<![/a-z])se[ckg](?:s|[ou]nd\w*)?\b")


def tables_by_duration(source: Source, blocks: list[Block]) -> dict[Extract, list[Part]]:
    """The tables that are by duration, each with its parts."""
    options = source.options
    if options.columns.value or options.layout in ("wide", "grid"):
        return {}
    if options.variable not in (None, "rainfall"):
        return {}
    has_flows = any(h.variable == "flow" for block in blocks for h in block.having("value"))
    if has_flows and not options.variable:
        return {}
    found = [parts for block in blocks if (parts := _parts(source, block))]
    results = [parts for parts in found if holds_design_values(parts)]
    if results and len(results) == len(blocks) and all(map(_is_plainly_duration, results[0])):
        cause = msg(
            "its rows are return periods, so it holds design values and no record. Supply each "
            "year’s maxima."
        )
        raise blocks[0].body.place.error(cause)
    layouts = [parts for parts in found if parts not in results and _are_annual(parts)]
    layouts = layouts or [on_sheets(blocks)]
    return {table: parts for parts in layouts if parts and (table := _table(source, parts))}


def read_by_duration(source: Source, blocks: list[Block]) -> list[Record]:
    """A record for each station and duration. There are none if no table is one by duration."""
    tables = tables_by_duration(source, blocks)
    if not tables:
        return []
    read = {(p.block.body.place.sheet, p.block.first_line) for own in tables.values() for p in own}
    others = [block for block in blocks if (block.body.place.sheet, block.first_line) not in read]
    notes = unread_tables(others)
    return [noted(record, *notes) for record in _named(source, list(tables))]


def _parts(source: Source, block: Block) -> list[Part]:
    """The block's parts, with the columns that the config names in their roles."""
    if not (duration_column(block) or any(in_header(h)[0] for h in block.headings)):
        return []
    block = apply_settings(block, source.options)
    return in_rows(block) or in_columns(block)


def _are_annual(parts: list[Part]) -> bool:
    return all(map(_may_be_annual, {part.block for part in parts}))


def _is_plainly_duration(part: Part) -> bool:
    """Whether a header calls its label a duration, or that has a unit. `10 m` may be a height."""
    return part.is_declared or (states_its_unit(part.label) and part.label[-2:] != " m")


def _may_be_annual(block: Block) -> bool:
    """False for a time series, and for a table of results by return period."""
    if not block.having("year") and any(h.words & _RETURN_PERIOD for h in block.headings):
        return False
    times = block.having("year") or block.having("date")
    if not times:
        return len(block.body) <= _MOST_YEARS
    # Each station's first rows must be of different years.
    rows = slice(100)
    years = (
        re.findall(r"\d{4}", cell) or [cell] for cell in block.cells(times[0]).view(rows).tolist()
    )
    labels = [block.cells(h).view(rows).tolist() for h in block.having("station", "name", "text")]
    keys = list(zip((year[0] for year in years), *labels, strict=True))
    return len(keys) <= 4 * len(set(keys)) or not block.having("date", "month", "day")


def _table(source: Source, parts: list[Part]) -> Extract | None:
    """The records of all a table's durations. None if nothing shows that they are of rain."""
    labels, context = [part.label for part in parts], _context(parts[0])
    minutes, has_known_unit = in_minutes(labels, _unit_of_time(parts[0]))
    if len(set(minutes)) < len(minutes):
        return None
    falls = _fall(parts, minutes)
    own_units, unit = _units(parts, minutes, falls)
    given = normalise_unit(source.options.unit or "") or unit
    words = set(v.words(" ".join(context)))
    says_rain = bool(words & v.RAIN_BY_DURATION or source.options.variable)
    if not says_rain and (words & _NOT_RAIN or implied_variable(given) in ("flow", "level")):
        return None
    is_rain = says_rain or is_rate(given) or implied_variable(given) == "rainfall"
    if not _are_durations(parts, minutes, falls, is_rain):
        return None

    place = parts[0].block.body.place
    if not has_known_unit:
        cause = msg(
            "{names} seem to be durations, but nothing says whether in minutes, hours or days. "
            "Write each with its unit, as in 1 h. If they are stations, set layout to wide.",
            names=listed(labels),
        )
        raise place.error(cause, parts[0].block.header_line)
    # Short durations may be given as intensities beside long ones as depths.
    is_mixed = all(own_units) and len(set(map(is_rate, own_units))) > 1
    if falls is False and is_rate(given) and not is_mixed:
        cause = msg(
            "its values rise with duration, as depths do, but their unit is {unit}. Correct the "
            "unit.",
            unit=given or "",
        )
        raise place.error(cause)
    check_header_is_whole(parts[0].block, source.options)

    are_intensities = bool(falls or is_rate(given) or (falls is None and words & v.INTENSITY))
    are_intensities = are_intensities and not is_mixed
    if are_intensities and not is_rate(given):
        _refuse_unknown_rate(parts[0], given)
    sampling = Sampling("mean" if are_intensities else "total")
    notes = _notes(labels, minutes, are_intensities)
    tables = [
        _extract(source, part, own or unit, {p.column.index for p in parts})
        for part, own in zip(parts, own_units, strict=True)
    ]
    records = [
        noted(replace(of_duration(_if_annual(source, record), length), sampling=sampling), *notes)
        for table, length in zip(tables, minutes, strict=True)
        for record in (table.records if table else ())
    ]
    first = next(filter(None, tables), None)
    columns = tuple(column for table in tables if table for column in table.columns)
    return first and replace(first, records=records, columns=columns)


def _units(
    parts: list[Part], minutes: list[float], falls: bool | None
) -> tuple[list[str | None], str | None]:
    """The unit in each duration's own header, and the one for those that have none."""
    own, context = [part.unit for part in parts], _context(parts[0])
    rates = [as_rate(unit) for unit in own]
    # Rain in mm/10 min over 10 minutes is a depth.
    if all(rate and rate[1] == 60 * length for rate, length in zip(rates, minutes, strict=True)):
        own = [rate[0] if rate else None for rate in rates]
    unit = next(filter(None, (*own, *map(unit_in, context))), None)
    if falls and not any(map(is_rate, (unit, *own))):
        rate = next(filter(None, map(rate_in, (*context, *_footnotes(parts[0].block)))), None)
        if rate:
            return [rate] * len(parts), rate
    return own, unit


def _footnotes(block: Block) -> list[str]:
    """The table's comments, and those of its last rows that have no number."""
    last = (block.body.row(row) for row in range(len(block.body))[-_MOST_FOOTNOTES:])
    rows = (*block.comments, *(row for row in last if not any(map(is_number, row))))
    return [" ".join(row) for row in rows]


def _refuse_unknown_rate(part: Part, unit: str | None) -> None:
    """Stop where intensities state a time that is not understood, and so may not be an hour."""
    written = filter(None, map(written_like_a_rate, (f"({unit or ''})", *_context(part))))
    if unknown := next((text for text in written if fold(text) != "l/m2"), None):
        cause = msg(
            "its values are intensities in “{unit}”, which is not known. Write the unit like mm/h, "
            "mm/min, in/h or L/s/ha.",
            unit=unknown,
        )
        raise part.block.body.place.error(cause)


def _context(part: Part) -> list[str]:
    """The texts that may say what the values are, the nearest first."""
    block = part.block
    labels = [block.cells(heading)[0] for heading in block.having("unit", "parameter")]
    corner = [heading.text for heading in block.having("year")]
    titles = [" ".join(filter(None, row)) for row in reversed(block.titles)]
    return [part.column.text, part.column.group, *labels, *corner, *titles]


def _unit_of_time(part: Part) -> float | None:
    """The minutes in the unit of bare durations, if a header or a title states one."""
    block, column = part.block, duration_column(part.block)
    others = [*(heading.text for heading in block.having("year")), *map(" ".join, block.titles)]
    texts = [column.text] if column else [part.column.group, block.row_label]
    for text in (*texts, *(text for text in others if set(v.words(text)) & v.DURATION)):
        # The h of mm/h or of `5 min to 24 h` is not that of the headers.
        plain = re.sub(r"(?:mm|in)/ ?\w+|\d ?[a-z]+", " ", fold(text))
        # A lone d or m is a unit only in brackets or after `duration_`.
        letter = re.findall(r"(?<=[(\[_])[dm]\b", plain)
        words = [word for word in v.words(plain) if word not in ("d", "m", "j")] + letter
        if len(sizes := set(map(minutes_in_unit, words)) - {None}) == 1:
            return sizes.pop()
        if not sizes and set(words) & v.DURATION and _SECONDS.search(plain) and not rate_in(text):
            return 1 / 60
    return None


def _fall(parts: list[Part], minutes: list[float]) -> bool | None:
    """Whether the values fall with duration, as intensities do. None if they keep no order."""
    columns = [x for i in np.argsort(minutes) if ((x := parts[i].numbers) > 0).any()]
    share_rows = len({part.block for part in parts}) == 1
    changes = []
    for before, after in pairwise(columns):
        if share_rows and (before * after > 0).any():
            changes.append(np.nanmedian(np.log(after / before)))
        else:
            changes.append(np.log(np.nanmedian(after) / np.nanmedian(before)))
    if not any(changes) or abs(sum(changes)) < 0.7 * np.abs(changes).sum():
        return None
    return bool(sum(changes) < 0)


def _are_durations(
    parts: list[Part], minutes: list[float], falls: bool | None, is_rain: bool
) -> bool:
    """Whether the labels are durations of rain. The less the file says, the more must show."""
    # Mean flows over some days fall with duration too.
    if not is_rain and (falls is None or (falls and min(minutes) >= DAY)):
        return False
    if all(map(_is_plainly_duration, parts)):
        return True
    if not is_rain and len(parts) < 3:
        return False
    ordered = duration_columns([f"{length:g}" for length in minutes], [p.numbers for p in parts])
    return len(ordered) >= CUSTOMARY_SHARE * len(parts)


def _notes(labels: list[str], minutes: list[float], are_intensities: bool) -> list[Message]:
    names = tuple(map(duration_name, sorted(minutes)))
    notes = [msg("It holds rain over {durations}.", durations=names)]
    if are_intensities:
        notes.append(msg("Its values are intensities, and not depths."))
    if bare := [
        (x, length) for x, length in zip(labels, minutes, strict=True) if not states_its_unit(x)
    ]:
        label, length = bare[-1]
        notes.append(
            msg(
                "Its duration {label} is read as {duration}.",
                label=label,
                duration=duration_name(length),
            )
        )
    return notes


def _extract(source: Source, part: Part, unit: str | None, taken: set[int]) -> Extract | None:
    """One duration's records, read as if the table had no other. `taken` has the
    indices of the columns of all the durations."""
    block, durations = part.block, duration_column(part.block)
    column = replace(part.column, bare="rain", role="value", unit=unit, variable="rainfall")
    # Beside several columns of values, nothing shows which of them a date or a flag belongs to.
    is_wide = len(block.having("value")) > 1 and durations is None
    unclear = ("flag", "date", "day", "month", "clock") if is_wide and block.having("year") else ()
    headings = [
        replace(h, role="unused") if h.role in ("value", *unclear) else h
        for h in block.headings
        if h.index not in taken and h != durations
    ]
    headings = sorted([*headings, column], key=lambda heading: heading.index)
    titles = read_titles(block.titles)
    # Here `min` is a minute, and no minimum.
    titles = replace(titles, text=re.sub(r"(?i)\bmin\b", "", titles.text))
    headings = [replace(heading, group="") for heading in headings]
    return extract(source, replace(block, headings=headings), titles)


def _if_annual(source: Source, record: Record) -> Record:
    """The record, or its failure if it holds other values than annual maxima."""
    if record.series is None and record.kind not in ("events", "minima"):
        return record
    cause = msg(
        "its values by duration are not annual maxima. Give one row for each year, or set "
        "columns.value to the column to read."
    )
    return replace(record, peaks=(), series=None, failure=source.error(cause).message)


def _named(source: Source, tables: list[Extract]) -> list[Record]:
    """The records, with the id that the other tables' rules give a table that states none."""
    samples = [replace(table, records=table.records[:1]) for table in tables]
    records = []
    for table, named in zip(tables, named_records(source, samples), strict=True):
        doubts = named.notices[len(table.records[0].notices) :]
        records += [
            record
            if record.station.id
            else replace(record, station=named.station, notices=(*record.notices, *doubts))
            for record in table.records
        ]
    return records
