"""Made-up networks of gauges whose true floods are known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import yaml
from scipy import stats
from scipy.special import gamma

from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged.positions import points_of

SHAPE = Prior(-0.1, 0.1)


@dataclass
class MadeUpNetwork:
    """`parameters` has each river's GEV as SciPy takes it, in m3/s."""

    latitude: np.ndarray
    longitude: np.ndarray
    area: np.ndarray
    rain: np.ndarray
    parameters: np.ndarray
    records: list

    @property
    def points(self):
        return points_of(self.latitude, self.longitude)

    @property
    def ids(self):
        return [f"{row:05d}" for row in range(len(self.area))]

    def true_level(self, row, period):
        return stats.genextreme.isf(1 / period, *self.parameters[row])

    def true_chance(self, row, level):
        return stats.genextreme.sf(level, *self.parameters[row])

    def sheet(self):
        columns = {"latitude": self.latitude, "longitude": self.longitude, "area_km2": self.area}
        return pd.DataFrame({"station": self.ids, **columns, "rain_mm": self.rain})

    def peaks(self):
        rows = [
            (station, year, flood)
            for station, record in zip(self.ids, self.records, strict=True)
            for year, flood in enumerate(record, 1981)
        ]
        return pd.DataFrame(rows, columns=["station", "year", "flow (m3/s)"])


def made_up_network(count, seed, years=30):
    """The mean flood follows area, rain and a smooth field, with some scatter of its own."""
    random = np.random.default_rng(seed)
    side = 4 * max(1, np.sqrt(count / 500))
    north, east = 40 + side * random.random(count), side * random.random(count)
    area = np.exp(random.normal(5.5, 1.2, count)).round(1)
    rain = np.exp(random.normal(6.8, 0.25, count)).round()
    waves = random.normal(0, 1.2, (2, 30))
    phases = np.column_stack([north, east]) @ waves + random.uniform(0, 2 * np.pi, 30)
    field = np.sqrt(2 / 30) * np.cos(phases).sum(axis=1)
    mean = (
        0.6 * area**0.8 * (rain / 900) ** 1.5 * np.exp(0.3 * field + random.normal(0, 0.15, count))
    )
    l_cv = 0.2 * np.exp(random.normal(0, 0.12, count))
    k = random.normal(*SHAPE, count)
    scale = mean * l_cv * k / ((1 - 2**-k) * gamma(1 + k))
    parameters = np.column_stack([k, mean - scale * (1 - gamma(1 + k)) / k, scale])
    floods = stats.genextreme.rvs(*parameters.T, size=(years, count), random_state=random)
    records = list(np.maximum(floods, 0.01 * mean).round(3).T)
    return MadeUpNetwork(north.round(4), east.round(4), area, rain, parameters, records)


QUICK = {"candidates": ["gev/lmoments"], "adopt": "gev/lmoments", "draws": 200}


def write_project(folder, network, *, sheet=None, peaks=None, **keys):
    """A project of this network that writes tables only. `keys` are laid over its config's."""
    folder.mkdir(exist_ok=True)
    (network.sheet() if sheet is None else sheet).to_csv(folder / "stations.csv", index=False)
    (network.peaks() if peaks is None else peaks).to_csv(folder / "peaks.csv", index=False)
    config = {"sources": ["peaks.csv"], "station_sheet": "stations.csv", "report": {"formats": []}}
    config |= keys | {"analysis": QUICK | {"return_periods": [10, 100]} | keys.get("analysis", {})}
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return folder
