"""What each format says of its own values, and what the annual sample then does with them."""

from datetime import timedelta

import numpy as np
import pytest

from hydrofreq.readers import read
from hydrofreq.readers.sampling import named
from tests.readers import samples
from tests.readers.helpers import told
from tests.readers.series_files import DAYS, FLOW, codes, daily, flagged, found, sample
from tests.readers.test_series_formats import (
    EA_CSV,
    EHYD,
    IN_M3S,
    MARKED,
    VALUES,
    mark,
    netcdf,
    waterml_1,
)

HIGHEST = [max(x for day, x in FLOW.items() if day.year == year) for year in (2003, 2004)]
LOWEST = [min(x for day, x in FLOW.items() if day.year == year) for year in (2003, 2004)]
CALENDAR_YEARS = {"start_month": 1}
POINT = "<point><MeasurementTVP><time>{d}</time><value>{x}</value></MeasurementTVP></point>"


def values(result):
    assert result.failure is None
    return [o.value for o in result.gauged]


def waterml_2(interpolation="", points=None, metadata="", default="", series_id="ts"):
    return (
        '<Collection xmlns="http://www.opengis.net/waterml/2.0" xmlns:x="x"><OM_Observation>'
        f'<observedProperty x:title="Discharge"/><MeasurementTimeseries id="{series_id}">'
        f"<metadata><MeasurementTimeseriesMetadata>{metadata}</MeasurementTimeseriesMetadata>"
        '</metadata><defaultPointMetadata><DefaultTVPMeasurementMetadata><uom code="m3/s"/>'
        f'<interpolationType x:href="http://example.invalid/{interpolation}"/>{default}'
        f"</DefaultTVPMeasurementMetadata></defaultPointMetadata>\n{points or daily(POINT)}"
        "</MeasurementTimeseries></OM_Observation></Collection>"
    )


def version_1(code, statistic, data_type=None):
    series = waterml_1(code, statistic, "m3/s")
    if data_type:
        series = series.replace("<options>", f"<dataType>{data_type}</dataType><options>")
    return f'<r xmlns="http://www.cuahsi.org/waterML/1.1/">{series}</r>'


def zrxp(keys, row="{d:%Y%m%d}000000 {x}"):
    return daily(row, f"#ZRXPVERSION3014.03|*|SANR77|*|CNAMEQ|*|CUNITm3/s|*|\n#{keys}|*|")


def interpolated(code):
    return zrxp("LAYOUT(timestamp,value,interpolation_type)", f"{{d:%Y%m%d}}000000 {{x}} {code}")


def by_extreme(minimum, maximum, make):
    return {"minimum": make(minimum), "maximum": make(maximum)}


EXTREMES = {
    "ea": by_extreme("-min-", "-max-", lambda word: EA_CSV.replace("-m-", word)),
    "ea trimmed": by_extreme(
        "min",
        "max",
        lambda word: daily(f"ab-flow-{word}-86400-m3s-qualified,{{d}},{{x}}", "measure,date,value"),
    ),
    "waterml 1 code": by_extreme("00002", "00001", lambda code: version_1("00060", code)),
    "waterml 1 type": by_extreme("Minimum", "Maximum", lambda word: version_1("Q", "", word)),
    "waterml 2": by_extreme("MinSucc", "MaxSucc", waterml_2),
    "waterml 2 code": by_extreme(
        "00002", "00001", lambda code: waterml_2(series_id=f"TS.USGS.0999.00060.1.{code}")
    ),
    "zrxp path": by_extreme("Min", "Max", lambda word: zrxp(f"TSPATH/1/77/Q/Day.{word}")),
    "zrxp type": by_extreme("minima", "maxima", lambda word: zrxp(f"RTYPE{word}")),
    "zrxp exchange": by_extreme("TagMin", "TagMax", lambda word: zrxp(f"REXCHANGE77_Q_{word}")),
    "zrxp rows": by_extreme(403, 503, interpolated),
    "ehyd": by_extreme("Min", "Max", lambda word: EHYD.replace("Mit", word)),
    "ehyd numbered": by_extreme(
        "Min", "Max", lambda word: EHYD.replace("Abfluss,I,Mit,T", f"(20,Abfluss,I,{word},T,1)")
    ),
    "usgs rdb": by_extreme(
        "00002",
        "00021",
        lambda code: daily(
            "09999003\t{d}\t{x}\tA", f"site_no\tdatetime\t1_00065_{code}\t1_00065_{code}_cd"
        ),
    ),
    "table with a name": by_extreme(
        "minimum", "max", lambda word: daily("{d},{x}", f"date,Nidd daily {word} flow")
    ),
    "table": by_extreme("Qmin", "Highest level (m)", lambda word: daily("{d},{x}", f"date,{word}")),
}


