"""Every column and row is used or named, and the reading is checked against itself."""

import re
from datetime import date, datetime, timedelta

import pytest
from babel import Locale
from babel.dates import format_date

from hydrofreq.project.loading import load_project
from hydrofreq.terminal.inspection import inspect_project
from tests.readers import samples
from tests.readers.helpers import YEARS, A, B, lines, pairs, told
from tests.readers.series_files import DAYS, FLOW, codes, daily, flagged, found, sample

PLAIN = lines("{y},{a}", "year,flow")
MONTHLY = {day: flow for day, flow in FLOW.items() if day.day == 1}
ENGLISH = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def by_months(names, extra=lambda row: (), months=range(1, 13)):
    rows = [[MONTHLY[date(y, m, 1)] for m in months] for y in (2003, 2004)]
    rows = [["Year", *names], *([2003 + i, *row, *extra(row)] for i, row in enumerate(rows))]
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def offered(refusal):
    return re.search(r"columns (.*?)(?:\. Set| give)", refusal)[1].split(", ")


def test_every_column_that_is_not_read_is_named_with_its_reason(files):
    header = "year,flow,level (m),rank,area_km2,observer"
    text = told(files.one(lines("{y},{a},{b},{r},120,JM", header)))
    assert "Not used: level (m)." in text
    assert "counts or working: rank." in text
    assert "describe the site: area_km2." in text
    assert "not kept as flags: observer." in text


def test_every_row_of_numbers_that_is_not_read_is_quoted(files):
    text = "Datum of gauge,402.15\n" + PLAIN.replace("2004", "#2004") + "\nFit\n,260\n"
    record = files.one(text)
    assert len(record.values) == 14
    assert "above the table: “Datum of gauge 402.15”" in told(record)
    assert "comments: “#2004 455”" in told(record)
    assert "no date of their own: “260”" in told(record)
    assert not re.search("not (read|used)", told(files.one(PLAIN)), re.I)


def test_a_table_that_is_passed_over_is_named(files):
    record = files.one(lines("{y},{a},,{y},{b}", "Year,Flow,,Year,Stage"))
    assert list(record.values) == A
    assert "have the columns: Stage" in told(record)


def test_observations_above_the_header_are_warned_of(files):
    assert "rows-above-table" in codes(files.one(PLAIN[10:].replace("2010", "\nyear,flow\n2010")))


@pytest.mark.parametrize("unknown", [[4], [0], [11], [0, 1, 5, 11]])
def test_months_that_are_not_known_go_by_their_places(files, unknown):
    names = [f"Zq{'x' * i}" if i in unknown else name for i, name in enumerate(ENGLISH)]
    record = files.one(by_months([*names, "Total"], lambda row: [999]))
    assert found(record) == MONTHLY
    assert "Not used: Total" in told(record)


@pytest.mark.parametrize("language", ["sv", "pl", "hr", "cs", "fi", "ru", "tr", "el", "ja", "nl"])
def test_months_in_other_languages(files, language):
    for width in ("wide", "abbreviated"):
        names = Locale.parse(language).months["stand-alone"][width]
        assert found(files.one(by_months(names[m] for m in range(1, 13)))) == MONTHLY
    rows = (f"{d.year};{names[d.month]};{x}\n" for d, x in MONTHLY.items())
    assert found(files.one("Year;Kk;Q\n" + "".join(rows))) == MONTHLY
    if language != "ja":
        rows = (f"{format_date(d, 'd MMMM y', language)};{x}\n" for d, x in FLOW.items())
        assert found(files.one("Pvm;Q\n" + "".join(rows))) == FLOW


def test_a_grid_that_lacks_a_month_is_warned_of(files):
    months = [m for m in range(1, 13) if m != 5]
    record = files.one(by_months([ENGLISH[m - 1] for m in months], months=months))
    assert "no column for: May" in told(record)


