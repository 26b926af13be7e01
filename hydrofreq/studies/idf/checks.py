"""Warnings about a gauge's maxima and its curves. They speak to the reader, and name no key."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from hydrofreq.core.durations import HOUR, duration_name
from hydrofreq.core.messages import Message, Notice, msg, with_unit
from hydrofreq.core.units import UnitError, convert
from hydrofreq.series.journal import name_years
from hydrofreq.series.rainfall.maxima import Maxima
from hydrofreq.series.sample import Sample
from hydrofreq.stats.rainfall.curves import Model
from hydrofreq.studies.idf.result import Fitted

# Published tables are rounded, so a depth must be out of line by more than these shares.
_FALL, _EXCESS = 0.01, 0.03
# A stuck gauge keeps this share of its intensity when a duration of so many minutes doubles.
_STUCK_SHARE, _STUCK_FROM = 0.95, 8 * HOUR
# Sound records do so in about 2% of years.
_STUCK_TOO_OFTEN = 0.1
_UNEVEN, _VERY_UNEVEN = 0.75, 0.5
_PRIOR_CONFLICT = 3.0
# A return period, as a multiple of the length of the record.
_FAR_BEYOND = 50

ByYear = Mapping[int, Mapping[float, float]]


def maxima_notices(maxima: Sequence[Maxima], sample: Sample) -> Iterator[Notice]:
    """Warn of years whose depths cannot all be right. None is dropped for it."""
    by_year: dict[int, dict[float, float]] = defaultdict(dict)
    for own in maxima:
        for seen, _ in own.corrected:
            if seen.year is not None and seen.value is not None:
                by_year[seen.year][own.minutes] = seen.value
    yield from _out_of_line(by_year, sample)
    yield from _stuck(by_year, sample)
    yield from _beyond_world_record(maxima, sample)
    if sample.unit is None and maxima:
        message = msg(
            "The data state no unit. Depths are in that of the data, and intensities in that "
            "unit an hour."
        )
        yield Notice("rain-unit-unknown", "note", message)


def _out_of_line(by_year: ByYear, sample: Sample) -> Iterator[Notice]:
    falling, excessive = set(), set()
    for year, depths in by_year.items():
        for (short, shorter), (long, longer) in combinations(depths.items(), 2):
            if longer < (1 - _FALL) * shorter:
                falling.add(year)
            if longer > (1 + _EXCESS) * math.ceil(long / short) * shorter:
                excessive.add(year)
    if falling:
        message = msg(
            "A depth is less than that of a shorter duration in the same year ({years}). The "
            "values are used as given: check them.",
            years=name_years(falling, sample.convention),
        )
        yield Notice("depth-falls", "caution", message)
    if excessive:
        message = msg(
            "A depth is more than the same year’s maximum of a shorter duration allows ({years}). "
            "The values are used as given: check them.",
            years=name_years(excessive, sample.convention),
        )
        yield Notice("depth-too-large", "caution", message)


def _stuck(by_year: ByYear, sample: Sample) -> Iterator[Notice]:
    """It is a caution where it happens often, or gives the largest depth of its duration."""
    stuck = [
        (year, 2 * length)
        for year, depths in by_year.items()
        for length, depth in depths.items()
        if length >= _STUCK_FROM and depths.get(2 * length, 0) >= 2 * _STUCK_SHARE * depth
    ]
    if not stuck:
        return
    years = {year for year, _ in stuck}
    holds_record = any(
        by_year[year][length] == max(depths.get(length, 0) for depths in by_year.values())
        for year, length in stuck
    )
    message = msg(
        "Rain kept up its greatest intensity for twice {duration} or more, as when a gauge is "
        "stuck ({years}). Long steady rain does so too, and the values are used.",
        duration=duration_name(min(length for _, length in stuck) / 2),
        years=name_years(years, sample.convention),
    )
    is_grave = holds_record or len(years) > _STUCK_TOO_OFTEN * len(by_year)
    yield Notice("stuck-gauge", "caution" if is_grave else "note", message)


def _beyond_world_record(maxima: Sequence[Maxima], sample: Sample) -> Iterator[Notice]:
    """The envelope of the world's greatest falls is 422 mm × hours^0.475 (Jennings 1950)."""
    try:
        in_mm = convert(1.0, sample.unit or "mm", "mm")
    except UnitError:
        return
    years = [
        seen.year
        for own in maxima
        for seen, _ in own.corrected
        if in_mm * (seen.face_value or 0) > 1.2 * 422 * (own.minutes / HOUR) ** 0.475
    ]
    if years:
        message = msg(
            "A depth is beyond the world’s record for its duration ({years}). It is used as "
            "given: check its unit, and whether it marks a gap.",
            years=name_years(years, sample.convention),
        )
        yield Notice("beyond-world-record", "critical" if sample.unit else "caution", message)


