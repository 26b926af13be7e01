"""For the auditor: the methods actually used with their sources, the settings and the digest."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pydantic import JsonValue

from hydrofreq.analysis.results import StationResult
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.storage import digest
from hydrofreq.report.language import NO_BREAK
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views.distributions import parameter_name, parameter_value
from hydrofreq.report.views.table import Fact, facts
from hydrofreq.report.vocabulary import candidate_name
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import estimator_of

SOURCES = {
    "Lubès & Masson": (
        "Lubès, H. & Masson, J.-M. Méthode des moments de probabilité pondérés. Application à la "
        "loi de Jenkinson. ORSTOM, Université Montpellier II."
    ),
    "Brunet-Moret": "Brunet-Moret, Y. Statistiques de rangs. ORSTOM.",
    "El Adlouni et al.": (
        "El Adlouni, S., Ouarda, T. B. M. J. & Bobée, B. (2003). Estimation des paramètres des "
        "distributions statistiques par les L-moments. INRS-ETE, R-682."
    ),
    "Sneyers & Van Isacker": (
        "Sneyers, R. & Van Isacker, J. Sur l’ajustement de la loi de répartition de Fisher-Tippett "
        "du type I au moyen des estimateurs de Kimball. Institut Royal Météorologique de Belgique."
    ),
    "Rosbjerg et al.": (
        "Rosbjerg, D., Corréa, J. & Rasmussen, P. F. (1992). Justification des formules de "
        "probabilité empirique basées sur la médiane de la statistique d’ordre. Revue des "
        "sciences de l’eau, 5(4), 529–540."
    ),
    "Martins & Stedinger": (
        "Martins, E. S. & Stedinger, J. R. (2000). Generalized maximum-likelihood generalized "
        "extreme-value quantile estimators for hydrologic data. Water Resources Research, 36(3), "
        "737–744."
    ),
    "Hosking & Wallis": (
        "Hosking, J. R. M. & Wallis, J. R. (1997). Regional frequency analysis: an approach based "
        "on L-moments. Cambridge University Press."
    ),
    "Bulletin 17C": (
        "England, J. F. et al. (2019). Guidelines for determining flood flow frequency: "
        "Bulletin 17C. USGS Techniques and Methods 4-B5."
    ),
}

Method = tuple[Message, str | None]

ESTIMATORS: dict[str, Method] = {
    "lmoments": (
        msg("L-moments, from unbiased probability-weighted moments (PWM)"),
        "Lubès & Masson",
    ),
    "pwm-hosking": (msg("PWM on the plotting position (i − 0.35)/n"), "Lubès & Masson"),
    "pwm-sinclair": (msg("PWM on Sinclair’s plotting position"), "Lubès & Masson"),
    "projection": (
        msg("Orthogonal projection of the L-moment ratios on the distribution’s curve"),
        "El Adlouni et al.",
    ),
    "kimball": (msg("Kimball’s estimators, corrected for bias"), "Sneyers & Van Isacker"),
    "moments": (msg("Ordinary moments"), None),
    "mle": (msg("Maximum likelihood, with a check of the optimum"), None),
    "gmle": (msg("Maximum likelihood with a prior on k"), "Martins & Stedinger"),
    "ema": (msg("Expected moments algorithm on the logarithms"), "Bulletin 17C"),
    "bayes": (
        msg("Medians of the calibrated draws, weighted by a normal prior on the shape"),
        None,
    ),
    "index-flood": (msg("The region’s growth curve times the station’s mean"), "Hosking & Wallis"),
    "trend": (
        msg("Maximum likelihood, with the location and log-scale linear in covariates"),
        None,
    ),
}

INTERVALS: dict[str, Method] = {
    "calibrated": (
        msg(
            "Calibrated: a generalized pivotal interval, from simulated samples matched to the "
            "record’s L-moments, built to miss equally often on either side"
        ),
        None,
    ),
    "asymptotic": (msg("Asymptotic: from the large-sample variance of the estimator"), None),
    "monte-carlo": (
        msg("Monte Carlo: refitting samples drawn from the fitted distribution"),
        "Brunet-Moret",
    ),
    "profile": (msg("Profile likelihood"), None),
    "order-statistics": (
        msg("Order statistics: from the ranked observations alone"),
        "Brunet-Moret",
    ),
    "credible": (msg("Credible: percentiles of the weighted draws"), None),
    "regional": (
        msg("Regional: from simulated regions with the observed correlation and spread"),
        "Hosking & Wallis",
    ),
}

SCREENINGS: dict[str, Method] = {
    "mann-kendall": (msg("Mann-Kendall, corrected for ties and continuity"), None),
    "pettitt": (msg("Pettitt, with its approximate p-value"), None),
    "wald-wolfowitz": (msg("Wald-Wolfowitz serial test at lag one"), None),
    "low-outliers": (msg("Multiple Grubbs-Beck test"), "Bulletin 17C"),
    "single": (msg("Single Grubbs-Beck test at 10% on the years that are not zero"), None),
    "fixed": (msg("Low outliers by a fixed threshold, without a test"), None),
    "zeros": (msg("No test for low outliers: only zeros count as such"), None),
}


@dataclass(frozen=True)
class Audit:
    reading: tuple[Fact, ...]
    methods: tuple[Fact, ...]
    parameters: tuple[Fact, ...]
    sources: tuple[str, ...]
    trail: tuple[Fact, ...]
    checksums: tuple[Fact, ...]
    """What a sheet prints in place of the trail."""


def _position(name: str) -> Method:
    if name == "median":
        return msg("Exact median of each rank’s probability"), "Rosbjerg et al."
    if name == "hirsch-stedinger":
        return msg("Hirsch-Stedinger, which allows for the perception thresholds"), "Bulletin 17C"
    if name == "brunet-moret":
        return msg("Ranks within the historical period"), "Brunet-Moret"
    return msg("The formula named “{name}”", name=name), None


def _methods(result: StationResult) -> Iterator[tuple[Message, list[Method]]]:
    intervals = result.intervals
    if result.status != "ok" or intervals.design is None:
        return
    screened = [SCREENINGS[t.variant or t.name] for t in result.fits.screening if not t.skipped]
    yield msg("Screening"), screened
    estimators = {estimator_of(levels.candidate) for levels in intervals.candidates}
    yield msg("Estimators"), [method for name, method in ESTIMATORS.items() if name in estimators]
    if any(fit.anderson_darling_p is not None for fit in result.fits.candidates):
        refitted = msg("Anderson-Darling, its p-value from simulated samples that are fitted again")
        yield msg("Goodness of fit"), [(refitted, None)]
    tests: list[Method] = []
    if result.sample.over_threshold:
        pareto = msg(
            "Excesses over the threshold, at random times; T is 1 over the yearly chance of at "
            "least one event. The calibrated interval matches their L-CV, and counts the "
            "uncertainty of their rate"
        )
        yield msg("Events"), [(pareto, None)]
        tests.append((msg("z = k √(3n/4), two-sided; the exact p-value is simulated"), None))
    elif result.adoption.test:
        pwm = msg(
            "z = k √(n/0.5633), two-sided; the exact p-value is simulated from Gumbel samples of "
            "the same size"
        )
        tests.append((pwm, "Lubès & Masson"))
    if result.adoption.historical_test:
        tests.append(
            (msg("Ratio of the censored likelihoods of the GEV and Gumbel distributions"), None)
        )
    yield msg("Test of k = 0"), tests
    every = (intervals.design, *intervals.candidates, *intervals.methods)
    used = {e.method for e in every if any((v.lower, v.upper) != (None, None) for v in e.levels)}
    yield msg("Intervals"), [method for name, method in INTERVALS.items() if name in used]
    if result.fits.plotting_position:
        yield msg("Plotting position"), [_position(result.fits.plotting_position)]
    if intervals.risks:
        risk = msg("1 − (1 − 1/T) to the power of the design life, for independent years")
        yield msg("Risk"), [(risk, "Brunet-Moret")]
    if intervals.trend and intervals.trend.risks:
        risk = msg("1 − the product of each year’s chance of not reaching the value")
        yield msg("Risk with the trend"), [(risk, None)]


def _setting(value: JsonValue) -> str:
    """As it would be written in the config, and so not in the reader's number format."""
    if isinstance(value, list):
        return f"[{', '.join(map(_setting, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(_settings(value)) + "}"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def _settings(settings: dict[str, JsonValue], prefix: str = "") -> Iterator[str]:
    for key, value in sorted(settings.items()):
        if isinstance(value, dict):
            yield from _settings(value, f"{prefix}{key}.")
        elif value is not None and value != []:
            yield f"{prefix}{key}:{NO_BREAK}{_setting(value)}"


