"""NOAA Atlas 14's annual maximum series: one duration in a file, and a block for each gauge."""

import re
from collections.abc import Iterator
from dataclasses import replace

from hydrofreq.core.durations import minutes_of
from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.core.units import parse_unit
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import agency
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.durations import of_duration
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.sheet import build_sheet, clean, numbered
from hydrofreq.readers.source import Source

_TITLE = re.compile(
    r"\s*(?P<duration>\d+[- ]?[a-z]+), *Annual Maximum, *Water ?Year *= *(?P<month>1[0-2]|[1-9])\b"
    r".*Units in (?P<unit>\w+)",
    re.IGNORECASE,
)
# A gauge's name may hold commas.
_GAUGE = re.compile(
    r"\s*(?P<id>\d\d-\w+) *, *(?P<name>.*?) *, *[A-Za-z]* *, *(?P<latitude>-?\d+\.\d+) *, *"
    r"(?P<longitude>-?\d+\.\d+) *(?:,[^,]*)?"
)
_ROW = re.compile(r"\s*(-?\d{1,2})/(-?\d{1,2})/(\d{4})[\s,]+(\S+)\s*")
_MISSING = (-9, -9.99)


def recognise(source: Source) -> bool:
    return bool(_TITLE.match(source.head))


def read(source: Source) -> list[Record]:
    if not recognise(source):
        raise source.error(agency.NOT_THIS_FORMAT)
    source = source.with_options(missing=(*source.options.missing, *_MISSING), date_format=None)
    return [_record(source, *block) for block in _blocks(source)]


def _blocks(source: Source) -> Iterator[tuple[re.Match[str], re.Match[str], int, list[list[str]]]]:
    """Each gauge's title, its own line, the number of the line after that, and its rows."""
    title = None
    blocks: list[tuple[re.Match[str], re.Match[str], int, list[list[str]]]] = []
    for number, line in enumerate(map(clean, source.lines()), 1):
        if found := _TITLE.match(line):
            title = found
        elif title and (gauge := _GAUGE.fullmatch(line)):
            blocks.append((title, gauge, number + 1, []))
        elif blocks and (row := _ROW.fullmatch(line)):
            blocks[-1][3].append([_iso_date(int(row[3]), int(row[1]), int(row[2])), row[4]])
        elif line.strip():
            cause = msg(
                "“{text}” is neither a gauge nor a date with its depth. Correct the line.",
                text=excerpt(line),
            )
            raise source.error(cause, number)
        elif blocks:
            blocks[-1][3].append([""])
    yield from blocks


def _iso_date(year: int, month: int, day: int) -> str:
    """The year alone where the day is not known."""
    is_known = 1 <= month <= 12 and 1 <= day <= 31
    return f"{year}-{month:02d}-{day:02d}" if is_known else str(year)


def _record(
    source: Source, title: re.Match[str], gauge: re.Match[str], line: int, rows: list[list[str]]
) -> Record:
    description = msg("An annual maximum series of NOAA Atlas 14.")
    convention = YearConvention(int(title["month"]), "end")
    unit = parse_unit(title["unit"])
    base = agency.template(source, "noaa_ams", description, "rainfall", unit, convention)
    station = Station(
        gauge["id"],
        gauge["name"] or None,
        latitude=float(gauge["latitude"]),
        longitude=float(gauge["longitude"]),
    )
    body = build_sheet(source.place, numbered(rows or [[""]], line), source.options.max_megabytes)
    table = agency.Table(source, ["date", "depth"], body)
    found = table.rows(1, table.dates(table.at(0)))
    record = assemble(replace(base, station=station), found, glossary({}), "peaks")
    minutes = minutes_of(title["duration"])
    if minutes is None:
        raise source.error(agency.NOT_THIS_FORMAT)
    return of_duration(record, minutes)
