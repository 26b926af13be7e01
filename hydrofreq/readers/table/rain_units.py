"""The unit of a depth or an intensity of rain, wherever it stands in a header or a title."""

import re

from hydrofreq.core.durations import DAY, HOUR, minutes_in_unit
from hydrofreq.core.units import as_rate, normalise_unit
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.table.unit_text import split_unit, trailing_length

IN_MM_AN_HOUR = {"L/s/ha": 0.36, "µm/s": 3.6}
"""The size of each unit of intensity that German and Nordic drainage tables use."""

_DEPTH = r"(?<![a-z])(?P<depth>mm|cm|in|inch|inches|l ?/ ?m2)"
_PER = r"(?: ?/ ?|[ _](?:per|par|por|pro|je)[ _])"
# As in mm/10 min, mm_h and mm min-1. In mm_10min, the time is that of a depth.
_RATES = (
    re.compile(rf"{_DEPTH}{_PER}(?P<count>[1-9]\d*)? ?(?P<time>[a-z]+)"),
    re.compile(rf"{_DEPTH}_(?P<count>)(?P<time>[a-z]+)"),
    re.compile(rf"{_DEPTH}[ .·⋅*](?P<count>)(?P<time>[a-z]+)\W?[-−]1(?!\d)"),
    re.compile(r"(?<![a-z])(?P<depth>mm)(?P<count>)(?P<time>min|hr?)(?![a-z])"),
)
_TIMES = {1: "min", HOUR: "h", DAY: "d"}
_SECOND = r"(?:s|sn|se[ckg][a-z]*)"
_BETWEEN = r"(?:[\W_1]|per|pro|par|por|pr|und)*"
_OTHER_RATES = {
    "L/s/ha": re.compile(
        rf"(?<![a-z])(?:l|lt|dm3|lit(?:er|re|ro)s?){_BETWEEN}"
        rf"(?:{_SECOND}{_BETWEEN}(?:ha|he[ck]tare?)|(?:ha|he[ck]tare?){_BETWEEN}{_SECOND})(?![a-z])"
    ),
    "µm/s": re.compile(rf"(?<![a-z])(?:μ|u|my)m[ /_.·]{_SECOND}(?![a-z])"),
}
_LIKE_A_RATE = re.compile(r"[(\[] *([^\W\d]{1,4}\d?(?: ?/ ?\d*[^\W\d]{1,6}\d?)+)\.? *[)\]]")


def unit_in(text: str) -> str | None:
    """The unit that a text names, such as `mm`, `in/h` or `L/s/ha`."""
    if unit := rate_in(text) or split_unit(text)[1]:
        return unit
    plain = fold(text)
    if length := trailing_length(plain):
        return length[1]
    named = re.search(r"\b(?:mm|millimet(?:er|re|ro)s|inches)\b", plain)
    return normalise_unit(named[0]) if named else None


def rate_in(text: str) -> str | None:
    """The unit of intensity that a text names, in its usual spelling."""
    plain = fold(text)
    for name, spellings in _OTHER_RATES.items():
        if spellings.search(plain):
            return name
    for rate in (match for pattern in _RATES for match in pattern.finditer(plain)):
        # A lone m may be a metre or a month.
        if rate["time"] != "m" and (size := minutes_in_unit(rate["time"])):
            depth = "mm" if rate["depth"].startswith("l") else normalise_unit(rate["depth"])
            return normalise_unit(f"{depth}/{rate['count'] or ''}{_TIMES[size]}")
    return None


def written_like_a_rate(text: str) -> str | None:
    """What a text has in brackets that looks like a unit of intensity, known or not."""
    match = _LIKE_A_RATE.search(text)
    return match[1] if match else None


def is_rate(unit: str | None) -> bool:
    """Whether a unit is a known one of intensity."""
    return as_rate(unit) is not None or rate_in(unit or "") is not None
