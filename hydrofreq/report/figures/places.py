"""A plain map of the stations: a graticule and a mark for each, for where scripts are off."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.report.figures.axes import linear_axis
from hydrofreq.report.figures.on_page import Label
from hydrofreq.report.language import Language
from hydrofreq.report.views.overview import STANDINGS, Line
from hydrofreq.report.views.summary import latitude, longitude

WIDTH, HEIGHT = 480, 360
SMALLEST_SPAN = 0.5


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    line: Line


@dataclass(frozen=True)
class Map:
    width: int
    height: int
    radius: float
    labels: tuple[Label, ...]
    marks: tuple[Mark, ...]


def station_map(lines: Sequence[Line], language: Language) -> Map | None:
    """Equirectangular, true to scale at the middle latitude. The gravest marks are drawn last."""
    located = [(line, line.place) for line in lines if line.place]
    located.sort(key=lambda pair: -STANDINGS.index(pair[0].standing))
    if not located:
        return None
    north, east = np.array([place for _, place in located], dtype=float).T
    if np.ptp(east % 360) < np.ptp(east) - 1:  # The network straddles the 180th meridian.
        east = east % 360
    middle_north, middle_east = ((a.min() + a.max()) / 2 for a in (north, east))
    aspect = WIDTH / HEIGHT / max(math.cos(math.radians(middle_north)), 0.1)
    half = 0.53 * max(np.ptp(north), np.ptp(east) / aspect, SMALLEST_SPAN)
    y = linear_axis("", middle_north - half, middle_north + half, language)
    x = linear_axis("", middle_east - half * aspect, middle_east + half * aspect, language)
    labels = [
        Label(longitude((tick + 180) % 360 - 180, language, ".6g"), round(100 * at, 2), 100, "x")
        for tick, at in zip(x.ticks, x.place(list(x.ticks)), strict=True)
    ] + [
        Label(latitude(round(tick, 6), language, ".6g"), 0, round(100 - 100 * at, 2), "y")
        for tick, at in zip(y.ticks, y.place(list(y.ticks)), strict=True)
        if abs(tick) <= 90
    ]
    marks = (
        Mark(round(WIDTH * across, 1), round(HEIGHT * (1 - up), 1), line)
        for across, up, (line, _) in zip(x.place(east), y.place(north), located, strict=True)
    )
    radius = 4.5 if len(located) < 100 else 3 if len(located) < 2000 else 1.8
    return Map(WIDTH, HEIGHT, radius, tuple(labels), tuple(marks))
