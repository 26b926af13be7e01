"""One table's records."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.core.record import Record, Station, Variable
from hydrofreq.core.units import as_rate, implied_variable, normalise_unit
from hydrofreq.readers.agency import column_note, noted
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.durations import duration_in_header
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import MISSING, is_missing, read_numbers
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows, data_rows, misfits
from hydrofreq.readers.sheet import Column, Indices
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import checks, refusals
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.cells_read import ColumnRead, columns_read
from hydrofreq.readers.table.evidence import are_durations, labels_taken_for_stations, names_a_gauge
from hydrofreq.readers.table.extremes import with_stated_kind
from hydrofreq.readers.table.grids import Grid, melt, without_padding
from hydrofreq.readers.table.headings import Heading, variable_of
from hydrofreq.readers.table.rain_units import rate_in
from hydrofreq.readers.table.remarks import (
    HISTORIC,
    explain_remark,
    heads_historic_floods,
    holds_remarks,
)
from hydrofreq.readers.table.selection import lists_variables, station_column
from hydrofreq.readers.table.statistic import with_stated_extreme
from hydrofreq.readers.table.times import Times, read_times
from hydrofreq.readers.table.titles import Titles, looks_like_id
from hydrofreq.readers.table.undated import undated_rows
from hydrofreq.readers.table.unit_text import (
    is_fraction,
    trailing_length,
    unit_after_number,
    unit_alone,
    whole_unit,
)
from hydrofreq.readers.table.unread import unread_columns, unread_rows
from hydrofreq.readers.table.value_columns import (
    Choice,
    Context,
    are_named,
    station_ids,
    value_columns,
)


@dataclass(frozen=True, eq=False)
class Extract:
    """A table's records. Where it does not name its station, the id is empty and `caption` may.

    `lines` are those that were read. `header_id` is the id that `layout: wide` gives a lone column,
    if nothing else names it. `columns` are all those that were used.
    """

    block: Block
    records: list[Record]
    caption: str
    column: Heading
    origin: Block
    lines: Indices
    header_id: str = ""
    columns: tuple[ColumnRead, ...] = ()


@dataclass(frozen=True, eq=False)
class _Table:
    """A block whose columns have been chosen. `notices` are about that choice."""

    block: Block
    options: ReadOptions
    titles: Titles
    times: Times
    stations: Heading | None
    values: list[Heading]
    ids: list[str]
    notices: tuple[Notice, ...]
    is_grid: bool = False

    @cached_property
    def labels(self) -> dict[str, Heading]:
        """The first column of each role, such as `unit` or `name`."""
        return {heading.role: heading for heading in reversed(self.block.headings)}

    @cached_property
    def flags(self) -> dict[int, list[Heading]]:
        """The columns of flags of each column of values, by its index."""
        return _flags(self.block, self.values)

    @cached_property
    def repeats_times(self) -> bool:
        time = self.times.labels or self.times.dates
        return time is not None and len(np.unique(time.year)) < 0.8 * len(time.year)

    @cached_property
    def unread(self) -> list[Heading]:
        roles = ("unit", "parameter", *(("name", "river") if self.stations else ()))
        read = [*self.values, *self.times.used, *filter(None, map(self.labels.get, roles))]
        indices = {h.index for h in chain(read, *self.flags.values())}
        return [heading for heading in self.block.headings if heading.index not in indices]

    @cached_property
    def unread_texts(self) -> list[Heading]:
        return [heading for heading in self.unread if heading.role == "text"]


def extract(source: Source, whole: Block, titles: Titles) -> Extract | None:
    """None for a table with no column of values."""
    sheet = whole.body.place.sheet
    options = source.options.model_copy(
        update={"missing": (*source.options.missing, *titles.missing)}
    )
    base = Record(
        titles.station, source.name, "table", reading=(msg("A table of the user's own."),)
    )
    if sheet is not None:
        base = noted(base, msg("Read from the sheet “{name}”.", name=sheet))
    if options.range is not None:
        base = noted(base, msg("Only the range {range} is read.", range=options.range))
    base = noted(base, *whole.notes)
    grid = None
    if not options.columns.value:
        grid = melt(whole, f"{titles.text} {sheet or ''}", insisted=options.layout == "grid")
    if grid is not None:
        note = msg("The table is a grid, with one value for each day or month.")
        base = noted(replace(base, convention=grid.convention, notices=grid.notices), note)
    else:
        refusals.check_header_is_no_data(whole, options)
        refusals.check_header_is_whole(whole, options)
    table = _chosen(grid.block if grid else whole, options, titles)
    if table is None:
        return None
    table = replace(table, is_grid=grid is not None)
    block, values = table.block, table.values
    records, read = [], np.zeros(len(block.body), np.bool_)
    for name, column in zip(table.ids, values, strict=True):
        record = replace(base, station=Station(name)) if name else base
        record = record if grid else noted(record, *_column_notes(table, column))
        rows = _rows(table, column)
        if grid:
            rows = without_padding(rows)
        read[rows.position] = True
        groups = _trimmed(table, rows).by_station("")
        records += [_record(table, column, record, station, rows) for station, rows in groups]
    if grid:
        read = np.isin(whole.body.lines, block.body.lines[read])
    notes, notices = unread_rows(whole, read, titles.unread)
    notices += table.notices
    if table.stations is None and table.times.used and not grid:
        notices += checks.subheadings(whole, read)
    notes += unread_columns(whole, grid.beside) if grid else unread_columns(block, table.unread)
    records = [replace(noted(r, *notes), notices=(*r.notices, *notices)) for r in records]
    captions = (values[0].bare, values[0].group, *(h.group for h in block.headings))
    caption = next(filter(v.names_something, captions), titles.caption)
    header_id = ""
    if options.layout == "wide" and table.ids == [""]:
        header_id = (station_ids(values) or [values[0].label])[0]
    lines = whole.body.lines[read]
    columns = _columns_used(whole, lines, table, grid)
    return Extract(block, records, caption, values[0], whole, lines, header_id, columns)


def _columns_used(
    whole: Block, lines: Indices, table: _Table, grid: Grid | None
) -> tuple[ColumnRead, ...]:
    if grid:
        beside = {heading.index for heading in grid.beside}
        within = [heading for heading in whole.headings if heading.index not in beside]
        times = [h for h in within if h.role in ("year", "date", "month", "day")]
        labels = [h for h in within if h.role in ("station", "name", "river", "text", "flag")]
        values = [h for h in within if h not in times and h not in labels]
    else:
        times, values = list(table.times.used), table.values
        labels = [*filter(None, [table.stations]), *chain(*table.flags.values())]
    return (
        *columns_read(whole, lines, "label", labels),
        *columns_read(whole, lines, "time", times),
        *columns_read(whole, lines, "value", values),
    )


def _chosen(block: Block, options: ReadOptions, titles: Titles) -> _Table | None:
    times = read_times(block, options.date_format)
    stations = station_column(block, times)
    if stations is not None and lists_variables(block, stations):
        relabelled = [replace(h, role="parameter") if h == stations else h for h in block.headings]
        return _chosen(replace(block, headings=relabelled), options, titles)
    headings = [
        replace(h, role="flag") if h.role == "text" and holds_remarks(block.cells(h)) else h
        for h in block.headings
        if h != stations
    ]
    block = replace(block, headings=headings)
    # Under a title that gives the station's number, columns are that station's.
    if looks_like_id(titles.station.id) and not any(looks_like_id(h.bare) for h in headings):
        options = options.model_copy(update={"layout": options.layout or "long"})
    titled = titles.variable if titles.variable != "other" else implied_variable(titles.unit)
    context = Context(block, options, times, stations, titled)
    choice = value_columns(context)
    if not choice.columns:
        return None
    ids = _column_ids(context, choice, titles)
    block, values = _with_units_out_of_cells(block, choice.columns)
    notices = (*choice.notices, *_guessed_stations(block, stations))
    return _Table(block, options, titles, times, stations, values, ids, notices)


def _guessed_stations(block: Block, column: Heading | None) -> list[Notice]:
    """A caution if neither its header nor its labels say that a column names stations."""
    if column is None or not column.text or column.role in ("station", "name", "river"):
        return []
    names = block.cells(column).distinct()[0]
    if len(names) < 2 or column.words & v.STATION or all(map(names_a_gauge, filter(None, names))):
        return []
    return [labels_taken_for_stations(block.body.place.file, column.text)]


def _with_units_out_of_cells(block: Block, values: list[Heading]) -> tuple[Block, list[Heading]]:
    """Read `212 m3/s` as 212. Cells with any other unit stay unreadable."""
    stated: dict[int, Heading] = {}
    rewritten: dict[int, Column] = {}
    for column in values:
        cells = block.cells(column)
        written = filter(None, map(unit_after_number, cells.view(slice(20)).tolist()))
        suffix = next(written, "")
        if suffix and column.unit in (None, unit_alone(suffix)):
            unit = unit_alone(suffix)
            variable = "flow" if implied_variable(unit) == "flow" else column.variable
            stated[column.index] = replace(column, unit=unit, variable=variable)
            rewritten[column.index] = _without_suffix(cells, suffix)
    if not stated:
        return block, values
    columns = tuple(rewritten.get(i, cells) for i, cells in enumerate(block.body.columns))
    headings = [stated.get(heading.index, heading) for heading in block.headings]
    block = replace(block, headings=headings, body=replace(block.body, columns=columns))
    return block, [stated.get(column.index, column) for column in values]


def _without_suffix(cells: Column, suffix: str) -> Column:
    return cells.rewrite(lambda text: text.removesuffix(suffix).rstrip())


def _column_ids(context: Context, choice: Choice, titles: Titles) -> list[str]:
    """The station of each column of values; empty for a lone column that names none."""
    values = choice.columns
    if len(values) == 1:
        return [_lone_id(context, choice, titles)]
    ids = station_ids(values) or [h.label for h in values]
    if len(set(ids)) < len(ids):
        return [f"{name} ({h.index + 1})" for name, h in zip(ids, values, strict=True)]
    return ids


def _lone_id(context: Context, choice: Choice, titles: Titles) -> str:
    """A lone column names its station if its header is an id, or one among stations' names."""
    (column,), block = choice.columns, context.block
    others = block.having("unused")
    is_id = looks_like_id(column.bare)
    is_named = not column.words & v.KNOWN and not titles.station.id
    # A notice means that its neighbours had names too, and were set aside for their values.
    is_among_names = choice.notices or (others and are_named([column, *others], block))
    if column.site or not (is_id or (is_named and is_among_names)):
        return column.site
    if others and are_durations(context.candidates([column, *others])):
        return ""
    return column.bare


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
    # A wide table labels its totals on the left. Looking in every column would take quadratic time.
    labels = (*body.columns[: table.values[0].index + 1], block.cells(column))
    if not times.used:
        return undated_rows(rows, labels)
    own = block.own_body
    if len(table.values) > 1:
        own = replace(body, columns=(*labels, *map(block.cells, times.used)))
    # `unread_rows` names the rows that are left out here.
    return replace(data_rows(own, rows), notes=())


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


