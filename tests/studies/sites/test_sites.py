"""Sites as a user meets them: in the config, the tables, the reports and the library."""

import io
import json
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
import yaml

import hydrofreq
from hydrofreq.core.storage import load
from hydrofreq.report.documents import render_report
from hydrofreq.report.settings import Presentation, ReportSettings
from hydrofreq.studies import study_named
from hydrofreq.studies.sites.site_table import read_sites
from hydrofreq.studies.sites.work import WORK
from tests.catchments import made_up_network, write_project
from tests.command import in_process, stamps
from tests.report.pages import html_text

NETWORK = made_up_network(22, 1)
AMONG = {"latitude": 42, "longitude": 2, "area_km2": 200}
AREA = float(NETWORK.area[3])
CLIMATE = {"name": "Climate <2080>", "factor": 1.2, "source": "table 3"}
SITES = {
    "among": AMONG | {"name": "The culvert", "descriptors": {"Rain_mm": 900}, "note": "By <b>me"},
    "plain": AMONG | {"allowances": [CLIMATE], "design_basis": "estimate"},
    "below": {"from_station": "00003", "area_km2": 0.8 * AREA, "exponent": 0.7},
    "both": {
        "from_station": "00003",
        "area_km2": AREA,
        "latitude": float(NETWORK.latitude[3]),
        "longitude": float(NETWORK.longitude[3]),
    },
    "outside": {"latitude": 45, "longitude": 2, "area_km2": 1, "descriptors": {"rain_mm": 1900}},
    "mirrored": AMONG | {"latitude": -42},
    "in inches": AMONG | {"descriptors": {"rain_mm": 35}},
    "misspelt": AMONG | {"descriptors": {"rian_mm": 900}},
    "upstream": {"from_station": "00003", "area_km2": 0.3 * AREA},
    "elsewhere": AMONG | {"from_station": "00003", "area_km2": AREA, "latitude": 30},
}
WRONG = {
    "no area": ({"latitude": 42, "longitude": 2}, "It has no area"),
    "negative": (AMONG | {"area_km2": -3}, "area_km2 is “-3”"),
    "words": (AMONG | {"area_km2": "large"}, "area_km2 is “large”"),
    "nan": (AMONG | {"area_km2": "nan"}, "area_km2 is “nan”"),
    "pole": (AMONG | {"latitude": 95}, "from -90 to 90"),
    "nowhere": ({"area_km2": 5}, "both a latitude and a longitude"),
    "code": (AMONG | {"descriptors": {"rain_mm": -9999}}, "rain_mm is −9,999 here"),
    "zero": (AMONG | {"descriptors": {"rain_mm": 0}}, "rain_mm is 0 here"),
    "text": (AMONG | {"descriptors": {"rain_mm": "wet"}}, "rain_mm is “wet”"),
    "region": (AMONG | {"region": "north"}, "no station has one"),
    "station": ({"from_station": "3", "area_km2": 5}, "No source holds the station “3”"),
    "exponent": ({"from_station": "00003", "area_km2": 5, "exponent": 80}, "at most 1.5"),
    "stray": (AMONG | {"exponent": 0.8}, "no from_station"),
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    sites = SITES | {name: given for name, (given, _) in WRONG.items()}
    folder = write_project(tmp_path_factory.mktemp("sites"), NETWORK, sites=sites)
    assert "sites: 10 ok, 0 not fitted, 13 failed." in in_process(folder, "run", status=3)
    return folder


@pytest.fixture(scope="module")
def edition(finished):
    return hydrofreq.load(finished / "results")


def rows_of(edition, site):
    return edition.sites.query("site == @site").reset_index(drop=True)


def summary_of(edition, site):
    return edition.site_summary.set_index("site").loc[site]


def run(folder, *, status=0, network=NETWORK, **keys):
    printed = in_process(write_project(folder, network, **keys), "run", status=status)
    return hydrofreq.load(folder / "results"), printed


@pytest.mark.parametrize("site", WRONG)
def test_a_wrong_site_fails_alone_and_has_no_figures(edition, site):
    assert summary_of(edition, site).status == "failed"
    assert WRONG[site][1] in summary_of(edition, site).reason
    assert rows_of(edition, site).empty


def test_a_site_from_the_network_is_designed_by_its_predictive_level(edition):
    rows = rows_of(edition, "among")
    assert set(rows.method) == {"network"}
    assert (rows.lower < rows.estimate).all()
    assert (rows.estimate < rows.predictive_level).all()
    assert (rows.predictive_level < rows.upper).all()
    assert rows.design_value.equals(rows.predictive_level)
    assert summary_of(edition, "among").descriptors == "rain_mm"


def test_allowances_change_only_the_design_value(edition):
    plain, misspelt = rows_of(edition, "plain"), rows_of(edition, "misspelt")
    figures = ["estimate", "lower", "upper", "predictive_level"]
    assert plain[figures].equals(misspelt[figures])
    assert list(plain.design_value) == pytest.approx(1.2 * plain.estimate)


def test_scaling_follows_the_area_ratio_formula(edition):
    path = Path(__file__).parents[2] / "reference/sites.json"
    usgs = json.loads(path.read_text())["usgs"]["area_ratio"]
    assert (usgs["site_area"] / usgs["gauge_area"], usgs["exponent"]) == (0.8, 0.7)
    figures = ["estimate", "lower", "upper", "predictive_level", "design_value"]
    at_station = edition.quantiles.query("station == '00003'")[figures].to_numpy()
    scaled = rows_of(edition, "below")[figures].to_numpy()
    assert scaled == pytest.approx(at_station * usgs["flow"] / usgs["gauge_flow"])


def test_without_an_exponent_the_area_law_gives_one(edition):
    means = [record.mean() for record in NETWORK.records]
    slope, _ = np.polyfit(np.log(NETWORK.area), np.log(means), 1)
    assert summary_of(edition, "upstream").exponent == pytest.approx(slope, abs=0.1)


def test_a_scaled_site_with_a_position_has_both_methods(edition):
    rows = rows_of(edition, "both")
    assert list(rows.method) == ["area-ratio", "area-ratio", "network", "network"]
    assert list(rows.adopted) == [True, True, False, False]


@pytest.mark.parametrize(
    ("site", "severity", "words"),
    [
        ("outside", "caution", "The catchment has 1 km²"),
        ("outside", "caution", "outside the area that the gauges cover"),
        ("outside", "caution", "rain_mm is 1,900 here"),
        ("mirrored", "critical", "Check the signs"),
        ("in inches", "critical", "rain_mm is 35 here"),
        ("misspelt", "caution", "rian_mm is not used"),
        ("upstream", "caution", "0.3 times the station’s"),
        ("elsewhere", "caution", "too far for one river"),
    ],
)
def test_each_trap_has_its_warning(edition, site, severity, words):
    assert words in summary_of(edition, site).warnings
    assert set(rows_of(edition, site).severity) == {severity}


def test_each_regression_is_checked_with_and_without_neighbours(edition):
    checks, gauges = edition.site_checks.fillna(""), edition.site_gauges.fillna("")
    assert len(checks) == 4
    own = gauges.query("descriptors == 'rain_mm' and left_out == 'gauge'")
    inside = ((own.lower <= own.own_estimate) & (own.own_estimate <= own.upper)).mean()
    check = checks.query("descriptors == 'rain_mm' and left_out == 'gauge'").iloc[0]
    assert (check.gauges, check.coverage_percent) == (22, pytest.approx(100 * inside))
    assert 1.1 < check.factorial_error < checks.query("descriptors == ''").factorial_error.min()


def test_the_library_gives_the_same_figures(edition):
    found = edition.estimate(**AMONG, rain_mm=900)
    figures = ["return_period", "estimate", "lower", "upper", "predictive_level", "design_value"]
    assert found[figures].to_numpy() == pytest.approx(rows_of(edition, "among")[figures].to_numpy())
    assert "rian is not used" in edition.estimate(**AMONG, rian=900).warnings[0]
    with pytest.raises(hydrofreq.HydrofreqError, match="area_km2 is “0”"):
        edition.estimate(latitude=42, longitude=2, area_km2=0)


def test_reruns_diff_verify_and_the_archive(finished, tmp_path):
    folder = shutil.copytree(finished, tmp_path / "project")
    in_process(folder, "archive", "results", "old.zip")
    config = yaml.safe_load((folder / "config.yaml").read_text())
    config["sites"] = {name: SITES[name] for name in ("among", "plain")}
    config["sites"]["plain"] = SITES["plain"] | {"allowances": [CLIMATE | {"factor": 1.5}]}
    config["sites"]["upstream"] = SITES["upstream"] | {"area_km2": 0}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    before = stamps(folder / "results/stations")
    in_process(folder, "run", status=3)
    assert stamps(folder / "results/stations") == before
    assert not (folder / "results/sites/below").exists()
    changes = in_process(folder, "diff", "--all", "old.zip", "results")
    assert "Site below: removed" in changes
    assert "100-year design value" in changes
    assert "+25.0%" in changes
    assert "Site upstream: changed\n  status: ok -> failed" in changes
    assert "Site among" not in changes
    in_process(folder, "verify", "old.zip", "--recompute")


def test_the_reports_in_both_languages(tmp_path):
    sites = {name: SITES[name] for name in ("among", "plain", "both", "mirrored")}
    folder = write_project(tmp_path, NETWORK, sites=sites | {"bad": {}})
    in_process(folder, "run", status=3)
    pages = site_pages(folder / "results")
    among, plain = pages["among", "en"], pages["plain", "en"]
    assert among.index("predictive level is") < among.index("best estimate")
    for words in ("Area law", "Descriptors:", "Likeness:", "Neighbours:", "weigh most", "By <b>me"):
        assert words in among
    assert "with its near neighbours" in among
    assert "× 1.2 (Climate <2080>; table 3) gives" in plain.replace("\xa0", " ")
    assert "leave out the error of the transfer" in pages["both", "en"]
    assert "The two methods side by side" in pages["both", "en"]
    assert "no usable design value" in pages["mirrored", "en"]
    assert "Le niveau prédictif" in pages["among", "fr"]
    assert "pas de superficie" in pages["bad", "fr"]
    assert "The culvert" in html_text((folder / "results/index.html").read_text())
    assert len(pd.read_excel(folder / "results/results.xlsx", "sites", engine="calamine")) == 10


def test_a_site_has_a_word_document_and_figures_with_its_note_in_each_language(finished):
    common = load(WORK.common_type, finished / "results/sites/sites.json")
    result = load(WORK.result_type, finished / "results/sites/among/sites.json")
    result = replace(result, note={"en": "A **weir**", "fr": "Un **seuil**"})
    settings = ReportSettings(language="fr", formats=["docx"], figures=["svg"])
    files = render_report("site.html", Presentation(settings), partial(WORK.view, result, common))
    assert set(files) == {"report.docx", *settings.figure_files(study_named("sites").figures)}
    paragraphs = docx.Document(io.BytesIO(files["report.docx"])).paragraphs
    assert any(paragraph.text.endswith("Un seuil") for paragraph in paragraphs)


def test_page_one_says_what_kind_of_value_it_gives(tmp_path):
    days = pd.date_range("1990-01-01", "2004-12-31")
    flows = np.random.default_rng(0).lognormal(3, 0.6, len(days)).round(2)
    daily = pd.DataFrame({"station": "00003", "date": days, "flow (m3/s)": flows})
    analysis = {"duration_days": 7, "season": {"first_month": 7, "last_month": 9}}
    run(tmp_path, peaks=daily, sites={"below": SITES["below"]}, analysis=analysis)
    finding = site_pages(tmp_path / "results")["below", "en"].partition("Design values")[0]
    assert "one kind of value: Annual maximum flow" in finding
    assert "7-day mean" in finding
    assert "September" in finding


def site_pages(results):
    """Each site's HTML report as text, made without the stations' slow reports."""
    common, pages = load(WORK.common_type, results / "sites/sites.json"), {}
    for path in results.glob("sites/*/sites.json"):
        view = partial(WORK.view, load(WORK.result_type, path), common)
        for code in ("en", "fr"):
            shown = Presentation(ReportSettings(language=code, formats=["html"]))
            page = render_report("site.html", shown, view)["report.html"]
            pages[path.parent.name, code] = html_text(page.decode())
    return pages


def test_a_table_of_sites(tmp_path, edition):
    (tmp_path / "sites.csv").write_text(
        "site;name;lat;lon;area (ha);rain_mm;from_station;owner\n"
        "007;=A1;42;2,0;20000;900;;county\n"
        "wrong;;42;2;20000;9oo;;county\n"
        "scaled;;;;20000;;00003;state\n"
        "twice;;42;2;100;;;\ntwice;;42;2;200;;;\n"
    )
    found, _ = run(tmp_path, sites="sites.csv", status=3)
    assert list(rows_of(found, "007").estimate) == list(rows_of(edition, "among").estimate)
    assert "lists it twice" in summary_of(found, "twice").reason
    assert "“9oo”" in summary_of(found, "wrong").reason
    assert set(rows_of(found, "scaled").method) == {"area-ratio"}


@pytest.mark.parametrize(
    ("header", "cells", "area"),
    [
        ("Area (hectares)", "500", 5),
        ("Drainage area (ac)", "640", 2.59),
        ("Area (square mile)", "2", 5.18),
        ("km,area_km2", "112.4,200", 200),
        ("gauge_area_km2,site_area_km2", "100,200", 200),
        ("Area (dunams)", "500", None),
        ("Area (ha),Area (km2)", "500,5", None),
    ],
)
def test_the_area_of_a_table_of_sites(tmp_path, header, cells, area):
    path = tmp_path / "sites.csv"
    path.write_text(f"Site ID,Latitude (deg),From gauge,{header}\na,42,NA,{cells}\n")
    if area is None:
        with pytest.raises(hydrofreq.HydrofreqError, match="under the heading area_km2"):
            read_sites(path)
    else:
        site = read_sites(path)["a"]
        assert (site["area_km2"], site["latitude"]) == (pytest.approx(area, rel=1e-3), 42)
        assert "from_station" not in site


def test_a_misplaced_gauge_and_one_in_another_unit_are_named(tmp_path):
    network = made_up_network(16, 1)
    network.records[4] /= 35.3
    sheet = network.sheet()
    sheet.loc[2, ["latitude", "longitude"]] = 0
    sheet.loc[3, "area_km2"] = None
    sites = {"among": AMONG, "between": AMONG | {"latitude": 21}}
    found, _ = run(tmp_path, network=network, sheet=sheet, sites=sites)
    warnings = summary_of(found, "among").warnings
    assert "may be misplaced: 00002" in warnings
    assert "wrong area or unit: 00004" in warnings
    assert "1 for want of an area or a position" in warnings
    assert summary_of(found, "between").severity == "critical"


def test_a_site_below_a_gauge_of_daily_means_says_so(tmp_path):
    days = pd.date_range("1990-01-01", "2004-12-31")
    flows = np.random.default_rng(0).lognormal(3, 0.6, len(days)).round(2)
    daily = pd.DataFrame({"station": "00003", "date": days, "flow (m3/s)": flows})
    found, _ = run(tmp_path, peaks=daily, sites={"below": SITES["below"]})
    assert "daily means, and so are this site’s" in summary_of(found, "below").warnings


def test_units_are_converted_before_the_gauges_are_pooled(tmp_path, edition):
    peaks = NETWORK.peaks()
    in_feet = peaks.query("station < '00005'").set_axis(["station", "year", "flow (cfs)"], axis=1)
    in_feet["flow (cfs)"] /= 0.3048**3
    in_feet.to_csv(tmp_path / "feet.csv", index=False)
    sources, peaks = ["peaks.csv", "feet.csv"], peaks.query("station >= '00005'")
    found, _ = run(tmp_path, sites={"plain": AMONG}, sources=sources, peaks=peaks)
    assert set(found.sites.unit) == {"m3/s"}
    assert list(found.sites.estimate) == pytest.approx(rows_of(edition, "plain").estimate, rel=1e-4)


def test_a_runoff_is_scaled_as_the_discharge_that_it_stands_for(tmp_path, edition):
    sites = {name: SITES[name] for name in ("below", "plain")}
    found, _ = run(tmp_path, sites=sites, report={"formats": [], "unit": "m3/s/km2"})
    for name, site in sites.items():
        flows = rows_of(found, name).estimate * site["area_km2"]
        assert list(flows) == pytest.approx(rows_of(edition, name).estimate, rel=1e-4)


def test_regions_few_gauges_and_codes_in_the_sheet(tmp_path):
    sheet = NETWORK.sheet().assign(region=["North"] * 13 + ["South"] * 9, slope=range(1, 23))
    sheet.loc[2, "rain_mm"] = -9999
    north = AMONG | {"region": "north"}
    sites = {
        "north": north | {"descriptors": {"slope": 4}},
        "code": north | {"descriptors": {"rain_mm": 900}},
        "south": AMONG | {"region": "South"},
        "neither": AMONG,
        "scaled": {"from_station": "00020", "area_km2": 100},
    }
    excluded = {"00000": {"exclude_from_pool": "below a dam"}}
    found, _ = run(tmp_path, sheet=sheet, sites=sites, stations=excluded, status=3)
    assert "only 12 gauges" in summary_of(found, "north").warnings
    assert "rain_mm of station 00002 is “-9999”" in summary_of(found, "code").reason
    assert "there are 9" in summary_of(found, "south").reason
    assert "regions: North, South" in summary_of(found, "neither").reason
    assert "Give it an exponent" in summary_of(found, "scaled").reason


def test_a_scaled_site_takes_its_stations_allowances_and_warnings(tmp_path):
    network = made_up_network(2, 1, years=11)
    site = {"from_station": "00001", "area_km2": float(network.area[1]), "exponent": 0.8}
    sites = {"same": site, "own": site | {"analysis": {"allowances": []}}}
    stations = {"00001": {"allowances": [CLIMATE]}}
    found, _ = run(tmp_path, network=network, sites=sites, stations=stations)
    same, own = rows_of(found, "same"), rows_of(found, "own")
    assert list(same.design_value) == pytest.approx(1.2 * same.estimate)
    assert own.design_value.equals(own.estimate)
    assert "At station 00001: " in summary_of(found, "same").warnings


def test_the_network_gives_no_low_flows(tmp_path):
    found, printed = run(tmp_path, sites={"a": AMONG}, analysis={"extreme": "minimum"})
    assert "Not fitted: a: The network gives floods only" in printed
    assert found.sites.empty


def test_the_us_network(agency_data, tmp_path):
    """A part of it, for speed. benchmarks/sites.py checks the whole."""
    folder = agency_data / "network_us_hcdn"
    sheet = pd.read_csv(folder / "stations.csv", dtype={"station": str, "huc2": str}).dropna()[::8]
    peaks = pd.read_csv(folder / "peaks.csv", dtype={"station": str})
    site = sheet.iloc[20]
    place = {key: float(site[key]) for key in ("latitude", "longitude", "area_km2")}
    sites = {"a": place | {"descriptors": site.iloc[5:].astype(float).to_dict()}}
    found, _ = run(
        tmp_path, sheet=sheet, peaks=peaks[peaks.station.isin(sheet.station)], sites=sites
    )
    check = found.site_checks.iloc[0]
    assert len(check.descriptors.split()) == 15
    assert check.factorial_error < 2
    assert 82 < check.coverage_percent < 97
