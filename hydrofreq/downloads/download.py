"""A download is what one snapshot holds: a file, a query's rows, or one station of a service."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

from hydrofreq.core.storage import digest
from hydrofreq.downloads.secrets import shown_address
from hydrofreq.downloads.services import SERVICES
from hydrofreq.downloads.settings import SourceOptions

_LONGEST_NAME = 80


@dataclass(frozen=True)
class Download:
    source: SourceOptions
    path: str
    """That of its snapshot, from the downloads folder. It stands for all that is asked."""
    label: str
    """What messages call it."""
    address: str
    """Where it comes from, with no secret. For a database, the name of the variable."""
    file_name: str = ""
    """The name under which a file or a query's rows are read."""
    station: str = ""

    @property
    def host(self) -> str:
        return urlsplit(self.address).netloc or self.address


def downloads_of(source: SourceOptions) -> list[Download]:
    """A source's downloads. It has none if it is a path."""
    if source.service:
        address = shown_address(source.base_url or SERVICES[source.service].address).rstrip("/")
        folder = f"{source.service}-{_short(address)}" if source.base_url else source.service
        return [
            Download(
                source,
                f"{folder}/{source.service}-{station}-{source.series}.zip",
                f"{source.service}:{station}",
                address,
                station=station,
            )
            for station in source.stations
        ]
    if source.url:
        address = shown_address(source.url)
        name = _file_name(address)
        return [Download(source, f"url/{_short(address)}/{name}.zip", address, address, name)]
    if source.database:
        name = source.database
        path = f"database/{_short(name, (source.query or '').strip())}/{name}.zip"
        return [Download(source, path, f"database {name}", name, f"{name}.csv")]
    return []


def _short(*asked: str) -> str:
    return digest(asked)[:12]


def _file_name(address: str) -> str:
    """The end of an address's path, in signs that every file system takes."""
    name = PurePosixPath(unquote(urlsplit(address).path)).name
    return re.sub(r"[^\w .-]+", "_", name)[-_LONGEST_NAME:].strip(" .") or "download"
