"""`fit`: check a user's values and options, and hand them to the estimator that was asked for."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.messages import msg
from hydrofreq.stats import inputs
from hydrofreq.stats.alignment import aligned_covariates, as_pandas
from hydrofreq.stats.arrays import frozen
from hydrofreq.stats.catalogue import (
    ESTIMATORS,
    OVER_THRESHOLD,
    Extreme,
    distribution_of,
    entry_of,
    estimator_of,
    in_lower_case,
    why_not_candidate,
    why_not_over_threshold,
    why_unknown,
)
from hydrofreq.stats.data import Data
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.distributions.family import Theta
from hydrofreq.stats.errors import ArgumentError, FitError
from hydrofreq.stats.estimators import Solution, solver
from hydrofreq.stats.model import Fit
from hydrofreq.stats.occurrence import Poisson
from hydrofreq.stats.rounding import find_rounding, stated_rounding
from hydrofreq.stats.significance.history import conflict
from hydrofreq.stats.trend import TrendFit, fit_trend

_UNFITTED = Theta(*np.full(3, np.nan))


@overload
def fit(
    values: ArrayLike | Data,
    distribution: str = ...,
    estimator: str | None = ...,
    extreme: Extreme = ...,
    *,
    covariates: None = None,
    **options: Any,
) -> Fit: ...
@overload
def fit(
    values: ArrayLike | Data,
    distribution: str = ...,
    estimator: str | None = ...,
    extreme: Extreme = ...,
    *,
    covariates: Mapping[str, ArrayLike],
    **options: Any,
) -> TrendFit: ...
def fit(
    values: ArrayLike | Data,
    distribution: str = "gev",
    estimator: str | None = None,
    extreme: Extreme = "maximum",
    *,
    nonnegative: bool | None = None,
    prior: tuple[float, float] | None = None,
    threshold: float | None = None,
    years: float | None = None,
    step: float | None = None,
    covariates: Mapping[str, ArrayLike] | None = None,
    location: Sequence[str] | None = None,
    scale: Sequence[str] | None = None,
    **options: Any,
) -> Fit | TrendFit:
    """Fit a distribution to annual maxima or minima, or to peaks over a threshold.

    Args:
        values: One value a year, or the `Data` of `censored_sample` for historical floods.
        distribution: A name such as `"gev"`, in any case, or a whole candidate: `"gev/mle"`.
        estimator: `"lmoments"` unless it is given here or in `distribution`.
        extreme: `"maximum"` or `"minimum"`.
        nonnegative: True declares a flow or a rainfall: zeros are a probability mass, and no level
            or limit is negative. False declares a water level or a temperature, where 0 is a value
            like any other. By default, if no value is negative, zeros are a mass and minima stop
            at 0.
        prior: For `bayes`, the mean and standard deviation of a normal prior on the shape. `gev`
            and `glo` have a general one for maxima.
        threshold: For `gpa` or `exponential`, fit the values strictly above it as independent
            peaks that come at random times.
        years: The length of record in which those peaks were seen, less its gaps.
        step: The step to which those peaks were rounded, such as 1 for whole millimetres. By
            default it is found from their ties; 0 takes them as exact.
        covariates: For `gev` or `gumbel` by `mle`: by name, a number for each value. A Series is
            matched to the values by its index. The result is then a `TrendFit`.
        location: The covariates in which the location is linear. If neither this nor `scale` is
            given, all of them.
        scale: The covariates in which the logarithm of the scale is linear.
        options: Those of the estimator. `ema` takes `low_outliers` (`"mgbt"`, `"none"` or a
            threshold) and `skew`: `"station"`, or with `regional_skew` and `regional_skew_mse`,
            `"weighted"` or `"regional"`. Its `weighting` is `"inv"`, `"hwn"` or `"erl"`.
            `bayes` takes `draws` and `seed`, and `index-flood` the values' `region`.

    >>> floods = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]
    >>> round(fit(floods, "gev").return_level(100), 2)
    838.26
    """
    default_estimator = "lmoments" if covariates is None else "mle"
    distribution, estimator = _split_candidate(distribution, estimator, default_estimator)
    extreme = in_lower_case(extreme)
    if reason := why_not_candidate(distribution, estimator, extreme):
        raise ArgumentError(reason)
    values = as_pandas(values)
    is_over_threshold = (threshold, years, step) != (None, None, None)
    if is_over_threshold:
        if reason := why_not_over_threshold(distribution, estimator, extreme):
            raise ArgumentError(reason)
        method = solver(OVER_THRESHOLD[estimator])
    else:
        method = solver(entry_of(f"{distribution}/{estimator}"))
    if prior is not None:
        options["prior"] = prior
    if unknown := tuple(name for name in options if name not in method.options):
        raise ArgumentError(
            msg("The estimator {estimator} takes no {names}.", estimator=estimator, names=unknown)
        )

    if covariates is not None or location or scale:
        if covariates is None or estimator != "mle" or why_not_candidate(distribution, "trend"):
            raise ArgumentError(
                msg("location and scale need covariates, and gev or gumbel by mle.")
            )
        inputs.check_annual(values)
        draft = _annual_draft(values, distribution, estimator, extreme, nonnegative)
        return _fit_with_covariates(draft, values, covariates, location, scale)
    if is_over_threshold:
        return method.fit(_threshold_draft(values, distribution, estimator, threshold, years, step))
    not_annual = inputs.check_annual(values)
    draft = _annual_draft(values, distribution, estimator, extreme, nonnegative)
    if not_annual:
        warnings.warn(str(not_annual), stacklevel=2)
        draft = replace(draft, notes=(not_annual, *draft.notes))
    return method.fit(draft, **options)


def restore_fit(
    solution: Solution,
    values: ArrayLike | Data,
    candidate: str,
    extreme: Extreme = "maximum",
    *,
    nonnegative: bool | None = None,
    threshold: float | None = None,
    years: float | None = None,
    step: float | None = None,
    **options: Any,
) -> Fit:
    """Rebuild a fit from its saved `solution`, without estimating anything again.

    The other arguments must be those that `fit` was given.
    """
    distribution, estimator = distribution_of(candidate), estimator_of(candidate)
    if threshold is None:
        draft = _annual_draft(values, distribution, estimator, extreme, nonnegative)
    else:
        draft = _threshold_draft(values, distribution, estimator, threshold, years, step)
    return draft.solver.restore(draft, solution, **options)


def _fit_with_covariates(
    draft: Fit,
    values: ArrayLike | Data,
    covariates: Mapping[str, ArrayLike],
    location: Sequence[str] | None,
    scale: Sequence[str] | None,
) -> TrendFit:
    """Match each covariate to the values as they were given, then fit the trend."""
    if not isinstance(values, Data):
        draft = replace(draft, data=Data.of(values))  # The draft's own values are sorted.
    covariates = aligned_covariates(covariates, values, draft.record.row_years)
    if location is None and scale is None:
        location = list(covariates)
    return fit_trend(draft, covariates, _as_names(location), _as_names(scale))


def _as_names(names: Sequence[str] | None) -> Sequence[str]:
    """Accept one name, several or None, and return a sequence of names."""
    if isinstance(names, str):
        return [names]
    return names or ()


def _threshold_draft(
    values: Any,
    distribution: str,
    estimator: str,
    threshold: float | None,
    years: float | None,
    step: float | None,
) -> Fit:
    """Select and check the peaks above a threshold, as a `Fit` that awaits its scale and shape."""
    if threshold is None or years is None:
        raise ArgumentError(msg("Give both threshold and years, the length of the record."))
    level = inputs.numbers(threshold, "threshold")
    given = inputs.series(values)
    peaks, _ = inputs.annual_sample(given[given > level], nonnegative=False)
    if step is None:
        rounding = find_rounding(peaks, float(level))
    else:
        rounding = stated_rounding(peaks, _checked_step(step))
    if rounding:
        level = np.asarray(rounding.true_threshold(float(level)))
        peaks, _ = inputs.annual_sample(peaks[peaks > level], nonnegative=False)
    notes = []
    if left_out := len(given) - len(peaks):
        notes.append(
            msg("Values that are not above the threshold are left out: {count}.", count=left_out)
        )
    return Fit(
        distribution_named(distribution),
        estimator,
        "maximum",
        _UNFITTED._replace(location=level),
        frozen(peaks),
        notes=tuple(notes),
        events=Poisson(len(peaks), float(inputs.numbers(years, "years", above=0))),
        rounding=rounding,
    )


def _checked_step(step: float) -> float:
    """Check a step of rounding: it is positive, or 0 for exact values."""
    return float(inputs.numbers(step, "step", above=0)) if step != 0 else 0.0


def _split_candidate(distribution: str, estimator: str | None, default: str) -> tuple[str, str]:
    """The distribution and estimator, whether given apart or together as in `"gev/mle"`."""
    distribution = in_lower_case(distribution)
    estimator = in_lower_case(estimator)
    if not isinstance(distribution, str) or "/" not in distribution:
        return distribution, default if estimator is None else estimator
    if estimator not in (None, estimator_of(distribution)):
        raise ArgumentError(
            msg(
                "{candidate} names its estimator already: leave out {estimator}.",
                candidate=distribution,
                estimator=str(estimator),
            )
        )
    return distribution_of(distribution), estimator_of(distribution)


def _annual_draft(
    values: ArrayLike | Data,
    distribution: str,
    estimator: str,
    extreme: Extreme,
    nonnegative: bool | None,
) -> Fit:
    """Check and sort annual values, as a `Fit` that awaits its parameters."""
    entry = ESTIMATORS[estimator]
    dist = distribution_named(distribution, extreme)
    data = values if isinstance(values, Data) else None
    inexact = data is not None and not data.is_complete
    if inexact:
        _require_censoring(distribution, estimator, extreme)
    exact = values.lower[values.exact] if isinstance(values, Data) else values
    ordered, zeros = inputs.annual_sample(exact, entry.always_censors or nonnegative)
    needs_positive_values = dist.log_base or not dist.family.has_location
    if needs_positive_values and ordered[zeros] <= 0:
        raise FitError(
            msg(
                "The distribution {distribution} needs positive values, but one is {value}.",
                distribution=distribution,
                value=float(ordered[zeros]),
            )
        )
    if nonnegative is None:
        nonnegative = zeros > 0 or (extreme == "minimum" and ordered[0] > 0)
    history_conflict = conflict(data) if data else None
    return Fit(
        dist,
        estimator,
        extreme,
        _UNFITTED,
        frozen(ordered),
        zeros,
        0.0 if nonnegative else -np.inf,
        data=data,
        censored=inexact or entry.always_censors,
        notes=(history_conflict,) if history_conflict else (),
    )


def _require_censoring(distribution: str, estimator: str, extreme: Extreme) -> None:
    """Raise an error unless this candidate can be fitted to ranges and perception thresholds."""
    supported = [
        f"{name}/{method}"
        for method, entry in ESTIMATORS.items()
        for name in entry.censored_distributions
    ]
    if extreme == "minimum" or why_unknown(f"{distribution}/{estimator}", supported):
        raise ArgumentError(
            msg(
                "Ranges and perception thresholds are fitted only for maxima, by: {candidates}.",
                candidates=tuple(supported),
            )
        )
