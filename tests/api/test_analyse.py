"""The library as a new user meets it. The pipeline's own tables are the reference."""

import doctest
import inspect
import io
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader

import hydrofreq
from hydrofreq import HydrofreqError
from hydrofreq.api import station
from hydrofreq.project.config import Analysis, StationConfig
from hydrofreq.readers import ReadOptions
from hydrofreq.stats import fitting
from tests.command import FLOODS

QUICK = {"candidates": ["gev/lmoments"], "draws": 200}
YEARS = list(range(2001, 2016))
ANNUAL = pd.Series(FLOODS, YEARS)
CSV = "year,flow\n" + "".join(f"{year},{flood}\n" for year, flood in ANNUAL.items())


@pytest.fixture(scope="module")
def daily():
    days = pd.date_range("1990-01-01", "2009-12-31")
    flows = pd.Series(np.random.default_rng(0).lognormal(2, 0.8, len(days)), days, name="flow")
    return flows.mask((days > "1995-03-01") & (days < "1995-09-01"))


@pytest.fixture(scope="module")
def result():
    return hydrofreq.analyse(ANNUAL, unit="m3/s", name="A <b>", assess=np.array([500]))


def test_a_daily_series_gives_what_the_pipeline_gives_for_its_file(daily, tmp_path):
    options = {"extreme": "minimum", "duration_days": 7, "draws": 300}
    ours = hydrofreq.analyse(daily, unit="m3/s", station="river", **options)
    daily.rename_axis("date").to_csv(tmp_path / "river.csv")
    settings = {"analysis": options, "sources.unit": "m3/s", "report.formats": []}
    edition = hydrofreq.run(tmp_path / "river.csv", out=tmp_path / "results", settings=settings)
    for name in ("quantiles", "candidates", "observations"):
        pd.testing.assert_frame_equal(getattr(ours, name), getattr(edition, name), rtol=1e-9)
    assert ours.warnings == edition["river"].warnings != []
    by_pandas = daily["2003"].rolling(7).mean().min()
    assert ours.observations.set_index("year").value[2003] == pytest.approx(by_pandas)
    assert ours.observations.query("not used").year.tolist() == [1995]


@pytest.mark.parametrize(
    "make",
    [
        lambda: ANNUAL,
        lambda: ANNUAL.to_dict(),
        lambda: ANNUAL.astype("Int64").rename(2020),
        lambda: ANNUAL.set_axis(pd.RangeIndex(2001, 2016)).rename("max"),
        lambda: ANNUAL.set_axis(pd.period_range("2001", periods=15, freq="Y")),
        lambda: ANNUAL.set_axis(pd.date_range("2001", periods=15, freq="YE", tz="Asia/Tokyo")),
        lambda: ANNUAL.set_axis([str(year) for year in YEARS]),
        lambda: ANNUAL.to_frame("peak"),
        lambda: pd.DataFrame({"year": YEARS, "flow": FLOODS}, index=range(1900, 1915)),
        lambda: io.StringIO(CSV),
        lambda: io.BytesIO(CSV.encode("utf-16")),
    ],
)
def test_every_form_of_dated_values_gives_the_same_sample(make):
    seen = hydrofreq.analyse(make(), **QUICK).observations
    assert (seen.year.tolist(), seen.value.tolist()) == (YEARS, FLOODS)


