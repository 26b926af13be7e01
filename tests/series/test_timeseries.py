import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq.core.record import Station
from tests.series.made_up import UK, US, A, build, daily_a, notices, steady, timed, used, year

BY_YEAR = dict(enumerate(A, start=2001))


def test_years_are_calendar_bounded_blocks():
    sample = build(steady("2001-01-01", "2003-01-01", {"2001-12-20": 90, "2002-01-05": 80}))
    found = [(o.year, o.date, o.value, o.coverage) for o in sample.observations]
    assert found == [(2001, "2001-12-20", 90, 1), (2002, "2002-01-05", 80, 1)]


@given(st.integers(1, 12), st.sampled_from([None, 1, 7, 30]), st.booleans(), st.integers(0, 99))
def test_extremes_agree_with_pandas(month, days, low, seed):
    rng = np.random.default_rng(seed)
    time = pd.date_range("1968-05-17", periods=1500)
    flow = pd.Series(rng.lognormal(size=time.size), time).mask(rng.random(time.size) < 0.01)
    order = rng.permutation(time.size)
    sample = build(
        timed(time.to_numpy()[order], flow.to_numpy()[order]),
        year={"start_month": month},
        duration_days=days,
        extreme="minimum" if low else "maximum",
    )
    groups = flow.groupby(time.year - (time.month < month))
    expected = groups.apply(lambda g: g.rolling(days or 1).mean().agg("min" if low else "max"))
    assert {o.year: o.value for o in sample.observations if o.value} == pytest.approx(
        expected.dropna().to_dict()
    )


def test_the_current_partial_year_is_left_out_and_listed():
    sample = build(daily_a("2016-02-10", {"2016-01-20": 12}))
    assert used(sample) == BY_YEAR
    assert year(sample, 2016).value == 12
    assert "ends on 2016-02-09 (10% observed, 90% required)" in str(year(sample, 2016).reason)
    assert "notable-year-left-out" not in notices(sample)


def test_a_partial_year_that_holds_the_flood_of_record_is_kept_and_flagged():
    sample = build(daily_a(gaps=[("2007-03-16", "2008-01-01"), ("2013-03-16", "2014-01-01")]))
    assert (used(sample)[2007], year(sample, 2007).flags) == (610, ("partial",))
    assert "2007" in notices(sample)["partial-year-kept"]
    assert 2013 not in used(sample)
    assert "(2013)" in notices(sample)["notable-year-left-out"]


def test_an_excluded_year_is_not_kept_for_its_flood():
    record = daily_a(gaps=[("2007-03-16", "2008-01-01")])
    assert 2007 not in used(build(record, station={"exclude": {"2007": "spike"}}))


def test_an_incomplete_year_can_be_forced_in():
    record = daily_a(gaps=[("2003-06-01", "2004-01-01")])
    assert 2003 not in used(build(record))
    assert used(build(record, station={"include": {"2003": "dry after May"}})) == BY_YEAR


@pytest.mark.parametrize(("stop", "counts"), [("2001-11-26", True), ("2001-11-25", False)])
def test_the_edge_of_completeness(stop, counts):
    (observation,) = build(steady("2001-01-01", stop)).observations
    assert observation.used is counts
    assert counts or "89% observed" in str(observation.reason)


def test_a_year_of_blank_rows_is_listed():
    sample = build(steady("2001-01-01", "2002-01-01", base=np.nan))
    assert [(o.year, o.value, o.used) for o in sample.observations] == [(2001, None, False)]


def test_the_uk_year_turns_at_nine():
    events = {"2018-10-01T08": 50, "2018-10-01T09": 40}
    record = steady("2017-10-01T09", "2019-10-01T09", events, step="h", convention=UK)
    sample = build(record)
    assert used(sample) == {2017: 50, 2018: 40}
    assert (year(sample, 2017).date, sample.step) == ("2018-10-01T08:00", "sub-daily")
    assert "event-at-year-turn" in notices(sample)


def test_a_uk_daily_value_of_1_october_opens_the_year():
    record = steady("2017-10-01", "2019-10-01", {"2018-10-01": 50}, convention=UK)
    assert used(build(record)) == {2017: 10, 2018: 50}


def test_sub_daily_coverage_is_by_time_whatever_the_step():
    hourly = np.arange("2001-01-01", "2001-07-02", dtype="M8[h]").astype("M8[s]")
    minutes = np.arange("2001-07-02", "2002-02-01", 10, dtype="M8[m]").astype("M8[s]")
    time = np.r_[hourly, minutes]
    coverage = [o.coverage for o in build(timed(time, np.ones(time.size))).observations]
    assert coverage == pytest.approx([1, 31 / 365])


def test_sub_daily_means_are_weighted_by_time():
    time = ["2001-01-01T00", "2001-01-01T18", "2001-01-02T00", "2001-01-02T12"]
    sample = build(timed(time, [4, 40, 1, 1]), duration_days=1)
    assert year(sample, 2001).value == 13


def test_monthly_values_cover_their_months():
    sample = build(steady("2001-01", "2002-11", {"2001-04": 30}, step="M"))
    assert (used(sample), year(sample, 2001).date) == ({2001: 30}, "2001-04")
    assert "monthly-values" in notices(sample)
    assert "Monthly" in str(build(steady("2001-01", "2002-11", step="M"), duration_days=7).failure)


