"""Each agency's format and its traps, on invented files."""

import csv
import io
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from hydrofreq.core.record import Station
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import FORMATS, companions, read
from tests.readers import samples
from tests.readers.helpers import pairs, roles, told
from tests.readers.samples import SAMPLES

RESAVED = {
    "as it is": str.encode,
    "Windows": lambda text: text.replace("\ufeff", "").replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}
SEPARATORS = {"USGS_PEAKS": "\t", "USGS_DAILY": "\t", "HUBEAU": ";", "GRDC": ";", "GRDC_2010": ";"}
DELIMITED = [
    name for name in SAMPLES if name not in ("WATSTORE", "CEHQ", "HUBEAU_JSON", "USGS_API_PEAKS")
]


def summary(record):
    values = [None if np.isnan(value) else value for value in record.values]
    return record.format, record.station.id, record.unit, values


def row_roles(record):
    role = {flag.code: flag.role for flag in record.flags}
    sets = (record.series.flag_sets[i] for i in record.series.flag)
    return [{role[code] for code in codes} - {"information"} for codes in sets]


def test_every_format_has_a_sample():
    elsewhere = {"hydat_sqlite", "usgs_psf", "table", "eccc_idf", "noaa_ams"}
    elsewhere |= {"zrxp", "ehyd", "ghcn_daily", "hidroweb", "ea_hydrology", "waterml", "netcdf"}
    elsewhere |= {"hydat_api", "nrfa_api"}
    assert {sample[0] for sample in SAMPLES.values()} | elsewhere == set(FORMATS)


@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_and_line_ends_change_nothing(files, name):
    for how, save in RESAVED.items():
        first, *_ = read(files.write(save(getattr(samples, name))))
        assert summary(first) == SAMPLES[name], how
        assert not any("not known" in str(flag.meaning) for flag in first.flags)


@pytest.mark.parametrize("name", DELIMITED)
def test_a_spreadsheet_changes_nothing(files, name):
    text = getattr(samples, name).replace("\ufeff", "")
    separator = " " if name == "CAMELS" else SEPARATORS.get(name, ",")
    rows = list(csv.reader(text.splitlines(), delimiter=separator, skipinitialspace=True))
    width = max(map(len, rows))
    saved = [{"Sheet1": rows}]
    for delimiter in ",;\t":
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter).writerows(r + [""] * (width - len(r)) for r in rows)
        saved.append(out.getvalue())
    original = read(files.write(text))[0]
    for content in saved:
        first, *_ = read(files.write(content))
        assert summary(first) == SAMPLES[name]
        assert (first.station, first.flags) == (original.station, original.flags)


@pytest.mark.parametrize("name", sorted(set(FORMATS) - {"table"}))
def test_a_wrong_format_setting_is_refused(files, name):
    files.refusal("year,flow\n2001,212\n2002,340\n", format=name)


def test_usgs_peaks(files):
    record = files.one(samples.USGS_PEAKS)
    assert record.station.name == "EXAMPLE CREEK NEAR NOWHERE, TX"
    assert record.years == [1890, 1927, 1939, 1940, 1941, 1942, 2019]
    assert record.dates[:5] == ["1890", "1927-06", "1939", "1939-10-10T05:45", "1941-04-27T05:45"]
    assert roles(record) == {
        1890: {"historic", "information"},
        1927: {"historic"},
        1940: {"estimated", "regulated", "above"},
        1941: {"dam_failure"},
        1942: {"below"},
        2019: {"opportunistic"},
    }
    assert "highest since 1828" in told(record)


def test_usgs_stages_have_codes_of_their_own(files):
    record = files.one(samples.USGS_PEAKS, variable="level")
    assert (record.unit, pairs(record)[3]) == ("ft", (1940, 14.79))
    assert roles(record) == {1890: {"historic"}, 1927: {"historic"}, 1940: {"doubtful"}}


def test_usgs_peaks_after_r_and_a_spreadsheet(files):
    text = 'site_no,peak_dt,peak_va,peak_cd\n7,10/14/2019,80,NA\n7,3/4/2018,90,"1,6"\n8,NA,70,7.0\n'
    records = files.all(text)
    assert pairs(records["7"]) == [(2020, 80), (2018, 90)]
    assert roles(records["7"]) == {2018: {"daily_mean", "regulated"}}
    assert [(p.year, p.flags) for p in records["8"].peaks] == [(None, ("7",))]


