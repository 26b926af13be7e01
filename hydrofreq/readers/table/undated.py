"""The rows of a table without years, where only a label or a sum gives a total away."""

from collections.abc import Sequence

import numpy as np

from hydrofreq.readers.numbers import EXACT, MISSING, UNREADABLE
from hydrofreq.readers.rows import Rows, is_summary
from hydrofreq.readers.sheet import Column, Mask


def undated_rows(rows: Rows, labels: Sequence[Column]) -> Rows:
    """Drop the totals. `labels` are the columns that may name one, that of the values included."""
    kind, cells = rows.numbers.kind, rows.numbers.cells
    totals = _labelled(labels)
    numbers = np.flatnonzero(~np.isin(kind, (MISSING, UNREADABLE)) & ~totals)
    # Under a label that stands in the column of values, the figures are statistics.
    headings = np.flatnonzero(totals & (kind == UNREADABLE))
    end = min([*headings[:1], numbers[-1] + 1]) if len(numbers) else len(rows)
    # A slip in the last value starts with a digit; a footnote is prose.
    while end < len(rows) and kind[end] == UNREADABLE and cells[end][:1].isdigit():
        end += 1
    keep = ~totals & (np.arange(len(rows)) < end) & ~cells.blank
    exact = np.flatnonzero(keep & (kind == EXACT))
    others, last = rows.numbers.value[exact[:-1]], rows.numbers.value[exact[-1:]]
    if len(others) > 3 and others.min() > 0 and np.isclose(last[0], others.sum(), rtol=1e-6):
        keep[exact[-1]] = False
    return rows.take(keep)


def _labelled(columns: Sequence[Column]) -> Mask:
    """A label that heads many rows in a row is a station's name, even if it is `Max`."""
    labelled = np.zeros(len(columns[0]), np.bool_)
    for cells in columns:
        names, index = cells.distinct()
        repeated = np.r_[False, index[1:] == index[:-1]]
        found = np.array([is_summary(name) for name in names])
        found[index[repeated]] = False
        labelled |= found[index]
    return labelled
