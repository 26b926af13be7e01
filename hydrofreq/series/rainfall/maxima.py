"""The annual maximum depths of one duration."""

from dataclasses import dataclass

from hydrofreq.series.sample import Observation


@dataclass(frozen=True)
class Maxima:
    """Every year seen at one duration, used or not, with its depth as it was observed.

    `factors` has, for each of `observations`, the correction for the length of the time step.
    """

    minutes: float
    observations: tuple[Observation, ...]
    factors: tuple[float, ...]

    @property
    def corrected(self) -> list[tuple[Observation, float]]:
        """The years that are used, each with its corrected depth."""
        pairs = zip(self.observations, self.factors, strict=True)
        return [(seen, (seen.face_value or 0.0) * factor) for seen, factor in pairs if seen.used]

    @property
    def years(self) -> tuple[int | None, ...]:
        """Those that are used."""
        return tuple(seen.year for seen in self.observations if seen.used)

    @property
    def depths(self) -> list[float]:
        """The corrected depths to which the curves are fitted."""
        return [depth for _, depth in self.corrected]


def step_factor(steps: float) -> float:
    """The true maximum over the largest total of this many fixed steps, on average (Weiss 1964)."""
    return steps / (steps - 0.125)
