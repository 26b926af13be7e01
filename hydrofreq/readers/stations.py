"""The station sheet: names, rivers, coordinates and catchment areas, one station a row."""

import re
from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Station
from hydrofreq.readers.areas import area_columns, km2_per_unit
from hydrofreq.readers.descriptors import as_numbers, holds_quantities
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.numbers import EXACT, MISSING, is_missing, read_numbers
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import Column, Sheet
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import vocabulary as v

_LATITUDE = frozenset({"lat", "latitude", "latitud", "breite", "breitengrad"})
_LONGITUDE = frozenset({"lon", "long", "lng", "longitude", "longitud", "lange", "langengrad"})
_REGION = frozenset({"region", "regiao"})
_SEXAGESIMAL = re.compile(
    r"(-?)(\d+(?:\.\d+)?) ?[°º] ?(?:(\d+(?:\.\d+)?) ?['′’] ?)?"
    r"(?:(\d+(?:\.\d+)?) ?(?:\"|″|'')? ?)?([NSEW]?)"
)


def read_stations(source: Source) -> dict[str, Station]:
    for sheet in source.sheets:
        for row, cells in enumerate(sheet.preview[:100]):
            columns = _columns(cells)
            if "id" in columns and len(columns) > 1:
                body = without_comments(sheet.take(slice(row + 1, None)))
                return _stations(source, body, columns, cells)
    raise source.error(
        msg(
            "a station sheet needs a column station "
            "and one of name, river, latitude, longitude, area_km2."
        )
    )


def _columns(header: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, text in enumerate(header):
        found = set(v.words(text)) - v.QUALIFIER
        if found & _LATITUDE or found & _LONGITUDE:
            field = "latitude" if found & _LATITUDE else "longitude"
        elif found & _REGION and found <= _REGION | v.IDENTIFIER | v.NAME:
            field = "region"
        elif not found or not found <= v.STATION | v.IDENTIFIER | v.NAME | v.RIVER:
            continue
        elif found & v.RIVER or found & v.NAME:
            field = "river" if found & v.RIVER else "name"
        else:
            explicit = found & v.IDENTIFIER and (
                found & v.STATION or found & {"id", "code", "codigo"}
            )
            field = "id" if explicit else "station" if found & v.STATION else "number"
        columns.setdefault(field, index)
    if areas := area_columns(header):
        columns["area"] = areas[0]
    # `Station` is the id, unless another column is: it is then the name.
    if "station" in columns:
        columns.setdefault("name" if "id" in columns else "id", columns.pop("station"))
    if "number" in columns:
        columns.setdefault("id", columns.pop("number"))
    return columns


def _descriptors(
    body: Sheet, columns: dict[str, int], header: list[str]
) -> list[tuple[tuple[str, float | str], ...]]:
    """For each row, its filled cells in the numeric columns that have no other use."""
    further = [
        (name.strip(), as_numbers(body, cells))
        for index, (name, cells) in enumerate(zip(header, body.columns, strict=False))
        if name.strip() and index not in columns.values() and holds_quantities(cells)
    ]
    return [
        tuple((name, cell) for name, cells in further if (cell := cells[row]) is not None)
        for row in range(len(body))
    ]


def _agreed(one: Station, other: Station) -> Station:
    """A station that is listed twice. A descriptor on which its two rows differ is no number."""
    cells = dict(one.descriptors or ())
    for name, value in other.descriptors or ():
        if cells.setdefault(name, value) != value:
            cells[name] = f"{cells[name]} / {value}"
    return replace(one, descriptors=tuple(cells.items()) or None)


def _stations(
    source: Source, body: Sheet, columns: dict[str, int], header: list[str]
) -> dict[str, Station]:
    if "river" in columns and holds_quantities(body.columns[columns["river"]]):
        # `stream` may head the density of streams.
        columns = {field: index for field, index in columns.items() if field != "river"}
    descriptors = _descriptors(body, columns, header)
    cells = {field: body.columns[index] for field, index in columns.items()}
    blank = Column.filled("", len(body))
    north, east = (
        _angles(body, cells.get(f, blank), limit)
        for f, limit in (("latitude", 90), ("longitude", 180))
    )
    areas = _areas(source, body, cells.get("area", blank), header[columns.get("area", 0)])
    stations: dict[str, Station] = {}
    for row, line in enumerate(body.lines.tolist()):
        number, *texts = (cells.get(f, blank)[row] for f in ("id", "name", "river", "region"))
        if not number or re.fullmatch(r"\d+s", number):
            continue
        name, river, region = (None if text in ("", "NA", "-") else text for text in texts)
        station = Station(
            number, name, river, north[row], east[row], areas[row], region, descriptors[row] or None
        )
        if stations.setdefault(number, station) != station:
            cause = msg(
                "station {station} is listed twice, differently. Keep one row.", station=number
            )
            raise body.place.error(cause, line)
        stations[number] = _agreed(stations[number], station)
    return stations


def _angles(body: Sheet, cells: Column, limit: int) -> list[float | None]:
    angles = []
    for text, line in zip(cells.tolist(), body.lines.tolist(), strict=True):
        absent = is_missing(text) or re.fullmatch(r"\d+[sn]|-9999?(?:\.0*)?", text)
        angle = None if absent else degrees_of(text)
        if not absent and (angle is None or not abs(angle) <= limit):
            cause = msg(
                "“{text}” is not a coordinate. Give decimal degrees, from -{limit} to {limit}.",
                text=excerpt(text),
                limit=limit,
            )
            raise body.place.error(cause, line)
        angles.append(angle)
    return angles


def degrees_of(text: str) -> float | None:
    """A coordinate in decimal degrees, or as `43°12′ N`. None for any other text."""
    text = text.replace(",", ".").replace("−", "-")
    if re.fullmatch(r"[-+]?\d+(?:\.\d*)? ?[NSEW]?", text):
        text = re.sub(r"\.? ?([NSEW]?)$", r"°\1", text.lstrip("+"), count=1)
    match = _SEXAGESIMAL.fullmatch(text)
    if match is None:
        return None
    degrees, minutes, seconds = (float(part or 0) for part in match.group(2, 3, 4))
    size = degrees + minutes / 60 + seconds / 3600
    return round(-size if match[1] or match[5] in ("S", "W") else size, 7)


def _areas(source: Source, body: Sheet, cells: Column, title: str) -> list[float | None]:
    cells = cells.rewrite(lambda text: "" if re.fullmatch(r"\d+[sn]", text) else text)
    areas = read_numbers(cells, body, source.options, point_is_usual=body.separator != ";")
    if (wrong := (areas.kind != MISSING) & ((areas.kind != EXACT) | ~(areas.value >= 0))).any():
        cause = msg(
            "“{text}” is not a catchment area. Give a number.", text=excerpt(cells[wrong.argmax()])
        )
        raise body.place.error(cause, body.lines[wrong.argmax()])
    factor = km2_per_unit(title)
    return [area * factor if area > 0 else None for area in areas.value.tolist()]
