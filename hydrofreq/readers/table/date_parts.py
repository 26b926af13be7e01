"""Columns that count months, days, hours or minutes, known by how they run and not by name."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from hydrofreq.readers.sheet import share
from hydrofreq.readers.table.roles import Role

# Beyond these, a column's sample is spread over the table and no longer in sequence.
IN_SEQUENCE = 400


def part_of_date(header: str, cells: Sequence[str], before: Role, is_series: bool) -> Role | None:
    """`before` is the role of the column on the left; in a series, each year has many rows."""
    is_small = re.compile(r"[0-9]{1,3}(?:\.0+)?").fullmatch
    if share(cells[:20], is_small) < 0.5 or share(cells, is_small) < 0.95:
        return None
    numbers = [int(float(cell)) for cell in cells if is_small(cell)]
    low, high = min(numbers), max(numbers)
    if header.lower() in ("", "m", "mm", "d", "j", "jj") and low >= 1:
        if before == "year" and high <= 12:
            return "month"
        if before == "month" and high <= 31:
            return "day"
    steps = list(pairwise(numbers[:IN_SEQUENCE]))
    if is_series and low == 1 and len(set(numbers)) >= 10 and _counts_round(steps):
        return "month" if high == 12 else "day" if 28 <= high <= 31 or 350 < high < 367 else None
    if before in ("day", "date") and 12 <= high <= 24 and _ticks(steps, 24):
        return "clock"
    return "minute" if before == "clock" and high < 60 and _ticks(steps, 60, still=True) else None


def counter(cells: Sequence[str], *, is_timed: bool) -> Role | None:
    """Numbers that rise by one step are no values. They may be a spreadsheet's count of days."""
    cells = cells[:IN_SEQUENCE]
    if len(cells) < 100 or not all(cell.isascii() and cell.isdigit() for cell in cells):
        return None
    step, count = Counter(int(b) - int(a) for a, b in pairwise(cells)).most_common(1)[0]
    if step == 0 or count < 0.9 * len(cells):
        return None
    return (
        "date" if not is_timed and abs(step) == 1 and 10_000 < int(cells[0]) < 80_000 else "working"
    )


def repeats(cells: Sequence[str]) -> bool:
    """Whether most cells are the same as the one above."""
    pairs = list(pairwise(cells[:IN_SEQUENCE]))
    return len(pairs) > 20 and sum(a == b for a, b in pairs) > 0.8 * len(pairs)


def _counts_round(steps: list[tuple[int, int]]) -> bool:
    """One by one, and back to 1; or the same from the bottom up."""
    forwards = sum(b - a in (0, 1) or (b == 1 and a >= 12) for a, b in steps)
    backwards = sum(a - b in (0, 1) or (a == 1 and b >= 12) for a, b in steps)
    return max(forwards, backwards) >= 0.97 * len(steps)


def _ticks(steps: list[tuple[int, int]], dial: int, *, still: bool = False) -> bool:
    """Always by the same amount round the dial, when it moves."""
    moves = Counter(move for a, b in steps if (move := (b - a) % dial))
    if len(steps) < 20 or not moves:
        return still and len(steps) >= 20
    move, count = moves.most_common(1)[0]
    return count >= max(5, 0.9 * moves.total()) and dial % min(move, dial - move) == 0
