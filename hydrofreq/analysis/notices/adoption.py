"""Warnings about the adopted distribution: its bounds, its fit, and what it leaves unused."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.fitting import bound_inside, has_measures, prior_conflicts
from hydrofreq.analysis.results import Adoption, Fits
from hydrofreq.analysis.screening import p_in_words
from hydrofreq.analysis.settings import AdoptionSettings, EmaOptions
from hydrofreq.core.messages import HydrofreqError, Message, Notice, Severity, msg, nmsg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of
from hydrofreq.stats.model import Fit
from hydrofreq.stats.risk import exceedance_risk
from hydrofreq.stats.significance.goodness import anderson_darling
from hydrofreq.stats.significance.history import conflict

_POOR_FIT = 0.01
_VERY_FEW = 10
_MANY_BOUNDS = 0.1
_UNLIKELY_RECORD = 0.05
_INFINITE_VARIANCE = -0.5


def adoption_notices(
    adoption: Adoption, fitter: Fitter, fits: Fits, settings: AdoptionSettings
) -> Iterator[Notice]:
    yield from _of_the_distribution(adoption, fitter, fits)
    yield from _unlikely_record(adoption.candidate or "", fitter)
    yield from _unused_information(adoption, fitter)
    yield from _disagreement(adoption, settings)
    yield from _of_what_is_borrowed(fitter.fit(adoption.candidate or ""))
    if fitter.uses_history(adoption.candidate or "") and (why := conflict(fitter.data)):
        yield Notice("history-conflicts", "caution", why)


def passed_by_the_data(fitter: Fitter, name: str) -> Message | None:
    """A bound on the side of the extremes that an observed value lies beyond."""
    return bound_inside(fitter.fit(name), fitter.sample.sign)


def _of_the_distribution(adoption: Adoption, fitter: Fitter, fits: Fits) -> Iterator[Notice]:
    name, bounding = adoption.candidate or "", adoption.interval_from or ""
    fit = fitter.fit(name)
    if passed := passed_by_the_data(fitter, name):
        message = msg(
            "The adopted distribution calls an observed value impossible. {bound} Do not design "
            "by it: adopt another candidate.",
            bound=passed,
        )
        yield Notice("bound-inside-data", "critical", message)
    elif passed := passed_by_the_data(fitter, bounding):
        message = msg(
            "The {distribution} distribution calls an observed value impossible. {bound}",
            distribution=distribution_of(bounding),
            bound=passed,
        )
        yield Notice("bound-inside-data", "caution", message)
    if passed := bound_inside(fit, -fitter.sample.sign):
        message = msg(
            "The adopted distribution does not fit the mildest years. {bound}", bound=passed
        )
        yield Notice("far-bound-inside-data", "note", message)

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


def _of_what_is_borrowed(fit: Fit) -> Iterator[Notice]:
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


def _unlikely_record(name: str, fitter: Fitter) -> Iterator[Notice]:
    """Tests of fit weigh the whole sample, and can pass a distribution that misses its greatest
    event."""
    sample, history = fitter.sample, fitter.uses_history(name)
    seen = fitter.floods.values() if history else sample.gauged
    exact = [o.value for o in seen if o.value is not None and not o.censored]
    if not exact or fitter.fit(name).entry.conditional:
        return
    record = max(exact, key=lambda value: sample.sign * value)
    years = fitter.data.years if history else max(round(sample.length), 1)
    aep = float(fitter.fit(name).aep(record))
    if 0 < aep < 1 and (chance := float(exceedance_risk(1 / aep, years))) < _UNLIKELY_RECORD:
        message = msg(
            "The adopted distribution may understate rare events: it gives {years} years only 1 "
            "chance in {odds} of holding a value as extreme as the observed {value:.6g}.",
            years=years,
            value=float(record),
            odds=float(f"{1 / chance:.2g}"),
        )
        yield Notice("unlikely-record", "caution", message)


def _unused_information(adoption: Adoption, fitter: Fitter) -> Iterator[Notice]:
    name = adoption.candidate or ""
    has_options = fitter.sample.specification or fitter.settings.ema != EmaOptions()
    if has_options and fitter.fit(name).low_outliers is None:
        message = msg(
            "The skew and low-outlier options apply to lp3/ema only, which is not adopted. The "
            "preset bulletin17c adopts it."
        )
        severity: Severity = "caution" if fitter.sample.specification else "note"
        yield Notice("ema-not-adopted", severity, message)
    priors = {prior.distribution for prior in fitter.settings.own_priors}
    if priors and not (name.endswith("/bayes") and priors & {None, distribution_of(name)}):
        message = msg(
            "The adopted candidate does not use shape_prior: adopt bayes for its distribution."
        )
        yield Notice("prior-not-adopted", "caution" if name.endswith("/bayes") else "note", message)
    at_face_value = fitter.fit(name).entry.borrows or not fitter.censors(name)
    if at_face_value and any(o.censored for o in fitter.sample.gauged):
        message = msg("The adopted candidate takes a bound at face value, a range at its middle.")
        yield Notice("face-value", "note", message)
        yield from _open_towards_the_extreme(fitter.sample)
    if fitter.has_history and not fitter.uses_history(name) and not adoption.notices:
        message = msg(
            "The adopted candidate ignores the historical information. Only gev/mle, gumbel/mle, "
            "lp3/ema and bayes use it."
        )
        yield Notice("history-ignored", "caution", message)


def _open_towards_the_extreme(sample: Sample) -> Iterator[Notice]:
    """`>x` among maxima and `<x` among minima, whose face value errs on the unsafe side."""
    ends = [(o.lower, o.upper)[:: sample.sign] for o in sample.gauged]
    if count := sum(mild is not None and extreme is None for mild, extreme in ends):
        message = msg(
            "In {count} of {n} years the true value was more extreme than the one fitted, so the "
            "estimates are too mild.",
            count=count,
            n=len(ends),
        )
        many = count > _MANY_BOUNDS * len(ends)
        yield Notice("bounds-in-tail", "critical" if many else "caution", message)


def _disagreement(adoption: Adoption, settings: AdoptionSettings) -> Iterator[Notice]:
    test = adoption.test
    decides = settings.adopt == "gumbel-test" and adoption.historical_test is None
    if test is None or test.exact_p_value is None:
        return
    if (test.exact_p_value < test.level) == test.rejected:
        return
    if decides:
        text = msg(
            "The two tests of k = 0 disagree: the z rule, which decides, gives p = {p:.3f}, and "
            "the exact test {exact:.3f}, on the other side of {level}."
        )
    else:
        text = msg(
            "The two tests of k = 0 disagree: the z rule gives p = {p:.3f}, and the exact test "
            "{exact:.3f}, on the other side of {level}. Neither chooses the distribution here."
        )
    message = replace(
        text, values={"p": test.p_value, "exact": test.exact_p_value, "level": test.level}
    )
    yield Notice("tests-disagree", "caution" if decides else "note", message)