def test_usgs_daily_values(files):
    record = files.one(samples.USGS_DAILY)
    assert record.years == [2018, 2018, 2019, 2019, 2019]
    assert row_roles(record) == [set(), {"estimated"}, {"provisional"}, set(), {"provisional"}]
    assert "2 rows have no value (empty, Ice)" in told(record)
    assert files.one(samples.USGS_DAILY, variable="level").values[0] == 2.51


def test_usgs_sites_each_have_their_own_header(files):
    second = samples.USGS_DAILY.replace("09999001", "09999002").replace("_00065", "_00010")
    third = samples.USGS_DAILY.replace("09999001", "09999003").replace("_00065", "_00060")
    records = files.all(samples.USGS_DAILY + second + third)
    assert records["09999002"].values[0] == 1246.5
    assert "11_00060_00003, 12_00060_00003" in str(records["09999003"].failure)
    assert files.one(third, columns={"value": "11_00060_00003"}).values[0] == 2.51


def test_usgs_instantaneous_values_are_put_in_standard_time(files):
    text = samples.rdb(
        "agency_cd|site_no|datetime|tz_cd|69928_00060|69928_00060_cd",
        "USGS|09999001|2020-11-01 01:00|EDT|11|A",
        "USGS|09999001|2020-11-01 01:00|EST|12|A",
        "USGS|09999001|2020-11-01 02:00|EST|13|A",
    )
    assert files.one(text).dates == ["2020-11-01", "2020-11-01T01:00", "2020-11-01T02:00"]


def test_watstore_fields_touch(files):
    record = files.one(samples.WATSTORE)
    assert record.years == [1873, 1904, 1905, 1906, 1907]
    assert [p.flags for p in record.peaks] == [
        ("7",),
        (),
        ("6",),
        ("6", "Bm"),
        ("1", "2", "5", "E"),
    ]
    station = record.station
    assert (station.latitude, station.longitude) == (43.5, -83.95)
    assert station.area_km2 == pytest.approx(258.9988110336)


def test_watstore_peak_cards_alone_and_slipped(files):
    cards = "".join(line for line in samples.WATSTORE.splitlines(True) if line[0] == "3")
    assert summary(files.one(cards)) == SAMPLES["WATSTORE"]
    assert "line 6" in files.refusal(samples.WATSTORE.replace("1904      68000", "1904 68000"))


def test_usgs_api(files):
    record = files.one(samples.USGS_API_PEAKS)
    assert (record.years, record.dates) == ([1954, 1890], ["1953-11-11", "1890"])
    assert roles(record) == {1954: {"regulated"}, 1890: {"historic", "information"}}
    assert (record.station.latitude, record.station.longitude) == (43.5, -89.25)
    assert row_roles(files.one(samples.USGS_API_DAILY)) == [{"provisional", "estimated"}, set()]


def test_nrfa_rejected_years_stay_with_a_flag(files):
    record = files.one(samples.NRFA_AM)
    assert record.convention == YearConvention(10, "start", 9)
    assert record.years == [1990, 1991, 1992, 1993]
    assert roles(record) == {1991: {"rejected"}, 1992: {"rejected"}}


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["2018-10-15 12:00:00Z"], [2018]),
        (["2018-10-01 08:00:00Z", "2019-10-01 09:00:00Z"], [2017, 2019]),
        (["01 Oct 2018"], [2018]),
        (["01 Oct 2018", "05 Jan 2019"], [2017, 2018]),
        (["05 Jan 2018", "01 Oct 2018", "05 Jan 2019"], [2017, 2018, 2018]),
    ],
)
def test_the_uk_year_turns_at_nine_on_the_first_of_october(files, dates, years):
    rows = "".join(f"{date}, {40 + i}.5\n" for i, date in enumerate(dates))
    text = f"[Station Number]\n99001\n[End]\n[AM VALUES]\n{rows}[End]\n"
    assert files.one(text).years == years


def test_nrfa_series_say_what_they_hold(files):
    assert files.one(samples.NRFA_DAILY).years == [1998, 1998, 1999, 1999]
    rain = files.one(samples.NRFA_DAILY.replace("gdf", "cdr").replace("m3/s", "mm"))
    assert (rain.variable, rain.unit) == ("rainfall", "mm")
    assert "pot-flow" in files.refusal(samples.NRFA_DAILY.replace("gdf", "pot-flow"))
    assert "second file" in files.refusal(samples.NRFA_DAILY * 2)
    assert ".AM file" in files.refusal(samples.NRFA_AM.replace("AM Values", "POT Values"))