def settings_and_versions(
    settings: dict[str, JsonValue], versions: dict[str, str]
) -> list[tuple[Message, str]]:
    """The two lines that every audit trail has."""
    named = (f"{name}{NO_BREAK}{version}" for name, version in sorted(versions.items()))
    return [
        (msg("Settings"), " · ".join(_settings(settings))),
        (msg("Versions"), " · ".join(named)),
    ]


def _parameters(presenter: Presenter) -> Iterator[tuple[Message, str]]:
    say, size = presenter.language.say, max(map(abs, presenter.gauged_values))

    def telling(bound: float | None) -> bool:
        """Zero is every flow's bound, and one that is astronomically far binds nothing."""
        return bound is not None and 1e-4 * size < abs(bound) < 1e3 * size

    for fit in presenter.result.fits.candidates:
        if fit.failure or fit.name in (presenter.adopted, presenter.interval_from):
            continue
        figures = [
            f"{say(parameter_name(presenter, fit, name))} {parameter_value(presenter, name, value)}"
            for name, value in fit.parameters.items()
        ]
        if telling(fit.lower_bound):
            figures.append(say(msg("lower bound {value}", value=presenter.value(fit.lower_bound))))
        if telling(fit.upper_bound):
            figures.append(say(msg("upper bound {value}", value=presenter.value(fit.upper_bound))))
        yield candidate_name(fit.name), " · ".join(f.replace(" ", NO_BREAK) for f in figures)


