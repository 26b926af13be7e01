"""Trends from the config. The River Rouge's figures are those of R's extRemes and evd."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control

import hydrofreq
from hydrofreq import HydrofreqError
from hydrofreq.core.errors import UsageError
from hydrofreq.readers import read_covariates
from hydrofreq.readers.covariates import for_station
from hydrofreq.report.views.trends import q_values
from tests import command
from tests.stats.published import reference

CASES = reference("trends")["cases"]
ROUGE = pd.Series(CASES["river_rouge"]["value"], CASES["river_rouge"]["year"], name="flow")
FREMANTLE = CASES["fremantle"]
SOI = dict(zip(FREMANTLE["year"], FREMANTLE["covariates"]["soi"], strict=True))
QUICK = {"candidates": ["gev/lmoments"], "draws": 300}


def hundred(table):
    return (
        table.query("return_period == 100 and estimator == 'trend'")[["estimate", "lower", "upper"]]
        .values[-1]
        .tolist()
    )


def said(result, code):
    return " ".join(str(warning) for warning in result.warnings if warning.code == code)


def test_a_trend_is_reported_and_adopted_only_when_each_is_asked(tmp_path):
    usual, asked = hydrofreq.analyse(ROUGE, **QUICK), hydrofreq.analyse(ROUGE, trend={}, **QUICK)
    assert "would raise the 100-year value for 2013 by" in said(usual, "trend")
    assert "Median, with the trend" in usual.write_report(tmp_path / "r.html").read_text()
    assert asked.quantiles.equals(usual.quantiles)
    adopted = hydrofreq.analyse(ROUGE, trend={}, adopt="trend", **QUICK)
    expected = pytest.approx([1467.82, 1197.90, 2136.09], rel=1e-5)
    assert hundred(adopted.quantiles) == hundred(asked.candidates) == expected
    assert not said(adopted, "trend-extrapolated")
    assert "assume that nothing changes" not in said(adopted, "trend")


def test_a_stated_year_beyond_the_record_is_a_caution_and_lets_the_risk_grow():
    held, ahead = (
        hydrofreq.analyse(ROUGE, trend={"at": at}, **QUICK) for at in ({}, {"year": 2030})
    )
    assert "year = 2030" in said(ahead, "trend-extrapolated")
    before, after = (result._stages.intervals.trend.risks[2] for result in (held, ahead))
    trend = hydrofreq.fit(ROUGE, covariates={"year": ROUGE.index})
    assert before.level == pytest.approx(trend.at(year=2013).level_for_risk(0.1, 50))
    assert trend.risk(after.level, year=range(2030, 2080)) == pytest.approx(0.1)


def test_a_missing_covariate_is_an_error_that_names_the_year():
    levels = pd.Series(FREMANTLE["value"], FREMANTLE["year"])
    with pytest.raises(HydrofreqError, match="soi is missing for 1950"):
        hydrofreq.analyse(
            levels, trend={"location": ["soi"]}, covariates={"soi": SOI | {1950: None}}
        )


def test_covariates_from_a_file_reach_the_tables_and_the_archive(tmp_path):
    rows = [
        f"f,{year},{value}"
        for year, value in zip(FREMANTLE["year"], FREMANTLE["value"], strict=True)
    ]
    rows += [f"r,{year},{value}" for year, value in ROUGE.items()]
    own = "stations: {f: {analysis: {trend: {location: [year, soi], at: {year: 1989, soi: 1}}}}}"
    command.make_project(tmp_path, rows, f"{command.CONFIG}covariates: soi.csv\n{own}")
    (tmp_path / "soi.csv").write_text("year,SOI\n" + "".join(f"{y},{x}\n" for y, x in SOI.items()))
    trends = hydrofreq.run(tmp_path / "config.yaml", out=tmp_path / "results").trends
    found = trends.query("model == 'gev location(year + soi)'").set_index("parameter")
    assert found.estimate["location_soi"] == pytest.approx(0.0545178, rel=1e-5)
    assert found.loc["level_100", ["lower", "upper"]].tolist() == pytest.approx(
        [1.95439, 2.16157], rel=1e-5
    )
    assert "Of 2 stations tested, 2 show a trend" in (tmp_path / "results/index.html").read_text()
    command.hydrofreq(tmp_path, "archive", "results", "edition.zip")
    assert "identical" in command.hydrofreq(tmp_path, "verify", "edition.zip", "--recompute")


def test_false_discoveries_are_controlled_as_scipy_does():
    p = np.random.default_rng(0).beta(0.4, 1, 50)
    found = q_values(dict(enumerate(p)))
    assert [found[i] for i in range(50)] == pytest.approx(false_discovery_control(p))


@pytest.mark.parametrize("station", ["07157500", "07156900", "06911000"])
def test_no_size_is_given_from_fits_that_are_not_about_the_headline(agency_data, station):
    path = agency_data / "network_usgs_midwest/KS_1960-2020.csv"
    usual = hydrofreq.analyse(path, station=station, **QUICK)
    assert said(usual, "trend").endswith("No reliable size can be given for the effect.")
    assert usual._stages.intervals.trend is None
    asked = hydrofreq.analyse(path, station=station, trend={}, **QUICK)
    assert "No reliable size" in said(asked, "trend")


def test_floods_that_grow_in_proportion_move_the_headline_in_proportion():
    years = np.arange(1900, 2020)
    growth = np.exp(0.01 * (years - years.mean()))
    floods = pd.Series(np.random.default_rng(0).gumbel(3e4, 8e3, len(years)) * growth, years)
    result = hydrofreq.analyse(floods, variable="flow", unit="cfs", **QUICK)
    true = growth[-1] * (3e4 + 4.6 * 8e3)
    assert result._stages.intervals.trend.level == pytest.approx(true, rel=0.15)
    assert "e+0" not in said(result, "trend").partition("Allowing for the trend would raise")[2]


def test_a_trend_cannot_follow_the_zeros_and_says_so():
    draw = np.random.default_rng(0)
    lows = pd.Series(10 * draw.weibull(3, 60), range(1960, 2020))
    lows.iloc[35:] *= draw.random(25) < 0.3
    keys = {"extreme": "minimum", "variable": "flow", "draws": 300}
    assert "No reliable size" in said(hydrofreq.analyse(lows, **keys), "trend")
    adopted = hydrofreq.analyse(lows, trend={}, adopt="trend", **keys)
    cautions = {warning.code for warning in adopted.warnings if warning.severity == "caution"}
    assert cautions >= {"trend", "trend-ignores-zeros"}
    assert "The values fall" in said(adopted, "trend")


@pytest.mark.parametrize("fill", [-99.9, -99.99, -9.99, -99, 999.9])
def test_a_fill_value_among_the_covariates_is_refused(fill):
    levels = pd.Series(FREMANTLE["value"], FREMANTLE["year"])
    with pytest.raises(HydrofreqError, match=rf"line \d+: {fill} lies far"):
        hydrofreq.analyse(
            levels, trend={"location": ["soi"]}, covariates={"soi": SOI | {1950: fill}}
        )


def test_nines_among_values_of_their_size_are_a_covariate():
    index = {year: 100 + 5 * x for year, x in SOI.items()} | {1950: 99.9}
    levels = pd.Series(FREMANTLE["value"], FREMANTLE["year"])
    hydrofreq.analyse(levels, trend={"location": ["soi"]}, covariates={"soi": index}, **QUICK)


def test_covariates_of_a_station_that_lost_its_zeros_stop_the_run(tmp_path):
    rows = [f"007,{year},{value}" for year, value in ROUGE.items()]
    own = "stations: {'007': {analysis: {trend: {location: [soi]}}}}"
    command.make_project(tmp_path, rows, f"{command.CONFIG}covariates: soi.csv\n{own}")
    (tmp_path / "soi.csv").write_text("year,station,soi\n2000,,1\n2000,7,2\n")
    with pytest.raises(UsageError, match="station 7, but the data name it 007"):
        for_station(read_covariates(tmp_path / "soi.csv", ["soi"]), "007", ["soi"])
    with pytest.raises(HydrofreqError, match="leading zeros"):
        hydrofreq.run(tmp_path / "config.yaml", out=tmp_path / "results")
