"""Rewrite the table of keys in docs/configuration.md from the config models."""

import json
from pathlib import Path

from pydantic_core import to_jsonable_python

from hydrofreq.project.schema import Option, options

PAGE = Path(__file__).resolve().parents[1] / "docs/configuration.md"
HEADER = "| Key | Default | Meaning |\n|---|---|---|\n"


def row(option: Option) -> str:
    default = "" if option.is_section else "required"
    if not option.is_section and not option.field.is_required():
        value = to_jsonable_python(option.field.default)
        default = "" if value in (None, [], {}, "") else f"`{json.dumps(value)}`".replace('"', "")
    meaning = " ".join(option.field.description.split())
    return f"| `{'.'.join(option.path)}` | {default} | {meaning} |\n"


def page() -> str:
    """The page with its table, which comes last, brought up to date."""
    described = (o for o in options() if o.field.description and not o.is_inherited)
    return PAGE.read_text("utf-8").partition(HEADER)[0] + HEADER + "".join(map(row, described))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
