"""What differs between two editions, as the diff command and the network page show it."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from hydrofreq.core.messages import Message, msg

MovedColumn = Literal["estimate", "lower", "upper", "design_value"]


@dataclass(frozen=True)
class Change:
    """A setting, version or finding that differs.

    The findings are `status`, `verdict`, `distribution`, `unit`, `prior`, `threshold` and `years
    observed`.
    """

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
class EventChange:
    """A peak over a threshold that was added, revised or removed. `date` may be only a year."""

    kind: Literal["added", "revised", "removed"]
    date: str
    old: float | None
    new: float | None


@dataclass(frozen=True)
class Move:
    """A design value or limit that moved. `relative` is (new - old) / |old|, where it has one."""

    return_period: float
    column: MovedColumn
    old: float | None
    new: float | None
    relative: float | None
    label: str = ""
    """What else names its row, such as a duration."""

    @property
    def of_limit(self) -> bool:
        return self.column in ("lower", "upper")


@dataclass(frozen=True)
class StationChanges:
    """One station's differences, its moves largest first."""

    station: str
    name: str
    kind: Literal["added", "removed", "changed", "renamed"]
    unit: str = ""
    years: tuple[YearChange, ...] = ()
    settings: tuple[Change, ...] = ()
    findings: tuple[Change, ...] = ()
    moves: tuple[Move, ...] = ()
    former: str = ""
    """The id that a renamed station had."""
    events: tuple[EventChange, ...] = ()
    study: str = ""
    """The name of the study, where this is one of its subjects and not a station."""

    @property
    def has_other_data(self) -> bool:
        """Whether a year, a peak over a threshold, or the time observed has changed."""
        observed = any(c.key == "years observed" and c.old and c.new for c in self.findings)
        return bool(self.years or self.events or observed)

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
    subjects: tuple[StationChanges, ...] = ()
    """The subjects of network studies that differ."""

    @property
    def gist(self) -> list[Message]:
        """What a reader should know before the details."""
        kinds = Counter(station.kind for station in self.stations)
        counts = (
            (msg("New stations"), kinds["added"]),
            (msg("Stations removed"), kinds["removed"]),
            (msg("Sites that differ"), len(self.subjects)),
            (msg("Stations renamed"), kinds["renamed"]),
            (msg("Stations with other data"), sum(s.has_other_data for s in self.stations)),
            (
                msg("Stations with another status or distribution"),
                sum(
                    any(c.key in ("status", "distribution") for c in s.findings)
                    for s in self.stations
                ),
            ),
        )
        said = [msg("{what}: {count}.", what=what, count=count) for what, count in counts if count]
        moved = (
            (station.station, move.return_period, move.relative)
            for station in self.stations
            for move in station.moves
            if move.column == "estimate" and move.relative
        )
        if largest := next(moved, None):
            said.append(
                msg(
                    "The largest move is {change:+.1%}, in the {period:.6g}-year estimate of "
                    "{station}.",
                    station=largest[0],
                    period=largest[1],
                    change=largest[2],
                )
            )
        return said


@dataclass(frozen=True)
class Loss:
    """What an earlier edition had of a station, that a change of its data has taken away."""

    analysis: str
    station: str
    what: Message
