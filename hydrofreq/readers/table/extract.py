"""One table's records."""

from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Record, Station, Variable
from hydrofreq.core.units import implied_variable, normalise_unit
from hydrofreq.readers.agency import column_note, noted
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import MISSING, is_missing, read_numbers
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows, data_rows, misfits
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import checks
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.extremes import with_stated_kind
from hydrofreq.readers.table.grids import melt
from hydrofreq.readers.table.headings import Heading, variable_of
from hydrofreq.readers.table.ledger import unread_columns, unread_rows
from hydrofreq.readers.table.remarks import (
    HISTORIC,
    explain_remark,
    heads_historic_floods,
    holds_remarks,
)
from hydrofreq.readers.table.selection import (
    are_stations,
    station_column,
    station_ids,
    value_columns,
)
from hydrofreq.readers.table.times import Times, read_times
from hydrofreq.readers.table.titles import Titles, looks_like_id, read_titles
from hydrofreq.readers.table.undated import undated_rows
from hydrofreq.readers.table.unit_text import is_fraction, unit_after_number, unit_alone, whole_unit


@dataclass(frozen=True, eq=False)
class Extract:
    """A table's records. Where it does not name its station, the id is empty and `caption` may."""

    block: Block
    records: list[Record]
    caption: str
    column: Heading
    origin: Block


@dataclass(frozen=True, eq=False)
class _Table:
    """A block whose columns have been chosen."""

    block: Block
    options: ReadOptions
    titles: Titles
    times: Times
    stations: Heading | None
    values: list[Heading]


def extract(source: Source, whole: Block) -> Extract | None:
    """None for a table with no column of values."""
    sheet = whole.body.place.sheet
    titles = read_titles(whole.titles)
    options = source.options.model_copy(
        update={"missing": (*source.options.missing, *titles.missing)}
    )
    base = Record(
        titles.station, source.name, "table", reading=(msg("A table of the user's own."),)
    )
    if sheet is not None:
        base = noted(base, msg("Read from the sheet “{name}”.", name=sheet))
    grid = None
    if not options.columns.value:
        grid = melt(whole, f"{titles.text} {sheet or ''}", insisted=options.layout == "grid")
    if grid is not None:
        note = msg("The table is a grid, with one value for each day or month.")
        base = noted(replace(base, convention=grid.convention, notices=grid.notices), note)
    table = _chosen(grid.block if grid else whole, options, titles)
    if table is None:
        return None
    block, values = table.block, table.values
    records, read = [], np.zeros(len(block.body), np.bool_)
    for name, column in zip(_column_ids(table), values, strict=True):
        record = replace(base, station=Station(name)) if name else base
        record = record if grid else noted(record, *_column_notes(table, column))
        rows = _rows(table, column)
        read[rows.position] = True
        groups = _trimmed(table, rows).by_station("")
        records += [_record(table, column, record, station, rows) for station, rows in groups]
    if grid:
        read = np.isin(whole.body.lines, block.body.lines[read])
    notes, notices = unread_rows(whole, read, titles.unread)
    if table.stations is None and table.times.used and not grid:
        notices += checks.subheadings(whole, read)
    notes += unread_columns(whole, grid.beside) if grid else unread_columns(block, _unread(table))
    records = [replace(noted(r, *notes), notices=(*r.notices, *notices)) for r in records]
    captions = (values[0].bare, values[0].group, *(h.group for h in block.headings))
    caption = next(filter(v.names_something, captions), titles.caption)
    return Extract(block, records, caption, values[0], whole)


def _chosen(block: Block, options: ReadOptions, titles: Titles) -> _Table | None:
    times = read_times(block, options.date_format)
    stations = station_column(block, times)
    headings = [
        replace(h, role="flag") if h.role == "text" and holds_remarks(block.cells(h)) else h
        for h in block.headings
        if h != stations
    ]
    block = replace(block, headings=headings)
    # Under a title that gives the station's number, columns are that station's.
    if looks_like_id(titles.station.id) and not any(looks_like_id(h.bare) for h in headings):
        options = options.model_copy(update={"layout": options.layout or "long"})
    values = value_columns(block, options, has_stations=stations is not None)
    for i, column in enumerate(values):
        block, values[i] = _with_unit_out_of_cells(block, column)
    return _Table(block, options, titles, times, stations, values) if values else None


