"""A site's floods as the regression on its region's gauges predicts them."""

import math
from dataclasses import dataclass

import numpy as np

from hydrofreq.analysis.allowances import design_values
from hydrofreq.analysis.catchments.gauges import point_of
from hydrofreq.analysis.catchments.network import FittedNetwork, listed
from hydrofreq.analysis.fitter import plain
from hydrofreq.analysis.results import Estimate
from hydrofreq.analysis.settings import AnalysisSettings
from hydrofreq.core.messages import Notice, msg
from hydrofreq.core.units import convert
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.ungauged.floods import FloodDraws
from hydrofreq.stats.ungauged.regression import Prediction
from hydrofreq.studies.sites.extrapolation import extrapolation_notices, nearby_gauge_notices
from hydrofreq.studies.sites.pools import RegionGauges
from hydrofreq.studies.sites.results import Derivation, SiteLevels, Trait, Weight
from hydrofreq.studies.sites.site import Site

# These are quasi-random. Another seed moves a limit by about 1%, and an estimate by less.
_MOST_DRAWS = 2048
_WEIGHTIEST = 8
_TELLING_SHARE = 0.01
_FACTORS = {"ridge": "descriptors", "likeness": "likeness", "neighbours": "neighbours"}


OF_DAILY_MEANS = Notice(
    "of-daily-means",
    "caution",
    msg(
        "The gauged floods are daily means, and so are this site’s. The instantaneous peak is "
        "higher, most of all in a small catchment."
    ),
)


@dataclass(frozen=True)
class FromNetwork:
    table: SiteLevels
    derivation: Derivation
    notices: tuple[Notice, ...]


def from_network(
    site: Site,
    gauges: RegionGauges,
    regression: int,
    settings: AnalysisSettings,
    unit: str | None,
) -> FromNetwork:
    """`regression` is the number under which this site's is stored, and `unit` the one wanted."""
    fitted = gauges.network.fitted(list(site.descriptors))
    values = fitted.values_at(site.descriptors)
    point = point_of(site.place)
    responses, prediction = fitted.model.at_site(point, site.area, values)
    to_unit = 1.0
    if unit != gauges.network.unit:
        to_unit = convert(1.0, gauges.network.unit or "", unit or "", site.area)
    draws = FloodDraws.around(*responses, min(settings.draws, _MOST_DRAWS), settings.seed)
    distances = np.linalg.norm(fitted.model.catchments.points - point, axis=1)
    traits = (
        _trait("area_km2", site.area, fitted.model.areas),
        *map(_trait, fitted.descriptors.names, values.tolist(), fitted.descriptors.values.T),
    )
    derivation = Derivation(
        regression=regression,
        to_unit=to_unit,
        by_area=to_unit * math.exp(prediction.parts["area"]),
        exponent=float(prediction.coefficients[1]),
        factors={
            name: math.exp(prediction.parts[term])
            for term, name in _FACTORS.items()
            if term in prediction.parts
        },
        mean_flood=to_unit * math.exp(prediction.mean),
        weights=_weightiest(prediction, distances),
        traits=traits,
    )
    notices = (
        *extrapolation_notices(site, fitted, traits, distances),
        *gauges.network.notices(fitted),
        *gauges.notices,
        *_outlier_notices(fitted),
        *_daily_mean_notices(fitted, settings),
        *nearby_gauge_notices(site, fitted, distances),
    )
    return FromNetwork(_table(site, draws, settings, unit, to_unit), derivation, notices)


def _table(
    site: Site, draws: FloodDraws, settings: AnalysisSettings, unit: str | None, to_unit: float
) -> SiteLevels:
    periods = settings.return_periods
    draws = draws.repeated(len(periods))
    limits = to_unit * draws.limits(np.array(periods), settings.confidence)
    levels = [Estimate(plain(x), plain(lower), plain(upper)) for lower, x, upper in limits.T]
    predictive = [plain(x) for x in to_unit * draws.predictive_levels(np.array(periods))]
    own = site.settings
    design = design_values(
        levels,
        predictive,
        own.design_basis or settings.design_basis or "predictive",
        settings.allowances if own.allowances is None else own.allowances,
    )
    return SiteLevels(
        "network", unit, settings.confidence, periods, tuple(levels), tuple(predictive), design
    )


def _trait(name: str, value: float, at_gauges: Array) -> Trait:
    least, median, most = np.quantile(at_gauges, [0, 0.5, 1]).tolist()
    return Trait(name, value, least, median, most, float(np.mean(at_gauges < value)))


def _weightiest(prediction: Prediction, distances: Array) -> tuple[Weight, ...]:
    order = np.argsort(-np.abs(prediction.weights), kind="stable")[:_WEIGHTIEST]
    rows, weights = prediction.gauges[order].tolist(), prediction.weights[order].tolist()
    return tuple(
        Weight(row, weight, float(distances[row]))
        for row, weight in zip(rows, weights, strict=True)
    )


def _outlier_notices(fitted: FittedNetwork) -> list[Notice]:
    """Name the gauges whose area or unit may be wrong. In a large network they do little harm."""
    outliers = fitted.outliers
    if not outliers:
        return []
    station, ratio = next(iter(outliers.items()))
    message = msg(
        "The floods of some gauges are far from what the others predict, and may have a wrong "
        "area or unit: {stations}. Those of {station} are {ratio:.2g} times the prediction.",
        stations=listed(list(outliers)),
        station=station,
        ratio=ratio,
    )
    matters = len(outliers) >= _TELLING_SHARE * len(fitted.gauges)
    return [Notice("outlying-gauge", "caution" if matters else "note", message)]


def _daily_mean_notices(fitted: FittedNetwork, settings: AnalysisSettings) -> list[Notice]:
    if (settings.duration_days or 1) > 1 or not all(
        gauge.of_daily_means for gauge in fitted.gauges
    ):
        return []
    return [OF_DAILY_MEANS]
