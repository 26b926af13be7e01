"""Depth-duration-frequency curves from the annual maximum depths of several durations.

Durations are in minutes and ascend. Every table of depths has a row for each duration and a
column for each return period. The shape is Hosking's k, so a heavy tail has k < 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from hydrofreq.stats.arrays import Array
from hydrofreq.stats.distributions.generalized import GEV
from hydrofreq.stats.draws import Draws
from hydrofreq.stats.lmoments import ordered_lmoments, sample_lmoments

WORLD_PRIOR = (-0.114, 0.045)
"""The mean and standard deviation of k at 15,137 gauges (Papalexiou & Koutsoyiannis 2013)."""
# The number of years times the variance of the k that all the durations give together.
_SHAPE_VARIANCE = 0.30
# Beyond this the GEV has hardly a mean, and its L-moments say nothing.
_LARGEST_SHAPE = 0.9
# Euler's constant, as Environment Canada rounds it.
_EULER = 0.5772


@dataclass(frozen=True, eq=False)
class SharedShape:
    """A GEV for each duration, all with one shape, and with an L-CV that is a power of duration.

    `record_k` is what the record alone says of the shape, and `weight` its share in `k`.
    `l_scale` is each duration's own, before any smoothing.
    """

    years: tuple[int, ...]
    mean: Array
    l_scale: Array
    location: Array
    scale: Array
    k: float
    k_sd: float
    record_k: float
    weight: float

    def depths(self, periods: ArrayLike) -> Array:
        """The estimates. None is less than that of a shorter duration."""
        standard = GEV.standard(_log_odds(periods), np.array(self.k))
        return np.maximum.accumulate(self.location[:, None] + self.scale[:, None] * standard)

    def limits(
        self, periods: ArrayLike, confidence: float, draws: int, seed: int
    ) -> tuple[Array, Array]:
        """Pivotal limits, which hold for one duration at a time and never fall with duration."""
        shapes = self.k - self.k_sd * ndtri((np.arange(draws) + 0.5) / draws)
        shapes = np.clip(shapes, -_LARGEST_SHAPE, _LARGEST_SHAPE)
        tails = [(1 - confidence) / 2, (1 + confidence) / 2]
        pivots = {
            n: np.quantile(_pivots(Draws(n, draws, seed), shapes, periods), tails, axis=1)
            for n in set(self.years)
        }
        by_duration = np.stack([pivots[n] for n in self.years], axis=1)
        lower, upper = self.mean[:, None] + self.l_scale[:, None] * by_duration
        depths = self.depths(periods)
        lower = np.clip(lower, 0, np.maximum(depths, 0))
        return np.maximum.accumulate(lower), np.maximum.accumulate(np.maximum(upper, depths))

    def return_period(self, row: int, depth: float) -> float:
        """That of a depth at one of the durations, as the curves have it."""
        reduced = (depth - self.location[: row + 1]) / self.scale[: row + 1]
        return _period(reduced.min(), self.k)


@dataclass(frozen=True, eq=False)
class GumbelByMoments:
    """Gumbel's distribution at each duration on its own, as Environment Canada fits it."""

    years: tuple[int, ...]
    mean: Array
    deviation: Array
    k: float = 0.0

    @property
    def scale(self) -> Array:
        return np.asarray(self.deviation * np.sqrt(6) / np.pi)

    @property
    def location(self) -> Array:
        return self.mean - _EULER * self.scale

    def depths(self, periods: ArrayLike) -> Array:
        """The estimates. They may fall with duration."""
        return self.mean[:, None] + self.deviation[:, None] * _frequency_factor(periods)

    def limits(
        self, periods: ArrayLike, confidence: float, draws: int, seed: int
    ) -> tuple[Array, Array]:
        """The agency's large-sample limits, which need no draws."""
        factor = _frequency_factor(periods)
        variance = (1 + 1.14 * factor + 1.1 * factor**2) / np.array(self.years)[:, None]
        half_width = ndtri((1 + confidence) / 2) * self.deviation[:, None] * np.sqrt(variance)
        depths = self.depths(periods)
        return np.maximum(depths - half_width, 0), depths + half_width

    def return_period(self, row: int, depth: float) -> float:
        """That of a depth at one of the durations."""
        return _period((depth - self.location[row]) / self.scale[row], 0.0)


Model = SharedShape | GumbelByMoments


