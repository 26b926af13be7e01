"""Access to tests/reference, whose README gives the sources."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from hydrofreq.stats.distributions.family import Theta

SERIES_A = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]


@cache
def reference(name):
    path = Path(__file__).parents[1] / "reference" / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8"))


def series(name):
    return reference("series")["series"][name]["values"]


def cases(name):
    """(series, key, figures) for each entry under each series of a reference file."""
    return [
        (station, key, figures)
        for station, entries in reference(name)["series"].items()
        for key, figures in entries.items()
    ]


def theta(location, scale, shape=0.0):
    return Theta(*map(np.asarray, (float(location), float(scale), float(shape))))
