"""The released names of `stats.distributions.family`."""

from hydrofreq.stats.distributions.family import Family, Theta

__all__ = ["Family", "Theta"]
