"""The results of the fit, gumbel_test and intervals stages, as they are stored in stage files.

Reports print these and compute nothing. None is "no value"; no field holds NaN or infinity. A
candidate is named `distribution/estimator`. An `aep` is the yearly chance of a more extreme value:
higher for maxima, lower for minima.
"""

from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from pydantic import Field

from hydrofreq.analysis.settings import Allowance, DesignBasis
from hydrofreq.core.messages import GRAVEST_FIRST, Message, Notice, Severity
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import entry_of
from hydrofreq.stats.regional.growth import Growth
from hydrofreq.stats.ungauged.prior import CatchmentPrior

Status = Literal["ok", "not_fitted", "failed"]
PriorSource = Literal["general", "few", "network", "config"]
"""Where a prior came from. `few` is a pool so small that the general prior outweighs it."""


@dataclass(frozen=True)
class Summary:
    """Descriptive statistics of the gauged sample.

    Where zeros are a probability mass, the L-moments are those of the non-zero values.
    """

    n: int
    zeros: int
    mean: float
    standard_deviation: float
    l1: float
    l2: float
    l_skewness: float
    l_kurtosis: float


@dataclass(frozen=True)
class BorrowedSize:
    """What like catchments say of a station's floods, and by which `descriptors` they are alike.

    Without a `prior`, `why_not` gives the reason. The station then borrows its shape alone, unless
    it `is_refused` because the station sheet is wrong.
    """

    prior: CatchmentPrior | None = None
    descriptors: tuple[str, ...] = ()
    why_not: Message | None = None
    is_refused: bool = False
    conflicts: bool = False
    """Whether the reason is that its own record lies too far from the prediction."""
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class PooledPriors:
    """What a station takes from its pool: shape priors and growth curves, by distribution.

    `refusals` says, by candidate, why the pool has nothing for it. Nothing else of the pool is kept
    here, so that a station is analysed again only when one of its figures would change.
    """

    priors: dict[str, tuple[float, float]] = field(default_factory=dict)
    growth: dict[str, Growth] = field(default_factory=dict)
    refusals: dict[str, Message] = field(default_factory=dict)
    sources: dict[str, PriorSource] = field(default_factory=dict)
    size: BorrowedSize | None = None
    """Only with `size_prior`."""


@dataclass(frozen=True)
class UsedPrior:
    """The normal prior on the shape that a `bayes` candidate used, and where it came from."""

    mean: float
    sd: float
    source: PriorSource
    conflicts: bool = False
    """Whether fewer than 1 river in 100 that follows the prior would give such a record."""


@dataclass(frozen=True)
class CandidateFit:
    """One candidate's parameters and measures of fit, or the reason why it could not be fitted."""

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
    """The result of one test of the record.

    `finding` is its conclusion as a sentence, or the reason why the test was skipped.
    """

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
    """The plotting position of `Sample.observations[observation]`. Rank 1 is the most extreme."""

    observation: int
    rank: int
    aep: float
    low_outlier: bool = False


@dataclass(frozen=True)
class Fits:
    """The result of the fit stage: the candidates, the screening tests and the plotting positions.

    With `tables_only`, this stage and the later ones leave out what only a report would show: the
    measures of fit, the other interval methods, curves, ranks, events and risks.
    """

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
    """The result of a test of k = 0.

    The likelihood-ratio test has a `deviance`. The others have `z` and `exact_p_value`.
    """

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
    """The result of the gumbel_test stage: the tests of k = 0, and the adopted candidate.

    `candidate` gives the estimates and `interval_from` their limits. `reason` says in a sentence
    why the candidate was adopted, or why none was.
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
        """Whether the value equals a limit, which means that the limit was moved to hold it.

        Zero does not count: there, the value and the limit both merely stop at the floor.
        """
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
class DesignValues:
    """For each row of a design table, its figure on the `basis`, and that times the allowances."""

    basis: DesignBasis
    allowances: tuple[Allowance, ...]
    figures: tuple[float | None, ...]
    values: tuple[float | None, ...]

    @property
    def are_the_estimates(self) -> bool:
        return self.basis == "estimate" and not self.allowances

    def row(self, index: int) -> "DesignValues":
        """The same, with one row alone."""
        return replace(self, figures=(self.figures[index],), values=(self.values[index],))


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
    """Densities of the shape, to plot: the prior, the record's likelihood, and the posterior."""

    shapes: tuple[float, ...]
    prior: tuple[float, ...]
    record: tuple[float, ...]
    posterior: tuple[float, ...]


