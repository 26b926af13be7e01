"""A Gaussian-process regression of one response, such as the logarithm of the mean flood."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hydrofreq.stats.arrays import Array, Indices
from hydrofreq.stats.ungauged.catchments import Catchments
from hydrofreq.stats.ungauged.covariance import (
    MOST_AT_ONCE,
    Covariance,
    Observed,
    Pairs,
    Solved,
    solve,
)

# In a large network a site is predicted from so many gauges, and gauges are left out in groups.
_NEAREST, _GROUP = 200, 100


class Prediction(NamedTuple):
    """The response at one site."""

    mean: float
    variance: float
    parts: dict[str, float]
    """The terms that add up to `mean`: `area`, and those of the covariance."""
    coefficients: Array
    """Those of the design: the response at the middle size, and its slope in the size."""
    gauges: Indices
    weights: Array
    """The mean is the sum of these weights times the responses of those `gauges`."""


class LeftOut(NamedTuple):
    """Each gauge's response as the others predict it. The variance is that of its true value."""

    mean: Array
    variance: Array


@dataclass(frozen=True, eq=False)
class Regression:
    """Some gauges' responses with their covariance, which is taken as known."""

    observed: Observed
    covariance: Covariance

    def predict(self, site: Catchments, design: Array) -> Prediction:
        """The response at one site, whose row of the design matrix is `design`."""
        rows = self._around(site.points)
        observed, solved = self._solved_for(rows)
        terms = self.covariance.terms(Pairs.of(site, observed.catchments))
        beside = np.asarray(sum(terms.values()))[0]
        simple_weights = solved.inverse @ beside
        unmatched = design - observed.design.T @ simple_weights
        correction = solved.coefficient_covariance @ unmatched
        parts = {"area": float(design @ solved.coefficients)}
        parts |= {name: float(term[0] @ solved.weighted_residuals) for name, term in terms.items()}
        total = self.covariance.total_variance(site)[0]
        variance = float(total - beside @ simple_weights + unmatched @ correction)
        weights = simple_weights + solved.weighted_design @ correction
        return Prediction(sum(parts.values()), variance, parts, solved.coefficients, rows, weights)

    def leave_out(self, reach_km: Array | None = None) -> LeftOut:
        """Predict each gauge from the others.

        With `reach_km`, a gauge's near neighbours are left out with it: those that lie within its
        reach, or have it within theirs. Where that leaves too few gauges, the result is NaN.
        """
        catchments = self.observed.catchments
        mean, variance = np.full((2, len(catchments)), np.nan)
        is_large = len(catchments) > MOST_AT_ONCE
        for group in catchments.compact_blocks(_GROUP if is_large else len(catchments)):
            rows = self._around(catchments.points[group])
            observed, solved = self._solved_for(rows)
            projection = solved.projection
            for gauge, place in zip(group, np.searchsorted(rows, group), strict=True):
                out = np.array([place])
                if reach_km is not None:
                    distance = np.linalg.norm(
                        observed.catchments.points - catchments.points[gauge], axis=1
                    )
                    near = np.flatnonzero(distance <= np.maximum(reach_km[rows], reach_km[gauge]))
                    out = np.r_[place, near[near != place]]
                if len(rows) - len(out) <= observed.design.shape[1]:
                    continue
                # The inverse of Q's block for the gauges left out is the covariance of their
                # errors.
                first_row = np.linalg.solve(projection[np.ix_(out, out)], np.eye(len(out))[0])
                mean[gauge] = observed.response[place] - first_row @ solved.weighted_residuals[out]
                variance[gauge] = first_row[0] - observed.sampling_variance[place]
        return LeftOut(mean, np.maximum(variance, 0))

    def coefficients_near(self, point: Array) -> Array:
        """The design's coefficients. In a large network they are those around this point."""
        return self._solved_for(self._around(point))[1].coefficients

    def _around(self, points: Array) -> Indices:
        """The rows of the gauges that serve for these points, in order."""
        count = len(self.observed.catchments)
        if count <= MOST_AT_ONCE:
            return np.arange(count)
        return np.unique(self._tree.query(points, _NEAREST)[1])

    def _solved_for(self, rows: Indices) -> tuple[Observed, Solved]:
        if len(rows) == len(self.observed.catchments):
            return self.observed, self._whole
        observed = self.observed.take(rows)
        return observed, self._solve(observed)

    def _solve(self, observed: Observed) -> Solved:
        pairs = Pairs.of(observed.catchments, observed.catchments)
        return solve(self.covariance, observed, self.covariance.terms(pairs))

    @cached_property
    def _whole(self) -> Solved:
        return self._solve(self.observed)

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.observed.catchments.points)
