"""People's own tables. Whatever no agency's format recognises is read here."""

from collections import defaultdict

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers.agency import listed, noted
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.sheet import Sheet
from hydrofreq.readers.source import Source
from hydrofreq.readers.table.blocks import Block, find_blocks
from hydrofreq.readers.table.by_duration import read_by_duration, tables_by_duration
from hydrofreq.readers.table.cells_read import ColumnRead
from hydrofreq.readers.table.cropping import sheets_in_range
from hydrofreq.readers.table.extract import Extract, extract
from hydrofreq.readers.table.refusals import check_most_numbers_are_read, offering_range
from hydrofreq.readers.table.selection import apply_settings, side_by_side
from hydrofreq.readers.table.several import data_tables, is_working, named_records
from hydrofreq.readers.table.statistic import shared_among_pages
from hydrofreq.readers.table.titles import Titles, read_titles
from hydrofreq.readers.table.unread import unread_tables


def read(source: Source) -> list[Record]:
    sheets = sheets_in_range(source)
    blocks = [block for sheet in sheets for block in find_blocks(sheet, source.options)]
    if by_duration := read_by_duration(source, blocks):
        return by_duration
    parts, extracts = _extracts(source, blocks)
    tables = data_tables(source, extracts)
    used = {table.block.body.place.sheet for table in tables}
    if source.options.range is None:
        _check_coverage([s for s in sheets if s.place.sheet in used], blocks, parts, extracts)
    read = {table.origin for table in tables}
    notes = unread_tables([p for p in parts if p not in read and p.body.place.sheet in used])
    names = (block.body.place.sheet for block in blocks)
    if unused := list(dict.fromkeys(s for s in names if s and s not in used)):
        notes.append(
            msg("Sheets that were not used: {names}. Set sheet to read one.", names=listed(unused))
        )
    records = shared_among_pages(named_records(source, tables))
    return [noted(record, *notes) for record in records]


def columns_used(source: Source) -> list[ColumnRead]:
    """The columns from which `read` takes its records."""
    sheets = sheets_in_range(source)
    blocks = [block for sheet in sheets for block in find_blocks(sheet, source.options)]
    tables = list(tables_by_duration(source, blocks))
    tables = tables or data_tables(source, _extracts(source, blocks)[1])
    return [column for table in tables for column in table.columns]


def _extracts(source: Source, blocks: list[Block]) -> tuple[list[Block], list[Extract]]:
    """All tables, and those that were read. Any with years outrank those without."""
    parts: dict[Block, Titles] = {}
    errors: list[ReadError] = []
    for block in blocks:
        try:
            split = side_by_side(apply_settings(block, source.options))
            parts |= dict.fromkeys(split, read_titles(block.titles))
        except ReadError as error:  # the column that the config names may be on another sheet
            errors.append(error)
    for dated in (True, False):
        tables: list[Extract] = []
        for part, titles in parts.items():
            if bool(part.having("year", "date", "day", "month")) != dated:
                continue
            try:
                tables += filter(None, [extract(source, part, titles)])
            except ReadError as error:
                if not is_working(part):  # a table of working may fail if another is read
                    raise
                errors.insert(0, error)
        if tables:
            return list(parts), tables
    cause = msg("no column of numbers was found. If there is one, set separator or columns.value.")
    raise (
        errors[0] if errors else source.error(source.place.showing(offering_range(cause), 1, 2, 3))
    )


def _check_coverage(
    sheets: list[Sheet], blocks: list[Block], parts: list[Block], extracts: list[Extract]
) -> None:
    """Refuse a sheet most of whose numbers lie in no table that was understood."""
    read, explained = defaultdict(list), defaultdict(list)
    for table in extracts:
        read[table.origin.body.place.sheet].append(table.lines)
    origins, bodies = {table.origin for table in extracts}, {part.body for part in parts}
    for part in parts:
        lines = part.body.lines
        # A table of working is passed over whole, as are the columns that the config did not name.
        if not part.having("unused") and (part in origins or not is_working(part)):
            beside = [~part.cells(heading).blank for heading in part.having("working")]
            lines = lines[np.logical_or.reduce(beside)] if beside and part in origins else lines[:0]
        explained[part.body.place.sheet].append(lines)
    for block in blocks:
        if block.body not in bodies:  # it lacks the column that the config names
            explained[block.body.place.sheet].append(block.body.lines)
    turned = {block.body.place.sheet for block in blocks if block.is_transposed}
    for sheet in sheets:
        name = sheet.place.sheet
        lines = np.concatenate(read[name])
        if name not in turned and len(lines):
            check_most_numbers_are_read(sheet, lines, np.concatenate([lines[:0], *explained[name]]))
