"""The difference between two editions or analyses, cut down to one screen."""

import shutil
from collections.abc import Iterator, Sequence
from statistics import median
from textwrap import wrap

from hydrofreq.report import precision
from hydrofreq.report.changes import Changes, Move, StationChanges
from hydrofreq.report.language import LANGUAGES, MINUS
from hydrofreq.terminal.text import counted

# Columns and lines, where the output is no terminal.
_USUAL_SCREEN = (100, 24)
_LEAST_WIDTH = 80
_MOST_SETTINGS = 3
_MOST_NAME = 30
_FEWEST_ROWS = 3
_CAUSES = {"distribution": "other fit", "verdict": "test verdict"}


def screenful(changes: dict[str, Changes]) -> Iterator[str]:
    """The analyses share the screen, and one that needs little leaves more to the others."""
    width, height = shutil.get_terminal_size(_USUAL_SCREEN)
    width = max(width, _LEAST_WIDTH)
    room = height - 2  # The last line, and the prompt.
    needed = {name: len(_in_brief(name, found, room, width)) for name, found in changes.items()}
    parts = {}
    for done, name in enumerate(sorted(changes, key=needed.__getitem__)):
        parts[name] = _in_brief(name, changes[name], room // (len(changes) - done), width)
        room -= len(parts[name])
    for name in changes:
        yield from parts[name]
    if any(map(_differs, changes.values())):
        yield "Add --all for every station, year, return period and limit."


def opening(changes: Changes) -> Iterator[str]:
    """The headline, what is compared, and how many stations differ in each way."""
    if not _differs(changes):
        yield f"No differences in {counted(changes.unchanged, 'station')}."
    else:
        yield " ".join([_headline(changes), *_other_moves(changes)])
        yield f"{counted(len(changes.stations), 'station')} changed, {changes.unchanged:,} did not."
        if changes.counts:
            yield " ".join(map(str, changes.counts))
    if changes.analyses:
        yield "Analyses: " + " -> ".join(name or "unnamed" for name in changes.analyses)
    if changes.old_edition != changes.new_edition:
        yield f"Edition: {changes.old_edition or 'unnamed'} -> {changes.new_edition or 'unnamed'}"


def rounded(value: float | None, digits: int) -> str:
    """As the report prints it."""
    if value is None:
        return "none"
    return precision.significant(value, LANGUAGES["en"], digits).replace(MINUS, "-")


def percentage(share: float | None) -> str:
    if share is None:
        return ""
    return "<0.1%" if 0 < abs(share) < 0.0005 else f"{share:+.1%}"


def _differs(changes: Changes) -> bool:
    return bool(changes.stations or changes.subjects or changes.versions or changes.settings)


def _headline(changes: Changes) -> str:
    moves = [move for _, move in changes.moved_estimates]
    periods = sorted({move.return_period for move in moves}) or changes.headline_periods[:1]
    name = " or ".join(f"{period:g}-year" for period in periods) or "headline"
    if not changes.unchanged and all(own.kind in ("added", "removed") for own in changes.stations):
        return f"No station is in both, so no {name} estimate is compared."
    if not moves:
        # Such stations were not compared, so their estimates are not known to be the same.
        if any(change.key == "unit" for own in changes.stations for change in own.findings):
            return f"No {name} estimate moved at a station that kept its unit."
        return f"No station's {name} estimate moved."
    total = counted(len(changes.stations) + changes.unchanged, "station")
    said = f"The {name} estimate moved at {len(moves):,} of {total}"
    shares = sorted(move.relative for move in moves if move.relative is not None)
    if len(shares) > 1:
        low, middle, high = map(percentage, (shares[0], median(shares), shares[-1]))
        return f"{said}, by {low} to {high} (median {middle})."
    return f"{said}, by {percentage(shares[0])}." if shares else f"{said}."


def _other_moves(changes: Changes) -> Iterator[str]:
    """What the stations' estimates do not tell of the figures to design by."""
    alone = sum([move.column for move in s.headlines] == ["design_value"] for s in changes.stations)
    if alone:
        yield f"The design value alone moved at {counted(alone, 'station')}."
    sites = sum(bool(subject.headlines) for subject in changes.subjects)
    if sites:
        yield f"The figures moved at {counted(sites, 'site')}."


def _in_brief(name: str, changes: Changes, room: int, width: int) -> list[str]:
    """One analysis in `room` lines. Its name and its headline are given however little that is."""
    first, *rest = opening(changes)
    headline = wrap(f"Analysis {name}: {first}" if name else first, width)
    lines = [*headline, *(line for sentence in rest for line in wrap(sentence, width))]
    listed = sorted((*changes.subjects, *changes.stations), key=_most_notable_first)
    reserved = min(len(listed), _FEWEST_ROWS) + 2 if listed else 0
    lines += _settings(changes, room - len(lines) - reserved)
    if listed and room - len(lines) >= 3:
        lines += _table(listed, changes.headline_periods[:1], room - len(lines))
    return [_shortened(line, width) for line in lines[: max(room, len(headline))]]


def _most_notable_first(station: StationChanges) -> tuple[bool, float]:
    """One that has lost its design values matters more than any move."""
    is_lost = station.kind == "removed" or any(move.new is None for move in station.headlines)
    return not is_lost, -station.headline_share


def _settings(changes: Changes, room: int) -> list[str]:
    """A line for each setting if they are few, and else their names alone."""
    lines = [f"Setting {c.key}: {c.old or 'none'} -> {c.new or 'none'}" for c in changes.settings]
    if len(lines) > max(1, min(_MOST_SETTINGS, room - 1)):
        lines = [f"{len(lines)} settings differ: {', '.join(c.key for c in changes.settings)}"]
    if changes.versions:
        lines.append(f"Software differs: {', '.join(change.key for change in changes.versions)}")
    return lines


def _table(stations: Sequence[StationChanges], usual: Sequence[float], room: int) -> list[str]:
    """As many stations as fit, and then the number of the others."""
    period = f"{usual[0]:g}-year " if usual else ""
    rows = [["", f"{period}old", "new", "", "change", ""]]
    shown = 0
    for station in stations:
        own = list(_rows(station, usual))
        is_last = shown + 1 == len(stations)
        if len(rows) + len(own) > (room if is_last else room - 1):
            break
        rows += own
        shown += 1
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = (f"{cell:{side}{n}}" for cell, side, n in zip(row, "<>><><", widths, strict=True))
        lines.append(("  " + "  ".join(cells)).rstrip())
    if shown < len(stations):
        lines.append(f"  and {len(stations) - shown:,} more")
    return lines


def _rows(station: StationChanges, usual: Sequence[float]) -> Iterator[list[str]]:
    """The headline estimate, and the design value too if it did not simply follow."""
    name = "" if station.name == station.station else station.name
    who = f"Site {station.station}" if station.study else f"{station.station} {name}".rstrip()
    who = _shortened(who, max(_MOST_NAME, len(station.station) + len("Site ")))
    causes = _causes(station)
    if not station.headlines:
        yield [who, "", "", "", "", ", ".join(causes or ["other return periods or limits"])]
        return
    first, *others = station.headlines
    yield [who, *_figures(first, station), ", ".join([*_naming(first, usual), *causes])]
    for move in others:
        if percentage(move.relative) != percentage(first.relative):
            yield ["", *_figures(move, station), ", ".join(_naming(move, usual))]


def _figures(move: Move, station: StationChanges) -> list[str]:
    old, new = (rounded(value, station.digits) for value in (move.old, move.new))
    return [old, new, station.unit, percentage(move.relative)]


def _naming(move: Move, usual: Sequence[float]) -> Iterator[str]:
    """What a row's figures are, where the table's heading does not say it."""
    if move.return_period not in usual:
        yield f"{move.return_period:g}-year"
    if move.column == "design_value":
        yield "design value"
    if move.label:
        yield move.label


def _causes(station: StationChanges) -> list[str]:
    if station.kind in ("added", "removed"):
        return [station.kind]
    causes = ["IN DOUBT"] if station.in_doubt else []
    if station.former:
        causes.append(f"was {station.former}")
    findings = {change.key: change for change in station.findings}
    if "status" in findings:
        causes.append(f"{findings['status'].old} -> {findings['status'].new}")
        findings.clear()
    for noun, changed in (("year", station.years), ("event", station.events)):
        for kind in dict.fromkeys(change.kind for change in changed):
            causes.append(f"{counted(sum(c.kind == kind for c in changed), noun)} {kind}")
    causes += [_CAUSES.get(key, key) for key in findings]
    if station.settings:
        causes.append("own settings")
    return causes


def _shortened(text: str, width: int) -> str:
    """The text on one line. It is cut between words, so that no figure loses a digit."""
    line = text.replace("\n", " ")
    return line if len(line) <= width else line[: width - 2].rsplit(" ", 1)[0] + "..."
