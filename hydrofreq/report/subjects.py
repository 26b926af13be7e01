"""Stations and the subjects of studies in one form, each with its design values as numbers.

The values are read back from the rows that each has written for the tables of `design_values`. So
they are those of the CSV files to the last digit, and no study needs to be known here.
"""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from hydrofreq.core.tables import Table, is_adopted
from hydrofreq.report.tables.cells import Value, WrittenRows, unguarded
from hydrofreq.report.views.overview import Line, figure

FIGURES = ("estimate", "lower", "upper", "design_value")
Level = dict[str, float | None]
"""Each of the `FIGURES` at one return period."""


@dataclass(frozen=True)
class Curve:
    """Design values by return period. `label` tells apart a subject's several, as by duration."""

    label: str
    unit: str | None
    confidence: float | None
    severity: str | None
    levels: dict[float, Level]


@dataclass(frozen=True)
class Subject:
    """A station or a study's subject, in one analysis.

    `kind` is the heading of its ids in the tables, such as `station` or `site`, and `title` that of
    its list on the front page, if it is no station. Only a station has a `row` of stations.csv.
    """

    kind: str
    title: str
    line: Line
    row: Mapping[str, Value]
    curves: tuple[Curve, ...]

    @property
    def headline_curve(self) -> Curve | None:
        """The curve from which the line takes its value."""
        for curve in self.curves:
            level = curve.levels.get(self.line.return_period or 0)
            if level and figure("", level["estimate"]).order == self.line.estimate.order:
                return curve
        return None


def curves_in(rows: Mapping[str, WrittenRows], tables: Iterable[Table]) -> tuple[Curve, ...]:
    """The curves to design by, among one subject's rows."""
    by_label: dict[str, list[dict[str, str]]] = {}
    for table in tables:
        if table.design_values and table.name in rows:
            text = io.StringIO(rows[table.name].csv, newline="")
            for row in filter(is_adopted, csv.DictReader(text, list(table.columns))):
                by_label.setdefault(table.label_of(row), []).append(row)
    return tuple(_curve(label if len(by_label) > 1 else "", own) for label, own in by_label.items())


def _curve(label: str, rows: list[dict[str, str]]) -> Curve:
    first = rows[0]
    return Curve(
        label=label,
        unit=unguarded(first["unit"]) or None,
        confidence=_number(first.get("confidence")),
        severity=first.get("severity") or None,
        levels={
            float(row["return_period"]): {name: _number(row.get(name)) for name in FIGURES}
            for row in rows
        },
    )


def _number(cell: str | None) -> float | None:
    return float(cell) if cell and math.isfinite(float(cell)) else None
