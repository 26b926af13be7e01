"""Australia's Bureau of Meteorology: Hydrologic Reference Stations and daily rainfall."""

import re
from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.dates import dates_from_parts
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import CODE_SEPARATOR
from hydrofreq.readers.source import Source

_FLOW = ("(?:bureau )?qcode", "date", r"q|flow(?: \(ml\))?")
_RAIN = ("bureau of meteorology station number", "year", "month", "day", "rainfall.*")
_OLD_CODES = ("10", "20", "30", "40", "150", "300")
_CODES = glossary(
    {
        **dict.fromkeys(("A", "10"), (msg("Best available data"), "information")),
        **dict.fromkeys(("B", "20", "30", "40"), (msg("Good quality"), "information")),
        "C": (msg("Poor quality"), "doubtful"),
        **dict.fromkeys(("E", "150"), (msg("Unreliable"), "doubtful")),
        **dict.fromkeys(
            ("G", "300"), (msg("A gap filled by a rainfall-runoff model"), "estimated")
        ),
        "Y": (msg("Quality controlled"), "information"),
        "N": (msg("Not yet quality controlled"), "provisional"),
        "accumulated": (msg("A total over several days"), "accumulated"),
    }
)


def recognise_flow(source: Source) -> bool:
    """`Date,Q,QCode` could be anyone's header, so the Bureau's name or its codes must show too."""
    if not agency.has_header(source, *_FLOW):
        return False
    table = agency.tables(source, *_FLOW)[0]
    named = table.find("bureau qcode") or table.stated("(Bureau of Meteorology)")
    return bool(named or table.column(_FLOW[0]).isin(*_OLD_CODES).mean() > 0.9)


def read_flow(source: Source) -> list[Record]:
    return [_flow(table) for table in agency.tables(source, *_FLOW)]


def _flow(table: Table) -> Record:
    value = table.find(_FLOW[-1])[0]
    record = agency.template(
        table.source,
        "bom_hrs",
        msg("Bureau of Meteorology reference station: flow in the 24 hours to 09:00."),
        "flow",
        "ML/day",
        unit_is_stated="ML" in table.above + table.header[value],
        statistic="mean",
    )
    number = r"(?:\d{6}[A-Z]?|[AG]\d{7})"
    title = re.search(rf"^#\W*(.+?) *\(({number})\)$", table.above, re.M)
    in_name = re.match(rf"{number}(?!\d)", table.source.stem)
    south, east = (quantity(table.stated(rf"([\d.]+)\W+degrees {side}") or "") for side in "SE")
    station = Station(
        title[2] if title else in_name[0] if in_name else table.source.stem,
        title[1] if title else None,
        latitude=south and -south,
        longitude=east,
        area_km2=quantity(table.stated(r"Catchment area:\W+([\d.]+)") or ""),
    )
    codes = agency.split_codes(table.column(_FLOW[0]))
    rows = table.rows(value, table.dates(table.column("date")), codes=codes)
    return assemble(replace(record, station=station), rows, _CODES, "series")


def recognise_rain(source: Source) -> bool:
    return agency.has_header(source, *_RAIN)


def read_rain(source: Source) -> list[Record]:
    records = []
    for table in agency.tables(source, *_RAIN):
        value = table.find(_RAIN[-1])[0]
        several = table.column("period over which.*").rewrite(
            lambda days: "accumulated" if (quantity(days) or 1) > 1 else ""
        )
        rows = table.rows(
            value,
            dates_from_parts(
                table.dates(table.column("year")), table.column("month"), table.column("day")
            ),
            # Spreadsheets strip the leading zeros of the six-digit number.
            stations=table.column(_RAIN[0]).rewrite(lambda n: n.zfill(6) if n.isdigit() else n),
            codes=agency.split_codes(table.column("quality")).join(several, CODE_SEPARATOR),
        )
        base = agency.template(
            source,
            "bom_rain_daily",
            msg("Bureau of Meteorology daily rainfall."),
            "rainfall",
            "mm",
            unit_is_stated="millimetres" in table.header[value],
            statistic="total",
        )
        records += [
            assemble(replace(base, station=Station(number)), own, _CODES, "series")
            for number, own in rows.by_station(source.stem)
        ]
    return records
