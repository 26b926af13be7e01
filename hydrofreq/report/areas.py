"""Catchment areas in the report's system of units: square miles beside feet and inches."""

from dataclasses import replace

from hydrofreq.core.messages import Message, Scalar, msg

_KM2_PER_SQUARE_MILE = 2.589988110336
_CUSTOMARY_UNITS = ("ft3/s", "1000 ft3/s", "ft", "in")


def area_unit(unit: str | None) -> str:
    """The unit of area that goes with the unit of a report's values."""
    return "mi²" if unit in _CUSTOMARY_UNITS else "km²"


def area_factor(unit: str | None) -> float:
    """What turns km² into `area_unit`."""
    return 1 / _KM2_PER_SQUARE_MILE if unit in _CUSTOMARY_UNITS else 1.0


def area_heading(unit: str | None) -> Message:
    return msg("Catchment area ({area_unit})", area_unit=area_unit(unit))


def area(km2: float, unit: str | None = None) -> Message:
    """An area with its unit. Without `unit` it is in km², until `with_areas_for` converts it."""
    return msg("{area:.4g} {area_unit}", area=km2 * area_factor(unit), area_unit=area_unit(unit))


def with_areas_for(message: Message, unit: str | None) -> Message:
    """The message with each `area` within it in the system of `unit`."""
    size = message.values.get("area")
    if message.values.get("area_unit") == area_unit(None) and isinstance(size, float):
        return area(size, unit)

    def converted(value: Scalar | Message) -> Scalar | Message:
        return with_areas_for(value, unit) if isinstance(value, Message) else value

    values = {k: v if isinstance(v, tuple) else converted(v) for k, v in message.values.items()}
    return replace(message, values=values)
