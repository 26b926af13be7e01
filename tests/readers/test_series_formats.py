"""ZRXP, eHYD, GHCN-Daily, Hidroweb, the Environment Agency, WaterML, NetCDF and Parquet."""

import json
import sys
from datetime import date

import netCDF4
import numpy as np
import pandas as pd
import pytest

from hydrofreq.readers import ReadError, read
from tests.readers.helpers import told
from tests.readers.series_files import DAYS, FLOW, codes, daily, flagged, found, sample

MONTHS = [day for day in DAYS if day.day == 1]
MARKED = DAYS[40]


def of_month(first):
    return [day for day in DAYS if (day.year, day.month) == (first.year, first.month)]


def dly(element):
    def cell(day):
        return f"{round(10 * FLOW[day]):5} {'G' if day == MARKED else ' '}6"

    rows = ("".join(map(cell, of_month(m))) + "-9999   " * (31 - len(of_month(m))) for m in MONTHS)
    return "".join(f"ZZC00990001{m:%Y%m}{element}{r}\n" for m, r in zip(MONTHS, rows, strict=True))


def hidroweb(prefix="Vazao"):
    def row(month, level, mean, factor):
        days = of_month(month)
        values = [f"{factor * FLOW[day]:.2f}".replace(".", ",") for day in days]
        statuses = ["3" if day == MARKED else "1" for day in days]
        cells = [*values, *[""] * (31 - len(days)), *statuses, *["0"] * (31 - len(days))]
        return f"49990001;{level};{month:%d/%m/%Y};{mean};999;{';'.join(cells)};\n"

    names = [f"{prefix}{day:02}{suffix}" for suffix in ("", "Status") for day in range(1, 32)]
    header = f"EstacaoCodigo;NivelConsistencia;Data;MediaDiaria;Maxima;{';'.join(names)}\n"
    # The first year has been checked; each month also has a reading at a fixed hour.
    rows = [row(m, 1, 0, 3) + row(m, 1, 1, 2 if m.year == 2003 else 1) for m in MONTHS]
    return (
        "Código da Estação:49990001\n\n"
        + header
        + "".join(rows + [row(m, 2, 1, 1) for m in MONTHS[:12]])
    )


def mark(text, day, old, new):
    return "".join(r.replace(old, new) if day in r else r for r in text.splitlines(keepends=True))


def waterml_1(code, statistic, unit, pattern="{x}"):
    values = daily(f'<value qualifiers="A" dateTime="{{d}}T00:00:00.000">{pattern}</value>')
    return (
        "<timeSeries><sourceInfo><siteName>Made-up Ck</siteName><siteCode>09999003</siteCode>"
        f"</sourceInfo><variable><variableCode>{code}</variableCode><unit><unitCode>{unit}"
        f'</unitCode></unit><options><option optionCode="{statistic}"/></options>'
        "<noDataValue>-7.0</noDataValue></variable>"
        f"<values>{mark(values, str(MARKED), chr(34) + 'A', chr(34) + 'A e')}"
        '<value dateTime="2005-01-01T00:00:00.000">-7</value></values></timeSeries>'
    )


