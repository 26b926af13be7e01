"""The Water Survey of Canada: CSV exports, and the instantaneous peaks in its HYDAT database."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Record, Sampling, Station
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import agency, sampling
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import Kind, assemble, glossary
from hydrofreq.readers.dates import Dates
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.source import Source
from hydrofreq.readers.workbook import cell_text

_DAILY = ("param", "id", "date", "value|valeur|flow|level")
_EXTREMES = ("param", "id", "year|annee", "max")
# The columns of one extreme, each with a letter. pandas, R and Excel number a name that repeats.
_PARTS = {"t": "hh:mm", "d": "mm--(?:dd|jj)", "X": "max", "N": "min", "s": "sym"}
_NUMBERED = r"[._ ]*\d+"
_AGENCY_ORDER = re.compile("(?P<X>t?dXs?)(?P<N>t?d?N?s?)")
SYMBOLS = glossary(
    {
        "A": (msg("Only part of the day was recorded"), "information"),
        "B": (msg("Affected by ice"), "information"),
        "D": (msg("Dry"), "information"),
        "E": (msg("Estimated"), "estimated"),
        "R": (msg("Revised"), "information"),
        "S": (msg("A sample was taken that day"), "information"),
    }
)
_PEAKS = """
    SELECT STATION_NUMBER, YEAR, MONTH, DAY, HOUR, MINUTE, PEAK, SYMBOL FROM ANNUAL_INSTANT_PEAKS
    WHERE upper(trim(DATA_TYPE)) = ? AND upper(trim(PEAK_CODE)) = 'H'
    ORDER BY trim(STATION_NUMBER), YEAR
"""
_STATIONS = (
    "SELECT STATION_NUMBER, STATION_NAME, LATITUDE, LONGITUDE, DRAINAGE_AREA_GROSS FROM STATIONS"
)
_REGULATION = """
    SELECT trim(STATION_NUMBER), nullif(CAST(YEAR_FROM AS INTEGER), 0) FROM STN_REGULATION
    WHERE CAST(REGULATED AS INTEGER) != 0 OR upper(REGULATED) = 'TRUE'
"""


def recognise_daily(source: Source) -> bool:
    return agency.has_header(source, *_DAILY)


def read_daily(source: Source) -> list[Record]:
    records = []
    for table in agency.tables(source, *_DAILY):
        description = msg("Water Survey of Canada daily values.")
        value, symbols = table.find(_DAILY[-1])[0], table.find("sym")
        symbol = min((i for i in symbols if i > value), default=symbols[0] if symbols else None)
        dates = table.dates(table.column("date"))
        records += _by_parameter(table, value, symbol, dates, description, "series")
    return records


def recognise_extremes(source: Source) -> bool:
    return agency.has_header(source, *_EXTREMES, f"{_PARTS['d']}(?:{_NUMBERED})?")


def read_extremes(source: Source) -> list[Record]:
    records = []
    for table in agency.tables(source, *_EXTREMES):
        value = table.value_columns(table.find("max"))[0]
        own = _columns_of_extreme(table, value)
        day, clock = table.at(own.get("d")), table.at(own.get("t"))
        cells = (
            agency.identifiers(table.column(_EXTREMES[2]))
            .join(day, "-")
            .rewrite(lambda text: text.rstrip("-"))
        )
        description = msg("Water Survey of Canada annual extremes of daily means.")
        is_instantaneous = bool(table.find(f"{_PARTS['t']}(?:{_NUMBERED})?"))
        if is_instantaneous:
            description = msg("Water Survey of Canada instantaneous peaks.")
        notes = [agency.column_note(table.header[value])]
        if not own:
            notes.append(msg("The dates and symbols belong to MAX and MIN, and are not used."))
        dates = table.dates(cells).with_clock(clock)
        found = _by_parameter(table, value, own.get("s"), dates, description, "peaks")
        if own:
            stated = Sampling("maximum" if "X" in own else "minimum", table.header[value])
            found = [replace(record, sampling=stated) for record in found]
        if "X" in own and not is_instantaneous:
            found = [_of_daily_means(record) for record in found]
        records += [agency.noted(record, *notes) for record in found]
    return records


def _of_daily_means(record: Record) -> Record:
    """Maximum flows get the note that they would get if they were taken from the daily series."""
    if record.variable != "flow":
        return record
    return replace(record, notices=(*record.notices, sampling.DAILY_VALUES))


def _columns_of_extreme(table: Table, value: int) -> dict[str, int]:
    """The columns that go with the values, by letter; none unless these are MAX or MIN.

    Both extremes use the same names, so only the agency's order says which column is whose.
    """
    letters = {
        column: letter
        for letter, name in _PARTS.items()
        for column in table.find(name if letter in "XN" else f"{name}(?:{_NUMBERED})?")
    }
    if letters.get(value) not in ("X", "N"):
        return {}
    columns = sorted(letters)
    order = "".join(letters[column] for column in columns)
    numbered = any(table.header[column][-1].isdigit() for column in columns)
    if "N" in order or numbered or len(set(order)) < len(order):
        if not (match := _AGENCY_ORDER.fullmatch(order)):
            raise table.body.place.error(
                msg(
                    "the columns {names} are not in the agency's order, so it is not known which "
                    "date and symbol go with which value. Download the file again, or keep only "
                    "MAX with its own time, date and symbol.",
                    names=tuple(excerpt(table.header[column]) for column in columns),
                )
            )
        columns = columns[slice(*match.span(letters[value]))]
    return {letters[column]: column for column in columns}


def _by_parameter(
    table: Table, value: int, symbol: int | None, dates: Dates, description: Message, kind: Kind
) -> list[Record]:
    """PARAM 1 is flow and 2 is level. A station's levels are read only if it has no flows."""
    source = table.source
    rows = table.rows(
        value, dates, stations=table.column("id"), codes=agency.split_codes(table.at(symbol))
    )
    flow, level = (table.column("param").isin(code, f"{code}.0") for code in "12")
    records = []
    for station, own in rows.by_station(source.stem):
        flows, levels = flow[own.position], level[own.position]
        use_levels = levels.any() and (source.options.variable == "level" or not flows.any())
        record = agency.template(
            source,
            "hydat_daily" if kind == "series" else "hydat_extremes",
            description,
            "level" if use_levels else "flow",
            "m" if use_levels else "m3/s",
            YearConvention() if kind == "peaks" else None,
            unit_is_stated="(m3/s)" in table.above,
            statistic="mean" if kind == "series" else "unknown",
        )
        if levels.any() and not use_levels:
            record = agency.noted(record, msg("The file's water levels are not used."))
        own = own.take(levels if use_levels else flows)
        records.append(assemble(replace(record, station=Station(station)), own, SYMBOLS, kind))
    return records


