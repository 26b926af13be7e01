"""What some estimators find besides the parameters. A fit holds it as its `details`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from hydrofreq.stats.arrays import Array
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.likelihood import Surface
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.regional.growth import Growth
from hydrofreq.stats.ungauged.prior import CatchmentPrior

Skew = Literal["station", "weighted", "regional"]


class Posterior(NamedTuple):
    """A weighted sample from the posterior distribution of the parameters."""

    theta: Theta
    weights: Array
    drawn: int
    """How many draws were made, including those dropped for their negligible weight."""
    prior_tail: float
    """The chance, under the prior, of a sample L-moment ratio as far out on the same side."""

    @property
    def effective(self) -> float:
        """The effective sample size: the number of equal weights that would be as precise."""
        return float(1 / (self.weights @ self.weights))


@dataclass(frozen=True, eq=False)
class BayesDetails:
    """The prior of a `bayes` fit, and how well the record agrees with it."""

    prior: Prior
    effective_draws: float
    """The effective sample size of the posterior, as a share of all the draws."""
    prior_tail: float
    """As in `Posterior`. A small value means that the record and the prior conflict."""
    posteriors: dict[Draws, Posterior] = field(repr=False)
    """The posteriors drawn so far, kept so that limits need not draw them again."""
    catchment: CatchmentPrior | None = None
    """The prior on size, spread and shape together, where there is one. `prior` is then its
    part."""


@dataclass(frozen=True, eq=False)
class Quadrature:
    """Weighted points that stand for the sampling distribution of the moments, in Cohn's limits.

    Each point is a row of (mean, standard deviation, skew) around `centre`. `nodes[i]` has the
    weight `weights[i]`, and is itself surrounded by `inner_nodes[i]`. `share` is the part that
    this rule takes in the limits.
    """

    share: float
    centre: Array
    nodes: Array
    weights: Array
    inner_nodes: Array
    inner_weights: Array


@dataclass(frozen=True, eq=False)
class EmaDetails:
    """The skew of a Bulletin 17C fit, and what its confidence limits are computed from."""

    skew_option: Skew
    station_skew: float
    """The skew that the station gives without the regional one."""
    station_skew_mse: float
    quadratures: Callable[[], tuple[Quadrature, ...]]
    """Computed on the first call, since only the limits need them."""


@dataclass(frozen=True)
class IndexFloodDetails:
    """The regional growth curve of an `index-flood` fit."""

    growth: Growth


class FittedTrend(Protocol):
    """What the fit of one year needs of the `TrendFit` that it came from."""

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of the whole record under the trend."""


@dataclass(frozen=True, eq=False)
class TrendDetails:
    """The trend behind a fit at stated covariates, and its likelihood surface for the limits."""

    trend: FittedTrend
    surface: Surface[Theta]


Details = BayesDetails | EmaDetails | IndexFloodDetails | TrendDetails
