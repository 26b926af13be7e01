"""The year of each annual value, and the kind of year that a table's labels or dates imply."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Message, Notice, msg, nmsg
from hydrofreq.core.years import YearConvention
from hydrofreq.readers.calendar_text import SPAN
from hydrofreq.readers.dates import EITHER_ORDER, Dates
from hydrofreq.readers.rows import Rows

Years = tuple[YearConvention | None, list[int | None], list[Message], list[Notice]]

# Months in which water years start, the commonest first.
_START_MONTHS = (10, 9, 11, 7, 4, 6, 8, 5, 12, 3, 2)


def infer_convention(rows: Rows, known: YearConvention | None) -> Years:
    """The convention, each row's year, and what the reader should be told."""
    if rows.labels is not None:
        return _from_labels(rows.labels, rows.dates, known)
    dates = rows.dates
    if dates is None:
        return known, [None] * len(rows), [msg("The values have no years.")], []
    if (dates.form == SPAN).any():
        return _from_labels(dates, None, known)
    notes = []
    if known is None and (known := _one_peak_a_year(dates)):
        notes.append(_regrouped(known))
    if known is None:
        return None, _listed(dates.year, dates.known & (dates.month == 0)), [], []
    return known, _listed(_years(dates, known), dates.known), notes, []


def _listed(years: NDArray[np.int32], known: NDArray[np.bool_]) -> list[int | None]:
    return [year if ok else None for year, ok in zip(years.tolist(), known.tolist(), strict=True)]


def _years(dates: Dates, convention: YearConvention) -> NDArray[np.int32]:
    """A date with no month keeps its printed year; one with no hour goes to the year that opens."""
    if convention.start_month == 1:
        return dates.year
    early = (dates.day == 1) & (dates.clock >= 0) & (dates.clock < 3600 * convention.start_hour)
    years = convention.year_of(dates.year, dates.month, early)
    return np.where(dates.month > 0, years, dates.year).astype(np.int32)


def _one_peak_a_year(dates: Dates) -> YearConvention | None:
    """The water year that gives each peak a year of its own, where the calendar year does not."""
    if not dates.known.all() or (dates.how & EITHER_ORDER).any():
        return None
    distinct = dates.take(np.unique(dates.instants(), return_index=True)[1])
    if len(set(distinct.year.tolist())) == len(distinct.year):
        return None
    for month in _START_MONTHS:
        convention = YearConvention(month, "end" if month in (10, 11) else "start")
        if len(set(_years(distinct, convention).tolist())) == len(distinct.year):
            return convention
    return None


def _regrouped(convention: YearConvention) -> Message:
    return msg(
        "Some calendar years hold two peaks, but years that start in month {month} hold one each, "
        "so those are used.",
        month=convention.start_month,
    )


def _from_labels(labels: Dates, dates: Dates | None, known: YearConvention | None) -> Years:
    """The labels decide the years; the dates beside them show when those years turn."""
    years = _listed(labels.year, labels.known)
    spans = bool((labels.form == SPAN).any())
    if known is not None:
        if spans and known.label == "end":
            years = _listed(labels.year + (labels.form == SPAN), labels.known)
        return known, years, [], []
    both = np.zeros(len(years), np.bool_)
    if dates is not None:
        both = labels.known & dates.known & (dates.month > 0) & (dates.how & EITHER_ORDER == 0)
    if dates is None or not both.any():
        return YearConvention(10, month_known=False) if spans else None, years, [], []
    candidates = [YearConvention(month) for month in _START_MONTHS]
    if not spans:
        candidates = [YearConvention(), *(replace(c, label="end") for c in candidates), *candidates]
    misses = [both & (_years(dates, candidate) != labels.year) for candidate in candidates]
    counts = [int(miss.sum()) for miss in misses]
    best = counts.index(min(counts))
    convention = candidates[best]
    if convention.start_month == 1:
        regrouped = None if counts[best] else _one_peak_a_year(dates)
        if regrouped is not None:
            years = _listed(_years(dates, regrouped), dates.known)
            return regrouped, years, [_regrouped(regrouped)], []
    else:
        convention = replace(convention, month_known=counts.count(counts[best]) == 1)
    notices = _disagreements(labels, misses[best]) if counts[best] else []
    return None if convention.start_month == 1 else convention, years, [], notices


def _disagreements(labels: Dates, rows: NDArray[np.bool_]) -> list[Notice]:
    message = nmsg(
        "{count} date lies outside the year written beside it ({years}). The year was followed.",
        "{count} dates lie outside the years written beside them ({years}). "
        "The years were followed.",
        int(rows.sum()),
        years=tuple(labels.cells[row] for row in np.flatnonzero(rows)[:6]),
    )
    return [Notice("date-outside-year", "note", message)]
