"""A time series to annual extremes: calendar-bounded blocks, n-day means and completeness."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.series import calendars
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection
from hydrofreq.series.steps import DAY, durations
from hydrofreq.series.timeline import Timeline

PARTIAL = "partial"


@dataclass(frozen=True, eq=False)
class Block:
    """The rows of one year or season. `day` is each row's place among its `dates`."""

    year: int
    dates: NDArray[np.datetime64]
    rows: Timeline
    day: NDArray[np.int64]
    seconds: NDArray[np.int64]

    @property
    def days(self) -> int:
        return len(self.dates)


@dataclass(frozen=True)
class _Extreme:
    value: float
    date: str
    flags: tuple[str, ...]


def annual_extremes(
    rows: Timeline,
    season: tuple[int, ...],
    totals: bool,
    disputed: set[int],
    selection: Selection,
    journal: Journal,
) -> list[Observation]:
    """One observation for each year that has a row. `totals` sums n days instead of averaging."""
    observations, partial, masked, out_of_range = [], [], [], []
    valued = rows.local_time(selection.convention)[~np.isnan(rows.value)]
    last_day = valued[-1].astype("M8[D]") if valued.size else None
    for block in year_blocks(rows, season, selection):
        usable = block.rows.usable(selection)
        coverage = _coverage(block, usable)
        extreme = _extreme(block, usable, totals, selection)
        unfiltered = extreme
        if (np.isnan(usable) != np.isnan(block.rows.value)).any():
            unfiltered = _extreme(block, block.rows.value, totals, selection)

        reason = selection.exclusion(block.year)
        if block.year in disputed:
            reason = msg("Rows of this year give different values for one date.")
        reason = reason or _flagged_out(block, extreme, coverage, selection)
        if reason is None and extreme is None:
            reason = _why_empty(coverage, selection)
        if reason is None and not _complete(coverage, selection):
            reason = why_incomplete(block, coverage, last_day, selection)
            partial.append(block.year)

        shown = extreme or unfiltered
        observation = Observation(block.year, None, reason is None, reason=reason)
        if shown is not None:
            observation = replace(
                observation, value=shown.value, date=shown.date, flags=shown.flags
            )
        if extreme and unfiltered and extreme.value != unfiltered.value:
            why = selection.flag_reason(unfiltered.flags)
            flagged = Observation(block.year, unfiltered.value, False, unfiltered.date, reason=why)
            observation = replace(observation, masked=flagged)
        observations.append(selection.bounded(replace(observation, coverage=coverage)))
        if reason is None and extreme and unfiltered and extreme.value != unfiltered.value:
            masked.append(block.year)
        is_exact = reason is None and not observations[-1].censored
        if is_exact and _open_ended(block.rows, selection).any():
            out_of_range.append(block.year)
    _warn_of_out_of_range(out_of_range, selection, journal)
    warn_of_masked(masked, selection, journal)
    return keep_records(observations, set(partial), selection, journal)


def year_blocks(rows: Timeline, season: tuple[int, ...], selection: Selection) -> Iterator[Block]:
    convention = selection.convention
    seconds = durations(rows.time, rows.step)
    dates = rows.local_time(convention).astype("M8[D]")
    years = convention.years_of(calendars.months_of(dates, rows.calendar))
    edges = np.flatnonzero(np.r_[True, years[1:] != years[:-1], True])
    delay = (season[0] - convention.start_month) % 12 if season else 0
    for first, last in pairwise(edges):
        year = int(years[first])
        month = convention.first_month(year) + delay
        limits = calendars.first_days(np.array([month, month + (len(season) or 12)]), rows.calendar)
        within = slice(*(first + np.searchsorted(dates[first:last], limits)))
        own = calendars.days_between(limits[0], limits[1], rows.calendar)
        day = np.searchsorted(own, dates[within], side="right") - 1
        yield Block(year, own, rows.take(within), day, seconds[within])


def _coverage(block: Block, values: NDArray[np.float64]) -> float:
    return min(1.0, int(block.seconds[~np.isnan(values)].sum()) / (block.days * DAY))


def _complete(coverage: float, selection: Selection) -> bool:
    return coverage >= selection.rules.min_coverage


def _extreme(
    block: Block, values: NDArray[np.float64], totals: bool, selection: Selection
) -> _Extreme | None:
    """The block's extreme. Of equal values it is the first, or the first that is only a bound."""
    rows, length = block.rows, selection.rules.duration_days
    if length is None:
        if np.isnan(values).all():
            return None
        index = int(np.nanargmax(selection.sign * values))
        if (bounds := (values == values[index]) & _open_ended(rows, selection)).any():
            index = int(bounds.argmax())
        date = str(rows.time[index])[: len("2001-01-01T00:00")]
        return _Extreme(float(values[index]), date, rows.flag_sets[rows.flag[index]])
    if length > block.days:
        return None
    # Each window is summed afresh: a running sum would turn a week of zeros into 1e-13.
    windows = sliding_window_view(_daily(block, values, totals, selection), length)
    sums = windows.sum(axis=1)
    if np.isnan(sums).all():
        return None
    index = int(np.nanargmax(selection.sign * sums))
    inside = np.unique(rows.flag[(block.day >= index) & (block.day < index + length)])
    flags = tuple(sorted({code for flag in inside for code in rows.flag_sets[flag]}))
    value = math.fsum(windows[index]) / (1 if totals else length)
    return _Extreme(float(f"{value:.15g}"), str(block.dates[index]), flags)


