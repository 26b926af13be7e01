"""A distribution with its parameters and the record that it was fitted to.

This is the part of a fit that the estimators and the interval methods work on. `model.Fit` adds
what a user asks of a fit, which in turn needs those estimators and methods.
"""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import OVER_THRESHOLD, Estimator, Extreme, entry_of
from hydrofreq.stats.data import Data
from hydrofreq.stats.details import Details, TrendDetails
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Targets, Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.errors import NotApplicableError
from hydrofreq.stats.likelihood import Likelihood, Ranges
from hydrofreq.stats.occurrence import Annual, Occurrence, Poisson
from hydrofreq.stats.rounding import Rounding
from hydrofreq.stats.significance.low_outliers import LowOutliers

SomeDetails = TypeVar("SomeDetails", bound=Details)

# A value this close to a bound, relative to the bound, is on it and not beyond it.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    """A distribution, its parameters and its record. The methods do not check their arguments.

    A draft is one whose parameters are still NaN, waiting for an estimator to fill them in.
    The working scale is the one that `theta` refers to: the values or their logarithms, negated
    if the distribution is mirrored for minima.
    """

    dist: Distribution
    estimator: str
    extreme: Extreme
    theta: Theta
    values: Array
    """The values that are known exactly, in ascending order."""
    zeros: int = 0
    """How many of the first `values` are zeros that form a probability mass."""
    floor: float = -np.inf
    """The lowest level that may be given: 0 for a variable that cannot be negative."""
    _: KW_ONLY
    data: Data | None = None
    """The record as ranges and perception thresholds, if it was given in that form."""
    censored: bool = False
    """Whether the estimator took the data as ranges and perception thresholds."""
    notes: tuple[Message, ...] = ()
    low_outliers: LowOutliers | None = None
    """The low years that the estimator itself censored, if it is one that does so."""
    details: Details | None = None
    """What else the estimator found. A `Fit` offers its attributes as its own."""
    events: Poisson | None = None
    """For peaks over a threshold, their rate. The threshold is the distribution's location."""
    rounding: Rounding | None = None
    """The step to which those peaks were rounded, if the fit allows for one."""

    @property
    def distribution(self) -> str:
        """The name of the distribution, such as `gev`. `estimator` names how it was fitted."""
        return self.dist.name

    @property
    def entry(self) -> Estimator:
        """The estimator's entry in the catalogue, which says what it supports."""
        if self.events:
            return OVER_THRESHOLD[self.estimator]
        return entry_of(f"{self.distribution}/{self.estimator}")

    def details_as(self, kind: type[SomeDetails]) -> SomeDetails:
        """The `details`, for code that knows which estimator made this fit."""
        if not isinstance(self.details, kind):
            raise TypeError(f"A fit by {self.estimator} has no {kind.__name__}.")
        return self.details

    @property
    def n(self) -> int:
        """The number of values that are known exactly, zeros included."""
        return len(self.values)

    @cached_property
    def record(self) -> Data:
        """The record as `Data`, whether it was given in that form or as plain values."""
        return self.data or Data.of(self.values)

    @cached_property
    def occurrence(self) -> Occurrence:
        """How often the distribution is drawn from: once a year, or at the rate of the events."""
        if self.events:
            return self.events
        # Only a gauge tells a zero from a small flood, so the share of zeros is among gauged years.
        gauged = self.data.gauged_years if self.data else self.n
        return Annual(self.extreme, self.zeros, max(gauged, self.zeros, 1))

    @property
    def zero_mass(self) -> float:
        """The probability that a year's value is zero, where zeros form a mass."""
        return float(self.occurrence.zero_mass)

    @cached_property
    def exact_sample(self) -> Array:
        """The exact values, less any mass of zeros, in ascending order on the working scale."""
        working = self.dist.to_working(self.values[self.zeros :])
        if self.dist.mirrored:
            working = working[::-1]
        return np.ascontiguousarray(working)

    @property
    def sample(self) -> Array:
        """`exact_sample`, for methods that need a complete record. A censored one is refused."""
        if self.data and not self.data.is_complete:
            raise NotApplicableError(
                msg("This method needs an exact value for every year, and this record is censored.")
            )
        return self.exact_sample

    @cached_property
    def excesses(self) -> Array:
        """The amounts by which the peaks pass the threshold, in ascending order."""
        excesses = self.values - self.theta.location
        return self.rounding.spread(excesses) if self.rounding else excesses

    @property
    def ranges(self) -> Ranges | None:
        """The years that are not known exactly, as the likelihood takes them; None if all are."""
        return Ranges.of(self.dist, self.data, self.zero_mass) if self.data else None

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood per unit of the values, also for a log distribution.

        It leaves out the term for the share of zeros.
        """
        if isinstance(self.details, TrendDetails):
            return float(self.details.trend.log_likelihood)
        exact = np.sort(self.record.lower[self.record.exact])[self.zeros :]
        working = np.sort(self.dist.to_working(exact))
        total = Likelihood(self.dist, working[None], self.ranges).at(self.theta)
        if self.dist.log_base:
            # The Jacobian of the logarithm turns a density of logarithms into one of values.
            total = total - np.log(exact * np.log(self.dist.log_base)).sum()
        return float(total)

    def simulate(self, draws: Draws) -> Array:
        """Draw ordered samples from the fitted distribution, on the working scale."""
        samples = self.dist.family.samples(draws, self.theta.shape)
        samples *= self.theta.scale
        samples += self.theta.location
        return samples

    def rising(self, log_odds: Array, theta: Theta) -> Array:
        """The quantiles at these log-odds on the rising scale, for the parameters `theta`.

        That is the working scale without its mirroring, so it rises with the value. Limits are
        computed on it. A level within the mass of zeros, or below the threshold, is -inf.
        """
        quantile = self.dist.sign * self.dist.working_quantile(log_odds, theta)
        return np.where(log_odds > -np.inf, quantile, -np.inf)

    def to_level(self, rising: Array) -> Array:
        """Convert from the scale of `rising` to the unit of the values, stopping at the floor."""
        return np.asarray(np.maximum(self.dist.from_working(self.dist.sign * rising), self.floor))

    def levels(self, periods: Array) -> Array:
        """The return level of each return period."""
        return self.to_level(self.rising(self.occurrence.log_odds(periods), self.theta))

    def targets(self, log_odds: Array) -> Targets:
        """Make the function whose results get large-sample limits.

        For any batch of `Theta`, it gives the reported parameters and then the quantiles at
        `log_odds`, on the scale of `rising`.
        """

        def parameters_and_quantiles(theta: Theta) -> Array:
            parameters = np.stack([*self.dist.parameters(theta).values()], axis=-1)
            quantiles = self.rising(log_odds, theta.against_values())
            return np.concatenate([parameters, quantiles], axis=-1)

        return parameters_and_quantiles

    def chances(self, values: Array, theta: Theta, occurrence: Occurrence) -> Array:
        """The yearly chance of each value or a more extreme one, for the parameters `theta`."""
        chance = occurrence.chance(*self.dist.log_tails(values, theta))
        if self.extreme == "maximum":
            return np.where(values <= self.floor, 1.0, chance)
        return np.where(values < self.floor, 0.0, chance)

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the distribution of the non-zero values, by name.

        k < 0 is a heavy tail (Hosking's sign).
        """
        return {name: float(value) for name, value in self.dist.parameters(self.theta).items()}

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """The lower and upper bound of the distribution of the non-zero values.

        A side without a bound is infinite.
        """
        lower, upper = self.dist.bounds(self.theta)
        return max(lower, self.floor), upper

    @cached_property
    def outside(self) -> tuple[float, ...]:
        """The observed values that lie beyond `bounds`. A range counts by its nearer end."""
        if self.entry.conditional:  # Each year had other bounds, and lay within them.
            return ()
        lower, upper = self.bounds
        bottoms, tops = self.record.lower, self.record.upper
        if self.zeros:
            tops = tops[bottoms > 0]  # Zeros belong to the mass, wherever the lower bound is.
        too_low = tops[tops < lower - _ROUNDING * abs(lower)]
        too_high = bottoms[bottoms > upper + _ROUNDING * abs(upper)]
        return tuple(sorted([*too_low.tolist(), *too_high.tolist()]))


Draft = TypeVar("Draft", bound=Fitted)
"""An estimator returns the class that it is given, so a draft `Fit` becomes a `Fit`."""
