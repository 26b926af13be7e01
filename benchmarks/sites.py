"""Sites without a gauge: how well they are predicted, and how long that takes.

python benchmarks/sites.py check PEAKS.csv SHEET.csv [LABEL...]   each gauge left out
python benchmarks/sites.py short PEAKS.csv SHEET.csv [LABEL...]   the preset catchment
python benchmarks/sites.py coverage                               simulated networks
python benchmarks/sites.py speed GAUGES SITES                     a made-up network

Every numeric column of the sheet is a descriptor, other than any LABEL.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from measure import measure

sys.path.insert(0, str(Path(__file__).parents[1]))

import hydrofreq
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged.floods import FloodDraws
from hydrofreq.stats.ungauged.model import NetworkModel
from hydrofreq.stats.ungauged.moments import GaugeMoments
from hydrofreq.stats.ungauged.positions import points_of
from hydrofreq.stats.ungauged.prior import CatchmentPrior
from tests.catchments import QUICK, SHAPE, made_up_network, write_project

PLACE = ["latitude", "longitude", "area_km2"]
RUN = [sys.executable, "-m", "hydrofreq", "run"]


def read_sheet(path, labels):
    """Its complete rows, and the names of its descriptors."""
    sheet = pd.read_csv(path, dtype={"station": str}, index_col="station").drop(columns=[*labels])
    sheet = sheet.select_dtypes("number").dropna()
    return sheet, [name for name in sheet if name not in PLACE]


def check(peaks, sheet_path, *labels):
    """Run the command with one site that has every descriptor, and one that has none."""
    sheet, names = read_sheet(sheet_path, labels)
    middle = sheet.median()
    place = middle[PLACE].to_dict()
    config = {
        "sources": [str(Path(peaks).resolve())],
        "station_sheet": str(Path(sheet_path).resolve()),
        "analysis": QUICK | {"draws": 1000},
        "report": {"formats": []},
        "sites": {"all": place | {"descriptors": middle[names].to_dict()}, "none": place},
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(yaml.safe_dump(config))
        checks = hydrofreq.run(f"{folder}/config.yaml", out=f"{folder}/results").site_checks
    checks["descriptors"] = checks.descriptors.fillna("").str.split().str.len()
    print(checks.drop(columns="region").round(3).to_string(index=False))


def short(peaks, sheet_path, *labels):
    """Fit a few random years of each gauge, and score the 100-year level on its other years.

    The loss is the quantile loss of the logarithms.
    """
    sheet, names = read_sheet(sheet_path, labels)
    table = pd.read_csv(peaks, dtype={"station": str})
    records = {station: own.iloc[:, 2].to_numpy() for station, own in table.groupby("station")}
    sheet = sheet.loc[[s for s in sheet.index if len(records.get(s, ())) >= 10]]
    floods = [records[station] for station in sheet.index]
    moments = [GaugeMoments.of(record) for record in floods]
    shapes = np.array([own.values[2] for own in moments])
    noise = np.mean([own.jackknife[2][2] / own.years for own in moments])
    shape = Prior(shapes.mean(), np.sqrt(max(shapes.var() - noise, 0.05**2)))
    points = points_of(sheet.latitude, sheet.longitude)
    model = NetworkModel.fit(
        moments, points, *(sheet[c].to_numpy() for c in ("area_km2", names)), shape
    )
    priors = [CatchmentPrior.rounded(*own) for own in zip(*model.left_out(), strict=True)]
    random = np.random.default_rng(0)
    for years in (5, 10, 20):
        losses, tried = [], 0
        for record, prior in zip(floods, priors, strict=True):
            if len(record) < years + 15 or record.min() <= 0:
                continue
            for _ in range(max(1, 600 // len(floods))):
                fitted, tested = np.split(random.permutation(record), [years])
                tried += 1
                with suppress(hydrofreq.HydrofreqError):
                    losses.append([log_loss(fitted, tested, own) for own in (shape, prior)])
        alone, borrowed = np.sum(losses, axis=0)
        print(f"{years} years: loss ratio {borrowed / alone:.2f}; {len(losses)} of {tried} fitted")


def log_loss(fitted, tested, prior):
    level = hydrofreq.fit(fitted, "gev/bayes", prior=prior, draws=2000).return_level(100)
    excess = np.log(tested / level)
    return float((excess * ((excess > 0) - 0.01)).sum())


def coverage():
    """How often the 90% interval holds the true 100-year flood of 50 sites in each network."""
    for count in (10, 20, 40, 100):
        covered, chances = [], []
        for seed in range(40):
            network = made_up_network(count + 50, seed)
            gauges = [GaugeMoments.of(record) for record in network.records[:count]]
            columns = (network.points, network.area, network.rain[:, None])
            model = NetworkModel.fit(gauges, *(column[:count] for column in columns), SHAPE)
            for row in range(count, count + 50):
                site = network.points[[row]], network.area[row], network.rain[[row]]
                draws = FloodDraws.around(*model.at_site(*site)[0], 512, 0)
                lower, _, upper = draws.limits(100, 0.9)[:, 0]
                covered.append(lower <= network.true_level(row, 100) <= upper)
                chances.append(network.true_chance(row, draws.predictive_levels(100)[0]))
        print(f"{count} gauges: covers {np.mean(covered):.1%}, passed {np.mean(chances):.2%}")


def speed(gauges, sites):
    """Run the stations' tables, then add the sites and run again."""
    network, places = made_up_network(int(gauges), 0), made_up_network(int(sites), 1)
    with tempfile.TemporaryDirectory() as name:
        analysis = {"return_periods": [2, 5, 10, 20, 50, 100, 200, 500, 1000], "draws": 2048}
        folder = write_project(Path(name), network, analysis=analysis)
        places.sheet().rename(columns={"station": "site"}).to_csv(folder / "sites.csv", index=False)
        for label, more in (("stations", []), ("sites", ["--set", "sites=sites.csv"])):
            cost = measure([*RUN, *more], cwd=folder)
            print(f"{label}: {cost.wall:.1f} s, {cost.cpu:.1f} s of CPU, {cost.peak_mb:.0f} MB")


if __name__ == "__main__":
    {f.__name__: f for f in (check, short, coverage, speed)}[sys.argv[1]](*sys.argv[2:])
