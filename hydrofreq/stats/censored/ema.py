"""The released name of `fit(data, "lp3/ema")`."""

from typing import Any

from hydrofreq.stats.data import Data
from hydrofreq.stats.fitting import fit
from hydrofreq.stats.model import Fit

EmaFit = Fit


def fit_ema(sample: Data, **options: Any) -> Fit:
    """Fit log-Pearson III as Bulletin 17C prescribes, with the options that `fit` describes."""
    return fit(sample, "lp3/ema", covariates=None, **options)
