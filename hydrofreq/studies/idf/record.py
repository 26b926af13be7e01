"""A gauge's records to its annual maxima by duration, with an account of how they were formed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from hydrofreq.core.durations import DAY, HOUR, duration_name
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.core.months import name_season
from hydrofreq.core.record import Record, Station
from hydrofreq.core.units import as_rate, normalise_unit
from hydrofreq.readers.pages import joined_notices
from hydrofreq.series import totals
from hydrofreq.series.convention import convention_for, describe_years
from hydrofreq.series.conversion import in_unit
from hydrofreq.series.fill import refuse_fill_values
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.rainfall.amounts import warn_of_moving_totals, with_stated_rate
from hydrofreq.series.rainfall.grid import YearOfSteps, lists_wet_steps_only, years_of_steps
from hydrofreq.series.rainfall.maxima import Maxima
from hydrofreq.series.rainfall.tables import as_depths, table_maxima
from hydrofreq.series.rainfall.windows import series_maxima
from hydrofreq.series.rules import SampleRules
from hydrofreq.series.sample import Sample
from hydrofreq.series.selection import selection_for, warn_of_idle_rulings
from hydrofreq.series.sources import choose, describe_station, digest, harmonise
from hydrofreq.series.suitability import check_suitable
from hydrofreq.series.timeline import Timeline, distinct, joined
from hydrofreq.series.timeseries import season_for
from hydrofreq.studies.idf.settings import idf_settings, minutes
from hydrofreq.studies.work import Gauge

T = TypeVar("T")

_OF_FINER_SERIES = (1, 2, 5, 10, 15, 30, HOUR, 120, 180, 360, 720, DAY, 2 * DAY, 3 * DAY)
_OF_DAILY_SERIES = tuple(days * DAY for days in (1, 2, 3, 5, 7, 10))
_LONG_DRY_DAYS = 90
_NO_RAIN = msg("No rain at all is recorded, so the gauge was probably not working.")


def nearest_to_an_hour(durations: Sequence[float]) -> int:
    """The place of the duration that stands for a gauge wherever one figure is quoted."""
    return min(range(len(durations)), key=lambda i: abs(math.log(durations[i] / HOUR)))


def gauge_maxima(gauge: Gauge) -> tuple[Sample, list[Maxima]]:
    """The maxima of every duration, and a sample that describes them but has no years yet.

    A fault in the data is the sample's `failure`, and no exception.
    """
    own = Station(gauge.station, gauge.rules.name, region=gauge.rules.region)
    sample = Sample(
        describe_station(own, gauge.records, gauge.sheet),
        sources=tuple(dict.fromkeys(record.source for record in gauge.records)),
        digest=digest(gauge.records),
    )
    journal = Journal(notices=list(gauge.notices))
    maxima: list[Maxima] = []
    try:
        for failure in filter(None, (record.failure for record in gauge.records)):
            raise HydrofreqError(failure)
        records = _chosen(gauge, journal)
        if reason := _why_unsuited(records, gauge.settings):
            return replace(sample, unsuited=reason), []
        journal.reading += _readings(records)
        journal.notices += joined_notices(records)
        for record in records:
            refuse_fill_values(record)
        build = _from_series if records[0].series else _from_tables
        sample, maxima = build(replace(sample, variable="rainfall"), records, gauge, journal)
        maxima = _without_dry_years(maxima, sample, journal)
        sample, maxima = _converted(sample, maxima, gauge.unit, journal)
    except HydrofreqError as error:
        journal.fail(error.message)
    reading, notices = _each_once(journal.reading), _each_once(journal.notices)
    return replace(sample, reading=reading, notices=notices, failure=journal.failure), maxima


def _each_once(items: Sequence[T]) -> tuple[T, ...]:
    return tuple({repr(item): item for item in items}.values())


def _chosen(gauge: Gauge, journal: Journal) -> list[Record]:
    """The station's tables by duration, or else its series of rain."""
    tables = [record for record in gauge.records if _holds_maxima_of_rain(record)]
    series = [record for record in gauge.records if record.series and _is_rain(record, gauge)]
    if tables and series:
        return choose([*tables, *series], gauge.settings, journal)
    return tables or series


def _holds_maxima_of_rain(record: Record) -> bool:
    """Whether it is of a table by duration, or of one whose header names its one duration."""
    is_maxima = record.kind in ("maxima", "unknown") and record.sampling.statistic not in (
        "mean",
        "total",
    )
    is_single = is_maxima and record.variable == "rainfall" and record.duration_minutes is not None
    return record.kind == "by_duration" or is_single


def _is_rain(record: Record, gauge: Gauge) -> bool:
    if record.variable != "other" or record.variable_is_set:
        return record.variable == "rainfall"
    if record.series is None or not record.series.time.size:
        return False
    rows = joined([record])
    is_said_dry = idf_settings(gauge.settings).absent_steps == "dry"
    return totals.looks_like_rain(rows) or (is_said_dry and lists_wet_steps_only(rows))


