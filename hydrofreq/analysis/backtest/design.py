"""What a backtest tries: its methods, its return periods and its splits of the years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydrofreq.analysis.catchments.gauges import holds_floods, is_placed
from hydrofreq.analysis.settings import ADOPTION_RULES, AdoptionSettings, IntervalSettings
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of, estimator_of
from hydrofreq.stats.ungauged.moments import FEWEST_GAUGES

SplitKind = Literal["random", "last"]
PriorKind = Literal["general", "network", "catchment", "config"]

DEFAULT = "default"
"""The name of the method with which every other is compared: the default adoption rule."""
BY_CATCHMENT = "gev/bayes (catchment)"
LEAST_FIT_YEARS = 10
LEAST_TEST_YEARS = 15
# The simulated samples and regions behind an interval. Their noise averages out over stations.
DRAWS = 1000
REGIONS = 500
# The years are halved at random so often that halvings times stations is about this, within limits.
_STATION_HALVINGS = 1000
_FEWEST_HALVINGS = 6
_MOST_HALVINGS = 20
_SHORTEST_PERIOD = 10
_POOLED_DISTRIBUTIONS = {"maximum": ("gev", "glo"), "minimum": ("weibull",)}


@dataclass(frozen=True)
class Method:
    """One way of getting design values that a backtest scores.

    `adopt` is a candidate, or a rule that chooses among `candidates`.
    """

    name: str
    adopt: str
    interval: str = "calibrated"
    prior: PriorKind | None = None
    candidates: tuple[str, ...] = ()
    test_level: float = 0.05

    @property
    def is_pooled(self) -> bool:
        """Whether the method needs the other stations of the pool."""
        return self.prior in ("network", "catchment") or estimator_of(self.adopt) == "index-flood"


@dataclass(frozen=True)
class Design:
    """The plan of a backtest: its methods, its return periods and its splits of the years.

    Each of `splits` holds the years to test on. `years` are all those of the network.
    """

    kind: SplitKind
    methods: tuple[Method, ...]
    return_periods: tuple[float, ...]
    years: tuple[int, ...]
    splits: tuple[frozenset[int], ...]
    confidence: float
    seed: int

    @property
    def headline(self) -> int:
        """The index of the return period nearest to 100 years."""
        return int(np.argmin(np.abs(np.log(np.array(self.return_periods) / 100))))

    @property
    def priors(self) -> tuple[str, ...]:
        """The distributions for which each pool must estimate a shape prior."""
        return tuple(distribution_of(m.adopt) for m in self.methods if m.prior == "network")

    @property
    def borrows_size(self) -> bool:
        """Whether each pool must predict the size of each station's floods from the others."""
        return any(method.prior == "catchment" for method in self.methods)

    @property
    def curves(self) -> tuple[str, ...]:
        """The distributions for which each pool must estimate a growth curve."""
        return tuple(distribution_of(m.adopt) for m in self.methods if m.is_pooled and not m.prior)


def make_design(samples: Sequence[Sample], settings: IntervalSettings, kind: SplitKind) -> Design:
    """Plan a backtest that tests on random halves of the years, or on the last years.

    All stations are split alike, or a neighbour would leak a test year's flood.
    """
    records = [np.array([o.year for o in sample.gauged]) for sample in samples]
    years = np.unique(np.concatenate([np.empty(0, int), *records]))
    if kind == "last":
        splits = [years[years >= _first_test_year(records, years)]]
    else:
        # Each half is tested on in its turn, so that every year counts alike. A small network is
        # noisier and cheaper, and gets more splits.
        halvings = np.clip(
            _STATION_HALVINGS // (len(samples) + 1), _FEWEST_HALVINGS, _MOST_HALVINGS
        )
        generator = np.random.default_rng([settings.seed, len(years)])
        orders = (generator.permutation(years) for _ in range(halvings))
        splits = [half for order in orders for half in np.array_split(order, 2)]
    periods = sorted(period for period in settings.return_periods if period >= _SHORTEST_PERIOD)
    methods = {method.name: method for method in _methods(settings)}
    if sum(holds_floods(s) and is_placed(s.station) for s in samples) > FEWEST_GAUGES:
        methods[BY_CATCHMENT] = _bayes("gev", "catchment")
    return Design(
        kind,
        tuple(methods.values()),
        tuple(periods or [100.0]),
        tuple(years.tolist()),
        tuple(frozenset(split.tolist()) for split in splits),
        settings.confidence,
        settings.seed,
    )


def _first_test_year(records: Sequence[np.ndarray], years: np.ndarray) -> int:
    """Choose the year from which to test: the one that lets the most stations be scored.

    Among those, it is the one that splits their records most evenly.
    """

    def merit(cut: int) -> tuple[int, int]:
        shorter_parts = []
        for record in records:
            fit_years = int((record < cut).sum())
            test_years = len(record) - fit_years
            if fit_years >= LEAST_FIT_YEARS and test_years >= LEAST_TEST_YEARS:
                shorter_parts.append(min(fit_years, test_years))
        return len(shorter_parts), sum(shorter_parts)

    return int(max(years.tolist(), key=merit, default=0))


def _methods(settings: IntervalSettings) -> Iterator[Method]:
    """List the methods to score. A name may come more than once.

    They are the default rule, the config's rule if it differs, each of its candidates, and the
    usual ways of borrowing from other rivers.
    """
    usual = AdoptionSettings.model_validate({"extreme": settings.extreme})
    yield Method(DEFAULT, usual.adopt, candidates=usual.candidates)
    deciding = "test_level" if settings.adopt == "gumbel-test" else "candidates"
    differs = any(getattr(settings, key) != getattr(usual, key) for key in ("adopt", deciding))
    if differs and settings.adopt in ADOPTION_RULES:
        yield Method(
            f"adopt: {settings.adopt}",
            settings.adopt,
            settings.interval,
            candidates=settings.candidates,
            test_level=settings.test_level,
        )
    distributions = _POOLED_DISTRIBUTIONS[settings.extreme]
    for name in settings.candidates:
        if estimator_of(name) == "trend":
            continue
        if estimator_of(name) != "bayes":
            yield Method(name, name, settings.interval)
            continue
        if any(prior.distribution == distribution_of(name) for prior in settings.own_priors):
            yield _bayes(distribution_of(name), "config")
        yield _bayes(distribution_of(name), "general")
    yield _bayes(distributions[0], "general")
    for distribution in (*distributions, *settings.priors_to_learn):
        yield _bayes(distribution, "network")
    yield Method(f"{distributions[0]}/index-flood", f"{distributions[0]}/index-flood")


def _bayes(distribution: str, prior: PriorKind) -> Method:
    """The method that adopts a distribution by `bayes`, with this kind of prior."""
    return Method(f"{distribution}/bayes ({prior})", f"{distribution}/bayes", prior=prior)


def without_years(sample: Sample, years: frozenset[int]) -> Sample:
    """The sample without these years, and without any historical information."""
    kept = tuple(o for o in sample.gauged if o.year not in years)
    return replace(sample, observations=kept, thresholds=())
