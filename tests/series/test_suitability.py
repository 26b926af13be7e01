"""Running totals, totals against means, and series that hold different statistics."""

import numpy as np
import pandas as pd
import pytest

from hydrofreq.core.record import Sampling
from tests.series.made_up import A, build, daily_a, notices, steady, timed, used, year

DAYS = pd.date_range("2001-01-01", "2006-12-31")
HOURS = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h")


def rain(time, wet=0.35, seed=0):
    rng = np.random.default_rng(seed)
    return pd.Series((rng.gamma(0.7, 8, len(time)) * (rng.random(len(time)) < wet)).round(1), time)


def river(dry_below=0.0):
    """Each day's rain recedes by a third a day."""
    flow = rain(DAYS, 0.04).ewm(alpha=0.33).mean().round(2)
    return flow.where(flow > dry_below, 0)


def gauge(series, **fields):
    usual = {"variable": "rainfall", "unit": "mm"}
    return timed(series.index.to_numpy(), series.to_numpy(), **usual | fields)


def added_up(series, period):
    return series.groupby(series.index.to_period(period)).cumsum()


RUNNING = {
    "never reset": rain(DAYS).cumsum(),
    "by year": added_up(rain(DAYS), "Y"),
    "by water year, newest first": added_up(rain(DAYS), "Y-SEP")[::-1],
    "by month": added_up(rain(DAYS), "M"),
    "by month in a desert": added_up(rain(DAYS, 0.03), "M"),
    "by week": added_up(rain(DAYS), "W"),
    "hours by day": added_up(rain(HOURS, 0.04), "D"),
    "months by year": added_up(rain(DAYS).resample("MS").sum(), "Y"),
    "with gaps": added_up(rain(DAYS), "Y").mask(rain(DAYS, 0.1, seed=1) > 0),
    "with noise": added_up(rain(DAYS), "Y") + np.random.default_rng(1).normal(0, 0.1, len(DAYS)),
    "emptied when full": rain(DAYS).cumsum() % 300,
}


@pytest.mark.parametrize("variable", ["rainfall", "other"])
@pytest.mark.parametrize("name", RUNNING)
def test_a_running_total_is_known_by_its_values(name, variable):
    assert "running total" in str(build(gauge(RUNNING[name], variable=variable)).failure)


@pytest.mark.parametrize(
    "series",
    [
        *(rain(DAYS, wet) for wet in (0.02, 0.35, 1)),
        rain(HOURS, 0.05),
        rain(DAYS).resample("MS").sum(),
        rain(DAYS).resample("h").ffill(),
        rain(DAYS, 0.95).resample("h").ffill(),
        rain(HOURS, 0.01).rolling(24, min_periods=1).sum().round(1),
        rain(DAYS)[lambda depth: depth > 0],
        river(),
    ],
    ids=range(10),
)
def test_rain_and_rivers_are_no_running_totals(series):
    assert build(gauge(series, variable="other")).failure is None


def test_the_advice_on_running_totals_works():
    totals = RUNNING["never reset"]
    depths = totals.diff().round(1)
    assert used(build(gauge(depths))) == depths.groupby(DAYS.year).max().to_dict()
    assert build(gauge(totals, variable="other", variable_is_set=True)).failure is None


@pytest.mark.parametrize("series", [rain(DAYS), rain(DAYS, 0.8) + 0.01, rain(HOURS, 0.03)])
def test_what_looks_like_rain_gets_no_means_until_its_variable_is_set(series):
    unknown = {"variable": "other", "unit": None}
    assert "Set variable" in str(build(gauge(series, **unknown), duration_days=3).failure)
    daily = series.resample("D").sum()
    total = daily["2001"].rolling(3).sum().max()
    assert used(build(gauge(series), duration_days=3))[2001] == pytest.approx(total)
    means = build(gauge(series, **unknown, variable_is_set=True), duration_days=3)
    assert used(means)[2001] == pytest.approx(total / 3 / (len(series) / len(daily)))
    assert "means-taken" not in notices(means)


@pytest.mark.parametrize("flow", [river() + 1, river(dry_below=0.05)])
def test_means_of_an_unknown_variable_are_said_to_be_means(flow):
    sample = build(gauge(flow, variable="other", unit=None), duration_days=7)
    assert used(sample)[2001] == pytest.approx(flow["2001"].rolling(7).mean().max())
    assert "7-day means were taken" in notices(sample)["means-taken"]
    known = build(gauge(flow, variable="flow", unit="m3/s"), duration_days=7)
    assert "means-taken" not in notices(known)


def test_stated_totals_and_rain_that_is_taken_for_a_level():
    totals = gauge(river() + 1, variable="other", sampling=Sampling("total"))
    assert "Set variable" in str(build(totals, duration_days=3).failure)
    in_cm = gauge(rain(DAYS), variable="level", unit="cm")
    assert "look like rain" in notices(build(in_cm, duration_days=3))["means-taken"]


def test_a_rate_that_is_not_understood_is_not_added_up():
    assert "cannot be added" in str(build(gauge(rain(DAYS), unit="mm/ts"), duration_days=3).failure)
    assert build(gauge(rain(DAYS), unit="l/m2"), duration_days=3).failure is None


def test_rates_convert():
    sample = build(daily_a(variable="rainfall", unit="mm s-1"), unit="mm/day")
    assert used(sample)[2001] == A[0] * 86_400


def test_each_extreme_takes_its_own_series_from_a_station_that_has_both():
    highs, lows = daily_a(kind="maxima"), daily_a(base=2.0, kind="minima", source="b.csv")
    assert "b.csv" in notices(build(lows, highs))["opposite-unused"]
    assert used(build(lows, highs))[2001] == A[0]
    assert used(build(highs, lows, extreme="minimum"))[2001] == 2


def test_extremes_that_are_averaged_or_joined_with_means_draw_a_caution():
    highs = daily_a(kind="maxima")
    assert "duration-of-extremes" in notices(build(highs, duration_days=3))
    means = steady("2016-01-01", "2018-01-01", sampling=Sampling("mean"), source="b.csv")
    assert "mixed-statistics" in notices(build(highs, means))


def test_a_bound_goes_before_an_equal_value_and_a_lesser_one_draws_a_caution():
    def with_bound(size):
        events = {"2001-03-01": 130, "2001-06-01": size}
        flagged = {">": ("2001-06-01", "2001-06-02")}
        return build(steady("2001-01-01", "2002-01-01", events, flagged=flagged))

    assert (year(with_bound(130), 2001).lower, year(with_bound(120), 2001).lower) == (130, None)
    assert "(2001)" in notices(with_bound(120))["beyond-range"]


def test_leap_days_are_no_gaps_in_a_table_that_has_none():
    flow = pd.Series(10.0, pd.date_range("2001-01-01", "2008-12-31"))
    flow["2004-02-25":"2004-03-03"] = 2
    without_one = flow.drop(pd.Timestamp("2004-02-29"))
    without_any = without_one.drop(pd.Timestamp("2008-02-29"))
    lows = [
        used(build(gauge(series, variable="flow"), extreme="minimum", duration_days=7))[2004]
        for series in (without_one, without_any)
    ]
    assert lows == [pytest.approx((4 * 2 + 3 * 10) / 7), 2]
