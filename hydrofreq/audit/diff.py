"""Compare two editions through their manifests and tables, which every release can read."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple, get_args

from hydrofreq.audit.edition import EditionFiles, table_rows
from hydrofreq.audit.manifest import Manifest, in_analysis
from hydrofreq.core.tables import EVENTS, OBSERVATIONS, QUANTILES, STATIONS, is_adopted
from hydrofreq.downloads.settings import REMOTE_KEYS
from hydrofreq.report import precision
from hydrofreq.report.changes import (
    Change,
    Changes,
    EventChange,
    Move,
    MovedColumn,
    StationChanges,
    YearChange,
)
from hydrofreq.studies import STUDIES, every_table

_OF_EVERY_RELEASE = (STATIONS.file, QUANTILES.file, OBSERVATIONS.file)
COMPARED_TABLES = (
    *_OF_EVERY_RELEASE,
    EVENTS.file,
    *(
        table.file
        for study in STUDIES
        for table in study.tables
        if table.design_values or table.data
    ),
)
Row = dict[str, str]

# Smaller relative moves are rounding, which differs between processors.
_ROUNDING = 1e-9
# A renamed station still holds this share of its values, and at least this many.
_SHARED, _FEWEST_SHARED = 0.8, 5
# The name of a snapshot gives its service, station and series.
_UNCOMPARED_OF_A_SOURCE = {"path", "max_megabytes", *REMOTE_KEYS} - {"url", "query"}
_COLUMNS: tuple[MovedColumn, ...] = get_args(MovedColumn)
_VERDICTS = {"true": "rejected", "false": "not rejected", "": ""}


class _Year(NamedTuple):
    value: float | None
    used: bool
    details: tuple[str, ...]


_Years = dict[int | None, Counter[_Year]]


def _no_years() -> _Years:
    return defaultdict(Counter)


@dataclass
class _Station:
    row: Row
    levels: dict[tuple[str, float], Row] = field(default_factory=dict)
    """Design values by return period, after whatever else names their row."""
    years: _Years = field(default_factory=_no_years)
    by_label: dict[str, _Years] = field(default_factory=lambda: defaultdict(_no_years))
    """Where a study has several values for each year, as by duration, the years of each."""
    events: list[Row] = field(default_factory=list)
    gauged: list[float] = field(default_factory=list)
    """The annual values of the gauge that are used."""


@dataclass(frozen=True)
class Snapshot:
    """One analysis of an edition."""

    manifest: Manifest
    analysis: str
    stations: dict[str, _Station]
    has_events: bool = True
    """False where the edition came without its events.csv."""
    subjects: dict[tuple[str, str], _Station] = field(default_factory=dict)
    """The subjects of network studies, by the study's name and their id."""

    @property
    def settings(self) -> dict[str, Any]:
        return self.manifest.analyses[self.analysis]


def compared_files(edition: EditionFiles) -> dict[str, bytes]:
    """The tables that a comparison reads, by their paths.

    Only some editions have a study's tables. Earlier releases wrote no events.csv, or left it out
    of their copy of a previous edition.
    """
    files = {}
    for analysis in edition.manifest.analyses:
        for name in COMPARED_TABLES:
            path = in_analysis(analysis, name)
            is_there = path in edition.manifest.outputs and (edition.results / path).exists()
            if is_there or name in _OF_EVERY_RELEASE:
                files[path] = edition.content(path)
    return files


def snapshots(manifest: Manifest, files: Mapping[str, bytes]) -> list[Snapshot]:
    """Each analysis of an edition. `files` has its compared tables, by their paths."""
    return [_snapshot(manifest, analysis, files) for analysis in manifest.analyses]


