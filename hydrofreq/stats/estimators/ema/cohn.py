"""The sampling error of expected moments, and Cohn's confidence limits.

The covariance and the adjusted Student limits are those of Cohn, Lane and Stedinger (2001). As in
PeakFQ, the covariance is carried to a statistic by two nested eight-point quadratures rather than
by derivatives.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.data import Data
from hydrofreq.stats.details import Quadrature
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators.ema.partial_moments import partial_moments

# Maps (mean, standard deviation, skew) on the last axis to any number of results on that axis.
Statistic = Callable[[Array], Array]

# PeakFQ's guards, kept so that the limits agree with its own: the range of skews at which the
# covariance is taken, and floors on the degrees of freedom and on the divisor of Student's t.
_SMALL_SKEW = 2 / np.sqrt(1000)
MAX_SKEW = 1.41
_MAX_SKEW_OF_QUADRATURE = 1.5
_MIN_FREEDOM = 5.0
_MIN_DIVISOR = 0.5
_LONGEST_FORMULA_RECORD = 150
_SIGNS = np.array(list(product((-1.0, 1.0), repeat=3)))


@dataclass(frozen=True, eq=False)
class Perception:
    """The distinct perception ranges of a record, and the number of years under each."""

    lower: Array
    upper: Array
    years: Array

    @staticmethod
    def of(sample: Data) -> "Perception":
        pairs = np.c_[sample.perception_lower, sample.perception_upper]
        ranges, row = np.unique(pairs, axis=0, return_inverse=True)
        years = np.bincount(row.ravel(), sample.count).astype(float)
        return Perception(ranges[:, 0], ranges[:, 1], years)

    @staticmethod
    def complete(years: float) -> "Perception":
        return Perception(np.array([-np.inf]), np.array([np.inf]), np.array([years]))


@dataclass(frozen=True)
class RegionalWeight:
    """The regional skew's share of the skew, as a function of the moments, and its own error."""

    share: Callable[[Array], float] = lambda _: 0.0
    mse: float = 0.0


def formula_skew_mse(years: float, skew: float) -> float:
    """Bulletin 17B's mean square error of the skew of a complete record."""
    size = abs(skew)
    a = -0.33 + 0.08 * size if size <= 0.9 else -0.52 + 0.30 * size
    b = 0.94 - 0.26 * size if size <= 1.5 else 0.55
    return float(10 ** (a - b * np.log10(years / 10)))


def censored_skew_mse(perception: Perception, moments: Array) -> float:
    """The formula's error, scaled by the ratio of the censored variance to the complete one."""
    years = min(float(perception.years.sum()), _LONGEST_FORMULA_RECORD)
    ratio = _skew_variance(perception, moments) / _skew_variance(
        Perception.complete(years), moments
    )
    return formula_skew_mse(years, moments[2]) * ratio


def _skew_variance(perception: Perception, moments: Array) -> float:
    def at(skew: float) -> float:
        return float(np.sum(_loadings(perception, np.r_[moments[:2], skew])[2] ** 2))

    if abs(moments[2]) > _SMALL_SKEW:
        return at(np.clip(moments[2], -_MAX_SKEW_OF_QUADRATURE, _MAX_SKEW_OF_QUADRATURE))
    # PeakFQ's weights, which extrapolate where they were meant to interpolate. They move the error
    # by a few per cent, and weighted skews agree with PeakFQ's only if they are kept.
    share = (moments[2] - _SMALL_SKEW) / (2 * _SMALL_SKEW)
    return float(share * at(-_SMALL_SKEW) + (1 - share) * at(_SMALL_SKEW))


def quadratures(
    perception: Perception, moments: Array, regional: RegionalWeight
) -> tuple[Quadrature, ...]:
    """The rule around `moments`; for a skew near 0, a rule on each side to interpolate between."""

    def rule(share: float, skew: float) -> Quadrature:
        centre = np.r_[moments[:2], skew]
        nodes, weights = _surround(perception, centre, regional)
        inner, inner_weights = zip(
            *(_surround(perception, x, regional) for x in nodes), strict=True
        )
        return Quadrature(share, centre, nodes, weights, np.array(inner), np.array(inner_weights))

    if abs(moments[2]) > _SMALL_SKEW:
        return (rule(1, moments[2]),)
    share = (moments[2] + _SMALL_SKEW) / (2 * _SMALL_SKEW)
    return rule(1 - share, -_SMALL_SKEW), rule(share, _SMALL_SKEW)


