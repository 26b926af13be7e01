"""The result tables of design rainfall. Every depth is in `unit`, and every intensity in that
unit an hour."""

from hydrofreq.core.tables import Table, booleans, integers, numbers, texts

DEPTHS = Table(
    "idf",
    "The depth and intensity of rain at each gauge, for each duration and return period.",
    {
        **texts("station"),
        **numbers("duration_minutes", "return_period", "estimate", "lower", "upper"),
        **texts("unit"),
        **numbers("intensity", "design_value", "design_intensity"),
        **texts("severity", "method"),
        **numbers("confidence", "other_method_estimate"),
        **booleans("interpolated"),
    },
    keys=("station", "duration_minutes", "return_period"),
    verified=("estimate", "lower", "upper", "unit", "intensity", "design_value", "method"),
    design_values=True,
)
FORMULAS = Table(
    "idf_formulas",
    "Sherman's and Montana's formulas for the design intensity, with their range and error.",
    {
        **texts("station", "formula"),
        **numbers("return_period", "from_minutes", "to_minutes", "a", "b", "c", "largest_error"),
        **texts("unit", "equation"),
    },
    keys=("station", "formula", "return_period", "from_minutes", "to_minutes"),
    verified=("a", "b", "c", "unit"),
)
FITS = Table(
    "idf_fits",
    "The distribution at each duration of each rain gauge, and the test of k = 0 there.",
    {
        **texts("station"),
        **numbers("duration_minutes"),
        **integers("n"),
        **texts("method", "unit"),
        **numbers("location", "scale", "k", "own_k", "z", "p_value"),
        **booleans("gumbel_rejected"),
    },
    keys=("station", "duration_minutes"),
    verified=("n", "method", "location", "scale", "k", "z", "p_value"),
)
MAXIMA = Table(
    "idf_maxima",
    "Every year's greatest depth at each duration, used or not.",
    {
        **texts("station"),
        **numbers("duration_minutes"),
        **integers("year"),
        **texts("date"),
        **numbers("depth", "step_factor"),
        **texts("unit"),
        **booleans("used"),
        **texts("reason", "flags"),
        **numbers("coverage"),
    },
    keys=("station", "duration_minutes", "year"),
    verified=("date", "depth", "step_factor", "used"),
    data=("duration_minutes", "year", "depth"),
)
STORMS = Table(
    "idf_storms",
    "The blocks of each design storm.",
    {
        **texts("station", "storm"),
        **numbers("start_minutes", "end_minutes", "depth", "intensity", "cumulative_depth"),
        **texts("unit"),
    },
    keys=("station", "storm", "start_minutes"),
    verified=("depth", "unit"),
    optional=True,
)

TABLES = (DEPTHS, FORMULAS, FITS, MAXIMA, STORMS)
