"""Detect a gauge's running total by its values, where the file does not say that it is one."""

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.record import Record
from hydrofreq.core.units import implied_variable

_FEWEST_RISES, _FEWEST_RESETS = 30, 12
_DAY = 86_400


def is_running_total(record: Record) -> bool:
    """Whether a series only rises, apart from resets."""
    series = record.series
    if series is None or not _may_accumulate(record):
        return False
    valued = np.flatnonzero(~np.isnan(series.value))
    time, first = np.unique(series.time[valued], return_index=True)
    value = series.value[valued[first]]
    if (np.diff(value) > 0).sum() < _FEWEST_RISES:
        return False
    return _climbs_between_resets(value) or _falls_on_schedule(time, value)


def _may_accumulate(record: Record) -> bool:
    """Rain may, and so may a volume or depth of flow, or a variable that nobody has named."""
    if record.variable == "flow":
        return record.unit is not None and implied_variable(record.unit) != "flow"
    if record.variable == "other":
        return not record.variable_is_set
    return record.variable == "rainfall"


def _climbs_between_resets(value: NDArray[np.float64]) -> bool:
    """Whether it rises several times for each reset, and hardly falls in any other way.

    Rain falls back as often as it rises, and a river or a snowpack falls gradually. A reset is a
    fall to less than half. The small falls of a noisy or evaporating gauge are allowed for.
    """
    change = np.diff(value)
    is_reset = (change < 0) & (value[1:] < value[:-1] / 2)
    risen = change[change > 0].sum()
    slipped = -change[(change < 0) & ~is_reset].sum()
    resets = is_reset.sum()
    are_rare = 2 * resets <= (change > 0).sum() and 6 * resets <= (value > 0).sum()
    return bool(are_rare and slipped <= 0.1 * risen)


def _falls_on_schedule(time: NDArray[np.datetime64], value: NDArray[np.float64]) -> bool:
    """Whether it rises at any time, but falls at one time of the day, week or month only.

    This finds the totals of dry places and short periods, which rise only once or twice each.
    """
    change, seconds = np.diff(value), time[1:].astype("M8[s]").astype(np.int64)
    if (change < 0).sum() < _FEWEST_RESETS:
        return False
    day_of_month = (time[1:].astype("M8[D]") - time[1:].astype("M8[M]")).astype(np.int64)
    return any(
        _commonest_share(place[change < 0]) >= 0.9 and _commonest_share(place[change > 0]) < 0.5
        for place in (seconds % _DAY, seconds // _DAY % 7, day_of_month)
    )


def _commonest_share(places: NDArray[np.int64]) -> float:
    return float(np.bincount(places).max() / len(places))
