"""Units of flow, depth and level: their spellings, exact factors and printed forms."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal, overload

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import HydrofreqError, msg

Dimension = Literal["discharge", "runoff", "length"]
Values = NDArray[np.float64]


class UnitError(HydrofreqError):
    """Two units cannot be converted."""


@dataclass(frozen=True)
class _Unit:
    """`size` is in m3/s for a discharge, m/s for runoff (discharge per area), m for a length."""

    dimension: Dimension
    size: Fraction
    spellings: str


_FOOT = Fraction(3048, 10_000)
_INCH = _FOOT / 12
_DAY = 86_400
_SECOND = "(?:s|sec|seg|sek|seconde?|segundo|sekunde)"
_PER_DAY = "/(?:d|day|j|jour|dia|tag)"
_METRE = "(?:m|met(?:er|re|ro)s?)"
_CUBIC_METRES = f"(?:m3|mc|cu(?:bic)?{_METRE}|{_METRE}cub(?:e|ico)s?|kubikmeter)"
_CUBIC_FEET = "(?:ft3|pi3|cu(?:bic)?(?:ft|feet|foot))"
_LITRES = "(?:l|lit(?:er|re|ro)s?)"
_CFS = f"(?:{_CUBIC_FEET}/?{_SECOND}|cfs|cusecs?)"
_CMS = f"(?:{_CUBIC_METRES}/?{_SECOND}|cms|cumecs?)"
_THOUSAND = "(?:x?1,?000(?:'?s)?x?|x?103|thousands?)(?:of)?"

_UNITS = {
    "m3/s": _Unit("discharge", Fraction(1), _CMS),
    "1000 m3/s": _Unit("discharge", Fraction(1000), f"{_THOUSAND}{_CMS}|{_CMS}x1000"),
    "ft3/s": _Unit("discharge", _FOOT**3, _CFS),
    "1000 ft3/s": _Unit("discharge", 1000 * _FOOT**3, f"(?:{_THOUSAND}|k){_CFS}|{_CFS}x1000"),
    "L/s": _Unit("discharge", Fraction(1, 1000), f"{_LITRES}/{_SECOND}|lps"),
    "ML/day": _Unit("discharge", Fraction(1000, _DAY), f"(?:ml|mega{_LITRES}){_PER_DAY}|mld"),
    "m3/day": _Unit("discharge", Fraction(1, _DAY), f"{_CUBIC_METRES}{_PER_DAY}"),
    "m3/h": _Unit("discharge", Fraction(1, 3600), f"{_CUBIC_METRES}/(?:h|hr|hour|heure|hora)"),
    "mm/day": _Unit("runoff", Fraction(1, 1000 * _DAY), f"mm{_PER_DAY}"),
    "L/s/km2": _Unit("runoff", Fraction(1, 10**9), f"l/{_SECOND}/?km2"),
    "m3/s/km2": _Unit("runoff", Fraction(1, 10**6), f"m3/{_SECOND}/?km2"),
    "mm": _Unit("length", Fraction(1, 1000), f"mm|mill?i{_METRE}"),
    "cm": _Unit("length", Fraction(1, 100), f"cm|[cz]enti{_METRE}"),
    "m": _Unit("length", Fraction(1), _METRE),
    "in": _Unit("length", _INCH, "in|inch|inches"),
    "ft": _Unit("length", _FOOT, "ft|feet|foot"),
}
_PERIODS = {
    **dict.fromkeys(("s", "sec", "second"), 1),
    **dict.fromkeys(("min", "mn", "minute"), 60),
    **dict.fromkeys(("h", "hr", "hour", "heure", "hora"), 3600),
    **dict.fromkeys(("d", "day", "j", "jour"), _DAY),
}
KM2_PER_SQUARE_MILE = float((5280 * _FOOT / 1000) ** 2)


def parse_unit(text: str) -> str | None:
    """The canonical name of a unit (`m³.s-1`, `cumecs` -> `m3/s`), or None if it is not known."""
    plain = unicodedata.normalize("NFKD", text).lower().replace("−", "-").replace("×", "x")
    plain = re.sub(r"[\u0300-\u036f^*{}()\[\]]", "", plain).replace("⁄", "/")
    plain = re.sub(r"[\s_-](?:per|par|por|pro)[\s_-]", "/", plain)
    plain = re.sub(r"[\s.·⋅]*(s|d|j|h|day)-1", r"/\1", plain)
    plain = re.sub(r"[\s._·⋅]", "", plain)
    return next((name for name, u in _UNITS.items() if re.fullmatch(u.spellings, plain)), None)


def normalise_unit(text: str) -> str:
    """The canonical name, or the user's own text for a unit that cannot be converted."""
    return parse_unit(text) or text.strip()


