"""Score one station in one split: each method's design values against the years it did not see."""

from dataclasses import dataclass, field

import numpy as np

from hydrofreq.analysis.adoption import choose_candidates
from hydrofreq.analysis.backtest.design import (
    DRAWS,
    LEAST_FIT_YEARS,
    LEAST_TEST_YEARS,
    Design,
    Method,
    PriorKind,
    without_years,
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
_PRIOR_SETTINGS: dict[PriorKind, dict[str, str | None]] = {
    "config": {},
    "general": {"shape_prior": "general", "size_prior": None},
    "network": {"shape_prior": "network", "size_prior": None},
    "catchment": {"shape_prior": "network", "size_prior": "catchment"},
}


@dataclass(frozen=True)
class Band:
    """A method's limits for each return period, and how its predictions fared.

    The last two fields need a calibrated or credible interval. `beyond` counts the test years past
    each predictive level. `rank` is the predicted chance that the most extreme test year would be
    milder than it was.
    """

    lower: Array
    upper: Array
    beyond: Array | None = None
    rank: float | None = None


@dataclass(frozen=True)
class Score:
    """How one method did at one station in one split, for each return period.

    `loss` is the quantile loss, with a row for each of the test `years`. `exceeded` counts the
    years past the estimate. The loss and the interval's `width` are divided by the station's size.
    That size favours a method that borrows low values, so `log_loss` is the total loss on the
    logarithms, which needs none. It is NaN where a value has no logarithm.
    """

    years: Array
    loss: Array
    exceeded: Array
    width: Array
    band: Band
    log_loss: Array


def summary_of(
    sample: Sample, settings: IntervalSettings, design: Design, split: int
) -> StationSummary:
    """What a station contributes to its pool in one split, from its fitting years alone."""
    settings = settings.model_copy(
        update={"size_prior": "catchment" if design.borrows_size else None}
    )
    return summarise_station(
        without_years(sample, design.splits[split]), settings, design.priors, DRAWS
    )


@quiet
def scores(
    sample: Sample, settings: IntervalSettings, pooled: PooledPriors, design: Design, split: int
) -> dict[str, Score]:
    """Fit each method to one station's fitting years, and score it on the split's test years.

    A method that cannot be fitted is left out. The result is empty if either part is too short.
    """
    fitting = without_years(sample, design.splits[split])
    tested = [o for o in sample.gauged if o.year in design.splits[split]]
    if len(fitting.gauged) < LEAST_FIT_YEARS or len(tested) < LEAST_TEST_YEARS:
        return {}
    years = np.array([o.year for o in tested])
    values = np.array([o.face_value for o in tested])
    periods = np.array(design.return_periods)
    size = _size(sample)
    trial = _Trial(fitting, settings, pooled, design, values[np.argsort(-sample.sign * values)])
    by_method = {}
    for method in design.methods:
        try:
            estimate, band = trial.run(method)
        except HydrofreqError:
            continue
        excess = sample.sign * (values[:, None] - estimate)
        if not np.isfinite(excess).all():
            continue
        exceeded = excess > 0
        # The quantile (pinball) loss, which the true return level makes smallest on average.
        loss = excess * (exceeded - 1 / periods)
        width = np.fmax(band.upper, estimate) - np.fmin(band.lower, estimate)
        width[np.isnan(band.upper - band.lower)] = np.inf
        log_excess = sample.sign * (np.log(values[:, None]) - np.log(estimate))
        log_loss = (log_excess * (exceeded - 1 / periods)).sum(axis=0)
        log_loss[np.isinf(log_loss) | (sample.variable == "level")] = np.nan
        by_method[method.name] = Score(
            years, loss / size, exceeded.sum(axis=0), width / size, band, log_loss
        )
    return by_method


def _size(sample: Sample) -> float:
    """The scale that makes stations comparable: the mean value.

    Where the values have no true zero, it is their standard deviation.
    """
    values = np.array([o.face_value for o in sample.gauged], dtype=float)
    has_true_zero = sample.variable != "level" and values.min() >= 0
    return float(values.mean() if has_true_zero else values.std())


@dataclass(frozen=True)
class _Trial:
    """One station's fitting years in one split, with the fits that its methods share.

    `held` has the test values, the most extreme first.
    """

    sample: Sample
    settings: IntervalSettings
    pooled: PooledPriors
    design: Design
    held: Array
    _fitters: dict[PriorKind, Fitter] = field(default_factory=dict)
    _calibrated: dict[str, Band] = field(default_factory=dict)

    def run(self, method: Method) -> tuple[Array, Band]:
        """Apply a method: its estimate for each return period, and their limits."""
        fitter = self._fitter(method.prior or "config")
        candidate = bounding = method.adopt
        if method.candidates:
            keys = {
                "adopt": method.adopt,
                "candidates": method.candidates,
                "test_level": method.test_level,
            }
            candidate, bounding = choose_candidates(fitter, self.settings.model_copy(update=keys))
        estimate = fitter.fit(candidate).levels(np.array(self.design.return_periods))
        fit = fitter.fit(bounding)
        interval, _ = method_for(fitter, bounding, method.interval)
        if interval != "calibrated" or fit.censored:
            return estimate, self._band(fit, interval)
        # Calibrated limits do not depend on the estimator, so they are simulated once.
        if fit.distribution not in self._calibrated:
            self._calibrated[fit.distribution] = self._band(fit, interval)
        return estimate, self._calibrated[fit.distribution]

    def _fitter(self, prior: PriorKind) -> Fitter:
        """The fitter that uses this kind of shape prior."""
        if prior not in self._fitters:
            keys = _PRIOR_SETTINGS[prior]
            settings = self.settings.model_copy(update=keys)
            self._fitters[prior] = Fitter(self.sample, settings, self.pooled, draws=DRAWS)
        return self._fitters[prior]

    def _band(self, fit: Fit, interval: str) -> Band:
        """The limits of a fit by this interval method. They are NaN if it fails."""
        periods = np.array(self.design.return_periods)
        request = Request(interval, self.design.confidence, DRAWS, self.settings.seed)
        try:
            if interval not in ("calibrated", "credible"):
                limits = fit.limits(periods, *request)
                return Band(limits.lower, limits.upper)
            simulated = ensemble(fit, fit.solver, request)
        except HydrofreqError:
            return Band(periods * np.nan, periods * np.nan)
        lower, upper = fit.to_level(np.array(simulated.limits(simulated.rising(periods))))
        return Band(lower, upper, *self._predictions(simulated, periods))

    def _predictions(self, simulated: Ensemble, periods: Array) -> tuple[Array, float]:
        """Compare the test values with the predictive distribution: `beyond` and `rank` of `Band`.

        A value is past a predictive level just where its mean chance is under 1 / period.
        """
        chances = simulated.chances(self.held[:_VALUES_AT_ONCE])
        rank = float(simulated.mean((1 - chances[0]) ** len(self.held)))
        if self.held[0] <= simulated.fit.floor:
            rank = max(rank, 0.5)  # Nothing is more extreme than a dry year, so it is not too mild.
        # The values are in order, so stop at the first that is past no predictive level.
        means = simulated.mean(chances)
        while len(means) < len(self.held) and means[-1] < 1 / periods[0]:
            further = self.held[len(means) : len(means) + _VALUES_AT_ONCE]
            means = np.r_[means, simulated.mean(simulated.chances(further))]
        return (means[:, None] < 1 / periods).sum(axis=0), rank
