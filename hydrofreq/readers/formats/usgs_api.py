"""Peaks and time series from the USGS Water Data API, as GeoJSON or CSV."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.calendar_text import MONTH, YEAR
from hydrofreq.readers.dates import Dates
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.sheet import Column
from hydrofreq.readers.source import Source

_HEADER = ("monitoring_location_id", "parameter_code", "value", "time|water_year")
_PEAK_WORDS = {
    "MAXDAILYMEAN": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "EVENT": "9",
    "YEARUNKNOWN": "A",
    "DAYUNKNOWN": "Bd",
    "MONTHUNKNOWN": "Bm",
    "URBAN": "C",
    "OTHERAGENCY": "F",
    "OPPORTUNISTIC": "O",
    "PROVISIONAL": "P",
    "REVISED": "R",
}
_SERIES_WORDS = {
    "APPROVED": "A",
    "PROVISIONAL": "P",
    "ESTIMATED": "e",
    "REVISED": "R",
    "ICE": "Ice",
    "LESSTHAN": "<",
    "GREATERTHAN": ">",
}


def recognise(source: Source) -> bool:
    if agency.is_json(source):
        return '"monitoring_location_id"' in source.head and '"features"' in source.head
    return agency.has_header(source, *_HEADER)


def read(source: Source) -> list[Record]:
    if not agency.is_json(source):
        return [record for table in agency.tables(source, *_HEADER) for record in _read(table)]
    document = agency.load_json(source)
    items = []
    for feature in document["features"]:
        x, y, *_ = (feature.get("geometry") or {}).get("coordinates") or (None, None)
        items.append({**feature["properties"], "x": x, "y": y})
    records = _read(agency.json_table(source, items))
    if any(link.get("rel") == "next" for link in document.get("links") or ()):
        return agency.one_page_only(records)
    return records


def _read(table: Table) -> list[Record]:
    annual = bool(table.find("water_year"))
    words = _PEAK_WORDS if annual else _SERIES_WORDS
    qualifiers = table.column("approval_status").join(table.column("qualifier"), " ")
    codes = qualifiers.rewrite(
        lambda text: CODE_SEPARATOR.join(
            words.get(word, word)
            for word in re.findall("[A-Z_]{3,}", text.upper())
            if word != "NAN"
        )
    )
    dates = table.dates(table.column("time"))
    rows = table.rows(
        table.column("value"),
        _without_placeholders(dates, codes) if annual else dates,
        stations=table.column(_HEADER[0]).rewrite(lambda text: text.removeprefix("USGS-")),
        codes=codes,
        labels=table.dates(table.column("water_year")) if annual else None,
    )
    series = table.column("parameter_code").join(table.column("statistic_id"), " ")
    series = series.rewrite(lambda text: " ".join(code.zfill(5) for code in text.split()))
    return [
        _record(table, site, own, series, annual)
        for site, own in rows.by_station(table.source.stem)
    ]


def _without_placeholders(dates: Dates, codes: Column) -> Dates:
    """The service writes an unknown day or month as 01."""
    no_month = codes.map(lambda text: "Bm" in text) & dates.known
    no_day = (codes.map(lambda text: "Bd" in text) & dates.known) | no_month
    form = np.select([no_month, no_day], [YEAR, MONTH], dates.form).astype(np.int8)
    return replace(dates, form=form, month=dates.month * ~no_month, day=dates.day * ~no_day)


def _record(table: Table, site: str, rows: Rows, series: Column, annual: bool) -> Record:
    """Flows and levels come mixed: keep one parameter, and its daily mean if there is a choice."""
    source = table.source
    names, index = series.view(rows.position).distinct()
    order = [c for c, (v, _) in usgs.PARAMETERS.items() if source.options.variable in (None, v)]
    known = [name for code in order for name in sorted(names) if name.startswith(code)]
    if not known:
        cause = msg("it holds no flows, levels or rainfall of the kind that was asked for.")
        return Record(Station(site), source.name, "usgs_api", failure=source.error(cause).message)
    chosen = f"{known[0][:5]} 00003" if f"{known[0][:5]} 00003" in names else known[0]
    rows = rows.take(index == names.index(chosen))
    first = rows.position[0]
    variable, unit = usgs.PARAMETERS[chosen[:5]]
    record = agency.template(
        source,
        "usgs_api",
        msg("USGS Water Data service, parameter {code}.", code=chosen),
        variable,
        table.column("unit_of_measure")[first] or unit,
        usgs.WATER_YEAR,
    )
    north, east = (quantity(table.column(name)[first]) for name in "yx")
    record = replace(record, station=Station(site, latitude=north, longitude=east))
    if annual:
        return assemble(record, rows, usgs.PEAK_CODES, "peaks")
    return assemble(record, rows, usgs.SERIES_CODES, "series")
