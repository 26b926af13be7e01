"""A rain series as a depth for every step of each year, with NaN for the gaps.

Each year has a step of its own, since gauges are replaced by finer ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.series.blocks import Block, year_blocks
from hydrofreq.series.selection import Selection
from hydrofreq.series.steps import DAY
from hydrofreq.series.timeline import Timeline

Seconds = NDArray[np.int64]
_MINUTE, _HOUR = 60, 3600
# A year needs this many wet steps to show that its step is longer than the record's usual one.
_FEWEST_ROWS = 30
# A tipping bucket's log has hardly any other value than one tip.
_MOST_TIP_SIZES = 3
_TRIED_STEPS = 30


@dataclass(frozen=True, eq=False)
class YearOfSteps:
    """`depths[i]` fell in the `step` seconds from `phase + i * step` after the start of `block`.

    `slots` has the step into which each of the block's rows falls. Where clocks go back, `depths`
    has the repeated steps twice, and `on_clock` has the step by the clock of each of its values.
    """

    block: Block
    step: int
    phase: int
    depths: NDArray[np.float64]
    slots: NDArray[np.int64]
    on_clock: NDArray[np.int64] | None = None

    def slot_of(self, place: int) -> int:
        """The step by the clock of the depth at this place."""
        return place if self.on_clock is None else int(self.on_clock[place])

    @property
    def coverage(self) -> float:
        return float((~np.isnan(self.depths)).mean())


def lists_wet_steps_only(rows: Timeline) -> bool:
    """Whether many steps have no row, and hardly any row is dry."""
    gaps = np.diff(_in_seconds(rows.time))
    valued = rows.value[~np.isnan(rows.value)]
    if len(valued) < _FEWEST_ROWS or (valued == 0).mean() > 0.2:
        return False
    return bool((gaps > 1.5 * _commonest(gaps)).mean() > 0.05)


def years_of_steps(
    rows: Timeline,
    season: tuple[int, ...],
    selection: Selection,
    *,
    absent_is_dry: bool,
    rate_seconds: int | None,
) -> Iterator[YearOfSteps]:
    """Each year that has a row. `rate_seconds` is the time of the unit, if the values are rates.

    With `absent_is_dry`, a step that has no row is dry, from the first row to the last.
    """
    usual = _usual_step(rows, absent_is_dry)
    for block in year_blocks(rows, season, selection):
        if not len(block.rows.time):
            continue
        seconds = _seconds_into(block, selection, to_minute=usual >= _MINUTE)
        gaps = np.diff(seconds)
        values = block.rows.usable(selection)
        if absent_is_dry:
            own_steps = _steps_of_rows(seconds, values > 0, usual)
        else:
            own_steps = np.full(len(seconds), _step_of_year(gaps, usual))
        # A finer step would take the rain of a long step for that of a short one.
        step = int(own_steps.max())
        values[values < 0] = np.nan
        is_repeat = _second_passes(block) & (usual >= _MINUTE) & (_HOUR % step == 0)
        if rate_seconds:
            spans = np.append(gaps, step)
            spans[np.roll(is_repeat, -1)] = spans[is_repeat]
            values *= np.minimum(spans, own_steps) / rate_seconds
        if not absent_is_dry:
            # A row with no neighbour a step away may hold the rain of a longer time.
            values[
                (np.append(gaps, DAY + 1) > step)
                & (np.insert(gaps, 0, DAY + 1) > step)
                & (step < DAY)
            ] = np.nan

        count = -(-block.days * DAY // step)
        phase = _commonest(seconds % step, zero_counts=True) if usual >= _MINUTE else 0
        slots = np.clip((seconds - phase) // step, 0, count - 1)
        depths = np.bincount(slots, np.where(is_repeat, 0, values), count).astype(np.float64)
        if not absent_is_dry:
            depths[np.bincount(slots, minlength=count) == 0] = np.nan
        else:
            if block.rows.time[0] == rows.time[0]:
                depths[: slots[0]] = np.nan
            if block.rows.time[-1] == rows.time[-1]:
                depths[slots[-1] + 1 :] = np.nan
        year = YearOfSteps(block, step, phase, depths, slots)
        yield _with_repeats(year, slots[is_repeat], values[is_repeat]) if is_repeat.any() else year


def _second_passes(block: Block) -> NDArray[np.bool_]:
    """The rows of an hour that summer time repeats. The readers put each a second after its
    twin."""
    return np.insert(np.diff(_in_seconds(block.rows.time)) == 1, 0, False)


def _with_repeats(
    year: YearOfSteps, slots: NDArray[np.int64], values: NDArray[np.float64]
) -> YearOfSteps:
    """The year with the second pass through an hour after the first, and not added to it."""
    repeated, index = np.unique(slots, return_inverse=True)
    hours = np.split(repeated, np.flatnonzero(np.diff(repeated) * year.step >= _HOUR) + 1)
    places = np.concatenate([np.full(len(hour), hour[-1] + 1) for hour in hours])
    return replace(
        year,
        depths=np.insert(year.depths, places, np.bincount(index, values)),
        on_clock=np.insert(np.arange(len(year.depths)), places, repeated),
    )


def _in_seconds(time: NDArray[np.datetime64]) -> Seconds:
    return time.astype("M8[s]").astype(np.int64)


def _commonest(values: Seconds, *, zero_counts: bool = False) -> int:
    """The commonest of these times, among those of up to a day."""
    counts = np.bincount(values[values <= DAY], minlength=DAY + 1)
    if not zero_counts:
        counts[0] = 0
    return int(counts.argmax()) if counts.any() else DAY


def _to_minute(seconds: Seconds) -> Seconds:
    return (seconds + _MINUTE // 2) // _MINUTE * _MINUTE


def _usual_step(rows: Timeline, absent_is_dry: bool) -> int:
    """The longest step to which nearly all the rows keep, in seconds; 1 for a log of tips."""
    if rows.step == "daily":
        return DAY
    gaps = np.diff(_in_seconds(rows.time))
    if (usual := _commonest(gaps)) < _MINUTE - 5:
        return usual
    lengths, counts = np.unique(_to_minute(gaps), return_counts=True)
    for step in lengths[(lengths > 0) & (lengths <= DAY)][:_TRIED_STEPS][::-1].tolist():
        # Any times keep to whole minutes, so that step must be common too.
        is_shown = step > _MINUTE or counts[lengths == step].sum() >= 0.15 * len(gaps)
        if is_shown and counts[lengths % step == 0].sum() >= 0.95 * len(gaps):
            return int(step)
    # Steps of 15 minutes that give way to steps of 10 keep to 5, which no row shows.
    shared = int(np.gcd.reduce(lengths[counts >= 0.02 * len(gaps)]))
    if _MINUTE < shared <= DAY and counts[lengths % shared == 0].sum() >= 0.95 * len(gaps):
        return shared
    if absent_is_dry and len(np.unique(rows.value[rows.value > 0])) <= _MOST_TIP_SIZES:
        return 1
    raise HydrofreqError(
        msg("The times of the series keep to no regular step. Give the rain in each fixed step.")
    )


def _seconds_into(block: Block, selection: Selection, *, to_minute: bool) -> Seconds:
    """Each row's time from the start of its year, less the days that its calendar lacks."""
    seconds = block.day * DAY + _in_seconds(block.rows.local_time(selection.convention)) % DAY
    return _to_minute(seconds) if to_minute else seconds


