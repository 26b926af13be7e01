"""A fit with covariates, held at stated values of them."""

from typing import Any

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.details import TrendDetails
from hydrofreq.stats.errors import ArgumentError
from hydrofreq.stats.estimators import Solution, Solver
from hydrofreq.stats.fitted import Draft, Fitted
from hydrofreq.stats.intervals.asymptotic import wald_limits
from hydrofreq.stats.intervals.profile import profile_limits


class Conditional(Solver):
    def fit(self, draft: Draft, **options: Any) -> Draft:
        raise ArgumentError(msg("Fit by mle with covariates, and then call at() on the result."))

    def save(self, fit: Fitted) -> Solution:
        """Nothing: the limits need the whole trend model, and not only one year of it."""
        return {}

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        limits = profile_limits if method == "profile" else wald_limits
        return limits(fit.details_as(TrendDetails).surface, fit.targets(log_odds), confidence)

    def describe(self, fit: Fitted) -> tuple[Message, ...]:
        return fit.notes


TREND = Conditional()
