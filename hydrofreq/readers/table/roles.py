"""What a column is, from its header and from what it holds. Either alone would mislead."""

import re
from functools import lru_cache
from itertools import pairwise
from statistics import median
from typing import Literal

from hydrofreq.readers import calendar_text as when
from hydrofreq.readers.numbers import UNREADABLE, is_number, parse_number
from hydrofreq.readers.rows import is_summary
from hydrofreq.readers.sheet import share
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.unit_text import split_unit

TimeRole = Literal["year", "month", "day", "date", "clock", "minute"]
LabelRole = Literal["station", "name", "river", "flag", "unit", "parameter"]
# `working` is derived from the values, such as a rank; `unused` was passed over by the config.
Role = TimeRole | LabelRole | Literal["value", "unused", "working", "place", "text", "empty"]

_TIME_WORDS: dict[Role, frozenset[str]] = {
    "date": v.DATE,
    "year": v.YEAR,
    "month": v.MONTH,
    "day": v.DAY,
    "clock": v.CLOCK,
}
_LABEL_WORDS: dict[Role, frozenset[str]] = {
    "river": v.RIVER,
    "unit": v.UNIT,
    "parameter": v.PARAMETER,
}
_PROBABILITY_LETTERS = frozenset({"p", "f", "fx", "pp"})


@lru_cache(maxsize=4096)
def time_role(text: str) -> Role | None:
    """`Water year` and `Date of peak flow` head times; `Peak flow of the year` does not."""
    bare, unit = split_unit(text)
    words = v.words(re.sub(r"[(\[].*[)\]]", "", bare))
    found = set(words)
    # `an` is a year in French only when it stands first; `(mm/dd/yyyy)` is not a unit.
    if not found or len(words) > 6 or found & v.WORKING or "an" in words[1:]:
        return None
    if unit and ("mm/" not in unit or found & (v.QUANTITY | v.VALUE)):
        return None
    if words[0] not in v.TIME and (found & v.QUANTITY or v.names_something(" ".join(words))):
        return None
    if found & v.DAY and found & v.YEAR and not found & v.DATE:
        return "day"
    return next((role for role, names in _TIME_WORDS.items() if names & found), None)


def column_role(text: str, bare: str, cells: list[str]) -> Role:
    """`bare` is the header without its unit; `cells` are some that are not missing."""
    found = set(v.words(bare))
    cells = [cell for cell in cells if not is_summary(cell)] or cells
    if role := _time_column(text, cells):
        return role
    numeric = share(cells, lambda cell: parse_number(cell)[1] != UNREADABLE) >= 0.5
    if role := _label_column(found, cells, numeric):
        return role
    if not cells and not text:
        return "empty"
    if cells and not numeric:
        # A column plainly headed `Flow` stays one, so that its bad cells are reported.
        is_headed = found <= v.KNOWN and found & (v.QUANTITY | v.VALUE)
        return "value" if is_headed and share(cells, re.compile(r"\d").search) > 0.5 else "text"
    if found & v.PLACE and not v.names_something(" ".join(found - v.PLACE - v.PLACE_DETAIL)):
        return "place"
    return "working" if _is_working(text, bare, cells) else "value"


def _time_column(text: str, cells: list[str]) -> Role | None:
    said = time_role(text)
    forms = [when.time_form(cell) for cell in cells]

    def mostly(*wanted: int) -> bool:
        return 2 * sum(form in wanted for form in forms) > len(forms)

    spans = (when.SPAN, when.PAIR)
    if (mostly(*spans) and when.SPAN in forms) or (said == "year" and mostly(*spans, when.YEAR)):
        return "year"
    # 200103 and 20010314 are dates only under a header that says so, or with no header at all.
    written = share(cells, lambda cell: not is_number(cell) or cell[4:5] == "-") > 0.5
    unheaded = not text and len(set(cells)) > 0.9 * len(cells) > 2
    if mostly(when.MONTH, when.DAY, when.NUMERIC, when.PAIR) and (written or said or unheaded):
        return "date"
    if not set(v.words(text)) & (v.STATION | v.IDENTIFIER) and _run_like_dates(cells):
        return "date"
    if share(cells, lambda cell: ":" in cell and when.parse_clock(cell)[0] >= 0) > 0.5:
        return "clock"
    if share(cells, when.month_number) > 0.9:
        return "month"
    claimed = set(v.words(text)) & (v.QUANTITY | v.VALUE | v.STATION | v.IDENTIFIER | v.WORKING)
    if (
        not claimed - {"decimal", "decyear", "decimaldate"}
        and not split_unit(text)[1]
        and are_decimal_years(cells)
    ):
        return "year"
    if said is not None:
        return _as_headed(said, text, cells)
    return "year" if not claimed and not split_unit(text)[1] and _are_years(cells) else None


def _run_like_dates(cells: list[str]) -> bool:
    """Measured values are not all days of the calendar, nor months that follow one another."""
    if len(set(cells)) < 3 or len(cells[0]) < 6 or not cells[0].isdigit():
        return False
    days = [when.parse_day(when.split_clock(cell)[0]) for cell in cells]
    dates = sum(d.form == when.NUMERIC or (d.form == when.DAY and d.year > 1700) for d in days)
    months = [12 * day.year + day.month for day in days if day.form == when.MONTH]
    return dates > 0.9 * len(days) or 2 * sum(abs(b - a) == 1 for a, b in pairwise(months)) > len(
        days
    )


