"""What a file says of its own values: reading it from a name, and applying it to a record.

Each format fills in a `Sampling` from its own vocabulary. It sets the record's `kind` here and its
dates in `assemble`, and `series.suitability` decides which analyses such values can serve.
"""

import re
from dataclasses import replace

from hydrofreq.core.messages import Notice, msg
from hydrofreq.core.record import Kind, Record, Sampling, Statistic
from hydrofreq.readers import agency
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.unit_text import split_unit

_KINDS: dict[Statistic, Kind] = {"maximum": "maxima", "minimum": "minima"}
# Each pattern is for a whole word. German joins its words, as in `Tagesminimum`.
_EXTREMES: dict[Statistic, str] = {
    "maximum": r"[qhwp]?max|maxi|\w*maxim(?:um|a|as|o|os|al|ale|ales|aux)|highest|peaks?|pointe",
    "minimum": r"[qhwp]?min|mini|\w*minim(?:um|a|as|o|os|al|ale|ales|aux)|lowest|low flows?",
}
_OTHERS: dict[Statistic, str] = {
    "mean": r"means?|average|avg|\w*mittel(?:werte?)?",
    "total": r"sums?|totals?|\w*summen?",
}
_IN_PLACE_NAMES = frozenset({"peak", "peaks", "pointe"})
_MINUTES = re.compile(r"(?:\d|\bper|\bmm|\bl) min\b")

DAILY_VALUES = Notice(
    "daily-values",
    "note",
    msg(
        "The maxima come from daily values. Where those are daily means, instantaneous peaks "
        "are higher, most of all in small catchments."
    ),
)


def named(text: str) -> Sampling:
    """The statistic that a series' name or description states, such as `Day.Min`.

    An extreme goes before a mean, since `minimum 7-day mean` is a minimum.
    """
    words = _MINUTES.sub("", " ".join(v.words(text)))
    for patterns in (_EXTREMES, _OTHERS):
        found = [name for name, word in patterns.items() if re.search(rf"\b(?:{word})\b", words)]
        if found:
            return Sampling(found[0], text) if len(found) == 1 else Sampling()
    return Sampling()


def with_kind(record: Record, tables: Kind) -> Record:
    """Set the record's `kind` from its statistic. `tables` is the format's kind of annual table."""
    if record.format == "table" and record.series and record.sampling.statistic == "unknown":
        record = _with_header_statistic(record)
    if record.kind != "unknown":
        return record
    otherwise: Kind = tables if record.series is None else "series"
    return replace(record, kind=_KINDS.get(record.sampling.statistic, otherwise))


def _with_header_statistic(record: Record) -> Record:
    """Take a column headed `Qmin` or `Highest level` for extremes. `Peak Forest` is a place."""
    headers = agency.columns_read(record)
    if len(headers) != 1:
        return record
    bare, _ = split_unit(headers[0])
    statistic = named(bare).statistic
    if statistic not in _KINDS:
        return record
    words = set(v.words(bare))
    if v.names_something(bare) and (words & _IN_PLACE_NAMES or not words & v.QUANTITY):
        return record
    note = msg("Taken as maxima, because of “{text}”.", text=excerpt(bare))
    if statistic == "minimum":
        note = msg("Taken as minima, because of “{text}”.", text=excerpt(bare))
    sampling = replace(record.sampling, statistic=statistic, stated_as=bare)
    return agency.noted(replace(record, sampling=sampling), note)
