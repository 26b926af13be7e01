"""A prior on the size, spread and shape of a gauge's floods, from the catchments like its own."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.distributions.generalized import GEV
from hydrofreq.stats.priors import Prior

_PAIRS = np.triu_indices(3, 1)


@dataclass(frozen=True)
class CatchmentPrior:
    """A normal distribution of ln l1, ln t and k: the mean flood, the L-CV and the GEV's shape.

    `correlations` are those of the first with the second, the first with the third, and the second
    with the third.
    """

    means: tuple[float, ...]
    deviations: tuple[float, ...]
    correlations: tuple[float, ...]

    @staticmethod
    def rounded(means: Array, covariance: Array) -> "CatchmentPrior":
        """Rounded well within its errors, so that a slight change elsewhere moves no figure."""
        deviations = np.sqrt(covariance.diagonal())
        correlations = (covariance / np.outer(deviations, deviations))[_PAIRS]
        return CatchmentPrior(
            (*means[:2].round(2).tolist(), float(means[2])),
            (*np.maximum(deviations[:2].round(2), 0.01).tolist(), round(float(deviations[2]), 9)),
            tuple(correlations.round(2).tolist()),
        )

    @property
    def shape(self) -> Prior:
        """What it says of k alone."""
        return Prior(self.means[2], self.deviations[2])

    @quiet
    def log_density(self, theta: Theta, zero_share: float) -> Array:
        """Up to a constant, for each GEV, relative to the invariant prior on location and scale.

        Where a share of the years are zeros, the GEV is that of the others, while the prior is for
        all the years together.
        """
        standard_mean, standard_l_scale = GEV.mean_and_l_scale(theta.shape)
        mean = theta.location + theta.scale * standard_mean
        l_cv = theta.scale * standard_l_scale / mean
        overall_l_cv = zero_share + (1 - zero_share) * l_cv
        responses = [np.log((1 - zero_share) * mean), np.log(overall_l_cv), theta.shape]
        reduced = (np.transpose(responses) - self.means) / self.deviations
        correlation = np.eye(3)
        correlation[_PAIRS] = correlation[_PAIRS[::-1]] = self.correlations
        distance = ((reduced @ np.linalg.inv(correlation)) * reduced).sum(axis=1)
        density = np.log(l_cv / overall_l_cv / mean) - distance / 2
        return np.where((mean > 0) & (l_cv < 1), np.fmax(density, -np.inf), -np.inf)
