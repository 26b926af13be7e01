"""The Water Survey of Canada's archive, HYDAT, as MSC GeoMet serves it."""

from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.services import ogc
from hydrofreq.downloads.services.service import Service, check_known, check_stations

_LARGEST_PAGE = 10_000
_COLLECTIONS = {"peaks": "hydrometric-annual-peaks", "daily": "hydrometric-daily-mean"}


def _ask(client: Getter, base: str, station: str, series: str) -> list[Answer]:
    described = ogc.pages(client, base, "hydrometric-stations", "station", STATION_NUMBER=station)
    check_known((row["STATION_NUMBER"] for row in ogc.properties(described)), station)
    filters = {"STATION_NUMBER": station, "limit": _LARGEST_PAGE}
    if series == "daily":
        filters["sortby"] = "DATE"  # Pages are cut by offset, so the rows need a fixed order.
    data = ogc.pages(client, base, _COLLECTIONS[series], "data", **filters)
    check_stations((row["STATION_NUMBER"] for row in ogc.properties(data)), station)
    return [*described, *data]


SERVICE = Service(
    title="the Water Survey of Canada",
    address="https://api.weather.gc.ca",
    number=r"([0-9]{2}[A-Z]{2}[A-Z0-9][0-9]{2})",
    example="05BB001",
    ask=_ask,
    rows=ogc.rows,
)
