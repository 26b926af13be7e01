"""Moments of a standardised Pearson III variate over a range."""

import numpy as np

from hydrofreq.stats.arrays import Array
from hydrofreq.stats.distributions.pearson import PE3

# Standard deviations from the mean that stand for infinity.
_FAR = 1e4


def partial_moments(lower: Array, upper: Array, skew: float, order: int) -> Array:
    """The integrals of z^j f(z) from `lower` to `upper`, for j = 0..order along the first axis.

    Pearson's equation, [(1 + g z / 2) f]' = -z f, gives each integral from the two before it by
    parts. Unlike the moments of the underlying gamma variate, this stays accurate as g nears 0.
    """
    ends = np.clip([lower, upper], -_FAR, _FAR)
    below, above = np.exp(PE3.log_tails(ends, np.asarray(skew)))
    edge = (1 + skew * ends / 2) * np.exp(PE3.log_density(ends, np.asarray(skew)))
    moments = [np.where(ends[0] > 0, above[0] - above[1], below[1] - below[0]), edge[0] - edge[1]]
    for j in range(1, order):
        edge = edge * ends
        moments.append(edge[0] - edge[1] + j * (moments[j - 1] + skew / 2 * moments[j]))
    return np.array(moments)


def conditional_moments(lower: Array, upper: Array, skew: float) -> Array:
    """E[z^j] given the range, for j = 1..3.

    A range that lies beyond the bound of the distribution counts as its nearer end.
    """
    moments = partial_moments(lower, upper, skew, 3)
    nearest = np.clip(0.0, lower, upper) ** np.arange(1.0, 4.0)[:, None]
    return np.asarray(np.divide(moments[1:], moments[0], out=nearest, where=moments[0] > 1e-200))
