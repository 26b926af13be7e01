"""Scores added up over stations and splits, each method beside the default on the same cases."""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from hydrofreq.analysis.backtest.design import DEFAULT, Design
from hydrofreq.analysis.backtest.scoring import Score
from hydrofreq.analysis.fitter import plain
from hydrofreq.stats.arrays import Array, quiet

Unscored = Literal["short", "degenerate", "undated", "failed", "excluded"]
"""The reasons for which a station is left out of a backtest."""

_RESAMPLES = 200


@dataclass(frozen=True)
class Row:
    """A line of backtest.csv: one method at one return period.

    `stations` and `years` are means over the splits. Each `_ratio` is to the default method, and
    each `_sd` is the standard deviation between splits.
    """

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
    log_loss_ratio: float | None = None


@dataclass(frozen=True)
class Outcome:
    """The result of a backtest. `stations` counts those that were scored in at least one split."""

    design: Design
    rows: tuple[Row, ...]
    stations: int
    left_out: Mapping[Unscored, int]


class _Case(NamedTuple):
    """One method at one station in one split. The arrays have a value for each return period."""

    split: int
    years: int
    rank: float
    exceeded: Array
    beyond: Array | float
    loss: Array
    default_loss: Array
    width: Array
    default_width: Array
    log_loss: Array
    default_log_loss: Array


@dataclass
class Tally:
    """The running totals of a backtest, by method.

    `cases` has each `_Case` as a compact array of (field, return period). `losses` has the method's
    and the default's total loss under each resampling of the network, for the limits of their
    ratio.
    """

    cases: dict[str, list[Array]] = field(default_factory=lambda: defaultdict(list))
    losses: dict[str, Array] = field(default_factory=dict)
    stations: set[str] = field(default_factory=set)

    def add(self, station: str, split: int, scores: Mapping[str, Score], design: Design) -> None:
        """Add one station's scores in one split. They count only if the default was scored."""
        default = scores.get(DEFAULT)
        if default is None:
            return
        self.stations.add(station)
        weights = _resampling_weights(station, default.years, design)
        for name, score in scores.items():
            case = _Case(
                split=split,
                years=len(score.years),
                rank=np.nan if score.band.rank is None else score.band.rank,
                exceeded=score.exceeded,
                beyond=np.nan if score.band.beyond is None else score.band.beyond,
                loss=score.loss.sum(axis=0),
                default_loss=default.loss.sum(axis=0),
                width=score.width,
                default_width=default.width,
                log_loss=score.log_loss,
                default_log_loss=default.log_loss,
            )
            self.cases[name].append(np.array(np.broadcast_arrays(*case), dtype=np.float32))
            self._add_losses(name, weights @ np.array([score.loss, default.loss]))

    def join(self, other: "Tally") -> None:
        """Add the totals of another tally, such as that of another worker, to this one."""
        self.stations |= other.stations
        for name, cases in other.cases.items():
            self.cases[name] += cases
            self._add_losses(name, other.losses[name])

    def _add_losses(self, name: str, losses: Array) -> None:
        self.losses[name] = self.losses.get(name, 0) + losses

    @quiet
    def rows(self, design: Design) -> list[Row]:
        """The rows of backtest.csv, for every method that was scored."""
        names = (method.name for method in design.methods if method.name in self.losses)
        return [row for name in names for row in self._rows(name, design)]

    def _rows(self, name: str, design: Design) -> Iterator[Row]:
        """One method's row for each return period."""
        share = (1 - design.confidence) / 2
        own_losses, default_losses = self.losses[name]
        lower, upper = np.quantile(own_losses / default_losses, [0.05, 0.95], axis=0)
        for index, period in enumerate(design.return_periods):
            columns = np.array([case[:, index] for case in self.cases[name]], dtype=float).T
            split, years, rank, exceeded, beyond, loss, default_loss, *others = columns
            width, default_width, log_loss, default_log_loss = others
            has_logs = ~np.isnan(log_loss + default_log_loss)
            known = ~np.isnan(rank)
            percent, percent_sd = _ratio(100 * exceeded, years, split)
            predictive, predictive_sd = _ratio(100 * beyond[known], years[known], split[known])
            loss_ratio, loss_ratio_sd = _ratio(loss, default_loss, split)
            splits = len(np.unique(split))
            yield Row(
                name,
                period,
                stations=round(len(split) / splits),
                years=round(years.sum() / splits),
                exceeded_percent=_rounded(percent),
                predictive_exceeded_percent=_rounded(predictive),
                loss_ratio=_rounded(loss_ratio),
                below_percent=_rounded(100 * (1 - rank > 1 - share).sum() / known.sum()),
                above_percent=_rounded(100 * (rank > 1 - share).sum() / known.sum()),
                width_ratio=_rounded(np.median(width) / np.median(default_width)),
                loss_ratio_lower=_rounded(lower[index]),
                loss_ratio_upper=_rounded(upper[index]),
                loss_ratio_sd=_rounded(loss_ratio_sd),
                exceeded_percent_sd=_rounded(percent_sd),
                predictive_exceeded_percent_sd=_rounded(predictive_sd),
                log_loss_ratio=_rounded(
                    log_loss[has_logs].sum() / default_log_loss[has_logs].sum()
                ),
            )


def _rounded(figure: float | np.floating) -> float | None:
    """Round to four significant digits. NaN and infinity become None."""
    return plain(float(f"{figure:.4g}"))


def _ratio(part: Array, whole: Array, split: Array) -> tuple[float, float]:
    """The sum of `part` over the sum of `whole`, and its standard deviation between splits."""
    by_split = [part[split == one].sum() / whole[split == one].sum() for one in np.unique(split)]
    deviation = float(np.std(by_split, ddof=1)) if len(by_split) > 1 else np.nan
    return part.sum() / whole.sum(), deviation


def _resampling_weights(station: str, years: Array, design: Design) -> Array:
    """The random weight of each of a station's test years in each resampling of the network.

    It is the year's weight times the station's. Years are resampled as well as stations, because
    one flood strikes many gauges.
    """
    columns = np.searchsorted(design.years, years)
    of_years = _year_weights(len(design.years), design.seed)[:, columns]
    random = np.random.default_rng([design.seed, zlib.crc32(station.encode(errors="replace"))])
    return of_years * random.exponential(size=(_RESAMPLES, 1))


@lru_cache(maxsize=1)
def _year_weights(count: int, seed: int) -> Array:
    """The random weight of each of the network's years, as (resamplings, years)."""
    return np.random.default_rng([seed, count, 0]).exponential(size=(_RESAMPLES, count))
