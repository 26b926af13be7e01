"""Each choice of step 2 reaches the config, and the page shows the command's own figures."""

import io
import zipfile

import pytest

from hydrofreq.project.example import copy_example
from hydrofreq.project.loading import load_project
from hydrofreq.web import choices, preview
from hydrofreq.web.config_file import ConfigFile
from tests import rain
from tests.command import hydrofreq, table
from tests.web.serving import CONFIG, QUICK, design_table

WAITS = "are shown after a run"
HTML = "report:\n  formats: [html]\n  detail: sheet\n"
EVERY_METHOD = [(kind, name) for name, method in choices.METHODS.items() for kind in method.kinds]


def config_of(server):
    return load_project([server.folder / "config.yaml"]).config


def chosen(kind, method):
    return choices.Chosen(kind, method, events_per_year=2 if kind == "threshold" else None)


def assert_as_reported(server, page, folder):
    report = (server.folder / "results" / folder / "report.html").read_text("utf-8")
    assert design_table(server.get(page).text) == design_table(report)


@pytest.mark.parametrize("is_inherited", [False, True])
@pytest.mark.parametrize(
    "start",
    [
        "{}",
        "{preset: bulletin17c}",
        "{preset: catchment}",
        "{extreme: minimum, duration_days: 7, adopt: lp3/lmoments}",
        "{over_threshold: {threshold: 300}}",
        "{idf: {method: gumbel}}",
    ],
)
def test_a_method_gives_the_same_settings_whatever_came_before(gauge, start, is_inherited):
    def after_choosing(analysis, wanted):
        text = f"sources: [peaks.csv]\nanalysis: {analysis}\n"
        file = ConfigFile(gauge.session.folder, text.encode())
        usual = file.config.analysis
        before = choices.chosen_in(usual, is_rain=usual.idf is not None)
        sections = choices.layers("peaks", "")[: 1 + is_inherited]
        edits = choices.choice_edits(file, sections, before, wanted)
        return file.changed(edits).config.station("peaks")[1]

    for kind, method in EVERY_METHOD:
        wanted = chosen(kind, method)
        found = after_choosing(start, wanted)
        shown = choices.chosen_in(found, is_rain=found.idf is not None)
        assert (shown.kind, shown.method) == (kind, method)
        if method not in start:
            assert found.model_dump() == after_choosing("{}", wanted).model_dump(), method


def test_going_back_to_the_default_leaves_the_config_as_it_was(gauge):
    for method, month in (("gev", "10"), ("usual", "")):
        fields = {"kind": "floods", "method-floods": method, "start_month": month}
        gauge.post("station/choices?id=peaks", **fields)
        assert ("adopt: gev/lmoments" in gauge.config) == (method == "gev")
    assert gauge.config == CONFIG


def test_a_kept_variant_does_not_follow_later_changes(gauge):
    gauge.post("station/years/exclude?id=peaks", years="2007", reason="ice")
    gauge.post("station/allowances?id=peaks", name="Climate", factor="1.2", source="guide")
    gauge.post("station/history/thresholds?id=peaks", first_year=1950, last_year=2000, above=700)
    kept = design_table(gauge.get("station?id=peaks").text)
    gauge.post("station/variants?id=peaks", name="As it was")
    main = "?id=peaks&analysis=main"
    gauge.post("station/years/exclude" + main, years="2007", remove="yes")
    gauge.post("station/allowances" + main, remove="0")
    gauge.post("station/history/thresholds" + main, remove="0")
    assert design_table(gauge.get("station?id=peaks&analysis=as-it-was").text) == kept
    changed = design_table(gauge.get("station" + main).text)
    assert "The variants side by side" in gauge.text("station" + main)
    (gauge.folder / "config.yaml").write_text(CONFIG)
    assert changed == design_table(gauge.get("station?id=peaks").text) != kept


def test_removing_the_only_variant_restores_the_project(gauge):
    gauge.post("station/variants?id=peaks", name="other")
    gauge.post("station/years/exclude?id=peaks&analysis=other", years="2007", reason="ice")
    gauge.post("station/variants?id=peaks&analysis=main", remove="other")
    assert gauge.config == CONFIG


def test_history_allowances_and_a_site_give_the_commands_figures(gauge):
    (gauge.folder / "config.yaml").write_text(f"sources: [peaks.csv]\n{QUICK}{HTML}")
    plain = design_table(gauge.get("station?id=peaks").text)
    gauge.post("station/history/thresholds?id=peaks", first_year=1950, last_year=2000, above=700)
    gauge.post("station/history/floods?id=peaks", year=1968, value=900, note="mark on the mill")
    assert design_table(gauge.get("station?id=peaks").text) != plain
    gauge.session.language = "fr"
    gauge.post("station/allowances?id=peaks", name="Climate", factor="1,2", source="guide")
    gauge.session.language = "en"
    assert config_of(gauge).analysis.allowances[0].factor == 1.2
    site = {"area_km2": 600, "from_station": "peaks", "gauge_area": 500, "exponent": 0.8}
    gauge.post("site", site="bridge", **site)
    before_the_run = design_table(gauge.get("site?id=bridge").text)
    hydrofreq(gauge.folder, "run")
    assert_as_reported(gauge, "station?id=peaks", "stations/peaks")
    assert_as_reported(gauge, "site?id=bridge", "sites/bridge")
    assert design_table(gauge.get("site?id=bridge").text) == before_the_run
    written = (gauge.folder / "results/stations/peaks/report.html").read_bytes()
    assert gauge.get("report/station.html?id=peaks").content == written
    with zipfile.ZipFile(io.BytesIO(gauge.get("project.zip").content)) as packed:
        assert sorted(packed.namelist()) == ["areas.csv", "config.yaml", "peaks.csv"]


