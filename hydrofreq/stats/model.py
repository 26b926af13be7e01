"""`Fit`: a fitted distribution, with the return levels, chances and limits that users ask of it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats import estimators, inputs
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import INTERVALS, in_lower_case, why_unknown
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.errors import ArgumentError, NotApplicableError
from hydrofreq.stats.fitted import Fitted
from hydrofreq.stats.intervals.limits import Limits, Request
from hydrofreq.stats.intervals.methods import METHODS, period_limits
from hydrofreq.stats.intervals.simulated import ensemble
from hydrofreq.stats.risk import at_least_once, return_period_for_risk

__all__ = ["Fit", "Limits"]


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Fitted):
    """A distribution fitted to extremes. Scalars give scalars, and arrays keep their order.

    "More extreme" means higher for maxima and lower for minima.
    """

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return (
            f"Fit({self.distribution}/{self.estimator}, {self.extreme}, n={self.n}, {parameters})"
        )

    # Hidden from type checkers, which would otherwise accept any misspelt attribute of a fit.
    if not TYPE_CHECKING:

        def __getattr__(self, name):
            """Offer the attributes of `details` as the fit's own, as in `fit.station_skew`."""
            if name.startswith("_") or not hasattr(self.details, name):
                return object.__getattribute__(self, name)
            return getattr(self.details, name)

    @property
    def law(self) -> Distribution:
        """The released name of `dist`."""
        return self.dist

    @property
    def solver(self) -> estimators.Solver:
        """The implementation of this fit's estimator."""
        return estimators.solver(self.entry)

    def return_level(self, return_period: ArrayLike) -> float | Array:
        """The value met or passed on average once in `return_period` years."""
        return self._checked_levels(self.levels(inputs.return_periods(return_period)))

    def recurrence_level(self, recurrence_interval: ArrayLike) -> float | Array:
        """The value that events pass on average once in this many years, which may be under 1."""
        years = inputs.numbers(recurrence_interval, "recurrence_interval", above=0.05)
        return self.return_level(-1 / np.expm1(-1 / years))

    def _checked_levels(self, levels: Array) -> float | Array:
        """Refuse a level below the threshold of a fit to peaks. One level is returned as a
        float."""
        if self.events and np.any(levels < self.theta.location):
            raise NotApplicableError(
                msg(
                    "That lies below the threshold of {threshold:.6g}, where nothing was fitted.",
                    threshold=float(self.theta.location),
                )
            )
        return inputs.like_input(levels)

    def aep(self, value: ArrayLike) -> float | Array:
        """The yearly chance of this value or a more extreme one.

        It is 0 beyond the distribution's bound.
        """
        values = np.asarray(self._checked_levels(inputs.numbers(value, "value")))
        return inputs.like_input(self.chances(values, self.theta, self.occurrence))

    def return_period(self, value: ArrayLike) -> float | Array:
        """The return period of this value in years, which is 1 / `aep`.

        A value beyond the distribution's bound has none, and is refused.
        """
        aep = np.asarray(self.aep(value))
        impossible = aep < 1e-300
        if np.any(impossible):
            raise NotApplicableError(
                msg(
                    "{value} lies beyond the reach of the fitted distribution, so it has no "
                    "return period. If it was observed, the distribution does not fit.",
                    value=float(np.asarray(value, dtype=float)[impossible].flat[0]),
                )
            )
        return inputs.like_input(1 / aep)

    def risk(self, value: ArrayLike, years: ArrayLike) -> float | Array:
        """The chance of this value or a more extreme one at least once in `years`."""
        return at_least_once(np.asarray(self.aep(value)), years)

    def level_for_risk(self, risk: ArrayLike, years: ArrayLike) -> float | Array:
        """The value that has chance `risk` of being met at least once in `years`."""
        return self.return_level(return_period_for_risk(risk, years))

    @property
    def default_interval(self) -> str:
        """The interval method that is used when none is named."""
        methods = self.entry.censored_intervals if self.censored else self.entry.intervals
        return methods[0]

    def why_not_interval(self, method: str) -> Message | None:
        """Say why this interval method does not apply to this fit, or return None if it does."""
        return self.solver.why_not_interval(self, method)

    def _request(self, method: str | None, confidence: float, draws: int, seed: int) -> Request:
        """Check the arguments of an interval, and fill in the default method."""
        method = self.default_interval if method is None else in_lower_case(method)
        if unknown := why_unknown(method, INTERVALS):
            raise ArgumentError(unknown)
        if reason := self.why_not_interval(method):
            raise NotApplicableError(reason)
        return Request(method, inputs.probability(confidence, "confidence"), draws, seed)

    def limits(
        self,
        return_periods: ArrayLike,
        method: str | None = None,
        confidence: float = 0.90,
        draws: int = 10_000,
        seed: int = 0,
    ) -> Limits:
        """Return levels with their limits, and the limits of the parameters, in one pass."""
        request = self._request(method, confidence, draws, seed)
        periods = inputs.return_periods(return_periods).ravel()
        return METHODS[request.method](self, self.solver, periods, request)

    def interval(
        self,
        return_period: ArrayLike,
        method: str | None = None,
        confidence: float = 0.90,
        draws: int = 10_000,
        seed: int = 0,
    ) -> tuple[float | Array, float | Array]:
        """Lower and upper confidence limits of the return level; an error if one does not exist.

        `method` is by default the estimator's own, `default_interval`.
        """
        periods = inputs.return_periods(return_period)
        limits = self.limits(periods.ravel(), method, confidence, draws, seed)
        if np.isnan([limits.lower, limits.upper]).any():
            raise NotApplicableError(limits.notes[-1])
        lower = self._checked_levels(limits.lower.reshape(periods.shape))
        upper = self._checked_levels(limits.upper.reshape(periods.shape))
        return lower, upper

    def predictive_level(
        self, return_period: ArrayLike, draws: int = 10_000, seed: int = 0
    ) -> float | Array:
        """The level whose yearly chance is 1 / `return_period`, allowing for the fit's uncertainty.

        The chance is averaged over the simulated distributions of the calibrated or credible
        interval.
        """
        method = "credible" if "credible" in self.entry.intervals else "calibrated"
        periods = inputs.return_periods(return_period)
        # No limits are taken, so the confidence plays no part.
        simulated = ensemble(self, self.solver, self._request(method, 0.5, draws, seed))
        levels = simulated.predictive_levels(periods.ravel())
        return self._checked_levels(levels.reshape(periods.shape))

    def return_period_limits(
        self,
        values: ArrayLike,
        method: str | None = None,
        confidence: float = 0.90,
        draws: int = 10_000,
        seed: int = 0,
    ) -> Limits:
        """The return period of each value, with its limits.

        A limit is infinite where the value may lie beyond a bound of the distribution.
        """
        request = self._request(method, confidence, draws, seed)
        return period_limits(self, self.solver, inputs.numbers(values, "value").ravel(), request)
