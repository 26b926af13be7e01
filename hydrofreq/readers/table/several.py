"""Several tables in one file: other stations, further pages of one station, or working copies."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.blocks import Block
from hydrofreq.readers.table.extract import Extract
from hydrofreq.readers.table.remarks import HISTORIC, explain_remark, heads_historic_floods
from hydrofreq.readers.table.table_stations import judged_as_stations, of_one_gauge, which_table


def is_working(block: Block) -> bool:
    return any(heading.words & v.WORKING for heading in block.headings)


def data_tables(source: Source, tables: list[Extract]) -> list[Extract]:
    """Without copies and, beside flows, without tables of another variable for no named station."""
    if len(tables) == 1:
        return tables
    wanted = source.options.variable or "flow"
    if source.options.layout != "wide":
        tables = of_one_gauge(tables, _labels(tables), wanted)
    labels = dict(zip(tables, _labels(tables), strict=True))
    named = {table for table in tables if labels[table] or table.records[0].station.id}
    # One table each of flows and of levels are one gauge's, whatever their headers or sheets say.
    variables = {table.records[0].variable for table in tables}
    is_one_each = len(variables - {"other"}) == len(tables) and source.options.layout != "wide"
    if is_one_each and wanted in variables:
        named = {table for table in tables if table.records[0].station.id}
    if wanted in variables:
        tables = [t for t in tables if t in named or t.records[0].variable in (wanted, "other")]
    annual = {t: _pairs(t) for t in tables if t.records[0].peaks}
    originals: list[Extract] = []
    holding: dict[float, list[Extract]] = defaultdict(list)
    for table in sorted(annual, key=lambda t: (-len(annual[t]), is_working(t.block))):
        values = [value for _, value in annual[table]]
        reworked = is_working(table.block) or values in (sorted(values), sorted(values)[::-1])
        # A sheet of working often sorts the values and leaves their years where they were.
        by_value = reworked and table not in named
        may_be_copy = len(values) > 2 and (reworked or table not in named)
        rivals = min((holding[value] for value in values), key=len) if may_be_copy else []
        if not any(_within(annual[table], annual[rival], by_value) for rival in rivals):
            originals.append(table)
            for value in set(values):
                holding[value].append(table)
    copies = annual.keys() - set(originals)
    return [table for table in tables if table not in copies]


def _pairs(table: Extract) -> list[tuple[int | None, float]]:
    rows = (zip(record.years, record.values.tolist(), strict=True) for record in table.records)
    return [(year, value) for pairs in rows for year, value in pairs if not np.isnan(value)]


def _within(
    copy: list[tuple[int | None, float]], original: list[tuple[int | None, float]], by_value: bool
) -> bool:
    if by_value:
        return {value for _, value in copy} <= {value for _, value in original}
    return set(copy) <= set(original)


def _labels(tables: list[Extract]) -> list[str]:
    """What tells each table from the others: its caption, else its sheet's name; years apart."""

    def undated(text: str) -> str:
        return re.sub(r"[ ,_(-]+(?:19|20)\d\d(?:[-–/]\d{2,4})?\)?$", "", text)

    captions = [undated(table.caption) for table in tables]
    sheets = [undated(table.block.body.place.sheet or "") for table in tables]
    if len(set(captions)) == 1:
        captions = [""] * len(tables)
    if len(set(sheets)) == 1:
        return captions
    return [
        caption or (sheet if _names_a_station(sheet) else "")
        for caption, sheet in zip(captions, sheets, strict=True)
    ]


def _names_a_station(sheet: str) -> bool:
    found = set(v.words(sheet))
    lettered = len(sheet) == 1 and sheet.isalpha() and not found & v.QUANTITY
    numbered = bool(found & v.STATION) and len(found) > 1
    return (v.names_something(sheet) or lettered or numbered) and not found & v.WORKING


def named_records(source: Source, tables: list[Extract]) -> list[Record]:
    """Tables that name no station are one station's only if each takes up where another ends."""
    tables = _with_historic_flagged(tables)
    labels = _labels(tables)
    usgs = re.fullmatch(r"USGS[ _-]?(\d{8,15})", source.stem)
    fallback = tables[0].header_id or (usgs[1] if usgs else source.stem)
    notices = []
    if all(label or t.records[0].station.id for label, t in zip(labels, tables, strict=True)):
        notices = judged_as_stations(source, tables, labels)
    elif len(tables) == 1 or _follow_on(tables):
        stated = next(filter(None, (t.records[0].station.id for t in tables)), fallback)
        labels = [stated] * len(tables)
    else:
        labels = _ids_under_wide(source, tables)
    return [
        record if record.station.id else _named(record, label, notices)
        for table, label in zip(tables, labels, strict=True)
        for record in table.records
    ]


def _named(record: Record, station: str, notices: list[Notice]) -> Record:
    return replace(
        record, station=replace(record.station, id=station), notices=(*record.notices, *notices)
    )


def _ids_under_wide(source: Source, tables: list[Extract]) -> list[str]:
    """Where the config says that tables are stations, any header or sheet's name is an id."""
    if source.options.layout == "wide":
        headers = [table.header_id for table in tables]
        sheets = [table.block.body.place.sheet or "" for table in tables]
        for ids in (headers, sheets):
            if all(ids) and len(set(ids)) == len(ids):
                return ids
    raise which_table(source, tables)


def _with_historic_flagged(tables: list[Extract]) -> list[Extract]:
    """A table titled `Historical floods` is not part of the gauged record beside it."""
    historic = [table for table in tables if heads_historic_floods(table.caption)]
    if len(historic) != 1 or len(tables) != 2 or any(len(t.records) > 1 for t in tables):
        return tables
    (record,) = historic[0].records
    peaks = tuple(replace(peak, flags=(*peak.flags, HISTORIC)) for peak in record.peaks)
    record = replace(record, peaks=peaks, flags=(*record.flags, explain_remark(HISTORIC)))
    return [replace(t, records=[record], caption="") if t in historic else t for t in tables]


def _follow_on(tables: list[Extract]) -> bool:
    records = [record for table in tables for record in table.records]
    stations = {record.station.id for record in records} - {""}
    headers = {(table.column.words, table.column.unit) for table in tables}
    kinds = {record.series is None for record in records if not record.failure}
    times = [set(r.years if r.series is None else r.series.time.tolist()) for r in records]
    apart = sum(map(len, times)) == len(set().union(*times))
    return apart and max(len(stations), len(headers), len(kinds)) <= 1
