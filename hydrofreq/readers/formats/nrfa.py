"""The UK National River Flow Archive: WINFAP's .AM and .PT files, and CSV time series."""

import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Sampling, Station, Statistic, Variable, Watch
from hydrofreq.core.years import YearConvention
from hydrofreq.readers import agency, sampling
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.calendar_text import DAY, is_time, month_number
from hydrofreq.readers.numbers import quantity
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import Sheet, fold
from hydrofreq.readers.source import Source

_WATER_YEAR = YearConvention(start_month=10, label="start", start_hour=9)
# Gauged and naturalised flows and catchment rainfall, each daily and monthly.
_STATISTICS: dict[str, Statistic] = {
    **dict.fromkeys(("gdf", "gmf", "ndf", "nmf"), "mean"),
    **dict.fromkeys(("cdr", "cmr"), "total"),
}
_CODES = glossary(
    {
        "rejected": (msg("Rejected by the NRFA as unfit for flood estimation"), "rejected"),
        "M": (msg("Missing"), "information"),
        "E": (msg("Estimated"), "estimated"),
    }
)


def recognise_maxima(source: Source) -> bool:
    if source.is_workbook:
        return any("[station number]" in sheet.words for sheet in source.sheets[:1])
    return bool(re.search(r"^\W*\[station number\]", source.head, re.I | re.M))


def read_maxima(source: Source) -> list[Record]:
    sheet = without_comments(source.sheets[0])
    stations: list[dict[str, list[int]]] = []
    section: list[int] = []
    for row in range(len(sheet)):
        title = re.fullmatch(r"\[(.*)\]", fold(" ".join(sheet.row(row))))
        if title is None:
            section.append(row)
            continue
        if title[1] == "station number" or not stations:
            stations.append({})
        section = stations[-1].setdefault(title[1], [])
    if not any({"am values", "pot values"} & sections.keys() for sections in stations):
        raise source.error(msg("there is no [AM Values] section. Give the station's .AM file."))
    return [(_events if "pot values" in s else _maxima)(source, sheet, s) for s in stations]


def _section(source: Source, sheet: Sheet, rows: list[int]) -> Table:
    return Table(source, [], sheet.take(np.array(rows, np.int64)), width=3)


def _peaks(
    source: Source,
    sheet: Sheet,
    sections: dict[str, list[int]],
    name: str,
    convention: YearConvention,
) -> Record:
    levels, table = (
        source.options.variable == "level",
        _section(source, sheet, sections.get(f"{name} values", [])),
    )
    record = agency.template(
        source,
        "nrfa_am",
        msg("NRFA annual maxima, in the WINFAP layout.")
        if name == "am"
        else msg("NRFA peaks over a threshold, in the WINFAP layout."),
        "level" if levels else "flow",
        "m" if levels else "m3/s",
        convention,
        unit_is_stated=False,
    )
    number = next((sheet.row(row)[0] for row in sections.get("station number", [])), "")
    record = replace(record, station=Station(number.lstrip("0") or source.stem))
    return assemble(
        record, table.rows(2 if levels else 1, table.dates(table.at(0))), _CODES, "peaks"
    )


def _events(source: Source, sheet: Sheet, sections: dict[str, list[int]]) -> Record:
    def spans(rows: list[int], column: int) -> list[tuple[str, str]]:
        table, ends = _section(source, sheet, rows), []
        for dates in (table.dates(table.at(column + side)) for side in (0, 1) if rows):
            if (wrong := dates.form != DAY).any():
                cause = msg("a period must be written as two dates, first,last.")
                raise source.error(cause, table.body.lines[wrong.argmax()])
            days = zip(dates.year, dates.month, dates.day, strict=True)
            ends.append([f"{year:04}-{month:02}-{day:02}" for year, month, day in days])
        return list(zip(*ends, strict=True))

    details = {fold(sheet.row(row)[0]): row for row in sections.get("pot details", [])}
    if "record period" not in details or source.options.variable == "level":
        cause = msg(
            "peaks over a threshold are read as flows, and need the Record Period under "
            "[POT Details]. For annual maxima, give the station's .AM file."
        )
        raise source.error(cause)
    gaps = spans(sections.get("pot gaps", []) + sections.get("pot rejected", []), 0)
    threshold = quantity(sheet.row(details["threshold"])[1]) if "threshold" in details else None
    watch = Watch(*spans([details["record period"]], 1)[0], tuple(gaps), threshold)
    return replace(_peaks(source, sheet, sections, "pot", _WATER_YEAR), kind="events", watch=watch)


def _maxima(source: Source, sheet: Sheet, sections: dict[str, list[int]]) -> Record:
    convention = _WATER_YEAR
    for cells in map(sheet.row, sections.get("am details", [])):
        if fold(cells[0]) == "year type":
            month = next(filter(None, map(month_number, cells)), 10)
            calendar = month == 1 or "calendar" in fold(" ".join(cells))
            convention = YearConvention() if calendar else replace(convention, start_month=month)
    record = _turn_of_the_year(_peaks(source, sheet, sections, "am", convention))
    rejected: set[int] = set()
    for row in sections.get("am rejected", []):
        years = [cell for cell in sheet.row(row) if cell]
        if not all(re.fullmatch("[0-9]{4}", year) for year in years) or len(years) > 2:
            raise source.error(msg("rejected years must be written first,last."), sheet.lines[row])
        rejected.update(range(int(min(years)), int(max(years)) + 1))
    return _with_rejections(record, rejected)


