"""What is done to the records of every format: joining, and the config's unit and station id."""

import re
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Kind, Record, TimeSeries
from hydrofreq.core.units import implied_variable, normalise_unit
from hydrofreq.readers.cell_range import parse_range
from hydrofreq.readers.errors import NO_ROWS, ReadError
from hydrofreq.readers.last_line import cut_short
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.sampling import with_kind
from hydrofreq.readers.source import Source, Stem


def finish(source: Source, records: list[Record], tables: Kind) -> list[Record]:
    if not records:
        raise source.error(NO_ROWS)
    alike: dict[object, list[Record]] = {}
    for r in records:
        key = (
            r.station.id,
            r.format,
            r.variable,
            r.unit,
            r.convention,
            r.series is None,
            r.failure,
            r.specification,
            r.sampling.statistic,
            r.duration_minutes,
        )
        alike.setdefault(repr(key) if r.failure else key, []).append(r)
    records = [_with_unit(source, _joined(parts)) for parts in alike.values()]
    # A specification ends in any of several kinds of line.
    is_table = source.is_text and not any(record.specification for record in records)
    cut = cut_short(source.utf8) if is_table and _reads_last_line(source) else []
    return [
        replace(
            with_kind(_with_encoding_note(source, record), tables),
            station=replace(record.station, id=str(record.station.id)),
            named_by_file=isinstance(record.station.id, Stem),
            notices=(*record.notices, *cut),
        )
        for record in records
    ]


def _reads_last_line(source: Source) -> bool:
    if source.options.range is None:
        return True
    last_row = parse_range(source.options.range).last_row
    return last_row is None or last_row > max(source.utf8.count(b"\n"), source.utf8.count(b"\r"))


def chosen(source: Source, records: list[Record]) -> list[Record]:
    """The records that were asked for. If all fail alike at one station, so does the file."""
    records = _with_station(source, records)
    outcomes = {(record.station.id, str(record.failure)) for record in records}
    is_alone = len(records) == 1 or (len(outcomes) == 1 and records[0].kind == "by_duration")
    if is_alone and records[0].failure is not None:
        raise ReadError(records[0].failure)
    return records


def with_options(record: Record, options: ReadOptions) -> Record:
    """A record that has been read already, with the unit and variable of the options."""
    return _with_unit(Source(Path(record.source), options), record)


def _joined(parts: list[Record]) -> Record:
    """One record from the pages, sheets or downloads into which a file divides a station."""
    if len(parts) == 1:
        return parts[0]
    series = [part.series for part in parts if part.series is not None]
    flags = {flag.code: flag for part in parts for flag in part.flags}
    reading = {repr(note): note for part in parts for note in part.reading}
    notices = {repr(notice): notice for part in parts for notice in part.notices}
    return replace(
        parts[0],
        peaks=tuple(chain.from_iterable(part.peaks for part in parts)),
        series=_joined_series(series) if series else None,
        flags=tuple(flags[code] for code in sorted(flags)),
        reading=(
            *list(reading.values())[:12],
            msg("The file holds this record in {count} parts.", count=len(parts)),
        ),
        notices=tuple(notices.values()),
    )


def _joined_series(parts: list[TimeSeries]) -> TimeSeries:
    sets = sorted({codes for part in parts for codes in part.flag_sets})
    flags = [
        np.array([sets.index(c) for c in part.flag_sets], np.int32)[part.flag] for part in parts
    ]
    return TimeSeries(
        np.concatenate([part.time for part in parts]),
        np.concatenate([part.value for part in parts]),
        np.concatenate([part.line for part in parts]),
        np.concatenate(flags),
        tuple(sets),
    )


def _with_station(source: Source, records: list[Record]) -> list[Record]:
    """`station` names the only station of a file, or picks one from several."""
    wanted = source.options.station
    if wanted is None:
        return records
    ids = list(dict.fromkeys(record.station.id for record in records))
    if len(ids) == 1:
        return [
            replace(record, station=replace(record.station, id=wanted), named_by_file=False)
            for record in records
        ]
    if wanted not in ids:
        raise source.error(
            msg(
                "it holds {count} stations, and {station} is not one of them. "
                "Correct or remove station.",
                count=len(ids),
                station=wanted,
            )
        )
    return [record for record in records if record.station.id == wanted]


def _with_unit(source: Source, record: Record) -> Record:
    options = source.options
    if record.failure is not None or record.specification is not None:
        return record
    unit = normalise_unit(options.unit) if options.unit else record.unit
    cause = None
    if record.unit not in (None, unit):
        cause = msg(
            "the file gives its values in {unit}, but unit is set to {other}. Remove unit; to "
            "convert the results, set report.unit.",
            unit=record.unit or "",
            other=unit or "",
        )
    elif options.variable and record.variable not in ("other", options.variable):
        cause = msg("it holds no flows, levels or rainfall of the kind that was asked for.")
    if cause is not None:
        return _failed(source, record, cause)
    if unit != record.unit:
        note = msg("The file states no unit; the config gives {unit}.", unit=unit or "")
        record = replace(record, unit=unit, reading=(*record.reading, note))
        if record.variable == "other":
            record = replace(record, variable=implied_variable(unit))
    if options.variable:
        record = replace(record, variable=options.variable, variable_is_set=True)
    return record


def _with_encoding_note(source: Source, record: Record) -> Record:
    """Another script read as cp1252 is a run of accents and symbols, as no Western name is."""
    station = record.station
    names = f"{station.id} {station.name} {station.river}"
    if not source.encoding_was_guessed or record.format != "table" or names.isascii():
        return record
    if re.search(r"[^\x00-\x7f]{3}|[\x80-\xaf\u0100-\u02ff\ufffd].?[^\x00-\x7f]", station.id):
        cause = msg(
            "the text is neither UTF-8 nor Western European. Set encoding, such as cp1251 or gbk."
        )
        return _failed(source, record, cause)
    note = msg("The text is not UTF-8 and was read as cp1252. If names look wrong, set encoding.")
    return replace(record, reading=(*record.reading, note))


def _failed(source: Source, record: Record, cause: Message) -> Record:
    return replace(record, peaks=(), series=None, failure=source.error(cause).message)
