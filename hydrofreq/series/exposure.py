"""A series or a list of peaks as candidates for events, with the time for which it was watched."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.months import month_name
from hydrofreq.core.record import Peak, Record, TimeSeries, Variable, Watch
from hydrofreq.series.journal import Journal
from hydrofreq.series.peaks import has_month, observe, year_by_date
from hydrofreq.series.sample import Observation
from hydrofreq.series.selection import Selection
from hydrofreq.series.steps import DAY, durations, observed_days
from hydrofreq.series.timeline import Timeline

YEAR_DAYS = 365.25
Times = NDArray[np.datetime64]

# A series observed for less of its span is a list of peaks, or little better.
_LEAST_OBSERVED = 0.1
_UNEVEN = 0.8
# Shares of the months with any value. A gauge fails for weeks on end, and not every few days.
_PATCHY, _VERY_PATCHY = 0.9, 0.75

OUT_OF_SEASON = msg("Outside the season.")


@dataclass(frozen=True, eq=False)
class Exposure:
    """`days` were observed in each of the years, of `year_days` days, that are its keys."""

    days: dict[int, float]
    year_days: float = YEAR_DAYS

    @property
    def years(self) -> float:
        return sum(self.days.values()) / self.year_days


def months_of(time: Times) -> NDArray[np.int64]:
    return time.astype("M8[M]").astype(np.int64) % 12 + 1


def is_sparse(series: TimeSeries) -> bool:
    """Within the years that have any value."""
    years = np.unique(series.time[~np.isnan(series.value)].astype("M8[Y]"))
    return observed_days(series) <= _LEAST_OBSERVED * YEAR_DAYS * len(years)


def of_series(
    rows: Timeline,
    usable: NDArray[np.bool_],
    season: tuple[int, ...],
    variable: Variable,
    selection: Selection,
    journal: Journal,
) -> Exposure | None:
    """`usable` marks the rows that have a value, within the season.

    None if the rows do not show the time observed, and the config's `years` holds.
    """
    stated = selection.rules.over_threshold and selection.rules.over_threshold.years
    days = durations(rows.time, rows.step)[usable] / DAY
    time = rows.local_time(selection.convention)[usable]
    months = season or tuple(range(1, 13))
    span = np.ptp(time.astype("M8[D]").astype(np.int64)) * len(months) / 12 if len(time) else 0
    if rows.step == "monthly" or (days.sum() <= _LEAST_OBSERVED * span and not stated):
        raise HydrofreqError(
            msg(
                "These rows are too sparse for a daily series. If they list every peak above the "
                "threshold, set over_threshold.years to the length of the record."
            )
        )
    if (share := _share_of_open_months(rows, months, selection)) < _PATCHY:
        if stated:
            message = msg(
                "Many days are absent, so the length of the record is the one that the analyst "
                "gave (over_threshold.years). Check that no peak fell on those days, or the "
                "estimates are too low."
            )
            journal.warn("absent-days", "caution", message)
            return None
        if variable == "rainfall" and not (rows.value == 0).any():
            raise HydrofreqError(
                msg(
                    "No value is zero and many days are absent, so the file may list only wet "
                    "days. Add the dry days as zeros, or set over_threshold.years to the length "
                    "of the record."
                )
            )
        message = msg(
            "Scattered gaps take {share:.0%} of the time, and do not count as observed. If they "
            "hide few events, the rate and the estimates are too high: set over_threshold.years "
            "to the length of the record.",
            share=1 - share,
        )
        journal.warn("absent-days", "critical" if share < _VERY_PATCHY else "caution", message)
    if rows.calendar == "360_day":
        days = days * YEAR_DAYS / 360
    return _exposure(time, days, months, selection, journal)


def _share_of_open_months(rows: Timeline, months: tuple[int, ...], selection: Selection) -> float:
    """How much is observed of the months that have any value, flagged or not."""
    time = rows.local_time(selection.convention)
    years = selection.convention.years_of(time)
    kept = [year for year in np.unique(years).tolist() if selection.exclusion(year) is None]
    valued = ~np.isnan(rows.value) & np.isin(months_of(time), months) & np.isin(years, kept)
    whole = durations(np.unique(time[valued].astype("M8[M]")), "monthly").sum()
    return float(durations(rows.time, rows.step)[valued].sum() / whole) if whole else 1.0


def check_stated_years(
    years: float,
    peaks: Sequence[Observation],
    season: tuple[int, ...],
    selection: Selection,
    journal: Journal,
) -> None:
    """The config's length of record, against the dates of the peaks."""
    if selection.rulings or season:
        message = msg("Some peaks are left out: over_threshold.years must not count their years.")
        journal.warn("years-as-given", "caution", message)
    if not (dated := [o.year for o in peaks if o.used and o.year is not None]):
        return
    span = sum(selection.exclusion(year) is None for year in range(min(dated), max(dated) + 1))
    # A record may open and close with a quiet spell, of a few times the mean wait for a peak.
    longest = span * (1 + 6 / len(dated))
    if not 0.8 * span - 1 <= years <= 1.1 * longest:
        message = msg(
            "The record is said to last {years:.6g} years, but the peaks span {span} years,"
            " and the rate of events rests on that length. Correct over_threshold.years, "
            "unless gaps or quiet years explain the difference.",
            years=years,
            span=span,
        )
        possible = 0.8 * len(set(dated)) - 1 <= years <= 1.5 * longest
        journal.warn("years-against-dates", "caution" if possible else "critical", message)


