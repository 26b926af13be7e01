"""Which heading of a table of places is the catchment's area, and in what unit."""

from hydrofreq.core.units import KM2_PER_SQUARE_MILE
from hydrofreq.readers.table import vocabulary as v

_AREA = frozenset(
    {"area", "superficie", "surface", "flache", "einzugsgebiet", "bv", "sqmi", "sqkm"}
)
_OF_A_CATCHMENT = frozenset(
    {"catchment", "drainage", "drain", "basin", "watershed", "bassin", "versant", "site"}
    | {"gross", "effective", "contributing", "contrib", "upstream", "total"}
)
_SQUARED = frozenset({"2", "sq", "square"})
_OF_A_UNIT = frozenset({"km", "kilometres", "kilometers", "1000"}) | _SQUARED
# These stand beside `area` or `km` in the headings of what is no catchment's area.
_OF_SOMETHING_ELSE = frozenset(
    {"pct", "percent", "frac", "fraction", "share", "length", "density", "slope", "distance"}
    | {"lat", "latitude", "lon", "longitude"}
)
# `drain_area_va` is the USGS's, in square miles.
_KM2_PER_UNIT = {
    **dict.fromkeys(("mi", "sqmi", "mile", "miles", "va"), KM2_PER_SQUARE_MILE),
    **dict.fromkeys(("ha", "hectare", "hectares", "hectareas", "hektar"), 0.01),
    **dict.fromkeys(("ac", "acre", "acres"), KM2_PER_SQUARE_MILE / 640),
    **dict.fromkeys(("m", "sqm", "metres", "meters"), 1e-6),
    **dict.fromkeys(("ft", "sqft", "feet"), KM2_PER_SQUARE_MILE / 5280**2),
}


def _words(heading: str) -> set[str]:
    return set(v.words(heading)) - v.QUALIFIER


def area_columns(header: list[str]) -> list[int]:
    """The headings that may be the catchment's area, in order. `lake_area` is one only if none is
    plainer, and a bare `km`, which is often a chainage, only if there is no other."""
    named = [index for index, heading in enumerate(header) if _names_an_area(heading)]
    plain = [index for index in named if is_plain_area(header[index])]
    return plain or named or [i for i, heading in enumerate(header) if _words(heading) == {"km"}]


def _names_an_area(heading: str) -> bool:
    words = _words(heading)
    if words & _OF_SOMETHING_ELSE or "%" in heading:
        return False
    return bool(words & _AREA or ("km" in words and words & _SQUARED))


def is_plain_area(heading: str) -> bool:
    """Whether every word of the heading is known: as an area, a catchment or a unit."""
    return _words(heading) <= _AREA | _OF_A_CATCHMENT | _OF_A_UNIT | _KM2_PER_UNIT.keys()


def km2_per_unit(heading: str) -> float:
    """What the areas under this heading are multiplied by to give km²."""
    words = _words(heading)
    factor = next((factor for unit, factor in _KM2_PER_UNIT.items() if unit in words), 1.0)
    return (1.0 if "km" in words else factor) * (1000 if "1000" in words else 1)
