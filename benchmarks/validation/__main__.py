"""Rerun the papers' simulations and the coverage study; print the tables of docs/validation.md.

    python -m benchmarks.validation [PART ...]

Samples come from SciPy's generators, with fixed seeds. All parts take about ten minutes of one
core, most of it in `likelihood`. The exit status is 1 if the calibrated interval misses its target
in `gev` or `other-distributions`.
"""

import argparse
import time

from benchmarks.validation import changing, intervals, papers, sizes

PARTS = {
    "lubes-masson": papers.lubes_masson,
    "sneyers": papers.sneyers,
    "el-adlouni": papers.el_adlouni,
    "gev": intervals.gev,
    "other-distributions": intervals.other_distributions,
    "low-flows": intervals.low_flows,
    "wrong-parents": intervals.wrong_parents,
    "after-the-test": intervals.after_the_test,
    "zeros": intervals.zeros,
    "over-threshold": changing.over_threshold,
    "rounded": changing.rounded,
    "trend": changing.trend,
    "sizes": sizes.rejection_rates,
    "likelihood": intervals.likelihood,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)}")
    names = parser.parse_args().parts or list(PARTS)
    if unknown := [name for name in names if name not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}")
    misses = 0
    for name in names:
        start = time.process_time()
        misses += PARTS[name]() or 0
        print(f"\n({name}: {time.process_time() - start:.0f} s of CPU)", flush=True)
    raise SystemExit(1 if misses else 0)


if __name__ == "__main__":
    main()