def display_unit(unit: str, day: str = "day") -> str:
    """The printed form: `m3/s` -> `m³/s`. An unknown unit is printed as it was given."""
    if unit not in _UNITS:
        return unit
    return unit.replace("3/", "³/").replace("km2", "km²").replace("day", day)


def implied_variable(unit: str | None) -> Literal["flow", "rainfall", "level", "other"]:
    """What is usually measured in a unit. `mm/day` may be runoff or rain, so it implies nothing."""
    unit = unit and re.sub(r"^0\.0*1 ", "", unit)
    if unit not in _UNITS or unit == "mm/day":
        return "other"
    if _UNITS[unit].dimension != "length":
        return "flow"
    return "rainfall" if unit in ("mm", "in") else "level"


def as_rate(unit: str | None) -> tuple[str, int] | None:
    """For a depth per time such as `mm/h`: the unit of depth, and that time in seconds."""
    plain = re.sub(r"\*\*|\^", "", unicodedata.normalize("NFKC", unit or "")).replace("−", "-")
    plain = re.sub(r"[ .·]\(?([\w ]+?)\)?-1$", r"/\1", plain.lower()).replace(" per ", "/")
    rate = re.fullmatch(r"(\w+) ?/ ?\(?([1-9]\d*)? ?([a-z]+?)s?\)?", plain)
    if rate is None or rate[3] not in _PERIODS:
        return None
    depth = parse_unit(rate[1])
    if depth is None or _UNITS[depth].dimension != "length":
        return None
    return depth, int(rate[2] or 1) * _PERIODS[rate[3]]


@overload
def convert(value: float, source: str, target: str, area_km2: float | None = None) -> float: ...
@overload
def convert(value: Values, source: str, target: str, area_km2: float | None = None) -> Values: ...
def convert(
    value: float | Values, source: str, target: str, area_km2: float | None = None
) -> float | Values:
    """Values in another unit. Dividing, where that is exact, keeps 3430 L/s at 3.43 m3/s."""
    factor = conversion_factor(source, target, area_km2)
    return value / factor.denominator if factor.numerator == 1 else value * float(factor)


@lru_cache(maxsize=256)
def conversion_factor(source: str, target: str, area_km2: float | None = None) -> Fraction:
    """What values in `source` are multiplied by to give `target`, from exact definitions.

    Runoff (mm/day) and discharge convert through the catchment area.
    """
    source, target = normalise_unit(source), normalise_unit(target)
    if source == target:
        return Fraction(1)
    old_rate, new_rate = as_rate(source), as_rate(target)
    if old_rate and new_rate:
        return conversion_factor(old_rate[0], new_rate[0]) * Fraction(new_rate[1], old_rate[1])
    old, new = _UNITS.get(source), _UNITS.get(target)
    if old is None or new is None or (old.dimension == "length") != (new.dimension == "length"):
        raise UnitError(
            msg("{source} cannot be converted to {target}.", source=source, target=target)
        )
    factor = old.size / new.size
    if old.dimension == new.dimension:
        return factor
    if area_km2 is None or area_km2 <= 0:
        raise UnitError(
            msg(
                "Converting {source} to {target} needs the catchment area: "
                "give it in the station sheet.",
                source=source,
                target=target,
            )
        )
    area = Fraction(area_km2) * 10**6
    return factor * area if old.dimension == "runoff" else factor / area