def _why_unsuited(records: Sequence[Record], rules: SampleRules) -> Message | None:
    if rules.extreme == "minimum" or rules.over_threshold or rules.duration_days:
        return msg(
            "Curves of design rainfall come from annual maxima, and not from an analysis that "
            "sets extreme: minimum, over_threshold or duration_days."
        )
    if not records:
        return msg(
            "Curves of design rainfall need a series of rain or a table of maxima by duration, "
            "and the station has neither. If its series is rain, set variable: rainfall."
        )
    return None


def _readings(records: Sequence[Record]) -> list[Message]:
    """How each file was read, less what concerns only some of its durations."""
    lines = []
    for source in dict.fromkeys(record.source for record in records):
        own = [record.reading for record in records if record.source == source]
        lines += [line for line in own[0] if all(line in reading for reading in own)]
    return lines


def _from_tables(
    sample: Sample, records: list[Record], gauge: Gauge, journal: Journal
) -> tuple[Sample, list[Maxima]]:
    rules, step = gauge.settings, idf_settings(gauge.settings).table_step
    if any(r.sampling.statistic == "mean" and "/" not in (r.unit or "") for r in records):
        message = msg(
            "The table’s values fall with duration, so they were taken as intensities, each for "
            "an hour."
        )
        journal.warn("taken-as-intensities", "caution" if records[0].unit else "note", message)
    records, flags = harmonise([as_depths(record) for record in records], None)
    convention = convention_for(records, rules.year, (), journal)
    selection = selection_for(rules, gauge.rules, convention, flags)
    if rules.season:
        message = msg("The values are annual already: season and duration_days are not applied.")
        journal.warn("annual-already", "caution", message)
    maxima = table_maxima(records, minutes(step) if step else None, selection, journal)
    warn_of_idle_rulings([seen for own in maxima for seen in own.observations], selection, journal)
    journal.reading.append(describe_years(convention))
    if step:
        journal.reading.append(_correction([minutes(step)]))
    else:
        journal.reading.append(msg("The table’s maxima are not corrected for a time step."))
    unit = records[0].unit
    described = replace(sample, unit=unit, file_unit=unit, flags=tuple(flags.values()))
    return replace(described, convention=convention), maxima


def _from_series(
    sample: Sample, records: list[Record], gauge: Gauge, journal: Journal
) -> tuple[Sample, list[Maxima]]:
    rules, settings = gauge.settings, idf_settings(gauge.settings)
    records = _of_one_step(records, rules, journal)
    records, flags = harmonise([with_stated_rate(record, journal) for record in records], None)
    rows = joined(records)
    season = season_for(rows, rules)
    convention = convention_for(records, rules.year, season, journal)
    selection = selection_for(rules, gauge.rules, convention, flags)
    rows, _ = distinct(rows, records, selection, journal)
    is_dry = settings.absent_steps == "dry"
    _check_rows(rows, is_dry, journal)
    rate = as_rate(records[0].unit)
    if rate is None:
        totals.as_depths(rows, records[0], journal)  # It refuses a unit that cannot be added up.
    else:
        journal.reading.append(msg("Each rate is multiplied by its time step to give a depth."))
    per = rate[1] if rate else None
    years = list(years_of_steps(rows, season, selection, absent_is_dry=is_dry, rate_seconds=per))
    steps = _steps(years)
    warn_of_moving_totals(years, selection, journal)
    durations = _durations(steps, settings.minutes)
    maxima = series_maxima(years, durations, selection, journal, correct=settings.correct_for_step)
    warn_of_idle_rulings(maxima[-1].observations, selection, journal)

    journal.reading += [
        msg(
            "Each year gives its greatest depth in a window that slides by steps of {steps}. A gap "
            "adds no rain to a window. A year counts if {share:.0%} of it is observed.",
            steps=tuple(map(duration_name, steps)),
            share=rules.min_coverage,
        ),
        describe_years(convention),
        _correction(steps)
        if settings.correct_for_step
        else msg("The maxima are not corrected for the time step, as was asked."),
    ]
    if season:
        message = msg(
            "Only the season {season} is analysed: other months may be more extreme.",
            season=name_season(season),
        )
        journal.warn("seasonal", "note", message)
    unit = rate[0] if rate else records[0].unit
    described = replace(sample, unit=unit, file_unit=unit, flags=tuple(flags.values()))
    return replace(described, convention=convention, season=season, step=rows.step), maxima


def _of_one_step(records: list[Record], rules: SampleRules, journal: Journal) -> list[Record]:
    """The series that can be joined and added up. Beside a finer one, a daily one is not used."""
    check_suitable(records, rules, journal)
    if extremes := [record.source for record in records if record.kind == "maxima"]:
        raise HydrofreqError(
            msg(
                "Each value in {source} is the highest of its time step, so they cannot be added "
                "up. Supply the rain in each step.",
                source=extremes[0],
            )
        )
    finer = [r for r in records if len(records) > 1 and joined([r]).step == "sub-daily"]
    if not finer:
        return choose(records, rules, journal)
    if others := [record.source for record in records if not any(record is own for own in finer)]:
        message = msg(
            "Not used, as its time step is a day or more: {sources}.", sources=tuple(others)
        )
        journal.warn("mixed-steps", "caution", message)
    return finer


