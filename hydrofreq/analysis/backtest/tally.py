"""Scores added up over stations and splits, each method beside the default on the same cases."""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np

from hydrofreq.analysis.backtest.design import DEFAULT, Design
from hydrofreq.analysis.backtest.scoring import Score
from hydrofreq.analysis.fitter import plain
from hydrofreq.stats.arrays import Array, quiet

Unscored = Literal["short", "degenerate", "undated", "failed", "excluded"]

_RESAMPLES = 200


@dataclass(frozen=True)
class Row:
    """A line of backtest.csv. `stations` and `years` are those of a mean split, and each `_sd` is
    the spread between splits."""

    method: str
    return_period: float
    stations: int
    years: int
    exceeded_percent: float | None
    predictive_exceeded_percent: float | None
    loss_ratio: float | None
    below_percent: float | None
    above_percent: float | None
    width_ratio: float | None
    loss_ratio_lower: float | None
    loss_ratio_upper: float | None
    loss_ratio_sd: float | None
    exceeded_percent_sd: float | None
    predictive_exceeded_percent_sd: float | None


@dataclass(frozen=True)
class Outcome:
    """`stations` were scored in at least one split."""

    design: Design
    rows: tuple[Row, ...]
    stations: int
    left_out: Mapping[Unscored, int]


@dataclass
class Tally:
    """By method. `cases` have a row for each station and split; see `add` for its columns.

    `losses` are the method's and the default's, summed under each resampling of the network.
    """

    cases: dict[str, list[Array]] = field(default_factory=lambda: defaultdict(list))
    losses: dict[str, Array] = field(default_factory=dict)
    stations: set[str] = field(default_factory=set)

    def add(self, station: str, split: int, scores: Mapping[str, Score], design: Design) -> None:
        if (usual := scores.get(DEFAULT)) is None:
            return
        self.stations.add(station)
        places = np.searchsorted(design.years, usual.years)
        weights = _year_weights(len(design.years), design.seed)[:, places]
        key = zlib.crc32(station.encode(errors="replace"))
        weights *= np.random.default_rng([design.seed, key]).exponential(size=(_RESAMPLES, 1))
        for name, score in scores.items():
            beyond, rank = score.band.beyond, score.band.rank
            columns = (
                *(split, len(score.years), np.nan if rank is None else rank),
                *(score.exceeded, np.nan if beyond is None else beyond),
                *(score.loss.sum(axis=0), usual.loss.sum(axis=0), score.width, usual.width),
            )
            self.cases[name].append(np.array(np.broadcast_arrays(*columns), dtype=np.float32))
            self._add_losses(name, weights @ np.array([score.loss, usual.loss]))

    def join(self, other: "Tally") -> None:
        self.stations |= other.stations
        for name, cases in other.cases.items():
            self.cases[name] += cases
            self._add_losses(name, other.losses[name])

    def _add_losses(self, name: str, losses: Array) -> None:
        self.losses[name] = self.losses.get(name, 0) + losses

    @quiet
    def rows(self, design: Design) -> list[Row]:
        names = (method.name for method in design.methods if method.name in self.losses)
        return [row for name in names for row in self._rows(name, design)]

    def _rows(self, name: str, design: Design) -> Iterator[Row]:
        share = (1 - design.confidence) / 2
        limits = np.quantile(np.divide(*self.losses[name]), [0.05, 0.95], axis=0)
        for place, period in enumerate(design.return_periods):
            columns = np.array([case[:, place] for case in self.cases[name]], dtype=float).T
            split, years, rank, exceeded, beyond, loss, usual_loss, width, usual_width = columns
            known = ~np.isnan(rank)
            exceeded, exceeded_sd = _ratio(100 * exceeded, years, split)
            beyond, beyond_sd = _ratio(100 * beyond[known], years[known], split[known])
            loss, loss_sd = _ratio(loss, usual_loss, split)
            figures = (
                *(exceeded, beyond, loss),
                *(100 * (side > 1 - share).sum() / known.sum() for side in (1 - rank, rank)),
                np.median(width) / np.median(usual_width),
                *(*limits[:, place], loss_sd, exceeded_sd, beyond_sd),
            )
            count = len(np.unique(split))
            rounded = (plain(float(f"{figure:.4g}")) for figure in figures)
            yield Row(name, period, round(len(split) / count), round(years.sum() / count), *rounded)


def _ratio(part: Array, whole: Array, split: Array) -> tuple[float, float]:
    """Over all cases, and its standard deviation from split to split."""
    each = [part[split == one].sum() / whole[split == one].sum() for one in np.unique(split)]
    return part.sum() / whole.sum(), float(np.std(each, ddof=1)) if each[1:] else np.nan


@lru_cache(maxsize=1)
def _year_weights(count: int, seed: int) -> Array:
    """Years are resampled as well as stations, because one flood strikes many gauges."""
    return np.random.default_rng([seed, count, 0]).exponential(size=(_RESAMPLES, count))
