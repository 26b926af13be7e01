"""One station in one split: each method's design values against the floods that it did not see."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from hydrofreq.analysis.adoption import choose
from hydrofreq.analysis.backtest.design import (
    DRAWS,
    LEAST_FIT_YEARS,
    LEAST_TEST_YEARS,
    Design,
    Method,
    PriorKind,
    without,
)
from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.levels import method_for
from hydrofreq.analysis.pools import StationSummary, summarise_station
from hydrofreq.analysis.results import PooledPriors
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.series.sample import Sample
from hydrofreq.stats.arrays import Array, quiet
from hydrofreq.stats.intervals.limits import Request
from hydrofreq.stats.intervals.simulated import Ensemble, ensemble
from hydrofreq.stats.model import Fit

_VALUES_AT_ONCE = 4


@dataclass(frozen=True)
class Band:
    """The limits of each return period. Where they come from simulated distributions, `beyond`
    counts the test years past each predictive level, and `rank` is the predicted chance that the
    most extreme of them would be milder than it was."""

    lower: Array
    upper: Array
    beyond: Array | None = None
    rank: float | None = None


@dataclass(frozen=True)
class Score:
    """`loss` has a row for each of the test `years`. It and `width` are over the station's size."""

    years: Array
    loss: Array
    exceeded: Array
    width: Array
    band: Band


def summary_of(
    sample: Sample, settings: IntervalSettings, design: Design, split: int
) -> StationSummary:
    return summarise_station(without(sample, design.splits[split]), settings, design.priors, DRAWS)


@quiet
def scores(
    sample: Sample, settings: IntervalSettings, pooled: PooledPriors, design: Design, split: int
) -> dict[str, Score]:
    """Nothing for a method that cannot be fitted, or where either part is too short."""
    fitted = without(sample, design.splits[split])
    held = [o for o in sample.gauged if o.year in design.splits[split]]
    if len(fitted.gauged) < LEAST_FIT_YEARS or len(held) < LEAST_TEST_YEARS:
        return {}
    years, values = np.array([o.year for o in held]), np.array([o.face_value for o in held])
    periods, size = np.array(design.return_periods), _size(sample)
    trial = _Trial(fitted, settings, pooled, design, values[np.argsort(-sample.sign * values)])
    found = {}
    for method in design.methods:
        with suppress(HydrofreqError):
            estimate, band = trial.of(method)
            excess = sample.sign * (values[:, None] - estimate)
            if np.isfinite(excess).all():
                loss = excess * ((excess > 0) - 1 / periods) / size
                width = np.fmax(band.upper, estimate) - np.fmin(band.lower, estimate)
                width[np.isnan(band.upper - band.lower)] = np.inf
                found[method.name] = Score(years, loss, (excess > 0).sum(0), width / size, band)
    return found


def _size(sample: Sample) -> float:
    """The mean, or the standard deviation where the values have no true zero."""
    values = np.array([o.face_value for o in sample.gauged], dtype=float)
    has_zero = sample.variable != "level" and values.min() >= 0
    return float(values.mean() if has_zero else values.std())


@dataclass(frozen=True)
class _Trial:
    """`held` has the test values, the most extreme first."""

    sample: Sample
    settings: IntervalSettings
    pooled: PooledPriors
    design: Design
    held: Array
    _fitters: dict[PriorKind, Fitter] = field(default_factory=dict)
    _calibrated: dict[str, Band] = field(default_factory=dict)

    def of(self, method: Method) -> tuple[Array, Band]:
        fitter = self._fitter(method.prior or "config")
        candidate = bounding = method.adopt
        if method.candidates:
            keys = {
                "adopt": method.adopt,
                "candidates": method.candidates,
                "test_level": method.test_level,
            }
            candidate, bounding = choose(fitter, self.settings.model_copy(update=keys))
        estimate = fitter.fit(candidate).levels(np.array(self.design.return_periods))
        fit, (interval, _) = fitter.fit(bounding), method_for(fitter, bounding, method.interval)
        if interval != "calibrated" or fit.censored:
            return estimate, self._band(fit, interval)
        # These distributions depend on the record alone, so all estimators of a distribution share
        # them.
        if fit.distribution not in self._calibrated:
            self._calibrated[fit.distribution] = self._band(fit, interval)
        return estimate, self._calibrated[fit.distribution]

    def _fitter(self, prior: PriorKind) -> Fitter:
        if prior not in self._fitters:
            keys = {} if prior == "config" else {"shape_prior": prior}
            settings = self.settings.model_copy(update=keys)
            self._fitters[prior] = Fitter(self.sample, settings, self.pooled, draws=DRAWS)
        return self._fitters[prior]

    def _band(self, fit: Fit, interval: str) -> Band:
        periods, confidence = np.array(self.design.return_periods), self.design.confidence
        try:
            if interval not in ("calibrated", "credible"):
                found = fit.limits(periods, interval, confidence, DRAWS, self.settings.seed)
                return Band(found.lower, found.upper)
            distributions = ensemble(
                fit, fit.solver, Request(interval, confidence, DRAWS, self.settings.seed)
            )
        except HydrofreqError:
            return Band(periods * np.nan, periods * np.nan)
        lower, upper = fit.to_level(np.array(distributions.limits(distributions.rising(periods))))
        return Band(lower, upper, *self._predictions(distributions, periods))

    def _predictions(self, distributions: Ensemble, periods: Array) -> tuple[Array, float]:
        """A value is past a predictive level just where its mean chance is under 1 / period."""
        chances = distributions.chances(self.held[:_VALUES_AT_ONCE])
        rank, means = (
            float(distributions.mean((1 - chances[0]) ** len(self.held))),
            distributions.mean(chances),
        )
        if (
            self.held[0] <= distributions.fit.floor
        ):  # Nothing is more extreme than a dry year, or too mild.
            rank = max(rank, 0.5)
        while len(means) < len(self.held) and means[-1] < 1 / periods[0]:
            further = self.held[len(means) : len(means) + _VALUES_AT_ONCE]
            means = np.r_[means, distributions.mean(distributions.chances(further))]
        return (means[:, None] < 1 / periods).sum(axis=0), rank
