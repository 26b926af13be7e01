"""The result tables of the sites."""

from hydrofreq.core.tables import REVIEW, Table, booleans, integers, numbers, texts

_FIGURES = ("estimate", "lower", "upper", "predictive_level", "design_value")
_SCORES = ("factorial_error", "coverage_percent", "exceeded_percent", "predictive_exceeded_percent")

SITES = Table(
    "sites",
    "The design table of every site, by each method that can give one.",
    {
        **texts("site", "method"),
        **numbers("return_period", *_FIGURES),
        **texts("unit", "severity"),
        **booleans("adopted"),
        **numbers("confidence"),
        **texts("design_basis"),
    },
    keys=("site", "method", "return_period"),
    verified=(*_FIGURES, "unit", "adopted"),
    optional=True,
    design_values=True,
)
SUMMARY = Table(
    "site_summary",
    "A row for each site: its status, what it was estimated from, and its warnings.",
    {
        **texts("site", "name", "status", "reason", "method"),
        **numbers("latitude", "longitude", "area_km2"),
        **texts("region", "descriptors", "from_station"),
        **numbers("exponent", "mean_flood"),
        **texts("unit", "severity", "warnings"),
        **REVIEW,
    },
    keys=("site",),
    verified=("status", "method", "exponent", "mean_flood"),
    optional=True,
    data=("latitude", "longitude", "area_km2", "descriptors", "from_station"),
)
CHECKS = Table(
    "site_checks",
    "How well each regression does at its own gauges, when each is left out.",
    {
        **texts("region", "descriptors", "left_out"),
        **integers("gauges", "years"),
        **numbers("return_period", *_SCORES),
    },
    keys=("region", "descriptors", "left_out"),
    verified=("gauges", *_SCORES),
    optional=True,
)
GAUGES = Table(
    "site_gauges",
    "The same for each gauge: its own floods beside those predicted without it.",
    {
        **texts("region", "descriptors", "left_out", "station"),
        **integers("years"),
        **numbers("observed_median", "predicted_median", "return_period", "own_estimate"),
        **numbers("estimate", "lower", "upper", "predictive_level"),
        **texts("unit"),
    },
    keys=("region", "descriptors", "left_out", "station"),
    verified=("predicted_median", "estimate"),
    optional=True,
)
TABLES = (SITES, SUMMARY, CHECKS, GAUGES)
