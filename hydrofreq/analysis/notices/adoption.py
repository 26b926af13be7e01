"""Notices about the adopted candidate: its bounds, its fit, and what it leaves unused."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.fitting import bound_inside, has_measures, prior_conflicts
from hydrofreq.analysis.results import Adoption, Fits
from hydrofreq.analysis.screening import p_in_words
from hydrofreq.analysis.settings import GENERAL_BAYES, AdoptionSettings, EmaOptions
from hydrofreq.core.messages import HydrofreqError, Message, Notice, Severity, msg, nmsg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of
from hydrofreq.stats.model import Fit
from hydrofreq.stats.risk import exceedance_risk
from hydrofreq.stats.significance.goodness import anderson_darling
from hydrofreq.stats.significance.history import conflict

_POOR_FIT = 0.01  # A p-value of the Anderson-Darling test.
_VERY_FEW = 10  # Years of record.
_SIZE_MATTERS_UNDER = 20  # Years of record.
_MANY_BOUNDS = 0.1  # A share of the gauged years.
_UNLIKELY_RECORD = 0.05  # The chance of the most extreme value in a record of this length.
_INFINITE_VARIANCE = -0.5  # A value of k.


def adoption_notices(
    adoption: Adoption, fitter: Fitter, fits: Fits, settings: AdoptionSettings
) -> Iterator[Notice]:
    """Yield every notice about the adopted candidate and the tests that led to it."""
    name = adoption.candidate or ""
    yield from _bound_notices(name, adoption.interval_from or "", fitter)
    yield from _fit_notices(name, fitter, fits)
    yield from _unlikely_record_notices(name, fitter)
    yield from _unused_information_notices(adoption, fitter)
    yield from _test_disagreement_notices(adoption, settings)
    yield from _borrowing_notices(fitter.fit(name))
    yield from _size_notices(name, fitter)
    why = conflict(fitter.data) if fitter.uses_history(name) else None
    if why:
        yield Notice("history-conflicts", "caution", why)


def extreme_beyond_bound(fitter: Fitter, name: str) -> Message | None:
    """Say that an observed extreme lies beyond the candidate's bound, or return None.

    That is the upper bound for maxima and the lower bound for minima.
    """
    return bound_inside(fitter.fit(name), fitter.sample.sign)


def _bound_notices(name: str, bounding: str, fitter: Fitter) -> Iterator[Notice]:
    """Warn if the adopted candidate, or the one behind its limits, excludes an observed value."""
    if passed := extreme_beyond_bound(fitter, name):
        message = msg(
            "The adopted distribution calls an observed value impossible. {bound} Do not design "
            "by it: adopt another candidate.",
            bound=passed,
        )
        yield Notice("bound-inside-data", "critical", message)
    elif passed := extreme_beyond_bound(fitter, bounding):
        message = msg(
            "The {distribution} distribution calls an observed value impossible. {bound}",
            distribution=distribution_of(bounding),
            bound=passed,
        )
        yield Notice("bound-inside-data", "caution", message)
    if passed := bound_inside(fitter.fit(name), -fitter.sample.sign):
        message = msg(
            "The adopted distribution does not fit the mildest years. {bound}", bound=passed
        )
        yield Notice("far-bound-inside-data", "note", message)


def _fit_notices(name: str, fitter: Fitter, fits: Fits) -> Iterator[Notice]:
    """Warn of zeros, a very heavy tail, dependence on the datum, and a poor fit."""
    fit = fitter.fit(name)
    if fit.zeros:
        message = nmsg(
            "{count} year of {n} is zero. Zero is given a probability of {share:.0%}, and the "
            "distribution is fitted to the other years.",
            "{count} years of {n} are zero. Zero is given a probability of {share:.0%}, and the "
            "distribution is fitted to the other years.",
            fit.zeros,
            n=len(fitter.values),
            share=fit.zero_mass,
        )
        yield Notice("zeros", "note", message)
    if fit.distribution in ("gev", "glo", "gpa") and fit.parameters["k"] <= _INFINITE_VARIANCE:
        message = msg(
            "The tail is very heavy (k = {k:.2f}): the estimates for rare events rest on one or "
            "two values, and may be physically impossible.",
            k=fit.parameters["k"],
        )
        yield Notice("very-heavy-tail", "caution", message)
    needs_zero = fit.dist.log_base or not fit.dist.family.has_location
    if fitter.sample.variable == "level" and (needs_zero or fit.entry.depends_on_origin):
        message = msg(
            "The adopted candidate depends on the datum: the same levels above another zero would "
            "give other design levels."
        )
        yield Notice("depends-on-datum", "caution", message)
    p = next((c.anderson_darling_p for c in fits.candidates if c.name == name), None)
    if fits.tables_only and has_measures(fit):
        with suppress(HydrofreqError):
            p = anderson_darling(fit, seed=fitter.settings.seed).p_value
    if p is not None and p < _POOR_FIT:
        message = msg(
            "The adopted distribution fits poorly (Anderson-Darling, {p}).",
            p=p_in_words(p),
        )
        yield Notice("poor-fit", "caution", message)


def _borrowing_notices(fit: Fit) -> Iterator[Notice]:
    """Warn if a fit that borrows from other rivers disagrees with them, or rests mostly on them."""
    if fit.estimator == "index-flood":
        yield from (Notice("region", "caution", note) for note in fit.notes)
    if prior_conflicts(fit):
        message = msg(
            "The record and the prior conflict: fewer than 1 river in 100 that follows the prior "
            "would give such a record. Check the record, and compare its own estimate."
        )
        yield Notice("prior-conflict", "caution", message)
    if fit.entry.borrows and fit.n - fit.zeros < _VERY_FEW:
        message = msg(
            "With only {n} years, the estimates rest mostly on other rivers. Treat them as a first "
            "guide.",
            n=fit.n - fit.zeros,
        )
        yield Notice("mostly-borrowed", "caution", message)


def _size_notices(name: str, fitter: Fitter) -> Iterator[Notice]:
    """With `size_prior`, say why the size is not borrowed, or what weakens the loan."""
    if not fitter.settings.size_prior:
        return
    size = fitter.pooled.size if fitter.pooled else None
    if size and size.prior and name == GENERAL_BAYES:
        yield from size.notices
        return
    why = size.why_not if size and name == GENERAL_BAYES else None
    message = msg(
        "This station does not borrow the size of its floods from like catchments. {why}",
        why=why or msg("Only gev/bayes does that, and it is not adopted."),
    )
    is_short = len(fitter.values) < _SIZE_MATTERS_UNDER
    is_suspect = bool(size and size.conflicts)
    yield Notice("size-not-borrowed", "caution" if is_short or is_suspect else "note", message)


def _unlikely_record_notices(name: str, fitter: Fitter) -> Iterator[Notice]:
    """Warn if the candidate makes the most extreme observed value very unlikely.

    Tests of fit weigh the whole sample, and can pass a distribution that misses that one event.
    """
    sample = fitter.sample
    history = fitter.uses_history(name)
    seen = fitter.floods.values() if history else sample.gauged
    exact = [o.value for o in seen if o.value is not None and not o.censored]
    if not exact or fitter.fit(name).entry.conditional:
        return
    record = max(exact, key=lambda value: sample.sign * value)
    years = fitter.data.years if history else max(round(sample.length), 1)
    aep = float(fitter.fit(name).aep(record))
    if not 0 < aep < 1:
        return
    chance = float(exceedance_risk(1 / aep, years))
    if chance < _UNLIKELY_RECORD:
        message = msg(
            "The adopted distribution may understate rare events: it gives {years} years only 1 "
            "chance in {odds} of holding a value as extreme as the observed {value:.6g}.",
            years=years,
            value=float(record),
            odds=float(f"{1 / chance:.2g}"),
        )
        yield Notice("unlikely-record", "caution", message)


def _unused_information_notices(adoption: Adoption, fitter: Fitter) -> Iterator[Notice]:
    """Warn of options, priors, bounds or historical floods that the adopted candidate ignores."""
    name = adoption.candidate or ""
    has_options = fitter.sample.specification or fitter.settings.ema != EmaOptions()
    if has_options and fitter.fit(name).low_outliers is None:
        message = msg(
            "The skew and low-outlier options apply only to the method of Bulletin 17C, "
            "which is not adopted. The preset bulletin17c adopts it."
        )
        severity: Severity = "caution" if fitter.sample.specification else "note"
        yield Notice("ema-not-adopted", severity, message)
    priors = {prior.distribution for prior in fitter.settings.own_priors}
    if priors and not (name.endswith("/bayes") and priors & {None, distribution_of(name)}):
        message = msg(
            "The adopted candidate does not use the given prior on the shape. To use "
            "shape_prior, adopt bayes for its distribution."
        )
        yield Notice("prior-not-adopted", "caution" if name.endswith("/bayes") else "note", message)
    at_face_value = fitter.fit(name).entry.borrows or not fitter.censors(name)
    if at_face_value and any(o.censored for o in fitter.sample.gauged):
        message = msg("The adopted candidate takes a bound at face value, a range at its middle.")
        yield Notice("face-value", "note", message)
        yield from _open_bound_notices(fitter.sample)
    if fitter.has_history and not fitter.uses_history(name) and not adoption.notices:
        message = msg(
            "The adopted candidate ignores the historical information. Only gev/mle, gumbel/mle, "
            "lp3/ema and bayes use it."
        )
        yield Notice("history-ignored", "caution", message)


def _open_bound_notices(sample: Sample) -> Iterator[Notice]:
    """Warn of `>x` among maxima and `<x` among minima, whose face value errs on the unsafe side."""
    gauged = sample.gauged
    if sample.extreme == "maximum":
        count = sum(o.lower is not None and o.upper is None for o in gauged)
    else:
        count = sum(o.upper is not None and o.lower is None for o in gauged)
    if count:
        message = msg(
            "In {count} of {n} years the true value was more extreme than the one fitted, so the "
            "estimates are too mild.",
            count=count,
            n=len(gauged),
        )
        many = count > _MANY_BOUNDS * len(gauged)
        yield Notice("bounds-in-tail", "critical" if many else "caution", message)


def _test_disagreement_notices(adoption: Adoption, settings: AdoptionSettings) -> Iterator[Notice]:
    """Warn if the z rule and the exact test of k = 0 reach different verdicts."""
    test = adoption.test
    decides = settings.adopt == "gumbel-test" and adoption.historical_test is None
    if test is None or test.exact_p_value is None:
        return
    if (test.exact_p_value < test.level) == test.rejected:
        return
    if decides:
        text = msg(
            "The two tests of k = 0 disagree: the z rule, which decides, gives p = {p}, and "
            "the exact test {exact}, on the other side of {level}."
        )
    else:
        text = msg(
            "The two tests of k = 0 disagree: the z rule gives p = {p}, and the exact test "
            "{exact}, on the other side of {level}. Neither chooses the distribution here."
        )
    p, exact = (_apart_from(test.level, p) for p in (test.p_value, test.exact_p_value))
    message = replace(text, values={"p": p, "exact": exact, "level": test.level})
    yield Notice("tests-disagree", "caution" if decides else "note", message)


def _apart_from(level: float, p: float) -> Message:
    """A p-value with three decimals, or with five where three would not tell it from the level."""
    return msg("{p:.5f}", p=p) if round(p, 3) == round(level, 3) else msg("{p:.3f}", p=p)