def test_a_column_that_may_be_a_month_stops_the_grid(files):
    text = by_months([*ENGLISH[:4], "Zq", *ENGLISH[6:]], months=[1, 2, 3, 4, 5, *range(7, 13)])
    assert "Zq may be others" in files.refusal(text)
    assert date(2003, 5, 1) in found(files.one(text.replace("Zq", "May")))


def test_a_mistyped_day_goes_by_its_place(files):
    header = ";".join(["Year", "Month", *map(str, range(1, 32))]).replace(";10;", ";1O;")
    rows = [
        [y, m, *(FLOW[d] for d in DAYS if (d.year, d.month) == (y, m))]
        for y, m, *_ in map(date.timetuple, MONTHLY)
    ]
    text = header + "".join("\n" + ";".join(map(str, row)) for row in rows) + "\n"
    assert found(files.one(text)) == FLOW


def test_monthly_means_are_not_taken_for_the_maxima_beside_them(files):
    text = by_months([*ENGLISH, "1-day max", "Zero days"], lambda row: [3 * max(row), 0])
    assert offered(files.refusal(text)) == ["1-day max"]
    record = files.one(text, columns={"value": "1-day max"})
    assert record.values[0] == 3 * max(x for d, x in MONTHLY.items() if d.year == 2003)
    assert found(files.one(text, layout="grid")) == MONTHLY
    assert found(files.one(by_months([*ENGLISH, "Max"], lambda row: [max(row)]))) == MONTHLY


def test_a_grid_of_months_without_a_year_is_no_set_of_stations(files):
    days = ",".join(f"{d}日," for d in range(1, 32))
    rows = [
        f"{m}月," + ",".join(f"{FLOW[d]}, " for d in DAYS[:365] if d.month == m) + "\n"
        for m in range(1, 13)
    ]
    for options in ({}, {"layout": "wide"}):
        assert "Add a Year column" in files.refusal(f",{days}\n2003年\n{''.join(rows)}", **options)
    mended = f"Year,,{days}\n" + "".join(f"2003,{row}" for row in rows)
    assert found(files.one(mended)) == {day: FLOW[day] for day in DAYS[:365]}


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("MESS_DATUM;Q", "{d:%Y%m%d};{x}"),
        ("Zzz;Yyy", "{d:%Y%m%d};{x}"),
        ("Zzz;Yyy", "{x};{d:%d%m%Y}"),
        ("Zzz;Yyy", "{d:%Y%m%d}07;{x}"),
        ("", "{d:%Y%m%d}/1200 {x}"),
        ("", "{d:%Y%m%d}:1200 {x}"),
        ("", "{d:%Y%m%d}T120000Z,{x}"),
        ("", "{d:%Y-%m-%d} 0900,{x}"),
        ("", "{d:%Y}年{d.month}月{d.day}日,{x}"),
        ("JAHR;MO;TG;HH;MM;rre150d0", "{d:%Y;%m;%d};0;0;{x}"),
        ("Rok;Miesiac;Dzien;Przeplyw", "{d:%Y;%m;%d};{x}"),
        ("Dag;Maand;Jaar;Debiet", "{d:%d;%m;%Y};{x}"),
        ("Rok;Dzien;Przeplyw", "{d:%Y;%j};{x}"),
        ("Debiet;Jaar;Maand;Dag", "{x};{d:%Y;%m;%d}"),
    ],
)
def test_what_runs_like_dates_is_the_time(files, header, pattern):
    assert found(files.one(daily(pattern, header))) == FLOW


def test_a_count_of_days_or_seconds_is_never_the_value(files):
    def counted(first, step):
        return "Zz,Yy\n" + "".join(f"{first + step * i},{x}\n" for i, x in enumerate(FLOW.values()))

    assert found(files.one(counted(37622, 1))) == FLOW
    assert "Add a column of dates" in files.refusal(counted(10**9, 86_400))


def test_hours_and_minutes_in_columns(files):
    times = [datetime(2003, 12, 30) + timedelta(minutes=15 * i) for i in range(500)]
    rows = "".join(f"{t:%Y-%m-%d;%H;%M};{i % 7}.5\n" for i, t in enumerate(times))
    assert files.one("Pvm;Klo;Min;Q\n" + rows).series.time.tolist() == times


