"""The result tables: the one list of their names, columns and types.

The CSV files, the workbook, the library's DataFrames and `verify` all go by it. A study declares
its own tables in the same way.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

ColumnType = Literal["text", "integer", "number", "boolean"]


@dataclass(frozen=True, eq=False)
class Table:
    """One result table, written as `<name>.csv` and as a sheet of the workbook.

    `keys` are the columns that name a row. `verified` are those that `verify --recompute` compares
    between releases; it leaves out sentences, which a release may reword. An `optional` table is
    neither linked nor in the workbook when it is empty. A table of `design_values` has a row for
    each return period, with an estimate and its limits, and `diff`, stations.geojson and
    comparison.csv follow these. A table `of_edition` is written once, above the several analyses.
    `data` are the columns that hold a subject's data, which an approval covers together with its
    design values. In a study's table of years, the last of them is the value that `diff` follows.
    """

    name: str
    description: str
    columns: Mapping[str, ColumnType]
    keys: tuple[str, ...]
    verified: tuple[str, ...]
    optional: bool = False
    design_values: bool = False
    of_edition: bool = False
    data: tuple[str, ...] = ()

    @property
    def file(self) -> str:
        return f"{self.name}.csv"

    def label_of(self, row: Mapping[str, str]) -> str:
        """What names a row, other than its subject and its return period or year."""
        others = (key for key in self.keys[1:] if key not in ("return_period", "year"))
        return ", ".join(f"{key} {row[key].removesuffix('.0')}" for key in others)


def is_adopted(row: Mapping[str, str]) -> bool:
    """Whether a CSV row of design values is one to design by, and not an alternative beside it."""
    return row.get("adopted") != "false"


def texts(*names: str) -> dict[str, ColumnType]:
    return dict.fromkeys(names, "text")


def integers(*names: str) -> dict[str, ColumnType]:
    return dict.fromkeys(names, "integer")


def numbers(*names: str) -> dict[str, ColumnType]:
    return dict.fromkeys(names, "number")


def booleans(*names: str) -> dict[str, ColumnType]:
    return dict.fromkeys(names, "boolean")


REVIEW = texts("review", "reviewed_by", "reviewed_on")
"""The columns that show an approval, in a table that has a row for each subject."""
_LEVELS = {
    **texts("station"),
    **numbers("return_period", "aep", "estimate", "lower", "upper", "confidence"),
    **texts("unit", "distribution", "estimator", "interval"),
}
_VERIFIED_LEVELS = ("interval", "unit", "estimate", "lower", "upper", "aep")

STATIONS = Table(
    "stations",
    "A row for each station: its status, sample, test of k = 0, adopted fit and warnings.",
    {
        **texts("station", "name", "status", "reason"),
        **integers("n", "first_year", "last_year"),
        **texts("unit"),
        **numbers("k", "z", "p_value"),
        **texts("distribution", "estimator", "warnings", "report"),
        **numbers("exact_p_value", "likelihood_ratio_p_value"),
        **booleans("gumbel_rejected"),
        **texts("k_sign"),
        **numbers("l_skewness", "l_kurtosis"),
        **texts("variable", "extreme", "river"),
        **numbers("latitude", "longitude", "area_km2"),
        **texts("severity", "region"),
        **numbers("discordancy", "prior_mean", "prior_sd", "threshold", "years_observed"),
        **numbers("trend_slope", "trend_p_value", "trend_q_value"),
        **texts("note"),
        **REVIEW,
    },
    keys=("station",),
    verified=(
        *("status", "n", "first_year", "last_year", "unit", "distribution", "estimator"),
        *("k", "z", "p_value"),
    ),
)
QUANTILES = Table(
    "quantiles",
    "The design table of every fitted station.",
    {
        **_LEVELS,
        **texts("interval_distribution", "note"),
        **numbers("predictive_level", "recurrence_interval"),
        **texts("severity"),
        **numbers("design_value"),
    },
    keys=("station", "return_period"),
    verified=("distribution", "estimator", *_VERIFIED_LEVELS, "predictive_level", "design_value"),
    design_values=True,
)
CANDIDATES = Table(
    "candidates",
    "The return levels of every candidate, with their limits.",
    {**_LEVELS, **texts("note")},
    keys=("station", "distribution", "estimator", "return_period"),
    verified=_VERIFIED_LEVELS,
)
OBSERVATIONS = Table(
    "observations",
    "Every year seen at every station, used or not.",
    {
        **texts("station"),
        **integers("year"),
        **texts("date"),
        **numbers("value"),
        **booleans("used"),
        **texts("reason", "flags"),
        **numbers("lower", "upper"),
        **booleans("historic"),
        **numbers("coverage"),
    },
    keys=("station", "year"),
    verified=("date", "used", "flags", "value"),
    data=("year", "value", "lower", "upper", "historic"),
)
REGIONS = Table(
    "regions",
    "A row for each pool: its size, heterogeneity, goodness of fit and learnt prior.",
    {
        **texts("region"),
        **integers("stations", "station_years"),
        **numbers("h1", "h2", "h3", "z_gev", "z_glo", "z_gno", "z_pe3", "z_gpa"),
        **numbers("prior_mean", "prior_sd"),
        **texts("prior_distribution", "variable", "extreme"),
        **integers("duration_days", "discordant", "left_out_regulated", "left_out_degenerate"),
        **integers("left_out_excluded", "left_out_short"),
    },
    keys=("region",),
    verified=("stations", "station_years", "h1", "z_gev", "prior_mean", "prior_sd"),
    optional=True,
)
EVENTS = Table(
    "events",
    "The peaks of every station that is analysed over a threshold.",
    {
        **texts("station", "date"),
        **numbers("value"),
        **booleans("used"),
        **texts("reason"),
        **integers("year"),
        **texts("flags"),
    },
    keys=("station", "date"),
    verified=("value", "used", "flags"),
    data=("date", "value"),
    optional=True,
)
TRENDS = Table(
    "trends",
    "The models of every station that is analysed with a trend.",
    {
        **texts("station", "model", "parameter"),
        **numbers("estimate", "lower", "upper", "log_likelihood", "p_value", "aic"),
        **texts("note"),
    },
    keys=("station", "model", "parameter"),
    verified=("estimate", "lower", "upper", "log_likelihood", "p_value"),
    optional=True,
)
COMPARISON = Table(
    "comparison",
    "The design values of every station and site in each of several analyses.",
    {
        **texts("station", "analysis"),
        **numbers("return_period", "estimate", "lower", "upper"),
        **texts("unit"),
        **numbers("design_value", "confidence"),
        **texts("severity", "quantity", "kind", "curve"),
    },
    keys=("kind", "station", "analysis", "curve", "return_period"),
    verified=("estimate", "lower", "upper", "unit", "design_value"),
    of_edition=True,
)

TABLES = {
    table.name: table
    for table in (STATIONS, QUANTILES, CANDIDATES, OBSERVATIONS, REGIONS, EVENTS, TRENDS)
}
"""The tables that every analysis writes."""
WORKBOOK = "results.xlsx"
GEOJSON = "stations.geojson"
