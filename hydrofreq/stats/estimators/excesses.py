"""The generalized Pareto and exponential distributions of peaks over a known threshold."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, Indices, quiet
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.distributions.generalized import GPA, Pareto
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators import Solver
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.intervals.asymptotic import wald_limits
from hydrofreq.stats.intervals.calibrated import calibrated_distributions
from hydrofreq.stats.intervals.limits import DrawnDistributions
from hydrofreq.stats.intervals.profile import profile_limits
from hydrofreq.stats.likelihood import Surface
from hydrofreq.stats.lmoments import ordered_lmoments
from hydrofreq.stats.optimise import maximise

_BOX = np.transpose([(-np.inf, np.inf), GPA.regular_shapes])


class _FromZero(Pareto):
    """With its lower bound known, the L-CV decides the shape."""

    has_location = False


_FROM_ZERO = Distribution("gpa", _FromZero())


def by_lmoments(excesses: Array) -> tuple[Array, Array]:
    """The scale and k of each ordered sample."""
    moments = ordered_lmoments(excesses)
    k = moments.l1 / moments.l2 - 2
    return (1 + k) * moments.l1, k


def _log_likelihood(points: Array, reduced: Array) -> Array:
    """A point is the log of the scale over the mean excess, and k if it is free."""
    k = points[..., 1:] if points.shape[-1] > 1 else np.zeros(())
    density = GPA.log_density(reduced * np.exp(-points[..., :1]), k)
    return np.asarray(density.sum(axis=-1) - reduced.shape[-1] * points[..., 0])


@quiet
def _by_likelihood(excesses: Array, tolerance: float) -> tuple[Array, Array]:
    """The maximum-likelihood scale and k of each sample; NaN where there is no maximum.

    The search starts from the exponential distribution, under which every sample is possible.
    """
    mean = excesses.mean(axis=1)
    reduced = excesses / mean[:, None]

    def objective(points: Array, rows: Indices) -> Array:
        return _log_likelihood(points, reduced[rows])

    best = maximise(objective, np.zeros((len(mean), 2)), _BOX[0], _BOX[1], tolerance, interior=True)
    log_scale, k = np.where(best.converged & ~best.at_bound, best.point.T, np.nan)
    return mean * np.exp(log_scale), k


@dataclass(frozen=True)
class OfExcesses(Solver):
    """The draft's location is the threshold."""

    likelihood: bool

    def _estimate(self, distribution: Distribution, excesses: Array, tolerance: float) -> Array:
        if not distribution.has_shape:
            return np.array([excesses.mean(axis=1), np.zeros(len(excesses))])
        return np.array(
            _by_likelihood(excesses, tolerance) if self.likelihood else by_lmoments(excesses)
        )

    def fit(self, draft: Draft, **options: Any) -> Draft:
        threshold = draft.theta.location
        scale, k = self._estimate(draft.dist, draft.excesses[None], 1e-11)[:, 0]
        if not scale > 0:
            raise FitError(
                msg(
                    "The likelihood of {distribution} has no maximum for these values: it keeps "
                    "rising as the distribution degenerates.",
                    distribution=draft.distribution,
                )
            )
        return replace(draft, theta=Theta(threshold, np.asarray(scale), np.asarray(k)))

    def simulate(self, fit: Fitted, method: str, draws: Draws) -> DrawnDistributions:
        threshold = fit.theta.location
        if method == "calibrated" and fit.dist.has_shape:
            _, scale, k = calibrated_distributions(_FROM_ZERO, fit.excesses, draws).theta
        else:
            scale, k = draws.in_parts(
                lambda part: self._estimate(fit.dist, fit.simulate(part) - threshold, 1e-4)
            )
            if method == "calibrated":  # The estimate over the truth is a pivot.
                scale = fit.theta.scale**2 / scale
        return DrawnDistributions(fit.dist, Theta(np.full(len(scale), threshold), scale, k))

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        threshold, free = fit.theta.location, fit.dist.size - 1
        mean = fit.excesses.mean()
        reduced, targets = fit.excesses / mean, fit.targets(log_odds)

        def theta(points: Array) -> Theta:
            zero = np.zeros(points.shape[:-1])
            shape = points[..., 1] if fit.dist.has_shape else zero
            return Theta(zero + threshold, mean * np.exp(points[..., 0]), shape)

        point = np.array([np.log(fit.theta.scale / mean), fit.theta.shape])[:free]
        box = _BOX[0, :free], _BOX[1, :free]
        surface = Surface.around(lambda p: _log_likelihood(p, reduced), theta, point, box)
        limits = profile_limits if method == "profile" else wald_limits
        found = limits(surface, lambda distributions: targets(distributions)[..., 1:], confidence)
        return np.column_stack([np.full(2, threshold), found])


LMOMENTS, MLE = OfExcesses(likelihood=False), OfExcesses(likelihood=True)
