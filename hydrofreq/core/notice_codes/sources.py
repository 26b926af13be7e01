"""The codes of warnings about which files make up a station, and which of them are used."""

from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "similar-id",
        ("caution",),
        "The id differs from another only by case, spaces or leading zeros.",
        "If they are one station, correct the ids, since its record is now split.",
    ),
    NoticeCode(
        "same-file-name",
        ("note",),
        "A file that states no station has the name of another source's station, and was kept "
        "apart from it.",
        "If they are one river, give their sources the same `station`.",
    ),
    NoticeCode(
        "parts-of-one-file",
        ("note",),
        "Several sources read parts of a file that states no station, so each part is a station.",
        "If they are one river, give their sources the same `station`.",
    ),
    NoticeCode(
        "other-variable",
        ("note",),
        "A source was not used, as it holds another variable. Flow goes before rainfall, and "
        "rainfall before level.",
        "To analyse it too, give its source another `station`.",
    ),
    NoticeCode(
        "opposite-unused",
        ("note",),
        "A series of minima was not used for floods, or one of maxima for low flows, as another "
        "series serves.",
        "Nothing, unless `extreme` is not the one that you meant.",
    ),
    NoticeCode(
        "series-unused",
        ("note",),
        "The station has an annual table and a time series. The table is analysed, and the series "
        "does not fill its gaps.",
        "To analyse the series, set `prefer: series`.",
    ),
    NoticeCode(
        "table-unused",
        ("note",),
        "The station has an annual table and a time series. The series is analysed, for minima, a "
        "season, a duration or `prefer: series`.",
        "Nothing, if that is what you meant.",
    ),
    NoticeCode(
        "mixed-steps",
        ("caution",),
        "A series was not used, as its time step differs from that of the longer record.",
        "To join them, supply both at one time step.",
    ),
    NoticeCode(
        "mixed-statistics",
        ("caution",),
        "A series of means was joined with one of extremes, so the years are not alike.",
        "Keep one sort of series for this station.",
    ),
    NoticeCode(
        "mixed-units",
        ("note",),
        "The files differ in unit, and were converted to one.",
        "Check that each file's unit was read correctly, with `hydrofreq inspect`.",
    ),
    NoticeCode(
        "undated-files",
        ("caution",),
        "Several files without years were joined, so a year that is in two of them counts twice.",
        "Add the years, or check that the files do not overlap.",
    ),
    NoticeCode(
        "conflicts-settled",
        ("note",),
        "Some dates have different values, of which the rule under `conflicts` kept one.",
        "Check that the rule keeps the value that you trust.",
    ),
)
