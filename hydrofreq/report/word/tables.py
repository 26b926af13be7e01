"""The page's tables and lists of facts as Word tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm
from docx.table import _Cell
from lxml.html import HtmlElement

from hydrofreq.report.figures.canvas import FULL_WIDTH
from hydrofreq.report.word.styles import RULE, element, set_style
from hydrofreq.report.word.text import add_content, classes, text_of

_SHADES = {"headline": "e8f0f7", "left-out": "f1f0ee"}
_LONGEST_KEPT_WHOLE = 18
# The share of the page's width that the labels of each kind of list take.
_LABELS = {"wide": 0.32, "marks": 0.08, "glossary": 0.2}


@dataclass(frozen=True)
class Cell:
    """`node` holds its text, and is None for an empty cell. `style` names a Word style."""

    node: HtmlElement | None = None
    style: str = "Table Small"
    span: int = 1
    is_bold: bool = False
    is_ruled: bool = False
    shade: str | None = None
    alignment: WD_ALIGN_PARAGRAPH | None = None


def add_table(document: Document, parts: Sequence[HtmlElement]) -> None:
    """Add HTML tables as one. Those after the first continue it, without repeating its head."""
    first, *others = parts
    head = first.xpath("thead/tr")
    nodes = first.xpath("tr | */tr")
    for part in others:
        is_alike = [*map(text_of, part.xpath("thead/tr"))] == [*map(text_of, head)]
        nodes += part.xpath("tbody/tr" if is_alike else "*/tr")
    is_small = bool({"dense", "crowded"}.intersection(classes(first))) and not others
    rows = [
        [_cell(node, is_small, is_last=row is nodes[-1]) for node in row.xpath("th | td")]
        for row in nodes
    ]
    widths = _widths(first, rows)
    for row in rows:
        row.extend(Cell() for _ in range(len(widths) - sum(cell.span for cell in row)))
    _add_grid(document, rows, widths, len(head), keep_whole=len(rows) <= _LONGEST_KEPT_WHOLE)


def add_facts(document: Document, facts: HtmlElement) -> None:
    """Add a `dl`: a strip with its labels above its figures, or else a row for each fact."""
    pairs = list(zip(facts.iter("dt"), facts.iter("dd"), strict=False))
    kinds = classes(facts)
    if "strip" in kinds:
        labels = [Cell(label, "Table Label") for label, _ in pairs]
        ruled = "ruled" in kinds
        texts = [Cell(text, "Table Text", is_bold=True, is_ruled=ruled) for _, text in pairs]
        needs = [4 + max(len(text_of(part)) for part in pair) for pair in pairs]
        widths = [need / sum(needs) for need in needs]
        _add_grid(document, [labels, texts], widths, 0, keep_whole=True)
    else:
        share = next((_LABELS[kind] for kind in _LABELS if kind in kinds), _LABELS["glossary"])
        rows = [[Cell(label, "Table Label"), Cell(text, "Table Text")] for label, text in pairs]
        _add_grid(document, rows, [share, 1 - share], 0, keep_whole=False)


def _cell(node: HtmlElement, is_small: bool, *, is_last: bool) -> Cell:
    kinds = classes(node)
    style = "Table Text" if "text" in kinds else "Table Figure"
    alignment = WD_ALIGN_PARAGRAPH.CENTER if "group" in kinds else None
    if is_small:
        style = "Table Small"
        alignment = WD_ALIGN_PARAGRAPH.LEFT if "text" in kinds else alignment
    return Cell(
        node,
        style,
        span=int(node.get("colspan", 1)),
        is_bold=node.tag == "th" or "main" in kinds,
        is_ruled=node.tag == "th" or is_last,
        shade=next(filter(None, map(_SHADES.get, classes(node.getparent()))), None),
        alignment=alignment,
    )


def _widths(table: HtmlElement, rows: list[list[Cell]]) -> list[float]:
    """Each column's share: as the page gives it, or else equal."""
    count = max((sum(cell.span for cell in row) for row in rows), default=0)
    styles = " ".join(table.xpath(".//col/@style"))
    given = [float(percent) for percent in re.findall(r"([\d.]+)%", styles)]
    widths = given if len(given) == count else [1.0] * count
    return [width / sum(widths) for width in widths]


def _add_grid(
    document: Document,
    rows: list[list[Cell]],
    widths: list[float],
    heads: int,
    *,
    keep_whole: bool,
) -> None:
    """The first `heads` rows are repeated on each page."""
    if not rows or not widths:
        return
    table: Any = document.add_table(0, len(widths))
    table.autofit = False
    margins = element("tblCellMar")
    margins.extend(element(side, w=45, type="dxa") for side in ("left", "right"))
    table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Mm(FULL_WIDTH * width)
    for number, cells in enumerate(rows):
        row = table._tbl.add_tr()
        if number < heads:
            row.get_or_add_trPr().append(element("tblHeader"))
        keep_with_next = number < heads or (keep_whole and number < len(rows) - 1)
        column = 0
        for cell in cells:
            target = _Cell(row.add_tc(), table)
            target.width = Mm(FULL_WIDTH * sum(widths[column : column + cell.span]))
            _fill(target, cell, is_head=number < heads, keep_with_next=keep_with_next)
            column += cell.span


def _fill(target: _Cell, cell: Cell, *, is_head: bool, keep_with_next: bool) -> None:
    properties = target._tc.get_or_add_tcPr()
    if cell.span > 1:
        properties.grid_span = cell.span
    if cell.is_ruled:
        borders = element("tcBorders")
        borders.append(element("bottom", val="single", sz=4, color=RULE[1:]))
        properties.append(borders)
    if cell.shade:
        properties.append(element("shd", val="clear", color="auto", fill=cell.shade))
    if is_head:
        properties.append(element("vAlign", val="bottom"))
    paragraph = set_style(target.paragraphs[0], cell.style)
    if keep_with_next:
        paragraph.paragraph_format.keep_with_next = True
    if cell.alignment is not None:
        paragraph.alignment = cell.alignment
    if cell.node is not None:
        add_content(paragraph, cell.node, ("b",) if cell.is_bold else ())
