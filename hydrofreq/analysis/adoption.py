"""The gumbel_test stage: the test of k = 0, and the candidate that gives the design values."""

from dataclasses import replace

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.fitting import candidate_fit, with_criteria
from hydrofreq.analysis.notices.adoption import adoption_notices, passed_by_the_data
from hydrofreq.analysis.results import Adoption, CandidateFit, Fits, ShapeTest, UsedSkew
from hydrofreq.analysis.screening import p_in_words
from hydrofreq.analysis.settings import BY_LIKELIHOOD, BY_LMOMENTS, OF_EXCESSES, AdoptionSettings
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of, entry_of
from hydrofreq.stats.details import EmaDetails
from hydrofreq.stats.model import Fit
from hydrofreq.stats.significance.shape import exponential_test, gumbel_test, likelihood_ratio_test

# The exact p-value's simulation, cut down for synthetic records of thousands of years.
_TEST_DRAWS, _FEWEST_DRAWS = 10_000, 100
_TEST_VALUES = 10_000_000

_BY_NAME = msg("This distribution is adopted because the config names it.")
_BY_PRESET: dict[str | None, Message] = {
    "network": msg(
        "The preset network adopts the GEV distribution with a prior on its shape, whatever the "
        "test of k = 0 finds."
    ),
    "bulletin17c": msg(
        "The preset bulletin17c follows Bulletin 17C, which prescribes the log-Pearson type III "
        "distribution by expected moments, whatever the test of k = 0 finds."
    ),
}


def adopt(sample: Sample, fits: Fits, settings: AdoptionSettings) -> Adoption:
    """Both tests are reported whatever the rule. A rule that cannot be met adopts nothing."""
    if fits.status != "ok":
        return Adoption(fits.status, fits.reason)
    fitter = Fitter.from_fits(sample, settings, fits)
    if fits.tables_only and settings.adopt == "aic":
        fits = replace(fits, candidates=tuple(with_criteria(c, fitter) for c in fits.candidates))
    test, untested = _pwm_test(fitter, settings)
    historical, unused = _likelihood_ratio_test(fitter, settings)
    adoption = Adoption("ok", test=test, historical_test=historical)
    try:
        if settings.adopt == "gumbel-test":
            adoption = _by_test(adoption, untested, unused)
        else:
            name, reason = _RULES.get(settings.adopt, _named)(fitter, fits, settings)
            adoption = replace(adoption, candidate=name, interval_from=name, reason=reason)
        notices = tuple(adoption_notices(adoption, fitter, fits, settings))
    except HydrofreqError as error:
        return Adoption("not_fitted", error.message, test, historical)
    skew = _skew(fitter.fit(str(adoption.candidate)))
    return replace(adoption, notices=(*adoption.notices, *notices), skew=skew)


def _skew(fit: Fit) -> UsedSkew | None:
    """Which skew a Bulletin 17C fit took. Other fits have no such choice."""
    if not isinstance(fit.details, EmaDetails):
        return None
    used = float(fit.parameters["log10_skewness"])
    return UsedSkew(fit.details.skew_option, used, fit.details.station_skew)


def choose(fitter: Fitter, settings: AdoptionSettings) -> tuple[str, str]:
    """The candidates that a rule takes the estimates and the limits from, for gauged years alone,
    and without the measures and warnings of a report."""
    if settings.adopt == "gumbel-test":
        test, untested = _pwm_test(fitter, settings, _FEWEST_DRAWS)
        found = _by_test(Adoption("ok", test=test), untested, None)
        return str(found.candidate), str(found.interval_from)
    candidates = tuple(candidate_fit(name, fitter, measured=False) for name in settings.candidates)
    if settings.adopt == "aic":
        candidates = tuple(with_criteria(candidate, fitter) for candidate in candidates)
    fits = Fits("ok", candidates=candidates)
    name, _ = _RULES[settings.adopt](fitter, fits, settings)
    return name, name


