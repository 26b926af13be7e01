"""Which pool a station belongs to, and which prior or growth curve its candidates are given."""

from dataclasses import dataclass

from hydrofreq.analysis.results import PooledPriors, UsedPrior
from hydrofreq.analysis.settings import FitSettings
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.record import Variable
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import GENERAL_PRIORS, Extreme
from hydrofreq.stats.ungauged.prior import CatchmentPrior


@dataclass(frozen=True)
class Pool:
    """Identifies a group of stations that share information: same region, same kind of value.

    Stations without a region form pools of their own.
    """

    region: str | None
    variable: Variable
    extreme: Extreme
    duration_days: int

    @staticmethod
    def of(sample: Sample) -> "Pool":
        """The pool to which this sample's station belongs."""
        return Pool(
            sample.station.region, sample.variable, sample.extreme, sample.duration_days or 1
        )

    @property
    def quantity(self) -> str:
        """The kind of value in words, such as `flow maximum` or `flow minimum 7-day`."""
        if self.duration_days > 1:
            return f"{self.variable} {self.extreme} {self.duration_days}-day"
        return f"{self.variable} {self.extreme}"

    @property
    def name(self) -> str:
        """The pool's short name: its region, or its quantity if it has no region."""
        return self.region or self.quantity

    @property
    def full_name(self) -> str:
        """The region and the quantity, for a region that has several pools."""
        return f"{self.region} ({self.quantity})" if self.region else self.quantity

    def general_prior(self, distribution: str) -> tuple[float, float] | None:
        """The built-in mean and standard deviation of the shape, if they apply to this pool."""
        applies = self.extreme == "maximum" and self.variable in ("flow", "rainfall")
        return GENERAL_PRIORS.get(distribution) if applies else None


def prior_for(
    distribution: str, sample: Sample, settings: FitSettings, pooled: PooledPriors | None
) -> UsedPrior:
    """The shape prior of a station's `bayes` candidate: its pool's, the config's or the general.

    Raises HydrofreqError if the settings give the station none.
    """
    pool = Pool.of(sample)
    if settings.shape_prior == "network":
        pooled = require_pooled(pooled, f"{distribution}/bayes")
        mean, sd = pooled.priors[distribution]
        return UsedPrior(mean, sd, pooled.sources.get(distribution, "network"))
    own = [prior for prior in settings.own_priors if prior.distribution in (distribution, None)]
    if own:
        # The prior that names the pool most exactly wins. One without a region serves any pool.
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


def size_prior_for(
    distribution: str, settings: FitSettings, pooled: PooledPriors | None
) -> CatchmentPrior | None:
    """The prior from like catchments, if the settings ask for it and the station has one.

    It is for the GEV alone, and holds the pool's prior on the shape.
    """
    size = pooled.size if pooled and settings.size_prior and distribution == "gev" else None
    if size and size.is_refused and size.why_not:
        raise HydrofreqError(size.why_not)
    return size.prior if size else None


def require_pooled(pooled: PooledPriors | None, candidate: str) -> PooledPriors:
    """Return the station's pooled priors, or raise the reason why this candidate has none."""
    if pooled is None:
        raise HydrofreqError(
            msg("{candidate} needs other stations here: run it on a network.", candidate=candidate)
        )
    if candidate in pooled.refusals:
        raise HydrofreqError(pooled.refusals[candidate])
    return pooled
