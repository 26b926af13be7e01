"""How much the regional skew counts beside the station's: PeakFQ's three choices.

Within the iteration the regional skew stands for n W mse_station / mse_regional years, beside the
n years of the record. The choices differ in the factor W.
"""

from typing import Literal

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.estimators.ema import cohn

Weighting = Literal["inv", "hwn", "erl"]

# PeakFQ takes W as 1 for a smaller skew. W does not tend to 1 there, so the weighted skew jumps.
SMALLEST_ADJUSTED_SKEW = 0.04
_SHORTEST_RECORD = 5.0


def factor(weighting: Weighting, perception: cohn.Perception, station: Array) -> float:
    """W, at the moments that the station gives alone."""
    if weighting == "erl":
        return _relative_length(float(perception.years.sum()), float(station[2]))
    if weighting == "inv" or abs(station[2]) < SMALLEST_ADJUSTED_SKEW:
        return 1.0
    return _determinant_ratio(perception, station)


@quiet
def _determinant_ratio(perception: cohn.Perception, moments: Array) -> float:
    """Schwarz's factor: det(I - F) over its minor for the mean and the variance, where F is the
    derivative of a step of the iteration.

    Censored years are filled in from the current distribution, so they repeat whatever pull the
    regional skew has on it, 1 / W times in all. W takes that out again.
    """
    skew = float(moments[2])
    raw_by_central = np.array([[1, 0, 0], [0, 1, 0], [3, 1.5 * skew, 1]])
    slope = (np.eye(3) - cohn.feedback(perception, moments, skew)) @ raw_by_central
    ratio = float(np.linalg.det(slope) / np.linalg.det(slope[:2, :2]))
    if not 0 < ratio < np.inf:
        raise FitError(
            msg(
                "The weighting hwn has no positive factor for this record. Check the perception "
                "thresholds, or set ema.weighting to inv."
            )
        )
    return ratio


def _relative_length(years: float, skew: float) -> float:
    """The length of record at which Griffis and others (2004) give the skew the error of Bulletin
    17B's formula, over the record's own length."""
    target = cohn.formula_skew_mse(years, skew)

    def excess(n: float) -> float:
        a = -17.75 / n**2 + 50.06 / n**3
        b = 3.93 / n**0.3 - 30.97 / n**0.6 + 37.1 / n**0.9
        c = -6.16 / n**0.56 + 36.83 / n**1.12 - 66.9 / n**1.68
        return float((6 / n + a) * (1 + (9 / 6 + b) * skew**2 + (15 / 48 + c) * skew**4)) - target

    # For a large skew the error first rises with n. The root wanted is where it falls.
    lengths = np.geomspace(_SHORTEST_RECORD, 1e3 * years, 200)
    too_short = [n for n in lengths if excess(n) > 0]
    if not too_short:
        raise FitError(
            msg(
                "The weighting erl finds no effective record length for a station skew of "
                "{skew:.2f}. Set ema.weighting to hwn or inv.",
                skew=skew,
            )
        )
    from scipy.optimize import brentq  # Slow to import, and only this weighting needs it.

    return float(brentq(excess, too_short[-1], lengths[-1])) / years