@pytest.mark.parametrize("held", ["minimum", "maximum"])
@pytest.mark.parametrize("name", EXTREMES)
def test_a_series_of_extremes_serves_only_that_extreme(files, name, held):
    record = files.one(EXTREMES[name][held])
    assert record.sampling.statistic == held
    result = sample(record, extreme=held, year=CALENDAR_YEARS)
    assert values(result) == (HIGHEST if held == "maximum" else LOWEST)
    assert result.of_extremes and "daily-values" not in codes(result)
    opposite = sample(record, extreme="maximum" if held == "minimum" else "minimum")
    assert "opposite extreme" in str(opposite.failure)
    assert record.sampling.stated_as in str(opposite.failure)


def test_minima_give_no_peaks_over_a_threshold(files):
    record = files.one(EXTREMES["ea"]["minimum"])
    assert "opposite extreme" in str(sample(record, over_threshold={"threshold": 60}).failure)


@pytest.mark.parametrize(
    "content",
    [
        EA_CSV,
        EHYD,
        waterml_2("AverageSucc"),
        zrxp("TSPATH/1/77/Q/15min.Cmd|*|RTYPEmean values"),
        zrxp("REXCHANGEPeak_Forest_Q_15_min"),
        daily("{d},{x}", "date,Peak Forest flow"),
        daily("{d},{x}", "date,15 min flow"),
        daily("{d},{x}", "date,flow (l/min)"),
    ],
    ids=range(8),
)
def test_other_series_serve_both_extremes(files, content):
    record = files.one(content)
    assert values(sample(record)) == HIGHEST
    assert values(sample(record, extreme="minimum")) == LOWEST


@pytest.mark.parametrize(
    ("text", "statistic"),
    [
        ("annual minimum 7-day mean flow", "minimum"),
        ("Tagesmaximum", "maximum"),
        ("MEAN DAILY DISCHARGE (Q)", "mean"),
        ("total_precipitation_sum", "total"),
        ("max 60 min rain", "maximum"),
        ("minimum of the daily maxima", "unknown"),
        ("Minden flow", "unknown"),
    ],
)
def test_the_statistic_in_a_name(text, statistic):
    assert named(text).statistic == statistic


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (waterml_2("Continuous", metadata="<cumulative>true</cumulative>"), "a running total"),
        (version_1("P", "", "Cumulative"), "a running total"),
        (version_1("Q", "", "Variance"), "gives no annual extremes"),
        (version_1("00060", "00009"), "gives no annual extremes"),
    ],
    ids=range(4),
)
def test_what_is_no_value_of_one_step_is_refused(files, content, words):
    assert words in str(sample(files.one(content)).failure)


def test_an_agency_s_daily_values_are_means(files):
    assert files.one(samples.USGS_API_DAILY).sampling.statistic == "mean"


