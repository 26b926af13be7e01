"""A gauge's maxima to its curves, their formulas and design storms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.analysis.allowances import BASIS_NAMES, design_values
from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.results import Estimate
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.durations import HOUR, duration_name
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.series.rainfall.maxima import Maxima
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.rainfall.curves import (
    WORLD_PRIOR,
    GumbelByMoments,
    Model,
    SharedShape,
    between_durations,
    fit_gumbel,
    fit_shared_shape,
)
from hydrofreq.stats.rainfall.formulas import Formula, fit_formulas
from hydrofreq.stats.rainfall.storm import alternating_blocks
from hydrofreq.stats.significance.shape import gumbel_test
from hydrofreq.studies.idf.record import nearest_to_an_hour
from hydrofreq.studies.idf.result import (
    DesignStorm,
    DurationFit,
    DurationRow,
    Fitted,
    Recipe,
    Shape,
)
from hydrofreq.studies.idf.settings import Storm, idf_settings, minutes

# The exact p-value of the test of k = 0 is not reported, so it needs hardly any draws.
_TEST_DRAWS = 100


def recipe_for(settings: IntervalSettings, region: str | None) -> Recipe:
    """The prior is the config's own for the GEV, if it has one for this region or for all."""
    priors = {
        (prior.region or "").casefold(): (prior.mean, prior.sd)
        for prior in settings.own_priors
        if prior.distribution in (None, "gev")
    }
    return Recipe(
        method=idf_settings(settings).method,
        prior=priors.get((region or "").casefold()) or priors.get("", WORLD_PRIOR),
        confidence=settings.confidence,
        draws=settings.draws,
        seed=settings.seed,
        basis=settings.design_basis or "estimate",
        allowances=settings.allowances,
    )


@dataclass(frozen=True, eq=False)
class CurveFitter:
    """Both methods, fitted to the maxima of the durations that have years enough."""

    maxima: Sequence[Maxima]
    recipe: Recipe

    @property
    def durations(self) -> list[float]:
        return [own.minutes for own in self.maxima]

    @cached_property
    def shared(self) -> SharedShape:
        depths = [own.depths for own in self.maxima]
        return fit_shared_shape(self.durations, depths, self.recipe.prior)

    @cached_property
    def gumbel(self) -> GumbelByMoments:
        return fit_gumbel([own.depths for own in self.maxima])

    @property
    def model(self) -> Model:
        """That of the recipe's method."""
        return self.gumbel if self.recipe.method == "gumbel" else self.shared

    def holds(self, duration: float) -> bool:
        """Whether a duration lies within those that are fitted."""
        return self.durations[0] <= duration <= self.durations[-1]

    def fitted(self, durations: Sequence[float], settings: IntervalSettings) -> Fitted:
        """Everything but the storms, for durations that the curves hold."""
        periods = tuple(sorted(settings.return_periods))
        own = self.rows(self.durations, periods)
        shared = self.shared
        return Fitted(
            recipe=self.recipe,
            return_periods=periods,
            rows=own if list(durations) == self.durations else self.rows(durations, periods),
            headline=(nearest_to_an_hour(durations), headline_row(periods, "maximum")),
            fits=tuple(self._fit(row, settings.test_level) for row in range(len(self.maxima))),
            shape=Shape(shared.k, shared.k_sd, shared.record_k, shared.weight),
            formulas=tuple(_formulas(own, column) for column in range(len(periods))),
        )

    def rows(self, durations: Sequence[float], periods: Sequence[float]) -> tuple[DurationRow, ...]:
        """The estimates, limits and design values at durations that the curves hold."""
        recipe, depths = self.recipe, self.model.depths(periods)
        if depths.min() <= 0:
            raise HydrofreqError(
                msg(
                    "The curves give no rain at all for a return period of {period} years. Ask "
                    "for longer return periods.",
                    period=float(min(periods)),
                )
            )
        other = self.shared if self.model is self.gumbel else self.gumbel
        limits = self.model.limits(periods, recipe.confidence, recipe.draws, recipe.seed)
        tables = [
            between_durations(self.durations, table, durations).tolist()
            for table in (depths, *limits, np.maximum(other.depths(periods), 0))
        ]
        rows = []
        for length, values, lower, upper, others in zip(durations, *tables, strict=True):
            levels = tuple(map(Estimate, values, lower, upper))
            design = design_values(levels, (), recipe.basis, recipe.allowances)
            rows.append(
                DurationRow(length, levels, design, tuple(others), length not in self.durations)
            )
        return tuple(rows)

    def storm(self, asked: Storm) -> DesignStorm:
        """A storm of the design depths. Raises if the curves do not give all that it needs."""
        length = minutes(asked.duration)
        dividing = (own for own in self.durations if length % own == 0 and own % 1 == 0)
        step = minutes(asked.step) if asked.step else next(dividing, length)
        if not (self.holds(step) and self.holds(length)):
            raise HydrofreqError(
                msg(
                    "A storm of {length} in steps of {step} lies beyond the curves, which run from "
                    "{shortest} to {longest}.",
                    length=duration_name(length),
                    step=duration_name(step),
                    shortest=duration_name(self.durations[0]),
                    longest=duration_name(self.durations[-1]),
                )
            )
        ends = step * np.arange(1, round(length / step) + 1)
        cumulative = _design_depths(self.rows(ends.tolist(), [asked.return_period]), 0)
        if np.isnan(cumulative).any():
            basis = BASIS_NAMES[self.recipe.basis]
            raise HydrofreqError(
                msg("The curves have no {basis} to make a storm from.", basis=basis)
            )
        if (np.diff(cumulative) < -1e-9 * cumulative[1:]).any():
            raise HydrofreqError(
                msg(
                    "Gumbel’s {period}-year depth falls with duration within {length}, so it gives "
                    "no storm. The shared shape does.",
                    period=float(asked.return_period),
                    length=duration_name(length),
                )
            )
        blocks = alternating_blocks(np.maximum.accumulate(cumulative), asked.peak)
        return DesignStorm(asked, step, tuple(blocks.tolist()))

    def _fit(self, row: int, level: float) -> DurationFit:
        model, maxima = self.model, self.maxima[row]
        location, scale = float(model.location[row]), float(model.scale[row])
        described = (maxima.minutes, model.years[row], location, scale, model.k)
        try:
            test = gumbel_test(maxima.depths, level, draws=_TEST_DRAWS)
        except HydrofreqError:  # Too few of the values differ for a GEV of their own.
            return DurationFit(*described)
        return DurationFit(*described, test.k, test.z, test.p_value, test.rejected)


def _design_depths(rows: Sequence[DurationRow], column: int) -> Array:
    """NaN where there is no design value."""
    return np.array([row.design.values[column] for row in rows], dtype=float)


def _formulas(rows: Sequence[DurationRow], column: int) -> tuple[Formula, ...]:
    durations, depths = np.array([row.minutes for row in rows]), _design_depths(rows, column)
    if not (depths > 0).all():
        return ()
    return tuple(fit_formulas(durations, depths * HOUR / durations))
