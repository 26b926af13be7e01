"""Headers that are durations, as in a table of the greatest rainfall in 5 minutes to 24 hours."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hydrofreq.readers.sheet import fold

_MINUTES = (
    (r"m|mn|mins?|minut(?:e|es|en|os?)|'", 1),
    (r"h|hrs?|hours?|heures?|horas?|std|stunden?", 60),
    (r"d|days?|j|jours?|dias?|tage?", 1440),
)
_DURATION = re.compile(r"([0-9]+(?:[.,][0-9]+)?)[ _.-]?([a-z']*)\.?")
# Minutes, hours or days for which rainfall is commonly tabulated, besides whole half hours.
_CUSTOMARY = frozenset(
    {0.25, 0.5, *range(1, 11), *range(15, 60, 5), 12, 14, 16, 18, 24, 36, 48, 72, 96}
)
_LONGEST = 60 * 1440
# Published tables have the odd row that is out of order.
_IN_ORDER = 0.9


def parse_duration(header: str) -> float | None:
    """The minutes of a header such as `5 min`, `24 h` or `1d`; None if it is no duration.

    A bare number counts as minutes if it is a customary one, such as 5, 30 or 1440. Nothing in
    the header shows whether bare numbers are hours or days instead: see `states_its_unit`.
    """
    match = _DURATION.fullmatch(fold(header))
    if match is None:
        return None
    number = float(match[1].replace(",", "."))
    if not match[2]:
        is_customary = number in _CUSTOMARY or (number % 30 == 0 and 0 < number <= _LONGEST)
        return number if is_customary and not re.match("0[0-9]{2}", match[1]) else None
    sizes = [size for spellings, size in _MINUTES if re.fullmatch(spellings, match[2])]
    return number * sizes[0] if sizes and number > 0 else None


def states_its_unit(header: str) -> bool:
    """Whether a duration is written with its unit, as `24 h` is and `24` is not."""
    return not header.rstrip(".")[-1:].isdigit()


def duration_columns(
    headers: Sequence[str], columns: Sequence[NDArray[np.float64]]
) -> dict[int, float]:
    """The minutes of each column, by its position, if the table is one of durations; else empty.

    At least two headers must read as durations, after any words that they share (`P10`, `P30`).
    The values, NaN where missing, must keep their order in the rows: depths rise with the
    duration, and intensities fall.
    """
    labels = _without_shared_words(headers)
    minutes = {i: m for i, label in enumerate(labels) if (m := parse_duration(label)) is not None}
    if len(minutes) < 2 or len(set(minutes.values())) < len(minutes):
        return {}
    order = sorted(minutes, key=lambda i: minutes[i])
    values = [columns[i] for i in order]
    durations = [minutes[i] for i in order]
    has_units = any(states_its_unit(labels[i]) for i in order)
    # Among many numbered stations, some have a customary number.
    if not has_units and 2 * len(order) <= sum(label[:1].isdigit() for label in labels):
        return {}
    depths = [intensity * duration for intensity, duration in zip(values, durations, strict=True)]
    # Stations have such numbers too, and may be listed by size.
    for ordered, totals in ((values, values), (values[::-1], depths)):
        if _rise(ordered) and (has_units or not _outgrow(totals, durations)):
            return minutes
    return {}


def _without_shared_words(headers: Sequence[str]) -> list[str]:
    numbered = [header for header in headers if any(map(str.isdigit, header))]
    starts = {re.sub(r"[0-9].*", "", header) for header in numbered}
    ends = {re.sub(r".*[0-9][^ _]*", "", header) for header in numbered}
    start = starts.pop() if len(starts) == 1 else ""
    labels = [header.removeprefix(start) for header in headers]
    if len(ends) != 1 or any(parse_duration(label) for label in labels):
        return labels
    end = ends.pop()
    return [label.removesuffix(end) for label in labels]


def _rise(columns: Sequence[NDArray[np.float64]]) -> bool:
    """Whether nearly every value is at least the last one given to its left."""
    highest = np.full(len(columns[0]), np.nan)
    in_order = compared = 0
    for column in columns:
        given = column >= 0
        compared += int((given & ~np.isnan(highest)).sum())
        in_order += int((given & (column >= highest)).sum())
        highest = np.where(given, column, highest)
    return compared > 0 and in_order >= _IN_ORDER * compared


def _outgrow(depths: Sequence[NDArray[np.float64]], durations: Sequence[float]) -> bool:
    """Whether depths do what those of one gauge cannot: fall, or double in under twice the time."""
    steps = zip(pairwise(depths), pairwise(durations), strict=True)
    impossible = [
        (longer > 1.05 * np.ceil(long / short) * shorter) | (longer < 0.95 * shorter)
        for (shorter, longer), (short, long) in steps
    ]
    return bool(np.mean(impossible) > 1 - _IN_ORDER)
