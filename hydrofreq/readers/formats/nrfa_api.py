"""A time series of the UK National River Flow Archive, as its API's `json-object`."""

from typing import Any

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers import agency
from hydrofreq.readers.agency import Documents, Table
from hydrofreq.readers.errors import NO_ROWS
from hydrofreq.readers.formats import nrfa
from hydrofreq.readers.source import Source
from hydrofreq.readers.workbook import cell_text

_REJECTED = "peak-flow-rejected-amax-years"


def recognise(source: Source) -> bool:
    return agency.is_json(source) and '"data-stream"' in source.head


def read(source: Source) -> list[Record]:
    return [_record(source, agency.load_json(source), {})]


def read_answers(source: Source, station: str, documents: Documents) -> list[Record]:
    """A station's snapshot: its series, and its description with the years that are rejected."""
    entries = (entry for page in documents["station"] for entry in page["data"])
    entry: dict[str, Any] = next(
        (entry for entry in entries if str(entry.get("id")) == station), {}
    )
    return [_record(source, documents["data"][0], entry)]


def _record(source: Source, series: dict[str, Any], entry: dict[str, Any]) -> Record:
    about = series["station"] | (entry.get("lat-long") or {}) | entry
    stated = {f"datatype {key}": cell_text(value) for key, value in series["data-type"].items()}
    stated |= {f"station {key}": agency.name_of(value) or "" for key, value in about.items()}
    rejected = None
    if _REJECTED in entry:
        rejected = set(map(int, entry[_REJECTED]["excluded-years"] if entry[_REJECTED] else ()))
    table = Table.of(source, [], _cells(source, series["data-stream"]))
    record = nrfa.stated_series(source, "nrfa_api", stated, table, rejected)
    area = agency.number(about.get("catchment-area")) or None
    return agency.described(record, river=agency.name_of(about.get("river")), area_km2=area)


def _cells(source: Source, stream: list[Any]) -> list[list[str]]:
    """The stream has dates and values in turn. A value with a flag is a pair."""
    if not stream:
        raise source.error(NO_ROWS)
    dates, values = stream[::2], stream[1::2]
    if len(dates) != len(values) or not all(isinstance(date, str) for date in dates):
        raise source.error(msg("its values have no dates. Download it again with dates=true."))
    pairs = (value if isinstance(value, list) else (value, "") for value in values)
    return [
        [date.removesuffix("T00:00:00"), cell_text(value), cell_text(flag)]
        for date, (value, flag) in zip(dates, pairs, strict=True)
    ]
