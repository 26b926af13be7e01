"""USGS annual peaks and daily or instantaneous values, as RDB or saved again as CSV or xlsx."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Record, Station, Variable
from hydrofreq.readers import agency
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble
from hydrofreq.readers.dates import in_standard_time
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.rows import CODE_SEPARATOR, Rows
from hydrofreq.readers.sheet import Column, fold
from hydrofreq.readers.source import Source

_PEAKS = ("peak_va", "peak_dt|datetime")
# R and Python clients rename `105557_00060_00003` to `X_00060_00003`, `00060_Mean` or `Flow`.
_PARAMETER = r"(?:.*_)?(\d{5})_(?:\d{5}|mean|m(?:ax|in)imum)|(?:.*_)?(\d{5})|flow(?:_inst)?"
_UNKNOWN: tuple[Variable, None] = ("other", None)
_SERIES = ("site_no", "datetime|date", rf"(?:{_PARAMETER})_cd")


def recognise_peaks(source: Source) -> bool:
    return agency.has_header(source, *_PEAKS)


def read_peaks(source: Source) -> list[Record]:
    tables = agency.tables(source, *_PEAKS)
    names = _site_names(tables)
    return [record for table in tables for record in _peaks(table, names)]


def _peaks(table: Table, names: dict[str, str]) -> list[Record]:
    source = table.source
    stages = table.find("gage_ht") if source.options.variable == "level" else []
    value = table.value_columns(stages or table.find("peak_va"))[0]
    codes = table.column("peak_cd").rewrite(usgs.peak_codes)
    stage = "gage_ht" in _key(table.header[value])
    if stage:
        own = table.column(f"{_key(table.header[value])}_cd").rewrite(usgs.peak_codes)
        codes = own.join(codes.rewrite(lambda text: "H" * ("7" in text)), CODE_SEPARATOR)
    dates = table.dates(table.at((table.find("peak_dt") or table.find("datetime"))[0]))
    dates = dates.with_clock(table.column("peak_tm"))
    rows = table.rows(
        value, dates, stations=agency.identifiers(table.column("site_no")), codes=codes
    )
    base = agency.template(
        source,
        "usgs_peak_rdb",
        msg("USGS annual peaks."),
        *usgs.PARAMETERS["00065" if stage else "00060"],
        usgs.WATER_YEAR,
        unit_is_stated="in cfs" in table.above,
    )
    base = agency.noted(base, agency.column_note(table.header[value]))
    if not table.find("peak_cd"):
        note = msg("Historic and regulated peaks are not marked: the file has no peak_cd column.")
        base = agency.noted(base, note)
    since = table.column("year_last_pk")
    records = []
    for site, own_rows in rows.by_station(source.stem):
        record = replace(base, station=Station(site, names.get(site.lstrip("0"))))
        record = assemble(record, own_rows, usgs.STAGE_CODES if stage else usgs.PEAK_CODES, "peaks")
        records.append(agency.noted(record, *highest_since(record, own_rows, since)))
    return records


def highest_since(record: Record, rows: Rows, since: Column) -> list[Message]:
    """The USGS marks a flood known to be the largest since a year before the record."""
    first = min((peak.year for peak in record.peaks if peak.year), default=0)
    return [
        msg(
            "The USGS gives the peak of {year} as the highest since {since}.",
            year=peak.year,
            since=int(text),
        )
        for peak, text in zip(record.peaks, since.view(rows.position).tolist(), strict=False)
        if re.fullmatch("[0-9]{4}", text) and peak.year and int(text) < first
    ]


def _site_names(tables: list[Table]) -> dict[str, str]:
    """Names by id without leading zeros, which a spreadsheet strips from the rows."""
    comments = "\n".join(table.above for table in tables)
    return dict(
        re.findall(r"^#\s*[A-Z][A-Z0-9]{1,4} 0*(\d{6,15}(?:\.\d+)?) +(\S.*)$", comments, re.M)
    )


def recognise_series(source: Source) -> bool:
    return agency.has_header(source, *_SERIES)


def read_series(source: Source) -> list[Record]:
    tables = agency.tables(source, *_SERIES)
    names = _site_names(tables)
    return [record for table in tables if len(table.body) for record in _series(table, names)]


def _series(table: Table, names: dict[str, str]) -> list[Record]:
    source = table.source
    candidates = table.value_columns(_series_columns(table))
    value = (candidates or table.find(_PARAMETER) or [0])[0]
    title = table.header[value]
    dates = table.dates(table.column("datetime|date"))
    if table.find("tz_cd"):
        summer = table.column("tz_cd").map(lambda zone: 60 * zone.endswith("DT"), np.int32)
        dates = in_standard_time(dates, summer)
    rows = table.rows(
        value,
        dates,
        stations=agency.identifiers(table.column("site_no")),
        codes=agency.split_codes(table.column(re.escape(_key(title)) + "_cd")),
    )
    variable, unit = usgs.PARAMETERS.get(_parameter(title), _UNKNOWN)
    description = msg("USGS daily or instantaneous values.")
    base = agency.template(source, "usgs_dv_rdb", description, variable, unit, usgs.WATER_YEAR)
    base = agency.noted(base, agency.column_note(title))
    stated = usgs.sampling_of(_key(title).rpartition("_")[2])
    # A header may end with its parameter, and the code of temperature is also that of variance.
    if stated.statistic != "other" or _parameter(title) in usgs.PARAMETERS:
        base = replace(base, sampling=stated)
    records = []
    for site, own_rows in rows.by_station(source.stem):
        record = replace(base, station=Station(site, names.get(site.lstrip("0"))))
        if len(candidates) == 1:
            records.append(assemble(record, own_rows, usgs.SERIES_CODES, "series"))
        else:
            titles = [table.header[i] for i in candidates or table.find(_PARAMETER)]
            failure = source.error(agency.which_column(titles)).message
            records.append(replace(record, failure=failure))
    return records


def _key(title: str) -> str:
    return fold(title).replace(" ", "_")


def _parameter(title: str) -> str:
    match = re.fullmatch(_PARAMETER, _key(title))
    if match is None:
        return ""
    # In `69928_00060` the first number is that of the time series.
    last = title[-5:]
    return last if last in usgs.PARAMETERS else match[1] or match[2] or "00060"


def _series_columns(table: Table) -> list[int]:
    """Flows before levels and rainfall, and daily means before other statistics."""
    wanted = table.source.options.variable
    for code, (variable, _) in usgs.PARAMETERS.items():
        found = [i for i in table.find(_PARAMETER) if _parameter(table.header[i]) == code]
        if found and wanted in (None, variable):
            return [
                i for i in found if _key(table.header[i]).endswith(("_00003", "_mean"))
            ] or found
    return []
