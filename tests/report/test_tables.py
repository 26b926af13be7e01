"""The CSV tables and the workbook, read back with other people's readers."""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter
from python_calamine import CalamineWorkbook

from hydrofreq.audit.edition import table_rows
from hydrofreq.core.messages import msg
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.network import NetworkEntry, entry, render_tables
from hydrofreq.report.tables.cells import write_rows
from hydrofreq.report.tables.workbook import Sheet, write_workbook
from tests.analysis.running import run
from tests.report.stations import presented, renamed, station

FAILED_SOURCE = [("empty.csv", msg("The file is empty."))]


def tables(*results, failed=(), **settings):
    shown = presented(**settings)
    return render_tables([entry(r, "stations/x", shown) for r in results], shown, failed)


def rows(files, name):
    return list(csv.DictReader(io.StringIO(files[f"{name}.csv"].decode(), newline="")))


@pytest.fixture(scope="module")
def files():
    return tables(*map(station, ("nidd", "flagged", "short", "failed")), failed=FAILED_SOURCE)


def test_stations_have_a_status_and_no_number_in_place_of_a_failure(files):
    nidd, flagged, short, failed, source = rows(files, "stations")
    # Lubès & Masson's example: k -0.12603, z -0.9934, p 0.3205.
    figures = [float(nidd[column]) for column in ("k", "z", "p_value")]
    assert figures == pytest.approx([-0.12603, -0.9934, 0.3205], abs=1e-4)
    assert (
        nidd.items()
        >= {
            "status": "ok",
            "reason": "",
            "n": "35",
            "first_year": "",
            "distribution": "gumbel",
            "gumbel_rejected": "false",
            "report": "stations/x/report.html",
        }.items()
    )
    assert (flagged["n"], flagged["first_year"], flagged["last_year"]) == ("14", "2001", "2017")
    assert (short["status"], short["n"], short["k"], short["distribution"]) == (
        "not_fitted",
        "4",
        "",
        "",
    )
    assert (failed["status"], failed["n"]) == ("failed", "")
    assert {key: value for key, value in source.items() if value} == {
        "station": "empty.csv",
        "status": "failed",
        "reason": "The file is empty.",
    }


def test_each_row_of_quantiles_has_the_gravest_warning_of_its_station(files):
    gravest = {row["station"]: row["severity"] for row in rows(files, "stations")}
    quantiles = rows(files, "quantiles")
    assert list(quantiles[0])[-2:] == ["severity", "design_value"]
    assert [row["severity"] for row in quantiles] == [gravest[row["station"]] for row in quantiles]
    assert gravest["flagged"] == "caution"


def test_quantiles_are_exact_and_say_whose_interval_they_carry(files):
    row = rows(files, "quantiles")[5]
    level = station("nidd").intervals.design.levels[5]
    assert (row["return_period"], row["aep"], row["confidence"]) == ("100", "0.01", "0.9")
    assert [float(row[c]) for c in ("estimate", "lower", "upper")] == [
        level.value,
        level.lower,
        level.upper,
    ]
    assert (row["distribution"], row["interval_distribution"]) == ("gumbel", "gev")
    assert {row["station"] for row in rows(files, "quantiles")} == {"nidd", "flagged"}


def test_a_candidate_that_failed_is_listed_with_its_reason_and_no_number():
    values = [-0.3, 0.4, 1.1, 0.2, 0.9, 0.5, 1.6, 0.1, 0.7, 0.3]
    result = run(
        values, variable="level", candidates=("gev/lmoments", "gumbel/lmoments", "lp3/lmoments")
    )
    found = rows(tables(result), "candidates")
    assert len(found) == 3 * 9
    failure = LANGUAGES["en"].say(result.fits.candidates[2].failure)
    assert {(r["estimate"], r["note"]) for r in found if r["distribution"] == "lp3"} == {
        ("", failure)
    }


def test_every_year_seen_is_a_row_fitted_or_not(files):
    found = rows(files, "observations")
    assert len(found) == 35 + 18 + 4
    years = {row["year"]: row for row in found if row["station"] == "flagged"}
    assert (years["2007"]["used"], years["2007"]["value"]) == ("false", "610.0")
    assert "rating doubtful" in years["2007"]["reason"]
    assert (years["2016"]["value"], years["2003"]["flags"]) == ("", "2")
    assert (years["2017"]["lower"], years["1890"]["historic"]) == ("450.0", "true")


