"""The released name of `fit(data, "lp3/ema")`."""

from hydrofreq.stats.data import Data
from hydrofreq.stats.estimators.ema import LowOutlierRule, Skew
from hydrofreq.stats.fitting import fit
from hydrofreq.stats.model import Fit

EmaFit = Fit


def fit_ema(
    sample: Data,
    *,
    low_outliers: LowOutlierRule = "mgbt",
    skew: Skew = "station",
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
) -> Fit:
    """Fit log-Pearson III as Bulletin 17C prescribes.

    `low_outliers` is the multiple Grubbs-Beck test, `none`, or a fixed threshold. A weighted skew
    needs both regional figures.
    """
    return fit(
        sample,
        "lp3/ema",
        low_outliers=low_outliers,
        skew=skew,
        regional_skew=regional_skew,
        regional_skew_mse=regional_skew_mse,
    )