@pytest.mark.parametrize(
    ("clock", "days_back"), [("T00:00:00Z", 1), ("T09:00:00", 1), ("T23:59:59", 0), ("", 0)]
)
def test_a_day_that_is_timed_at_its_end_is_dated_within_it(files, clock, days_back):
    record = files.one(waterml_2("AveragePrec", daily(POINT.replace("{d}", "{d}" + clock))))
    assert found(record) == {day - timedelta(days_back): x for day, x in FLOW.items()}


def test_years_and_hours_that_are_timed_at_their_end(files):
    rows = "".join(f"{year}0101000000 {year - 1900} 504\n" for year in range(2002, 2006))
    header = "#ZRXPVERSION3|*|CNAMEQ|*|\n#LAYOUT(timestamp,value,interpolation_type)|*|\n"
    assert files.one(header + rows).years == [2001, 2002, 2003, 2004]
    rows = "".join(f"20020101{hour:02}0000 1 704\n" for hour in (0, 1, 2, 9))
    assert [date[5:] for date in files.one(header + rows).dates] == [
        "12-31T23:00",
        "01-01",
        "01-01T01:00",
        "01-01T08:00",
    ]


def censored(value, metadata):
    own = f"<value>{value}</value><metadata><TVPMeasurementMetadata>{metadata}"
    new = own + "</TVPMeasurementMetadata></metadata>"
    return waterml_2(points=mark(daily(POINT), str(MARKED), f"<value>{FLOW[MARKED]}</value>", new))


ABOVE = '<censoredReason x:href="http://www.opengis.net/def/nil/OGC/0/AboveDetectionRange"/>'
LIMIT = '<qualifier><Quantity><uom code="m3/s"/><value>130</value></Quantity></qualifier>'


@pytest.mark.parametrize("content", [censored(130, ABOVE), censored("", ABOVE + LIMIT)], ids=[0, 1])
def test_a_censored_point_is_a_bound(files, content):
    result = sample(files.one(content))
    assert [(o.value, o.lower) for o in result.gauged] == [(130, 130), (HIGHEST[1], None)]
    assert "censored" in codes(result)


def test_a_point_above_the_range_without_a_value_is_not_a_mere_gap(files):
    result = sample(files.one(censored("", ABOVE.replace("censoredReason", "nilReason"))))
    assert "beyond-range" in codes(result)


def test_other_kinds_of_censoring(files):
    assert flagged(files.one(censored(1, ABOVE.replace("Above", "Below"))), "below") == [MARKED]
    unknown = ABOVE.replace("AboveDetectionRange", "unknown")
    assert flagged(files.one(censored(1, unknown)), "doubtful") == [MARKED]
    not_detected = mark(version_1("Q", ""), str(MARKED), "<value ", '<value censorCode="nd" ')
    assert flagged(files.one(not_detected), "below") == [MARKED]


def test_an_empty_first_point_is_passed_over(files):
    points = "<point><MeasurementTVP><metadata/></MeasurementTVP></point>" + daily(POINT)
    assert found(files.one(waterml_2(points=points))) == FLOW


def test_a_real_waterml_2_download(agency_data):
    (record,) = read(agency_data / "more_tables/WaterML2Example.xml")
    assert (record.station.id, record.sampling.statistic) == ("01646500", "mean")
    assert (len(record.values), record.values.max()) == (8, 3180)


@pytest.mark.parametrize(
    ("attributes", "statistic"),
    [
        ({"cell_methods": "time: minimum"}, "minimum"),
        ({"cell_methods": "area: maximum time: mean (interval: 1 hour)"}, "mean"),
        ({"cell_methods": "lat: lon: time: maximum"}, "maximum"),
        ({"cell_methods": "time: mean within days time: maximum over days"}, "maximum"),
        ({"cell_methods": "time: minimum within days time: maximum over days"}, "other"),
        ({"cell_methods": "time: standard_deviation"}, "other"),
        ({"cell_methods": "time: mean", "long_name": "minimum 7-day mean"}, "minimum"),
        ({"cell_methods": "area: minimum"}, "unknown"),
    ],
)
def test_cell_methods(files, attributes, statistic):
    path = netcdf(files, {"time": 731}, q=(["time"], VALUES, IN_M3S | attributes))
    assert read(path)[0].sampling.statistic == statistic


