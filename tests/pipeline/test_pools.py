"""A network that learns its prior."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hydrofreq.analysis.pools import membership
from hydrofreq.analysis.settings import FitSettings
from hydrofreq.core.messages import Notice, msg
from hydrofreq.project.config import Config
from tests.command import (
    FLOODS,
    hydrofreq,
    make_project,
    rewritten,
    rows_of,
    stamps,
    table,
    write_network,
)
from tests.series.made_up import build
from tests.series.made_up import table as annual_table

CONFIG = """\
sources: [data]
analysis:
  preset: network
  candidates: [gev/lmoments, gev/index-flood]
  min_years: 5
  draws: 500
report: {formats: []}
stations:
  s0: {exclude_from_pool: below a lake}
"""
PRIOR_ONLY = "analysis.candidates=[gev/lmoments]"


def network(count=22, k=0.1, years=30):
    random = np.random.default_rng(3)
    floods = stats.genextreme.rvs(k, 300, 60, (count, years), random_state=random).round(1)
    return [row for i, own in enumerate(floods) for row in rows_of(f"s{i}", own, 1980)]


ROWS = [*network(), *rows_of("short", [310, 250, 420, 380, 290, 335])]


@pytest.fixture(scope="module")
def pooled(tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("pooled"), ROWS, CONFIG)
    rain = rows_of("rain", stats.gumbel_r.rvs(40, 10, 30, random_state=1).round(1))
    (folder / "data/rain.csv").write_text("\n".join(["station,year,rainfall (mm)", *rain, ""]))
    return folder, hydrofreq(folder, "run")


def by_station(folder):
    return {row["station"]: row for row in table(folder / "results", "stations.csv")}


def test_rain_is_not_pooled_with_flow_and_what_is_left_out_is_counted(pooled):
    flow, rain = table(pooled[0] / "results", "regions.csv")
    assert (flow["stations"], flow["left_out_excluded"], rain["stations"]) == ("22", "1", "1")
    assert float(flow["prior_mean"]) > -0.05 > float(rain["prior_mean"])
    assert by_station(pooled[0])["s0"]["prior_mean"] == flow["prior_mean"]


def test_a_short_record_is_fitted_with_a_caution_and_the_test_is_still_made(pooled):
    short = by_station(pooled[0])["short"]
    assert (short["status"], short["estimator"], short["severity"]) == ("ok", "bayes", "caution")
    assert "rest mostly on other rivers" in short["warnings"]
    assert float(short["p_value"]) > 0


def test_the_predictive_level_lies_above_a_rare_estimate(pooled):
    rare = [r for r in table(pooled[0] / "results", "quantiles.csv") if r["aep"] == "0.01"]
    assert len(rare) == 24
    assert all(
        float(r["estimate"]) < float(r["predictive_level"]) < float(r["upper"]) for r in rare
    )


def test_the_printed_prior_freezes_the_design_values(pooled, tmp_path):
    printed = re.search(r"^  shape_prior:.*?(?=^\S)", pooled[1], re.M | re.S)[0]
    frozen = shutil.copytree(pooled[0], tmp_path / "frozen")
    (frozen / "config.yaml").write_text(CONFIG.replace("  min_years", printed + "  min_years"))
    hydrofreq(frozen, "run")
    assert table(frozen / "results", "quantiles.csv") == table(
        pooled[0] / "results", "quantiles.csv"
    )


def test_another_station_is_redone_only_if_its_prior_changed_and_diff_says_so(pooled, tmp_path):
    folder = shutil.copytree(pooled[0], tmp_path / "project")
    hydrofreq(folder, "run", "--set", PRIOR_ONLY)
    shutil.copytree(folder / "results", folder / "before")
    before = stamps(folder / "results")
    write_network(folder, [*ROWS, "s1,2010,320"])
    hydrofreq(folder, "run", "--set", PRIOR_ONLY)
    assert {name.split("/")[0] for name in rewritten(folder / "results", before)} == {"s1"}
    write_network(folder, [*ROWS, *(f"s{i},2010,1500" for i in range(1, 9))])
    hydrofreq(folder, "run", "--set", PRIOR_ONLY)
    assert "s20/intervals.json" in rewritten(folder / "results", before)
    assert "moved because the prior did" in hydrofreq(folder, "diff", "--all", "before", "results")


def test_a_large_network_is_told_of_the_preset_once_and_keeps_its_adoption(tmp_path):
    said = hydrofreq(make_project(tmp_path, network()), "run")
    assert said.count("set analysis.preset to network") == 1
    assert "set analysis.preset to network" in (tmp_path / "results/diagnostics.html").read_text()
    assert {row["estimator"] for row in by_station(tmp_path).values()} == {"lmoments"}


def test_a_prior_is_inherited_only_for_its_own_distribution_and_extreme():
    glo = {"adopt": "glo/bayes", "candidates": ["glo/bayes"], "shape_prior": {"mean": 0, "sd": 1}}
    config = Config(
        sources=["data"],
        analysis={"adopt": "gev/bayes", "shape_prior": {"mean": -0.1, "sd": 0.15}},
        analyses={
            "low": {"extreme": "minimum", "adopt": "first"},
            "skew": {"adopt": "lp3/bayes", "candidates": ["lp3/bayes"]},
            "own": glo,
        },
    )
    found = {
        n: [(p.distribution, p.mean) for p in a.own_priors] for n, a in config.analyses.items()
    }
    assert found == {"low": [], "skew": [("gev", -0.1)], "own": [("glo", 0)]}


def test_a_critical_warning_from_reading_keeps_a_station_out_of_its_pool():
    sample = build(annual_table(FLOODS))
    doubted = replace(sample, notices=(Notice("stray-rows", "critical", msg("Stray.")),))
    assert membership(sample, FitSettings()).left_out is None
    assert membership(doubted, FitSettings()).left_out == "degenerate"
