"""The fit stage: every candidate with its measures of fit, the screening tests, the positions."""

from contextlib import suppress
from dataclasses import replace
from math import isfinite, log

from hydrofreq.analysis.borrowing import Pool, prior_for
from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.notices.record import record_notices
from hydrofreq.analysis.notices.rounding import rounding_notices
from hydrofreq.analysis.positions import plotting_positions_of
from hydrofreq.analysis.results import CandidateFit, Fits, PooledPriors, Summary
from hydrofreq.analysis.screening import screen, screening_notices
from hydrofreq.analysis.settings import (
    BY_LIKELIHOOD,
    BY_LMOMENTS,
    CANDIDATES,
    GENERAL_BAYES,
    FitSettings,
)
from hydrofreq.core.limits import MOST_YEARS
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg, nmsg, with_unit
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import SIMPLE, distribution_of
from hydrofreq.stats.details import BayesDetails
from hydrofreq.stats.inputs import annual_sample
from hydrofreq.stats.lmoments import sample_lmoments
from hydrofreq.stats.model import Fit
from hydrofreq.stats.significance.goodness import anderson_darling, information_criteria

# A record conflicts with a prior if so small a share of its rivers lie as far out, on either side.
_CONFLICT_LEVEL = 0.01


def fit_station(
    sample: Sample,
    settings: FitSettings,
    pooled: PooledPriors | None = None,
    tables_only: bool = False,
) -> Fits:
    """Run the fit stage: fit every candidate, screen the record, and find the plotting positions.

    A candidate that cannot be fitted is listed with its reason, and the others go on. A station
    that cannot be fitted at all gets a status and a reason, and raises nothing.
    """
    if sample.failure:
        return Fits("failed", sample.failure)
    # Ten calendar years may hold a leap day fewer than ten years of 365.25 days.
    if min(round(sample.length, 1), len(sample.gauged)) < settings.min_years:
        return Fits("not_fitted", sample.unsuited or _why_too_short(sample, settings.min_years))
    if len(sample.gauged) > MOST_YEARS:
        reason = msg(
            "The sample has {count} values, more than the limit of {limit}. Analyse a part of it.",
            count=len(sample.gauged),
            limit=MOST_YEARS,
        )
        return Fits("failed", reason)
    fitter = Fitter(sample, settings, pooled)
    try:
        summary = _summary(fitter)
    except HydrofreqError as error:
        return Fits("not_fitted", error.message)

    try:
        if settings.trend:  # A gap in a covariate fails the station, and not only the trend.
            fitter.covariates(settings.covariates_needed, fitter.yearly_data.row_years)
    except HydrofreqError as error:
        return Fits("failed", error.message)

    names = _candidates_to_fit(fitter)
    candidates = tuple(candidate_fit(name, fitter, measured=not tables_only) for name in names)
    fitted = [candidate.name for candidate in candidates if candidate.failure is None]
    if not fitted:
        reason = msg("No candidate could be fitted. {why}", why=candidates[0].failure or "")
        return Fits("not_fitted", reason, candidates=candidates)

    screening = screen(fitter, fitted)
    formula, positions, position_notices = plotting_positions_of(fitter, fitted)
    notices = (
        *record_notices(fitter),
        *rounding_notices(fitter),
        *screening_notices(screening),
        *position_notices,
    )
    return Fits(
        "ok", None, summary, candidates, screening, formula, positions, notices, pooled, tables_only
    )


def _candidates_to_fit(fitter: Fitter) -> tuple[str, ...]:
    """The candidates of the settings, adjusted to the station.

    The default list drops `gev/bayes` where no general prior applies. With historical floods, the
    two likelihood fits that the test of k = 0 then compares are added.
    """
    settings = fitter.settings
    names = settings.candidates
    is_default = names[: len(CANDIDATES)] == CANDIDATES and settings.shape_prior == "general"
    if is_default and not Pool.of(fitter.sample).general_prior(distribution_of(GENERAL_BAYES)):
        names = tuple(name for name in names if name != GENERAL_BAYES)
    if fitter.has_history and set(BY_LMOMENTS) <= set(names):
        names += tuple(name for name in BY_LIKELIHOOD if name not in names)
    return names


def data_notices(sample: Sample, settings: FitSettings) -> tuple[Notice, ...]:
    """The notices of the fit stage that concern only the data, found without fitting anything."""
    if sample.failure or len(sample.gauged) < settings.min_years:
        return ()
    fitter = Fitter(sample, settings)
    try:
        annual_sample(fitter.values, fitter.nonnegative)
    except HydrofreqError as error:
        return (Notice("not-fitted", "critical", error.message),)
    return (*record_notices(fitter), *screening_notices(screen(fitter, ())))


def _why_too_short(sample: Sample, needed: int) -> Message:
    """Say how far the sample falls short of the `needed` years or events."""
    over = sample.over_threshold
    if over and over.extent and round(over.years, 1) >= needed:
        return msg(
            "The threshold of {threshold} gives too few events ({count}, where {needed} are "
            "needed). The values run from {lowest:.6g} to {highest}: choose a threshold that "
            "only floods pass, or set events_per_year.",
            threshold=with_unit(over.threshold, sample.unit),
            count=len(sample.gauged),
            needed=needed,
            lowest=over.extent[0],
            highest=with_unit(over.extent[1], sample.unit),
        )
    if over:
        return msg(
            "The record has {count} events in {years:.1f} years; {needed} of each are needed "
            "(min_years).",
            count=len(sample.gauged),
            years=sample.length,
            needed=needed,
        )
    reason = nmsg(
        "The record has {count} usable year; {needed} are needed (min_years).",
        "The record has {count} usable years; {needed} are needed (min_years).",
        len(sample.gauged),
        needed=needed,
    )
    left_out = sum(not o.used for o in sample.observations)
    if not left_out:
        return reason
    return nmsg(
        "{reason} {count} more is listed but left out.",
        "{reason} {count} more are listed but left out.",
        left_out,
        reason=reason,
    )


