"""Time the pipeline on a network, beside its baselines.

    OPENBLAS_NUM_THREADS=1 python benchmarks/pipeline_speed.py DATA_FOLDER [PART...]

DATA_FOLDER holds the network's CSV files in the layout of the USGS peak service. The parts are
start, tables, reports and tenfold; all four take about an hour on two cores.
"""

import shutil
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

import numpy as np
from measure import measure

import hydrofreq
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.stages import STAGES
from hydrofreq.pipeline.tasks.station import Work, run_stage
from hydrofreq.report.pdf import print_pdf
from hydrofreq.report.station import print_html

HYDROFREQ = [Path(sys.executable).with_name("hydrofreq")]
TABLES_ONLY = "report.formats=[]"
CORES = 2
BASELINE_STATIONS = 12


def run(data, out, *assignments):
    settings = [f"--set={assignment}" for assignment in assignments]
    return measure([*HYDROFREQ, "run", data, "--out", out, f"--cores={CORES}", *settings])


def stations_in(out):
    return len(list((out / "stations").iterdir()))


def show(label, cost, stations):
    print(
        f"{label}: {stations} stations in {cost.wall:.1f} s; {cost.cpu / stations:.3f} s of CPU "
        f"each; cores {cost.cpu / cost.wall / CORES:.0%} busy; {cost.peak_mb:.0f} MB",
        flush=True,
    )


def made_up_network(path, lengths):
    random = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("station,year,flow (m3/s)\n")
        for number, length in enumerate(lengths):
            floods = random.lognormal(5, 0.7, length)
            file.writelines(f"s{number},{1950 + i},{q:.4g}\n" for i, q in enumerate(floods))
    return path


def start(data, scratch):
    helps = [measure([*HYDROFREQ, "--help"]).wall for _ in range(5)]
    print(f"--help: {median(helps):.2f} s")
    one = made_up_network(scratch / "one.csv", [50])
    colds = [run(one, scratch / f"cold{attempt}").wall for attempt in range(3)]
    print(f"one station from cold to PDF: {median(colds):.1f} s")
    out = scratch / "cold0"
    print(f"  plain loop: {in_a_process(out, 's0', *STAGES).wall:.1f} s")
    apart = sum(in_a_process(out, "stations/s0", stage).wall for stage in STAGES)
    print(f"  a process to each job: {apart:.1f} s", flush=True)


def tables(data, scratch):
    out = scratch / "tables"
    cost = run(data, out, TABLES_ONLY)
    show("tables only", cost, stations_in(out))
    baselines(out, every=1)


def reports(data, scratch):
    data, out = (
        shutil.copytree(data, scratch / "data", copy_function=shutil.copyfile),
        scratch / "pdf",
    )
    cost = run(data, out)
    show("HTML and PDF", cost, stations_in(out))
    lives = [life for life in cost.workers.values() if len(life) > 30]
    print("  each worker's memory at 20% and at the end of its life, MB:", end=" ")
    print(", ".join(f"{life[len(life) // 5]:.0f} to {life[-1]:.0f}" for life in lives))
    reruns(data, out)
    weasyprint_alone(out, every=10)
    baselines(out, every=10)


def reruns(data, out):
    same, changed = [], []
    for _ in range(3):
        same.append(run(data, out).wall)
        revise_one_peak(min(data.glob("*.csv")))
        changed.append(run(data, out).wall)
    for label, walls in (("nothing", same), ("one station", changed)):
        spread = f"{min(walls):.1f} to {max(walls):.1f}"
        print(f"rerun, {label} changed: {median(walls):.1f} s ({spread})", flush=True)


def tenfold(data, scratch):
    """Made-up stations with the real network's record lengths, once and ten times over."""
    lengths = [len(record.peaks) for path in data.glob("*.csv") for record in hydrofreq.read(path)]
    for times in (1, 10):
        source = made_up_network(scratch / f"made-up{times}.csv", lengths * times)
        cost = run(source, scratch / f"times{times}", TABLES_ONLY)
        show(f"made-up, {times} times", cost, len(lengths) * times)


def revise_one_peak(path):
    header, first, *rest = path.read_text("utf-8-sig").splitlines()
    cells = first.split(",")
    column = header.split(",").index("peak_va")
    cells[column] = f"{float(cells[column]) + 1:g}"
    path.write_text("\n".join([header, ",".join(cells), *rest]), "utf-8")


def by_length(out):
    """The results folder, and its stations in the pipeline's order."""
    samples = (out / "stations").glob("*/ingest.json")
    lengths = {f"stations/{path.parent.name}": path.read_text().count('"used"') for path in samples}
    return ResultsFolder(out), sorted(lengths, key=lambda key: (-lengths[key], key))


def forget(out, key, *stages):
    """Without its receipt, a task is computed again."""
    for stage in stages:
        for receipt in (ResultsFolder(out).tasks / key).glob(f"{stage}.*"):
            receipt.unlink()


def in_a_process(out, key, *stages):
    forget(out, key, *stages)
    job = (
        "import sys, pathlib, hydrofreq.pipeline.tasks.station as s\n"
        "folder = s.ResultsFolder(pathlib.Path(sys.argv[1]))\n"
        "for stage in sys.argv[3:]: s.run_stage(folder, sys.argv[2], stage)"
    )
    return measure([sys.executable, "-c", job, out, key, *stages])


def baselines(out, every):
    """The same stage functions on the same orders: in a plain loop, and a process to each job."""
    folder, keys = by_length(out)
    spent = Counter()
    for key in keys[::every]:
        forget(out, key, *STAGES)
        for stage in STAGES:
            begun = time.process_time()
            run_stage(folder, key, stage)
            spent[stage] += (time.process_time() - begun) / len(keys[::every])
    shares = ", ".join(f"{stage} {seconds:.3f}" for stage, seconds in spent.items())
    print(f"  plain loop, {len(keys[::every])} stations: {spent.total():.3f} s each ({shares})")
    few = keys[:: len(keys) // BASELINE_STATIONS + 1]
    costs = [in_a_process(out, key, stage) for key in few for stage in STAGES]
    each = sum(cost.cpu for cost in costs) / len(few)
    print(f"  a process to each job, {len(few)} stations: {each:.2f} s each", flush=True)


def weasyprint_alone(out, every):
    folder, keys = by_length(out)
    jobs = [Work(folder, key) for key in keys[::every]]
    pages = [print_html(job.result(), job.order.presentation) for job in jobs]
    print_pdf(pages[0])
    begun = time.process_time()
    for page in pages:
        print_pdf(page)
    each = (time.process_time() - begun) / len(pages)
    print(f"  WeasyPrint alone, {len(pages)} stations: {each:.3f} s each")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, tables, reports, tenfold)}
    if len(sys.argv) < 2 or not parts.keys() >= set(sys.argv[2:]):
        raise SystemExit(__doc__)
    for name in sys.argv[2:] or parts:
        with tempfile.TemporaryDirectory() as folder_name:
            parts[name](Path(sys.argv[1]), Path(folder_name))
