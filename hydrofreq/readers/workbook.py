"""The sheets of an xlsx, xls or ods workbook as grids of text."""

import datetime
import re
from collections.abc import Callable
from pathlib import Path
from typing import IO
from xml.parsers import expat

from hydrofreq.core.messages import msg
from hydrofreq.readers.errors import Place, ReadError, excerpt
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sheet import Sheet, build_sheet, check_extent, clean, fold, numbered
from hydrofreq.readers.zips import holds_workbook, open_zip

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')


def read_workbook(
    path: Path, place: Place, options: ReadOptions, check_size: Callable[[int], None]
) -> list[Sheet]:
    """The visible sheets, or the one that `options.sheet` names."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    check_size(path.stat().st_size)
    try:
        with path.open("rb") as file:
            zipped = file.read(2) == b"PK"
        if zipped:
            _check_unpacked(path, place, options, check_size)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            grids = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            names = [s.name for s in grids if s.visible == SheetVisibleEnum.Visible]
            if options.sheet is not None:
                names = [_named(options.sheet, [s.name for s in grids], place)]
            return [
                build_sheet(
                    Place(place.file, clean(name)),
                    numbered(
                        [cell_text(cell) for cell in row]
                        for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                    ),
                    options.max_megabytes,
                )
                for name in names
            ]
    except (ReadError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise place.error(
            msg(
                "the workbook is damaged or protected by a password ({detail}). "
                "Save it again as xlsx or CSV.",
                detail=excerpt(str(error)),
            )
        ) from error


def cell_text(cell: object) -> str:
    """A typed cell in a spelling that cannot be misread."""
    if isinstance(cell, float):
        # Spreadsheets keep 15 digits. 1.234 gains a zero, so that its point cannot group digits.
        text = format(cell, ".15g")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, datetime.datetime):
        second = (cell + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return second.isoformat().removesuffix("T00:00:00")
    return "" if cell is None else str(cell)


def _named(wanted: str, names: list[str], place: Place) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if fold(name) == fold(wanted):
            return name
    raise place.error(
        msg(
            "there is no sheet “{sheet}”. Set sheet to one of: {names}.",
            sheet=wanted,
            names=tuple(names),
        )
    )


def _check_unpacked(
    path: Path, place: Place, options: ReadOptions, check_size: Callable[[int], None]
) -> None:
    """Check sizes first: calamine lays out every cell up to the farthest, and cannot be stopped."""
    with open_zip(path, place) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        if not holds_workbook(archive):
            raise place.error(
                msg("this is a compressed archive. Unpack it and give the data file inside.")
            )
        if "content.xml" in names:
            with archive.open("content.xml") as member:
                _OdsExtent(place, options.max_megabytes).check(member)
        for name in names:
            rows, letters = 0, {b"A"}
            # Reading to the end also fails on a member that is longer than it declares.
            with archive.open(name) as member:
                tail = b""
                while block := member.read(1 << 22):
                    cells = _FILLED_CELL.findall(tail + block)
                    rows = max([rows, *(int(row) for _, row in cells)])
                    letters.update(column for column, _ in cells)
                    tail = block[-200:]
            last = max(letters, key=lambda column: (len(column), column))
            columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(last)))
            check_extent(Place(place.file, Path(name).stem), rows, columns, options.max_megabytes)


class _OdsExtent:
    """An ods cell has no address: its place is the count of the rows and cells before it."""

    def __init__(self, place: Place, max_megabytes: float) -> None:
        self.place, self.max_megabytes = place, max_megabytes
        self.row = self.column = self.width = 0

    def check(self, content: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._count
        parser.ParseFile(content)

    def _count(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.place = Place(self.place.file, clean(attributes.get("table:name", "")))
            self.row = self.width = 0
        elif tag == "table:table-row":
            self.row += int(attributes.get("table:number-rows-repeated", 1))
            self.column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self.width = max(self.width, self.column)
                check_extent(self.place, self.row, self.width, self.max_megabytes)
