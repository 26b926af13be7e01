"""Time this checkout beside another, with the default settings, on two cores.

    python benchmarks/against_release.py OTHER_CHECKOUT DATA_FOLDER [PART...] [--every N]

DATA_FOLDER holds CSV files in the layout of the USGS peak service. The parts are:

    gauge    one gauge, from cold to its PDF
    tables   the network's tables
    preset   the same with the network preset, against the default
    reports  the network with HTML and PDF reports
    sheets   the network with sheets, against full reports
    tenfold  time and memory for the tables of made-up stations, once and ten times as many
    module   the tables by a Snakemake module, against the command; this checkout only

Memory is the greatest sum over all processes, sampled twice a second.
"""

import argparse
import json
import shutil
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from checkouts import CORES, TABLES_ONLY, THIS_CHECKOUT, Checkout, stations_in, thinned

import hydrofreq

GAUGE = THIS_CHECKOUT / "config/data/nidd.csv"
GAUGE_REPEATS = 7
SNAKEFILE = """\
module hydrofreq:
    snakefile: {snakefile!r}
    config: {{"project": "floods.yaml", "results": {results!r}}}

use rule * from hydrofreq as hydrofreq_*

rule all:
    default_target: True
    input: rules.hydrofreq_edition.input
"""


@dataclass(frozen=True)
class Bench:
    ours: Checkout
    other: Checkout
    data: Path
    scratch: Path
    repeats: int

    @property
    def out(self):
        return self.scratch / "out"

    @property
    def checkouts(self):
        return {"other": self.other, "this": self.ours}

    def compare(self, runs, repeats=1):
        """Time the runs in turn, each into an empty folder, and print the last against the first.

        `runs` are functions of that folder, by their labels. The median run of each counts.
        """
        costs, stations = {label: [] for label in runs}, {}
        for _ in range(max(repeats, self.repeats)):
            for label, run in runs.items():
                costs[label].append(run(self.out))
                stations[label] = stations_in(self.out)
                shutil.rmtree(self.out)
        medians = []
        for label, own in costs.items():
            own.sort(key=lambda cost: cost.wall)
            cost = own[len(own) // 2]
            medians.append(cost)
            print(
                f"  {label}: {stations[label]:,} stations, {cost.wall:.2f} s ({own[0].wall:.2f} "
                f"to {own[-1].wall:.2f}), {cost.cpu:.1f} s of CPU, {cost.peak_mb:.0f} MB"
            )
        base, cost = medians
        print(
            f"  ratio: {cost.wall / base.wall:.2f} in time, {cost.cpu / base.cpu:.2f} in CPU, "
            f"{cost.peak_mb / base.peak_mb:.2f} in memory",
            flush=True,
        )

    def compare_checkouts(self, data, *settings, repeats=1):
        runs = {name: run_of(one, data, *settings) for name, one in self.checkouts.items()}
        self.compare(runs, repeats)


def run_of(checkout, data, *settings):
    return lambda out: checkout.run(data, out, *settings)


def gauge(bench):
    bench.compare_checkouts(GAUGE, repeats=GAUGE_REPEATS)


def tables(bench):
    bench.compare_checkouts(bench.data, TABLES_ONLY)


def preset(bench):
    for name, checkout in bench.checkouts.items():
        usual = run_of(checkout, bench.data, TABLES_ONLY)
        pooled = run_of(checkout, bench.data, TABLES_ONLY, "analysis.preset=network")
        bench.compare({f"{name}, default": usual, f"{name}, preset": pooled})


def reports(bench):
    bench.compare_checkouts(bench.data)


def sheets(bench):
    short = run_of(bench.ours, bench.data, "report.detail=sheet")
    bench.compare({"reports": run_of(bench.ours, bench.data), "sheets": short})


def tenfold(bench):
    """The made-up stations have the real network's record lengths."""
    paths = sorted(bench.data.glob("*.csv"))
    lengths = [len(record.peaks) for path in paths for record in hydrofreq.read(path)]
    once = made_up_network(bench.scratch / "once.csv", lengths)
    ten_times = made_up_network(bench.scratch / "ten-times.csv", lengths * 10)
    for name, checkout in bench.checkouts.items():
        small, large = (run_of(checkout, data, TABLES_ONLY) for data in (once, ten_times))
        bench.compare({f"{name}, once": small, f"{name}, ten times": large})


def made_up_network(path, lengths):
    random = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("station,year,flow (m3/s)\n")
        for number, length in enumerate(lengths):
            floods = random.lognormal(5, 0.7, length)
            file.writelines(f"s{number},{1950 + i},{q:.4g}\n" for i, q in enumerate(floods))
    return path


def module(bench):
    config = bench.scratch / "floods.yaml"
    config.write_text(json.dumps({"sources": [str(bench.data)], "report": {"formats": []}}))
    bench.compare({"command": run_of(bench.ours, config), "module": partial(as_module, bench)})


def as_module(bench, out):
    snakefile = str(bench.ours.root / "workflow/Snakefile")
    text = SNAKEFILE.format(snakefile=snakefile, results=out.name)
    (bench.scratch / "Snakefile").write_text(text)
    arguments = ("-m", "snakemake", f"--cores={CORES}", "--quiet=all")
    return bench.ours.python(*arguments, cwd=bench.scratch)


def main():
    parts = {p.__name__: p for p in (gauge, tables, preset, reports, sheets, tenfold, module)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", help="by default, all")
    parser.add_argument("--every", type=int, default=1, help="use one station in so many")
    parser.add_argument("--repeats", type=int, default=1, help="take the median of so many runs")
    given = parser.parse_args()
    if not parts.keys() >= set(given.parts):
        parser.error(f"the parts are {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        bench = Bench(
            ours=Checkout.copy_of(THIS_CHECKOUT, scratch / "this"),
            other=Checkout.copy_of(given.other, scratch / "other"),
            data=thinned(given.data, given.every, scratch / "data"),
            scratch=scratch,
            repeats=given.repeats,
        )
        for name in given.parts or parts:
            print(name, flush=True)
            parts[name](bench)


if __name__ == "__main__":
    main()