def fit_shared_shape(
    minutes: ArrayLike, maxima: Sequence[ArrayLike], prior: tuple[float, float] = WORLD_PRIOR
) -> SharedShape:
    """Fit one shape, drawn towards a normal prior on k. Each duration needs four unequal values."""
    years = np.array([np.size(values) for values in maxima])
    mean, l_scale, l_skewness, _ = np.array([sample_lmoments(values) for values in maxima]).T
    pooled = np.average(l_skewness, weights=years)
    heaviest, lightest = GEV.l_skewness(np.array([-_LARGEST_SHAPE, _LARGEST_SHAPE]))
    record_k = float(GEV.shape_of_l_ratio(np.array(np.clip(pooled, lightest, heaviest))))
    variance = _SHAPE_VARIANCE * years.sum() / (years**2).sum()
    prior_mean, prior_sd = prior
    weight = prior_sd**2 / (prior_sd**2 + variance)
    k = np.clip(prior_mean + weight * (record_k - prior_mean), -_LARGEST_SHAPE, _LARGEST_SHAPE)

    log_cv = np.log(l_scale / mean)
    if len(years) > 1:
        log_minutes = np.log(np.asarray(minutes, dtype=float))
        log_cv = np.polyval(np.polyfit(log_minutes, log_cv, 1, w=np.sqrt(years)), log_minutes)
    standard_mean, standard_l_scale = GEV.mean_and_l_scale(np.array(k))
    scale = mean * np.exp(log_cv) / standard_l_scale
    return SharedShape(
        years=tuple(years.tolist()),
        mean=mean,
        l_scale=l_scale,
        location=mean - scale * standard_mean,
        scale=scale,
        k=float(k),
        k_sd=float(np.sqrt(weight * variance)),
        record_k=record_k,
        weight=float(weight),
    )


def fit_gumbel(maxima: Sequence[ArrayLike]) -> GumbelByMoments:
    """Fit each duration by its mean and standard deviation."""
    samples = [np.asarray(values, dtype=float) for values in maxima]
    return GumbelByMoments(
        years=tuple(len(values) for values in samples),
        mean=np.array([values.mean() for values in samples]),
        deviation=np.array([values.std(ddof=1) for values in samples]),
    )


def between_durations(minutes: ArrayLike, depths: Array, wanted: ArrayLike) -> Array:
    """A table of depths at other durations, linear in logarithms. NaN beyond the given ones."""
    known, asked = np.asarray(minutes, dtype=float), np.asarray(wanted, dtype=float)
    place = np.interp(np.log(asked), np.log(known), np.arange(len(known)), np.nan, np.nan)
    inside = ~np.isnan(place)
    below, above = np.floor(place[inside]).astype(int), np.ceil(place[inside]).astype(int)
    share = (place[inside] - below)[:, None]
    found = np.full((len(asked), depths.shape[1]), np.nan)
    between = depths[below] ** (1 - share) * depths[above] ** share
    # Rounding must not take a depth past its neighbours.
    ends = np.sort([depths[below], depths[above]], axis=0)
    found[inside] = np.clip(between, ends[0], ends[1])
    return found


def _log_odds(periods: ArrayLike) -> Array:
    return np.asarray(np.log(np.asarray(periods, dtype=float) - 1))


def _frequency_factor(periods: ArrayLike) -> Array:
    return np.asarray(np.sqrt(6) / np.pi * (GEV.y(_log_odds(periods)) - _EULER))


def _period(reduced: float, k: float) -> float:
    """The return period of a standard GEV variate. It is infinite beyond an upper bound."""
    log_exceedance = GEV.log_tails(np.array([reduced]), np.array(k))[1]
    with np.errstate(over="ignore"):
        return float(np.exp(-log_exceedance[0]))


def _pivots(draws: Draws, shapes: Array, periods: ArrayLike) -> Array:
    """(z − m1) / m2 for each period and draw: z is the quantile of that draw's shape, and m1 and
    m2 are the L-moments of a sample with that shape."""

    def of_part(part: Draws) -> Array:
        own = shapes[part.skipped : part.skipped + part.count]
        moments = ordered_lmoments(GEV.standard(part.log_odds(), own[:, None]))
        quantiles = GEV.standard(_log_odds(periods)[:, None], own)
        return (quantiles - moments.l1) / moments.l2

    return draws.in_parts(of_part)
