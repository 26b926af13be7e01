"""The gumbel_test stage: the test of k = 0, and the candidate that gives the design values."""

from dataclasses import replace

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.fitting import candidate_fit, with_criteria
from hydrofreq.analysis.notices.adoption import adoption_notices, extreme_beyond_bound
from hydrofreq.analysis.results import Adoption, CandidateFit, Fits, ShapeTest, UsedSkew
from hydrofreq.analysis.screening import p_in_words
from hydrofreq.analysis.settings import BY_LIKELIHOOD, BY_LMOMENTS, OF_EXCESSES, AdoptionSettings
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of, entry_of
from hydrofreq.stats.details import EmaDetails
from hydrofreq.stats.model import Fit
from hydrofreq.stats.significance.shape import exponential_test, gumbel_test, likelihood_ratio_test

# The draws behind the exact p-value. Synthetic records of thousands of years get fewer, so that
# draws times years stays within `_TEST_VALUES`.
_TEST_DRAWS = 10_000
_FEWEST_DRAWS = 100
_TEST_VALUES = 10_000_000

_TESTED_CANDIDATES = {
    "pwm": BY_LMOMENTS,
    "likelihood-ratio": BY_LIKELIHOOD,
    "excesses": OF_EXCESSES,
}

_BY_NAME = msg("This distribution is adopted because the config names it.")
_BY_PRESET: dict[str | None, Message] = {
    "network": msg(
        "The preset network adopts the GEV distribution with a prior on its shape, whatever the "
        "test of k = 0 finds."
    ),
    "catchment": msg(
        "The preset catchment adopts the GEV distribution with a prior from like catchments, "
        "whatever the test of k = 0 finds."
    ),
    "bulletin17c": msg(
        "The preset bulletin17c follows Bulletin 17C, which prescribes the log-Pearson type III "
        "distribution by expected moments, whatever the test of k = 0 finds."
    ),
}


def adopt(sample: Sample, fits: Fits, settings: AdoptionSettings) -> Adoption:
    """Run the gumbel_test stage: test k = 0, and choose the candidate by the rule `settings.adopt`.

    The tests are reported whatever the rule. A rule that cannot be met adopts nothing, and the
    result says why.
    """
    if fits.status != "ok":
        return Adoption(fits.status, fits.reason)
    fitter = Fitter.from_fits(sample, settings, fits)
    if fits.tables_only and settings.adopt == "aic":
        fits = replace(fits, candidates=tuple(with_criteria(c, fitter) for c in fits.candidates))
    test, test_failure = _gauged_test(fitter, settings)
    historical_test, history_failure = _historical_test(fitter, settings)
    adoption = Adoption("ok", test=test, historical_test=historical_test)
    try:
        if settings.adopt == "gumbel-test":
            adoption = _adopt_by_test(adoption, test_failure, history_failure)
        else:
            rule = _RULES.get(settings.adopt, _adopt_by_name)
            name, reason = rule(fitter, fits, settings)
            adoption = replace(adoption, candidate=name, interval_from=name, reason=reason)
        notices = tuple(adoption_notices(adoption, fitter, fits, settings))
    except HydrofreqError as error:
        return Adoption("not_fitted", error.message, test, historical_test)
    skew = _used_skew(fitter.fit(str(adoption.candidate)))
    return replace(adoption, notices=(*adoption.notices, *notices), skew=skew)


def _used_skew(fit: Fit) -> UsedSkew | None:
    """The skew that a Bulletin 17C fit used. None for any other fit."""
    if not isinstance(fit.details, EmaDetails):
        return None
    used = float(fit.parameters["log10_skewness"])
    return UsedSkew(fit.details.skew_option, used, fit.details.station_skew)


