"""`size_prior: catchment`: what the other gauges of its pool say of the floods at a station."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from hydrofreq.analysis.catchments.descriptors import cells_of, usual_descriptors
from hydrofreq.analysis.catchments.gauges import Gauge, point_of
from hydrofreq.analysis.catchments.network import FittedNetwork, GaugeNetwork
from hydrofreq.analysis.results import BorrowedSize
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.errors import FitError
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged.model import NetworkModel, Responses
from hydrofreq.stats.ungauged.moments import FEWEST_GAUGES
from hydrofreq.stats.ungauged.prior import CatchmentPrior

# One gauge in a thousand lies so many standard errors from its prediction by chance.
_CONFLICT = 3.29


class SizeLender:
    """Predicts each station of a pool from the pool's other gauges."""

    def __init__(self, gauges: Sequence[Gauge], shape: Prior) -> None:
        self._network = GaugeNetwork(gauges, shape)
        self._usual = usual_descriptors([gauge.station for gauge in self._network.gauges])
        self._left_out = cache(NetworkModel.left_out)
        self._rows = cache(self._rows_by_station)

    def size_of(self, gauge: Gauge, descriptors: Sequence[str] | None) -> BorrowedSize:
        """One station's prior, or why it has none. By default it uses all the sheet's columns."""
        network = self._network
        if len(network.gauges) <= FEWEST_GAUGES:
            why = msg(
                "It needs {least} other gauges with an area and a position in the pool.",
                least=FEWEST_GAUGES,
            )
            return BorrowedSize(why_not=why)
        if gauge.unit != network.unit:
            return BorrowedSize(why_not=msg("Its unit cannot be converted to the other gauges’."))
        try:
            fitted = network.fitted(self._usual if descriptors is None else descriptors)
            notices = network.notices(fitted, are_named=descriptors is not None)
            if not cells_of(gauge.station).keys() >= set(fitted.descriptors.names):
                fitted = network.fitted(())
            means, covariance = self._predicted(gauge, fitted)
        except FitError as error:
            return BorrowedSize(why_not=error.message)
        except HydrofreqError as error:  # The station sheet is wrong.
            return BorrowedSize(why_not=error.message, is_refused=True)
        if why_not := _conflict(gauge, fitted, means[0], covariance[0, 0]):
            return BorrowedSize(why_not=why_not, conflicts=True)
        prior = CatchmentPrior.rounded(means, covariance)
        in_own_unit = (prior.means[0] + math.log(gauge.to_own_unit), *prior.means[1:])
        return BorrowedSize(
            replace(prior, means=in_own_unit),
            fitted.descriptors.names,
            notices=tuple(notices),
        )

    def _predicted(self, gauge: Gauge, fitted: FittedNetwork) -> tuple[Array, Array]:
        """The normal distribution of ln l1, ln t and k, without the station's own record."""
        row = self._rows(fitted.descriptors.names).get(gauge.station.id)
        responses: Responses
        if row is None:
            row, values = 0, fitted.values_at(cells_of(gauge.station))
            responses, _ = fitted.model.at_site(point_of(gauge.station), gauge.place[2], values)
        else:
            responses = self._left_out(fitted.model)
        return responses.means[row], responses.covariances[row]

    def _rows_by_station(self, descriptors: tuple[str, ...]) -> dict[str, int]:
        gauges = self._network.fitted(descriptors).gauges
        return {gauge.station.id: row for row, gauge in enumerate(gauges)}


def _conflict(gauge: Gauge, fitted: FittedNetwork, mean: float, variance: float) -> Message | None:
    """Say that the station's mean flood lies too far from its prediction, or return None."""
    if gauge.moments is None:
        return None
    gap = gauge.moments.values[0] - mean
    by_chance = _CONFLICT * math.sqrt(variance + gauge.moments.mean_variance)
    if abs(gap) <= by_chance and gauge.station.id not in fitted.outliers:
        return None
    return msg(
        "Its mean flood is {ratio:.2g} times that of like catchments, which is too far apart for "
        "chance. Check its area, its position and its unit.",
        ratio=math.exp(gap),
    )
