"""Page one: the record, the finding, the design table, and what should change one's trust in it."""

from dataclasses import dataclass, replace

from hydrofreq.analysis.results import Levels
from hydrofreq.analysis.trend import stated
from hydrofreq.core.messages import Message, Notice, msg, nmsg
from hydrofreq.core.months import name_season
from hydrofreq.report import wording
from hydrofreq.report.language import NO_BREAK, Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.others import other_in_a_sentence
from hydrofreq.report.views.table import Column, Fact, Table, Words, facts, table
from hydrofreq.report.vocabulary import (
    ESTIMATORS,
    INTERVALS,
    SEVERITIES,
    candidate_name,
    law_in_words,
)
from hydrofreq.stats.catalogue import entry_of, estimator_of
from hydrofreq.stats.risk import recurrence_interval


@dataclass(frozen=True)
class Remark:
    severity: str
    label: str
    text: str


def remark(notice: Notice, language: Language) -> Remark:
    label = language.say(SEVERITIES[notice.severity])
    return Remark(notice.severity, label, language.say(notice.message))


def identity(presenter: Presenter) -> tuple[str, ...]:
    """What is known of the place, for the line under its name."""
    station, language = presenter.sample.station, presenter.language
    parts = [language.say(msg("Station {id}", id=station.id))] if station.name else []
    if station.river and station.river.casefold() not in (station.name or "").casefold():
        parts.append(station.river)
    if station.area_km2:
        area = language.number(float(station.area_km2), ".4g")
        parts.append(language.say(msg("catchment {area} km²", area=area)))
    if station.latitude is not None and station.longitude is not None:
        north, east = latitude(station.latitude, language), longitude(station.longitude, language)
        parts.append(f"{north}{NO_BREAK * 2}{east}")
    return tuple(parts)


def latitude(degrees: float, language: Language, spec: str = ".3f") -> str:
    size = language.number(abs(degrees), spec)
    return language.say(msg("{size}° S", size=size) if degrees < 0 else msg("{size}° N", size=size))


def longitude(degrees: float, language: Language, spec: str = ".3f") -> str:
    size = language.number(abs(degrees), spec)
    return language.say(msg("{size}° W", size=size) if degrees < 0 else msg("{size}° E", size=size))


def record_facts(presenter: Presenter) -> tuple[Fact, ...]:
    sample = presenter.sample
    if not sample.observations:
        return ()
    length = nmsg("{count} year", "{count} years", round(sample.length))
    over = sample.over_threshold
    events = msg(
        "{count} above {threshold}",
        count=len(sample.gauged),
        threshold=presenter.with_unit(presenter.given(over.threshold if over else 0)),
    )
    record = presenter.language.say(length) + (f", {presenter.span}" if presenter.span else "")
    known = [o for o in sample.gauged if o.face_value is not None]
    extreme = None
    if top := max(known, key=lambda o: sample.sign * (o.face_value or 0), default=None):
        extreme = presenter.with_unit(presenter.observed(top))
        ties = sum(o.face_value == top.face_value for o in known)
        if ties > 1:
            extreme += f" ({presenter.language.say(nmsg('{count} year', '{count} years', ties))})"
        elif top.year is not None:
            extreme += f" ({presenter.year(top)})"
    fitted = presenter.result.status == "ok"
    return facts(
        presenter.language,
        [
            (msg("Series"), wording.quantity(sample)),
            (msg("Record used"), record),
            (msg("Events"), events if over else None),
            (msg("Lowest gauged") if presenter.minima else msg("Highest gauged"), extreme),
            (msg("Adopted distribution"), candidate_name(presenter.adopted) if fitted else None),
        ],
    )


def finding(presenter: Presenter) -> str:
    """The headline estimate, what its return period means, and what it rests on."""
    row, language = presenter.headline, presenter.language
    level = presenter.design.levels[row]
    estimate = replace(
        wording.terms(presenter.sample).estimate,
        values={
            "period": presenter.period(row),
            "value": presenter.with_unit(presenter.value(level.value)),
        },
    )
    if season := presenter.sample.season:
        estimate = msg(
            "{estimate} for the season {season}", estimate=estimate, season=name_season(season)
        )
    if level.value is None:
        first = msg("There is no estimate for {period} years.", period=presenter.period(row))
    elif level.lower is None or level.upper is None:
        first = msg("{estimate}; no full confidence interval can be given.", estimate=estimate)
    elif level.lower == level.upper:
        first = msg("{estimate}; both confidence limits are the same.", estimate=estimate)
    else:
        kind = (
            msg("credible interval")
            if presenter.design.method == "credible"
            else msg("confidence interval")
        )
        first = msg(
            "{estimate}, with a {confidence} {interval} of {lower} to {upper}.",
            estimate=estimate,
            confidence=presenter.confidence,
            interval=kind,
            lower=presenter.value(level.lower),
            upper=presenter.with_unit(presenter.value(level.upper)),
        )
    return " ".join(language.say(s) for s in (first, _meaning(presenter), _basis(presenter)) if s)