def test_decimal_years_are_no_values(files):
    record = files.one(lines("{y},{y}.35,{a},900-1", "year_key,decimaldate,Qm3_s,ID"))
    assert (record.station.id, record.unit, list(record.values)) == ("900-1", "m3/s", A)
    assert files.one(lines("{y}.35,{a}", "t,flow")).years == YEARS


def test_several_columns_can_be_named_as_the_time(files):
    shuffled = dict(sorted(FLOW.items(), key=lambda item: item[1]))
    text = daily("{d.day},{x},{d.month},{d.year},{n}", flows=shuffled)
    assert found(files.one(text, columns={"time": [4, 3, 1], "value": 2})) == FLOW
    text = daily("{d:%j},{x},{d.year}", flows=shuffled)
    assert found(files.one(text, columns={"time": [3, 1]})) == FLOW
    text = daily("{d},7,{x}", flows=shuffled)
    assert min(files.one(text, columns={"time": [1, 2]}).dates) == "2003-01-01T07:00"


@pytest.mark.parametrize("columns", [{"value": "7"}, {"value": "7", "time": [3, 8, 5]}])
def test_water_years_and_months_beside_calendar_ones(files, columns):
    rows = (
        f"1599001,OLSZYNA,{d.year + (d.month > 10)},{(d.month + 1) % 12 + 1},{d.day},"
        f"{round(9 * x)},{x},{d.month},99.9\n"
        for d, x in FLOW.items()
    )
    text = "".join(rows)
    assert offered(files.refusal(text)) == ["6", "7"]
    record = files.one(text, columns=columns)
    assert (record.station.id, found(record)) == ("1599001", FLOW)


@pytest.mark.parametrize(("pattern", "header"), [("{x}", ""), ("{i},{x}", "year,flow")])
def test_days_without_dates_are_not_years(files, pattern, header):
    text = daily(pattern, header).replace("\n0,40.0", "")
    assert "Add a column of dates" in files.refusal(text)


def test_many_undated_years_are_read_up_to_a_limit(files):
    assert len(files.one(lines("{a}") * 666).values) == 9990
    assert "limit of 10000" in files.refusal(lines("{a}") * 667)


def test_a_model_s_calendar(files):
    rows = (f"2031-{m:02}-{d:02},{m}.{d:02}\n" for m in range(1, 13) for d in range(1, 31))
    record = files.one("date,flow\n" + "".join(rows))
    assert [(o.year, o.value) for o in sample(record).gauged] == [(2031, 12.3)]
    assert "out by five days" in told(record)


def test_dated_lines_of_a_header_block_are_not_observations(files):
    block = "Zero:\n since:;Height [m]:\n01.01.1971;402,15\n01.01.1990;401,15\nUnit:;m3/s\nValues:"
    record = files.one(daily("{d:%d.%m.%Y};{c}", block))
    assert (record.unit, found(record)) == ("m3/s", FLOW)
    assert "“01.01.1971 402,15”" in told(record)


@pytest.mark.parametrize(
    ("above", "pattern"),
    [
        ("01.01.1971;402.15\n\nPäivä;Virtaama", "{d};{x}"),
        ("01.01.1971;402.15\nAltitude;402.15\n", "{d:%Y;%m;%d};{x}"),
        ("Zero of the gauge:;411,20 m (DHHN2016)\n", "{d:%Y%m%d};{x}"),
        ("Altitude;402.15\n", "{x};{d}"),
    ],
)
def test_numbers_that_stand_apart_above_a_series_are_neither_row_nor_header(files, above, pattern):
    record = files.one(daily(pattern, above))
    assert (record.station.id, found(record)) == ("gauge", FLOW)


@pytest.mark.parametrize("stray", ["1971-01-01,402.15\n{}", "{}2040-01-01,402.15\n"])
def test_a_row_far_from_the_others_is_warned_of(files, stray):
    (notice,) = files.one(stray.format(daily("{d},{x}"))).notices
    assert (notice.code, notice.severity) == ("stray-rows", "critical")
    assert re.search("(1971|2040)-01-01", str(notice))


