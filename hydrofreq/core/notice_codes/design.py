"""The codes of warnings about the design table, its limits, and the values to assess."""

from hydrofreq.core.notice_codes import advice
from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "extrapolation",
        ("note",),
        "The table reaches beyond 3 times the length of the record. The report says so under the "
        "table.",
        "Compare the candidates for those rows, which depend more on the distribution than on the "
        "data.",
    ),
    NoticeCode(
        "wide-interval",
        ("caution",),
        "At the row nearest 100 years, the upper limit is over 3 times the estimate. For levels "
        "and minima, the interval is over 3 times the range of the record.",
        advice=advice.BORROW,
    ),
    NoticeCode(
        "estimate-at-zero",
        ("caution",),
        "An estimate reaches zero, although no year of the record does.",
        "Compare a distribution of the logarithms.",
    ),
    NoticeCode(
        "limit-at-zero",
        ("caution", "note"),
        "A lower limit reaches zero, although no year of the record does. It is a note for minima.",
        advice=advice.BORROW,
    ),
    NoticeCode(
        "estimate-outside-interval",
        ("caution",),
        "An estimate lies outside its computed interval, whose limit was moved to meet it. The two "
        "may come from different fits.",
        "Compare the other candidates before you rely on either.",
    ),
    NoticeCode(
        "no-limits",
        ("caution",),
        "Some limits of the design table could not be computed. The message says why.",
        advice=advice.COMPARE_LIMITS,
    ),
    NoticeCode(
        "interval-method",
        ("caution", "note"),
        "The `interval` that was asked for is not defined for this fit, so the fit's default was "
        "used. It is a note for a fit to censored values.",
        advice=advice.COMPARE_LIMITS,
    ),
    NoticeCode(
        "failed-draws",
        ("caution", "note"),
        "Some simulated samples could not be fitted, so the interval may be too narrow. It is a "
        "caution above 5% of them.",
        advice=advice.COMPARE_LIMITS,
    ),
    NoticeCode(
        "fewer-draws",
        ("note",),
        "The limits rest on fewer draws than were asked for, since years times draws is limited.",
        "Nothing, or lower `draws` to the number that was used.",
    ),
    NoticeCode(
        "durations-cross",
        ("caution",),
        "Two analyses of the station, for different durations, give design values that cannot both "
        "be true, such as less rain in five days than in three.",
        "Compare the two, and design by the safer.",
    ),
    NoticeCode(
        "figure-outside-record",
        ("caution",),
        "A bare number under `assess` is over 5 times the highest value, or under both the lowest "
        "and a fifth of the median; for levels, 3 ranges beyond the record. Or it would lie within "
        "the record in `report.unit`, and does not in the file's. Where those units differ, a "
        "bare `ema.low_outliers` that is as far out, or above the median, counts too.",
        "Write the number with its unit, as in `40000 cfs`.",
    ),
    NoticeCode(
        "unit-of-settings",
        ("caution",),
        "The files differ in unit, so bare numbers under `assess` and `ema.low_outliers` are read "
        "in that of the first.",
        "Write each number with its unit.",
    ),
    NoticeCode(
        "not-assessed",
        ("caution",),
        "The unit of a value under `assess` cannot be converted to the station's.",
        "Give the value in the station's unit, or set the source's `unit`.",
    ),
    NoticeCode(
        "no-design-value",
        ("caution",),
        "The method does not give the figure that `design_basis` names for every return period, "
        "so some rows have no design value.",
        "Choose another `design_basis` or `interval`.",
    ),
    NoticeCode(
        "less-severe-basis",
        ("caution",),
        "`design_basis` names the milder limit: the lower for maxima, or the upper for minima.",
        "Choose the other limit, unless the milder one is the safe side for your design.",
    ),
    NoticeCode(
        "allowance-on-levels",
        ("caution",),
        "Allowances multiply levels or negative values, so their effect depends on the datum.",
        "Leave out a factor that was meant for flows.",
    ),
    NoticeCode(
        "unusual-allowance",
        ("caution",),
        "The factor of an allowance is under 0.5 or over 5.",
        "Check it. To add 20%, write `factor: 1.2`.",
    ),
)
