"""What the regression takes of one station: its place, its catchment and its floods."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.record import Station
from hydrofreq.core.units import UnitError, convert
from hydrofreq.series.sample import Sample
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.ungauged.moments import FEWEST_YEARS, GaugeMoments
from hydrofreq.stats.ungauged.positions import points_of

COMMON_UNIT = "m3/s"


@dataclass(frozen=True)
class Gauge:
    """A station with annual floods, an area and a position."""

    station: Station
    unit: str | None
    """That of its `moments`: m3/s, unless the station's own cannot be converted."""
    to_own_unit: float
    """What a flood in that unit is multiplied by to give it in the sample's."""
    of_daily_means: bool
    moments: GaugeMoments | None
    """None where the record is too short to have any."""

    @property
    def place(self) -> tuple[float, float, float]:
        """Its latitude, its longitude and its area in km²."""
        north, east, area = self.station.latitude, self.station.longitude, self.station.area_km2
        assert north is not None and east is not None and area is not None
        return north, east, area


def holds_floods(sample: Sample) -> bool:
    """Whether the sample is of annual maxima of flow."""
    return sample.variable == "flow" and sample.extreme == "maximum" and not sample.over_threshold


def is_placed(station: Station) -> bool:
    return None not in (station.latitude, station.longitude) and bool(station.area_km2)


def point_of(station: Station) -> Array:
    """A placed station's position, as the regression takes it."""
    return points_of(np.array([station.latitude], float), np.array([station.longitude], float))


def gauge_of(sample: Sample) -> Gauge | None:
    """The station as a gauge of the regression, or None if it has no floods, area or position."""
    if not (holds_floods(sample) and is_placed(sample.station) and sample.gauged):
        return None
    unit, to_own_unit = _common_unit(sample)
    floods = floods_of(sample)
    # Leaving out any one year must leave values that differ.
    has_moments = len(floods) >= FEWEST_YEARS and len(np.unique(floods)) > 2 and floods.min() >= 0
    moments = GaugeMoments.of(floods) if has_moments else None
    return Gauge(sample.station, unit, to_own_unit, are_daily_means(sample), moments)


def floods_of(sample: Sample) -> Array:
    """The gauged floods, in the unit of the station's `Gauge`."""
    return np.array([o.face_value for o in sample.gauged], dtype=float) / _common_unit(sample)[1]


def _common_unit(sample: Sample) -> tuple[str | None, float]:
    try:
        factor = convert(1.0, COMMON_UNIT, sample.unit or "", sample.station.area_km2)
    except UnitError:
        return sample.unit, 1.0
    return COMMON_UNIT, factor


def are_daily_means(sample: Sample) -> bool:
    """Whether the annual values come from daily means, and not from instantaneous peaks."""
    if sample.step == "daily":
        return not sample.of_extremes
    # The second is a mere note where only a few lesser years are means.
    return any(
        notice.code == "daily-values" or (notice.code, notice.severity) == ("daily-mean", "caution")
        for notice in sample.notices
    )
