"""What the lines above a table say of its station and unit."""

import re
from dataclasses import dataclass

from hydrofreq.core.record import Station, Variable
from hydrofreq.core.units import implied_variable
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.headings import variable_of
from hydrofreq.readers.table.unit_text import split_unit, unit_alone

# Four digits or more, but not a year or a period.
_ID = r"(?!(?:1[89]|20)\d\d(?:\b|s\b))(?=(?:[A-Z]*\d){4})[A-Z0-9]{4,15}"
# A height, or a system of heights or coordinates with its year or code.
_DATUM = re.compile(
    r"\d ?(?:m|ft|feet)\b.*\(|\((?:[A-Z]{3,}(?:1[89]|20)\d\d[A-Z]?|EPSG\d+)\)|"
    r"(?i:\b(?:datum|nullpunkt\w*|projection|coordinates|koordinaten)\b)"
)
_MARK = re.compile(r"(?<![\w.,/-])(?:-\d+(?:[.,]\d+)?|9{3,}(?:[.,]\d+)?|8{3,}|7{3,})(?![\w/-])")


@dataclass(frozen=True)
class Titles:
    """`station.id` is empty unless a line gives it. `caption` is the last line with a name.

    `missing` are the marks of a gap that the lines declare; `unread` the lines that state no fact.
    """

    station: Station
    unit: str | None
    variable: Variable
    caption: str
    text: str
    missing: tuple[str, ...]
    unread: list[list[str]]


def looks_like_id(text: str) -> bool:
    return bool(re.fullmatch(_ID, text))


def read_titles(rows: list[list[str]]) -> Titles:
    facts: dict[str, str] = {}
    units, captions, lines, unread = set(), [], [], []
    missing: list[str] = []
    for row in rows:
        cells = [cell for cell in (row[0].lstrip("# "), *row[1:]) if cell]
        lines.append(line := " ".join(cells))
        key, value = _key_and_value(cells)
        if fact := _fact(key, value):
            facts.setdefault(fact, value)
            continue
        if marks := _declared_marks(line):
            missing += marks
            continue
        unread.append(row)
        if (titled := re.fullmatch(rf"(.+?) *\(({_ID})\)", line)) and not _DATUM.search(line):
            facts = {"name": titled[1], "id": titled[2], **facts}
        bare, unit = split_unit(line)
        words = set(v.words(bare))
        # `Annual maximum (mm)` gives the unit, if it speaks of nothing else.
        others = {word for word in words - v.KNOWN - v.UNIT_WORDS if not word.isdigit()}
        of_extremes = words & (v.MAXIMA | v.MINIMA) and not (others or words & v.QUANTITY)
        if (
            unit
            and (
                implied_variable(unit) == "flow"
                or variable_of(bare) != "other"
                or (of_extremes and words & v.ANNUAL)
            )
            and not re.search(r"(?i)\b(?:elevation|datum|zero)\b", bare)
        ):
            units.add(unit)
        if v.names_something(bare) and not value:
            captions.append(bare)
    if "unit" in facts:
        units = {unit_alone(facts["unit"]) or facts["unit"]}
    area = re.fullmatch(r"([\d., ]+?) *(?:km.?)?", facts.get("area", ""))
    station = Station(
        facts.get("id", ""),
        facts.get("name"),
        facts.get("river"),
        area_km2=quantity(area[1]) if area and not re.search(r"\d[.,]\d{3}$", area[1]) else None,
    )
    variables = {variable_of(line) for line in lines if not re.search(r"(?i)elevation", line)} - {
        "other"
    }
    return Titles(
        station,
        units.pop() if len(units) == 1 else None,
        variables.pop() if len(variables) == 1 else "other",
        station.name or station.river or (captions[-1] if captions else ""),
        "\n".join(lines),
        tuple(missing),
        unread,
    )


def _declared_marks(line: str) -> list[str]:
    """`Missing values: -777`, `9999 = no data`. In `Missing days: 12`, the number is a count."""
    words = v.words(re.sub("(?i)no data", "nodata", line))
    return _MARK.findall(line) if set(words) & v.GAP else []


def _key_and_value(cells: list[str]) -> tuple[str, str]:
    key, colon, value = " ".join(cells).partition(":")
    if colon and len(key) < 40:
        return key, value.strip()
    return (cells[0], cells[1]) if len(cells) == 2 else ("", "")


def _fact(key: str, value: str) -> str | None:
    found = set(v.words(key)) - v.QUALIFIER
    if not found or not value:
        return None
    if found <= v.UNIT:
        return "unit"
    if found <= v.RIVER | v.NAME and found & v.RIVER:
        return "river"
    if found <= v.STATION | v.NAME:
        return "id" if looks_like_id(value) and not found & v.NAME else "name"
    if found <= v.STATION | v.IDENTIFIER and found & (v.STATION | {"id"}):
        return "id"
    if found & {"area", "superficie", "einzugsgebiet", "bassin"} and "km" in key + value:
        return "area"
    return None
