"""Rewrite docs/api.md from the docstrings of the public names."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import hydrofreq
from hydrofreq.stats.intervals.limits import Limits
from hydrofreq.stats.significance.shape import GumbelTest

PAGE = Path(__file__).resolve().parents[1] / "docs/api.md"
HEADER = """\
# API reference

This page lists every name that `import hydrofreq` offers, and the objects that they return. The
[tutorial](tutorial.md#the-same-in-python) and [the library](library.md) show them in use.
`scripts/api_page.py` writes the page from the docstrings.
"""
SECTIONS = {
    "One station": ("analyse", "analyze", "Result"),
    "A network": ("run", "load", "Edition", "backtest"),
    "Design rainfall": ("idf", "Curves"),
    "One distribution": ("fit", "Fit", "Limits", "TrendFit"),
    "Tests and positions": ("gumbel_test", "GumbelTest", "plotting_positions"),
    "A region": ("region", "Region"),
    "Files": ("read", "Record"),
    "Errors": ("HydrofreqError",),
}
RETURNED = {"Limits": Limits, "GumbelTest": GumbelTest}
# What the estimators and intervals use of these classes, and a user has no need of.
INTERNAL = {
    "Fit": {"record", "occurrence", "exact_sample", "sample", "simulate", "rising", "to_level"}
    | {"targets", "chances", "entry", "details_as", "zero_mass", "ranges", "levels", "solver"},
    "Region": {"growth_at", "growth_of"},
}


def call(name: str, function: Any) -> str:
    """The signature without its annotations, which NumPy's types would make unreadable."""
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return name + str(inspect.Signature(bare)).replace("'", '"')


def one_line(text: str) -> str:
    return " ".join(text.split())


def paragraphs(docstring: str) -> Iterator[str]:
    for text in docstring.split("\n\n"):
        title, _, body = text.partition(":\n")
        if text.startswith(">>>"):
            yield f"```pycon\n{text}\n```"
        elif title in ("Args", "Raises"):
            items = (item.split(": ", 1) for item in re.split(r"\n(?=\S)", textwrap.dedent(body)))
            heading = "| Argument | Meaning |" if title == "Args" else "| Raises | When |"
            yield table(heading, [(name, meaning) for name, meaning in items])
        else:
            yield text


def table(heading: str, rows: list[tuple[str, str]]) -> str:
    cells = [(name, one_line(text).replace("|", r"\|")) for name, text in rows]
    return "\n".join([heading, "|---|---|", *(f"| `{name}` | {text} |" for name, text in cells)])


def members(kind: type) -> Iterator[tuple[str, str]]:
    """The documented members of a class, with those that it inherits from hydrofreq's own."""
    own = [base for base in reversed(kind.__mro__) if base.__module__.startswith("hydrofreq")]
    for name, member in {k: v for base in own for k, v in vars(base).items()}.items():
        if name.startswith("_") or name in INTERNAL.get(kind.__name__, ()):
            continue
        if inspect.isfunction(member) and member.__doc__:
            yield call(name, member), member.__doc__
        elif isinstance(member, property | cached_property) and member.__doc__:
            yield name, member.__doc__


def entry(name: str) -> Iterator[str]:
    thing = RETURNED.get(name) or getattr(hydrofreq, name)
    if thing.__name__ != name:
        yield f"`{name}` is another name for `{thing.__name__}`."
        return
    yield f"### {'class ' * inspect.isclass(thing)}{name}"
    if inspect.isfunction(thing):
        signature = textwrap.fill(call(f"hydrofreq.{name}", thing), 100, subsequent_indent="    ")
        yield f"```text\n{signature}\n```"
    yield from paragraphs(inspect.getdoc(thing) or "")
    if name in RETURNED:
        yield "Fields: " + ", ".join(f"`{f.name}`" for f in dataclasses.fields(thing)) + "."
    if inspect.isclass(thing) and (rows := list(members(thing))):
        yield table("| Member | Meaning |", rows)


def page() -> str:
    parts = [HEADER.rstrip()]
    for title, names in SECTIONS.items():
        parts += [f"## {title}", *(part for name in names for part in entry(name))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
