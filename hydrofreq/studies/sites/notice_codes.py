"""The warning codes of the sites."""

from hydrofreq.core.notice_codes import NoticeCode

CODES = (
    NoticeCode(
        "area-outside-gauges",
        ("critical", "caution"),
        "The site's catchment is smaller or larger than any gauge's. It is critical from a factor "
        "of 100.",
        "Check that the area is in km². Compare with a method made for catchments of that size.",
    ),
    NoticeCode(
        "far-from-gauges",
        ("critical", "caution"),
        "The site lies outside the gauges' range of latitude or longitude, or further from them "
        "than any gauge is from its nearest neighbour. It is critical if the nearest gauge is over "
        "500 km away, and further than the network is wide.",
        "Check the signs and the order of the coordinates. Add gauges near the site.",
    ),
    NoticeCode(
        "descriptor-outside-gauges",
        ("critical", "caution"),
        "A descriptor lies outside the gauges' range. It is critical if it lies further outside "
        "than that range is wide.",
        "Check its unit against the station sheet's.",
    ),
    NoticeCode(
        "gauge-nearby",
        ("note",),
        "A gauge of like area lies near the site. The regression cannot tell if it is on the same "
        "river.",
        "If it is, name it in `from_station`.",
    ),
    NoticeCode(
        "of-daily-means",
        ("caution",),
        "The gauges behind the site have daily means, so its floods are daily means too.",
        "For the peak, add an allowance for peak over daily mean.",
    ),
    NoticeCode(
        "stations-not-used",
        ("note",),
        "Some stations of the region do not serve for the site.",
        "Give their areas and positions in the station sheet, if that is what they lack.",
    ),
    NoticeCode(
        "isolated-gauge",
        ("note",),
        "A gauge lies over 500 km from every other, and further than the network is wide.",
        "Check the signs and the order of its coordinates.",
    ),
    NoticeCode(
        "outlying-gauge",
        ("caution", "note"),
        "A gauge's mean flood is off its prediction by a factor of over 10, and by over 6 times "
        "the median error. It is a caution if 1% or more of the gauges are so.",
        "Check its area and its unit. If they are right, set `exclude_from_pool` for it.",
    ),
    NoticeCode(
        "estimate-as-basis",
        ("note",),
        "`design_basis` is `estimate` for a site from the network.",
        "Unless your guideline demands it, give the site `design_basis: predictive`.",
    ),
    NoticeCode(
        "poor-cross-check",
        ("caution",),
        "The intervals hold far fewer of the network's own gauges than they should, or the "
        "predictive level is passed far more often than it should be.",
        "Look for wrong areas and units in site_gauges.csv, or divide the network into regions.",
    ),
    NoticeCode(
        "area-ratio",
        ("critical", "caution"),
        "The site's area is under 0.5 or over 1.5 times the station's. It is critical beyond a "
        "factor of 10.",
        "Choose a station nearer in size, or estimate the site from the network.",
    ),
    NoticeCode(
        "far-from-station",
        ("caution",),
        "The site lies too far from its station to be likely on the same river.",
        "Check the station's id and the site's position.",
    ),
    NoticeCode(
        "station-has-warnings",
        ("critical", "caution"),
        "The station that the site is scaled from has warnings of this severity.",
        "Read that station's report.",
    ),
    NoticeCode(
        "methods-disagree",
        ("caution",),
        "The estimate scaled from the station lies outside the network's interval for the site.",
        "Check that the station is on the same river, and look for lakes or dams between them.",
    ),
    NoticeCode(
        "network-estimate",
        ("note",),
        "A warning about the network's estimate, for a site whose design values are scaled from a "
        "station.",
        "Bear it in mind when you compare the two.",
    ),
    NoticeCode(
        "no-network-estimate",
        ("note",),
        "A site that is scaled from a station has a position, but the network gives no estimate to "
        "compare.",
        "Read the reason.",
    ),
)
