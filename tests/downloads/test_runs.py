"""Remote sources through a whole run: reruns, stale data, losses, the audit and Snakemake."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import hydrofreq
from hydrofreq.core.bundle import bundled
from hydrofreq.downloads.services import SERVICES
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.lock import locked
from hydrofreq.project.loading import load_project
from scripts import check_services
from tests.command import (
    FLOODS,
    contents,
    in_process,
    make_project,
    rewritten,
    stamps,
    statuses,
    table,
)
from tests.downloads.helpers import configure, fetch, snapshots
from tests.downloads.servers import PEAKS_CSV, STATIONS, Reply
from tests.pipeline.test_workflow import snakemake

TWO = ["01134500", "01135000"]


@pytest.fixture
def at_home(server, monkeypatch):
    """Every service's own address is that of the server here."""
    for name, service in SERVICES.items():
        monkeypatch.setitem(SERVICES, name, replace(service, address=f"{server.address}/{name}"))


def test_a_newcomer_types_only_the_station(server, tmp_path, at_home):
    quick = ("--set=report.formats=[]", "--set=analysis.draws=200")
    in_process(tmp_path, "run", "usgs:01134500", f"{server.address}/peaks.csv", *quick)
    usgs, file = table(tmp_path / "results", "stations.csv")
    assert (usgs["station"], usgs["name"]) == ("01134500", "MADE-UP RIVER AT VICTORY, VT")
    assert (usgs["status"], file["station"], file["status"]) == ("ok", "peaks", "ok")
    assert "Fetched from" in in_process(tmp_path, "inspect", "usgs:01134500")


def test_only_new_data_redo_a_station(server, tmp_path, time):
    server.files["/peaks.csv"] = f"# retrieved on Monday\n{PEAKS_CSV}"
    configure(tmp_path, server.source("usgs", TWO), f"{server.address}/peaks.csv")
    in_process(tmp_path, "run")
    before = stamps(tmp_path / "results")
    time.go_on(days=1)
    assert "all up to date" in in_process(tmp_path, "run")
    server.files["/peaks.csv"] = f"# retrieved on Tuesday\n# at noon\n{PEAKS_CSV}"
    assert "1 new, 2 unchanged" in in_process(tmp_path, "run")
    assert rewritten(tmp_path / "results", before) == set()
    server.fail(lambda reply: Reply(reply.content.replace(b'"610"', b'"611"')), TWO[1])
    in_process(tmp_path, "run")
    assert {name.split("/")[0] for name in rewritten(tmp_path / "results", before)} == {TWO[1]}


def test_a_stale_edition_says_so_and_is_recomputed_from_its_archive(server, tmp_path, time):
    results = tmp_path / "results"
    configure(tmp_path, server.source("usgs", TWO))
    in_process(tmp_path, "run")
    fresh, before = contents(results), stamps(results)
    server.fail(Reply("<html>Maintenance</html>"), TWO[0])
    time.go_on(days=9)
    said = in_process(tmp_path, "run", status=3)
    assert re.search(r"Warning: usgs:01134500: .*error page.* 9 days old", said)
    assert "9 days old" in (results / "index.html").read_text("utf-8")
    assert rewritten(results, before) == set()
    assert set(statuses(results).values()) == {"ok"}

    asked = len(server.requests)
    time.go_on(days=1)
    assert "all up to date" in in_process(tmp_path, "run", "--offline", status=3)
    in_process(tmp_path, "archive", "results", "edition.zip")
    shutil.move(tmp_path / "downloads", tmp_path / "aside")
    in_process(tmp_path, "verify", "edition.zip", "--recompute")
    in_process(tmp_path, "diff", "edition.zip", "results")
    assert list(hydrofreq.load(tmp_path / "edition.zip")) == TWO
    with zipfile.ZipFile(tmp_path / "edition.zip") as archive:
        archive.extractall(tmp_path / "unzipped")
    assert load_project([tmp_path / "unzipped/config.yaml"]).config.to_fetch == []
    assert len(server.requests) == asked

    shutil.move(tmp_path / "aside", tmp_path / "downloads")
    server.mend()
    in_process(tmp_path, "run")
    assert contents(results) == fresh


def test_the_front_page_of_several_analyses_shows_stale_data_too(server, tmp_path, time):
    configure(tmp_path, server.source("nrfa"), analyses={"a": {}, "b": {"confidence": 0.8}})
    fetch(tmp_path)
    server.fail(Reply("", 404))
    time.go_on(days=2)
    in_process(tmp_path, "run", "--set=report.language=fr", status=3)
    for page in ("index.html", "a/index.html"):
        assert "2 jours plus tôt" in (tmp_path / "results" / page).read_text("utf-8")


def test_inspect_and_backtest_say_when_a_snapshot_is_stale(server, tmp_path, time):
    server.floods = [flood + year for year, flood in enumerate(FLOODS * 4)]
    fetch(tmp_path, server.source("usgs"))
    commands = (["inspect", "config.yaml"], ["backtest", "--out=scores", "--cores=1"])
    assert "last good" not in in_process(tmp_path, *commands[0])
    server.fail(Reply("", 404))
    time.go_on(days=9)
    fetch(tmp_path, status=3)
    asked, warning = len(server.requests), "usgs:01134500: .*status 404.* 9 days old"
    for command in commands:
        assert re.search(f"Warning: {warning}", in_process(tmp_path, *command, status=3))
    assert re.search(warning, (tmp_path / "scores/backtest.html").read_text("utf-8"))
    assert len(server.requests) == asked


