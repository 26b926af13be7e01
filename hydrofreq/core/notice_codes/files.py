"""The codes of warnings about how a file was read."""

from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "cut-short",
        ("caution",),
        "The file has no final newline, and its last line lacks a field or digits that the lines "
        "above have.",
        "Download it again. If it is whole, end it with a new line.",
    ),
    NoticeCode(
        "partial-download",
        ("caution",),
        "The file is a page of a web service's answer whose later pages are absent, or a CSV with "
        "exactly as many rows as a page.",
        "Give the other pages too, or download it with a higher limit.",
    ),
    NoticeCode(
        "later-page",
        ("caution",),
        "The file is a page of a web service's answer whose earlier pages are absent.",
        "Give the earlier pages too.",
    ),
    NoticeCode(
        "pages-joined",
        ("caution", "note"),
        "Pages of a download were joined. It is a caution if some years within their span are in "
        "none of them.",
        "Check that no page is missing.",
    ),
    NoticeCode(
        "several-sensors",
        ("caution",),
        "A USGS download holds several time series that follow one another, and they were joined.",
        "Check that they measure the same thing, from the same datum.",
    ),
    NoticeCode(
        "rejections-unmarked",
        ("caution",),
        "This NRFA export of annual values does not mark the years that the NRFA rejects.",
        "Use the station's `.AM` file, or list those years under `exclude`.",
    ),
    NoticeCode(
        "codes-absent",
        ("note",),
        "A Hub'Eau file has no columns of status or qualification, so provisional and doubtful "
        "values are not marked.",
        "Download it with those columns.",
    ),
    NoticeCode(
        "assumed-missing-mark",
        ("caution",),
        "A repeated negative number, in a record that is otherwise never negative, was taken for a "
        "gap.",
        "List it under the source's `missing` if it is one, and under `not_missing` if not.",
    ),
    NoticeCode(
        "suspect-missing-mark",
        ("caution",),
        "A value such as 9999, or a negative flow or rainfall, looks like a mark for a gap but was "
        "read as a number.",
        "If it is one, list it under the source's `missing`.",
    ),
    NoticeCode(
        "missing-values",
        ("caution",),
        "Values that were given in Python without years hold NaN, which was left out.",
        "Fill the gaps, or give the years so that each gap is listed.",
    ),
    NoticeCode(
        "possible-tenths",
        ("caution",),
        "A header mentions a fraction such as 0.1, and all the values under it are whole numbers. "
        "They were read as written.",
        "If they count tenths or hundredths, write that alone in brackets, as in `(0.1 mm)`.",
    ),
    NoticeCode(
        "year-or-serial-date",
        ("caution",),
        "Among a spreadsheet's serial dates, some numbers were read as years but could be days of "
        "1902 to 1906.",
        "If they are days, format their cells as dates.",
    ),
    NoticeCode(
        "date-outside-year",
        ("note",),
        "A date lies outside the year written beside it. The year was followed.",
        "Correct whichever of the two is wrong.",
    ),
    NoticeCode(
        "many-undated-values",
        ("critical",),
        "A table has over 300 values without dates, and each was taken as one year's.",
        "If they are daily or monthly values, add their dates.",
    ),
    NoticeCode(
        "stray-rows",
        ("critical", "caution"),
        "Up to four rows lie more than a year before or after the rest of a series. It is critical "
        "if one of them is the largest value.",
        "If they are not observations, correct or remove them, or exclude their years.",
    ),
    NoticeCode(
        "rows-above-table",
        ("caution",),
        "More than five rows above the table look like dated observations, and were not read.",
        "If they are, give them the table's columns and move its header above them.",
    ),
    NoticeCode(
        "month-absent",
        ("caution",),
        "A grid of months has no column for some month, so a year may pass for complete without "
        "it.",
        "Check the grid's header.",
    ),
    NoticeCode(
        "dry-or-missing",
        ("caution",),
        "A grid of days has more dashes than zeros. The dashes were read as gaps, but may be dry "
        "days.",
        "Write 0 for dry days, or list the dash under the source's `missing`.",
    ),
    NoticeCode(
        "taken-for-stations",
        ("caution",),
        "Columns, sheets, tables or the labels in a column were taken for stations, although the "
        "file does not say that they are.",
        "Confirm it with `layout: wide`, or for labels with `columns.station`. If they are one "
        "station's, choose one with `columns.value`, `sheet` or `range`, or keep one label's rows.",
    ),
    NoticeCode(
        "not-taken-for-station",
        ("caution",),
        "Some columns were not taken for stations, as the others were. The message says why.",
        "To read them all as stations, set `layout: wide`.",
    ),
    NoticeCode(
        "subheadings-joined",
        ("caution",),
        "Words stand alone on a row between observations, and the rows on both sides were read as "
        "one station's.",
        "If they are different stations, name them in a column headed `station`.",
    ),
    NoticeCode(
        "rows-of-several-kinds",
        ("caution",),
        "A column such as `duration` gives each year or date several rows, and they were read as "
        "one record.",
        "Keep one sort of row in the file or, if each is a station, set `columns.station`.",
    ),
    NoticeCode(
        "stretches-joined",
        ("caution",),
        "A column that was not read gives each stretch of rows its own label, so they may be "
        "different gauges.",
        "If they are, set `columns.station` to it. If they are one gauge, set `station` to a new "
        "name.",
    ),
)
