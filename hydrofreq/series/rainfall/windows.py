"""The annual maximum depths of a rain series, from windows that slide by one step."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.durations import duration_name
from hydrofreq.core.messages import Message, msg
from hydrofreq.series.blocks import (
    PARTIAL,
    keep_records,
    warn_of_kept,
    warn_of_masked,
    why_incomplete,
)
from hydrofreq.series.journal import Journal
from hydrofreq.series.peaks import NO_VALUE
from hydrofreq.series.rainfall.grid import YearOfSteps
from hydrofreq.series.rainfall.maxima import Maxima, step_factor
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection, force_in
from hydrofreq.series.steps import DAY

# Running sums leave noise far below this many decimals, and no gauge resolves as many.
_DECIMALS = 8


def series_maxima(
    years: Sequence[YearOfSteps],
    durations: Sequence[float],
    selection: Selection,
    journal: Journal,
    *,
    correct: bool,
) -> list[Maxima]:
    """The maxima of each duration, in minutes. With `correct`, each has its step's factor."""
    by_year = [_observations(year, durations, selection) for year in years]
    masked = [year.block.year for year in years if _hides_its_wettest_step(year, selection)]
    warn_of_masked(masked, selection, journal)
    found = []
    for minutes, observations in zip(durations, zip(*by_year, strict=True), strict=True):
        partial = {
            year.block.year
            for year, seen in zip(years, observations, strict=True)
            if seen.value and selection.exclusion(seen.year) is None and not seen.used
        }
        kept = keep_records(list(observations), partial, selection, Journal())
        kept = force_in(kept, selection, journal)
        steps = (max(60 * minutes / year.step, 1) for year in years)
        factors = tuple(step_factor(count) if correct else 1.0 for count in steps)
        found.append(Maxima(minutes, tuple(kept), factors))
    partial_years = {
        seen.year for own in found for seen in own.observations if PARTIAL in seen.flags
    }
    warn_of_kept(partial_years, selection, journal)
    return found


def _observations(
    year: YearOfSteps, durations: Sequence[float], selection: Selection
) -> list[Observation]:
    """One year's maximum for each duration. A window ends within the year in which it starts.

    Only the rain that was measured counts, so a window that meets a gap can only be too low.
    """
    coverage, reason = year.coverage, _why_left_out(year, selection)
    unfilled = Observation(year.block.year, None, False, reason=reason, coverage=coverage)
    if not coverage:
        return [unfilled] * len(durations)
    running = np.concatenate([[0], np.nancumsum(year.depths)])
    observations = []
    for minutes in durations:
        steps, remainder = divmod(round(60 * minutes), year.step)
        if remainder or steps > len(year.depths):
            why = msg(
                "The time step of this year, {step}, does not give this duration.",
                step=duration_name(year.step / 60),
            )
            observations.append(replace(unfilled, reason=reason or why))
            continue
        depth, place = _wettest(running, steps)
        first, rows = year.slot_of(place), year.block.rows
        inside = np.unique(rows.flag[slice(*np.searchsorted(year.slots, [first, first + steps]))])
        flags = tuple(sorted({code for flag in inside for code in rows.flag_sets[flag]}))
        date = _start(year, first, selection)
        seen = replace(unfilled, value=depth, used=reason is None, date=date, flags=flags)
        observations.append(selection.bounded(seen))
    return observations


def _wettest(running: NDArray[np.float64], steps: int) -> tuple[float, int]:
    """The largest total of so many steps, and the first wet step of the window that holds it."""
    totals = np.round(running[steps:] - running[:-steps], _DECIMALS)
    start = int(totals.argmax())
    first_wet = int(np.searchsorted(running, running[start], side="right")) - 1
    return float(totals[start]), first_wet if totals[start] else start


def _hides_its_wettest_step(year: YearOfSteps, selection: Selection) -> bool:
    """Whether the largest value of a year that is used is left out for its flag."""
    rows = year.block.rows
    if _why_left_out(year, selection) or len(rows.flag_sets) == 1:
        return False
    return bool(np.nanmax(rows.value) > np.nanmax(rows.usable(selection)))


def _why_left_out(year: YearOfSteps, selection: Selection) -> Message | None:
    if reason := selection.exclusion(year.block.year):
        return reason
    if not year.coverage:
        return NO_VALUE
    if year.coverage < selection.rules.min_coverage:
        return why_incomplete(year.block, year.coverage, None, selection)
    return None


def _start(year: YearOfSteps, slot: int, selection: Selection) -> str:
    """The date of a step, with its time unless the steps are days."""
    day, seconds = divmod(year.phase + slot * year.step, DAY)
    date = year.block.dates[min(day, year.block.days - 1)]
    if year.step == DAY:
        return str(date)
    seconds += 3600 * selection.convention.start_hour
    return str((date + np.timedelta64(seconds, "s")).astype("M8[m]"))
