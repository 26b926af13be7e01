"""A file by its address: conditional requests, faults, limits and manners."""

import gzip
import io
import shutil
import ssl
import subprocess
import zipfile
from dataclasses import replace

import pytest
from openpyxl import Workbook

from hydrofreq.downloads import fetch as fetching
from hydrofreq.downloads.hosts import Host
from hydrofreq.project.loading import load_project
from hydrofreq.readers import ReadError, read
from tests.command import FLOODS, in_process
from tests.downloads.helpers import configure, fetch, only_record, snapshots
from tests.downloads.servers import PEAKS_CSV, Reply, Server, zipped

NEWER = PEAKS_CSV + "2016,777\n"
FIRST_ROWS = "".join(PEAKS_CSV.splitlines(keepends=True)[:11])
NETWORK = [f"0100{number:04}" for number in range(24)]


@pytest.fixture
def url(server):
    return f"{server.address}/peaks.csv"


def workbook():
    book, content = Workbook(), io.BytesIO()
    for name, factor in (("a", 1), ("b", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["year", "flow (m3/s)"])
        for year, value in enumerate(FLOODS, 2001):
            sheet.append([year, value * factor])
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("nidd.csv", PEAKS_CSV),
        ("nidd.csv.gz", gzip.compress(PEAKS_CSV.encode())),
        ("nidd.txt", lambda request: zipped(Reply(PEAKS_CSV))),
        ("nidd", lambda request: Reply(PEAKS_CSV, length=False)),
    ],
)
def test_a_file_is_read_as_it_would_be_on_disk(server, tmp_path, name, file):
    server.files[f"/{name}"] = file
    fetch(tmp_path, f"{server.address}/{name}?year=all")
    record = only_record(tmp_path)
    assert (record.station.id, record.source, list(record.values)) == ("nidd", name, FLOODS)


def test_sources_that_read_one_workbook_share_its_download(server, tmp_path):
    server.files["/book.xlsx"] = workbook()
    url = f"{server.address}/book.xlsx"
    fetch(tmp_path, *({"url": url, "sheet": name, "station": name} for name in "ab"))
    said = in_process(tmp_path, "inspect", "config.yaml")
    assert "values 187 to 610" in said and "values 374 to 1220" in said
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("given", "asked"),
    [
        ({"ETag": '"v1"'}, "If-None-Match"),
        ({"Last-Modified": "Mon, 01 Jan 2029 00:00:00 GMT"}, "If-Modified-Since"),
    ],
)
def test_an_unchanged_file_is_not_sent_again(server, tmp_path, url, given, asked):
    (value,) = given.values()
    server.files["/peaks.csv"] = lambda request: (
        Reply(status=304) if request.headers.get(asked) == value else Reply(PEAKS_CSV, 200, given)
    )
    fetch(tmp_path, url)
    assert "1 unchanged" in fetch(tmp_path) and "1 unchanged" in fetch(tmp_path)
    in_process(tmp_path, "fetch", "--force")
    (path,) = snapshots(tmp_path)
    path.write_bytes(path.read_bytes()[:-40])
    assert "1 new" in fetch(tmp_path)
    assert [asked in r.headers for r in server.requests] == [False, True, True, False, False]


def test_a_time_of_change_within_the_answers_own_second_is_not_trusted(server, tmp_path, url):
    moment = "Mon, 01 Jan 2029 00:00:00 GMT"
    server.fail(Reply(PEAKS_CSV, 200, {"Last-Modified": moment, "Date": moment}))
    fetch(tmp_path, url)
    fetch(tmp_path)
    assert "If-Modified-Since" not in server.requests[1].headers


def test_a_service_is_asked_conditionally_unless_its_answer_has_pages(server, tmp_path):
    server.largest_page = 10
    server.fail(lambda reply: replace(reply, headers={"ETag": '"v1"'}), times=3)
    fetch(tmp_path, server.source("usgs"))
    server.floods[-1] = 999
    server.fail(Reply(status=304), "monitoring-locations")
    fetch(tmp_path)
    assert ["If-None-Match" in r.headers for r in server.requests[3:]] == [True, False, False]
    record = only_record(tmp_path)
    assert record.values[-1] == 999 and record.station.name


