"""Peaks over a threshold whose values were rounded, as rain is to the millimetre.

With whole millimetres, "above 20" means "20.5 or more". Excesses measured from 20 are all half a
step too large, which makes the tail look bounded and the design values too low.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np

from hydrofreq.stats.arrays import Array

# Both are biases of k, in standard errors. A smaller one moves no limit that a reader would see.
_WORTH_CORRECTING = 0.15
_WORTH_A_WARNING = 0.3
_FEWEST_TIES = 3
_FEWEST_DIFFERENT = 8
# A share of the step. Values that were converted to another unit were often rounded again.
_TOLERANCE = 0.1


@dataclass(frozen=True)
class Rounding:
    """Values were rounded to multiples of `step`, counted from `origin`."""

    step: float
    origin: float

    def true_threshold(self, threshold: float) -> float:
        """The size that a peak must really pass for its rounded value to lie above `threshold`."""
        steps_below = np.floor((threshold - self.origin) / self.step + 1e-6)
        return float(self.origin + (steps_below + 0.5) * self.step)

    def spread(self, excesses: Array) -> Array:
        """Spread equal excesses over the range that rounds to them, and return all in order.

        Within that range they take the quantiles of an exponential tail with the sample's mean.
        Left equal, they raise k by half the square of the step over the mean excess. Where that
        does not matter, they are left so.
        """
        mean = excesses.mean()
        if _in_standard_errors((self.step / mean) ** 2 / 2, len(excesses)) < _WORTH_CORRECTING:
            return excesses
        values, first, counts = np.unique(excesses, return_index=True, return_counts=True)
        rank = np.arange(len(excesses)) - np.repeat(first, counts)
        share = (rank + 0.5) / np.repeat(counts, counts)
        low = np.repeat(np.maximum(values - self.step / 2, 0), counts)
        width = excesses + self.step / 2 - low
        return np.sort(low - mean * np.log1p(share * np.expm1(-width / mean)))


def stated_rounding(peaks: Array, step: float) -> Rounding | None:
    """The rounding to a step that the user gives. A step of 0 says that the values are exact."""
    if not step:
        return None
    values, counts = np.unique(peaks, return_counts=True)
    commonest = float(values[counts.argmax()])
    # Of equally common values, one that was not rounded could come first.
    return Rounding(step, commonest if counts.max() > _FEWEST_TIES else 0.0)


def find_rounding(peaks: Array, threshold: float) -> Rounding | None:
    """Detect the step of peaks in ascending order. None if they have none that matters.

    Only the lower half is searched, since flows given to three digits have a coarser step higher
    up. The search does not depend on the unit: tenths of an inch are found among millimetres too.
    """
    different = np.unique(peaks)
    lower = different[: max(np.searchsorted(different, np.median(peaks)) + 1, _FEWEST_DIFFERENT)]
    if np.count_nonzero(peaks <= lower[-1]) - len(lower) < _FEWEST_TIES:
        return None
    gaps, mean_excess = np.diff(lower), peaks.mean() - threshold
    for parts in count(1):
        trial = gaps.min() / parts
        # Half a step added to each excess raises k by the step over the mean excess.
        if _in_standard_errors(trial / mean_excess, len(peaks)) < _WORTH_CORRECTING:
            break
        multiples = np.round(gaps / trial)
        step = gaps.sum() / multiples.sum()
        if np.abs(gaps / step - multiples).max() <= _TOLERANCE:
            return _from_lowest(float(step), float(lower[0]), threshold)
    return None


def _from_lowest(step: float, lowest: float, threshold: float) -> Rounding:
    """Where the threshold is one of the rounded values, count from it, so that it is exactly so."""
    steps = (lowest - threshold) / step
    on_a_step = round(steps) >= 1 and abs(steps - round(steps)) <= _TOLERANCE
    return Rounding(step, threshold if on_a_step else lowest)


def has_many_ties(peaks: Array) -> bool:
    """Whether so many peaks are equal that rounding may bias the fit.

    In an exponential tail, two values round to the same one with a chance of half the step over
    the mean excess.
    """
    _, counts = np.unique(peaks, return_counts=True)
    n = len(peaks)
    chance = (counts * (counts - 1)).sum() / (n * (n - 1))
    return counts.max() > _FEWEST_TIES and _in_standard_errors(2 * chance, n) > _WORTH_A_WARNING


def _in_standard_errors(bias: float, n: int) -> float:
    """A bias of k over its standard error. From n excesses, its variance is 4 / 3n."""
    return float(bias * np.sqrt(3 * n / 4))
