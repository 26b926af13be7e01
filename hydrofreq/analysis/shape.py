"""The prior, the record's evidence and the posterior of the shape, as curves to draw."""

import numpy as np

from hydrofreq.analysis.results import ShapeCurves
from hydrofreq.stats.details import BayesDetails
from hydrofreq.stats.estimators.bayes import evidence
from hydrofreq.stats.model import Fit
from hydrofreq.stats.priors import shape_grid, usual_shape

# It smooths the noise of the draws, and widens a curve by about 0.03 in k.
_SMOOTHING = np.array([1, 8, 28, 56, 70, 56, 28, 8, 1])
_VISIBLE = 0.02


def shape_curves(fit: Fit, seed: int) -> ShapeCurves | None:
    if not isinstance(fit.details, BayesDetails):
        return None
    grid = shape_grid(fit.dist)
    shapes, stretch = usual_shape(fit.dist, grid.nodes)
    record = np.convolve(evidence(fit, seed=seed).on(grid), _SMOOTHING, "same")
    prior = np.exp(-(((shapes - fit.details.prior.mean) / fit.details.prior.sd) ** 2) / 2)
    curves = np.array([prior, record, np.exp(np.log(prior + 1e-300) + np.log(record + 1e-300))])
    # A long record's evidence runs far from any prior, and Weibull's shape runs to infinity.
    near = np.abs(shapes - fit.details.prior.mean) < 12 * fit.details.prior.sd + 1
    curves = curves[:, near]
    areas = (curves * np.broadcast_to(stretch, near.shape)[near]).sum(axis=1) * grid.step
    curves = curves / np.where(areas > 0, areas, 1)[:, None]
    shown = np.flatnonzero((curves > _VISIBLE * curves.max(axis=1)[:, None]).any(axis=0))
    rows = np.vstack([shapes[near], curves])[:, max(shown[0] - 1, 0) : shown[-1] + 2]
    return ShapeCurves(*(tuple(row.round(4).tolist()) for row in rows))
