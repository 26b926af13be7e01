"""A station's trend, and how many of a network's trends are more than chance."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hydrofreq.analysis.results import TrendResults
from hydrofreq.analysis.screening import LEVEL
from hydrofreq.analysis.trend import stated
from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.table import Column, Table, Words, table
from hydrofreq.report.vocabulary import distribution_name
from hydrofreq.stats.catalogue import distribution_of


@dataclass(frozen=True)
class TrendView:
    text: str
    tables: tuple[Table, ...]


def trend_view(presenter: Presenter) -> TrendView | None:
    if (trend := presenter.result.intervals.trend) is None:
        return None
    text = msg(
        "By maximum likelihood ({distribution}), the {period}-year value for {at} is {level} with "
        "the trend, and {stationary} without it.",
        distribution=distribution_name(trend.candidate),
        period=presenter.period(presenter.headline),
        at=stated(trend.at),
        level=presenter.with_unit(presenter.value(trend.level)),
        stationary=presenter.with_unit(presenter.value(trend.stationary)),
    )
    sentences = [text]
    if not presenter.condition:
        sentences.append(
            msg("The design table does not allow for it: set adopt to trend to change that.")
            if presenter.trend_is_configured
            else msg("The design table does not allow for it: set trend and adopt to change that.")
        )
    tables = (_models(presenter, trend), _slopes(presenter, trend), _risks(presenter, trend))
    return TrendView(
        " ".join(map(presenter.language.say, sentences)), tuple(t for t in tables if t.rows)
    )


def _models(presenter: Presenter, trend: TrendResults) -> Table:
    language = presenter.language
    columns = [
        Column(msg("Model"), "text"),
        Column(msg("Log-likelihood")),
        Column("AIC"),
        Column("p"),
    ]
    rows: list[list[Words]] = []
    for model in trend.models:
        kind = msg("no trend") if model.stationary else msg("with the trend")
        name = msg(
            "{distribution}, {estimator}",
            distribution=distribution_name(model.distribution),
            estimator=kind,
        )
        figures = (language.number(x or 0.0, ".2f") for x in (model.log_likelihood, model.aic))
        p = precision.p_value(model.p_value, language)
        rows.append([name, model.failure] if model.failure else [name, *figures, p])
    note = msg("p is that of the likelihood ratio against no trend. A lower AIC is better.")
    return table(language, columns, rows, notes=[note])


def _slopes(presenter: Presenter, trend: TrendResults) -> Table:
    language = presenter.language
    columns = [
        Column(msg("Change for each unit of a covariate"), "text"),
        Column(msg("Estimate"), "main"),
        Column(msg("{confidence} interval", confidence=presenter.confidence), "span"),
    ]
    labels = {
        f"location_{name}": msg("location ({unit}), with {name}", unit=presenter.unit, name=name)
        for name in trend.location
    }
    labels |= {
        f"log_scale_{name}": msg("logarithm of the scale, with {name}", name=name)
        for name in trend.scale
    }
    rows: list[list[Words]] = []
    for model in trend.models:
        for key in labels if model.distribution == distribution_of(trend.candidate) else ():
            if slope := model.parameters.get(key):
                value, lower, upper = (
                    precision.significant(x, language)
                    for x in (slope.value, slope.lower, slope.upper)
                )
                rows.append(
                    [labels[key], value, msg("{lower} to {upper}", lower=lower, upper=upper)]
                )
    return table(language, columns, rows)


def _risks(presenter: Presenter, trend: TrendResults) -> Table:
    """Over each design life: the chance of the headline value, and the level to design for."""
    language = presenter.language
    value = presenter.with_unit(presenter.value(presenter.design.levels[presenter.headline].value))
    if presenter.minima:
        reached = msg("Chance of falling below {value}", value=value)
    else:
        reached = msg("Chance of passing {value}", value=value)
    # Results of earlier releases hold the figure only among the risks without a trend.
    stationary = presenter.result.intervals.risks
    accepted = stationary[0].accepted if stationary else trend.accepted_risk
    risk: Words = language.percent(accepted) if accepted else msg("the accepted risk")
    columns = [
        Column(msg("Design life (years)")),
        Column(reached),
        Column(presenter.heading(msg("To hold that chance to {risk}", risk=risk)), "main"),
    ]
    rows = (
        [str(life.years), precision.chance(life.chance, language), presenter.value(life.level)]
        for life in trend.risks
    )
    return table(language, columns, rows, notes=list(_risk_notes(presenter, trend)))


def _risk_notes(presenter: Presenter, trend: TrendResults) -> Iterator[Message]:
    at = stated(trend.at)
    if trend.continues:
        yield msg(
            "From {at}, with the trend going on unchanged, which the record cannot show.", at=at
        )
    elif "year" in trend.at:
        yield msg(
            "Every year is taken to be like {at}. State trend.at.year to let the trend go on.",
            at=at,
        )
    else:
        yield msg("Every year is taken to have {at}.", at=at)
    if presenter.minima and any(life.level == 0 for life in trend.risks):
        yield msg("A level of 0 means that even the chance of reaching zero is greater than that.")
    if any(life.level is None for life in trend.risks):
        yield msg("A dash marks a life over which the trend gives no finite level.")


def q_values(p_values: Mapping[str, float]) -> dict[str, float]:
    """Benjamini and Hochberg's: the least share of false discoveries at which each is one."""
    stations = sorted(p_values, key=p_values.__getitem__, reverse=True)
    scaled = [p_values[s] * len(stations) / (len(stations) - i) for i, s in enumerate(stations)]
    return dict(zip(stations, np.minimum.accumulate(scaled).tolist(), strict=True))


def network_trends(tests: Mapping[str, tuple[float, float]], language: Language) -> str | None:
    """`tests` has each station's slope and p-value."""
    if len(tests) < 2:
        return None
    q = q_values({station: p for station, (_, p) in tests.items()})
    found = [slope for station, (slope, _) in tests.items() if q[station] < LEVEL]
    message: Message = msg(
        "Of {tested} stations tested, {count} show a trend at the 5% level, where chance alone "
        "would give about {expected}. With false discoveries held to 5%, {rising} rise and "
        "{falling} fall: see trend_q_value in stations.csv. Neighbouring rivers share their "
        "floods, so these are fewer separate pieces of evidence.",
        tested=len(tests),
        count=sum(p < LEVEL for _, p in tests.values()),
        expected=language.number(LEVEL * len(tests), ".0f" if len(tests) > 60 else ".1f"),
        rising=sum(slope > 0 for slope in found),
        falling=sum(slope <= 0 for slope in found),
    )
    return language.say(message)
