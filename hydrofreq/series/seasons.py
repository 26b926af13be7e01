"""The months in which a gauge is usually open."""

import numpy as np

from hydrofreq.series.timeline import Timeline

# A month is open if it is observed at least this often, relative to the best-observed month.
_OPEN = 0.75
_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def gauged_season(rows: Timeline) -> tuple[int, ...]:
    """The longest run of open months, in order; empty if the gauge is open all year."""
    days = rows.time[~np.isnan(rows.value)].astype("M8[D]")
    if not days.size:
        return ()
    days = days[np.r_[True, days[1:] != days[:-1]]]
    observed = np.bincount(days.astype("M8[M]").astype(np.int64) % 12, minlength=12)
    share = observed / (1 if rows.step == "monthly" else _DAYS)
    is_open = (share >= _OPEN * share.max()).tolist()
    if all(is_open):
        return ()
    lengths = [(is_open * 2)[start:].index(False) for start in range(12)]
    first = lengths.index(max(lengths))
    return tuple((first + step) % 12 + 1 for step in range(lengths[first]))
