"""What a release stored must open in every later one. Never regenerate these fixtures."""

import shutil
from pathlib import Path

from hydrofreq.analysis.results import Adoption, Fits, Intervals
from hydrofreq.core.storage import load
from hydrofreq.project.loading import load_project
from hydrofreq.series.sample import Sample
from tests.command import hydrofreq

STORED = Path(__file__).parents[1] / "fixtures/format-1"


def test_the_results_and_the_archive_verify_and_compare():
    assert "Intact" in hydrofreq(STORED, "verify", "results")
    assert "Recomputed" in hydrofreq(STORED, "verify", "edition.zip", "--recompute")
    assert "No differences" in hydrofreq(STORED, "diff", "edition.zip", "results")


def test_the_config_and_the_stage_files_load():
    assert load_project([STORED / "config.yaml"]).config.analysis.draws == 500
    station = STORED / "results/stations/01013500"
    assert len(load(Sample, station / "ingest.json").gauged) == 15
    for kind, name in ((Fits, "fit"), (Adoption, "gumbel_test"), (Intervals, "intervals")):
        assert load(kind, station / f"{name}.json").status == "ok"


def test_a_released_results_folder_runs_again_in_place(tmp_path):
    project = shutil.copytree(STORED, tmp_path / "project")
    hydrofreq(project, "run")
    assert "Intact" in hydrofreq(project, "verify", "results")
    assert "0 stations changed" in hydrofreq(project, "diff", "edition.zip", "results")
