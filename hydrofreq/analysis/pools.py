"""Regional pooling: summarise each station, then estimate each pool's priors and growth curves."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from hydrofreq.analysis.borrowing import Pool
from hydrofreq.analysis.catchments.gauges import Gauge, gauge_of
from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.notices.record import record_notices
from hydrofreq.analysis.results import BorrowedSize, PooledPriors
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
    """A station's place in its pool. It contributes unless `left_out` gives a reason.

    `site` holds its L-moment ratios for regional analysis. Only positive values that have a true
    zero give one, since the L-CV needs that.
    """

    pool: Pool
    left_out: LeftOut | None = None
    years: int = 0
    site: Site | None = None


@dataclass(frozen=True)
class StationSummary:
    """What one station contributes to its pool: the result of the evidence stage.

    `shapes` has the record's likelihood of the shape, by distribution. `by_year` has the values,
    from which the correlation between stations is found. `gauge` is the station as a catchment,
    where it can be one. If it `borrows_size`, `descriptors` is its setting of that name.
    """

    member: Member | None
    shapes: dict[str, Evidence] = field(default_factory=dict)
    by_year: dict[int, float] = field(default_factory=dict)
    gauge: Gauge | None = None
    borrows_size: bool = False
    descriptors: tuple[str, ...] | None = None


def membership(sample: Sample, settings: FitSettings) -> Member | None:
    """Find a station's pool, and whether it contributes to it. None without an annual sample."""
    if sample.failure or sample.over_threshold or not sample.gauged:
        return None
    pool = Pool.of(sample)
    if sample.excluded_from_pool:
        return Member(pool, "excluded")
    if any(notice.code in ("regulated", "regulated-river") for notice in sample.notices):
        return Member(pool, "regulated")
    fitter = Fitter(sample, settings)
    if reason := why_unusable(fitter):
        return Member(pool, reason)
    ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    values = ordered[zeros:]
    has_true_zero = sample.variable != "level" and values[0] > 0
    # A site's fifth L-moment needs five values.
    site = Site.of(values) if has_true_zero and len(values) >= 5 else None
    return Member(pool, years=len(values), site=site)


def why_unusable(fitter: Fitter) -> Literal["short", "degenerate"] | None:
    """Say why a record is unfit for a pool or a backtest, or return None if it is fit.

    It is `degenerate` if it cannot be fitted, has a critical notice, has very few different
    values, or is mostly zeros.
    """
    if len(fitter.values) < fitter.settings.min_years:
        return "short"
    try:
        ordered, zeros = annual_sample(fitter.values, fitter.nonnegative)
    except HydrofreqError:
        return "degenerate"
    notices = (*fitter.sample.notices, *record_notices(fitter))
    is_critical = any(notice.severity == "critical" for notice in notices)
    is_repetitive = len(np.unique(ordered)) < min(len(ordered) / 4, 10)
    is_mostly_zero = zeros > len(ordered) / 2
    return "degenerate" if is_critical or is_repetitive or is_mostly_zero else None


def summarise_station(
    sample: Sample, settings: FitSettings, distributions: Sequence[str], draws: int = DRAWS
) -> StationSummary:
    """Run the evidence stage: summarise a station's gauged years for its pool.

    The station contributes nothing on the shape of a distribution that cannot be fitted to it.
    """
    member = membership(sample, settings)
    summary = StationSummary(
        member, borrows_size=bool(settings.size_prior), descriptors=settings.descriptors
    )
    if member is None or member.left_out:
        return summary
    fitter = Fitter(sample, settings)
    shapes = {}
    for name in distributions:
        with suppress(HydrofreqError):
            shapes[name] = evidence(fitter.fit(f"{name}/lmoments"), draws, settings.seed)
    dated = zip(sample.gauged, fitter.values.tolist(), strict=True)
    by_year = {o.year: value for o, value in dated if o.year is not None}
    return replace(summary, shapes=shapes, by_year=by_year, gauge=gauge_of(sample))


def estimate_pools(
    summaries: Mapping[str, StationSummary],
    priors: Sequence[str],
    curves: Sequence[str],
    seed: int,
    regions: int | None = None,
) -> dict[str, PooledPriors]:
    """Run the pool stage: group the stations into pools, and return what each takes from its own.

    `priors` names the distributions that need a shape prior, and `curves` those that need a growth
    curve. `regions` is the number of simulated regions behind a growth curve's errors.
    """
    pools: dict[Pool, dict[str, StationSummary]] = defaultdict(dict)
    for station, summary in summaries.items():
        if summary.member:
            pools[summary.member.pool][station] = summary
    pooled_priors = dict.fromkeys(summaries, PooledPriors())
    for pool, members in pools.items():
        common = estimate_priors(pool, list(members.values()), priors)
        for station in members:  # Each gets dicts of its own, which `_add_growth` fills.
            pooled_priors[station] = replace(common, growth={}, refusals=dict(common.refusals))
        if curves:
            _add_growth(pool, members, curves, seed, regions, pooled_priors)
        if "gev" in common.priors:
            for station, size in _borrowed_sizes(members, Prior(*common.priors["gev"])).items():
                pooled_priors[station] = replace(pooled_priors[station], size=size)
    return pooled_priors


def _borrowed_sizes(members: Mapping[str, StationSummary], shape: Prior) -> dict[str, BorrowedSize]:
    """For the stations of one pool that ask for it, what like catchments say of their floods."""
    borrowers = {station: summary for station, summary in members.items() if summary.borrows_size}
    if not borrowers:
        return {}
    from hydrofreq.analysis.catchments.sizes import SizeLender  # Loads SciPy's optimisers.

    lender = SizeLender([own.gauge for own in members.values() if own.gauge], shape)
    sizes = {}
    for station, summary in borrowers.items():
        if summary.gauge:
            sizes[station] = lender.size_of(summary.gauge, summary.descriptors)
        elif summary.member and summary.member.left_out:
            why = msg("It is regulated, excluded or degenerate, and so unlike the other gauges.")
            sizes[station] = BorrowedSize(why_not=why)
        else:
            why = msg("That needs maxima of flow, and an area and a position in the station sheet.")
            sizes[station] = BorrowedSize(why_not=why)
    return sizes


def estimate_priors(
    pool: Pool, summaries: Sequence[StationSummary], distributions: Sequence[str]
) -> PooledPriors:
    """Estimate one pool's shape prior for each distribution, or record why it has none."""
    pooled = PooledPriors()
    for name in distributions:
        records = [summary.shapes[name] for summary in summaries if name in summary.shapes]
        general = pool.general_prior(name)
        if general and not records:
            pooled.priors[name] = general
            pooled.sources[name] = "general"
            continue
        start = Prior(*general) if general else None
        try:
            prior = learn_prior(distribution_named(name, pool.extreme), records, start)
        except HydrofreqError as error:
            pooled.refusals[f"{name}/bayes"] = error.message
            continue
        pooled.priors[name] = (prior.mean, prior.sd)
        if len(records) < IMAGINARY_STATIONS:
            pooled.sources[name] = "few"
    return pooled


def _add_growth(
    pool: Pool,
    summaries: Mapping[str, StationSummary],
    distributions: Sequence[str],
    seed: int,
    regions: int | None,
    pooled_priors: dict[str, PooledPriors],
) -> None:
    """Add each station's growth curves to `pooled_priors`, or the reason why it has none."""
    sites = {
        station: summary.member.site
        for station, summary in summaries.items()
        if summary.member and summary.member.site
    }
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
