"""Peaks and time series from the USGS Water Data API, as GeoJSON or CSV."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Flag, Record, Station
from hydrofreq.core.units import KM2_PER_SQUARE_MILE
from hydrofreq.readers import agency, pages
from hydrofreq.readers.agency import Documents, Table
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.calendar_text import MONTH, YEAR
from hydrofreq.readers.dates import Dates
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.formats.usgs_rdb import highest_since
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
    "BLWMIN": "4",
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
# The digits mean other things for a stage. A word that has only a flow's digit stays a word.
_STAGE_WORDS = {word: code for word, code in _PEAK_WORDS.items() if not code.isdigit()} | {
    "BACKWATER": "1",
    "NOTMAXGH": "2",
    "DIFFDATUM": "3",
    "BLWMIN": "4",
    "LESSTHAN": "4",
    "ESTIMATED": "5",
    "DATUMCHANGE": "6",
    "HISTORIC": "H",
}
_STAGE = "00065"
_APART = Flag("GHNOTASSCPKQ", msg("The year's highest level did not come with its peak flow"))
_SERIES_WORDS = {
    "APPROVED": "A",
    "PROVISIONAL": "P",
    "ESTIMATED": "e",
    "REVISED": "R",
    "ICE": "Ice",
    "LESSTHAN": "<",
    "BLWMIN": "<",
    "GREATERTHAN": ">",
}


def recognise(source: Source) -> bool:
    if agency.is_json(source):
        return '"monitoring_location_id"' in source.head and '"features"' in source.head
    return agency.has_header(source, *_HEADER)


def read(source: Source) -> list[Record]:
    if not agency.is_json(source):
        tables = agency.tables(source, *_HEADER)
        data = tables[-1].column("parameter_code").map(str.isdigit)
        return pages.unlinked(_read(source, tables), int(data.sum()))
    document = agency.load_json(source)
    records = _read(source, [agency.json_table(source, agency.features(document))])
    return pages.of_features(records, document)


def read_answers(source: Source, station: str, documents: Documents) -> list[Record]:
    """A station's snapshot: every page of its data, and its monitoring location."""
    items = [item for page in documents["data"] for item in agency.features(page)]
    # The service gives rows in no fixed order, and another order must not redo the station.
    order = ("water_year", "time", "time_series_id", "value")
    items.sort(key=lambda item: [str(item.get(key)) for key in order])
    features = (feature for page in documents["station"] for feature in page["features"])
    own = [feature for feature in features if location_of(feature) == f"USGS-{station}"]
    entry = next(iter(agency.features({"features": own})), {})
    square_miles = agency.number(entry.get("drainage_area"))
    details = {
        "name": agency.name_of(entry.get("monitoring_location_name")),
        "latitude": agency.number(entry.get("y")),
        "longitude": agency.number(entry.get("x")),
        "area_km2": square_miles * KM2_PER_SQUARE_MILE if square_miles else None,
    }
    records = _read(source, [agency.json_table(source, items)])
    return [agency.described(record, **details) for record in records]


def location_of(feature: dict[str, Any]) -> str:
    """The id of a monitoring location, such as `USGS-01134500`."""
    about = feature["properties"]
    if number := about.get("monitoring_location_number"):
        return f"{about.get('agency_code') or 'USGS'}-{number}"
    return str(about.get("id") or feature.get("id"))


def _read(source: Source, tables: list[Table]) -> list[Record]:
    wanted = source.options.columns.value
    if wanted is not None:
        ids = sorted({i for table in tables for i in table.column("time_series_id").distinct()[0]})
        if wanted not in ids:
            cause = msg(
                "there is no time_series_id “{name}”. Remove columns.value, or set it to one of: "
                "{names}.",
                name=wanted,
                names=tuple(map(excerpt, ids[:30])),
            )
            raise source.error(cause)
    return [record for table in tables for record in _records(table)]


def _codes(text: str, annual: bool) -> str:
    """`text` is a row's parameter and its qualifiers."""
    stage = text.partition(" ")[0].zfill(5) == _STAGE
    words = (_STAGE_WORDS if stage else _PEAK_WORDS) if annual else _SERIES_WORDS
    found = re.findall("[A-Z_]{3,}", text.upper())
    return CODE_SEPARATOR.join(words.get(word, word) for word in found if word != "NAN")


def _peak_flag(code: str) -> Flag:
    if code == _APART.code:
        return _APART
    return replace(usgs.PEAK_CODES(_PEAK_WORDS.get(code, code)), code=code)


def _stage_flag(code: str) -> Flag:
    return usgs.STAGE_CODES(code) if code.isdigit() else _peak_flag(code)


def _records(table: Table) -> list[Record]:
    annual = bool(table.find("water_year"))
    qualifiers = table.column("approval_status").join(table.column("qualifier"), " ")
    codes = table.column("parameter_code").join(qualifiers, " ")
    codes = codes.rewrite(lambda text: _codes(text, annual))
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
    sensors = table.column("time_series_id")
    if source.options.columns.value is not None:
        picked = sensors.view(rows.position).isin(source.options.columns.value.lower())
        rows = rows.take(picked) if picked.any() else rows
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
    ids = tuple(excerpt(i) for i in sorted(sensors.view(rows.position).distinct()[0]) if i)
    if len(ids) > 1:
        if _overlap(rows, sensors, table.column("water_year" if annual else "time")):
            return replace(record, failure=source.error(_which_sensor(site, ids)).message)
        message = msg(
            "The record joins time series that follow one another ({names}). Check that they "
            "measure the same thing, from the same datum.",
            names=ids,
        )
        record = agency.with_notice(record, "several-sensors", message)
    if annual:
        record = assemble(record, rows, _stage_flag if variable == "level" else _peak_flag, "peaks")
        return agency.noted(record, *highest_since(record, rows, table.column("peak_since")))
    record = replace(record, sampling=usgs.sampling_of(chosen[6:]))
    return assemble(record, rows, usgs.SERIES_CODES, "series")


def _overlap(rows: Rows, sensors: Column, times: Column) -> bool:
    """Whether two sensors give a value for the same time."""
    sensor, time = (column.view(rows.position).distinct()[1] for column in (sensors, times))
    return len(np.unique(np.c_[sensor, time], axis=0)) > len(np.unique(time))


def _which_sensor(site: str, ids: tuple[str, ...]) -> Message:
    return msg(
        "station {station} has several sensors for the same dates, with the time_series_id "
        "{names}. Set columns.value to one of them.",
        station=site,
        names=ids,
    )