def test_rainfall_curves_give_the_commands_figures(empty):
    (empty.folder / "rain.csv").write_text(rain.table_text(rain.maxima(15).iloc[:, ::4]))
    (empty.folder / "config.yaml").write_text(f"sources: [rain.csv]\n{QUICK}{HTML}")
    empty.post("station/choices?id=rain", kind="rain", **{"method-rain": "idf-gumbel"})
    empty.post("station/years/exclude?id=rain", years="1995", reason="blocked funnel")
    assert config_of(empty).analysis.idf.method == "gumbel"
    hydrofreq(empty.folder, "run")
    assert_as_reported(empty, "station?id=rain", "stations/rain")


def test_pooled_figures_are_the_last_runs_or_none(empty):
    copy_example(empty.folder, "network")
    config = "sources: [data/peaks.csv]\nstation_sheet: data/stations.csv\n"
    (empty.folder / "config.yaml").write_text(f"{config}{QUICK}report: {{formats: []}}\n")
    station = "station?id=04121900"
    empty.post("station/choices?id=04121900", kind="floods", **{"method-floods": "network"})
    empty.post("site", site="culvert", area_km2=85, latitude=44.05, longitude=-85.62)
    assert WAITS in empty.text(station)
    assert WAITS in empty.text("site?id=culvert")
    hydrofreq(empty.folder, "run")
    assert "The results are up to date" in empty.text("take")
    for page, name, own in (
        (station, "quantiles", "04121900"),
        ("site?id=culvert", "sites", "culvert"),
    ):
        rows = table(empty.folder / "results", f"{name}.csv")
        (row, *_) = (r for r in rows if own in r.values() and float(r["return_period"]) == 100)
        shown = next(r for r in design_table(empty.get(page).text) if r[0] == "100")
        assert float(shown[2].replace(",", "")) == pytest.approx(float(row["estimate"]), rel=0.01)

    others = (r["station"] for r in table(empty.folder / "results", "stations.csv"))
    empty.post(f"station/years/exclude?id={next(others)}", years="1980..1999", reason="weir")
    assert WAITS in empty.text(station)
    assert "not those of the present data" in empty.text("take")
    assert WAITS in empty.text("report/station.html?id=04121900", 422)


def test_one_station_may_differ_for_a_reason(gauge):
    gauge.upload("other.csv", (gauge.folder / "peaks.csv").read_text().replace("610", "900"))
    fields = {"kind": "floods", "method-floods": "glo", "scope": "station"}
    gauge.post("station/choices?id=other", 422, **fields)
    gauge.post("station/choices?id=other", reason="karst", **fields)
    config = config_of(gauge)
    assert [config.station(s)[1].adopt for s in ("peaks", "other")] == [
        "gumbel-test",
        "glo/lmoments",
    ]
    assert "karst" in gauge.text("station?id=other")


def test_historical_floods_never_pass_for_low_flows(gauge):
    gauge.post("station/history/thresholds?id=peaks", first_year=1950, last_year=2000, above=700)
    low = {"kind": "low", "method-low": "usual-low"}
    assert "another kind of value" in gauge.post("station/choices?id=peaks", 422, **low)["error"]
    assert "minimum" not in gauge.config


def test_the_year_that_the_form_shows_outlasts_its_preset(gauge):
    (gauge.folder / "config.yaml").write_text(
        "sources: [peaks.csv]\nanalysis: {preset: bulletin17c}"
    )
    fields = {"kind": "floods", "method-floods": "gev", "start_month": "10", "label": "end"}
    gauge.post("station/choices?id=peaks", **fields)
    analysis = config_of(gauge).analysis
    assert (analysis.preset, analysis.year.start_month, analysis.year.label) == (None, 10, "end")


def test_refused_files_and_unused_settings_are_named_beside_the_figures(gauge):
    (gauge.folder / "config.yaml").write_text(CONFIG + "stations: {gone: {name: Gone}}\n")
    gauge.upload("notes.csv", "no numbers here")
    page = gauge.text("station?id=peaks")
    assert "Not read, and so not used: notes.csv" in page
    assert "has settings for gone" in page


def test_a_crash_leaves_the_forms_with_which_to_undo_it(gauge, monkeypatch):
    monkeypatch.setattr(preview, "fit_station", lambda *given: 1 / 0)
    page = gauge.text("station?id=peaks")
    assert "A fault in hydrofreq (ZeroDivisionError)" in page
    assert "What to analyse" in page
