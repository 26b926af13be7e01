"""What is said of a date that comes twice, in an annual table or in a time series."""

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.series.journal import Journal
from hydrofreq.series.rules import SampleRules

# Values this close, relatively, differ only by the rounding of a unit conversion.
SAME = 1e-12


def conflict_message(
    when: str, one: tuple[float, str, int], other: tuple[float, str, int]
) -> Message:
    """`one` and `other` are each a value, its file and its line."""
    first, second = (
        msg("{value} ({source}, line {line})", value=value, source=source, line=line)
        for value, source, line in (one, other)
    )
    return msg(
        "{when} has two different values: {first} and {second}. Correct the data, or set "
        "conflicts to first, last, highest or lowest.",
        when=when,
        first=first,
        second=second,
    )


def note_duplicates(count: int, journal: Journal) -> None:
    if count:
        journal.reading.append(
            nmsg("{count} repeated row was merged.", "{count} repeated rows were merged.", count)
        )


def note_settled(count: int, rules: SampleRules, journal: Journal) -> None:
    if count and rules.conflicts != "fail":
        message = nmsg(
            "{count} date has different values, of which one is kept (conflicts: {rule}).",
            "{count} dates have different values, of which one is kept (conflicts: {rule}).",
            count,
            rule=rules.conflicts,
        )
        journal.warn("conflicts-settled", "note", message)
