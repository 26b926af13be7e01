"""A station's daily or finer rows from all its files: in time order, one for each moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.record import Calendar, Record
from hydrofreq.core.years import YearConvention
from hydrofreq.series.calendars import calendar_of
from hydrofreq.series.conflicts import SAME, conflict_message, note_duplicates, note_settled
from hydrofreq.series.journal import Journal
from hydrofreq.series.selection import Selection
from hydrofreq.series.steps import Step, time_step

_RESOLUTION = {"sub-daily": "M8[s]", "daily": "M8[D]", "monthly": "M8[M]"}


@dataclass(frozen=True, eq=False)
class Timeline:
    """Row i has the codes `flag_sets[flag[i]]`, and is row `origin[i]` of the files end to end."""

    step: Step
    time: NDArray[np.datetime64]
    value: NDArray[np.float64]
    flag: NDArray[np.int32]
    flag_sets: tuple[tuple[str, ...], ...]
    origin: NDArray[np.intp]
    calendar: Calendar = "standard"

    def take(self, index: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Timeline":
        return replace(
            self,
            time=self.time[index],
            value=self.value[index],
            flag=self.flag[index],
            origin=self.origin[index],
        )

    def usable(self, selection: Selection) -> NDArray[np.float64]:
        """The values, with NaN where a flag rules one out."""
        barred = np.array([selection.flag_reason(codes) is not None for codes in self.flag_sets])
        return np.where(barred[self.flag], np.nan, self.value)

    def local_time(self, convention: YearConvention) -> NDArray[np.datetime64]:
        """Times counted so that the day turns at midnight. A date alone is its own day."""
        if self.step != "sub-daily":
            return self.time
        return self.time - np.timedelta64(convention.start_hour, "h")


def joined(records: Sequence[Record]) -> Timeline:
    """All rows in time order; those of one moment stay in the order of the files."""
    parts = [record.series for record in records if record.series is not None]
    offsets = np.cumsum([0, *(len(part.flag_sets) for part in parts)], dtype=np.int32)
    step = time_step(max((part.time for part in parts), key=len))
    time = np.concatenate([part.time.astype(_RESOLUTION[step]) for part in parts])
    rows = Timeline(
        step,
        time,
        np.concatenate([part.value for part in parts]),
        np.concatenate([part.flag + offset for part, offset in zip(parts, offsets, strict=False)]),
        tuple(codes for part in parts for codes in part.flag_sets),
        np.arange(time.size),
        "standard" if step == "monthly" else calendar_of(records, time),
    )
    return rows if (time[1:] >= time[:-1]).all() else rows.take(np.argsort(time, kind="stable"))


def distinct(
    rows: Timeline, records: Sequence[Record], selection: Selection, journal: Journal
) -> tuple[Timeline, set[int]]:
    """One row for each moment, and the years in which a conflict remains. Nothing is averaged."""
    opens = np.r_[True, rows.time[1:] != rows.time[:-1]]
    if opens.all():
        return rows, set()
    starts, moment = np.flatnonzero(opens), np.cumsum(opens) - 1
    usable = rows.usable(selection)
    low, high = np.fmin.reduceat(usable, starts), np.fmax.reduceat(usable, starts)
    differ = high - low > SAME * np.abs(high)

    rule = selection.rules.conflicts
    eligible = ~np.isnan(usable)
    if rule in ("highest", "lowest"):
        eligible = usable == (high if rule == "highest" else low)[moment]
    # Prefer an eligible value, then any value, then a blank. Among equals the later row wins,
    # since a later download carries the later flags.
    merit = eligible.astype(np.int8) + ~np.isnan(rows.value)
    best = merit == np.maximum.reduceat(merit, starts)[moment]
    place = np.arange(moment.size)
    if rule == "first":
        kept = np.minimum.reduceat(np.where(best, place, moment.size), starts)
    else:
        kept = np.maximum.reduceat(np.where(best, place, -1), starts)
    result = rows.take(kept)

    note_duplicates(int(moment.size - starts.size - differ.sum()), journal)
    note_settled(int(differ.sum()), selection.rules, journal)
    if rule != "fail":
        return result, set()
    years = selection.convention.years_of(result.local_time(selection.convention)[differ])
    disputed = {year for year in np.unique(years).tolist() if selection.exclusion(year) is None}
    if disputed:
        first = np.flatnonzero(differ)[np.argmax(years == min(disputed))]
        pair = sorted(np.argmax((moment == first) & (usable == v[first])) for v in (low, high))
        one, other = ((float(usable[i]), *_place(int(rows.origin[i]), records)) for i in pair)
        journal.fail(conflict_message(str(result.time[first]), one, other))
    return result, disputed


def _place(origin: int, records: Sequence[Record]) -> tuple[str, int]:
    for record in records:
        assert record.series is not None
        if origin < record.series.line.size:
            return record.source, int(record.series.line[origin])
        origin -= record.series.line.size
    raise IndexError(origin)