def _unread(table: _Table) -> list[Heading]:
    block = table.block
    labels = ("unit", "parameter", *(("name", "river") if table.stations else ()))
    read = {*table.values, *table.times.used, *(h for r in labels for h in block.having(r)[:1])}
    read |= {flag for column in table.values for flag in _flags(table, column)}
    return [heading for heading in block.headings if heading not in read]


def _with_unit_out_of_cells(block: Block, column: Heading) -> tuple[Block, Heading]:
    """Read `212 m3/s` as 212. Cells with any other unit stay unreadable."""
    cells = block.cells(column)
    written = filter(None, map(unit_after_number, cells.view(slice(20)).tolist()))
    suffix = next(written, "")
    if not suffix or column.unit not in (None, unit := unit_alone(suffix)):
        return block, column
    columns = list(block.body.columns)
    columns[column.index] = cells.rewrite(lambda text: text.removesuffix(suffix).rstrip())
    variable = "flow" if implied_variable(unit) == "flow" else column.variable
    stated = replace(column, unit=unit, variable=variable)
    headings = [stated if heading == column else heading for heading in block.headings]
    return replace(
        block, headings=headings, body=replace(block.body, columns=tuple(columns))
    ), stated


def _column_ids(table: _Table) -> list[str]:
    """The station of each column of values; empty for a lone column that names none."""
    values, first = table.values, table.values[0]
    if len(values) == 1 and table.options.layout != "wide" and not looks_like_id(first.bare):
        others = table.block.having("unused")
        named = others and not first.words & v.KNOWN and not table.titles.station.id
        chosen_among_names = named and are_stations([first, *others], table.block)
        return [first.bare if chosen_among_names else ""]
    ids = station_ids(values) or [h.label for h in values]
    if len(set(ids)) < len(ids):
        return [f"{name} ({h.index + 1})" for name, h in zip(ids, values, strict=True)]
    return ids


def _column_notes(table: _Table, column: Heading) -> list[Message]:
    notes = list(table.times.notes)
    if names := tuple(excerpt(h.text) for h in table.times.used if h.text):
        notes.append(msg("Years or dates are from: {names}.", names=names))
    if column.text:
        notes.append(column_note(column.text))
    elif len(table.block.headings) > 1:
        notes.append(msg("Values are from column {number}.", number=column.index + 1))
    return notes


def _rows(table: _Table, column: Heading) -> Rows:
    block, body, times = table.block, table.block.body, table.times
    english = not block.width or any(h.words & v.ENGLISH for h in (column, *times.used))
    point_is_usual = body.separator == "," or (body.separator != ";" and english)
    cells = block.cells(column)
    if column.trace is not None:
        cells = cells.rewrite(lambda text: "trace" if text == column.trace else text)
    rows = Rows(
        body.place,
        np.arange(len(body)),
        body.lines,
        read_numbers(cells, body, table.options, point_is_usual=point_is_usual),
        misfits(body, block.width, column.index),
        times.dates,
        times.labels,
        None if table.stations is None else _station_ids(block.cells(table.stations)),
        _codes(table, column),
    )
    # The ledger names the rows that are left out here.
    return (
        replace(data_rows(body, rows), notes=())
        if times.used
        else undated_rows(block, rows, column)
    )


def _trimmed(table: _Table, rows: Rows) -> Rows:
    """The first and last years of a wide table are those of its longest record, not of each."""
    if len(table.values) == 1 or not table.times.used:
        return rows
    given = np.flatnonzero(rows.numbers.kind != MISSING)
    return rows.take(slice(given[0], given[-1] + 1) if len(given) else slice(1))


def _station_ids(cells: Column) -> Column:
    """An id written once for its group of rows, as merged cells are, holds for the group."""
    blank = cells.blank
    if blank.any() and len(cells.view(~blank).distinct()[0]) == (~blank).sum():
        return cells.filled_down()
    return cells


