"""Saving a change keeps everything else in the config."""

import codecs
import difflib

import pytest
import yaml

from hydrofreq.core.bundle import bundled
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.project.document import parse_document
from hydrofreq.web import config_file
from hydrofreq.web.yaml_text import REMOVE, edited
from tests.web.serving import CONFIG

BY_HAND = """\
# The 2026 review.
sources:
  - path: a.csv   # from the agency
    station: 01013500
analysis:
  confidence: 0.90
  preset: null
stations:
  01013500:
    name: no
    exclude:
      1913: rating doubtful  # see the letter
      # Ask about 1914.
      1950..1959: 'weir'
  1e3: {region: 010}
# The end.
"""


def lines_lost(old, new):
    return [
        line[2:] for line in difflib.ndiff(old.splitlines(), new.splitlines()) if line[0] == "-"
    ]


def test_an_addition_changes_no_other_line():
    new = edited(BY_HAND, {("stations", "01013500", "exclude", "1970"): "ice"})
    assert lines_lost(BY_HAND, new) == []
    assert new.count("01013500") == 2


def test_the_example_config_keeps_every_line():
    old = (bundled("config") / "config.yaml").read_text("utf-8")
    edits = {
        ("analysis", "adopt"): "gev/lmoments",
        ("stations", "01134500", "exclude", "1950"): "ice",
        ("sources", 5): {"path": "data/new.csv"},
        ("report", "paper"): "Letter",
    }
    assert lines_lost(old, edited(old, edits)) == []


def test_comments_outlive_the_keys_beside_them():
    years = ("stations", "01013500", "exclude")
    new = edited(BY_HAND, {(*years, "1913"): REMOVE, (*years, "1950..1959"): REMOVE})
    assert "exclude" not in new
    assert "# see the letter" in new
    assert "# Ask about 1914." in new
    assert "# The end." in edited(BY_HAND, {("stations",): REMOVE})


@pytest.mark.parametrize(
    "text", ["01013500", "no", "null", "~", "1:30", "a: b # c", "*x", "two\nlines", "é’\"'", "<<"]
)
def test_text_stays_text_for_any_reader(text):
    new = edited(BY_HAND, {("sites", text, "name"): text})
    assert parse_document(new, "new").settings["sites"] == {text: {"name": text}}
    assert yaml.safe_load(new)["sites"] == {text: {"name": text}}


def test_a_change_that_an_anchor_would_spread_is_refused():
    shared = "stations:\n  a: &both {exclude: {1950: ice}}\n  b: *both\n"
    with pytest.raises(HydrofreqError, match="would alter other settings"):
        edited(shared, {("stations", "a", "exclude", "1960"): "ice"})
    assert "*both" in edited(shared, {("stations", "c", "name"): "C"})


def test_the_line_ends_and_the_byte_order_mark_are_kept(gauge):
    path = gauge.folder / "config.yaml"
    before = codecs.BOM_UTF8 + f"# é\n{CONFIG}".replace("\n", "\r\n").encode()
    path.write_bytes(before)
    gauge.post("station/words?id=peaks", name="Mill")
    assert path.read_bytes() == before + b"stations:\r\n  peaks:\r\n    name: Mill\r\n"


def test_a_change_in_an_editor_is_never_overwritten(gauge, monkeypatch):
    path, shown = gauge.folder / "config.yaml", gauge.version()
    path.write_text(CONFIG + "# mine\n")
    answer = gauge.post("station/words?id=peaks", 409, name="Mill", version=shown)
    assert "was changed elsewhere" in answer["error"]
    assert gauge.config == CONFIG + "# mine\n"

    def while_saving(text, edits):
        path.write_text(CONFIG + "# later\n")
        return edited(text, edits)

    monkeypatch.setattr(config_file, "edited", while_saving)
    gauge.post("station/words?id=peaks", 409, name="Mill")
    assert gauge.config == CONFIG + "# later\n"


@pytest.mark.parametrize(
    ("address", "fields", "words"),
    [
        ("allowances", {"name": "a", "factor": "-1", "source": "b"}, "greater than 0"),
        ("allowances", {"name": "a", "factor": "1,200", "source": "b"}, "is not a number"),
        ("years/exclude", {"years": "2003", "reason": " "}, "is empty"),
        ("years/exclude", {"years": "soon", "reason": "ice"}, "is not a year"),
        ("history/floods", {"year": "1900"}, "either a value"),
        ("choices", {"kind": "floods", "method-floods": "usual", "start_month": "13"}, "12"),
        ("variants", {"name": "Stations"}, "cannot name a folder"),
    ],
)
def test_what_the_models_refuse_is_not_saved(gauge, address, fields, words):
    assert words in gauge.post(f"station/{address}?id=peaks", 422, **fields)["error"]
    assert gauge.config == CONFIG


def test_a_broken_config_is_explained_and_left_alone(gauge):
    (gauge.folder / "config.yaml").write_text(CONFIG + "analysys: {}\n")
    assert "did you mean 'analysis'? (config.yaml, line 8)" in gauge.text("", 422)
    gauge.upload("more.csv", "1", 422)
    assert gauge.config == CONFIG + "analysys: {}\n"
