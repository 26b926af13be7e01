import json
import shutil
from dataclasses import replace

from hydrofreq.audit.manifest import manifest_bytes, parse_manifest
from hydrofreq.core.storage import file_checksum
from tests.command import hydrofreq


def forge(results, name, old, new, **versions):
    """Change a result and write the manifest that a run producing it would have."""
    text = (results / name).read_text()
    assert old in text
    (results / name).write_text(text.replace(old, new))
    manifest = parse_manifest((results / "manifest.json").read_bytes(), "manifest")
    outputs = manifest.outputs | {name: file_checksum(results / name)}
    forged = replace(manifest, outputs=outputs, versions=manifest.versions | versions)
    (results / "manifest.json").write_bytes(manifest_bytes(forged))


def test_the_manifest_records_inputs_config_seeds_and_versions(finished_project):
    manifest = json.loads((finished_project / "results/manifest.json").read_text())
    assert manifest["inputs"][0]["sha256"] == file_checksum(finished_project / "data/network.csv")
    assert manifest["config"]["analysis"]["confidence"] == 0.9
    assert manifest["seeds"] == {"analysis": 0}
    assert {"hydrofreq", "numpy", "scipy", "weasyprint"} <= manifest["versions"].keys()
    assert str(finished_project) not in json.dumps(manifest)


def test_altered_missing_and_extra_files_are_named(project):
    results = project / "results"
    assert "Intact" in hydrofreq(project, "verify", "results")
    (results / "quantiles.csv").write_text("edited")
    (results / "stations/b/fit.json").unlink()
    (results / "stations/b/extra.txt").write_text("")
    (project / "data/network.csv").write_text("revised")
    manifest = results / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"confidence": 0.9', '"confidence": 0.99'))
    assert hydrofreq(project, "verify", "results", status=1).splitlines() == [
        "altered: data/network.csv (input)",
        "altered: manifest.json",
        "altered: quantiles.csv",
        "extra: stations/b/extra.txt",
        "missing: stations/b/fit.json",
        "5 differences found.",
    ]


def test_results_that_moved_alone_still_find_their_inputs(project, tmp_path):
    shutil.move(project / "results", tmp_path / "moved")
    hydrofreq(tmp_path, "verify", "moved")
    shutil.rmtree(tmp_path / "moved/.hydrofreq")
    assert "--project" in hydrofreq(tmp_path, "verify", "moved", status=1)
    hydrofreq(tmp_path, "verify", "moved", "--project", project)


def test_recomputing_exposes_a_result_forged_with_its_checksum(project):
    forge(project / "results", "quantiles.csv", ",715.", ",615.")
    hydrofreq(project, "verify", "results")
    shown = hydrofreq(project, "verify", "results", "--recompute", status=1)
    assert "differs: quantiles.csv" in shown and "1 difference" in shown


def test_under_other_versions_numbers_are_compared_within_the_tolerance(project):
    forge(project / "results", "quantiles.csv", ",715.", ",615.", numpy="1.0")
    forge(project / "results", "observations.csv", ",610.0,", ",610.0001,")
    shown = hydrofreq(project, "verify", "results", "--recompute", status=1)
    assert "original run: numpy" in shown and "2 differences" in shown  # With the design value.
    assert "station 01013500 return_period 100" in shown


def test_a_newer_format_is_refused_and_left_alone(project):
    manifest = project / "results/manifest.json"
    manifest.write_text('{"format_version": 2, "layout": "unknown"}')
    for command in (["verify", "results"], ["diff", "results", "results"], ["run"]):
        assert "Upgrade hydrofreq" in hydrofreq(project, *command, status=1)
    assert "unknown" in manifest.read_text()
