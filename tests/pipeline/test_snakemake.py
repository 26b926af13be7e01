"""Snakemake's own flags do what its users expect, for single stations and for chunks."""

import pytest

from tests.command import (
    ONE_WORKER,
    contents,
    hydrofreq,
    in_subprocess,
    make_project,
    rewritten,
    rows_of,
    stamps,
)

STAGE_FILES = ["ingest.json", "fit.json", "gumbel_test.json", "intervals.json"]
IDS = ("01013500", "b", "short")


def everything(folder):
    return {path: path.stat().st_mtime_ns for path in [folder, *folder.rglob("*")]}


def redone(project, *arguments, command=in_subprocess):
    before = stamps(project / "results")
    command(project, "run", ONE_WORKER, *arguments)
    return rewritten(project / "results", before)


def files(names, stations=IDS):
    return {f"{station}/{name}" for station in stations for name in names}


def test_a_dry_run_of_snakemake_lists_the_jobs_and_writes_nothing(project):
    before = everything(project)
    shown = in_subprocess(project, "run", "--set=analysis.confidence=0.8", "--", "-np")
    assert "rule intervals" in shown and "rule fit" not in shown
    assert "rule ingest" in in_subprocess(project, "run", "--out=elsewhere", "--", "--dry-run")
    assert everything(project) == before


@pytest.mark.parametrize(
    ("flags", "names"), [(["--forceall"], STAGE_FILES), (["-R", "gumbel_test"], STAGE_FILES[2:])]
)
def test_forcing_redoes_every_station_of_a_chunk(project, finished_project, flags, names):
    assert redone(project, "--batch-size=30", "--", *flags) == files(names)
    assert contents(project / "results") == contents(finished_project / "results")
    assert "up to date" in hydrofreq(project, "run", "--dry-run")


def test_until_stops_at_that_rule_and_a_plain_run_goes_on(finished_project, tmp_path):
    shown = in_subprocess(
        make_project(tmp_path), "run", ONE_WORKER, "--batch-size=2", "--", "--until", "fit"
    )
    assert "not a finished edition" in shown
    assert rewritten(tmp_path / "results", {}) == files(STAGE_FILES[:2])
    assert redone(tmp_path) == files(STAGE_FILES[2:])
    assert contents(tmp_path / "results") == contents(finished_project / "results")


def test_a_task_is_not_redone_if_what_it_read_comes_out_the_same(project):
    (project / "results/stations/b/fit.json").unlink()
    assert redone(project, command=hydrofreq) == {"b/fit.json"}


def test_a_flag_that_snakemake_does_not_know_is_wrong_usage(tmp_path):
    assert "--no-such" in hydrofreq(make_project(tmp_path), "run", "--", "--no-such", status=2)
    assert not (tmp_path / "results").exists()


def test_forcing_the_goal_leaves_a_finished_edition(project):
    in_subprocess(project, "run", "--", "-R", "all")
    assert not (project / "results/INCOMPLETE.txt").exists()
    hydrofreq(project, "verify", "results")


def test_a_station_may_be_called_stations(tmp_path):
    folder = make_project(tmp_path, rows_of("stations") + rows_of("b"))
    hydrofreq(folder, "run")
    assert "2 ok" in in_subprocess(folder, "run", ONE_WORKER, "--set", "analysis.confidence=0.8")


def test_a_stage_as_a_target_is_refused_with_advice(project):
    assert "--until fit" in hydrofreq(project, "run", "--", "fit", status=2)


def test_a_target_that_snakemake_refuses_gives_the_cause_and_leaves_the_edition(project):
    said = in_subprocess(project, "run", "--set=analysis.seed=1", "--", "nonsense.txt", status=1)
    assert "No rule to produce nonsense.txt" in said
    assert "Intact" in hydrofreq(project, "verify", "results")
