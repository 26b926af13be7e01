"""The workflow as a Snakemake user runs it: by `snakemake`, and within a Snakefile of their own."""

import re
import shutil
import subprocess
import sys

import pytest

from hydrofreq.core.bundle import bundled
from hydrofreq.core.errors import UsageError
from hydrofreq.pipeline.execution.snakefile_config import read_config
from tests.command import CONFIG, FLOODS, contents, make_project, rows_of, stamps, write_network

OWN_RULE = """
rule highest:
    input: "results/quantiles.csv"
    output: "highest.txt"
    shell: "tail -1 {input} > {output}"
"""


def snakemake(folder, *arguments, status=0):
    if not (folder / "Snakefile").exists():
        arguments = ("--snakefile", bundled("Snakefile"), *arguments)
    command = [sys.executable, "-m", "snakemake", "--cores=2", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_a_configfile_is_run_and_any_result_is_a_target(finished_project, tmp_path):
    make_project(tmp_path)
    snakemake(tmp_path, "results/stations/b/fit.json", "--configfile", "config.yaml")
    assert contents(tmp_path / "results") == contents(finished_project / "results")
    logs = [log.read_text() for log in tmp_path.glob("results/.hydrofreq/logs/stations/b/fit.*")]
    assert logs == ["stations/b, fit: computed\n"]


def test_reading_the_snakefile_writes_nothing(project):
    (project / "results/index.html").write_text("edited")
    write_network(project, rows_of("new"))
    before = {path: path.stat().st_mtime_ns for path in (project / "results").rglob("*")}
    assert "stations/new/ingest" in snakemake(project, "-n", "--config", "project=config.yaml")
    snakemake(project, "--unlock", "--configfile", "config.yaml")
    assert {path: path.stat().st_mtime_ns for path in (project / "results").rglob("*")} == before


def test_a_rule_of_ones_own_follows_the_data_and_a_loss_stops_it(tmp_path):
    make_project(tmp_path, rows_of("a"), f"{CONFIG}on_loss: stop\n")
    shutil.copytree(bundled("workflow"), tmp_path / "workflow")
    (tmp_path / "Snakefile").write_text(bundled("Snakefile").read_text() + OWN_RULE)
    arguments = ("highest.txt", "--workflow-profile=workflow/profiles/default")
    arguments += ("--configfile", "config.yaml")
    snakemake(tmp_path, *arguments)
    first = (tmp_path / "highest.txt").read_text()
    assert "Nothing to be done" in snakemake(tmp_path, *arguments)
    write_network(tmp_path, rows_of("a", [*FLOODS, 900]))
    assert "rule fit" in snakemake(tmp_path, *arguments)
    assert (tmp_path / "highest.txt").read_text() != first
    write_network(tmp_path, rows_of("a", FLOODS[:11]))
    before = stamps(tmp_path / "results")
    assert "on_loss is stop" in snakemake(tmp_path, *arguments, status=1)
    assert stamps(tmp_path / "results") == before


def test_the_manuals_module_runs_on_data_that_another_rule_makes(tmp_path):
    page = (bundled("Snakefile").parent / "docs/snakemake.md").read_text("utf-8")
    recipe = next(t for t in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "module " in t)
    (tmp_path / "Snakefile").write_text(recipe)
    (tmp_path / "hydrofreq").symlink_to(bundled("Snakefile").parent)
    (tmp_path / "floods.yaml").write_text(CONFIG.replace("*", "peaks") + "on_loss: stop\n")
    raw = tmp_path / "raw.csv"

    def run(values, status=0):
        text = "\n".join(["station,year,flow (m3/s)", *rows_of("a", values), ""])
        if not raw.exists() or raw.read_text() != text:
            raw.write_text(text)
        return snakemake(tmp_path, status=status)

    run(FLOODS)
    first = (tmp_path / "design.csv").read_text()
    assert "Nothing to be done" in run(FLOODS)
    run([*FLOODS, 900])
    assert (tmp_path / "design.csv").read_text() != first
    before = contents(tmp_path / "floods")
    assert "on_loss is stop" in run(FLOODS[:11], status=1)
    assert contents(tmp_path / "floods") == before


def test_the_readme_shows_the_rule_graph(tmp_path):
    config = bundled("config") / "network/config.yaml"
    shown = snakemake(tmp_path, "--rulegraph=mermaid-js", "--configfile", config)
    names = dict(re.findall(r"(id\d+)\[(\w+)\]", shown))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(id\d+) --> (id\d+)", shown)}
    readme = (bundled("Snakefile").parent / "README.md").read_text("utf-8")
    assert set(re.findall(r"^ +(\w+) --> (\w+)$", readme, re.MULTILINE)) == edges


def config_of(folder, config, files=(), overrides=None):
    paths = [folder / name for name in files]
    return read_config(config, paths, overrides or {}, lambda path: False).project


def test_ids_keep_their_zeros_and_later_files_and_keys_win(tmp_path):
    make_project(tmp_path, config=f"{CONFIG}stations: {{01013500: {{name: A}}}}\n")
    (tmp_path / "more.yaml").write_text("results: out\nanalysis: {confidence: 0.8, draws: 300}\n")
    files, overrides = ("config.yaml", "more.yaml"), {"analysis": {"draws": "400"}}
    project = config_of(tmp_path, {"sources": []}, files, overrides)
    analysis = project.config.analysis
    assert (analysis.confidence, analysis.draws, len(analysis.candidates)) == (0.8, 400, 2)
    assert (list(project.config.stations), project.folder) == (["01013500"], tmp_path)


def test_an_unknown_key_is_refused_unless_hydrofreq_has_a_section(tmp_path):
    own = {"project": str(make_project(tmp_path) / "config.yaml")}
    with pytest.raises(UsageError, match="projekt: unknown key"):
        config_of(tmp_path, own | {"projekt": "x"})
    assert config_of(tmp_path, {"hydrofreq": own, "samples": "x"}).folder == tmp_path


def test_a_configfile_without_sources_never_runs_the_example(tmp_path):
    (tmp_path / "my.yaml").write_text("analysis: {confidence: 0.8}\n")
    with pytest.raises(UsageError, match="sources"):
        config_of(tmp_path, {"analysis": {}}, ["my.yaml"])
