"""A station is one river, and a record is used only for what it holds."""

import io

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import HydrofreqError
from hydrofreq.series.identity import Claim, source_labels, station_ids
from tests.command import FLOODS

QUICK = {"draws": 200, "comparison_draws": 100}


def analysed(header="flow (m3/s)", last="", values=FLOODS, **keys):
    rows = "".join(f"{year},{value}\n" for year, value in enumerate(values, 2001))
    return hydrofreq.analyse(io.StringIO(f"year,{header}\n{rows}{last}"), **QUICK, **keys)


def test_a_source_has_as_many_folders_as_tell_it_apart():
    paths = ["/d/a/x/p.csv", "/d/b/x/p.csv", "../q.csv"]
    assert source_labels(paths) == ["a/x/p.csv", "b/x/p.csv", "q.csv"]
    assert source_labels(["d/q.csv", "./d/q.csv"]) == ["q.csv", "q.csv"]


def test_only_stated_ids_and_specifications_join_files():
    claims = [
        Claim("1", "a.rdb", False, False),
        Claim("1", "b.rdb", False, False),
        Claim("1", "1.csv", True, False),
        Claim("2", "2.csv", True, False),
        Claim("2", "run.psf", False, True),
    ]
    assert station_ids(claims)[0] == ["1", "1", "1.csv", "2", "2"]


@pytest.mark.parametrize("pair", [("NIDD", "Nidd"), ("0123", "123"), ("a b", "ab")])
def test_ids_that_look_alike_stay_apart_with_a_warning_on_both(pair):
    ids, notices = station_ids([Claim(name, "f.csv", False, False) for name in (*pair, "other")])
    assert ids == [*pair, "other"]
    assert {name: own[0].code for name, own in notices.items()} == dict.fromkeys(pair, "similar-id")


@pytest.mark.parametrize(
    ("header", "extreme", "words"),
    [
        ("peak flow", "minimum", "no minima"),
        ("minimum flow", "maximum", "no floods"),
        ("peaks over threshold", "maximum", "over_threshold"),
    ],
)
def test_a_table_is_refused_for_the_wrong_analysis(header, extreme, words):
    with pytest.raises(HydrofreqError, match=words):
        analysed(header, extreme=extreme)


def test_an_id_in_the_data_is_not_relabelled():
    rows = pd.DataFrame({"station": "s3", "year": range(2001, 2016), "flow": FLOODS})
    with pytest.raises(HydrofreqError, match="another: s3"):
        hydrofreq.analyse(rows, station="s5")


@pytest.mark.parametrize("value", ["9.96921e+36", "1e+308", "-1e+20"])
def test_a_fill_value_is_named_with_its_year_and_line(value):
    with pytest.raises(HydrofreqError) as refusal:
        analysed(last=f"2016,{value}\n")
    assert f"line 17: the value {value} of 2016" in str(refusal.value)
    assert len(analysed(last=f"2016,{value}\n", missing=[value]).fit.values) == 15


@pytest.mark.parametrize("year", [2104, 1015])
def test_a_mistyped_year_is_named(year):
    (warning,) = (w for w in analysed(last=f"{year},500\n").warnings if w.code == "year-apart")
    assert str(year) in str(warning.message)


def test_no_flow_is_negative_when_zeros_are_values():
    lows = [0, 0, 0.1, 0.4, 0.9, 1.3, 2, 2.2, 2.6, 3.1, 3.3, 4]
    table = analysed(values=lows, extreme="minimum", zeros="values").candidates
    assert table[["estimate", "lower"]].min().tolist() == [0, 0]


def test_fit_refuses_a_dated_series_and_warns_of_an_undated_one():
    flows = np.convolve(np.random.default_rng(0).lognormal(size=2000), np.ones(10))
    with pytest.raises(HydrofreqError, match="not annual"):
        hydrofreq.fit(pd.Series(flows, pd.date_range("2000", periods=len(flows))))
    with pytest.warns(UserWarning, match="daily or monthly"):
        hydrofreq.fit(flows)
