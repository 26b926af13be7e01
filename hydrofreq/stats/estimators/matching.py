"""Estimators that match moments: L-moments, ordinary moments and Kimball's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import expit

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array, frozen, quiet, softplus
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators import Solver
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.interpolation import Curve
from hydrofreq.stats.intervals import asymptotic
from hydrofreq.stats.lmoments import LMoments, Weighting, ordered_lmoments, sample_moments


def _matched(
    distribution: Distribution, centre: Array, spread: Array, shape: Array, of_z: tuple[Array, ...]
) -> Theta:
    """The location and scale that carry the centre and spread of z to those of the sample."""
    scale = spread / of_z[1] if distribution.family.has_location else centre
    location = (
        centre - scale * of_z[0] if distribution.family.has_location else np.zeros_like(scale)
    )
    return Theta(location, scale, shape + np.zeros_like(scale))


@quiet
def from_lmoments(distribution: Distribution, moments: LMoments) -> Theta:
    """The distribution with these L-moments (for the GEV, Lubès & Masson eq. 8-10)."""
    shape = (
        distribution.family.shape_of_l_ratio(distribution.l_ratio(moments))
        if distribution.has_shape
        else np.zeros(())
    )
    return _matched(
        distribution, moments.l1, moments.l2, shape, distribution.family.mean_and_l_scale(shape)
    )


def _nearest_on_curve(curve: Curve, t3: Array, t4: Array) -> Array:
    """The abscissa of the nearest point of the curve; NaN if that is one of its ends."""
    h = 1e-4
    coarse = np.linspace(curve.x[0] + 2 * h, curve.x[-1] - 2 * h, 41)
    # Seen from above, a curve can have two near points: the search picks the nearer.
    distances = (coarse - t3[..., None]) ** 2 + (curve(coarse) - t4[..., None]) ** 2
    x, reach = coarse[distances.argmin(axis=-1)], coarse[1] - coarse[0]
    for _ in range(30):
        before, y, after = curve(np.stack([x - h, x, x + h]))
        slope, bend = (after - before) / (2 * h), (after - 2 * y + before) / h**2
        step = (t3 - x + (t4 - y) * slope) / np.maximum(1 + slope**2 + (y - t4) * bend, 1e-3)
        x, previous = np.clip(x + np.clip(step, -reach, reach), coarse[0], coarse[-1]), x
        if not np.any(np.abs(x - previous) > 1e-7):
            break
    return np.where((x > coarse[0]) & (x < coarse[-1]), x, np.nan)


@quiet
def by_projection(distribution: Distribution, moments: LMoments) -> Theta:
    """The distribution nearest to the sample in the L-moment ratio diagram (El Adlouni eq. 20)."""
    t3 = _nearest_on_curve(
        distribution.family.ratio_curve, np.asarray(moments.t3), np.asarray(moments.t4)
    )
    return from_lmoments(distribution, moments._replace(t3=t3))


@quiet
def by_moments(distribution: Distribution, ordered: Array) -> Theta:
    mean, deviation, skewness = sample_moments(ordered)
    ratio = skewness if distribution.family.has_location else deviation / mean
    shape = (
        distribution.family.shape_of_moment_ratio(np.arcsinh(ratio))
        if distribution.has_shape
        else np.zeros(())
    )
    return _matched(distribution, mean, deviation, shape, distribution.family.moments(shape))


def kimball_factor(n: int) -> float:
    """b_n, which makes Kimball's scale unbiased: Sneyers & Van Isacker eq. 3.(1) and 3.(9)."""
    step = 0.25
    log_odds = np.arange(-40, 50, step)
    t, order = expit(log_odds), np.arange(1.0, n + 1)
    integrand = t ** order[:, None] * t * expit(-log_odds) / softplus(log_odds)
    return float(1 / ((1 / order - 1 / n) @ integrand.sum(axis=1) * step))


@lru_cache(maxsize=64)
def _kimball_weights(n: int) -> Array:
    mean_log_cdf = -np.cumsum(1 / np.arange(n, 0, -1.0))[::-1]
    return frozen((1 + mean_log_cdf) * kimball_factor(n) / n)


def by_kimball(distribution: Distribution, ordered: Array) -> Theta:
    """Gumbel's parameters by Sneyers & Van Isacker eq. 2.(3) and 2.(5)."""
    scale = ordered @ _kimball_weights(ordered.shape[-1])
    return Theta(ordered.mean(axis=-1) - np.euler_gamma * scale, scale, np.zeros_like(scale))


@dataclass(frozen=True)
class Matching(Solver):
    """`covariance` is n times that of (location / scale, ln scale, shape), for large samples."""

    match: Callable[[Distribution, Array], Theta]
    covariance: Callable[[Fitted], Array] | None = None

    def fit(self, draft: Draft, **options: Any) -> Draft:
        theta = self.match(draft.dist, draft.sample)
        if not theta.is_valid():
            raise FitError(_no_solution(draft))
        return replace(draft, theta=theta)

    def refit(self, distribution: Distribution, ordered: Array) -> Theta:
        return self.match(distribution, ordered)

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        assert self.covariance is not None
        covariance = self.covariance(fit) / (fit.n - fit.zeros)
        return asymptotic.covariance_limits(
            fit.theta, covariance, fit.targets(log_odds), confidence
        )


def _no_solution(draft: Fitted) -> Message:
    moments = ordered_lmoments(draft.sample)
    if draft.entry.depends_on_origin and from_lmoments(draft.dist, moments).is_valid():
        return msg(
            "pwm-hosking depends on the origin of the values, and has no solution for these, which "
            "lie too far from 0. Use lmoments."
        )
    return msg(
        "No {distribution} distribution matches the shape of these values by {estimator} "
        "(their L-skewness is {skewness:.3f}). Use another distribution.",
        distribution=draft.distribution,
        estimator=draft.estimator,
        skewness=draft.dist.sign * float(moments.t3),
    )


def _on_lmoments(
    weighting: Weighting, solve: Callable[[Distribution, LMoments], Theta]
) -> Matching:
    return Matching(
        lambda distribution, ordered: solve(distribution, ordered_lmoments(ordered, weighting)),
        lambda fit: asymptotic.lmoment_covariance(fit.dist, solve, fit.theta.shape),
    )


LMOMENTS = _on_lmoments("unbiased", from_lmoments)
PWM_HOSKING = _on_lmoments("hosking", from_lmoments)
PWM_SINCLAIR = _on_lmoments("sinclair", from_lmoments)
PROJECTION = _on_lmoments("unbiased", by_projection)
KIMBALL = Matching(by_kimball, lambda fit: asymptotic.GUMBEL_CRAMER_RAO)
MOMENTS = Matching(by_moments)