def of_watch(
    watch: Watch, season: tuple[int, ...], selection: Selection, journal: Journal
) -> Exposure:
    time = np.arange(np.datetime64(watch.first), np.datetime64(watch.last) + 1)
    for first, last in watch.gaps:
        time = time[(time < np.datetime64(first)) | (time > np.datetime64(last))]
    months = season or tuple(range(1, 13))
    time = time[np.isin(months_of(time), months)]
    return _exposure(time, np.ones(len(time)), months, selection, journal)


def _exposure(
    time: Times,
    days: NDArray[np.float64],
    months: tuple[int, ...],
    selection: Selection,
    journal: Journal,
) -> Exposure:
    years, place = np.unique(selection.convention.years_of(time), return_inverse=True)
    kept = np.array([selection.exclusion(year) is None for year in years.tolist()], bool)
    lengths = np.array([0, 31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])[list(months)]
    seen = np.bincount(months_of(time), days * kept[place], 13)[list(months)] / lengths
    if thin := [m for m, own in zip(months, seen, strict=True) if own < _UNEVEN * seen.max() - 1]:
        message = msg(
            "The gaps are seasonal: {months} were observed much less than other months. The rate "
            "of events assumes that they are like the rest; set season to analyse only some.",
            months=tuple(map(month_name, thin)),
        )
        journal.warn("seasonal-gaps", "caution", message)
    totals = zip(years[kept].tolist(), np.bincount(place, days)[kept].tolist(), strict=True)
    return Exposure(dict(totals), float(lengths.sum()))


def listed_peaks(
    records: Sequence[Record], season: tuple[int, ...], selection: Selection
) -> list[Observation]:
    """Each row of the lists, in time order where there is one. One outside the watch is unused."""
    found = []
    for record in records:
        for peak in record.peaks or _rows_as_peaks(record):
            year = year_by_date(peak, selection.convention) if peak.date else peak.year
            seen = observe(peak, year, selection)
            if seen.used and season and not has_month(peak):
                raise HydrofreqError(
                    msg("A season needs the month of every peak. Add the dates, or leave it out.")
                )
            if seen.used and (why := _unwatched(peak, record.watch, season, seen.historic)):
                seen = Observation(year, seen.value, False, peak.date, flags=peak.flags, reason=why)
            found.append(seen)
    return sorted(found, key=lambda o: (o.year or 0, o.date or ""))


def _rows_as_peaks(record: Record) -> list[Peak]:
    if (series := record.series) is None:
        return []
    rows = zip(
        series.time.astype("M8[m]").astype(str), series.value.tolist(), series.flag, strict=True
    )
    return [
        Peak(value, None, date.removesuffix("T00:00"), series.flag_sets[flag])
        for date, value, flag in rows
        if value == value
    ]


def _unwatched(
    peak: Peak, watch: Watch | None, season: tuple[int, ...], historic: bool
) -> Message | None:
    day = (peak.date or "")[:10]
    if season and len(day) > 4 and int(day[5:7]) not in season:
        return OUT_OF_SEASON
    unseen = watch and (
        not watch.first <= day <= watch.last or any(a <= day <= b for a, b in watch.gaps)
    )
    return (
        msg("In a gap or a rejected period, or outside the record.") if historic or unseen else None
    )
