"""People's own tables. Whatever no agency's format recognises is read here."""

import re

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers.agency import noted
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.source import Source
from hydrofreq.readers.table.blocks import Block, find_blocks
from hydrofreq.readers.table.extract import Extract, extract
from hydrofreq.readers.table.selection import apply_settings, side_by_side
from hydrofreq.readers.table.several import data_tables, is_working, named_records


def read(source: Source) -> list[Record]:
    if re.match(r'\s*(?:\{\s*"|\[\s*[{\["])', source.head):
        raise source.error(msg("this JSON is in no format that can be read. Save the data as CSV."))
    blocks = [b for sheet in source.sheets for b in find_blocks(sheet, source.options.columns)]
    tables = data_tables(source, _extracts(source, blocks))
    records = named_records(source, tables)
    used = {table.block.body.place.sheet for table in tables}
    if unused := tuple(
        dict.fromkeys(
            filter(None, (b.body.place.sheet for b in blocks if b.body.place.sheet not in used))
        )
    ):
        note = msg("Sheets that were not used: {names}. Set sheet to read one.", names=unused[:8])
        return [noted(record, note) for record in records]
    return records


def _extracts(source: Source, blocks: list[Block]) -> list[Extract]:
    """Tables with years outrank those without. A table of working may fail if another is read."""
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
                if not is_working(part):
                    raise
                errors.insert(0, error)
        if tables:
            return tables
    cause = msg("no column of numbers was found. If there is one, set separator or columns.value.")
    raise errors[0] if errors else source.error(cause)