def _snapshot(manifest: Manifest, analysis: str, files: Mapping[str, bytes]) -> Snapshot:
    def table(name: str) -> Iterator[Row]:
        return table_rows(files.get(in_analysis(analysis, name), b""))

    stations = {row["station"]: _Station(row) for row in table("stations.csv")}
    subjects: dict[tuple[str, str], _Station] = {}
    owners = {own: s.name for s in STUDIES if s.scope == "network" for own in s.tables}
    for listing, study in owners.items():
        for row in table(listing.file) if "status" in listing.columns else ():
            subjects[study, row[listing.keys[0]]] = _Station(row)
    for yearly in (t for study in STUDIES for t in study.tables if t.data and "year" in t.keys):
        for row in table(yearly.file):
            details = (row.get("date", ""), row.get("flags", ""))
            seen = _Year(_number(row[yearly.data[-1]]), row["used"] == "true", details)
            stations[row["station"]].by_label[yearly.label_of(row)][_year(row)][seen] += 1
    for design in (own for own in every_table().values() if own.design_values):
        for row in table(design.file):
            name = row[design.keys[0]]
            if design in owners:
                subject = subjects.setdefault((owners[design], name), _Station(row))
            else:
                subject = stations[name]
            subject.levels[design.label_of(row), float(row["return_period"])] = row
    for row in table("observations.csv"):
        details = tuple(row.get(column, "") for column in ("date", "flags", "lower", "upper"))
        seen = _Year(_number(row["value"]), row["used"] == "true", details)
        stations[row["station"]].years[_year(row)][seen] += 1
        if seen.used and seen.value is not None and row.get("historic") != "true":
            stations[row["station"]].gauged.append(seen.value)
    for row in table("events.csv"):
        stations[row["station"]].events.append(row)
    has_events = in_analysis(analysis, EVENTS.file) in files
    return Snapshot(manifest, analysis, stations, has_events, subjects)


def compare(old: Sequence[Snapshot], new: Sequence[Snapshot]) -> dict[str, Changes]:
    """For each analysis of either edition. All the stations of a new one count as added."""
    found, left = {}, list(old)
    for after in new:
        before = next(
            (other for other in left if _correspond(other, after, len(old), len(new))), None
        )
        left = [other for other in left if other is not before]
        found[after.analysis] = compare_pair(
            before or replace(after, stations={}, subjects={}), after
        )
    gone = {
        before.analysis: compare_pair(before, replace(before, stations={}, subjects={}))
        for before in left
    }
    return found | {name or "analysis": changes for name, changes in gone.items()}


def _correspond(old: Snapshot, new: Snapshot, *counts: int) -> bool:
    """By name. An edition's only analysis has none, and goes with the first of its quantity."""
    if old.analysis == new.analysis or (old.analysis and new.analysis):
        return old.analysis == new.analysis
    return max(counts) == 1 or _same_quantity(old, new)


def _same_quantity(old: Snapshot, new: Snapshot) -> bool:
    keys = ("extreme", "duration_days", "season")
    return all(old.settings.get(key) == new.settings.get(key) for key in keys)


def compare_pair(old: Snapshot, new: Snapshot) -> Changes:
    """Two analyses, whatever their names, of one edition or of two."""
    former = _renamed(old, new)
    ids = sorted((old.stations.keys() | new.stations.keys()) - set(former.values()))
    changed = [found for s in ids if (found := _station_changes(s, former.get(s, s), old, new))]
    before, after = old.manifest, new.manifest
    fitted = (station for station in new.stations.values() if station.levels)
    periods = Counter(_headline_period(station, station, new) for station in fitted)
    return Changes(
        old_edition=before.config["report"]["edition"],
        new_edition=after.config["report"]["edition"],
        versions=_changes(before.versions | before.builds, after.versions | after.builds),
        settings=_changes(_shared_settings(old), _shared_settings(new)),
        stations=tuple(sorted(changed, key=_largest_first)),
        unchanged=len(ids) - len(changed),
        subjects=tuple(sorted(_subject_changes(old, new), key=_largest_first)),
        analyses=None if old.analysis == new.analysis else (old.analysis, new.analysis),
        headline_periods=tuple(period for period, _ in periods.most_common()),
        other_quantity=not _same_quantity(old, new),
    )


def _subject_changes(old: Snapshot, new: Snapshot) -> Iterator[StationChanges]:
    """What differs for each subject of a network study: its own settings, and its design values."""
    for study, name in sorted(old.subjects.keys() | new.subjects.keys()):
        before, after = old.subjects.get((study, name)), new.subjects.get((study, name))
        if before is None or after is None:
            unit = (new if after else old).subjects[study, name].row["unit"]
            yield StationChanges(name, "", "added" if after else "removed", unit, study=study)
            continue
        settings = _changes(*(_subject_settings(own, study, name) for own in (old, new)))
        findings = _changes({"status": before.row["status"]}, {"status": after.row["status"]})
        findings = findings or _changes({"unit": before.row["unit"]}, {"unit": after.row["unit"]})
        moves = () if findings else _moves(before, after)
        if settings or findings or moves:
            unit = after.row["unit"]
            found = StationChanges(
                name, "", "changed", unit, (), settings, findings, moves, study=study
            )
            yield _with_headlines(found, before, after, new)


