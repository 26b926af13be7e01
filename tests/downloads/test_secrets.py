"""Passwords and keys reach their own server, and nothing else."""

import gzip
import io
import sqlite3
import zipfile
from base64 import b64encode
from contextlib import closing
from dataclasses import replace

import pytest

from hydrofreq.downloads.services import SERVICES
from tests.command import FLOODS, in_process
from tests.downloads.helpers import all_that_is_written, configure, fetch, only_record
from tests.downloads.servers import PEAKS_CSV, Reply

KEY = "s3cret-K3y/with+signs"
HEADERS = {"X-Api-Key": "${RIVER_KEY}"}


@pytest.fixture(autouse=True)
def key(monkeypatch):
    monkeypatch.setenv("RIVER_KEY", KEY)


def repeating_the_key(address):
    """A fault that puts the key in every link, and has them lead to this address."""

    def fault(reply):
        for link in reply.body["links"]:
            path = link["href"].partition("/usgs/")[2]
            link["href"] = f"{address}/usgs/{path}&api_key=s3cret-K3y%2Fwith%2Bsigns"
        return reply

    return fault


def test_no_secret_is_written_or_printed(server, tmp_path, tmp_path_factory, monkeypatch):
    database = tmp_path_factory.mktemp("s3cret-place") / "s3cret.db"
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("create table peaks (year, flow)")
        connection.executemany("insert into peaks values (?, ?)", enumerate(FLOODS, 2001))
    monkeypatch.setenv("HYDRO_DB", f"sqlite:///{database}")
    server.largest_page = 10
    server.fail(repeating_the_key(server.address), "/usgs/")
    login = server.address.replace("//", "//me:s3cret-word@")
    configure(
        tmp_path,
        server.source("usgs", headers=HEADERS),
        {"url": f"{login}/peaks.csv?token=s3cret-token&apikey=${{RIVER_KEY}}"},
        {
            "url": f"{server.address}/peaks.csv",
            "headers": {"X-Pass": "s3cret-typed"},
            "station": "b",
        },
        {"database": "HYDRO_DB", "query": "select * from peaks", "unit": "m3/s"},
    )
    said = in_process(tmp_path, "run")
    sent = [(r.headers, r.query) for r in server.requests]
    basic = f"Basic {b64encode(b'me:s3cret-word').decode()}"
    assert [query for headers, query in sent if headers.get("Authorization") == basic] == [
        {"token": "s3cret-token", "apikey": KEY}
    ]
    assert sum(headers.get("X-Api-Key") == KEY for headers, _ in sent) == 3
    server.mend()
    server.fail(lambda reply: Reply(f"bad request from {server.requests[-1]}", 400), "/usgs/")
    server.fail(Reply(f"neither s3cret-token nor {KEY} will do", 400), "token=")
    database.unlink()
    said += in_process(tmp_path, "run", status=3)
    said += in_process(tmp_path, "archive", "results", "edition.zip")
    assert "neither *** nor *** will do" in said
    assert "s3cret" not in said
    written = all_that_is_written(tmp_path)
    assert b"api_key=***" in written
    assert b"s3cret" not in written and basic[6:].encode() not in written


def test_a_redirect_takes_the_key_along_only_within_its_host(server, elsewhere, tmp_path):
    away = f"{elsewhere.address}/peaks.csv?api_key=s3cret-K3y%2Fwith%2Bsigns&part=1"
    server.files["/first"] = lambda request: Reply("", 302, {"Location": "/second"})
    server.files["/second"] = lambda request: Reply("", 307, {"Location": away})
    fetch(tmp_path, {"url": f"{server.address}/first", "headers": HEADERS})
    assert [request.headers["X-Api-Key"] for request in server.requests] == [KEY, KEY]
    assert "s3cret" not in repr(elsewhere.requests)
    assert elsewhere.requests[0].query == {"part": "1"}
    away = f"{elsewhere.address}/{KEY}/peaks.csv"
    assert "on to another host" in fetch(tmp_path, status=3)
    assert len(elsewhere.requests) == 1


def test_a_next_page_on_another_host_gets_no_key(server, elsewhere, tmp_path):
    server.largest_page = 10
    server.fail(repeating_the_key(elsewhere.address))
    fetch(tmp_path, server.source("usgs", headers=HEADERS))
    assert len(elsewhere.requests) == 1 and "s3cret" not in repr(elsewhere.requests)
    assert list(only_record(tmp_path).values) == FLOODS


