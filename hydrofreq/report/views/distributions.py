"""For the hydrologist: the k = 0 test, the candidates, the interval methods and the risk."""

from collections.abc import Iterator
from dataclasses import dataclass

from hydrofreq.analysis.results import CandidateFit, Estimate, ShapeTest
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report import precision
from hydrofreq.report.language import NO_VALUE
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.summary import limit_columns
from hydrofreq.report.views.table import Column, Fact, Footnotes, Table, Words, facts, table
from hydrofreq.report.vocabulary import (
    INTERVALS,
    PARAMETERS,
    SIGN_OF_K,
    candidate_name,
    distribution_in_words,
)
from hydrofreq.stats.catalogue import distribution_of


@dataclass(frozen=True)
class Verdict:
    text: str
    figures: tuple[Fact, ...]


def verdicts(presenter: Presenter) -> tuple[Verdict, ...]:
    adoption = presenter.result.adoption
    return tuple(_verdict(presenter, t) for t in (adoption.test, adoption.historical_test) if t)


def reading_of_k(presenter: Presenter) -> str:
    sentences = [SIGN_OF_K]
    if presenter.minima:
        sentences.append(
            msg("For minima the test is made on the negated values, so on the lower tail.")
        )
    if presenter.condition:
        sentences.append(msg("The test makes no allowance for the trend."))
    return " ".join(map(presenter.language.say, sentences))


def _verdict(presenter: Presenter, test: ShapeTest) -> Verdict:
    language = presenter.language
    level = language.percent(test.level)
    if test.method != "likelihood-ratio":
        name = msg("The test on the gauged record")
    else:
        name = msg("The likelihood-ratio test, which uses the historical information,")
    if test.method == "excesses":
        text = (
            msg(
                "The test rejects k = 0 at the {level} level: the excesses are not exponential.",
                level=level,
            )
            if test.rejected
            else msg(
                "The test does not reject k = 0 at the {level} level: the excesses may be "
                "exponential.",
                level=level,
            )
        )
    elif not test.rejected:
        text = msg(
            "{test} does not reject k = 0 at the {level} level: the record is compatible with a "
            "Gumbel distribution.",
            test=name,
            level=level,
        )
    elif test.k < 0:
        text = msg(
            "{test} rejects k = 0 at the {level} level: the tail is heavier than a Gumbel "
            "distribution’s.",
            test=name,
            level=level,
        )
    else:
        text = msg(
            "{test} rejects k = 0 at the {level} level: the tail is lighter than a Gumbel "
            "distribution’s.",
            test=name,
            level=level,
        )
    exact = test.exact_p_value
    figures = [
        (msg("Shape k"), language.number(test.k, ".3f")),
        (msg("Statistic z"), None if test.z is None else language.number(test.z, ".2f")),
        (msg("Deviance"), None if test.deviance is None else language.number(test.deviance, ".2f")),
        (msg("p-value"), precision.p_value(test.p_value, language)),
        (msg("Exact p-value"), None if exact is None else precision.p_value(exact, language)),
    ]
    return Verdict(language.say(text), facts(language, figures))


def candidates_table(presenter: Presenter) -> Table:
    language, fits = presenter.language, presenter.result.fits.candidates
    periods, headline = presenter.key_periods(), presenter.headline
    estimate = presenter.heading(msg("Estimate"))
    interval = msg("{confidence} interval", confidence=presenter.confidence)
    history = any(fit.uses_history for fit in fits) or bool(presenter.sample.thresholds)
    columns = [
        Column(msg("Distribution and estimator"), "text"),
        *[Column(msg("Uses history"), "text")] * history,
        *(Column(presenter.in_years(i), "main" * (i == headline), estimate) for i in periods),
        Column(presenter.in_years(headline), "span", interval),
        Column("A²", group=msg("Goodness of fit")),
        Column("p", group=msg("Goodness of fit")),
        Column("AIC", group=msg("Goodness of fit")),
        Column("BIC", group=msg("Goodness of fit")),
    ]

    def figure(value: float | None, spec: str) -> str:
        return NO_VALUE if value is None else language.number(value, spec)

    rows: list[list[Words]] = []
    footnotes = Footnotes()
    for fit in fits:
        levels = presenter.levels(fit.name)
        marks = sorted(map(footnotes.mark, _candidate_notes(presenter, fit)))
        name = " ".join([language.say(candidate_name(fit.name)), *marks])
        if levels is None:
            rows.append([name, fit.failure or NO_VALUE])
            continue
        rows.append(
            [
                name,
                *[msg("yes") if fit.uses_history else msg("no")] * history,
                *(presenter.value(levels.levels[i].value) for i in periods),
                presenter.interval(levels.levels[headline]),
                figure(fit.anderson_darling, ".2f"),
                precision.p_value(fit.anderson_darling_p, language),
                figure(fit.aic, ".1f"),
                figure(fit.bic, ".1f"),
            ]
        )
    key = msg(
        "The shaded row is adopted. A² is the Anderson-Darling statistic; a small p speaks against "
        "the distribution. AIC and BIC are taken at each distribution’s likelihood optimum; lower "
        "is better."
    )
    styles = {i: "headline" for i, fit in enumerate(fits) if fit.name == presenter.adopted}
    notes = [" ".join(map(language.say, (key, *_shared_interval(presenter)))), footnotes.text]
    return table(language, columns, rows, styles=styles, notes=notes)


