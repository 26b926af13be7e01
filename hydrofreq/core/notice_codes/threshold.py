"""The codes of warnings about peaks over a threshold."""

from hydrofreq.core.notice_codes import advice
from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "absent-days",
        ("critical", "caution"),
        "Over 10% of the time is absent from the months that have values. It is critical over 25%, "
        "unless `over_threshold.years` is set.",
        "If the gaps hide no events, set `over_threshold.years` to the length of the record. If "
        "they do, that makes the estimates too low.",
    ),
    NoticeCode(
        "seasonal-gaps",
        ("caution",),
        "Some months were observed much less than others, and the rate of events takes them to be "
        "like the rest.",
        "Set `season` to analyse only the months that were observed.",
        advice=advice.CHECK_YEARS,
    ),
    NoticeCode(
        "years-against-dates",
        ("critical", "caution"),
        "`over_threshold.years` disagrees with the span of the peaks' dates. It is critical if it "
        "is well under the number of years with peaks, or far over their span.",
        "Correct it, unless gaps or quiet years explain the difference.",
    ),
    NoticeCode(
        "years-as-given",
        ("caution",),
        "`over_threshold.years` gives the length of the record, and `exclude`, `include` or "
        "`season` chooses among the peaks.",
        "Check that it does not count the years that are left out.",
    ),
    NoticeCode(
        "years-unused",
        ("caution",),
        "`over_threshold.years` is not used, as the series or the file gives its own length.",
        "Leave it out.",
    ),
    NoticeCode(
        "season-unused",
        ("caution",),
        "`season: gauged` is not applied, as a list of peaks does not show when the gauge was "
        "open.",
        "Give the months instead.",
    ),
    NoticeCode(
        "separation-unused",
        ("caution",),
        "`separation_days` is not applied, as some listed peaks have no full date.",
        "Add the dates, or check that the peaks are independent.",
    ),
    NoticeCode(
        "trough-unused",
        ("note",),
        "The rule for troughs is not applied, as a list of peaks has none.",
        "Check that the peaks are independent, or supply the series.",
    ),
    NoticeCode(
        "neighbouring-peaks",
        ("caution",),
        "More listed peaks fall within a day of another than chance would give, and each is "
        "counted as an event.",
        "Set `over_threshold.separation_days` to merge them, or to 0 if they are independent.",
    ),
    NoticeCode(
        "clustered-events",
        ("caution",),
        "The yearly counts of events vary more than chance would give (p < 0.01), so the intervals "
        "are too narrow.",
        "Raise `separation_days` or the threshold.",
    ),
    NoticeCode(
        "notable-event-left-out",
        ("caution",),
        "An event that is left out is larger than the median one, so the estimates may be too low.",
        "Check its reason in `events.csv`.",
    ),
    NoticeCode(
        "rounded-values",
        ("note",),
        "The values are rounded, so the fit starts halfway between the rounded values on either "
        "side of the threshold.",
        "Nothing, if the step is right. `over_threshold.step` sets another, and 0 takes the values "
        "as exact.",
    ),
    NoticeCode(
        "uneven-rounding",
        ("caution",),
        "Many peaks are equal but share no one step of rounding, so the estimates may be too low.",
        "Set `over_threshold.step` to the step of the rounded ones.",
    ),
    NoticeCode(
        "coarse-values",
        ("caution",),
        "The step of rounding is larger than the mean excess over the threshold.",
        "Use finer values, since these say little of the tail.",
    ),
)
