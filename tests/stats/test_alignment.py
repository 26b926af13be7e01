"""pandas and xarray input goes by its labels, in whatever order it is listed."""

import numpy as np
import pandas as pd
import pytest

from hydrofreq import HydrofreqError, fit, region
from hydrofreq.stats.significance.screening import mann_kendall, pettitt

RANDOM, YEARS = np.random.default_rng(1), np.arange(1970, 2020)
INDEX = pd.Series(RANDOM.normal(size=50), pd.Index(YEARS, name="year"))
FLOODS = pd.Series(RANDOM.gumbel(300 + 80 * INDEX, 50), INDEX.index)
BY_POSITION = fit(FLOODS.to_numpy(), covariates={"index": INDEX.to_numpy()}).parameters
NETWORK = pd.DataFrame({name: RANDOM.gumbel(300, 90, 50) for name in "abcdef"})
DATES = pd.to_datetime([f"{year}-03-01" for year in YEARS])


@pytest.mark.parametrize(
    ("values", "covariates"),
    [
        (FLOODS, {"index": INDEX[::-1]}),
        (FLOODS[::-1], {"index": INDEX}),
        (FLOODS, {"index": pd.concat([pd.Series({1900: 9.0}), INDEX])}),
        (FLOODS.set_axis(DATES), {"index": INDEX[::-1]}),
        (FLOODS, INDEX[::-1].to_frame("index")),
        (FLOODS.reset_index(drop=True), {"index": INDEX.reset_index(drop=True)[::-1]}),
        (FLOODS.to_xarray(), {"index": INDEX[::-1].to_xarray()}),
        (FLOODS.to_numpy(), {"index": INDEX}),
        (FLOODS[::-1], INDEX.rename("index").reset_index()),
        (FLOODS, INDEX[::-1].rename("index").reset_index()),
        (FLOODS, INDEX[::-1].rename("index").rename_axis("Water year").reset_index()),
        (FLOODS[::-1].reset_index(drop=True), {"year": YEARS[::-1], "index": INDEX}),
        (FLOODS, INDEX.rename("index").reset_index().set_axis(range(7, 57))),
        (FLOODS.to_numpy(), {"year": YEARS, "index": INDEX.set_axis(range(7, 57))}),
        (FLOODS.set_axis(DATES - pd.Timedelta(90, "D")), {"year": YEARS, "index": [*INDEX]}),
    ],
)
def test_a_covariate_is_matched_by_year(values, covariates):
    found = fit(values, covariates=covariates, location=["index"])
    assert found.parameters == pytest.approx(BY_POSITION, rel=1e-4)


@pytest.mark.parametrize(
    ("values", "covariate", "words"),
    [
        (FLOODS, INDEX.set_axis(YEARS + 1), "missing for: 1970"),
        (FLOODS.to_numpy(), INDEX[::-1], "not in order of time"),
        (FLOODS, INDEX.set_axis([1971, *YEARS[1:]]), "several numbers for one year"),
    ],
)
def test_a_covariate_that_cannot_be_matched_is_refused(values, covariate, words):
    with pytest.raises(HydrofreqError, match=words):
        fit(values, covariates={"index": covariate})


def test_a_table_that_is_one_year_off_is_refused():
    with pytest.raises(HydrofreqError, match="missing for: 2019"):
        fit(FLOODS, covariates={"year": YEARS - 1, "index": [*INDEX]}, location=["index"])


def test_the_covariates_of_a_question_are_matched_to_each_other():
    both = fit(FLOODS, covariates={"index": INDEX, "year": YEARS})
    year = INDEX.index.to_series()
    assert both.levels(100, index=INDEX, year=year[::-1]) == pytest.approx(
        both.levels(100, index=INDEX.to_numpy(), year=YEARS)
    )


def test_one_covariate_of_a_question_may_be_held_fixed():
    both = fit(FLOODS, covariates={"index": INDEX, "year": YEARS})
    states = [-1.0, 0.0, 1.0]
    assert both.risk(700, year=2010, index=pd.Series(states)) == both.risk(
        700, year=2010, index=states
    )


def test_months_in_a_data_array_do_not_pass_for_years():
    months = pd.date_range("2000-01-01", periods=240, freq="MS", name="time")
    with pytest.raises(HydrofreqError, match="not annual extremes"):
        fit(pd.Series(RANDOM.gumbel(100, 30, 240), months).to_xarray())


def test_the_tests_of_a_record_take_it_in_order_of_time():
    rising = FLOODS + 5 * (YEARS - 1970)
    assert mann_kendall(rising[::-1]) == mann_kendall(rising.to_numpy())
    assert pettitt(rising[::-1]) == pettitt(rising.to_numpy())


@pytest.mark.parametrize(
    "stations",
    [
        *(NETWORK.assign(**{title: YEARS}) for title in ("Year", "water_year", "Jahr")),
        NETWORK.assign(when=DATES),
        NETWORK.assign(Year=YEARS).to_dict("list"),
        NETWORK.set_axis(YEARS).rename_axis("time").to_xarray().to_dataarray("station"),
        {"year": pd.Series(YEARS)} | {name: column[::-1] for name, column in NETWORK.items()},
        NETWORK.set_axis(YEARS).to_xarray(),
        {name: column.set_axis(YEARS).sample(frac=1) for name, column in NETWORK.items()},
    ],
)
def test_a_region_takes_no_column_of_years_for_a_station(stations):
    found, expected = region(stations, draws=50), region(NETWORK.set_axis(YEARS), draws=50)
    assert found.sites == expected.sites
    assert found.correlation == pytest.approx(expected.correlation)


def test_years_with_gaps_are_no_station_and_ids_like_years_are():
    gaps = NETWORK.assign(Jahr=[*range(1900, 1910), np.nan, *range(1981, 2020)])
    numbered = NETWORK.set_axis(["2009", "2011", "2016", "2018", "2019", "2020"], axis="columns")
    assert [len(region(table, draws=50).sites) for table in (gaps, numbered)] == [6, 6]
    with pytest.raises(HydrofreqError, match="headed by years"):
        region(NETWORK.set_axis(YEARS).T)


def test_a_region_needs_the_ids_of_its_stations():
    with pytest.raises(HydrofreqError, match="under its id"):
        region([FLOODS, FLOODS * 2])


def test_z_for_minima_tests_the_mirrored_gev_that_is_fitted():
    lows = 2000 - NETWORK
    of_lows, of_mirrored = region(lows, "minimum").z, region(NETWORK).z
    assert (of_lows["gev"], of_lows["gpa"]) == pytest.approx(
        (of_mirrored["gev"], of_mirrored["gpa"]), abs=1e-6
    )
    assert of_lows["pe3"] == region(lows).z["pe3"]
