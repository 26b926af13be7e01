"""Assemble results.xlsx from rows that are already XML.

A cell-by-cell library would redo every station's cells whenever one station changes, which takes
over 20 s for a thousand stations.
"""

import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from hydrofreq.report.tables.cells import WrittenRows, text_cell

MAX_ROWS = 1_048_576

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    "<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>"
    '<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_WIDE_COLUMNS = {"name", "reason", "warnings", "note", "report"}


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    parts: Sequence[WrittenRows]


def write_workbook(tables: Iterable[Sheet], max_rows: int = MAX_ROWS) -> bytes:
    """A table too long for one sheet goes on in `name 2` and so on, cut between stations."""
    sheets = [sheet for table in tables for sheet in _split(table, max_rows - 1)]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        parts = chain(
            ((name, [(_XML + xml).encode()]) for name, xml in _skeleton(sheets).items()),
            ((f"xl/worksheets/sheet{i}.xml", _worksheet(s)) for i, s in enumerate(sheets, 1)),
        )
        for name, chunks in parts:
            # A member opened by name is dated 1980, whatever the clock says.
            with archive.open(name, "w") as member:
                for chunk in chunks:
                    member.write(chunk)
    return buffer.getvalue()


def _split(table: Sheet, room: int) -> Iterator[Sheet]:
    groups: list[list[WrittenRows]] = [[]]
    filled = 0
    for part in table.parts:
        if filled and filled + part.count > room:
            groups.append([])
            filled = 0
        groups[-1].append(part)
        filled += part.count
    for number, group in enumerate(groups, 1):
        yield Sheet(table.name if number == 1 else f"{table.name} {number}", table.columns, group)


def _worksheet(sheet: Sheet) -> Iterator[bytes]:
    quotient, remainder = divmod(len(sheet.columns) - 1, 26)
    last_column = (chr(64 + quotient) if quotient else "") + chr(65 + remainder)
    extent = f"A1:{last_column}{1 + sum(part.count for part in sheet.parts)}"
    widths = "".join(
        f'<col min="{i}" max="{i}" customWidth="1" '
        f'width="{40 if name in _WIDE_COLUMNS else max(13, len(name) + 4)}"/>'
        for i, name in enumerate(sheet.columns, 1)
    )
    yield (
        f'{_XML}<worksheet xmlns="{_MAIN}"><dimension ref="{extent}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>"
        f"<row>{''.join(text_cell(name, style=1) for name in sheet.columns)}</row>"
    ).encode()
    yield from (part.xml() for part in sheet.parts)
    yield b"</sheetData></worksheet>"


def _skeleton(sheets: Sequence[Sheet]) -> dict[str, str]:
    numbers = range(1, len(sheets) + 1)
    members = [
        *((f"worksheets/sheet{i}.xml", "worksheet") for i in numbers),
        ("styles.xml", "styles"),
    ]
    overrides = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.{kind}+xml"/>'
        for path, kind in [("workbook.xml", "sheet.main"), *members]
    )
    listed = "".join(
        f'<sheet name="{sheet.name}" sheetId="{i}" r:id="rId{i}"/>'
        for i, sheet in enumerate(sheets, 1)
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
        ),
        "_rels/.rels": _relationships([("xl/workbook.xml", "officeDocument")]),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}">'
            f"<bookViews><workbookView/></bookViews><sheets>{listed}</sheets></workbook>"
        ),
        "xl/_rels/workbook.xml.rels": _relationships(members),
        "xl/styles.xml": _STYLES,
    }


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{i}" Type="{_RELATION}/{kind}" Target="{path}"/>'
        for i, (path, kind) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'
