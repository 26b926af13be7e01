"""`Fitter`: the link between a station's sample and settings, and the functions of `stats`.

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

from hydrofreq.analysis.borrowing import prior_for, require_pooled, size_prior_for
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
    """Convert a number to a Python float for a stage file. NaN and infinity become None."""
    return float(value) if value is not None and isfinite(value) else None


@dataclass(frozen=True)
class Fitter:
    """Fits candidates to one station's sample as the settings ask, and remembers each fit."""

    sample: Sample
    settings: FitSettings
    pooled: PooledPriors | None = None
    gauged_only: bool = False
    """Whether to ignore historical floods and perception thresholds."""
    draws: int = DRAWS
    """The number of posterior draws for the `bayes` estimator."""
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
        """The gauged values in time order. A range counts as its middle, and a bound as its end."""
        return np.array([o.face_value for o in self.sample.gauged], dtype=float)

    @cached_property
    def ordered(self) -> NDArray[np.float64]:
        """The gauged values in ascending order.

        `stats.fit` is given these, since it could mistake a persistent record in time order for a
        daily series.
        """
        return np.sort(self.values)

    @property
    def nonnegative(self) -> bool | None:
        """Whether zeros are a probability mass and levels stop at 0, as `stats.fit` takes it.

        None leaves it to the values.
        """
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
        if rules is None or rules.step is None:
            return None
        return self.in_sample_unit(rules.step)

    @property
    def has_history(self) -> bool:
        """Whether there are historical perception thresholds to use."""
        return bool(self.sample.thresholds) and not self.gauged_only

    @cached_property
    def floods(self) -> dict[int, Observation]:
        """The observations in use, historical ones included, by their index in the sample."""
        return {
            index: o
            for index, o in enumerate(self.sample.observations)
            if o.used and (self.has_history or not o.historic)
        }

    @cached_property
    def data(self) -> Data:
        """The record as ranges and perception thresholds, for the candidates that can use them."""
        thresholds = self.sample.thresholds if self.has_history else ()
        return censored_sample([_flood(o) for o in self.floods.values()], thresholds)

    def censors(self, candidate: str) -> bool:
        """Whether this candidate is fitted to ranges and thresholds, and not to face values."""
        entry = entry_of(candidate)
        if self.sample.extreme != "maximum":
            return False
        if distribution_of(candidate) not in entry.censored_distributions:
            return False
        if self.has_history or entry.always_censors:
            return True
        return not entry.borrows and any(o.censored for o in self.floods.values())

    def uses_history(self, candidate: str) -> bool:
        """Whether the station has historical information and this candidate is fitted to it."""
        return self.has_history and self.censors(candidate)

    def fit(self, candidate: str) -> Fit:
        """The fit of a candidate. Raises HydrofreqError with the reason if there is none."""
        if candidate not in self._fits:
            self._fits[candidate] = self._new_fit(candidate)
        return self._fits[candidate]

    def _new_fit(self, candidate: str) -> Fit:
        """Fit a candidate with the data and the options that its estimator takes."""
        distribution, estimator = distribution_of(candidate), estimator_of(candidate)
        if estimator == "trend":
            trend = self.settings.trend or Trend()
            return self.with_trend(distribution, trend).at(**self.design_covariates(trend))
        if over := self.sample.over_threshold:
            return self._fit_or_restore(
                self.ordered,
                candidate,
                threshold=over.threshold,
                years=over.years,
                step=self.rounding_step,
            )
        options = _OPTIONS[estimator](self, distribution) if estimator in _OPTIONS else {}
        fitted = self._fit_or_restore(
            self.data if self.censors(candidate) else self.ordered,
            candidate,
            extreme=self.sample.extreme,
            nonnegative=self.nonnegative,
            **options,
        )
        # Whether or not its zeros are a mass, a flow or a rainfall stops at 0.
        stops_at_zero = self.sample.variable in ("flow", "rainfall") and self.values.min() >= 0
        if stops_at_zero and fitted.floor != 0:
            return replace(fitted, floor=0.0)
        return fitted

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
        """The value of each named covariate in each of these years. A gap is an error."""
        known = [year for year in years if year is not None]
        if len(known) < len(years):
            raise HydrofreqError(msg("A trend needs the year of every value."))
        columns = {}
        for name in names:
            if name == "year":
                by_year = {year: float(year) for year in known}
            else:
                by_year = self.sample.covariates.get(name, {})
            if gaps := [year for year in known if year not in by_year]:
                raise HydrofreqError(
                    msg(
                        "The covariate {name} is missing for {years}. Add it, or exclude those "
                        "years.",
                        name=name,
                        years=name_years(gaps, YearConvention()),
                    )
                )
            columns[name] = [by_year[year] for year in known]
        return columns

    def design_covariates(self, trend: Trend) -> dict[str, float]:
        """The covariate values for which a trend's design levels are given.

        They are those of `trend.at`, and otherwise those of the last gauged year.
        """
        last = self.covariates(trend.names, [self.sample.gauged[-1].year])
        return {name: trend.at.get(name, values[0]) for name, values in last.items()}

    @cached_property
    def yearly_data(self) -> Data:
        """The record with one row for each year, as a fit with covariates needs it.

        Minima are taken at face value, since ranges and thresholds are for maxima only.
        """
        if self.sample.extreme == "minimum":
            return replace(
                Data.of(self.values), row_years=tuple(o.year for o in self.sample.gauged)
            )
        thresholds = self.sample.thresholds if self.has_history else ()
        return censored_sample(
            [_flood(o) for o in self.floods.values()], thresholds, each_year=True
        )

    def with_trend(self, distribution: str, trend: Trend) -> TrendFit:
        """Fit a distribution whose parameters follow the covariates of `trend`."""
        key = (distribution, trend.location, trend.scale)
        if key not in self._trends:
            positive = self.sample.variable in ("flow", "rainfall") and self.values.min() > 0
            self._trends[key] = fit(
                self.yearly_data,
                distribution,
                extreme=self.sample.extreme,
                nonnegative=positive or self.nonnegative,
                covariates=self.covariates(trend.names, self.yearly_data.row_years),
                location=trend.location,
                scale=trend.scale,
            )
        return self._trends[key]

    def low_outliers(self, candidates: Iterable[str]) -> LowOutliers | None:
        """The low outliers of the first of these fitted candidates that censors them, if any."""
        for name in candidates:
            if low_outliers := self.fit(name).low_outliers:
                return low_outliers
        return None

    def in_sample_unit(self, figure: Amount) -> float:
        """Convert a figure of the config to the unit of the sample.

        A bare number is in the unit of the station's file. Raises HydrofreqError if the figure has
        a unit of its own that cannot be converted.
        """
        sample = self.sample
        number, unit = number_and_unit(figure)
        if unit and sample.unit is None:
            raise HydrofreqError(
                msg("The data state no unit to which {unit} could be converted.", unit=unit)
            )
        convert = converter(unit or sample.file_unit, sample.unit, sample.station.area_km2)
        return convert(number) or 0.0


