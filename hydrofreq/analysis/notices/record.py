"""Notices about the record itself: its length, and values in a wrong unit."""

from collections.abc import Iterator
from math import log

import numpy as np
from numpy.typing import NDArray

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.core.messages import Notice, Severity, msg, nmsg
from hydrofreq.series.journal import name_years
from hydrofreq.stats.inputs import annual_sample

# Lengths of record, in years.
_VERY_SHORT = 20
_SHORT = 30
_TOO_MANY = 300

# A slip of the unit or the decimal mark leaves a gap among the sorted values. These are the least
# ratio across the gap, and its least width in standard deviations of the logarithms of the main
# group. Dry years lie far below the rest by nature, so more is asked of a low group.
_HIGH_GAP = (5.0, 4.0)
_LOW_GAP = (20.0, 6.0)
# A change of unit on some date need leave no gap, but parts the record in two.
_LEAST_STEP = 10.0
_LEAST_RUN = 3
_LEAST_SEPARATION = 0.95
# From this ratio on (m3/s to ft3/s is 35), nature is the less likely cause.
_BEYOND_NATURE = 25.0


def record_notices(fitter: Fitter) -> Iterator[Notice]:
    """Warn of a record that is short or too long to be annual, or seems to mix units."""
    ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    fitted = len(ordered) - zeros
    if fitter.sample.over_threshold:
        yield from _threshold_record_notices(fitter, fitted)
        return
    if fitted < _SHORT:
        if zeros:
            message = msg(
                "The record is short once its zeros are set apart, and one more year may change "
                "the estimates much."
            )
        else:
            message = msg(
                "The record is short: the distribution rests on {n} gauged years, and one more may "
                "change the estimates much.",
                n=fitted,
            )
        yield Notice("short-record", "caution" if fitted < _VERY_SHORT else "note", message)
    if len(ordered) > _TOO_MANY and fitter.sample.gauged[0].year is None:
        message = msg(
            "The {n} values have no dates, and are more than a gauge has years. They are taken as "
            "annual extremes; if they are daily or monthly values, every figure here is wrong.",
            n=len(ordered),
        )
        yield Notice("too-many-years", "critical", message)
    if _can_show_a_slip(fitter):
        yield from _unit_slip(fitter)
        yield from _historical_slip(fitter)


def _threshold_record_notices(fitter: Fitter, events: int) -> Iterator[Notice]:
    """For peaks over a threshold, warn of too few events or years, and of mixed units."""
    years = fitter.sample.length
    if min(events, years) < _SHORT:
        message = msg(
            "The record is short: the distribution rests on {n} events in {years:.0f} years.",
            n=events,
            years=years,
        )
        is_very_short = min(events, years) < _VERY_SHORT
        yield Notice("short-record", "caution" if is_very_short else "note", message)
    # The threshold may hide one side of a change of unit, which the annual maxima show.
    for view in (Fitter(fitter.sample.yearly, fitter.settings), fitter):
        slips = list(_unit_slip(view)) if _can_show_a_slip(view) else []
        if slips:
            yield from slips
            return


def _can_show_a_slip(fitter: Fitter) -> bool:
    """Whether ratios can reveal a wrong unit: enough values are positive, and none is negative."""
    return bool(np.count_nonzero(fitter.values) > 2 * _LEAST_RUN and fitter.values.min() >= 0)


def _historical_slip(fitter: Fitter) -> Iterator[Notice]:
    """Warn if a historical flood or threshold is so far above the gauge that its unit is
    suspect."""
    sizes = [o.face_value for o in fitter.floods.values() if o.historic]
    sizes += [threshold.lower for threshold in fitter.sample.thresholds]
    ratio = max(filter(None, sizes), default=0.0) / float(fitter.values.max())
    if ratio >= _LEAST_STEP:
        message = msg(
            "A historical flood or threshold is {ratio} times the highest gauged value. It is used "
            "as given: check its unit.",
            ratio=float(f"{ratio:.2g}"),
        )
        yield Notice(
            "historical-slip", "critical" if ratio >= _BEYOND_NATURE else "caution", message
        )


def _unit_slip(fitter: Fitter) -> Iterator[Notice]:
    """Warn if some gauged values are so far from the rest that their unit is suspect."""
    sample = fitter.sample
    positive = [o for o in sample.gauged if o.face_value]
    logs = np.log(fitter.values[fitter.values > 0])
    apart = _beyond_a_gap(logs, low_too=sample.extreme == "maximum")
    if apart is None and all(o.year is not None for o in positive):
        apart = _beyond_a_step(logs)
    if apart is None:
        return
    ratio = float(np.exp(np.median(logs[apart]) - np.median(logs[~apart])))
    suspects = [o for o, suspect in zip(positive, apart, strict=True) if suspect]
    named = name_years({o.year for o in suspects}, sample.convention)
    if suspects[0].year is None:
        named = msg("{values:.6g}", values=tuple(o.face_value or 0.0 for o in suspects[:8]))
    if ratio > 1:
        size = msg("about {ratio} times larger than the rest", ratio=float(f"{ratio:.2g}"))
    else:
        size = msg("about {ratio} times smaller than the rest", ratio=float(f"{1 / ratio:.2g}"))
    message = nmsg(
        "{count} value is {size} ({years}). It is fitted as given: check for a change of unit or "
        "a slip of the decimal mark.",
        "{count} values are {size} ({years}). They are fitted as given: check for a change of unit "
        "or a slip of the decimal mark.",
        len(suspects),
        size=size,
        years=named,
    )
    grave = ratio >= _BEYOND_NATURE or (1 / ratio >= _BEYOND_NATURE and len(suspects) > 1)
    severity: Severity = "critical" if grave else "caution"
    yield Notice("unit-slip", severity, message)


def _beyond_a_gap(logs: NDArray[np.float64], low_too: bool) -> NDArray[np.bool_] | None:
    """Mark the values beyond an unnaturally wide gap in the sorted logarithms, or return None.

    The widest gap above the median is tried first, and with `low_too` the widest below it.
    """
    ordered = np.sort(logs)
    gaps = np.diff(ordered)
    half = (len(logs) - 1) // 2
    high = half + int(gaps[half:].argmax())
    sides = [(logs > ordered[high], gaps[high], _HIGH_GAP)]
    if low_too:
        low = int(gaps[:half].argmax())
        sides.append((logs <= ordered[low], gaps[low], _LOW_GAP))
    for apart, gap, (ratio, deviations) in sides:
        if gap >= max(log(ratio), deviations * logs[~apart].std(ddof=1)):
            return np.asarray(apart)
    return None


def _beyond_a_step(logs: NDArray[np.float64]) -> NDArray[np.bool_] | None:
    """Mark the shorter part of a record that splits in time into two far-apart parts.

    `logs` are in time order. The result is None if there is no such split.
    """
    n = len(logs)
    ordered = np.sort(logs)
    # Mann and Whitney's count, at every split: pairs that fall across it, less pairs that rise.
    lead = np.searchsorted(ordered, logs) + np.searchsorted(ordered, logs, "right") - n
    count = np.abs(np.cumsum(lead)[:-1])
    splits = np.arange(1, n)
    pairs = splits * (n - splits)
    best = int((count / np.sqrt(pairs)).argmax())
    split = best + 1
    hardly_overlap = count[best] >= _LEAST_SEPARATION * pairs[best]
    step = abs(np.median(logs[split:]) - np.median(logs[:split]))
    if not (hardly_overlap and min(split, n - split) >= _LEAST_RUN and step >= log(_LEAST_STEP)):
        return None
    earlier = np.arange(n) < split
    return earlier if split < n - split else ~earlier
