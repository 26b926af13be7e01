"""Web Mercator, the projection of map tiles: the world is a unit square, from its north-west."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]
"""A row of x and y for each point."""

_LAST_LATITUDE = 85.0511
# In widths of the world: about 14 degrees, which shows where even one gauge lies, and a whole turn
# with a margin.
_NARROWEST, _WIDEST = 0.04, 1.5


@dataclass(frozen=True)
class Square:
    """The part of the world that a map covers. It may reach beyond the 180th meridian."""

    left: float
    top: float
    side: float


def project(latitudes: ArrayLike, longitudes: ArrayLike) -> Points:
    north = np.radians(np.clip(np.asarray(latitudes, float), -_LAST_LATITUDE, _LAST_LATITUDE))
    x = np.asarray(longitudes, float) / 360 + 0.5
    return np.column_stack([x, 0.5 - np.arcsinh(np.tan(north)) / (2 * np.pi)])


def side_by_side(places: Sequence[tuple[float, float]]) -> Points:
    """Project latitudes and longitudes, cutting the world in the widest gap between them.

    A network that straddles the 180th meridian thus stays in one piece.
    """
    points = project(*np.array(places).T)
    points[:, 0] %= 1
    in_order = np.sort(points[:, 0])
    gaps = np.diff(in_order, prepend=in_order[-1] - 1)
    points[points[:, 0] < in_order[gaps.argmax()], 0] += 1
    return points


def square_around(points: Points) -> Square:
    """Three times as wide as the points, so that a frame of any usual shape is filled."""
    low, high = points.min(axis=0), points.max(axis=0)
    side = float(np.clip(3 * (high - low).max(), _NARROWEST, _WIDEST))
    left, top = (low + high - side) / 2
    return Square(round(float(left), 6), round(float(top), 6), round(side, 6))