def test_hydat_levels_are_kept_apart_from_flows(files):
    levels = files.one(samples.HYDAT_DAILY, variable="level")
    assert (levels.unit, list(levels.values)) == ("m", [5.248, 5.259])
    lake = files.all(samples.HYDAT_DAILY.replace("09ZZ001,2", "09ZZ002,2"))["09ZZ002"]
    assert (lake.variable, list(lake.values)) == ("level", [5.248, 5.259])


def test_hydat_extremes_take_the_date_and_symbol_beside_them(files):
    record = files.one(samples.HYDAT_PEAKS)
    assert record.dates == ["2001-06-20T07:30", "2002", "2003-11-02"]
    assert roles(record) == {2001: {"estimated"}}
    low = files.one(samples.HYDAT_PEAKS, columns={"value": "MIN"}).peaks[0]
    assert (low.value, low.date, low.flags) == (1.2, "2001-02-24T13:15", ("B",))


def hydat_peaks(*columns, text=samples.HYDAT_PEAKS):
    """The sample with these columns, counted from 0."""
    rows = [line.split(",") for line in text.splitlines()[1:]]
    return "".join(",".join(row[i] for i in columns) + "\n" for row in rows)


@pytest.mark.parametrize(
    "columns",
    [
        (11, 10, 9, 8, 7, 6, 5, 4),
        (4, 5, 8, 9, 6, 7, 10, 11),
        (6, 7, 4, 5, 10, 11, 8, 9),
        (4, 5, 10, 7, 8, 9, 6, 11),
        (4, 5, 6, 8, 9, 10, 7, 11),
        (5, 9, 6, 10),
        (5, 10, 6),
    ],
)
@pytest.mark.parametrize("value", ["MAX", "MIN"])
def test_hydat_extremes_in_another_order_are_refused(files, columns, value):
    text = hydat_peaks(0, 1, 2, *columns)
    assert "not in the agency's order" in files.refusal(text, columns={"value": value})


@pytest.mark.parametrize(
    "columns",
    [
        (7, 6, 5, 4, 2, 1, 0),
        (0, 1, 2, 6, 5, 4, 7),
        (4, 5, 6, 7, 8, 9, 10, 11, 3, 2, 1, 0),
        (0, 1, 2, 4, 5, 6, 7, 8, 9, 11),
    ],
)
def test_hydat_extremes_are_read_in_any_order_that_leaves_no_doubt(files, columns):
    record = files.one(hydat_peaks(*columns))
    assert record.dates == ["2001-06-20T07:30", "2002", "2003-11-02"]
    assert roles(record) == {2001: {"estimated"}}


def test_a_hydat_extreme_never_borrows_from_the_other(files):
    assert roles(files.one(hydat_peaks(0, 1, 2, 5, 6, 9, 10, 11))) == {}
    low = files.one(hydat_peaks(0, 1, 2, 4, 5, 6, 7, 10), columns={"value": "MIN"}).peaks[0]
    assert (low.value, low.date, low.flags) == (1.2, "2001", ())
    text = hydat_peaks(*range(12), 6).replace("SYM,MAX\n", "SYM,Revised\n")
    revised = files.one(text, columns={"value": "Revised"})
    assert (revised.dates[0], roles(revised)) == ("2001", {})
    assert "belong to MAX and MIN" in told(revised)


@pytest.mark.parametrize("mark", [".1", "_1", "2", "...9"])
def test_hydat_extremes_whose_repeated_headers_were_numbered(files, mark):
    text = samples.HYDAT_PEAKS.replace("HH:MM,MM--DD,MIN,SYM", "HH:MM{0},MM--DD{0},MIN,SYM{0}")
    text = text.format(mark)
    assert files.one(text).dates[0] == "2001-06-20T07:30"
    low = files.one(text, columns={"value": "MIN"}).peaks[0]
    assert (low.value, low.date, low.flags) == (1.2, "2001-02-24T13:15", ("B",))
    assert "agency's order" in files.refusal(hydat_peaks(0, 1, 2, 6, 9, text=text))


