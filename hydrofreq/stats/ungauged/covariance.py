"""How far catchments depart alike from the area law, and the fit of that to a network's gauges."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from hydrofreq.core.messages import msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.ungauged.catchments import Catchments

MOST_AT_ONCE = 2000
"""With more gauges than this, the work is done on groups of near ones."""
_BLOCK = 350
# From this many gauges, the search is begun on such groups, where it is much faster.
_SLOW_FROM = 500
# The logarithms of the two ranges from which the search starts, less that of the network's extent.
_STARTING_RANGES = (-2.5, -4.5)
_OF_DESCRIPTORS = ("ridge", "likeness", "likeness_length")


class Covariance(NamedTuple):
    """The parameters of the four terms of the covariance between two catchments."""

    own: float
    """The variance that nothing explains, in a catchment of the middle size."""
    own_decay: float
    """How fast that falls with the logarithm of the area."""
    neighbours: float
    """The variance that near catchments of like size share."""
    range_km: float
    size_range: float
    """The distance, and the difference in the logarithm of the area, over which that fades."""
    ridge: float = 0.0
    """The variance of each descriptor's coefficient."""
    likeness: float = 0.0
    """The variance that catchments with like descriptors share."""
    likeness_length: float = 1.0

    @property
    def in_use(self) -> dict[str, float]:
        """The parameters by name, less those of the descriptors where there are none."""
        named = self._asdict().items()
        return {name: x for name, x in named if self.likeness or name not in _OF_DESCRIPTORS}

    def own_variance(self, catchments: Catchments) -> Array:
        return np.asarray(self.own * np.exp(-self.own_decay * catchments.size))

    def total_variance(self, catchments: Catchments) -> Array:
        """Of each catchment with itself."""
        of_descriptors = self.ridge * (catchments.descriptors**2).sum(axis=1)
        shared = self.neighbours + of_descriptors + self.likeness
        return np.asarray(self.own_variance(catchments) + shared)

    def terms(self, pairs: "Pairs") -> dict[str, Array]:
        """The covariance of each pair of different catchments, term by term."""
        fading = pairs.distance / self.range_km + pairs.size_gap / self.size_range
        found: dict[str, Array] = {"neighbours": self.neighbours * np.exp(-fading)}
        if self.ridge:
            found["ridge"] = self.ridge * pairs.descriptor_product
        if self.likeness:
            unlikeness = pairs.trait_gap / (2 * self.likeness_length**2)
            found["likeness"] = self.likeness * np.exp(-unlikeness)
        return found


@dataclass(frozen=True, eq=False)
class Pairs:
    """What the covariance needs to know of each catchment of one set beside each of another."""

    distance: Array
    size_gap: Array
    descriptor_product: Array
    trait_gap: Array
    """The mean square difference of their traits."""

    @staticmethod
    def of(rows: Catchments, columns: Catchments) -> "Pairs":
        return Pairs(
            rows.distances_to(columns),
            np.abs(rows.size[:, None] - columns.size),
            rows.descriptors @ columns.descriptors.T,
            cdist(rows.traits, columns.traits, "sqeuclidean") / rows.traits.shape[1],
        )


@dataclass(frozen=True, eq=False)
class Observed:
    """A response at some gauges, its sampling variance, and the design matrix of its mean."""

    catchments: Catchments
    response: Array
    sampling_variance: Array
    design: Array

    def take(self, rows: np.typing.NDArray[np.intp]) -> "Observed":
        return Observed(
            self.catchments.take(rows),
            self.response[rows],
            self.sampling_variance[rows],
            self.design[rows],
        )


class Solved(NamedTuple):
    """Generalized least squares under one covariance K, with the design X and the response y."""

    inverse: Array
    """K⁻¹."""
    weighted_design: Array
    """K⁻¹X."""
    coefficient_covariance: Array
    """H⁻¹, where H is X′K⁻¹X."""
    coefficients: Array
    weighted_residuals: Array
    """K⁻¹(y − Xβ), which is also Qy."""
    deviance: float
    """ln det K + ln det H + y′Qy, which restricted maximum likelihood makes least."""

    @property
    def projection(self) -> Array:
        """Q = K⁻¹ − K⁻¹XH⁻¹X′K⁻¹."""
        explained = self.weighted_design @ self.coefficient_covariance @ self.weighted_design.T
        return np.asarray(self.inverse - explained)