def limits(statistic: Statistic, rules: tuple[Quadrature, ...], confidence: float) -> Array:
    """A row of lower and a row of upper confidence limits."""
    return np.asarray(sum(rule.share * _student(statistic, rule, confidence) for rule in rules))


def _student(statistic: Statistic, rule: Quadrature, confidence: float) -> Array:
    """A high estimate comes with a high standard error, so Student's t is divided by 1 - beta t,
    where beta is the regression of the standard error on the estimate."""
    values = _centred(statistic(rule.nodes), rule.weights)
    inner = _centred(statistic(rule.inner_nodes), rule.inner_weights)
    errors = _centred(np.sqrt(np.einsum("ij,ijk->ik", rule.inner_weights, inner**2)), rule.weights)
    tiny = np.finfo(float).tiny
    variance = rule.weights @ values**2
    beta = rule.weights @ (values * errors) / (variance + tiny)
    unexplained = rule.weights @ (errors - beta * values) ** 2
    freedom = np.maximum(variance / (2 * unexplained + 1e-12 * variance + tiny), _MIN_FREEDOM)
    t = special.stdtrit(freedom, (1 + confidence) / 2) * np.array([[-1.0], [1.0]])
    reach = np.sqrt(variance) * t / np.maximum(1 - beta * t, _MIN_DIVISOR)
    return np.asarray(statistic(rule.centre) + reach)


def _centred(values: Array, weights: Array) -> Array:
    return np.asarray(values - np.sum(weights[..., None] * values, axis=-2, keepdims=True))


def _surround(
    perception: Perception, moments: Array, regional: RegionalWeight
) -> tuple[Array, Array]:
    """Eight weighted nodes with the mean `moments` and their sampling covariance."""
    mean, deviation, skew = moments
    held = np.r_[mean, deviation, np.clip(skew, -_MAX_SKEW_OF_QUADRATURE, _MAX_SKEW_OF_QUADRATURE)]
    loadings = _loadings(perception, held)
    weight = regional.share(held)
    loadings[2] *= 1 - weight
    loadings[2, 2] = np.sqrt(loadings[2, 2] ** 2 + weight**2 * regional.mse)
    variates, weights = _variates(loadings[1, 0])
    shift = variates @ loadings.T
    nodes = np.c_[
        mean + deviation * shift[:, 0], deviation * np.sqrt(1 + shift[:, 1]), skew + shift[:, 2]
    ]
    return nodes, weights


def _variates(variation: float) -> tuple[Array, Array]:
    """The two-point Gauss rules of three independent standardised variates, multiplied together.

    The first is a gamma variate with the coefficient of variation of the sample variance, which
    keeps that positive; the others are normal.
    """
    half_gap = np.hypot(1, variation)
    variates = _SIGNS.copy()
    variates[:, 0] = variation + half_gap * _SIGNS[:, 0]
    return variates, (1 - _SIGNS[:, 0] * variation / half_gap) / 8


@quiet
def _loadings(perception: Perception, moments: Array) -> Array:
    """How the standardised mean, variance and skew depend on the three variates."""
    with suppress(np.linalg.LinAlgError):
        loadings = _matching(_raw_covariance(perception, moments), moments[2])
        if np.isfinite(loadings).all():
            return loadings
    raise FitError(
        msg(
            "The error of the moments cannot be computed: under the fitted distribution hardly a "
            "flood would have been perceived. Check the perception thresholds."
        )
    )