def test_hydat_database(files):
    path = files.folder / "odd #name?.sqlite3"
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript("""
            CREATE TABLE ANNUAL_INSTANT_PEAKS
                (STATION_NUMBER, DATA_TYPE, YEAR, PEAK_CODE, MONTH, DAY, HOUR, MINUTE, PEAK,
                 SYMBOL);
            INSERT INTO ANNUAL_INSTANT_PEAKS VALUES
                ('09ZZ001', 'Q', 1951, 'H', NULL, NULL, NULL, NULL, 1.2339999675750732, 'E'),
                ('09ZZ001', 'Q', 1950, 'H', 11, 2, 7, 30, 29.700000762939453, NULL),
                ('09ZZ001', 'Q', 1950, 'L', 2, 2, 7, 30, 0.5, NULL),
                ('09ZZ001', 'H', 1950, 'H', 11, 2, 7, 30, 3.25, NULL);
            CREATE TABLE STATIONS
                (STATION_NUMBER, STATION_NAME, LATITUDE, LONGITUDE, DRAINAGE_AREA_GROSS);
            INSERT INTO STATIONS VALUES ('09ZZ001', 'EXAMPLE RIVER', 49.5, -114.25, NULL);
            CREATE TABLE STN_REGULATION (STATION_NUMBER, YEAR_FROM, REGULATED);
            INSERT INTO STN_REGULATION VALUES ('09ZZ001', 1951, 1);
        """)
    before = path.read_bytes()
    (record,) = read(path)
    assert record.station == Station("09ZZ001", "EXAMPLE RIVER", None, 49.5, -114.25)
    assert pairs(record) == [(1950, 29.7), (1951, 1.234)]
    assert record.dates == ["1950-11-02T07:30", "1951"]
    assert "regulated from 1951" in told(record)
    assert pairs(read(path, variable="level")[0]) == [(1950, 3.25)]
    assert (list(files.folder.iterdir()), path.read_bytes()) == ([path], before)
    assert "cannot be read" in files.refusal(before[:200], "cut.db")


@pytest.mark.parametrize("null", ["", "NA"])
@pytest.mark.parametrize("point", ["", ".0"])
def test_a_hydat_database_rebuilt_from_csv(files, null, point):
    path = files.folder / "hydat.db"
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(f"""
            CREATE TABLE ANNUAL_INSTANT_PEAKS
                (STATION_NUMBER, DATA_TYPE, YEAR, PEAK_CODE, MONTH, DAY, HOUR, MINUTE, PEAK,
                 SYMBOL);
            INSERT INTO ANNUAL_INSTANT_PEAKS VALUES
                ('09ZZ001', 'Q', '1950{point}', 'H', '1{point}', '2{point}', '0{point}',
                 '5{point}', '29.700000762939453', '{null}'),
                ('09ZZ001 ', 'q ', '1951', 'h', '{null}', '{null}', '{null}', '{null}', '1.234',
                 'E'),
                ('09ZZ001', 'Q', '1952', 'H', '6', '20', '{null}', '{null}', '{null}', '{null}'),
                ('09ZZ002', 'Q', '1950', 'H', '6', '20', '7', '30', 'high', '{null}');
            CREATE TABLE STATIONS
                (STATION_NUMBER, STATION_NAME, LATITUDE, LONGITUDE, DRAINAGE_AREA_GROSS);
            INSERT INTO STATIONS VALUES ('09ZZ001', 'EXAMPLE RIVER', '49.5', '-114.25', '{null}');
            CREATE TABLE STN_REGULATION (STATION_NUMBER, YEAR_FROM, REGULATED);
            INSERT INTO STN_REGULATION VALUES ('09ZZ001', '{null}', '1{point}');
        """)
    record, other = read(path)
    assert record.station == Station("09ZZ001", "EXAMPLE RIVER", None, 49.5, -114.25)
    assert pairs(record) == [(1950, 29.7), (1951, 1.234), (1952, None)]
    assert record.dates == ["1950-01-02T00:05", "1951", "1952-06-20"]
    assert roles(record) == {1951: {"estimated"}}
    assert "regulated or influenced" in told(record)
    assert "“high” is not a number" in str(other.failure)


