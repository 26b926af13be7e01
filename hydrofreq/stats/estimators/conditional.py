"""A fit with covariates, held at stated values of them."""

from typing import Any

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.errors import ArgumentError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.intervals.asymptotic import wald_limits
from hydrofreq.stats.intervals.profile import profile_limits
from hydrofreq.stats.model import Fit


class Conditional(Solver):
    def fit(self, draft: Fit, **options: Any) -> Fit:
        raise ArgumentError(msg("Fit by mle with covariates, and then call at() on the result."))

    def save(self, fit: Fit) -> Solution:
        """Nothing: the limits need the whole trend model, and not only one year of it."""
        return {}

    def large_sample(self, fit: Fit, method: str, log_odds: Array, confidence: float) -> Array:
        limits = profile_limits if method == "profile" else wald_limits
        return limits(fit.details.surface, fit.targets(log_odds), confidence)

    def describe(self, fit: Fit) -> tuple[Message, ...]:
        return fit.notes


TREND = Conditional()