def sample_audit(sample: Sample, presentation: Presentation) -> Audit:
    """The parts of an audit trail that do not depend on the method: files, settings, checksums."""
    language = presentation.language
    data = (msg("SHA-256 of the data"), sample.digest)
    return Audit(
        reading=facts(
            language,
            [
                (msg("Files"), " · ".join(sample.sources)),
                (msg("How they were read"), " ".join(map(language.say, sample.reading))),
            ],
        ),
        methods=(),
        parameters=(),
        sources=(),
        trail=facts(
            language, [*settings_and_versions(presentation.analysis, presentation.versions), data]
        ),
        checksums=facts(
            language,
            [
                ("hydrofreq", presentation.versions.get("hydrofreq")),
                (msg("SHA-256 of the settings"), digest(presentation.analysis)),
                data,
            ],
        ),
    )


def audit(presenter: Presenter, presentation: Presentation) -> Audit:
    sample, language = presenter.sample, presenter.language
    groups = list(_methods(presenter.result))
    cited = {source for _, methods in groups for _, source in methods}

    def described(methods: list[Method]) -> str:
        return " ".join(
            f"{language.say(text)} ({source})." if source else f"{language.say(text)}."
            for text, source in methods
        )

    return replace(
        sample_audit(sample, presentation),
        methods=facts(language, ((label, described(methods)) for label, methods in groups)),
        parameters=facts(language, _parameters(presenter) if groups else ()),
        sources=tuple(sorted(text for name, text in SOURCES.items() if name in cited)),
    )
