"""Annual tables to observations: each peak's year, duplicates, and rivals for one year."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from hydrofreq.core.messages import msg, nmsg
from hydrofreq.core.record import Peak, Record
from hydrofreq.core.years import YearConvention
from hydrofreq.series.conflicts import SAME, conflict_message, note_duplicates, note_settled
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection

_DATE = re.compile(r"(\d{1,4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d))?)?)?")
_BLANK = (None, None)
_LESSER = msg("Not the most extreme value of its year.")
NO_VALUE = msg("No value is given for this year.")


@dataclass(frozen=True)
class _Row:
    observation: Observation
    source: str
    line: int


def _date_parts(peak: Peak) -> tuple[int | None, ...]:
    """Year, month, day and hour, as far as they are known."""
    match = _DATE.match(peak.date or "")
    return tuple(int(p) if p else None for p in match.groups()) if match else (None,) * 4


def has_month(peak: Peak) -> bool:
    return bool(peak.either or _date_parts(peak)[1])


def year_by_date(peak: Peak, convention: YearConvention) -> int | None:
    """A peak with no month keeps its printed year; one with no hour goes to the year that opens."""
    year, month, day, hour = _date_parts(peak)
    if year is None or not month:
        return year
    early = day == 1 and hour is not None and hour < convention.start_hour
    return int(convention.year_of(year, month, early))


def _own_convention(record: Record) -> YearConvention | None:
    """The convention of the table's year column, where the format or the dates show it."""
    dated = [p for p in record.peaks if p.year is not None and has_month(p)]
    if record.convention is None and dated and all(_date_parts(p)[0] == p.year for p in dated):
        return YearConvention()
    return record.convention


def _year(peak: Peak, own: YearConvention, wanted: YearConvention) -> int | None:
    regrouped = (own.start_month, own.start_hour) != (wanted.start_month, wanted.start_hour)
    if peak.year is None or (regrouped and own.month_known and has_month(peak)):
        return year_by_date(peak, wanted)
    if own.month_known and own.start_month != wanted.start_month:
        return peak.year
    return peak.year - own.offset + wanted.offset


def _certain_year(
    peak: Peak, record: Record, own: YearConvention, selection: Selection, journal: Journal
) -> int | None:
    """Where day and month cannot be told apart, go on only if the year is the same either way."""
    readings = [replace(peak, date=date) for date in peak.either] or [peak]
    year, *others = (_year(reading, own, selection.convention) for reading in readings)
    if any(other != year for other in others):
        journal.fail(
            msg(
                "{source}, line {line}: the date may be {first} or {second}, which lie in "
                "different water years. Set date_format for that source.",
                source=record.source,
                line=peak.line,
                first=peak.either[0],
                second=peak.either[1],
            )
        )
    return year


def observe(peak: Peak, year: int | None, selection: Selection) -> Observation:
    """One row under the flags and exclusions, before any comparison with other rows."""
    value, lower, upper = peak.value, None, None
    if peak.upper is not None and peak.upper != value:
        value, lower, upper = None, value, peak.upper
    historic = "historic" in selection.roles(peak.flags)
    observation = Observation(year, value, False, peak.date, lower, upper, historic, peak.flags)
    reason = selection.exclusion(year) or selection.flag_reason(peak.flags)
    if observation.face_value is None:
        reason = reason or NO_VALUE
    return selection.bounded(replace(observation, used=reason is None, reason=reason))


def peak_observations(
    records: Sequence[Record], selection: Selection, journal: Journal
) -> list[Observation]:
    """Every row, in time order. Historic peaks are marked used until their periods are known."""
    by_year: dict[int, list[tuple[Peak, str]]] = {}
    undated = []
    for record in records:
        own = _own_convention(record) or selection.convention
        for peak in record.peaks:
            year = _certain_year(peak, record, own, selection, journal)
            if year is None:
                undated.append(observe(peak, None, selection))
            else:
                by_year.setdefault(year, []).append((peak, record.source))
    if by_year:
        reason = msg("It has no year, unlike the other values.")
        undated = [replace(o, used=False, reason=o.reason or reason) for o in undated]
    elif len(records) > 1:
        message = msg("Files without years were joined: a year in two of them counts twice.")
        journal.warn("undated-files", "caution", message)

    rows = {
        year: [
            _Row(observe(peak, year, selection), source, peak.line)
            for peak, source in _without_duplicates(by_year[year])
        ]
        for year in sorted(by_year)
    }
    note_duplicates(sum(map(len, by_year.values())) - sum(map(len, rows.values())), journal)
    return _one_a_year(rows, selection, journal) + undated


