"""Write the made-up table of `hydrofreq init --example rainfall`, from a simulated series."""

from pathlib import Path

import numpy as np

TABLE = Path(__file__).resolve().parents[1] / "config/rainfall/data/made-up.csv"
DURATIONS = {"5 min": 1, "10 min": 2, "15 min": 3, "30 min": 6, "1 h": 12, "2 h": 24}
DURATIONS |= {"6 h": 72, "12 h": 144, "24 h": 288}
STEPS_IN_A_YEAR = 365 * 288
# Showers, storms and fronts: their number a year, their usual steps, and their mean depth in mm.
KINDS = ((25, 3, 2.6), (20, 14, 5.0), (35, 170, 9.5))


def year_of_rain(generator: np.random.Generator) -> np.ndarray:
    """The depth in each five minutes of one year."""
    rain = np.zeros(STEPS_IN_A_YEAR)
    for count, usual_steps, mean_depth in KINDS:
        for _ in range(generator.poisson(count)):
            steps = 1 + int(generator.gamma(3, usual_steps / 3))
            start = generator.integers(STEPS_IN_A_YEAR - steps)
            depth = mean_depth * 11 * generator.pareto(12)
            rain[start : start + steps] += depth * generator.dirichlet(np.full(steps, 1.2))
    return rain


def table() -> str:
    generator = np.random.default_rng(1)
    lines = [
        "# MADE-UP DATA from a random generator. No gauge measured them. Do not design from them.",
        "# Annual maximum rainfall (mm)",
        ",".join(["year", *DURATIONS]),
    ]
    for year in range(1981, 2025):
        total = np.concatenate([[0], year_of_rain(generator).cumsum()])
        depths = (f"{(total[n:] - total[:-n]).max():.1f}" for n in DURATIONS.values())
        lines.append(",".join([str(year), *depths]))
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    TABLE.write_text(table(), "utf-8")
