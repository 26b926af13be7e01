"""From a series of rain to its maxima by duration."""

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import HydrofreqError
from tests.rain import series

RAIN = series("6h", years=6)


def idf(data=RAIN, **keywords):
    return hydrofreq.idf(data, **{"draws": 100, "min_years": 4} | keywords)


def depths(curves, column="depth"):
    return curves.maxima.pivot(index="year", columns="duration_minutes", values=column)


def rolling_maxima(rain, steps):
    return rain.groupby(rain.index.year).apply(lambda year: year.rolling(steps).sum().max())


@pytest.fixture(scope="module")
def curves():
    return idf()


def test_windows_slide_as_pandas_rolls_them(curves):
    assert list(depths(curves)) == [360, 720, 1440, 2880, 4320]
    for minutes, found in depths(curves).items():
        assert list(found) == pytest.approx(list(rolling_maxima(RAIN, round(minutes / 360))))
    assert depths(curves, "date").loc[2001, 360] == RAIN["2001"].idxmax().strftime("%Y-%m-%dT%H:%M")


def test_the_correction_for_the_step_is_made_once():
    with_it, without = (idf(method="gumbel", correct_for_step=on) for on in (True, False))
    ratios = (with_it.table.estimate / without.table.estimate).groupby(
        with_it.table.duration_minutes
    )
    assert list(ratios.mean()) == pytest.approx([n / (n - 0.125) for n in (1, 2, 4, 8, 12)])
    assert depths(with_it).equals(depths(without))


def test_no_window_joins_the_two_sides_of_a_gap():
    rain = RAIN.copy()
    rain["2002-06-01":"2002-06-20"] = 0.0
    rain["2002-06-05 18:00"], rain["2002-06-15 00:00"] = 90.0, 80.0
    found = idf(rain.drop(rain["2002-06-06":"2002-06-14"].index))
    assert set(depths(found).loc[2002]) == {90}
    assert depths(found, "coverage").loc[2002, 360] == pytest.approx(1 - 9 / 365)


def test_the_rules_of_the_sample_apply():
    rain = RAIN.copy()
    rain["2003-01-01":"2003-06-30"] = np.nan
    rain["2003-07-01":] = rain["2003-07-01":].clip(upper=1)
    found = idf(rain, exclude={2001: "moved"}).maxima.query("duration_minutes == 360")
    assert found.used.tolist() == [False, True, False, True, True, True]
    assert "moved" in found.reason.iloc[0] and "50% observed" in found.reason.iloc[2]
    summer = idf(season={"first_month": 6, "last_month": 8})
    assert list(depths(summer)[720]) == pytest.approx(
        list(rolling_maxima(RAIN[RAIN.index.month.isin([6, 7, 8])], 2))
    )
    water_years = depths(idf(year={"start_month": 10, "label": "end"}))
    assert water_years.loc[2003, 360] == RAIN["2002-10":"2003-09"].max()


def test_a_series_of_wet_steps_is_used_only_once_the_user_says_so():
    rain = series("1h", years=5)
    wet = rain[rain > 0]
    for keywords in ({}, {"min_coverage": 0}):
        with pytest.raises(HydrofreqError, match="absent_steps: dry"):
            idf(wet, **keywords)
    found = idf(wet, absent_steps="dry")
    assert found.maxima.used.all()
    assert list(depths(found)[180]) == pytest.approx(list(rolling_maxima(rain, 3)))


def test_a_log_of_single_tips_is_added_up_by_the_minute():
    generator = np.random.default_rng(0)
    storms = np.repeat(np.arange(0, 5 * 365, 7) * 86_400, 20)
    seconds = np.unique(storms + generator.integers(0, 3000, len(storms)))
    tips = pd.Series(0.2, pd.Timestamp("2001") + pd.to_timedelta(seconds, "s"), name="rain (mm)")
    expected = rolling_maxima(tips.resample("1min").sum(), 10)
    assert list(depths(idf(tips, absent_steps="dry"))[10]) == pytest.approx(list(expected))


def test_years_of_a_longer_step_give_only_the_durations_that_they_hold():
    fine = series("3h", years=8)
    mixed = pd.concat([fine[:"2003"].resample("12h").sum(), fine["2004":]])
    found = idf(mixed)
    assert found.fits.set_index("duration_minutes").n[[180, 720]].tolist() == [5, 8]
    assert depths(found, "step_factor").loc[[2003, 2004], 720].tolist() == pytest.approx(
        [8 / 7, 32 / 31]
    )


