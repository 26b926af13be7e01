"""What is known of each year: a range that holds its peak, and the range that would be noticed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Threshold, is_signed
from hydrofreq.stats.arrays import Array, Mask
from hydrofreq.stats.errors import SampleError


@dataclass(frozen=True)
class Flood:
    """A year's peak, from `lower` to `upper`: equal for a value, infinite for an open side."""

    lower: float
    upper: float
    year: int | None = None
    historic: bool = False


@dataclass(frozen=True, eq=False)
class Data:
    """Rows that each stand for `count` years of which the same is known.

    The first `floods` rows are single years with a flood; the others are the quiet years of each
    period. Build one with `censored_sample` or `of`.
    """

    lower: Array
    upper: Array
    perception_lower: Array
    perception_upper: Array
    historic: Mask
    count: NDArray[np.int64]
    floods: int
    row_years: tuple[int | None, ...] = ()
    """The year of each row, where each is a single year."""

    @staticmethod
    def of(values: ArrayLike) -> Data:
        """A gauged record of exact values."""
        x = np.asarray(values, float).ravel()
        anything, once = np.full(len(x), inf), np.ones(len(x), np.int64)
        return Data(x, x, -anything, anything, once == 0, once, len(x))

    @property
    def years(self) -> int:
        return int(self.count.sum())

    @property
    def exact(self) -> Mask:
        return np.equal(self.lower, self.upper)

    @property
    def gauged_values(self) -> Array:
        """The peaks of the systematic record that are known exactly."""
        return self.lower[self.exact & ~self.historic]

    @property
    def face_values(self) -> Array:
        """Each row as one value: the middle of a range, or the one end that a bound has."""
        lower = np.where(np.isinf(self.lower), self.upper, self.lower)
        return (lower + np.where(np.isinf(self.upper), lower, self.upper)) / 2

    def only(self, rows: Mask) -> Data:
        columns = (self.lower, self.upper, self.perception_lower, self.perception_upper)
        lower, upper, seen_from, seen_to = (column[rows] for column in columns)
        floods = int(rows[: self.floods].sum())
        return Data(lower, upper, seen_from, seen_to, self.historic[rows], self.count[rows], floods)

    @property
    def gauged_years(self) -> int:
        return int(self.count[~self.historic].sum())

    @cached_property
    def is_complete(self) -> bool:
        """Whether this is an ordinary sample, with every year gauged and exact."""
        return len(self.gauged_values) == self.years


def censored_sample(
    floods: Sequence[Flood], periods: Iterable[Threshold] = (), *, each_year: bool = False
) -> Data:
    """Combine floods with disjoint perception periods. A historic flood must lie in a period.

    `each_year` gives every quiet year a row of its own, as a fit with covariates needs.
    """
    ordered = sorted(periods, key=lambda period: period.first_year)
    _check_periods(ordered)
    _check_floods(floods)
    signed = is_signed(end for flood in floods for end in (flood.lower, flood.upper))
    ordered = [p if p.hides_floods(signed) else replace(p, lower=None) for p in ordered]
    rows = [(f.lower, f.upper, *_perception(f, ordered), f.historic, 1) for f in floods]
    years = [flood.year for flood in floods]
    with_flood = set(years)
    for period in (period for period in ordered if period.lower is not None):
        quiet = [y for y in range(period.first_year, period.last_year + 1) if y not in with_flood]
        counts = [1] * len(quiet) if each_year else [len(quiet)] * bool(quiet)
        rows += [(-inf, _ends(period)[0], *_ends(period), True, count) for count in counts]
        years += quiet
    lower, upper, seen_from, seen_to, historic, count = np.array(rows, float).reshape(-1, 6).T
    return Data(
        lower,
        upper,
        seen_from,
        seen_to,
        historic.astype(bool),
        count.astype(np.int64),
        len(floods),
        tuple(years) if each_year else (),
    )


def _ends(period: Threshold) -> tuple[float, float]:
    lower, upper = period.lower, period.upper
    return -inf if lower is None else lower, inf if upper is None else upper


def _covers(period: Threshold, flood: Flood) -> bool:
    return flood.year is not None and period.first_year <= flood.year <= period.last_year


def _perception(flood: Flood, periods: Sequence[Threshold]) -> tuple[float, float]:
    """The period's range, widened if the flood was noticed outside it. A bound sets its side."""
    period = next((period for period in periods if _covers(period, flood)), None)
    if period is None and flood.historic:
        raise SampleError(
            msg(
                "The historic flood of {year} lies in no perception period. State the years over "
                "which a flood of that size would have been recorded.",
                year="?" if flood.year is None else flood.year,
            )
        )
    lower, upper = _ends(period) if period else (-inf, inf)
    if flood.lower == -inf:
        return flood.upper, max(upper, flood.upper)
    if flood.upper == inf:
        return min(lower, flood.lower), flood.lower
    return (lower if flood.upper >= lower else -inf), (upper if flood.lower <= upper else inf)


def _check_floods(floods: Sequence[Flood]) -> None:
    years: set[int | None] = set()
    for position, flood in enumerate(floods, 1):
        if not flood.lower <= flood.upper or abs(flood.lower) == abs(flood.upper) == inf:
            raise SampleError(
                msg(
                    "Flood number {position} runs from {lower} to {upper}. Give a finite value, "
                    "or a range with its lower end first.",
                    position=position,
                    lower=str(flood.lower),
                    upper=str(flood.upper),
                )
            )
        if flood.year is not None and flood.year in years:
            raise SampleError(
                msg("The year {year} has two floods. Keep the larger.", year=flood.year)
            )
        years.add(flood.year)


def _check_periods(periods: Sequence[Threshold]) -> None:
    for period in periods:
        lower, upper = _ends(period)
        if period.first_year > period.last_year or not lower < upper:
            raise SampleError(
                msg(
                    "The perception period {first} to {last} is empty: give its years and its "
                    "limits in increasing order.",
                    first=period.first_year,
                    last=period.last_year,
                )
            )
    for earlier, later in pairwise(periods):
        if later.first_year <= earlier.last_year:
            raise SampleError(
                msg(
                    "Two perception periods both cover {year}. Give each year one threshold.",
                    year=later.first_year,
                )
            )
