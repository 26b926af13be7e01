"""Where each distribution lies in the L-moment ratio diagram."""

from functools import cache

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array, frozen
from hydrofreq.stats.catalogue import Extreme
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.errors import NotApplicableError


@cache
def ratio_curve(distribution: str, extreme: Extreme = "maximum") -> tuple[Array, Array]:
    """The L-skewness, ascending, and the L-kurtosis along a distribution's curve.

    A distribution without a shape has one point.
    """
    chosen = distribution_named(distribution, extreme)
    family = chosen.family
    if chosen.log_base or not family.has_location:
        raise NotApplicableError(
            msg(
                "The L-moment ratios of {distribution} depend on its spread, so it has no curve "
                "of its own in the diagram.",
                distribution=distribution,
            )
        )
    shapes: Array = np.zeros(1)
    if chosen.has_shape:
        inverse = family.shape_of_l_ratio
        shapes = inverse(np.linspace(max(inverse.x[0], -0.95), 0.95, 77))[:: chosen.sign]
    return frozen(chosen.sign * family.l_skewness(shapes)), frozen(family.l_kurtosis(shapes))
