"""What a release stored must open in every later one. Never regenerate these fixtures."""

import json
import shutil
from pathlib import Path

import pytest

import hydrofreq
from hydrofreq.analysis.results import Adoption, Fits, Intervals
from hydrofreq.core.storage import load
from hydrofreq.project.loading import load_project
from hydrofreq.series.sample import Sample
from tests.command import in_process

FIXTURES = Path(__file__).parents[1] / "fixtures"
FIRST, SECOND = FIXTURES / "format-1", FIXTURES / "format-1-5aef745"
each_release = pytest.mark.parametrize("stored", [FIRST, SECOND], ids=lambda path: path.name)


@each_release
def test_the_results_and_the_archive_verify_and_compare(stored):
    assert "Intact" in in_process(stored, "verify", "results")
    assert "Recomputed" in in_process(stored, "verify", "edition.zip", "--recompute")
    assert "No differences" in in_process(stored, "diff", "edition.zip", "results")


def test_the_config_and_the_stage_files_load():
    assert load_project([FIRST / "config.yaml"]).config.analysis.draws == 500
    station = FIRST / "results/stations/01013500"
    assert len(load(Sample, station / "ingest.json").gauged) == 15
    for kind, name in ((Fits, "fit"), (Adoption, "gumbel_test"), (Intervals, "intervals")):
        assert load(kind, station / f"{name}.json").status == "ok"


@each_release
def test_a_released_results_folder_runs_again_in_place(stored, tmp_path):
    project = shutil.copytree(stored, tmp_path / "project")
    in_process(project, "run")
    assert "Intact" in in_process(project, "verify", "results")
    said = in_process(project, "diff", "edition.zip", "results")
    assert said.count("0 stations changed") == max(
        len(hydrofreq.load(stored / "results").analyses), 1
    )


@pytest.mark.parametrize("analysis", ["pooled", "threshold", "trend"])
def test_a_pool_a_threshold_and_a_trend_open_as_results_and_reports(analysis, tmp_path):
    edition = hydrofreq.load(SECOND / "edition.zip")[analysis]
    stored = edition.quantiles.query("station == 'daily'").estimate.tolist()
    assert edition["daily"].quantiles.estimate.tolist() == pytest.approx(stored)
    edition["daily"].write_report(tmp_path / "daily.html")
    assert "Daily Beck" in (tmp_path / "daily.html").read_text("utf-8")


def keys_of(stored, prefix=""):
    """Every key of a JSON value, as a dotted path."""
    if isinstance(stored, list):
        return {key for item in stored for key in keys_of(item, prefix)}
    if not isinstance(stored, dict) or "text" in stored:  # A sentence may be reworded.
        return set()
    return {
        path
        for key, value in stored.items()
        for path in (prefix + key, *keys_of(value, f"{prefix}{key}."))
    }


def test_the_stage_files_keep_their_keys(tmp_path):
    project = shutil.copytree(SECOND, tmp_path / "project")
    in_process(project, "run")
    paths = sorted((SECOND / "results").glob("*/stations/daily/*.json"))
    assert len(paths) == 12
    for path in paths:
        old, new = (
            keys_of(json.loads(file.read_bytes()))
            for file in (path, project / path.relative_to(SECOND))
        )
        assert old - new == set(), path.name
