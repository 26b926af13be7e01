"""A figure of the config that may carry its unit: `1100`, or `40000 cfs`."""

import math
import re

Amount = float | str
"""A number in the unit of the station's file, or text such as `40000 ft3/s`."""

_NUMBER_AND_UNIT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)")


def read_amount(given: object) -> object:
    """Check a figure that is given as text, and spell its unit in the usual way.

    Text that is only a number becomes that number. What is not text is returned as it is.
    """
    if not isinstance(given, str):
        return given
    try:
        return float(given)
    except ValueError:
        pass
    from hydrofreq.core.units import parse_unit  # Loads NumPy, which few configs need.

    found = _NUMBER_AND_UNIT.fullmatch(given.strip())
    unit = parse_unit(found[2]) if found else None
    # In a YAML list, `40,000 cfs` is read as two entries, of which the second is `000 cfs`.
    if not (found and unit and math.isfinite(float(found[1]))) or re.match(r"0\d", found[1]):
        raise ValueError(
            f"{given!r} is not a figure with a known unit: write it as in 40000 cfs or 12.5 m, "
            "with no separator of thousands"
        )
    return f"{float(found[1]):.15g} {unit}"


def number_and_unit(amount: Amount) -> tuple[float, str | None]:
    """The two parts of a checked amount. A bare number has no unit."""
    if isinstance(amount, str):
        number, unit = amount.split(" ", 1)
        return float(number), unit
    return amount, None
