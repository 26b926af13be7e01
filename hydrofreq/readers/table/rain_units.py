"""The unit of a depth or an intensity of rain, wherever it stands in a header or a title."""

import re

from hydrofreq.core.units import as_rate, normalise_unit
from hydrofreq.readers.durations import PER_HECTARE
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.table.unit_text import split_unit, trailing_length

_RATE = re.compile(
    r"(?<![a-z])(mm|cm|in|inch|inches)(?:/|_|[ _]per[ _]|[ .·](?=h\W?[-−]1))(h|min|d)"
    r"(?:r|our|eure|ora|ay|ute)?\b"
)
_PER_HECTARE = re.compile(r"\bl ?/ ?\(?s\W{0,3}ha\b")


def unit_in(text: str) -> str | None:
    """The unit that a text names, such as `mm`, `in/h` or `L/s/ha`."""
    plain = fold(text)
    if _PER_HECTARE.search(plain):
        return PER_HECTARE
    if rate := _RATE.search(plain):
        return normalise_unit(f"{normalise_unit(rate[1])}/{rate[2]}")
    if unit := split_unit(text)[1]:
        return unit
    if length := trailing_length(plain):
        return length[1]
    named = re.search(r"\b(?:mm|millimet(?:er|re|ro)s|inches)\b", plain)
    return normalise_unit(named[0]) if named else None


def is_rate(unit: str | None) -> bool:
    """Whether a unit is one of intensity."""
    return bool(_PER_HECTARE.fullmatch(fold(unit or "").rstrip(")"))) or as_rate(unit) is not None
