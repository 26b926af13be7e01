"""One station's rows as a Record, for every format."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from hydrofreq.core.messages import Message, Notice, msg, nmsg
from hydrofreq.core.record import Flag, Peak, Record, Role, TimeSeries
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import calendar_text as when
from hydrofreq.readers import numbers as cell
from hydrofreq.readers.dates import EITHER_ORDER, MODEL_CALENDAR, SERIAL, Dates, ambiguous_order
from hydrofreq.readers.errors import NO_ROWS, ReadError, excerpt
from hydrofreq.readers.gap_codes import apply_gap_codes
from hydrofreq.readers.intervals import is_one_a_month, moved_into_intervals
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.sequence import check_annual, strays, with_autumn_hours
from hydrofreq.readers.years import infer_convention

Kind = Literal["peaks", "series"]
Glossary = Callable[[str], Flag]

_CELL_FLAGS = {
    cell.BELOW: Flag("<", msg("The true value is below the one given"), "below"),
    cell.ABOVE: Flag(">", msg("The true value is above the one given"), "above"),
    cell.ESTIMATED: Flag("~", msg("Estimated"), "estimated"),
    cell.DOUBTFUL: Flag("?", msg("Doubtful"), "doubtful"),
    cell.NOTED: Flag("*", msg("Bracketed or marked with a footnote in the file")),
    cell.DRY: Flag("dry", msg("Dry or no flow, taken as zero")),
    cell.TRACE: Flag("trace", msg("A trace, taken as zero")),
}
_OWN_FLAGS = {flag.code: flag for flag in _CELL_FLAGS.values()}


def glossary(codes: Mapping[str, tuple[Message, Role]]) -> Glossary:
    """Explain an agency's codes. One that is not listed is kept, and said to be unknown."""
    unknown: tuple[Message, Role] = (msg("A code whose meaning is not known"), "information")
    return lambda code: Flag(code, *codes.get(code, unknown))


def assemble(template: Record, rows: Rows, explain: Glossary, kind: Kind | None = None) -> Record:
    """`template` with its rows, or with the failure of this station alone.

    Where the format does not say whether rows are annual, their dates do.
    """
    numbers, notices = apply_gap_codes(rows.numbers, template.variable)
    template, numbers = _in_whole_units(template, numbers)
    rows = replace(rows, numbers=numbers)
    try:
        _check(rows)
        if template.sampling.timed_at_end:
            rows = _dated_by_interval(rows)
        if (kind or _kind(rows)) == "series":
            record = _with_series(template, rows)
        else:
            record = _with_peaks(template, rows)
    except ReadError as error:
        return replace(template, failure=error.message)
    sets = record.series.flag_sets if record.series else (peak.flags for peak in record.peaks)
    codes = sorted({code for codes in sets for code in codes})
    return replace(
        record,
        flags=tuple(_OWN_FLAGS.get(code) or explain(code) for code in codes),
        reading=(*record.reading, *rows.notes, *_notes(rows)),
        notices=(*record.notices, *notices),
    )


def _in_whole_units(record: Record, numbers: cell.Numbers) -> tuple[Record, cell.Numbers]:
    """Tenths of a millimetre and the like. Dividing keeps 437 at exactly 43.7."""
    scale = re.fullmatch(r"0\.(0*)1 (.+)", record.unit or "")
    if scale is None:
        return record, numbers
    note = msg(
        "The file gives its values in {old}; they are read in {unit}.", old=scale[0], unit=scale[2]
    )
    record = replace(record, unit=scale[2], reading=(*record.reading, note))
    return record, replace(numbers, value=numbers.value / 10 ** (len(scale[1]) + 1))


def _dated_by_interval(rows: Rows) -> Rows:
    if rows.dates is None or (moved := moved_into_intervals(rows.dates)) is None:
        return rows
    note = msg("The file gives the time at which each interval ends. Values are dated within it.")
    return replace(rows, dates=moved, notes=(*rows.notes, note))


