"""The USGS Water Data API."""

from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.services import ogc
from hydrofreq.downloads.services.service import Service, check_known, check_stations
from hydrofreq.readers.formats.usgs_api import location_of

_LARGEST_PAGE = 50_000
_DISCHARGE, _DAILY_MEAN = "00060", "00003"


def _ask(client: Getter, base: str, station: str, series: str) -> list[Answer]:
    location = f"USGS-{station}"
    described = ogc.pages(client, base, "monitoring-locations", "station", id=location)
    features = (feature for answer in described for feature in answer.listed("features"))
    check_known(map(location_of, features), location)
    filters = {"monitoring_location_id": location, "parameter_code": _DISCHARGE}
    if series == "daily":
        filters["statistic_id"] = _DAILY_MEAN
    data = ogc.pages(client, base, series, "data", **filters, limit=_LARGEST_PAGE)
    check_stations((row["monitoring_location_id"] for row in ogc.properties(data)), location)
    return [*described, *data]


SERVICE = Service(
    title="the USGS",
    address="https://api.waterdata.usgs.gov/ogcapi/v1",
    number=r"(?:USGS-)?([0-9]{8,15})",
    example="01134500, with the leading zero",
    ask=_ask,
    rows=ogc.rows,
    keys={"X-Api-Key": "API_USGS_PAT"},
)
