"""The figures that the tests pin for the River Nidd, computed without hydrofreq.

    python benchmarks/nidd_limits.py [--draws 200000]

Lubès & Masson take this river as their example, but give its asymptotic interval only as a plot
(their figure 14). Every number here is worked out from the definitions in docs/methods.md, with
none of hydrofreq's code, tables or random numbers. Simulated limits vary by about 1% with the seed.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from scipy import integrate, optimize, special, stats

SERIES = Path(__file__).resolve().parents[1] / "tests/reference/series.json"
SIDES = (0.05, 0.95)
# From the probability weighted moments b0, b1, b2 to the L-moments l1, l2, l3.
TO_LMOMENTS = np.array([[1, -1, 1], [0, 2, -6], [0, 0, 6]])


def nidd():
    return np.sort(json.loads(SERIES.read_text("utf-8"))["series"]["nidd"]["values"])


def lmoments(ordered):
    n = ordered.shape[-1]
    weights = special.comb(np.arange(n)[:, None], range(3)) / special.comb(n - 1, range(3)) / n
    return (ordered @ weights @ TO_LMOMENTS).T


def reduced(chance):
    return -np.log(-np.log(chance))


def standard(y, k):
    """The GEV of location 0 and scale 1 at Gumbel's reduced variate y."""
    return y * special.exprel(-k * y)


def fitted(l1, l2, l3):
    """Location, scale and k, by Lubès & Masson's equation for k, solved and not approximated."""
    k = optimize.newton(
        lambda k: 2 * (1 - 3.0**-k) / (1 - 2.0**-k) - 3 - l3 / l2, np.full_like(l1, -0.1), tol=1e-10
    )
    scale = l2 * k / (special.gamma(1 + k) * (1 - 2.0**-k))
    return l1 - scale * (1 - special.gamma(1 + k)) / k, scale, k


def level(moments, period):
    location, scale, k = fitted(*moments)
    return location + scale * standard(reduced(1 - 1 / period), k)


def asymptotic(values, period):
    """The delta method, with the variance integrated from the influence function of the level."""
    moments = lmoments(values)
    _, scale, k = fitted(*moments)
    steps = 1e-3 * np.eye(3)
    slopes = [(level(moments + h, period) - level(moments - h, period)) / 2e-3 for h in steps]
    y = np.linspace(-4, 60, 200_001)
    weight = np.polynomial.polynomial.polyval(stats.gumbel_r.cdf(y), TO_LMOMENTS @ slopes)
    influence = integrate.cumulative_trapezoid(weight * scale * np.exp(-k * y), y, initial=0)
    mean, square = (np.trapezoid(influence**p * stats.gumbel_r.pdf(y), y) for p in (1, 2))
    error = np.sqrt((square - mean**2) / len(values))
    return level(moments, period) + stats.norm.ppf(SIDES) * error


def monte_carlo(values, period, y):
    """Percentiles of the fits to samples of the fitted GEV. `y` holds ordered Gumbel samples."""
    location, scale, k = fitted(*lmoments(values))
    return np.quantile(level(lmoments(location + scale * standard(y, k)), period), SIDES)


def matching_shapes(values, y):
    """For each draw, the k at which it has the record's L-skewness, by bisection."""
    _, l2, l3 = lmoments(values)
    k, step = np.full(len(y), 2.0), 1.5  # Within -1 and 5.
    while step > 1e-5:
        _, m2, m3 = lmoments(standard(y, k[:, None]))
        k, step = k + step * np.sign(m3 / m2 - l3 / l2), step / 2
    return k


def calibrated(values, period, y, k):
    l1, l2, _ = lmoments(values)
    m1, m2, _ = lmoments(standard(y, k[:, None]))
    return np.quantile(l1 + l2 * (standard(reduced(1 - 1 / period), k) - m1) / m2, SIDES)


def limits(periods, draws, seed=1):
    """The 90% limits by method, for each return period."""
    values = nidd()
    y = np.sort(np.random.default_rng(seed).gumbel(size=(draws, len(values))))
    shapes = matching_shapes(values, y)
    return {
        period: {
            "GEV asymptotic": asymptotic(values, period),
            "GEV monte-carlo": monte_carlo(values, period, y),
            "GEV calibrated": calibrated(values, period, y, shapes),
            "Gumbel calibrated": calibrated(values, period, y, np.zeros(draws)),
        }
        for period in periods
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--draws", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| Return period | Method | Lower (m³/s) | Upper (m³/s) |\n|---|---|---|---|")
    for period, methods in limits((10, 100), options.draws, options.seed).items():
        for method, (lower, upper) in methods.items():
            print(f"| {period} | {method} | {lower:.2f} | {upper:.2f} |")


if __name__ == "__main__":
    main()
