"""What the fit, gumbel_test and intervals stages find. Reports print these and compute nothing.

None is "no value"; no field holds NaN or infinity. A candidate is named `distribution/estimator`.
An `aep` is the yearly chance of a more extreme value: higher for maxima, lower for minima.
"""

from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from pydantic import Field

from hydrofreq.core.messages import GRAVEST_FIRST, Message, Notice, Severity
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import entry_of
from hydrofreq.stats.regional.growth import Growth

Status = Literal["ok", "not_fitted", "failed"]
PriorSource = Literal["general", "few", "network", "config"]
"""`few` is learnt from so few stations that the general prior outweighs them."""


@dataclass(frozen=True)
class Summary:
    """The gauged sample. The L-moments are those of the non-zero values when zeros are a mass."""

    n: int
    zeros: int
    mean: float
    standard_deviation: float
    l1: float
    l2: float
    l_skewness: float
    l_kurtosis: float


@dataclass(frozen=True)
class PooledPriors:
    """What a station takes from its pool, by distribution. `refusals` say why a candidate gets
    nothing.

    It holds nothing else of the pool, so that it changes only when a figure would.
    """

    priors: dict[str, tuple[float, float]] = field(default_factory=dict)
    growth: dict[str, Growth] = field(default_factory=dict)
    refusals: dict[str, Message] = field(default_factory=dict)
    sources: dict[str, PriorSource] = field(default_factory=dict)


@dataclass(frozen=True)
class UsedPrior:
    mean: float
    sd: float
    source: PriorSource
    conflicts: bool = False
    """Whether fewer than 1 river in 100 that follows it would give such a record."""


@dataclass(frozen=True)
class CandidateFit:
    """One distribution by one estimator, or the reason why it could not be fitted."""

    name: str
    failure: Message | None = None
    parameters: dict[str, float] = field(default_factory=dict)
    lower_bound: float | None = None
    upper_bound: float | None = None
    uses_history: bool = False
    anderson_darling: float | None = None
    anderson_darling_p: float | None = None
    aic: float | None = None
    bic: float | None = None
    notes: tuple[Message, ...] = ()
    prior: UsedPrior | None = None
    solution: dict[str, float] = field(default_factory=dict)
    """What the estimator found, on its working scale, so that later stages need not fit again.
    Where it is empty, they do."""


@dataclass(frozen=True)
class Screening:
    """One test of the record, with its finding (or why it was skipped) in words."""

    name: Literal["mann-kendall", "pettitt", "wald-wolfowitz", "low-outliers"]
    finding: Message
    skipped: bool = False
    significant: bool = False
    p_value: float | None = None
    statistics: dict[str, float] = field(default_factory=dict)
    variant: Literal["single", "fixed", "zeros"] | None = None
    """What took the place of the multiple Grubbs-Beck test, if anything did."""


@dataclass(frozen=True)
class Position:
    """Where `Sample.observations[observation]` is plotted. Rank 1 is the most extreme."""

    observation: int
    rank: int
    aep: float
    low_outlier: bool = False


@dataclass(frozen=True)
class Fits:
    """The fit stage. For `tables_only`, this stage and the later ones leave out what only a report
    would show: the measures of fit, the other interval methods, curves, ranks, events and risks."""

    status: Status
    reason: Message | None = None
    summary: Summary | None = None
    candidates: tuple[CandidateFit, ...] = ()
    screening: tuple[Screening, ...] = ()
    plotting_position: str | None = None
    positions: tuple[Position, ...] = ()
    notices: tuple[Notice, ...] = ()
    pooled: Annotated[PooledPriors | None, Field(alias="loan")] = None
    """What the station took from its pool. Stage files keep it under its released key."""
    tables_only: bool = False


@dataclass(frozen=True)
class ShapeTest:
    """A test of k = 0. `z` and the exact p-value are the PWM test's, `deviance` the other's."""

    method: Literal["pwm", "likelihood-ratio", "excesses"]
    k: float
    p_value: float
    level: float
    rejected: bool
    z: float | None = None
    exact_p_value: float | None = None
    deviance: float | None = None


@dataclass(frozen=True)
class UsedSkew:
    """The skew of the logarithms in a Bulletin 17C fit, and what the station alone gives."""

    option: Literal["station", "weighted", "regional"]
    value: float
    station: float


@dataclass(frozen=True)
class Adoption:
    """The gumbel_test stage. `candidate` gives the estimates, `interval_from` their limits.

    `reason` says in a sentence why the candidate was adopted, or why none was.
    """

    status: Status
    reason: Message | None = None
    test: ShapeTest | None = None
    historical_test: ShapeTest | None = None
    candidate: str | None = None
    interval_from: str | None = None
    notices: tuple[Notice, ...] = ()
    skew: UsedSkew | None = None


@dataclass(frozen=True)
class Estimate:
    """A figure with its confidence limits."""

    value: float | None
    lower: float | None = None
    upper: float | None = None

    @property
    def on_a_limit(self) -> bool:
        """Whether a limit was moved to hold the value. At zero both merely stop at the floor."""
        return bool(self.value) and self.value in (self.lower, self.upper)


@dataclass(frozen=True)
class Levels:
    """One candidate's return levels by one interval method, in the order of `return_periods`.

    `note` says why limits are missing, or what else to know of them.
    """

    candidate: str
    method: str
    levels: tuple[Estimate, ...]
    parameters: dict[str, Estimate] = field(default_factory=dict)
    note: Message | None = None
    failed_draws: int = 0


@dataclass(frozen=True)
class Curves:
    """Lines for the frequency plot, each with one value for each of `return_periods`."""

    return_periods: tuple[float, ...]
    candidates: dict[str, tuple[float | None, ...]]
    lower: tuple[float | None, ...]
    upper: tuple[float | None, ...]
    gauged_only: tuple[float | None, ...] = ()