def _check_rows(rows: Timeline, absent_is_dry: bool, journal: Journal) -> None:
    if rows.step == "monthly":
        raise HydrofreqError(
            msg("Monthly values give no design rainfall. Supply daily or finer ones.")
        )
    if not absent_is_dry and lists_wet_steps_only(rows):
        raise HydrofreqError(
            msg(
                "Many steps are absent and hardly any value is zero, so the series may list only "
                "its wet steps. If every absent step was dry, set idf.absent_steps: dry."
            )
        )
    if negative := int((rows.value < 0).sum()):
        message = msg("Negative values were taken as gaps: {count}.", count=negative)
        journal.warn("negative-rain", "caution", message)
    if not absent_is_dry:
        return
    journal.reading.append(msg("Steps that have no row are taken as dry, as was asked."))
    spells = np.flatnonzero(np.diff(rows.time) >= np.timedelta64(_LONG_DRY_DAYS, "D"))
    if len(spells):
        message = msg(
            "The series has no row for {days} days or more after {dates}. These spells count as "
            "dry; if the gauge was out of order, a year’s largest storm may be missing.",
            days=_LONG_DRY_DAYS,
            dates=(
                *(str(rows.time[i])[:10] for i in spells[:5]),
                *(["…"] if spells[5:].size else []),
            ),
        )
        journal.warn("long-dry-spell", "caution", message)


def _steps(years: Sequence[YearOfSteps]) -> list[float]:
    """The minutes of each step that the better observed years have, in ascending order."""
    best = max((year.coverage for year in years), default=0)
    if not best:
        raise HydrofreqError(msg("The series has no value in the months that are analysed."))
    return sorted({year.step / 60 for year in years if year.coverage >= best / 2})


def _durations(steps: Sequence[float], wanted: Sequence[float]) -> list[float]:
    """The usual durations of each step, and those wanted or the nearest on either side."""
    step = steps[0]
    if too_short := [length for length in wanted if length < step]:
        raise HydrofreqError(
            msg(
                "The series has a step of {step}, so it does not hold the rain of {durations}. "
                "Ask for longer durations, or supply a finer record.",
                step=duration_name(step),
                durations=tuple(map(duration_name, too_short)),
            )
        )
    around = (step * whole(length / step) for length in wanted for whole in (math.floor, math.ceil))
    return sorted({*(length for own in steps for length in _usual_durations(own)), *around})


def _usual_durations(step: float) -> list[float]:
    """The step and the usual durations that it divides. If it divides no day, as 7 minutes do
    not, the nearest whole number of steps stands for each."""
    usual = _OF_DAILY_SERIES if step == DAY else _OF_FINER_SERIES
    if DAY % step:
        return [step * max(round(length / step), 1) for length in usual]
    return [step, *(float(length) for length in usual if length % step == 0)]


def _correction(steps: Sequence[float]) -> Message:
    return msg(
        "A storm seldom keeps to fixed steps of {steps}, so the maximum of n steps is multiplied "
        "by n/(n − 0.125): 1.14 for one step, 1.07 for two (Weiss).",
        steps=tuple(map(duration_name, steps)),
    )


def _without_dry_years(maxima: list[Maxima], sample: Sample, journal: Journal) -> list[Maxima]:
    """Leave out each maximum of zero, which marks a gap far more often than a year without rain."""
    dry = {
        seen.year
        for own in maxima
        for seen in own.observations
        if seen.used and not seen.face_value
    }
    if not dry:
        return maxima
    message = msg(
        "A maximum of zero was taken for a gap, and left out ({years}).",
        years=name_years(dry, sample.convention),
    )
    journal.notices.append(Notice("year-without-rain", "caution", message))
    return [
        replace(
            own,
            observations=tuple(
                replace(seen, used=False, reason=_NO_RAIN)
                if seen.used and not seen.face_value
                else seen
                for seen in own.observations
            ),
        )
        for own in maxima
    ]


def _converted(
    sample: Sample, maxima: list[Maxima], unit: str | None, journal: Journal
) -> tuple[Sample, list[Maxima]]:
    """In the report's unit. If that is an intensity, in its unit of depth."""
    rate = as_rate(unit)
    wanted = rate[0] if rate else unit and normalise_unit(unit)
    samples = [
        in_unit(replace(sample, observations=own.observations), wanted, journal) for own in maxima
    ]
    converted = [
        replace(own, observations=one.observations)
        for own, one in zip(maxima, samples, strict=True)
    ]
    return replace(sample, unit=samples[0].unit if samples else sample.unit), converted
