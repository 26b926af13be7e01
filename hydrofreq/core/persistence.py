"""Whether values without dates run like days, and not like years."""

import numpy as np
from numpy.typing import NDArray

LONGEST_GAUGED_RECORD = 300
# The correlation of each value with the next. Daily flows pass it; even the Nile's years do not.
_PERSISTENT = 0.7


def is_persistent(value: NDArray[np.floating]) -> bool:
    """By ranks. A sample that was sorted by size shows nothing."""
    ranks = np.unique(value[~np.isnan(value)], return_inverse=True)[1]
    steps = np.diff(ranks)
    if (steps >= 0).all() or (steps <= 0).all():
        return False
    return bool(1 - np.mean(steps.astype(float) ** 2) / (2 * ranks.var()) > _PERSISTENT)