def _check(rows: Rows) -> None:
    if not len(rows):
        raise rows.place.error(NO_ROWS)
    if rows.misfit.any():
        cause = msg(
            "this line does not have the header's number of fields. A number may be split at "
            "its comma or space, or a cell left out. Correct the line, or set separator."
        )
        raise rows.place.error(cause, rows.lines[rows.misfit.argmax()])
    time = rows.labels or rows.dates
    if time is not None and (bad := time.form == when.UNREADABLE).any():
        row = bad.argmax()
        cause = msg(
            "“{text}” is not a year or a date that exists. Correct it, or set date_format or "
            "columns.time.",
            text=excerpt(time.cells[row]),
        )
        raise rows.place.error(cause, rows.lines[row])
    if (bad := rows.numbers.kind == cell.UNREADABLE).any():
        raise _not_a_number(rows, int(bad.argmax()))


def _not_a_number(rows: Rows, row: int) -> ReadError:
    cause = msg(
        "“{text}” is not a number. Correct it or, if it means no value, list it under missing.",
        text=excerpt(rows.numbers.cells[row]),
    )
    return rows.place.error(cause, rows.lines[row])


def _kind(rows: Rows) -> Kind:
    """A series has rows at most a month apart; annual peaks and lists of floods do not."""
    if rows.dates is None:
        return "peaks"
    dated = rows.dates.known & (rows.dates.month > 0)
    if 2 * dated.sum() <= len(rows):
        return "peaks"
    instants = np.sort(rows.dates.instants()[dated], kind="stable")
    if is_one_a_month(instants):
        return "series"
    steps = np.diff(instants.astype(np.int64))
    steps = steps[steps > 0]
    # Under the wrong order of day and month, days pass for months: also a series.
    return "series" if len(steps) > 1 and np.median(steps) <= 31 * 86_400 else "peaks"


