"""Nothing of the user's is destroyed, and no data vanish in silence."""

import shutil
import zipfile

import openpyxl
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


def write_river(path, factor=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = (f"{year},{factor * flood}\n" for year, flood in enumerate(FLOODS, 2001))
    path.write_text("year,flow\n" + "".join(rows))


def losses(project, *settings):
    return hydrofreq(project, "run", "--dry-run", *(f"--set={text}" for text in settings))


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["observations.csv"], "4 of its 15 years are gone"),
        (["manifest.json"], "4 of its 15 years are gone"),
        (["observations.csv", "stations/01013500/ingest.json"], "01013500: The last edition's"),
        (["manifest.json", ".hydrofreq/edition.json"], "could not be compared"),
    ],
)
def test_damaged_results_do_not_hide_a_loss(project, names, words):
    for name in names:
        (project / "results" / name).write_text("mine")
    write_network(project, CUT)
    assert words in hydrofreq(project, "run", "--set=on_loss=stop", status=1)


@pytest.mark.parametrize(
    "edit", ["sources.missing=[9999]", "sources=[./data/**]", "sources=[data]"]
)
def test_an_edited_source_does_not_hide_a_loss(project, edit):
    assert "gone" not in losses(project, edit)
    write_network(project, CUT)
    said = losses(project, edit)
    assert "4 of its 15 years are gone" in said
    assert "b: No source holds it" in said


def test_an_id_that_comes_from_a_file_s_name_never_changes_in_silence(tmp_path):
    make_project(tmp_path, config=CONFIG.replace("data/*.csv", "rivers"))
    write_river(first := tmp_path / "rivers/nidd/peaks.csv")
    write_river(wharfe := tmp_path / "rivers/wharfe.csv", 3)
    hydrofreq(tmp_path, "run")
    assert "gone" not in losses(tmp_path, "sources=[rivers/nidd]")
    assert "gone" not in losses(tmp_path, "sources=[rivers, {path: rivers/wharfe.csv, station: w}]")
    wharfe.rename(wharfe.with_name("wharfe (1).csv"))
    assert "the same data now have the id wharfe (1)" in losses(tmp_path)
    write_river(tmp_path / "rivers/ouse/peaks.csv", 2)
    assert "the same data now have the id nidd/peaks" in losses(tmp_path)
    first.unlink()
    assert "now names another file, rivers/ouse/peaks.csv" in losses(tmp_path)


@pytest.mark.parametrize(
    ("file", "picks", "ids"),
    [
        ("q.xlsx", ["sheet: Nidd", "sheet: Ouse"], {"q (Nidd)", "q (Ouse)"}),
        ("q.xlsx", ["sheet: Nidd, station: a", "sheet: Ouse, station: a"], {"a"}),
        ("q.xlsx", ["sheet: Nidd"], {"q"}),
        ("q.csv", ["columns: {value: 2}", "columns: {value: 3}"], {"q (2)", "q (3)"}),
        ("q.zip", ["member: nidd/*", "member: ouse/*"], {"nidd/q.csv", "ouse/q.csv"}),
    ],
)
def test_parts_of_one_file_are_joined_only_by_a_stated_id(tmp_path, file, picks, ids):
    book = openpyxl.Workbook()
    with zipfile.ZipFile(tmp_path / "q.zip", "w") as archive:
        for name, start in (("Nidd", 1980), ("Ouse", 2000)):
            rows, sheet = [("year", "flow"), *enumerate(FLOODS, start)], book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            archive.writestr(f"{name.lower()}/q.csv", "".join(f"{a},{b}\n" for a, b in rows))
    book.save(tmp_path / "q.xlsx")
    both = "".join(f"{year},{q},{2 * q}\n" for year, q in enumerate(FLOODS, 2001))
    (tmp_path / "q.csv").write_text(f"year,Q1 (m3/s),Q2 (m3/s)\n{both}")
    sources = ", ".join(f"{{path: {file}, {pick}}}" for pick in picks)
    make_project(tmp_path)
    hydrofreq(tmp_path, "run", f"--set=sources=[{sources}]")
    assert statuses(tmp_path / "results") == dict.fromkeys(ids, "ok")
    assert "identical" in hydrofreq(tmp_path, "verify", "results", "--recompute")
