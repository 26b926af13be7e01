"""The distributions: each is a family, on a working scale, with or without a free shape."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit

from hydrofreq.stats.arrays import Array, Mask, quiet
from hydrofreq.stats.catalogue import PARAMETERS, why_unknown
from hydrofreq.stats.distributions.family import Family, Theta
from hydrofreq.stats.distributions.generalized import GEV, GLO, GNO, GPA, WEIBULL
from hydrofreq.stats.distributions.pearson import GAMMA, PE3
from hydrofreq.stats.distributions.several_shapes import Kappa, SeveralShapes, Wakeby
from hydrofreq.stats.errors import ArgumentError
from hydrofreq.stats.lmoments import LMoments


def _weibull_parameters(theta: Theta) -> tuple[Array, ...]:
    # A draw clipped to k = 0 is the limit in which the bound has receded to -inf.
    inverse_shape = np.abs(theta.shape)
    scale = theta.scale / inverse_shape
    return theta.location - scale, scale, 1 / inverse_shape


def _gamma_parameters(theta: Theta) -> tuple[Array, ...]:
    alpha = np.exp(-2 * theta.shape)
    return alpha, theta.scale / alpha


@dataclass(frozen=True)
class Distribution:
    """A named distribution: a family, and the working scale on which it applies.

    `Theta` refers to the working scale: the values or their logarithms, negated if the distribution
    is `mirrored`. All methods broadcast their arguments.
    """

    name: str
    family: Family
    log_base: float | None = None
    for_maxima: bool = False
    """The distribution models an upper tail, so minima are fitted to its mirror image."""
    mirrored: bool = False
    usual_parameters: Callable[[Theta], tuple[Array, ...]] = tuple

    @property
    def size(self) -> int:
        """The number of parameters."""
        return len(PARAMETERS[self.name])

    @property
    def has_shape(self) -> bool:
        return self.size >= 3 or not self.family.has_location

    @property
    def sign(self) -> int:
        return -1 if self.mirrored else 1

    def l_ratio(self, moments: LMoments) -> Array:
        """The ratio that decides the shape: L-skewness, or L-CV if there is no location."""
        return moments.t3 if self.family.has_location else moments.l2 / moments.l1

    @quiet
    def to_working(self, values: ArrayLike) -> Array:
        x = np.asarray(values, dtype=float)
        if self.log_base is not None:
            x = np.log(np.maximum(x, 0)) / np.log(self.log_base)
        return np.asarray(self.sign * x)

    @quiet
    def from_working(self, working: Array) -> Array:
        x = self.sign * working
        return np.asarray(x if self.log_base is None else np.power(self.log_base, x))

    def working_quantile(self, log_odds: Array, theta: Theta) -> Array:
        """The value with these log-odds of non-exceedance, on the working scale."""
        z = self.family.standard(self.sign * log_odds, theta.shape)
        return np.asarray(theta.location + theta.scale * z)

    def quantile(self, non_exceedance: ArrayLike, theta: Theta) -> Array:
        log_odds = logit(np.asarray(non_exceedance, dtype=float))
        return self.from_working(self.working_quantile(log_odds, theta))

    def _reduced(self, values: ArrayLike, theta: Theta) -> Array:
        return (self.to_working(values) - theta.location) / theta.scale

    @quiet
    def log_tails(self, values: ArrayLike, theta: Theta) -> tuple[Array, Array]:
        """ln F and ln(1 - F)."""
        below, above = self.family.log_tails(self._reduced(values, theta), theta.shape)
        return (above, below) if self.mirrored else (below, above)

    @quiet
    def log_density(self, values: ArrayLike, theta: Theta) -> Array:
        """The log-density per unit of the values, so that all distributions can be compared."""
        z = self._reduced(values, theta)
        density = self.family.log_density(z, theta.shape) - np.log(theta.scale)
        if self.log_base is not None:
            density = density - np.log(np.asarray(values, dtype=float) * np.log(self.log_base))
        return np.asarray(np.fmax(density, -np.inf))

    @quiet
    def matching(self, moments: Array) -> tuple["Distribution", Theta]:
        """The distribution and parameters that match l1, l2, t3, t4 and t5 of the values.

        The moments run along the first axis. The distribution returned holds any further shapes.
        """
        l1, l2, t3, t4, t5 = moments
        distribution, l1, t3 = self, self.sign * l1, self.sign * t3
        if isinstance(self.family, SeveralShapes):
            family, shape = self.family.matching(t3, t4, t5)
            distribution = self.with_family(family)
        else:
            shape = self.family.shape_of_l_ratio(t3) if self.has_shape else np.zeros_like(l1)
        mean, l_scale = distribution.family.mean_and_l_scale(shape)
        return distribution, Theta(l1 - l2 / l_scale * mean, l2 / l_scale, shape)

    def with_family(self, family: SeveralShapes) -> "Distribution":
        return replace(self, family=family, usual_parameters=family.parameters)

    def select(self, rows: Mask | int) -> "Distribution":
        """Keep some rows of a batch of further shapes, as `Theta.select` does for parameters."""
        family = self.family
        return self.with_family(family.select(rows)) if isinstance(family, SeveralShapes) else self

    def bounds(self, theta: Theta) -> tuple[float, float]:
        """The ends of the support of one fitted distribution."""
        z = np.array(self.family.support(float(theta.shape)))
        lower, upper = np.sort(self.from_working(theta.location + theta.scale * z))
        return float(lower), float(upper)

    @quiet
    def parameters(self, theta: Theta) -> dict[str, Array]:
        """The parameters in their usual form. If mirrored, x = location - scale * z."""
        usual = self.usual_parameters(theta._replace(location=self.sign * theta.location))
        return dict(zip(PARAMETERS[self.name], usual, strict=False))


DISTRIBUTIONS = {
    entry.name: entry
    for entry in (
        Distribution("gev", GEV, for_maxima=True),
        Distribution("gumbel", GEV, for_maxima=True),
        Distribution("frechet", GEV, log_base=np.e, for_maxima=True),
        Distribution("weibull", WEIBULL, usual_parameters=_weibull_parameters),
        Distribution("glo", GLO),
        Distribution("gno", GNO),
        Distribution("pe3", PE3),
        Distribution("lp3", PE3, log_base=10.0),
        Distribution("gpa", GPA, for_maxima=True),
        Distribution("gamma", GAMMA, usual_parameters=_gamma_parameters),
        Distribution("lognormal", GNO, log_base=np.e),
        Distribution("normal", GNO),
        Distribution("exponential", GPA, for_maxima=True),
        # Each fit of these two puts in a family of its own.
        Distribution("kappa", Kappa(np.zeros(()))),
        Distribution("wakeby", Wakeby(np.zeros(()), np.zeros(()))),
    )
}


def distribution_named(name: str, extreme: str = "maximum") -> Distribution:
    """The distribution of this name as it is fitted to maxima or to minima."""
    if unknown := why_unknown(name, DISTRIBUTIONS):
        raise ArgumentError(unknown)
    return replace(
        DISTRIBUTIONS[name], mirrored=DISTRIBUTIONS[name].for_maxima and extreme == "minimum"
    )
