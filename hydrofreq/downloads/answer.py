"""One answer of a server or a database."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from hydrofreq.core.messages import msg
from hydrofreq.downloads.errors import DownloadError
from hydrofreq.readers.snapshot import Role


@dataclass(frozen=True)
class Answer:
    role: Role
    address: str
    """The address that was asked, with no secret."""
    content: bytes
    conditions: dict[str, str] = field(default_factory=dict)
    """The headers with which to ask whether it has changed."""
    has_known_end: bool = True
    """False if only the closing of the connection ended it, as a cut would have too."""
    is_a_part: bool = False
    """Whether its headers link to a next page, or give it as a range of something longer."""

    def listed(self, key: str) -> list[Any]:
        """The list that a service's JSON holds under a key."""
        if not isinstance(self.document.get(key), list):
            raise not_the_service()
        return list(self.document[key])

    @cached_property
    def document(self) -> dict[str, Any]:
        """The answer as a JSON object."""
        try:
            document = json.loads(self.content)
        except (ValueError, RecursionError):
            raise not_the_service() from None
        if not isinstance(document, dict):
            raise not_the_service()
        return document


class Getter(Protocol):
    """What a service needs of the HTTP client."""

    def get(self, address: str, role: Role, *, partly: bool = False) -> Answer:
        """One whole answer. With `partly`, it may have status 206."""


def not_the_service() -> DownloadError:
    return DownloadError(
        msg("the answer is an error page, is cut short, or is not in the service's format.")
    )
