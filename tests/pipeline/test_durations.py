"""Analyses of several durations are checked against each other."""

import numpy as np
import pandas as pd

import hydrofreq
from tests.command import contents, in_process, table

CONFIG = """\
sources: [rain.csv]
analysis: {draws: 200, comparison_draws: 100, candidates: [gev/lmoments], adopt: gev/lmoments}
analyses:
  one: {}
  five: {duration_days: 5}
report: {formats: [html], detail: sheet}
"""


def write_rain(folder):
    """A storm a year with a heavy tail. Rain on the days around it makes up for the small ones, so
    that the five-day totals look bounded."""
    days = pd.date_range("1990-01-01", "2019-12-31", name="date")
    rain = pd.Series(0.0, days, name="rainfall (mm)")
    storms = np.random.default_rng(0).permutation(30 + 12 * (np.linspace(0.02, 0.98, 30) ** -0.5))
    for year, storm in enumerate(storms.round(1), 1990):
        rain[f"{year}-06-10"] = storm
        rain[f"{year}-06-11" : f"{year}-06-14"] = round((125 - storm) / 4 - (year % 7) ** 2 / 9, 1)
    rain.clip(lower=0).to_csv(folder / "rain.csv")
    (folder / "config.yaml").write_text(CONFIG)


def test_a_longer_duration_that_gives_less_brings_a_caution_on_both(tmp_path):
    write_rain(tmp_path)
    in_process(tmp_path, "run")
    edition = hydrofreq.load(tmp_path / "results")
    depths = edition.quantiles.query("return_period == 1000").set_index("analysis").estimate
    assert depths["five"] < depths["one"]
    for name in ("one", "five"):
        page = (tmp_path / "results" / name / "stations/rain/report.html").read_text()
        assert "cannot both be true" in page
        assert (
            "cannot both be true"
            in table(tmp_path / "results" / name, "stations.csv")[0]["warnings"]
        )
        assert "durations-cross" in [warning.code for warning in edition[name]["rain"].warnings]


def test_the_caution_follows_a_change_of_the_other_analysis(tmp_path):
    write_rain(tmp_path)
    in_process(tmp_path, "run")
    short = "--set=analyses.five.return_periods=[2]"
    in_process(tmp_path, "run", short)
    assert "cannot both" not in table(tmp_path / "results/one", "stations.csv")[0]["warnings"]
    in_process(tmp_path, "run", short, "--out=fresh")
    assert contents(tmp_path / "results") == contents(tmp_path / "fresh")
