"""A station's records to its independent peaks over a threshold."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import log

import numpy as np

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Peak, Record, Variable
from hydrofreq.core.units import KM2_PER_SQUARE_MILE
from hydrofreq.core.years import YearSpan
from hydrofreq.series import exposure
from hydrofreq.series.declustering import Declustering
from hydrofreq.series.exposure import YEAR_DAYS, Exposure
from hydrofreq.series.journal import Journal
from hydrofreq.series.peaks import observe
from hydrofreq.series.rules import ThresholdRules
from hydrofreq.series.sample import Exceedances, Observation
from hydrofreq.series.selection import Selection, warn_of_idle_rulings
from hydrofreq.series.steps import DAY
from hydrofreq.series.timeline import Timeline, distinct

Events = tuple[list[Observation], Exceedances]

_USWRC_TROUGH = 0.75
_OTHER_THRESHOLDS, _FEWEST_OTHERS = 14, 15
_OUTLINE_POINTS = 900
_WELL_OBSERVED = 0.9

PART_OF_ANOTHER = msg("Part of a larger event.")


def is_list(record: Record, rules: ThresholdRules) -> bool:
    """Whether its rows are peaks. A table of the user's is taken for one if `years` is given."""
    if record.kind == "events" or not (rules.years and record.format == "table"):
        return record.kind == "events"
    years = [year for year in record.years if year is not None]
    one_a_year = len(years) == len(set(years)) > 0.9 * rules.years
    series = record.series
    sparse = (
        len(record.values) < 100 * rules.years if series is None else exposure.is_sparse(series)
    )
    return record.kind != "minima" and not one_a_year and sparse


def series_events(
    rows: Timeline,
    records: Sequence[Record],
    season: tuple[int, ...],
    variable: Variable,
    area_km2: float | None,
    selection: Selection,
    journal: Journal,
) -> Events:
    rules = selection.rules.over_threshold or ThresholdRules()
    rows, _ = distinct(rows, records, selection, Journal())
    time, values = rows.local_time(selection.convention), rows.usable(selection)
    in_season = np.isin(exposure.months_of(time), season or range(1, 13))
    usable = ~np.isnan(values) & in_season
    seen = exposure.of_series(rows, usable, season, variable, selection, journal)
    if seen and rules.years:
        message = msg(
            "The series gives its own length of record: over_threshold.years is not used."
        )
        journal.warn("years-unused", "caution", message)
    length = seen.years if seen else rules.years or 0.0
    years = selection.convention.years_of(time)
    kept = [year for year in np.unique(years).tolist() if selection.exclusion(year) is None]
    counted = usable & np.isin(years, kept)
    days = rows.time.astype("M8[s]").astype(np.int64) / DAY
    separation = _separation(rules, variable, area_km2, journal)
    # Rows that are left out still shape the events, or a flood's shoulder would pass for a peak.
    valued = np.flatnonzero(~np.isnan(rows.value) & in_season)
    finder = Declustering(days[valued], rows.value[valued], *separation, counted[valued])
    threshold = _threshold(rules, finder, length, None)

    events = []
    for place in valued[finder.all_peaks(threshold)]:
        date, flags = (
            str(rows.time[place])[: len("2001-01-01T00:00")],
            rows.flag_sets[rows.flag[place]],
        )
        events.append(
            observe(Peak(float(rows.value[place]), None, date, flags), int(years[place]), selection)
        )
    if not seen:
        exposure.check_stated_years(length, events, season, selection, journal)
    lowest = finder.threshold_for(2 * len(finder.peaks(threshold)))
    found = _exceedances(events, threshold, length, seen, finder, lowest, journal)
    return events, replace(found, outline=_outline(days, np.where(usable, values, np.nan)))


