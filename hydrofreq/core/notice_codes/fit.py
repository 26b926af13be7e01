"""The codes of warnings about the adopted distribution, a trend, and what is borrowed."""

from hydrofreq.core.notice_codes import advice
from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "bound-inside-data",
        ("critical", "caution"),
        "The most extreme value passes a bound of the fit, which so calls it impossible. It is "
        "critical for the adopted distribution, and a caution for one that gives only the "
        "interval.",
        "If it is critical, adopt another.",
        advice=advice.COMPARE_CANDIDATES,
    ),
    NoticeCode(
        "far-bound-inside-data",
        ("note",),
        "The mildest value passes the other bound of the adopted distribution.",
        "If you design for short return periods, compare the other candidates.",
    ),
    NoticeCode(
        "very-heavy-tail",
        ("caution",),
        "The adopted `gev`, `glo` or `gpa` has k ≤ −0.5, so its rare values rest on one or two "
        "observations.",
        advice=advice.BORROW,
    ),
    NoticeCode(
        "poor-fit",
        ("caution",),
        "The Anderson-Darling test rejects the adopted distribution (p < 0.01).",
        advice=advice.COMPARE_CANDIDATES,
    ),
    NoticeCode(
        "unlikely-record",
        ("caution",),
        "By the adopted distribution, under 5% of records of this length would hold a value as "
        "extreme as the one observed.",
        advice=advice.COMPARE_CANDIDATES,
    ),
    NoticeCode(
        "tests-disagree",
        ("caution", "note"),
        "The z rule and the exact test of k = 0 give different verdicts. It is a caution where the "
        "z rule chooses the distribution.",
        advice=advice.COMPARE_CANDIDATES,
    ),
    NoticeCode(
        "zeros",
        ("note",),
        "Some years are zero. Zero is given their share as its probability, and the distribution "
        "is fitted to the others.",
        "Check that they are true zeros, and not marks for gaps.",
    ),
    NoticeCode(
        "depends-on-datum",
        ("caution",),
        "Levels are fitted by a candidate whose results depend on where zero lies: a distribution "
        "of logarithms, `gamma` or `pwm-hosking`.",
        advice=advice.ADOPT_ANOTHER,
    ),
    NoticeCode(
        "face-value",
        ("note",),
        "The adopted candidate takes a bound at its face value, and a range at its middle.",
        "For maxima, `gev/mle`, `gumbel/mle` and `lp3/ema` use them as they are.",
    ),
    NoticeCode(
        "bounds-in-tail",
        ("critical", "caution"),
        "The adopted candidate takes `>x` among maxima, or `<x` among minima, at face value, so "
        "the estimates are too mild. It is critical above 10% of the years.",
        advice=advice.ADOPT_ANOTHER,
    ),
    NoticeCode(
        "prior-conflict",
        ("caution",),
        "Fewer than 1 river in 100 that follows the prior would give such a record.",
        "Check the record, and compare the estimate from the record alone.",
    ),
    NoticeCode(
        "prior-not-adopted",
        ("caution", "note"),
        "The adopted candidate does not use the `shape_prior` that you gave. It is a caution if "
        "that candidate is `bayes` for another distribution.",
        "Adopt `bayes` for the prior's distribution.",
    ),
    NoticeCode(
        "mostly-borrowed",
        ("caution",),
        "The adopted candidate borrows from other rivers, and the station has under 10 years of "
        "its own.",
        "Treat the estimates as a first guide.",
    ),
    NoticeCode(
        "region",
        ("caution",),
        "`index-flood` is adopted, but the region is heterogeneous, the station is discordant, or "
        "the stations share too few years to show their correlation.",
        "Check the data, divide the stations by `region`, or adopt `gev/bayes`.",
    ),
    NoticeCode(
        "trend-not-fitted",
        ("caution",),
        "The `trend` of the config cannot be fitted. The message says why.",
        "Try fewer covariates, or `trend.distribution: gumbel`.",
    ),
    NoticeCode(
        "trend-extrapolated",
        ("caution",),
        "The trend's levels are for a year or covariate outside the range of the record, where "
        "nothing shows that the relation holds.",
        "Compare the levels for values within that range, under `trend.at`.",
    ),
    NoticeCode(
        "trend-ignores-zeros",
        ("caution",),
        "The trend is fitted to the values above zero alone, and the chance of a zero is taken "
        "never to change.",
        "If the zeros gather early or late, exclude the years that are unlike the present instead.",
    ),
    NoticeCode(
        "plotting-position",
        ("note",),
        "The plotting position that was asked for cannot be used here, and the message names the "
        "one that was.",
        "Nothing. The design values do not depend on it.",
    ),
)
