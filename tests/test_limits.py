"""Past a limit, the command refuses by name; below it, memory stays bounded."""

import resource
import zipfile

import numpy as np
import pytest

from tests.command import (
    ONE_WORKER,
    hydrofreq,
    in_subprocess,
    make_project,
    statuses,
    table,
)


def capped():
    """The cap is on each process's own memory, which leaves out the libraries that it maps."""
    resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))


def synthetic(folder, name, years):
    floods = np.random.default_rng(0).gumbel(300, 80, years).round(1)
    (folder / "data" / name).write_text("\n".join(["flow", *map(str, floods), ""]))


def test_aliases_that_multiply_are_refused(tmp_path):
    lines = [f"  a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 10)]
    make_project(
        tmp_path, config="\n".join(["sources: [data]", "stations:", "  a0: &a0 [x]", *lines])
    )
    assert "limit of 500,000" in in_subprocess(tmp_path, "run", status=2, preexec_fn=capped)


@pytest.mark.parametrize("key", ["return_periods", "design_lives", "assess"])
def test_too_long_a_list_is_refused(tmp_path, key):
    setting = f"--set=analysis.{key}={list(range(2, 5002))}"
    said = in_subprocess(make_project(tmp_path), "run", setting, status=2, preexec_fn=capped)
    assert "limit of 200" in said


def test_one_station_past_a_limit_holds_up_no_other(tmp_path):
    synthetic(make_project(tmp_path), "long.csv", 15_000)
    (tmp_path / "data/line.csv").write_bytes(b"1," * 10_000_000)
    in_subprocess(tmp_path, "run", ONE_WORKER, status=3, preexec_fn=capped)
    failed = [r for r in table(tmp_path / "results", "stations.csv") if r["status"] == "failed"]
    assert ["limit of" in row["reason"] for row in failed] == [True, True]
    assert statuses(tmp_path / "results")["b"] == "ok"


def test_years_draws_and_return_periods_may_multiply(tmp_path):
    synthetic(make_project(tmp_path), "long.csv", 1000)
    keys = [f"return_periods={list(range(2, 202))}", "draws=150000"]
    settings = ["--set=sources=[data/long.csv]", *(f"--set=analysis.{key}" for key in keys)]
    in_subprocess(tmp_path, "run", *settings, preexec_fn=capped)
    rows = table(tmp_path / "results", "quantiles.csv")
    assert sum(bool(row["upper"]) for row in rows) == 200
    assert "100000 draws" in table(tmp_path / "results", "stations.csv")[0]["warnings"].replace(
        ",", ""
    )


def test_an_archive_of_too_many_members_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "many.zip", "w") as archive:
        for number in range(100_100):
            archive.writestr(zipfile.ZipInfo(str(number)), b"")
    said = in_subprocess(tmp_path, "verify", "many.zip", status=1, preexec_fn=capped)
    assert "limit of 100,000" in said


def test_a_member_cannot_print_its_own_verdict(project):
    hydrofreq(project, "archive", "results", "edition.zip")
    with zipfile.ZipFile(project / "edition.zip", "a") as archive:
        archive.writestr("results/x\nIntact: all is well", b"")
    said = hydrofreq(project, "verify", "edition.zip", status=1)
    assert "x\\nIntact" in said
    assert "\nIntact" not in said
