"""The warnings that only the study of design rainfall gives."""

from hydrofreq.core.notice_codes.declaration import NoticeCode

_CHECK_YEAR = "Correct the values, or `exclude` the year."

CODES = (
    NoticeCode(
        "depth-falls",
        ("caution",),
        "In some year, a depth is over 1% less than that of a shorter duration.",
        _CHECK_YEAR,
    ),
    NoticeCode(
        "depth-too-large",
        ("caution",),
        "In some year, a depth is over 3% more than a shorter duration's maximum, times the number "
        "of those durations that cover it.",
        _CHECK_YEAR,
    ),
    NoticeCode(
        "moving-totals",
        ("critical",),
        "In some year of a series, the values are totals of several steps that overlap, or even "
        "shares of a longer step's total.",
        "Supply the rain of each step, with one row for each total that was measured.",
    ),
    NoticeCode(
        "taken-as-depths",
        ("caution",),
        "The header of a series speaks of an intensity or a rate, but its unit is of depth.",
        "Write the unit like mm/h, or correct the header.",
    ),
    NoticeCode(
        "stuck-gauge",
        ("caution", "note"),
        "In some year, the intensity keeps 95% of its value when a duration of 8 hours or more "
        "doubles. It is a caution if that gives a record depth, or happens in over a tenth of "
        "years.",
        "Compare with a gauge nearby, and `exclude` the year if it is false.",
    ),
    NoticeCode(
        "beyond-world-record",
        ("critical", "caution"),
        "A depth is a fifth above the envelope of the world's greatest falls. It is a caution if "
        "the unit is unknown, and millimetres were supposed.",
        "Correct the value or the `unit`, or list the number under `missing`.",
    ),
    NoticeCode(
        "far-beyond-curves",
        ("caution",),
        "By the shared shape, some depth has a return period of over 50 times the record's length.",
        "If it is false, correct it or `exclude` the year. A true storm must stay.",
    ),
    NoticeCode(
        "year-without-rain",
        ("caution",),
        "An annual maximum is zero, and is left out.",
        "Where a year can be wholly dry, the curves describe the other years and are a little "
        "high.",
    ),
    NoticeCode(
        "negative-rain",
        ("caution",),
        "A series has negative values, which are taken as gaps.",
        "List a mark for gaps under `missing`. Set a model's tiny negative amounts to zero.",
    ),
    NoticeCode(
        "long-dry-spell",
        ("caution",),
        "With `absent_steps: dry`, the series has no row for 90 days or more.",
        "If the gauge was out of order, `exclude` the year.",
    ),
    NoticeCode(
        "taken-as-intensities",
        ("caution", "note"),
        "A table's values fall with duration, and their unit is not a rate. It is a caution if "
        "the unit is one of depth.",
        "State the unit, as in `unit: mm/h`.",
    ),
    NoticeCode("rain-unit-unknown", ("note",), "The rain has no unit.", "Set the source's `unit`."),
    NoticeCode(
        "duration-not-fitted",
        ("note",),
        "A duration has fewer years than `min_years`, or values that are all equal.",
        "Supply more years, or lower `min_years`.",
    ),
    NoticeCode(
        "duration-outside-record",
        ("caution",),
        "One of `idf.durations` is shorter or longer than all that are fitted, and has no rows.",
        "Supply maxima for it, or leave it out.",
    ),
    NoticeCode(
        "uneven-record-lengths",
        ("caution", "note"),
        "One duration has under three quarters of another's years. It is a caution under half.",
        "To compare, `exclude` the years that only some durations have.",
    ),
    NoticeCode(
        "curves-cross",
        ("caution",),
        "With `method: gumbel`, a depth is less than that of a shorter duration.",
        "Use `method: shared-shape`, whose depths never fall.",
    ),
    NoticeCode(
        "tail-heavier-than-gumbel",
        ("caution",),
        "With `method: gumbel`, the test of k = 0 finds a heavy tail at some duration.",
        "Compare with `method: shared-shape`.",
    ),
    NoticeCode(
        "shape-far-from-prior",
        ("caution",),
        "The record's own k is over 3 standard deviations from the prior of `shared-shape`.",
        "If the data are sound, give a `shape_prior` for your region.",
    ),
    NoticeCode(
        "no-storm",
        ("caution",),
        "The curves do not give one of `idf.storms`, so it has no files. The message says why.",
        "Choose a step and a length within the gauge's durations.",
    ),
    NoticeCode(
        "not-for-rainfall",
        ("caution",),
        "The config sets `trend`, `historical`, `assess` or a learnt prior, which design rainfall "
        "does not use.",
        "Move the key to an entry of `analyses` for the river gauges.",
    ),
)
