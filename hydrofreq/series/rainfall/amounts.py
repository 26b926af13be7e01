"""Check that a rain series holds the depth of each step: not an intensity, nor a moving total."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.durations import duration_name
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Record
from hydrofreq.core.units import as_rate
from hydrofreq.readers.table.rain_units import rate_in
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.rainfall.grid import YearOfSteps
from hydrofreq.series.selection import Selection

_FEWEST_SPELLS = 20
# The share of spells that may be cut short by a gap, and the error that rounding may leave.
_CUT_SHORT, _ROUNDING = 0.05, 0.02


def with_stated_rate(record: Record, journal: Journal) -> Record:
    """The record with the unit of intensity that its header names, as `rain_mm_h` does.

    A header that only says `intensity` needs a unit, and brings a caution if that is of depth.
    """
    header = record.sampling.intensity_header
    if not header or as_rate(record.unit):
        return record
    named = rate_in(header)
    rate = as_rate(named)
    if named and record.unit in (None, rate[0] if rate else None):
        return replace(record, unit=named)
    if record.unit is None:
        raise HydrofreqError(
            msg(
                "{source} calls its values “{header}”, but gives no unit. Set unit: mm/h or the "
                "like for intensities, or mm for the depth in each step.",
                source=record.source,
                header=header,
            )
        )
    message = msg(
        "The values are headed “{header}”, but were added up as the depth in each step, since "
        "their unit is {unit}. If they are intensities, every depth is wrong.",
        header=header,
        unit=record.unit,
    )
    journal.warn("taken-as-depths", "caution", message)
    return record


def warn_of_moving_totals(
    years: Sequence[YearOfSteps], selection: Selection, journal: Journal
) -> None:
    """Warn of years whose rows each hold the rain of several steps, or an even share of it."""
    spans = {year: _steps_in_a_value(year) for year in years}
    found = [y for y in years if spans[y] > 1 and selection.exclusion(y.block.year) is None]
    if not found:
        return
    message = msg(
        "Each value seems to be the total of the last {span}, or an even share of such a total, "
        "and not the rain of its own step ({years}). Totals that overlap make every depth too "
        "high, and shares make those of short durations too low.",
        span=duration_name(spans[found[0]] * found[0].step / 60),
        years=name_years([year.block.year for year in found], selection.convention),
    )
    journal.warn("moving-totals", "critical", message)


def _steps_in_a_value(year: YearOfSteps) -> int:
    """The n for which the year looks like moving totals of n steps; 1 if it does not.

    No wet spell of such totals is shorter than n steps, and every nth value of a spell adds up to
    the same depth, whichever is taken first.
    """
    edges = np.flatnonzero(np.diff(year.depths > 0, prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2]
    if len(starts) < _FEWEST_SPELLS:
        return 1
    span = int(np.quantile(ends - starts, _CUT_SHORT, method="higher"))
    if span == 1:
        return 1
    spells = (year.depths[start:end] for start, end in zip(starts, ends, strict=True))
    sums = [np.bincount(np.arange(len(spell)) % span, spell, span) for spell in spells]
    are_even = [np.ptp(own) <= _ROUNDING * own.max() for own in sums]
    return span if np.mean(are_even) >= 0.8 else 1