def solve(covariance: Covariance, observed: Observed, terms: Mapping[str, Array]) -> Solved:
    """`terms` are the covariance's, for the gauges beside themselves."""
    matrix = np.asarray(sum(terms.values()))
    diagonal = covariance.own_variance(observed.catchments) + observed.sampling_variance
    matrix[np.diag_indices_from(matrix)] += diagonal
    factor, failed = lapack.dpotrf(matrix, lower=True)
    if failed:
        raise FitError(msg("The gauges are too much alike for a regression."))
    lower, _ = lapack.dpotri(factor, lower=True)
    inverse = lower + np.tril(lower, -1).T
    weighted_design = inverse @ observed.design
    information = observed.design.T @ weighted_design
    coefficient_covariance = np.linalg.pinv(information)
    coefficients = coefficient_covariance @ weighted_design.T @ observed.response
    weighted_residuals = inverse @ (observed.response - observed.design @ coefficients)
    determinants = 2 * np.log(factor.diagonal()).sum() + np.linalg.slogdet(information)[1]
    deviance = float(determinants + observed.response @ weighted_residuals)
    return Solved(
        inverse, weighted_design, coefficient_covariance, coefficients, weighted_residuals, deviance
    )


def fit_covariance(observed: Observed, held: Mapping[str, float] | None = None) -> Covariance:
    """Estimate the covariance by restricted maximum likelihood. `held` fixes some parameters."""
    held = dict(held or {})
    catchments = observed.catchments
    if not catchments.descriptors.shape[1]:
        held |= {name: Covariance._field_defaults[name] for name in _OF_DESCRIPTORS}
    free = [name for name in Covariance._fields if name not in held]
    log_extent = math.log(max(catchments.extent, math.e))
    variance = float(observed.response.var())
    spaces = [_search_space(variance, log_extent, start) for start in _STARTING_RANGES]
    bounds = [spaces[0][name][1:] for name in free]

    def covariance_at(logs: Array) -> Covariance:
        return Covariance(**held, **dict(zip(free, np.exp(logs).tolist(), strict=True)))

    def search(blocks: Sequence[Observed], starts: Sequence[Array]) -> Array:
        """The logarithms that maximise the sum of the blocks' likelihoods."""
        paired = [(block, Pairs.of(block.catchments, block.catchments)) for block in blocks]

        def objective(logs: Array) -> tuple[float, Array]:
            parts = [_half_deviance(covariance_at(logs), *block, free) for block in paired]
            return sum(value for value, _ in parts), np.sum([slope for _, slope in parts], axis=0)

        found = [
            minimize(
                objective,
                np.clip(start, *np.transpose(bounds)),
                method="L-BFGS-B",
                jac=True,
                bounds=bounds,
                options={"ftol": 1e-10, "gtol": 1e-3, "maxiter": 200, "maxcor": 20},
            )
            for start in starts
        ]
        # Searches that reach the same optimum differ by rounding, which must not decide.
        least = min(own.fun for own in found)
        return next(own.x for own in found if own.fun <= least + 1e-3)

    starts: list[Array] = [np.array([space[name][0] for name in free]) for space in spaces]
    if len(catchments) < _SLOW_FROM:
        return covariance_at(search([observed], starts))
    logs = search([observed.take(rows) for rows in catchments.compact_blocks(_BLOCK)], starts)
    if len(catchments) <= MOST_AT_ONCE:
        logs = search([observed], [logs])
    return covariance_at(logs)


def _search_space(
    variance: float, log_extent: float, log_range: float
) -> dict[str, tuple[float, float, float]]:
    """The logarithm of each parameter: where the search starts, and its two bounds."""
    return {
        "own": (math.log(max(variance, 1e-6) / 10), -12, 4),
        "own_decay": (-1, -6, 0),
        "neighbours": (-1.5, -12, 4),
        "range_km": (log_extent + log_range, 0, log_extent),
        "size_range": (2, -1, 6),
        "ridge": (-4, -12, 2),
        "likeness": (-2, -12, 4),
        "likeness_length": (0, -2, 2),
    }


def _half_deviance(
    covariance: Covariance, observed: Observed, pairs: Pairs, free: Sequence[str]
) -> tuple[float, Array]:
    """With its slope in the logarithm of each free parameter, which is ½ Σ (Q − Qyy′Q) ∘ ∂K."""
    terms = covariance.terms(pairs)
    solved = solve(covariance, observed, terms)
    weights = solved.projection - np.outer(solved.weighted_residuals, solved.weighted_residuals)
    own = weights.diagonal() * covariance.own_variance(observed.catchments)
    weighted = {name: weights * term for name, term in terms.items()}
    slopes = {name: part.sum() for name, part in weighted.items()}
    slopes["own"] = own.sum()
    slopes["own_decay"] = -covariance.own_decay * (own @ observed.catchments.size)
    slopes["range_km"] = np.vdot(weighted["neighbours"], pairs.distance) / covariance.range_km
    slopes["size_range"] = np.vdot(weighted["neighbours"], pairs.size_gap) / covariance.size_range
    if "likeness" in weighted:
        of_gaps = np.vdot(weighted["likeness"], pairs.trait_gap)
        slopes["likeness_length"] = of_gaps / covariance.likeness_length**2
    return solved.deviance / 2, np.array([slopes[name] for name in free]) / 2
