"""Whether tables that state no station, on sheets or under captions, are stations at all."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.core.record import Record
from hydrofreq.readers.errors import ReadError
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import evidence
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.evidence import Candidate, names_a_gauge
from hydrofreq.readers.table.extract import Extract
from hydrofreq.readers.table.headings import variable_of
from hydrofreq.readers.table.refusals import offering_range

_HYDROLOGICAL = ("flow", "level", "rainfall")
# More tables than this are not compared row by row, so that time stays linear.
_MOST_COMPARED = 30


def of_one_gauge(tables: list[Extract], labels: list[str], wanted: str) -> list[Extract]:
    """Without the tables that hold other variables of the gauge whose `wanted` one is there."""
    measures = [_measure(table, label) for table, label in zip(tables, labels, strict=True)]
    # A plain `Peak` beside `Peak (m3/s)` is the same thing.
    headers = {t.column.words for t, m in zip(tables, measures, strict=True) if m == wanted}
    measures = [
        wanted
        if measure is None and table.column.words & v.MAXIMA and table.column.words in headers
        else measure
        for table, measure in zip(tables, measures, strict=True)
    ]
    if wanted not in measures or set(measures) <= {wanted, None}:
        return tables
    gauges = {label for label, measure in zip(labels, measures, strict=True) if measure == wanted}
    ids = {record.station.id for table in tables for record in table.records} - {""}
    kept = []
    for table, label, measure in zip(tables, labels, measures, strict=True):
        is_hydrological = measure in (None, *_HYDROLOGICAL)
        if table.records[0].station.id:
            is_kept = is_hydrological or len(ids) > 1
        elif measure is None:
            is_kept = len(gauges) > 1 or not label or names_a_gauge(label)
        else:
            is_kept = is_hydrological and bool(label) and (len(gauges) > 1 or names_a_gauge(label))
        if measure == wanted or is_kept:
            kept.append(table)
    return kept


def _measure(table: Extract, label: str) -> str | None:
    """What a table measures, as far as its header, its titles or its sheet's name show."""
    record, sheet = table.records[0], table.block.body.place.sheet or ""
    if evidence.is_other_quantity(table.column) and record.variable != "flow":
        return evidence.measure(table.column) or "other"
    if record.variable != "other":
        return record.variable
    if not names_a_gauge(label) and set(v.words(sheet)) & v.OTHER_QUANTITY:
        return "other"
    if not v.names_something(sheet) and variable_of(sheet) != "other":
        return variable_of(sheet)
    return record.unit


def judged_as_stations(source: Source, tables: list[Extract], labels: list[str]) -> list[Notice]:
    """Refuse tables that seem to be one station's; give a caution if nothing says either way."""
    pages: dict[str, list[Extract]] = defaultdict(list)
    for table, label in zip(tables, labels, strict=True):
        if not table.records[0].station.id:
            pages[label].append(table)
    if len(pages) < 2 or source.options.layout == "wide":
        return []
    candidates = _candidates(source, pages)
    reason = next(iter(evidence.misfit_reasons(candidates).values()), None)
    measures = {_measure(own[0], label) for label, own in pages.items()} - {None}
    wanted = source.options.variable or "flow"
    if len(measures) > 1 and wanted not in measures and not all(map(names_a_gauge, pages)):
        reason = msg("they do not measure the same thing")
    if reason is None and len(pages) <= _MOST_COMPARED:
        reason = evidence.objection(candidates)
    if reason is not None:
        raise which_table(source, tables, reason)
    is_titled = all(own[0].records[0].station.name for own in pages.values())
    if is_titled or evidence.speaks_for_stations(candidates):
        return []
    return [evidence.taken_for_stations(source.name, tables=True)]


def _candidates(source: Source, pages: dict[str, list[Extract]]) -> list[Candidate]:
    records = [[table.records[0] for table in own] for own in pages.values()]
    times = [np.concatenate([_times(record) for record in own]) for own in records]
    columns = [np.concatenate([record.values for record in own]) for own in records]
    if len(pages) <= _MOST_COMPARED:
        every = np.unique(np.concatenate(times))
        for i, own_times in enumerate(times):
            aligned = np.full(len(every), np.nan)
            aligned[np.searchsorted(every, own_times)] = columns[i]
            columns[i] = aligned
    candidates = []
    for (label, (first, *_)), values in zip(pages.items(), columns, strict=True):
        variable = evidence.stated_variable(first.column, first.records[0].variable, source.options)
        candidates.append(Candidate(label, first.column, values, variable))
    return candidates


def _times(record: Record) -> NDArray[np.int64]:
    if record.series is not None:
        return record.series.time.astype(np.int64)
    return np.array([year or row for row, year in enumerate(record.years)], np.int64)


def which_table(source: Source, tables: list[Extract], reason: Message | None = None) -> ReadError:
    """The refusal of several tables. `reason` is what speaks against their being stations."""
    sheets = tuple(dict.fromkeys(table.block.body.place.sheet or "" for table in tables))
    columns = tuple(dict.fromkeys(table.column.index + 1 for table in tables))
    place, line = tables[0].block.body.place, None
    if len(sheets) > 1:
        place = source.place
        cause = msg(
            "the data could be on any of the sheets {names}. Set sheet to one of them.",
            names=sheets,
        )
    elif len(columns) > 1:
        cause = msg(
            "tables stand side by side, with values in columns {numbers}. Set columns.value to "
            "one of these numbers, or write each station's name above its table.",
            numbers=columns,
        )
        cause = offering_range(cause)
    else:
        line = tables[1].block.body.lines[0]
        cause = msg(
            "another table starts here, and may be another station's. Write each station's name "
            'above its table, or set range to the lines of one table, such as "{first}:{last}".',
            first=int(tables[0].block.first_line),
            last=int(tables[0].block.body.lines[-1]),
        )
    if reason is not None:
        cause = msg(
            "{cause} If each is a station, set layout to wide.",
            cause=evidence.not_stations(cause, reason),
        )
    return place.error(cause, line)
