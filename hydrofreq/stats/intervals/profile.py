"""Profile-likelihood limits: the extremes of a quantity over the parameters that the data allow.

Each limit maximises the quantity less a penalty on the root of the deviance. Whatever the penalty,
that maximum lies on the quantity's profile; the penalty is then moved until the deviance there is
the chi-square point. So any quantity has limits, with no reparametrisation of the distribution.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from hydrofreq.stats.arrays import Array, Indices, quiet
from hydrofreq.stats.intervals.asymptotic import slopes
from hydrofreq.stats.likelihood import Quantities, Surface
from hydrofreq.stats.optimise import maximise

_STIFFNESS = 2.0
_STIFFEST = 500.0
_ROUNDS = 12
_TOLERANCE = 1e-5


@quiet
def profile_limits(
    surface: Surface[Quantities], targets: Callable[[Quantities], Array], confidence: float
) -> Array:
    """Lower and upper limits of each target; NaN where the search does not settle."""
    critical = ndtri((1 + confidence) / 2)
    peak, estimate = surface.objective(surface.point), targets(surface.theta(surface.point))
    jacobian = slopes(lambda points: targets(surface.theta(points)), surface.point)
    direction = np.linalg.solve(-surface.hessian, jacobian)
    error = np.sqrt((jacobian * direction).sum(axis=0))
    target = np.tile(np.arange(len(estimate)), 2)
    side = np.repeat([-1.0, 1.0], len(estimate))

    def root_deviance(points: Array) -> Array:
        return np.asarray(np.sqrt(2 * np.maximum(peak - surface.objective(points), 0)))

    def own_target(points: Array, problems: Indices) -> Array:
        return targets(surface.theta(points))[..., np.arange(len(problems)), target[problems]]

    def penalised(points: Array, rows: Indices) -> Array:
        problems = pending[rows]
        which = target[problems]
        # asinh keeps a heavy tail's quantile from outgrowing the penalty.
        gain = np.arcsinh((own_target(points, problems) - estimate[which]) / error[which])
        excess = np.maximum(root_deviance(points) - anchor[problems], 0)
        return np.asarray(side[problems] * gain - stiffness[problems] * excess**2)

    # Start from the Wald limits, drawn back until the likelihood there is reasonable.
    offset = (direction / error).T[target] * side[:, None] * critical
    for _ in range(_ROUNDS):
        points = np.clip(surface.point + offset, surface.lower, surface.upper)
        if not (far := ~(root_deviance(points) < 1.5 * critical)).any():
            break
        offset[far] *= 0.7

    stiffness = np.full(len(side), _STIFFNESS / min(critical, 1))
    anchor = critical - 0.25 / stiffness
    limits, missed = np.full(len(side), np.nan), np.full(len(side), np.inf)
    pending = np.arange(len(side))
    for _ in range(_ROUNDS):
        best = maximise(penalised, points[pending], surface.lower, surface.upper, 1e-7)
        root = root_deviance(best.point)
        shortfall = critical - root
        # A parameter that reaches the end of its range within the region has that end as a limit.
        stopped = best.at_bound & (root < anchor[pending] + _TOLERANCE)
        settled = (best.converged & (np.abs(shortfall) < _TOLERANCE)) | stopped
        limits[pending[settled]] = own_target(best.point, pending)[settled]
        # A search that ran far out starts again from where it was, on a shorter leash.
        ran_off = shortfall < -0.5
        points[pending[~ran_off]] = best.point[~ran_off]
        tighten = np.where(ran_off | (np.abs(shortfall) > missed[pending] / 4), 4, 1)
        stiffness[pending] = np.minimum(stiffness[pending] * tighten, _STIFFEST)
        anchor[pending] = critical - np.clip(root - anchor[pending], 0, 1) / tighten
        missed[pending] = np.abs(shortfall)
        if not len(pending := pending[~settled & np.isfinite(best.value)]):
            break
    return limits.reshape(2, -1)