def _summary(fitter: Fitter) -> Summary:
    """The mean, standard deviation and L-moments of the gauged values."""
    ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    l1, l2, t3, t4 = map(float, sample_lmoments(ordered[zeros:]))
    mean, deviation = float(ordered.mean()), float(ordered.std(ddof=1))
    return Summary(len(ordered), zeros, mean, deviation, l1, l2, t3, t4)


def candidate_fit(name: str, fitter: Fitter, measured: bool = True) -> CandidateFit:
    """Fit one candidate and describe it for the stage file, or record why it cannot be fitted.

    With `measured`, add the Anderson-Darling test, the AIC and the BIC.
    """
    try:
        fit = fitter.fit(name)
    except HydrofreqError as error:
        return CandidateFit(name, error.message)
    lower, upper = fit.bounds
    bound_notes = [bound_inside(fit, side, fitter.sample.unit) for side in (1, -1)]
    candidate = CandidateFit(
        name,
        parameters={key: value for key, value in fit.parameters.items() if isfinite(value)},
        lower_bound=plain(lower),
        upper_bound=plain(upper),
        uses_history=fitter.uses_history(name),
        notes=(*filter(None, bound_notes), *fit.solver.describe(fit)),
        solution=fit.solver.save(fit),
    )
    if fit.estimator == "bayes":
        prior = prior_for(fit.distribution, fitter.sample, fitter.settings, fitter.pooled)
        candidate = replace(candidate, prior=replace(prior, conflicts=prior_conflicts(fit)))
    if not measured:
        return candidate
    if has_measures(fit):
        candidate = _with_anderson_darling(candidate, fit, fitter.settings.seed)
    return with_criteria(candidate, fitter)


def prior_conflicts(fit: Fit) -> bool:
    """Whether this is a `bayes` fit whose record would be very unlikely under its prior."""
    return isinstance(fit.details, BayesDetails) and fit.details.prior_tail < _CONFLICT_LEVEL / 2


def has_measures(fit: Fit) -> bool:
    """Whether the Anderson-Darling test and the usual AIC and BIC are defined for this fit."""
    special = fit.events or fit.entry.conditional or fit.censored or fit.entry.borrows
    return not special and fit.distribution in SIMPLE


def _with_anderson_darling(candidate: CandidateFit, fit: Fit, seed: int) -> CandidateFit:
    """Add the Anderson-Darling test to a candidate, or a note on why it cannot be made."""
    try:
        test = anderson_darling(fit, seed=seed)
    except HydrofreqError as error:
        return replace(candidate, notes=(*candidate.notes, error.message))
    return replace(
        candidate, anderson_darling=plain(test.statistic), anderson_darling_p=test.p_value
    )


def with_criteria(candidate: CandidateFit, fitter: Fitter) -> CandidateFit:
    """Add the AIC and BIC to a candidate, if it was fitted and they are defined for it."""
    if candidate.failure:
        return candidate
    fit = fitter.fit(candidate.name)
    if fit.events:
        with suppress(HydrofreqError):
            deviance = -2 * fitter.fit(f"{fit.distribution}/mle").log_likelihood
            size = fit.dist.size - 1  # The threshold is given, not estimated.
            return replace(candidate, aic=deviance + 2 * size, bic=deviance + size * log(fit.n))
    if not has_measures(fit):
        return candidate
    try:
        criteria = information_criteria(fit)
    except HydrofreqError:
        note = msg("No AIC or BIC: the likelihood of this distribution has no maximum here.")
        return replace(candidate, notes=(*candidate.notes, note))
    return replace(candidate, aic=plain(criteria.aic), bic=plain(criteria.bic))


def bound_inside(fit: Fit, side: int, unit: str | None) -> Message | None:
    """Say that a bound of the fit excludes an observed value, or return None if it does not.

    `side` is 1 for the upper bound and -1 for the lower.
    """
    lower, upper = fit.bounds
    above = [value for value in fit.outside if value > upper]
    below = [value for value in fit.outside if value < lower]
    if side > 0 and above:
        return msg(
            "Its upper bound, {bound}, lies below the observed {value}.",
            bound=with_unit(_rounded_bound(upper, max(above)), unit, digits=10),
            value=with_unit(max(above), unit),
        )
    if side < 0 and below:
        return msg(
            "Its lower bound, {bound}, lies above the observed {value}.",
            bound=with_unit(_rounded_bound(lower, min(below)), unit, digits=10),
            value=with_unit(min(below), unit),
        )
    return None


def _rounded_bound(bound: float, value: float) -> float:
    """Round a bound to four digits, or to as many more as keep it distinct from the value."""
    for digits in range(4, 11):
        rounded = float(f"{bound:.{digits}g}")
        if abs(rounded - bound) < abs(value - bound) / 10:
            return rounded
    return bound
