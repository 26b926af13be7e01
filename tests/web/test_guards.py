"""What the server must refuse. Every request goes to the test's own server on loopback."""

import http.client
import json
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from hydrofreq.web import uploads
from tests.command import hydrofreq
from tests.web.serving import CONFIG, PEAKS, QUICK

OUTSIDE = "leads out of the project’s folder"


def raw(server, path, method="GET", **headers):
    """The status for a path that no client has tidied."""
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc)
    try:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def test_it_listens_on_loopback_only(empty):
    port = urlsplit(empty.address).port
    open_ports = [c.laddr for c in psutil.Process().net_connections() if c.status == "LISTEN"]
    assert {ip for ip, own in open_ports if own == port} == {"127.0.0.1"}


def test_every_address_needs_the_token(empty):
    prefix = urlsplit(empty.address).path
    assert raw(empty, prefix + "style.css") == 200
    wrong = [
        "/",
        "/style.css",
        "/static/page.js",
        prefix[:-2] + "/",
        prefix[:-1] + "x/",
        "/%C3%A9/",
    ]
    assert [raw(empty, path) for path in wrong] == [403] * len(wrong)


def test_other_hosts_and_origins_are_refused(empty):
    parts = urlsplit(empty.address)
    assert raw(empty, parts.path, Host=f"localhost:{parts.port}") == 200
    assert raw(empty, parts.path, Origin=f"http://{parts.netloc}") == 200
    for host in (f"other.test:{parts.port}", "127.0.0.1", f"127.0.0.1.other.test:{parts.port}"):
        assert raw(empty, parts.path, Host=host) == 403
    for origin in ("http://other.test", "null", f"http://127.0.0.1:{parts.port + 1}"):
        assert raw(empty, parts.path, Origin=origin) == 403
        assert raw(empty, parts.path + "run", "POST", Origin=origin) == 403


def test_the_policy_allows_no_other_host_and_no_inline_script(gauge):
    policy = gauge.get().headers["Content-Security-Policy"]
    assert "default-src 'none'; script-src 'self';" in policy
    assert "http" not in policy
    assert "*" not in policy


def test_only_the_files_of_the_manifest_are_served_and_in_a_sandbox(gauge):
    hydrofreq(gauge.folder, "run")
    assert gauge.get("results/index.html").headers["Content-Security-Policy"].startswith("sandbox")
    prefix = urlsplit(gauge.address).path
    ways = ["results/../config.yaml", "results/..%2f..%2foutside.csv", "results/.hydrofreq/run.log"]
    ways += ["static/../fr.po", "static/..%2f..%2fcli.py", "fonts/..%2fsans.ttf"]
    assert [raw(gauge, prefix + path) for path in ways] == [404] * len(ways)
    table = gauge.folder / "results/quantiles.csv"
    table.unlink()
    table.symlink_to(gauge.folder.parent / "outside.csv")
    assert OUTSIDE in gauge.text("results/quantiles.csv", 422)
    assert OUTSIDE in gauge.post("run", 422)["error"]


@pytest.mark.parametrize(
    "settings",
    [
        "sources: [../outside.csv]",
        "sources: ['../*.csv']",
        "sources: ['*/../../outside.csv']",
        "sources: ['**/../outside.csv']",
        "sources: ['PARENT/outside.csv']",
        "sources: ['~/outside.csv']",
        "sources: [data/link.csv]",
        "sources: ['data/*.csv']",
        "sources: [data]",
        "sources: ['**/*.csv']",
        "sources: [up/outside.csv]",
        "sources: [peaks.csv]\nstation_sheet: ../outside.csv",
        "sources: [peaks.csv]\ncovariates: data/link.csv",
        "sources: [peaks.csv]\nsites: ../outside.csv",
        "sources: [peaks.csv]\nprevious: up",
        "sources: [peaks.csv]\ndownloads: ../new",
        "sources: [peaks.csv]\ndownloads: new/../../new",
        "sources: [peaks.csv]\napprovals: ../approvals.yaml",
        "sources: [peaks.csv]\nreport: {logo: ../outside.csv}",
        "sources: [peaks.csv]\nreport: {templates: ..}",
    ],
)
def test_a_config_that_leads_out_is_not_followed(gauge, settings):
    parent = gauge.folder.parent
    (gauge.folder / "data").mkdir()
    (gauge.folder / "data/link.csv").symlink_to(parent / "outside.csv")
    (gauge.folder / "up").symlink_to(parent)
    (gauge.folder / "config.yaml").write_text(settings.replace("PARENT", str(parent)))
    for page in ("", "stations", "take", "project.zip"):
        assert OUTSIDE in gauge.text(page, 422)
    assert OUTSIDE in gauge.post("run", 422)["error"]
    assert OUTSIDE in gauge.post("files/fetch", 422)["error"]