def recognise_database(source: Source) -> bool:
    return source.signature.startswith(b"SQLite format 3\0")


def read_database(source: Source) -> list[Record]:
    """The database is queried, not loaded, so the size limit does not apply to it."""
    levels = source.options.variable == "level"
    # Immutable: SQLite then writes no journal or lock beside the file.
    address = f"{source.path.resolve().as_uri()}?mode=ro&immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as database:
            listed = database.execute("SELECT upper(name) FROM sqlite_master WHERE type = 'table'")
            names = {name for (name,) in listed}
            if "ANNUAL_INSTANT_PEAKS" not in names:
                raise source.error(msg("this database is not HYDAT: it has no table of peaks."))
            peaks = database.execute(_PEAKS, ("H" if levels else "Q",)).fetchall()
            described = database.execute(_STATIONS).fetchall() if "STATIONS" in names else []
            regulated = dict(database.execute(_REGULATION)) if "STN_REGULATION" in names else {}
    except sqlite3.Error as error:
        cause = msg("the database cannot be read ({detail}).", detail=excerpt(str(error)))
        raise source.error(cause) from None
    stations = {
        _text(number): Station(
            _text(number), name or None, None, _figure(north), _figure(east), _figure(area)
        )
        for number, name, north, east, area in described
    }
    cells = ([_text(p[0]), _date(*p[1:6]), digits(p[6]), _text(p[7])] for p in peaks)
    table = Table.of(source, [], cells)
    codes = agency.split_codes(table.at(3))
    rows = table.rows(2, table.dates(table.at(1)), stations=table.at(0), codes=codes)
    base = agency.template(
        source,
        "hydat_sqlite",
        msg("Water Survey of Canada instantaneous peaks."),
        "level" if levels else "flow",
        "m" if levels else "m3/s",
        YearConvention(),
        unit_is_stated=False,
    )
    records = []
    for number, own in rows.by_station(source.stem):
        record = replace(base, station=stations.get(number, Station(number)))
        if number in regulated:
            record = agency.regulated(record, regulated[number])
        records.append(assemble(record, own, SYMBOLS, "peaks"))
    return records


def _text(cell: object) -> str:
    """A database rebuilt from CSV holds text for its numbers, and `NA` or nothing for NULL."""
    text = cell_text(cell).strip()
    return "" if is_missing(text) else text


def digits(value: object) -> str:
    """The shortest decimal of a single-precision number: 29.700000762939453 was 29.7."""
    try:
        return cell_text(float(str(np.float32(float(cell_text(value))))))
    except ValueError:
        return cell_text(value)


def _figure(cell: object) -> float | None:
    return float(digits(cell)) if _text(cell) else None


def _date(*parts: object) -> str:
    year, month, day, hour, minute = (_text(part).removesuffix(".0") for part in parts)
    month, day = month.lstrip("0"), day.lstrip("0")
    date = f"{year}-{month:0>2}-{month and day:0>2}"
    return f"{date} {hour:0>2}:{minute:0>2}" if month and day and hour else date
