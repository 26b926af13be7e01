"""Austria's eHYD: `key: ;value` lines, some of them dated, then the rows below `Werte:`."""

import re
from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Sampling, Station, Statistic
from hydrofreq.readers import agency, channels
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.source import Source

# A series is described as `Abfluss,I,Mit,T`: the parameter, a letter, the statistic and the period.
# A number may come before it, and a derived series has it on the next line.
_DESCRIPTOR = r"Exportzeitreihe:(?:.*\n)??.*?(\w+, ?[A-Z], ?(?:Mit|Max|Min|Sum)\b)"
_STATISTICS: dict[str, Statistic] = {
    "mit": "mean",
    "max": "maximum",
    "min": "minimum",
    "sum": "total",
}


def recognise(source: Source) -> bool:
    return agency.has_header(source, "hzb-nummer:|messstelle:") and agency.has_header(
        source, "werte:"
    )


def read(source: Source) -> list[Record]:
    return [_read(table) for table in agency.tables(source, "werte:")]


def _read(table: Table) -> Record:
    # Files are passed around in the wrong encoding, which spoils the umlauts and the ³.
    number, name, river, area, content, unit = (
        table.stated(rf"^{key}:[ ,]*(.*)")
        for key in (
            "HZB-Nummer",
            "Messstelle",
            r"Gew\S+sser",
            r"orogr[^:\n]*",
            "Exportzeitreihe",
            "Einheit",
        )
    )
    unit = unit and re.sub(r"^m[^\x00-\x7f]+/s$", "m3/s", unit.strip("[]"))
    unit = "m" if unit and re.match(r"m ?\S+\. ?A\.", unit) else unit
    description = msg(
        "eHYD export: {content}. The dated lines above “Werte:” describe the gauge.",
        content=content or "?",
    )
    descriptor = table.stated(_DESCRIPTOR)
    variable = channels.measured((descriptor or content or "").split(",")[0], unit)
    record = agency.template(table.source, "ehyd", description, variable, unit)
    if descriptor is not None:
        stated = Sampling(_STATISTICS[descriptor[-3:].lower()], descriptor)
        record = replace(record, sampling=stated)
    station = Station(number or table.source.stem, name, river, area_km2=quantity(area or ""))
    values = table.at(1).rewrite(lambda text: "Lücke" if re.match(r"L\S+cke", text) else text)
    rows = replace(table, width=0).rows(values, table.dates(table.at(0)))
    return assemble(replace(record, station=station), rows, glossary({}))
