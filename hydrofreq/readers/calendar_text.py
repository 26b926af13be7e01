"""One cell as a year, a date or a time of day, in any of the usual spellings."""

import re
from functools import lru_cache
from typing import NamedTuple

from hydrofreq.readers.numbers import is_missing
from hydrofreq.readers.sheet import fold

# What a cell is. NUMERIC is `03/04/2001`, in an order that only its column can show; PAIR is
# `2001-02`, a month or a water year; COUNT is a small integer; SERIAL is a spreadsheet's day count.
UNREADABLE, BLANK, YEAR, SPAN, MONTH, DAY, NUMERIC, PAIR, COUNT, SERIAL = range(10)
NO_CLOCK, BAD_CLOCK = -1, -2
FIRST_YEAR, LAST_YEAR = 1000, 2200

_MONTHS = (
    "january janvier enero janeiro januar janner",
    "february fevrier febrero fevereiro februar",
    "march mars marzo marco marz maerz mrz",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho juni",
    "july juillet julio julho juli",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre octubre outubro oktober",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember",
)
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_FILLER = re.compile(
    r"\b(?:de|del|of|the|le|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|"
    r"(?:lun|mar|mercre|jeu|vendre|same)di|dimanche)\b|(?<=\d)(?:st|nd|rd|th|er)\b|[年月日]"
)
_USUAL_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})[T ]?", re.ASCII)
_SHORT_DECIMAL = re.compile(r"[0-9]{1,3}[.,][0-9]{1,3}")
_STAMP = re.compile(
    r"(?:(\d{8})[-T/_: ]?|(\d{4}[-/.]\d\d[-/.]\d\d)[T/_ ])(\d\d)(\d\d)?(\d\d)?Z?", re.ASCII
)
_CLOCK_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?)[ _](\d{1,4}[-/.]\w+[-/.]\d{1,4})", re.ASCII)
_LATE_YEAR = re.compile(
    r"^[2-9]\d{3}(?=[-/. ]\w|\d{4}$)|(?<=\w[-/. ])[2-9]\d{3}(?=[T ]?$)", re.ASCII
)
_CLOCK = re.compile(
    r"(\d{1,2})[:h](\d\d)?(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?"
    r"(?:z|utc|gmt|tu|[a-z]{1,3}[sd]?t|uhr|hrs?)? ?(?:([-+])(\d\d):?(\d\d)?)?",
    re.ASCII,
)


class Day(NamedTuple):
    """A date as far as it is known. Under NUMERIC the three numbers are in the cell's order."""

    form: int
    year: int = 0
    month: int = 0
    day: int = 0
    short_year: bool = False


def month_number(text: str) -> int | None:
    """The month that a name or its abbreviation stands for, in five languages."""
    return _MONTH_NUMBERS.get(fold(text).rstrip("."))


def split_clock(text: str) -> tuple[str, str]:
    """A cell's date and its time of day."""
    colon = text.find(":")
    if colon > 2 and not (colon == 8 and text.replace(":", "", 1).isdigit()):
        return text[: colon - 2], text[colon - 2 :]
    if "h" in text and (match := re.fullmatch(r"(.+) (\d{1,2}h(?:\d\d)?)", text)):
        return match[1], match[2]
    if colon in (1, 2) and (match := _CLOCK_FIRST.fullmatch(text)):
        return match[2], match[1]
    if len(text) >= 10 and (stamp := _STAMP.fullmatch(text)):
        return stamp[1] or stamp[2], f"{stamp[3]}:{stamp[4] or '00'}:{stamp[5] or '00'}"
    return text, ""


@lru_cache(maxsize=4096)
def parse_clock(text: str) -> tuple[int, int]:
    """Seconds since midnight and the UTC offset in minutes. `0545` and `5:45` are both read."""
    text = fold(text).removeprefix("t")
    if text.isascii() and text.isdigit() and len(text) <= 4:
        text = f"{text}:00" if len(text) <= 2 else f"{text[:-2]}:{text[-2:]}"
    match = _CLOCK.fullmatch(text)
    if match is None:
        return (NO_CLOCK if is_missing(text.replace(":", "")) else BAD_CLOCK), 0
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "pm")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 60 or seconds > 86_400:
        return BAD_CLOCK, 0
    offset = 60 * int(match[6] or 0) + int(match[7] or 0)
    return seconds, -offset if match[5] == "-" else offset


