"""Daily flows and levels from Québec's hydrometric service (CEHQ)."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import CODE_SEPARATOR
from hydrofreq.readers.sheet import Column, fold
from hydrofreq.readers.source import Source

_HEADER = ("remarque", "station", "date", r"(?:d.{1,2}bit|niveau) ?\(.*\)")
_REMARKS = glossary(
    {
        "E": (msg("Estimated"), "estimated"),
        "J": (msg("Gauged that day"), "information"),
        "MC": (msg("A converted mean flow"), "information"),
        "MJ": (msg("A daily mean"), "information"),
        "P": (msg("Provisional"), "provisional"),
        "P*": (msg("Provisional, and not estimated"), "provisional"),
        "PL": (msg("The first level reading of the day"), "information"),
        "R": (msg("Corrected for backwater"), "information"),
        "S": (msg("Entered by hand"), "information"),
        "Z": (msg("Redistributed in time after an instrument fault"), "estimated"),
        "preliminary": (msg("Later than the last validated date"), "provisional"),
    }
)
_ANGLE = r"(-?\d+) ?[º°] ?(\d+)' ?([\d.]+)"


def recognise(source: Source) -> bool:
    """A person's own table may have the same columns, but not the preamble or this alignment."""
    if not agency.has_header(source, *_HEADER):
        return False
    table = agency.tables(source, *_HEADER)[0]
    aligned = table.body.separator == " " and len(table.body) and table.at(0)[0].isdigit()
    return bool(aligned or table.stated("(bassin versant:|lexique:)"))


def read(source: Source) -> list[Record]:
    return [record for table in agency.tables(source, *_HEADER) for record in _read(table)]


def _read(table: Table) -> list[Record]:
    value = table.find(_HEADER[-1])[0]
    # On a day with a remark and no value, the remark may stand in the value's place.
    cells, remarks = table.at(value), table.column("remarque")
    lone = r"[A-Z]{1,2}\*?"
    remarks = remarks.join(cells.rewrite(lambda text: text * bool(re.fullmatch(lone, text))), " ")
    cells = cells.rewrite(lambda text: "" if re.fullmatch(lone, text) else text)
    dates = table.dates(table.column("date"))
    codes = agency.split_codes(remarks)
    if validated := table.stated(r"jusqu.au (\d{4}-\d\d-\d\d)"):
        late = (dates.instants() > np.datetime64(validated)).astype(np.int32)
        codes = codes.join(Column(Column.of(["", "preliminary"]).texts, late), CODE_SEPARATOR)
    stations = table.column("station").rewrite(
        lambda text: text.zfill(6) if text.isdigit() else text
    )
    rows = table.rows(cells, dates, stations=stations, codes=codes)
    title = table.header[value]
    levels = fold(title).startswith("niveau")
    record = agency.template(
        table.source,
        "cehq_daily",
        msg("Daily values from Québec's hydrometric service (CEHQ)."),
        "level" if levels else "flow",
        title[title.index("(") + 1 : -1].replace("\ufffd", "3"),
        # A level is the day's mean or its first reading, as its remark says.
        statistic="unknown" if levels else "mean",
    )
    if table.stated(r"gime: *(influenc)"):
        record = agency.regulated(record)
    return [
        assemble(replace(record, station=_station(table, number)), own, _REMARKS, "series")
        for number, own in rows.by_station(table.source.stem)
    ]


def _station(table: Table, number: str) -> Station:
    name = table.stated(rf"^Station: *{re.escape(number)}(.*)")
    if name is None:
        return Station(number)
    angles = [
        round(
            (-1 if d[0] == "-" else 1) * (abs(int(d)) + int(m) / 60 + (quantity(s) or 0) / 3600), 6
        )
        for d, m, s in re.findall(_ANGLE, table.stated("^Coordonn(.*)") or "")
    ]
    north, east = angles if len(angles) == 2 else (None, None)
    area = quantity(table.stated(r"Bassin versant: *([\d., ]+?) *km") or "")
    return Station(number, name, None, north, east, area)
