"""Page one of a rain gauge's report: the finding, and the table of depths."""

from collections.abc import Callable, Iterable, Iterator

from hydrofreq.core.durations import HOUR, duration_name
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report.presenter import year_span
from hydrofreq.report.views.allowances import chain
from hydrofreq.report.views.notices import NoticeText
from hydrofreq.report.views.summary import FOR_THE_RECORD
from hydrofreq.report.views.table import Column, Fact, Table, Words, facts, table
from hydrofreq.studies.idf.pages.presenter import RainPresenter
from hydrofreq.studies.idf.result import METHOD_NAMES, DurationRow
from hydrofreq.studies.idf.rows import intensity

# Beyond this many times the length of the record, a return period is an extrapolation.
_REACH = 3


def record_facts(presenter: RainPresenter) -> tuple[Fact, ...]:
    """What the curves rest on, for the strip under the gauge's name."""
    fitted, language = presenter.fitted, presenter.language
    fewest, most = (pick(fit.n for fit in fitted.fits) for pick in (min, max))
    length = nmsg("{count} year", "{count} years", most)
    if fewest < most:
        length = msg("{fewest} to {most} years", fewest=fewest, most=most)
    used = [seen for own in presenter.result.fitted_maxima for seen, _ in own.corrected]
    span = year_span(used, presenter.sample.convention, language)
    first, last = (duration_name(fitted.fits[end].minutes) for end in (0, -1))
    source = msg("Annual maxima") if presenter.sample.step == "peaks" else msg("Continuous record")
    return facts(
        language,
        [
            (msg("Series"), source),
            (msg("Record used"), ", ".join(filter(None, (language.say(length), span)))),
            (
                msg("Durations"),
                first if first == last else msg("{first} to {last}", first=first, last=last),
            ),
            (msg("Method"), METHOD_NAMES[fitted.recipe.method]),
        ],
    )


def finding(presenter: RainPresenter) -> str:
    return " ".join(map(presenter.language.say, _finding(presenter)))


def _finding(presenter: RainPresenter) -> Iterator[Message]:
    if presenter.is_in_doubt:
        yield msg("There is no usable design value, as the warning below explains.")
        return
    row, column = presenter.row, presenter.column
    level = row.levels[column]
    depth = msg("{value}", value=presenter.with_unit(level.value))
    if row.minutes != HOUR:
        rate = presenter.with_rate(intensity(level.value, row.minutes))
        depth = msg("{depth}, or {intensity}", depth=depth, intensity=rate)
    yield msg(
        "The {period}-year rainfall in {duration} is {depth}, with a {confidence} interval of "
        "{lower} to {upper}.",
        period=presenter.period(column),
        duration=duration_name(row.minutes),
        depth=depth,
        confidence=presenter.confidence,
        lower=presenter.value(level.lower),
        upper=presenter.with_unit(level.upper),
    )
    other = presenter.with_unit(row.other[column])
    if presenter.fitted.recipe.method == "gumbel":
        yield msg("A GEV with one shape for all durations gives {depth}.", depth=other)
    elif presenter.fitted.shape.k < 0 and row.other[column] < (level.value or 0):
        yield msg(
            "Gumbel’s distribution, which many agencies publish, gives {depth}; these curves "
            "allow for the heavier tail that long records of rain show.",
            depth=other,
        )
    else:
        yield msg("Gumbel’s distribution, which many agencies publish, gives {depth}.", depth=other)


def design_chain(presenter: RainPresenter) -> tuple[NoticeText, ...]:
    if presenter.is_in_doubt or not presenter.has_allowances:
        return ()
    column, language = presenter.column, presenter.language
    return chain(
        presenter.row.design, column, presenter.period(column), language, presenter.with_unit
    )


def by_period(
    presenter: RainPresenter,
    cell: Callable[[DurationRow, int], str],
    notes: Iterable[Words | None] = (),
    style: str = "",
) -> Table:
    """A table with a row for each duration, and a column for each return period."""
    rows, group = presenter.fitted.rows, msg("Return period (years)")
    columns = [
        Column(msg("Duration"), "text"),
        *(
            Column(presenter.period(i), style or ("main" if i == presenter.column else ""), group)
            for i in presenter.columns
        ),
    ]
    texts = [
        [duration_label(presenter, row), *(cell(row, i) for i in presenter.columns)] for row in rows
    ]
    between = msg("* Interpolated between the durations of the record.")
    notes = [between if any(row.interpolated for row in rows) else None, *notes]
    styles = {} if presenter.is_in_doubt else {presenter.fitted.headline[0]: "headline"}
    return table(presenter.language, columns, texts, styles=styles, notes=notes)


def duration_label(presenter: RainPresenter, row: DurationRow) -> str:
    name = presenter.duration(row.minutes)
    return f"{name}*" if row.interpolated else name


def design_depth(presenter: RainPresenter, row: DurationRow, column: int) -> float | None:
    """The design value, or the estimate where the basis gives none."""
    return row.design.values[column] if presenter.has_allowances else row.levels[column].value


def depth_title(presenter: RainPresenter) -> str:
    title = msg("Design depth of rain") if presenter.has_allowances else msg("Depth of rain")
    return presenter.of_depth(title)


def depth_table(presenter: RainPresenter) -> Table:
    def cell(row: DurationRow, column: int) -> str:
        return presenter.value(design_depth(presenter, row, column))

    notes = [msg("The depths are for a point, and not for the whole of a large catchment.")]
    if presenter.is_in_doubt:
        notes = [FOR_THE_RECORD]
    elif presenter.has_allowances:
        notes.insert(0, msg("Each depth is a design value, made as the one above is."))
    reach = _REACH * len(presenter.sample.gauged)
    if presenter.fitted.return_periods[-1] > reach:
        notes.append(
            msg(
                "Beyond {years} years, three times the record, they are extrapolations.",
                years=reach,
            )
        )
    if len(presenter.columns) < len(presenter.fitted.return_periods):
        notes.append(msg("The result tables have further return periods."))
    sentences = " ".join(map(presenter.language.say, notes))
    return by_period(presenter, cell, [sentences])
