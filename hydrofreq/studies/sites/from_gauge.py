"""A site's floods as those of one station, scaled by a power of the ratio of their areas."""

import difflib
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydrofreq.analysis.allowances import ALLOWANCE_CODES, design_values
from hydrofreq.analysis.catchments.gauges import COMMON_UNIT, are_daily_means, is_placed, point_of
from hydrofreq.analysis.results import Estimate, StationResult
from hydrofreq.analysis.trend import stated
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.core.record import Station
from hydrofreq.core.units import UnitError, convert
from hydrofreq.report import areas
from hydrofreq.report.wording import quantity
from hydrofreq.stats.catalogue import entry_of
from hydrofreq.studies.sites.extrapolation import USUAL_AREA_RATIOS
from hydrofreq.studies.sites.from_network import OF_DAILY_MEANS
from hydrofreq.studies.sites.pools import Pools
from hydrofreq.studies.sites.results import SiteLevels, Transfer
from hydrofreq.studies.sites.site import Site, UnsuitedError
from hydrofreq.studies.work import Network

_ABSURD_AREA_RATIO = 10
# A pool whose area law has an exponent outside these says more of its climate than of its rivers.
_CREDIBLE_EXPONENTS = (0.2, 1.2)
# A river's length is about 1.4 times its area to the power 0.6 (Hack 1957). This is twice that.
_LENGTH_FACTOR, _LENGTH_POWER, _ALWAYS_NEAR_KM = 2.8, 0.6, 10


@dataclass(frozen=True)
class FromGauge:
    table: SiteLevels
    transfer: Transfer
    notices: tuple[Notice, ...]
    quantity: Message
    minima: bool


def from_gauge(site: Site, station_id: str, network: Network, pools: Pools) -> FromGauge:
    """The site takes the station's return periods, and by default its allowances and basis."""
    result = _station_result(station_id, network)
    sample, intervals = result.sample, result.intervals
    station = sample.station
    assert intervals.design and intervals.confidence and result.adoption.candidate
    if not station.area_km2:
        raise HydrofreqError(
            msg("Station {station} has no area. Give it in the station sheet.", station=station_id)
        )
    ratio = site.area / station.area_km2
    exponent = site.exponent or _exponent_of_pool(site, result, pools)
    factor = ratio**exponent * _change_of_unit(sample.unit, station.area_km2, site.area)

    def scaled(value: float | None) -> float | None:
        return None if value is None else factor * value

    levels = tuple(
        Estimate(scaled(level.value), scaled(level.lower), scaled(level.upper))
        for level in intervals.design.levels
    )
    predictive = tuple(map(scaled, intervals.predictive))
    own, inherited = site.settings, network.settings_of(station_id)
    design = design_values(
        levels,
        predictive,
        own.design_basis or inherited.design_basis or "estimate",
        inherited.allowances if own.allowances is None else own.allowances,
    )
    periods, adopted = intervals.return_periods, result.adoption.candidate
    trend = intervals.trend if entry_of(adopted).conditional else None
    return FromGauge(
        SiteLevels(
            "area-ratio", sample.unit, intervals.confidence, periods, levels, predictive, design
        ),
        Transfer(
            station=station,
            years=round(sample.length),
            adopted=adopted,
            at_station=tuple(level.value for level in intervals.design.levels),
            area_ratio=ratio,
            exponent=exponent,
            is_exponent_given=site.exponent is not None,
            factor=factor,
            condition=stated(trend.at) if trend else None,
        ),
        (*_ratio_notices(ratio), *_distance_notices(site, station), *_inherited_notices(result)),
        quantity=quantity(sample),
        minima=sample.extreme == "minimum",
    )


