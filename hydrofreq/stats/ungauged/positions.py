"""Places on the earth as points in space, between which distances are straight lines."""

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.stats.arrays import Array

EARTH_RADIUS_KM = 6371.0


def points_of(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Positions in decimal degrees as points on a sphere the size of the earth."""
    north, east = np.radians(latitude), np.radians(longitude)
    directions = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return EARTH_RADIUS_KM * np.column_stack(directions)