def _meaning(presenter: Presenter) -> Message | None:
    row = presenter.headline
    value = presenter.design.levels[row].value
    if value is None:
        return None
    chance = presenter.language.percent(1 / presenter.result.intervals.return_periods[row])
    if not presenter.minima:
        return msg("It has a {chance} chance of being exceeded in any one year.", chance=chance)
    if value == 0:
        return msg(
            "The chance of falling to zero is {chance} or more in any one year.", chance=chance
        )
    return msg("There is a {chance} chance of falling below it in any one year.", chance=chance)


def _basis(presenter: Presenter) -> Message:
    law, count = law_in_words(presenter.adopted), len(presenter.sample.gauged)
    summary = presenter.result.fits.summary
    if presenter.sample.over_threshold:
        return msg(
            "The estimate comes from a {law} fitted to {count} events in {years:.1f} years.",
            law=law,
            count=count,
            years=presenter.sample.length,
        )
    if (trend := presenter.result.intervals.trend) and entry_of(presenter.adopted).conditional:
        return msg(
            "It is the value for {at}, by a {law} with a trend.", at=stated(trend.at), law=law
        )
    if presenter.fit(presenter.adopted).uses_history:
        return msg(
            "The estimate comes from a {law} fitted to {count} gauged years and to what is known "
            "of other years.",
            law=law,
            count=count,
        )
    if entry_of(presenter.adopted).borrows and not (summary and summary.zeros):
        return msg(
            "The estimate comes from a {law}, {count} years of record, and what other rivers say "
            "of its shape.",
            law=law,
            count=count,
        )
    if summary and summary.zeros:
        return msg(
            "The estimate comes from a {law} and a record of {count} years, "
            "{zeros} of them at zero.",
            law=law,
            count=count,
            zeros=summary.zeros,
        )
    return msg(
        "The estimate comes from a {law} fitted to {count} years of record.", law=law, count=count
    )


def limit_columns(group: Words) -> list[Column]:
    return [Column(msg("lower"), group=group), Column(msg("upper"), group=group)]


def design_table(presenter: Presenter) -> Table:
    intervals, language = presenter.result.intervals, presenter.language
    periods, events = intervals.return_periods, bool(presenter.sample.over_threshold)
    order = sorted(range(len(periods)), key=periods.__getitem__)
    chance = (
        msg("Annual chance of a lower value")
        if presenter.minima
        else msg("Annual exceedance probability")
    )
    columns = [
        Column(msg("Return period (years)")),
        Column(chance),
        *[Column(msg("Mean years between events"))] * events,
        Column(presenter.heading(msg("Estimate")), "main"),
        *limit_columns(msg("{confidence} interval", confidence=presenter.confidence)),
    ]
    rows = [
        [
            presenter.period(i),
            language.percent(1 / periods[i]),
            *[language.number(recurrence_interval(periods[i]), ".3g")] * events,
            *_figures(presenter, presenter.design, i),
        ]
        for i in order
    ]
    styles = {order.index(presenter.headline): "headline"}
    return table(language, columns, rows, styles=styles, notes=_design_notes(presenter))


def _figures(presenter: Presenter, levels: Levels, row: int) -> list[str]:
    return [presenter.value(levels.levels[row].value), *presenter.limits(levels.levels[row])]


def _design_notes(presenter: Presenter) -> list[Message | None]:
    method = INTERVALS[presenter.design.method]
    if presenter.borrows_interval:
        note = msg(
            "The test keeps k = 0 but cannot show that k is exactly 0, so the interval is that of "
            "the {law} (method: {method}).",
            law=law_in_words(presenter.interval_from),
            method=method,
        )
    elif presenter.design.method == "credible":
        note = msg(
            "The shape comes from the record and from a prior. The {confidence} holds on average "
            "over rivers that follow the prior, and not for each of them.",
            confidence=presenter.confidence,
        )
    else:
        note = msg(
            "Estimator: {estimator}. Interval: {method}; it assumes this distribution and a stable "
            "record.",
            estimator=ESTIMATORS[estimator_of(presenter.adopted)],
            method=method,
        )
    if other := other_in_a_sentence(presenter):
        note = msg("{first} {second}", first=note, second=other)
    warned = " ".join(str(notice.message) for notice in presenter.result.notices)
    own = presenter.design.note
    return [note, own if own and str(own) not in warned else None]
