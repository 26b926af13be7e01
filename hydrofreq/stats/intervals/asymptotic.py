"""Large-sample intervals: the covariance of the parameters, carried to any function of them."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit, ndtri

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, quiet, sum_with_tails
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Family, Targets, Theta
from hydrofreq.stats.errors import NotApplicableError
from hydrofreq.stats.likelihood import Quantities, Surface
from hydrofreq.stats.lmoments import LMoments, legendre


def slopes(function: Callable[[Array], Array], point: Array, step: float = 1e-5) -> Array:
    """The (p, m) Jacobian, by central differences."""
    offsets = step * np.eye(len(point))
    ahead, behind = function(np.stack([point + offsets, point - offsets]))
    return np.asarray((ahead - behind) / (2 * step))


def _delta_limits(
    function: Callable[[Array], Array], point: Array, covariance: Array, confidence: float
) -> Array:
    jacobian = slopes(function, point)
    error = np.sqrt(np.einsum("im,ij,jm->m", jacobian, covariance, jacobian))
    value, reach = function(point), ndtri((1 + confidence) / 2) * error
    return np.array([value - reach, value + reach])


@quiet
def wald_limits(
    surface: Surface[Quantities], targets: Callable[[Quantities], Array], confidence: float
) -> Array:
    """From the observed information."""
    covariance = np.linalg.inv(-surface.hessian)
    return _delta_limits(
        lambda points: targets(surface.theta(points)), surface.point, covariance, confidence
    )


@quiet
def _lmoment_covariance(family: Family, shape: Array) -> Array:
    """n times the covariance of l1..l4 for large samples of z; NaN if z has no variance.

    It is the covariance of the influence functions, each the integral of a Legendre weight over z.
    """
    step, half = 0.02, 3000
    log_odds = step * np.arange(-half, half + 1)
    rises = np.diff(family.standard(log_odds, shape)) * legendre(expit(log_odds[1:] - step / 2))
    below = -np.cumsum(rises[:, half - 1 :: -1], axis=1)[:, ::-1]
    influence = np.concatenate(
        [below, np.zeros((4, 1)), np.cumsum(rises[:, half:], axis=1)], axis=1
    )
    weighted = influence * expit(log_odds) * expit(-log_odds) * step
    mean = sum_with_tails(weighted)
    return sum_with_tails(influence[:, None] * weighted) - np.outer(mean, mean)


@quiet
def lmoment_covariance(
    distribution: Distribution, solve: Callable[[Distribution, LMoments], Theta], shape: Array
) -> Array:
    """n times the covariance of (location / scale, ln scale, shape) estimated from L-moments.

    For the GEV these are the w_ij(k) of Lubès & Masson, G V G' in their notation.
    """
    family = distribution.family
    if not np.isfinite(family.moments(shape)[1]):
        raise NotApplicableError(
            msg(
                "With k = {k:.3f} the distribution has an infinite variance, so there is no "
                "asymptotic interval. Use the calibrated one.",
                k=float(shape),
            )
        )
    mean, l2 = family.mean_and_l_scale(shape)

    def parameters(points: Array) -> Array:
        shift, stretch, third, fourth = np.moveaxis(points, -1, 0)
        moments = LMoments(mean + l2 * shift, l2 * stretch, third / stretch, fourth / stretch)
        return np.stack(solve(distribution, moments), axis=-1)

    point = np.array([0, 1, family.l_skewness(shape), family.l_kurtosis(shape)])
    jacobian = slopes(parameters, point) / l2
    return jacobian.T @ _lmoment_covariance(family, shape) @ jacobian


_LAG = 1 - np.euler_gamma
GUMBEL_CRAMER_RAO = (
    np.array([[np.pi**2 / 6 + _LAG**2, _LAG, 0], [_LAG, 1, 0], [0, 0, 0]]) * 6 / np.pi**2
)
"""The same matrix for Kimball's estimators: Sneyers & Van Isacker eq. 4.(3)."""


@quiet
def covariance_limits(
    theta: Theta, covariance: Array, targets: Targets, confidence: float
) -> Array:
    """From the covariance of (location / scale, ln scale, shape)."""

    def near(points: Array) -> Array:
        shift, stretch, bend = np.moveaxis(points, -1, 0)
        location = theta.location + theta.scale * shift
        return targets(Theta(location, theta.scale * (1 + stretch), theta.shape + bend))

    return _delta_limits(near, np.zeros(3), covariance, confidence)