def _shared_interval(presenter: Presenter) -> Iterator[Message]:
    candidates = presenter.result.intervals.candidates
    distributions = [
        distribution_of(levels.candidate) for levels in candidates if levels.method == "calibrated"
    ]
    if len(set(distributions)) < len(distributions):
        yield msg("Estimators of one distribution share its calibrated interval.")


def _candidate_notes(presenter: Presenter, fit: CandidateFit) -> Iterator[str]:
    levels = presenter.levels(fit.name)
    yield from map(presenter.language.say, fit.notes)
    if presenter.borrows_interval and fit.name == presenter.adopted:
        yield presenter.language.say(
            msg("This interval takes k = 0 as known; the design table’s does not.")
        )
    if levels and levels.levels[presenter.headline].on_a_limit:
        yield presenter.language.say(msg("A limit is moved to hold the estimate."))
    if levels and levels.note:
        yield presenter.language.say(levels.note)
    elif levels and levels.method != presenter.design.method:
        yield presenter.language.say(msg("Interval: {method}.", method=INTERVALS[levels.method]))


def parameter_name(presenter: Presenter, fit: CandidateFit, name: str) -> Message:
    if (distribution_of(fit.name), name) == ("gumbel", "scale") and not presenter.minima:
        return msg("scale (gradex)")
    return PARAMETERS[name]


def parameter_value(presenter: Presenter, name: str, value: float | None) -> str:
    if value is not None and name.endswith(("k", "h", "skewness", "delta")):
        return presenter.language.number(value, ".3f")
    digits = presenter.digits if name in ("location", "mean") else precision.USUAL_DIGITS
    return precision.significant(value, presenter.language, digits + 1)


def parameters_table(presenter: Presenter) -> Table:
    """The parameters of the adopted distribution, and of the distribution that lends it its
    interval."""
    columns = [
        Column(msg("Parameter"), "text"),
        Column(msg("Estimate"), "main"),
        *limit_columns(msg("{confidence} interval", confidence=presenter.confidence)),
    ]
    rows: list[list[Words]] = []
    for candidate in dict.fromkeys((presenter.adopted, presenter.interval_from)):
        fit, levels = presenter.fit(candidate), presenter.levels(candidate)
        rows.append(
            [presenter.adopted_distribution if presenter.condition else candidate_name(candidate)]
        )
        for name, value in fit.parameters.items():
            limits = (levels.parameters if levels else {}).get(name, Estimate(value))
            figures = (
                parameter_value(presenter, name, v) for v in (value, limits.lower, limits.upper)
            )
            rows.append([parameter_name(presenter, fit, name), *figures])
    styles = {i: "subheading" for i, row in enumerate(rows) if len(row) == 1}
    return table(presenter.language, columns, rows, styles=styles, share=0.47)


def methods_table(presenter: Presenter) -> Table | None:
    methods, periods = presenter.result.intervals.methods, presenter.key_periods()
    if not methods:
        return None
    columns = [Column(msg("Method"), "text")]
    for i in periods:
        columns += limit_columns(presenter.in_years(i))
    rows: list[list[Words]] = []
    notes = [
        msg(
            "{confidence} limits ({unit}) for the {distribution}. The design table uses the "
            "shaded row.",
            confidence=presenter.confidence,
            unit=presenter.unit,
            distribution=distribution_in_words(presenter.interval_from),
        )
    ]
    footnotes = Footnotes()
    for levels in methods:
        name = presenter.language.say(INTERVALS[levels.method])
        name = name[0].upper() + name[1:]
        limits = [limit for i in periods for limit in presenter.limits(levels.levels[i])]
        if levels.note and set(limits) == {NO_VALUE}:
            rows.append([name, levels.note])
            continue
        note = levels.note
        if levels.failed_draws and not note:
            note = nmsg(
                "{count} simulated fit failed and is left out.",
                "{count} simulated fits failed and are left out.",
                levels.failed_draws,
            )
        if note:
            name += " " + footnotes.mark(presenter.language.say(note))
        rows.append([name, *limits])
    styles = {i: "headline" for i, m in enumerate(methods) if m.method == presenter.design.method}
    return table(presenter.language, columns, rows, styles=styles, notes=[*notes, footnotes.text])


def risk_table(presenter: Presenter) -> Table | None:
    risks, language = presenter.result.intervals.risks, presenter.language
    if not risks:
        return None
    periods = presenter.key_periods()
    if presenter.minima:
        reached = msg("Chance of falling below the value of")
    else:
        reached = msg("Chance of exceeding the value of")
    held = msg("To hold that chance to {risk}", risk=language.percent(risks[0].accepted))
    columns = [
        Column(msg("Design life (years)")),
        *(Column(presenter.in_years(i), group=reached) for i in periods),
        Column(msg("return period"), group=held),
        Column(presenter.heading(msg("estimate")), "main", held),
        Column(msg("{confidence} interval", confidence=presenter.confidence), "span", held),
    ]
    rows = (
        [
            str(risk.years),
            *(precision.chance(risk.chances[i], language) for i in periods),
            precision.years(risk.return_period, language),
            presenter.value(risk.level.value),
            presenter.interval(risk.level),
        ]
        for risk in risks
    )
    note = msg("The chance is that of at least one such year within the design life.")
    return table(language, columns, rows, notes=[note])