def listed_events(
    records: Sequence[Record],
    season: tuple[int, ...],
    area_km2: float | None,
    selection: Selection,
    journal: Journal,
) -> Events:
    """Peaks that somebody has chosen already. They are merged only if the config asks."""
    rules, watch = selection.rules.over_threshold or ThresholdRules(), records[0].watch
    seen = exposure.of_watch(watch, season, selection, journal) if watch else None
    if records[1:] or not (years := seen.years if seen else rules.years):
        raise HydrofreqError(
            msg(
                "A station needs one list of peaks, and the length of record that it covers: set "
                "over_threshold.years."
            )
        )
    peaks = exposure.listed_peaks(records, season, selection)
    if not seen:
        exposure.check_stated_years(years, peaks, season, selection, journal)
    elif rules.years:
        message = msg(
            "The length of record is the period that the file states: over_threshold.years "
            "is not used, so leave it out."
        )
        journal.warn("years-unused", "caution", message)
    dated = [o.year for o in peaks if o.year is not None]
    if watch:
        ends = np.array([watch.first, watch.last], "M8[D]")
        dated += selection.convention.years_of(ends).tolist()
    covered = [YearSpan(min(dated), max(dated))] if dated else []
    warn_of_idle_rulings(peaks, selection, journal, covered)
    used = [o for o in peaks if o.used]
    finder = _list_finder(used, rules, area_km2, journal)
    stated = watch.threshold if watch else None
    threshold = _threshold(rules, finder, years, stated)
    smallest = float(finder.values.min(initial=np.inf))
    complete_from = smallest - np.ptp(finder.values) / len(used) * 3 if len(used) else -np.inf
    if threshold < (complete_from if stated is None else stated):
        raise HydrofreqError(
            msg(
                "The list holds only peaks above {lowest:.6g}, so the threshold cannot be lower.",
                lowest=smallest if stated is None else stated,
            )
        )
    chosen = {id(used[place]) for place in finder.peaks(threshold)}
    for place, o in enumerate(peaks):
        if o.used and id(o) not in chosen:
            below = (o.face_value or 0) <= threshold
            reason = msg("Not above the threshold.") if below else PART_OF_ANOTHER
            peaks[place] = replace(o, used=False, reason=reason)
    return peaks, _exceedances(
        peaks, threshold, years, seen, finder, min(smallest, threshold), journal
    )


def _list_finder(
    used: Sequence[Observation], rules: ThresholdRules, area_km2: float | None, journal: Journal
) -> Declustering:
    values = np.array([o.face_value for o in used], float)
    if rules.trough or rules.separation_days == "uswrc":
        message = msg("A list of peaks has no troughs, so that rule is not applied.")
        journal.warn("trough-unused", "note", message)
    if rules.separation_days is not None and all(len(o.date or "") >= 10 for o in used):
        days = np.array([o.date for o in used], "M8[s]").astype(np.int64) / DAY
        gap, _ = _separation(rules.model_copy(update={"trough": None}), "flow", area_km2, journal)
        return Declustering(days, values, gap)
    if rules.separation_days:
        message = msg(
            "Peaks that lie close together are not merged, as not every peak has a full "
            "date. Add the dates for separation_days, or check that the peaks are "
            "independent."
        )
        journal.warn("separation-unused", "caution", message)
    if rules.separation_days is None:
        _warn_of_neighbours(used, journal)
    journal.reading.append(msg("Each peak of the list is taken as a separate event."))
    return Declustering(np.arange(len(used), dtype=float), values, 0)


def _warn_of_neighbours(peaks: Sequence[Observation], journal: Journal) -> None:
    """A list that was made by filtering a daily series has a row for each day of a flood.

    Independent events fall on neighbouring days too, but seldom.
    """
    dates = [o.date[:10] for o in peaks if o.date and len(o.date) >= 10]
    gaps = np.diff(np.sort(np.array(dates, "M8[D]"))).astype(int)
    close = int(np.count_nonzero(gaps <= 1))
    # For events at random times, about 1.5 days in each mean gap count as that close.
    by_chance = 1.5 * len(gaps) / max(gaps.mean(), 1) if close else 0.0
    if close > 2 * by_chance + 0.02 * len(gaps):
        message = msg(
            "{close} of the {count} peaks fall within a day of another, so they may be days of "
            "one flood, and each is counted as an event. Set over_threshold.separation_days to "
            "merge them, or to 0 if they are independent.",
            close=close,
            count=len(peaks),
        )
        journal.warn("neighbouring-peaks", "caution", message)