GAPPY = {day: -1 if day.month == 5 else x for day, x in FLOW.items()}
WITHOUT_MAY = {day: x for day, x in FLOW.items() if day.month != 5}


@pytest.mark.parametrize("header", ["", "date,flow", "date,level (m)"])
def test_one_negative_number_repeated_is_a_gap_until_the_user_says(files, header):
    text = daily("{d},{x}", header, GAPPY)
    record = files.one(text)
    assert (found(record), codes(record)) == (WITHOUT_MAY, {"assumed-missing-mark"})
    for options, values in (({"missing": [-1]}, WITHOUT_MAY), ({"not_missing": [-1]}, GAPPY)):
        record = files.one(text, **options)
        assert (found(record), codes(record)) == (values, set())


def test_a_level_may_sink_just_below_its_datum(files):
    levels = {day: i % 40 - 1 for i, day in enumerate(DAYS)}
    assert found(files.one(daily("{d},{x}", "date,level (cm)", levels))) == levels


@pytest.mark.parametrize("line", ["Missing values: 8888", "# 8888 = no data", "Fehlwert;8888"])
def test_a_mark_that_the_file_declares(files, line):
    flows = {day: 8888 if x == -1 else x for day, x in GAPPY.items()}
    assert found(files.one(daily("{d};{x}", f"{line}\n\ndate;flow", flows))) == WITHOUT_MAY


def test_columns_in_different_units_are_one_gauge_s(files):
    text = daily("{d};{n};{x};8.{i}", "Datum;vodostaj (cm);pretok (m3/s);temp. vode (°C)")
    record = files.one(text)
    assert (record.station.id, record.unit, found(record)) == ("gauge", "m3/s", FLOW)
    assert files.one(text, variable="level").unit == "cm"
    text = daily("{d};{n};{x}", "Datum;vodostaj (cm);voda (°C)")
    assert "wide" not in files.refusal(text)
    assert files.one(text, columns={"value": "vodostaj"}).station.id == "gauge"


def test_sheets_of_different_variables_are_one_gauge_s(files):
    book = {
        "Pretok": [["Year", "m3/s"], *zip(YEARS, A, strict=True)],
        "Vodostaj": [["Year", "x (cm)"], *zip(YEARS, B, strict=True)],
    }
    record = files.one(book)
    assert (record.station.id, list(record.values)) == ("gauge", A)
    assert "not used: Vodostaj" in told(record)
    assert list(files.one(book, sheet="Vodostaj").values) == B


def test_a_datum_is_not_an_id(files):
    datum = "Pegelnullpunktshöhe:;411,20 m NHN (DHHN2016)\n\nDatum;Wasserstand [cm]"
    assert files.one(daily("{d};{c}", datum)).station.id == "gauge"
    titled = f"Messstellen-Nr.:;19990001\n{datum}"
    assert files.one(daily("{d};{c}", titled)).station.id == "19990001"


@pytest.mark.parametrize("corner", ["", "Pvm"])
def test_stations_numbers_as_headers(files, corner):
    records = files.all(daily("{d},{x},{n},{x}", f"{corner},1999008,69990000,PRESA"))
    assert list(records) == ["1999008", "69990000", "PRESA"]
    assert found(records["1999008"]) == FLOW


def test_facts_in_the_header_row(files):
    header = 'Datum;Tagesmittelwert;"Stationsnummer: 5999001";Durchfluss in m³/s;Fehlwerte: -777'
    record = files.one(daily("{d};{c}", header, FLOW | {DAYS[9]: -777}))
    assert (record.station.id, record.unit, len(found(record))) == ("5999001", "m3/s", 730)