def test_the_workbook_holds_the_same_tables(files):
    book = openpyxl.load_workbook(io.BytesIO(files["results.xlsx"]))
    assert book.sheetnames == ["stations", "quantiles", "candidates", "observations"]

    def as_in_csv(value):
        return "" if value is None else value if isinstance(value, str) else json.dumps(value)

    for sheet in book:
        header, *body = ([as_in_csv(value) for value in row] for row in sheet.values)
        assert [dict(zip(header, row, strict=True)) for row in body] == rows(files, sheet.title)


@pytest.mark.parametrize("name", ["01013500", "NO", "a/b", "..", "Río 1", ' a,"b"\n', "-12"])
def test_ids_are_unchanged_and_typed_as_text(name):
    files = tables(renamed(station("ten"), name))
    for sheet in openpyxl.load_workbook(io.BytesIO(files["results.xlsx"])):
        assert {row["station"] for row in rows(files, sheet.title)} == {name}
        assert (sheet["A2"].value, sheet["A2"].data_type) == (name, "s")


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" -2+3", "' -2+3"),
        ("Aa;=1+1", "Aa;'=1+1"),
        ("'=1", "''=1"),
        ("Saint-Jean + 2", "Saint-Jean + 2"),
    ],
)
def test_a_name_is_no_formula(name, written):
    files = tables(renamed(station("short"), "1", name))
    assert rows(files, "stations")[0]["name"] == written
    cell = openpyxl.load_workbook(io.BytesIO(files["results.xlsx"]))["stations"]["B2"]
    assert (cell.value, cell.data_type) == (name, "s")


def read_back(sheets, **options):
    book = CalamineWorkbook.from_filelike(io.BytesIO(write_workbook(sheets, **options)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@given(
    st.text(min_size=1) | st.sampled_from(["_x0041_", "a\x01b", "<&>", "a\rb"]),
    st.floats(-1e300, 1e300),
)
def test_any_text_and_any_number_survive(text, number):
    text = text.replace("\ufffe", "?").replace("\uffff", "?")
    written = write_rows(("station", "value"), [{"station": text, "value": [number]}])
    ((in_csv, figure),) = csv.reader(io.StringIO(written.csv, newline=""))
    assert (in_csv, float(figure)) == (text, number)
    assert read_back([Sheet("a", ("station", "value"), [written])])["a"][1] == [text, number]


def test_a_table_longer_than_a_sheet_goes_on_in_the_next():
    parts = [write_rows(("n",), [{"n": [i, i + 1, i + 2]}]) for i in (0, 3, 6)]
    assert read_back([Sheet("long", ("n",), parts)], max_rows=7) == {
        "long": [["n"], [0], [1], [2], [3], [4], [5]],
        "long 2": [["n"], [6], [7], [8]],
    }


@pytest.mark.parametrize(("formats", "report"), [((), ""), (("pdf",), "stations/x/report.pdf")])
def test_the_report_column_names_a_file_that_exists(formats, report):
    assert rows(tables(station("short"), formats=formats), "stations")[0]["report"] == report


def test_reasons_follow_the_language_and_figures_do_not():
    failed = replace(
        station("failed"), intervals=replace(station("failed").intervals, reason=msg("No value"))
    )
    files = tables(station("nidd"), failed, language="fr")
    assert rows(files, "stations")[1]["reason"] == "Pas de valeur"
    assert files["quantiles.csv"] == tables(station("nidd"))["quantiles.csv"]


def test_an_entry_survives_being_stored():
    made, stored = entry(station("flagged"), "stations/x", presented()), TypeAdapter(NetworkEntry)
    assert stored.validate_json(stored.dump_json(made)) == made


@pytest.mark.parametrize("text", ["=1+1", "'=1+1", "@a;-b", "l'Aa", "-12"])
def test_no_id_is_a_formula_and_every_id_reads_back(text):
    written = write_rows(["station"], [{"station": text}]).csv
    assert not written.startswith(("=", "@"))
    assert list(table_rows(f"station\n{written}".encode())) == [{"station": text}]


def test_a_station_has_the_severity_of_its_gravest_warning():
    found = rows(tables(*map(station, ("nidd", "hunter", "slip", "failed"))), "stations")
    assert [row["severity"] for row in found] == ["note", "caution", "critical", ""]
