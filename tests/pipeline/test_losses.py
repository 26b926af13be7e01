"""Nothing of the user's is destroyed, and no data vanish in silence."""

import shutil

import pytest

from tests.command import (
    CONFIG,
    FLOODS,
    ROWS,
    contents,
    hydrofreq,
    make_project,
    rows_of,
    statuses,
    write_network,
)

HTML = "--set=report.formats=[html]"
CUT = [*rows_of("01013500", FLOODS[:11]), *rows_of("short", FLOODS[:4])]


def retired(folder):
    shelf = folder / "results/retired"
    return contents(shelf) if shelf.exists() else {}


def test_edited_results_and_reports_that_go_are_retired_and_named(project):
    hydrofreq(project, "run", HTML)
    report = (project / "results/stations/short/report.html").read_bytes()
    edited = ("stations/b/report.html", "index.html", "stations.csv")
    for name in edited:
        (project / "results" / name).write_text(f"my {name}")
    said = hydrofreq(project, "run")
    assert all(f"{name} (edited)" in said for name in edited)
    assert {report, *(f"my {name}".encode() for name in edited)} < set(retired(project).values())
    assert "Left out" not in hydrofreq(project, "archive", "results", "edition.zip")
    hydrofreq(project, "verify", "results")


def test_retired_keeps_one_unedited_copy_and_never_one_that_was_edited_there(project):
    for confidence in (0.8, 0.85, 0.95):
        hydrofreq(project, "run", HTML, f"--set=analysis.confidence={confidence}")
        hydrofreq(project, "run", f"--set=analysis.confidence={confidence}")
        if confidence == 0.8:
            next((project / "results/retired/stations/b").glob("*/report.html")).write_text("mine")
    kept = [content for name, content in retired(project).items() if name.startswith("stations/b/")]
    assert len(kept) == 2
    assert b"mine" in kept


def test_a_loss_is_said_and_stands_under_needs_attention_also_when_recomputed(project):
    shutil.copytree(project / "results", project / "earlier")
    write_network(project, CUT)
    said = hydrofreq(project, "run", "--set=previous=earlier")
    page = (
        (project / "results/index.html")
        .read_text()
        .split('id="attention"')[1]
        .split("</section>")[0]
    )
    for words in ("4 of its 15 years are gone (2012", "No source holds it any more"):
        assert words in said
        assert words in page
    assert "identical" in hydrofreq(project, "verify", "results", "--recompute")


def test_on_loss_stop_keeps_the_last_edition_until_the_loss_is_accepted(project):
    (project / "config.yaml").write_text(CONFIG + "on_loss: stop\n")
    before = contents(project / "results")
    write_network(project, CUT)
    assert "are gone" in hydrofreq(project, "run", "--dry-run")
    assert "--accept-loss" in hydrofreq(project, "run", status=1)
    assert contents(project / "results") == before
    hydrofreq(project, "run", "--accept-loss")
    assert set(statuses(project / "results")) == {"01013500", "short"}


def test_what_the_config_explains_is_no_loss(project):
    (project / "other.csv").write_text("\n".join(["station,year,flow", *rows_of("c"), ""]))
    hydrofreq(project, "run", "--set=sources=[data/*.csv, other.csv]")
    write_network(project, [*ROWS, "b,2016,400"])
    exclusion = "--set=stations.b.exclude={2003: ice}"
    assert "gone" not in hydrofreq(project, "run", "--set=on_loss=stop", exclusion)


def test_a_notice_that_hydrofreq_did_not_write_is_refused(project):
    (project / "results/INCOMPLETE.txt").write_text("to do")
    assert "INCOMPLETE.txt" in hydrofreq(project, "run", status=2)
    assert (project / "results/INCOMPLETE.txt").read_text() == "to do"


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["nidd/peaks.csv", "ouse/peaks.csv"], {"nidd/peaks", "ouse/peaks"}),
        (["nidd.csv", "nidd.txt"], {"nidd.csv", "nidd.txt"}),
    ],
)
def test_file_names_never_join_two_files(tmp_path, names, ids):
    make_project(tmp_path, config=CONFIG.replace("data/*.csv", "rivers"))
    for number, name in enumerate(names, 1):
        (tmp_path / "rivers" / name).parent.mkdir(parents=True, exist_ok=True)
        rows = (f"{2001 + i}-0{number}-15,{number * flood}\n" for i, flood in enumerate(FLOODS))
        (tmp_path / "rivers" / name).write_text("date,peak\n" + "".join(rows))
    hydrofreq(tmp_path, "run")
    assert statuses(tmp_path / "results") == dict.fromkeys(ids, "ok")
    assert "identical" in hydrofreq(tmp_path, "verify", "results", "--recompute")
