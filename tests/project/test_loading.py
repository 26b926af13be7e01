from pathlib import Path

import pytest

from hydrofreq.core.errors import UsageError
from hydrofreq.project.config import Config
from hydrofreq.project.loading import load_project

SOURCES = "sources: [data.csv]\n"


@pytest.fixture
def load(tmp_path):
    def load(text, *assignments, encoding="utf-8"):
        (tmp_path / "config.yaml").write_text(text, encoding)
        return load_project([tmp_path / "config.yaml"], assignments).config

    return load


def test_ids_and_words_stay_as_typed(load):
    config = load(
        "sources: [{path: a.csv, station: 01013500, sheet: 2020}]\n"
        "report: {edition: 2026.10}\n"
        "stations: {01013500: {name: no}, NO: {}, 1e3: , null: {}}\n"
    )
    assert (config.sources[0].station, config.sources[0].sheet) == ("01013500", "2020")
    assert config.report.edition == "2026.10"
    assert list(config.stations) == ["01013500", "NO", "1e3", "null"]
    assert config.stations["01013500"].name == "no"


def test_all_errors_are_shown_together_with_their_lines(load):
    with pytest.raises(UsageError) as caught:
        load(
            SOURCES + "analysis:\n  confidance: 0.9\n  return_periods: [1, 10]\n  draws: many\n"
            "report:\n  logo: nowhere.png\nlanguage: fr\n"
            "stations:\n  a:\n    analysis: {seed: 3}\n"
        )
    text = str(caught.value)
    assert "5 errors" in text
    assert (
        "analysis.confidance: unknown key; did you mean 'confidence'? (config.yaml, line 3)" in text
    )
    assert "analysis.return_periods.0: should be greater than 1" in text
    assert "analysis.draws: should be a whole number, not 'many' (config.yaml, line 5)" in text
    assert "nowhere.png does not exist" in text
    assert "did you mean report.language?" in text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "holds no settings"),
        ("analysis: {}", "sources: this key is required"),
        ("sources: []", "should not be empty"),
        ("sources:\n  - path: *.csv", "line 2: not valid YAML"),
        (
            SOURCES + "analysis: {seed: 1}\nanalysis: {seed: 2}",
            "line 3: 'analysis' is written twice",
        ),
        (SOURCES + "report: {edition: {{ 7*7 }} }", "must be plain text"),
        (SOURCES + "analysis: {confidence: .nan}", "analysis.confidence"),
        (SOURCES + "analysis: {preset: bulletin17}", "did you mean 'bulletin17c'"),
        (SOURCES + "analysis: {candidates: gev/mle}", "should be a list"),
        (SOURCES + "format_version: 2", "upgrade hydrofreq"),
    ],
)
def test_a_bad_config_says_what_is_wrong(load, text, expected):
    with pytest.raises(UsageError, match=expected):
        load(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_by_notepad_loads(load, encoding):
    assert load(SOURCES + "report: {edition: Été}", encoding=encoding).report.edition == "Été"


def test_set_takes_dotted_keys_and_yaml_values(load):
    config = load(
        "sources: [a.csv, b.csv]",
        "report.formats=[]",
        "analysis.year.start_month=10",
        "sources.unit=m3/s",
        "sources.1.station=007",
        "sources.0.date_format=%d/%m/%Y",
        'stations."a.b".exclude={1913: doubtful}',
    )
    assert config.report.formats == ()
    assert config.analysis.year.start_month == 10
    assert [(s.unit, s.station) for s in config.sources] == [("m3/s", None), ("m3/s", "007")]
    assert config.sources[0].date_format == "%d/%m/%Y"
    assert config.stations["a.b"].exclude == {"1913": "doubtful"}


@pytest.mark.parametrize("assignment", ["seed", "=1", "sources.4.unit=m", "analysis.sed=1"])
def test_a_bad_assignment_is_named(load, assignment):
    with pytest.raises(UsageError, match="--set"):
        load(SOURCES, assignment)


def test_station_keys_beat_its_preset_which_beats_the_shared_keys(load):
    config = load(
        SOURCES + "analysis: {confidence: 0.8, adopt: aic}\n"
        "stations:\n"
        "  us: {analysis: {preset: bulletin17c, return_periods: [100]}}\n"
        "  named: {name: Somewhere}\n"
    )
    _, analysis = config.station("us")
    assert (analysis.confidence, analysis.adopt, analysis.return_periods) == (
        0.8,
        "lp3/ema",
        (100,),
    )
    assert config.station("named")[1] == config.station("other")[1] == config.analysis


def test_the_resolved_config_reads_back_unchanged(load):
    config = load(SOURCES + "stations: {low: {analysis: {extreme: minimum}}}")
    assert "weibull/lmoments" in config.station("low")[1].candidates
    assert Config.model_validate(config.model_dump(mode="json")) == config


def test_a_config_and_data_files_do_not_mix():
    with pytest.raises(UsageError, match="either one config or data files"):
        load_project([Path("config.yaml"), Path("a.csv")])
