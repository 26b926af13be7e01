import json
import os
import shutil
import zipfile

import pytest

from hydrofreq.audit.manifest import Input, Manifest
from hydrofreq.audit.portable import portable_config, portable_path
from hydrofreq.core.storage import checksum
from tests.command import CONFIG, hydrofreq, in_subprocess, make_project


@pytest.fixture(scope="module")
def archive(finished_project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    hydrofreq(folder, "archive", finished_project / "results", "a.zip", "--date=2026-03-01")
    return folder / "a.zip"


def repack(archive, target, changes):
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(target, "w") as new:
        for name, content in ({name: old.read(name) for name in old.namelist()} | changes).items():
            if content is not None:
                new.writestr(name, content)


def test_the_zip_depends_on_the_edition_alone(archive, project):
    os.utime(project / "results/index.html", (2e9, 2e9))
    (project / "results/letter.txt").write_text("mine")
    shown = in_subprocess(
        project, "archive", "results", "b.zip", "--date=2026-03-01", env={"TZ": "EST5"}
    )
    assert "letter.txt" in shown
    assert (project / "b.zip").read_bytes() == archive.read_bytes()
    assert "exists" in hydrofreq(project, "archive", "results", "b.zip", status=2)


def test_the_crate_describes_every_member(archive):
    with zipfile.ZipFile(archive) as file:
        graph = {
            item["@id"]: item for item in json.loads(file.read("ro-crate-metadata.json"))["@graph"]
        }
        members = set(file.namelist()) - {"ro-crate-metadata.json"}
        assert all(graph[name]["sha256"] == checksum(file.read(name)) for name in members)
    assert graph["ro-crate-metadata.json"]["about"] == {"@id": "./"}
    assert graph["./"]["datePublished"] == "2026-03-01"
    assert {part["@id"] for part in graph["./"]["hasPart"]} == members
    assert {"config.yaml", "inputs/data/network.csv", "results/manifest.json"} <= members


def test_it_recomputes_with_the_originals_gone(finished_project, tmp_path):
    """With data outside the project, a station sheet and a previous edition."""
    original = tmp_path / "original"
    config = CONFIG.replace("data/", "../store/data/") + "station_sheet: names.csv\nprevious: old\n"
    make_project(original / "store")
    make_project(original / "study", config=config)
    (original / "study/names.csv").write_text("station,name\nb,Brook\n")
    shutil.copytree(finished_project / "results", original / "study/old")
    hydrofreq(original / "study", "run", "--set=analysis.seed=4")
    hydrofreq(tmp_path, "archive", original / "study/results", "edition.zip")
    shutil.rmtree(original)
    assert "byte for byte" in hydrofreq(tmp_path, "verify", "edition.zip", "--recompute")
    assert [path.name for path in tmp_path.iterdir()] == ["edition.zip"]
    shutil.unpack_archive(tmp_path / "edition.zip", tmp_path / "unzipped")
    hydrofreq(tmp_path, "verify", "unzipped")
    assert "3 of 3" in hydrofreq(tmp_path / "unzipped", "run", "--dry-run", "--out=again")


def test_an_edition_whose_input_has_changed_is_not_archived(project):
    (project / "data/network.csv").write_text("revised")
    assert "altered: data/network.csv" in hydrofreq(
        project, "archive", "results", "a.zip", status=1
    )
    assert not list(project.glob("*.zip"))


def test_changes_inside_an_archive_are_named_once(archive, tmp_path):
    changes = {
        "config.yaml": "x",
        "results/index.html": None,
        "inputs/data/network.csv": "",
        "Snakefile": "",
    }
    repack(archive, tmp_path / "changed.zip", changes)
    assert hydrofreq(tmp_path, "verify", "changed.zip", "--recompute", status=1).splitlines()[
        :5
    ] == [
        "extra: Snakefile",
        "altered: config.yaml",
        "altered: data/network.csv (input)",
        "missing: index.html",
        "4 differences found.",
    ]


def test_members_that_lead_outside_are_refused(archive, tmp_path):
    (tmp_path / "scratch").mkdir()
    for name in ("../../escaped.txt", str(tmp_path / "escaped.txt")):
        repack(archive, tmp_path / "bad.zip", {name: "x"})
        shown = in_subprocess(
            tmp_path, "verify", "bad.zip", status=1, env={"TMPDIR": str(tmp_path / "scratch")}
        )
        assert "leads outside" in shown
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["bad.zip", "scratch"]


def test_bombs_and_truncated_files_are_refused(archive, tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("results/manifest.json", bytes(20_000_000))
    assert "would unpack to 20 MB" in hydrofreq(tmp_path, "verify", "bomb.zip", status=1)
    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:-100])
    assert "not a readable zip" in hydrofreq(tmp_path, "verify", "cut.zip", status=1)


@pytest.mark.parametrize("path", ["/a/b.csv", "../../b.csv", "~/b.csv", "a/../../b.csv", "//b.csv"])
def test_a_manifest_cannot_point_a_recomputation_outside_its_folder(path):
    config = {
        "sources": [{"path": path}],
        "station_sheet": path,
        "previous": path,
        "report": {"logo": path, "templates": path},
    }
    inputs = (Input("data", path, "0", 0), Input("template", path, "0"))
    safe = portable_config(Manifest({}, {}, config, {}, path, inputs, {}))
    inner = portable_path(path)
    assert inner.startswith("inputs/") and ".." not in inner
    assert {safe["sources"][0]["path"], safe["station_sheet"], *safe["report"].values()} == {inner}
    assert safe["previous"] == "results/previous"
