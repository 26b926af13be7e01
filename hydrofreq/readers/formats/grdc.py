"""Station files of the Global Runoff Data Centre, in the layouts of 2010 and 2024."""

from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency, sampling
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source

_HEADER = ("yyyy-mm-dd", "hh:mm", "value|original")
_FLAGS = glossary(
    {
        "1": (msg("Corrected by the GRDC"), "information"),
        "99": (msg("Use not recommended by the provider"), "rejected"),
        "900": (msg("Computed from the water level"), "information"),
    }
)


def recognise(source: Source) -> bool:
    return agency.has_header(source, *_HEADER)


def read(source: Source) -> list[Record]:
    return [_read(table) for table in agency.tables(source, *_HEADER)]


def _read(table: Table) -> Record:
    content = table.stated("Data Set Content: *(.*)") or "?"
    unit = table.stated("Unit(?: of measure)?: *(.*)")
    record = agency.template(
        table.source,
        "grdc",
        msg("GRDC station file: {content}.", content=content),
        "flow",
        # Files are passed around in the wrong encoding, which spoils only the ³.
        "m3/s" if unit is None or (unit.startswith("m") and not unit.isascii()) else unit,
        unit_is_stated=unit is not None,
    )
    north, east, area = (
        quantity(table.stated(rf"{name}[^:\n]*: *(.*)") or "")
        for name in ("Latitude", "Longitude", "Catchment area")
    )
    number, name, river = (
        table.stated(rf"# *{key}: *(.*)") for key in (r"GRDC-No\.", "Station", "River")
    )
    station = Station(number or table.source.stem, name, river, north, east, area)
    record = replace(record, station=station, sampling=sampling.named(content))
    value: int | Column = table.find(_HEADER[-1])[0]
    codes = None
    if table.find("calculated"):
        # Daily: Calculated corrects Original. Monthly: it is a mean of days, and Flag their share.
        monthly = "MONTHLY" in content.upper()
        first, second = ("original", "calculated") if monthly else ("calculated", "original")
        value = _or_else(table.column(first), table.column(second))
        if not monthly:
            codes = agency.split_codes(table.column("flag").rewrite(lambda t: t * (t[:1] != "-")))
        note = msg(
            "Values are from the column “{name}” or, where it has none, “{other}”.",
            name=first.title(),
            other=second.title(),
        )
        record = agency.noted(record, note)
    dates = table.dates(table.column(_HEADER[0]))
    rows = table.rows(value, dates, codes=codes, native_separator=";")
    return assemble(record, rows, _FLAGS, "series")


def _or_else(first: Column, second: Column) -> Column:
    absent = first.map(lambda text: not text or text.startswith("-999"))
    return Column.stack([first, second]).take(np.arange(len(first)) + len(first) * absent)
