"""What the regression takes of one gauge's floods: their size, spread and shape, with errors."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.stats.arrays import Array
from hydrofreq.stats.distributions.generalized import GEV
from hydrofreq.stats.lmoments import lmoment_weights

FEWEST_YEARS, FEWEST_GAUGES = 5, 10
LARGEST_L_CV, LARGEST_SHAPE = 0.95, 0.9
# An L-skewness beyond these gives a shape beyond the largest.
_L_SKEWNESS_RANGE = (-0.3, 0.9)


@dataclass(frozen=True)
class GaugeMoments:
    """`values` are ln l1, ln t and k: the mean flood, the L-CV, and the GEV's shape.

    `mean_variance` is the sampling variance of the first. `jackknife` is the covariance of all
    three by the jackknife, times the number of `years`.
    """

    years: int
    values: tuple[float, ...]
    mean_variance: float
    jackknife: tuple[tuple[float, ...], ...]

    @staticmethod
    def of(floods: Array) -> "GaugeMoments":
        """From at least `FEWEST_YEARS` annual maxima, none negative, of three sizes or more."""
        x, n = np.sort(floods), len(floods)
        values = _responses(lmoment_weights(n)[:3] @ x)
        # Without the year of rank j, those below it keep their rank and those above fall by one.
        weights = lmoment_weights(n - 1)[:3]
        none = np.zeros((3, 1))
        below = np.hstack([none, np.cumsum(weights * x[:-1], axis=1)])
        above = np.hstack([np.cumsum((weights * x[1:])[:, ::-1], axis=1)[:, ::-1], none])
        jackknife = n * (n - 1) * np.cov(_responses(below + above), ddof=0)
        return GaugeMoments(
            n,
            tuple(values.tolist()),
            float((x.std(ddof=1) / x.mean()) ** 2 / n),
            tuple(map(tuple, jackknife.tolist())),
        )


def _responses(lmoments: Array) -> Array:
    l1, l2, l3 = lmoments
    shape = GEV.shape_of_l_ratio(np.clip(l3 / l2, *_L_SKEWNESS_RANGE))
    return np.array([np.log(l1), np.log(l2 / l1), np.clip(shape, -LARGEST_SHAPE, LARGEST_SHAPE)])
