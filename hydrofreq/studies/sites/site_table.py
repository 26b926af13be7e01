"""Read sites from a table: one a row, with a column for each key or descriptor."""

import re
from pathlib import Path
from typing import Any

from hydrofreq.core.messages import msg
from hydrofreq.readers import ReadOptions, opened
from hydrofreq.readers.areas import area_columns, is_plain_area, km2_per_unit
from hydrofreq.readers.descriptors import as_numbers
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import Sheet
from hydrofreq.readers.table.vocabulary import words

FAULT = "fault"
"""The key under which a site says that its row is `repeated` or `unnamed`."""

_TEXTS = ("site", "name", "region", "from_station", "design_basis", "note")
_FIGURES = ("latitude", "longitude", "exponent")
_OTHER_HEADINGS = {
    **dict.fromkeys(("site_id", "site_code", "site_no"), "site"),
    **dict.fromkeys(("from_gauge", "from_gage"), "from_station"),
    **dict.fromkeys(("lon", "long", "lng"), "longitude"),
    **dict.fromkeys(("notes",), "note"),
    "site_name": "name",
    "lat": "latitude",
}
# Left unread, one of these would give a site another method than was meant.
_UNCLEAR = frozenset({"station", "gauge", "gage", "donor"})
_DEGREES = frozenset({"deg", "degrees", "dd", "decimal", "dec"})
_NO_TEXT = ("", "NA", "N/A", "-", "–")
_MOST_TITLE_ROWS = 100


def read_sites(path: Path) -> dict[str, dict[str, Any]]:
    """Each site's keys, as the config would give them. A wrong cell is kept as its text."""
    with opened(path, ReadOptions()) as source:
        for sheet in source.sheets:
            for row, header in enumerate(sheet.preview[:_MOST_TITLE_ROWS]):
                if "site" in map(_key, header) and area_columns(header):
                    return _sites(without_comments(sheet.take(slice(row + 1, None))), header)
        raise source.error(msg("a table of sites needs the columns site and area_km2."))


def _key(heading: str) -> str:
    key = "_".join(word for word in words(heading) if word not in _DEGREES)
    return _OTHER_HEADINGS.get(key, key)


def _sites(body: Sheet, header: list[str]) -> dict[str, dict[str, Any]]:
    keys, descriptors = _columns(body, header)
    sites: dict[str, dict[str, Any]] = {}
    for row, line in enumerate(body.lines.tolist()):
        site = {key: cells[row] for key, cells in keys.items() if cells[row] not in (None, "")}
        if not site:
            continue
        name = site.pop("site", None)
        if name is None:
            sites[f"line {line}"] = {FAULT: "unnamed"}
        elif name in sites:
            sites[name] = {FAULT: "repeated"}
        else:
            sites[name] = site | {"descriptors": {k: own[row] for k, own in descriptors.items()}}
    if not sites:
        raise body.place.error(msg("the table lists no site."))
    return sites


def _columns(body: Sheet, header: list[str]) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
    """The cells of each key, and those of each descriptor. Other columns of words are ignored."""
    keys: dict[str, list[Any]] = {}
    descriptors: dict[str, list[Any]] = {}
    area, named = _area_column(body, header), [_key(heading) for heading in header]
    for index, (heading, cells) in enumerate(zip(header, body.columns, strict=False)):
        key = named[index]
        if key and named.count(key) > 1:
            raise body.place.error(msg("two columns are headed “{name}”. Keep one.", name=heading))
        if index == area:
            factor, areas = km2_per_unit(heading), as_numbers(body, cells)
            keys["area_km2"] = [x * factor if isinstance(x, float) else x for x in areas]
        elif key in _TEXTS:
            keys[key] = [t if key == "site" or t not in _NO_TEXT else None for t in cells.tolist()]
        elif key in _FIGURES:
            keys[key] = as_numbers(body, cells)
        elif key == "allowances":
            cause = msg("a table cannot hold allowances. Give them under analysis in the config.")
            raise body.place.error(cause)
        elif key in _UNCLEAR:
            cause = msg(
                "the column “{name}” is not understood. Head it from_station if it names the "
                "station to scale from, and else remove it.",
                name=heading,
            )
            raise body.place.error(cause)
        elif key and any(re.match(r"[-+−]?[.,]?\d", text) for text in cells.tolist()):
            descriptors[heading.strip()] = as_numbers(body, cells)
    return keys, descriptors


def _area_column(body: Sheet, header: list[str]) -> int:
    exact = [index for index, heading in enumerate(header) if heading.strip() == "area_km2"]
    found = exact or area_columns(header)
    if len(found) > 1 or not is_plain_area(header[found[0]]) or _key(header[found[0]]) == "km":
        cause = msg(
            "it is unclear which column has the catchment’s area, and in what unit ({names}). "
            "Give it in km², under the heading area_km2.",
            names=tuple(header[index] for index in found),
        )
        raise body.place.error(cause)
    return found[0]
