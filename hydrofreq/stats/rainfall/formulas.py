"""The formulas by which engineers quote a curve of intensity against duration."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import minimize_scalar

from hydrofreq.stats.arrays import Array

# Minutes. The formulas are meant for this range, and Montana's is customarily split at 2 hours.
_SHORTEST, _LONGEST, _SPLIT = 5, 1440, 120
_FEWEST_FOR_MONTANA, _FEWEST_FOR_SHERMAN = 3, 4


@dataclass(frozen=True)
class Formula:
    """Sherman's i = a / (d + b)^c, or Montana's i = a / d^b, for d from `shortest` to `longest`.

    d is in minutes. The coefficients are rounded, and `largest_error` is that of the rounded
    ones, as a share of the intensity.
    """

    name: Literal["sherman", "montana"]
    shortest: float
    longest: float
    a: float
    b: float
    c: float | None
    largest_error: float


def fit_formulas(minutes: Array, intensity: Array) -> list[Formula]:
    """Each formula that has more durations than coefficients, by least squares on logarithms.

    They are fitted from 5 minutes to 24 hours, unless that leaves too few durations.
    """
    usual = (minutes >= _SHORTEST) & (minutes <= _LONGEST)
    if usual.sum() >= _FEWEST_FOR_MONTANA:
        minutes, intensity = minutes[usual], intensity[usual]
    found = [_sherman(minutes, intensity)] if len(minutes) >= _FEWEST_FOR_SHERMAN else []
    if len(minutes) >= _FEWEST_FOR_MONTANA:
        found.append(_montana(minutes, intensity))
    split = int(np.abs(np.log(minutes / _SPLIT)).argmin())
    if min(split + 1, len(minutes) - split) >= _FEWEST_FOR_MONTANA:
        for part in (slice(split + 1), slice(split, None)):
            found.append(_montana(minutes[part], intensity[part]))
    return found


def _power_law(x: Array, y: Array) -> tuple[float, float]:
    """The factor and the exponent of y = factor / x^exponent."""
    slope, intercept = np.polyfit(np.log(x), np.log(y), 1)
    return float(np.exp(intercept)), float(-slope)


def _rounded_power_law(x: Array, y: Array) -> tuple[float, float, float]:
    """The same as they are printed, and then their largest relative error."""
    factor, exponent = _power_law(x, y)
    factor, exponent = float(f"{factor:.4g}"), round(exponent, 4)
    return factor, exponent, float(np.abs(factor / x**exponent / y - 1).max())


def _montana(minutes: Array, intensity: Array) -> Formula:
    a, b, error = _rounded_power_law(minutes, intensity)
    return Formula("montana", float(minutes[0]), float(minutes[-1]), a, b, None, error)


def _sherman(minutes: Array, intensity: Array) -> Formula:
    def misfit(log_offset: float) -> float:
        shifted = minutes + np.expm1(log_offset)
        factor, exponent = _power_law(shifted, intensity)
        return float((np.log(factor / shifted**exponent / intensity) ** 2).sum())

    best = minimize_scalar(misfit, bounds=(0, np.log1p(minutes[-1])), method="bounded")
    b = round(float(np.expm1(best.x)), 2)
    a, c, error = _rounded_power_law(minutes + b, intensity)
    return Formula("sherman", float(minutes[0]), float(minutes[-1]), a, b, c, error)