def test_a_link_that_the_config_does_not_reach_is_no_obstacle(gauge):
    (gauge.folder / "link.csv").symlink_to(gauge.folder.parent / "outside.csv")
    assert "link.csv" not in gauge.text()
    gauge.post("files/use", 404, file="link.csv")
    gauge.post("files/use", 404, file="../outside.csv")


@pytest.mark.parametrize("name", ["config.yaml", "data"])
def test_nothing_is_written_through_a_link(empty, name):
    target = empty.folder.parent / "elsewhere"
    if name == "data":
        target.mkdir()
    (empty.folder / name).symlink_to(target)
    answer = requests.post(
        empty.address + "files", {"version": "new"}, files={"files": ("a.csv", PEAKS)}
    )
    assert OUTSIDE in answer.text
    assert [p.name for p in empty.folder.parent.rglob("*") if p.is_file()] == ["outside.csv"]


def test_an_upload_stays_in_the_data_folder_and_overwrites_nothing(empty):
    for name in ("../../up.csv", "C:/x/up.csv", ".hidden*[1].csv", "NUL.csv"):
        empty.upload(name, PEAKS + f"# {name}\n")
    empty.upload("up.csv", PEAKS + "# ../../up.csv\n")
    names = sorted(path.name for path in (empty.folder / "data").iterdir())
    assert names == ["_NUL.csv", "hidden__1_.csv", "up-2.csv", "up.csv"]
    assert empty.config.count("path:") == 4
    assert "is a config" in empty.upload("config.yaml", CONFIG, 422)["error"]


def test_sizes_are_limited(gauge, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_BYTES", 5000)
    assert "limit" in gauge.upload("large.csv", PEAKS * 50, 413)["error"]
    assert "limit" in gauge.post("station/words?id=peaks", 413, note="x" * 200_001)["error"]
    (gauge.folder / "config.yaml").write_text("sources: [{path: peaks.csv, max_megabytes: 0.0001}]")
    page = gauge.text()
    assert "above the limit" in page
    assert "610" not in page


def test_users_text_stays_text(empty):
    text = "<img src=x onerror=alert(1)>{{7*7}}'\"{0}"
    rows = "".join(f"<b>a</b>,{line}\n" for line in PEAKS.splitlines()[1:])
    (empty.folder / "a.csv").write_text(f"# {text}\nstation,year,flow (m3/s)\n{rows}")
    (empty.folder / "config.yaml").write_text(f"sources: [a.csv]\n{QUICK}")
    station = "?id=<b>a</b>"
    empty.post("station/words" + station, name=text, note=text)
    empty.post("station/years/exclude" + station, years="2003", reason=text)
    empty.post("station/allowances" + station, name=text, factor="1.2", source=text)
    empty.post("site", site=text, area_km2="5", from_station="<b>a</b>")
    for path in ("", "station" + station, "site?id=" + text, "take"):
        page = empty.get(path).text
        assert "&lt;img src=x onerror=alert(1)&gt;{{7*7}}" in page
        assert "<img" not in page
        assert "<b>a</b>" not in page


def test_nothing_is_fetched_unless_asked(gauge, monkeypatch):
    started = []
    monkeypatch.setattr(gauge.session, "start", started.append)
    remote = json.dumps(gauge.address + "no-such-file.csv")
    (gauge.folder / "config.yaml").write_text(f"sources: [peaks.csv, {{url: {remote}}}]\n{QUICK}")
    assert "Nothing is fetched until you ask" in gauge.text()
    assert "First download" in gauge.text("take")
    assert not (gauge.folder / "downloads").exists()
    gauge.post("run")
    gauge.post("run", fetch="yes")
    gauge.post("files/fetch")
    assert [(run[0], "--offline" in run) for run in started] == [
        ("run", True),
        ("run", False),
        ("fetch", False),
    ]
