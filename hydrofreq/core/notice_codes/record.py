"""The codes of warnings about the record: its length, its flags, and changes within it."""

from hydrofreq.core.notice_codes import advice
from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "short-record",
        ("caution", "note"),
        "The fit rests on under 30 years, not counting zeros that are set apart, or on under 30 "
        "events. It is a caution under 20, unless the adopted candidate borrows from other rivers.",
        advice=advice.BORROW,
    ),
    NoticeCode(
        "too-many-years",
        ("critical",),
        "The sample has over 300 values and no years, which is more than a gauge has.",
        "If they are daily or monthly values, add their dates.",
    ),
    NoticeCode(
        "not-fitted",
        ("critical",),
        "No distribution can be fitted to these values, as when nearly all are equal. Only "
        "`hydrofreq inspect` gives this warning; a run gives the reason in `stations.csv`.",
        "Check that the right column was read.",
    ),
    NoticeCode(
        "unit-slip",
        ("critical", "caution"),
        "A group of values is 5 times above the next, or 20 times below, and far outside the "
        "spread of the rest; or the record steps tenfold at some year. It is critical from a ratio "
        "of 25, unless it is a single low year.",
        "Look for a change of unit or a slip of the decimal mark. The values are fitted as given.",
    ),
    NoticeCode(
        "regulated",
        ("caution",),
        "The agency flags some values that are used as affected by regulation, diversion or "
        "changes in the catchment.",
        "`exclude_flags` leaves them out.",
        advice=advice.CHECK_REGIME,
    ),
    NoticeCode(
        "regulated-river",
        ("caution",),
        "The agency lists the river as regulated or influenced.",
        "Check that the years used stand for the river as it will be run, and exclude any that do "
        "not.",
    ),
    NoticeCode(
        "daily-mean",
        ("caution", "note"),
        "Some values are flagged as daily means in place of the peak. It is a caution if they are "
        "over half, or include the most extreme.",
        advice=advice.ASK_AGENCY,
    ),
    NoticeCode(
        "estimated",
        ("caution", "note"),
        "Some values are flagged as estimated. The severity is as for `daily-mean`.",
        advice=advice.ASK_AGENCY,
    ),
    NoticeCode(
        "doubtful",
        ("caution", "note"),
        "Some values are flagged as doubtful. The severity is as for `daily-mean`.",
        advice=advice.ASK_AGENCY,
    ),
    NoticeCode(
        "provisional",
        ("caution", "note"),
        "Some values are flagged as provisional. The severity is as for `daily-mean`.",
        advice=advice.ASK_AGENCY,
    ),
    NoticeCode(
        "censored",
        ("caution",),
        "Some gauged values are only bounds or ranges, such as `<5`. They stay in the sample.",
        advice=advice.ASK_AGENCY,
    ),
    NoticeCode(
        "trend",
        ("caution", "note"),
        "The Mann-Kendall test finds a trend (p < 0.05), or a trend is adopted. An adopted trend "
        "gives a note, unless it may miss a change that the screening found.",
        advice=advice.EXPLAIN_CHANGE,
    ),
    NoticeCode(
        "shift",
        ("caution",),
        "Pettitt's test finds a step in the record (p < 0.05), and the Mann-Kendall test finds no "
        "trend.",
        advice=advice.EXPLAIN_CHANGE,
    ),
    NoticeCode(
        "dependence",
        ("note",),
        "The Wald-Wolfowitz test finds that successive years are not independent (p < 0.05).",
        "Allow a margin, since the intervals assume independent years.",
    ),
)
