"""The form in which the user says how a file is read, to and from the keys of its source.

The form counts columns from A. The config counts them from the first column of the range.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.readers import ReadError, ReadOptions, opened
from hydrofreq.readers.cell_range import column_letters
from hydrofreq.readers.table.blocks import find_blocks
from hydrofreq.readers.table.cropping import sheets_in_range
from hydrofreq.web.forms import Form, filled
from hydrofreq.web.sheets import DataFile

KEEP = "keep"
"""In place of a column's number: leave the setting as the config writes it."""

_TIMES = ("time", "month", "day")
_TEXTS = (
    *("sheet", "unit", "variable", "decimal", "separator"),
    *("date_format", "layout", "format", "encoding", "member"),
)
_LISTS = ("missing", "not_missing")
_POSITION = re.compile(r"(\d+)(?: \(.*\))?")


def shown_in_form(file: DataFile, path: Path) -> dict[str, str]:
    """The value of each field."""
    options, cells = file.options, file.cells
    fields = {key: getattr(options, key) or "" for key in _TEXTS}
    fields |= {key: " ".join(map(str, getattr(options, key))) for key in _LISTS}
    fields["first_row"] = str(cells.first_row) if cells.first_row > 1 else ""
    fields["last_row"] = str(cells.last_row or "")
    fields["first_column"] = str(cells.first_column) if cells.first_column > 1 else ""
    fields["last_column"] = str(cells.last_column or "")
    columns = options.columns
    named = {"value": columns.value, "station": columns.station}
    named |= dict(zip(_TIMES, (*columns.times, None, None, None), strict=False))
    headers = _headers(path, options) if any(named.values()) else []
    for key, name in named.items():
        position = _POSITION.fullmatch(name or "")
        if position and all(name != text for _, text in headers):
            fields[key] = str(int(position[1]) + cells.first_column - 1)
        else:
            fields[key] = KEEP if name else ""
    if len(columns.times) > len(_TIMES) or KEEP in map(fields.get, _TIMES):
        fields |= {"time": KEEP, "month": "", "day": ""}
    return fields


def source_keys(form: Form, file: DataFile, path: Path) -> dict[tuple[str, ...], Any]:
    """The keys of the source whose fields were changed. None takes a key away."""
    before = shown_in_form(file, path)
    sent = before.keys() & form.fields.keys()
    changed = {key for key in sent if (form.text(key) or "") != before[key]}
    keys: dict[str, Any] = {key: form.text(key) for key in _TEXTS if key in changed}
    keys |= {key: (form.text(key) or "").split() or None for key in _LISTS if key in changed}
    if changed & {"first_row", "last_row", "first_column", "last_column"}:
        keys["range"] = _range(form)
    if "first_column" in changed:
        changed |= {"value", "station", "time"}
    options = file.options.model_copy(update=keys)
    edits: dict[tuple[str, ...], Any] = {(key,): value for key, value in keys.items()}
    headers = _headers(path, options)
    for key, fields in {"time": _TIMES, "value": ("value",), "station": ("station",)}.items():
        if changed.intersection(fields) and form.text(key) != KEEP:
            numbers = filled(**{field: form.whole(field) for field in fields}).values()
            names = [_name(n, form.whole("first_column") or 1, headers) for n in numbers]
            edits["columns", key] = names if len(names) > 1 else next(iter(names), None)
    return edits


def _range(form: Form) -> str | None:
    top, bottom = form.whole("first_row"), form.whole("last_row")
    left, right = form.whole("first_column"), form.whole("last_column")
    if (top, bottom, left, right) == (None, None, None, None):
        return None
    start = column_letters(max(left or 1, 1)) if left or right else ""
    return f"{start}{top or 1}:{column_letters(max(right or 0, 0))}{bottom or ''}"


def _name(number: int, first_column: int, headers: list[tuple[int, str]]) -> int | str:
    """A column by its position, and by its header too where another's header is that number."""
    position = number - first_column + 1
    if position < 1:
        raise HydrofreqError(msg("A column that you chose lies outside the table’s columns."))
    if all(text != str(position) for at, text in headers if at != position):
        return position
    return f"{position} ({dict(headers).get(position, '')})"


def _headers(path: Path, options: ReadOptions) -> list[tuple[int, str]]:
    """The position and text of each header that the reader finds."""
    with suppress(ReadError), opened(path, options) as source:
        blocks = (b for sheet in sheets_in_range(source) for b in find_blocks(sheet, options))
        return [(heading.index + 1, heading.text) for b in blocks for heading in b.headings]
    return []
