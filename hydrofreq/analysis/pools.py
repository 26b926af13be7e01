"""What each station teaches its pool, and what the pool lends to each station."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from hydrofreq.analysis.borrowing import Pool
from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.notices.record import record_notices
from hydrofreq.analysis.results import PooledPriors
from hydrofreq.analysis.settings import FitSettings
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.series.sample import Sample
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.estimators.bayes import DRAWS, evidence
from hydrofreq.stats.inputs import annual_sample
from hydrofreq.stats.priors import IMAGINARY_STATIONS, Evidence, Prior, learn_prior
from hydrofreq.stats.regional.region import Region
from hydrofreq.stats.regional.sites import Site, mean_correlation

LeftOut = Literal["excluded", "regulated", "short", "degenerate"]


@dataclass(frozen=True)
class Member:
    """A station of a pool. Unless it is `left_out`, it teaches.

    Only positive values that have a true zero give a `site`, since its L-CV needs one.
    """

    pool: Pool
    left_out: LeftOut | None = None
    years: int = 0
    site: Site | None = None


@dataclass(frozen=True)
class StationSummary:
    """`shapes` is what the record says of each distribution's shape, and `by_year` the record
    itself."""

    member: Member | None
    shapes: dict[str, Evidence] = field(default_factory=dict)
    by_year: dict[int, float] = field(default_factory=dict)


def membership(sample: Sample, settings: FitSettings) -> Member | None:
    """None for a station that has no sample."""
    if sample.failure or sample.over_threshold or not sample.gauged:
        return None
    pool, fitter = Pool.of(sample), Fitter(sample, settings)
    if sample.excluded_from_pool:
        return Member(pool, "excluded")
    if any(notice.code in ("regulated", "regulated-river") for notice in sample.notices):
        return Member(pool, "regulated")
    if flaw := flaw_of(fitter):
        return Member(pool, flaw)
    ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    has_zero = sample.variable != "level" and ordered[zeros] > 0
    site = Site.of(ordered[zeros:]) if has_zero and len(ordered) - zeros > 4 else None
    return Member(pool, None, len(ordered) - zeros, site)


def flaw_of(fitter: Fitter) -> Literal["short", "degenerate"] | None:
    if len(fitter.values) < fitter.settings.min_years:
        return "short"
    try:
        ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    except HydrofreqError:
        return "degenerate"
    notices = (*fitter.sample.notices, *record_notices(fitter))
    in_doubt = any(notice.severity == "critical" for notice in notices)
    repetitive = 4 * len(np.unique(ordered)) < min(len(ordered), 40)
    return "degenerate" if in_doubt or repetitive or 2 * zeros > len(ordered) else None


def summarise_station(
    sample: Sample, settings: FitSettings, distributions: Sequence[str], draws: int = DRAWS
) -> StationSummary:
    """From the gauged years alone. A distribution that cannot be fitted to them learns nothing."""
    member = membership(sample, settings)
    if member is None or member.left_out:
        return StationSummary(member)
    fitter, shapes = Fitter(sample, settings), {}
    for name in distributions:
        with suppress(HydrofreqError):
            shapes[name] = evidence(fitter.fit(f"{name}/lmoments"), draws, settings.seed)
    dated = zip(sample.gauged, fitter.values.tolist(), strict=True)
    return StationSummary(
        member, shapes, {o.year: value for o, value in dated if o.year is not None}
    )


def estimate_pools(
    summaries: Mapping[str, StationSummary],
    priors: Sequence[str],
    curves: Sequence[str],
    seed: int,
    regions: int | None = None,
) -> dict[str, PooledPriors]:
    """For each station: the learnt prior of the distributions in `priors`, and the growth of
    `curves` with its errors in so many simulated `regions`."""
    pools: dict[Pool, dict[str, StationSummary]] = defaultdict(dict)
    for station, station_summary in summaries.items():
        if station_summary.member:
            pools[station_summary.member.pool][station] = station_summary
    pooled_priors = dict.fromkeys(summaries, PooledPriors())
    for pool, own in pools.items():
        common = _priors(pool, [*own.values()], priors)
        pooled_priors |= {
            s: replace(common, growth={}, refusals=dict(common.refusals)) for s in own
        }
        if curves:
            _add_growth(pool, own, curves, seed, regions, pooled_priors)
    return pooled_priors


def _priors(
    pool: Pool, summaries: Sequence[StationSummary], distributions: Sequence[str]
) -> PooledPriors:
    pooled = PooledPriors()
    for name in distributions:
        records = [
            station_summary.shapes[name]
            for station_summary in summaries
            if name in station_summary.shapes
        ]
        general = pool.general_prior(name)
        try:
            prior = learn_prior(
                distribution_named(name, pool.extreme), records, general and Prior(*general)
            )
            pooled.priors[name] = general if general and not records else (prior.mean, prior.sd)
            if len(records) < IMAGINARY_STATIONS:
                pooled.sources[name] = "few" if records else "general"
        except HydrofreqError as error:
            pooled.refusals[f"{name}/bayes"] = error.message
    return pooled


def _add_growth(
    pool: Pool,
    summaries: Mapping[str, StationSummary],
    distributions: Sequence[str],
    seed: int,
    regions: int | None,
    pooled_priors: dict[str, PooledPriors],
) -> None:
    sites = {s: t.member.site for s, t in summaries.items() if t.member and t.member.site}
    outside = msg(
        "The index flood is for the stations that form the region. This one is regulated, "
        "excluded or degenerate, or its values have no true zero."
    )
    correlation = mean_correlation([summaries[station].by_year for station in sites])
    for name in distributions:
        for station in summaries.keys() - sites.keys():
            pooled_priors[station].refusals[f"{name}/index-flood"] = outside
        try:
            region = Region(sites, extreme=pool.extreme, correlation=correlation, seed=seed)
            for station in sites:
                pooled_priors[station].growth[name] = region.growth_at(station, name, regions)
        except HydrofreqError as error:
            for station in sites:
                pooled_priors[station].refusals[f"{name}/index-flood"] = error.message