def _separation(
    rules: ThresholdRules, variable: Variable, area_km2: float | None, journal: Journal
) -> tuple[float, float | None]:
    days, trough = rules.separation_days, rules.trough
    if days == "uswrc":
        if not area_km2:
            raise HydrofreqError(
                msg("The USWRC rule needs the catchment area: give it in the station sheet.")
            )
        days, trough = 5 + log(area_km2 / KM2_PER_SQUARE_MILE), trough or _USWRC_TROUGH
    if trough and variable == "level":
        raise HydrofreqError(msg("A share of a level depends on its datum: leave out the trough."))
    if days is None:
        days = 1.0 if variable == "rainfall" else 7.0
    rule = msg(
        "An event ends after more than {days:.3g} days between values above the threshold.",
        days=days,
    )
    if trough:
        rule = msg(
            "Two peaks are separate events if they are {days:.3g} days apart, and the values "
            "between them fall to {share:.0%} of the smaller.",
            days=days,
            share=trough,
        )
    journal.reading.append(rule)
    return days, trough


def _threshold(
    rules: ThresholdRules, finder: Declustering, years: float, stated: float | None
) -> float:
    if rules.events_per_year:
        if (found := finder.threshold_for(round(rules.events_per_year * years))) is None:
            raise HydrofreqError(
                msg(
                    "No threshold gives {rate} events a year. Ask for fewer.",
                    rate=rules.events_per_year,
                )
            )
        return found
    if (threshold := stated if rules.threshold is None else rules.threshold) is None:
        raise HydrofreqError(msg("Set over_threshold.threshold, or events_per_year."))
    return float(threshold)


def _exceedances(
    events: Sequence[Observation],
    threshold: float,
    years: float,
    seen: Exposure | None,
    finder: Declustering,
    lowest: float | None,
    journal: Journal,
) -> Exceedances:
    used = [o for o in events if o.used]
    journal.reading.append(
        msg(
            "{count} events pass the threshold in {years:.1f} years of observation.",
            count=len(used),
            years=years,
        )
    )
    counts = Counter(o.year for o in used if o.year is not None)
    whole = (
        [y for y, days in seen.days.items() if days >= _WELL_OBSERVED * seen.year_days]
        if seen
        else []
    )
    if not seen and counts and abs(max(counts) - min(counts) + 1 - years) <= 1:
        whole = list(range(min(counts), max(counts) + 1))
    sizes = sorted(o.face_value or 0 for o in used)
    highest = sizes[-_FEWEST_OTHERS] if len(sizes) > _FEWEST_OTHERS else threshold
    levels = np.linspace(
        min(threshold, threshold if lowest is None else lowest), highest, _OTHER_THRESHOLDS
    )
    others = (
        (level, tuple(finder.values[finder.peaks(level)].tolist()))
        for level in sorted({*levels.tolist(), threshold})
    )
    values = finder.values
    return Exceedances(
        threshold,
        years,
        counts=tuple((year, counts[year]) for year in whole),
        others=tuple(others),
        extent=(float(values.min()), float(values.max())) if len(values) else (),
    )


def _outline(days: np.ndarray, values: np.ndarray) -> tuple[tuple[float, float | None], ...]:
    edges = np.linspace(days[0], days[-1] + 1, _OUTLINE_POINTS + 1)
    tops = np.full(_OUTLINE_POINTS, np.nan)
    np.fmax.at(tops, np.searchsorted(edges, days, "right") - 1, values)
    years = (1970 + (edges[:-1] + edges[1:]) / 2 / YEAR_DAYS).round(3).tolist()
    return tuple(
        (year, top if top == top else None) for year, top in zip(years, tops.tolist(), strict=True)
    )
