"""The codes of warnings about how the annual values were formed and chosen."""

from hydrofreq.core.notice_codes import advice
from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "not-extremes",
        ("critical",),
        "An annual table describes its values as means or totals.",
        "Supply the daily values or, if these are extremes, correct the description.",
    ),
    NoticeCode(
        "daily-values",
        ("note",),
        "The annual maxima of flow come from daily values. If those are means, instantaneous peaks "
        "are higher.",
        "For a design that depends on the peak, supply annual peaks or a finer series.",
    ),
    NoticeCode(
        "monthly-values",
        ("caution",),
        "The series has monthly means, totals or readings on a fixed day, which are milder than "
        "the extremes of single days.",
        "Supply daily values, unless monthly ones are what you design for.",
    ),
    NoticeCode(
        "monthly-readings",
        ("critical",),
        "There is one value a month, each on a day of its own, and nothing says that it is the "
        "month's extreme.",
        "If it is, head the column `Maximum` or `Minimum`. If not, supply daily values.",
    ),
    NoticeCode(
        "means-taken",
        ("caution",),
        "Means were taken over `duration_days`, although the variable is unknown or the values "
        "look like rain or totals.",
        "Set the source's `variable`: `rainfall` gives totals, and the others give means.",
    ),
    NoticeCode(
        "duration-of-extremes",
        ("caution",),
        "`duration_days` was applied to values that are each the extreme of their time step, so it "
        "gives no true mean or total.",
        "Supply means or totals, or leave out `duration_days`.",
    ),
    NoticeCode(
        "rate-before-gap",
        ("caution",),
        "A rate of rain is followed by a longer step than usual, and was taken to last until the "
        "next row.",
        "If it did not, the totals are too high: add the rows that are absent.",
    ),
    NoticeCode(
        "wet-days-only",
        ("caution",),
        "A rainfall series has no zero and many absent days, so it may list only wet days.",
        "If so, set `min_coverage: 0`. For totals over `duration_days`, add the dry days as zeros.",
    ),
    NoticeCode(
        "annual-already",
        ("caution",),
        "The values are annual, so `season` and `duration_days` were not applied.",
        "Supply a daily series, or leave out those keys.",
    ),
    NoticeCode(
        "seasonal",
        ("note",),
        "Only the months under `season` are analysed.",
        "Use the figures for that season only, since other months may be more extreme.",
    ),
    NoticeCode(
        "seasonal-gauge",
        ("caution",),
        "Many years are incomplete because the gauge is usually open for only some months.",
        "If the extremes fall in those months, set `season: gauged`.",
        advice=advice.CHECK_YEARS,
    ),
    NoticeCode(
        "year-kept",
        ("note",),
        "An annual table has no dates, so its own years were kept despite `year.start_month`.",
        "Add the dates, or leave out that key.",
    ),
    NoticeCode(
        "regrouped",
        ("caution",),
        "An annual table was regrouped into years that start in another month, so a value may not "
        "be the extreme of its new year.",
        "Leave out `year.start_month`, or supply the daily series.",
    ),
    NoticeCode(
        "several-in-a-year",
        ("caution",),
        "An annual table has several values in one year, of which the most extreme is used.",
        "If it has one value for each water year, set `year.start_month`.",
    ),
    NoticeCode(
        "event-at-year-turn",
        ("note",),
        "The extremes of two years lie within 7 days of each other, or 30 for minima, and may be "
        "one event.",
        "Set `year.start_month` to a month in which such events are rare.",
    ),
    NoticeCode(
        "year-apart",
        ("caution",),
        "One or two years lie more than 40 years before or after the rest of the record.",
        "Correct a mistyped year. Give a flood from before the gauge under `historical`.",
    ),
    NoticeCode(
        "partial-year-kept",
        ("caution",),
        "An incomplete year is used because its value passes that of every complete year.",
        "Their true extremes may be more severe still.",
        advice=advice.CHECK_YEARS,
    ),
    NoticeCode(
        "notable-year-left-out",
        ("caution",),
        "A year that is left out is more extreme than the median, so the estimates may be too "
        "mild.",
        "Use `include` for any that you trust.",
        advice=advice.CHECK_YEARS,
    ),
    NoticeCode(
        "flagged-extreme",
        ("caution",),
        "In some year, a value that is left out for its flag is more extreme than the one used.",
        advice=advice.ASK_AGENCY,
    ),
    NoticeCode(
        "beyond-range",
        ("caution",),
        "Some readings of a series are known only to lie beyond a limit, so their year's extreme "
        "may be more severe than the value used.",
        "Check those years against another record.",
    ),
    NoticeCode(
        "forced-in",
        ("note",),
        "A year that the rules leave out is used, because `include` names it.",
        "Nothing, if that is what you meant.",
    ),
    NoticeCode(
        "year-not-in-record",
        ("caution",),
        "`exclude` or `include` names a year for which the record has no value.",
        "Correct the year, and check how the station's years are numbered.",
    ),
    NoticeCode(
        "not-converted",
        ("caution", "note"),
        "The values were not converted to `report.unit`. It is a caution if they state no unit, "
        "and a note if theirs cannot be converted.",
        "Set the source's `unit`, or give the catchment area if the conversion needs it.",
    ),
)