def parse_day(text: str) -> Day:
    """Read a date without its time of day. Whether that day exists is not checked."""
    if usual := _USUAL_DATE.fullmatch(text):
        return _three_numbers(*usual.groups())
    if _SHORT_DECIMAL.fullmatch(text):  # most values are, and every column is tried as dates
        return Day(UNREADABLE)
    text = fold(text[:60]).rstrip("t ,*_/") if text[:1].isdigit() else fold(text[:60])
    text = re.sub(r"^(?:wy|hy|ah) ?(?=\d{4})|(?:(?<=^\d{4})|(?<=^\d{8}))[.,]0+$", "", text)
    if re.fullmatch(r"\d{1,8}|\d{5}[.,]\d+", text, re.ASCII):
        return _single_number(text)
    if is_missing(text):
        return Day(BLANK)
    parts = re.findall(r"[0-9]+|[a-z]+|[^-–/., _]", _FILLER.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if any(len(part) > 4 for part in numbers):
        return Day(UNREADABLE)
    if len(parts) == len(numbers) == 2 and not re.search(r"\d[ ,]\d", text):
        return _two_numbers(*numbers, dotted="." in text)
    if len(parts) == len(numbers) == 3 and not re.search(r"\d,\d", text):
        return _three_numbers(*numbers)
    words = [part for part in parts if part not in numbers]
    month = _MONTH_NUMBERS.get(words[0]) if len(words) == 1 else None
    # `Mar-13` is a month of 2013, but `13-Mar` is a day of no year.
    if not month or not 1 <= len(numbers) <= 2 or (parts[1:] == words and len(numbers[0]) < 4):
        return Day(UNREADABLE)
    return _named_month(month, numbers)


def parse_late_day(text: str) -> Day:
    """Read a date after LAST_YEAR, as a long simulation has. Its column must bear it out."""
    year = _LATE_YEAR.search(text)
    if year is None or int(year[0]) <= LAST_YEAR:
        return Day(UNREADABLE)
    # The calendar repeats itself every 400 years.
    shift = (int(year[0]) - 1800) // 400 * 400
    day = parse_day(f"{text[: year.start()]}{int(year[0]) - shift}{text[year.end() :]}")
    if day.form == NUMERIC:
        return day._replace(day=day.day + shift)
    return day._replace(year=day.year + shift) if day.form > BLANK else day


def _single_number(text: str) -> Day:
    whole, _, fraction = text.replace(",", ".").partition(".")
    number = int(whole)
    # No month is 19 or 20, so these are the years of `14032001`.
    if (
        len(whole) == 8
        and whole[4:6] in ("19", "20")
        and 0 < min(int(whole[:2]), int(whole[2:4])) <= 12
    ):
        return Day(NUMERIC, int(whole[:2]), int(whole[2:4]), int(whole[4:]))
    if len(whole) == 8:
        return _calendar(int(whole[:4]), int(whole[4:6]), int(whole[6:]))
    if len(whole) == 6:
        return _calendar(int(whole[:4]), int(whole[4:]), 0)
    if FIRST_YEAR <= number <= LAST_YEAR:
        return Day(YEAR, number)
    if number < FIRST_YEAR:
        return Day(COUNT, number)
    minutes = round(float(f"0.{fraction}0") * 1440)
    return Day(SERIAL, number, minutes) if number < 80_000 else Day(UNREADABLE)


def _two_numbers(first: str, second: str, *, dotted: bool) -> Day:
    a, b = int(first), int(second)
    if len(first) <= 2 and len(second) == 4:
        return _calendar(b, a, 0)
    if dotted:
        return Day(UNREADABLE)
    if len(first) == len(second) == 2 and b == (a + 1) % 100:
        return Day(SPAN, a, short_year=True)
    if len(first) != 4 or not FIRST_YEAR <= a <= LAST_YEAR:
        return Day(UNREADABLE)
    if b == (a + 1) % 10 ** len(second):
        return Day(PAIR, a, b) if len(second) <= 2 and 1 <= b <= 12 else Day(SPAN, a)
    return _calendar(a, b, 0)


def _three_numbers(first: str, second: str, third: str) -> Day:
    if len(first) == 4 and len(third) <= 2:
        return _calendar(int(first), int(second), int(third), last_year=9999)
    if len(first) <= 2 and len(second) <= 2 and len(third) in (2, 4):
        return Day(NUMERIC, int(first), int(second), int(third), short_year=len(third) == 2)
    return Day(UNREADABLE)


def _named_month(month: int, numbers: list[str]) -> Day:
    if len(numbers[0]) == 4:
        numbers = numbers[::-1]
    day = int(numbers[0]) if len(numbers) == 2 else 0
    if len(numbers[-1]) == 4:
        return _calendar(int(numbers[-1]), month, day)
    if len(numbers[-1]) == 2:
        return Day(DAY if day else MONTH, int(numbers[-1]), month, day, short_year=True)
    return Day(UNREADABLE)


def _calendar(year: int, month: int, day: int, last_year: int = LAST_YEAR) -> Day:
    if not FIRST_YEAR <= year <= last_year or month > 12 or day > 31 or (day and not month):
        return Day(UNREADABLE)
    return Day(DAY if day else MONTH if month else YEAR, year, month, day)


@lru_cache(maxsize=4096)
def time_form(text: str) -> int:
    """What kind of year or date a cell is."""
    day, clock = split_clock(text)
    return UNREADABLE if clock and parse_clock(clock)[0] == BAD_CLOCK else parse_day(day).form


def is_time(text: str) -> bool:
    """Whether a cell looks like a year or a date even without a header that says so."""
    return time_form(text) in (YEAR, SPAN, MONTH, DAY, NUMERIC, PAIR)
