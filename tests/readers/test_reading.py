"""What holds for every file: refusals, settings, and records that depend on their own rows only."""

import bz2
import subprocess
import sys
from dataclasses import fields, replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from hydrofreq.readers import ReadError, ReadOptions, Record, check_size, delimited, read, sheet
from tests.readers import samples
from tests.readers.helpers import YEARS, A, lines, pairs, told

PLAIN = lines("{y},{a}", "year,flow")


ADAPTERS = {f.name: TypeAdapter(f.type) for f in fields(Record) if f.name != "series"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
        (b"\n<!DOCTYPE html>\n<html><body>Error 404<br>\n2001,212</body></html>", "web page"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (bz2.compress(PLAIN.encode()), "Unpack"),
        (b"ZDSS" + bytes(99), "HEC-DSS"),
        (b'<?xml version="1.0"?>\n<ows:ExceptionReport a="b"/>', "“<ows:ExceptionReport"),
        (bytes(range(256)) * 4, "neither text nor"),
        (b'{"error": 500}', "JSON"),
        (b"No sites/data found using the selection criteria specified\n", "no column of numbers"),
        (b"404 Not Found\n", "no column of numbers"),
        (b"Error 503 Service Unavailable\nRetry in 30 seconds\n", "no column of numbers"),
        (b"year,flow\n", "no column of numbers"),
        (b"agency_cd\tsite_no\tpeak_dt\tpeak_va\n5s\t15s\t10d\t8s\n", "no data rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_data_is_refused_with_its_cause(files, content, cause):
    assert cause in files.refusal(content)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(ReadError, match=r"^absent\.csv: there is no such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(ReadError, match="not a file"):
        read(tmp_path)


def test_size_limit(files):
    assert "max_megabytes" in files.refusal(PLAIN, max_megabytes=0.0001)
    check_size(files.write(PLAIN), ReadOptions())
    with pytest.raises(ReadError, match="above the limit"):
        check_size(files.write(PLAIN), ReadOptions(max_megabytes=0.0001))
    assert "stray cells" in files.refusal(PLAIN * 99 + "," * 9999, max_megabytes=1)


@pytest.mark.parametrize(
    "options", [{"encoding": "klingon"}, {"date_format": "%d/%m"}, {"colums": {}}, {"format": "x"}]
)
def test_wrong_options_are_named(files, options):
    with pytest.raises(ReadError, match=next(iter(options))):
        read(files.write(PLAIN), **options)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"]
)
def test_encodings(files, encoding):
    record = files.one(lines("Río;{y};{a}", "Estación;Año;Caudal (m³/s)").encode(encoding))
    assert (record.station.id, record.unit, list(record.values)) == ("Río", "m3/s", A)
    assert ("cp1252" in told(record)) == (encoding == "cp1252")


def test_another_code_page_is_a_setting(files):
    content = lines("Волга,{y},{a}", "station,year,flow").encode("cp1251")
    assert files.one(content, encoding="cp1251").station.id == "Волга"
    assert "Set encoding" in files.refusal(content)
    assert "line 2: the text is not valid utf-8" in files.refusal(content, encoding="utf-8")


def test_one_station_whatever_its_bytes(files):
    content = "station,year,flow\nRío,2001,1\nRi\u0301o,2002,2\n".encode() + b"R\xedo ,2003,4\n"
    assert list(files.one(content).values) == [1, 2, 4]


def test_unit_setting(files):
    record = files.one(lines("{y},{a}", "year,max"), unit="cumecs")
    assert (record.unit, record.variable) == ("m3/s", "flow")
    assert files.one(PLAIN, unit="km/h").unit == "km/h"
    assert files.one(samples.CAMELS, unit="m3/s").unit == "m3/s"
    assert "in ft3/s, but unit is set to m3/s" in files.refusal(samples.USGS_PEAKS, unit="m3/s")


def test_station_setting_names_the_only_station_or_picks_one(files):
    assert files.one(PLAIN, station="007").station.id == "007"
    wide = lines("{y},{a},{b}", "year,Nidd,Ouse")
    assert list(files.one(wide, station="Nidd").values) == A
    assert "2 stations" in files.refusal(wide, station="Aire")


def test_a_setting_that_a_format_cannot_honour_is_refused(files):
    assert "columns does not apply" in files.refusal(samples.GRDC, columns={"value": "x"})
    assert "asked for" in files.refusal(samples.GRDC, variable="level")


def test_separator_setting(files):
    assert list(files.one("212,41\n340,77\n").values) == [212.41, 340.77]
    assert list(files.one("212,41\n340,77\n", separator=",", columns={"value": "1"}).values) == [
        212,
        340,
    ]


def test_lines_are_counted_across_blocks_of_text(files, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK_SIZE", 20)
    record = files.one(PLAIN.replace("2007", "\n2007").replace("\n", "\r\n"))
    assert [peak.line for peak in record.peaks] == [*range(2, 8), *range(9, 18)]
    assert list(record.values) == A


def test_lines_are_counted_across_quoted_breaks_and_batches(files, monkeypatch):
    monkeypatch.setattr(sheet, "_CHUNK_CELLS", 3)
    monkeypatch.setattr(sheet, "_MOST_NUMBERED", 2)
    rows = [f"{1700 + i},{i + 0.5}" for i in range(350)]
    rows[1] += ',"two\nlines"'
    rows[340] += ",,,late"
    record = files.one("year,flow,note\n" + "\n".join(rows))
    assert [peak.line for peak in record.peaks] == [2, 3, *range(5, 353)]
    assert list(record.values) == [i + 0.5 for i in range(350)]


def fingerprint(record):
    series = record.series
    arrays = series and (
        series.time.tolist(),
        series.value.tobytes(),
        series.flag.tolist(),
        series.flag_sets,
    )
    return arrays, replace(
        record, series=None, peaks=tuple(replace(p, line=0) for p in record.peaks)
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "site,year,flow,flag\nB,2001,9,\nA,2001,5,E\nA,2002,6,\n",
            ""
            ""
            ""
            ""
            ""
            "site,year,flow,flag\nÉ,1950/51,<2.5,x\nB,2001,NA,E\nA,2001,5,E\nB,2002,7,\nA,2002,6,\n",
        ),
        (
            ""
            ""
            ""
            ""
            ""
            "site;date;flow;flag\nA;2001-01-01;5;P\nA;2001-01-02;6;E\nA;2001-01-03;6;\nB;2001-01-01;9;\n",
            ""
            ""
            ""
            ""
            ""
            "site;date;flow;flag\nB;2001-01-01;9,5;E\nB;2001-01-02;Ice;X\nA;2001-01-01;5;P\nA;2001-01-02;6;E\nA;2001-01-03;6;\n",
        ),
        (
            "year,A,B\n2001,5,9\n2002,6,8\n",
            "year,C,A,B\n2000,1,NA,4\n2001,7,5,9\n2002,3,6,8\n2003,2,,1\n",
        ),
        (
            "site_no,peak_dt,peak_va,peak_cd\nA,2001-01-01,5,6\nB,2001-01-01,9,\n",
            "site_no,peak_dt,peak_va,peak_cd\nB,1890,,7\nA,2001-01-01,5,6\nB,2001-01-01,x1,2\n",
        ),
    ],
)
def test_a_record_does_not_depend_on_other_stations(files, before, after):
    assert fingerprint(files.all(before)["A"]) == fingerprint(
        files.all(after.encode("cp1252"))["A"]
    )


@pytest.mark.parametrize("name", samples.SAMPLES)
def test_records_survive_json(files, name):
    for record in read(files.write(getattr(samples, name))):
        for field, adapter in ADAPTERS.items():
            value = getattr(record, field)
            assert adapter.validate_json(adapter.dump_json(value)) == value


def test_what_a_library_user_sees(files):
    record = files.one(PLAIN, unit="m3/s")
    assert repr(record) == "<Record 'gauge' from gauge.csv: 15 annual rows, m3/s>"
    assert pairs(record) == list(zip(YEARS, A, strict=True))


def test_reading_needs_no_heavy_library(files):
    code = "import sys, hydrofreq; hydrofreq.read(sys.argv[1]); "
    code += "print({'pandas', 'scipy'} & {*sys.modules})"
    result = subprocess.run(
        [sys.executable, "-c", code, files.write(PLAIN)], capture_output=True, text=True, check=True
    )
    assert result.stdout.strip() == "set()"


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([PLAIN, *(getattr(samples, name) for name in samples.SAMPLES)]),
    st.floats(0, 1),
    st.integers(0, 40),
    st.text('0123456789,;.\t\n "-/:#a', max_size=4),
)
def test_a_damaged_file_is_read_or_refused_with_a_cause(files, text, where, length, noise):
    start = int(where * len(text))
    try:
        records = read(files.write(text[:start] + noise + text[start + length :]))
    except ReadError as error:
        assert "not understood" not in str(error), error.__cause__
    else:
        assert all(record.failure or len(record.values) for record in records)
