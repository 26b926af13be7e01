"""Each pool of a network as a region: its size, homogeneity, growth curves and learnt priors."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from hydrofreq.analysis.borrowing import Pool
from hydrofreq.analysis.fitter import plain
from hydrofreq.analysis.pools import LeftOut, Member
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.stats.regional.region import Region

GROWTH_PERIODS = tuple(np.geomspace(1.25, 1000, 30).tolist())
_SUGGESTED_FROM = 20

Priors = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class RegionSummary:
    """`stations` are all of the pool's. `ratios` has the L-skewness and L-kurtosis of those that
    teach, and `growth` each distribution's curve at `GROWTH_PERIODS`."""

    name: str
    pool: Pool
    stations: tuple[str, ...]
    left_out: dict[LeftOut, int]
    station_years: int
    priors: Priors
    ratios: tuple[tuple[float, float], ...] = ()
    h: tuple[float, ...] = ()
    z: dict[str, float] = field(default_factory=dict)
    discordancy: dict[str, float | None] = field(default_factory=dict)
    discordant: tuple[str, ...] = ()
    growth: dict[str, tuple[float, ...]] = field(default_factory=dict)

    @property
    def contributing(self) -> int:
        return len(self.stations) - sum(self.left_out.values())

    @property
    def could_learn(self) -> bool:
        """Whether `preset: network` is worth suggesting."""
        fitted = len(self.stations) - self.left_out.get("short", 0)
        return (
            fitted >= _SUGGESTED_FROM and bool(self.pool.general_prior("gev")) and not self.priors
        )


def summarise(members: Mapping[str, tuple[Member, Priors]], seed: int) -> list[RegionSummary]:
    """`members` has each station's place in its pool, and the priors that it was lent."""
    pools: dict[Pool, list[str]] = defaultdict(list)
    for station, (member, _) in members.items():
        pools[member.pool].append(station)
    names, found = Counter(pool.name for pool in pools), []
    for pool, stations in pools.items():
        own = {station: members[station][0] for station in stations}
        summary = RegionSummary(
            pool.name if names[pool.name] == 1 else pool.full_name,
            pool,
            tuple(stations),
            Counter(member.left_out for member in own.values() if member.left_out),
            sum(member.years for member in own.values()),
            {
                distribution: prior
                for station in stations
                for distribution, prior in members[station][1].items()
            },
        )
        sites = {station: member.site for station, member in own.items() if member.site}
        if len(sites) > 1:
            summary = _with_statistics(summary, Region(sites, extreme=pool.extreme, seed=seed))
        found.append(summary)
    return sorted(found, key=lambda summary: summary.name)


def _with_statistics(summary: RegionSummary, region: Region) -> RegionSummary:
    growth = {}
    for distribution in region.z:
        with suppress(HydrofreqError):
            growth[distribution] = tuple(
                np.asarray(region.growth_curve(distribution, GROWTH_PERIODS)).tolist()
            )
    return replace(
        summary,
        ratios=tuple((site.t3, site.t4) for site in region.sites.values()),
        h=region.heterogeneity if np.isfinite(region.heterogeneity).all() else (),
        z={distribution: z for distribution, z in region.z.items() if np.isfinite(z)},
        discordancy={station: plain(d) for station, d in region.discordancy.items()},
        discordant=tuple(region.discordant),
        growth=growth,
    )
