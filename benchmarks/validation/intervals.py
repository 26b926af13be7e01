"""How often each nominal 90% interval misses the true level, on each side, and how wide it is."""

from contextlib import suppress
from functools import cache, partial
from itertools import product

import numpy as np
from scipy import special, stats

from benchmarks.validation.common import ordered_samples, table
from hydrofreq.stats import fit
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.errors import FitError, NotApplicableError
from hydrofreq.stats.estimators import estimate
from hydrofreq.stats.lmoments import ordered_lmoments
from hydrofreq.stats.significance.shape import K_VARIANCE

LENGTHS = (15, 30, 50, 100)
SHAPES = (-0.4, -0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)
PERIODS = np.array([10, 100, 1000])
SAMPLES = 20_000
LIKELIHOOD_SAMPLES = 250
NODES = 250

OTHER_DISTRIBUTIONS = {
    "gumbel": ("gumbel", stats.gumbel_r(100, 30)),
    "normal": ("normal", stats.norm(100, 30)),
    "exponential": ("exponential", stats.expon(100, 30)),
    "glo, k -0.2": ("glo", stats.fisk(5, -50, 150)),
    "gno, k -0.5": ("gno", stats.lognorm(0.5, 40, 60)),
    "pe3, skewness 1.5": ("pe3", stats.pearson3(1.5, 100, 30)),
    "pe3, skewness -0.5": ("pe3", stats.pearson3(-0.5, 100, 30)),
    "gpa, k 0.1": ("gpa", stats.genpareto(-0.1, 100, 30)),
    "weibull, shape 1.5": ("weibull", stats.weibull_min(1.5, 50, 60)),
    "gamma, shape 4": ("gamma", stats.gamma(4, 0, 25)),
}

LOW_FLOW_DISTRIBUTIONS = {
    "weibull, shape 3": ("weibull", stats.weibull_min(3, 50, 60)),
    "the same, fitted as gev": ("gev", stats.weibull_min(3, 50, 60)),
    **{label: OTHER_DISTRIBUTIONS[label] for label in ("weibull, shape 1.5", "gamma, shape 4")},
}


class LogPearson:
    def __init__(self, skewness):
        self.logs = stats.pearson3(skewness, 2, 0.2)

    def rvs(self, *args, **kwargs):
        return 10 ** self.logs.rvs(*args, **kwargs)

    def ppf(self, p):
        return 10 ** self.logs.ppf(p)


WRONG_PARENTS = {
    "glo, k -0.2": OTHER_DISTRIBUTIONS["glo, k -0.2"][1],
    "lognormal, sigma 0.5": stats.lognorm(0.5, 0, 100),
    "pe3, skewness 1.5": OTHER_DISTRIBUTIONS["pe3, skewness 1.5"][1],
    "lp3, skewness -0.3": LogPearson(-0.3),
    "lp3, skewness 0.4": LogPearson(0.4),
    "gpa, k 0.1": OTHER_DISTRIBUTIONS["gpa, k 0.1"][1],
}


def gev_parent(k):
    return stats.genextreme(k, 100, 30)


def limits_of(sample, distribution, method, estimator="lmoments", extreme="maximum"):
    """(lower and upper, periods) from the public call; NaN where it refuses."""
    with suppress(FitError, NotApplicableError):
        found = fit(sample, distribution, estimator, extreme, nonnegative=False).limits(
            PERIODS, method
        )
        return np.array([found.lower, found.upper])
    return np.full((2, len(PERIODS)), np.nan)


def limits_of_many(samples, distribution, method, extreme="maximum"):
    """The limits of L-moment fits, as (samples, lower and upper, periods).

    (limit - l1) / l2 depends on n and one L-moment ratio alone. So the public call is made for
    samples spread over the range of that ratio, and interpolated for the rest.
    """
    moments = ordered_lmoments(samples)
    ratio = distribution_named(distribution).l_ratio(moments)
    order = np.argsort(ratio)
    spread = np.searchsorted(ratio[order], np.linspace(ratio.min(), ratio.max(), NODES))
    nodes = order[np.unique(spread)]
    l1, l2 = moments.l1[:, None, None], moments.l2[:, None, None]
    call = partial(limits_of, distribution=distribution, method=method, extreme=extreme)
    called = np.array([call(samples[node]) for node in nodes])
    reduced = ((called - l1[nodes]) / l2[nodes]).reshape(len(nodes), -1)
    between = np.array([np.interp(ratio, ratio[nodes], column) for column in reduced.T])
    limits = l1 + l2 * between.T.reshape(len(samples), 2, -1)

    direct = np.array([call(sample) for sample in samples[:10]])
    error = np.abs(limits[:10] - direct) / (direct[:, 1:] - direct[:, :1])
    if np.nanmax(error) > 0.02:
        raise SystemExit(f"{distribution} {method}: interpolation is off by {np.nanmax(error):.1%}")
    return limits