@dataclass(frozen=True)
class Rank:
    """The fitted value and the sampling band at one of `Fits.positions`.

    `fitted` is the adopted candidate's value at the position's aep. The band holds the true aep of
    that rank, whatever the distribution.
    """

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
    """The risks over one design life of `years`.

    `chances` has the chance of meeting each row of the design table at least once. `return_period`
    and `level` are those whose chance is `accepted`.
    """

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
    """The checks on a threshold.

    `sweep` tries other thresholds. `dispersion` is the variance of the yearly counts over their
    mean, which is 1 for events at random times. `annual` is the design table that the annual maxima
    give.
    """

    sweep: tuple[AtThreshold, ...]
    dispersion: float | None = None
    dispersion_p: float | None = None
    annual: Levels | None = None


@dataclass(frozen=True)
class TrendModel:
    """One distribution fitted by likelihood with or without the trend, as trends.csv lists it.

    `p_value` is that of the likelihood ratio against the same distribution without a trend.
    """

    distribution: str
    stationary: bool
    failure: Message | None = None
    parameters: dict[str, Estimate] = field(default_factory=dict)
    log_likelihood: float | None = None
    aic: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class ChangingRisk:
    """The risk over one design life under a trend.

    `chance` is that of meeting the headline value at least once, and `level` is the value whose
    chance is the accepted risk.
    """

    years: int
    chance: float
    level: float | None


@dataclass(frozen=True)
class TrendResults:
    """The fitted trend, and its effect on the headline value (see `levels.headline_row`).

    `level` is the headline value where the covariates are `at`, and `stationary` that of the same
    distribution and estimator without them. `medians` and `levels` are those of each of `years`. If
    the config names no trend and only the screening found one, there are no `models` or `risks`.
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
    """The result of the intervals stage: the design table, and all else that has limits.

    `design` is the table to design by. `candidates` has every fitted candidate with its own
    interval, `methods` the design table's limits by each interval method, and `gauged_only` the
    design table without the historical information, where there is some. `event_method` is the
    interval method of `events` and `assessments`, which may differ from the design table's.
    `predictive` has the predictive level of each row, where its interval gives one. Where the
    adopted fit borrows from other rivers, `record_alone` is the same distribution without them.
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
    design_values: DesignValues | None = None
    """None where the design values are simply the estimates."""


@dataclass(frozen=True)
class StationResult:
    """A station's sample and the results of its three stages.

    Each stage passes a status other than `ok` on to the next.
    """

    sample: Sample
    fits: Fits
    adoption: Adoption
    intervals: Intervals

    @property
    def status(self) -> Status:
        """Whether the station has design values: the status of its last stage."""
        return self.intervals.status

    @property
    def reason(self) -> Message | None:
        """Why the station has no design values, or None if it has them."""
        return self.intervals.reason

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The notices of every stage, gravest first."""
        from_fits = self.fits.notices
        if any(notice.code == "trend" for notice in self.intervals.notices):
            # That notice repeats the screening's, and adds how much the trend matters.
            from_fits = tuple(n for n in from_fits if n.code not in ("trend", "shift"))
        notices = [
            *self.sample.notices,
            *from_fits,
            *self.adoption.notices,
            *self.intervals.notices,
        ]
        if self.adoption.candidate and entry_of(self.adoption.candidate).borrows:
            # Borrowing is the remedy for a short record. The interval shows what is left unknown.
            notices = [
                replace(n, severity="note") if n.code == "short-record" else n for n in notices
            ]
        return tuple(sorted(notices, key=lambda notice: GRAVEST_FIRST.index(notice.severity)))

    @property
    def severity(self) -> Severity | None:
        """The severity of the station's gravest notice, or None if it has no notice."""
        return next((notice.severity for notice in self.notices), None)
