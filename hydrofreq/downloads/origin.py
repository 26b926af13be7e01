"""What the manifest says of a snapshot."""

from dataclasses import dataclass

from hydrofreq.core.messages import Message


@dataclass(frozen=True)
class Origin:
    """Where and when an input was fetched. `stale` is set if a later attempt has failed."""

    label: str
    address: str
    fetched: str
    stale: Message | None = None
