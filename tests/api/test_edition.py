import gc
from pathlib import Path

import pandas as pd
import pytest

import hydrofreq
from hydrofreq import HydrofreqError
from tests.command import CONFIG, make_project, rows_of, table

STORED = Path(__file__).parents[1] / "fixtures/format-1"


def test_the_tables_are_those_of_the_files_and_ids_stay_text(finished_project):
    edition, rows = (
        hydrofreq.load(finished_project / "results"),
        table(finished_project / "results", "quantiles.csv"),
    )
    assert list(edition) == edition.stations.station.tolist() == ["01013500", "b", "short"]
    assert list(edition.quantiles) == list(rows[0])
    assert edition.quantiles.upper.tolist() == [float(row["upper"]) for row in rows]
    assert "2 ok, 1 not_fitted" in repr(edition) and "<td>short</td>" in edition._repr_html_()


def test_a_station_without_design_values_says_why(finished_project):
    edition = hydrofreq.load(finished_project / "results")
    short = edition["short"]
    assert (short.status, len(short.quantiles), len(short.observations)) == ("not_fitted", 0, 4)
    with pytest.raises(HydrofreqError, match="4 usable years"):
        _ = short.fit
    with pytest.raises(KeyError, match="01013500"):
        edition["1013500"]


@pytest.mark.parametrize("name", ["results", "edition.zip"])
def test_a_released_edition_opens(name):
    edition = hydrofreq.load(STORED / name)
    gc.collect()
    result = edition["01013500"]
    assert result.fit.return_level(100) == pytest.approx(result.quantiles.estimate[5], rel=1e-9)


def test_an_altered_table_is_refused(project):
    (project / "results/quantiles.csv").write_text("")
    with pytest.raises(HydrofreqError, match="was altered"):
        _ = hydrofreq.load(project / "results").quantiles


def test_several_analyses_and_awkward_ids(tmp_path):
    config = CONFIG + "analyses: {usual: {}, sure: {confidence: 0.99}}"
    make_project(tmp_path, rows_of("=1+1") + rows_of("NA"), config)
    edition = hydrofreq.run(tmp_path / "config.yaml", out=tmp_path / "results", cores=1)
    assert edition.stations[["analysis", "station"]].values.tolist() == [
        [analysis, station] for analysis in ("usual", "sure") for station in ("=1+1", "NA")
    ]
    assert set(edition["sure"]["=1+1"].quantiles.confidence) == {0.99}


def test_a_wrong_config_raises_what_the_command_prints(project):
    with pytest.raises(HydrofreqError, match="did you mean 'confidence'"):
        hydrofreq.run(
            project / "config.yaml", out=project / "x", settings={"analysis.confidense": 0.9}
        )


def test_a_table_that_an_earlier_release_did_not_write_is_empty():
    edition = hydrofreq.load(STORED / "results")
    assert [len(t) for t in (edition.regions, edition.events, edition.trends)] == [0, 0, 0]
    assert "h1" in edition.regions.columns


@pytest.mark.parametrize("data", [pd.Series([1.0], [2001]), [1.0, 2.0], 3])
def test_run_says_that_it_takes_files(data, tmp_path):
    with pytest.raises(hydrofreq.HydrofreqError, match="paths of files"):
        hydrofreq.run(data, out=tmp_path)
