"""comparison.csv: the design values of several analyses in one table."""

from collections.abc import Iterator, Mapping, Sequence

from hydrofreq.core.tables import COMPARISON
from hydrofreq.report.subjects import FIGURES, Subject
from hydrofreq.report.tables.cells import Block, write_rows
from hydrofreq.report.tables.results import csv_table

ByAnalysis = dict[str, Subject]


def across_analyses(analyses: Mapping[str, Sequence[Subject]]) -> list[ByAnalysis]:
    """For each station or site, what it is in each analysis that has it."""
    found: dict[tuple[str, str], ByAnalysis] = {}
    for name, subjects in analyses.items():
        for subject in subjects:
            found.setdefault((subject.kind, subject.line.station), {})[name] = subject
    return list(found.values())


def render_comparison(analyses: Mapping[str, Sequence[Subject]]) -> bytes:
    """The rows of one station are together, in the config's order of the analyses."""
    columns = list(COMPARISON.columns)
    parts = (write_rows(columns, _blocks(own)) for own in across_analyses(analyses))
    return csv_table(COMPARISON, parts)


def _blocks(by_analysis: ByAnalysis) -> Iterator[Block]:
    for analysis, subject in by_analysis.items():
        for curve in subject.curves:
            yield {
                "station": subject.line.station,
                "analysis": analysis,
                "return_period": [int(t) if t.is_integer() else t for t in curve.levels],
                **{name: [level[name] for level in curve.levels.values()] for name in FIGURES},
                "unit": curve.unit,
                "confidence": curve.confidence,
                "severity": curve.severity,
                "quantity": subject.line.quantity,
                "kind": subject.kind,
                "curve": curve.label,
            }