def _subject_settings(snapshot: Snapshot, study: str, name: str) -> dict[str, Any]:
    """Empty where the subjects come from a file, whose checksum is among the shared settings."""
    given = snapshot.manifest.config.get(study)
    return flattened(given.get(name) or {}) if isinstance(given, dict) else {}


def _renamed(old: Snapshot, new: Snapshot) -> dict[str, str]:
    """New ids with the old ids that have gone and held the same values, where the match is sole."""

    def values(station: _Station) -> set[tuple[int | None, float]]:
        return {(y, seen.value) for y, row in station.years.items() for seen in row if seen.value}

    gone = {s: values(old.stations[s]) for s in old.stations.keys() - new.stations.keys()}
    holders = defaultdict(list)
    for station, held in gone.items():
        for value in held:
            holders[value].append(station)
    pairs = [
        (station, other)
        for station in new.stations.keys() - old.stations.keys()
        for other, shared in Counter(
            other for value in values(new.stations[station]) for other in holders.get(value, ())
        ).items()
        if shared >= max(_FEWEST_SHARED, _SHARED * len(gone[other]))
    ]
    claims = Counter(station for pair in pairs for station in pair)
    return {station: other for station, other in pairs if claims[station] == claims[other] == 1}


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested sections as dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        is_section = isinstance(value, dict)
        flat |= flattened(value, f"{prefix}{key}.") if is_section else {prefix + key: value}
    return flat


def _shared_settings(snapshot: Snapshot) -> dict[str, Any]:
    """Folders are left out: the same edition may be made in any."""
    manifest, config = snapshot.manifest, snapshot.manifest.config
    report = {
        k: v for k, v in config["report"].items() if k not in ("logo", "templates", "edition")
    }
    settings = flattened({"analysis": snapshot.settings, "report": report})
    for item in manifest.inputs:
        name = PurePosixPath(item.path).name
        if item.source is None:
            settings[f"{item.role}.{name}"] = (item.sha256 or "")[:12]
            continue
        options = config["sources"][item.source].items()
        wanted = {key: value for key, value in options if key not in _UNCOMPARED_OF_A_SOURCE}
        settings |= flattened(wanted, f"sources.{name}.")
    return settings


def _own_settings(snapshot: Snapshot, station: str) -> dict[str, Any]:
    own = dict(snapshot.manifest.config["stations"].get(station, {}))
    special = own.pop("analyses", {}).get(snapshot.analysis)
    return flattened(own | {"analysis": special or own.get("analysis") or snapshot.settings})


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> tuple[Change, ...]:
    pairs = (Change(key, _text(old.get(key)), _text(new.get(key))) for key in {**old, **new})
    return tuple(change for change in pairs if change.old != change.new)


def _text(value: object) -> str:
    if value is None or value == []:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _station_changes(
    station: str, former: str, old: Snapshot, new: Snapshot
) -> StationChanges | None:
    before, after = old.stations.get(former), new.stations.get(station)
    if before is None or after is None:
        row = (new if after else old).stations[station].row
        return StationChanges(station, row["name"], "added" if after else "removed", row["unit"])
    settings: tuple[Change, ...] = ()
    if former in old.manifest.config["stations"] or station in new.manifest.config["stations"]:
        shared = _changes(_own_settings(old, ""), _own_settings(new, ""))
        own = _changes(_own_settings(old, former), _own_settings(new, station))
        settings = tuple(change for change in own if change not in shared)
    findings = _changes(_findings(before.row), _findings(after.row))
    # Values in different units cannot be compared; the finding says that the unit changed.
    same_unit = before.row["unit"] == after.row["unit"]
    years = tuple(c for c in _year_changes(before, after) if same_unit or c.kind != "revised")
    moves = _moves(before, after) if same_unit else ()
    events: tuple[EventChange, ...] = ()
    if same_unit and old.has_events and new.has_events and before.events and after.events:
        rules = _event_rules(_own_settings(old, former)), _event_rules(_own_settings(new, station))
        if _checksums_of(former, old) != _checksums_of(station, new):
            events = tuple(_event_changes(before, after, same_rules=rules[0] == rules[1]))
        if _has_only_events(before) and _has_only_events(after):
            years = ()
    row = after.row
    found = StationChanges(
        station, row["name"], "changed", row["unit"], years, settings, findings, moves, "", events
    )
    found = _with_headlines(found, before, after, new)
    if former != station:
        return replace(found, kind="renamed", former=former)
    return found if years or events or settings or findings or moves else None