def test_rates_are_multiplied_by_their_step(curves):
    rates = idf((RAIN / 6).rename("rain (mm/h)"))
    assert rates.unit == "mm"
    assert depths(rates).to_numpy() == pytest.approx(depths(curves).to_numpy())


def test_daily_rain_gives_days_and_refuses_hours():
    daily = RAIN.resample("D").sum()
    found = idf(daily.rename(None), durations=["1d", "36h"])
    assert depths(found, "step_factor").loc[2001, 1440] == pytest.approx(8 / 7)
    assert found.table.groupby("duration_minutes").interpolated.all().tolist() == [False, True]
    with pytest.raises(HydrofreqError, match=r"does not hold the rain of 1\sh"):
        idf(daily, durations=["1h", "1d"])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (RAIN.cumsum(), "running total"),
        (RAIN.resample("MS").sum(), "Monthly values"),
        (RAIN.rename("flow (m3/s)"), "series of rain"),
    ],
)
def test_series_that_give_no_design_rainfall_are_refused(data, words):
    with pytest.raises(HydrofreqError, match=words):
        idf(data)


def codes(curves):
    return {notice.code for notice in curves.warnings}


def test_a_header_of_intensities_is_heeded(curves):
    rates = idf((RAIN / 6).rename("rain_mm_h"))
    assert rates.unit == "mm"
    assert depths(rates).to_numpy() == pytest.approx(depths(curves).to_numpy())
    with pytest.raises(HydrofreqError, match="gives no unit"):
        idf(RAIN.rename("rain rate"))
    assert "taken-as-depths" in codes(idf(RAIN.rename("Rain intensity (mm)")))
    assert "taken-as-depths" not in codes(idf(RAIN.rename("Rain intensity"), unit="mm/h"))


def test_moving_totals_and_even_shares_are_found(curves):
    assert "moving-totals" not in codes(curves)
    assert "moving-totals" in codes(idf(RAIN.rolling(4).sum().round(1)))
    assert "moving-totals" in codes(idf(RAIN.resample("2h").ffill() / 3))


def test_a_step_that_divides_no_day_gives_durations_near_the_usual_ones():
    found = depths(idf(series("7h", years=5)))
    assert list(found.columns / 60) == [7 * steps for steps in (1, 2, 3, 7, 10)]


def test_a_step_may_give_way_to_one_that_does_not_divide_it():
    fine = series("1h", years=8)
    mixed = pd.concat([fine[:"2004"].resample("3h").sum(), fine["2005":].resample("2h").sum()])
    years = idf(mixed).fits.set_index("duration_minutes").n
    assert years[[120, 180, 360]].tolist() == [4, 4, 8]


@pytest.mark.parametrize("as_rates", [False, True])
def test_wet_steps_whose_step_changes_within_a_year_give_no_short_duration_in_it(as_rates):
    fine = series("1h", years=7)
    coarse = fine[:"2002-08"].resample("6h").sum()
    mixed = pd.concat([coarse / 6 if as_rates else coarse, fine["2002-09":]])
    wet = mixed[mixed > 0].rename("rain (mm/h)" if as_rates else "rain (mm)")
    found = idf(wet, absent_steps="dry")
    assert depths(found, "used")[60].tolist() == [False] * 2 + [True] * 5
    expected = rolling_maxima(fine.resample("6h").sum(), 4)[2002]
    assert depths(found).loc[2002, 1440] == pytest.approx(expected)


@pytest.mark.parametrize(("name", "factor"), [("rain (mm)", 1), ("rain (mm/h)", 2)])
def test_the_hour_that_summer_time_repeats_is_not_added_to_its_twin(name, factor):
    rain = series("30min", years=4)
    rain["2002-10-27 00:00":"2002-10-27 01:30"] = [20.0, 30.0, 40.0, 10.0]
    rain["2003-12-01 12:00"] = 60.0
    local = rain.tz_localize("UTC").tz_convert("Europe/Paris").tz_localize(None)
    found = idf((factor * local).rename(name))
    assert depths(found).loc[2002, [30, 60, 120]].tolist() == [40, 70, 100]
    assert depths(found, "date").loc[2003, 30] == "2003-12-01T13:00"