def duration_notices(
    maxima: Sequence[Maxima], fitted: Sequence[Maxima], missing: Sequence[float], needed: int
) -> Iterator[Notice]:
    """Say which durations have no curve. `missing` are those asked for that the curves lack."""
    lengths = [own.minutes for own in fitted]
    if unfitted := [own.minutes for own in maxima if own.minutes not in lengths]:
        message = msg(
            "No distribution is fitted for {durations}, for want of {needed} years that differ.",
            durations=_names(unfitted),
            needed=needed,
        )
        yield Notice("duration-not-fitted", "note", message)
    if missing:
        message = msg(
            "There are no depths for {durations}: the curves run from {shortest} to {longest}, and "
            "are not extended beyond the record.",
            durations=_names(missing),
            shortest=duration_name(lengths[0]),
            longest=duration_name(lengths[-1]),
        )
        yield Notice("duration-outside-record", "caution", message)
    shortest, longest = (pick(fitted, key=lambda own: len(own.depths)) for pick in (min, max))
    share = len(shortest.depths) / len(longest.depths)
    if share < _UNEVEN:
        message = msg(
            "The durations rest on different years: {fewest} for {one}, and {most} for {other}. "
            "That can bend the curves.",
            fewest=len(shortest.depths),
            one=duration_name(shortest.minutes),
            most=len(longest.depths),
            other=duration_name(longest.minutes),
        )
        yield Notice(
            "uneven-record-lengths", "caution" if share < _VERY_UNEVEN else "note", message
        )


def outlier_notices(
    maxima: Sequence[Maxima], model: Model, sample: Sample, unit: str | None
) -> Iterator[Notice]:
    """Warn of a depth that a record of this length should hardly ever hold."""
    rarities = [
        (model.return_period(row, depth) / len(own.depths), own.minutes, seen)
        for row, own in enumerate(maxima)
        for seen, depth in [max(own.corrected, key=lambda pair: pair[1])]
    ]
    rarity, minutes, seen = max(rarities, key=lambda found: found[0])
    if rarity > _FAR_BEYOND:
        message = msg(
            "The largest depth in {duration}, {depth} ({years}), lies far beyond the curves, "
            "and raises them. It is used: check that it is no error, nor the total of a longer "
            "time.",
            duration=duration_name(minutes),
            depth=with_unit(seen.face_value or 0, unit, digits=4),
            years=name_years([seen.year], sample.convention),
        )
        yield Notice("far-beyond-curves", "caution", message)


def curve_notices(fitted: Fitted) -> Iterator[Notice]:
    """Warn of Gumbel depths that fall with duration, and of a record at odds with the method."""
    if fitted.recipe.method == "shared-shape":
        yield from _prior_conflict(fitted)
        return
    falls = [
        (period, longer.minutes, shorter.minutes)
        for column, period in enumerate(fitted.return_periods)
        for shorter, longer in combinations(fitted.rows, 2)
        if (longer.levels[column].value or 0) < (shorter.levels[column].value or 0)
    ]
    if falls:
        period, long, short = falls[0]
        message = msg(
            "Gumbel’s depths fall with duration, which rain cannot do: from a return period of "
            "{period} years, that of {long} is less than that of {short}. Use the larger, or the "
            "shared shape.",
            period=float(period),
            long=duration_name(long),
            short=duration_name(short),
        )
        yield Notice("curves-cross", "caution", message)
    heavy = [fit.minutes for fit in fitted.fits if fit.gumbel_rejected and (fit.own_k or 0) < 0]
    if heavy:
        message = msg(
            "The test of k = 0 finds a heavier tail than Gumbel’s for {durations}, so the rare "
            "depths there may be too low.",
            durations=_names(heavy),
        )
        yield Notice("tail-heavier-than-gumbel", "caution", message)


def _prior_conflict(fitted: Fitted) -> Iterator[Notice]:
    shape, (mean, sd) = fitted.shape, fitted.recipe.prior
    # The record's k less the prior's mean has the variance of the two together.
    if abs(shape.record_k - mean) * math.sqrt(shape.weight) / sd > _PRIOR_CONFLICT:
        message = msg(
            "The record alone gives k = {own:.2f}, far from the {k:.2f} of the curves, which lean "
            "on other gauges. Check its largest values, and compare the depths with them.",
            own=shape.record_k,
            k=shape.k,
        )
        yield Notice("shape-far-from-prior", "caution", message)


def _names(durations: Sequence[float]) -> tuple[Message, ...]:
    return tuple(map(duration_name, durations))
