"""The example config and the manual must keep up with the config models."""

import re

from hydrofreq.core.bundle import bundled
from hydrofreq.project.config import Config
from hydrofreq.project.document import parse_document
from hydrofreq.project.schema import ANY, options
from scripts import option_table

EXAMPLE = (bundled("config") / "config.yaml").read_text("utf-8")


def uncommented(text):
    return parse_document(re.sub(r"(?m)^( *)# ", r"\1", text), "config.yaml")


def test_the_example_shows_every_key_with_a_valid_value():
    document = uncommented(EXAMPLE)
    Config.model_validate(document.settings)
    shown = {
        tuple(
            ANY if part.isdigit() or path[:at] in (("stations",), ("sites",)) else part
            for at, part in enumerate(path)
        )
        for path in document.origins
    }
    shown |= {("analysis", *path[2:]) for path in shown if path[0] == "analyses"}
    wanted = {o.path for o in options() if not o.is_inherited}
    assert wanted - shown == set()


def test_values_not_marked_as_examples_are_the_defaults():
    defaults = "\n".join(line for line in EXAMPLE.splitlines() if "# e.g." not in line)
    config = Config.model_validate(uncommented(defaults).settings)
    plain = Config.model_validate(parse_document(EXAMPLE, "config.yaml").settings)
    assert (config.sources, config.analysis, config.report) == (
        plain.sources,
        plain.analysis,
        plain.report,
    )


def test_the_manual_lists_the_keys_as_they_are():
    assert option_table.PAGE.read_text("utf-8") == option_table.page(), (
        "run scripts/option_table.py"
    )
