"""What an approval covers: a subject's data and its design values, as the result tables hold
them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from hydrofreq.core.storage import digest
from hydrofreq.core.tables import Table, is_adopted

Row = Mapping[str, str]
FIGURES = ("estimate", "lower", "upper", "predictive_level", "design_value")

# Other processors and libraries differ beyond these digits, and by less than this share.
_DIGITS, _ROUNDING = 7, 1e-4


@dataclass(frozen=True)
class Figures:
    """`data` is a digest of the values used. `design_values` has the `FIGURES` of each row, under
    what names that row: its return period, after any method or duration."""

    data: str
    unit: str
    design_values: dict[str, tuple[float | None, ...]]


@dataclass(frozen=True)
class Move:
    """One figure that differs by more than rounding. `share` is None if it came or went."""

    row: str
    figure: str
    share: float | None


def figures_of(tables: Mapping[Table, Sequence[Row]]) -> Figures:
    """From one subject's rows in each table. It has no design values if it was not fitted.

    An alternative that is shown beside the adopted method is not among them.
    """
    data: dict[str, list[list[str]]] = {}
    design_values, unit = {}, ""
    for table, rows in tables.items():
        if used := sorted(_data_in(table, rows)):
            data[table.name] = used
        for row in filter(is_adopted, rows) if table.design_values else ():
            label = ", ".join(_rounded(table, key, row[key]) for key in table.keys[1:])
            # Before there were allowances, the design value was the estimate.
            cells = {"design_value": row["estimate"], **row}
            design_values[label] = tuple(_number(cells.get(name, "")) for name in FIGURES)
            unit = row["unit"]
    return Figures(digest(data), unit, design_values)


def _data_in(table: Table, rows: Iterable[Row]) -> Iterator[list[str]]:
    for row in rows if table.data else ():
        if row.get("used") != "false":
            yield [_rounded(table, name, row.get(name, "")) for name in table.data]


def _rounded(table: Table, column: str, text: str) -> str:
    return f"{float(text):.{_DIGITS}g}" if text and table.columns[column] == "number" else text


def _number(text: str) -> float | None:
    return float(f"{float(text):.{_DIGITS}g}") if text else None


def moves(approved: Figures, now: Figures) -> list[Move]:
    """The design values that are not as they were approved."""
    found = []
    absent = [None for _ in FIGURES]
    for row in {**approved.design_values, **now.design_values}:
        old, new = (own.design_values.get(row, absent) for own in (approved, now))
        for figure, was, value in zip(FIGURES, old, new, strict=True):
            if was is None or value is None:
                if was != value:
                    found.append(Move(row, figure, None))
            elif not math.isclose(was, value, rel_tol=_ROUNDING):
                found.append(Move(row, figure, (value - was) / abs(was) if was else None))
    return found