def _steps_of_rows(seconds: Seconds, is_wet: NDArray[np.bool_], usual: int) -> Seconds:
    """Each row's step where dry steps may be absent: the longest that its whole year keeps to, or
    a run of wet rows that it is in. So a change of step within the year is seen."""
    usual = max(usual, _MINUTE)
    of_year = int(np.gcd.reduce(np.diff(seconds))) if len(seconds) > _FEWEST_ROWS else 0
    steps = np.full(len(seconds), of_year if usual < of_year <= DAY else usual)
    if is_wet.sum() <= _FEWEST_ROWS:
        return steps
    runs = sliding_window_view(np.diff(seconds[is_wet]), _FEWEST_ROWS)
    shown = np.gcd.reduce(runs, axis=1)
    # Steady rain tips a bucket at even intervals, so a run's gaps must not all be the same.
    shown[(np.ptp(runs, axis=1) == 0) | (shown > DAY) | (shown % usual > 0)] = 0
    of_runs = sliding_window_view(np.pad(shown, _FEWEST_ROWS), _FEWEST_ROWS + 1).max(axis=1)
    steps[is_wet] = np.maximum(steps[is_wet], of_runs)
    return steps


def _step_of_year(gaps: Seconds, usual: int) -> int:
    """The step that covers most of a year. Finer rows are then added up to it."""
    usual = max(usual, _MINUTE)
    within_day = gaps[(gaps > 0) & (gaps <= DAY)]
    if not len(within_day):
        return usual
    within_day = _to_minute(np.maximum(within_day, _MINUTE))
    return int(np.bincount(within_day, within_day).argmax())
