"""What is noted on the way from records to a sample."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from hydrofreq.core.messages import Message, Notice, Severity, msg
from hydrofreq.core.years import YearConvention, YearSpan, runs

_LONGEST_LIST = 8


@dataclass
class Journal:
    """Collects how the sample was formed, its warnings, and the first fault that fails it."""

    reading: list[Message] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    failure: Message | None = None

    def warn(self, code: str, severity: Severity, message: Message) -> None:
        self.notices.append(Notice(code, severity, message))

    def fail(self, message: Message) -> None:
        self.failure = self.failure or message


def name_years(years: Iterable[int | None], convention: YearConvention) -> Message:
    """`1913, 1950 to 1959`, short enough for a warning however many years there are."""
    known = [year for year in years if year is not None]
    if not known:
        return msg("year unknown")
    periods = runs(known)
    named = tuple(
        name for period in periods[:_LONGEST_LIST] for name in _name_period(period, convention)
    )
    rest = sum(period.last - period.first + 1 for period in periods[_LONGEST_LIST:])
    if rest:
        return msg("{years} and {rest} more", years=named, rest=rest)
    return msg("{years}", years=named)


def _name_period(period: YearSpan, convention: YearConvention) -> tuple[str | Message, ...]:
    first, last = convention.name(period.first), convention.name(period.last)
    if period.last - period.first > 1:
        return (msg("{first} to {last}", first=first, last=last),)
    return tuple(dict.fromkeys((first, last)))
