"""Which cells of a table were read, so that they can be shown. No result depends on this."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from hydrofreq.readers.sheet import Column, Indices
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.headings import Heading

Use = Literal["value", "time", "label"]


@dataclass(frozen=True, eq=False)
class ColumnRead:
    """One column of a table, and what it was used for. A `label` is a station's id or a flag.

    `index` counts from the first column of the range, and `lines` are those that were read. The
    column's `cells` lie on the lines `body_lines`. In a table that was transposed, it was a row.
    """

    sheet: str | None
    use: Use
    index: int
    lines: Indices
    cells: Column
    body_lines: Indices
    is_transposed: bool


def columns_read(
    block: Block, lines: Indices, use: Use, headings: Iterable[Heading]
) -> list[ColumnRead]:
    """These columns of a block, of which `lines` were read."""
    body = block.body
    return [
        ColumnRead(
            body.place.sheet, use, h.index, lines, block.cells(h), body.lines, block.is_transposed
        )
        for h in headings
        if h.index < len(body.columns)
    ]
