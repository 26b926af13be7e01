"""For the hydrologist: the record's statistics, its most extreme events, and the screening."""

from hydrofreq.analysis.results import Estimate
from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.language import NO_VALUE
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views import left_out
from hydrofreq.report.views.summary import limit_columns
from hydrofreq.report.views.table import Column, Fact, Table, facts, table
from hydrofreq.report.vocabulary import INTERVALS, SCREENINGS, distribution_name


def statistics(presenter: Presenter) -> tuple[Fact, ...]:
    summary, language = presenter.result.fits.summary, presenter.language
    if summary is None:
        return ()
    zeros = msg("{count}, not in the L-moments", count=summary.zeros)
    return facts(
        language,
        [
            (msg("Mean"), presenter.with_unit(presenter.value(summary.mean))),
            (
                msg("Standard deviation"),
                presenter.with_unit(precision.significant(summary.standard_deviation, language)),
            ),
            (msg("L-scale"), presenter.with_unit(precision.significant(summary.l2, language))),
            (msg("L-skewness"), language.number(summary.l_skewness, ".3f")),
            (msg("L-kurtosis"), language.number(summary.l_kurtosis, ".3f")),
            (msg("Years at zero"), zeros if summary.zeros else None),
        ],
    )


def _return_period(presenter: Presenter, estimate: Estimate) -> list[str]:
    years = (estimate.value, estimate.lower, estimate.upper)
    return [precision.years(value, presenter.language) for value in years]


def _return_period_columns(presenter: Presenter) -> list[Column]:
    return [
        Column(msg("by the distribution"), "main", msg("Return period (years)")),
        *limit_columns(msg("{confidence} interval", confidence=presenter.confidence)),
    ]


def _return_period_notes(presenter: Presenter, rows: list[list[str]]) -> list[Message]:
    notes = []
    if presenter.condition:
        notes.append(
            msg(
                "The return periods by the distribution are those for {at}, whenever the value "
                "occurred.",
                at=presenter.condition,
            )
        )
    if method := presenter.result.intervals.event_method:
        distribution = distribution_name(presenter.interval_from)
        notes.append(
            msg(
                "Interval: {method} ({distribution}).",
                method=INTERVALS[method],
                distribution=distribution,
            )
        )
    else:
        notes.append(msg("No limits could be computed for these return periods."))
    if any(NO_VALUE in (row[-3:] if method else row[-3:-2]) for row in rows):
        notes.append(msg("A dash marks a return period or limit that is not finite."))
    return notes


def events_table(presenter: Presenter, most: int, sheet: bool) -> Table | None:
    """The `most` extreme events. A sheet does not repeat what page one says of those left out."""
    language, observations = presenter.language, presenter.sample.observations
    events = presenter.result.intervals.events[:most]
    if not events:
        return None
    positions = {position.observation: position for position in presenter.result.fits.positions}
    dated = any(observations[event.observation].date for event in events)
    named = any(observations[event.observation].year is not None for event in events)
    columns = [
        Column(msg("Rank")),
        *[Column(msg("Year"), "text")] * named,
        *[Column(msg("Date"), "text")] * dated,
        Column(presenter.heading(msg("Value"))),
        Column(msg("by rank"), group=msg("Return period (years)")),
        *_return_period_columns(presenter),
    ]
    rows = []
    for event in events:
        observation, position = observations[event.observation], positions.get(event.observation)
        year = presenter.year(observation)
        if observation.historic:
            year = language.say(msg("{year}, historical", year=year))
        rows.append(
            [
                str(position.rank) if position else NO_VALUE,
                *[year] * named,
                *[(observation.date or NO_VALUE)[:10]] * dated,
                presenter.observed(observation),
                precision.years(1 / position.aep if position and position.aep else None, language),
                *_return_period(presenter, event.return_period),
            ]
        )
    notes = _return_period_notes(presenter, rows)
    if events[0].return_time is not None:
        notes.append(
            msg(
                "The return period is a mean recurrence time; for rank 1, Brunet-Moret’s return "
                "time is twice as long, {years} years.",
                years=precision.years(events[0].return_time, language),
            )
        )
    unranked = []
    if not sheet or left_out.has_a_cut_reason(presenter):
        unranked = list(left_out.in_sentences(presenter, whole_reasons=True))
    if unranked:
        unranked.insert(0, msg("The table ranks only the values used."))
    paragraphs = [" ".join(map(language.say, said)) for said in (unranked, notes)]
    return table(language, columns, rows, notes=paragraphs)


def assessments_table(presenter: Presenter) -> Table | None:
    assessments = presenter.result.intervals.assessments
    if not assessments:
        return None
    columns = [Column(presenter.heading(msg("Value"))), *_return_period_columns(presenter)]
    rows = [
        [presenter.language.number(a.value, ".7g"), *_return_period(presenter, a.return_period)]
        for a in assessments
    ]
    notes = _return_period_notes(presenter, rows)
    if (unit := presenter.sample.file_unit) and unit != presenter.sample.unit:
        notes.append(
            msg("A value given without a unit is read in {unit}, as the data are.", unit=unit)
        )
    return table(presenter.language, columns, rows, notes=notes)


def screening(presenter: Presenter) -> tuple[Fact, ...]:
    tests = presenter.result.fits.screening
    return facts(presenter.language, ((SCREENINGS[test.name], test.finding) for test in tests))
