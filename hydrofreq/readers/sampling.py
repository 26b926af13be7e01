"""What a file says of its own values: reading it from a name, and applying it to a record.

Each format fills in a `Sampling` from its own vocabulary. It sets the record's `kind` here and its
dates in `assemble`, and `series.suitability` decides which analyses such values can serve.
"""

from dataclasses import replace

from hydrofreq.core.messages import Notice, msg
from hydrofreq.core.record import Kind, Record, Sampling, Statistic
from hydrofreq.readers.table.statistic import statistic_in

_KINDS: dict[Statistic, Kind] = {"maximum": "maxima", "minimum": "minima"}

DAILY_VALUES = Notice(
    "daily-values",
    "note",
    msg(
        "The maxima come from daily values. Where those are daily means, instantaneous peaks "
        "are higher, most of all in small catchments."
    ),
)


def named(text: str) -> Sampling:
    """The statistic that a series' name or description states, such as `Day.Min`."""
    statistic = statistic_in(text)
    return Sampling() if statistic == "unknown" else Sampling(statistic, text)


def with_kind(record: Record, tables: Kind) -> Record:
    """Set the record's `kind` from its statistic. `tables` is the format's kind of annual table."""
    if record.kind != "unknown":
        return record
    otherwise: Kind = tables if record.series is None else "series"
    return replace(record, kind=_KINDS.get(record.sampling.statistic, otherwise))
