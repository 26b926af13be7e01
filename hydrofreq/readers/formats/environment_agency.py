"""Readings from the hydrology API of England's Environment Agency, as JSON or CSV."""

import re
from collections.abc import Iterator
from functools import partial

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Sampling, Station, Statistic, Variable
from hydrofreq.readers import agency, channels, pages
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import glossary
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.source import Source

_HEADER = ("measure", "date(?:_?time)?", "value")
# The station, then the parameter, the statistic, the period in seconds and the unit.
_MEASURE = re.compile(r"(?:.*/)?(.+?)-(([a-z]+)-([a-z]+)-(\d+|subdaily)-(\w+))-qualified")
_VARIABLES: dict[str, Variable] = {
    "flow": "flow",
    "level": "level",
    "gw": "level",
    "rainfall": "rainfall",
}
_STATISTICS: dict[str, Statistic] = {
    "i": "instant",
    "m": "mean",
    "max": "maximum",
    "min": "minimum",
    "t": "total",
}
_QUALITIES = glossary(
    {
        "Good": (msg("Good quality"), "information"),
        "Estimated": (msg("Estimated"), "estimated"),
        "Suspect": (msg("Doubtful"), "doubtful"),
        "Unchecked": (msg("Not yet quality controlled"), "provisional"),
        "Missing": (msg("Missing"), "information"),
        "Incomplete": (msg("From readings that cover only part of the period"), "doubtful"),
    }
)


def recognise(source: Source) -> bool:
    if agency.is_json(source):
        return '"measure"' in source.head and bool(re.search(r'-qualified"', source.head))
    return agency.has_header(source, *_HEADER) and any(
        _MEASURE.fullmatch(cell) for row in source.sheets[0].preview[:20] for cell in row
    )


def read(source: Source) -> list[Record]:
    is_page = False
    if agency.is_json(source):
        document = agency.load_json(source)
        items = document["items"] if isinstance(document, dict) else document
        for item in items:
            if isinstance(measure := item.get("measure"), dict):
                item["measure"] = measure.get("@id")
        is_page = isinstance(document, dict) and document.get("meta", {}).get("limit") == len(items)
        tables = [agency.json_table(source, items)]
    else:
        tables = agency.tables(source, *_HEADER)
    found = (channel for table in tables for channel in _channels(table))
    description = msg("Environment Agency hydrology readings.")
    records = channels.records(source, "ea_hydrology", description, found)
    return pages.linked(records, before=False, after=is_page)


def _channels(whole: Table) -> Iterator[Channel]:
    for address, table in whole.split(whole.column("measure")):
        measure = _MEASURE.fullmatch(address)
        if measure is None:
            cause = msg(
                "the measure “{name}” is not one of flow, level or rainfall. Remove its rows.",
                name=excerpt(address.rpartition("/")[2]),
            )
            raise table.body.place.error(cause, table.body.lines[0])
        station, name, parameter, statistic, period, unit = measure.groups()
        unit = {"m3s": "m3/s", "mAOD": "m"}.get(unit, unit)
        rows = partial(_rows, table, daily=period == "86400")
        variable = _VARIABLES.get(parameter, "other")
        stated = Sampling(_STATISTICS.get(statistic, "unknown"), name)
        yield Channel(Station(station), name, variable, unit, rows, _QUALITIES, sampling=stated)


def _rows(table: Table, *, daily: bool) -> Rows:
    """A daily value is stamped with the hour at which its day starts."""
    dates, moments = table.find("date"), table.find("date_?time")
    times = table.at((dates + moments if daily else moments + dates)[0])
    partial = table.column("completeness").rewrite(lambda text: text * (text == "Incomplete"))
    codes = agency.split_codes(table.column("quality")).join(partial, CODE_SEPARATOR)
    return table.rows(table.column("value"), table.dates(times), codes=codes)
