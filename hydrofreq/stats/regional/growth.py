"""The error of a growth curve and of a site's quantiles, from simulated regions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.distributions import Distribution
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.lmoments import five_lmoments
from hydrofreq.stats.regional.homogeneity import regional_ratios
from hydrofreq.stats.regional.sites import Site

# The errors are kept at these log-odds of a more extreme value's absence, and these normal scores.
_RARITIES = np.r_[-4.5:0:1.5, 0:6:0.5, 6:15:1.0]
_SCORES = np.array([-2.6, -2.3, -1.96, -1.645, -1.28, -0.7, 0, 0.7, 1.28, 1.645, 1.96, 2.3, 2.6])
_NORMAL = np.linspace(-6.5, 6.5, 2601)


@dataclass(frozen=True)
class Growth:
    """What a station takes from its region: t, t3, t4 and t5, and the percentiles of its own
    estimate over the truth, which are None where the truth is not positive."""

    stations: int
    ratios: tuple[float, ...]
    side: int
    errors: tuple[tuple[float, ...] | None, ...]
    notes: tuple[Message, ...] = ()

    def errors_at(self, log_odds: Array, confidence: float) -> Array:
        """The lower and the upper percentile at each log-odds; NaN beyond those that are kept."""
        score = ndtri((1 + confidence) / 2) * np.array([-1, 1])
        rows = [
            np.interp(score, _SCORES, row, np.nan, np.nan) if row else np.full(2, np.nan)
            for row in self.errors
        ]
        sides = np.transpose(rows)
        found = np.array(
            [np.interp(self.side * log_odds, _RARITIES, s, np.nan, np.nan) for s in sides]
        )
        return np.where(found > 0, found, np.nan)


class Regions(NamedTuple):
    """Simulated regions, in which each site has the mean 1.

    `l_cv` and `means` are (regions, sites). `dist` and `theta` are the growth curves fitted to the
    regions, and `true` is the curve that they were drawn from.
    """

    true: tuple[Distribution, Theta]
    regional_l_cv: float
    l_cv: Array
    means: Array
    dist: Distribution
    theta: Theta

    @quiet
    def growth_errors(self, log_odds: Array, site: int | None = None) -> Array:
        """Estimated over true growth: (log-odds, regions, sites), or the first two for a `site`."""
        distribution, theta = self.true
        regional = distribution.from_working(distribution.working_quantile(log_odds, theta))[
            :, None, None
        ]
        l_cv = self.l_cv if site is None else self.l_cv[:, [site]]
        true = 1 + (regional - 1) * l_cv / self.regional_l_cv
        fitted = self.dist.from_working(self.dist.working_quantile(log_odds[:, None], self.theta))
        errors = np.where(true > 0, fitted[..., None] / true, np.nan)
        return errors if site is None else errors[..., 0]

    def site_errors(self, site: int, side: int) -> tuple[tuple[float, ...] | None, ...]:
        """For `Growth.errors`: these count the error of the site's own mean too."""
        errors = self.growth_errors(side * _RARITIES, site) * self.means[:, site]
        rows = np.quantile(errors, ndtr(_SCORES), axis=1).T.round(5)
        return tuple(tuple(row.tolist()) if np.isfinite(row).all() else None for row in rows)


@quiet
def simulate(
    sites: Sequence[Site],
    distribution: Distribution,
    correlation: float,
    lcv_range: float,
    draws: int,
    seed: int,
) -> Regions:
    """The sites share one normal correlation, and their L-CV are spread evenly over `lcv_range`."""
    t, *higher = regional_ratios(sites)
    distribution, theta = distribution.matching(np.array([1, t, *higher]))
    log_odds = log_ndtr(_NORMAL) - log_ndtr(-_NORMAL)
    per_l_cv = (distribution.from_working(distribution.working_quantile(log_odds, theta)) - 1) / t
    random = np.random.default_rng(seed)
    spaced = t + min(lcv_range, 1.8 * t) * np.linspace(-0.5, 0.5, len(sites))
    l_cv = random.permuted(np.tile(spaced, (draws, 1)), axis=1)
    common = np.sqrt(correlation) * random.standard_normal((draws, max(s.n for s in sites)))
    means, sums, years = np.empty((draws, len(sites))), np.zeros((4, draws)), np.zeros((4, 1))
    for place, site in enumerate(sites):
        scores = common[:, : site.n] + np.sqrt(1 - correlation) * random.standard_normal(
            (draws, site.n)
        )
        scores.sort()
        moments = five_lmoments(1 + l_cv[:, [place]] * np.interp(scores, _NORMAL, per_l_cv))
        means[:, place], moments[1] = moments[0], moments[1] / moments[0]
        sums += site.n * np.nan_to_num(moments[1:])
        years += site.n * np.isfinite(moments[1:, :1])
    fitted, thetas = distribution.matching(np.vstack([np.ones(draws), sums / years]))
    valid = thetas.is_valid()
    if 2 * valid.sum() < draws:
        raise FitError(
            msg(
                "Most simulated regions cannot be fitted by {distribution}.",
                distribution=distribution.name,
            )
        )
    return Regions(
        (distribution, theta),
        t,
        l_cv[valid],
        means[valid],
        fitted.select(valid),
        thetas.select(valid),
    )