def _findings(row: Row) -> dict[str, str]:
    return {
        "status": row["status"],
        "verdict": _VERDICTS[row["gumbel_rejected"]],
        "distribution": f"{row['distribution']}/{row['estimator']}" if row["distribution"] else "",
        "unit": row["unit"],
        "prior": f"mean {row['prior_mean']}, s.d. {row['prior_sd']}" if row.get("prior_sd") else "",
        "threshold": _rounded(row.get("threshold", "")),
        "years observed": _rounded(row.get("years_observed", "")),
    }


def _rounded(text: str) -> str:
    return f"{float(text):.6g}" if text else ""


def _checksums_of(station: str, snapshot: Snapshot) -> list[str | None]:
    """Those of the files that hold the station."""
    return [item.sha256 for item in snapshot.manifest.inputs if station in item.stations]


def _has_only_events(station: _Station) -> bool:
    """Whether observations.csv repeats the station's events, for want of annual maxima."""
    years = Counter(
        (year, seen.value) for year, row in station.years.items() for seen in row.elements()
    )
    return years == Counter((_year(row), _number(row["value"])) for row in station.events)


def _event_rules(settings: Mapping[str, Any]) -> list[object]:
    """The settings, other than the threshold, that decide which days are events."""
    keys = ("over_threshold.separation_days", "over_threshold.trough", "season")
    prefixes = tuple(f"analysis.{key}" for key in keys)
    return [(key, value) for key, value in settings.items() if key.startswith(prefixes)]


def _event_changes(before: _Station, after: _Station, *, same_rules: bool) -> Iterator[EventChange]:
    """The peaks whose data changed. One that merely fell to the other side of the threshold, or
    that other rules merge with its neighbour, is as it was."""
    floor = max(float(station.row["threshold"]) for station in (before, after))
    old, new = (_peaks_by_date(station) for station in (before, after))
    for date in sorted(old.keys() | new.keys()):
        gone = sorted((old[date] - new[date]).elements())
        come = sorted((new[date] - old[date]).elements())
        while date and gone and come:
            was, now = gone.pop(), come.pop()
            if _differ(was[0], now[0]) or was[1] != now[1]:
                yield EventChange("revised", date, was[0], now[0])
        if same_rules:
            yield from (EventChange("removed", date, x, None) for x, _ in gone if x > floor)
            yield from (EventChange("added", date, None, x) for x, _ in come if x > floor)


def _peaks_by_date(station: _Station) -> dict[str, Counter[tuple[float, str]]]:
    """The value and flags of each peak, under its date, its year, or neither."""
    peaks: dict[str, Counter[tuple[float, str]]] = defaultdict(Counter)
    for row in station.events:
        if row["value"]:
            date = row["date"].removesuffix("T00:00") or row["year"]
            peaks[date][float(row["value"]), row["flags"]] += 1
    return peaks


def _year(row: Row) -> int | None:
    return int(row["year"]) if row["year"] else None


def _year_changes(before: _Station, after: _Station) -> Iterator[YearChange]:
    if not (before.by_label and after.by_label):
        yield from _changes_of_years(before.years, after.years)
        return
    for label in {**before.by_label, **after.by_label}:
        changes = _changes_of_years(before.by_label[label], after.by_label[label])
        yield from (replace(change, label=label) for change in changes)


