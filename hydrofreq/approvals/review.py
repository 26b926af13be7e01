"""Hold an approval against a subject's figures as they now are."""

import math
from collections.abc import Mapping

from hydrofreq.analysis.allowances import BASIS_NAMES
from hydrofreq.approvals.figures import Figures, Move, figures_of, moves
from hydrofreq.approvals.file import Approval
from hydrofreq.audit.edition import table_rows
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.review import Review
from hydrofreq.report.tables.cells import WrittenRows
from hydrofreq.report.tables.results import csv_table
from hydrofreq.studies import every_table

_NAMES = {
    **BASIS_NAMES,
    "predictive_level": BASIS_NAMES["predictive"],
    "design_value": msg("design value"),
}
_HEADLINE_PERIOD = 100


def review_of(approval: Approval, rows: Mapping[str, WrittenRows]) -> Review:
    """`rows` are the subject's, by the name of their table."""
    tables = {every_table()[name]: own for name, own in rows.items()}
    now = figures_of({t: list(table_rows(csv_table(t, [own]))) for t, own in tables.items()})
    changes = tuple(_changes(approval.figures, now))
    return Review(approval.by, approval.date.isoformat(), approval.comment, changes)


def _changes(approved: Figures, now: Figures) -> list[Message]:
    """What has changed since the approval, in sentences."""
    if not now.design_values:
        return [msg("There are no design values any more.")]
    if approved.unit != now.unit:
        return [msg("The unit has changed.")]
    found = [] if approved.data == now.data else [msg("The data have changed.")]
    moved = moves(approved, now)
    if measured := [move for move in moved if move.share is not None]:
        found.append(_in_words(min(measured, key=_telling_first)))
    if len(measured) < len(moved):
        found.append(msg("The design table has gained or lost figures."))
    if found and not moved:
        found.append(msg("The design values have not moved."))
    return found


def _telling_first(move: Move) -> tuple[bool, bool, float, float]:
    """A design value before other figures, nearest to 100 years, and then the largest."""
    distance = abs(math.log(_period(move) / _HEADLINE_PERIOD))
    return move.figure != "design_value", move.figure != "estimate", distance, -abs(move.share or 0)


def _period(move: Move) -> float:
    return float(move.row.rpartition(" ")[2])


def _in_words(move: Move) -> Message:
    share = move.share or 0.0
    size = msg("{share:+.1%}", share=share) if abs(share) >= 0.001 else msg("under 0.1%")
    return msg(
        "The {period:.6g}-year {figure} has moved by {size}.",
        period=_period(move),
        figure=_NAMES[move.figure],
        size=size,
    )
