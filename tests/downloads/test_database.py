"""A query as a source, on SQLite. postgresql_check.py does the same on PostgreSQL."""

import sqlite3
from contextlib import closing

import pytest

from hydrofreq.readers import read
from tests.command import FLOODS
from tests.downloads.helpers import fetch, only_record, snapshots

QUERY = "select station, year, flow from peaks order by station, year"


@pytest.fixture(autouse=True)
def database(tmp_path, monkeypatch):
    path = tmp_path / "gauges #1.db"
    rows = [(s, y, v / 1000 + 1) for s in ("007", "b") for y, v in enumerate(FLOODS, 2001)]
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("create table peaks (station text, year integer, flow real)")
        connection.executemany("insert into peaks values (?, ?, ?)", rows)
        connection.execute("update peaks set flow = null where station = 'b' and year = 2002")
    monkeypatch.setenv("HYDRO_DB", f"sqlite:///{path.name}")
    return path


def source(query=QUERY, **keys):
    return {"database": "HYDRO_DB", "query": query, **keys}


def test_rows_are_read_as_a_table(tmp_path):
    fetch(tmp_path, source())
    first, second = read(*snapshots(tmp_path))
    assert (first.station.id, list(first.values)) == ("007", [v / 1000 + 1 for v in FLOODS])
    assert second.peaks[1].value is None
    assert "1 unchanged" in fetch(tmp_path)


def test_the_query_goes_to_the_database_as_it_is_written(tmp_path):
    query = (
        "-- peaks; all\nselect year, flow from peaks where station like '0%' or station = ':a;';"
    )
    fetch(tmp_path, source(query))
    assert (only_record(tmp_path).station.id, len(only_record(tmp_path).peaks)) == ("HYDRO_DB", 15)


def test_a_query_cannot_write(tmp_path, database):
    before = database.read_bytes()
    query = "with old as (select 1) delete from peaks returning station, year, flow"
    assert "readonly" in fetch(tmp_path, source(query), status=3)
    assert database.read_bytes() == before


ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n) select {} from n"


@pytest.mark.parametrize(
    ("given", "why"),
    [
        (source("select * from floods"), "no such table: floods"),
        (source("select year, x'00' as flow from peaks"), "binary data"),
        (source("select * from peaks where year < 0"), "cannot be read"),
        (source(ENDLESS.format("max(i)"), timeout=0.05), "within 0.05 s"),
        (source(ENDLESS.format("i"), max_megabytes=0.01), "above the limit"),
    ],
)
def test_a_query_that_fails_says_why(tmp_path, given, why):
    assert why in fetch(tmp_path, given, status=3)
    assert snapshots(tmp_path) == {}


@pytest.mark.parametrize(
    ("url", "why"),
    [
        ("", "HYDRO_DB is not set"),
        ("s3cret", "holds no URL"),
        ("nosuch://me:s3cret@localhost/db", "holds no URL"),
        ("sqlite://me:an@s3cret@localhost/db", "holds no URL"),
        ("sqlite+pysqlcipher://:s3cret@/absent.db", "is not installed"),
        ("sqlite:///s3cret.db", "cannot be opened"),
    ],
)
def test_a_database_that_cannot_be_opened_leaves_the_snapshot(tmp_path, monkeypatch, url, why):
    fetch(tmp_path, source())
    before = snapshots(tmp_path)
    monkeypatch.setenv("HYDRO_DB", url)
    said = fetch(tmp_path, status=3)
    assert why in said and "s3cret" not in said
    assert snapshots(tmp_path) == before
    assert not (tmp_path / "s3cret.db").exists()
