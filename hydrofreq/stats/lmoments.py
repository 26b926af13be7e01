"""Sample probability weighted moments (PWM) and L-moments, as weights on the ordered values."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.stats.arrays import Array, frozen, quiet

Weighting = Literal["unbiased", "hosking", "sinclair"]

# Shifted Legendre polynomials: row r gives L-moment r + 1 from b0..b3 (El Adlouni eq. 11-14).
LEGENDRE = np.array([[1.0, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]])


class LMoments(NamedTuple):
    """Mean, L-scale, L-skewness and L-kurtosis, each with the batch's shape."""

    l1: Array
    l2: Array
    t3: Array
    t4: Array


def legendre(p: Array) -> Array:
    """The weight of the quantile at each `p` in the first four L-moments, shape (4, len(p))."""
    return np.asarray(LEGENDRE @ p ** np.arange(4)[:, None])


def pwm_weights(n: int, weighting: Weighting = "unbiased") -> Array:
    """The (4, n) matrix from n >= 4 ascending values to b0..b3 (Lubès & Masson eq. 3, 4)."""
    rank = np.arange(1.0, n + 1)
    if weighting == "unbiased":
        factors = [np.ones(n), *((rank - j) / (n - j) for j in (1, 2, 3))]
        return np.cumprod(factors, axis=0) / n
    if weighting == "hosking":
        position = (rank - 0.35) / n
    else:
        a = (np.sqrt(n * n - 1.0) - (n + 1)) / 2
        position = (rank + a) / (n + 1 + 2 * a)
    return np.asarray(position ** np.arange(4)[:, None] / n)


@lru_cache(maxsize=64)
def lmoment_weights(n: int, weighting: Weighting = "unbiased") -> Array:
    """The (4, n) matrix that turns n ascending values into l1..l4."""
    return frozen(LEGENDRE @ pwm_weights(n, weighting))


@quiet
def ordered_lmoments(ordered: Array, weighting: Weighting = "unbiased") -> LMoments:
    """L-moments of samples already in ascending order along the last axis."""
    weights = lmoment_weights(ordered.shape[-1], weighting)
    l1, l2, l3, l4 = np.moveaxis(ordered @ weights.T, -1, 0)
    return LMoments(l1, l2, l3 / l2, l4 / l2)


@lru_cache(maxsize=256)
def _five_weights(n: int) -> Array:
    """A sample of four has no fifth L-moment, and its weights are NaN."""
    pwm = pwm_weights(n)
    fifth = pwm[3] * (np.arange(1.0, n + 1) - 4) / (n - 4 or np.nan)
    return frozen(np.vstack([lmoment_weights(n), [1, -20, 90, -140] @ pwm + 70 * fifth]))


@quiet
def five_lmoments(ordered: Array) -> Array:
    """l1, l2, t3, t4 and t5 along a new first axis, of samples ascending along the last."""
    moments = np.moveaxis(ordered @ _five_weights(ordered.shape[-1]).T, -1, 0)
    moments[2:] /= moments[1]
    return moments


def sample_lmoments(values: ArrayLike, weighting: Weighting = "unbiased") -> LMoments:
    """L-moments of samples of at least four values along the last axis, in any order."""
    return ordered_lmoments(np.sort(np.asarray(values, dtype=float), axis=-1), weighting)


@quiet
def sample_moments(values: Array) -> tuple[Array, Array, Array]:
    """Mean, standard deviation (n - 1) and skewness (n / (n - 1)(n - 2)) along the last axis."""
    n = values.shape[-1]
    mean, deviation = values.mean(axis=-1), values.std(axis=-1, ddof=1)
    reduced = (values - mean[..., None]) / deviation[..., None]
    return mean, deviation, (reduced * reduced * reduced).sum(axis=-1) * n / ((n - 1) * (n - 2))
