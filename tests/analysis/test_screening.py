import pytest

from hydrofreq.core.record import Peak
from tests.analysis.running import SERIES, analyse, published, run, severities
from tests.series.made_up import A, build, notices, record

QUICK = {"candidates": ["gumbel/lmoments"], "adopt": "gumbel/lmoments", "draws": 200}


def by_name(result):
    return {test.name: test for test in result.fits.screening}


def test_a_steady_record_passes():
    result = run(A, **QUICK)
    assert [test.significant or test.skipped for test in result.fits.screening] == [False] * 4
    assert set(severities(result)) == {"short-record", "extrapolation"}


def test_the_slope_is_per_year_across_a_gap():
    years = [*range(1950, 1958), *range(2000, 2008)]
    peaks = tuple(Peak(2.0 * year - 3800, year) for year in years)
    result = analyse(build(record(peaks=peaks)), **QUICK)
    found = by_name(result)
    line = found["mann-kendall"].statistics
    assert (line["slope"], line["intercept"]) == (2, -3800)
    assert found["pettitt"].statistics["year"] == 1957
    assert "rise with time, by 20 m3/s a decade" in notices(result)["trend"]
    assert severities(result)["dependence"] == "note"


def test_without_years_the_by_name_order_are_skipped():
    result = analyse(build(published("nidd")), **QUICK)
    assert [test.skipped for test in result.fits.screening] == [True, True, True, False]
    assert "no years" in str(result.fits.screening[0].finding)


def test_low_outliers_as_in_bulletin_17c_for_orestimba_creek():
    found = by_name(analyse(build(published("orestimba_creek")), **QUICK))["low-outliers"]
    assert found.statistics == {"count": 30, "threshold": 782}


@pytest.mark.parametrize(
    ("values", "years", "severity"),
    [
        ([*A, 34000], "(2016)", "critical"),
        ([*A, 3400], "(2016)", "caution"),
        ([6100, 5900, 5, 4, 5200, 7000, 4800, 6400, 5500, 8100], "(2003, 2004)", "critical"),
        ([*A, *(value * 35.3 for value in A[:6])], "(2016 to 2021)", "critical"),
        (
            [2500, *A, 60, *(value * 35.3 for value in (*A[:3], 60, *A[3:6]))],
            "(2018 to 2024)",
            "critical",
        ),
    ],
)
def test_a_unit_slip_is_fitted_as_given_and_its_years_named(values, years, severity):
    result = run(values, **QUICK)
    assert (result.status, result.fits.summary.n) == ("ok", len(values))
    assert years in notices(result)["unit-slip"]
    assert severities(result)["unit-slip"] == severity


def test_without_years_a_slip_is_named_by_its_value():
    assert "(34000)" in notices(run([*A, 34000], first=None, **QUICK))["unit-slip"]


@pytest.mark.parametrize("name", SERIES["series"])
def test_no_published_series_is_taken_for_a_slip(name):
    assert "unit-slip" not in severities(analyse(build(published(name)), **QUICK))


def test_a_nearly_dry_year_is_no_slip_among_low_flows():
    assert "unit-slip" not in severities(run([*A, 0.1], extreme="minimum", **QUICK))


def test_a_negative_flow_is_fitted_as_given():
    assert run([*A, -9], **QUICK).fits.summary.n == 16


def test_many_undated_values_are_suspected_of_being_daily():
    assert severities(run(A * 49, first=None, **QUICK))["too-many-years"] == "critical"


def test_a_few_flowing_years_are_not_searched_for_a_slip():
    assert "unit-slip" not in severities(
        run([0] * 7 + [1, 2, 900], zeros="values", min_years=4, **QUICK)
    )
