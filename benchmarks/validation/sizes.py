"""How often each test rejects a true hypothesis at the 5% level."""

from contextlib import suppress

import numpy as np
from scipy import stats

from benchmarks.validation.common import ordered_samples, table
from hydrofreq.stats import fit, gumbel_test
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.significance.goodness import anderson_darling

LENGTHS = (15, 30, 100)
SAMPLES = 2000
PARENTS = {
    "gev/lmoments": stats.genextreme(-0.1),
    "gev/mle": stats.genextreme(-0.1),
    "gumbel/kimball": stats.gumbel_r(),
    "pe3/lmoments": stats.pearson3(1.0),
}


def percent(rejections):
    return f"{100 * np.mean(rejections):.1f}"


def anderson_darling_rate(candidate, n):
    rejections = []
    for sample in ordered_samples(PARENTS[candidate], n, SAMPLES, candidate):
        with suppress(FitError):
            rejections.append(anderson_darling(fit(sample, *candidate.split("/"))).p_value < 0.05)
    return percent(rejections)


def rejection_rates():
    tests = [
        [gumbel_test(x) for x in ordered_samples(stats.gumbel_r(), n, 5 * SAMPLES, "k = 0")]
        for n in LENGTHS
    ]
    rows = [
        ["k = 0, published rule", *(percent([t.rejected for t in some]) for some in tests)],
        ["k = 0, exact", *(percent([t.exact_rejected for t in some]) for some in tests)],
        *(
            [f"Anderson-Darling, {name}", *(anderson_darling_rate(name, n) for n in LENGTHS)]
            for name in PARENTS
        ),
    ]
    table("False rejections at 5%", ["Test", *(f"n = {n}" for n in LENGTHS)], rows)
