"""Check one station's design values for several durations against each other.

Each duration is fitted on its own, so nothing keeps the rain of five days above that of three.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.results import Intervals, StationResult
from hydrofreq.core.messages import Notice, msg, with_unit
from hydrofreq.series.sample import Sample

Analysed = tuple[Sample, Intervals]
"""One analysis of a station: its sample and its design values."""

_ROUNDING = 1e-9


def with_other_durations(result: StationResult, others: Sequence[Analysed]) -> StationResult:
    """Add a notice to the result for each of the station's other analyses that contradicts it."""
    own = (result.sample, result.intervals)
    notices = [notice for other in others for notice in _contradictions(own, other)]
    if not notices:
        return result
    intervals = replace(result.intervals, notices=(*result.intervals.notices, *notices))
    return replace(result, intervals=intervals)


def _duration_days(sample: Sample) -> int | None:
    """The duration of the sample's values. None for peaks, whose duration is not known."""
    return sample.duration_days or (1 if sample.step == "daily" else None)


def _quantity(sample: Sample) -> tuple[object, ...]:
    """What a sample measures, apart from its duration. Only like quantities are compared."""
    unit = sample.unit
    if sample.variable == "rainfall" and unit:
        unit = unit.removesuffix("/day")  # A day's rain may be given as a rate.
    return sample.variable, sample.extreme, sample.season, unit


def _design_values(intervals: Intervals) -> dict[float, float]:
    """The estimates of the design table, by return period."""
    levels = intervals.design.levels if intervals.design else ()
    pairs = zip(intervals.return_periods, levels, strict=False)
    return {period: level.value for period, level in pairs if level.value is not None}


def _contradictions(own: Analysed, other: Analysed) -> Iterator[Notice]:
    """Warn if two durations of one quantity have design values in an impossible order."""
    sample, intervals = own
    other_sample, other_intervals = other
    own_days, other_days = _duration_days(sample), _duration_days(other_sample)
    if not own_days or not other_days or own_days == other_days:
        return
    if _quantity(sample) != _quantity(other_sample):
        return
    here, there = _design_values(intervals), _design_values(other_intervals)
    # A total grows with its duration, and so does the lowest mean. The highest mean falls.
    grows = sample.variable == "rainfall" or sample.extreme == "minimum"
    should_be_larger = grows == (own_days > other_days)
    sign = 1 if should_be_larger else -1
    periods = [
        period
        for period in here
        if period in there and sign * (there[period] - here[period]) > _ROUNDING * abs(here[period])
    ]
    if not periods:
        return
    period = periods[headline_row(periods, sample.extreme)]
    message = msg(
        "The {period:.6g}-year value is {here} for this {own_days}-day duration and "
        "{there} for the {other_days}-day one, which cannot both be true. Each duration was "
        "fitted on its own: compare the two, and design by the safer.",
        period=float(period),
        here=with_unit(here[period], sample.unit, digits=4),
        there=with_unit(there[period], other_sample.unit, digits=4),
        own_days=own_days,
        other_days=other_days,
    )
    yield Notice("durations-cross", "caution", message)
