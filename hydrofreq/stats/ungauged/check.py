"""How well a network's model does at its own gauges, when each is treated as a site."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.stats.arrays import Array, Indices
from hydrofreq.stats.ungauged.floods import FloodDraws
from hydrofreq.stats.ungauged.model import NetworkModel

_DRAWS, _GAUGES_AT_ONCE = 1024, 50


@dataclass(frozen=True, eq=False)
class CrossCheck:
    """Each array has a value for each of the `gauges`, which are the rows that could be checked.

    `own_level` is the GEV of the gauge's own record. `lower` and `upper` bound what a record of
    that length should give, so they are wider than the limits of a site.
    """

    gauges: Indices
    years: Array
    observed_median: Array
    predicted_median: Array
    own_level: Array
    estimate: Array
    lower: Array
    upper: Array
    predictive_level: Array
    above_estimate: Array
    above_predictive: Array
    """The number of the gauge's years that passed each level."""

    @property
    def factorial_error(self) -> float:
        """The factor within which about two in three median floods are predicted."""
        known = (self.observed_median > 0) & (self.predicted_median > 0)
        errors = np.log(self.observed_median[known] / self.predicted_median[known])
        return float(np.exp(np.sqrt(np.mean(errors**2))))

    @property
    def coverage(self) -> float:
        return float(np.mean((self.lower <= self.own_level) & (self.own_level <= self.upper)))

    @property
    def share_above_estimate(self) -> float:
        return float(self.above_estimate.sum() / self.years.sum())

    @property
    def share_above_predictive(self) -> float:
        return float(self.above_predictive.sum() / self.years.sum())


def cross_check(
    model: NetworkModel,
    records: Sequence[Array],
    return_period: float,
    confidence: float,
    seed: int,
    *,
    with_neighbours: bool = False,
) -> CrossCheck | None:
    """Leave out each gauge, perhaps with its near neighbours, and compare it with its `records`.

    None if no gauge leaves enough others.
    """
    means, covariances = model.left_out(with_neighbours=with_neighbours)
    checked = np.flatnonzero(np.isfinite(means).all(axis=1))
    if not len(checked):
        return None
    parts = []
    for rows in np.array_split(checked, 1 + len(checked) // _GAUGES_AT_ONCE):
        true = FloodDraws.around(means[rows], covariances[rows], _DRAWS, seed)
        with_sampling = covariances[rows] + model.sampling_covariances[rows]
        recorded = FloodDraws.around(means[rows], with_sampling, _DRAWS, seed)
        lower, _, upper = recorded.limits(return_period, confidence)
        median = np.median(true.levels(2), axis=1)
        estimate = np.median(true.levels(return_period), axis=1)
        parts.append([median, estimate, lower, upper, true.predictive_levels(return_period)])
    median, estimate, lower, upper, predictive = np.hstack(parts)
    own = FloodDraws.of(np.array([model.gauges[row].values for row in checked.tolist()]))
    floods = [records[row] for row in checked.tolist()]
    return CrossCheck(
        gauges=checked,
        years=np.array([len(record) for record in floods]),
        observed_median=np.array([np.median(record) for record in floods]),
        predicted_median=median,
        own_level=own.levels(return_period),
        estimate=estimate,
        lower=lower,
        upper=upper,
        predictive_level=predictive,
        above_estimate=_counts_above(floods, estimate),
        above_predictive=_counts_above(floods, predictive),
    )


def _counts_above(records: Sequence[Array], levels: Array) -> Array:
    return np.array([np.sum(x > level) for x, level in zip(records, levels, strict=True)])
