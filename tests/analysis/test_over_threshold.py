"""From a series or a list of peaks to design values. The events are those of pyextremes and of
the R package CSHShydRology."""

import io

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import HydrofreqError
from hydrofreq.core.record import Station
from hydrofreq.series.build import build_sample
from hydrofreq.series.rules import SampleRules, StationRules
from tests.stats.published import reference

REFERENCE = reference("over_threshold")
NIDD = REFERENCE["gpd"]["nidd_65"]
DAYS = pd.date_range("1980-01-01", "2009-12-31")
FLOW = pd.Series(np.random.default_rng(0).lognormal(3, 0.7, len(DAYS)).round(2), DAYS)
PT = """\
[STATION NUMBER]
27001
[END]
[POT Details]
Record Period,01 Oct 1990,30 Sep 2010
Threshold,65
[END]
[POT Gaps]
01 Oct 1991,30 Sep 1992
[END]
[POT Rejected]
01 Oct 1991,30 Sep 1993
[END]
[POT Values]
{}
[END]
""".format(
    "\n".join(
        f"{3 + 10 * (i % 3):02} Jan {1991 + i // 3},{q},1.2"
        for i, q in enumerate(NIDD["peaks"][:60])
    )
)


def analysed(data, keys=None, **rules):
    return hydrofreq.analyse(data, over_threshold=rules, draws=500, **(keys or {}))


@pytest.mark.parametrize("case", REFERENCE["extraction"].values(), ids=REFERENCE["extraction"])
def test_the_events_of_real_rivers(agency_data, case):
    records = hydrofreq.read(agency_data / case["file"])
    rules = [({"separation_days": run["r_days"]}, run["dates"]) for run in case["runs"]]
    for keys, dates in [*rules, ({"separation_days": "uswrc"}, case["uswrc"])]:
        settings = SampleRules(over_threshold={"threshold": case["threshold"], **keys})
        sheet = Station("s", area_km2=case["area_km2"])
        sample = build_sample("s", records, settings, StationRules(), sheet=sheet)
        assert [event.date for event in sample.gauged] == dates
        assert sample.length == pytest.approx(case["years"])
    result = analysed(records, {"adopt": "gpa/mle"}, threshold=case["threshold"])
    assert result.quantiles.estimate.tolist() == pytest.approx(case["levels"], rel=1e-5)


def test_a_list_needs_its_years_and_gives_nothing_below_its_threshold():
    result = analysed(NIDD["peaks"], threshold=100, years=35, recurrence_intervals=[0.5, 2])
    table = result.quantiles.set_index("recurrence_interval")
    assert (result.fit.distribution, table.interval_distribution[2]) == ("exponential", "gpa")
    assert table.estimate[2] == pytest.approx(140.70029)
    assert table.loc[0.5, ["estimate", "lower", "upper", "predictive_level"]].isna().all()
    assert result.events.used.sum() == 39
    with pytest.raises(HydrofreqError, match="years"):
        analysed(NIDD["peaks"], threshold=100)
    with pytest.raises(HydrofreqError, match="cannot be lower"):
        analysed(NIDD["peaks"], threshold=30, years=35)


def test_a_dated_list_is_not_taken_for_a_series_with_gaps():
    peaks = FLOW[FLOW > 90]
    assert analysed(peaks, threshold=90, years=30).fit.events.rate == len(peaks) / 30
    with pytest.raises(HydrofreqError, match="with over_threshold"):
        analysed(peaks, threshold=90)


def test_an_nrfa_list_brings_its_threshold_period_and_rejections():
    result = analysed(io.StringIO(PT))
    assert result.fit.events.years == pytest.approx(18, abs=0.01)
    assert (result.fit.parameters["location"], result.events.used.sum()) == (65, 54)
    with pytest.raises(HydrofreqError, match="Set over_threshold"):
        hydrofreq.analyse(io.StringIO(PT))


def test_gaps_and_exclusions_shorten_the_record_and_seasonal_gaps_are_said():
    winterless = FLOW[(FLOW.index.year > 1995) | (FLOW.index.month > 2)]
    result = analysed(winterless, {"exclude": {2000: "weir rebuilt"}}, threshold=90)
    assert result.fit.events.years == pytest.approx((len(winterless) - 366) / 365.25)
    assert "January, February" in str(next(w for w in result.warnings if w.code == "seasonal-gaps"))
    assert set(result.events.query("year == 2000").reason) == {"Excluded: weir rebuilt"}


def test_a_rate_sets_the_threshold_and_a_unit_only_scales_the_answer():
    usual = analysed(FLOW, {"unit": "m3/s"}, events_per_year=2)
    assert usual.events.used.sum() == 60
    litres = analysed(FLOW, {"unit": "m3/s", "to_unit": "L/s"}, events_per_year=2)
    assert litres.quantiles.upper.tolist() == pytest.approx((1000 * usual.quantiles.upper).tolist())


@pytest.mark.parametrize(
    ("language", "words"),
    [("en", ["Mean excess", "the annual maxima give", "Events by month"]), ("fr", ["Excès moyen"])],
)
def test_the_report_shows_the_checks(tmp_path, language, words):
    page = analysed(FLOW, threshold=90).write_report(tmp_path / "r.html", language).read_text()
    assert [word for word in words if word not in page] == []


def severities(result):
    return {warning.code: warning.severity for warning in result.warnings}


