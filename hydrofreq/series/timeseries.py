"""A station's time series to observations, with an account of how the years were formed."""

from collections.abc import Sequence

import numpy as np

from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.months import name_season
from hydrofreq.core.record import Record, Variable
from hydrofreq.readers.sampling import DAILY_VALUES
from hydrofreq.series.blocks import annual_extremes
from hydrofreq.series.journal import Journal
from hydrofreq.series.rules import SampleRules, Season
from hydrofreq.series.sample import Observation
from hydrofreq.series.seasons import gauged_season
from hydrofreq.series.selection import Selection
from hydrofreq.series.steps import on_fixed_day
from hydrofreq.series.suitability import holds_extremes
from hydrofreq.series.timeline import Timeline, distinct
from hydrofreq.series.totals import as_depths, check_means

_VALUES = {
    "sub-daily": msg("sub-daily value"),
    "daily": msg("daily value"),
    "monthly": msg("monthly value"),
}


def season_for(rows: Timeline, rules: SampleRules) -> tuple[int, ...]:
    if isinstance(rules.season, Season):
        return rules.season.months
    season = gauged_season(rows) if rules.season == "gauged" else ()
    if rules.year.start_month in season[1:]:
        raise HydrofreqError(
            msg(
                "The gauge is open from {season}, and the year turns within those months. Change "
                "year.start_month, or leave it out.",
                season=name_season(season),
            )
        )
    return season


def series_observations(
    rows: Timeline,
    records: Sequence[Record],
    season: tuple[int, ...],
    variable: Variable,
    selection: Selection,
    journal: Journal,
) -> list[Observation]:
    rules = selection.rules
    if rows.step == "monthly" and rules.duration_days:
        raise HydrofreqError(msg("Monthly values give no n-day means: leave out duration_days."))
    of_extremes = holds_extremes(records)
    rows, disputed = distinct(rows, records, selection, journal)
    totals = variable == "rainfall"
    if rules.duration_days and totals:
        rows = as_depths(rows, records[0], journal)
    elif rules.duration_days:
        check_means(rows, records, variable, rules.duration_days, journal)
    observations = annual_extremes(rows, season, totals, disputed, selection, journal)
    journal.reading.append(_describe(rows, totals, rules))
    if rows.calendar == "noleap":
        journal.reading.append(msg("No year has a 29 February, so that day is not a gap."))
    if season:
        journal.reading.append(msg("The season is {season}.", season=name_season(season)))
        message = msg(
            "Only the season {season} is analysed: other months may be more extreme.",
            season=name_season(season),
        )
        journal.warn("seasonal", "note", message)
    elif not (totals and _lists_wet_days_only(rows, observations, rules, journal)):
        _suggest_season(rows, observations, rules, journal)
    if rows.step == "monthly" and not of_extremes:
        _warn_of_months(records, journal)
    peaks_wanted = variable == "flow" and rules.extreme == "maximum" and not rules.duration_days
    if rows.step == "daily" and peaks_wanted and not of_extremes:
        journal.notices.append(DAILY_VALUES)
    return observations


def _warn_of_months(records: Sequence[Record], journal: Journal) -> None:
    """For monthly values that are not known to be extremes."""
    is_stated = all(record.sampling.statistic in ("mean", "total") for record in records)
    if is_stated or all(on_fixed_day(record.series.time) for record in records if record.series):
        message = msg("The values are monthly: the extremes of single days are more severe.")
        journal.warn("monthly-values", "caution", message)
        return
    message = msg(
        "There is one value a month, each on a day of its own. Single readings miss the extremes. "
        "If each is its month's extreme, head the column Maximum or Minimum; if not, supply daily "
        "values."
    )
    journal.warn("monthly-readings", "critical", message)


def _describe(rows: Timeline, totals: bool, rules: SampleRules) -> Message:
    what = _VALUES[rows.step]
    if (days := rules.duration_days) and totals:
        what = msg("{days}-day total, dated by its first day", days=days)
    elif days:
        what = msg("{days}-day mean, dated by its first day", days=days)
    rule = msg("A year counts if {share:.0%} of it is observed.", share=rules.min_coverage)
    if rules.extreme == "maximum":
        return msg("Each year gives its highest {what}. {rule}", what=what, rule=rule)
    return msg("Each year gives its lowest {what}. {rule}", what=what, rule=rule)


def _lists_wet_days_only(
    rows: Timeline, observations: Sequence[Observation], rules: SampleRules, journal: Journal
) -> bool:
    """Whether an absent day was dry is for the analyst to say."""
    sparse = 2 * sum((o.coverage or 0) < 0.7 for o in observations) > len(observations)
    if not sparse or rows.step == "monthly" or (rows.value == 0).any() or len(rows.value) < 30:
        return False
    if rules.min_coverage > 0 or rules.duration_days:
        message = msg(
            "No value is zero and many days are absent, so the file may list only wet days. If "
            "so, set min_coverage: 0; for totals over duration_days, add the dry days as zeros.",
        )
        journal.warn("wet-days-only", "caution", message)
    return True


def _suggest_season(
    rows: Timeline, observations: Sequence[Observation], rules: SampleRules, journal: Journal
) -> None:
    """Whether floods may fall in the closed months is for the analyst to say, so only suggest."""
    short = sum(0 < (o.coverage or 0) < rules.min_coverage for o in observations)
    if short < max(3, len(observations) / 4) or not (season := gauged_season(rows)):
        return
    # Gaps that are scattered over the year leave the season incomplete too.
    months = rows.time[~np.isnan(rows.value)].astype("M8[M]").astype(np.int64) % 12 + 1
    within = np.isin(months, season).mean() * 12 / len(season)
    if within * max(o.coverage or 0 for o in observations) >= rules.min_coverage:
        message = msg(
            "{short} years are incomplete because the gauge is usually open only from {season}. "
            "If the extremes fall in those months, set season: gauged to use them.",
            short=short,
            season=name_season(season),
        )
        journal.warn("seasonal-gauge", "caution", message)
