"""Read sites from a table: one a row, with a column for each key or descriptor."""

from pathlib import Path
from typing import Any

from hydrofreq.core.messages import msg
from hydrofreq.readers import ReadOptions, opened
from hydrofreq.readers.descriptors import as_numbers, holds_quantities
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import Sheet, fold
from hydrofreq.readers.stations import area_column, km2_per_unit

_TEXTS = ("site", "name", "region", "from_station", "design_basis", "note")
_FIGURES = ("latitude", "longitude", "exponent")
_SHORT_HEADINGS = {"lat": "latitude", "lon": "longitude", "long": "longitude", "lng": "longitude"}
_MOST_TITLE_ROWS = 100


def read_sites(path: Path) -> dict[str, dict[str, Any]]:
    """Each site's keys, as the config would give them. A wrong cell is kept as its text."""
    with opened(path, ReadOptions()) as source:
        for sheet in source.sheets:
            for row, header in enumerate(sheet.preview[:_MOST_TITLE_ROWS]):
                if "site" in map(_key, header) and area_column(header) is not None:
                    return _sites(without_comments(sheet.take(slice(row + 1, None))), header)
        raise source.error(msg("a table of sites needs the columns site and area_km2."))


def _key(heading: str) -> str:
    key = fold(heading).strip().replace(" ", "_")
    return _SHORT_HEADINGS.get(key, key)


def _sites(body: Sheet, header: list[str]) -> dict[str, dict[str, Any]]:
    keys, descriptors = _columns(body, header)
    sites: dict[str, dict[str, Any]] = {}
    for row, line in enumerate(body.lines.tolist()):
        site = {key: cells[row] for key, cells in keys.items() if cells[row] not in (None, "")}
        if not site:
            continue
        name = site.pop("site", None)
        if name is None:
            raise body.place.error(msg("this row has no site. Give it an id."), line)
        if name in sites:
            cause = msg("site {site} is listed twice. Keep one row.", site=name)
            raise body.place.error(cause, line)
        sites[name] = site | {"descriptors": {key: own[row] for key, own in descriptors.items()}}
    if not sites:
        raise body.place.error(msg("the table lists no site."))
    return sites


def _columns(body: Sheet, header: list[str]) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
    """The cells of each key, and those of each descriptor. Other columns of words are ignored."""
    keys: dict[str, list[Any]] = {}
    descriptors: dict[str, list[Any]] = {}
    area = area_column(header)
    for index, (heading, cells) in enumerate(zip(header, body.columns, strict=False)):
        key = _key(heading)
        if key and [_key(other) for other in header].count(key) > 1:
            raise body.place.error(msg("two columns are headed “{name}”. Keep one.", name=heading))
        if index == area:
            factor = km2_per_unit(heading)
            areas = as_numbers(body, cells)
            keys["area_km2"] = [x * factor if isinstance(x, float) else x for x in areas]
        elif key in _TEXTS:
            keys[key] = cells.tolist()
        elif key in _FIGURES:
            keys[key] = as_numbers(body, cells)
        elif key == "allowances":
            cause = msg("a table cannot hold allowances. Give them under analysis in the config.")
            raise body.place.error(cause)
        elif key and holds_quantities(cells, share=0.01):
            descriptors[heading.strip()] = as_numbers(body, cells)
    return keys, descriptors
