"""Numbers far too large to have been measured, which programs write in place of a gap."""

import numpy as np

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Record

# No unit makes a real value as large as the first, or as many times its record's median.
_IMPOSSIBLE, _TIMES_THE_MEDIAN = 1e19, 1e10


def refuse_fill_values(record: Record) -> None:
    series = record.series
    values = np.array([p.value for p in record.peaks], float) if series is None else series.value
    sizes = np.abs(values)
    usual = sizes[sizes > 0]
    limit = min(_IMPOSSIBLE, _TIMES_THE_MEDIAN * max(np.median(usual), 1)) if len(usual) else 0
    if not len(found := np.flatnonzero(sizes > limit)):
        return
    if series is None:
        peak = record.peaks[found[0]]
        when, line = peak.date or str(peak.year or "?"), peak.line
    else:
        when, line = str(series.time[found[0]])[:10], int(series.line[found[0]])
    raise HydrofreqError(
        msg(
            "{source}, line {line}: the value {value} of {when} is too large to be a measurement. "
            "Correct it or, if it marks a gap, list it under missing.",
            source=record.source,
            line=line,
            value=f"{values[found[0]]:.10g}",
            when=when,
        )
    )
