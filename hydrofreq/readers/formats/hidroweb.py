"""Brazil's Hidroweb (ANA): a row for each month, with a column for each day and for its status."""

import re
from dataclasses import replace

import numpy as np

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Record, Role, Station, Statistic, Variable
from hydrofreq.readers import agency
from hydrofreq.readers.agency import Table
from hydrofreq.readers.assemble import assemble, glossary
from hydrofreq.readers.dates import dates_from_parts
from hydrofreq.readers.rows import CODE_SEPARATOR
from hydrofreq.readers.sheet import Column, fold
from hydrofreq.readers.source import Source
from hydrofreq.readers.table.grids import year_and_month

_HEADER = ("estacao_?codigo", "nivel_?consistencia", "data", "(?:vazao|cota|chuva)01")
_VARIABLES: dict[str, tuple[Variable, str]] = {
    "vazao": ("flow", "m3/s"),
    "cota": ("level", "cm"),
    "chuva": ("rainfall", "mm"),
}
_CODES: dict[str, tuple[Message, Role]] = {
    "bruto": (msg("Not yet quality controlled"), "provisional"),
    "2": (msg("Estimated"), "estimated"),
    "3": (msg("Doubtful"), "doubtful"),
    "4": (msg("The staff gauge is dry"), "information"),
}
_RAIN_CODES: dict[str, tuple[Message, Role]] = {
    **_CODES,
    "4": (msg("A total over several days"), "accumulated"),
}


def recognise(source: Source) -> bool:
    return agency.has_header(source, *_HEADER)


def read(source: Source) -> list[Record]:
    return [
        _read(number, table)
        for whole in agency.tables(source, *_HEADER)
        for number, table in whole.split(agency.identifiers(whole.column(_HEADER[0])))
    ]


def _read(number: str, table: Table) -> Record:
    prefix = fold(table.header[table.find(_HEADER[-1])[0]])[:-2]
    variable, unit = _VARIABLES[prefix]
    description = msg(
        "Hidroweb daily values. The file states no unit; the agency's is {unit}: set unit to "
        "convert them.",
        unit=unit,
    )
    statistic: Statistic = "total" if variable == "rainfall" else "mean"
    record = agency.template(
        table.source, "hidroweb", description, variable, None, statistic=statistic
    )
    table, notes = _one_row_a_month(table)
    if not table.find(f"{prefix}31"):
        raise table.source.error(agency.NOT_THIS_FORMAT)
    body, days = table.body, [f"{day:02}" for day in range(1, 32)]
    order = np.arange(31 * len(body)).reshape(31, -1).T.ravel()
    again = np.repeat(np.arange(len(body)), 31)
    values, statuses = (
        Column.stack([table.column(f"{prefix}{day}{suffix}") for day in days]).view(order)
        for suffix in ("", "_?status")
    )
    year, month = (part.view(again) for part in year_and_month(table.column("data")))
    raw = table.column(_HEADER[1]).rewrite(lambda text: "bruto" * (text[:1] == "1")).view(again)
    codes = statuses.rewrite(lambda text: re.sub(r"^[01](?:\.0)?$|\.0$", "", text))
    melted = replace(
        body, columns=(values,), lines=body.lines[again], widths=np.ones(len(again), np.int32)
    )
    table = Table(table.source, [], melted)
    dates = dates_from_parts(
        table.dates(year), month, Column.of(days).view(np.tile(np.arange(31), len(body)))
    )
    rows = table.rows(0, dates, codes=codes.join(raw, CODE_SEPARATOR))
    explain = glossary(_RAIN_CODES if variable == "rainfall" else _CODES)
    return assemble(
        agency.noted(replace(record, station=Station(number)), *notes), rows, explain, "series"
    )


def _one_row_a_month(table: Table) -> tuple[Table, list[Message]]:
    """A month may come raw and checked, and as readings at 07:00 and 17:00 and as their mean."""
    is_mean = ~table.column("media_?diaria").isin("0", "0.0")
    if not is_mean.any():
        cause = msg(
            "it has readings at fixed hours, but no daily means (MediaDiaria = 1). Download "
            "those, or set MediaDiaria to 1 in the rows of one hour."
        )
        raise table.source.error(cause)
    months = table.column("data").distinct()[1]
    checked = is_mean & table.column(_HEADER[1]).isin("2", "2.0")
    replaced = is_mean & ~checked & np.isin(months, months[checked])
    reasons = (
        (~is_mean, msg("Rows of readings at fixed hours are not used; their daily means are.")),
        (replaced, msg("Where a month is given both raw and checked, the checked row is used.")),
    )
    kept = replace(table, body=table.body.take(is_mean & ~replaced))
    return kept, [reason for rows, reason in reasons if rows.any()]