def score(limits, true):
    """For each period, in percent: truth below, truth above, median width over truth, refused."""
    lower, upper = limits[:, 0], limits[:, 1]
    given = ~np.isnan(lower + upper)
    columns = []
    for period, level in enumerate(true):
        low, high = lower[given[:, period], period], upper[given[:, period], period]
        found = (np.nan,) * 3
        if len(low):
            found = np.mean(low > level), np.mean(high < level), np.median(high - low) / level
        columns.append((*found, np.mean(~given[:, period])))
    return 100 * np.array(columns)


def truth(parent):
    return parent.ppf(1 - 1 / PERIODS)


def cell(scored):
    below, above, width, _ = scored
    return "none" if np.isnan(below) else f"{below:.1f} / {above:.1f} ({width:.0f})"


def off_target(scores):
    below, above = np.asarray(scores)[..., 0], np.asarray(scores)[..., 1]
    sides = (np.abs(below - 5) <= 1.5) & (np.abs(above - 5) <= 1.5)
    return int(np.count_nonzero(~sides | (np.abs(below + above - 10) > 2)))


def gev_samples(n, count=SAMPLES):
    return np.concatenate([ordered_samples(gev_parent(k), n, count, f"gev {k}") for k in SHAPES])


def gev_scores(limits):
    parts = np.split(limits, len(SHAPES))
    return [score(part, truth(gev_parent(k))) for k, part in zip(SHAPES, parts, strict=True)]


@cache
def gev_limits(n, method):
    samples = gev_samples(n)
    if method != "order-statistics":
        return limits_of_many(samples, "gev", method)
    # The ranks depend on n alone: read them off a sample whose values are their own indices.
    ranks = limits_of(np.arange(1.0, n + 1), "gev", method) - 1
    return np.where(np.isnan(ranks), np.nan, samples[:, np.nan_to_num(ranks).astype(int)])


def report(title, scores):
    """Every cell, then each n with the eight shapes pooled. `scores` is (n, k, period, figure)."""
    periods = [f"T = {period}" for period in PERIODS]
    cells = zip(product(LENGTHS, SHAPES), scores.reshape(-1, len(PERIODS), 4), strict=True)
    rows = [[n, k, *map(cell, found), f"{found[:, 3].min():.1f}"] for (n, k), found in cells]
    table(f"{title}: % below / % above (width, % of level)", ["n", "k", *periods, "None, %"], rows)
    rows = [
        [n, *map(cell, found), f"{found[:, 3].min():.1f}"]
        for n, found in zip(LENGTHS, scores.mean(axis=1), strict=True)
    ]
    table(f"{title}: mean over k", ["n", *periods, "None, %"], rows)


def verdict(scores):
    below, above = scores[..., 0], scores[..., 1]
    covered = 100 - below - above
    print(
        f"\nCalibrated: {off_target(scores)} of {below.size} cells off target. Coverage "
        f"{covered.min():.1f} to {covered.max():.1f}, below {below.min():.1f} to {below.max():.1f},"
        f" above {above.min():.1f} to {above.max():.1f}."
    )
    return off_target(scores)


def gev():
    scores = {
        method: np.array([gev_scores(gev_limits(n, method)) for n in LENGTHS])
        for method in ("calibrated", "monte-carlo", "asymptotic", "order-statistics")
    }
    for method, found in scores.items():
        report(f"gev/lmoments, {method}", found)
    return verdict(scores["calibrated"])


