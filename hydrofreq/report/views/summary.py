"""Page one: the place, the record and the design table."""

from hydrofreq.analysis.levels import sentences
from hydrofreq.analysis.results import Levels
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.record import Station
from hydrofreq.report import wording
from hydrofreq.report.areas import area
from hydrofreq.report.language import NO_BREAK, Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.allowances import chain
from hydrofreq.report.views.finding import advice_on_finding, with_the_prior
from hydrofreq.report.views.left_out import beyond_the_sample
from hydrofreq.report.views.notices import UNDER_THE_TABLE, NoticeText
from hydrofreq.report.views.others import other_in_a_sentence, without_the_trend
from hydrofreq.report.views.readers_words import for_the_reader
from hydrofreq.report.views.table import Column, Fact, Table, Words, facts, table
from hydrofreq.report.vocabulary import (
    ESTIMATORS,
    INTERVALS,
    candidate_name,
    distribution_in_words,
)
from hydrofreq.stats.catalogue import entry_of, estimator_of
from hydrofreq.stats.risk import recurrence_interval

FOR_THE_RECORD = msg("These figures are kept for the record. Do not design by them.")


def identity(presenter: Presenter) -> tuple[str, ...]:
    """What is known of the place, for the line under its name."""
    station, language = presenter.sample.station, presenter.language
    parts = [language.say(msg("Station {id}", id=station.id))] if station.name else []
    if station.river and station.river.casefold() not in (station.name or "").casefold():
        parts.append(station.river)
    return (*parts, *place_in_words(station, language, presenter.sample.unit))


def place_in_words(
    station: Station, language: Language, unit: str | None = None
) -> tuple[str, ...]:
    """The area and the position, as far as they are known. `unit` is that of the report's
    values."""
    parts = []
    if station.area_km2:
        parts.append(language.say(msg("catchment {area}", area=area(station.area_km2, unit))))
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
    fitted = presenter.result.status == "ok"
    return facts(
        presenter.language,
        [
            (msg("Series"), wording.quantity(sample)),
            (msg("Record used"), record),
            (msg("Events"), events if over else None),
            _most_extreme(presenter),
            (msg("Adopted distribution"), candidate_name(presenter.adopted) if fitted else None),
        ],
    )


def _most_extreme(presenter: Presenter) -> tuple[Message, str | None]:
    """The gauge's record, or where that is left out, the most extreme value in the fit."""
    sample = presenter.sample
    if any(not o.historic for o in beyond_the_sample(sample)):
        label = msg("Lowest used") if presenter.minima else msg("Highest used")
        among = [o for o in sample.observations if o.used]
    else:
        label = msg("Lowest gauged") if presenter.minima else msg("Highest gauged")
        among = list(sample.gauged)
    known = [o for o in among if o.face_value is not None]
    if not known:
        return label, None
    top = max(known, key=lambda o: sample.sign * (o.face_value or 0))
    ties = sum(o.face_value == top.face_value for o in known)
    if ties == 1:
        return label, presenter.with_year(top)
    years = presenter.language.say(nmsg("{count} year", "{count} years", ties))
    return label, f"{presenter.with_unit(presenter.observed(top))} ({years})"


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
    final = intervals.design_values
    shows_predictive = bool(final and final.basis == "predictive")
    columns = [
        Column(msg("Return period (years)")),
        Column(chance),
        *[Column(msg("Mean years between events"))] * events,
        Column(presenter.heading(msg("Estimate")), "main"),
        *limit_columns(msg("{confidence} interval", confidence=presenter.confidence)),
        *[Column(msg("Predictive level"))] * shows_predictive,
        *[Column(msg("Design value"), "main")] * bool(final),
    ]
    rows = [
        [
            presenter.period(i),
            language.percent(1 / periods[i]),
            *[language.number(recurrence_interval(periods[i]), ".3g")] * events,
            *_figures(presenter, presenter.design, i),
            *([presenter.value(final.figures[i])] if final and shows_predictive else []),
            *[presenter.design_value(i)] * bool(final),
        ]
        for i in order
    ]
    styles = {} if presenter.doubts else {order.index(presenter.headline): "headline"}
    notes = [for_the_reader(note, language) for note in _table_notes(presenter)]
    return table(language, columns, rows, styles=styles, notes=notes)


def advice_on_summary(presenter: Presenter) -> list[str]:
    """The whole of what the finding and the design table's notes say only in part."""
    language = presenter.language
    notes = [n for n in _table_notes(presenter) if for_the_reader(n, language) != language.say(n)]
    return [language.say(message) for message in (*advice_on_finding(presenter), *notes)]


def _table_notes(presenter: Presenter) -> list[Message]:
    periods = presenter.result.intervals.return_periods
    order = sorted(range(len(periods)), key=periods.__getitem__)
    return [note for note in (*_design_notes(presenter), _reach(presenter, order)) if note]


def design_chain(presenter: Presenter) -> tuple[NoticeText, ...]:
    """How the headline's design value follows from the table, where there is one to design by."""
    final, row = presenter.result.intervals.design_values, presenter.headline
    if final is None or presenter.doubts:
        return ()
    if final.basis == "upper" and presenter.unbounded(presenter.design.levels[row]):
        return ()
    return chain(
        final,
        row,
        presenter.period(row),
        presenter.language,
        lambda value: presenter.with_unit(presenter.value(value)),
    )


def _reach(presenter: Presenter, order: list[int]) -> Message | None:
    """Where the table goes beyond what the record can tell."""
    said: list[Message | None] = [
        n.message for n in presenter.result.notices if n.code == UNDER_THE_TABLE
    ]
    if open_rows := [i for i in order if presenter.unbounded(presenter.design.levels[i])]:
        said.append(msg("A limit over ten times the estimate is not bounded by this record."))
        if presenter.headline not in open_rows and not presenter.doubts:
            said.append(with_the_prior(presenter, open_rows[0]))
    return sentences(said)


def _figures(presenter: Presenter, levels: Levels, row: int) -> list[str]:
    return [presenter.value(levels.levels[row].value), *presenter.limits(levels.levels[row])]


def _design_notes(presenter: Presenter) -> list[Message | None]:
    method = INTERVALS[presenter.design.method]
    if presenter.doubts:
        return [FOR_THE_RECORD]
    if entry_of(presenter.adopted).conditional:
        note = msg(
            "Interval: {method}; it assumes this distribution and this trend.", method=method
        )
        note = sentences([note, without_the_trend(presenter)]) or note
    elif presenter.borrows_interval:
        note = msg(
            "The test keeps k = 0 but cannot show that k is exactly 0, so the interval is that of "
            "the {distribution} (method: {method}).",
            distribution=distribution_in_words(presenter.interval_from),
            method=method,
        )
    elif presenter.borrowed_size:
        note = msg(
            "The size and the shape come from the record and from like catchments. The "
            "{confidence} holds on average over such rivers, and not for each of them.",
            confidence=presenter.confidence,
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
