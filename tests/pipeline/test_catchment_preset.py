"""`preset: catchment`: short records borrow their size from like catchments."""

import numpy as np
import pytest

import hydrofreq
from tests.catchments import made_up_network, write_project
from tests.command import in_process, table
from tests.report.pages import html_text

NETWORK = made_up_network(20, 2)
BAYES = {"adopt": "gev/bayes", "min_years": 4, "draws": 1000}


def run(folder, preset, *, sheet=None, status=0, **keys):
    """Station 0 has five years, and station 1 four."""
    peaks = NETWORK.peaks()
    peaks = peaks[peaks.year <= peaks.station.map({"00000": 1985, "00001": 1984}).fillna(3000)]
    analysis = BAYES | {"preset": preset}
    write_project(folder, NETWORK, sheet=sheet, peaks=peaks, analysis=analysis, **keys)
    in_process(folder, "run", status=status)
    return hydrofreq.load(folder / "results")


def hundred_years(edition):
    return edition.quantiles.query("return_period == 100").set_index("station")


@pytest.fixture(scope="module")
def by_shape(tmp_path_factory):
    return hundred_years(run(tmp_path_factory.mktemp("network"), "network"))


@pytest.fixture(scope="module")
def edition(tmp_path_factory):
    return run(tmp_path_factory.mktemp("catchment"), "catchment")


def test_short_records_gain_most(edition, by_shape):
    found = hundred_years(edition)
    narrowing = np.log(found.upper / found.lower) / np.log(by_shape.upper / by_shape.lower)
    assert narrowing[:2].max() < narrowing[2:].median() < 1
    for row in (0, 1):
        assert found.lower.iloc[row] < NETWORK.true_level(row, 100) < found.upper.iloc[row]


def test_the_report_says_what_was_borrowed(edition, tmp_path):
    text = html_text(edition["00000"].write_report(tmp_path / "report.html").read_text())
    assert "what like catchments say of the size and shape" in text
    assert "They go by area, position and rain_mm." in text
    assert edition["00000"].fit.return_level(100) == hundred_years(edition).estimate.iloc[0]


def test_the_unit_does_not_matter(edition, tmp_path):
    in_feet = run(tmp_path, "catchment", report={"formats": [], "unit": "cfs"})
    ratio = hundred_years(in_feet).estimate * 0.3048**3 / hundred_years(edition).estimate
    assert list(ratio) == pytest.approx(np.ones(20), abs=1e-6)


def test_a_station_that_cannot_borrow_its_size_says_so(tmp_path, by_shape):
    sheet = NETWORK.sheet()
    sheet.loc[0, "area_km2"] = np.nan
    sheet.loc[1, "rain_mm"] = np.nan
    edition = run(tmp_path, "catchment", sheet=sheet)
    warnings = edition.stations.set_index("station").warnings
    assert "needs maxima of flow, and an area" in warnings["00000"]
    assert "does not borrow" not in warnings["00001"]
    assert hundred_years(edition).estimate["00000"] == by_shape.estimate["00000"]


def test_a_station_far_from_its_prediction_keeps_its_own_size(tmp_path):
    network = made_up_network(45, 2)
    network.records[5] *= 35  # As if it were in cubic feet.
    in_process(write_project(tmp_path, network, analysis=BAYES | {"preset": "catchment"}), "run")
    stations = hydrofreq.load(tmp_path / "results").stations
    assert list(stations.index[stations.warnings.str.contains("too far apart", na=False)]) == [5]
    assert stations.severity[5] == "caution"


def test_a_code_in_the_sheet_is_refused(tmp_path):
    sheet = NETWORK.sheet()
    sheet.loc[7, "rain_mm"] = -999
    edition = run(tmp_path, "catchment", sheet=sheet, status=3)
    assert edition.quantiles.empty
    assert "rain_mm of station 00007 is “-999”" in edition.stations.reason[0]


def test_it_joins_the_backtest(tmp_path):
    write_project(tmp_path, made_up_network(12, 2), analysis={"return_periods": [10]})
    in_process(tmp_path, "backtest", "--split", "last", "--cores", "1")
    rows = {row["method"]: row for row in table(tmp_path, "backtest/backtest.csv")}
    own, other = rows["gev/bayes (catchment)"], rows["gev/bayes (network)"]
    assert float(own["width_ratio"]) < float(other["width_ratio"])
    assert 0.5 < float(own["log_loss_ratio"]) < 1.1
    assert rows["default"]["log_loss_ratio"] == "1.0"
