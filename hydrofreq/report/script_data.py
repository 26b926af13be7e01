"""Data that a page hands to its script."""

import json

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup


def script_data(value: object) -> Markup:
    """Compact JSON that is safe in an attribute between single quotes."""
    return htmlsafe_json_dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


class Shared:
    """A list of distinct values, so that thousands of rows can each name theirs by its index."""

    def __init__(self) -> None:
        self.values: list[object] = []
        self._indices: dict[str, int] = {}

    def index(self, value: object) -> int:
        """The place of `value` in the list, to which it is added if it is new."""
        index = self._indices.setdefault(json.dumps(value), len(self.values))
        if index == len(self.values):
            self.values.append(value)
        return index