MEASURE = "http://example.invalid/id/measures/ab-12_2-flow-m-86400-m3s-qualified"
READINGS = [
    {
        "measure": {"@id": MEASURE},
        "date": str(day),
        "dateTime": f"{day}T09:00:00",
        "value": flow,
        "quality": "Suspect" if day == MARKED else "Good",
    }
    for day, flow in FLOW.items()
]
ZRXP = (
    "#ZRXPVERSION2300.100|*|SANR99001|*|SNAMEErlenau|*|\n#CNAMEW|*|CUNITcm|*|\n"
    + daily("{d:%Y%m%d}120000 {n}")
    + "## A comment\n#SANR99001|*|CNAMEQ|*|CUNITm³/s|*|RINVAL-7.0|*|\n"
    + daily("{d:%Y%m%d}120000 4 {x} 200", "#LAYOUT(timestamp,interpolation_type,value,status)|*|")
    + "20050101120000 4 -7 255\n"
)
EHYD = daily(
    "{d:%d.%m.%Y} 00:00:00   ;  {c}",
    "Messstelle:   ;Musterau\nHZB-Nummer:   ;299001\nGewässer:     ;Musterbach\n"
    "Pegelnullpunkt:\n  gültig seit: ;Höhe [m ü.A.]:\n   01.01.2003  ;402,15\n"
    "Exportzeitreihe: ;Abfluss,I,Mit,T\nEinheit:      ;m³/s\nWerte:",
)
GHCN_CSV = daily(
    '"ZZC00990001","{d}","ELM FLAT, ZZ","{n:5}",",,0,0700","  101",",I,0"',
    '"STATION","DATE","NAME","PRCP","PRCP_ATTRIBUTES","TMAX","TMAX_ATTRIBUTES"',
)
GHCN_ROWS = daily("ZZC00990001,{d:%Y%m%d},TMAX,101,,I,0,\nZZC00990001,{d:%Y%m%d},PRCP,{n},,,0,0700")
WATERML_1 = (
    '<?xml version="1.0"?>\n<timeSeriesResponse xmlns="http://www.cuahsi.org/waterML/1.1/">'
    + waterml_1("00065", "00003", "ft", "{n}")
    + waterml_1("00060", "00001", "ft3/s", "{n}")
    + waterml_1("00060", "00003", "ft3/s")
    + "</timeSeriesResponse>"
)
WATERML_2 = (
    '<w:Collection xmlns:w="http://www.opengis.net/waterml/2.0" xmlns:om="o" xmlns:x="x">'
    '<om:OM_Observation><om:observedProperty x:title="Water Course Discharge"/>'
    '<om:featureOfInterest x:href="http://example.invalid/stations/999011A" x:title="Made-up Ck"/>'
    "<om:result><w:MeasurementTimeseries><w:defaultPointMetadata><w:DefaultTVPMeasurementMetadata>"
    '<w:quality x:href="http://example.invalid/quality/good"/><w:uom code="cumec"/>'
    "</w:DefaultTVPMeasurementMetadata></w:defaultPointMetadata>"
    + mark(
        daily(
            "<w:point><w:MeasurementTVP><w:time>{d}T00:00:00.000+10:00</w:time>"
            "<w:value>{x}</w:value></w:MeasurementTVP></w:point>"
        ),
        str(MARKED),
        "</w:value>",
        '</w:value><w:metadata><w:quality x:title="suspect"/></w:metadata>',
    )
    + "</w:MeasurementTimeseries></om:result></om:OM_Observation></w:Collection>"
)
EA_CSV = daily(MEASURE + ",{d}T09:00:00,{d},{x},Good", "measure,dateTime,date,value,quality")
# The content, then its format, station, variable, unit and the role of the flag on MARKED.
FILES = {
    "zrxp": (ZRXP, "zrxp 99001 flow m3/s"),
    "zrxp with semicolons": (ZRXP.replace("|", ";"), "zrxp 99001 flow m3/s"),
    "ehyd": (EHYD + "01.01.2005 00:00:00   ;Lücke\n", "ehyd 299001 flow m3/s"),
    "dly": (dly("TMAX") + dly("PRCP"), "ghcn_daily ZZC00990001 rainfall mm rejected"),
    "ghcn by column": (
        mark(GHCN_CSV, str(MARKED), ",,0,07", ",G,0,07"),
        "ghcn_daily ZZC00990001 rainfall mm rejected",
    ),
    "ghcn by row": (
        mark(GHCN_ROWS, f"{MARKED:%Y%m%d}", ",,,0,07", ",,G,0,07"),
        "ghcn_daily ZZC00990001 rainfall mm rejected",
    ),
    "hidroweb": (hidroweb(), "hidroweb 49990001 flow None doubtful"),
    "hidroweb rain": (hidroweb("Chuva"), "hidroweb 49990001 rainfall None doubtful"),
    "ea json": (json.dumps({"items": READINGS}), "ea_hydrology ab-12_2 flow m3/s doubtful"),
    "ea csv": (
        mark(EA_CSV, str(MARKED), "Good", "Estimated"),
        "ea_hydrology ab-12_2 flow m3/s estimated",
    ),
    "waterml 1": (WATERML_1, "waterml 09999003 flow ft3/s estimated"),
    "waterml 2": (WATERML_2, "waterml 999011A flow m3/s doubtful"),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_each_format_gives_the_series(files, name, encoding):
    content, expected = FILES[name]
    record = files.one(content.encode(encoding))
    words = expected.split()
    assert [record.format, record.station.id, record.variable, str(record.unit)] == words[:4]
    assert (found(record), codes(record), record.kind) == (FLOW, set(), "series")
    assert not record.named_by_file
    assert all(flagged(record, role) == [MARKED] for role in words[4:])


def test_the_other_series_are_named_and_can_be_chosen(files):
    assert "Not used: 00065 00003, 00060 00001." in told(files.one(WATERML_1))
    assert files.one(WATERML_1, columns={"value": "00060 00001"}).values[0] == 10 * FLOW[DAYS[0]]
    assert files.one(WATERML_1, variable="level").unit == "ft"
    assert files.one(WATERML_1).convention.start_month == 10
    assert files.one(ZRXP, variable="level").unit == "cm"
    assert files.one(GHCN_CSV, columns={"value": "TMAX"}).values[0] == 10.1
    assert "one of: PRCP, TMAX" in files.refusal(GHCN_CSV, columns={"value": "SNOW"})


def test_two_series_of_flow_are_never_merged(files):
    text = EA_CSV + daily(MEASURE.replace("-m-", "-max-") + ",{d}T09:00:00,{d},{n},Good")
    assert "flow-m-86400-m3s, flow-max-86400-m3s" in files.refusal(text)
    assert found(files.one(text, columns={"value": "flow-m-86400-m3s"})) == FLOW


def test_an_answer_that_fills_its_limit_is_one_page(files):
    text = json.dumps({"meta": {"limit": len(READINGS)}, "items": READINGS})
    assert codes(files.one(text)) == {"partial-download"}


def test_a_ghcn_order_with_decimals_is_not_in_tenths(files):
    text = daily("ZZC00990001,{d},{x},", "STATION,DATE,PRCP,PRCP_ATTRIBUTES")
    record = files.one(text)
    assert (record.unit, found(record)) == (None, FLOW)


def test_hidroweb_months_that_were_not_checked_are_provisional(files):
    assert {day.year for day in flagged(files.one(hidroweb()), "provisional")} == {2004}


def test_xml_expands_and_fetches_nothing(files):
    secret = files.write("12345", "other.txt")
    for entity in (f'SYSTEM "{secret.as_uri()}"', '"&#38;b;&#38;b;"'):
        text = WATERML_1.replace("\n", f"\n<!DOCTYPE a [<!ENTITY e {entity}>]>", 1)
        assert "line 2: XML with a DOCTYPE" in files.refusal(text.replace("09999003", "&e;"))
    assert "cut short" in files.refusal(WATERML_1[:-500])


def netcdf(files, shape, *, kind="NETCDF4", calendar="standard", **variables):
    """Each variable is its dimensions, its values and its attributes."""
    path = files.folder / "gauge.nc"
    days = np.arange(shape["time"]) % len(DAYS)
    time = (["time"], days, {"units": "days since 2003-01-01", "calendar": calendar})
    with netCDF4.Dataset(path, "w", format=kind) as dataset:
        for name, size in shape.items():
            dataset.createDimension(name, size)
        for name, (dimensions, values, attributes) in {"time": time, **variables}.items():
            values = np.ma.asarray(values)
            stored = "i4" if values.dtype.kind == "i" else values.dtype
            variable = dataset.createVariable(name, stored, dimensions)
            variable.setncatts(attributes)
            variable[:] = values
    return path


VALUES = np.array(list(FLOW.values()), np.float32)
IN_M3S = {"units": "m3 s-1"}
IDS = (
    ["station", "letters"],
    np.array([list("A1"), list("B2")], "S1"),
    {"cf_role": "timeseries_id"},
)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_of_one_station(files, kind):
    marks = {"flag_values": np.array([0, 1], "i4"), "flag_meanings": "good estimated"}
    path = netcdf(
        files,
        {"time": 731},
        kind=kind,
        Qsim=(["time"], 2 * VALUES, IN_M3S),
        q=(
            ["time"],
            np.ma.masked_where(np.arange(731) == 9, VALUES),
            {**IN_M3S, "ancillary_variables": "qc"},
        ),
        qc=(["time"], (np.arange(731) == 40).astype(int), marks),
    )
    (record,) = read(path)
    assert (record.station.id, record.named_by_file, record.unit) == ("gauge", True, "m3/s")
    assert found(record) == {day: x for day, x in FLOW.items() if day != DAYS[9]}
    assert flagged(record, "estimated") == [MARKED]
    assert "Not used: Qsim" in told(record)


@pytest.mark.parametrize("layout", ["by station", "by time", "contiguous", "indexed"])
def test_netcdf_of_several_stations(files, layout):
    both = np.array([VALUES + 1, VALUES])
    variables = {
        "by station": {"q": (["station", "time"], both, IN_M3S)},
        "by time": {"q": (["time", "station"], both.T, IN_M3S)},
        "contiguous": {"n": (["station"], [731, 731], {"sample_dimension": "time"})},
        "indexed": {"i": (["time"], np.repeat([0, 1], 731), {"instance_dimension": "station"})},
    }[layout]
    shape = {"time": 731 if "q" in variables else 1462, "station": 2, "letters": 2}
    variables = {"q": (["time"], both.ravel(), IN_M3S), "id": IDS, **variables}
    first, second = read(netcdf(files, shape, **variables))
    assert (first.station.id, second.station.id, found(second)) == ("A1", "B2", FLOW)


def test_netcdf_rain_as_a_flux_in_a_model_s_calendar(files):
    rain = {"units": "kg m-2 s-1", "standard_name": "precipitation_flux"}
    flux = np.where(np.arange(720) == 59, 0.001, 0)
    (record,) = read(netcdf(files, {"time": 720}, calendar="360_day", pr=(["time"], flux, rain)))
    result = sample(record, duration_days=1)
    assert (result.unit, [o.value for o in result.gauged]) == ("mm", [86.4, 0])


def test_netcdf_that_is_no_series(files):
    grid = (["time", "y", "x"], np.ones((3, 2, 2)), IN_M3S)
    content = netcdf(files, {"time": 3, "y": 2, "x": 2}, q=grid).read_bytes()
    assert "grids" in files.refusal(content)
    assert "cut short" in files.refusal(content[:-900])
    content = netcdf(files, {"time": 731}, kind="NETCDF3_CLASSIC", q=(["time"], VALUES, IN_M3S))
    assert "cut short" in files.refusal(content.read_bytes()[:-900])


@pytest.mark.parametrize("index", [None, "date"])
def test_parquet(files, index):
    path = files.folder / "gauge.parquet"
    table = pd.DataFrame({"flow (m3/s)": VALUES}, pd.DatetimeIndex(DAYS, name=index))
    table.assign(station="007").to_parquet(path)
    (record,) = read(path)
    assert (record.station.id, record.unit, found(record)) == ("007", "m3/s", FLOW)
    assert "cut short" in files.refusal(path.read_bytes()[:-50])
    assert "max_megabytes" in files.refusal(path.read_bytes(), max_megabytes=0.001)


@pytest.mark.parametrize(
    ("module", "content", "extra"),
    [("pyarrow", b"PAR1....", "parquet"), ("netCDF4", b"CDF\x01....", "netcdf")],
)
def test_a_library_that_is_absent_is_named(files, monkeypatch, module, content, extra):
    monkeypatch.setitem(sys.modules, module, None)
    assert f"pip install 'hydrofreq[{extra}]'" in files.refusal(content)


def test_real_downloads(agency_data):
    folder = agency_data / "new_formats"
    for name, entry in json.loads((folder / "expected.json").read_text("utf-8")).items():
        try:
            (record,) = read(folder / name)
        except ReadError as error:
            assert entry["column"] in str(error)
            (record,) = read(folder / name, columns={"value": entry["column"]})
        assert record.series.time.min() > np.datetime64(date(1900, 1, 1))
        for station, expected in (entry["stations"] or {}).items():
            maxima = [o.value for o in sample(record).gauged]
            assert station in (record.station.id, "any")
            assert (len(maxima), max(maxima, default=None)) == (expected["n"], expected["max"])
            assert sum(maxima) == pytest.approx(expected["sum"])