def _with_rejections(record: Record, rejected: set[int]) -> Record:
    if not any(peak.year in rejected for peak in record.peaks):
        return record
    peaks = [
        replace(p, flags=(*p.flags, "rejected")) if p.year in rejected else p for p in record.peaks
    ]
    return replace(record, peaks=tuple(peaks), flags=(*record.flags, _CODES("rejected")))


def _turn_of_the_year(record: Record) -> Record:
    """An untimed peak on 1 October came before 09:00 if only the year before lacks a peak."""
    assert record.convention is not None
    turn = f"-{record.convention.start_month:02d}-01"
    count = Counter(peak.year for peak in record.peaks)
    peaks = list(record.peaks)
    # Latest first, since moving one peak back can crowd the year before.
    for i, peak in sorted(enumerate(peaks), key=lambda pair: pair[1].date or "", reverse=True):
        year = peak.year
        if year is None or not record.convention.start_hour or (peak.date or "")[4:] != turn:
            continue
        if count[year] > 1 and not count[year - 1]:
            count.update({year: -1, year - 1: 1})
            peaks[i] = replace(peak, year=year - 1)
    return replace(record, peaks=tuple(peaks))


def recognise_series(source: Source) -> bool:
    return any("datatype id" in _metadata(sheet) for sheet in source.sheets)


def _metadata(sheet: Sheet) -> dict[str, tuple[int, str]]:
    groups = ("file", "database", "station", "datatype", "data")
    return {
        f"{fold(cells[0])} {fold(cells[1])}": (row, cells[2])
        for row, cells in enumerate(takewhile(lambda row: not is_time(row[0]), sheet.preview))
        if len(cells) > 2 and fold(cells[0]) in groups
    }


def read_series(source: Source) -> list[Record]:
    sheets = [sheet for sheet in source.sheets if "datatype id" in _metadata(sheet)]
    if not sheets:
        raise source.error(agency.NOT_THIS_FORMAT)
    return [_series(source, sheet) for sheet in sheets]


def _series(source: Source, sheet: Sheet) -> Record:
    metadata = _metadata(sheet)
    stated = {key: text for key, (_, text) in metadata.items()}
    start = max(row for row, _ in metadata.values()) + 1
    table = Table(source, [], without_comments(sheet.take(slice(start, None))), width=3)
    if (again := table.at(0).isin("datatype")).any():
        cause = msg("a second file starts here. Give each station's file on its own.")
        raise source.error(cause, table.body.lines[again.argmax()])
    return stated_series(source, "nrfa_daily", stated, table)


def stated_series(
    source: Source,
    name: str,
    stated: dict[str, str],
    table: Table,
    rejected: set[int] | None = None,
) -> Record:
    """A series from its metadata and its dates, values and flags.

    `rejected` has the water years that the NRFA rejects, where they are known.
    """
    kind = fold(stated["datatype id"])
    if kind.startswith(("pot", "gauging")):
        raise source.error(
            msg("it holds {kind}, not a continuous series or annual maxima.", kind=kind)
        )
    annual = kind.startswith("amax")
    variable: Variable = (
        "rainfall" if kind in ("cdr", "cmr") else "level" if "stage" in kind else "flow"
    )
    record = agency.template(
        source,
        name,
        msg("NRFA series: {name}.", name=stated.get("datatype name") or kind),
        variable if not kind.startswith("cdr-") else "other",
        stated.get("datatype units") or None,
        # A daily value is that of the day that starts at 09:00, so its date is in the right year.
        _WATER_YEAR if annual else replace(_WATER_YEAR, start_hour=0),
    )
    station = Station(
        stated.get("station id") or source.stem,
        stated.get("station name") or None,
        latitude=quantity(stated.get("station latitude", "")),
        longitude=quantity(stated.get("station longitude", "")),
    )
    if annual and rejected is None:
        message = msg(
            "This export does not mark the years that the NRFA rejects for flood estimation. Use "
            "the station's .AM file, or list those years under exclude."
        )
        record = agency.with_notice(record, "rejections-unmarked", message)
    elif kind in _STATISTICS:
        record = replace(record, sampling=Sampling(_STATISTICS[kind], kind))
    elif not annual:
        record = replace(record, sampling=sampling.named(stated.get("datatype name", "")))
    rows = table.rows(1, table.dates(table.at(0)), codes=agency.split_codes(table.at(2)))
    record = replace(record, station=station)
    record = assemble(record, rows, _CODES, "peaks" if annual else "series")
    if annual and rejected is not None:
        return _with_rejections(_turn_of_the_year(record), rejected)
    return record
