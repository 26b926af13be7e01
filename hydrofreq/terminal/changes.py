"""The difference between two editions, as text and as a page."""

from collections.abc import Iterator
from pathlib import Path

from hydrofreq.audit.diff import COMPARED_TABLES, Snapshot, compare, compared_files, snapshots
from hydrofreq.audit.edition import open_edition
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
from hydrofreq.terminal.text import counted, figure, say

_FINDINGS = {"verdict": "test verdict (Gumbel)", "distribution": "adopted distribution"}
_COLUMNS = {
    "estimate": "estimate",
    "lower": "lower limit",
    "upper": "upper limit",
    "design_value": "design value",
}


def print_changes(old: Path, new: Path, html: Path | None) -> None:
    before, after = _read(old), _read(new)
    changes = compare(before, after)
    for name, found in changes.items():
        for line in [f"Analysis {name}"] * bool(name) + list(_lines(found)):
            say(line)
    if html is not None:
        _write_page(changes, after[0], html)


def _read(path: Path) -> list[Snapshot]:
    with open_edition(path, only=(MANIFEST, *COMPARED_TABLES)) as edition:
        return snapshots(edition.manifest, compared_files(edition))


def _write_page(changes: dict[str, Changes], new: Snapshot, path: Path) -> None:
    """In the newer edition's language and colour, but with none of its templates or files."""
    from hydrofreq.report.comparison import render_changes

    settings = ReportSettings.model_validate(new.manifest.config["report"])
    page = render_changes(changes, Presentation(settings, versions=new.manifest.versions))
    if path.exists() and path.read_bytes() != page:
        raise UsageError(f"{path} exists and holds something else. Choose another name.")
    write_whole(path, page, path.parent)
    say(f"Wrote {path}")


def _lines(changes: Changes) -> Iterator[str]:
    if changes.stations or changes.subjects or changes.versions or changes.settings:
        yield f"{counted(len(changes.stations), 'station')} changed, {changes.unchanged:,} did not."
    else:
        yield f"No differences in {counted(changes.unchanged, 'station')}."
    yield from map(str, changes.gist)
    if changes.old_edition != changes.new_edition:
        yield f"Edition: {changes.old_edition or 'unnamed'} -> {changes.new_edition or 'unnamed'}"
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
        yield "  " + _value_change("value" if year.year is None else f"year {year.year}", year)
    for event in station.events:
        yield "  " + _value_change(f"event {event.date}".rstrip(), event)
    # Estimates come before limits; each group is already largest first.
    for move in sorted(station.moves, key=lambda move: move.of_limit):
        yield f"  {_move(move, station.unit)}"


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


def _move(move: Move, unit: str) -> str:
    share = "" if move.relative is None else f" ({100 * move.relative:+.3g}%)"
    values = f"{figure(move.old)} -> {figure(move.new)} {unit}".rstrip()
    label = f" ({move.label})" if move.label else ""
    return f"{move.return_period:g}-year {_COLUMNS[move.column]}{label}: {values}{share}"