def test_a_unit_that_pushes_the_header_aside(files):
    header = "Datum;Mittelwert;Maximum;Abfluss [m³/s];Prüfstatus"
    text = daily("{d};1,{i};{c};Rohdaten", header)
    assert offered(files.refusal(text)) == ["Mittelwert", "Maximum"]
    record = files.one(text, columns={"value": "Maximum"})
    assert (record.unit, found(record), flagged(record, "provisional")) == ("m3/s", FLOW, DAYS)


def test_an_empty_column_is_not_preferred(files):
    text = lines("{y},{b},", "year,level (m),flow (m3/s)")
    assert "set columns.value to one of: level (m)" in files.refusal(text)
    assert list(files.one(text, columns={"value": "level (m)"}).values) == B


@pytest.mark.parametrize("header", ["Approval", "Zzz"])
def test_a_column_of_approval_is_kept_as_flags(files, header):
    text = re.sub("(2004-.*)final", r"\1provisional", daily("{d},{x},final", f"date,flow,{header}"))
    years = sample(files.one(text), exclude_flags={"provisional": "no"}).gauged
    assert [o.year for o in years] == [2003]


def test_another_column_s_flags_are_not_taken(files):
    text = daily("{d},{x},,{n},rejected", "date,RD,RD flag,TX,TX flag")
    record = files.one(text, columns={"value": "RD"})
    assert flagged(record, "rejected") == []
    assert "not kept as flags: TX flag" in told(record)


@pytest.mark.parametrize("unit", ["0.1 mm", "1/10 mm", "tenths of mm"])
def test_tenths_are_converted(files, unit):
    record = files.one(daily("{d},{n}", f"date,rain ({unit})"))
    assert (record.unit, found(record)) == ("mm", FLOW)


def test_a_legend_explains_its_columns(files):
    legend = (
        "# YYYYMMDD = Datum (YYYY=jaar MM=maand DD=dag)\n"
        "# Q        = Globale straling (in J/cm2) / Global radiation (in J/cm2)\n"
        "# DR       = Duur van de neerslag (in 0.1 uur) / Precipitation duration (in 0.1 hour)\n"
        "# RH       = Etmaalsom van de neerslag (in 0.1 mm) (-1 voor <0.05 mm)\n"
        "# STN,YYYYMMDD,    Q,   DR,   RH"
    )
    rain = FLOW | dict.fromkeys(DAYS[:9], -0.1)
    text = daily("  260,{d:%Y%m%d}, 9{n}, 1{n}, {n}", legend, rain)
    assert "Not used: Q, DR." in told(files.one(text))
    for options in ({}, {"columns": {"value": "RH"}}):
        record = files.one(text, **options)
        assert (record.station.id, record.variable, record.unit) == ("260", "rainfall", "mm")
        assert found(record) == FLOW | dict.fromkeys(DAYS[:9], 0)


def sub_daily(hours, value):
    times = [datetime(2001, 1, 1) + timedelta(hours=h) for h in range(0, 8760, hours)]
    return "".join(f"{t:%Y-%m-%d %H:%M},{value(t)}\n" for t in times)


@pytest.mark.parametrize(("unit", "total"), [("mm/h", 48), ("mm/day", 2), ("mm", 16)])
def test_a_rate_is_not_summed_as_a_depth(files, unit, total):
    rows = sub_daily(3, lambda t: 2 * (t.date() == date(2001, 6, 6)))
    result = sample(files.one(f"time,rain ({unit})\n{rows}"), duration_days=2)
    assert (result.unit, result.gauged[0].value) == ("mm", total)


def test_the_repeated_autumn_hour_is_no_conflict(files):
    rows = "time,rain (mm)\n" + sub_daily(1, lambda t: 0)

    def twice(moment):
        return files.one(rows.replace(f"{moment},0\n", f"{moment},7\n{moment},5\n"))

    assert sample(twice("2001-10-28 02:00"), duration_days=1).gauged[0].value == 12
    for moment in ("2001-10-27 02:00", "2001-10-28 14:00", "2001-07-01 02:00"):
        assert "two different values" in str(sample(twice(moment)).failure)


