"""Show where this checkout's pipeline spends its time, beside its baselines.

    OPENBLAS_NUM_THREADS=1 python benchmarks/pipeline_speed.py DATA_FOLDER [PART...] [--every N]

DATA_FOLDER holds CSV files in the layout of the USGS peak service. The parts are:

    start    --help, and one gauge from cold
    tables   the network's tables, stage by stage
    reports  the network with reports, its workers' memory, and reruns

The baselines are the same tasks in a plain loop, and with a process for each.
"""

import argparse
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median
from unittest.mock import patch

from checkouts import CORES, TABLES_ONLY, THIS_CHECKOUT, Checkout, stations_in, thinned

from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.stages import STATION_STAGES
from hydrofreq.pipeline.tasks.running import run_task
from hydrofreq.report.pdf import print_pdf

BASELINE_STATIONS = 12
TASKS_IN_A_PROCESS = """\
import pathlib, sys
from hydrofreq.pipeline.tasks.running import ResultsFolder, run_task

for stage in sys.argv[3:]:
    assert run_task(ResultsFolder(pathlib.Path(sys.argv[1])), sys.argv[2], stage) == "computed"
"""


def show(label, cost, stations):
    print(
        f"{label}: {stations} stations in {cost.wall:.1f} s; {cost.cpu / stations:.3f} s of CPU "
        f"each; cores {cost.cpu / cost.wall / CORES:.0%} busy; {cost.peak_mb:.0f} MB",
        flush=True,
    )


def start(checkout, data, scratch):
    helps = [checkout.python("-m", "hydrofreq", "--help").wall for _ in range(5)]
    print(f"--help: {median(helps):.2f} s")
    gauge, key = checkout.root / "config/data/nidd.csv", "stations/nidd"
    colds = [checkout.run(gauge, scratch / f"cold{attempt}").wall for attempt in range(3)]
    print(f"one station from cold to PDF: {median(colds):.1f} s")
    folder = ResultsFolder(scratch / "cold0")
    print(f"  plain loop: {in_a_process(checkout, folder, key, *STATION_STAGES).wall:.1f} s")
    apart = sum(in_a_process(checkout, folder, key, stage).wall for stage in STATION_STAGES)
    print(f"  a process to each job: {apart:.1f} s", flush=True)


def tables(checkout, data, scratch):
    out = scratch / "tables"
    cost = checkout.run(data, out, TABLES_ONLY)
    show("tables only", cost, stations_in(out))
    baselines(checkout, ResultsFolder(out), every=1)


def reports(checkout, data, scratch):
    out = scratch / "pdf"
    cost = checkout.run(data, out)
    show("HTML and PDF", cost, stations_in(out))
    for life in cost.workers.values():
        if len(life) > 30:
            early = life[len(life) // 5]
            print(f"  a worker: {early:.0f} MB at 20% of its life, {life[-1]:.0f} MB at its end")
    reruns(checkout, data, out)
    baselines(checkout, ResultsFolder(out), every=10)


def reruns(checkout, data, out):
    same, changed = [], []
    for _ in range(3):
        same.append(checkout.run(data, out).wall)
        revise_one_peak(min(data.glob("*.csv")))
        changed.append(checkout.run(data, out).wall)
    for label, walls in (("nothing", same), ("one station", changed)):
        spread = f"{min(walls):.1f} to {max(walls):.1f}"
        print(f"rerun, {label} changed: {median(walls):.1f} s ({spread})", flush=True)


def revise_one_peak(path):
    header, first, *rest = path.read_text("utf-8-sig").splitlines()
    cells = first.split(",")
    column = header.split(",").index("peak_va")
    cells[column] = f"{float(cells[column]) + 1:g}"
    path.write_text("\n".join([header, ",".join(cells), *rest, ""]), "utf-8")


def by_length(folder):
    """The keys of the stations, in the pipeline's order."""
    samples = (folder.root / "stations").glob("*/ingest.json")
    lengths = {f"stations/{path.parent.name}": path.read_text().count('"used"') for path in samples}
    return sorted(lengths, key=lambda key: (-lengths[key], key))


def forget(folder, key, *stages):
    """Without its stamp, a task is computed again."""
    for stage in stages:
        for stamp in (folder.tasks / key).glob(f"{stage}.*"):
            stamp.unlink()


def in_a_process(checkout, folder, key, *stages):
    forget(folder, key, *stages)
    return checkout.python("-c", TASKS_IN_A_PROCESS, folder.root, key, *stages)


def baselines(checkout, folder, every):
    keys = by_length(folder)
    plain_loop(folder, keys[::every])
    few = keys[:: len(keys) // BASELINE_STATIONS + 1]
    costs = [in_a_process(checkout, folder, key, stage) for key in few for stage in STATION_STAGES]
    each = sum(cost.cpu for cost in costs) / len(few)
    print(f"  a process to each job, {len(few)} stations: {each:.2f} s each", flush=True)


def plain_loop(folder, keys):
    """Redo the stations' tasks here, and print the CPU time of each stage and of WeasyPrint."""
    spent, printing = Counter(), []

    def timed_print_pdf(html, **options):
        begun = time.process_time()
        pdf = print_pdf(html, **options)
        printing.append(time.process_time() - begun)
        return pdf

    with patch("hydrofreq.report.pdf.print_pdf", timed_print_pdf):
        for key in keys:
            forget(folder, key, *STATION_STAGES)
            for stage in STATION_STAGES:
                begun = time.process_time()
                assert run_task(folder, key, stage) == "computed"
                spent[stage] += (time.process_time() - begun) / len(keys)
    shares = ", ".join(f"{stage} {seconds:.3f}" for stage, seconds in spent.items())
    print(f"  plain loop, {len(keys)} stations: {spent.total():.3f} s each ({shares})")
    if printing:
        print(f"  of which WeasyPrint: {sum(printing) / len(keys):.3f} s each")


def main():
    parts = {part.__name__: part for part in (start, tables, reports)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", help="by default, all")
    parser.add_argument("--every", type=int, default=1, help="use one station in so many")
    given = parser.parse_args()
    if not parts.keys() >= set(given.parts):
        parser.error(f"the parts are {', '.join(parts)}")
    for name in given.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            checkout = Checkout.copy_of(THIS_CHECKOUT, scratch / "this")
            parts[name](checkout, thinned(given.data, given.every, scratch / "data"), scratch)


if __name__ == "__main__":
    main()
