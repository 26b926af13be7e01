"""A design storm by alternating blocks (Chow, Maidment & Mays 1988, section 14.4)."""

import math

import numpy as np

from hydrofreq.stats.arrays import Array


def alternating_blocks(cumulative: Array, peak: float = 0.5) -> Array:
    """The depth in each step of a storm, from the design depths for 1, 2, 3 and more steps.

    The largest block lies at the share `peak` of the storm's length. The others follow by size,
    after it and before it in turn, and on one side alone once the other is full.
    """
    count = len(cumulative)
    centre = max(math.ceil(round(peak * count, 9)) - 1, 0)
    places = sorted(range(count), key=lambda place: (abs(place - centre), place < centre))
    blocks = np.empty(count)
    blocks[places] = np.sort(np.diff(cumulative, prepend=0))[::-1]
    return blocks
