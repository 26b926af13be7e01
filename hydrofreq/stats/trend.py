"""The GEV and Gumbel distributions with a location and a log-scale that are linear in covariates.

Values and covariates are standardised for the search, so no unit, datum or calendar matters.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from hydrofreq.core.messages import msg
from hydrofreq.stats import inputs
from hydrofreq.stats.alignment import aligned_covariates
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.details import TrendDetails
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import ArgumentError, FitError, NotApplicableError
from hydrofreq.stats.estimators.maximum_likelihood import MLE
from hydrofreq.stats.intervals.profile import profile_limits
from hydrofreq.stats.likelihood import Surface
from hydrofreq.stats.model import Fit
from hydrofreq.stats.optimise import maximise

_STARTING_SHAPES = (-0.3, 0.0, 0.2)
_YEARS_A_PARAMETER = 3
MOST_QUIET_YEARS = 3000
"""Years known only to lie below a perception threshold. Each is a term of the likelihood."""


@dataclass(frozen=True, eq=False)
class _Model:
    """A point has the coefficients of the location, then those of the log-scale, then k."""

    draft: Fit
    covariates: dict[str, Array]
    location: tuple[str, ...]
    scale: tuple[str, ...]

    @property
    def size(self) -> int:
        return self.draft.dist.size + len(self.location) + len(self.scale)

    @cached_property
    def spread(self) -> tuple[float, float]:
        return float(self.draft.exact_sample.mean()), float(self.draft.exact_sample.std())

    @cached_property
    def box(self) -> tuple[Array, Array]:
        lower, upper = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        if self.draft.dist.has_shape:
            lower[-1], upper[-1] = self.draft.dist.family.regular_shapes
        return lower, upper

    def design(self, at: Mapping[str, Array], count: int = 1) -> tuple[Array, Array]:
        """For the location and the log-scale: a row of ones, and each standardised covariate."""
        ones = np.ones(np.broadcast_shapes((count,), *(np.shape(x) for x in at.values())))
        own = self.covariates
        rows = {name: ones * (at[name] - own[name].mean()) / own[name].std() for name in own}
        location, scale = ([ones, *map(rows.get, names)] for names in (self.location, self.scale))
        return np.array(location), np.array(scale)

    def reduced(self, points: Array, design: tuple[Array, Array]) -> Theta:
        """The parameters of the standardised values, for each point and each design column."""
        cut, shaped = len(design[0]), self.draft.dist.has_shape
        log_scale = points[..., cut : cut + len(design[1])] @ design[1]
        return Theta(points[..., :cut] @ design[0], np.exp(log_scale), points[..., -1:] * shaped)

    def theta(self, points: Array, design: tuple[Array, Array]) -> Theta:
        (location, scale, shape), (mean, deviation) = self.reduced(points, design), self.spread
        return Theta(mean + deviation * location, deviation * scale, shape + 0 * scale)

    @cached_property
    def _rows(self) -> tuple[Any, ...]:
        record, (mean, deviation) = self.draft.record, self.spread
        exact = record.exact & ((record.lower != 0) | (not self.draft.zeros))
        mass = self.draft.zero_mass * (record.lower[~record.exact] <= 0)
        lower = np.where(
            ~record.exact & (record.lower <= 0) & bool(self.draft.zeros), -np.inf, record.lower
        )
        ends = (self.draft.dist.to_working([lower, record.upper]) - mean) / deviation
        own, ranges = (
            self.design({name: x[rows] for name, x in self.covariates.items()}, rows.sum())
            for rows in (exact, ~record.exact)
        )
        return ends[0, exact], own, ends[:, ~record.exact], ranges, mass

    def log_likelihood(self, points: Array) -> Array:
        """Of the standardised values."""
        values, design, ends, ranges, mass = self._rows
        family, (location, scale, k) = self.draft.dist.family, self.reduced(points, design)
        total = (family.log_density((values - location) / scale, k) - np.log(scale)).sum(axis=-1)
        if ends.size:
            location, scale, k = self.reduced(points, ranges)
            start, end = (family.log_tails((side - location) / scale, k)[0] for side in ends)
            chance = np.fmax(end + np.log(-np.expm1(start - end)), -np.inf)
            if zero_mass := self.draft.zero_mass:
                chance = np.logaddexp(np.log(mass), np.log1p(-zero_mass) + chance)
            total = total + chance.sum(axis=-1)
        return np.asarray(total)

    def starts(self, stationary: Fit | None) -> Array:
        """The least-squares line with several shapes, and the stationary fit."""
        values, (design, _), *_ = self._rows
        line = np.linalg.lstsq(design.T, values)[0]
        scale = max((values - line @ design).std(), 1e-6) * np.sqrt(6) / np.pi
        line[0] -= np.euler_gamma * scale
        rest = np.zeros(len(self.scale))
        points = [np.r_[line, np.log(scale), rest, k] for k in _STARTING_SHAPES]
        if stationary:
            (mean, deviation), (location, scale, k) = self.spread, stationary.theta
            level = np.r_[(location - mean) / deviation, 0 * line[1:]]
            points.append(np.r_[level, np.log(scale / deviation), rest, k])
        return np.unique(np.array(points)[:, : self.size], axis=0)

    def coefficients(self, points: Array) -> Array:
        """In the units of the data, with intercepts where every covariate is 0."""
        names = list(self.covariates)
        at = dict(zip(names, np.eye(len(names) + 1)[1:], strict=True))
        design, cut, (mean, deviation) = self.design(at), 1 + len(self.location), self.spread
        location = self.draft.dist.sign * (mean + deviation * (points[..., :cut] @ design[0]))
        log_scale = np.log(deviation) + points[..., cut : cut + len(design[1])] @ design[1]
        columns = []
        for line, own in ((location, self.location), (log_scale, self.scale)):
            columns += [line[..., 0], *(line[..., 1 + names.index(n)] - line[..., 0] for n in own)]
        return np.stack(columns + [points[..., -1]] * self.draft.dist.has_shape, axis=-1)


@dataclass(frozen=True, eq=False, repr=False)
class TrendFit:
    """A distribution that changes with its covariates. `at` gives the `Fit` of one year.

    `stationary` is the fit without covariates, or None if its likelihood has no maximum.
    """

    _model: _Model
    _surface: Surface[Array]
    stationary: Fit | None

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"TrendFit({self._model.draft.distribution}/mle, {parameters})"

    @property
    def parameters(self) -> dict[str, float]:
        """`location` and `log_scale` where every covariate is 0, their slopes, and `k`."""
        model = self._model
        names = [
            *("location", *(f"location_{name}" for name in model.location)),
            *("log_scale", *(f"log_scale_{name}" for name in model.scale), "k"),
        ]
        return dict(zip(names, model.coefficients(self._surface.point).tolist(), strict=False))

    def parameter_limits(self, confidence: float = 0.90) -> dict[str, tuple[float, float]]:
        """By profile likelihood. A limit that cannot be found is NaN."""
        confidence = inputs.probability(confidence, "confidence")
        lower, upper = profile_limits(self._surface, self._model.coefficients, confidence).tolist()
        return dict(zip(self.parameters, zip(lower, upper, strict=True), strict=True))

    @property
    @quiet
    def log_likelihood(self) -> float:
        """Per unit of the values; without the term for the share of zeros."""
        model = self._model
        stretch = len(model.draft.exact_sample) * np.log(model.spread[1])
        return float(model.log_likelihood(self._surface.point) - stretch)

    @property
    def aic(self) -> float:
        return 2 * (self._model.size - self.log_likelihood)

    @property
    def p_value(self) -> float | None:
        """Of the likelihood-ratio test against `stationary`."""
        extra = self._model.size - self._model.draft.dist.size
        if self.stationary is None or not extra:
            return None
        return float(
            chdtrc(extra, max(2 * (self.log_likelihood - self.stationary.log_likelihood), 0))
        )

    def at(self, /, **covariates: float) -> Fit:
        """The distribution where each covariate has the value given: `fit.at(year=2025)`.

        Its `notes` say if a value lies outside those of the record.
        """
        model, design = self._model, self._design(covariates)
        if design[0].shape[1] > 1:
            raise ArgumentError(msg("Give one value for each covariate."))

        def theta(points: Array) -> Theta:
            return model.theta(points, design).select((..., 0))

        notes = (
            msg(
                "The fit is extrapolated to {name} = {value}; the record has {low} to {high}. "
                "Nothing shows that the relation holds there.",
                name=name,
                value=f"{covariates[name]:.6g}",
                low=f"{x.min():.6g}",
                high=f"{x.max():.6g}",
            )
            for name, x in model.covariates.items()
            if not x.min() <= covariates[name] <= x.max()
        )
        surface = Surface(
            self._surface.objective, theta, self._surface.point, self._surface.hessian, *model.box
        )
        return replace(
            model.draft,
            estimator="trend",
            theta=theta(surface.point),
            notes=tuple(notes),
            details=TrendDetails(self, surface),
        )

    def levels(self, return_period: float, /, **covariates: ArrayLike) -> Array:
        """The return level for each year, given a value of each covariate for each of them."""
        draft, distributions = self._model.draft, self._distributions(covariates)
        log_odds = draft.occurrence.log_odds(inputs.return_periods(return_period))
        return draft.to_level(draft.rising(log_odds, distributions))

    def risk(self, value: float, /, **covariates: ArrayLike) -> float:
        """The chance of this value or a more extreme one in at least one of these years:
        `fit.risk(900, year=range(2025, 2075))`."""
        draft, x = self._model.draft, inputs.numbers(value, "value")
        return float(
            1 - np.prod(1 - draft.chances(x, self._distributions(covariates), draft.occurrence))
        )

    def return_level(self, return_period: ArrayLike) -> NoReturn:
        raise NotApplicableError(msg("Say for which covariates, as in fit.at(year=2025)."))

    def _distributions(self, covariates: Mapping[str, ArrayLike]) -> Theta:
        return self._model.theta(self._surface.point, self._design(covariates))

    def _design(self, given: Mapping[str, ArrayLike]) -> tuple[Array, Array]:
        names = tuple(self._model.covariates)
        if not given.keys() >= set(names):
            raise ArgumentError(msg("Give a value for each of: {names}.", names=names))
        given = aligned_covariates(given)
        return self._model.design({name: inputs.numbers(given[name], name) for name in names})


@quiet
def fit_trend(
    draft: Fit, covariates: Mapping[str, ArrayLike], location: Sequence[str], scale: Sequence[str]
) -> TrendFit:
    """The draft's `data` has a row for each year, in the order of the covariates."""
    quiet_years = len(draft.record.count) - draft.record.floods
    if quiet_years > MOST_QUIET_YEARS:
        raise FitError(
            msg(
                "The perception periods hold {count} years without a flood, and a trend is limited "
                "to {limit}. Shorten them, or fit no trend.",
                count=quiet_years,
                limit=MOST_QUIET_YEARS,
            )
        )
    model = _Model(draft, _checked(draft, covariates, [*location, *scale]), (*location,), (*scale,))
    if len(draft.exact_sample) < _YEARS_A_PARAMETER * model.size:
        raise FitError(
            msg(
                "A model of {size} parameters needs at least {least} years.",
                size=model.size,
                least=_YEARS_A_PARAMETER * model.size,
            )
        )
    for design in model.design(model.covariates):
        if np.linalg.matrix_rank(design, tol=1e-6) < len(design):
            raise ArgumentError(msg("Some covariates repeat what the others say. Leave one out."))
    try:
        stationary = MLE.fit(draft)
    except FitError:
        stationary = None
    best = maximise(
        lambda p, _: model.log_likelihood(p), model.starts(stationary), *model.box, 1e-11
    )
    values = np.where(best.converged & ~best.at_bound, best.value, -np.inf)
    # Searches that reach the same maximum differ by rounding, which must not decide.
    point = best.point[np.argmax(values >= values.max() - 1e-6)]
    if np.isfinite(values.max()):
        found = TrendFit(
            model, Surface.around(model.log_likelihood, np.asarray, point, model.box), stationary
        )
        if stationary is None or found.log_likelihood > stationary.log_likelihood - 1e-6:
            return found
    raise FitError(
        msg("The likelihood has no maximum with these covariates. Try gumbel, or fewer of them.")
    )


def _checked(draft: Fit, given: Mapping[str, ArrayLike], names: list[str]) -> dict[str, Array]:
    record, found = draft.record, {}
    if (record.count > 1).any():
        raise ArgumentError(msg("Covariates need censored_sample(..., each_year=True)."))
    for name in names:
        if name not in given:
            raise ArgumentError(msg("There is no covariate {name}.", name=name))
        x = inputs.floats(given[name])
        if x is None or x.shape != record.lower.shape:
            raise ArgumentError(
                msg("The covariate {name} needs one number for each value.", name=name)
            )
        if len(gaps := np.flatnonzero(~np.isfinite(x))):
            years = (
                np.asarray(given["year"]) if "year" in given else record.row_years or range(len(x))
            )
            where = tuple(str(years[gap]) for gap in gaps[:8])
            raise ArgumentError(
                msg("The covariate {name} is missing for: {years}.", name=name, years=where)
            )
        if not np.ptp(x):
            raise ArgumentError(msg("The covariate {name} never changes.", name=name))
        found[name] = x
    return found
