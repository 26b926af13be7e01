"""`hydrofreq.idf` on tables: the agency's figures, the warnings, storms and reports."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from swmm.toolkit import solver

import hydrofreq
from hydrofreq import HydrofreqError
from hydrofreq.stats.rainfall.curves import fit_gumbel
from tests.rain import MINUTES, maxima, printed_tables
from tests.report.pages import pdf_pages

REFERENCE = json.loads((Path(__file__).parents[2] / "reference/idf.json").read_text())
DEPTHS = maxima()
CLIMATE = [{"name": "Climate", "factor": 1.2, "source": "the guideline"}]


def idf(data=DEPTHS, **keywords):
    return hydrofreq.idf(data, **{"unit": "mm", "draws": 200} | keywords)


def grid(curves, column="estimate"):
    return curves.table.pivot(index="duration_minutes", columns="return_period", values=column)


def warned(curves):
    return {notice.code: notice for notice in curves.warnings}


@pytest.fixture(scope="module")
def curves():
    return idf()


def test_gumbel_gives_the_printed_depths_of_every_canadian_file(agency_data):
    paths = list((agency_data / "rain_eccc").iterdir())
    assert len(paths) > 200
    for path in paths:
        periods, printed, _, _ = printed_tables(path)
        samples = [r.values[~np.isnan(r.values)] for r in hydrofreq.read(path)]
        fitted = [len(sample) >= 10 for sample in samples]
        assert fitted == np.isfinite(printed[:, 0]).tolist(), path.name
        ours = fit_gumbel([sample for sample in samples if len(sample) >= 10]).depths(periods)
        assert ours == pytest.approx(printed[fitted], abs=0.051), path.name


@pytest.mark.parametrize("station", REFERENCE["environment_canada"]["stations"].values())
def test_gumbel_gives_the_agencys_rates_limits_and_formula(agency_data, station):
    path = agency_data / station["file"]
    periods, *printed = printed_tables(path)
    curves = hydrofreq.idf(path, method="gumbel", return_periods=periods, confidence=0.95)
    depths = grid(curves)
    half_widths = (grid(curves, "upper") - depths).mul(60 / depths.index, axis=0)
    for ours, theirs in zip((depths, grid(curves, "intensity"), half_widths), printed, strict=True):
        assert ours.reindex(MINUTES).to_numpy() == pytest.approx(theirs, abs=0.052, nan_ok=True)
    montana = curves.formulas.query("formula == 'montana'").groupby("return_period").first()
    assert (montana.a / 60**montana.b).tolist() == pytest.approx(station["A"], abs=0.07)
    assert (-montana.b).tolist() == pytest.approx(station["B"], abs=0.0006)


def test_the_default_gives_torontos_reference_figures(agency_data):
    expected = REFERENCE["toronto_shared_shape"]
    (path,) = (agency_data / "rain_eccc").glob("*6158731*")
    curves = hydrofreq.idf(path, return_periods=[10, 100], draws=200)
    assert grid(curves).to_numpy() == pytest.approx(
        np.array(expected["depth_mm_T10_T100"]), abs=6e-4
    )
    assert curves.fits.k.tolist() == pytest.approx([-expected["xi"]] * 9, abs=1e-7)
    for name in ("location", "scale"):
        assert curves.fits[name].tolist() == pytest.approx(expected[name], abs=6e-5)


def test_each_method_is_beside_the_other_with_the_test_of_k(curves):
    gumbel = idf(method="gumbel")
    assert curves.table.other_method_estimate.tolist() == gumbel.table.estimate.tolist()
    assert gumbel.table.other_method_estimate.tolist() == curves.table.estimate.tolist()
    tests = [hydrofreq.gumbel_test(DEPTHS[name], draws=100).p_value for name in DEPTHS]
    assert curves.fits.p_value.tolist() == pytest.approx(tests)


def test_chosen_durations_are_interpolated_and_never_extended(curves):
    chosen = idf(durations=["3d", "1h", pd.Timedelta(minutes=20)])
    whole, depths = grid(curves), grid(chosen)
    assert list(depths.index) == [20, 60]
    assert depths.loc[60].equals(whole.loc[60])
    share = np.log(20 / 15) / np.log(2)
    assert list(depths.loc[20]) == pytest.approx(
        list(whole.loc[15] ** (1 - share) * whole.loc[30] ** share)
    )
    assert "3\xa0days" in str(warned(chosen)["duration-outside-record"])
    with pytest.raises(HydrofreqError, match="not extended"):
        idf(durations=["1min"])


def test_allowances_reach_design_values_formulas_and_storms_but_no_estimate(curves):
    raised = idf(allowances=CLIMATE)
    assert raised.table.estimate.equals(curves.table.estimate)
    assert list(raised.table.design_value) == pytest.approx(list(1.2 * curves.table.estimate))
    assert list(raised.formulas.a) == pytest.approx(list(1.2 * curves.formulas.a), rel=2e-3)
    assert raised.design_storm(100, "1h").depth.sum() == pytest.approx(
        1.2 * grid(curves).loc[60, 100]
    )
    upper = idf(design_basis="upper")
    assert upper.design_storm(100, "1h").depth.sum() == pytest.approx(
        grid(upper, "upper").loc[60, 100]
    )
    none = idf(design_basis="predictive")
    assert none.table.design_value.isna().all() and "no-design-value" in warned(none)
    with pytest.raises(HydrofreqError, match="no predictive level"):
        none.design_storm(100, "1h")


def test_the_analysiss_keywords_apply(curves):
    inches = idf(to_unit="in")
    assert (inches.unit, inches.table.estimate[0]) == (
        "in",
        pytest.approx(curves.table.estimate[0] / 25.4),
    )
    assert set(idf(exclude={1995: "blocked funnel"}).fits.n) == {29}
    assert idf(shape_prior=(-0.25, 0.01)).fits.k[0] == pytest.approx(-0.25, abs=0.01)
    assert "not-for-rainfall" in warned(idf(trend={}))


def test_a_table_of_one_duration_serves_only_if_its_header_names_it():
    alone = idf(DEPTHS["10 min"].rename("10 min (mm)"), method="gumbel")
    assert grid(alone).equals(grid(idf(method="gumbel")).loc[[10]])
    assert alone.formulas.empty and alone.plot(Figure().subplots()).lines
    with pytest.raises(HydrofreqError, match="maxima by duration"):
        idf(DEPTHS["10 min"].rename("rain"), durations=["10min"])


def test_a_table_is_corrected_for_its_step_only_when_asked(curves):
    assert set(curves.maxima.step_factor) == {1}
    corrected = idf(method="gumbel", table_step="5min")
    ratios = grid(corrected)[100] / grid(curves, "other_method_estimate")[100]
    assert list(ratios[:2]) == pytest.approx([8 / 7, 16 / 15])


@pytest.mark.parametrize(
    ("column", "value", "code"),
    [
        ("2 h", 1.0, "depth-falls"),
        ("10 min", 2.2 * DEPTHS.loc[2000, "5 min"], "depth-too-large"),
        ("24 h", 1.95 * DEPTHS.loc[2000, "12 h"], "stuck-gauge"),
        ("24 h", 9999.0, "beyond-world-record"),
        ("24 h", 1500.0, "far-beyond-curves"),
    ],
)
def test_a_doubtful_year_is_named_and_kept(curves, column, value, code):
    changed = DEPTHS.copy()
    changed.loc[2000, column] = value
    found = idf(changed)
    assert code not in warned(curves)
    assert "(2000)" in str(warned(found)[code])
    assert set(found.fits.n) == {30}


def test_a_year_keeps_the_durations_that_it_has():
    gappy = DEPTHS.copy()
    gappy.iloc[:25, 0] = gappy.iloc[:18, 1] = np.nan
    gappy.iloc[29, 8] = 0
    found = idf(gappy)
    assert found.fits.n.tolist() == [12, *[30] * 6, 29]
    assert {"duration-not-fitted", "uneven-record-lengths", "year-without-rain"} <= warned(
        found
    ).keys()


def test_gumbel_cautions_where_its_depths_fall_and_gives_no_storm_there():
    crossing = DEPTHS.assign(**{"12 h": DEPTHS["6 h"].clip(lower=DEPTHS["6 h"].median())})
    gumbel = idf(crossing, method="gumbel")
    assert warned(gumbel)["curves-cross"].severity == "caution"
    with pytest.raises(HydrofreqError, match="falls with duration"):
        gumbel.design_storm(1000, "12h", "1h")
    assert (grid(idf(crossing)).diff().dropna() >= 0).all(axis=None)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"durations": [60]}, "with its unit"),
        ({"method": "gev"}, "shared-shape"),
        ({"retrun_periods": [2]}, "no keyword retrun_periods"),
        ({"min_years": 40}, "40 years"),
        ({"extreme": "minimum"}, "annual maxima"),
        ({"table_step": "1d"}, "not made from steps"),
    ],
)
def test_wrong_arguments_are_explained(keywords, words):
    with pytest.raises(HydrofreqError, match=words):
        idf(**keywords)


def test_a_storm_holds_the_design_depth_of_each_duration(curves):
    storm = curves.design_storm(100, "2h", step="5min", peak=0.25)
    assert storm.depth.idxmax() == 5
    for minutes, depth in grid(curves).loc[:120, 100].items():
        wettest = storm.depth.rolling(round(minutes / 5)).sum().max()
        # A curve's third increment may exceed its second, and then lies beside the peak too.
        assert depth - 1e-9 <= wettest <= 1.04 * depth
    assert storm.cumulative_depth.iloc[-1] == pytest.approx(grid(curves).loc[120, 100])
    for length, step, words in (
        ("2h", "1min", "beyond the curves"),
        ("1h", "25min", "whole number"),
    ):
        with pytest.raises(HydrofreqError, match=words):
            curves.design_storm(100, length, step)


MODEL = """\
[OPTIONS]
FLOW_UNITS {units}
START_DATE 06/01/2020
END_DATE 06/03/2020
WET_STEP 0:01:00
[RAINGAGES]
{gage}
[SUBCATCHMENTS]
roof gage1 out 1 100 100 1 0
[SUBAREAS]
roof 0.01 0.1 0 0 100 OUTLET
[INFILTRATION]
roof 3 0.5 4 7 0
[OUTFALLS]
out 0 FREE
[TIMESERIES]
storm1 FILE "{file}"
"""


@pytest.mark.parametrize(("unit", "units", "length"), [("mm", "CMS", "2h"), ("in", "CFS", "24h")])
def test_swmms_engine_gets_the_storms_depth(tmp_path, unit, units, length):
    curves = idf(to_unit=unit)
    series = curves.write_storm(tmp_path / "storm.dat", 100, length, "10min")
    gage = re.search(r"\[RAINGAGES\](.*)", series.read_text())[1]
    (tmp_path / "m.inp").write_text(MODEL.format(units=units, gage=gage, file=series))
    solver.swmm_run(*(str(tmp_path / f"m.{end}") for end in ("inp", "rpt", "out")))
    total = re.search(r"Total Precipitation \.+ +\S+ +(\S+)", (tmp_path / "m.rpt").read_text())[1]
    assert float(total) == pytest.approx(curves.design_storm(100, length).depth.sum(), abs=0.001)


def test_the_plot_is_of_intensity_on_logarithmic_axes(curves):
    ax = curves.plot(Figure().subplots())
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    (line,) = (line for line in ax.lines if line.get_label() == "100 years")
    assert line.get_ydata() == pytest.approx(grid(curves, "intensity")[100])


def test_a_crowded_sheet_has_two_pages_and_speaks_to_the_reader_on_the_first(tmp_path):
    doubtful = DEPTHS.copy()
    doubtful.loc[2000, "2 h"] = 1.0
    curves = idf(doubtful, allowances=CLIMATE, trend={}, note="Checked against the charts.")
    path = curves.write_report(tmp_path / "sheet.pdf", "fr", detail="sheet", paper="Letter")
    first, second = pdf_pages(path.read_bytes())
    design = f"{grid(curves, 'design_value').loc[60, 100]:#.3g}".replace(".", ",")
    assert all(words in first for words in (design, "Climate", "(2000)", "logarithmiques"))
    assert "trend" not in first and "trend" in second and "Sherman" in second
