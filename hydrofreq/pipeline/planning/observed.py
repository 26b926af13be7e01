"""What an edition had observed at each station, and what of that today's data lack."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from hydrofreq.audit.edition import table_rows
from hydrofreq.audit.manifest import in_analysis
from hydrofreq.core.durations import duration_key, duration_name, minutes_of
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.years import YearConvention
from hydrofreq.series.journal import name_years
from hydrofreq.series.sample import Sample
from hydrofreq.studies import every_table

_OF_STATIONS = ("stations.csv", "observations.csv", "events.csv")
BY_DURATION_TABLES = tuple(
    table.file
    for table in every_table().values()
    if {"station", "duration_minutes", "year", "used"} <= table.columns.keys()
)
"""The tables of studies that list a station's years at each of several durations."""
OBSERVED_TABLES = (*_OF_STATIONS, *BY_DURATION_TABLES)

# A share of a year. An agency may withdraw a few provisional days without raising an alarm.
_NOTICEABLE = 0.1

Years = list[int | None]


@dataclass
class Observed:
    """One station in one analysis. `used` has the year of each annual value that was used,
    and `by_duration` has the same for each duration of a rain gauge.

    The rest is for peaks over a threshold, where every observed day counts: the share of each
    year that has values, the year of each peak, and the time observed in all.
    """

    used: Years = field(default_factory=list)
    coverage: dict[int, float] = field(default_factory=dict)
    peaks: Years = field(default_factory=list)
    years_observed: float | None = None
    by_duration: dict[str, Years] = field(default_factory=dict)


ByStation = dict[str, dict[str, Observed | None]]
"""By station, then by analysis. None where the edition's files can no longer tell."""


def observed_in_sample(sample: Sample) -> Observed:
    if (over := sample.over_threshold) is None:
        by_duration = {key: list(years) for key, years in sample.years_by_duration.items()}
        return Observed([o.year for o in sample.observations if o.used], by_duration=by_duration)
    return Observed(
        used=[o.year for o in over.annual if o.used],
        coverage={o.year: o.coverage for o in over.annual if o.year is not None and o.coverage},
        peaks=[o.year for o in sample.observations],
        years_observed=over.years,
    )


def observed_in_tables(analyses: Collection[str], tables: Mapping[str, bytes]) -> ByStation:
    """`tables` has the `OBSERVED_TABLES` that an edition wrote, by their paths."""
    found: ByStation = {}
    for analysis in analyses:
        for station, observed in _of_analysis(analysis, tables).items():
            if observed.used or observed.years_observed:
                found.setdefault(station, {})[analysis] = observed
    return found


def _of_analysis(analysis: str, tables: Mapping[str, bytes]) -> dict[str, Observed]:
    stations, observations, events = (
        table_rows(tables.get(in_analysis(analysis, name), b"")) for name in _OF_STATIONS
    )
    found: dict[str, Observed] = defaultdict(Observed)
    for row in stations:
        if row.get("years_observed"):
            found[row["station"]].years_observed = float(row["years_observed"])
    for row in events:
        found[row["station"]].peaks.append(_year(row))
    for name in BY_DURATION_TABLES:
        for row in table_rows(tables.get(in_analysis(analysis, name), b"")):
            if row["used"] == "true":
                duration = duration_key(float(row["duration_minutes"]))
                found[row["station"]].by_duration.setdefault(duration, []).append(_year(row))
    listed: dict[str, Years] = defaultdict(list)
    for row in observations:
        observed, year = found[row["station"]], _year(row)
        listed[row["station"]].append(year)
        if row["used"] == "true":
            observed.used.append(year)
        if observed.years_observed and year is not None and row.get("coverage"):
            observed.coverage[year] = float(row["coverage"])
    for station, observed in found.items():
        # A station that has only a list of peaks has them in both tables.
        only_peaks = not observed.peaks or listed[station] == observed.peaks
        if observed.years_observed and not observed.coverage and only_peaks:
            observed.used = []
    return found


