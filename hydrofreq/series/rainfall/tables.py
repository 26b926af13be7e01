"""Tables of rain by duration to annual maximum depths."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.durations import HOUR, duration_name
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Record
from hydrofreq.core.units import as_rate
from hydrofreq.readers.table.rain_units import IN_MM_AN_HOUR, rate_in
from hydrofreq.series.journal import Journal
from hydrofreq.series.peaks import peak_observations
from hydrofreq.series.rainfall.maxima import Maxima, step_factor
from hydrofreq.series.selection import Selection, force_in


def as_depths(record: Record) -> Record:
    """A table's record as depths. Intensities that state no time are for an hour."""
    minutes, unit = record.duration_minutes or 0.0, record.unit
    spelt = rate_in(unit or "")
    if rate := as_rate(unit) or as_rate(spelt):
        unit, factor = rate[0], minutes * 60 / rate[1]
    elif spelt in IN_MM_AN_HOUR:
        unit, factor = "mm", IN_MM_AN_HOUR[spelt] * minutes / HOUR
    elif record.sampling.statistic == "mean":
        factor = minutes / HOUR
    else:
        return record

    def depth(value: float | None) -> float | None:
        return None if value is None else float(f"{value * factor:.12g}")

    peaks = tuple(replace(p, value=depth(p.value), upper=depth(p.upper)) for p in record.peaks)
    return replace(record, unit=unit, peaks=peaks)


def table_maxima(
    records: Sequence[Record], step: float | None, selection: Selection, journal: Journal
) -> list[Maxima]:
    """The maxima of each duration, from records of depths in one unit.

    `step` is the minutes of the fixed steps from which the tables were made, if they are to be
    corrected for it.
    """
    found = []
    for minutes in sorted({record.duration_minutes or 0.0 for record in records}):
        own = [record for record in records if record.duration_minutes == minutes]
        _refuse_negative(own)
        observations = force_in(peak_observations(own, selection, journal), selection, journal)
        if not any(seen.face_value is not None for seen in observations):
            continue
        if step and minutes < step:
            raise HydrofreqError(
                msg(
                    "The table has maxima for {duration}, so it was not made from steps of "
                    "{step}. Correct or remove idf.table_step.",
                    duration=duration_name(minutes),
                    step=duration_name(step),
                )
            )
        factor = step_factor(minutes / step) if step else 1.0
        found.append(Maxima(minutes, tuple(observations), (factor,) * len(observations)))
    return found


def _refuse_negative(records: Sequence[Record]) -> None:
    for record in records:
        if negative := next((peak for peak in record.peaks if (peak.value or 0) < 0), None):
            raise HydrofreqError(
                msg(
                    "{source}, line {line}: rain cannot be negative. Correct the value or, if it "
                    "marks a gap, list it under missing.",
                    source=record.source,
                    line=negative.line,
                )
            )