def likelihood():
    for method in ("profile", "asymptotic"):
        limits = [
            np.array(
                [limits_of(x, "gev", method, "mle") for x in gev_samples(n, LIKELIHOOD_SAMPLES)]
            )
            for n in LENGTHS
        ]
        report(f"gev/mle, {method}", np.array([gev_scores(found) for found in limits]))


def parent_scores(label, parent, distribution, method):
    return [
        score(
            limits_of_many(ordered_samples(parent, n, SAMPLES, label), distribution, method),
            truth(parent),
        )
        for n in LENGTHS
    ]


def other_distributions():
    scores = np.array(
        [
            parent_scores(label, parent, distribution, "calibrated")
            for label, (distribution, parent) in OTHER_DISTRIBUTIONS.items()
        ]
    )
    rows = [
        [label, *map(cell, found[:, 1]), off_target(found)]
        for label, found in zip(OTHER_DISTRIBUTIONS, scores, strict=True)
    ]
    header = ["Distribution", *(f"n = {n}" for n in LENGTHS), "Cells not close, of 12"]
    table("Other distributions, calibrated, T = 100", header, rows)
    return verdict(scores)


def low_flows():
    rows = []
    for label, (distribution, parent) in LOW_FLOW_DISTRIBUTIONS.items():
        for n in (15, 30, 100):
            samples = ordered_samples(parent, n, SAMPLES, label)
            limits = limits_of_many(samples, distribution, "calibrated", "minimum")
            scored = score(limits, parent.ppf(1 / PERIODS))
            rows.append([label, n, *map(cell, scored), f"{scored[0, 3]:.1f}", off_target(scored)])
    header = [
        "Distribution",
        "n",
        *(f"T = {period}" for period in PERIODS),
        "None, %",
        "Cells not close",
    ]
    table("Minima, calibrated", header, rows)


def wrong_parents():
    rows = []
    for label, parent in WRONG_PARENTS.items():
        calibrated, simulated = (
            np.array(parent_scores(label, parent, "gev", method))
            for method in ("calibrated", "monte-carlo")
        )
        for row in (1, 3):
            rows.append([label, LENGTHS[row], *map(cell, calibrated[row]), cell(simulated[row, 1])])
    header = ["Parent", "n", *(f"T = {period}" for period in PERIODS), "monte-carlo, T = 100"]
    table("GEV fitted to other parents, calibrated", header, rows)


def after_the_test(n=30):
    samples = gev_samples(n)
    z = estimate(distribution_named("gev"), "lmoments", samples).shape * np.sqrt(n / K_VARIANCE)
    kept = np.abs(z) < special.ndtri(0.975)
    general = gev_limits(n, "calibrated")
    switched = np.where(
        kept[:, None, None], limits_of_many(samples, "gumbel", "calibrated"), general
    )
    columns = zip(
        SHAPES, np.split(kept, len(SHAPES)), gev_scores(switched), gev_scores(general), strict=True
    )
    rows = [[k, f"{100 * part.mean():.0f}", cell(a[1]), cell(b[1])] for k, part, a, b in columns]
    header = ["k", "Gumbel kept, %", "Interval of the kept distribution", "GEV interval always"]
    table(f"After the k = 0 test, n = {n}, T = 100", header, rows)


def zeros(n=40, count=5000):
    rows = []
    for extreme, distribution, parent, periods in (
        ("maximum", "gev", gev_parent(-0.2), np.array([2, 10, 100])),
        ("minimum", "weibull", stats.weibull_min(2, 0, 1), np.array([2, 3, 4])),
    ):
        samples = ordered_samples(parent, n, count, f"zeros {extreme}")
        samples[np.random.default_rng(periods).random(samples.shape) < 0.2] = 0
        below = 1 - 1 / periods if extreme == "maximum" else 1 / periods
        limits = []
        for sample in samples:
            with suppress(FitError):
                limits.append(fit(sample, distribution, extreme=extreme).interval(periods))
        scored = score(np.array(limits), parent.ppf((below - 0.2) / 0.8))
        cells = (f"T = {period}: {cell(s)}" for period, s in zip(periods, scored, strict=True))
        rows.append([f"{distribution}, {extreme}", *cells])
    table(
        f"One year in five dry, n = {n}, calibrated",
        ["Distribution", "First", "Second", "Third"],
        rows,
    )