def _matching(target: Array, skew: float) -> Array:
    """The loadings under which the quadrature gives back the covariance of the raw moments:
    m1, m2 = variance + m1^2 and m3 = skew variance^1.5 + 3 m1 variance + m1^3."""
    (c11, c12, _), (_, c22, _), _ = target
    # With m1 = r z0 + s z1 and variance = 1 + v z0, and w = v (1 + 2 r^2), the rule gives
    # c11 = r^2 + s^2, c12 = r w and c22 = w^2 + 4 r^2 s^2: a cubic in r^2.
    roots = np.roots([4, -4 * c11, c22, -(c12**2)])
    r2 = float(np.clip(roots[np.abs(roots.imag) < 1e-12].real.min(), 0, c11))
    r, s = np.copysign(np.sqrt(r2), c12), np.sqrt(c11 - r2)
    v = np.sqrt(c22 - 4 * r2 * s**2) / (1 + 2 * r2)

    z, weights = _variates(v)
    m1, variance = r * z[:, 0] + s * z[:, 1], 1 + v * z[:, 0]
    # m3 is linear in the skew's loadings: two give its covariances, the third its variance.
    known = skew * variance**1.5 + 3 * m1 * variance + m1**3
    terms = _centred(np.c_[m1, variance + m1**2, known, z * variance[:, None] ** 1.5], weights)
    covariance = terms.T @ (weights[:, None] * terms)
    a, b = np.linalg.solve(covariance[:2, 3:5], target[:2, 2] - covariance[:2, 2])
    explained = np.array([1, a, b]) @ covariance[2:5, 2:5] @ np.array([1, a, b])
    c = np.sqrt(max(target[2, 2] - explained, 0) / covariance[5, 5])
    return np.array([[r, s, 0], [v, 0, 0], [a, b, c]])


def _raw_covariance(perception: Perception, moments: Array) -> Array:
    """The asymptotic covariance of the first three raw moments of the standardised variate.

    It is A V A' / n^2. V sums the covariance of what each year contributes: z^j if perceived, else
    its expectation. A = (I - D / n)^-1, where D sums the derivatives of those expectations.
    """
    skew = float(np.copysign(np.clip(abs(moments[2]), _SMALL_SKEW, MAX_SKEW), moments[2]))
    unseen = _Unseen.of(perception, moments, skew)
    n, raw = perception.years.sum(), unseen.raw
    lower, upper = (np.array([perception.lower, perception.upper]) - moments[0]) / moments[1]
    perceived = partial_moments(lower, upper, skew, 6) @ perception.years
    variance = perceived[np.add.outer([1, 2, 3], [1, 2, 3])] - n * np.outer(raw, raw)
    variance += (unseen.expected * unseen.years) @ unseen.partial[1:].T
    gain = np.linalg.inv(np.eye(3) - unseen.derivatives() / n)
    return np.asarray(gain @ variance @ gain.T / n**2)


def feedback(perception: Perception, moments: Array, skew: float) -> Array:
    """D / n: how the raw moments after a step of the iteration depend on those before it."""
    return np.asarray(_Unseen.of(perception, moments, skew).derivatives() / perception.years.sum())


@dataclass(frozen=True, eq=False)
class _Unseen:
    """The standardised ranges below and above each perception range, under the distribution with
    the raw moments `raw`: the integrals of z^0..z^3 over them, and the expectations of z^1..z^3."""

    ranges: Array
    years: Array
    raw: Array
    partial: Array
    expected: Array

    @staticmethod
    def of(perception: Perception, moments: Array, skew: float) -> "_Unseen":
        seen = (np.array([perception.lower, perception.upper]) - moments[0]) / moments[1]
        infinite = np.full(len(perception.years), np.inf)
        ranges = np.array([np.r_[-infinite, seen[1]], np.r_[seen[0], infinite]])
        raw = np.array([0, 1, skew])
        partial = _raw_partial_moments(ranges, raw)
        means = np.divide(partial[1:], partial[0], out=0 * partial[1:], where=partial[0] > 1e-200)
        return _Unseen(ranges, np.tile(perception.years, 2), raw, partial, means)

    def derivatives(self) -> Array:
        slopes = np.empty((3, 3))
        for j, step in enumerate(1e-4 * np.eye(3)):
            up, down = (_raw_partial_moments(self.ranges, self.raw + s) for s in (step, -step))
            change = up - down
            slopes[:, j] = (change[1:] - self.expected * change[0]) @ self.years / (2 * step[j])
        return slopes


def _raw_partial_moments(ranges: Array, raw: Array) -> Array:
    """The integrals of x^0..x^3 over ranges, under the distribution with the raw moments `raw`."""
    m = raw[0]
    s = np.sqrt(raw[1] - m**2)
    lower, upper = (ranges - m) / s
    z = partial_moments(lower, upper, (raw[2] - 3 * m * raw[1] + 2 * m**3) / s**3, 3)
    binomial = [
        [1, 0, 0, 0],
        [m, s, 0, 0],
        [m**2, 2 * m * s, s**2, 0],
        [m**3, 3 * m**2 * s, 3 * m * s**2, s**3],
    ]
    return np.asarray(np.array(binomial) @ z)