def test_cehq(files):
    record = files.one(samples.CEHQ)
    assert record.station == Station(
        "069901", "Exemple - à 9 km de l'embouchure", None, 48.5, -71.25, 2212
    )
    assert row_roles(record) == [set(), set(), {"estimated"}, {"provisional"}, {"provisional"}]
    assert "regulated or influenced" in told(record)
    levels = files.one(samples.CEHQ.replace("Débit (m³/s)", "Niveau (m)  "))
    assert (levels.variable, levels.unit) == ("level", "m")


@pytest.mark.parametrize("text", [samples.HUBEAU, samples.HUBEAU_JSON])
def test_hubeau(files, text):
    records = files.all(text)
    assert list(records) == ["Z999001001", "Z9990020"]
    assert row_roles(records["Z999001001"]) == [set(), {"provisional", "doubtful"}]
    assert "Not used: QIXnJ" in told(records["Z999001001"])
    assert list(files.all(text, columns={"value": "QIXnJ"})["Z999001001"].values) == [5100]


def test_hubeau_json_that_is_incomplete(files):
    paged = samples.HUBEAU_JSON.replace('"next": null', '"next": "page 2"')
    assert "one page" in told(files.all(paged)["Z9990020"])
    assert "cut short" in files.refusal(samples.HUBEAU_JSON[:-40])
    assert "no data rows" in files.refusal('{"count": 0, "first": "obs_elab", "data": []}')


def test_hydroportail(files):
    record = files.one(samples.HYDROPORTAIL, "Z999001001_QmnJ(n=1_non-glissant).csv")
    assert record.station.id == "Z999001001"
    assert row_roles(record) == [set(), {"provisional", "doubtful"}, {"estimated"}]
    stage = files.one(samples.HYDROPORTAIL.replace("l/s", "mm"))
    assert (stage.variable, stage.unit) == ("level", "mm")


def test_points_after_a_european_spreadsheet_may_group_digits(files):
    text = samples.HYDROPORTAIL.replace(",", ";")
    for old, new in (("3430", "3.430"), ("204000", "204.000"), ("3030", "3.030")):
        text = text.replace(old, new)
    assert "Set decimal" in files.refusal(text)


@pytest.mark.parametrize("name", ["USGS_PEAKS", "USGS_DAILY", "HUBEAU", "CARAVAN"])
def test_headers_tidied_into_words(files, name):
    first, *_ = read(files.write(getattr(samples, name).replace("_", " ")))
    assert summary(first) == SAMPLES[name]


def test_grdc(files):
    assert files.one(samples.GRDC).station == Station(
        "9999001", "NOWHERE", "EXAMPLE RIVER", 50.5, 10.25
    )
    assert row_roles(files.one(samples.GRDC_2010)) == [set(), set(), {"rejected"}]
    monthly = samples.GRDC_2010.replace("DAILY", "MONTHLY")
    for old, new in (("10-01", "01-00"), ("10-02", "02-00"), ("10-13", "03-00")):
        monthly = monthly.replace(old, new)
    record = files.one(monthly)
    assert record.dates == ["1999-01-01", "1999-02-01", "1999-03-01"]
    assert (list(record.values), record.flags) == ([7.919, 14, 7.71], ())


def test_bom_flow(files):
    record = files.one(samples.BOM_FLOW)
    assert record.station == Station("999001", "Example River at Nowhere", None, -35.5, 148.75, 130)
    assert row_roles(record) == [set(), {"estimated"}, {"doubtful"}]


def test_old_bom_flow_after_a_spreadsheet(files):
    text = "Date,Q,QCode\r24/06/67,127.3,10\r25/06/67,110.2,300\r01/01/14,17.7,150\r"
    record = files.one(text, "999001_daily_ts.csv")
    assert (record.station.id, record.unit) == ("999001", "ML/day")
    assert record.dates == ["1967-06-24", "1967-06-25", "2014-01-01"]
    assert files.one("Date,Q,QCode\n2001-01-01,1.5,ok\n2001-01-02,2.5,ok\n").unit is None


def test_bom_rain_totals_of_several_days_are_marked(files):
    assert row_roles(files.one(samples.BOM_RAIN)) == [
        set(),
        set(),
        {"accumulated"},
        {"provisional"},
    ]


def test_a_specification_brings_its_peaks(files):
    peaks = files.write(samples.WATSTORE, "pk09999001.txt")
    specification = files.write("I ASCI PK09999001.TXT\nStation 09999001\n", "pk09999001.psf")
    assert companions(specification) == [peaks]
    assert companions(peaks) == companions(files.folder / "absent.psf") == []
