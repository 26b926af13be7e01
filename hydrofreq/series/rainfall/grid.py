"""A rain series as a depth for every step of each year, with NaN for the gaps.

Each year has a step of its own, since gauges are replaced by finer ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.series.blocks import Block, year_blocks
from hydrofreq.series.selection import Selection
from hydrofreq.series.steps import DAY
from hydrofreq.series.timeline import Timeline

Seconds = NDArray[np.int64]
_MINUTE = 60
# A year needs this many wet steps to show that its step is longer than the record's usual one.
_FEWEST_ROWS = 30
# A tipping bucket's log has hardly any other value than one tip.
_MOST_TIP_SIZES = 3
_TRIED_STEPS = 30


@dataclass(frozen=True, eq=False)
class YearOfSteps:
    """`depths[i]` fell in the `step` seconds from `phase + i * step` after the start of `block`.

    `slots` has the step into which each of the block's rows falls.
    """

    block: Block
    step: int
    phase: int
    depths: NDArray[np.float64]
    slots: NDArray[np.int64]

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
        step = _step_of_year(gaps, usual, absent_is_dry)
        values = block.rows.usable(selection)
        values[values < 0] = np.nan
        if rate_seconds:
            values *= np.minimum(np.append(gaps, step), step) / rate_seconds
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
        depths = np.bincount(slots, values, count).astype(np.float64, copy=False)
        if not absent_is_dry:
            depths[np.bincount(slots, minlength=count) == 0] = np.nan
        else:
            if block.rows.time[0] == rows.time[0]:
                depths[: slots[0]] = np.nan
            if block.rows.time[-1] == rows.time[-1]:
                depths[slots[-1] + 1 :] = np.nan
        yield YearOfSteps(block, step, phase, depths, slots)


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
    if absent_is_dry and len(np.unique(rows.value[rows.value > 0])) <= _MOST_TIP_SIZES:
        return 1
    raise HydrofreqError(
        msg("The times of the series keep to no regular step. Give the rain in each fixed step.")
    )


def _seconds_into(block: Block, selection: Selection, *, to_minute: bool) -> Seconds:
    """Each row's time from the start of its year, less the days that its calendar lacks."""
    seconds = block.day * DAY + _in_seconds(block.rows.local_time(selection.convention)) % DAY
    return _to_minute(seconds) if to_minute else seconds


def _step_of_year(gaps: Seconds, usual: int, absent_is_dry: bool) -> int:
    """The step that covers most of a year. Finer rows are then added up to it."""
    usual = max(usual, _MINUTE)
    if absent_is_dry:
        shown = int(np.gcd.reduce(gaps)) if len(gaps) >= _FEWEST_ROWS else 0
        return shown if usual < shown <= DAY else usual
    within_day = gaps[(gaps > 0) & (gaps <= DAY)]
    if not len(within_day):
        return usual
    within_day = _to_minute(np.maximum(within_day, _MINUTE))
    return int(np.bincount(within_day, within_day).argmax())
