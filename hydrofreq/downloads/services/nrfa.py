"""The UK National River Flow Archive's API. A series comes whole, in one answer."""

from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.services.service import (
    Service,
    address_of,
    check_known,
    check_stations,
    no_flows,
    without,
)

_DATA_TYPES = {"peaks": "amax-flow", "daily": "gdf"}


def _ask(client: Getter, base: str, station: str, series: str) -> list[Answer]:
    asked = {"station": station, "format": "json-object"}
    # The station's description also lists the years that are rejected for flood estimation.
    described = client.get(address_of(base, "station-info", **asked, fields="all"), "station")
    check_known((row["id"] for row in described.listed("data")), station)
    asked |= {"data-type": _DATA_TYPES[series], "dates": "true", "flags": "true"}
    data = client.get(address_of(base, "time-series", **asked), "data")
    if not data.listed("data-stream") or data.document["data-type"]["id"] != asked["data-type"]:
        raise no_flows()
    check_stations([data.document["station"]["id"]], station)
    return [described, data]


SERVICE = Service(
    title="the NRFA",
    address="https://nrfaapps.ceh.ac.uk/nrfa/ws",
    number=r"0*([1-9][0-9]{3,5})",
    example="39001",
    ask=_ask,
    rows=lambda answer: [without(answer.document, "timestamp")],
)