def _without_duplicates(peaks: list[tuple[Peak, str]]) -> list[tuple[Peak, str]]:
    """Equal values of one year are one row, which has the flags of all and the fullest date."""
    if len(peaks) == 1:
        return peaks
    valued = {i: peak for i, (peak, _) in enumerate(peaks) if (peak.value, peak.upper) != _BLANK}
    kept: dict[int, Peak] = {}
    last = -1
    for index in sorted(valued, key=lambda i: valued[i].value or 0):
        peak = valued[index]
        if kept and _same_value(kept[last], peak):
            date = max(kept[last].date or "", peak.date or "", key=len) or None
            flags = tuple(dict.fromkeys(kept[last].flags + peak.flags))
            kept[last] = replace(kept[last], date=date, flags=flags)
        else:
            kept[index], last = peak, index
    dates = {peak.date for peak in valued.values()} | ({None} if valued else set())
    for index, (peak, _) in enumerate(peaks):
        if index not in valued and peak.date not in dates:
            kept[index] = peak
            dates.add(peak.date)
    return [(kept[index], peaks[index][1]) for index in sorted(kept)]


def _same_value(one: Peak, other: Peak) -> bool:
    pairs = ((one.value, other.value), (one.upper, other.upper))
    return all(
        a == b if a is None or b is None else math.isclose(a, b, rel_tol=SAME) for a, b in pairs
    )


def _one_a_year(
    rows: dict[int, list[_Row]], selection: Selection, journal: Journal
) -> list[Observation]:
    observations = []
    crowded, settled = [], 0
    for year, given in rows.items():
        year_rows = _without_surpassed_bounds(given) if selection.sign > 0 else given
        observations += [row.observation for row in year_rows if not row.observation.used]
        for historic in (True, False):
            rivals = [
                row
                for row in year_rows
                if row.observation.used and row.observation.historic == historic
            ]
            accounts = _accounts_of_each_event(rivals)
            events = [_settle(rows, year, selection, journal) for rows in accounts]
            settled += sum(len(rows) > 1 for rows in accounts)
            crowded += [year] * (len(events) > 1)
            observations += _keep_most_extreme([o for event in events for o in event], selection)
    note_settled(settled, selection.rules, journal)
    if crowded:
        message = nmsg(
            "{count} year holds more than one value, of which the most extreme is used ({years}). "
            "If the table has one value for each water year, set year.start_month.",
            "{count} years hold more than one value, of which the most extreme is used ({years}). "
            "If the table has one value for each water year, set year.start_month.",
            len(crowded),
            years=name_years(crowded, selection.convention),
        )
        journal.warn("several-in-a-year", "caution", message)
    return sorted(observations, key=lambda o: (o.year, o.date or ""))


def _without_surpassed_bounds(rows: list[_Row]) -> list[_Row]:
    """A value marked as less than the year's peak does not rival the peak that its file gives."""
    highest: dict[tuple[str, bool], float] = {}
    for row in rows:
        if (o := row.observation).used and o.value is not None and not o.censored:
            key = (row.source, o.historic)
            highest[key] = max(o.value, highest.get(key, o.value))

    def surpassed(row: _Row) -> bool:
        o = row.observation
        peak = highest.get((row.source, o.historic), -math.inf)
        return o.used and o.upper is None and o.lower is not None and o.lower < peak

    return [
        replace(row, observation=replace(row.observation, used=False, reason=_LESSER))
        if surpassed(row)
        else row
        for row in rows
    ]


def _accounts_of_each_event(rivals: list[_Row]) -> list[list[_Row]]:
    """Rows tell of separate events only if one file gives them separate dates."""
    by_date: dict[str, list[_Row]] = {}
    for row in rivals:
        by_date.setdefault(row.observation.date or "", []).append(row)
    dates = sorted(by_date)
    vague = any(later.startswith(date) for date, later in pairwise(dates))
    if vague or len({row.source for row in rivals}) > 1:
        return [rivals]
    return list(by_date.values())


def _settle(
    rows: list[_Row], year: int, selection: Selection, journal: Journal
) -> list[Observation]:
    """Different values for one event: keep the one that the config's rule names, or fail."""
    observations = [row.observation for row in rows]
    if len(rows) == 1:
        return observations
    values = [o.face_value or 0.0 for o in observations]
    rule = selection.rules.conflicts
    winner = {
        "first": 0,
        "last": len(rows) - 1,
        "highest": values.index(max(values)),
        "lowest": values.index(min(values)),
    }.get(rule)
    if winner is None:
        one, other = ((value, r.source, r.line) for value, r in zip(values[:2], rows, strict=False))
        journal.fail(conflict_message(selection.convention.name(year), one, other))
        reason = msg("Another row gives a different value for this year.")
    else:
        reason = msg("Gives way to another value for this year (conflicts: {rule}).", rule=rule)
    return [
        o if index == winner else replace(o, used=False, reason=reason)
        for index, o in enumerate(observations)
    ]


def _keep_most_extreme(observations: list[Observation], selection: Selection) -> list[Observation]:
    used = (o for o in observations if o.used)
    kept = max(used, key=lambda o: selection.sign * (o.face_value or 0), default=None)
    return [
        o if o is kept or not o.used else replace(o, used=False, reason=_LESSER)
        for o in observations
    ]
