"""Read YAML with every scalar kept as typed, and apply `--set` to it.

YAML 1.1 turns `01013500` into 268096 and `no` into false. Here only null is interpreted, and the
config models convert the text to the type that each key needs.
"""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from hydrofreq.core.errors import UsageError
from hydrofreq.core.limits import MOST_CONFIG_VALUES

KeyPath = tuple[str, ...]

_LONGEST_TEXT = 10_000_000


@dataclass
class Document:
    """Raw settings, and for each key where it was written."""

    settings: dict[str, Any]
    origins: dict[KeyPath, str] = field(default_factory=dict)

    def origin(self, path: KeyPath) -> str | None:
        """Where this key, or else its nearest parent, was written."""
        parents = (path[:length] for length in range(len(path), 0, -1))
        return next((self.origins[key] for key in parents if key in self.origins), None)

    def section(self, key: str) -> "Document":
        """The settings beneath one key."""
        origins = {path[1:]: where for path, where in self.origins.items() if path[0] == key}
        beneath = self.settings[key]
        return Document(dict(beneath) if isinstance(beneath, dict) else {}, origins)

    def update(self, other: "Document", origin: str | None = None) -> None:
        """Lay other settings over these, section by section. `origin` says where they came from."""
        self.settings = overlaid(self.settings, other.settings)
        self.origins |= other.origins
        if origin:
            self.origins |= dict.fromkeys(_leaves(other.settings), origin)

    def assign(self, assignment: str) -> None:
        """Apply `dotted.key=value`. A key under a list, with no index, goes to every item."""
        dotted, equals, text = assignment.partition("=")
        path = tuple(next(csv.reader([dotted.strip()], delimiter="."), []))
        if not equals or not path or not all(path):
            raise UsageError(f"--set {assignment}: write KEY=VALUE, as in analysis.confidence=0.95")
        # Date patterns, globs, colours and the decimal comma are signs that YAML reserves.
        is_text = text.startswith(("%", "*", "#")) or text == ","
        _put(self.settings, path, text if is_text else _parse(text, f"--set {dotted}", {}), dotted)
        self.origins = {k: v for k, v in self.origins.items() if k[: len(path)] != path}
        self.origins[path] = "--set"


def overlaid(beneath: Any, above: Any) -> Any:
    """Merge two sections key by key. Where either is a plain value, `above` wins."""
    if not (isinstance(beneath, dict) and isinstance(above, Mapping)):
        return above
    return beneath | {key: overlaid(beneath.get(key), value) for key, value in above.items()}


def _leaves(settings: Mapping[str, Any], parent: KeyPath = ()) -> Iterator[KeyPath]:
    """The path of each key that holds a value, and no section."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*parent, key))
        else:
            yield (*parent, key)


def parse_document(text: str, name: str) -> Document:
    origins: dict[KeyPath, str] = {}
    settings = _parse(text, name, origins)
    if not isinstance(settings, dict):
        raise UsageError(f"{name} holds no settings. `hydrofreq init DIR` writes a config to edit.")
    return Document(settings, origins)


def _parse(text: str, name: str, origins: dict[KeyPath, str]) -> Any:
    if len(text) > _LONGEST_TEXT:
        raise UsageError(f"{name} is longer than the limit of {_LONGEST_TEXT:,} characters.")
    try:
        node = yaml.compose(text, Loader=yaml.SafeLoader)
        if node is not None and _size(node, {}) > MOST_CONFIG_VALUES:
            raise UsageError(
                f"{name}: with its aliases written out, it has more values than the limit of "
                f"{MOST_CONFIG_VALUES:,}. Remove the aliases that repeat one another."
            )
        return None if node is None else _plain(node, (), name, origins)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise UsageError(
            f"{name}{line}: not valid YAML ({error.problem}). Check the indentation, and put "
            "quotes around a value that starts with * % # { or [, or that holds a colon."
        ) from error
    except (yaml.YAMLError, RecursionError) as error:
        raise UsageError(f"{name}: not valid YAML ({error}).") from error


def _size(node: yaml.Node, known: dict[int, int]) -> int:
    """The number of values that the node stands for, without writing them out."""
    if isinstance(node, yaml.ScalarNode):
        return 1
    if id(node) not in known:
        children = node.value if isinstance(node, yaml.SequenceNode) else (v for _, v in node.value)
        known[id(node)] = 1 + sum(_size(child, known) for child in children)
    return known[id(node)]


def _plain(node: yaml.Node, path: KeyPath, name: str, origins: dict[KeyPath, str]) -> Any:
    def child(key: str, mark: yaml.Node, value: yaml.Node) -> Any:
        origins[(*path, key)] = f"{name}, line {mark.start_mark.line + 1}"
        return _plain(value, (*path, key), name, origins)

    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    if isinstance(node, yaml.SequenceNode):
        return [child(str(index), item, item) for index, item in enumerate(node.value)]
    seen = set()
    for key, _ in node.value:
        where = f"{name}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise UsageError(f"{where}: a key must be plain text. Put the value in quotes.")
        if key.value in seen:
            raise UsageError(f"{where}: {key.value!r} is written twice. Keep one.")
        seen.add(key.value)
    assert isinstance(node, yaml.MappingNode)
    yaml.SafeLoader("").flatten_mapping(node)
    return {key.value: child(key.value, key, value) for key, value in node.value}


def _put(parent: Any, path: KeyPath, value: Any, dotted: str) -> None:
    key: str | int = path[0]
    if isinstance(parent, list):
        # The one list whose items have keys is `sources`, where a bare path is short for {path:}.
        if path[1:] or not path[0].isdecimal():
            parent[:] = [{"path": item} if isinstance(item, str) else item for item in parent]
        if not path[0].isdecimal():
            for item in parent:
                _put(item, path, value, dotted)
            return
        key = int(key)
        if key >= len(parent):
            raise UsageError(f"--set {dotted}: the list has {len(parent)} items, counted from 0.")
    elif not isinstance(parent, dict):
        raise UsageError(f"--set {dotted}: {key!r} is set beneath a key that holds a plain value.")
    elif parent.get(key) is None:
        parent[key] = {}
    if path[1:]:
        _put(parent[key], path[1:], value, dotted)
    else:
        parent[key] = value