def with_bounds(files, edges, place, flows, method="maximum", calendar="standard"):
    """Each value's time is `place` of the way through its interval."""
    bounds = np.c_[edges[:-1], edges[1:]].astype(float)
    attributes = {"units": "days since 2003-01-01", "bounds": "edges", "calendar": calendar}
    (record,) = read(
        netcdf(
            files,
            {"time": len(bounds), "ends": 2},
            time=(["time"], bounds[:, 0] + place * np.diff(edges), attributes),
            edges=(["time", "ends"], bounds, {}),
            q=(["time"], np.array(flows), IN_M3S | {"cell_methods": f"time: {method}"}),
        )
    )
    return record


@pytest.mark.parametrize("place", [0, 0.5, 1])
def test_time_bounds_decide_the_day_the_month_and_the_year(files, place):
    assert found(with_bounds(files, np.arange(732), place, VALUES, "mean")) == FLOW
    months = [i for i, day in enumerate(DAYS) if day.day == 1] + [731]
    monthly = sample(with_bounds(files, np.array(months), place, np.arange(24.0)))
    assert (values(monthly), monthly.step, codes(monthly)) == ([11, 23], "monthly", set())
    annual = sample(with_bounds(files, np.array([0, 365, 731]), place, [5.0, 7.0]))
    assert [(o.year, o.value) for o in annual.gauged] == [(2003, 5), (2004, 7)]
    from_october = sample(with_bounds(files, np.array([273, 639, 1004]), place, [5.0, 7.0]))
    assert [from_october.year_label(o.year) for o in from_october.gauged] == ["2003-04", "2004-05"]


def test_annual_means_are_not_passed_off_as_floods(files):
    result = sample(with_bounds(files, np.array([0, 365, 731]), 0, [5.0, 7.0], "mean"))
    assert [(n.code, n.severity) for n in result.notices] == [("not-extremes", "critical")]


def modelled(files, calendar, flows, step=1.0):
    time = (["time"], step * np.arange(len(flows)), {"units": "days since 2003-01-01"})
    time[2]["calendar"] = calendar
    return netcdf(files, {"time": len(flows)}, time=time, q=(["time"], flows, IN_M3S))


@pytest.mark.parametrize("per_day", [1, 4])
def test_a_noleap_year_has_no_gap_on_29_february(files, per_day):
    day = np.arange(2 * 365 * per_day) // per_day % 365
    flows = np.where((day >= 45) & (day < 75), 2.0, 10.0)
    (record,) = read(modelled(files, "noleap", flows, 1 / per_day))
    result = sample(record, extreme="minimum", duration_days=30)
    assert [(o.value, o.date, o.coverage) for o in result.gauged] == [
        (2, "2003-02-15", 1),
        (2, "2004-02-15", 1),
    ]


def test_a_360_day_year_has_no_gap_and_turns_by_its_own_months(files):
    flows = np.full(3 * 360, 10.0)
    flows[355:365] = 2
    flows[[269, 270]] = 70, 50  # The last day of September, and the first of October.
    (record,) = read(modelled(files, "360_day", flows))
    assert "Every month has 30 days" in told(record)
    low = sample(record, extreme="minimum", duration_days=10, year={"start_month": 10})
    assert [(o.value, o.coverage) for o in low.gauged] == [(2, 1), (10, 1)]
    december = sample(record, season={"first_month": 12, "last_month": 12})
    assert [o.coverage for o in december.gauged] == [1, 1, 1]
    high = sample(record, year={"start_month": 10})
    assert [o.value for o in high.observations[:2]] == [70, 50]


