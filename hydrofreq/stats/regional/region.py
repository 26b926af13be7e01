"""A region, and what can be asked of it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.stats import inputs
from hydrofreq.stats.arrays import Array
from hydrofreq.stats.catalogue import GENERAL_PRIORS, Extreme, in_lower_case, why_not_candidate
from hydrofreq.stats.distributions import DISTRIBUTIONS, Distribution, distribution_named
from hydrofreq.stats.errors import ArgumentError, FitError, SampleError
from hydrofreq.stats.estimators.bayes import evidence
from hydrofreq.stats.estimators.several_shapes import no_match
from hydrofreq.stats.fitting import fit
from hydrofreq.stats.occurrence import Annual
from hydrofreq.stats.priors import Prior, learn_prior
from hydrofreq.stats.regional import growth, sites
from hydrofreq.stats.regional.homogeneity import Homogeneity, homogeneity, regional_ratios
from hydrofreq.stats.regional.sites import Site
from hydrofreq.stats.regional.tables import by_station

HETEROGENEOUS, POSSIBLY_HETEROGENEOUS = 2.0, 1.0
"""The values of H1 from which Hosking and Wallis call a region so."""
_SIMULATED_VALUES = 20_000_000


class Region:
    """Stations that are taken to share one distribution, but for their means.

    `hydrofreq.region` builds one from their annual values. From published L-moments, give a `Site`
    for each station. Simulations depend on the seed and the stations alone.
    """

    def __init__(
        self,
        stations: Mapping[str, Site],
        *,
        extreme: Extreme = "maximum",
        correlation: float | None = None,
        draws: int = 500,
        seed: int = 0,
        values: Mapping[str, Array] | None = None,
    ) -> None:
        if len(stations) < 2:
            raise SampleError(msg("A region needs at least two stations."))
        self.sites = dict(stations)
        self.correlation = correlation
        """The mean correlation between the stations' annual values; None if it is not known."""
        self._extreme, self._values = extreme, values or {}
        self._draws = inputs.whole_number(draws, "draws", 20)
        self._seed = inputs.whole_number(seed, "seed", 0)
        self._sites = sorted(self.sites.values())
        self._simulated: dict[tuple[str, int | None], growth.Regions] = {}

    def __repr__(self) -> str:
        return f"<Region of {len(self.sites)} stations, H1 = {self.heterogeneity[0]:.1f}>"

    @property
    def ratios(self) -> tuple[float, ...]:
        """The regional L-CV, L-skewness, L-kurtosis and fifth ratio, weighted by record length."""
        return tuple(regional_ratios(self._sites).tolist())

    @cached_property
    def discordancy(self) -> dict[str, float]:
        """D of each station. It needs five stations, and is NaN with fewer."""
        return dict(
            zip(self.sites, sites.discordancy([*self.sites.values()]).tolist(), strict=True)
        )

    @property
    def discordant(self) -> list[str]:
        """The stations whose D passes the critical value, the most discordant first."""
        critical = sites.critical_discordancy(len(self.sites))
        found = [station for station, d in self.discordancy.items() if d >= critical]
        return sorted(found, key=lambda station: -self.discordancy[station])

    @cached_property
    def _homogeneity(self) -> Homogeneity:
        return homogeneity(self._sites, self._draws, self._seed)

    @property
    def heterogeneity(self) -> tuple[float, float, float]:
        """H1, H2 and H3. From an H1 of 2 on, the region is definitely heterogeneous."""
        return self._homogeneity.h

    @cached_property
    def z(self) -> dict[str, float]:
        """The goodness of fit Z of gev, glo, gno, pe3 and gpa. It is adequate where |Z| <= 1.64.

        For minima, gev and gpa are tested as they are fitted: to the mirrored values.
        """
        z = self._homogeneity.z
        if self._extreme == "maximum":
            return z
        mirrored = [site._replace(t3=-site.t3, t5=-site.t5) for site in self._sites]
        of_mirrored = homogeneity(mirrored, self._draws, self._seed).z
        return {
            name: of_mirrored[name] if DISTRIBUTIONS[name].for_maxima else z[name] for name in z
        }

    def growth_curve(self, distribution: str, return_period: ArrayLike) -> float | Array:
        """The regional quantile over the mean, for each return period."""
        chosen, theta = self._distribution(distribution).matching(np.array([1, *self.ratios]))
        if not theta.is_valid():
            raise FitError(no_match(chosen.name))
        log_odds = self._log_odds(return_period)
        return inputs.like_input(chosen.from_working(chosen.working_quantile(log_odds, theta)))

    def growth_bounds(
        self,
        distribution: str,
        return_period: ArrayLike,
        confidence: float = 0.90,
        *,
        lcv_range: float | None = None,
        draws: int | None = None,
    ) -> tuple[float | Array, float | Array]:
        """Simulated bounds of the growth curve at a station. They undo its bias, so they need not
        hold it. By default the stations' L-CV are spread as far as the observed ones suggest."""
        curve, log_odds = (
            self.growth_curve(distribution, return_period),
            self._log_odds(return_period),
        )
        regions = self._simulate(distribution, lcv_range, draws)
        share = (1 - inputs.probability(confidence, "confidence")) / 2
        errors = [regions.growth_errors(one) for one in log_odds.reshape(-1, 1)]
        high, low = np.transpose([np.quantile(e, [1 - share, share]) for e in errors])
        lower, upper = (np.asarray(curve / side.reshape(log_odds.shape)) for side in (high, low))
        return inputs.like_input(lower), inputs.like_input(upper)

    def growth_at(self, station: str, distribution: str, draws: int | None = None) -> growth.Growth:
        """All that the `index-flood` estimator needs for one of the stations."""
        self.growth_curve(distribution, 2)
        if (distribution, draws) not in self._simulated:
            self._simulated[distribution, draws] = self._simulate(distribution, None, draws)
        side, place = (
            1 if self._extreme == "maximum" else -1,
            self._sites.index(self.sites[station]),
        )
        errors = self._simulated[distribution, draws].site_errors(place, side)
        return growth.Growth(len(self.sites), self.ratios, side, errors, self._cautions(station))

    def growth_of(self, ordered: Array, distribution: str) -> growth.Growth:
        """Find the station that has these ordered values, and return its `growth_at`."""
        for station, values in self._values.items():
            if np.array_equal(values, ordered):
                return self.growth_at(station, distribution)
        raise ArgumentError(msg("These values are not those of a station of the region."))

    def shape_prior(self, distribution: str = "gev") -> Prior:
        """The mean and standard deviation of the shape among the stations: a prior for `bayes`."""
        name = in_lower_case(distribution)
        if reason := why_not_candidate(name, "bayes"):
            raise ArgumentError(reason)
        if not self._values:
            raise ArgumentError(msg("A prior is learnt from values, and not from L-moments alone."))
        records = [
            evidence(fit(values, name, extreme=self._extreme), seed=self._seed)
            for values in sorted(self._values.values(), key=len)
        ]
        general = GENERAL_PRIORS.get(name) if self._extreme == "maximum" else None
        return learn_prior(
            distribution_named(name, self._extreme), records, general and Prior(*general)
        )

    def _distribution(self, distribution: str) -> Distribution:
        if reason := why_not_candidate(in_lower_case(distribution), "index-flood", self._extreme):
            raise ArgumentError(reason)
        return distribution_named(in_lower_case(distribution), self._extreme)

    def _log_odds(self, return_period: ArrayLike) -> Array:
        return np.asarray(
            Annual(self._extreme, 0, 1).log_odds(inputs.return_periods(return_period))
        )

    def _simulate(self, name: str, lcv_range: float | None, draws: int | None) -> growth.Regions:
        if lcv_range is None:
            lcv_range = np.sqrt(12) * self._homogeneity.excess_spread
        affordable = _SIMULATED_VALUES // sum(site.n for site in self._sites)
        count = inputs.whole_number(draws or min(max(affordable, 500), 4000), "draws", 20)
        correlation = min(max(self.correlation or 0, 0), 1)
        return growth.simulate(
            self._sites, self._distribution(name), correlation, lcv_range, count, self._seed
        )

    def _cautions(self, station: str) -> tuple[Message, ...]:
        """The reasons to distrust this station's index-flood estimate or its limits."""
        cautions = []
        if (h := self.heterogeneity[0]) >= HETEROGENEOUS:
            cautions.append(
                msg(
                    "The region is heterogeneous (H1 = {h:.1f}): one growth curve does not suit "
                    "all its stations.",
                    h=h,
                )
            )
        if station in self.discordant:
            cautions.append(
                msg(
                    "This station is discordant with its region (D = {d:.1f}).",
                    d=self.discordancy[station],
                )
            )
        if self.correlation is None:
            cautions.append(
                msg(
                    "The stations share too few known years, so the limits take them as "
                    "independent."
                )
            )
        return tuple(cautions)