@dataclass(frozen=True)
class ShapeCurves:
    """Densities of the shape: before the record, by the record alone, and by both."""

    shapes: tuple[float, ...]
    prior: tuple[float, ...]
    record: tuple[float, ...]
    posterior: tuple[float, ...]


@dataclass(frozen=True)
class Rank:
    """For one of `Fits.positions`: the adopted distribution's value there, and the beta band of its
    aep."""

    fitted: float | None
    aep_lower: float | None
    aep_upper: float | None


@dataclass(frozen=True)
class Event:
    """The return period of `Sample.observations[observation]`; None where it has no finite one.

    That is Brunet-Moret's recurrence time. `return_time` is his other one (section 6), twice as
    long: the mean length of that gap between two such events in which a given date falls.
    """

    observation: int
    return_period: Estimate
    return_time: float | None = None


@dataclass(frozen=True)
class Assessment:
    """The return period of a value named under `assess`, here in the sample's unit."""

    value: float
    return_period: Estimate


@dataclass(frozen=True)
class Risk:
    """Over one design life: the chance of meeting each of `return_periods` at least once, and the
    return period and level that hold that chance to `accepted`."""

    years: int
    chances: tuple[float, ...]
    accepted: float
    return_period: float
    level: Estimate


@dataclass(frozen=True)
class AtThreshold:
    """The mean excess and the headline level, had the threshold been this one."""

    threshold: float
    mean_excess: Estimate
    level: Estimate


@dataclass(frozen=True)
class ThresholdResults:
    """`dispersion` is the variance of the yearly counts over their mean, which is 1 for events at
    random times. `annual` is the design table that the annual maxima give."""

    sweep: tuple[AtThreshold, ...]
    dispersion: float | None = None
    dispersion_p: float | None = None
    annual: Levels | None = None


@dataclass(frozen=True)
class TrendModel:
    """`p_value` is that of the likelihood ratio against the same distribution without a trend."""

    distribution: str
    stationary: bool
    failure: Message | None = None
    parameters: dict[str, Estimate] = field(default_factory=dict)
    log_likelihood: float | None = None
    aic: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class ChangingRisk:
    """Over a design life: the chance of the design table's headline value, and the level that
    holds the chance to the accepted one."""

    years: int
    chance: float
    level: float | None


@dataclass(frozen=True)
class TrendResults:
    """`level` is the headline value `at` those covariates, and `stationary` that of the same
    distribution and estimator without them. `medians` and `levels` are those of each of `years`.

    Where only the screening called for it, there are no `models` and no `risks`.
    """

    candidate: str
    location: tuple[str, ...]
    scale: tuple[str, ...]
    at: dict[str, float]
    level: float
    stationary: float | None
    years: tuple[int, ...]
    medians: tuple[float, ...]
    levels: tuple[float, ...]
    models: tuple[TrendModel, ...] = ()
    risks: tuple[ChangingRisk, ...] = ()
    continues: bool = False
    """Whether the risks let the trend go on through the design life."""
    accepted_risk: float | None = None
    """The chance to which the `level` of each of `risks` holds."""


@dataclass(frozen=True)
class Intervals:
    """The intervals stage.

    `design` is the headline table. `candidates` has every fitted candidate with its own interval,
    `methods` the headline distribution by each interval method, and `gauged_only` the design table
    without the historical information, where there is some. `event_method` is the interval method
    of `events` and `assessments`, which may differ from the design table's. `predictive` has the
    predictive level of each row, where its interval gives one. Where the adopted fit borrows from
    other rivers, `record_alone` is the same distribution without them.
    """

    status: Status
    reason: Message | None = None
    confidence: float | None = None
    return_periods: tuple[float, ...] = ()
    design: Levels | None = None
    candidates: tuple[Levels, ...] = ()
    methods: tuple[Levels, ...] = ()
    gauged_only: Levels | None = None
    curves: Curves | None = None
    ranks: tuple[Rank, ...] = ()
    events: tuple[Event, ...] = ()
    risks: tuple[Risk, ...] = ()
    assessments: tuple[Assessment, ...] = ()
    event_method: str | None = None
    notices: tuple[Notice, ...] = ()
    predictive: tuple[float | None, ...] = ()
    record_alone: Levels | None = None
    shape: ShapeCurves | None = None
    over_threshold: ThresholdResults | None = None
    trend: TrendResults | None = None


@dataclass(frozen=True)
class StationResult:
    """All that is known of a station. Each stage passes a status other than `ok` on to the next."""

    sample: Sample
    fits: Fits
    adoption: Adoption
    intervals: Intervals

    @property
    def status(self) -> Status:
        return self.intervals.status

    @property
    def reason(self) -> Message | None:
        return self.intervals.reason

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Every stage's warnings, gravest first."""
        stages = (self.sample, self.fits, self.adoption, self.intervals)
        # The intervals stage may say by how much a trend matters, in place of the screening's word.
        said = any(notice.code == "trend" for notice in self.intervals.notices)
        superseded = [n for n in self.fits.notices if said and n.code in ("trend", "shift")]
        found = (n for stage in stages for n in stage.notices if n not in superseded)
        # Borrowing is the remedy for a short record, and the interval shows what doubt is left.
        if self.adoption.candidate and entry_of(self.adoption.candidate).borrows:
            found = (replace(n, severity="note") if n.code == "short-record" else n for n in found)
        return tuple(sorted(found, key=lambda notice: GRAVEST_FIRST.index(notice.severity)))

    @property
    def severity(self) -> Severity | None:
        """That of the gravest warning, if there is any."""
        return next((notice.severity for notice in self.notices), None)