def test_the_usual_usgs_key_goes_to_the_usgs_and_not_to_a_mirror(
    server, elsewhere, tmp_path, monkeypatch, time
):
    monkeypatch.setenv("API_USGS_PAT", KEY)
    own = replace(SERVICES["usgs"], address=f"{server.address}/usgs")
    monkeypatch.setitem(SERVICES, "usgs", own)
    fetch(tmp_path, "usgs:01134500", elsewhere.source("usgs"))
    assert [request.headers["X-Api-Key"] for request in server.requests] == [KEY, KEY]
    assert elsewhere.requests and "s3cret" not in repr(elsewhere.requests)
    assert time.waits == [pytest.approx(0.1, abs=0.02)]


@pytest.mark.parametrize(
    ("key", "repeated"),
    [
        (KEY, "s3cret-K3y%2fwith%2bsigns"),
        (KEY, "s3cret-K3y%252Fwith%252Bsigns"),
        (KEY, r"s3cret-K3y\/with\u002Bsigns"),
        ("s3cret&<key>", "s3cret&amp;&lt;key&gt;"),
        ("48151623421234567890", "48151623421234567890"),
        ("s3cret", "API key: s3cret"),
    ],
)
def test_a_key_is_hidden_however_it_is_spelt(server, tmp_path, monkeypatch, key, repeated):
    monkeypatch.setenv("RIVER_KEY", key)
    server.fail(Reply(f"# {repeated}\n{PEAKS_CSV}", headers={"ETag": f'"{repeated}"'}))
    fetch(tmp_path, {"url": f"{server.address}/peaks.csv", "headers": HEADERS})
    assert key[:6].encode() not in all_that_is_written(tmp_path)
    assert list(only_record(tmp_path).values) == FLOODS


@pytest.mark.parametrize("name", ["secret_key", "serviceKey", "user_key", "appid"])
def test_a_typed_key_is_known_by_its_name(server, tmp_path, name):
    fetch(tmp_path, f"{server.address}/peaks.csv?{name}=s3cret")
    assert b"s3cret" not in all_that_is_written(tmp_path)


def test_a_compressed_file_that_repeats_the_key_is_not_saved(server, tmp_path):
    def with_readme(text):
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("peaks.csv", PEAKS_CSV)
            archive.writestr("README.txt", text)
        return content.getvalue()

    source = {"url": f"{server.address}/peaks", "headers": HEADERS}
    for file in (with_readme(KEY), gzip.compress(with_readme(KEY))):
        server.files["/peaks"] = file
        assert "inside a compressed file" in fetch(tmp_path, source, status=3)
    assert b"s3cret" not in all_that_is_written(tmp_path)
    server.files["/peaks"] = with_readme("Peaks of a made-up river")
    fetch(tmp_path)
    assert list(only_record(tmp_path).values) == FLOODS


def test_a_cookie_goes_back_only_to_its_host_and_for_its_download(server, elsewhere, tmp_path):
    login = {"Location": "/second", "Set-Cookie": "session=s3cret"}
    away = {"Location": f"{elsewhere.address}/peaks.csv"}
    server.files["/first"] = lambda request: Reply("", 302, login)
    server.files["/second"] = lambda request: Reply("", 302, away)
    fetch(tmp_path, *(f"{server.address}/first?part={part}" for part in range(5)))
    cookies = {(request.path, request.headers.get("Cookie")) for request in server.requests}
    assert cookies == {("/first", None), ("/second", "session=s3cret")}
    assert "s3cret" not in repr(elsewhere.requests)


def test_a_header_that_picks_the_data_changes_none_of_them(server, tmp_path):
    rows = "".join(f"Y046403001,{year},{flood}\n" for year, flood in enumerate(FLOODS, 2001))
    server.files["/peaks.csv"] = f"station,year,flow (m3/s)\n{rows}"
    fetch(tmp_path, {"url": f"{server.address}/peaks.csv", "headers": {"X-Station": "Y046403001"}})
    assert only_record(tmp_path).station.id == "Y046403001"


def test_a_key_that_looks_like_data_changes_no_value(server, tmp_path, monkeypatch):
    monkeypatch.setenv("RIVER_KEY", "340")
    fetch(tmp_path, {"url": f"{server.address}/peaks.csv", "headers": HEADERS})
    assert list(only_record(tmp_path).values) == FLOODS


@pytest.mark.parametrize(("value", "why"), [("", "is not set"), ("s3cret\nkey", "cannot be sent")])
def test_a_variable_that_will_not_do_is_named(server, tmp_path, monkeypatch, value, why):
    monkeypatch.setenv("RIVER_KEY", value)
    said = fetch(tmp_path, {"url": f"{server.address}/peaks.csv", "headers": HEADERS}, status=3)
    assert why in said and "s3cret" not in said
    assert server.requests == []