def _flags(table: _Table, column: Heading) -> list[Heading]:
    """In a wide table, a column of flags belongs to the values on its left."""
    flags = [
        h for h in table.block.having("flag") if variable_of(h.bare) in ("other", column.variable)
    ]
    if len(table.values) > 1:
        # A lone one at the right would belong to all, or to the last.
        return [h for h in flags if h.index == column.index + 1 and len(flags) > 1]
    others = [h.words for h in table.block.having("value", "unused") if h != column and h.words]
    return [h for h in flags if not any(w < h.words and not w <= column.words for w in others)]


def _codes(table: _Table, column: Heading) -> Column | None:
    codes = _historic_section(table, column)
    for flag in _flags(table, column):
        cells = table.block.cells(flag).rewrite(_remark)
        codes = cells if codes is None else codes.join(cells, CODE_SEPARATOR)
    return codes


def _historic_section(table: _Table, column: Heading) -> Column | None:
    """Flag the rows under a subheading such as `Historical floods`, down to the next one."""
    time = table.times.labels or table.times.dates
    if time is None:
        return None
    is_subheading = ~time.known & ~time.cells.blank & table.block.cells(column).blank
    starts = np.flatnonzero(is_subheading)
    historic = time.cells.take(starts).map(heads_historic_floods)
    if not historic.any():
        return None
    return Column.of(["", HISTORIC]).view(np.r_[0, historic][np.cumsum(is_subheading)])


def _remark(text: str) -> str:
    return "" if text.upper() in ("-", "NA", "N/A", "NAN", "NULL", "NONE") else excerpt(text, 80)


def _record(table: _Table, column: Heading, record: Record, station: str, rows: Rows) -> Record:
    """One station's record. Its name, unit and parameter may each stand in a column."""
    block = table.block

    def stated(role: str) -> list[str]:
        cells = [block.cells(h).view(rows.position) for h in block.having(role)[:1]]
        return sorted(text for c in cells for text in c.distinct()[0] if not is_missing(text))

    parameters = stated("parameter")
    wanted = [p for p in parameters if variable_of(p) == (table.options.variable or "flow")]
    if len(parameters) > 1 and len(wanted) == 1:
        names, index = block.cells(block.having("parameter")[0]).view(rows.position).distinct()
        rows, parameters = rows.take(index == names.index(wanted[0])), wanted
        record = noted(record, msg("Only the rows of “{name}” are used.", name=wanted[0]))
    if station:
        name, river = (next(iter(stated(role)), None) for role in ("name", "river"))
        record = replace(record, station=Station(station, name, river))
    units = sorted({unit_alone(text) or text for text in stated("unit")})
    if len(mixed := parameters if len(parameters) > 1 else units) > 1:
        cause = msg(
            "the rows mix {names}. Keep one kind of value in the file.",
            names=tuple(map(excerpt, mixed[:8])),
        )
        return replace(record, failure=rows.place.error(cause).message)
    column = replace(column, unit=units[0] if units else column.unit)
    if column.variable == "other" and parameters:
        column = replace(column, variable=variable_of(parameters[0]))
    variable, unit = _measured(column, table.titles, table.options)
    if unit and is_fraction(unit) and checks.has_decimals(rows):
        if normalise_unit(table.options.unit or "") != whole_unit(unit):
            return replace(record, failure=checks.scale_or_precision(unit, rows))
        unit = whole_unit(unit)
    doubts = (*checks.unscaled(column, rows), *checks.divided_rows(block, _unread(table), rows))
    record = replace(
        record,
        variable=table.options.variable or variable,
        unit=unit,
        notices=(*record.notices, *doubts),
    )
    record = assemble(record, rows, explain_remark)
    return with_stated_kind(record, column, table.titles.text) if record.peaks else record


def _measured(column: Heading, titles: Titles, options: ReadOptions) -> tuple[Variable, str | None]:
    """The variable and the unit: from the column, else from the titles where they agree with it."""
    variable, unit = column.variable, column.unit
    if variable == "other" and column.words & v.OTHER_QUANTITY:
        return variable, unit
    is_flow = implied_variable(unit) == "flow"
    if variable == "other" and (unit is None or is_flow == (titles.variable == "flow")):
        variable = titles.variable
    if unit is None and variable in ("other", titles.variable, implied_variable(titles.unit)):
        unit = titles.unit
    if variable == "other":
        variable = implied_variable(unit or normalise_unit(options.unit or ""))
    return variable, unit