def choose_candidates(fitter: Fitter, settings: AdoptionSettings) -> tuple[str, str]:
    """Apply the adoption rule alone: return the candidates for the estimates and for the limits.

    This is a quick form of `adopt` for backtests and comparisons. It makes no notices, and its test
    of k = 0 uses only the gauged years.
    """
    if settings.adopt == "gumbel-test":
        # The draws serve only the exact p-value, which does not decide.
        test, failure = _gauged_test(fitter, settings, _FEWEST_DRAWS)
        adoption = _adopt_by_test(Adoption("ok", test=test), failure, None)
        return str(adoption.candidate), str(adoption.interval_from)
    candidates = tuple(candidate_fit(name, fitter, measured=False) for name in settings.candidates)
    if settings.adopt == "aic":
        candidates = tuple(with_criteria(candidate, fitter) for candidate in candidates)
    fits = Fits("ok", candidates=candidates)
    name, _ = _RULES[settings.adopt](fitter, fits, settings)
    return name, name


def _gauged_test(
    fitter: Fitter, settings: AdoptionSettings, draws: int = _TEST_DRAWS
) -> tuple[ShapeTest | None, Message | None]:
    """Test k = 0 by L-moments on the gauged values. Return the test, or why it cannot be made."""
    draws = min(draws, max(_FEWEST_DRAWS, _TEST_VALUES // len(fitter.values)))
    over = fitter.sample.over_threshold
    try:
        if over:
            test = exponential_test(
                fitter.ordered,
                over.threshold,
                settings.test_level,
                step=fitter.rounding_step,
                draws=draws,
                seed=settings.seed,
            )
        else:
            test = gumbel_test(
                fitter.ordered,
                settings.test_level,
                fitter.sample.extreme,
                nonnegative=fitter.nonnegative,
                draws=draws,
                seed=settings.seed,
            )
    except HydrofreqError as error:
        return None, error.message
    result = ShapeTest(
        "excesses" if over else "pwm",
        test.k,
        test.p_value,
        test.level,
        test.rejected,
        z=test.z,
        exact_p_value=test.exact_p_value,
    )
    return result, None


def _historical_test(
    fitter: Fitter, settings: AdoptionSettings
) -> tuple[ShapeTest | None, Message | None]:
    """Test k = 0 by likelihood ratio, with the history. Return the test, or why it failed.

    Both are None for a station without historical information.
    """
    if not fitter.has_history:
        return None, None
    try:
        test = likelihood_ratio_test(
            fitter.data, settings.test_level, nonnegative=fitter.nonnegative
        )
    except HydrofreqError as error:
        return None, error.message
    result = ShapeTest(
        "likelihood-ratio", test.k, test.p_value, test.level, test.rejected, deviance=test.deviance
    )
    return result, None


def _adopt_by_test(
    adoption: Adoption, test_failure: Message | None, history_failure: Message | None
) -> Adoption:
    """Adopt the GEV if the test rejects k = 0, and otherwise Gumbel.

    Not rejecting k = 0 does not show that k is 0, so the limits are the GEV's either way. Over a
    threshold, the two are the generalized Pareto and the exponential. The test with historical
    information decides if there is one. The two failures say why a test could not be made.
    """
    test = adoption.historical_test or adoption.test
    if test is None:
        raise HydrofreqError(msg("The test of k = 0 cannot be made. {why}", why=test_failure or ""))
    if history_failure:
        message = msg(
            "The fit with historical information failed, so the gauged years alone decide. {why}",
            why=history_failure,
        )
        adoption = replace(adoption, notices=(Notice("history-not-fitted", "critical", message),))
    with_shape, without_shape = _TESTED_CANDIDATES[test.method]
    name = with_shape if test.rejected else without_shape
    return replace(adoption, candidate=name, interval_from=with_shape, reason=_verdict(test))


def _verdict(test: ShapeTest) -> Message:
    """Say what the deciding test of k = 0 found, and which distribution is therefore adopted."""
    p = p_in_words(test.p_value)
    if test.method == "excesses" and test.rejected:
        return msg(
            "The test rejects k = 0 ({p}), so the generalized Pareto distribution is adopted.", p=p
        )
    if test.method == "excesses":
        return msg(
            "The test does not reject k = 0 ({p}), so the exponential distribution gives the "
            "estimates. The interval is the generalized Pareto’s, because k may still differ "
            "from 0.",
            p=p,
        )
    if test.rejected:
        verdict = msg("The test rejects k = 0 ({p}), so the GEV distribution is adopted.", p=p)
    else:
        verdict = msg(
            "The test does not reject k = 0 ({p}), so the Gumbel distribution gives the "
            "estimates. The interval is the GEV's, because k may still differ from 0.",
            p=p,
        )
    if test.method == "likelihood-ratio":
        return msg(
            "To use the historical information, both distributions are fitted by censored maximum "
            "likelihood and compared by their likelihood ratio. {verdict}",
            verdict=verdict,
        )
    return verdict


def _eligible(fits: Fits) -> list[CandidateFit]:
    """The fitted candidates among which a rule may choose. A trend is adopted only by name."""
    return [c for c in fits.candidates if c.failure is None and not entry_of(c.name).conditional]


def _adopt_by_aic(fitter: Fitter, fits: Fits, _: AdoptionSettings) -> tuple[str, Message]:
    """Choose a candidate of the distribution with the lowest AIC, and give the reason.

    If any likelihood fit uses historical information, only those fits are compared. The AIC belongs
    to the distribution, so among its estimators the first listed is taken, preferring one that
    uses the history and then one whose bound the record does not pass.
    """
    eligible = _eligible(fits)
    with_history = {
        distribution_of(c.name): 2 * (len(c.parameters) - fitter.fit(c.name).log_likelihood)
        for c in eligible
        if c.uses_history and entry_of(c.name).optimises
    }
    gauged = {distribution_of(c.name): c.aic for c in eligible if c.aic is not None}
    aic = with_history or gauged
    if not aic:
        raise HydrofreqError(msg("No candidate has an AIC, so none can be adopted by it."))
    best = min(aic, key=lambda distribution: aic[distribution])

    def drawbacks(candidate: CandidateFit) -> tuple[bool, bool]:
        return not candidate.uses_history, bool(extreme_beyond_bound(fitter, candidate.name))

    chosen = min((c for c in eligible if distribution_of(c.name) == best), key=drawbacks)
    reason = msg("This distribution has the lowest AIC of the {n} that have one.", n=len(aic))
    if with_history:
        reason = msg(
            "{reason} The AIC is that of the fit with historical information.", reason=reason
        )
    elif fitter.has_history:
        reason = msg("{reason} The AIC is that of the gauged years alone.", reason=reason)
    distributions = dict.fromkeys(distribution_of(c.name) for c in eligible)
    if unranked := tuple(name for name in distributions if name not in aic):
        reason = msg("{reason} Not compared: {laws}.", reason=reason, laws=unranked)
    return chosen.name, reason


def _adopt_first(fitter: Fitter, fits: Fits, _: AdoptionSettings) -> tuple[str, Message]:
    """Choose the first fitted candidate whose bound the record does not pass, and say why.

    If the record passes the bound of every one, the first is chosen all the same.
    """
    names = [candidate.name for candidate in fits.candidates]
    fitted = [candidate.name for candidate in _eligible(fits)]
    if not fitted:
        raise HydrofreqError(
            msg("No candidate could be fitted. {why}", why=fits.candidates[0].failure or "")
        )
    admissible = [name for name in fitted if not extreme_beyond_bound(fitter, name)]
    name = (admissible or fitted)[0]
    if name == names[0]:
        return name, msg("This distribution is adopted as the first of the candidates.")
    return name, msg(
        "This distribution is adopted because those listed before it ({others}) cannot be fitted, "
        "or have a bound that the record passes.",
        others=tuple(names[: names.index(name)]),
    )


def _adopt_by_name(fitter: Fitter, _: Fits, settings: AdoptionSettings) -> tuple[str, Message]:
    """Choose the candidate that the config or its preset names, if it can be fitted."""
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


_RULES = {"aic": _adopt_by_aic, "first": _adopt_first}
