"""Whether the historical periods and the gauge agree on how often large floods come.

A threshold set too low, or a period too long, makes large floods look rarer than they are, and
narrows the interval around the wrong figure.
"""

from dataclasses import dataclass
from math import comb

import numpy as np

from hydrofreq.core.messages import Message, msg, with_unit
from hydrofreq.stats.data import Data

LEVEL = 0.01


@dataclass(frozen=True)
class Comparison:
    """The floods that reached `threshold`, in the historical and in the gauged years that could
    have shown one. `p_value` is Fisher's exact test: twice the smaller tail."""

    threshold: float
    historical_floods: int
    historical_years: int
    gauged_floods: int
    gauged_years: int

    @property
    def p_value(self) -> float:
        floods = self.historical_floods + self.gauged_floods
        ways = [
            comb(self.historical_years, i) * comb(self.gauged_years, floods - i)
            for i in range(floods + 1)
        ]
        tail = min(sum(ways[: self.historical_floods + 1]), sum(ways[self.historical_floods :]))
        return min(1.0, 2 * tail / sum(ways))


def comparisons(sample: Data) -> list[Comparison]:
    """One for each historical threshold. A range that straddles it counts on neither side."""
    perceived = sample.historic & np.isfinite(sample.perception_lower)
    found = []
    for threshold in np.unique(sample.perception_lower[perceived]).tolist():
        reached = sample.lower >= threshold
        known = (sample.perception_lower <= threshold) & (reached | (sample.upper <= threshold))
        counts = [
            int(sample.count[years & known & rows].sum())
            for years in (perceived, ~sample.historic)
            for rows in (reached, known)
        ]
        found.append(Comparison(threshold, *counts))
    return found


def conflict(sample: Data, unit: str | None = None) -> Message | None:
    """Say so if, at some threshold, the two rates of floods differ by more than chance allows."""
    found = comparisons(sample)
    worst = min(found, key=lambda comparison: comparison.p_value, default=None)
    if worst is None or worst.p_value * len(found) >= LEVEL:
        return None
    return msg(
        "The threshold of {threshold} was reached in {gauged_floods} of {gauged_years} gauged "
        "years but in {historical_floods} of {historical_years} historical ones, which chance "
        "hardly explains. Check the threshold, its period, and that no flood is missing.",
        threshold=with_unit(worst.threshold, unit),
        gauged_floods=worst.gauged_floods,
        gauged_years=worst.gauged_years,
        historical_floods=worst.historical_floods,
        historical_years=worst.historical_years,
    )
