"""The gauges that serve for sites: those of each region, with the prior on their shape."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.analysis.borrowing import Pool, prior_for
from hydrofreq.analysis.catchments.gauges import Gauge, floods_of, gauge_of, holds_floods
from hydrofreq.analysis.catchments.network import GaugeNetwork
from hydrofreq.analysis.pools import StationSummary, estimate_priors, membership
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.report.wording import quantity
from hydrofreq.series.sample import Sample
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.estimators.bayes import evidence
from hydrofreq.stats.fitting import fit
from hydrofreq.stats.priors import Prior
from hydrofreq.stats.ungauged.moments import FEWEST_GAUGES
from hydrofreq.studies.sites.site import UnsuitedError
from hydrofreq.studies.work import Network

# Behind each gauge's evidence on the shape. Their noise averages out over a pool.
_DRAWS = 1000
_LISTED_REGIONS = 12


@dataclass(frozen=True, eq=False)
class RegionGauges:
    """The gauges of one region, and each one's `floods` by its id.

    `usual_unit` is the unit that most of their reports have, and `quantity` what their values are.
    `unused` counts the region's other stations, by why they do not serve.
    """

    region: str | None
    network: GaugeNetwork
    floods: dict[str, Array]
    usual_unit: str | None
    quantity: Message
    unused: Counter[str]

    @property
    def notices(self) -> list[Notice]:
        if not self.unused:
            return []
        message = msg(
            "Stations of the region that do not serve: {unplaced} for want of an area or a "
            "position, and {left_out} as regulated, excluded, degenerate or too short.",
            unplaced=self.unused["unplaced"],
            left_out=self.unused["left out"],
        )
        return [Notice("stations-not-used", "note", message)]


@dataclass(frozen=True, eq=False)
class _Member:
    gauge: Gauge
    floods: Array
    unit: str | None
    quantity: Message


class Pools:
    """Reads an analysis's stations when they are first needed, and keeps each region's gauges."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._regions: dict[str | None, RegionGauges] = {}
        self._unused: dict[str | None, Counter[str]] = defaultdict(Counter)

    def of_region(self, region: str | None) -> RegionGauges:
        """Without a region, the gauges that have none, or else those of the only region."""
        settings = self._network.settings
        if settings.extreme != "maximum" or settings.over_threshold:
            raise UnsuitedError(msg("The network gives floods only from annual maxima of flow."))
        name = self._region_named(region)
        if name not in self._regions:
            members = self._members[name]
            usable = [member for member in members if member.gauge.moments]
            if len(usable) < FEWEST_GAUGES:
                raise self._too_few(name, len(usable))
            self._regions[name] = RegionGauges(
                name,
                GaugeNetwork([member.gauge for member in members], self._shape_prior(members)),
                {member.gauge.station.id: member.floods for member in members},
                Counter(member.unit for member in members).most_common(1)[0][0],
                _commonest([member.quantity for member in members]),
                self._unused[name],
            )
        return self._regions[name]

    @cached_property
    def _members(self) -> dict[str | None, list[_Member]]:
        """By region, the stations that contribute to their pool and have an area and a position."""
        regions: dict[str | None, list[_Member]] = defaultdict(list)
        for sample in self._network.samples():
            settings = self._network.settings_of(sample.station.id)
            if not holds_floods(sample) or settings.quantity != self._network.settings.quantity:
                continue
            region = sample.station.region
            members, member = regions[region], membership(sample, settings)
            if member is None or member.left_out:
                self._unused[region]["left out"] += 1
            elif gauge := gauge_of(sample):
                members.append(_Member(gauge, floods_of(sample), sample.unit, quantity(sample)))
            else:
                self._unused[region]["unplaced"] += 1
        return regions

    def _region_named(self, region: str | None) -> str | None:
        known = list(self._members)
        if not known:
            raise UnsuitedError(
                msg(
                    "No station has annual maxima of flow. If the values are flows, state the unit "
                    "of their source."
                )
            )
        if region is None and len(known) == 1:
            return known[0]
        for name in sorted(known, key=lambda name: name != region):
            if (name or "").casefold() == (region or "").casefold():
                return name
        if known == [None]:
            raise HydrofreqError(
                msg("Its region is “{region}”, but no station has one.", region=region or "")
            )
        raise HydrofreqError(
            msg("Give it one of the stations’ regions: {names}.", names=self._listed)
        )

    @property
    def _listed(self) -> tuple[str, ...]:
        names = sorted(name for name in self._members if name)
        return (*names[:_LISTED_REGIONS], "…") if names[_LISTED_REGIONS:] else tuple(names)

    def _too_few(self, region: str | None, count: int) -> HydrofreqError:
        reason = msg(
            "An estimate from the network needs {least} unregulated gauges in its region, each "
            "with an area and a position in the station sheet, and there are {count}.",
            least=FEWEST_GAUGES,
            count=count,
        )
        if region is None and self._listed:
            advice = msg("Give it one of the stations’ regions: {names}.", names=self._listed)
        else:
            advice = msg("Add gauges, or scale it from one with from_station and exponent.")
        return HydrofreqError(msg("{first} {second}", first=reason, second=advice))

    def _shape_prior(self, members: list[_Member]) -> Prior:
        """The config's own prior for the GEV; else the one that the pool has learnt, or learns."""
        network, first = self._network, members[0].gauge.station.id
        sample, settings = network.sample(first), network.settings
        if any(prior.distribution in ("gev", None) for prior in settings.own_priors):
            own = prior_for("gev", sample, settings, None)
            return Prior(own.mean, own.sd)
        pooled = network.result(first).fits.pooled
        if pooled and "gev" in pooled.priors:
            return Prior(*pooled.priors["gev"])
        return self._learnt_prior(members, sample)

    def _learnt_prior(self, members: list[_Member], first: Sample) -> Prior:
        summaries = []
        # Records of one length share their simulation tables.
        for member in sorted(members, key=lambda member: len(member.floods)):
            with suppress(HydrofreqError):  # It then says nothing of the shape.
                fitted = fit(np.sort(member.floods), "gev", nonnegative=True)
                shapes = {"gev": evidence(fitted, _DRAWS, self._network.settings.seed)}
                summaries.append(StationSummary(None, shapes))
        learnt = estimate_priors(Pool.of(first), summaries, ["gev"])
        if "gev" not in learnt.priors:
            raise HydrofreqError(learnt.refusals["gev/bayes"])
        return Prior(*learnt.priors["gev"])


def _commonest(messages: list[Message]) -> Message:
    counts = Counter(map(str, messages))
    return max(messages, key=lambda message: counts[str(message)])