@pytest.mark.parametrize("rules", [{}, {"trough": 0.75}])
def test_a_flood_whose_peak_is_left_out_takes_its_shoulders_with_it(rules):
    flow = FLOW.copy()
    flow["1990-06-10":"1990-06-12"] = flow["2000-12-30":"2001-01-01"] = [700, 900, 800]
    table = pd.DataFrame({"date": DAYS, "flow": flow.values, "flag": ""})
    table.loc[table.date == "1990-06-11", "flag"] = "E"
    keys = {"exclude_flags": {"E": "ice"}, "exclude": {2000: "weir rebuilt"}}
    result = analysed(table, keys, events_per_year=2, **rules)
    assert (
        result.events.query("value > 600")[["value", "used"]].values.tolist() == [[900, False]] * 2
    )
    assert result.events.used.sum() == 58
    assert severities(result)["notable-event-left-out"] == "caution"


def test_a_rain_file_of_wet_days_needs_its_years():
    rain, keys = (FLOW - 30).clip(lower=0).round(2), {"variable": "rainfall"}
    with pytest.raises(HydrofreqError, match="only wet days"):
        analysed(rain[rain > 0], keys, threshold=60)
    whole = analysed(rain, keys, threshold=60).quantiles.estimate.tolist()
    wet = analysed(rain[rain > 0], keys, threshold=60, years=len(DAYS) / 365.25)
    assert wet.quantiles.estimate.tolist() == pytest.approx(whole)


def test_scattered_gaps_are_warned_of_and_whole_years_are_not():
    assert severities(analysed(FLOW[::2], threshold=90))["absent-days"] == "critical"
    assert (
        severities(analysed(FLOW[np.arange(len(DAYS)) % 7 < 6], threshold=90))["absent-days"]
        == "caution"
    )
    assert "absent-days" not in severities(analysed(FLOW[DAYS.year % 2 == 0], threshold=90))
    assert analysed(FLOW[::2], threshold=90, years=30).fit.events.years == 30


def test_a_short_series_is_not_taken_for_a_list():
    result = analysed(FLOW[:"1990"], threshold=90, years=50)
    assert result.fit.events.years == pytest.approx(11, abs=0.01)
    assert "years-unused" in severities(result)


def test_the_checks_of_the_record_hold_over_a_threshold():
    slipped = FLOW * np.where(DAYS.year > 2001, 35.3, 1)
    found = severities(analysed(slipped, {"exclude": {1890: "typo"}}, events_per_year=2))
    assert (found["unit-slip"], found["year-not-in-record"]) == ("critical", "caution")


def test_the_settings_of_a_list_are_checked_against_it():
    peaks, rules = FLOW[FLOW > 90], {"threshold": 90, "years": 30}
    winter = {"season": {"first_month": 11, "last_month": 3}}
    for vague in (peaks.values, pd.Series(peaks.values, peaks.index.year)):
        with pytest.raises(HydrofreqError, match="month of every peak"):
            analysed(vague, winter, **rules)
        assert "separation-unused" in severities(analysed(vague, separation_days=30, **rules))
    assert "year-not-in-record" in severities(analysed(peaks, {"exclude": {1890: "typo"}}, **rules))
    for years, expected in {15: "critical", 30: None, 40: "caution", 80: "critical"}.items():
        result = analysed(peaks, threshold=90, years=years)
        assert severities(result).get("years-against-dates") == expected


@pytest.mark.parametrize("preset", ["bulletin17c", "network"])
def test_a_preset_is_named_as_what_cannot_go_with_a_threshold(preset):
    with pytest.raises(HydrofreqError, match=rf"preset {preset} is for annual maxima.*[^.]\.$"):
        analysed(FLOW, {"preset": preset}, threshold=90)


def codes(result):
    return {warning.code for warning in result.warnings}


def test_rain_read_to_the_millimetre_gives_the_design_values_of_finer_readings():
    random = np.random.default_rng(1)
    rain = pd.Series(random.exponential(8.5, len(DAYS)) * (random.random(len(DAYS)) < 0.3), DAYS)
    whole = analysed(rain.round().rename("rainfall (mm)"), threshold=26)
    fine = analysed(rain.rename("rainfall (mm)"), threshold=26.5)
    assert whole.quantiles.upper.tolist() == pytest.approx(fine.quantiles.upper.tolist(), rel=0.03)
    assert codes(whole) - codes(fine) == {"rounded-values"}


def test_values_rounded_only_in_some_years_bring_a_caution_until_the_step_is_given():
    mixed = FLOW.where(DAYS.year > 2000, (FLOW / 10).round() * 10)
    assert "uneven-rounding" in codes(analysed(mixed, threshold=80))
    assert "uneven-rounding" not in codes(analysed(mixed, threshold=80, step=10))


def test_ten_whole_years_are_ten_years():
    assert len(analysed(FLOW["1990":"1999"], events_per_year=3).quantiles)


@pytest.mark.parametrize("threshold", [0.1, 5000])
def test_a_threshold_outside_the_values_is_named_with_their_range(threshold):
    words = f"threshold of {threshold} gives .* from {FLOW.min()} to {FLOW.max()}"
    with pytest.raises(HydrofreqError, match=words):
        analysed(FLOW, threshold=threshold)


def test_a_list_with_a_row_for_each_day_of_a_flood_brings_a_caution():
    smooth = FLOW.rolling(2).mean().dropna()
    assert "neighbouring-peaks" in codes(analysed(smooth[smooth > 90], threshold=90, years=30))
    assert "neighbouring-peaks" not in codes(analysed(FLOW[FLOW > 90], threshold=90, years=30))


def test_a_threshold_may_carry_its_unit():
    own, usual = (analysed(FLOW, {"unit": "m3/s"}, threshold=u) for u in ("90000 L/s", 90))
    assert own.quantiles.estimate.tolist() == pytest.approx(usual.quantiles.estimate.tolist())
    with pytest.raises(HydrofreqError, match="no unit"):
        analysed(FLOW, threshold="90000 L/s")
