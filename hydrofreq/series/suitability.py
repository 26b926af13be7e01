"""Check that what a station's values are can give the extremes that the analysis asks for.

This is the one place that acts on a record's statistic, whichever format stated it.
"""

from collections.abc import Sequence

from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.record import Record
from hydrofreq.readers.errors import excerpt
from hydrofreq.series.journal import Journal
from hydrofreq.series.rules import SampleRules
from hydrofreq.series.running_total import is_running_total

_EXTREMES = ("maxima", "minima")


def is_opposite(record: Record, rules: SampleRules) -> bool:
    """Whether the record holds minima where maxima are wanted, or the reverse."""
    return record.kind == ("minima" if rules.extreme == "maximum" else "maxima")


def holds_extremes(records: Sequence[Record]) -> bool:
    """Whether each row of these series is the extreme of its day or month."""
    return all(record.kind in _EXTREMES for record in records)


def check_suitable(records: Sequence[Record], rules: SampleRules, journal: Journal) -> None:
    """Fail the station if its values cannot serve, and warn if they serve only in part."""
    for record in records:
        if (fault := _fault(record, rules)) is None:
            continue
        if record.series is not None:
            raise HydrofreqError(fault)
        journal.fail(fault)  # An annual table's years are still listed.
    for record in records:
        if record.series is None and record.sampling.statistic in ("mean", "total"):
            message = msg(
                "{source} describes its annual values as means or totals, and not as extremes. "
                "Supply the daily values or, if these are extremes, correct the description.",
                source=record.source,
            )
            journal.warn("not-extremes", "critical", _quoting(message, record))
    series = [record for record in records if record.series is not None]
    extremes = [record.source for record in series if record.kind in _EXTREMES]
    if extremes and any(record.sampling.statistic == "mean" for record in series):
        message = msg(
            "Means are joined with the extremes in {sources}, so the years are not alike. Keep one "
            "kind of series for this station.",
            sources=tuple(dict.fromkeys(extremes)),
        )
        journal.warn("mixed-statistics", "caution", message)
    if extremes and rules.duration_days:
        message = msg(
            "Each value in {sources} is the extreme of its time step, so the result is not "
            "a true {days}-day mean or total. Supply means or totals, or leave out "
            "duration_days.",
            sources=tuple(dict.fromkeys(extremes)),
            days=rules.duration_days,
        )
        journal.warn("duration-of-extremes", "caution", message)


def _fault(record: Record, rules: SampleRules) -> Message | None:
    """Why the record gives none of the extremes that are wanted, if it does not."""
    statistic = record.sampling.statistic
    if statistic == "other":
        message = msg(
            "{source} holds a statistic that gives no annual extremes. Supply the values "
            "themselves, or choose another series with columns.value.",
            source=record.source,
        )
        return _quoting(message, record)
    if statistic == "running_total":
        message = msg(
            "{source} holds a running total, whose highest value is not that of one time step. "
            "Supply the amount in each step: the rise from one row to the next.",
            source=record.source,
        )
        return _quoting(message, record)
    if is_opposite(record, rules):
        return _quoting(_opposite(record), record)
    if is_running_total(record):
        message = msg(
            "The values in {source} only rise, or fall back to start again, as a running total "
            "does. Supply the amount in each step: the rise from one row to the next.",
            source=record.source,
        )
        if record.variable == "other":
            return msg("{message} If they are no total, set variable: other.", message=message)
        return message
    return None


def _opposite(record: Record) -> Message:
    if record.series is not None:
        return msg(
            "{source} holds the {held} of each day or month, which do not give the "
            "opposite extreme. Supply daily means, choose another series with "
            "columns.value, or change extreme.",
            source=record.source,
            held=msg("highest values") if record.kind == "maxima" else msg("lowest values"),
        )
    if record.kind == "maxima":
        return msg(
            "{source} holds annual peaks, which give no minima. Supply daily values, or set "
            "extreme: maximum for this station.",
            source=record.source,
        )
    return msg(
        "{source} holds annual minima, which give no floods. Set extreme: minimum for "
        "this station.",
        source=record.source,
    )


def _quoting(message: Message, record: Record) -> Message:
    """Add the file's own words for its statistic, if it has any."""
    if not (words := record.sampling.stated_as):
        return message
    return msg("{message} It says “{words}”.", message=message, words=excerpt(words, 80))
