"""Times and headers as loggers, archives and simulations write them."""

from datetime import UTC, date, datetime, timedelta

import pytest

from tests.readers.helpers import YEARS, A, B, lines, pairs, told
from tests.readers.series_files import DAYS, FLOW, daily, flagged, found


def unix(header, per_second=1, flows=FLOW):
    seconds = (int(datetime(d.year, d.month, d.day, tzinfo=UTC).timestamp()) for d in flows)
    rows = (f"{s * per_second},{x}\n" for s, x in zip(seconds, flows.values(), strict=True))
    return header + "\n" + "".join(rows)


@pytest.mark.parametrize("per_second", [1, 1000, 10**9])
def test_unix_times_under_a_time_header(files, per_second):
    record = files.one(unix("timestamp,flow", per_second))
    assert found(record) == FLOW
    assert "Unix times" in told(record)


def test_unix_times_that_the_config_declares(files):
    assert found(files.one(unix("zz,flow"), date_format="%s")) == FLOW
    assert found(files.one(unix("zz,flow"), columns={"time": "zz"})) == FLOW
    early = {date(1969, 6, 1) + timedelta(i): x for i, x in enumerate(FLOW.values())}
    assert found(files.one(unix("time,flow", flows=early), date_format="%s")) == early


def test_an_hour_written_in_digits_is_no_unix_time(files):
    assert found(files.one(daily("{d:%Y%m%d}00,{x}", "time,flow"))) == FLOW


@pytest.mark.parametrize(
    ("pattern", "header"),
    [
        ("{d}", "date"),
        ("{d:%d/%m/%Y}", "date"),
        ("{d:%Y%m%d}", "date"),
        ("{d:%d %b %Y}", "date"),
        ("{d.year},{d.month},{d.day}", "year,month,day"),
    ],
)
def test_a_simulation_runs_past_2200(files, pattern, header):
    flows = {date(2200, 1, 1) + timedelta(i): x for i, x in enumerate(FLOW.values())}
    assert found(files.one(daily(pattern + ",{x}", header + ",flow", flows))) == flows


@pytest.mark.parametrize("first", [2195, 2500])
def test_annual_values_past_2200(files, first):
    series = list(enumerate(A, first))
    assert pairs(files.one("year,flow\n" + "".join(f"{y},{a}\n" for y, a in series))) == series


def test_a_lone_year_past_2200_is_a_slip(files):
    for pattern in ("{y},{a}", "{y}-03-{d},{a}"):
        assert "line 8" in files.refusal(lines(pattern, "year,flow").replace("2007", "2907"))


@pytest.mark.parametrize(
    ("pattern", "header"),
    [
        ("{d:%j},{d.month},{d.day},{d.year},{x}", "tobs,month,day,year,flow"),
        ("{d.year},{d.month},{d:%j},{x}", "year,month,doy,flow"),
        ("15/08/1974,{d},{x}", "Date opened,Date,flow"),
        ("7,15/08/1974,{d.year},{d.month},{d.day},{x}", "station,Opened,year,month,day,flow"),
        ("1974-08-15,402,{d},{x}", "FechaInstalacion,Zz,Fecha,Caudal"),
        ("{d:%Y %m %d} 12\t31{i}.5\t{x}", "Year Mnth Day Hr dayl(s) flow(m3/s)"),
        ("{d:%Y %m %d}\t{x}", "Year Month Day flow"),
        ("00:00:00 {d:%d/%m/%Y},{x}", "Date,flow"),
    ],
)
def test_the_columns_that_give_the_day(files, pattern, header):
    assert found(files.one(daily(pattern, header))) == FLOW


def test_a_day_of_opening_beside_serial_dates(files):
    rows = "".join(f"27256,{37622 + i},{x}\n" for i, x in enumerate(FLOW.values()))
    assert found(files.one("Date opened,Date,flow\n" + rows)) == FLOW


def test_each_station_has_its_own_day_of_opening(files):
    pattern = "A,1974-08-15,{d},{x}\nB,1981-02-20,{d},{x}"
    records = files.all(daily(pattern, "station,Date opened,Date,flow"))
    assert {name: found(record) for name, record in records.items()} == {"A": FLOW, "B": FLOW}


def test_a_tall_header_with_notes_beside_the_first_rows(files):
    header = (
        '"Time","999001",,"999001",\n"and","100.00",,"141.00",\n'
        '"Date","Level (Metres)",,"Discharge (ML/d)",\n,"Mean","Qual","Mean","Qual"'
    )
    rows = daily("00:00:00 {d:%d/%m/%Y},1.{i},130,{x},130", header).splitlines()
    rows[4] += ",Sites:"
    rows[5] += ",999001 - EXAMPLE RIVER"
    rows[6:90] = [row.removesuffix("130") + "140" for row in rows[6:90]]
    record = files.one("\n".join(rows) + "\n")
    assert (record.station.id, record.unit, found(record)) == ("999001", "ML/day", FLOW)


@pytest.mark.parametrize(
    ("header", "pattern", "name"),
    [
        ("  Year  5 min   24 h\n Année", "  {y} {b:6} {a:6}", "24 h"),
        ("Year 5 min 24 h", "{y} {b} {a}", "24 h"),
        ("Year Old weir New weir", "{y} {b:8} {a:8}", "New weir"),
    ],
)
def test_aligned_headers_with_spaces(files, header, pattern, name):
    text = "Station: 99X0001\n\nTable 1 : Annual Maximum (mm)\n\n" + lines(pattern, header)
    record = files.one(text, columns={"value": name})
    assert (record.station.id, record.unit) == ("99X0001", "mm")
    assert pairs(record) == list(zip(YEARS, A, strict=True))


@pytest.mark.parametrize("header", ["NivelAprobacion", "Approval level"])
def test_a_level_of_approval_is_a_flag(files, header):
    text = daily("{d},{x},Definitivo", f"Fecha,Valor,{header}").replace(
        "Definitivo", "Preliminar", 3
    )
    assert flagged(files.one(text), "provisional") == DAYS[:3]


def test_a_thousand_stations_in_rows(files):
    rows = "".join(f"G{i:04},{A[i % 15] + i},{B[i % 15]},{i}.5\n" for i in range(1000))
    records = files.all("station,2001,2002,2003\n" + rows)
    assert len(records) == 1000
    assert pairs(records["G0016"]) == [(2001, 356), (2002, 77.25), (2003, 16.5)]
