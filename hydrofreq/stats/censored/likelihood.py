"""The released names of `fit(data, "gev/mle")` and of its test of k = 0."""

from dataclasses import replace

from hydrofreq.stats.catalogue import ESTIMATORS, in_lower_case, why_unknown
from hydrofreq.stats.data import Data
from hydrofreq.stats.errors import ArgumentError
from hydrofreq.stats.fitting import fit
from hydrofreq.stats.model import Fit
from hydrofreq.stats.significance.shape import LikelihoodRatioTest, likelihood_ratio_test

__all__ = ["CensoredFit", "LikelihoodRatioTest", "fit_censored", "likelihood_ratio_test"]

CensoredFit = Fit


def fit_censored(
    sample: Data, distribution: str = "gev", *, nonnegative: bool | None = None
) -> Fit:
    """Fit the GEV or Gumbel distribution to maxima, with `profile` as the default interval."""
    if unknown := why_unknown(
        in_lower_case(distribution), ESTIMATORS["mle"].censored_distributions
    ):
        raise ArgumentError(unknown)
    return replace(fit(sample, distribution, "mle", nonnegative=nonnegative), censored=True)
