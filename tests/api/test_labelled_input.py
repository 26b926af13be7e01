"""pandas and xarray objects are matched by their labels; infinities and gaps are never silent."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import HydrofreqError
from hydrofreq.readers.frame import frame_covariates
from tests.api.test_analyse import ANNUAL, QUICK, YEARS
from tests.command import FLOODS

xr = pytest.importorskip("xarray")

MONTHS = pd.date_range("2000-01-01", periods=240, freq="MS", name="time")
FLOW = pd.Series(np.random.default_rng(1).gumbel(100, 30, 240).round(1), MONTHS, name="flow")
MAXIMA = FLOW.groupby(MONTHS.year).max().to_dict()
ARRAY = FLOW.to_xarray()


def sample(data, **keys):
    seen = hydrofreq.analyse(data, **QUICK, **keys).observations.query("used")
    return dict(zip(seen.year, seen.value, strict=True))


@pytest.mark.parametrize(
    "data",
    [
        ARRAY,
        ARRAY.rename(None)[::-1],
        ARRAY.rename(time="when").expand_dims(lat=[46.0], lon=[7.0]),
        ARRAY.to_dataset(),
        ARRAY.to_dataset().assign(temperature=ARRAY * 0 + 9),
        ARRAY.assign_coords(month=ARRAY.time.dt.month),
        ARRAY.assign_coords(time=MONTHS.strftime("%Y-%m-%d").to_numpy()),
        ARRAY.assign_coords(time=MONTHS.tz_localize("Asia/Tokyo")),
        ARRAY.resample(time="YE").max(),
        ARRAY.groupby("time.year").max(),
        ARRAY.convert_calendar("noleap"),
        ARRAY.convert_calendar("all_leap"),
        ARRAY.convert_calendar("360_day", align_on="date"),
        ARRAY.convert_calendar("noleap").to_series(),
    ],
    ids=range(14),
)
def test_xarray_objects_go_by_their_time(data):
    assert sample(data) == MAXIMA


def test_a_data_array_gives_what_its_series_gives():
    ours, theirs = (hydrofreq.analyse(data, unit="m3/s", **QUICK) for data in (ARRAY, FLOW))
    pd.testing.assert_frame_equal(ours.quantiles, theirs.quantiles)
    assert ours.warnings == theirs.warnings


def test_attributes_and_stations_are_read_as_in_a_file():
    both = xr.concat([ARRAY + 1, ARRAY], pd.Index(["007", "b"], name="station"))
    assert sample(both, station="b") == sample(both.T, station="b") == MAXIMA
    one = hydrofreq.analyse(both.sel(station="007").assign_attrs(units="m3 s-1"), **QUICK)
    assert (one.station.id, one.unit) == ("007", "m3/s")
    with pytest.raises(HydrofreqError, match="opposite extreme"):
        sample(ARRAY.assign_attrs(cell_methods="time: minimum"))
    with pytest.raises(HydrofreqError, match="ensembles"):
        sample(xr.concat([ARRAY, ARRAY], "member"))
    packed = ARRAY.where(ARRAY.min() != ARRAY, 5e4).assign_attrs(_FillValue=5e4)
    assert sample(packed) == MAXIMA


def test_daily_values_in_a_model_s_calendar():
    days = xr.date_range("2001", periods=3600, calendar="360_day", use_cftime=True)
    flow = xr.DataArray(np.random.default_rng(0).gumbel(9, 2, 3600), {"time": days}, name="q")
    assert sample(flow) == flow.groupby("time.year").max().to_series().to_dict()


def test_an_array_without_coordinates_is_plain_values():
    seen = hydrofreq.analyse(xr.DataArray(FLOODS, dims="year"), **QUICK).observations
    assert seen.year.isna().all() and seen.value.tolist() == FLOODS


def test_xarray_is_not_imported_for_other_data():
    script = f"import sys, hydrofreq; hydrofreq.analyse({FLOODS}, **{QUICK})\n"
    script += "sys.exit('xarray' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


SOI = pd.Series(np.arange(15) / 4, YEARS, name="soi")
BY_DATE = SOI.set_axis(pd.date_range("2001", periods=15, freq="YE", name="time"))


@pytest.mark.parametrize(
    "given",
    [
        SOI[::-1],
        {"soi": SOI[::-1], "unused": [1, 2]},
        {"soi": SOI.to_dict()},
        {"soi": BY_DATE.to_xarray()[::-1]},
        {"year": YEARS, "soi": SOI.tolist()},
        BY_DATE.to_xarray().convert_calendar("noleap").to_dataset(),
        SOI.rename_axis("Year").reset_index()[::-1],
    ],
    ids=range(7),
)
def test_covariates_go_by_year(given):
    assert frame_covariates(given, ["soi"]) == {"": {"soi": SOI.to_dict()}}


def test_covariates_with_different_indexes_and_by_station():
    found = frame_covariates({"soi": SOI[:3], "nao": BY_DATE[:1:-1]}, ["soi", "nao"])[""]
    assert found == {"soi": SOI[:3].to_dict(), "nao": SOI[2:].to_dict()}
    stations = pd.concat({"a": SOI, "b": -SOI}, names=["station", "year"])
    assert frame_covariates(stations, ["soi"])["b"] == {"soi": (-SOI).to_dict()}


@pytest.mark.parametrize(
    "given",
    [
        {"soi": SOI.tolist(), "nao": SOI},
        SOI.reset_index(drop=True),
        SOI.to_numpy(),
        xr.DataArray(SOI.to_numpy(), dims="year", name="soi"),
    ],
    ids=range(4),
)
def test_covariates_are_never_matched_by_position(given):
    with pytest.raises(HydrofreqError, match="never matched by position"):
        frame_covariates(given, ["soi", "nao"])


def test_reasons_go_by_their_index():
    reasons = pd.Series({2007: "spike", 2003: "ice"})
    for given in (reasons, reasons.rename_axis("year").to_xarray()):
        assert sample(ANNUAL, exclude=given) == ANNUAL.drop([2003, 2007]).to_dict()
    with pytest.raises(HydrofreqError, match="only row numbers"):
        sample(ANNUAL, exclude=reasons.reset_index(drop=True))


@pytest.mark.parametrize(
    "data",
    [
        np.array([*FLOODS, np.inf]),
        [-np.inf, *FLOODS],
        FLOW.mask(FLOW.max() == FLOW, np.inf),
        pd.DataFrame({"year": YEARS, "flow": [*FLOODS[:-1], np.inf]}),
        ARRAY.where(ARRAY.max() != ARRAY, np.inf),
    ],
    ids=range(5),
)
def test_an_infinite_value_is_an_error(data):
    with pytest.raises(HydrofreqError, match=r"is infinite|inf” is not a number"):
        sample(data)


def test_infinity_that_is_declared_missing_or_is_not_read_does_no_harm():
    assert len(sample(ANNUAL.astype(float).replace(610, np.inf), missing=["inf"])) == 14
    table = pd.DataFrame({"year": YEARS, "flow": FLOODS, "return period": [np.inf, *range(14)]})
    assert sample(table, columns={"value": "flow"}) == ANNUAL.to_dict()


@pytest.mark.parametrize("position", [0, 4, 15])
def test_nan_among_plain_values_is_named(position):
    result = hydrofreq.analyse(np.insert(np.array(FLOODS, float), position, np.nan), **QUICK)
    assert result.observations.query("used").value.tolist() == FLOODS
    assert f"1 value is missing, and is left out (position {position})." in map(
        str, result.warnings
    )


def test_a_result_can_be_pickled_after_any_use():
    result = hydrofreq.analyse(ANNUAL, unit="m3/s", **QUICK)
    shown, level = repr(result), result.fit.return_level(100)
    result.plot_frequency()
    for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (repr(other), other.fit.return_level(100)) == (shown, level)
