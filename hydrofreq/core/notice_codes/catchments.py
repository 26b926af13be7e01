"""The warnings of the regression on a pool's catchments, for short records and for sites."""

from hydrofreq.core.notice_codes.declaration import NoticeCode

CODES = (
    NoticeCode(
        "size-not-borrowed",
        ("caution", "note"),
        "`size_prior` is set, but the station borrows only its shape. It is a caution for a record "
        "under 20 years, or one whose floods are far from those of like catchments.",
        "Read the reason. Give the station an area and a position, or check them and its unit.",
    ),
    NoticeCode(
        "few-gauges",
        ("caution",),
        "The regression rests on fewer than 20 gauges.",
        "Add gauges, or compare with another method.",
    ),
    NoticeCode(
        "peaks-and-daily-means",
        ("caution", "note"),
        "Some gauges of the regression have instantaneous peaks, and others daily means. It is a "
        "caution if 5% or more have means.",
        "Give each kind its own `region`, or set `exclude_from_pool` for one kind.",
    ),
    NoticeCode(
        "gauges-in-other-units",
        ("caution",),
        "Some gauges are left out of the regression, as their unit is unknown.",
        "State the `unit` of their sources.",
    ),
    NoticeCode(
        "gauges-lack-descriptors",
        ("note",),
        "Some gauges are left out of the regression, as their cell for a descriptor is empty.",
        "Fill in the cells, or do without that descriptor.",
    ),
    NoticeCode(
        "descriptor-not-used",
        ("caution", "note"),
        "The station sheet lacks a descriptor, has it for under half the gauges, or has one value "
        "for all. It is a caution if you named that descriptor.",
        "Check its spelling against the sheet's heading.",
    ),
)
