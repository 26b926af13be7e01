"""The large-sample data sets CAMELS-US and Caravan."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import agency, channels, sampling
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.dates import dates_from_parts
from hydrofreq.readers.formats import usgs_codes as usgs
from hydrofreq.readers.numbers import MISSING
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.source import Source

_CAMELS_ROW = re.compile(r"\d{7,15} \d{4} \d\d? \d\d? \S+ [APM](?::\S+)?")
_CARAVAN = ("streamflow", "date", "total_precipitation_sum|temperature_2m_mean|potential_evap.*")


def recognise_camels(source: Source) -> bool:
    rows = [" ".join(row).strip() for sheet in source.sheets[:1] for row in sheet.preview[:20]]
    rows = [row for row in rows if row[:1] not in "#`"]
    return bool(rows) and bool(_CAMELS_ROW.fullmatch(rows[0]))


def read_camels(source: Source) -> list[Record]:
    table = agency.Table(source, [], without_comments(source.sheets[0]), width=6)
    dates = dates_from_parts(table.dates(table.at(1)), table.at(2), table.at(3))
    rows = table.rows(4, dates, stations=table.at(0), codes=agency.split_codes(table.at(5)))
    description = msg("CAMELS-US daily flow.")
    base = agency.template(
        source,
        "camels_us",
        description,
        "flow",
        "ft3/s",
        usgs.WATER_YEAR,
        unit_is_stated=False,
        statistic="mean",
    )
    return [
        assemble(replace(base, station=Station(site)), own, usgs.SERIES_CODES, "series")
        for site, own in rows.by_station(source.stem)
    ]


def recognise_caravan(source: Source) -> bool:
    return agency.has_header(source, *_CARAVAN)


def read_caravan(source: Source) -> list[Record]:
    records = []
    for table in agency.tables(source, *_CARAVAN):
        description = msg("Caravan daily flow, as a depth over the catchment.")
        record = agency.template(
            source, "caravan", description, "flow", "mm/day", unit_is_stated=False, statistic="mean"
        )
        value = table.value_columns(table.find("streamflow"))[0]
        if value not in table.find("streamflow"):
            title = table.header[value]
            variable = channels.measured(title, None)
            record = agency.template(source, "caravan", agency.column_note(title), variable, None)
            record = replace(record, sampling=sampling.named(title))
        rows = table.rows(value, table.dates(table.column("date")))
        # The weather columns run for years before and after the gauge's record.
        if len(gauged := np.flatnonzero(rows.numbers.kind != MISSING)):
            rows = rows.take(slice(gauged[0], gauged[-1] + 1))
        records.append(assemble(record, rows, glossary({}), "series"))
    return records
