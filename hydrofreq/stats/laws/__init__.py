"""The released names of `stats.distributions`."""

from hydrofreq.stats.distributions import DISTRIBUTIONS as LAWS
from hydrofreq.stats.distributions import Distribution as Law
from hydrofreq.stats.distributions import distribution_named as law

__all__ = ["LAWS", "Law", "law"]