def _flag_sets(rows: Rows) -> tuple[list[tuple[str, ...]], np.typing.NDArray[np.int32]]:
    """The distinct sets of codes in sorted order, and each row's place among them."""
    texts, index = (
        ([""], np.zeros(len(rows), np.int32)) if rows.codes is None else rows.codes.distinct()
    )
    key = index * 16 + rows.numbers.kind
    sets = {}
    for number in np.flatnonzero(np.bincount(key)).tolist():
        own = _CELL_FLAGS.get(number % 16)
        codes = [*texts[number // 16].split(CODE_SEPARATOR), own.code if own else ""]
        sets[number] = tuple(dict.fromkeys(filter(None, codes)))
    places = {codes: i for i, codes in enumerate(sorted({(), *sets.values()}))}
    lookup = np.zeros(max(sets) + 1, np.int32)
    lookup[list(sets)] = [places[codes] for codes in sets.values()]
    return list(places), lookup[key]


def _with_series(template: Record, rows: Rows) -> Record:
    dates = rows.dates
    assert dates is not None
    if (either := dates.how & EITHER_ORDER > 0).any():
        row = either.argmax()
        raise rows.place.error(ambiguous_order(dates.cells[row]), rows.lines[row])
    if (ranges := rows.numbers.kind == cell.RANGE).any():
        raise _not_a_number(rows, int(ranges.argmax()))
    placed = dates.form == (when.DAY if (dates.form == when.DAY).any() else when.MONTH)
    lost = ~placed & (rows.numbers.kind != cell.MISSING)
    if lost[-1] and lost.sum() == 1 and dates.form[-1] == when.BLANK:
        note = msg("Totals below the values were skipped.")
        template = replace(template, reading=(*template.reading, note))
    elif lost.any():
        cause = msg("this value has no full date, unlike the others. Complete or remove the row.")
        raise rows.place.error(cause, rows.lines[lost.argmax()])
    if not placed.any():
        raise rows.place.error(NO_ROWS)
    if not placed.all():
        rows, dates = rows.take(placed), dates.take(placed)
    time = dates.instants()
    # A daily value stamped 24:00 belongs to the day that ends.
    if (dates.clock == 86_400).all():
        time -= np.timedelta64(1, "D")
    if (dates.how & MODEL_CALENDAR).any():
        template = replace(template, sampling=replace(template.sampling, calendar="360_day"))
    sets, flag = _flag_sets(rows)
    series = TimeSeries(time, rows.numbers.value, rows.lines, flag, tuple(sets))
    series, notes = with_autumn_hours(series)
    return replace(
        template,
        series=series,
        reading=(*template.reading, *notes),
        notices=(*template.notices, *strays(series)),
    )


def _with_peaks(template: Record, rows: Rows) -> Record:
    convention, years, notes, notices = infer_convention(rows, template.convention)
    notices += check_annual(rows)
    sets, flag = _flag_sets(rows)
    dates = [(None, ())] * len(rows) if rows.dates is None else _iso_dates(rows.dates)
    columns = (rows.numbers.value, rows.numbers.kind, flag, rows.lines)
    peaks = []
    for row, (value, kind, codes, line) in enumerate(
        zip(*(c.tolist() for c in columns), strict=True)
    ):
        date, either = dates[row]
        if either and rows.labels is None and _years_differ(either, convention):
            assert rows.dates is not None
            raise rows.place.error(ambiguous_order(rows.dates.cells[row]), line)
        upper = cell.upper_end(rows.numbers.cells[row]) if kind == cell.RANGE else None
        value = None if kind == cell.MISSING else value
        peaks.append(Peak(value, years[row], date, sets[codes], line, upper, either))
    if rows.dates is not None:
        notices += _years_among_serials(rows.dates)
    return replace(
        template,
        peaks=tuple(peaks),
        convention=convention,
        reading=(*template.reading, *notes),
        notices=(*template.notices, *notices),
    )


def _years_among_serials(dates: Dates) -> list[Notice]:
    """The serial numbers of late 1902 to early 1906 look like years."""
    if not (dates.how & SERIAL).any():
        return []
    cells = dates.cells.view(dates.form == when.YEAR).tolist()
    if not (years := tuple(text for text in cells if text.replace(".", "").isdigit())):
        return []
    message = msg(
        "Among dates that are serial numbers, these were read as years but could be days of 1902 "
        "to 1906: {years}. If they are days, format their cells as dates.",
        years=years[:6],
    )
    return [Notice("year-or-serial-date", "caution", message)]


def _years_differ(dates: tuple[str, ...], convention: YearConvention | None) -> bool:
    turn = convention.start_month if convention else 1
    return len({int(date[5:7]) < turn for date in dates}) > 1


def _iso_dates(dates: Dates) -> list[tuple[str | None, tuple[str, ...]]]:
    """Each row's date and, where day and month may be swapped, its two readings."""
    result: list[tuple[str | None, tuple[str, ...]]] = []
    columns = (dates.form, dates.year, dates.month, dates.day, dates.clock, dates.how)
    for form, year, month, day, clock, how in zip(*(c.tolist() for c in columns), strict=True):
        text = f"{year:04d}-{month:02d}-{day:02d}"
        if how & EITHER_ORDER:
            result.append((text[:4], (text, f"{year:04d}-{day:02d}-{month:02d}")))
            continue
        if form == when.DAY and clock >= 0:
            minutes = min(clock // 60, 1439)
            text += f"T{minutes // 60:02d}:{minutes % 60:02d}"
        length = {when.YEAR: 4, when.MONTH: 7, when.DAY: 16}.get(form)
        result.append((text[:length] if length else None, ()))
    return result


def _notes(rows: Rows) -> list[Message]:
    notes = [note for dates in (rows.labels, rows.dates) if dates for note in dates.notes()]
    if (rows.numbers.mark == cell.COMMA).any():
        notes.append(msg("The decimal mark is a comma."))
    if count := int((missing := rows.numbers.kind == cell.MISSING).sum()):
        marks = sorted(rows.numbers.cells.view(missing).distinct()[0])[:6]
        notes.append(
            nmsg(
                "{count} row has no value ({marks}).",
                "{count} rows have no value ({marks}).",
                count,
                marks=tuple(excerpt(mark) or msg("empty") for mark in marks),
            )
        )
    return list({note.text: note for note in notes}.values())
