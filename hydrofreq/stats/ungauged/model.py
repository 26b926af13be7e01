"""The floods of any catchment as a network's gauges predict them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged.catchments import Catchments, Scaling
from hydrofreq.stats.ungauged.covariance import Observed, fit_covariance
from hydrofreq.stats.ungauged.moments import FEWEST_GAUGES, GaugeMoments
from hydrofreq.stats.ungauged.regression import Prediction, Regression

# Near neighbours lie within this multiple of the root of the larger area, and within these bounds.
_NEAR, _NEAR_KM = 1.5, (25, 500)
# What the correlations are expected to be before a network is seen, and within how much. A river
# whose floods vary more than predicted tends to have a heavier tail too.
_USUAL_CORRELATIONS, _CORRELATION_SPREAD = {(0, 1): 0, (0, 2): 0, (1, 2): -0.3}, 0.3
# An outlier is wrong by so many median errors, and by at least this factor.
_OUTLYING_ERRORS, _OUTLYING_RATIO = 6, 10
_LARGEST_CORRELATION, _LEAST_EIGENVALUE = 0.7, 0.05


class Responses(NamedTuple):
    """A normal distribution of ln l1, ln t and k for each of some catchments."""

    means: Array
    covariances: Array


@dataclass(frozen=True, eq=False)
class NetworkModel:
    """Two regressions, of the mean flood and of the L-CV, and a prior on the shape."""

    gauges: Sequence[GaugeMoments]
    areas: Array
    scaling: Scaling
    size: Regression
    spread: Regression
    shape: Prior

    @staticmethod
    def fit(
        gauges: Sequence[GaugeMoments],
        points: Array,
        areas: Array,
        descriptors: Array,
        shape: Prior,
    ) -> "NetworkModel":
        """`points`, `areas` in km² and `descriptors` have a row for each gauge."""
        if len(gauges) < FEWEST_GAUGES:
            raise FitError(
                msg(
                    "At least {least} gauges are needed, and there are {count}.",
                    least=FEWEST_GAUGES,
                    count=len(gauges),
                )
            )
        if np.ptp(np.log(areas)) < 0.01:
            raise FitError(msg("The gauges all have the same area, so they give no area law."))
        scaling = Scaling.of(areas, descriptors)
        catchments = scaling.catchments(points, areas, descriptors)
        values, variances = np.array([g.values for g in gauges]), _sampling_variances(gauges)
        observed = (
            Observed(catchments, values[:, column], variances[:, column], catchments.area_law)
            for column in (0, 1)
        )
        size, spread = (Regression(own, fit_covariance(own)) for own in observed)
        return NetworkModel(gauges, areas, scaling, size, spread, shape)

    @property
    def catchments(self) -> Catchments:
        return self.size.observed.catchments

    def at_site(
        self, point: Array, area: float, descriptors: Array
    ) -> tuple[Responses, Prediction]:
        """What is known of one site's responses, and how its mean flood was predicted."""
        site = self.scaling.catchments(point, np.array([area]), descriptors[None])
        size, spread = (own.predict(site, site.area_law[0]) for own in (self.size, self.spread))
        means = np.array([[size.mean, spread.mean]])
        variances = np.array([[size.variance, spread.variance]])
        return self._responses(*self._with_shape(means, variances)), size

    def left_out(self, *, with_neighbours: bool = False) -> Responses:
        """Each gauge as if it were a site. `with_neighbours` leaves the near ones out with it."""
        if not with_neighbours:
            return self._responses(*self._each_left_out)
        return self._responses(*self._leave_out(near_distance(self.areas)))

    @cached_property
    def outliers(self) -> dict[int, float]:
        """By row, the gauges whose mean flood is absurdly far from its prediction, with the ratio.

        They are judged by the median error, which they cannot inflate as they do the variances.
        """
        errors = self.size.observed.response - self._each_left_out[0][:, 0]
        limit = max(_OUTLYING_ERRORS * np.median(np.abs(errors)), np.log(_OUTLYING_RATIO))
        rows = np.flatnonzero(np.abs(errors) > limit).tolist()
        return {
            row: float(np.exp(errors[row])) for row in sorted(rows, key=lambda r: -abs(errors[r]))
        }

    @cached_property
    def sampling_covariances(self) -> Array:
        """Of each gauge's own three responses."""
        errors = np.sqrt(_sampling_variances(self.gauges))
        return np.asarray(errors[:, :, None] * self._sampling_correlation * errors[:, None])

    @cached_property
    def correlation(self) -> Array:
        """Between the errors of the three predictions, as the gauges left out show it.

        What their own sampling errors share is taken off first. Where that is most of it, or the
        gauges are few, the rest is largely noise, and is shrunk to the usual values.
        """
        means, variances = self._each_left_out
        sampling = _sampling_variances(self.gauges)
        totals = np.sqrt(variances + sampling)
        errors = (np.array([gauge.values for gauge in self.gauges]) - means) / totals
        of_sampling, of_model = np.sqrt(sampling) / totals, np.sqrt(variances) / totals
        found = np.eye(3)
        for (i, j), usual in _USUAL_CORRELATIONS.items():
            shared = self._sampling_correlation[i, j] * (of_sampling[:, i] @ of_sampling[:, j])
            ratio = (errors[:, i] @ errors[:, j] - shared) / (of_model[:, i] @ of_model[:, j])
            noise = len(self.gauges) / (of_model[:, i] @ of_model[:, j]) ** 2
            ratio = usual + (ratio - usual) / (1 + noise / _CORRELATION_SPREAD**2)
            found[i, j] = found[j, i] = np.clip(ratio, -_LARGEST_CORRELATION, _LARGEST_CORRELATION)
        least = np.linalg.eigvalsh(found)[0]
        if least >= _LEAST_EIGENVALUE:
            return found
        kept = (1 - _LEAST_EIGENVALUE) / (1 - least)
        return np.asarray(kept * found + (1 - kept) * np.eye(3))

    @cached_property
    def _each_left_out(self) -> tuple[Array, Array]:
        return self._leave_out(None)

    @cached_property
    def _usual_sampling_variances(self) -> Array:
        return np.asarray(np.median(_sampling_variances(self.gauges), axis=0))

    @cached_property
    def _sampling_correlation(self) -> Array:
        pooled = _pooled_jackknife(self.gauges)
        errors = np.sqrt(pooled.diagonal())
        return np.asarray(pooled / np.outer(errors, errors))

    def _leave_out(self, reach_km: Array | None) -> tuple[Array, Array]:
        size, spread = self.size.leave_out(reach_km), self.spread.leave_out(reach_km)
        means = np.column_stack([size.mean, spread.mean])
        return self._with_shape(means, np.column_stack([size.variance, spread.variance]))

    def _with_shape(self, means: Array, variances: Array) -> tuple[Array, Array]:
        """Add the shape as a third column, and widen the others, whose variances are estimated.

        Sampling errors blur that estimate too, which matters where they exceed the true spread.
        """
        ones, count = np.ones(len(means)), len(self.gauges)
        blur = self._usual_sampling_variances[:2] * np.sqrt(2 / count)
        widened = variances * (1 + 5 / count) + blur
        return (
            np.column_stack([means, self.shape.mean * ones]),
            np.column_stack([widened, self.shape.sd**2 * ones]),
        )

    def _responses(self, means: Array, variances: Array) -> Responses:
        errors = np.sqrt(variances)
        return Responses(means, errors[:, :, None] * self.correlation * errors[:, None])


def near_distance(areas: Array) -> Array:
    """The distance in km within which a catchment of each area has its near neighbours."""
    return np.asarray(np.clip(_NEAR * np.sqrt(areas), *_NEAR_KM))


def _pooled_jackknife(gauges: Sequence[GaugeMoments]) -> Array:
    return np.asarray(np.mean([gauge.jackknife for gauge in gauges], axis=0))


def _sampling_variances(gauges: Sequence[GaugeMoments]) -> Array:
    """A row for each gauge. One record says too little of the errors of its own L-CV and shape, so
    these are the pool's, over the length of the record."""
    years = np.array([gauge.years for gauge in gauges])
    variances = _pooled_jackknife(gauges).diagonal() / years[:, None]
    variances[:, 0] = [gauge.mean_variance for gauge in gauges]
    return np.asarray(variances)
