"""Unix times, the seconds since 1970, rewritten as dates before a table is read."""

import re
from dataclasses import replace
from statistics import median

import numpy as np

from hydrofreq.readers import calendar_text as when
from hydrofreq.readers.options import UNIX_TIME, ReadOptions
from hydrofreq.readers.sheet import Sheet, fold, share
from hydrofreq.readers.table.roles import time_role

_COUNT = re.compile(r"(-?[0-9]{1,19})(?:\.[0-9]+)?")
# Smaller counts, which would lie within three years of 1970, may be seconds since any start.
_LEAST = 10**8
_MOST_SECONDS = 10**10


def with_unix_times_as_dates(sheet: Sheet, options: ReadOptions) -> Sheet:
    """The sheet with its first column of Unix times rewritten; the same sheet if it has none."""
    named = {fold(name) for name in options.columns.times}
    for index, cells in enumerate(zip(*sheet.preview, strict=True)):
        counts = [cell for cell in cells if _COUNT.fullmatch(cell)]
        if 2 * len(counts) <= sum(map(bool, cells)) or len(counts) < 3:
            continue
        numbers = [int(cell.partition(".")[0]) for cell in counts]
        is_large = median(map(abs, numbers)) >= _LEAST
        if not is_large and options.date_format != UNIX_TIME:
            continue
        headers = [cell for cell in cells if cell and not _COUNT.fullmatch(cell)]
        if named:
            is_time = str(index + 1) in named or any(fold(text) in named for text in headers)
        else:
            is_time = any(time_role(text) in ("date", "clock") for text in headers)
        if options.date_format == UNIX_TIME:
            found = is_time or (not named and is_large and len(set(numbers)) > len(numbers) / 2)
        else:
            found = is_time and options.date_format is None and share(counts, _is_stamp) < 0.9
        if found:
            return _rewritten(sheet, index, max(map(abs, numbers)))
    return sheet


def _is_stamp(text: str) -> bool:
    """`2001031409` is an hour of 14 March 2001."""
    return when.is_time(text) and text[:2] in ("18", "19", "20", "21")


def _rewritten(sheet: Sheet, index: int, largest: int) -> Sheet:
    # Some programs count milliseconds, microseconds or nanoseconds.
    per_second = 1
    while largest // per_second >= _MOST_SECONDS:
        per_second *= 1000

    def date(text: str) -> str:
        count = _COUNT.fullmatch(text)
        return str(np.datetime64(int(count[1]) // per_second, "s")) if count else text

    columns = list(sheet.columns)
    columns[index] = columns[index].rewrite(date)
    return replace(sheet, columns=tuple(columns))
