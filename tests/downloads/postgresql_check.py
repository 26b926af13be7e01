"""A query as a source, on a real PostgreSQL. `make postgresql-check` starts one and runs this."""

import os

import pytest
import sqlalchemy

from hydrofreq.readers import read
from tests.command import in_process, statuses
from tests.downloads.helpers import all_that_is_written, configure, fetch, snapshots

URL = sqlalchemy.make_url(os.environ["HYDRO_DB"])
TABLE = """
    drop table if exists daily;
    drop sequence if exists counter;
    create sequence counter;
    create table daily as
    select station, day::date, (10 + (extract(epoch from day)::bigint / 86400) ^ 2 / 7e4
        - floor((extract(epoch from day)::bigint / 86400) ^ 2 / 7e4 / 301) * 301)::numeric(8, 3)
        as flow
    from generate_series('2000-01-01'::timestamp, '2015-12-31', '1 day') as day,
        unnest(array['007', 'b']) as station
"""


def execute(statement):
    engine = sqlalchemy.create_engine(URL, poolclass=sqlalchemy.NullPool)
    with engine.begin() as connection:
        result = connection.exec_driver_sql(statement)
        return result.scalar() if result.returns_rows else None


@pytest.fixture(autouse=True)
def daily():
    execute(TABLE)


def source(query, **keys):
    return {"database": "HYDRO_DB", "query": query, "unit": "m3/s", **keys}


def test_a_network_runs_from_a_query(tmp_path):
    query = "select station, day::timestamp, flow from daily where station like '%' order by 1, 2;"
    configure(tmp_path, source(query))
    in_process(tmp_path, "run")
    assert statuses(tmp_path / "results") == {"007": "ok", "b": "ok"}
    series = read(*snapshots(tmp_path))[0].series
    assert len(series.value) == 5844
    assert series.value.max() == float(execute("select max(flow) from daily"))
    assert "all up to date" in in_process(tmp_path, "run")


@pytest.mark.parametrize(
    "query",
    [
        "with gone as (delete from daily returning *) select * from gone",
        "select day, nextval('counter') as flow from daily",
        "select * into copy_of_daily from daily",
    ],
)
def test_a_query_cannot_write(tmp_path, query):
    assert "the query failed" in fetch(tmp_path, source(query), status=3)
    assert execute("select count(*) from daily") == 2 * 5844
    assert execute("select is_called from counter") is False
    assert execute("select to_regclass('copy_of_daily')") is None


def test_a_late_query_is_given_up(tmp_path):
    assert "within 0.3 s" in fetch(tmp_path, source("select pg_sleep(60)", timeout=0.3), status=3)


def test_a_wrong_password_is_tried_once_and_never_shown(tmp_path, monkeypatch, time):
    configure(tmp_path, source("select * from daily"))
    said = in_process(tmp_path, "run")
    wrong = URL.set(password="wr0ng-password").render_as_string(hide_password=False)
    monkeypatch.setenv("HYDRO_DB", wrong)
    said += in_process(tmp_path, "run", status=3)
    assert "authentication failed" in said and time.waits == []
    everything = said.encode() + all_that_is_written(tmp_path)
    for part in ("wr0ng-password", URL.password, URL.username, URL.host, URL.database):
        assert part.encode() not in everything
