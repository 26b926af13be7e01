import pytest

from hydrofreq.core.errors import UsageError
from hydrofreq.project.config import Config
from hydrofreq.project.inputs import find_inputs
from hydrofreq.project.loading import Project


def found(folder, files, **settings):
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name * 100)
    return find_inputs(Project(Config.model_validate(settings), folder))


def test_a_folder_yields_its_data_and_nothing_else(tmp_path):
    others = ["config.yaml", ".hidden", "~$a.xlsx", "names.csv", "results/manifest.json"]
    results = ["results/stations.csv", "results/stations/a/fit.json"]
    inputs = found(
        tmp_path,
        ["b.csv", "sub/a.csv", *others, *results],
        sources=["."],
        station_sheet="names.csv",
    )
    assert [(item.role, item.path) for item in inputs] == [
        ("data", "b.csv"),
        ("data", "sub/a.csv"),
        ("station_sheet", "names.csv"),
    ]


def test_a_named_file_takes_its_own_settings_rather_than_a_globs(tmp_path):
    inputs = found(tmp_path, ["a.csv", "b[1].csv"], sources=["*.csv", "b[1].csv"])
    assert [(item.path, item.source) for item in inputs] == [("a.csv", 0), ("b[1].csv", 1)]


def test_absent_and_oversized_sources_carry_their_fault(tmp_path):
    sources = ["a.csv", "gone/*.csv", {"path": "big.csv", "max_megabytes": 1e-4}]
    present, absent, big = found(tmp_path, ["a.csv", "big.csv"], sources=sources)
    assert present.sha256 and present.fault is None
    assert "No file matches *.csv" in str(absent.fault)
    assert big.sha256 is None and "max_megabytes" in str(big.fault)


def test_no_data_at_all_is_a_usage_error(tmp_path):
    with pytest.raises(UsageError, match="No data file matches"):
        found(tmp_path, [], sources=["*.csv"])
