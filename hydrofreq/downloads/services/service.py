"""What a service declares, and the checks that the answers of every service must pass."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from hydrofreq.core.messages import msg
from hydrofreq.downloads.answer import Answer, Getter
from hydrofreq.downloads.errors import DownloadError


@dataclass(frozen=True)
class Service:
    title: str
    address: str
    number: str
    """A regular expression for a station's number in capitals. Its group is the station's id."""
    example: str
    ask: Callable[[Getter, str, str, str], list[Answer]]
    """Gives every answer for one station, from a client, an address, its id and the series."""
    rows: Callable[[Answer], Iterable[object]]
    """Gives what an answer says, without its time stamps and links."""
    keys: Mapping[str, str] = field(default_factory=dict)
    """For each header that takes an API key, the environment variable that usually holds it."""


def address_of(base: str, path: str, **parameters: object) -> str:
    return f"{base}/{path}?{urlencode(parameters)}"


def without(row: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in keys}


def check_known(described: Iterable[object], station: str) -> None:
    """The station must be among those that the service describes."""
    if station not in map(str, described):
        raise DownloadError(msg("the service knows no such station. Check its number."))


def check_stations(named: Iterable[object], station: str) -> None:
    """There must be rows, and each must name the station. A service ignores a filter that it does
    not know."""
    stations = set(map(str, named))
    if not stations:
        raise no_flows()
    if stations != {station}:
        raise DownloadError(msg("the answer holds another station than the one asked for."))


def different_rows(pages: Iterable[Iterable[object]]) -> int:
    """The number of rows, less those that repeat a row of an earlier page."""
    seen: set[str] = set()
    count = 0
    for page in pages:
        rows = [json.dumps(row, sort_keys=True) for row in page]
        count += sum(row not in seen for row in rows)
        seen.update(rows)
    return count


def check_count(received: int, announced: object) -> None:
    """`announced` is None where the service does not say how many rows there are."""
    if isinstance(announced, int) and received != announced:
        raise DownloadError(
            msg(
                "a page is missing or repeated: {received} different rows came, of {announced}.",
                received=received,
                announced=announced,
            )
        )


def no_flows() -> DownloadError:
    return DownloadError(
        msg("the service has no flows of this series for the station. Check series.")
    )
