"""Hosking & Wallis's regional analysis, against the R packages lmomRFA 3.8 and lmom 3.2."""

import json

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import HydrofreqError, fit
from hydrofreq.core.bundle import bundled
from hydrofreq.stats.regional.region import Region, Site
from tests.stats.published import reference, series

MICHIGAN, SHAPES = reference("regional"), reference("several_shapes")
PERIODS = MICHIGAN["return_periods"]
NAMES = {"gum": "gumbel", "kap": "kappa", "wak": "wakeby"}


@pytest.fixture(scope="module")
def records():
    rows = pd.read_csv(bundled("config") / "network/data/peaks.csv", dtype={"station": str})
    return {name: own.set_index("year").iloc[:, 1] for name, own in rows.groupby("station")}


@pytest.fixture(scope="module")
def region(records):
    return hydrofreq.region(records, draws=3000)


def assert_simulated(region, expected):
    assert region.heterogeneity == pytest.approx(
        [expected[f"H{i}"] for i in "123"], rel=0.05, abs=0.1
    )
    assert region.z == pytest.approx(
        {distribution: expected[distribution] for distribution in region.z}, rel=0.05, abs=0.1
    )


def test_discordancy_heterogeneity_and_fit(region):
    assert region.discordancy == pytest.approx(MICHIGAN["discordancy"], rel=1e-6)
    assert region.correlation == pytest.approx(MICHIGAN["correlation"], rel=1e-6)
    assert_simulated(region, MICHIGAN["simulated"])


@pytest.mark.parametrize("name", ["cascades", "appalach"])
def test_the_regions_of_the_book(agency_data, name):
    book = json.loads((agency_data / "regional/lmomrfa.json").read_text())["regions"][name]
    keys = ("n", "mean", "t", "t_3", "t_4", "t_5")
    region = Region({s["name"]: Site(*(s[key] for key in keys)) for s in book["sites"]}, draws=3000)
    assert region.discordancy == pytest.approx({s["name"]: s["D"] for s in book["sites"]})
    assert_simulated(region, book["simulated"]["mean_over_6_seeds"])


@pytest.mark.parametrize(("distribution", "curve"), MICHIGAN["growth"].items())
def test_growth_curves(region, distribution, curve):
    assert region.growth_curve(NAMES.get(distribution, distribution), PERIODS) == pytest.approx(
        curve, rel=1e-4
    )


@pytest.mark.parametrize("case", MICHIGAN["bounds"])
def test_bounds_of_the_growth_curve(region, case):
    alike = Region(region.sites, correlation=case["correlation"])
    lower, upper = alike.growth_bounds(case["distribution"], PERIODS, lcv_range=case["lcv_range"])
    assert [*lower, *upper] == pytest.approx(case["lower_90"] + case["upper_90"], rel=0.02)


def test_the_index_flood_is_the_mean_times_the_growth_curve_and_says_that_the_region_is_mixed(
    region, records
):
    flows = records["04046000"]
    fitted = fit(flows, "gev", "index-flood", region=region)
    assert fitted.return_level(100) == pytest.approx(
        flows.mean() * MICHIGAN["growth"]["gev"][5], rel=1e-5
    )
    assert fitted.interval(100)[0] < fitted.return_level(100) < fitted.interval(100)[1]
    assert "heterogeneous" in str(fitted.notes[0])


def test_the_order_of_the_stations_changes_nothing(records):
    one, other = hydrofreq.region(records), hydrofreq.region(dict(reversed(records.items())))
    assert (one.heterogeneity, one.shape_prior()) == (other.heterogeneity, other.shape_prior())


@pytest.mark.parametrize("distribution", ["kappa", "wakeby"])
@pytest.mark.parametrize("name", SHAPES["fits"])
def test_distributions_of_several_shapes_match_lmom_or_are_refused_where_it_fails_or_falls_back(
    name, distribution
):
    expected = SHAPES["fits"][name][distribution]
    if expected is None:
        with pytest.raises(HydrofreqError, match="L-moment ratios"):
            fit(series(name), distribution, nonnegative=False)
        return
    fitted = fit(series(name), distribution, nonnegative=False)
    levels = fitted.return_level(SHAPES["return_periods"])
    np.testing.assert_allclose(levels, expected, rtol=1e-4)
    assert fitted.return_period(fitted.return_level(100)) == pytest.approx(100)


def test_a_frame_may_have_a_year_column_and_gaps_but_not_days(records, region):
    frame = pd.DataFrame(records).astype("Float64").reset_index()
    assert hydrofreq.region(frame).discordancy == pytest.approx(region.discordancy)
    days = pd.Series(np.arange(1, 900), pd.date_range("2000", periods=899))
    with pytest.raises(HydrofreqError, match="not annual"):
        hydrofreq.region(records | {"daily": days})
