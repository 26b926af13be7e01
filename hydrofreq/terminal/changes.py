"""The difference between two editions or analyses, as text and as a page."""

from collections.abc import Iterator
from pathlib import Path

from hydrofreq.audit.diff import (
    COMPARED_TABLES,
    Snapshot,
    compare,
    compare_pair,
    compared_files,
    snapshots,
)
from hydrofreq.audit.edition import CRATE, open_edition
from hydrofreq.audit.manifest import MANIFEST
from hydrofreq.core.errors import UsageError
from hydrofreq.core.storage import write_whole
from hydrofreq.report.changes import (
    Change,
    Changes,
    EventChange,
    Move,
    StationChanges,
    YearChange,
)
from hydrofreq.report.settings import Presentation, ReportSettings
from hydrofreq.terminal.changes_in_brief import opening, percentage, rounded, screenful
from hydrofreq.terminal.text import figure, say

_FINDINGS = {"verdict": "test verdict (Gumbel)", "distribution": "adopted distribution"}
_COLUMNS = {
    "estimate": "estimate",
    "lower": "lower limit",
    "upper": "upper limit",
    "design_value": "design value",
}
_ORDER = list(_COLUMNS)


def print_changes(old: Path, new: Path, html: Path | None, *, everything: bool = False) -> None:
    (before, old_name), (after, new_name) = _read(old), _read(new)
    if old_name or new_name:
        pair = _chosen(old, before, old_name, new_name), _chosen(new, after, new_name, old_name)
        changes = {"": compare_pair(*pair)}
    else:
        changes = compare(before, after)
    for line in _in_full(changes) if everything else screenful(changes):
        say(line)
    if html is not None:
        _write_page(changes, after[0], html)


def _read(path: Path) -> tuple[list[Snapshot], str]:
    """The analyses of the edition that `path` is or lies in, and the name of any that it picks."""
    whole, name = path.resolve(), ""
    is_edition = whole.is_file() or (whole / MANIFEST).exists() or (whole / CRATE).exists()
    holder = whole.parent
    if not is_edition and (holder.is_file() or (holder / MANIFEST).exists()):
        path, name = holder, whole.name
    with open_edition(path, only=(MANIFEST, *COMPARED_TABLES)) as edition:
        return snapshots(edition.manifest, compared_files(edition)), name


def _chosen(path: Path, analyses: list[Snapshot], name: str, other_name: str) -> Snapshot:
    """The analysis that was named; else the only one, or the one named on the other side."""
    if not name and len(analyses) == 1:
        return analyses[0]
    by_name = {own.analysis: own for own in analyses if own.analysis}
    wanted = name or other_name
    if wanted in by_name:
        return by_name[wanted]
    edition = path.parent if name else path
    advice = f"Name one of: {', '.join(str(edition / own) for own in by_name)}."
    raise UsageError(
        f"{edition} has no analysis {wanted!r}. "
        + (advice if by_name else f"It has only one, so name {edition} itself.")
    )


def _write_page(changes: dict[str, Changes], new: Snapshot, path: Path) -> None:
    """In the newer edition's language and colour, but with none of its templates or files."""
    from hydrofreq.report.comparison import render_changes

    settings = ReportSettings.model_validate(new.manifest.config["report"])
    page = render_changes(changes, Presentation(settings, versions=new.manifest.versions))
    if path.exists() and path.read_bytes() != page:
        raise UsageError(f"{path} exists and holds something else. Choose another name.")
    write_whole(path, page, path.parent)
    say(f"Wrote {path}")


def _in_full(changes: dict[str, Changes]) -> Iterator[str]:
    for name, found in changes.items():
        if name:
            yield f"Analysis {name}"
        yield from _lines(found)


def _lines(changes: Changes) -> Iterator[str]:
    yield from opening(changes)
    for heading, items in (("Versions", changes.versions), ("Settings", changes.settings)):
        if items:
            yield heading
            yield from (f"  {_change(item.key, item)}" for item in items)
    for station in (*changes.stations, *changes.subjects):
        yield from _station_lines(station)


def _station_lines(station: StationChanges) -> Iterator[str]:
    name = f" ({station.name})" if station.name not in ("", station.station) else ""
    former = f" from {station.former}" if station.former else ""
    noun = "Site" if station.study else "Station"
    yield f"{noun} {station.station}{name}: {station.kind}{former}"
    yield from (f"  {_change(_FINDINGS.get(c.key, c.key), c)}" for c in station.findings)
    if station.moved_by_the_prior:
        yield "  Its record is the same: the figures moved because the prior did."
    yield from (f"  setting {_change(c.key, c)}" for c in station.settings)
    for year in station.years:
        yield "  " + _value_change("value" if year.year is None else f"year {year.when}", year)
    for event in station.events:
        yield "  " + _value_change(f"event {event.date}".rstrip(), event)
    # The headline return period comes first, and estimates before limits.
    headline = {move.return_period for move in station.headlines}

    def place(move: Move) -> tuple[object, ...]:
        period = move.return_period
        return period not in headline, move.of_limit, move.label, period, _ORDER.index(move.column)

    for move in sorted(station.moves, key=place):
        yield f"  {_move(move, station)}"


def _change(label: str, change: Change) -> str:
    return f"{label}: {change.old or 'none'} -> {change.new or 'none'}"


def _value_change(subject: str, change: YearChange | EventChange) -> str:
    if change.kind in ("added", "removed"):
        values = figure(change.new if change.kind == "added" else change.old)
    elif change.old == change.new:
        values = figure(change.new) + (", date, range or flags" if change.kind == "revised" else "")
    else:
        values = f"{figure(change.old)} -> {figure(change.new)}"
    return f"{subject} {change.kind}: {values}"


def _move(move: Move, station: StationChanges) -> str:
    share = "" if move.relative is None else f" ({percentage(move.relative)})"
    old, new = (rounded(value, station.digits) for value in (move.old, move.new))
    values = f"{old} -> {new} {station.unit}".rstrip()
    label = f" ({move.label})" if move.label else ""
    return f"{move.return_period:g}-year {_COLUMNS[move.column]}{label}: {values}{share}"
