"""A sample as the estimators take it, and the fit of any candidate to it.

The fit stage stores each candidate's solution. Later stages rebuild the fit from it, which gives
the same distribution to the last bit.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, isfinite
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrofreq.analysis.borrowing import prior_for, require_pooled
from hydrofreq.analysis.results import Fits, PooledPriors
from hydrofreq.analysis.settings import FitSettings, Trend
from hydrofreq.core.amounts import Amount, number_and_unit
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Specification
from hydrofreq.core.years import YearConvention
from hydrofreq.series.journal import name_years
from hydrofreq.series.sample import Observation, Sample
from hydrofreq.series.sources import converter
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import distribution_of, entry_of, estimator_of
from hydrofreq.stats.data import Data, Flood, censored_sample
from hydrofreq.stats.estimators import Solution
from hydrofreq.stats.estimators.bayes import DRAWS
from hydrofreq.stats.fitting import fit, restore_fit
from hydrofreq.stats.intervals.limits import Limits, Request
from hydrofreq.stats.intervals.simulated import holding_estimates, percentile_limits
from hydrofreq.stats.model import Fit
from hydrofreq.stats.significance.low_outliers import LowOutliers
from hydrofreq.stats.trend import TrendFit


def plain(value: float | np.floating | None) -> float | None:
    """A Python float, or None for what is not a finite number."""
    return float(value) if value is not None and isfinite(value) else None


@dataclass(frozen=True)
class Fitter:
    """With `gauged_only`, the same station as if nothing were known beyond its gauge."""

    sample: Sample
    settings: FitSettings
    pooled: PooledPriors | None = None
    gauged_only: bool = False
    draws: int = DRAWS
    """Behind the estimate of `bayes`."""
    solutions: Mapping[str, Solution] = field(default_factory=dict)
    """By candidate, what the fit stage found for this same sample."""
    _calibrated: dict[object, Limits] = field(default_factory=dict, init=False, repr=False)
    _fits: dict[str, Fit] = field(default_factory=dict, init=False, repr=False)
    _trends: dict[object, TrendFit] = field(default_factory=dict, init=False, repr=False)

    @staticmethod
    def from_fits(sample: Sample, settings: FitSettings, fits: Fits) -> "Fitter":
        """A fitter for the later stages, which reuses the solutions of the fit stage."""
        solutions = {candidate.name: candidate.solution for candidate in fits.candidates}
        return Fitter(sample, settings, fits.pooled, solutions=solutions)

    def without_history(self) -> "Fitter":
        """A fitter of the same station as if nothing were known beyond its gauge."""
        return replace(self, gauged_only=True, solutions={})

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The gauged years at face value, in time order."""
        return np.array([o.face_value for o in self.sample.gauged], dtype=float)

    @cached_property
    def ordered(self) -> NDArray[np.float64]:
        """For the fits, which would take a persistent record in time order for a daily series."""
        return np.sort(self.values)

    @property
    def nonnegative(self) -> bool | None:
        """As `stats.fit` takes it: whether zeros are a mass and levels stop at 0."""
        if self.sample.over_threshold:
            return False if self.sample.variable == "level" or self.values.min() <= 0 else None
        if self.settings.zeros is not None:
            return self.settings.zeros == "mass"
        if self.sample.variable == "level" or self.values.min() < 0:
            return False
        return None if self.sample.variable == "other" else True

    @property
    def rounding_step(self) -> float | None:
        """The step of rounding that the config gives for peaks over a threshold, if any."""
        rules = self.settings.over_threshold
        return None if rules is None or rules.step is None else self.in_sample_unit(rules.step)

    @property
    def has_history(self) -> bool:
        return bool(self.sample.thresholds) and not self.gauged_only

    @cached_property
    def floods(self) -> dict[int, Observation]:
        """The rows of `data`, by their place in the sample."""
        return {
            index: o
            for index, o in enumerate(self.sample.observations)
            if o.used and (self.has_history or not o.historic)
        }

    @cached_property
    def data(self) -> Data:
        thresholds = self.sample.thresholds if self.has_history else ()
        return censored_sample([_flood(o) for o in self.floods.values()], thresholds)

    def censors(self, candidate: str) -> bool:
        """Whether this candidate takes bounds and thresholds for what they are."""
        entry = entry_of(candidate)
        bounds = any(o.censored for o in self.floods.values()) and not entry.borrows
        inexact = self.has_history or bounds
        able = (
            distribution_of(candidate) in entry.censored_distributions
            and self.sample.extreme == "maximum"
        )
        return able and (inexact or entry.always_censors)

    def uses_history(self, candidate: str) -> bool:
        return self.has_history and self.censors(candidate)

    def fit(self, candidate: str) -> Fit:
        """Raises HydrofreqError with the reason if the candidate cannot be fitted."""
        if candidate not in self._fits and estimator_of(candidate) == "trend":
            trend = self.settings.trend or Trend()
            self._fits[candidate] = self.with_trend(distribution_of(candidate), trend).at(
                **self.condition(trend)
            )
        if candidate not in self._fits and (over := self.sample.over_threshold):
            self._fits[candidate] = self._fit_or_restore(
                self.ordered,
                candidate,
                threshold=over.threshold,
                years=over.years,
                step=self.rounding_step,
            )
        if candidate not in self._fits:
            options = _OPTIONS.get(estimator_of(candidate))
            fitted = self._fit_or_restore(
                self.data if self.censors(candidate) else self.ordered,
                candidate,
                extreme=self.sample.extreme,
                nonnegative=self.nonnegative,
                **(options(self, distribution_of(candidate)) if options else {}),
            )
            # Whether or not its zeros are a mass, a flow or a rainfall stops at 0.
            stops = self.sample.variable in ("flow", "rainfall") and self.values.min() >= 0
            self._fits[candidate] = replace(fitted, floor=0.0) if stops and fitted.floor else fitted
        return self._fits[candidate]

    def _fit_or_restore(self, values: Array | Data, candidate: str, **options: Any) -> Fit:
        """Rebuild the candidate from its stored solution, or fit it if there is none."""
        if solution := self.solutions.get(candidate):
            return restore_fit(solution, values, candidate, **options)
        return fit(values, candidate, covariates=None, **options)

    def limits(self, candidate: str, periods: Sequence[float], request: Request) -> Limits:
        """A candidate's return levels and their limits, exactly as `Fit.limits` gives them.

        Calibrated limits depend on the record and the distribution but not on the estimator, so
        they are simulated once for all the estimators of a distribution.
        """
        fitted = self.fit(candidate)
        is_shared = request.method == "calibrated" and not fitted.censored
        if not is_shared or fitted.why_not_interval(request.method):
            return fitted.limits(periods, *request)
        key = (fitted.distribution, tuple(periods), request)
        as_array = np.array(periods, dtype=float)
        if key not in self._calibrated:
            self._calibrated[key] = percentile_limits(fitted, fitted.solver, as_array, request)
        own = replace(self._calibrated[key], estimate=fitted.levels(as_array))
        return holding_estimates(fitted, own)

    def covariates(
        self, names: Iterable[str], years: Sequence[int | None]
    ) -> dict[str, list[float]]:
        known = [year for year in years if year is not None]
        if len(known) < len(years):
            raise HydrofreqError(msg("A trend needs the year of every value."))
        found = {}
        for name in names:
            by_year = (
                {y: float(y) for y in known}
                if name == "year"
                else self.sample.covariates.get(name, {})
            )
            if gaps := [year for year in known if year not in by_year]:
                raise HydrofreqError(
                    msg(
                        "The covariate {name} is missing for {years}. Add it, or exclude those "
                        "years.",
                        name=name,
                        years=name_years(gaps, YearConvention()),
                    )
                )
            found[name] = [by_year[year] for year in known]
        return found

    def condition(self, trend: Trend) -> dict[str, float]:
        """The covariates for which levels are given: those stated, else the last gauged year's."""
        last = self.covariates(trend.names, [self.sample.gauged[-1].year])
        return {name: trend.at.get(name, values[0]) for name, values in last.items()}

    @cached_property
    def yearly_data(self) -> Data:
        """With a row for each year. Ranges and thresholds are for maxima only."""
        if self.sample.extreme == "minimum":
            return replace(
                Data.of(self.values), row_years=tuple(o.year for o in self.sample.gauged)
            )
        thresholds = self.sample.thresholds if self.has_history else ()
        return censored_sample(
            [_flood(o) for o in self.floods.values()], thresholds, each_year=True
        )

    def with_trend(self, distribution: str, trend: Trend) -> TrendFit:
        key = (distribution, trend.location, trend.scale)
        if key not in self._trends:
            stops = self.sample.variable in ("flow", "rainfall") and self.values.min() > 0
            self._trends[key] = fit(
                self.yearly_data,
                distribution,
                extreme=self.sample.extreme,
                nonnegative=stops or self.nonnegative,
                covariates=self.covariates(trend.names, self.yearly_data.row_years),
                location=trend.location,
                scale=trend.scale,
            )
        return self._trends[key]

    def low_outliers(self, candidates: Iterable[str]) -> LowOutliers | None:
        """The years that one of these fitted candidates censored itself, if any of them does."""
        return next(filter(None, (self.fit(name).low_outliers for name in candidates)), None)

    def in_sample_unit(self, figure: Amount) -> float:
        """A figure of the config, which is in the unit of the station's file unless it has its own.

        Raises HydrofreqError if its own cannot be converted.
        """
        sample = self.sample
        number, unit = number_and_unit(figure)
        if unit and sample.unit is None:
            raise HydrofreqError(
                msg("The data state no unit to which {unit} could be converted.", unit=unit)
            )
        scale = converter(unit or sample.file_unit, sample.unit, sample.station.area_km2)
        return scale(number) or 0.0


