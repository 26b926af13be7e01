"""Made-up rain, and the tables that Environment Canada prints in its IDF files."""

import re

import numpy as np
import pandas as pd

MINUTES = (5, 10, 15, 30, 60, 120, 360, 720, 1440)
HEADERS = ("5 min", "10 min", "15 min", "30 min", "1 h", "2 h", "6 h", "12 h", "24 h")


def maxima(years=30, seed=1):
    """Depths in mm that rise with duration in every year, as a DataFrame by year."""
    generator = np.random.default_rng(seed)
    rises = generator.uniform(1.1, 1.45, (years, len(MINUTES)))
    depths = (generator.gumbel(6.5, 1.8, (years, 1)) * rises.cumprod(axis=1)).round(1)
    return pd.DataFrame(depths, pd.RangeIndex(1991, 1991 + years, name="year"), HEADERS)


def table_text(depths):
    return f"Annual maximum rainfall (mm)\n{depths.to_csv()}"


def series(step="1h", years=12, seed=2):
    """Rain in mm, in about one step in twenty."""
    times = pd.date_range("2001-01-01", f"{2001 + years}-01-01", freq=step, inclusive="left")
    generator = np.random.default_rng(seed)
    wet = generator.random(len(times)) < 0.05
    return pd.Series((wet * generator.exponential(2, len(times))).round(1), times, name="rain (mm)")


def printed_tables(path):
    """The return periods, and by duration the depths, rates and 95% half-widths. NaN is −99.9."""
    text = path.read_text("latin-1")
    depths, rates = re.split(r"Table (?:2a|2b|3)\b", text)[1:3]
    periods = [int(n) for n in re.findall(r"\d+", re.search(r"Duration/Dur.e(.*)", depths)[1])]

    def rows(part, start):
        lines = re.findall(rf"^ *{start}(.*)$", part, re.MULTILINE)
        cells = np.array(
            [line.replace("+/-", " ").split()[: len(periods)] for line in lines], float
        )
        return np.where(cells < 0, np.nan, cells)

    duration = r"\d+ (?:min|h)"
    return periods, rows(depths, duration), rows(rates, duration), rows(rates, r"\+/-")
