"""How often events occur, which turns a distribution's probabilities into return periods."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.catalogue import Extreme


@dataclass(frozen=True, eq=False)
class Annual:
    """Once a year, except in the `zeros` of `years` that form a mass at zero.

    `zeros` is an array where each simulated distribution has a share of its own.
    """

    extreme: Extreme
    zeros: float | Array
    years: int

    @property
    def zero_mass(self) -> float | Array:
        return self.zeros / self.years

    def tails(self, periods: Array) -> tuple[Array, Array]:
        """The chances of a lower and of a higher value than each return level."""
        rare, common = 1 / periods, (periods - 1) / periods
        return (common, rare) if self.extreme == "maximum" else (rare, common)

    @quiet
    def log_odds(self, periods: Array) -> Array:
        """The log-odds of non-exceedance of each return level; -inf for one within the mass."""
        (below, above), mass = self.tails(periods), self.zero_mass
        return np.log(np.where(below > mass * (1 + 1e-12), below - mass, 0) / above)

    def chance(self, log_below: Array, log_above: Array) -> Array:
        """The yearly chance of passing a value, given its two log-probabilities ln F, ln(1 - F)."""
        if self.extreme == "maximum":
            return np.asarray((1 - self.zero_mass) * np.exp(log_above))
        return np.asarray(self.zero_mass + (1 - self.zero_mass) * np.exp(log_below))

    def plausible(self, random: np.random.Generator, count: int) -> Self:
        """Draw `count` shares of zeros that may have given this record.

        They follow Jeffreys' beta distribution, which is close to exact binomial limits.
        """
        if not self.zeros:
            return self
        shares = random.beta(self.zeros + 0.5, self.years - self.zeros + 0.5, count)
        return replace(self, zeros=shares * self.years)

    def resampled(self, random: np.random.Generator, count: int) -> Self:
        """What other records of this length would have given."""
        if not self.zeros:
            return self
        return replace(self, zeros=1.0 * random.binomial(self.years, self.zero_mass, count))


@dataclass(frozen=True, eq=False)
class Poisson:
    """`count` events in `years`, at random times.

    `count` is an array where each simulated distribution has a rate of its own.
    """

    count: float | Array
    years: float
    zero_mass = 0.0

    @property
    def rate(self) -> float | Array:
        return self.count / self.years

    @quiet
    def log_odds(self, periods: Array) -> Array:
        """The log-odds of each return level among the events; -inf below the threshold."""
        above = -np.log1p(-1 / periods) / self.rate
        return np.log(np.where(above < 1, 1 / above - 1, 0))

    def chance(self, log_below: Array, log_above: Array) -> Array:
        return np.asarray(-np.expm1(-self.rate * np.exp(log_above)))

    def plausible(self, random: np.random.Generator, count: int) -> Self:
        return replace(self, count=random.gamma(self.count + 0.5, size=count))

    def resampled(self, random: np.random.Generator, count: int) -> Self:
        return replace(self, count=1.0 * random.poisson(self.count, count))


Occurrence = Annual | Poisson
