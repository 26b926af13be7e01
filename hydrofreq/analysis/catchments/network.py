"""The regressions of one pool's gauges: one for each set of descriptors that is asked for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.analysis.catchments.descriptors import Descriptors, choose, folded, is_gap_code
from hydrofreq.analysis.catchments.gauges import COMMON_UNIT, Gauge
from hydrofreq.core.messages import HydrofreqError, Notice, msg, nmsg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged.model import NetworkModel
from hydrofreq.stats.ungauged.moments import FEWEST_GAUGES
from hydrofreq.stats.ungauged.positions import points_of

FEW_GAUGES = 20
# A smaller share of gauges with daily means moves a prediction by a percent or so.
_TELLING_SHARE = 0.05
_LISTED = 5


@dataclass(frozen=True, eq=False)
class FittedNetwork:
    """A model, with the `gauges` and the `descriptors` that are its rows and its columns."""

    model: NetworkModel
    gauges: tuple[Gauge, ...]
    descriptors: Descriptors
    positions: Array
    """Each gauge's latitude and longitude."""

    @property
    def outliers(self) -> dict[str, float]:
        """The gauges whose floods the others predict absurdly badly, each with its ratio."""
        return {self.gauges[row].station.id: ratio for row, ratio in self.model.outliers.items()}

    def values_at(self, given: Mapping[str, float | str]) -> Array:
        """Another catchment's descriptors, in the model's order. `given` has them by name.

        Raises HydrofreqError for one that cannot be a measurement of what the gauges' is.
        """
        names, at_gauges = self.descriptors.names, self.descriptors.values
        for name in names:
            if isinstance(text := given[name], str):
                raise HydrofreqError(
                    msg(
                        "The descriptor {name} is “{text}” here. Give a number, or leave it out.",
                        name=name,
                        text=text,
                    )
                )
        values = np.array([given[name] for name in names], dtype=float)
        admitted = self.model.scaling.admits(values)
        for name, value, column, fits in zip(names, values, at_gauges.T, admitted, strict=True):
            if not fits or is_gap_code(value, column):
                raise HydrofreqError(
                    msg(
                        "The descriptor {name} is {value:.6g} here, but runs from {least:.4g} to "
                        "{most:.4g} at the gauges. Correct it, or leave it out.",
                        name=name,
                        value=float(value),
                        least=float(column.min()),
                        most=float(column.max()),
                    )
                )
        return values


class GaugeNetwork:
    """The gauges of a pool that share a unit, and the prior on their shape."""

    def __init__(self, gauges: Sequence[Gauge], shape: Prior) -> None:
        usable = [gauge for gauge in gauges if gauge.moments]
        units = Counter(gauge.unit for gauge in usable)
        self.unit = max(units, key=units.__getitem__, default=COMMON_UNIT)
        self.gauges = [gauge for gauge in usable if gauge.unit == self.unit]
        self.shape = shape
        self._in_other_units = len(usable) - len(self.gauges)
        self._chosen: dict[frozenset[str], Descriptors] = {}
        self._fitted: dict[tuple[str, ...], FittedNetwork] = {}

    def fitted(self, wanted: Sequence[str]) -> FittedNetwork:
        """The regression on those of the `wanted` descriptors that the gauges have.

        Raises HydrofreqError if there can be none.
        """
        key = frozenset(map(folded, wanted))
        if key not in self._chosen:
            stations = [gauge.station for gauge in self.gauges]
            self._chosen[key] = choose(stations, wanted, FEWEST_GAUGES)
        chosen = self._chosen[key]
        if chosen.names not in self._fitted:
            self._fitted[chosen.names] = self._fit(chosen)
        return replace(self._fitted[chosen.names], descriptors=chosen)

    def notices(self, fitted: FittedNetwork, *, are_named: bool = True) -> list[Notice]:
        """What weakens any prediction from these gauges. `are_named` says that the user chose the
        descriptors, and so would miss one."""
        count = len(fitted.gauges)
        daily = [gauge.station.id for gauge in fitted.gauges if gauge.of_daily_means]
        found = []
        if count < FEW_GAUGES:
            message = msg(
                "The regression rests on only {count} gauges. Its limits allow for that, but "
                "compare it with another method.",
                count=count,
            )
            found.append(Notice("few-gauges", "caution", message))
        if 0 < len(daily) < count:
            found.append(_mix_notice(daily, count))
        if self._in_other_units:
            message = nmsg(
                "{count} gauge is left out of the regression, as its unit cannot be converted to "
                "that of the others. State the unit of its source.",
                "{count} gauges are left out of the regression, as their unit cannot be converted "
                "to that of the others. State the unit of their sources.",
                self._in_other_units,
            )
            found.append(Notice("gauges-in-other-units", "caution", message))
        if lacking := len(self.gauges) - count:
            message = nmsg(
                "{count} gauge is left out of the regression for want of a descriptor.",
                "{count} gauges are left out of the regression for want of a descriptor.",
                lacking,
            )
            found.append(Notice("gauges-lack-descriptors", "note", message))
        for name, why in fitted.descriptors.unused.items():
            message = msg("The descriptor {name} is not used: {why}.", name=name, why=why)
            found.append(Notice("descriptor-not-used", "caution" if are_named else "note", message))
        return found

    def _fit(self, chosen: Descriptors) -> FittedNetwork:
        gauges = tuple(self.gauges[row] for row in chosen.rows)
        north, east, areas = np.array([gauge.place for gauge in gauges]).reshape(-1, 3).T
        moments = [gauge.moments for gauge in gauges if gauge.moments]
        model = NetworkModel.fit(moments, points_of(north, east), areas, chosen.values, self.shape)
        return FittedNetwork(model, gauges, chosen, np.column_stack([north, east]))


def listed(ids: Sequence[str]) -> tuple[str, ...]:
    """The first few stations, for a sentence."""
    return (*ids[:_LISTED], "…") if ids[_LISTED:] else tuple(ids)


def _mix_notice(daily: Sequence[str], count: int) -> Notice:
    message = msg(
        "Of the {count} gauges, {daily} have daily means ({stations}) and the others have peaks. "
        "The regression mixes the two, which lowers its floods.",
        count=count,
        daily=len(daily),
        stations=listed(daily),
    )
    matters = len(daily) >= _TELLING_SHARE * count
    return Notice("peaks-and-daily-means", "caution" if matters else "note", message)