@pytest.mark.parametrize("make", [list, tuple, np.array, pd.Series, iter])
@pytest.mark.parametrize(
    "values", [FLOODS, [v / 1000 for v in FLOODS], [1950 + v // 9 for v in FLOODS]]
)
def test_plain_values_have_no_years_and_keep_every_digit(make, values):
    seen = hydrofreq.analyse(make(values), **QUICK).observations
    assert seen.year.isna().all() and seen.value.tolist() == values


def test_the_repeated_autumn_hour_of_a_zoned_index_is_no_conflict():
    hours = pd.date_range("2000-01-01", "2004-01-01", freq="h", tz="Europe/Paris", inclusive="left")
    flows = pd.Series(np.random.default_rng(0).lognormal(size=len(hours)), hours)
    seen = hydrofreq.analyse(flows, min_years=4, **QUICK).observations
    assert seen.value.tolist() == flows.groupby(hours.year).max().tolist()


def test_paths_and_records_and_the_choice_of_a_station(finished_project):
    path = finished_project / "data/network.csv"
    with pytest.raises(HydrofreqError, match="Set station to one of them: 01013500, b, short"):
        hydrofreq.analyse(path)
    records = hydrofreq.read(path)
    for data in (str(path), records, records[1], pd.read_csv(path, dtype={"station": str})):
        found = hydrofreq.analyse(data, station="b", to_unit="L/s", **QUICK)
        assert (found.unit, found.observations.value.max()) == ("L/s", 710_000)


def test_a_stations_keys_and_names_in_any_case():
    history = {
        "thresholds": [{"first_year": 1900, "last_year": 2000, "above": 700}],
        "floods": [{"year": 1910, "value": 1100}],
    }
    found = hydrofreq.analyse(
        ANNUAL, exclude={2003: "ice"}, historical=history, candidates=["GEV/MLE"], adopt="Gev/mle"
    )
    assert (found.fit.record.years, found.gumbel_test.method) == (115, "likelihood-ratio")
    assert found.fit.return_level(100) == found.quantiles.set_index("return_period").estimate[100]
    assert (
        hydrofreq.fit(FLOODS, "GEV/mle").parameters
        == hydrofreq.fit(FLOODS, "gev", "MLE").parameters
    )


@pytest.mark.parametrize(
    ("data", "options", "complaint"),
    [
        (FLOODS[:6], {}, "6 usable years; 10 are needed"),
        (FLOODS, {"confidence": 90}, "confidence: should be less than 1"),
        (FLOODS, {"candidates": ["gevv/mle"]}, "did you mean 'gev'"),
        (FLOODS, {"exclude": {"soon": "why"}}, "'soon' is not a year"),
        ([FLOODS, FLOODS], {}, "one flat sequence"),
        ("absent.csv", {}, "no such file"),
    ],
)
def test_what_gives_no_design_values_is_an_error(data, options, complaint):
    with pytest.raises(HydrofreqError, match=complaint):
        hydrofreq.analyse(data, **options)


def test_the_signature_has_every_key_of_the_config():
    keys = {key for model in (ReadOptions, StationConfig, Analysis) for key in model.model_fields}
    ours = set(inspect.signature(hydrofreq.analyze).parameters)
    assert ours ^ keys == {
        "data",
        "to_unit",
        "analysis",
        "analyses",
        "idf",  # It has a function of its own.
        "exclude_from_pool",
        "covariates",
    }


def test_plots_are_in_the_units_of_the_data_on_the_callers_axes(result):
    figure = Figure()
    plots = ("frequency", "series", "candidates", "quantiles", "lmoments")
    axes = dict(zip(plots, figure.subplots(len(plots)), strict=True))
    assert all(getattr(result, f"plot_{name}")(ax) is ax for name, ax in axes.items())
    figure.savefig(io.BytesIO(), format="png")
    lines = {line.get_label(): line for line in axes["frequency"].lines}
    assert sorted(lines["Observed"].get_ydata()) == sorted(FLOODS)
    periods, levels = lines["Gumbel (adopted)"].get_data()
    assert levels == pytest.approx(result.fit.return_level(periods))
    assert axes["series"].lines[-1].get_xdata().tolist() == YEARS


def test_the_display_and_the_reports(result, tmp_path):
    assert "100-year flood is estimated at 715" in repr(result)
    assert "A &lt;b&gt;" in result._repr_html_() and "<td>715</td>" in result._repr_html_()
    page = PdfReader(result.write_report(tmp_path / "a.pdf", language="fr")).pages[0]
    assert "Analyse fréquentielle des crues" in page.extract_text()
    assert "Agency" in result.write_report(tmp_path / "a.html", organisation="Agency").read_text()
    with pytest.raises(HydrofreqError, match=r"\.pdf, \.html or \.docx"):
        result.write_report(tmp_path / "a.odt")


def test_a_fit_can_be_pickled():
    fitted = hydrofreq.fit(FLOODS)
    assert pickle.loads(pickle.dumps(fitted)).return_level(100) == fitted.return_level(100)


@pytest.mark.parametrize("module", [station, fitting])
def test_the_examples_in_the_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted


def test_the_pipeline_does_not_import_pandas():
    script = "import sys, hydrofreq.pipeline.run, hydrofreq.pipeline.tasks.station\n"
    script += "sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        (pd.DataFrame(FLOODS), {}),
        (pd.DataFrame({1013500: FLOODS}), {}),
        (pd.Series(FLOODS, name="1e5"), {}),
        (pd.DataFrame(np.c_[YEARS, FLOODS]), {}),
        (ANNUAL.astype(float), {"decimal": ","}),
        (ANNUAL.astype(float).astype(object), {"decimal": ","}),
    ],
)
def test_neither_a_label_nor_a_decimal_mark_changes_the_values(data, keys):
    assert hydrofreq.analyse(data, **keys, **QUICK).observations.value.tolist() == list(FLOODS)


@pytest.mark.parametrize("as_text", [False, True])
def test_row_numbers_that_look_like_years_yield_to_a_column_of_dates(as_text):
    dates = pd.to_datetime([f"{year}-04-01" for year in YEARS])
    rows = {"when": dates.astype(str) if as_text else dates, "flow": FLOODS}
    result = hydrofreq.analyse(pd.DataFrame(rows, index=range(1920, 1935)), **QUICK)
    assert result.observations.year.tolist() == YEARS


@pytest.mark.parametrize(
    ("data", "keys", "words"),
    [
        (pd.concat([ANNUAL[:8], ANNUAL[8:]], keys=["A", "B"]), {}, "Name each level"),
        (pd.DataFrame({101: FLOODS, 102: FLOODS}), {}, "numbers alone"),
        (ANNUAL, {"columns": {"value": "other"}}, "columns cannot apply"),
        (ANNUAL.to_frame("flow"), {"sheet": "one"}, "sheet cannot apply"),
    ],
)
def test_what_would_be_guessed_or_ignored_is_refused(data, keys, words):
    with pytest.raises(HydrofreqError, match=words):
        hydrofreq.analyse(data, **keys, **QUICK)


def test_a_record_that_is_read_already_refuses_reading_options(tmp_path):
    (tmp_path / "river.csv").write_text(CSV)
    with pytest.raises(HydrofreqError, match="missing cannot apply"):
        hydrofreq.analyse(hydrofreq.read(tmp_path / "river.csv"), missing=[610])
