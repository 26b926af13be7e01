"""People's own tables. Whatever no agency's format recognises is read here."""

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers.agency import listed, noted
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.source import Source
from hydrofreq.readers.table.blocks import Block, find_blocks
from hydrofreq.readers.table.extract import Extract, extract
from hydrofreq.readers.table.ledger import unread_tables
from hydrofreq.readers.table.selection import apply_settings, side_by_side
from hydrofreq.readers.table.several import data_tables, is_working, named_records


def read(source: Source) -> list[Record]:
    if not source.sheets and not source.is_workbook:
        raise source.unknown_document()
    blocks = [b for sheet in source.sheets for b in find_blocks(sheet, source.options.columns)]
    parts, extracts = _extracts(source, blocks)
    tables = data_tables(source, extracts)
    used = {table.block.body.place.sheet for table in tables}
    read = {table.origin for table in tables}
    notes = unread_tables([p for p in parts if p not in read and p.body.place.sheet in used])
    sheets = (block.body.place.sheet for block in blocks)
    if unused := list(dict.fromkeys(s for s in sheets if s and s not in used)):
        notes.append(
            msg("Sheets that were not used: {names}. Set sheet to read one.", names=listed(unused))
        )
    return [noted(record, *notes) for record in named_records(source, tables)]


def _extracts(source: Source, blocks: list[Block]) -> tuple[list[Block], list[Extract]]:
    """All tables, and those that were read. Any with years outrank those without."""
    parts: list[Block] = []
    errors: list[ReadError] = []
    for block in blocks:
        try:
            parts += side_by_side(apply_settings(block, source.options))
        except ReadError as error:  # the column that the config names may be on another sheet
            errors.append(error)
    for dated in (True, False):
        tables: list[Extract] = []
        for part in parts:
            if bool(part.having("year", "date", "day", "month")) != dated:
                continue
            try:
                tables += filter(None, [extract(source, part)])
            except ReadError as error:
                if not is_working(part):  # a table of working may fail if another is read
                    raise
                errors.insert(0, error)
        if tables:
            return parts, tables
    cause = msg("no column of numbers was found. If there is one, set separator or columns.value.")
    raise errors[0] if errors else source.error(source.place.showing(cause, 1, 2, 3))
