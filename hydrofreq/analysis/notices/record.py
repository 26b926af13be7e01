"""Warnings about the record itself: its length, and values in a wrong unit."""

from collections.abc import Iterator
from itertools import islice
from math import log

import numpy as np
from numpy.typing import NDArray

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.core.messages import Notice, Severity, msg, nmsg
from hydrofreq.series.journal import name_years
from hydrofreq.stats.inputs import annual_sample

_VERY_SHORT, _SHORT = 20, 30
_TOO_MANY = 300

# A slip leaves a gap among the sorted values: the least ratio across the gap, and its least width
# in standard deviations of the logarithms of the main group. Dry years lie far below the rest by
# nature, so more is asked of a low group.
_HIGH_GAP = (5.0, 4.0)
_LOW_GAP = (20.0, 6.0)
# A change of unit on some date need leave no gap, but parts the record in two.
_LEAST_STEP = 10.0
_LEAST_RUN = 3
_LEAST_SEPARATION = 0.95
# From this ratio on (m3/s to ft3/s is 35), nature is the less likely cause.
_BEYOND_NATURE = 25.0


def record_notices(fitter: Fitter) -> Iterator[Notice]:
    ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    fitted = len(ordered) - zeros
    if fitter.sample.over_threshold:
        if min(fitted, fitter.sample.length) < _SHORT:
            message = msg(
                "The record is short: the distribution rests on {n} events in {years:.0f} years.",
                n=fitted,
                years=fitter.sample.length,
            )
            short = min(fitted, fitter.sample.length) < _VERY_SHORT
            yield Notice("short-record", "caution" if short else "note", message)
        # The threshold may hide one side of a change of unit, which the annual maxima show.
        views = (Fitter(fitter.sample.yearly, fitter.settings), fitter)
        slips = (slip for view in views if _has_ratios(view) for slip in _unit_slip(view))
        yield from islice(slips, 1)
        return
    if fitted < _SHORT:
        message = msg(
            "The record is short: the distribution rests on {n} gauged years, and one more may "
            "change the estimates much.",
            n=fitted,
        )
        if zeros:
            message = msg(
                "The record is short once its zeros are set apart, and one more year may change "
                "the estimates much."
            )
        yield Notice("short-record", "caution" if fitted < _VERY_SHORT else "note", message)
    if len(ordered) > _TOO_MANY and fitter.sample.gauged[0].year is None:
        message = msg(
            "The {n} values have no dates, and are more than a gauge has years. They are taken as "
            "annual extremes; if they are daily or monthly values, every figure here is wrong.",
            n=len(ordered),
        )
        yield Notice("too-many-years", "critical", message)
    if _has_ratios(fitter):
        yield from _unit_slip(fitter)
        yield from _historical_slip(fitter)


def _has_ratios(fitter: Fitter) -> bool:
    return bool(np.count_nonzero(fitter.values) > 2 * _LEAST_RUN and fitter.values.min() >= 0)


def _historical_slip(fitter: Fitter) -> Iterator[Notice]:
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
    size = (
        msg("about {ratio} times larger than the rest", ratio=float(f"{ratio:.2g}"))
        if ratio > 1
        else msg("about {ratio} times smaller than the rest", ratio=float(f"{1 / ratio:.2g}"))
    )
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
    """The smaller group, if the widest gap on either side of the median is too wide for nature."""
    ordered = np.sort(logs)
    gaps, half = np.diff(ordered), (len(logs) - 1) // 2
    high, low = half + int(gaps[half:].argmax()), int(gaps[:half].argmax())
    sides = [(logs > ordered[high], gaps[high], _HIGH_GAP)]
    if low_too:
        sides.append((logs <= ordered[low], gaps[low], _LOW_GAP))
    for apart, gap, (ratio, deviations) in sides:
        if gap >= max(log(ratio), deviations * logs[~apart].std(ddof=1)):
            return np.asarray(apart)
    return None


def _beyond_a_step(logs: NDArray[np.float64]) -> NDArray[np.bool_] | None:
    """The shorter part, if the record splits at some year into parts that hardly overlap."""
    n, ordered = len(logs), np.sort(logs)
    # Mann and Whitney's count, at every split: pairs that fall across it, less pairs that rise.
    lead = np.searchsorted(ordered, logs) + np.searchsorted(ordered, logs, "right") - n
    count, sizes = np.abs(np.cumsum(lead)[:-1]), np.arange(1, n)
    pairs = sizes * (n - sizes)
    size = int((count / np.sqrt(pairs)).argmax()) + 1
    parted = count[size - 1] >= _LEAST_SEPARATION * pairs[size - 1]
    step = abs(np.median(logs[size:]) - np.median(logs[:size]))
    if parted and min(size, n - size) >= _LEAST_RUN and step >= log(_LEAST_STEP):
        return np.asarray((np.arange(n) < size) == (2 * size < n))
    return None
