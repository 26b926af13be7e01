"""Environment Canada's IDF files. Table 1 has the annual maxima; the agency's fits are not read."""

import re
from dataclasses import replace

from hydrofreq.core.durations import minutes_of
from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.durations import of_duration
from hydrofreq.readers.sheet import build_sheet, clean, numbered
from hydrofreq.readers.source import Source

_TITLE = re.compile(r"Short Duration Rainfall Intensity.Duration.Frequency Data", re.IGNORECASE)
_STATION = re.compile(r"^ *(\S.*?) +[A-Z]{2} +([0-9][0-9A-Z]{6}) *$", re.MULTILINE)
_DURATION = re.compile(r"\d+ ?(?:min|h)\b")


def recognise(source: Source) -> bool:
    return bool(_TITLE.search(source.head[:2000]))


def read(source: Source) -> list[Record]:
    lines = [clean(line) for line in source.lines()]
    # Files that were joined end to end repeat the title.
    starts = [i for i, line in enumerate(lines) if _TITLE.search(line)]
    if not starts:
        raise source.error(agency.NOT_THIS_FORMAT)
    parts = zip(starts, [*starts[1:], len(lines)], strict=True)
    return [record for start, end in parts for record in _gauge(source, lines[:end], start)]


def _gauge(source: Source, lines: list[str], start: int) -> list[Record]:
    """The records of the gauge whose title is the line at `start`."""
    places = range(start, len(lines))
    header = next((i for i in places if re.match(r" *Year +\d+ ?(?:min|h)\b", lines[i])), None)
    end = next((i for i in places[(header or start) - start :] if "-----" in lines[i]), None)
    if header is None or end is None:
        raise source.error(
            msg("its table of annual maxima is absent or cut short. Download it again.")
        )
    names = _DURATION.findall(lines[header])
    rows = [_cells(source, lines[i], len(names), i + 1) for i in range(header + 1, end)]
    body = build_sheet(source.place, numbered(rows, header + 2), source.options.max_megabytes)
    table = agency.Table(source, ["year", *names], body)

    above = "\n".join(lines[start:header])
    unit = "in" if re.search(r"Annual Maximum \(in", above) else "mm"
    description = msg("An IDF file of Environment Canada, of which the annual maxima are read.")
    base = agency.template(source, "eccc_idf", description, "rainfall", unit)
    base = replace(base, station=_station(above) or base.station)
    if "(composite)" in above:
        base = agency.noted(base, msg("The agency has joined the records of several gauges."))
    years = table.dates(table.at(0))
    return [
        of_duration(assemble(base, table.rows(i, years), glossary({}), "peaks"), minutes)
        for i, name in enumerate(names, 1)
        if (minutes := minutes_of(name))
    ]


def _cells(source: Source, line: str, durations: int, number: int) -> list[str]:
    """A row's year and depths; nothing for a blank line or the header's French."""
    cells = line.split()
    if not any(map(str.isdigit, line)):
        return [""]
    if len(cells) != durations + 1:
        cause = msg("this line does not have a value for each duration. Correct it.")
        raise source.error(cause, number)
    return cells


def _station(text: str) -> Station | None:
    named = _STATION.search(text)
    if named is None:
        return None
    return Station(
        named[2],
        named[1],
        latitude=_degrees(text, "Latitude"),
        longitude=_degrees(text, "Longitude"),
    )


def _degrees(text: str, label: str) -> float | None:
    match = re.search(rf"{label}: *(\d+) +(\d+)' *([NSEW])", text)
    if match is None:
        return None
    size = round(int(match[1]) + int(match[2]) / 60, 4)
    return -size if match[3] in "SW" else size