def _changes_of_years(before: _Years, after: _Years) -> Iterator[YearChange]:
    for year in sorted(before.keys() | after.keys(), key=lambda y: (y is None, y)):
        gone = list((before[year] - after[year]).elements())
        come = list((after[year] - before[year]).elements())
        # Values without a year cannot be paired, so none of them counts as revised.
        while year is not None and gone and come:
            old, new = gone.pop(0), come.pop(0)
            if old.used != new.used:
                yield YearChange("included" if new.used else "excluded", year, old.value, new.value)
            elif _differ(old.value, new.value) or old.details != new.details:
                yield YearChange("revised", year, old.value, new.value)
        yield from (YearChange("removed", year, old.value, None) for old in gone)
        yield from (YearChange("added", year, None, new.value) for new in come)


def _moves(before: _Station, after: _Station) -> tuple[Move, ...]:
    moves: list[Move] = []
    for key in sorted(before.levels.keys() | after.levels.keys()):
        moves += _moves_of_row(before.levels.get(key, {}), after.levels.get(key, {}), *key)
    return tuple(sorted(moves, key=lambda move: -abs(move.relative or 0)))


def _moves_of_row(before: Row, after: Row, label: str, period: float) -> Iterator[Move]:
    was, now = _figures(before), _figures(after)
    for column in _COLUMNS:
        old, new = was[column], now[column]
        if column == "design_value" and (old, new) == (was["estimate"], now["estimate"]):
            continue
        if _differ(old, new):
            relative = (new - old) / abs(old) if old and new is not None else None
            yield Move(period, column, old, new, relative, label)


def _with_headlines(
    found: StationChanges, before: _Station, after: _Station, new: Snapshot
) -> StationChanges:
    """Add the moves at the headline return period, and how the report prints such values.

    Of several curves, as for several durations, the one that moved most stands for all.
    """
    if not found.moves:
        return found
    period = _headline_period(before, after, new)
    was, now = (_adopted_rows(station, period) for station in (before, after))
    by_curve = []
    for label in sorted(was.keys() | now.keys()):
        moves = _moves_of_row(was.get(label, {}), now.get(label, {}), label, period)
        by_curve.append(tuple(move for move in moves if not move.of_limit))
    return replace(
        found,
        headlines=max(
            by_curve, key=lambda moves: [abs(m.relative or 0) for m in moves], default=()
        ),
        digits=max(_digits(before), _digits(after)),
        in_doubt=any(
            own.row.get("severity") == "critical" for own in (before, after) if own.levels
        ),
    )


def _headline_period(before: _Station, after: _Station, new: Snapshot) -> float:
    """It is chosen among the return periods that both have, if they share any."""
    # Imported here because planning reads this module, and should not wait for the statistics.
    from hydrofreq.analysis.levels import headline_row

    was, now = ({period for _, period in station.levels} for station in (before, after))
    periods = sorted(was & now or now or was)
    return periods[headline_row(periods, after.row.get("extreme") or new.settings["extreme"])]


def _adopted_rows(station: _Station, period: float) -> dict[str, Row]:
    """The rows to design by at one return period, by their labels. A sole one needs none."""
    rows = {
        label: row
        for (label, own), row in station.levels.items()
        if own == period and is_adopted(row)
    }
    return {"": next(iter(rows.values()))} if len(rows) == 1 else rows


def _digits(station: _Station) -> int:
    """The significant figures of the station's report, worked out from the tables."""
    events = [
        float(row["value"]) for row in station.events if row["value"] and row["used"] == "true"
    ]
    curves = defaultdict(list)
    for (label, _), row in station.levels.items():
        if row["estimate"] and is_adopted(row):
            curves[label].append(float(row["estimate"]))
    needed = (precision.digits_needed(events or station.gauged, own) for own in curves.values())
    return max(needed, default=precision.USUAL_DIGITS)


def _figures(row: Row) -> dict[MovedColumn, float | None]:
    """Before there were allowances, the design value was the estimate."""
    row = {"design_value": row.get("estimate", "")} | row
    return {column: _number(row.get(column, "")) for column in _COLUMNS}


def _largest_first(station: StationChanges) -> tuple[float, float]:
    """By the move at the headline return period, and then by the largest at any."""
    shares = (abs(move.relative or 0) for move in station.moves if not move.of_limit)
    return -station.headline_share, -max(shares, default=0)


def _differ(old: float | None, new: float | None) -> bool:
    if old is None or new is None:
        return old != new
    return abs(new - old) > _ROUNDING * abs(old)


def _number(text: str) -> float | None:
    return float(text) if text else None
