"""Released names of `stats.data`."""

from hydrofreq.core.record import Threshold as Period
from hydrofreq.stats.data import Data as CensoredSample
from hydrofreq.stats.data import Flood, censored_sample

__all__ = ["CensoredSample", "Flood", "Period", "censored_sample"]
