"""A PeakFQ specification laid over a station's peaks: its own peaks, years and thresholds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf, isclose

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Specification, Threshold
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.peaks import NO_VALUE, observe
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection
from hydrofreq.series.sources import Scale

# The USGS codes that PeakFQ's urban and regulated switch governs.
_REGULATED_CODES = frozenset({"6", "C"})
_HISTORIC_CODE = "7"
_DIFFERS = "differs-from-peakfq"
BELOW_THRESHOLD = msg("No value: as in PeakFQ, the year counts as below its perception threshold.")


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
        if new is not None and (specification.version_8 or o.year in specification.interval_years):
            new = given[o.year] = _of_the_same_kind(new, o)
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


def _of_the_same_kind(new: Observation, row: Observation) -> Observation:
    """Such a line gives a year its size. The file's row still says whether it was gauged."""
    if new.historic == row.historic or (row.face_value is None and not row.historic):
        return new
    flags = tuple(code for code in new.flags if code != _HISTORIC_CODE)
    kept = tuple(code for code in row.flags if code == _HISTORIC_CODE)
    return replace(new, historic=row.historic, flags=kept + flags)


def _dropped(observation: Observation, specification: Specification) -> Message | None:
    year = observation.year
    if year is None:
        return None
    if _outside(year, specification):
        return msg("Outside the years that the specification analyses.")
    threshold = _threshold(year, specification)
    if threshold and threshold.lower is None:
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


def with_stage_only_years(
    observations: Sequence[Observation],
    specification: Specification,
    perception: Mapping[int, Threshold],
    selection: Selection,
    journal: Journal,
) -> list[Observation]:
    """PeakFQ discards a row without a flow, so a threshold over its year takes it for a low one."""
    told = {o.year for o in observations if o.reason != NO_VALUE}
    told |= {peak.year for peak in specification.peaks}
    years = {
        year
        for year in {o.year or 0 for o in observations if o.year not in told}
        if year in perception and perception[year].lower and _threshold(year, specification)
    }
    if years:
        message = msg(
            "The rows of {years} have no flow. As in PeakFQ, those years count as below the "
            "perception threshold. Give an Interval line for any whose flood was larger.",
            years=name_years(years, selection.convention),
        )
        journal.warn("no-flow-below-threshold", "caution", message)
    return [replace(o, reason=BELOW_THRESHOLD) if o.year in years else o for o in observations]


def warn_of_differences(
    observations: Sequence[Observation],
    specification: Specification,
    selection: Selection,
    journal: Journal,
) -> None:
    """Say where some version of PeakFQ makes another sample of the same files."""
    if not specification.thresholds:
        return
    first = min(t.first_year for t in specification.thresholds)
    last = max(t.last_year for t in specification.thresholds)
    valued = [(o.year, o) for o in observations if o.year and o.face_value is not None]
    beyond = [(year, o) for year, o in valued if not first <= year <= last]
    within = [(year, o) for year, o in valued if first <= year <= last]

    def named(years: list[int]) -> Message:
        return name_years(years, selection.convention)

    messages = []
    if years := [year for year, _ in beyond if specification.version_8]:
        message = msg(
            "The peaks of {years} are left out, as in PeakFQ 8, which analyses only the "
            "years that have a perception threshold. Extend the PCPT_Thresh lines to use "
            "them.",
            years=named(years),
        )
        journal.warn("outside-thresholds", "caution", message)
    elif years := [year for year, o in beyond if o.used and not o.historic]:
        messages.append(
            msg(
                "The peaks of {years} are used, as in PeakFQ 7. PeakFQ 8 leaves them out: they "
                "lie outside the years that the PCPT_Thresh lines span.",
                years=named(years),
            )
        )
    if years := [year for year, _ in within if _outside(year, specification)]:
        messages.append(
            msg(
                "The peaks of {years} lie outside BegYear and EndYear, and are left out. PeakFQ 8 "
                "does not read those lines, and uses them.",
                years=named(years),
            )
        )
    if years := [y for y, o in within if o.used and _at_odds(o, _threshold(y, specification))]:
        messages.append(
            msg(
                "The peaks of {years} do not fit their perception thresholds. PeakFQ takes both "
                "as they stand, so its figures differ. Give those years thresholds that fit.",
                years=named(years),
            )
        )
    for message in messages:
        journal.warn(_DIFFERS, "caution", message)


def _threshold(year: int, specification: Specification) -> Threshold | None:
    covering = [t for t in specification.thresholds if t.first_year <= year <= t.last_year]
    return covering[-1] if covering else None


def _at_odds(o: Observation, threshold: Threshold | None) -> bool:
    """A peak must lie within its perception range, and a bound must be the end of that range."""
    if threshold is None or threshold.lower is None:
        return False
    lowest, highest = threshold.lower, threshold.upper or inf
    if o.censored and o.value is not None:
        return not isclose(o.value, lowest if o.lower is None else highest)
    lower, upper = (o.lower, o.upper) if o.censored else (o.value, o.value)
    return (upper or 0) < lowest or (lower or 0) > highest