def test_fewer_years_are_a_loss_and_a_station_taken_off_the_list_is_not(server, tmp_path):
    configure(tmp_path, server.source("usgs", TWO), on_loss="stop")
    in_process(tmp_path, "run")
    shutil.copytree(tmp_path / "results", tmp_path / "first")
    configure(tmp_path, server.source("usgs", TWO[:1]), on_loss="stop")
    assert "are gone" not in in_process(tmp_path, "run")
    assert "sources." not in in_process(tmp_path, "diff", "--all", "first", "results")
    server.floods = FLOODS[:12]
    configure(tmp_path, server.source("usgs", [TWO[0], "01136000"]), on_loss="stop")
    said = in_process(tmp_path, "run", status=1)
    assert "01134500:" in said and "on_loss is stop" in said


def test_a_download_that_never_came_is_a_failed_source(server, tmp_path):
    server.unknown = set(TWO)
    configure(tmp_path, server.source("usgs", TWO))
    assert "knows no such station" in in_process(tmp_path, "run", status=2)
    server.unknown = {TWO[1]}
    assert "knows no such station" in in_process(tmp_path, "run", status=3)
    assert statuses(tmp_path / "results") == {TWO[0]: "ok", f"usgs-{TWO[1]}-peaks.zip": "failed"}


def test_commands_that_only_look_ask_nothing_and_write_nothing(server, tmp_path):
    configure(tmp_path, server.source("usgs"))
    assert "1 download would be fetched" in in_process(tmp_path, "run", "--dry-run")
    for command in (["run", "--offline"], ["inspect", "config.yaml"], ["backtest"]):
        assert "Run hydrofreq fetch" in in_process(tmp_path, *command, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["config.yaml"]
    assert server.requests == []
    fetch(tmp_path)
    assert "01134500: ingest" in in_process(tmp_path, "run", "--dry-run")
    assert len(server.requests) == 2


def test_a_run_does_not_fetch_while_another_holds_the_results(server, tmp_path):
    configure(tmp_path, server.source("usgs"))
    with locked(ResultsFolder(tmp_path / "results")):
        assert "Another run" in in_process(tmp_path, "run", status=1)
    assert server.requests == []


def test_a_folder_of_files_does_not_take_in_the_snapshots(server, tmp_path):
    fetch(tmp_path, server.source("usgs", TWO))
    (tmp_path / "downloads/own.csv").write_text(PEAKS_CSV)
    configure(tmp_path, "downloads", server.source("usgs", TWO[:1]))
    said = in_process(tmp_path, "inspect", "config.yaml")
    assert re.findall(r"Station (\w+)", said) == [TWO[0], "own"]


def test_the_library_takes_an_address_and_can_stay_offline(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(hydrofreq.HydrofreqError, match="csv has no snapshot yet"):
        hydrofreq.run(f"{server.address}/peaks.csv", offline=True, cores=2)
    assert server.requests == []


def test_a_run_of_files_imports_neither_requests_nor_sqlalchemy(tmp_path):
    make_project(tmp_path)
    command = [sys.executable, "-X", "importtime", "-m", "hydrofreq", "run", "--dry-run"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "pydantic" in imported and not imported & {"requests", "urllib3", "sqlalchemy"}


def test_snakemake_fetches_by_a_rule_except_in_a_dry_run(server, tmp_path):
    configure(tmp_path, server.source("usgs"))
    (tmp_path / "results/.hydrofreq").mkdir(parents=True)
    (tmp_path / "results/.hydrofreq/fetch.done").touch()
    profile = bundled("workflow") / "profiles/default"
    arguments = (f"--workflow-profile={profile}", "--configfile", "config.yaml")
    assert "rule fetch" in snakemake(tmp_path, "-n", *arguments)
    assert server.requests == []
    assert "1 new" in snakemake(tmp_path, *arguments)
    assert statuses(tmp_path / "results") == {"01134500": "ok"}
    manifest = json.loads((tmp_path / "results/manifest.json").read_text())
    assert manifest["inputs"][0]["origin"]["label"] == "usgs:01134500"


def test_the_manuals_sources_can_be_fetched(server, tmp_path, at_home, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/downloads.md").read_text("utf-8")
    (example,) = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    (tmp_path / "config.yaml").write_text(example.replace("https://example.org", server.address))
    monkeypatch.setenv("RIVER_KEY", "a-made-up-key")
    monkeypatch.setenv("HYDRO_DB", "sqlite://")
    assert "no such table: daily" in fetch(tmp_path, status=3)
    assert len(snapshots(tmp_path)) == 4


def test_the_check_of_the_services_finds_what_is_amiss(server, at_home, capsys, monkeypatch):
    monkeypatch.setattr(check_services, "FEWEST_YEARS", 2)
    assert check_services.STATIONS == STATIONS
    assert check_services.main() == 0
    server.fail(lambda reply: Reply(reply.content.replace(b"surface_bv", b"aire")), "sites")
    assert check_services.main() == 1
    assert "hubeau:Y046403001 daily: no area_km2" in capsys.readouterr().out
