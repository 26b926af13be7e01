"""Over a threshold, losses and changes go by what was observed, not by the annual maxima."""

import shutil

import numpy as np
import pandas as pd
import pytest

from tests.command import in_process, table

DAYS = pd.date_range("1990-01-01", "2019-12-31", name="date")
FLOW = pd.Series(np.random.default_rng(0).lognormal(3, 0.7, len(DAYS)).round(2), DAYS)
PEAKS = FLOW[FLOW > 110]
CONFIG = """\
sources: [{path: gauge.csv, unit: m3/s}]
on_loss: stop
analysis: {draws: 200, comparison_draws: 100, over_threshold: {events_per_year: 2}}
report: {formats: []}
"""
AS_A_LIST = "--set=analysis.over_threshold={events_per_year: 1.5, years: 30, separation_days: 0}"


def run(folder, flow, *arguments, status=0):
    (folder / "config.yaml").write_text(CONFIG)
    flow.rename("flow").to_csv(folder / "gauge.csv")
    return in_process(folder, "run", *arguments, status=status)


def test_years_too_incomplete_for_a_maximum_can_be_lost_too(tmp_path):
    patchy = FLOW[(DAYS.year > 2004) | (DAYS.month <= 9)]
    run(tmp_path, patchy)
    assert "15 of its 30 years are gone" in run(tmp_path, patchy["2005":], status=1)
    (tmp_path / "results/observations.csv").unlink()
    assert "15 of its 30 years are gone" in run(tmp_path, patchy["2005":], status=1)


def test_new_years_do_not_hide_lost_months_and_a_few_days_are_no_loss(tmp_path):
    run(tmp_path, FLOW[:"2014-06"])
    run(tmp_path, FLOW[:"2014-06-25"])
    thinned = FLOW[(DAYS.year != 2000) | (DAYS.month > 6)]
    assert "1 of its 25 years is gone (2000)" in run(tmp_path, thinned, status=1)


def test_excluded_years_may_go(tmp_path):
    excluded = "--set=stations.gauge.exclude={1990: faulty}"
    run(tmp_path, FLOW, excluded)
    assert "gone" not in run(tmp_path, FLOW["1991":], excluded)


def test_a_longer_list_is_no_loss_though_its_threshold_rises(tmp_path):
    run(tmp_path, PEAKS, AS_A_LIST)
    shutil.copytree(tmp_path / "results", tmp_path / "earlier")
    later = pd.Series(400.0 + np.arange(30), pd.date_range("2020-01-01", periods=30, freq="20D"))
    longer = pd.concat([PEAKS, later.rename_axis("date")])
    assert "gone" not in run(tmp_path, longer, AS_A_LIST, "--set=previous=earlier")
    assert "are gone" not in (tmp_path / "results/index.html").read_text()
    said = in_process(tmp_path, "diff", "--all", "earlier", "results")
    assert said.count(" added: ") == 30
    assert "excluded" not in said
    assert "gone" in run(tmp_path, longer["1995":], AS_A_LIST, status=1)


def test_new_data_do_not_hide_a_lost_peak_or_a_month_lost_from_each_year(tmp_path):
    run(tmp_path, PEAKS[:"2010"], AS_A_LIST)
    assert "gone" in run(tmp_path, PEAKS.drop(PEAKS[:"2010"].idxmax()), AS_A_LIST, status=1)
    run(tmp_path, FLOW[:"2010"], "--accept-loss")
    assert "days are gone" in run(tmp_path, FLOW[DAYS.month > 1], status=1)


@pytest.mark.parametrize(("factor", "kind"), [(0.99, "revised"), (0.1, "removed")])
def test_diff_names_an_event_that_is_no_annual_maximum(tmp_path, factor, kind):
    run(tmp_path, FLOW, "--out=old")
    maxima = {row["value"] for row in table(tmp_path / "old", "observations.csv")}
    events = [row for row in table(tmp_path / "old", "events.csv") if row["value"] not in maxima]
    day = max(events, key=lambda row: float(row["value"]))["date"][:10]
    run(tmp_path, FLOW.mask(day == DAYS, FLOW * factor), "--out=new")
    said = in_process(tmp_path, "diff", "--all", "old", "new", "--html=changes.html")
    assert f"event {day} {kind}" in said
    assert "Stations with other data: 1." in said
    assert f"Events {kind}" in (tmp_path / "changes.html").read_text()


def test_another_threshold_is_no_change_of_data(tmp_path):
    run(tmp_path, FLOW, "--out=old")
    run(tmp_path, FLOW, "--out=new", "--set=analysis.over_threshold.events_per_year=8")
    said = in_process(tmp_path, "diff", "--all", "old", "new")
    assert "threshold: " in said
    assert "other data" not in said
