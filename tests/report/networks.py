"""Made-up networks of any size, whose entries are built without analysing each station."""

from dataclasses import replace

import numpy as np

from hydrofreq.report.network import entry
from tests.report.stations import station


def scattered(count, shown, case="nidd", south_west=(31, -118), north_east=(48, -78)):
    """Copies of one station, S0, S1 and so on, at random places. Every 50th is too short to fit."""
    fitted, short = (entry(station(name), "stations/s", shown) for name in (case, "short"))
    places = np.random.default_rng(0).uniform(south_west, north_east, (count, 2)).round(4)
    entries = []
    for number, place in enumerate(places.tolist()):
        model = short if number % 50 == 49 else fitted
        name = f"River {number % 700} at Bridge {number}"
        line = replace(model.line, station=f"S{number}", name=name, place=tuple(place))
        entries.append(replace(model, line=line))
    return entries
