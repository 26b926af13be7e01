"""What differs between two editions, as the diff command and the network page show it."""

from dataclasses import dataclass
from typing import Literal

from hydrofreq.core.messages import Message


@dataclass(frozen=True)
class Change:
    """A setting, version or finding (`status`, `verdict`, `law`, `unit`, `prior`) that differs."""

    key: str
    old: str
    new: str


@dataclass(frozen=True)
class YearChange:
    """A year that was added, revised, removed, newly `included` in the sample or `excluded`."""

    kind: Literal["added", "revised", "removed", "included", "excluded"]
    year: int | None
    old: float | None
    new: float | None


@dataclass(frozen=True)
class Move:
    """A design value or limit that moved. `relative` is (new - old) / |old|, where it has one."""

    return_period: float
    column: Literal["estimate", "lower", "upper"]
    old: float | None
    new: float | None
    relative: float | None


@dataclass(frozen=True)
class StationChanges:
    """One station's differences, its moves largest first."""

    station: str
    name: str
    kind: Literal["added", "removed", "changed"]
    unit: str = ""
    years: tuple[YearChange, ...] = ()
    settings: tuple[Change, ...] = ()
    findings: tuple[Change, ...] = ()
    moves: tuple[Move, ...] = ()

    @property
    def moved_by_the_prior(self) -> bool:
        """Whether the prior changed, and nothing of the station's own did."""
        only_prior = [change.key for change in self.findings] == ["prior"]
        return only_prior and bool(self.moves) and not (self.years or self.settings)


@dataclass(frozen=True)
class Changes:
    """Two editions compared; the station whose estimate moved most comes first."""

    old_edition: str | None
    new_edition: str | None
    versions: tuple[Change, ...]
    settings: tuple[Change, ...]
    stations: tuple[StationChanges, ...]
    unchanged: int


@dataclass(frozen=True)
class Loss:
    """What an earlier edition had of a station, that a change of its data has taken away."""

    analysis: str
    station: str
    what: Message