def _open_ended(rows: Timeline, selection: Selection) -> NDArray[np.bool_]:
    """Mark the rows whose true value is more extreme than the one given, if any is given."""
    role = "above" if selection.sign > 0 else "below"
    marked = [
        role in selection.roles(codes) and selection.flag_reason(codes) is None
        for codes in rows.flag_sets
    ]
    return np.array(marked)[rows.flag]


def _daily(
    block: Block, values: NDArray[np.float64], totals: bool, selection: Selection
) -> NDArray[np.float64]:
    """One value for each day of the block. A sub-daily day must be as complete as a year."""
    daily = np.full(block.days, np.nan)
    if block.rows.step == "daily":
        daily[block.day] = values
        return daily
    known = ~np.isnan(values)
    day, seconds = block.day[known], block.seconds[known]
    observed = np.bincount(day, seconds, block.days)
    amount = np.bincount(day, values[known] * (1 if totals else seconds), block.days)
    complete = (observed > 0) & (observed >= selection.rules.min_coverage * DAY)
    daily[complete] = amount[complete] / (1 if totals else observed[complete])
    return daily


def _flagged_out(
    block: Block, extreme: _Extreme | None, coverage: float, selection: Selection
) -> Message | None:
    """The flag's own reason, where the year would have served but for its flagged values."""
    rows = block.rows
    lost = extreme is None or (
        not _complete(coverage, selection) and _complete(_coverage(block, rows.value), selection)
    )
    if not lost:
        return None
    flags, counts = np.unique(rows.flag[~np.isnan(rows.value)], return_counts=True)
    commonest_first = flags[np.argsort(-counts, kind="stable")]
    reasons = (selection.flag_reason(rows.flag_sets[flag]) for flag in commonest_first)
    return next(filter(None, reasons), None)


def _why_empty(coverage: float, selection: Selection) -> Message:
    if coverage == 0:
        return msg("No value is given for this year.")
    return msg("No run of {days} days is complete.", days=selection.rules.duration_days or 1)


def why_incomplete(
    block: Block, coverage: float, last_day: np.datetime64 | None, selection: Selection
) -> Message:
    shares = msg(
        "{coverage:.0%} observed, {required:.0%} required",
        coverage=_rounded_down(coverage),
        required=selection.rules.min_coverage,
    )
    if last_day is not None and block.dates[0] <= last_day < block.dates[-1]:
        return msg(
            "Incomplete year: the record ends on {date} ({shares}).",
            date=str(last_day),
            shares=shares,
        )
    return msg("Incomplete year ({shares}).", shares=shares)


def _rounded_down(share: float) -> float:
    """So that 89.9% is not printed as the 90% that it fails to reach."""
    return math.floor(share * 100) / 100


def keep_records(
    observations: list[Observation], partial: set[int], selection: Selection, journal: Journal
) -> list[Observation]:
    """Use incomplete years that pass every complete one: gauges fail in great floods.

    Their number is capped, because where most years are incomplete, to pick the high ones would
    bias the sample more than to drop them.
    """

    def size(observation: Observation) -> float:
        return selection.sign * (observation.value or 0.0)

    complete = [size(o) for o in observations if o.used]
    record = max(complete, default=math.inf)
    beyond = [o for o in observations if o.year in partial and size(o) > record]
    kept = {o.year for o in sorted(beyond, key=size)[-max(1, len(complete) // 10) :]}
    warn_of_kept(kept, selection, journal)
    return [_kept(o) if o.year in kept else o for o in observations]


def warn_of_kept(kept: set[int | None], selection: Selection, journal: Journal) -> None:
    if kept:
        message = nmsg(
            "{count} incomplete year is used, as it passes every complete year ({years}). Its true "
            "value may be more extreme still.",
            "{count} incomplete years are used, as they pass every complete year ({years}). Their "
            "true values may be more extreme still.",
            len(kept),
            years=name_years(kept, selection.convention),
        )
        journal.warn("partial-year-kept", "caution", message)


def _kept(observation: Observation) -> Observation:
    reason = msg(
        "Used although incomplete ({coverage:.0%} observed): it passes every complete year.",
        coverage=_rounded_down(observation.coverage or 0.0),
    )
    return replace(observation, used=True, reason=reason, flags=(*observation.flags, PARTIAL))


def _warn_of_out_of_range(years: list[int], selection: Selection, journal: Journal) -> None:
    if years:
        message = msg(
            "Some readings are only known to lie beyond a limit, so the extreme of their year may "
            "be more severe than the value used ({years}). Check those years against another "
            "record.",
            years=name_years(years, selection.convention),
        )
        journal.warn("beyond-range", "caution", message)


def warn_of_masked(years: list[int], selection: Selection, journal: Journal) -> None:
    if years:
        message = nmsg(
            "In {count} year a value left out for its flag is more extreme than the one used "
            "({years}).",
            "In {count} years a value left out for its flag is more extreme than the one used "
            "({years}).",
            len(years),
            years=name_years(years, selection.convention),
        )
        journal.warn("flagged-extreme", "caution", message)
