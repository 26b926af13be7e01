"""Detect a table of design rainfall, whose rows are return periods and not years."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.readers.table.duration_layouts import Part, duration_column
from hydrofreq.readers.table.headings import Heading

_RETURN_PERIODS = (1, 1.5, 2, 2.33, 3, 4, 5, 10, 15, 20, 25, 30, 40, 50, 75, 100, 200, 250, 500)
_PROBABILITIES = (0.5, 0.2, 0.1, 0.05, 0.04, 0.02, 0.01, 0.005, 0.002, 0.001)
_CUSTOMARY = (*_RETURN_PERIODS, 1000, 2000, 5000, 10_000, *_PROBABILITIES)
_CUSTOMARY_SHARE = 0.75
_FEWEST_PERIODS = 4


def holds_design_values(parts: Sequence[Part]) -> bool:
    """Whether some column has customary return periods, and every duration's values follow them.

    It goes by the cells, since that column's header may be in any language, or absent.
    """
    block = parts[0].block
    taken = {part.column.index for part in parts}
    labels = [h for h in block.headings if h.index not in taken and h != duration_column(block)]
    return any(_follows_periods(parts, heading) for heading in labels)


def are_return_periods(labels: ArrayLike) -> bool:
    """Whether numbers are mostly customary return periods or probabilities, and are no ranks."""
    periods = np.unique(labels)
    if len(periods) < _FEWEST_PERIODS or (np.diff(periods) == 1).mean() > 0.5:
        return False
    return bool(np.isin(periods, _CUSTOMARY).mean() >= _CUSTOMARY_SHARE)


def _follows_periods(parts: Sequence[Part], heading: Heading) -> bool:
    verdicts = []
    for part in parts:
        labels = part.block.cells(heading).map(_last_number, np.float64)
        given = (labels > 0) & (part.numbers > 0)
        periods = np.unique(labels[given])
        if len(periods) < _FEWEST_PERIODS:
            continue
        if not are_return_periods(periods):
            return False
        values = part.numbers
        rises = np.diff([values[given & (labels == period)].mean() for period in periods])
        verdicts.append((rises >= 0).all() or (rises <= 0).all())
    return bool(verdicts) and all(verdicts)


def _last_number(text: str) -> float:
    """The 100 of `100-year`, `T = 100` or `1 in 100`. NaN if there is none."""
    numbers = re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)
    return float(numbers[-1].replace(",", ".")) if numbers else np.nan
