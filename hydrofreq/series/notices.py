"""Warnings about a finished sample: flagged values in it, and notable years left out of it."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from statistics import median

from hydrofreq.core.messages import Message, Notice, msg, nmsg
from hydrofreq.core.record import Role
from hydrofreq.series.events import PART_OF_ANOTHER
from hydrofreq.series.exposure import OUT_OF_SEASON
from hydrofreq.series.journal import name_years
from hydrofreq.series.sample import Sample

# A flag is a caution if it changes what the values are, or if it marks the most extreme year.
_KINDS: dict[Role, tuple[bool, Message]] = {
    "regulated": (True, msg("Affected by regulation, diversion or changes in the catchment")),
    "daily_mean": (False, msg("A daily mean in place of the peak")),
    "estimated": (False, msg("Estimated, not measured")),
    "doubtful": (False, msg("Marked doubtful by the agency")),
    "provisional": (False, msg("Provisional, and open to revision")),
}
_FAR_APART = 40
_SAME_EVENT_DAYS = {"maximum": 7, "minimum": 30}


def sample_notices(sample: Sample) -> Iterator[Notice]:
    if sample.over_threshold and sample.gauged:
        yield from _flagged(sample)
        yield from _events_left_out(sample)
    elif sample.gauged:
        yield from _flagged(sample)
        yield from _censored(sample)
        yield from _left_out(sample)
        yield from _years_apart(sample)
        yield from _one_event_in_two_years(sample)


def _flagged(sample: Sample) -> Iterator[Notice]:
    gauged = sample.gauged
    most_extreme = max(gauged, key=lambda o: sample.sign * (o.face_value or 0))
    for role, (grave, kind) in _KINDS.items():
        codes = {flag.code for flag in sample.flags if flag.role == role}
        marked = [o for o in gauged if codes.intersection(o.flags)]
        if marked:
            message = nmsg(
                "{kind}: {count} year of the {total} used ({years}).",
                "{kind}: {count} years of the {total} used ({years}).",
                len(marked),
                kind=kind,
                total=len(gauged),
                years=name_years((o.year for o in marked), sample.convention),
            )
            if sample.over_threshold:
                message = msg(
                    "{kind}: {count} of the {total} events.",
                    kind=kind,
                    count=len(marked),
                    total=len(gauged),
                )
            weighty = grave or most_extreme in marked or 2 * len(marked) > len(gauged)
            yield Notice(role.replace("_", "-"), "caution" if weighty else "note", message)


def _censored(sample: Sample) -> Iterator[Notice]:
    if years := [o.year for o in sample.gauged if o.censored]:
        message = nmsg(
            "{count} value is only a bound or a range ({years}). It stays in the sample.",
            "{count} values are only bounds or ranges ({years}). They stay in the sample.",
            len(years),
            years=name_years(years, sample.convention),
        )
        yield Notice("censored", "caution", message)


def _years_apart(sample: Sample) -> Iterator[Notice]:
    """One or two years at either end, decades from a longer record."""
    years = sorted(o.year for o in sample.gauged if o.year is not None)
    gaps = [i for i in range(1, len(years)) if years[i] - years[i - 1] > _FAR_APART]
    early = years[: max((i for i in gaps if i <= 2), default=0)]
    late = years[min((i for i in gaps if i >= len(years) - 2), default=len(years)) :]
    if (apart := early + late) and len(years) > 2 * len(apart):
        message = msg(
            "More than {gap} years lie between the rest of the record and {years}. Correct a "
            "mistyped year; give a flood from before the gauge under historical.",
            gap=_FAR_APART,
            years=name_years(apart, sample.convention),
        )
        yield Notice("year-apart", "caution", message)


def _left_out(sample: Sample) -> Iterator[Notice]:
    middle = median(o.face_value or 0 for o in sample.gauged)
    used = {o.year for o in sample.observations if o.used} - {None}
    years = [
        o.year
        for o in sample.observations
        if not (o.used or o.historic or o.year in used or o.face_value is None)
        and sample.sign * (o.face_value - middle) > 0
    ]
    if not years:
        return
    named = name_years(years, sample.convention)
    if sample.extreme == "maximum":
        message = nmsg(
            "{count} year that is left out lies above the median ({years}). Without it the "
            "estimates may be too low.",
            "{count} years that are left out lie above the median ({years}). Without them the "
            "estimates may be too low.",
            len(years),
            years=named,
        )
    else:
        message = nmsg(
            "{count} year that is left out lies below the median ({years}). Without it the "
            "estimates may be too high.",
            "{count} years that are left out lie below the median ({years}). Without them the "
            "estimates may be too high.",
            len(years),
            years=named,
        )
    yield Notice("notable-year-left-out", "caution", message)


def _events_left_out(sample: Sample) -> Iterator[Notice]:
    middle = median(o.face_value or 0 for o in sample.gauged)
    years = [
        o.year
        for o in sample.observations
        if not (o.used or o.face_value is None or o.reason in (PART_OF_ANOTHER, OUT_OF_SEASON))
        and o.face_value > middle
    ]
    if years:
        message = nmsg(
            "{count} event that is left out lies above the median ({years}). Without it the "
            "estimates may be too low: check its reason in events.csv.",
            "{count} events that are left out lie above the median ({years}). Without them the "
            "estimates may be too low: check their reasons in events.csv.",
            len(years),
            years=name_years(set(years), sample.convention),
        )
        yield Notice("notable-event-left-out", "caution", message)


def _one_event_in_two_years(sample: Sample) -> Iterator[Notice]:
    if sample.step not in ("daily", "sub-daily"):
        return
    dated = [(o.year, date.fromisoformat(o.date[:10])) for o in sample.gauged if o.date]
    years = [
        year
        for (one, earlier), (other, later) in pairwise(dated)
        if (later - earlier).days <= _SAME_EVENT_DAYS[sample.extreme]
        for year in (one, other)
    ]
    if years:
        message = msg(
            "One event at the turn of the year may be counted twice ({years}). Consider another "
            "year.start_month.",
            years=name_years(years, sample.convention),
        )
        yield Notice("event-at-year-turn", "note", message)