def region(
    stations: Mapping[Any, Any],
    extreme: Extreme = "maximum",
    *,
    correlation: float | None = None,
    draws: int = 500,
    seed: int = 0,
) -> Region:
    """Analyse a region, from each station's annual values.

    Args:
        stations: The values by station id, or a DataFrame with a column for each and the years
            as its index or in a column. Give Series or dicts by year, so that the correlation
            between the stations is known. There, NaN is a missing year. Zeros are a probability
            mass, and stay out of the L-moments.
        extreme: `"maximum"` or `"minimum"`.
        correlation: The mean correlation between the stations, in place of the observed one.
        draws: The number of regions simulated for H and Z.
        seed: The seed of every simulation.
    """
    values, dated = {}, []
    for station, given in by_station(stations).items():
        try:
            if hasattr(given, "items"):
                given = given.dropna() if hasattr(given, "dropna") else given
                inputs.check_annual(given)
                known = [
                    (getattr(y, "year", y), x) for y, x in given.items() if x is not None and x == x
                ]
                dated += [dict(known)] * all(
                    isinstance(y, int | np.integer) and y > 999 for y, _ in known
                )
                given = [x for _, x in known]
            ordered, zeros = inputs.annual_sample(given, nonnegative=True)
        except HydrofreqError as error:
            reason = msg("Station {station}: {why}", station=str(station), why=error.message)
            raise SampleError(reason) from error
        values[station] = ordered[zeros:]
    if correlation is None and dated:
        correlation = sites.mean_correlation(dated)
    summaries = {station: Site.of(ordered) for station, ordered in values.items()}
    extreme = in_lower_case(extreme)
    return Region(
        summaries, extreme=extreme, correlation=correlation, draws=draws, seed=seed, values=values
    )