def _pwm_test(
    fitter: Fitter, settings: AdoptionSettings, draws: int = _TEST_DRAWS
) -> tuple[ShapeTest | None, Message | None]:
    draws = min(draws, max(_FEWEST_DRAWS, _TEST_VALUES // len(fitter.values)))
    level, seed, over = settings.test_level, settings.seed, fitter.sample.over_threshold
    try:
        if over:
            test = exponential_test(
                fitter.ordered,
                over.threshold,
                level,
                step=fitter.rounding_step,
                draws=draws,
                seed=seed,
            )
        else:
            test = gumbel_test(
                fitter.ordered,
                level,
                fitter.sample.extreme,
                nonnegative=fitter.nonnegative,
                draws=draws,
                seed=seed,
            )
    except HydrofreqError as error:
        return None, error.message
    found = ShapeTest(
        "excesses" if over else "pwm", test.k, test.p_value, test.level, test.rejected, test.z
    )
    return replace(found, exact_p_value=test.exact_p_value), None


def _likelihood_ratio_test(
    fitter: Fitter, settings: AdoptionSettings
) -> tuple[ShapeTest | None, Message | None]:
    if not fitter.has_history:
        return None, None
    try:
        test = likelihood_ratio_test(
            fitter.data, settings.test_level, nonnegative=fitter.nonnegative
        )
    except HydrofreqError as error:
        return None, error.message
    found = ShapeTest("likelihood-ratio", test.k, test.p_value, settings.test_level, test.rejected)
    return replace(found, deviance=test.deviance), None


def _by_test(adoption: Adoption, untested: Message | None, unused: Message | None) -> Adoption:
    """Not rejecting k = 0 does not show that it is 0, so the limits are the GEV's either way."""
    test = adoption.historical_test or adoption.test
    if test is None:
        raise HydrofreqError(msg("The test of k = 0 cannot be made. {why}", why=untested or ""))
    gev, gumbel = BY_LIKELIHOOD if adoption.historical_test else BY_LMOMENTS
    p = p_in_words(test.p_value)
    if test.method == "excesses":
        gev, gumbel = OF_EXCESSES
        reason = msg(
            "The test does not reject k = 0 ({p}), so the exponential distribution gives the "
            "estimates. The "
            "interval is the generalized Pareto’s, because k may still differ from 0.",
            p=p,
        )
        if test.rejected:
            reason = msg(
                "The test rejects k = 0 ({p}), so the generalized Pareto distribution is adopted.",
                p=p,
            )
    elif test.rejected:
        reason = msg("The test rejects k = 0 ({p}), so the GEV distribution is adopted.", p=p)
    else:
        reason = msg(
            "The test does not reject k = 0 ({p}), so the Gumbel distribution gives the "
            "estimates. The interval is the GEV's, because k may still differ from 0.",
            p=p,
        )
    if adoption.historical_test:
        reason = msg(
            "To use the historical information, both distributions are fitted by censored maximum "
            "likelihood and compared by their likelihood ratio. {verdict}",
            verdict=reason,
        )
    if unused:
        message = msg(
            "The fit with historical information failed, so the gauged years alone decide. {why}",
            why=unused,
        )
        adoption = replace(adoption, notices=(Notice("history-not-fitted", "critical", message),))
    name = gev if test.rejected else gumbel
    return replace(adoption, candidate=name, interval_from=gev, reason=reason)


def _fitted(fits: Fits) -> list[CandidateFit]:
    """Those among which a rule may choose. A trend is adopted only by name."""
    return [c for c in fits.candidates if c.failure is None and not entry_of(c.name).conditional]


def _by_aic(fitter: Fitter, fits: Fits, _: AdoptionSettings) -> tuple[str, Message]:
    """The AIC belongs to the distribution. Its estimator is the first listed that serves the data
    best."""
    historical = {
        distribution_of(c.name): 2 * (len(c.parameters) - fitter.fit(c.name).log_likelihood)
        for c in _fitted(fits)
        if c.uses_history and entry_of(c.name).optimises
    }
    aic = historical or {distribution_of(c.name): c.aic for c in _fitted(fits) if c.aic is not None}
    if not aic:
        raise HydrofreqError(msg("No candidate has an AIC, so none can be adopted by it."))
    best = min(aic, key=aic.__getitem__)
    name = min(
        (c for c in _fitted(fits) if distribution_of(c.name) == best),
        key=lambda c: (not c.uses_history, passed_by_the_data(fitter, c.name) is not None),
    ).name
    reason = msg("This distribution has the lowest AIC of the {n} that have one.", n=len(aic))
    if historical:
        reason = msg(
            "{reason} The AIC is that of the fit with historical information.", reason=reason
        )
    elif fitter.has_history:
        reason = msg("{reason} The AIC is that of the gauged years alone.", reason=reason)
    if unranked := tuple(
        dict.fromkeys(
            distribution_of(c.name) for c in _fitted(fits) if distribution_of(c.name) not in aic
        )
    ):
        reason = msg("{reason} Not compared: {laws}.", reason=reason, laws=unranked)
    return name, reason


def _first_admissible(fitter: Fitter, fits: Fits, _: AdoptionSettings) -> tuple[str, Message]:
    names = [candidate.name for candidate in fits.candidates]
    fitted = [candidate.name for candidate in _fitted(fits)]
    if not fitted:
        raise HydrofreqError(
            msg("No candidate could be fitted. {why}", why=fits.candidates[0].failure or "")
        )
    name = min(fitted, key=lambda name: passed_by_the_data(fitter, name) is not None)
    if name == names[0]:
        return name, msg("This distribution is adopted as the first of the candidates.")
    return name, msg(
        "This distribution is adopted because those listed before it ({others}) cannot be fitted, "
        "or have a bound that the record passes.",
        others=tuple(names[: names.index(name)]),
    )


def _named(fitter: Fitter, _: Fits, settings: AdoptionSettings) -> tuple[str, Message]:
    try:
        fitter.fit(settings.adopt)
    except HydrofreqError as error:
        reason = msg(
            "The config adopts {name}, which cannot be fitted. {why}",
            name=settings.adopt,
            why=error.message,
        )
        raise HydrofreqError(reason) from error
    return settings.adopt, _BY_PRESET.get(settings.adopting_preset, _BY_NAME)


_RULES = {"aic": _by_aic, "first": _first_admissible}
