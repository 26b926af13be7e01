"""What changed between two editions, in words and tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report import precision
from hydrofreq.report.changes import (
    Change,
    Changes,
    EventChange,
    Move,
    StationChanges,
    YearChange,
)
from hydrofreq.report.language import NO_VALUE, Language
from hydrofreq.report.views.table import Column, Fact, Table, Words, facts, table, words
from hydrofreq.report.vocabulary import DISTRIBUTIONS, ESTIMATORS, STATUSES, candidate_name
from hydrofreq.stats.catalogue import distribution_of, estimator_of

_KINDS = {"added": msg("New station"), "removed": msg("Station removed")}
_SUBJECT_KINDS = {"added": msg("New site"), "removed": msg("Site removed")}
_YEARS = {
    "added": msg("Years added"),
    "revised": msg("Years revised"),
    "removed": msg("Years removed"),
    "included": msg("Years now used"),
    "excluded": msg("Years now left out"),
}
_EVENTS = {
    "added": msg("Events added"),
    "revised": msg("Events revised"),
    "removed": msg("Events removed"),
}
_FINDINGS = {
    "status": msg("Status"),
    "verdict": msg("Test of k = 0"),
    "distribution": msg("Adopted distribution"),
    "unit": msg("Unit"),
    "prior": msg("Prior"),
    "threshold": msg("Threshold"),
    "years observed": msg("Years observed"),
}
_FIGURES = ("threshold", "years observed")
_VERDICTS = {"not rejected": msg("Gumbel not rejected"), "rejected": msg("Gumbel rejected")}
_COLUMNS = {
    "estimate": msg("Estimate"),
    "lower": msg("Lower limit"),
    "upper": msg("Upper limit"),
    "design_value": msg("Design value"),
}


@dataclass(frozen=True)
class StationView:
    """`gist` and `largest` make the one line that shows until the station is opened."""

    station: str
    name: str
    gist: str
    largest: str
    flipped: bool
    facts: tuple[Fact, ...]
    moves: Table | None


@dataclass(frozen=True)
class ChangesView:
    summary: str
    facts: tuple[Fact, ...]
    stations: tuple[StationView, ...]


def changes_view(changes: Changes, language: Language) -> ChangesView:
    count = len(changes.stations)
    sentences = [
        nmsg("{count} station differs.", "{count} stations differ.", count)
        if count
        else msg("No station differs."),
        nmsg("{count} station is unchanged.", "{count} stations are unchanged.", changes.unchanged),
    ]
    old, new = changes.old_edition or "", changes.new_edition or ""
    general = [
        (msg("Analyses"), _arrow(*changes.analyses) if changes.analyses else None),
        (msg("Edition"), _arrow(old, new) if old or new else None),
        (msg("Settings"), _listed(changes.settings)),
        (msg("Versions"), _listed(changes.versions)),
    ]
    return ChangesView(
        " ".join(map(language.say, (*sentences[: 1 + bool(changes.unchanged)], *changes.gist))),
        facts(language, general),
        tuple(_station(station, language) for station in (*changes.stations, *changes.subjects)),
    )


def _arrow(old: str, new: str) -> str:
    return f"{old or NO_VALUE} → {new or NO_VALUE}"


def _listed(changes: tuple[Change, ...]) -> str:
    return " · ".join(f"{change.key} {_arrow(change.old, change.new)}" for change in changes)


def _finding(key: str, value: str, language: Language) -> Words:
    if key in _FIGURES and value:
        return language.number(float(value), ".6g")
    if (
        key == "distribution"
        and distribution_of(value) in DISTRIBUTIONS
        and estimator_of(value) in ESTIMATORS
    ):
        return candidate_name(value)
    return {"status": STATUSES, "verdict": _VERDICTS}.get(key, {}).get(value, language.unit(value))


def _value_change(when: object, change: YearChange | EventChange, language: Language) -> str:
    old, new = ("" if v is None else language.number(v, ".7g") for v in (change.old, change.new))
    value = _arrow(old, new) if change.kind == "revised" else new or old or NO_VALUE
    return f"{when} ({value})" if when not in (None, "") else value


def relative_change(share: float | None, language: Language) -> str:
    """Such as `+17.2%`. One that would round to nothing is not printed as none."""
    if share is None:
        return NO_VALUE
    if share == 0:
        return language.percent(0)
    if abs(share) < 0.0005:
        return "≈ " + language.percent(0)
    return language.number(share, "+.1%")


def _facts(station: StationChanges, language: Language) -> Iterator[tuple[Words, str]]:
    for change in station.findings:
        old, new = (
            words(_finding(change.key, v, language), language) for v in (change.old, change.new)
        )
        yield _FINDINGS.get(change.key, change.key), _arrow(old, new)
    for kind, label in _YEARS.items():
        years = (_value_change(c.when, c, language) for c in station.years if c.kind == kind)
        yield label, " · ".join(years)
    for kind, label in _EVENTS.items():
        events = (_value_change(c.date, c, language) for c in station.events if c.kind == kind)
        yield label, " · ".join(events)
    if station.moved_by_the_prior:
        yield msg("Moved by the prior"), language.say(msg("The station’s own record is the same."))
    yield msg("Settings"), _listed(station.settings)


def _moves(station: StationChanges, language: Language) -> Table | None:
    if not station.moves:
        return None
    columns = [Column(msg("Return period (years)"))]
    moved = {move.column for move in station.moves}
    shown = [name for name in _COLUMNS if name != "design_value" or name in moved]
    for name in shown:
        unit = f" ({language.unit(station.unit)})" if station.unit else ""
        group = language.say(_COLUMNS[name]) + unit
        columns += [Column(msg("old"), group=group), Column(msg("new"), group=group)]
        columns.append(Column(msg("change"), "main" * (name == "estimate"), group))
    rows = []
    in_order = sorted(station.moves, key=lambda move: (move.label, move.return_period))
    for (name, period), moves in groupby(in_order, lambda move: (move.label, move.return_period)):
        found: dict[str, list[str]] = {m.column: _move(m, station.digits, language) for m in moves}
        cells = (cell for column in shown for cell in found.get(column, ["", "", ""]))
        years = language.number(float(period), ".6g")
        rows.append([f"{years} ({name})" if name else years, *cells])
    return table(language, columns, rows)


def _move(move: Move, digits: int, language: Language) -> list[str]:
    """The old value, the new and the change, with more figures if they would print alike."""
    if move.old is not None and move.new is not None:
        while digits < 6 and f"{move.old:.{digits}g}" == f"{move.new:.{digits}g}":
            digits += 1
    values = (precision.significant(value, language, digits) for value in (move.old, move.new))
    return [*values, relative_change(move.relative, language)]


def _station(station: StationChanges, language: Language) -> StationView:
    found = facts(language, _facts(station, language))
    # A bare figure would not say what changed.
    flips = [
        fact.label if change.key in _FIGURES else fact.text
        for change, fact in zip(station.findings, found, strict=False)
    ]
    causes = [fact.label for fact in found[len(station.findings) :]]
    kinds = _SUBJECT_KINDS if station.study else _KINDS
    kind = [language.say(kinds[station.kind])] if station.kind in kinds else []
    if station.former:
        flips.insert(0, language.say(msg("Renamed from {id}", id=station.former)))
    moves = station.headlines or station.moves
    top = next((move for move in moves if not move.of_limit and move.relative is not None), None)
    largest: Message | str = ""
    if top:
        period = language.number(float(top.return_period), ".6g")
        change = relative_change(top.relative, language)
        largest = msg("{change} at {period} years", change=change, period=period)
    return StationView(
        station=station.station,
        name=station.name,
        gist=" · ".join(kind or [*flips, *causes]),
        largest=words(largest, language),
        flipped=any(c.key not in _FIGURES for c in station.findings),
        facts=found,
        moves=_moves(station, language),
    )
