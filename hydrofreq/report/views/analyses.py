"""The front page of several analyses: each station's and site's values side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from hydrofreq.report.language import Language
from hydrofreq.report.script_data import Shared, script_data
from hydrofreq.report.subjects import FIGURES, Curve, Subject
from hydrofreq.report.tables.comparison import ByAnalysis, across_analyses
from hydrofreq.report.views.changes import relative_change
from hydrofreq.report.views.overview import Figure, Line, figure


@dataclass(frozen=True)
class Cell:
    """One analysis of one subject. `change` is from the first analysis of the same quantity."""

    line: Line
    change: Figure
    baseline: str


@dataclass(frozen=True)
class Row:
    """`cells` are by analysis, and `curves` is what the page's script draws."""

    station: str
    name: str
    title: str
    cells: dict[str, Cell]
    curves: Markup

    @property
    def gap(self) -> float | None:
        """The size of the largest change. None if no two analyses can be compared."""
        changes = (cell.change.order for cell in self.cells.values())
        return max((abs(float(change)) for change in changes if change), default=None)


@dataclass(frozen=True)
class Heading:
    """An analysis's column. What its subjects do not share is None, and each cell then says it."""

    name: str
    period: str | None
    confidence: str | None
    baselines: list[str]
    """The analyses from which its cells' changes are measured."""


def side_by_side(
    analyses: Mapping[str, Sequence[Subject]], language: Language
) -> dict[str, object]:
    """The table's `headings` and `rows`, and the `descriptions` that the rows' curves share."""
    descriptions = Shared()
    rows = [_row(own, descriptions, language) for own in across_analyses(analyses)]
    # Sites come first: they are few, and the stations may fill many pages.
    rows.sort(key=lambda row: not row.title)
    return {
        "headings": [_heading(name, rows) for name in analyses],
        "rows": rows,
        "descriptions": script_data(descriptions.values),
    }


def _heading(name: str, rows: Sequence[Row]) -> Heading:
    cells = [row.cells[name] for row in rows if name in row.cells]
    fitted = [cell.line for cell in cells if cell.line.status == "ok"]
    periods, confidences = {line.period for line in fitted}, {line.confidence for line in fitted}
    return Heading(
        name,
        period=periods.pop() if len(periods) == 1 else None,
        confidence=confidences.pop() if len(confidences) == 1 else None,
        baselines=sorted({cell.baseline for cell in cells if cell.change.text}),
    )


def _row(by_analysis: ByAnalysis, descriptions: Shared, language: Language) -> Row:
    cells, curves = {}, []
    first_of_quantity: dict[tuple[str, ...], str] = {}
    for name, subject in by_analysis.items():
        line, curve = subject.line, subject.headline_curve
        if curve is None:
            cells[name] = Cell(line, Figure(), "")
            continue
        baseline = first_of_quantity.setdefault((line.measure, line.unit, curve.label), name)
        change = Figure() if baseline == name else _change(by_analysis[baseline], subject, language)
        cells[name] = Cell(line, change, baseline)
        description = {
            "analysis": name,
            "baseline": baseline,
            "periods": list(curve.levels),
            "digits": line.digits,
            "unit": line.unit,
            "quantity": line.quantity,
            "method": line.law,
            "confidence": line.confidence,
            "usable": line.standing != "critical",
        }
        curves.append([descriptions.index(description), *_columns(curve, line.digits)])
    first = next(iter(by_analysis.values()))
    return Row(first.line.station, first.line.name, first.title, cells, script_data(curves))


def _change(baseline: Subject, subject: Subject, language: Language) -> Figure:
    """How far the headline estimate is from the baseline's, where a share means something."""
    old, new = baseline.line, subject.line
    if old.return_period != new.return_period or "critical" in (old.standing, new.standing):
        return Figure()
    if not old.estimate.order or not new.estimate.order or not float(old.estimate.order):
        return Figure()
    before, after = float(old.estimate.order), float(new.estimate.order)
    share = (after - before) / abs(before)
    return figure(relative_change(share, language), round(share, 5))


def _columns(curve: Curve, digits: int) -> list[list[float | None]]:
    """The estimates, the limits, and the design values if they differ, rounded as in the report."""
    levels = curve.levels.values()
    differ = any(level["design_value"] != level["estimate"] for level in levels)
    names = FIGURES if differ else FIGURES[:-1]
    return [[_rounded(level[name], digits) for level in levels] for name in names]


def _rounded(value: float | None, digits: int) -> float | None:
    if value is None:
        return None
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() else rounded
