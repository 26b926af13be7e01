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
# The fewest fitted stations in a pool for which `preset: network` is suggested.
_SUGGESTED_FROM = 20

Priors = dict[str, tuple[float, float]]
"""The mean and standard deviation of the shape, by distribution."""


@dataclass(frozen=True)
class RegionSummary:
    """One pool as the front page and regions.csv describe it.

    `stations` are all of the pool's, and `ratios` the L-skewness and L-kurtosis of those that
    contribute. `h`, `z` and `discordancy` are Hosking and Wallis's measures. `growth` has each
    distribution's curve at `GROWTH_PERIODS`.
    """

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
        """The number of stations that contribute to the pool."""
        return len(self.stations) - sum(self.left_out.values())

    @property
    def could_learn(self) -> bool:
        """Whether to suggest `preset: network`: the pool is large, and has no prior of its own."""
        fitted = len(self.stations) - self.left_out.get("short", 0)
        return (
            fitted >= _SUGGESTED_FROM and bool(self.pool.general_prior("gev")) and not self.priors
        )


def summarise(members: Mapping[str, tuple[Member, Priors]], seed: int) -> list[RegionSummary]:
    """Group a network's stations by pool and describe each pool, in order of name.

    `members` has, by station, its place in its pool and the priors that it took from the pool.
    """
    pools: dict[Pool, dict[str, Member]] = defaultdict(dict)
    priors: dict[Pool, Priors] = defaultdict(dict)
    for station, (member, station_priors) in members.items():
        pools[member.pool][station] = member
        priors[member.pool].update(station_priors)
    pools_named = Counter(pool.name for pool in pools)
    summaries = []
    for pool, stations in pools.items():
        summary = RegionSummary(
            pool.name if pools_named[pool.name] == 1 else pool.full_name,
            pool,
            tuple(stations),
            left_out=Counter(member.left_out for member in stations.values() if member.left_out),
            station_years=sum(member.years for member in stations.values()),
            priors=priors[pool],
        )
        sites = {station: member.site for station, member in stations.items() if member.site}
        if len(sites) > 1:
            summary = _with_statistics(summary, Region(sites, extreme=pool.extreme, seed=seed))
        summaries.append(summary)
    return sorted(summaries, key=lambda summary: summary.name)


def _with_statistics(summary: RegionSummary, region: Region) -> RegionSummary:
    """Add the region's L-moment ratios, homogeneity measures and growth curves to its summary."""
    growth = {}
    for distribution in region.z:
        with suppress(HydrofreqError):
            curve = region.growth_curve(distribution, GROWTH_PERIODS)
            growth[distribution] = tuple(np.asarray(curve).tolist())
    return replace(
        summary,
        ratios=tuple((site.t3, site.t4) for site in region.sites.values()),
        h=region.heterogeneity if np.isfinite(region.heterogeneity).all() else (),
        z={distribution: z for distribution, z in region.z.items() if np.isfinite(z)},
        discordancy={station: plain(d) for station, d in region.discordancy.items()},
        discordant=tuple(region.discordant),
        growth=growth,
    )
