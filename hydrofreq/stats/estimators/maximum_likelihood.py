"""Maximum likelihood, of exact or censored data, and with Martins and Stedinger's prior.

With a free bound the likelihood is always infinite somewhere (for the GEV, at k > 1), so only a
stationary point with the curvature of a maximum counts.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array, nonzero, quiet
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.distributions.generalized import GNO, GPA
from hydrofreq.stats.errors import FitError, NotApplicableError
from hydrofreq.stats.estimators import Solver
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.intervals.asymptotic import wald_limits
from hydrofreq.stats.intervals.profile import profile_limits
from hydrofreq.stats.likelihood import FIRST_ROW, Likelihood, Penalty, Ranges, Surface
from hydrofreq.stats.optimise import maximise

_BLOCK_VALUES = 2**14
# How far, in y, a start may put an end of the sample from its plotting position.
_REACH = 2.0
_SHAPES_FOR_RANGES = (-0.6, -0.2, 0.1, 0.4)


def _first_shapes(likelihood: Likelihood) -> Array:
    """Two shapes for each sample to start from: that of its L-moments, and a mild one."""
    distribution, shapes = likelihood.dist, np.zeros((2, len(likelihood.unit)))
    if not distribution.has_shape:
        return shapes
    shapes[0] = np.nan_to_num(
        distribution.family.shape_of_l_ratio(distribution.l_ratio(likelihood.moments))
    )
    lowest, highest = likelihood.lower[-1], likelihood.upper[-1]
    margin = min(0.3, (highest - lowest) / 4)
    return np.asarray(np.clip(shapes, lowest + margin, highest - margin))


def _start(likelihood: Likelihood, shape: Array) -> Array:
    """With this shape and the sample's l1 and l2, unless that puts its ends too far out."""
    family, n, full = likelihood.family, likelihood.reduced.shape[1], np.zeros((len(shape), 3))
    full[:, 2] = shape
    if likelihood.ranges:
        first, last = -np.log(np.log(1.5 * n)), np.log(1.5 * (n + sum(likelihood.ranges.years)))
        full[:, :2] = first, np.log(last - first)
    elif family.has_location:
        # y is the family's variate at shape 0.
        edge = np.log(1.5 * n)
        usual = family.standard(np.array([[-edge], [edge]]), np.zeros(()))
        mean, l_scale = family.mean_and_l_scale(np.maximum(shape, -0.9))
        z = mean + (np.array([[0], [1]]) - likelihood.moments.l1) / likelihood.moments.l2 * l_scale
        k = -nonzero(family.curvature(shape))
        y = np.log1p(np.maximum(k * z, -1)) / k
        first, last = np.clip(y, usual - _REACH, usual + _REACH)
        full[:, 0], full[:, 1] = first, np.log(np.maximum(last - first * likelihood.free[0], 1))
    return full[:, likelihood.free]


def _climb(likelihood: Likelihood, shapes: Array, tolerance: float) -> tuple[Array, Array]:
    """The maximum reached from each shape and its value; NaN and -inf where there is none."""
    start, box = _start(likelihood, shapes), (likelihood.lower, likelihood.upper)
    best = maximise(likelihood, start, *box, tolerance, interior=not likelihood.ranges)
    found = best.converged & ~best.at_bound
    return np.where(found[:, None], best.point, np.nan), np.where(found, best.value, -np.inf)


def _closed_form(distribution: Distribution, ordered: Array) -> Theta | None:
    if distribution.has_shape or distribution.family not in (GNO, GPA):
        return None
    mean = ordered.mean(axis=-1)
    if distribution.family is GNO:
        return Theta(mean, ordered.std(axis=-1), np.zeros_like(mean))
    return Theta(ordered[..., 0], mean - ordered[..., 0], np.zeros_like(mean))


