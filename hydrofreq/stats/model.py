"""A fitted distribution, and what can be asked of it."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import (
    INTERVALS,
    OVER_THRESHOLD,
    Estimator,
    Extreme,
    entry_of,
    in_lower_case,
    why_unknown,
)
from hydrofreq.stats.data import Data
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import ArgumentError, NotApplicableError
from hydrofreq.stats.estimators import solver
from hydrofreq.stats.intervals.asymptotic import Targets
from hydrofreq.stats.intervals.limits import Limits, Request
from hydrofreq.stats.intervals.methods import METHODS, period_limits
from hydrofreq.stats.intervals.simulated import ensemble
from hydrofreq.stats.likelihood import Likelihood, Ranges
from hydrofreq.stats.occurrence import Annual, Occurrence, Poisson
from hydrofreq.stats.risk import at_least_once, return_period_for_risk
from hydrofreq.stats.rounding import Rounding
from hydrofreq.stats.significance.low_outliers import LowOutliers

__all__ = ["Fit", "Limits"]


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A distribution fitted to extremes. Scalars give scalars, and arrays keep their order.

    "More extreme" means higher for maxima and lower for minima.
    """

    dist: Distribution
    estimator: str
    extreme: Extreme
    theta: Theta
    values: Array
    """The values that are known exactly, in ascending order. The first `zeros` form a mass."""
    zeros: int = 0
    floor: float = -np.inf
    """No level is given below it: 0 for a variable that cannot be negative."""
    _: KW_ONLY
    data: Data | None = None
    censored: bool = False
    """Whether the estimator took the data as ranges and perception thresholds."""
    notes: tuple[Message, ...] = ()
    low_outliers: LowOutliers | None = None
    """The years that the estimator itself censored, where it does so."""
    details: Any = None
    """What else the estimator found. Its attributes can be read from the fit."""
    events: Poisson | None = None
    """For peaks over a threshold, how often they come. The threshold is the distribution's
    location."""
    rounding: Rounding | None = None
    """The step to which those peaks were rounded, if the fit allows for one."""

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return (
            f"Fit({self.distribution}/{self.estimator}, {self.extreme}, n={self.n}, {parameters})"
        )

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_") or not hasattr(self.details, name):
                return object.__getattribute__(self, name)
            return getattr(self.details, name)

    @property
    def distribution(self) -> str:
        """The name of the distribution, such as `gev`. `estimator` names how it was fitted."""
        return self.dist.name

    @property
    def law(self) -> Distribution:
        """The released name of `dist`."""
        return self.dist

    @property
    def entry(self) -> Estimator:
        if self.events:
            return OVER_THRESHOLD[self.estimator]
        return entry_of(f"{self.distribution}/{self.estimator}")

    @property
    def n(self) -> int:
        """The number of values that are known exactly, zeros included."""
        return len(self.values)

    @cached_property
    def record(self) -> Data:
        """What is known of every year, as it was fitted."""
        return self.data or Data.of(self.values)

    @cached_property
    def occurrence(self) -> Occurrence:
        """Only a gauge tells a zero from a small flood, so their share is among gauged years."""
        gauged = self.data.gauged_years if self.data else self.n
        return self.events or Annual(self.extreme, self.zeros, max(gauged, self.zeros, 1))

    @property
    def zero_mass(self) -> float:
        return float(self.occurrence.zero_mass)

    @cached_property
    def exact_sample(self) -> Array:
        """The exact values beyond the mass, ascending on the distribution's working scale."""
        return np.ascontiguousarray(
            self.dist.to_working(self.values[self.zeros :])[:: self.dist.sign]
        )

    @property
    def sample(self) -> Array:
        """The same, for the methods that need it to be the whole record."""
        if self.data and not self.data.is_complete:
            raise NotApplicableError(
                msg("This method needs an exact value for every year, and this record is censored.")
            )
        return self.exact_sample

    @cached_property
    def excesses(self) -> Array:
        """By how much each peak passes the threshold, in ascending order."""
        excesses = self.values - self.theta.location
        return self.rounding.spread(excesses) if self.rounding else excesses

    @property
    def ranges(self) -> Ranges | None:
        return Ranges.of(self.dist, self.data, self.zero_mass) if self.data else None

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood per unit of the values, also for a log distribution. It leaves out
        the term for the share of zeros."""
        if self.entry.conditional:
            return float(self.details.trend.log_likelihood)
        x, distribution = self.record.lower[self.record.exact], self.dist
        x = np.sort(x)[self.zeros :]
        working = np.sort(distribution.to_working(x))
        jacobian = np.log(x * np.log(distribution.log_base)).sum() if distribution.log_base else 0.0
        return float(Likelihood(distribution, working[None], self.ranges).at(self.theta) - jacobian)

    def simulate(self, draws: Draws) -> Array:
        """Ordered samples from the fitted distribution, on the working scale."""
        z = self.dist.family.samples(draws, self.theta.shape)
        z *= self.theta.scale
        z += self.theta.location
        return z

    def rising(self, log_odds: Array, theta: Theta) -> Array:
        """The quantile on the working scale, signed so as to rise with the value."""
        quantile = self.dist.sign * self.dist.working_quantile(log_odds, theta)
        return np.where(log_odds > -np.inf, quantile, -np.inf)

    def to_level(self, rising: Array) -> Array:
        """From the scale of `rising` to the value."""
        return np.asarray(np.maximum(self.dist.from_working(self.dist.sign * rising), self.floor))

    def levels(self, periods: Array) -> Array:
        return self.to_level(self.rising(self.occurrence.log_odds(periods), self.theta))

    def targets(self, log_odds: Array) -> Targets:
        """For any batch of distributions: the parameters, then the quantiles on the scale of
        `rising`."""

        def of(theta: Theta) -> Array:
            parameters = np.stack([*self.dist.parameters(theta).values()], axis=-1)
            return np.concatenate([parameters, self.rising(log_odds, theta.against_values())], -1)

        return of

    def chances(self, values: Array, theta: Theta, occurrence: Occurrence) -> Array:
        """The yearly chance of each value or a more extreme one."""
        chance = occurrence.chance(*self.dist.log_tails(values, theta))
        if self.extreme == "maximum":
            return np.where(values <= self.floor, 1.0, chance)
        return np.where(values < self.floor, 0.0, chance)

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the distribution of the non-zero values, by name. k < 0 is a heavy
        tail (Hosking's sign)."""
        return {name: float(value) for name, value in self.dist.parameters(self.theta).items()}

    @property
    def bounds(self) -> tuple[float, float]:
        """The ends of the support of the distribution of the non-zero values; infinite where it
        has none."""
        lower, upper = self.dist.bounds(self.theta)
        return max(lower, self.floor), upper

    @property
    def outside(self) -> tuple[float, ...]:
        """The values that the fitted distribution calls impossible; a range counts by its nearer
        end."""
        if self.entry.conditional:  # Each year had other bounds, and lay within them.
            return ()
        (lower, upper), record = self.bounds, self.record
        low, high = record.upper[(record.lower > 0) | (not self.zeros)], record.lower
        low = low[low < lower - 1e-12 * abs(lower)]
        return tuple(sorted([*low.tolist(), *high[high > upper + 1e-12 * abs(upper)].tolist()]))

    def return_level(self, return_period: ArrayLike) -> float | Array:
        """The value met or passed on average once in `return_period` years."""
        return self._given(self.levels(inputs.return_periods(return_period)))

    def recurrence_level(self, recurrence_interval: ArrayLike) -> float | Array:
        """The value that events pass on average once in this many years, which may be under 1."""
        years = inputs.numbers(recurrence_interval, "recurrence_interval", above=0.05)
        return self.return_level(-1 / np.expm1(-1 / years))

    def _given(self, levels: Array) -> float | Array:
        if self.events and np.any(levels < self.theta.location):
            raise NotApplicableError(
                msg(
                    "That lies below the threshold of {threshold:.6g}, where nothing was fitted.",
                    threshold=float(self.theta.location),
                )
            )
        return inputs.like_input(levels)

    def aep(self, value: ArrayLike) -> float | Array:
        """The yearly chance of this value or a more extreme one; 0 beyond the distribution's
        bound."""
        x = np.asarray(self._given(inputs.numbers(value, "value")))
        return inputs.like_input(self.chances(x, self.theta, self.occurrence))

    def return_period(self, value: ArrayLike) -> float | Array:
        """1 / aep. A value beyond the distribution's bound has none, and is refused."""
        aep = np.asarray(self.aep(value))
        if np.any(impossible := aep < 1e-300):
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
        return (self.entry.censored_intervals if self.censored else self.entry.intervals)[0]

    def why_not_interval(self, method: str) -> Message | None:
        """Say why this interval method does not apply to this fit, or return None if it does."""
        return solver(self.entry).why_not_interval(self, method)

    def _request(self, method: str | None, confidence: float, draws: int, seed: int) -> Request:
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
        return METHODS[request.method](self, inputs.return_periods(return_periods).ravel(), request)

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
        found = self.limits(periods.ravel(), method, confidence, draws, seed)
        if np.isnan([found.lower, found.upper]).any():
            raise NotApplicableError(found.notes[-1])
        lower, upper = (np.reshape(side, periods.shape) for side in (found.lower, found.upper))
        return self._given(lower), self._given(upper)

    def predictive_level(
        self, return_period: ArrayLike, draws: int = 10_000, seed: int = 0
    ) -> float | Array:
        """The level whose yearly chance really is 1 / `return_period`, allowing for the
        uncertainty of the fit. It comes from the distributions of the calibrated or credible
        interval."""
        method = "credible" if "credible" in self.entry.intervals else "calibrated"
        periods = inputs.return_periods(return_period)
        distributions = ensemble(self, self._request(method, 0.5, draws, seed))
        return self._given(distributions.predictive_levels(periods.ravel()).reshape(periods.shape))

    def return_period_limits(
        self,
        values: ArrayLike,
        method: str | None = None,
        confidence: float = 0.90,
        draws: int = 10_000,
        seed: int = 0,
    ) -> Limits:
        """Return periods with their limits: infinite where the value may lie beyond a bound."""
        request = self._request(method, confidence, draws, seed)
        return period_limits(self, inputs.numbers(values, "value").ravel(), request)
