"""Headers that are durations, as in a table of the greatest rainfall in 5 minutes to 24 hours."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.durations import DAY, HOUR, minutes_in_unit, minutes_of
from hydrofreq.core.record import Record
from hydrofreq.readers.sheet import fold

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_GROUPED = re.compile(r"(?<![0-9.,])([1-9][0-9]?)[., ]([0-9]{3})(?![0-9])")
# As in 01:30, and as pandas writes it: 0 days 01:30:00.
_CLOCK = re.compile(r"(?:([0-9]{1,2}) days? )?([0-9]{1,3}):([0-5][0-9])(?::00)?")
_HOURS_AND_MINUTES = re.compile(r"\b([0-9]{1,2}) ?h(?:rs?)? ?([0-5][05])(?: ?(?:min|mn|m))?\b")
_PART_OF_AN_HOUR = re.compile(r"\b(?:([0-9]) +)?([13])[/⁄]([24])(?= ?(?:h|std|or[ae]))")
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
    text = fold(header).rstrip(".")
    if not re.fullmatch(_NUMBER, text):
        return minutes_of(text)
    number = float(text.replace(",", "."))
    is_customary = number in _CUSTOMARY or (number % 30 == 0 and 0 < number <= _LONGEST)
    return number if is_customary and not re.match("0[0-9]{2}", text) else None


def of_duration(record: Record, minutes: float) -> Record:
    """The record as the annual maxima of rain over one duration."""
    return replace(record, kind="by_duration", duration_minutes=minutes, variable="rainfall")


def split_duration(text: str) -> tuple[str, str]:
    """The duration within a header, and the words around it. Both are empty if it has none.

    `max_1h` gives `1 h`, and so does `h1`. `P30` gives the bare number `30`.
    """
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes = (int(part or 0) for part in clock.groups())
        return f"{DAY * days + HOUR * hours + minutes} min", ""
    plain = fold(re.sub("(?=[¼½¾])", " ", text)).replace("′", "'")
    plain = _GROUPED.sub(_without_separator, plain)
    plain = _HOURS_AND_MINUTES.sub(lambda m: f"{HOUR * int(m[1]) + int(m[2])} min", plain)
    plain = _PART_OF_AN_HOUR.sub(lambda m: f"{int(m[1] or 0) + int(m[2]) / int(m[3]):g}", plain)
    match = re.fullmatch(rf"(\D*?)({_NUMBER})[ _.-]*([a-z]+|'|)(\D*)", plain)
    if match is None:
        return "", ""
    before, number, unit, after = match.groups()
    if minutes_in_unit(unit):
        return f"{number} {unit}", f"{before} {after}".strip()
    # A leading d may stand for duration, and m or min for other things.
    if not (unit or after) and minutes_in_unit(before.strip(" _.")) == HOUR:
        return f"{number} h", ""
    return number, f"{before} {unit}{after}".strip()


def duration_in_header(header: str) -> float | None:
    """The minutes of a lone column's header, such as `Rain in 24 h`, if it names a duration."""
    label = split_duration(header)[0]
    return None if label.endswith(" m") else minutes_of(label)


def _without_separator(grouped: re.Match[str]) -> str:
    """`1,440` is a day in minutes, and `1.500` is one and a half."""
    digits = grouped[1] + grouped[2]
    return digits if int(digits) % (6 * HOUR) == 0 else grouped[0]


def in_minutes(labels: Sequence[str], unit: float | None) -> tuple[list[float], bool]:
    """The minutes of each label, and whether the unit of those that are bare numbers is known.

    It is known if `unit` gives its minutes, or if only one unit suits the numbers.
    """
    bare = [float(label.replace(",", ".")) for label in labels if not states_its_unit(label)]
    sizes: Sequence[float] = [unit] * len(bare) if unit else _plain_units(bare)
    size = iter(sizes or [1] * len(bare))
    minutes = [minutes_of(x) or round(float(x.replace(",", ".")) * next(size), 6) for x in labels]
    # Tables in hours write 5 and 10 minutes as 0.08 and 0.17.
    minutes = [float(round(m)) if m > 4 and abs(m - round(m)) < 0.25 else m for m in minutes]
    return minutes, len(sizes) == len(bare)


def _plain_units(numbers: Sequence[float]) -> list[int]:
    """The minutes in the unit of each number, by the lists that are customary; else nothing."""
    given = set(numbers)
    if not given:
        return []
    # As in 5, 10, 15, 30, 1, 2, 6, 12, 24.
    turn = next((i for i in range(1, len(numbers)) if numbers[i] < numbers[i - 1]), 0)
    first, rest = numbers[:turn], numbers[turn:]
    if first and all(n % 5 == 0 and n < HOUR for n in first) and rest[0] == 1 and 24 in rest:
        return [1] * len(first) + [HOUR] * len(rest)
    if 24 in given and given & {6, 12, 48, 72} and max(given) <= 240:
        return [HOUR] * len(numbers)
    in_half_hours = max(given) >= 120 and all(n % 30 == 0 for n in given if n > HOUR)
    in_fives = max(given) >= 30 and all(n % 5 == 0 for n in given) and given & {15, 60}
    return [1] * len(numbers) if in_half_hours or in_fives else []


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
