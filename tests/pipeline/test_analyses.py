"""Floods, low flows and volumes from one config."""

import re
import shutil
from datetime import date, timedelta

import numpy as np
import pytest
from pydantic import ValidationError

from hydrofreq.project.config import Config
from tests.command import contents, hydrofreq, make_project, rows_of, statuses, table

CONFIG = """\
sources: [data]
analysis: {draws: 200, comparison_draws: 100, candidates: [gev/lmoments, gumbel/lmoments]}
report: {formats: [html]}
stations:
  daily:
    historical:
      thresholds: [{first_year: 1950, last_year: 1999, above: 900}]
      floods: [{year: 1960, value: 1000}]
"""
ANALYSES = """\
    analyses: {low: {exclude: {2003: pumping}}}
analyses:
  floods: {}
  low: {extreme: minimum, duration_days: 7}
  volumes: {duration_days: 3}
"""


@pytest.fixture(scope="module")
def several(tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("several"), rows_of("peaks"), CONFIG + ANALYSES)
    flows = np.random.default_rng(1).lognormal(3, 1, 4383)
    rows = (f"{date(2000, 1, 1) + timedelta(day)},{flow:.2f}\n" for day, flow in enumerate(flows))
    (folder / "data/daily.csv").write_text("date,flow (m3/s)\n" + "".join(rows))
    assert "2 stations in 3 analyses" in hydrofreq(folder, "run")
    return folder


def test_each_analysis_equals_a_run_of_its_own(several, tmp_path):
    keys = ["analysis.duration_days=3", "stations.daily.historical={}", "report.formats=[]"]
    alone = shutil.copytree(several, tmp_path / "alone")
    (alone / "config.yaml").write_text(CONFIG)
    hydrofreq(alone, "run", *(f"--set={key}" for key in keys))
    ours = [row for row in table(alone / "results", "quantiles.csv") if row["station"] == "daily"]
    assert ours == table(several / "results/volumes", "quantiles.csv") != []
    assert not (alone / "results/volumes").exists()
    assert len(list((several / "results/.hydrofreq/records").glob("*.zip"))) == 2


def test_peaks_and_their_history_serve_the_floods_alone(several):
    results = several / "results"
    assert statuses(results / "floods") == {"daily": "ok", "peaks": "ok"}
    assert (
        statuses(results / "low")
        == statuses(results / "volumes")
        == {"daily": "ok", "peaks": "not_fitted"}
    )
    assert "needs a daily or finer series" in table(results / "low", "stations.csv")[1]["reason"]
    used = {
        name: {
            row["year"]
            for row in table(results / name, "observations.csv")
            if row["used"] == "true"
        }
        for name in ("floods", "low", "volumes")
    }
    assert [name for name in used if "1960" in used[name]] == ["floods"]
    assert [name for name in used if "2003" not in used[name]] == ["low"]


@pytest.mark.parametrize(
    ("page", "count"),
    [("index.html", 3), ("low/index.html", 2), ("low/stations/daily/report.html", 2)],
)
def test_the_pages_link_to_the_other_analyses(several, page, count):
    path = several / "results" / page
    targets = {
        (path.parent / link).resolve()
        for link in re.findall(r'<a href="([^"#]+)"', path.read_text())
    }
    assert all(target.is_file() for target in targets)
    assert sum(target.name == path.name for target in targets) == count


def test_one_manifest_one_archive_and_a_diff_cover_them_all(several, tmp_path):
    project = shutil.copytree(several, tmp_path / "project")
    assert [name for name in contents(project / "results") if "manifest" in name] == [
        "manifest.json"
    ]
    hydrofreq(project, "archive", "results", "last.zip")
    assert "byte for byte" in hydrofreq(project, "verify", "last.zip", "--recompute")
    hydrofreq(project, "run", "--set=analyses.low.duration_days=10", "--set=previous=last.zip")
    floods, low, _ = hydrofreq(project, "diff", "--all", "last.zip", "results").split("Analysis ")[
        1:
    ]
    assert "No differences" in floods and "analysis.duration_days: 7 -> 10" in low
    assert "duration_days 7 → 10" in (project / "results/low/index.html").read_text()
    (project / "results/volumes/quantiles.csv").write_text("")
    assert "altered: volumes/quantiles.csv" in hydrofreq(project, "verify", "results", status=1)


def test_a_stations_keys_lie_over_each_analysis_and_the_resolved_config_is_stable():
    config = Config(
        sources=["a.csv"],
        analysis={"seed": 3},
        analyses={"floods": None, "low": {"extreme": "minimum"}},
        stations={"a": {"analysis": {"draws": 300}, "analyses": {"floods": {"adopt": "aic"}}}},
    )
    for resolved in (config, Config.model_validate(config.model_dump(mode="json"))):
        found = [resolved.station("a", name)[1] for name in ("floods", "low")]
        assert [(a.seed, a.draws, a.adopt, a.candidates[0]) for a in found] == [
            (3, 300, "aic", "gev/lmoments"),
            (3, 300, "first", "weibull/lmoments"),
        ]


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"analyses": {"../up": {}}}, "cannot name a folder"),
        ({"analyses": {"stations": {}}}, "cannot name a folder"),
        ({"analyses": {"a": {}, "A": {}}}, "cannot name a folder"),
        ({"analyses": {"low": {}}, "stations": {"s": {"analyses": {"lo": {}}}}}, "mean 'low'"),
    ],
)
def test_wrong_names_are_refused(given, complaint):
    with pytest.raises(ValidationError, match=complaint):
        Config(sources=["a.csv"], **given)


def test_a_station_that_changes_the_quantity_of_an_analysis_gives_up_its_annual_values():
    floods = {"thresholds": [{"first_year": 1950, "last_year": 1999, "above": 900}]}
    own = {"historical": floods, "analyses": {"floods": {"duration_days": 7}}}
    config = Config(sources=["data"], analyses={"floods": {}}, stations={"a": own})
    assert config.needs_series("a", "floods")
    assert not config.needs_series("b", "floods")
    assert not config.station("a", "floods")[0].historical.thresholds
