"""From values in time order to the independent peaks above a threshold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Declustering:
    """`days` count from any origin, and no value is missing.

    Without a `trough`, an event ends when no value passes the threshold for more than `separation`
    days. With one, two peaks are separate events only if they are that far apart and the values
    between them fall to that share of the smaller. An event counts only if its peak is `counted`.
    """

    days: Values
    values: Values
    separation: float
    trough: float | None = None
    counted: NDArray[np.bool_] | None = None

    def peaks(self, threshold: float) -> Indices:
        found = self.all_peaks(threshold)
        return found if self.counted is None else found[self.counted[found]]

    def all_peaks(self, threshold: float) -> Indices:
        """The place of each event's largest value; of the first, if it has several."""
        if self.trough is None or not len(self.values):
            return self._of_runs(np.flatnonzero(self.values > threshold))
        starts = np.flatnonzero(np.r_[True, np.diff(self.values) != 0])
        levels = np.r_[-np.inf, self.values[starts], -np.inf]
        is_top = (levels[1:-1] > levels[:-2]) & (levels[1:-1] > levels[2:])
        tops = starts[is_top & (levels[1:-1] > threshold)]
        # The order of merging matters: a flood's own ripples go first, then its near neighbours.
        return self._merged(self._merged(tops, 0, self.trough), self.separation, self.trough)

    def _of_runs(self, above: Indices) -> Indices:
        run = np.cumsum(np.diff(self.days[above], prepend=-np.inf) > self.separation + 1e-9)
        order = np.lexsort((-self.values[above], run))
        return above[order[np.diff(run[order], prepend=0) > 0]]

    def _merged(self, tops: Indices, separation: float, trough: float) -> Indices:
        if not len(tops):
            return tops
        days, values = self.days[tops].tolist(), self.values[tops].tolist()
        kept, lowest = [0], np.inf
        for top, low in enumerate(np.minimum.reduceat(self.values, tops)[:-1].tolist(), 1):
            last, lowest = kept[-1], min(lowest, low)
            apart = days[top] - days[last] >= separation
            if apart and lowest <= trough * min(values[last], values[top]):
                kept.append(top)
            elif values[top] > values[last]:
                kept[-1] = top
            else:
                continue
            lowest = np.inf
        return tops[kept]

    def threshold_for(self, count: int) -> float | None:
        """The highest value that gives so many events, searching down from the largest.

        Lower still, events run together and grow fewer. None if there never are so many.
        """
        levels = np.unique(self.values if self.counted is None else self.values[self.counted])[::-1]
        too_few, enough = 0, 1
        while enough < len(levels) and len(self.peaks(levels[enough])) < count:
            further = min(enough + enough // 4 + 1, max(len(levels) - 1, enough + 1))
            too_few, enough = enough, further
        if enough >= len(levels):
            return None
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            if len(self.peaks(levels[middle])) < count:
                too_few = middle
            else:
                enough = middle
        return float(levels[enough])