def _flood(o: Observation) -> Flood:
    """An observation as `stats` takes it: a range, which has no width for an exact value."""
    if not o.censored and o.value is not None:
        return Flood(o.value, o.value, o.year, o.historic)
    lower = -inf if o.lower is None else o.lower
    upper = inf if o.upper is None else o.upper
    return Flood(lower, upper, o.year, o.historic)


def _ema_options(fitter: Fitter, distribution: str) -> dict[str, Any]:
    """The options of `ema`: the config's, else the PeakFQ specification's, else the defaults."""
    own = fitter.settings.ema
    specified = fitter.sample.specification or Specification()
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
    """The options of `bayes`: the station's prior for this distribution, the draws and the seed."""
    prior = prior_for(distribution, fitter.sample, fitter.settings, fitter.pooled)
    with_size = size_prior_for(distribution, fitter.settings, fitter.pooled)
    return {
        "prior": with_size or (prior.mean, prior.sd),
        "draws": fitter.draws,
        "seed": fitter.settings.seed,
    }


def _index_flood_options(fitter: Fitter, distribution: str) -> dict[str, Any]:
    """The option of `index-flood`: the station's growth curve from its pool."""
    pooled = require_pooled(fitter.pooled, f"{distribution}/index-flood")
    return {"region": pooled.growth[distribution]}


# For the estimators that take more than the sample.
_OPTIONS = {"ema": _ema_options, "bayes": _bayes_options, "index-flood": _index_flood_options}
