"""The Water Survey of Canada's annual peaks and daily means, as GeoJSON from MSC GeoMet."""

from dataclasses import replace
from typing import Any

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Sampling, Station
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import agency, pages
from hydrofreq.readers.agency import Documents, Table
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.formats import hydat
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.source import Source

# The service spells out the symbols, in the words of HYDAT's table DATA_SYMBOLS.
_LETTERS = {
    "partial day": "A",
    "ice conditions": "B",
    "dry": "D",
    "estimated": "E",
    "revised": "R",
    "sample(s) collected this day": "S",
}
_PEAK_TYPES = {"discharge": "DISCHARGE", "flow": "DISCHARGE", "water level": "LEVEL"}

Item = dict[str, Any]


def recognise(source: Source) -> bool:
    if not agency.is_json(source) or '"STATION_NUMBER"' not in source.head:
        return False
    is_daily = '"DISCHARGE"' in source.head and '"DATE"' in source.head
    return is_daily or '"PEAK_CODE_EN"' in source.head


def read(source: Source) -> list[Record]:
    document = agency.load_json(source)
    return pages.of_features(_records(source, agency.features(document)), document)


def read_answers(source: Source, station: str, documents: Documents) -> list[Record]:
    """A station's snapshot: every page of its data, and its entry in the list of stations."""
    items = [item for page in documents["data"] for item in agency.features(page)]
    entries = (item for page in documents["station"] for item in agency.features(page))
    entry = next((item for item in entries if item.get("STATION_NUMBER") == station), {})
    details = {
        "name": agency.name_of(entry.get("STATION_NAME")),
        "latitude": _figure(entry.get("y")),
        "longitude": _figure(entry.get("x")),
        "area_km2": _figure(entry.get("DRAINAGE_AREA_GROSS")) or None,
    }
    return [agency.described(record, **details) for record in _records(source, items)]


def _records(source: Source, items: list[Item]) -> list[Record]:
    by_station: dict[str, list[Item]] = {}
    for item in items:
        by_station.setdefault(item["STATION_NUMBER"], []).append(item)
    return [_record(source, number, own) for number, own in sorted(by_station.items())]


def _record(source: Source, number: str, items: list[Item]) -> Record:
    """Flows and levels come mixed. A station's levels are read only if it has no flows."""
    first, is_annual = items[0], "PEAK_CODE_EN" in items[0]
    north, east = _figure(first["y"]), _figure(first["x"])
    station = Station(number, agency.name_of(first.get("STATION_NAME")), None, north, east)
    cells_of = _peaks if is_annual else _days
    flows, levels = cells_of(items, "DISCHARGE"), cells_of(items, "LEVEL")
    variable = source.options.variable
    use_levels = variable == "level" or (variable is None and not flows)
    cells = levels if use_levels else flows
    if not cells:
        cause = msg("it holds no flows, levels or rainfall of the kind that was asked for.")
        return Record(station, source.name, "hydat_api", failure=source.error(cause).message)
    record = agency.template(
        source,
        "hydat_api",
        msg("Water Survey of Canada instantaneous peaks.")
        if is_annual
        else msg("Water Survey of Canada daily values."),
        "level" if use_levels else "flow",
        "m" if use_levels else "m3/s",
        YearConvention() if is_annual else None,
        unit_is_stated=False,
    )
    if levels and not use_levels:
        record = agency.noted(record, msg("The file's water levels are not used."))
    table = Table.of(source, [], sorted(cells))
    rows = table.rows(1, table.dates(table.at(0)), codes=table.at(2))
    record = replace(record, station=station, sampling=Sampling("maximum" if is_annual else "mean"))
    return assemble(record, rows, hydat.SYMBOLS, "peaks" if is_annual else "series")


def _peaks(items: list[Item], quantity: str) -> list[list[str]]:
    """The date, value and symbol of each maximum. An undated one has its year in its identifier."""
    return [
        [
            item.get("DATE") or item["IDENTIFIER"].split(".")[1],
            hydat.digits(item["PEAK"]),
            _letter(item.get("SYMBOL_EN")),
        ]
        for item in items
        if fold(item["PEAK_CODE_EN"] or "") == "maximum"
        and _PEAK_TYPES.get(fold(item["DATA_TYPE_EN"] or "")) == quantity
    ]


def _days(items: list[Item], quantity: str) -> list[list[str]]:
    """The date, value and symbol of each day that has this quantity."""
    return [
        [item["DATE"], hydat.digits(item[quantity]), _letter(item.get(f"{quantity}_SYMBOL_EN"))]
        for item in items
        if item.get(quantity) is not None
    ]


def _letter(words: str | None) -> str:
    """Words that are not known stay as they are, and are listed as a flag without a meaning."""
    return _LETTERS.get(fold(words or ""), words or "")


def _figure(value: object) -> float | None:
    return agency.number(hydat.digits(value))
