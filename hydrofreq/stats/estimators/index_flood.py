"""The index-flood estimate: the region's growth curve times the station's own mean."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.errors import ArgumentError, FitError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.estimators.several_shapes import no_match
from hydrofreq.stats.model import Fit
from hydrofreq.stats.regional.growth import Growth
from hydrofreq.stats.regional.region import Region


@dataclass(frozen=True)
class Details:
    growth: Growth


class IndexFlood(Solver):
    options = ("region",)

    def fit(self, draft: Fit, **options: Any) -> Fit:
        """`region` is a `Region` that holds these values, or the station's `Growth` within one."""
        growth, values = options.get("region"), draft.values[draft.zeros :]
        if isinstance(growth, Region):
            growth = growth.growth_of(values, draft.distribution)
        if not isinstance(growth, Growth):
            raise ArgumentError(msg("index-flood needs region=hydrofreq.region(...)."))
        mean = values.mean()
        distribution, theta = draft.dist.matching(
            np.array([mean, mean * growth.ratios[0], *growth.ratios[1:]])
        )
        if not theta.is_valid():
            raise FitError(no_match(draft.distribution))
        return replace(
            draft, dist=distribution, theta=theta, notes=growth.notes, details=Details(growth)
        )

    def save(self, fit: Fit) -> Solution:
        """Nothing: the growth curve is stored already, and scaling it costs little."""
        return {}

    def describe(self, fit: Fit) -> tuple[Message, ...]:
        return (
            msg(
                "The growth curve of {n} stations times this one’s mean.",
                n=fit.details.growth.stations,
            ),
        )


INDEX_FLOOD = IndexFlood()