CUT_GZIP = replace(zipped(Reply(NEWER)), cut=60, length=False)
BOMB = zipped(Reply(NEWER + "\n" * 3_000_000))
FAULTS = {
    "hang-up": ("hang up", "was cut"),
    "short body": (Reply(NEWER, cut=len(NEWER) - 9), "was cut"),
    "short gzip": (CUT_GZIP, "was cut"),
    "short chunks": (
        Reply("ff\r\n" + NEWER, 200, {"Transfer-Encoding": "chunked"}, length=False),
        "was cut",
    ),
    "short and unmeasured": (Reply(NEWER[:-2], length=False), "as if it were cut"),
    "unmeasured, cut between rows": (Reply(FIRST_ROWS, length=False), "as if it were cut"),
    "unmeasured, under a new time stamp": (
        Reply(f"# at noon\n{FIRST_ROWS}", 200, {"Content-Encoding": "identity"}, length=False),
        "as if it were cut",
    ),
    "cut before it was measured": (Reply(FIRST_ROWS[:-2]), "as if it were cut"),
    "cut in its new row": (Reply(NEWER[:-3]), "is not whole"),
    "next page": (Reply(FIRST_ROWS, 200, {"Link": '</2>; rel="next"'}), "one page of a longer"),
    "range": (Reply(FIRST_ROWS, 200, {"Content-Range": "0-9/15"}), "one page of a longer"),
    "rows, then PHP": (Reply(f"{FIRST_ROWS}<br />\n<b>Fatal error</b>: time"), "breaks off"),
    "rows, then SQL": (Reply(f"{FIRST_ROWS}ERROR: canceling statement\n"), "breaks off"),
    "rows, then JSON": (Reply(FIRST_ROWS + '{"error": "timeout"}'), "breaks off"),
    "dated code": (Reply("Service down since\n2026-12-19 503\n"), "may be an error message"),
    "days without values": (
        Reply("date,flow (m3/s)\n" + "".join(f"2020-01-{day},NA\n" for day in range(10, 30))),
        "hardly a value",
    ),
    "silence": ("silence", "within 0.1 s"),
    "trickle": ("trickle", "within 0.1 s"),
    "500": (Reply("", 500), "status 500"),
    "404": (Reply("gone for good", 404), "It said: “gone for good”"),
    "403": (Reply("", 403), "refused access"),
    "206": (Reply(PEAKS_CSV[:44], 206), "status 206"),
    "304 unasked": (Reply(status=304), "status 304"),
    "page": (Reply("<!DOCTYPE html><html>Sign in</html>"), "web page"),
    "JSON": (Reply({"error": "try later"}), "cannot be read"),
    "words": (Reply("No sites found matching all criteria\n"), "cannot be read"),
    "code": (Reply("Error\n503\n"), "may be an error message"),
    "nothing": (Reply(""), "empty"),
    "header alone": (Reply("year,flow (m3/s)\n"), "cannot be read"),
    "large": (Reply(NEWER + "\n" * 3_000_000), "above the limit of 1 MB"),
    "large when unpacked": (BOMB, "above the limit of 1 MB"),
    "large gz file": (Reply(BOMB.body), "above the limit of 1 MB"),
    "redirects": (Reply("", 302, {"Location": "/peaks.csv"}), "more than 10 times"),
    "redirect to a file": (Reply("", 302, {"Location": "file:///peaks.csv"}), "is not valid"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_leaves_the_last_good_snapshot_and_gives_its_age(server, tmp_path, url, time, name):
    fault, why = FAULTS[name]
    source = {"url": url, "retries": 0, "max_megabytes": 1}
    fetch(tmp_path, source)
    before = snapshots(tmp_path)
    server.fail(fault)
    time.go_on(days=3)
    said = fetch(tmp_path, source | {"timeout": 0.1 if "within" in why else 60}, status=3)
    assert why in said and "of 2030-01-01 00:00 UTC, and was then 3 days old" in said
    assert snapshots(tmp_path) == before


@pytest.mark.parametrize(
    ("reply", "years"),
    [
        (Reply(FIRST_ROWS), 10),
        (Reply(FIRST_ROWS.rstrip()), 10),
        (Reply("year,flow (m3/s)\n2001,212\n"), 1),
        (Reply(NEWER, length=False), 16),
        (Reply(NEWER, 200, {"Content-Range": "0-15/16"}), 16),
        (Reply(f"{NEWER}# Error: about 5%\n"), 16),
    ],
)
def test_a_whole_answer_replaces_the_snapshot_however_short(server, tmp_path, url, reply, years):
    fetch(tmp_path, url)
    server.fail(reply)
    fetch(tmp_path)
    assert len(only_record(tmp_path).values) == years


def test_a_server_that_is_down_is_named(tmp_path):
    with Server() as server:
        url = f"{server.address}/peaks.csv"
    assert f"{url} could not be fetched: no connection" in fetch(tmp_path, url, status=3)


def test_one_page_of_a_services_answer_is_not_a_whole_file(server, tmp_path):
    query = "monitoring_location_id=USGS-01134500&parameter_code=00060"
    url = f"{server.address}/usgs/collections/peaks/items?{query}"
    assert "one page of a longer answer" in fetch(tmp_path, url, status=3)


def test_a_snapshots_age_runs_from_when_it_was_last_confirmed(server, tmp_path, url, time):
    fetch(tmp_path, url)
    time.go_on(days=30)
    fetch(tmp_path)
    time.go_on(hours=5)
    server.fail(Reply("", 404))
    assert "5 hours old" in fetch(tmp_path, status=3)


def test_the_snapshot_before_the_last_change_is_kept(server, tmp_path, url):
    fetch(tmp_path, url)
    server.files["/peaks.csv"] = NEWER
    fetch(tmp_path)
    fetch(tmp_path)
    (kept,) = (tmp_path / "downloads/.replaced").rglob("*.zip")
    assert (len(read(kept)[0].peaks), len(only_record(tmp_path).peaks)) == (15, 16)


def test_a_snapshot_of_a_later_release_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "later.zip", "w") as archive:
        archive.writestr("hydrofreq-snapshot.json", '{"format_version": 99}')
    with pytest.raises(ReadError, match="Upgrade hydrofreq"):
        read(tmp_path / "later.zip")


def test_waits_double_and_a_lasting_refusal_is_not_repeated(server, tmp_path, url, time):
    server.fail(Reply("", 503), times=3)
    fetch(tmp_path, url)
    assert time.waits == [1, 2, 4]
    server.fail(Reply("", 404))
    fetch(tmp_path, status=3)
    assert len(server.requests) == 5


@pytest.mark.parametrize("wait", ["90", "Mon, 01 Jan 2029 00:01:30 GMT"])
def test_retry_after_is_honoured(server, tmp_path, url, time, wait):
    headers = {"Retry-After": wait, "Date": "Mon, 01 Jan 2029 00:00:00 GMT"}
    server.fail(Reply("", 429, headers), times=1)
    fetch(tmp_path, url)
    assert time.waits == [90]


def test_requests_to_one_host_are_spaced(time):
    host = Host(interval=0.1)
    for _ in range(3):
        host.attempt(lambda: None, retries=0)
    assert time.waits == [0.1, 0.1]


def test_a_network_takes_four_connections_and_shows_its_progress(server, tmp_path):
    said = fetch(tmp_path, server.source("usgs", NETWORK))
    assert "12 of 24 done" in said and "24 new" in said
    assert server.connections <= 4 and len(server.requests) == 48


def test_a_server_that_keeps_failing_is_left_alone(server, tmp_path):
    server.fail(Reply("", 503))
    assert "left alone" in fetch(tmp_path, server.source("usgs", NETWORK, retries=0), status=3)
    assert len(server.requests) <= 12


@pytest.mark.parametrize("hours", [1, 24])
def test_a_quota_is_got_through_in_several_fetches(server, tmp_path, time, hours):
    """An hour later the fetch is resumed. A day later it starts with those that it did not ask."""
    for status in (3, 0 if hours == 1 else 3):
        server.mend()
        server.fail(lambda reply: reply, times=40)
        server.fail(Reply("", 429, {"Retry-After": "3600"}))
        said = fetch(tmp_path, server.source("usgs", NETWORK), status=status)
        assert ("a wait of 60 minutes" in said) == bool(status)
        time.go_on(hours=hours)
    assert len(list((tmp_path / "downloads").glob("usgs*/*.zip"))) >= 24 - 4 * (hours > 1)
    asked = {request.query.get("id") for request in server.requests}
    assert asked >= {f"USGS-{number}" for number in NETWORK}


def test_an_interrupted_fetch_goes_on_where_it_stopped(server, tmp_path):
    def interrupt(done):
        if done == 10:
            raise KeyboardInterrupt

    configure(tmp_path, server.source("usgs", NETWORK))
    project = load_project([tmp_path / "config.yaml"])
    with pytest.raises(KeyboardInterrupt):
        fetching.fetch(project.config.to_fetch, project.store, show=interrupt)
    assert "14 new, 0 unchanged, 0 failed, 10 kept from the fetch" in fetch(tmp_path)
    assert "0 new, 24 unchanged, 0 failed." in fetch(tmp_path)


def test_a_second_fetch_into_the_folder_stops_at_once(server, tmp_path, url):
    configure(tmp_path, url)
    with load_project([tmp_path / "config.yaml"]).store.locked():
        assert "already fetching" in fetch(tmp_path, status=1)
    assert server.requests == []


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
def test_https_needs_a_trusted_certificate_and_is_not_left(server, tmp_path, url, monkeypatch):
    pem = tmp_path / "server.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    names = "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
    command = [*request.split(), *names.split(), "-keyout", pem, "-out", pem]
    subprocess.run(command, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pem)
    with Server(tls) as secure:
        secure.files["/peaks.csv"] = PEAKS_CSV
        assert "not trusted" in fetch(tmp_path, f"{secure.address}/peaks.csv", status=3)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(pem))
        assert "1 new" in fetch(tmp_path)
        secure.fail(Reply("", 301, {"Location": url}))
        assert "from HTTPS to HTTP" in fetch(tmp_path, status=3)
    assert server.requests == []
