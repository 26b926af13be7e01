"""What is asked of an interval method, and what it answers."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from hydrofreq.core.messages import Message
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import PARAMETERS
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.fitted import Fitted


@dataclass(frozen=True, eq=False)
class Limits:
    """Estimates and limits, in the order asked. NaN is a limit that does not exist; the last of
    `notes` then says why. A limit is infinite where the data do not bound the quantity."""

    method: str
    estimate: Array
    lower: Array
    upper: Array
    parameters: dict[str, tuple[float, float]] = field(default_factory=dict)
    failed_draws: int = 0
    notes: tuple[Message, ...] = ()


class Request(NamedTuple):
    """The settings of one interval, in the order in which `Fit.limits` takes them."""

    method: str
    confidence: float
    draws: int
    seed: int


class DrawnDistributions(NamedTuple):
    """A batch of simulated distributions, in which NaN marks a fit that failed.

    Without `weights`, they all count alike.
    """

    dist: Distribution
    theta: Theta
    weights: Array | None = None
    notes: tuple[Message, ...] = ()


class IntervalSolver(Protocol):
    """What the interval methods need of an estimator. Every `Solver` provides it."""

    def simulate(self, fit: Fitted, method: str, draws: Draws) -> DrawnDistributions:
        """Draw the distributions over which a simulated interval takes its percentiles."""

    def large_sample(self, fit: Fitted, method: str, log_odds: Array, confidence: float) -> Array:
        """The `asymptotic` or `profile` limits of `fit.targets`: a lower row and an upper row."""


def by_parameter(distribution: str, lower: Array, upper: Array) -> dict[str, tuple[float, float]]:
    """Pair the lower and upper limits with the names of the distribution's parameters."""
    pairs = zip(lower.tolist(), upper.tolist(), strict=True)
    return dict(zip(PARAMETERS[distribution], pairs, strict=True))
