"""The prior, the record's evidence and the posterior of the shape, as curves to draw."""

import numpy as np

from hydrofreq.analysis.results import ShapeCurves
from hydrofreq.stats.details import BayesDetails
from hydrofreq.stats.estimators.bayes import DRAWS, evidence, posterior_of
from hydrofreq.stats.inputs import simulation
from hydrofreq.stats.model import Fit
from hydrofreq.stats.priors import Evidence, shape_grid, usual_shape

# This filter smooths the noise of the draws, and widens a curve by about 0.03 in k.
_SMOOTHING = np.array([1, 8, 28, 56, 70, 56, 28, 8, 1])
# The share of its peak below which a curve cannot be seen.
_VISIBLE = 0.02


def shape_curves(fit: Fit, seed: int) -> ShapeCurves | None:
    """The prior, likelihood and posterior of a `bayes` fit's shape. None for any other fit.

    Each is scaled to an area of 1, and cut to the shapes where one of them would be visible.
    """
    if not isinstance(fit.details, BayesDetails):
        return None
    mean, sd = fit.details.prior
    grid = shape_grid(fit.dist)
    shapes, stretch = usual_shape(fit.dist, grid.nodes)
    prior = np.exp(-(((shapes - mean) / sd) ** 2) / 2)
    record = np.convolve(evidence(fit, seed=seed).on(grid), _SMOOTHING, "same")
    posterior = np.exp(np.log(prior + 1e-300) + np.log(record + 1e-300))
    if fit.details.catchment:  # The size of the floods then tells on their shape too.
        drawn = posterior_of(fit, simulation(fit.n - fit.zeros, DRAWS, seed))
        binned = Evidence.of(fit.dist, drawn.theta.shape, drawn.weights).on(grid)
        posterior = np.convolve(binned, _SMOOTHING, "same")

    # A long record's evidence runs far from any prior, and Weibull's shape runs to infinity.
    near = np.abs(shapes - mean) < 12 * sd + 1
    curves = np.array([prior, record, posterior])[:, near]
    areas = (curves * np.broadcast_to(stretch, near.shape)[near]).sum(axis=1) * grid.step
    curves = curves / np.where(areas > 0, areas, 1)[:, None]

    is_visible = curves > _VISIBLE * curves.max(axis=1)[:, None]
    visible = np.flatnonzero(is_visible.any(axis=0))
    shown = slice(max(visible[0] - 1, 0), visible[-1] + 2)
    rows = np.vstack([shapes[near], curves])[:, shown]
    return ShapeCurves(*(tuple(row.round(4).tolist()) for row in rows))