def test_months_of_any_calendar_are_read_and_days_that_no_year_has_are_refused(files):
    edges = 30 * np.arange(12 * 31 + 1)
    record = with_bounds(files, edges, 0.98, np.arange(12 * 31.0), calendar="360_day")
    assert values(sample(record)) == list(range(11, 12 * 31, 12))
    assert "2003-02-29" in files.refusal(modelled(files, "all_leap", VALUES).read_bytes())


@pytest.mark.parametrize(
    ("name", "attributes", "factor"),
    [
        ("tp", {"units": "mm"}, 1),
        ("pr", {"units": "kg m-2"}, 1),
        ("pr", {"units": "kg m**-2 s**-1"}, 86_400),
        ("x", {"units": "kg/m^2/s", "standard_name": "precipitation_flux"}, 86_400),
        ("precip", {"units": "mm hr-1"}, 24),
        ("precip", {"units": "mm/3hr"}, 8),
    ],
)
def test_rain_under_its_usual_names_and_units_adds_up_to_a_depth(files, name, attributes, factor):
    rain = np.zeros(365)
    rain[100:103] = np.array([10, 20, 30]) / factor
    (record,) = read(netcdf(files, {"time": 365}, **{name: (["time"], rain, attributes)}))
    result = sample(record, duration_days=3)
    assert (result.unit, values(result)) == ("mm", [pytest.approx(60)])


def test_p_in_zrxp_is_rain_only_as_a_depth(files):
    content = zrxp("RINVAL-777").replace("CNAMEQ", "CNAMEP")
    assert files.one(content.replace("m3/s", "mm")).variable == "rainfall"
    assert files.one(content.replace("m3/s", "hPa")).variable == "other"


def test_stations_without_ids_are_numbered_and_an_ensemble_is_not(files):
    flows = (["place", "time"], np.array([VALUES + 1, VALUES]), IN_M3S)
    shape = {"time": 731, "place": 2}
    angles = {"lat": (["place"], [46.0, 47.5], {}), "lon": (["place"], [-72.0, -71.0], {})}
    first, second = read(netcdf(files, shape, q=flows, **angles))
    assert (first.station.id, second.station.id) == ("gauge (1)", "gauge (2)")
    assert (second.station.latitude, found(second)) == (47.5, FLOW)
    assert "ensembles" in files.refusal(netcdf(files, shape, q=flows).read_bytes())


def months_on_their_days(header):
    days = np.random.default_rng(3).integers(1, 29, 36)
    rows = (f"{2001 + i // 12},{i % 12 + 1},{day},{50 - i}.5" for i, day in enumerate(days))
    return "\n".join([f"year,month,day,{header}", *rows, ""])


def test_one_extreme_a_month_on_its_own_day_is_a_monthly_series(files):
    result = sample(files.one(months_on_their_days("caudal_minimo")), extreme="minimum")
    assert (values(result), result.step, codes(result)) == ([39.5, 27.5, 15.5], "monthly", set())


def test_one_reading_a_month_is_in_doubt_until_its_header_says_what_it_is(files):
    result = sample(files.one(months_on_their_days("flow")))
    assert [(n.code, n.severity) for n in result.notices] == [("monthly-readings", "critical")]
    assert codes(sample(files.one(months_on_their_days("Maximum")))) == set()


def test_real_monthly_minima(agency_data):
    (record,) = read(agency_data / "more_tables/BrujoMinimos.csv")
    minima = values(sample(record, extreme="minimum"))
    assert (len(minima), sum(minima)) == (22, pytest.approx(450.4))


@pytest.mark.parametrize(("name", "count"), [("17002.PT", 146), ("201002.PT", 208)])
def test_real_lists_of_peaks(agency_data, name, count):
    (record,) = read(agency_data / "more_tables" / name)
    assert len(sample(record, over_threshold={}).gauged) == count


@pytest.mark.parametrize("text", ["Discharge at Peak Forest", "Min River discharge"])
def test_a_place_in_a_series_name_states_no_statistic(text):
    assert named(text).statistic == "unknown"