@lru_cache(maxsize=32)
@quiet
def _peak(
    distribution: Distribution, sample: bytes, ranges: Ranges | None, penalty: Penalty | None
) -> tuple[Likelihood, Array]:
    """The likelihood and its maximum, the best of several searches; NaN if there is none.

    It is cached because the AIC of every candidate of a distribution needs the same one.
    """
    starts = len(_SHAPES_FOR_RANGES) if ranges else 2
    likelihood = Likelihood(
        distribution, np.tile(np.frombuffer(sample), (starts, 1)), ranges, penalty
    )
    shapes = np.array(_SHAPES_FOR_RANGES) if ranges else _first_shapes(likelihood)[:, 0]
    points, values = _climb(likelihood, shapes, tolerance=1e-9)
    # Searches that reach the same maximum differ by rounding, which must not decide.
    return likelihood, points[np.argmax(values >= values.max() - 1e-6)]


@dataclass(frozen=True)
class MaximumLikelihood(Solver):
    penalty: Penalty | None = None

    def _peak(self, fit: Fitted) -> tuple[Likelihood, Array]:
        return _peak(fit.dist, fit.exact_sample.tobytes(), fit.ranges, self.penalty)

    @quiet
    def fit(self, draft: Draft, **options: Any) -> Draft:
        if theta := _closed_form(draft.dist, draft.exact_sample):
            return replace(draft, theta=theta)
        likelihood, point = self._peak(draft)
        if np.isnan(point).any():
            raise FitError(_no_maximum(draft))
        return replace(draft, theta=likelihood.theta(point[None], FIRST_ROW).select(0))

    @quiet
    def refit(self, distribution: Distribution, ordered: Array) -> Theta:
        """Fit a batch of simulated samples, each in ascending order along the last axis.

        Only percentiles of these fits are used, so one start and a tolerance of 1e-4 are enough.
        """
        if theta := _closed_form(distribution, ordered):
            return theta
        batch, parts = ordered.reshape(-1, ordered.shape[-1]), []
        for block in np.array_split(batch, min(len(batch), 1 + batch.size // _BLOCK_VALUES)):
            likelihood = Likelihood(distribution, block, penalty=self.penalty)
            points, _ = _climb(likelihood, _first_shapes(likelihood)[0], tolerance=1e-4)
            parts.append(likelihood.theta(points, np.arange(len(block))))
        return Theta(*np.concatenate(parts, axis=1).reshape(3, *ordered.shape[:-1]))

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        if fit.dist.family is GPA:
            raise NotApplicableError(
                msg(
                    "The likelihood of {distribution} peaks with its bound on an observation, "
                    "where large-sample theory does not hold. Use the calibrated interval.",
                    distribution=fit.distribution,
                )
            )
        likelihood, point = self._peak(fit)
        surface = Surface.around(
            lambda points: likelihood(points[..., None, :], FIRST_ROW)[..., 0],
            lambda points: likelihood.theta(points[..., None, :], FIRST_ROW).select((..., 0)),
            point,
            (likelihood.lower, likelihood.upper),
        )
        limits = profile_limits if method == "profile" else wald_limits
        return limits(surface, fit.targets(log_odds), confidence)

    def describe(self, fit: Fitted) -> tuple[Message, ...]:
        note = msg("Fitted to ranges and thresholds, so the measures of fit do not apply.")
        return (note,) if fit.censored else ()


def _no_maximum(draft: Fitted) -> Message:
    if draft.censored:
        return msg(
            "The censored likelihood of {distribution} has no maximum: it keeps rising as the "
            "distribution degenerates. Check the historical floods and their thresholds.",
            distribution=draft.distribution,
        )
    return msg(
        "The likelihood of {distribution} has no maximum for these values: it keeps rising "
        "as the distribution degenerates.",
        distribution=draft.distribution,
    )


def _geophysical_prior(k: Array) -> Array:
    """The log-density of Martins and Stedinger's prior on k: beta(6, 9), with mean -0.1."""
    return np.asarray(5 * np.log(0.5 + k) + 8 * np.log(0.5 - k))


MLE = MaximumLikelihood()
GMLE = MaximumLikelihood(Penalty(_geophysical_prior, (-0.499, 0.499)))
