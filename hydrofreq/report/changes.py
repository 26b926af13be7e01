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
    label: str = ""
    """What else names the value, such as a duration."""

    @property
    def when(self) -> str:
        """The year with any label. It is empty for a value that has neither."""
        return ", ".join(filter(None, ["" if self.year is None else str(self.year), self.label]))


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
    headlines: tuple[Move, ...] = ()
    """How the estimate and the design value moved at the headline return period, if they did."""
    digits: int = 3
    """The significant figures of its report."""
    in_doubt: bool = False
    """Whether a critical warning stands on either side."""

    @property
    def headline_share(self) -> float:
        """The size of the largest relative move at the headline return period."""
        return max((abs(move.relative or 0) for move in self.headlines), default=0)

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
    """Two editions compared; the station whose headline value moved most comes first."""

    old_edition: str | None
    new_edition: str | None
    versions: tuple[Change, ...]
    settings: tuple[Change, ...]
    stations: tuple[StationChanges, ...]
    unchanged: int
    subjects: tuple[StationChanges, ...] = ()
    """The subjects of network studies that differ."""
    analyses: tuple[str, str] | None = None
    """The names of the old and the new analysis, where two of different names are compared."""
    headline_periods: tuple[float, ...] = ()
    """The headline return periods of the new stations, the most common first."""
    other_quantity: bool = False
    """Whether the two differ in their extreme, duration or season."""

    @property
    def gist(self) -> list[Message]:
        """What a reader should know before the details."""
        moved = (
            msg(
                "The largest move is {change:+.1%}, in the {period:.6g}-year estimate of "
                "{station}.",
                station=station.station,
                period=move.return_period,
                change=move.relative,
            )
            for station, move in self.moved_estimates[:1]
            if move.relative
        )
        return [*moved, *self.counts]

    @property
    def moved_estimates(self) -> list[tuple[StationChanges, Move]]:
        """The stations' headline estimates that moved, by the most first."""
        moved = [(s, m) for s in self.stations for m in s.headlines if m.column == "estimate"]
        return sorted(moved, key=lambda pair: -abs(pair[1].relative or 0))

    @property
    def counts(self) -> list[Message]:
        """How many stations differ in each way, and a warning if the quantity itself does."""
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
        if self.other_quantity:
            said.insert(0, msg("The two are not of the same quantity."))
        return said


@dataclass(frozen=True)
class Loss:
    """What an earlier edition had of a station, that a change of its data has taken away."""

    analysis: str
    station: str
    what: Message
