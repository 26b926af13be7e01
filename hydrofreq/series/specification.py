"""A PeakFQ specification laid over a station's peaks: its own peaks, years and thresholds."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Specification, Threshold
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.peaks import observe
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection
from hydrofreq.series.sources import Scale

# The USGS codes that PeakFQ's urban and regulated switch governs.
_REGULATED_CODES = frozenset({"6", "C"})


def scaled(specification: Specification, scale: Scale) -> Specification:
    """In another unit, and without line numbers, which depend on the file's other stations."""
    low = specification.low_outliers
    return replace(
        specification,
        thresholds=tuple(
            replace(t, lower=scale(t.lower), upper=scale(t.upper)) for t in specification.thresholds
        ),
        peaks=tuple(
            replace(p, value=scale(p.value), upper=scale(p.upper), line=0)
            for p in specification.peaks
        ),
        low_outliers=low if isinstance(low, str) else scale(low),
    )


def as_specified(
    observations: Sequence[Observation], specification: Specification, selection: Selection
) -> list[Observation]:
    """The specification's peaks in place of the file's, and the years that it drops left out."""
    given = {peak.year: observe(peak, peak.year, selection) for peak in specification.peaks}
    result = []
    for o in observations:
        new = given.get(o.year)
        if new is None:
            result.append(o)
        elif o.face_value in (None, new.face_value):
            given[o.year] = replace(new, date=new.date or o.date)
        else:
            result.append(replace(o, used=False, reason=msg("Replaced by the specification.")))
    return [
        replace(o, used=False, reason=why) if o.used and (why := _dropped(o, specification)) else o
        for o in (*result, *given.values())
    ]


def _dropped(observation: Observation, specification: Specification) -> Message | None:
    year = observation.year
    if year is None:
        return None
    if _outside(year, specification):
        return msg("Outside the years that the specification analyses.")
    covering = [t for t in specification.thresholds if t.first_year <= year <= t.last_year]
    if covering and covering[-1].lower is None:
        return msg("The specification says that nothing is known of this year.")
    if specification.include_regulated is False and _REGULATED_CODES & set(observation.flags):
        return msg("The specification leaves out regulated and urbanised peaks.")
    return None


def _outside(year: int, specification: Specification) -> bool:
    first, last = specification.first_year, specification.last_year
    return (first is not None and year < first) or (last is not None and year > last)


def specified_thresholds(
    specification: Specification, selection: Selection, journal: Journal
) -> dict[int, Threshold]:
    """The threshold of each year. A later line overrides an earlier one."""
    perception = {
        year: replace(threshold, first_year=0, last_year=0)
        for threshold in specification.thresholds
        for year in range(threshold.first_year, threshold.last_year + 1)
    }
    if outside := [y for y, t in perception.items() if t.lower and _outside(y, specification)]:
        message = msg(
            "The specification's thresholds for {years} lie outside its BegYear and EndYear. "
            "They are used, as in PeakFQ.",
            years=name_years(outside, selection.convention),
        )
        journal.warn("threshold-outside-analysis", "note", message)
    return perception
