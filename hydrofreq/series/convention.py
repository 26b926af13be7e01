"""Decide when a station's year turns: by the config, the format or the season."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.months import month_name
from hydrofreq.core.record import Record
from hydrofreq.core.years import YearConvention
from hydrofreq.series.journal import Journal
from hydrofreq.series.peaks import has_month
from hydrofreq.series.rules import YearOptions


def convention_for(
    records: Sequence[Record], options: YearOptions, season: tuple[int, ...], journal: Journal
) -> YearConvention:
    stated = next((record.convention for record in records if record.convention), None)
    own = stated or YearConvention()
    wanted = YearConvention(
        options.start_month or (season[0] if own.start_month in season[1:] else own.start_month),
        options.label or own.label,
        own.start_hour if options.start_hour is None else options.start_hour,
        own.month_known or options.start_month is not None,
    )
    peaks = [peak for record in records for peak in record.peaks]
    if not (stated and stated.month_known and peaks) or wanted.start_month == own.start_month:
        return wanted
    if not any(map(has_month, peaks)):
        message = msg(
            "The table has no dates, so its own years are kept. The key year.start_month is"
            " not applied."
        )
        journal.warn("year-kept", "note", message)
        return replace(wanted, start_month=own.start_month)
    message = msg(
        "The table's values are the extremes of years that start in {month}. Regrouped into other "
        "years, some may not be the extreme of their year.",
        month=month_name(own.start_month),
    )
    journal.warn("regrouped", "caution", message)
    return wanted


def describe_years(convention: YearConvention) -> Message:
    if convention.start_month == 1 and convention.start_hour == 0:
        return msg("Years are calendar years.")
    start = msg("on 1 {month}", month=month_name(convention.start_month))
    if not convention.month_known:
        start = msg("in a month that the file does not state")
    elif convention.start_hour:
        start = msg("{day} at {hour:02d}:00", day=start, hour=convention.start_hour)
    if convention.offset:
        return msg("Years start {start}; data tables number each by its end.", start=start)
    return msg("Years start {start}; data tables number each by its start.", start=start)