def _flood(o: Observation) -> Flood:
    if not o.censored and o.value is not None:
        return Flood(o.value, o.value, o.year, o.historic)
    lower, upper = -inf if o.lower is None else o.lower, inf if o.upper is None else o.upper
    return Flood(lower, upper, o.year, o.historic)


def _ema_options(fitter: Fitter, distribution: str) -> dict[str, Any]:
    """Each is the config's, else the specification's, else the Bulletin's default."""
    own, specified = fitter.settings.ema, fitter.sample.specification or Specification()
    regional = specified.regional_skew if own.regional_skew is None else own.regional_skew
    low = own.low_outliers
    if own.low_outlier_threshold is not None:
        low = fitter.in_sample_unit(own.low_outlier_threshold)
    return {
        "low_outliers": low or specified.low_outliers or "mgbt",
        "skew": own.skew or specified.skew or ("station" if regional is None else "weighted"),
        "regional_skew": regional,
        "regional_skew_mse": own.regional_skew_mse or specified.regional_skew_mse,
        "weighting": own.weighting or specified.weighting or "inv",
    }


def _bayes_options(fitter: Fitter, distribution: str) -> dict[str, Any]:
    prior = prior_for(distribution, fitter.sample, fitter.settings, fitter.pooled)
    return {"prior": (prior.mean, prior.sd), "draws": fitter.draws, "seed": fitter.settings.seed}


def _index_flood_options(fitter: Fitter, distribution: str) -> dict[str, Any]:
    return {
        "region": require_pooled(fitter.pooled, f"{distribution}/index-flood").growth[distribution]
    }


# For the estimators that take more than the sample.
_OPTIONS = {"ema": _ema_options, "bayes": _bayes_options, "index-flood": _index_flood_options}
