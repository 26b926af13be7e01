"""What is asked of an interval method, and what it answers."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hydrofreq.core.messages import Message
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import PARAMETERS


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
    method: str
    confidence: float
    draws: int
    seed: int


def by_parameter(distribution: str, lower: Array, upper: Array) -> dict[str, tuple[float, float]]:
    pairs = zip(lower.tolist(), upper.tolist(), strict=True)
    return dict(zip(PARAMETERS[distribution], pairs, strict=True))
