"""Which pool a station belongs to, and which prior or growth curve its candidates are given."""

from dataclasses import dataclass

from hydrofreq.analysis.results import PooledPriors, UsedPrior
from hydrofreq.analysis.settings import FitSettings
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Variable
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import GENERAL_PRIORS, Extreme


@dataclass(frozen=True)
class Pool:
    """The stations of one region, or of none, whose values are of one kind."""

    region: str | None
    variable: Variable
    extreme: Extreme
    duration_days: int

    @staticmethod
    def of(sample: Sample) -> "Pool":
        return Pool(
            sample.station.region, sample.variable, sample.extreme, sample.duration_days or 1
        )

    @property
    def quantity(self) -> str:
        return f"{self.variable} {self.extreme}" + f" {self.duration_days}-day" * (
            self.duration_days > 1
        )

    @property
    def name(self) -> str:
        return self.region or self.quantity

    @property
    def full_name(self) -> str:
        """For a region that holds values of several kinds."""
        return f"{self.region} ({self.quantity})" if self.region else self.quantity

    def general_prior(self, distribution: str) -> tuple[float, float] | None:
        applies = self.extreme == "maximum" and self.variable in ("flow", "rainfall")
        return GENERAL_PRIORS.get(distribution) if applies else None


def prior_for(
    distribution: str, sample: Sample, settings: FitSettings, pooled: PooledPriors | None
) -> UsedPrior:
    pool = Pool.of(sample)
    if settings.shape_prior == "network":
        priors_of_pool = require_pooled(pooled, f"{distribution}/bayes")
        return UsedPrior(
            *priors_of_pool.priors[distribution],
            priors_of_pool.sources.get(distribution, "network"),
        )
    if own := [
        prior for prior in settings.own_priors if prior.distribution in (distribution, None)
    ]:
        for name in (pool.full_name, pool.name, ""):
            for prior in own:
                if (prior.region or "").casefold() == name.casefold():
                    return UsedPrior(prior.mean, prior.sd, "config")
        raise HydrofreqError(msg("shape_prior gives none for the pool “{pool}”.", pool=pool.name))
    if general := pool.general_prior(distribution):
        return UsedPrior(*general, "general")
    raise HydrofreqError(
        msg(
            "The general prior is for maxima of flow or rainfall, by gev or glo. Set shape_prior "
            "to a mean and sd or to network, or state the source's variable."
        )
    )


def require_pooled(pooled: PooledPriors | None, candidate: str) -> PooledPriors:
    if pooled is None:
        raise HydrofreqError(
            msg("{candidate} needs other stations here: run it on a network.", candidate=candidate)
        )
    if candidate in pooled.refusals:
        raise HydrofreqError(pooled.refusals[candidate])
    return pooled
