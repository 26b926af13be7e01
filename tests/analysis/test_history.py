import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import genextreme

from hydrofreq import read
from hydrofreq.analysis.settings import PRESETS
from hydrofreq.core.record import Specification
from tests.analysis.running import analyse, candidate, published, row, severities
from tests.series.made_up import A, build, notices, record, table
from tests.series.test_history import history

BULLETIN = {key: value for key, value in PRESETS["bulletin17c"].items() if key != "year"}
EMA = BULLETIN | {"candidates": ["lp3/ema"]}
FLOODS = history({"year": 1890, "value": 1500}, {"year": 1900, "lower": 700, "upper": 900})


@pytest.fixture(scope="module")
def result():
    return analyse(build(table(), station=FLOODS))


def test_the_adopted_fit_maximises_the_censored_likelihood(result):
    def cost(p):
        distribution = genextreme(p[2], p[0], p[1])
        ranged = np.log(distribution.cdf(900) - distribution.cdf(700))
        return -(distribution.logpdf([*A, 1500]).sum() + ranged + 58 * distribution.logcdf(600))

    best = minimize(cost, [260, 70, -0.3], method="Nelder-Mead", options={"xatol": 1e-5}).x
    assert row(result, 100).value == pytest.approx(genextreme.ppf(0.99, best[2], *best[:2]), 1e-5)


def test_the_likelihood_ratio_decides_and_says_so(result):
    adoption = result.adoption
    assert (adoption.test.rejected, adoption.historical_test.rejected) == (False, True)
    assert (adoption.candidate, result.intervals.design.method) == ("gev/mle", "profile")
    assert "likelihood ratio" in str(adoption.reason)
    assert "calibrated interval is not defined" in notices(result)["interval-method"]


def test_the_gauged_result_stands_beside_it(result):
    gauged = result.intervals.gauged_only
    assert (gauged.method, gauged.levels[5].value) == ("profile", pytest.approx(917.6, abs=0.05))
    assert result.intervals.curves.gauged_only[-1] == pytest.approx(gauged.levels[-1].value)


def test_other_candidates_ignore_history_and_are_marked(result):
    assert [c.name for c in result.fits.candidates if c.uses_history] == [
        "gev/mle",
        "gev/bayes",
        "gumbel/mle",
    ]
    assert row(result, 100, "gev/lmoments").value == pytest.approx(838.26, abs=0.01)
    named = analyse(result.sample, candidates=["glo/lmoments"], adopt="glo/lmoments")
    assert (severities(named)["history-ignored"], named.intervals.gauged_only) == ("caution", None)


def test_a_kept_gumbel_takes_the_profile_interval_of_the_gev():
    result = analyse(
        build(table(), station=history({"year": 1890, "value": 700})), candidates=["gev/lmoments"]
    )
    assert (result.adoption.candidate, result.adoption.interval_from) == ("gumbel/mle", "gev/mle")
    assert row(result, 100).upper == row(result, 100, "gev/mle").upper


def test_a_threshold_that_the_gauge_belies_is_a_caution(result):
    too_low = analyse(build(table(), station=history(above=300)), **EMA)
    assert severities(too_low)["history-conflicts"] == "caution"
    assert "history-conflicts" not in severities(result)


def test_positions_by_hirsch_and_stedinger():
    result = analyse(build(table(), station=FLOODS), **EMA)
    assert result.fits.plotting_position == "hirsch-stedinger"
    # Three floods passed 600 in 75 years.
    first = [position.aep for position in result.fits.positions[:3]]
    assert first == pytest.approx([3 / 75 * rank / 4 for rank in (1, 2, 3)])


def test_positions_by_brunet_moret_where_his_rule_holds():
    options = EMA | {"historical_positions": "brunet-moret"}
    result = analyse(build(table(), station=FLOODS), **options)
    first = [position.aep for position in result.fits.positions[:3]]
    assert first == pytest.approx([0.7 / 75.4, 1.7 / 75.4, 0.5 / 15])
    small = analyse(build(table(), station=history({"year": 1890, "value": 605})), **options)
    assert small.fits.plotting_position == "hirsch-stedinger"
    assert "not brunet-moret" in notices(small)["plotting-position"]


def test_a_bound_moves_the_likelihood_fit_only():
    result = analyse(build(table(flagged={2007: (">",)})), candidates=["gev/mle"])
    assert row(result, 100, "gev/mle").value > 1000
    assert row(result, 100, "gev/lmoments").value == pytest.approx(838.26, abs=0.01)
    assert severities(result)["face-value"] == "note"
    assert "face-value" not in severities(analyse(result.sample, **EMA))
    assert (result.adoption.historical_test, result.intervals.design.method) == (None, "calibrated")


def test_the_preset_gives_the_figures_of_bulletin_17c_for_orestimba_creek():
    result = analyse(build(published("orestimba_creek")), **BULLETIN)
    assert row(result, 100).value == pytest.approx(13_820, rel=1e-3)
    assert sum(position.low_outlier for position in result.fits.positions) == 30
    assert "zeros" not in severities(result)


def skew(result):
    return candidate(result, "lp3/ema").parameters["log10_skewness"]


def test_the_config_comes_before_the_specification():
    specification = Specification(skew="regional", regional_skew=-0.2, regional_skew_mse=0.3)
    sample = build(table(), record(specification=specification))
    assert skew(analyse(sample, **EMA)) == pytest.approx(-0.2)
    station = skew(analyse(sample, **EMA, ema={"skew": "station"}))
    assert station == skew(analyse(build(table()), **EMA))
    weighted = analyse(build(table()), **EMA, ema={"regional_skew": -0.2, "regional_skew_mse": 0.3})
    assert -0.2 < skew(weighted) < station
    assert severities(analyse(sample, candidates=["gev/lmoments"]))["ema-not-adopted"] == "caution"


def test_a_weighted_skew_without_a_regional_one_is_not_guessed():
    result = analyse(build(table()), **BULLETIN, ema={"skew": "weighted"})
    assert (result.status, "regional_skew" in str(result.reason)) == ("not_fitted", True)


def test_a_fixed_threshold_is_in_the_unit_of_the_file():
    specified = record(specification=Specification(low_outliers=200.0))
    for result in (
        analyse(build(table(), unit="L/s"), **EMA, ema={"low_outliers": 200}),
        analyse(build(table(), specified, unit="L/s"), **EMA),
    ):
        assert result.fits.screening[-1].statistics == {"count": 2, "threshold": 200_000}


@pytest.mark.parametrize(
    ("station", "history"),
    [("04157000", True), ("04156000", True), ("04097500", True), ("04131500", False)],
)
def test_real_specifications(agency_data, station, history):
    peaks = read(agency_data / "network_usgs_michigan_watstore" / f"pk{station}.txt")
    sample = build(*peaks, *read(agency_data / "usgs_psf" / f"pk{station}.psf"))
    result = analyse(sample, **EMA)
    assert (result.status, candidate(result, "lp3/ema").uses_history) == ("ok", history)
    assert "historic-unused" not in severities(result)
