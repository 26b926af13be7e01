"""Peaks over a threshold whose values were rounded, as rain is to the millimetre.

With whole millimetres, "above 20" means "20.5 or more". Excesses measured from 20 are all half a
step too large, which makes the tail look bounded and the design values too low.
"""

from dataclasses import dataclass

import numpy as np

from hydrofreq.stats.arrays import Array

# Both are biases of k, in standard errors. A smaller one moves no limit that a reader would see.
_WORTH_CORRECTING = 0.15
_WORTH_A_WARNING = 0.3
_FEWEST_TIES = 3
_FEWEST_DIFFERENT = 8
_TRIED_VALUES = 50
# Shares of the step. Values that were converted to another unit were often rounded again.
_GAP_TOLERANCE, _THRESHOLD_TOLERANCE = 0.1, 0.3
# With this share of the peaks on the steps, the rest are corrections and stray readings.
_NEARLY_ALL = 0.95


@dataclass(frozen=True)
class Rounding:
    """Values were rounded to multiples of `step`. `lowest` is the least peak that was so."""

    step: float
    lowest: float

    def true_threshold(self, threshold: float) -> float:
        """The size that a peak must really pass for its rounded value to lie above `threshold`."""
        steps = max(np.ceil((self.lowest - threshold) / self.step - _THRESHOLD_TOLERANCE), 1)
        return float(self.lowest - (steps - 0.5) * self.step)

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
    # The steps lie where most of the peaks do. Those off them are strays, or were not rounded.
    values, counts = np.unique(peaks, return_counts=True)
    tried = values[np.argsort(-counts, kind="stable")[:_TRIED_VALUES]]
    steps = (values - tried[:, None]) / step
    is_on_steps = np.abs(steps - steps.round()) <= _GAP_TOLERANCE
    return Rounding(step, float(values[is_on_steps[(is_on_steps @ counts).argmax()]][0]))


def find_rounding(peaks: Array, threshold: float) -> Rounding | None:
    """Detect the step to which peaks were rounded. None if they have none that matters.

    Only the lower half is searched, since flows given to three digits have a coarser step higher
    up. The search does not depend on the unit: tenths of an inch are found among millimetres too.
    """
    values, counts = np.unique(peaks, return_counts=True)
    searched = max(np.searchsorted(values, np.median(peaks)) + 1, _FEWEST_DIFFERENT)
    values, counts = values[:searched], counts[:searched]
    if (counts - 1).sum() < _FEWEST_TIES:
        return None
    # Half a step added to each excess raises k by the step over the mean excess.
    least_step = (peaks.mean() - threshold) * _WORTH_CORRECTING / _in_standard_errors(1, len(peaks))
    is_common = counts >= _FEWEST_TIES
    if is_common.sum() > 2 and counts[is_common].sum() >= _NEARLY_ALL * counts.sum():
        step = _common_step(values[is_common], least_step)
        if step:
            return Rounding(step, float(values[is_common][0]))
    step = _common_step(values, least_step)
    return Rounding(step, float(values[0])) if step else None


def _common_step(values: Array, least: float) -> float | None:
    """The largest step of which all the gaps between these ascending values are multiples."""
    gaps = np.diff(values)
    for parts in range(1, int(gaps.min() / least) + 1):
        multiples = np.round(gaps * parts / gaps.min())
        step = gaps.sum() / multiples.sum()
        if np.abs(gaps / step - multiples).max() <= _GAP_TOLERANCE:
            return float(step)
    return None


def has_unexplained_ties(peaks: Array, threshold: float, step: float = 0.0) -> bool:
    """Whether more peaks are equal than rounding to `step` would give, by enough to bias the fit.

    In an exponential tail, two values round to the same one with a chance of half the step over
    the mean excess. In a heavy tail the chance is up to a quarter greater.
    """
    _, counts = np.unique(peaks, return_counts=True)
    n = len(peaks)
    shown = 2 * (counts * (counts - 1)).sum() / (n * (n - 1))
    explained = step / (peaks.mean() - threshold)
    if counts.max() <= _FEWEST_TIES or shown < 1.6 * explained:
        return False
    return _in_standard_errors(shown - explained, n) > _WORTH_A_WARNING


def _in_standard_errors(bias: float, n: int) -> float:
    """A bias of k over its standard error. From n excesses, its variance is 4 / 3n."""
    return float(bias * np.sqrt(3 * n / 4))
