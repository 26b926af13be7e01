"""What is found for the sites, as it is stored. Reports print these and compute nothing."""

from dataclasses import dataclass
from typing import Literal

from hydrofreq.analysis.results import DesignValues, Estimate
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.notes import Note
from hydrofreq.core.record import Station
from hydrofreq.studies.work import StudyResult

Method = Literal["network", "area-ratio"]
LeftOut = Literal["gauge", "gauge and neighbours"]

METHOD_NAMES: dict[Method, Message] = {
    "network": msg("From the network"),
    "area-ratio": msg("Scaled from a gauge"),
}


@dataclass(frozen=True)
class SiteLevels:
    """A site's design table by one method. `predictive` is empty where the method gives none."""

    method: Method
    unit: str | None
    confidence: float
    return_periods: tuple[float, ...]
    levels: tuple[Estimate, ...]
    predictive: tuple[float | None, ...]
    design: DesignValues


@dataclass(frozen=True)
class Weight:
    """The share that the gauge in this `row` of the regression has in a site's mean flood."""

    row: int
    weight: float
    distance_km: float


@dataclass(frozen=True)
class Trait:
    """The site's area or one of its descriptors, beside the gauges'.

    `share_below` is the share of the gauges that have a lesser value.
    """

    name: str
    value: float
    least: float
    median: float
    most: float
    share_below: float


@dataclass(frozen=True)
class Derivation:
    """How the network gives a site's mean flood: the area law, times each of the `factors`.

    `regression` is the index of that regression in `Regressions`. `to_unit` turns its gauges'
    floods into the site's unit. The first of `traits` is the area.
    """

    regression: int
    to_unit: float
    by_area: float
    exponent: float
    factors: dict[str, float]
    mean_flood: float
    weights: tuple[Weight, ...]
    traits: tuple[Trait, ...]


@dataclass(frozen=True)
class Transfer:
    """How a station's design table is scaled to a site. `at_station` has its own estimates."""

    station: Station
    years: int
    adopted: str
    at_station: tuple[float | None, ...]
    area_ratio: float
    exponent: float
    is_exponent_given: bool
    factor: float
    condition: str | None = None
    """Where the station adopts a trend, the year or covariates for which its values hold."""


@dataclass(frozen=True)
class SiteResult(StudyResult):
    """`tables` has a design table for each method that gives one, the adopted one first."""

    tables: tuple[SiteLevels, ...] = ()
    headline_row: int = 0
    of_minima: bool = False
    derivation: Derivation | None = None
    transfer: Transfer | None = None
    note: Note | None = None


@dataclass(frozen=True)
class Check:
    """How a regression does when each gauge is left out. See `stats.ungauged.check.CrossCheck`.

    `by_gauge` has the columns of site_gauges.csv, each with a value for each of the `rows`.
    """

    left_out: LeftOut
    rows: tuple[int, ...]
    years: int
    factorial_error: float
    coverage: float
    share_above_estimate: float
    share_above_predictive: float
    by_gauge: dict[str, tuple[float | None, ...]]


@dataclass(frozen=True)
class Regression:
    """One regression on a pool's gauges, in `unit`, with its checks at one return period."""

    region: str | None
    descriptors: tuple[str, ...]
    unit: str | None
    gauges: tuple[Station, ...]
    years: tuple[int, ...]
    mean_floods: tuple[float, ...]
    shape_prior: tuple[float, float]
    covariances: dict[str, dict[str, float]]
    """The fitted parameters of the covariance, for the `mean flood` and for the `L-CV`."""
    return_period: float
    confidence: float
    checks: tuple[Check, ...] = ()


@dataclass(frozen=True)
class Regressions:
    """Those that the sites of one analysis use."""

    fitted: tuple[Regression, ...] = ()
