"""The codes of warnings about historical floods, Bulletin 17C and PeakFQ specifications."""

from hydrofreq.core.notice_codes import advice
from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "historic-unused",
        ("caution",),
        "A historic peak is listed but not used, as no perception threshold covers its year.",
        "Under `historical.thresholds`, give the period and the size above which any flood would "
        "be known.",
    ),
    NoticeCode(
        "historic-without-value",
        ("note",),
        "A historic flood has no value, and is not used.",
        "Give a range under `historical.floods`, and its period under `historical.thresholds`.",
    ),
    NoticeCode(
        "late-period",
        ("critical", "caution"),
        "A perception period ends over a year after the last observation. It is critical beyond "
        "100 years.",
        "Correct `last_year`, unless the years between are known to have had no large flood.",
    ),
    NoticeCode(
        "historical-slip",
        ("critical", "caution"),
        "A historical flood or threshold is 10 times the highest gauged value, or more. It is "
        "critical from 25 times.",
        "Check its unit, and set `historical.unit` if it differs from the file's.",
    ),
    NoticeCode(
        "history-conflicts",
        ("caution",),
        "The gauge and the historical periods disagree on how often a threshold is reached "
        "(Fisher's exact test).",
        "Check that the threshold is not too low, and that every flood above it is listed.",
    ),
    NoticeCode(
        "history-ignored",
        ("caution",),
        "The historical information is not used: the adopted candidate cannot use it, or the "
        "sample is of minima, of peaks over a threshold, or without years.",
        "For annual maxima with years, `gev/mle`, `gumbel/mle`, `lp3/ema` and `bayes` use it.",
        advice=advice.ADOPT_ANOTHER,
    ),
    NoticeCode(
        "history-not-fitted",
        ("critical",),
        "The fit with historical information failed, so the gauged years alone decided the test of "
        "k = 0.",
        "Check the floods and thresholds first.",
        advice=advice.ADOPT_ANOTHER,
    ),
    NoticeCode(
        "no-gauged-only",
        ("note",),
        "The adopted fit cannot be repeated without the historical information, so the report "
        "lacks that comparison.",
        "Check the historical floods with care, since the fit depends on them.",
    ),
    NoticeCode(
        "ema-not-adopted",
        ("caution", "note"),
        "Options for the skew or low outliers are given, but `lp3/ema` is not adopted. It is a "
        "caution if the station has a PeakFQ specification.",
        "Set `preset: bulletin17c`, or leave out the options.",
    ),
    NoticeCode(
        "below-low-outliers",
        ("caution",),
        "Some estimates of `lp3/ema` lie below the low-outlier threshold, where its curve is not "
        "fitted.",
        "Do not use those rows.",
    ),
    NoticeCode(
        "specification-ignored",
        ("caution", "note"),
        "A line of a PeakFQ specification is not honoured, or it has no `SkewOpt`. It is a note "
        "for an `O` line.",
        "Read what was done instead, and put what you need in the config.",
    ),
    NoticeCode(
        "differs-from-peakfq",
        ("caution",),
        "Some version of PeakFQ would use other peaks, thresholds or limits for the same files.",
        "Read which, before you compare the figures with PeakFQ's.",
    ),
    NoticeCode(
        "outside-thresholds",
        ("caution",),
        "Peaks outside the span of the `PCPT_Thresh` lines are left out, as in PeakFQ 8.",
        "Extend those lines to use them.",
    ),
    NoticeCode(
        "threshold-outside-analysis",
        ("note",),
        "Some thresholds of a specification lie outside its `BegYear` and `EndYear`. They are "
        "used, as in PeakFQ.",
        "Remove them if those years are not to count.",
    ),
    NoticeCode(
        "no-flow-below-threshold",
        ("caution",),
        "Rows without a flow count as years below their perception threshold, as in PeakFQ.",
        "Give an `Interval` line for any whose flood was larger.",
    ),
)
