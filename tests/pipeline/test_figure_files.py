"""Word documents and figures as results of a run, for stations and rain gauges."""

import json

import docx

from tests.command import FLOODS, hydrofreq, make_project, rewritten, rows_of, stamps, table
from tests.rain import maxima, table_text

FIGURES = ("--set", "report.figures=[svg]", "--set", "report.detail=sheet")


def test_figures_are_sealed_redone_and_retired_like_reports(tmp_path):
    results = make_project(tmp_path, rows_of("a", FLOODS)) / "results"
    figure = results / "stations/a/figures/frequency.svg"
    hydrofreq(tmp_path, "run")
    hydrofreq(tmp_path, "run", *FIGURES)
    assert (
        "stations/a/figures/series.svg"
        in json.loads((results / "manifest.json").read_text())["outputs"]
    )
    content, before = figure.read_bytes(), stamps(results)
    hydrofreq(tmp_path, "run", *FIGURES)
    assert not rewritten(results, before)

    figure.write_text("retouched")
    hydrofreq(tmp_path, "run", *FIGURES)
    assert figure.read_bytes() == content
    hydrofreq(tmp_path, "run")
    assert not figure.parent.exists()
    retired = {path.read_bytes() for path in results.glob("retired/**/frequency.svg")}
    assert retired == {content, b"retouched"}


def test_a_users_own_figure_is_not_overwritten(tmp_path):
    figure = make_project(tmp_path, rows_of("a", FLOODS)) / "results/stations/a/figures/series.svg"
    figure.parent.mkdir(parents=True)
    figure.write_text("mine")
    assert "did not make" in hydrofreq(tmp_path, "run", *FIGURES, status=2)
    assert figure.read_text() == "mine"


def test_a_rain_gauge_gets_a_document_and_figures(tmp_path):
    (tmp_path / "north.csv").write_text(table_text(maxima()))
    (tmp_path / "config.yaml").write_text(
        "sources: [north.csv]\nanalysis: {idf: {}, draws: 200}\n"
        "report: {formats: [docx], figures: [svg]}\nstations: {north: {note: A **new** gauge}}\n"
    )
    hydrofreq(tmp_path, "run")
    folder = tmp_path / "results/stations/north"
    assert [path.name for path in folder.glob("figures/*")] == ["intensity.svg"]
    document = docx.Document(folder / "report.docx")
    assert "Analyst’s note A new gauge" in [paragraph.text for paragraph in document.paragraphs]
    assert table(tmp_path / "results", "stations.csv")[0]["note"] == "A **new** gauge"
