"""The fit stage: every candidate with its measures of fit, the screening tests, the positions."""

from contextlib import suppress
from dataclasses import replace
from math import log

from hydrofreq.analysis.borrowing import Pool, prior_for
from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.notices.record import record_notices
from hydrofreq.analysis.notices.rounding import rounding_notices
from hydrofreq.analysis.positions import place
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
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg, nmsg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import SIMPLE, distribution_of
from hydrofreq.stats.details import BayesDetails
from hydrofreq.stats.inputs import annual_sample
from hydrofreq.stats.lmoments import sample_lmoments
from hydrofreq.stats.model import Fit
from hydrofreq.stats.significance.goodness import anderson_darling, information_criteria

_CONFLICT = 0.01


def fit_station(
    sample: Sample,
    settings: FitSettings,
    pooled: PooledPriors | None = None,
    tables_only: bool = False,
) -> Fits:
    """A candidate that cannot be fitted is listed with its reason, and the others go on."""
    if sample.failure:
        return Fits("failed", sample.failure)
    # Ten calendar years may hold a leap day fewer than ten years of 365.25 days.
    if min(round(sample.length, 1), len(sample.gauged)) < settings.min_years:
        return Fits("not_fitted", sample.unsuited or _too_short(sample, settings.min_years))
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
        fitter.covariates(
            settings.covariates_needed, fitter.yearly_data.row_years if settings.trend else ()
        )
    except HydrofreqError as error:
        return Fits("failed", error.message)

    names = settings.candidates
    unasked = names[: len(CANDIDATES)] == CANDIDATES and settings.shape_prior == "general"
    if unasked and not Pool.of(sample).general_prior(distribution_of(GENERAL_BAYES)):
        names = tuple(name for name in names if name != GENERAL_BAYES)
    if fitter.has_history and set(BY_LMOMENTS) <= set(names):
        names += tuple(name for name in BY_LIKELIHOOD if name not in names)
    candidates = tuple(candidate_fit(name, fitter, not tables_only) for name in names)
    fitted = [candidate.name for candidate in candidates if candidate.failure is None]
    if not fitted:
        reason = msg("No candidate could be fitted. {why}", why=candidates[0].failure or "")
        return Fits("not_fitted", reason, candidates=candidates)

    screening = screen(fitter, fitted)
    formula, positions, unplaced = place(fitter, fitted)
    notices = (
        *record_notices(fitter),
        *rounding_notices(fitter),
        *screening_notices(screening),
        *unplaced,
    )
    return Fits(
        "ok", None, summary, candidates, screening, formula, positions, notices, pooled, tables_only
    )


def data_notices(sample: Sample, settings: FitSettings) -> tuple[Notice, ...]:
    """The warnings of `fit_station` that concern the data, with no candidate fitted."""
    if sample.failure or len(sample.gauged) < settings.min_years:
        return ()
    fitter = Fitter(sample, settings)
    try:
        annual_sample(fitter.values, fitter.nonnegative)
    except HydrofreqError as error:
        return (Notice("not-fitted", "critical", error.message),)
    return (*record_notices(fitter), *screening_notices(screen(fitter, ())))


def _too_short(sample: Sample, needed: int) -> Message:
    if (over := sample.over_threshold) and over.extent and round(over.years, 1) >= needed:
        return msg(
            "The threshold of {threshold:.6g} gives too few events ({count}, where {needed} are "
            "needed). The values run from {lowest:.6g} to {highest:.6g}: choose a threshold that "
            "only floods pass, or set events_per_year.",
            threshold=over.threshold,
            count=len(sample.gauged),
            needed=needed,
            lowest=over.extent[0],
            highest=over.extent[1],
        )
    if sample.over_threshold:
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
    ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    l1, l2, t3, t4 = map(float, sample_lmoments(ordered[zeros:]))
    mean, deviation = float(ordered.mean()), float(ordered.std(ddof=1))
    return Summary(len(ordered), zeros, mean, deviation, l1, l2, t3, t4)


def candidate_fit(name: str, fitter: Fitter, measured: bool = True) -> CandidateFit:
    try:
        fit = fitter.fit(name)
    except HydrofreqError as error:
        return CandidateFit(name, error.message)
    lower, upper = map(plain, fit.bounds)
    candidate = CandidateFit(
        name,
        parameters={
            key: x for key, value in fit.parameters.items() if (x := plain(value)) is not None
        },
        lower_bound=lower,
        upper_bound=upper,
        uses_history=fitter.uses_history(name),
        notes=(
            *filter(None, (bound_inside(fit, side) for side in (1, -1))),
            *fit.solver.describe(fit),
        ),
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
    return isinstance(fit.details, BayesDetails) and fit.details.prior_tail < _CONFLICT / 2


def has_measures(fit: Fit) -> bool:
    """Whether the Anderson-Darling test and the information criteria are defined for it."""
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


def bound_inside(fit: Fit, side: int) -> Message | None:
    """Says so if the distribution's upper (`side` 1) or lower (-1) bound leaves out an observed
    value."""
    lower, upper = fit.bounds
    if side > 0 and (above := [x for x in fit.outside if x > upper]):
        return msg(
            "Its upper bound, {bound}, lies below the observed {value}.",
            bound=_told_apart(upper, max(above)),
            value=float(f"{max(above):.6g}"),
        )
    if side < 0 and (below := [x for x in fit.outside if x < lower]):
        return msg(
            "Its lower bound, {bound}, lies above the observed {value}.",
            bound=_told_apart(lower, min(below)),
            value=float(f"{min(below):.6g}"),
        )
    return None


def _told_apart(bound: float, value: float) -> float:
    """The bound to four digits, or to as many more as tell it from the value."""
    rounded = (float(f"{bound:.{digits}g}") for digits in range(4, 11))
    return next((x for x in rounded if abs(x - bound) < abs(value - bound) / 10), bound)
