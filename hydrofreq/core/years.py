"""When a year turns and how it is named; spans of years as the config writes them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

_YEAR = re.compile(r"(\d{1,4})(?:[-/–](\d{2}|\d{4}))?")
_OPEN = 99_999


@dataclass(frozen=True)
class YearConvention:
    """When a year turns, and whether it is named by the calendar year of its start or its end.

    Labels such as `1975/76` do not say in which month the year turns: `month_known` is then
    false, and `start_month` is only a month that agrees with the file.
    """

    start_month: int = 1
    label: Literal["start", "end"] = "start"
    start_hour: int = 0
    month_known: bool = True

    @property
    def offset(self) -> int:
        """A year's label less the calendar year in which it starts."""
        return int(self.label == "end" and self.start_month > 1)

    def year_of(self, year: Any, month: Any, early: Any = False) -> Any:
        """The label of the year that holds a calendar month, for numbers or arrays.

        `early` marks a time on the first day of its month, before `start_hour`.
        """
        return year - (month - early < self.start_month) + self.offset

    def years_of(self, time: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """The same for times that are counted so that the day turns at midnight."""
        years, months = np.divmod(time.astype("M8[M]").astype(np.int64), 12)
        return np.asarray(self.year_of(years + 1970, months + 1))

    def first_month(self, year: int) -> np.datetime64:
        return np.datetime64((year - self.offset - 1970) * 12 + self.start_month - 1, "M")

    def name(self, year: int) -> str:
        """`2018` for a calendar year, `2018-19` for one that spans two."""
        start = year - self.offset
        return str(year) if self.start_month == 1 else f"{start}-{(start + 1) % 100:02d}"


@dataclass(frozen=True)
class YearSpan:
    """From `first` to `last` inclusive, in year labels."""

    first: int
    last: int

    def __contains__(self, year: int | None) -> bool:
        return year is not None and self.first <= year <= self.last

    def overlaps(self, other: "YearSpan") -> bool:
        return self.first <= other.last and other.first <= self.last


def parse_period(text: str, convention: YearConvention) -> YearSpan:
    """The labels that `1913`, `2018-19`, `1950..1959` or `..1949` names, or a ValueError."""
    first, dots, last = (part.strip() for part in text.partition(".."))
    if not dots:
        return _year(first, convention)
    if not first and not last:
        raise ValueError("a period needs a first year, a last year or both, as in 1950..1959")
    period = YearSpan(
        _year(first, convention).first if first else -_OPEN,
        _year(last, convention).last if last else _OPEN,
    )
    if period.first > period.last:
        raise ValueError(f"the period {text} ends before it starts")
    return period


def _year(text: str, convention: YearConvention) -> YearSpan:
    match = _YEAR.fullmatch(text)
    start = int(match[1]) if match else 0
    if not match or (match[2] and int(match[2]) != (start + 1) % 10 ** len(match[2])):
        raise ValueError(
            f"{text!r} is not a year: write 1913, 2018-19 for a water year, or 1950..1959"
        )
    if not match[2]:
        return YearSpan(start, start)
    if convention.start_month == 1:
        return YearSpan(start, start + 1)
    label = start + convention.offset
    return YearSpan(label, label)


def runs(years: Iterable[int]) -> tuple[YearSpan, ...]:
    """The years grouped into unbroken periods, in order."""
    found: list[YearSpan] = []
    for year in sorted(set(years)):
        if found and found[-1].last == year - 1:
            found[-1] = YearSpan(found[-1].first, year)
        else:
            found.append(YearSpan(year, year))
    return tuple(found)
