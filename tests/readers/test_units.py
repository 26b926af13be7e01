"""Units. A foot is 0.3048 m and an inch 25.4 mm by definition, so every factor is exact."""

from fractions import Fraction

import numpy as np
import pytest

from hydrofreq.core import units

SPELLINGS = {
    "m3/s": ["m³/s", "M3/S", "m^3/s", "m3 s-1", "m³·s⁻¹", "m3.s-1", "cumecs", "cms", "m3/seg"],
    "ft3/s": ["cfs", "ft^3/s", "cusecs", "cubic feet per second", "cu. ft./sec."],
    "1000 ft3/s": ["kcfs", "1000 cfs", "1,000 cfs", "thousands of cfs", "10³ ft³/s"],
    "L/s": ["l/s", "litres par seconde"],
    "ML/day": ["ML/d", "Ml/d", "megalitres per day"],
    "mm/day": ["mm/d", "mm/j", "mm d-1"],
    "mm": ["millimetres"],
    "m": ["metres", "meters"],
    "ft": ["feet"],
}


@pytest.mark.parametrize("unit", SPELLINGS)
def test_spellings(unit):
    for text in [unit, units.display_unit(unit), *SPELLINGS[unit]]:
        assert units.parse_unit(text) == unit, text


@pytest.mark.parametrize("text", ["km/h", "m/s", "m3", "100 cfs", "degF", ""])
def test_other_units_stay_as_written(text):
    assert units.parse_unit(text) is None
    assert units.normalise_unit(text) == units.display_unit(text) == text
    assert units.convert(2.5, text, text) == 2.5


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("cfs", "m3/s", "0.028316846592"),
        ("1000 ft3/s", "m3/s", "28.316846592"),
        ("m3/s", "ML/day", "86.4"),
        ("m3/s", "l/s", "1000"),
        ("in", "mm", "25.4"),
        ("ft", "m", "0.3048"),
        ("L/s/km2", "mm/day", "0.0864"),
    ],
)
def test_factors_are_exact(source, target, factor):
    assert units.conversion_factor(source, target) == Fraction(factor)
    assert units.conversion_factor(target, source) == 1 / Fraction(factor)


def test_decimal_factors_leave_no_noise():
    assert units.convert(np.array([3430.0, 9.0]), "L/s", "m3/s").tolist() == [3.43, 0.009]


def test_runoff_converts_through_the_area():
    assert units.convert(1.0, "mm/day", "m3/s", area_km2=864) == 10
    assert units.convert(10.0, "m3/s", "mm/day", area_km2=864) == 1
    with pytest.raises(units.UnitError, match="catchment area"):
        units.convert(1.0, "mm/day", "m3/s")


@pytest.mark.parametrize("target", ["m", "km/h"])
def test_unlike_units_do_not_convert(target):
    with pytest.raises(units.UnitError, match="cannot be converted"):
        units.convert(1.0, "m3/s", target, area_km2=10)


def test_implied_variable():
    found = map(units.implied_variable, ["ML/day", "mm", "m", "mm/day", "km/h", None])
    assert list(found) == ["flow", "rainfall", "level", "other", "other", "other"]


@pytest.mark.parametrize(
    ("header", "variable", "unit"),
    [
        ("depth_mm", "rainfall", "mm"),
        ("Depth in", "rainfall", "in"),
        ("total_mm", "rainfall", "mm"),
        ("depth_m", "level", "m"),
        ("Afvoer_mm", "other", "mm"),
        ("water_depth_cm", "other", "cm"),
        ("Nidd_in", "other", None),
    ],
)
def test_a_length_at_the_end_of_any_header(files, header, variable, unit):
    record = files.one(f"year,{header}\n2001,41.5\n2002,77.2\n2003,39.0\n")
    assert (record.variable, record.unit) == (variable, unit)


def test_the_config_s_unit_goes_before_a_bare_length(files):
    record = files.one("year,depth_mm\n2001,41.5\n2002,77.2\n2003,39.0\n", unit="mm/day")
    assert record.unit == "mm/day"
