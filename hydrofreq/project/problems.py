"""Turn the config's validation errors into one line each: where, what, and what to do."""

import difflib
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from hydrofreq.project.document import Document, KeyPath
from hydrofreq.project.schema import ANY, options

_EXPECTED = {
    "tuple_type": "should be a list, such as [a, b]",
    "dict_type": "should be a section of `key: value` lines",
    "model_type": "should be a section of `key: value` lines",
    "string_type": "should be text",
    "float_parsing": "should be a number, with a point for decimals",
    "int_parsing": "should be a whole number",
    "bool_parsing": "should be true or false",
}


def problem(document: Document, path: KeyPath, text: str) -> str:
    origin = document.origin(path)
    return f"{'.'.join(path) or 'config'}: {text}" + (f" ({origin})" if origin else "")


def problems(error: ValidationError, document: Document) -> list[str]:
    """One line a key. A fault that is merely inherited from `analysis` is told once."""
    found: dict[KeyPath, list[str]] = {}
    faults = {(details["loc"], details["msg"]) for details in error.errors()}
    for details in error.errors():
        location = details["loc"]
        if any((source, details["msg"]) in faults for source in _inherited_from(location)):
            continue
        if details["type"] == "too_short" and details["input"]:
            continue  # The list is only empty because its items have errors of their own.
        path = _written_path(details, document.settings)
        found.setdefault(path, []).append(_explain(details, path))
    return [problem(document, path, "; or ".join(texts)) for path, texts in found.items()]


def _inherited_from(location: tuple[int | str, ...]) -> Iterator[tuple[int | str, ...]]:
    """The weaker layers from which a faulty key may have come."""
    if location[:1] == ("stations",):
        yield (location := location[2:])
    if location[:1] == ("analyses",):
        yield ("analysis", *location[2:])


def _written_path(details: ErrorDetails, settings: Any) -> KeyPath:
    """The error's location without the type names that pydantic adds for each side of a union."""
    known = {part for option in options() for part in option.path}
    path = []
    for part in details["loc"]:
        if isinstance(settings, list):
            settings = dict(enumerate(settings))
        if isinstance(settings, dict) and part in settings:
            settings = settings[part]
        elif part not in known:
            continue
        path.append(str(part))
    return tuple(path)


def _explain(details: ErrorDetails, path: KeyPath) -> str:
    kind = details["type"]
    if kind == "extra_forbidden":
        return f"unknown key; {_suggestion(path)}"
    if kind == "missing":
        return "this key is required"
    if kind == "too_short":
        return "should not be empty"
    if kind == "value_error":
        return str(details["ctx"]["error"])
    expected = _EXPECTED.get(kind, details["msg"].removeprefix("Input "))
    given = details["input"]
    if not isinstance(given, str) or "headers" in path or "://" in given:  # It may hold a key.
        return expected
    return f"{expected}, not {given!r}"


def _suggestion(path: KeyPath) -> str:
    siblings = [
        option.path[-1]
        for option in options()
        if len(option.path) == len(path)
        and all(known in (ANY, part) for known, part in zip(option.path, path[:-1], strict=False))
    ]
    if near := difflib.get_close_matches(path[-1].lower(), siblings, n=1, cutoff=0.8):
        return f"did you mean {near[0]!r}?"
    if elsewhere := [option.path for option in options() if option.path[-1] == path[-1]]:
        shallowest = min(elsewhere, key=len)
        return f"did you mean {'.'.join(shallowest)}?"
    if near := difflib.get_close_matches(path[-1].lower(), siblings, n=1):
        return f"did you mean {near[0]!r}?"
    return (
        f"the keys here are {', '.join(siblings)}" if siblings else "remove it, or see the manual"
    )