def _flags(block: Block, values: list[Heading]) -> dict[int, list[Heading]]:
    """In a wide table, a column of flags belongs to the values on its left."""
    flags = block.having("flag")
    present = {h.variable for h in block.having("value", "unused")}
    # `Approval level` describes no water level, in a table that has none.
    owners = {h: variable_of(h.bare) for h in flags}
    owners |= {
        h: "other" for h in flags if owners[h] not in present and holds_remarks(block.cells(h))
    }
    fitting = {
        variable: {h.index: h for h in flags if owners[h] in ("other", variable)}
        for variable in {column.variable for column in values}
    }
    if len(values) == 1:
        (column,) = values
        others = [h.words for h in block.having("value", "unused") if h != column and h.words]
        others = [words for words in others if not words <= column.words]
        own = fitting[column.variable].values()
        return {column.index: [h for h in own if not any(words < h.words for words in others)]}
    found: dict[int, list[Heading]] = {}
    for column in values:
        beside = fitting[column.variable].get(column.index + 1)
        # A lone one at the right would belong to all, or to the last.
        found[column.index] = [beside] if beside and len(fitting[column.variable]) > 1 else []
    return found


def _codes(table: _Table, column: Heading) -> Column | None:
    codes = _historic_section(table, column)
    for flag in table.flags[column.index]:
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
        if role not in table.labels:
            return []
        texts = block.cells(table.labels[role]).view(rows.position).distinct()[0]
        return sorted(text for text in texts if not is_missing(text))

    parameters = stated("parameter")
    wanted = [p for p in parameters if variable_of(p) == (table.options.variable or "flow")]
    if len(parameters) > 1 and len(wanted) == 1:
        names, index = block.cells(table.labels["parameter"]).view(rows.position).distinct()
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
    record = replace(
        record,
        variable=table.options.variable or variable,
        unit=unit,
        notices=(*record.notices, *_doubts(table, column, variable, rows)),
    )
    record = assemble(record, rows, explain_remark)
    labels = [*parameters, *_shared_cells(table, rows)]
    if record.series is not None:
        labels += [*table.titles.text.splitlines(), rows.place.sheet or ""]
        return with_stated_extreme(_with_intensity_header(record, column), column, labels)
    if not record.peaks:
        return record
    # An intensity without its unit could not be told from a depth later.
    if record.variable in ("rainfall", "other") and (
        as_rate(unit) or not column.words & v.INTENSITY
    ):
        record = replace(record, duration_minutes=duration_in_header(column.bare))
    return with_stated_kind(record, column, labels, table.titles.text)


