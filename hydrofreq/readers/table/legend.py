"""Lines above a table that explain a column: `RH = daily precipitation (in 0.1 mm)`."""

import re
from dataclasses import replace

from hydrofreq.core.units import implied_variable
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.header_rows import Row
from hydrofreq.readers.table.headings import Heading, variable_of
from hydrofreq.readers.table.unit_text import is_fraction, is_scale, unit_alone

_ENTRY = re.compile(r"#*\s*(?:\d+-\d+ +)?(\S+?)\s*(?:=|: )\s*(.+)")
_TRACE = re.compile(r"(-\d+) (?:[^\W\d]+|=) ?< ?0[.,]\d")


def explained(headings: list[Heading], titles: list[Row]) -> tuple[list[Heading], list[Row]]:
    """The headings with what the titles say of them, and the titles that say something else."""
    places = {h.text.upper(): i for i, h in enumerate(headings) if h.role == "value" and not h.unit}
    headings, others = list(headings), []
    described: set[int] = set()
    for row in titles:
        entry = _ENTRY.fullmatch(" ".join(filter(None, row)))
        if entry and (place := places.get(entry[1].upper())) is not None:
            headings[place] = _described(headings[place], entry[2])
            described |= {place} if entry[1].isupper() else set()
        else:
            others.append(row)
    # Among symbols that are explained, only those of flow, level or rainfall can be the values.
    symbols = [h for h in headings if h.index in described and h.role == "value"]
    if any(h.variable != "other" for h in symbols):
        for heading in (h for h in symbols if h.variable == "other"):
            headings[heading.index] = replace(heading, role="unused")
    return headings, others


def _described(heading: Heading, text: str) -> Heading:
    unit = _unit(text)
    words = set(v.words(text))
    if unit is None and "code" in words:
        return replace(heading, role="text")
    variable = "other" if words & v.OTHER_QUANTITY else variable_of(text)
    if implied_variable(unit) == "flow":
        variable = "flow"
    # `Q` is a flow and `sea level` a level, unless they are in J/cm2 or in 0.1 hPa.
    elif unit is None and re.search(r"\bin (?:0[.,]1 |\S+/\S)", text):
        variable = "other"
    elif variable == "other" and unit is None:
        variable = heading.variable
    trace = _TRACE.search(text)
    return replace(heading, unit=unit, variable=variable, trace=trace[1] if trace else None)


def _unit(text: str) -> str | None:
    for start in re.finditer(r"^|\b(?:in|en|em|units?:?) |[(\[]|, ", text[:400]):
        words = re.split(r"[)\];]", text[start.end() :])[0].split()
        for count in (4, 3, 2, 1):
            reading, after = " ".join(words[:count]).rstrip(".,"), " ".join(words[count:])
            if reading == "in" or not (unit := unit_alone(reading)):
                continue
            if not is_fraction(unit) or is_scale(text[: start.end()], reading, after):
                return unit
    return None
