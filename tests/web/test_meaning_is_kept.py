"""What was typed or dropped keeps its meaning when the project around it changes."""

import pytest

from hydrofreq.core.messages import HydrofreqError
from hydrofreq.report.language import LANGUAGES
from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.forms import Form
from tests.command import FLOODS
from tests.web.serving import CONFIG, PEAKS, QUICK, design_table

IN_CFS = PEAKS.replace("m3/s", "cfs")


def config_of(server):
    return ConfigFile.read(server.session.folder).config


def with_data_folder(server, source, content):
    (server.folder / "data").mkdir()
    (server.folder / "data/peaks.csv").write_text(content)
    (server.folder / "config.yaml").write_text(f"sources:\n  - {source}\n{QUICK}")


def test_historical_floods_keep_their_unit_when_the_file_changes_its_own(gauge):
    gauge.post("station/history/thresholds?id=peaks", first_year=1950, last_year=2000, above=700)
    gauge.post("station/history/floods?id=peaks", year=1968, value=900)
    (gauge.folder / "peaks.csv").write_text(IN_CFS)
    assert "1968 900 m³/s" in gauge.text("station?id=peaks")
    for kind in ("floods", "thresholds"):
        gauge.post(f"station/history/{kind}?id=peaks", remove="0")
    assert gauge.config == CONFIG


def test_a_threshold_for_all_stations_is_in_the_unit_of_its_form(gauge):
    gauge.upload("other.csv", IN_CFS)
    fields = {"kind": "threshold", "method-threshold": "gpa", "over_by": "threshold", "over": "300"}
    gauge.post("station/choices?id=peaks", scope="all", **fields)
    assert config_of(gauge).station("other")[1].over_threshold.threshold == "300 m3/s"


def test_a_new_year_names_every_station_whose_rulings_it_moves(gauge):
    gauge.upload("other.csv", PEAKS)
    gauge.post("station/years/exclude?id=other", years="2003", reason="ice")
    fields = {"kind": "floods", "method-floods": "usual", "start_month": "10", "label": "end"}
    gauge.post("station/choices?id=peaks", scope="all", **fields)
    assert "or gave to historical floods at other." in gauge.text()


def test_a_dropped_file_keeps_the_settings_of_its_folders_source(empty):
    content = PEAKS + "2030,7777\n"
    with_data_folder(empty, "{path: data, missing: [7777]}", content)
    config, figures = empty.config, design_table(empty.get("station?id=peaks").text)
    assert "source=0" in empty.upload("peaks.csv", content)["address"]
    assert design_table(empty.get("station?id=peaks").text) == figures
    assert empty.config == config


def test_a_replaced_file_is_not_read_again_by_a_glob(empty):
    with_data_folder(empty, "'**/*.csv'", PEAKS)
    new = {"files": ("new.csv", PEAKS.replace("610", "910"))}
    empty.post("files/replace", files=new, source="0", file="data/peaks.csv")
    assert (empty.folder / ".replaced/peaks.csv").read_text() == PEAKS
    assert "All stations" not in empty.text("station?id=peaks")


def test_an_impossible_area_of_a_gauge_is_not_saved(gauge):
    site = {"site": "bridge", "area_km2": "10", "from_station": "peaks", "gauge_area": "-5"}
    assert "is not a catchment area" in gauge.post("site", 422, **site)["error"]
    assert gauge.config == CONFIG
    assert not (gauge.folder / "areas.csv").exists()


def test_a_point_that_may_part_thousands_is_refused_in_french():
    def number(text, code):
        return Form({"value": text}, LANGUAGES[code]).number("value")

    with pytest.raises(HydrofreqError, match="not a number"):
        number("1.250", "fr")
    assert [number(text, "fr") for text in ("1,250", "1.25", "0.125")] == [1.25, 1.25, 0.125]
    assert number("1.250", "en") == 1.25


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("1 250,5 m3/s", "1250.5 m3/s"), ("12,5m", "12.5 m"), ("1e3", 1000), ("1e3 cfs", "1000 cfs")],
)
def test_a_figure_with_its_unit_is_read_in_the_pages_language(typed, meant):
    assert Form({"over": typed}, LANGUAGES["fr"]).amount("over") == meant


def test_a_saved_threshold_is_shown_as_it_would_be_typed(gauge):
    gauge.session.language = "fr"
    fields = {"kind": "threshold", "method-threshold": "gpa", "over_by": "threshold"}
    gauge.post("station/choices?id=peaks", over="300,125", **fields)
    assert 'value="300,125 m3/s"' in gauge.get("station?id=peaks").text


def test_a_method_for_rain_leaves_the_river_gauges_as_they_are(gauge):
    rows = "".join(f"{y},{v / 40},{v / 15},{v / 5}\n" for y, v in enumerate(FLOODS, 2001))
    gauge.upload("rain.csv", f"year,10 min (mm),1 h (mm),24 h (mm)\n{rows}")
    fields = {"kind": "rain", "method-rain": "idf-gumbel", "reason": "national practice"}
    refusal = gauge.post("station/choices?id=rain", 422, scope="all", **fields)
    assert "at peaks too" in refusal["error"]
    gauge.post("station/choices?id=rain", scope="station", **fields)
    assert config_of(gauge).station("rain")[1].idf.method == "gumbel"
    assert "100-year flood is estimated" in gauge.text("station?id=peaks")
