"""NOAA's GHCN-Daily: `.dly` files, CSV with a column for each element, and CSV with a row."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Sampling, Station
from hydrofreq.readers import agency, channels
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import glossary
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows, without_comments
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source

_ID = r"[A-Z]{2}[0-9A-Z][-\w]{8}"
_MONTH = re.compile(rf"({_ID})(\d{{4}})(\d\d)([A-Z][\w*]{{3}})[ \d-]{{4}}\d")
_ROW = re.compile(rf"{_ID} \d{{8}}(?:\.0)? [A-Z][\w*]{{3}} -?\d+\b")
_WIDE = ("station", "date", "prcp_attributes")
_UNITS = {
    **dict.fromkeys(("PRCP", "MDPR", "EVAP", "WESD", "WESF"), "0.1 mm"),
    **dict.fromkeys(("SNOW", "SNWD"), "mm"),
    **dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), "0.1 °C"),
}
_FLAGS = glossary(
    {
        **{
            f"Q{letter}": (msg("Failed one of NOAA's quality checks"), "rejected")
            for letter in "DGIKLMNORSTWXZ"
        },
        "MB": (msg("A sum of shorter totals"), "information"),
        "MD": (msg("A sum of shorter totals"), "information"),
        "MP": (msg("Missing, and presumed to be zero"), "estimated"),
        "MT": (msg("A trace, taken as zero"), "information"),
    }
)


def recognise(source: Source) -> bool:
    return _layout(source) is not None


def read(source: Source) -> list[Record]:
    if (layout := _layout(source)) is None:
        raise source.error(agency.NOT_THIS_FORMAT)
    return channels.records(source, "ghcn_daily", msg("NOAA GHCN-Daily."), layout(source))


def _layout(source: Source) -> Callable[[Source], Iterator[Channel]] | None:
    if any(map(_MONTH.match, source.head[:3000].splitlines())):
        return _by_month
    if agency.has_header(source, *_WIDE):
        return _by_column
    rows = (" ".join(row) for sheet in source.sheets[:1] for row in sheet.preview[:5])
    return _by_row if any(map(_ROW.match, rows)) else None


def _channel(station: Station, element: str, unit: str | None, rows: Callable[[], Rows]) -> Channel:
    if element == "PRCP":
        return Channel(station, element, "rainfall", unit, rows, _FLAGS, sampling=Sampling("total"))
    return Channel(station, element, "other", unit, rows, _FLAGS)


def _codes(flags: str) -> str:
    """From the flags of measurement and quality, whose letters overlap. The source's is left."""
    pairs = zip("MQ", flags.split(","), strict=False)
    return CODE_SEPARATOR.join(kind + flag for kind, flag in pairs if len(flag.strip()) == 1)


def _by_month(source: Source) -> Iterator[Channel]:
    months: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for number, line in enumerate(source.lines(), 1):
        if start := _MONTH.match(line):
            months.setdefault((start[1], start[4]), []).append((number, line.ljust(269)))
        elif re.match(rf"\s*{_ID}\d{{6}}.{{12}}", line):
            cause = msg("the fields of this line are out of their columns. Download it again.")
            raise source.error(cause, number)
    for (station, element), lines in months.items():
        yield _channel(
            Station(station), element, _UNITS.get(element), partial(_days, source, lines)
        )


def _days(source: Source, months: list[tuple[int, str]]) -> Rows:
    """Each of 31 days has five characters for its value and three for its flags."""
    days = [line[at : at + 8] for _, line in months for at in range(21, 269, 8)]
    return channels.rows_of(
        source,
        Column.of([f"{line[11:17]}{day:02}" for _, line in months for day in range(1, 32)]),
        # A space inside a value shows that the fields have slipped, and must not group digits.
        Column.of([re.sub(r"(?<=\d) ", "_", day[:5]) for day in days]),
        Column.of([_codes(f"{day[5]},{day[6]}") for day in days]),
        np.repeat([number for number, _ in months], 31),
    )


def _by_row(source: Source) -> Iterator[Channel]:
    body = without_comments(source.sheets[0])
    table = Table(source, [], body.take(body.columns[1].map(lambda text: text[:1].isdigit())))
    rows = table.rows(
        3,
        table.dates(table.at(1)),
        stations=table.at(0).join(table.at(2), " "),
        codes=table.at(4).join(table.at(5), ",").rewrite(_codes),
    )
    for key, own in rows.by_station(""):
        station, _, element = key.partition(" ")
        yield _channel(
            Station(station), element, _UNITS.get(element), partial(own.take, slice(None))
        )


def _by_column(source: Source) -> Iterator[Channel]:
    for whole in agency.tables(source, *_WIDE):
        for number, table in whole.split(whole.column("station")):
            name = table.column("name")[0] or None
            north, east = (quantity(table.column(key)[0]) for key in ("latitude", "longitude"))
            station = Station(number, name, latitude=north, longitude=east)
            for place in table.find(r"\w+_attributes"):
                element = table.header[place][: -len("_attributes")].upper()
                values = table.column(re.escape(element.lower()))
                # An order from Climate Data Online is in inches or millimetres, and does not say.
                ordered = values.map(lambda text: bool(re.search(r"[.,]\d*[1-9]", text))).any()
                unit = None if ordered else _UNITS.get(element)
                yield _channel(station, element, unit, partial(_element, table, values, place))


def _element(table: Table, values: Column, flags: int) -> Rows:
    dates = table.dates(table.column("date"))
    return table.rows(values, dates, codes=table.at(flags).rewrite(_codes))
