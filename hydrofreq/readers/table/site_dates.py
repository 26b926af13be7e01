"""Dates that describe a gauge, such as the day on which it opened, and are no observation's."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.readers.calendar_text import DAY, NUMERIC, SERIAL, time_form
from hydrofreq.readers.sheet import Column, Sheet
from hydrofreq.readers.table.headings import Heading


def with_site_dates_apart(headings: list[Heading], body: Sheet) -> list[Heading]:
    """Where several columns could give the time, set aside those that never change at a station."""
    times = [h for h in headings if h.role in ("year", "date")]
    if len(times) < 2 or len(body) < 3:
        return headings
    labels = [h for role in ("station", "name", "river") for h in headings if h.role == role]
    key = (labels or headings)[0]
    stations = Column.filled("", len(body)) if key in times else body.columns[key.index]
    names, numbers = stations.distinct()
    if 3 * len(names) > len(body):
        numbers = np.zeros_like(numbers)
    fixed = {h for h in times if _is_fixed(body.columns[h.index], numbers)}
    moving = [h for h in times if h not in fixed]
    if not any(h.role == "year" or _has_years(body.columns[h.index]) for h in moving):
        # A year of daily values has one year, which its months and days need.
        has_parts = any(h.role == "year" for h in times) and any(
            h.role == "month" for h in headings
        )
        fixed = {h for h in fixed if h.role == "date" and has_parts}
    elif all(h.role == "date" for h in moving):
        # A year that agrees with the dates labels them; the year of opening does not.
        dates = body.columns[moving[0].index]
        fixed = {h for h in fixed if h.role == "date" or _spans_years(dates)}
    return [replace(h, role="place") if h in fixed else h for h in headings]


def _is_fixed(cells: Column, stations: np.typing.NDArray[np.int32]) -> bool:
    index = cells.distinct()[1]
    of_station = np.zeros(stations.max() + 1, np.int32)
    of_station[stations] = index
    return bool((index == of_station[stations]).all()) and not cells.blank.all()


def _years(dates: Column) -> set[str]:
    rows = np.linspace(0, len(dates) - 1, 50).astype(np.int64)
    return set(re.findall(r"(?<!\d)(?:1[89]|2\d)\d\d", " ".join(dates.view(rows).tolist())))


def _has_years(dates: Column) -> bool:
    """`14 March` has none, and leaves the year to another column."""
    return bool(_years(dates)) or time_form(dates[0]) in (NUMERIC, DAY, SERIAL)


def _spans_years(dates: Column) -> bool:
    return len(_years(dates)) > 2