def _with_intensity_header(record: Record, column: Heading) -> Record:
    """The series with its header kept, if that speaks of intensities and its unit does not."""
    says_so = column.words & (v.INTENSITY | {"rate"}) or rate_in(column.text)
    if not says_so or as_rate(record.unit):
        return record
    return replace(record, sampling=replace(record.sampling, intensity_header=column.text))


def _doubts(table: _Table, column: Heading, variable: Variable, rows: Rows) -> list[Notice]:
    """The cautions that one station's rows give about the way they were read."""
    block = table.block
    doubts = checks.unscaled(column, rows)
    if table.is_grid and block.having("day") and variable != "level":
        doubts += checks.dashes_for_dry_days(rows, table.options)
    if len(table.values) == 1 or table.repeats_times:
        doubts += checks.divided_rows(block, table.unread, rows)
    if len(table.values) == 1 and table.stations is None:
        doubts += checks.successive_gauges(block, table.unread, rows, table.options.station)
    return doubts


def _shared_cells(table: _Table, rows: Rows) -> list[str]:
    """The text of each unread column that is the same in all of a station's rows."""
    texts = (table.block.cells(h).view(rows.position) for h in table.unread_texts)
    likely = (cells for cells in texts if len(set(cells.view(slice(20)).tolist())) == 1)
    return [cells[0] for cells in likely if len(cells.distinct()[0]) == 1]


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
    length = trailing_length(column.text)
    if length and not (unit or options.unit) and variable != "flow":
        name, unit = length
        # `depth_mm` is rain, but `evap_mm` and `Afvoer_mm` may be anything.
        if variable == "other" and set(v.words(name)) - v.AVERAGE - v.VALUE <= {"depth"}:
            variable = implied_variable(unit)
    return variable, unit
