"""Change some keys of a YAML text, and keep its comments, its order and its other keys."""

import copy
import difflib
import io
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import yaml
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import YAMLError
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.project.document import parse_document

Keys = tuple[str | int, ...]
"""The way to a value. An integer is a place in a list, and the place after its last adds one."""
Edits = Mapping[Keys, Any]
"""New values, in the order in which they are to be set."""

REMOVE: Any = object()
"""The value that takes a key away."""

# Empty, these sections still ask for something.
_MEANT_WHEN_EMPTY = ("idf", "over_threshold")
_PLAIN_TEXT = re.compile(r"[^\W\d][\w./ -]*(?<! )")
_WORDS_OF_YAML = ("null", "true", "false", "yes", "no", "on", "off")


class _AsText(VersionedResolver):
    """Takes `01013500`, `no` and `1.10` as the text that they are, as `project.document` does."""

    @property
    def versioned_resolver(self) -> Any:
        return {
            "": [("tag:yaml.org,2002:null", re.compile("^$"))],
            "<": [("tag:yaml.org,2002:merge", re.compile("^<<$"))],
        }


def value_at(settings: Any, keys: Keys) -> Any:
    """The value that these keys lead to, or None."""
    for key in keys:
        if isinstance(settings, list) and isinstance(key, int) and key < len(settings):
            settings = settings[key]
        elif isinstance(settings, dict):
            settings = settings.get(key)
        else:
            return None
    return settings


def edited(text: str, edits: Edits) -> str:
    """The text with these edits. It is read back, and refused if anything else has changed."""
    expected = copy.deepcopy(parse_document(text, "config.yaml").settings)
    engine, written = _engine(text), io.StringIO()
    try:
        tree = engine.load(text)
        for keys, value in edits.items():
            _apply(expected, keys, value if value is REMOVE else _as_read(value), str)
            _apply(tree, keys, value if value is REMOVE else _as_written(value), _quoted)
        engine.dump(tree, written)
        result = _with_lost_comments(text, written.getvalue())
        if parse_document(result, "config.yaml").settings == expected:
            return result
    except (YAMLError, yaml.YAMLError, ValueError, KeyError):
        pass
    raise HydrofreqError(
        msg(
            "This change would alter other settings too, as when they are shared by a YAML "
            "anchor. Nothing was saved. Make it in config.yaml with a text editor."
        )
    )


def _engine(text: str) -> YAML:
    """A reader and writer that indents as this text does."""
    engine = YAML()
    engine.Resolver = _AsText
    engine.preserve_quotes = True
    engine.width = 100_000
    nested = re.search(r"^\w.*\n(?: *(?:#.*)?\n)*( +)[\w\"']", text, re.MULTILINE)
    listed = re.search(r"^( *)- ", text, re.MULTILINE)
    offset = min(len(listed[1]), 4) if listed else 2
    engine.indent(mapping=len(nested[1]) if nested else 2, sequence=offset + 2, offset=offset)
    return engine


def _apply(parent: Any, keys: Keys, value: Any, as_key: Any, depth: int = 0) -> None:
    """Set or remove one value. A section that a removal leaves empty goes too."""
    key, rest = keys[depth], keys[depth + 1 :]
    is_there = key < len(parent) if isinstance(parent, list) else key in parent  # type: ignore[operator]
    if value is REMOVE and not is_there:
        return
    if not rest:
        if value is REMOVE:
            del parent[key]
        elif isinstance(parent, list) and not is_there:
            parent.append(value)
        else:
            parent[key if is_there else as_key(key)] = value
        return
    if not (is_there and isinstance(parent[key], dict | list)):
        if value is REMOVE:
            return
        empty = CommentedSeq() if isinstance(rest[0], int) else CommentedMap()
        parent[key if is_there else as_key(key)] = empty
    child = parent[key]
    was_empty = not child
    if was_empty and value is not REMOVE and isinstance(child, CommentedMap | CommentedSeq):
        child.fa.set_block_style()
    _apply(child, keys, value, as_key, depth + 1)
    is_meant = key in _MEANT_WHEN_EMPTY or (depth == 1 and keys[0] == "analyses")
    if not (child or was_empty or is_meant):
        del parent[key]


def _as_read(value: Any) -> Any:
    """A value as `parse_document` will give it, with every scalar as text."""
    if isinstance(value, dict):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_read(item) for item in value]
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return None if value is None else str(value)


def _as_written(value: Any) -> Any:
    """A value as it is to look in the file. A list of plain values takes one line."""
    if isinstance(value, dict):
        return CommentedMap({_quoted(key): _as_written(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        items = CommentedSeq(map(_as_written, value))
        if not any(isinstance(item, dict) for item in value):
            items.fa.set_flow_style()
        return items
    if value is None:
        return "null"
    return _quoted(value) if isinstance(value, str) else _as_read(value)


def _quoted(text: str) -> str:
    """In quotes, if any reader of YAML could take it for something other than text."""
    if _PLAIN_TEXT.fullmatch(text) and text.lower() not in _WORDS_OF_YAML:
        return text
    quoted: str = DoubleQuotedScalarString(text)
    return quoted


def _comments(text: str) -> dict[int, str]:
    """The comments by their lines, counted from 0. They lie in the gaps between tokens."""
    found, end = {}, 0
    for token in yaml.scan(text, Loader=yaml.SafeLoader):
        for match in re.finditer(r"#.*", text[end : token.start_mark.index]):
            found[text.count("\n", 0, end + match.start())] = match[0].rstrip()
        end = max(end, token.end_mark.index)
    return found


def _with_lost_comments(old: str, new: str) -> str:
    """Put back the comments that went with a removed key, each on a line of its own."""
    before = _comments(old)
    lost = Counter(before.values()) - Counter(_comments(new).values())
    if not lost:
        return new
    old_lines, new_lines, result = old.split("\n"), new.split("\n"), []
    matcher = difflib.SequenceMatcher(None, old_lines, new_lines, autojunk=False)
    for change, first, last, start, stop in matcher.get_opcodes():
        result += new_lines[start:stop]
        for number in range(first, last):
            if change != "equal" and lost[before.get(number, "")] > 0:
                lost[before[number]] -= 1
                line = old_lines[number]
                result.append(line[: len(line) - len(line.lstrip())] + before[number])
    return "\n".join(result)