def _station_result(station: str, network: Network) -> StationResult:
    if station not in network.stations:
        reason = msg("No source holds the station “{station}”.", station=station)
        for near in difflib.get_close_matches(station, network.stations, n=1):
            reason = msg("{reason} Did you mean “{near}”?", reason=reason, near=near)
        raise HydrofreqError(reason)
    result = network.result(station)
    if result.status != "ok":
        why = result.reason or ""
        reason = msg("Station {station} has no design values. {why}", station=station, why=why)
        raise HydrofreqError(reason) if result.status == "failed" else UnsuitedError(reason)
    if result.sample.variable != "flow":
        raise HydrofreqError(
            msg(
                "Only flows can be scaled by area, and the values of station {station} are not "
                "known to be flows. If they are, state the unit of its source.",
                station=station,
            )
        )
    return result


def _exponent_of_pool(site: Site, result: StationResult, pools: Pools) -> float:
    """The slope of the area law in the station's pool, fitted without descriptors."""
    station = result.sample.station
    try:
        model = pools.of_region(site.place.region or station.region).network.fitted(()).model
    except HydrofreqError as error:
        reason = msg(
            "Give it an exponent, from your guideline: the station’s pool has no area law to take "
            "one from. {why}",
            why=error.message,
        )
        if isinstance(error, UnsuitedError):
            raise UnsuitedError(reason) from error
        raise HydrofreqError(reason) from error
    place = next(filter(is_placed, (site.place, station)), None)
    point = point_of(place) if place else model.catchments.points.mean(axis=0)[None]
    exponent = float(model.size.coefficients_near(point)[1])
    if not _CREDIBLE_EXPONENTS[0] <= exponent <= _CREDIBLE_EXPONENTS[1]:
        raise HydrofreqError(
            msg(
                "Give it an exponent, from your guideline: that of the pool’s area law is "
                "{exponent:.2f}, which is not credible along a river.",
                exponent=exponent,
            )
        )
    return exponent


def _change_of_unit(unit: str | None, station_area: float, site_area: float) -> float:
    """1 for a discharge. A runoff, such as mm/day, stands for another discharge at each area."""
    try:
        at_station = convert(1.0, unit or "", COMMON_UNIT, station_area)
        return at_station / convert(1.0, unit or "", COMMON_UNIT, site_area)
    except UnitError:
        return 1.0


def _ratio_notices(ratio: float) -> Iterator[Notice]:
    least, most = USUAL_AREA_RATIOS
    if least <= ratio <= most:
        return
    message = msg(
        "The site’s catchment is {ratio:.3g} times the station’s. Guidelines allow this scaling "
        "only from about {least} to {most} times, on the same river.",
        ratio=ratio,
        least=least,
        most=most,
    )
    is_absurd = abs(math.log(ratio)) > math.log(_ABSURD_AREA_RATIO)
    yield Notice("area-ratio", "critical" if is_absurd else "caution", message)


def _distance_notices(site: Site, station: Station) -> Iterator[Notice]:
    if not (site.has_position and is_placed(station)):
        return
    distance = float(np.linalg.norm(point_of(site.place) - point_of(station)))
    area = max(site.area, station.area_km2 or 0)
    if distance > max(_LENGTH_FACTOR * area**_LENGTH_POWER, _ALWAYS_NEAR_KM):
        message = msg(
            "The site lies {distance} from the station, which is too far for one river of "
            "this size.",
            distance=areas.distance(distance),
        )
        yield Notice("far-from-station", "caution", message)


def _inherited_notices(result: StationResult) -> Iterator[Notice]:
    """The station's warnings hold for the site too. Those about allowances are given afresh."""
    sample = result.sample
    if sample.extreme == "maximum" and (sample.duration_days or 1) == 1 and are_daily_means(sample):
        yield OF_DAILY_MEANS
    for notice in result.notices:
        if notice.severity != "note" and notice.code not in ALLOWANCE_CODES:
            message = msg(
                "At station {station}: {warning}",
                station=result.sample.station.id,
                warning=notice.message,
            )
            yield Notice("station-has-warnings", notice.severity, message)