def test_weekly_readings_do_not_pass_for_a_complete_record():
    sample = build(steady("2001-01-01", "2004-01-01", step="W"))
    assert not sample.gauged


def test_a_dry_week_is_exactly_zero():
    time = np.arange("2001-01-01", "2002-01-01", dtype="M8[D]")
    flow = np.random.default_rng(0).lognormal(5, 2, 365)
    flow[200:207] = 0
    sample = build(timed(time, flow), extreme="minimum", duration_days=7)
    assert (year(sample, 2001).value, year(sample, 2001).date) == (0, "2001-07-20")


def test_n_day_rainfall_is_a_total():
    events = {"2001-05-01": 20, "2001-05-02": 30.5}
    record = steady("2001-01-01", "2002-01-01", events, base=0.0, variable="rainfall")
    assert used(build(record, duration_days=3)) == {2001: 50.5}


def test_a_total_of_several_days_is_no_one_day_maximum():
    events, flagged = {"2001-05-01": 40, "2001-08-03": 95}, {"acc": ("2001-08-03", "2001-08-04")}
    sample = build(steady("2001-01-01", "2002-01-01", events, flagged=flagged))
    assert used(sample) == {2001: 40}
    assert "2001" in notices(sample)["flagged-extreme"]


def test_a_doubtful_peak_is_used_unless_the_config_says_otherwise():
    record = daily_a(flagged={"D": ("2007-03-15", "2007-03-16"), "P": ("2015-02-01", "2016")})
    assert (used(build(record)), year(build(record), 2007).flags) == (BY_YEAR, ("D",))
    sample = build(record, exclude_flags={"provisional": "not yet approved"})
    assert "not yet approved" in str(year(sample, 2015).reason)


def test_a_season_bounds_both_the_extreme_and_the_coverage():
    record = steady("2001-05-01", "2002-01-01", {"2001-06-10": 30, "2001-12-01": 90})
    sample = build(record, season={"first_month": 5, "last_month": 9})
    assert (used(sample), year(sample, 2001).coverage) == ({2001: 30}, 1)


def test_a_winter_season_is_not_cut_at_new_year():
    record = steady("2001-11-01", "2002-04-01", {"2001-12-20": 90, "2002-01-05": 80})
    sample = build(record, season={"first_month": 11, "last_month": 3})
    assert (used(sample), sample.year_label(2001)) == ({2001: 90}, "2001-02")


def test_a_season_late_in_a_water_year():
    record = steady("2001-01-01", "2002-01-01", {"2001-07-01": 30}, convention=US)
    assert used(build(record, season={"first_month": 6, "last_month": 8})) == {2001: 30}


def test_a_gauge_that_closes_in_winter():
    record = daily_a(gaps=[(f"{y}-11-01", f"{y + 1}-03-01") for y in range(2000, 2016)])
    assert "March to October" in notices(build(record))["seasonal-gauge"]
    sample = build(record, season="gauged")
    assert (used(sample), sample.season) == (BY_YEAR, tuple(range(3, 11)))
    assert "turns within" in str(build(record, season="gauged", year={"start_month": 6}).failure)


def test_overlapping_files_merge():
    early = daily_a("2010-01-01")
    late = daily_a(gaps=[("2001", "2008")], source="b.csv")
    assert used(build(late, early)) == BY_YEAR


def test_a_value_fills_a_blank_of_another_file():
    blank = steady("2001-01-01", "2002-01-01", base=np.nan, source="b.csv")
    assert used(build(daily_a(), blank)) == used(build(blank, daily_a())) == BY_YEAR


def test_conflicting_days_fail_the_station_naming_both_lines():
    other = timed(["2001-03-15"], [250], source="b.csv")
    sample = build(daily_a(), other)
    expected = "2001-03-15 has two different values: 212 (a.csv, line 75) and 250 (b.csv, line 2)"
    assert expected in str(sample.failure)
    assert (len(sample.observations), len(sample.gauged)) == (15, 14)
    assert build(daily_a(), other, station={"exclude": {"2001": "?"}}).failure is None


@pytest.mark.parametrize(
    ("rule", "kept"), [("first", 212), ("last", 220), ("highest", 250), ("lowest", 100)]
)
def test_a_rule_settles_conflicting_days(rule, kept):
    others = (timed(["2001-03-15"], [value]) for value in (250, 100, 220, np.nan))
    sample = build(daily_a(), *others, conflicts=rule)
    assert (sample.failure, used(sample)[2001]) == (None, kept)


def test_rain_over_several_days_is_a_depth_and_never_a_flow():
    rain = daily_a(variable="rainfall", unit="mm/day")
    total = build(rain, duration_days=3)
    assert (total.unit, used(total)[2001]) == ("mm", A[0] + 20)
    daily = build(rain, unit="m3/s", sheet=Station("s", area_km2=100))
    assert (daily.unit, used(daily)[2001]) == ("mm/day", A[0])
    assert "not a flow" in notices(daily)["not-converted"]
