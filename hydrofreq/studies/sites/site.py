"""A site whose settings have been checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from hydrofreq.analysis.catchments.descriptors import folded
from hydrofreq.analysis.catchments.gauges import is_placed
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.record import Station
from hydrofreq.readers.stations import degrees_of
from hydrofreq.studies.sites.settings import SiteSettings
from hydrofreq.studies.sites.site_table import FAULT

LARGEST_EXPONENT = 1.5
# The Amazon's catchment is smaller.
_LARGEST_AREA = 1e7
_FAULTS_OF_A_ROW = {
    "repeated": msg("The table of sites lists it twice. Keep one row."),
    "unnamed": msg("This row of the table of sites has no id. Give it one."),
}


class UnsuitedError(HydrofreqError):
    """The site is sound, but this analysis or this network can give it no floods."""


@dataclass(frozen=True)
class Site:
    """`descriptors` are by their folded names. One that is text is refused if it is used."""

    place: Station
    area: float
    descriptors: dict[str, float | str]
    exponent: float | None
    settings: SiteSettings

    @property
    def has_position(self) -> bool:
        return is_placed(self.place)


def checked_site(name: str, given: Mapping[str, Any]) -> Site:
    """Raises HydrofreqError, which says what is wrong and what to write."""
    if given.get(FAULT):
        raise HydrofreqError(_FAULTS_OF_A_ROW[given[FAULT]])
    try:
        settings = SiteSettings.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        raise HydrofreqError(msg("{key} is wrong: {why}.", key=key, why=fault["msg"])) from None
    area = settings.area_km2
    if area is None:
        raise HydrofreqError(msg("It has no area. Give that of its catchment, as area_km2."))
    if isinstance(area, str) or not 0 < area < _LARGEST_AREA:
        raise _wrong("area_km2", area, msg("the area of its catchment in km²"))
    north = _angle("latitude", settings.latitude, 90)
    east = _angle("longitude", settings.longitude, 180)
    if (north is None) != (east is None) or (north is None and settings.from_station is None):
        raise HydrofreqError(
            msg("Give it both a latitude and a longitude, or neither and a from_station.")
        )
    descriptors = {folded(key): x for key, x in settings.descriptors.items() if x is not None}
    place = Station(name, settings.name, None, north, east, area, settings.region)
    return Site(place, area, descriptors, _exponent(settings), settings)


def _angle(key: str, given: float | str | None, limit: int) -> float | None:
    if given is None:
        return None
    angle = degrees_of(given) if isinstance(given, str) else given
    if angle is None or abs(angle) > limit:
        raise _wrong(key, given, msg("decimal degrees, from -{limit} to {limit}", limit=limit))
    return angle


def _exponent(settings: SiteSettings) -> float | None:
    exponent = settings.exponent
    if exponent is None:
        return None
    if settings.from_station is None:
        raise HydrofreqError(msg("It has an exponent but no from_station: give both, or neither."))
    if isinstance(exponent, str) or not 0 < exponent <= LARGEST_EXPONENT:
        raise _wrong("exponent", exponent, msg("a number above 0 and at most 1.5, such as 0.8"))
    return exponent


def _wrong(key: str, given: float | str, wanted: Message) -> HydrofreqError:
    text = given if isinstance(given, str) else f"{given:.12g}"
    return HydrofreqError(
        msg("Its {key} is “{text}”. Give {wanted}.", key=key, text=text, wanted=wanted)
    )
