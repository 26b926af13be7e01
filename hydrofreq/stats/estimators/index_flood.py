"""The index-flood estimate: the region's growth curve times the station's own mean."""

from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.details import IndexFloodDetails
from hydrofreq.stats.errors import ArgumentError, FitError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.estimators.several_shapes import no_match
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.regional.growth import Growth


@runtime_checkable
class GrowthSource(Protocol):
    """What this estimator needs of a `Region`, which itself fits its stations."""

    def growth_of(self, ordered: Array, distribution: str) -> Growth:
        """The growth curve for the station that has these values."""


class IndexFlood(Solver):
    options = ("region",)

    def fit(self, draft: Draft, **options: Any) -> Draft:
        """`region` is a `Region` that holds these values, or the station's `Growth` within one."""
        growth, values = options.get("region"), draft.values[draft.zeros :]
        if isinstance(growth, GrowthSource):
            growth = growth.growth_of(values, draft.distribution)
        if not isinstance(growth, Growth):
            raise ArgumentError(msg("index-flood needs region=hydrofreq.region(...)."))
        mean = values.mean()
        distribution, theta = draft.dist.matching(
            np.array([mean, mean * growth.ratios[0], *growth.ratios[1:]])
        )
        if not theta.is_valid():
            raise FitError(no_match(draft.distribution))
        details = IndexFloodDetails(growth)
        return replace(draft, dist=distribution, theta=theta, notes=growth.notes, details=details)

    def save(self, fit: Fitted) -> Solution:
        """Nothing: the growth curve is stored already, and scaling it costs little."""
        return {}

    def describe(self, fit: Fitted) -> tuple[Message, ...]:
        return (
            msg(
                "The growth curve of {n} stations times this one’s mean.",
                n=fit.details_as(IndexFloodDetails).growth.stations,
            ),
        )


INDEX_FLOOD = IndexFlood()
