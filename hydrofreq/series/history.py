"""Historical floods and perception thresholds, from flags, the config and a specification."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from hydrofreq.core.messages import msg, nmsg
from hydrofreq.core.record import Specification, Threshold, is_signed
from hydrofreq.core.years import runs
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.rules import Historical, HistoricalFlood
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection
from hydrofreq.series.sources import Scale
from hydrofreq.series.specification import (
    BELOW_THRESHOLD,
    specified_thresholds,
    warn_of_differences,
    with_stage_only_years,
)

_LONGEST_AFTERMATH = 100
_NO_PERIOD = msg("A historic peak, but no perception threshold covers its year.")


def with_history(
    observations: Sequence[Observation],
    historical: Historical,
    scale: Scale,
    specification: Specification | None,
    selection: Selection,
    journal: Journal,
) -> tuple[list[Observation], tuple[Threshold, ...]]:
    """The observations with the config's floods, and the periods of which something is known.

    `scale` brings the config's figures to the unit of the observations.
    """
    observations = _with_floods(observations, historical.floods, scale, selection, journal)
    gauged = {o.year for o in observations if o.used and not o.historic}
    perception = specified_thresholds(specification, selection, journal) if specification else {}
    for given in historical.thresholds:
        threshold = Threshold(0, 0, scale(given.above), note=given.note)
        years = range(given.first_year, given.last_year + 1)
        perception |= {year: threshold for year in years if year not in gauged}
    if perception and (selection.sign < 0 or None in gauged):
        message = msg("Perception thresholds are ignored: they need annual maxima with years.")
        journal.warn("history-ignored", "caution", message)
        perception = {}
    if specification:
        warn_of_differences(observations, specification, selection, journal)
        observations = with_stage_only_years(
            observations, specification, perception, selection, journal
        )

    # A year whose row is left out is unknown. It must not pass for a year below the threshold.
    used = {o.year for o in observations if o.used}
    unknown = {o.year for o in observations if o.reason is not BELOW_THRESHOLD} - used
    placed = [_placed(o, perception.get(o.year or 0), o.year in gauged) for o in observations]
    floods = {o.year: o for o in placed if o.used}
    signed = is_signed(end for o in floods.values() for end in (o.value, o.lower, o.upper))
    known = {
        year: threshold
        for year, threshold in perception.items()
        if year not in unknown
        and (year in floods or selection.exclusion(year) is None)
        and _informs(threshold, floods.get(year), signed)
    }
    _warn_of_unused(placed, selection, journal)
    if known and historical.thresholds:
        _warn_of_late_period(max(known), max(o.year or 0 for o in placed), journal)
    return placed, _periods(known)


def _with_floods(
    observations: Sequence[Observation],
    floods: Sequence[HistoricalFlood],
    scale: Scale,
    selection: Selection,
    journal: Journal,
) -> list[Observation]:
    result = list(observations)
    for flood in floods:
        same_year = [o for o in result if o.year == flood.year]
        if any(o.used and not o.historic for o in same_year):
            journal.fail(
                msg(
                    "The config gives a historical flood for {year}, a year that has a gauged "
                    "value. Remove the flood, or exclude the gauged value.",
                    year=selection.convention.name(flood.year),
                )
            )
            continue
        superseded = msg("Replaced by the historical flood that the analyst gave.")
        result = [
            replace(o, used=False, reason=superseded) if o.year == flood.year and o.used else o
            for o in result
            if o.year != flood.year or o.face_value is not None
        ]
        blank = next((o for o in same_year if o.face_value is None), None)
        value, lower, upper = scale(flood.value), scale(flood.lower), scale(flood.upper)
        if lower is None or upper is None:
            value = next(figure for figure in (value, lower, upper) if figure is not None)
        source = msg("From the config: {note}", note=flood.note) if flood.note else None
        date = blank.date if blank else None
        # Where the file has the year, an exclusion is of the file's row, to make way for the flood.
        excluded = None if same_year else selection.exclusion(flood.year)
        reason = excluded or source
        result.append(
            Observation(flood.year, value, not excluded, date, lower, upper, True, reason=reason)
        )
    return sorted(result, key=lambda o: (o.year is None, o.year or 0))


def _placed(observation: Observation, threshold: Threshold | None, gauged: bool) -> Observation:
    """A historic peak stays in use only where it is known what else would have been recorded."""
    if not (observation.historic and observation.used):
        return observation
    largest = observation.upper if observation.censored else observation.value
    if gauged:
        reason = msg("A historic peak in a year that has a gauged value.")
    elif threshold is None or threshold.lower is None:
        reason = _NO_PERIOD
    elif largest is not None and largest < threshold.lower:
        reason = msg("Below the perception threshold: its year counts as one without a flood.")
    else:
        return observation
    return replace(observation, used=False, reason=reason)


def _informs(threshold: Threshold, flood: Observation | None, signed: bool) -> bool:
    """Whether the threshold adds anything to the year's observation, or to the lack of one."""
    if threshold.lower is None:
        return False
    hides_floods = threshold.hides_floods(signed)
    if flood is None:
        return hides_floods
    if flood.historic:
        return True
    perceived = (flood.face_value or 0) >= threshold.lower
    return perceived and (hides_floods or threshold.upper is not None)


def _periods(known: dict[int, Threshold]) -> tuple[Threshold, ...]:
    return tuple(
        replace(threshold, first_year=period.first, last_year=period.last)
        for threshold, years in groupby(sorted(known), key=known.__getitem__)
        for period in runs(years)
    )


def _warn_of_late_period(end: int, last_seen: int, journal: Journal) -> None:
    """A closed gauge may be followed by quiet years. A mistyped year adds centuries of them."""
    if end > last_seen + 1:
        message = msg(
            "A perception period runs to {end}, but the last observation is of {last}. The years "
            "between count as years without a large flood: check that this is known.",
            end=end,
            last=last_seen,
        )
        late = end - last_seen > _LONGEST_AFTERMATH
        journal.warn("late-period", "critical" if late else "caution", message)


def _warn_of_unused(
    observations: Sequence[Observation], selection: Selection, journal: Journal
) -> None:
    idle = [o for o in observations if o.reason is _NO_PERIOD]
    if idle:
        message = nmsg(
            "{count} historic peak is listed but not used ({years}). To use it, give under "
            "historical.thresholds the period, and the size above which any flood would be known.",
            "{count} historic peaks are listed but not used ({years}). To use them, give under "
            "historical.thresholds the period, and the size above which any flood would be known.",
            len(idle),
            years=name_years((o.year for o in idle), selection.convention),
        )
        journal.warn("historic-unused", "caution", message)
    blank = [o for o in observations if o.face_value is None and o.reason is not BELOW_THRESHOLD]
    unsized = [o.year for o in blank if o.historic]
    if unsized:
        message = nmsg(
            "{count} historic flood has no value and is not used ({years}). To use it, give a "
            "range under historical.floods, and its period under historical.thresholds.",
            "{count} historic floods have no value and are not used ({years}). To use them, give "
            "ranges under historical.floods, and their period under historical.thresholds.",
            len(unsized),
            years=name_years(unsized, selection.convention),
        )
        journal.warn("historic-without-value", "note", message)