def are_decimal_years(cells: list[str]) -> bool:
    """`1995.30`, in order and over some years. Sorted values are seldom all so close to 2000."""
    if len(cells) < 8 or not all(re.fullmatch(r"(?:1[89]|20)\d\d(?:[.,]\d+)?", c) for c in cells):
        return False
    years = [float(cell.replace(",", ".")) for cell in cells]
    return years == sorted(years) and years[-1] - years[0] >= 1 and any(year % 1 for year in years)


def _as_headed(said: Role, text: str, cells: list[str]) -> Role | None:
    """A time word in the header holds if the cells bear it out. `Data` is also an English word."""
    only_time = set(v.words(text)) <= v.TIME | v.QUALIFIER and v.words(text) != ("data",)
    if said in ("date", "clock") and _are_years(cells):
        return "year"
    serials = [parse_number(c)[0] for c in cells if when.time_form(c) == when.SERIAL]
    if said in ("date", "clock", "day") and 2 * len(serials) > len(cells):
        in_order = len(serials) == len(cells) and serials == sorted(serials)
        return "date" if only_time or in_order else None
    if said in ("month", "day", "clock"):
        small = re.compile(r"\d{1,4}(?:\.0)?" if only_time else r"\d{1,2}")
        if not cells or share(cells, small.fullmatch) > 0.5:
            return said if not set(v.words(text)) & v.QUANTITY or "of" in v.words(text) else None
        return "text" if only_time else None
    return said if only_time else None


def _are_years(cells: list[str]) -> bool:
    """Years lie close together or come in order; flows that happen to be near 2000 do neither."""
    years = [day.year for day in map(when.parse_day, cells) if day.form == when.YEAR]
    distinct = sorted(set(years))
    if len(years) < 0.7 * len(cells) or len(distinct) < 2 or not 1800 <= median(years) <= 2100:
        return False
    step = median(b - a for a, b in pairwise(distinct))
    return step <= 2 or (step <= 10 and years == distinct and len(years) > 4)


def _label_column(found: set[str], cells: list[str], numeric: bool) -> Role | None:
    """Columns that label rows. In a wide table, `Station 2` or `NO` heads values instead."""
    core = (found - (v.QUALIFIER - {"a"}) - {"usgs", "nrfa"}) or found
    varied = numeric and len(cells) > 4 and len(set(cells)) > 0.7 * len(cells)
    if not core:
        return None
    if core & v.NAME and core <= v.NAME | v.STATION | v.RIVER:
        return "river" if core & v.RIVER else "name"
    if core <= v.STATION | v.IDENTIFIER and core & (v.STATION | {"id", "staid"}):
        # A `Gauge` or `Pegel` column may hold the gauge's readings.
        if varied and core <= {"gauge", "gage", "pegel"}:
            return None
        return "working" if core == {"id"} and varied and _is_ranks(cells, True) else "station"
    repeated = 2 * len(set(cells)) <= len(cells)
    if core <= v.IDENTIFIER and cells and repeated and min(map(len, cells)) >= 4:
        return "station"
    for role, names in _LABEL_WORDS.items():
        if core & names and core <= names | v.IDENTIFIER | {"measure"} and not varied:
            return role
    # The DWD's level of quality. In French, `Qn` is a natural flow.
    if "qn" in core and all(re.fullmatch(r"\d|10|-999", cell) for cell in cells) and repeated:
        return "flag"
    return "flag" if core & v.FLAG and (not numeric or core <= v.FLAG | v.KNOWN) else None


def _is_working(text: str, bare: str, cells: list[str]) -> bool:
    """Ranks, probabilities, logarithms and the like; but `Log Creek` is a station."""
    found = set(v.words(bare))
    if not v.names_something(" ".join(found - v.WORKING - v.WORKING_DETAIL)):
        formula = re.match(r"[\w(].*(?:[=^²]|/ ?\(|\) ?/)", bare)
        if found & v.WORKING or "%" in text or formula:
            return True
    if not cells or found & (v.QUANTITY | v.VALUE):
        return False
    if found & _PROBABILITY_LETTERS and found <= _PROBABILITY_LETTERS | {"x", "i"}:
        return all(0 <= parse_number(cell)[0] <= 1 for cell in cells)
    return _is_ranks(cells, bool(found) and found <= v.COUNTER)


def _is_ranks(cells: list[str], headed_so: bool) -> bool:
    """Whether the cells count the rows. Under `No.`, ties and gaps are allowed."""
    if not all(re.fullmatch(r"[0-9]{1,9}(?:\.0?)?", cell) for cell in cells):
        return False
    numbers = sorted(int(float(cell)) for cell in cells)
    # A long column is known by its first rows and a few spread over the rest.
    steps = {b - a for a, b in pairwise(numbers[:300])}
    if headed_so:
        return steps == {1} or (numbers[0] <= 1 and numbers[-1] <= 2 * len(numbers))
    return len(numbers) >= 3 and numbers[0] <= 1 and steps == {1}
