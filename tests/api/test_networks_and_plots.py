"""A network given as a DataFrame, the backtest as a function, and plots to compare."""

from subprocess import CompletedProcess
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import hydrofreq
from tests.command import in_process

QUICK = {"draws": 200, "candidates": ["gev/lmoments", "gumbel/lmoments"]}
SETTINGS = {f"analysis.{key}": value for key, value in QUICK.items()}


@pytest.fixture(scope="module")
def frame():
    index = pd.MultiIndex.from_product([["007", "b"], range(1981, 2021)], names=["station", "year"])
    return pd.DataFrame({"flow": np.random.default_rng(1).gumbel(100, 30, 80)}, index)


@pytest.fixture
def without_a_process(monkeypatch, tmp_path):
    """The library's commands run in this process, which spares the start of Snakemake."""

    def run(command, **_):
        return CompletedProcess(command, 0, in_process(tmp_path, *command[3:]), "")

    monkeypatch.setattr("hydrofreq.api.command.subprocess", SimpleNamespace(run=run))


@pytest.mark.usefixtures("without_a_process")
def test_run_takes_a_dataframe_of_many_stations(frame, tmp_path):
    settings = SETTINGS | {"report.formats": [], "sources.unit": "m3/s"}
    edition = hydrofreq.run(frame, out=tmp_path / "out", settings=settings, cores=1)
    assert list(edition) == ["007", "b"]
    alone = hydrofreq.analyse(frame, station="007", unit="m3/s", **QUICK)
    pd.testing.assert_frame_equal(edition["007"].quantiles, alone.quantiles)
    assert (tmp_path / "out-data/data.csv").is_file()


def test_a_users_folder_is_not_written_in(frame, tmp_path):
    (tmp_path / "out-data").mkdir()
    with pytest.raises(hydrofreq.HydrofreqError, match="hydrofreq did not make"):
        hydrofreq.run(frame, out=tmp_path / "out")
    assert list((tmp_path / "out-data").iterdir()) == []


@pytest.mark.usefixtures("without_a_process")
def test_backtest_returns_the_table_that_it_writes(frame, tmp_path):
    table = hydrofreq.backtest(frame, out=tmp_path / "b", settings=SETTINGS, split="last", cores=1)
    assert set(table.stations) == {2}
    assert 1 in set(table.loss_ratio)
    pd.testing.assert_frame_equal(table, pd.read_csv(tmp_path / "b/backtest.csv"))


def test_curves_on_one_axes_are_told_apart_and_all_in_view(frame):
    small, large = (
        hydrofreq.analyse(factor * frame, station="b", unit="m3/s", **QUICK) for factor in (1, 3)
    )
    ax = Figure().subplots()
    (own,) = ax.plot([2, 10], [150, 150])
    large.plot_frequency(ax, label="Wetter")
    small.plot_frequency(ax)
    small.plot_frequency(ax)
    first, second, third = (text.get_text() for text in ax.get_legend().get_texts())
    assert (first, third) == ("Wetter", f"{second} (2)")
    curves = [line for line in ax.lines if line.get_label() in (first, second, third)]
    assert len({line.get_color() for line in curves}) == len(curves) == len(ax.patches) == 3
    assert len({line.get_linestyle() for line in curves}) > 1
    assert ax.get_ylim()[0] < frame.loc["b"].flow.min()
    assert ax.get_ylim()[1] > large.quantiles.estimate.max()
    assert own in ax.lines
    other = hydrofreq.analyse(frame, station="b", unit="ft3/s", **QUICK)
    with pytest.raises(hydrofreq.HydrofreqError, match="different units"):
        other.plot_frequency(ax)
    ax.clear()
    assert "ft³/s" in other.plot_frequency(ax).get_ylabel()


def test_the_threshold_diagnostics_are_plots(frame):
    days = pd.date_range("2000-01-01", "2014-12-31")
    flow = pd.Series(np.random.default_rng(0).lognormal(3, 1, len(days)), days)
    result = hydrofreq.analyse(flow, over_threshold={"threshold": 200}, draws=200)
    used = result.events.query("used")
    x, y = result.plot_threshold(Figure().subplots()).lines[-1].get_data()
    assert np.interp(200, x, y) == pytest.approx(used.value.mean() - 200, rel=0.1)
    bars = result.plot_threshold(Figure().subplots(), "seasons").lines[-1].get_ydata()
    assert np.nansum(bars) == len(used)
    with pytest.raises(hydrofreq.HydrofreqError, match="not one of: mean-excess"):
        result.plot_threshold(diagnostic="shape")
    with pytest.raises(hydrofreq.HydrofreqError, match="nothing to draw"):
        hydrofreq.analyse(frame, station="b", **QUICK).plot_threshold()