def test_a_list_of_wet_days_is_no_seasonal_gauge(files):
    days = [date(2001, 1, 1) + timedelta(i) for i in range(2191)]
    wet = {d: 1.5 + d.year % 10 for i, d in enumerate(days) if i % (2 if d.month < 9 else 5) == 0}
    record = files.one(daily("{d},{x}", "date,rain (mm)", wet))
    assert "min_coverage: 0" in str(sample(record).notices)
    assert [o.value for o in sample(record, min_coverage=0).gauged] == [2.5 + i for i in range(6)]
    assert "seasonal-gauge" not in codes(sample(files.one(daily("{d},{x}", "date,flow", wet))))


def test_a_refusal_shows_the_lines_and_each_column_that_it_offers_works(files):
    text = lines("{y},{a},127,{b},", "year,Q,status,Q,Q")
    refusal = files.refusal(text)
    assert "“2001,212,127,41.5,”" in refusal
    read = [list(files.one(text, columns={"value": name}).values) for name in offered(refusal)]
    assert read == [A, B]
    assert "The file has: “2007,6l0”" in files.refusal(PLAIN.replace("610", "6l0"))


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("year,Peak flow (cfs)", "maxima"),
        ("year,AMAX", "maxima"),
        ("Annual maximum flows\nyear,flow", "maxima"),
        ("year,Annual minimum", "minima"),
        ("year,7-day low flow", "minima"),
        ("Peaks over threshold\nyear,peak flow", "events"),
        ("year,flow", "unknown"),
        ("year,Low Moor", "unknown"),
        ("Annual flows at Low Moor\nyear,flow", "unknown"),
        ("Annual maxima and minima\nyear,flow", "unknown"),
        ("year,Minimum of the daily maxima", "unknown"),
        ("year,rain 60 min (mm)", "unknown"),
        ("year,P30min", "unknown"),
        ("year,rain_10min", "unknown"),
        ("year,15-min flow", "unknown"),
        ("year,max 60 min rain (mm)", "maxima"),
        ("Annual peak flows from 15 min data\nyear,flow", "unknown"),
        ("Annual peak flows (minimum 330 days of record)\nyear,flow", "unknown"),
        ("Annual flows (minimum of 330 days)\nyear,flow", "unknown"),
        ("Annual peak flows, minimum coverage 90%\nyear,flow", "unknown"),
        ("Annual low flows (max 30 days missing)\nyear,flow", "unknown"),
        ("Annual minimum 7-day flow\nyear,flow", "minima"),
        ("Annual maximum flow, derived from POT data\nyear,flow", "unknown"),
        ("Annual maxima; peaks above bankfull are estimated\nyear,flow", "maxima"),
        ("Peaks above 150 m3/s\nyear,flow", "events"),
    ],
)
def test_what_a_table_says_that_it_holds(files, header, kind):
    record = files.one(lines("{y},{a}", header))
    assert (record.kind, pairs(record)[0]) == (kind, (2001, 212))


@pytest.mark.parametrize(
    ("text", "name", "options", "named_by_file"),
    [
        (PLAIN, "27001.csv", {}, True),
        ("Station: 27001\n" + PLAIN, "27001.csv", {}, False),
        (PLAIN, "27001.csv", {"station": "27001"}, False),
        (PLAIN, "USGS01013500.csv", {}, False),
        (lines("nidd,{y},{a}", "station,year,flow"), "nidd.csv", {}, False),
        (samples.HYDROPORTAIL, "H308000101.csv", {}, False),
        (samples.HYDROPORTAIL, "export.csv", {}, True),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_an_id_that_is_only_the_file_s_name(files, text, name, options, named_by_file):
    record = files.one(text, name, **options)
    assert record.named_by_file is named_by_file
    assert type(record.station.id) is str


def test_inspect_gives_the_warnings_of_a_run(files, capsys):
    files.write(PLAIN.replace("610", "61000"))
    project = load_project([files.write("sources: [gauge.csv]", "config.yaml")])
    assert inspect_project(project, values=False) == 0
    assert re.search(r"Warning: 1 value is about \d+ times larger", capsys.readouterr().out)
