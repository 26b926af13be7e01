"""Where a site lies among the gauges, and the warnings if that is outside them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hydrofreq.analysis.catchments.network import FittedNetwork, listed
from hydrofreq.core.messages import Message, Notice, Severity, msg
from hydrofreq.report import areas
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.ungauged.model import near_distance
from hydrofreq.studies.sites.results import Trait
from hydrofreq.studies.sites.site import Site

USUAL_AREA_RATIOS = (0.5, 1.5)
"""Those within which guidelines scale floods along a river."""
_ABSURD_AREA_RATIO = 100
_ABSURD_DISTANCE_KM = 500
# A gauge is isolated beyond this multiple of the gap that nine in ten have to their neighbour.
_WIDEST_GAPS = 3

_LIMITS_TOO_NARROW = msg("Outside the gauges’ range, the limits may be too narrow.")


def extrapolation_notices(
    site: Site, fitted: FittedNetwork, traits: Sequence[Trait], distances: Array
) -> Iterator[Notice]:
    """`traits` are the area and then the descriptors. `distances` are to each gauge."""
    area, *descriptors = traits
    if not area.least <= area.value <= area.most:
        message = msg(
            "The catchment has {value}, and the gauges’ have from {least} to {most}. {consequence}",
            value=areas.area(area.value),
            least=areas.area(area.least),
            most=areas.area(area.most),
            consequence=_LIMITS_TOO_NARROW,
        )
        ratio = max(area.least / area.value, area.value / area.most)
        yield Notice("area-outside-gauges", _severity(ratio >= _ABSURD_AREA_RATIO), message)
    yield from _position_notices(site, fitted, float(distances.min()))
    for trait in descriptors:
        if not trait.least <= trait.value <= trait.most:
            yield Notice("descriptor-outside-gauges", _severity(_is_remote(trait)), _outside(trait))


def _severity(is_absurd: bool) -> Severity:
    return "critical" if is_absurd else "caution"


def _is_remote(trait: Trait) -> bool:
    """Whether it lies further outside the range than that is wide, on the regression's scale."""
    figures = (trait.least, trait.value, trait.most)
    least, value, most = map(math.log, figures) if trait.least > 0 else figures
    return max(least - value, value - most) > most - least


def _outside(trait: Trait) -> Message:
    return msg(
        "The descriptor {name} is {value:.4g} here, and from {least:.4g} to {most:.4g} at the "
        "gauges. {consequence}",
        name=trait.name,
        value=trait.value,
        least=trait.least,
        most=trait.most,
        consequence=_LIMITS_TOO_NARROW,
    )


def _position_notices(site: Site, fitted: FittedNetwork, nearest: float) -> Iterator[Notice]:
    """A gauge that lies far from all the others does not extend the area that they cover."""
    catchments = fitted.model.catchments
    absurd = max(_ABSURD_DISTANCE_KM, catchments.breadth)
    usual_gap = _WIDEST_GAPS * float(np.quantile(catchments.gaps, 0.9, method="lower"))
    is_joined = catchments.gaps <= max(usual_gap, catchments.breadth / 4)
    widest_gap = catchments.gaps[is_joined].max()
    if nearest > absurd:
        message = msg(
            "The nearest gauge is {distance:.3g} km away, so the network says nothing of this "
            "place. Check the signs and the order of its latitude and longitude.",
            distance=nearest,
        )
        yield Notice("far-from-gauges", "critical", message)
    elif nearest > widest_gap or not _is_within_bounds(site, fitted.positions[is_joined]):
        message = msg(
            "The site lies outside the area that the gauges cover, {distance:.3g} km from the "
            "nearest. {consequence}",
            distance=nearest,
            consequence=_LIMITS_TOO_NARROW,
        )
        yield Notice("far-from-gauges", "caution", message)
    if strays := np.flatnonzero(catchments.gaps > absurd).tolist():
        message = msg(
            "These gauges lie far from all the others, and may be misplaced: {stations}.",
            stations=listed([fitted.gauges[row].station.id for row in strays]),
        )
        yield Notice("isolated-gauge", "note", message)


def _is_within_bounds(site: Site, positions: Array) -> bool:
    """Whether some gauge lies to its north, one to its south, one east and one west."""
    offsets = positions - np.array([site.place.latitude, site.place.longitude], dtype=float)
    offsets[:, 1] = (offsets[:, 1] + 180) % 360 - 180
    return bool(((offsets.min(axis=0) <= 0) & (offsets.max(axis=0) >= 0)).all())


def nearby_gauge_notices(site: Site, fitted: FittedNetwork, distances: Array) -> Iterator[Notice]:
    """Point to the nearest gauge from which the site might be scaled."""
    sizes = fitted.model.areas
    least, most = USUAL_AREA_RATIOS
    is_alike = (least * sizes <= site.area) & (site.area <= most * sizes)
    is_near = distances <= near_distance(np.maximum(sizes, site.area))
    if site.settings.from_station or not (is_alike & is_near).any():
        return
    row = int(np.where(is_alike & is_near, distances, np.inf).argmin())
    message = msg(
        "Station {station}, {distance:.2g} km away, has a catchment of like size. If it is on the "
        "same river, its own record is the better guide.",
        station=fitted.gauges[row].station.id,
        distance=float(distances[row]),
    )
    yield Notice("gauge-nearby", "note", message)
