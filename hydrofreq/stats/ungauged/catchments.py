"""Catchments as the regression sees them: a position, an area and some descriptors."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from hydrofreq.stats.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Catchments:
    """Some catchments, a row each."""

    points: Array
    """Positions in three dimensions, in km from the centre of the earth."""
    size: Array
    """The logarithm of the area, less its mean over the gauges."""
    descriptors: Array
    """Transformed, and standardised over the gauges. It may have no columns."""
    traits: Array
    """The descriptors with the standardised size, by which two catchments are alike or not."""

    def __len__(self) -> int:
        return len(self.size)

    def take(self, rows: Indices) -> "Catchments":
        return Catchments(
            self.points[rows], self.size[rows], self.descriptors[rows], self.traits[rows]
        )

    def distances_to(self, others: "Catchments") -> Array:
        """The straight line in km from each of these to each of the others."""
        return np.asarray(cdist(self.points, others.points))

    @property
    def area_law(self) -> Array:
        """The design matrix of a power law in area: a column of ones, and the size."""
        return np.column_stack([np.ones(len(self)), self.size])

    @cached_property
    def gaps(self) -> Array:
        """The distance from each to its nearest neighbour, in km."""
        return np.asarray(KDTree(self.points).query(self.points, 2)[0])[:, 1]

    @cached_property
    def breadth(self) -> float:
        """The width in km of the circle that holds nine in ten of them. Strays do not widen it."""
        from_middle = np.linalg.norm(self.points - np.median(self.points, axis=0), axis=1)
        return 2 * float(np.quantile(from_middle, 0.9, method="lower"))

    @cached_property
    def extent(self) -> float:
        """The greatest distance between two of them, in km."""
        parts = np.array_split(self.points, 1 + len(self) // 500)
        return max(float(cdist(part, self.points).max()) for part in parts)

    def compact_blocks(self, most: int) -> Iterator[Indices]:
        """Split the rows into groups of near catchments, by halving along the longest side."""
        waiting = [np.arange(len(self))]
        while waiting:
            rows = waiting.pop()
            if len(rows) <= most:
                yield rows
                continue
            longest = np.ptp(self.points[rows], axis=0).argmax()
            in_order = rows[np.argsort(self.points[rows, longest], kind="stable")]
            waiting += np.array_split(in_order, 2)


@dataclass(frozen=True, eq=False)
class Scaling:
    """How areas and descriptors are brought to the regression's scales, as the gauges fix it.

    A descriptor that is positive at every gauge is taken by its logarithm, and one whose least
    value is zero by its square root.
    """

    least: Array
    """Each descriptor's least value at the gauges."""
    means: Array
    deviations: Array
    """Of each transformed descriptor, and last of the logarithm of the area."""

    @staticmethod
    def of(areas: Array, descriptors: Array) -> "Scaling":
        least = descriptors.min(axis=0)
        columns = _transformed(least, areas, descriptors)
        deviations = columns.std(axis=0)
        return Scaling(least, columns.mean(axis=0), np.where(deviations > 1e-12, deviations, 1))

    def admits(self, descriptors: Array) -> list[bool]:
        """Whether each of one catchment's descriptors has a logarithm or root, where it needs
        one."""
        return [
            bool(least < 0 or value > 0 or value == least)
            for least, value in zip(self.least, descriptors, strict=True)
        ]

    def catchments(self, points: Array, areas: Array, descriptors: Array) -> Catchments:
        centred = _transformed(self.least, areas, descriptors) - self.means
        traits = centred / self.deviations
        return Catchments(points, centred[:, -1], traits[:, :-1], traits)


def _transformed(least: Array, areas: Array, descriptors: Array) -> Array:
    columns = []
    for lowest, column in zip(least, descriptors.T, strict=True):
        if lowest > 0:
            columns.append(np.log(column))
        elif lowest == 0:
            columns.append(np.sqrt(column))
        else:
            columns.append(column)
    return np.column_stack([*columns, np.log(areas)])