def _year(row: Mapping[str, str]) -> int | None:
    return int(row["year"]) if row["year"] else None


def what_is_lost(
    before: Observed, sample: Sample, is_excluded: Callable[[int], bool]
) -> Message | None:
    """Say what `sample` lacks of what was observed before. None if it lacks nothing."""
    now, convention = observed_in_sample(sample), sample.convention
    if before.by_duration:
        return _lost_maxima(before.by_duration, now.by_duration, convention)
    if before.years_observed is None:
        return _lost_years(before.used, now.used, convention)

    if before.coverage:
        lost = _lost_days(before.coverage, now.coverage, is_excluded, convention)
    else:
        lost = _lost_years(before.used, now.used, convention)
    # Which days of a series are peaks depends on the threshold. A list's peaks are its data.
    from_a_series = sample.over_threshold is not None and bool(sample.over_threshold.outline)
    if not lost and not from_a_series:
        lost = _lost_years(before.peaks, now.peaks, convention)
        lost = lost or _lost_peaks(before.peaks, now.peaks, convention)
    if not lost and before.years_observed - (now.years_observed or 0) > _NOTICEABLE:
        lost = msg(
            "It was observed for {before:.1f} years, and now for {now:.1f}.",
            before=before.years_observed,
            now=now.years_observed or 0.0,
        )
    return lost


def _lost_maxima(
    before: Mapping[str, Years], now: Mapping[str, Years], convention: YearConvention
) -> Message | None:
    """Compare each duration's years. Years that have lost every duration are named first."""
    was, left = ([year for years in own.values() for year in years] for own in (before, now))
    if gone := {year for year in set(was) - set(left) if year is not None}:
        return _years_gone(gone, len(set(was)), convention)
    losses = {
        key: _lost_years(years, now.get(key, []), convention) for key, years in before.items()
    }
    if not (lost := [key for key, loss in losses.items() if loss]):
        return None
    names = [duration_name(minutes_of(key) or 0) for key in lost]
    first = msg("Rain in {duration}: {loss}", duration=names[0], loss=losses[lost[0]] or "")
    if len(lost) == 1:
        return first
    return msg("{loss} Maxima are gone for {others} too.", loss=first, others=tuple(names[1:]))


def _lost_days(
    before: Mapping[int, float],
    now: Mapping[int, float],
    is_excluded: Callable[[int], bool],
    convention: YearConvention,
) -> Message | None:
    """Compare the share of each year that has values. New years make up for nothing."""
    falls = {year: share - now.get(year, 0) for year, share in before.items() if share}
    falls = {year: fall for year, fall in falls.items() if fall > 1e-9 and not is_excluded(year)}
    if gone := {year for year, fall in falls.items() if fall > _NOTICEABLE}:
        return _years_gone(gone, sum(map(bool, before.values())), convention)
    if sum(falls.values()) > _NOTICEABLE:
        return msg("Some of its days are gone ({years}).", years=name_years(falls, convention))
    return None


def _lost_peaks(before: Years, now: Years, convention: YearConvention) -> Message | None:
    """Compare the number of listed peaks in each year."""
    thinned = [year for year in Counter(before) - Counter(now) if year is not None]
    if not thinned:
        return None
    return msg("Some of its peaks are gone ({years}).", years=name_years(thinned, convention))


def _lost_years(before: Years, now: Years, convention: YearConvention) -> Message | None:
    if gone := {year for year in set(before) - set(now) if year is not None}:
        return _years_gone(gone, len(set(before)), convention)
    return _fewer(before, now) if None in before else None


def _years_gone(gone: set[int], total: int, convention: YearConvention) -> Message:
    return nmsg(
        "{count} of its {total} years is gone ({years}).",
        "{count} of its {total} years are gone ({years}).",
        len(gone),
        total=total,
        years=name_years(gone, convention),
    )


def _fewer(before: Years, now: Years) -> Message | None:
    if len(now) >= len(before):
        return None
    return msg("It had {before} values, and now has {now}.", before=len(before), now=len(now))
