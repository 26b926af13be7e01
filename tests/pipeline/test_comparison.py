"""Variants of one analysis side by side, and the stations as a GIS reads them."""

import csv
import io
import json
import shutil
import subprocess

import pytest

import hydrofreq
from tests.command import in_process, make_project, rewritten, stamps, table
from tests.report.pages import html_text

CONFIG = """\
sources: [data]
analysis: {draws: 200, candidates: [gev/lmoments, gumbel/lmoments], return_periods: [2.33, 100]}
report: {formats: [], language: [en, fr]}
station_sheet: sheet.csv
analyses: {whole: {}, trimmed: {}}
stations:
  b: {analyses: {trimmed: {exclude: {2007: outlier}}}}
sites:
  b:
    from_station: b
    area_km2: 120
    exponent: 1
    latitude: 46.1
    longitude: 6.1
    allowances: [{name: Climate, factor: 1.5, source: a guideline}]
"""
SHEET = """\
station,name,latitude,longitude,area_km2
01013500,Rivière d’Or,45.5,-73.25,50
b,,46,6,100
short,,47,7,10
"""


@pytest.fixture(scope="module")
def variants(tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("variants"), config=CONFIG)
    (folder / "sheet.csv").write_text(SHEET, "utf-8")
    in_process(folder, "run")
    in_process(folder, "archive", "results", "last.zip")
    return folder


def headline(folder, analysis, station="b"):
    rows = table(folder / "results" / analysis, "quantiles.csv")
    (row,) = (r for r in rows if (r["station"], r["return_period"]) == (station, "100"))
    return float(row["estimate"])


def test_the_comparison_holds_every_analysiss_own_figures(variants):
    columns = ("return_period", "estimate", "lower", "upper", "unit", "design_value")
    expected = [
        (kind, row[kind], analysis, *map(row.get, columns))
        for analysis in ("whole", "trimmed")
        for kind, file in (("station", "quantiles.csv"), ("site", "sites.csv"))
        for row in table(variants / "results" / analysis, file)
    ]
    rows = table(variants / "results", "comparison.csv")
    found = [tuple(map(row.get, ("kind", "station", "analysis", *columns))) for row in rows]
    assert sorted(found) == sorted(expected) and len(found) == 12
    edition = hydrofreq.load(variants / "last.zip")
    assert edition.comparison.estimate.tolist() == [float(row["estimate"]) for row in rows]
    assert set(edition["whole"].comparison.analysis) == {"whole"}


def test_the_front_page_has_the_values_side_by_side(variants):
    whole, trimmed = headline(variants, "whole"), headline(variants, "trimmed")
    said = html_text((variants / "results/index.html").read_bytes())
    row = said[said.rindex(f" b {whole:.0f} m³/s") :]
    assert f"{trimmed:.0f} m³/s" in row
    assert f"−{1 - trimmed / whole:.1%}" in row
    assert "Écart" in (variants / "results/index.fr.html").read_text("utf-8")


@pytest.mark.parametrize("old", ["results/whole", "last.zip/whole"])
def test_diff_compares_two_analyses_of_one_edition_or_of_two(variants, old):
    said = in_process(variants, "diff", old, "results/trimmed")
    share = headline(variants, "trimmed") / headline(variants, "whole") - 1
    assert said.startswith(f"The 100-year estimate moved at 1 of 3 stations, by {share:+.1%}.")
    for part in ("Analyses: whole -> trimmed", "1 year excluded", "Site b"):
        assert part in said


def test_diff_finds_the_analysis_that_the_other_side_names_or_lists_them(variants):
    assert "No differences" in in_process(variants, "diff", "last.zip", "results/trimmed")
    refusal = in_process(variants, "diff", "results/whole", "results/trimed", status=2)
    assert "no analysis 'trimed'" in refusal and "results/trimmed" in refusal


def test_the_new_files_are_verified_and_go_with_their_analyses(variants, tmp_path):
    project = shutil.copytree(variants, tmp_path / "project")
    (project / "results/comparison.csv").write_text("edited")
    assert "altered: comparison.csv" in in_process(project, "verify", "results", status=1)
    (project / "config.yaml").write_text(CONFIG.partition("analyses:")[0])
    in_process(project, "run")
    assert not (project / "results/comparison.csv").exists()
    assert hydrofreq.load(project / "results").comparison.empty
    before = stamps(project / "results")
    tiles = '{url: "https://tiles.example.org/{z}/{x}/{y}.png", attribution: Map Office}'
    in_process(project, "run", f"--set=report.tiles={tiles}")
    assert "Map Office" in (project / "results/index.html").read_text("utf-8")
    assert rewritten(project / "results", before) == set()


def test_the_geojson_has_stations_and_sites_with_flat_design_values(variants):
    features = json.loads((variants / "results/whole/stations.geojson").read_bytes())["features"]
    first, gauge, short, site = (feature["properties"] for feature in features)
    assert features[0]["geometry"] == {"type": "Point", "coordinates": [-73.25, 45.5]}
    assert (first["station"], first["name"]) == ("01013500", "Rivière d’Or")
    assert gauge["estimate"] == gauge["estimate_100"] == headline(variants, "whole")
    assert gauge["lower_2_33"] < gauge["estimate_2_33"] < gauge["upper_2_33"]
    assert (short["status"], short["estimate"]) == ("not_fitted", None)
    assert (site["station"], site["kind"]) == ("b", "site")
    assert site["design_value_100"] == pytest.approx(1.2 * 1.5 * gauge["estimate"])


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="GDAL is not installed")
def test_gdal_reads_the_geojson(variants):
    path = variants / "results/whole/stations.geojson"
    options = ["-f", "CSV", "-lco", "GEOMETRY=AS_XY", "-where", "estimate_100 > 100"]
    done = subprocess.run(
        ["ogr2ogr", *options, "/vsistdout/", path], capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, done.stderr) == (0, "")
    first, _, site = csv.DictReader(io.StringIO(done.stdout))
    assert (first["station"], float(first["X"]), float(first["Y"])) == ("01013500", -73.25, 45.5)
    assert float(first["estimate_100"]) == pytest.approx(headline(variants, "whole", "01013500"))
    assert site["kind"] == "site"
