"""What the config may say about a source: its path, or else its address, service or database."""

import re
from typing import Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from hydrofreq.downloads.secrets import VARIABLE, shown_address, shown_header
from hydrofreq.downloads.services import SERVICES
from hydrofreq.downloads.shorthand import remote_keys
from hydrofreq.readers.options import ReadOptions

_KEYS_OF = {
    "path": (),
    "url": ("url", "headers", "timeout", "retries"),
    "service": ("service", "stations", "series", "base_url", "headers", "timeout", "retries"),
    "database": ("database", "query", "timeout", "retries"),
}
REMOTE_KEYS = frozenset(key for keys in _KEYS_OF.values() for key in keys)
"""The keys of a source that say how to fetch it, and not how to read it."""

_LAYOUT_KEYS = ("format", "unit", "encoding", "member", "sheet", "range", "date_format", "layout")
_QUOTED_OR_COMMENT = re.compile(r"'[^']*'|\"[^\"]*\"|--[^\n]*|/\*.*?\*/", re.DOTALL)


class SourceOptions(ReadOptions):
    """One entry of `sources`. When it is written down, its passwords and keys are left out."""

    path: str = ""
    """A file, a folder or a glob, relative to the config file. Or else one of the next three."""
    url: str | None = Field(default=None, repr=False)
    """The address of a file, over HTTP or HTTPS."""
    service: Literal["usgs", "canada", "hubeau", "nrfa"] | None = None
    """An agency's web service: `usgs`, `canada`, `hubeau` or `nrfa`."""
    database: str | None = None
    """The name of the environment variable that holds a database's SQLAlchemy URL."""
    stations: tuple[str, ...] = ()
    """The station numbers to ask a `service` for."""
    series: Literal["peaks", "daily"] = "peaks"
    """What to ask a `service` for: `peaks`, or `daily` mean flows."""
    base_url: str | None = Field(default=None, repr=False)
    """The address of a mirror of the `service`."""
    query: str | None = None
    """One SELECT for the `database`. Its rows are read as a table."""
    headers: dict[str, str] = Field(default={}, repr=False)
    """HTTP headers. `${NAME}` stands for an environment variable, as for an API key."""
    timeout: float = Field(default=120, gt=0, le=86_400)
    """Seconds allowed for one whole answer."""
    retries: int = Field(default=3, ge=0, le=10)
    """How often to ask again after a fault that may pass."""

    @property
    def kind(self) -> str:
        """`path`, `url`, `service` or `database`."""
        return next(key for key in _KEYS_OF if getattr(self, key))

    @property
    def is_remote(self) -> bool:
        return not self.path

    @model_validator(mode="before")
    @classmethod
    def _a_bare_word_is_a_source(cls, given: Any) -> Any:
        if isinstance(given, str):
            given = {"path": given}
        path = given.get("path") if isinstance(given, dict) else None
        if isinstance(path, str) and (keys := remote_keys(path)):
            return keys | {key: value for key, value in given.items() if key != "path"}
        return given

    @field_validator("url", "base_url")
    @classmethod
    def _is_a_web_address(cls, address: str | None, info: ValidationInfo) -> str | None:
        if address is None:
            return None
        try:
            parts = urlsplit(address.strip())
            is_usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_usable = False
        if not is_usable:
            raise ValueError("should be an address that starts with https:// or http://")
        if info.field_name == "base_url" and parts.query:
            raise ValueError("should have no `?`. A key goes under `headers`")
        return address.strip()

    @field_validator("database")
    @classmethod
    def _is_a_variable(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
            raise ValueError(
                "should be the name of an environment variable, such as HYDRO_DB. Put the "
                "database's URL in that variable, so that its password stays out of the config"
            )
        return name

    @field_validator("stations", mode="before")
    @classmethod
    def _one_station_is_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("stations")
    @classmethod
    def _are_the_services_numbers(
        cls, stations: tuple[str, ...], info: ValidationInfo
    ) -> tuple[str, ...]:
        if not info.data.get("service"):
            return stations
        service = SERVICES[info.data["service"]]
        numbers = []
        for station in stations:
            match = re.fullmatch(service.number, station.strip().upper())
            if match is None:
                raise ValueError(
                    f"{station!r} is no station number of {service.title}, which are like "
                    f"{service.example}"
                )
            numbers.append(match[1])
        return tuple(dict.fromkeys(numbers))

    @field_validator("query")
    @classmethod
    def _only_reads(cls, query: str | None) -> str | None:
        if query is None:
            return None
        words = _QUOTED_OR_COMMENT.sub(" ", query).strip().rstrip("; \n")
        if ";" in words or not re.match(r"(?i)[\s(]*(?:select|with)\b", words):
            raise ValueError("should be one statement that starts with SELECT or WITH")
        return query

    @field_validator("headers")
    @classmethod
    def _are_headers(cls, headers: dict[str, str]) -> dict[str, str]:
        for name, value in headers.items():
            if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
                raise ValueError("a header's name may hold only letters, digits, - and _")
            is_a_name = re.fullmatch(r"(?:\w+ )?\$.*|[A-Z]+(?:_[A-Z]+)+", value)
            if is_a_name and not VARIABLE.search(value):
                raise ValueError(f'{name}: write an environment variable as "${{NAME}}"')
        return headers

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(bool(getattr(self, key)) for key in _KEYS_OF) != 1:
            raise ValueError("give one of path, url, service and database")
        for key in sorted(REMOTE_KEYS - set(_KEYS_OF[self.kind])):
            if getattr(self, key) != SourceOptions.model_fields[key].default:
                raise ValueError(f"`{key}` does not apply to a source with `{self.kind}`")
        if self.database and not self.query:
            raise ValueError("a `database` needs a `query`")
        if self.service:
            self._check_service()
        return self

    def _check_service(self) -> None:
        if not self.stations:
            raise ValueError("a `service` needs `stations`")
        if self.station and len(self.stations) > 1:
            raise ValueError("`station` gives one id, so it cannot go with several `stations`")
        if self.variable not in (None, "flow"):
            raise ValueError("a `service` gives flows. For another variable, give a `url`")
        for key in _LAYOUT_KEYS:
            if getattr(self, key):
                raise ValueError(f"`{key}` does not apply to a source with `service`")

    @model_serializer(mode="wrap")
    def _as_written_down(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Only the keys of its own kind, and no secret."""
        unused = REMOTE_KEYS - set(_KEYS_OF[self.kind])
        if self.is_remote:
            unused |= {"path"}
        keys = {key: value for key, value in dump(self).items() if key not in unused}
        for key in ("url", "base_url"):
            if keys.get(key):
                keys[key] = shown_address(keys[key])
        if "headers" in keys:
            keys["headers"] = {name: shown_header(name, v) for name, v in self.headers.items()}
        return keys
