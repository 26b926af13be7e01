"""Durations of rain, such as `10 min` or `3d`: reading them, and naming them in sentences."""

import re

from hydrofreq.core.messages import Message, msg

HOUR, DAY = 60, 1440

_SPELLINGS = {
    1: r"m|mn|mins?|minut(?:e|es|en|os?|i)|'",
    HOUR: r"h|hs|hrs?|hours?|heures?|horas?|or[ae]|std|stunden?|uur",
    DAY: r"d|days?|j|jours?|dias?|tage?n?|giorn[oi]|dag(?:en)?",
}
_DURATION = re.compile(r"([0-9]+(?:[.,][0-9]+)?)[ _.-]?([a-z']+)\.?")


def minutes_in_unit(word: str) -> int | None:
    """The minutes in a unit of time such as `h` or `jours`; None for any other word."""
    return next((size for size, names in _SPELLINGS.items() if re.fullmatch(names, word)), None)


def minutes_of(text: str) -> float | None:
    """The minutes of a duration that is written with its unit; None for any other text."""
    match = _DURATION.fullmatch(text.strip().lower())
    size = minutes_in_unit(match[2]) if match else None
    if match is None or size is None:
        return None
    return round(float(match[1].replace(",", ".")) * size, 6) or None


def _in_largest_unit(minutes: float) -> tuple[float, int]:
    """A number and the minutes in its unit. One day is 24 hours, as engineers write it."""
    if minutes > DAY and minutes % DAY == 0:
        return minutes / DAY, DAY
    if minutes % HOUR == 0:
        return minutes / HOUR, HOUR
    return float(minutes), 1


def duration_name(minutes: float) -> Message:
    """A duration as a report prints it: `10 min`, `24 h` or `3 days`."""
    number, size = _in_largest_unit(minutes)
    if size == DAY:
        return msg("{number}\u00a0days", number=number)
    if size == HOUR:
        return msg("{number}\u00a0h", number=number)
    return msg("{number}\u00a0min", number=number)


def duration_key(minutes: float) -> str:
    """A duration as a config or a file's name writes it: `10min`, `24h` or `3d`."""
    number, size = _in_largest_unit(minutes)
    suffix = {1: "min", HOUR: "h", DAY: "d"}[size]
    return f"{number:g}{suffix}"
