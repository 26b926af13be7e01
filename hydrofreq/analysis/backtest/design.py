"""What a backtest tries: its methods, its return periods and its splits of the years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydrofreq.analysis.settings import ADOPTION_RULES, AdoptionSettings, IntervalSettings
from hydrofreq.series.sample import Sample
from hydrofreq.stats.catalogue import distribution_of, estimator_of

SplitKind = Literal["random", "last"]
PriorKind = Literal["general", "network", "config"]

DEFAULT = "default"
LEAST_FIT_YEARS, LEAST_TEST_YEARS = 10, 15
DRAWS, REGIONS = 1000, 500
"""Simulated samples and regions behind an interval. Their noise averages out over stations."""
_PAIRS, _STATION_PAIRS = (6, 20), 1000
_SHORTEST_PERIOD = 10
_POOLED_DISTRIBUTIONS = {"maximum": ("gev", "glo"), "minimum": ("weibull",)}


@dataclass(frozen=True)
class Method:
    """`adopt` is a candidate, or a rule that chooses among `candidates`."""

    name: str
    adopt: str
    interval: str = "calibrated"
    prior: PriorKind | None = None
    candidates: tuple[str, ...] = ()
    test_level: float = 0.05

    @property
    def is_pooled(self) -> bool:
        return self.prior == "network" or estimator_of(self.adopt) == "index-flood"


@dataclass(frozen=True)
class Design:
    """Each of `splits` holds the years to test on. `years` are all those of the network."""

    kind: SplitKind
    methods: tuple[Method, ...]
    return_periods: tuple[float, ...]
    years: tuple[int, ...]
    splits: tuple[frozenset[int], ...]
    confidence: float
    seed: int

    @property
    def headline(self) -> int:
        """The place of the return period nearest to 100 years."""
        return int(np.argmin(np.abs(np.log(np.array(self.return_periods) / 100))))

    @property
    def priors(self) -> tuple[str, ...]:
        return tuple(distribution_of(m.adopt) for m in self.methods if m.prior == "network")

    @property
    def curves(self) -> tuple[str, ...]:
        return tuple(distribution_of(m.adopt) for m in self.methods if m.is_pooled and not m.prior)


def make_design(samples: Sequence[Sample], settings: IntervalSettings, kind: SplitKind) -> Design:
    """All stations are split alike, or a neighbour would leak a test year's flood."""
    records = [np.array([o.year for o in sample.gauged]) for sample in samples]
    years = np.unique(np.concatenate([np.empty(0, int), *records]))
    if kind == "last":
        splits = [years[years >= _first_test_year(records, years)]]
    else:
        # Each half is tested on in its turn, so that every year counts alike. A small network is
        # noisier and cheaper, and gets more splits.
        pairs = np.clip(_STATION_PAIRS // (len(samples) + 1), *_PAIRS)
        generator = np.random.default_rng([settings.seed, len(years)])
        orders = (generator.permutation(years) for _ in range(pairs))
        splits = [half for order in orders for half in np.array_split(order, 2)]
    periods = sorted(period for period in settings.return_periods if period >= _SHORTEST_PERIOD)
    return Design(
        kind,
        tuple({method.name: method for method in _methods(settings)}.values()),
        tuple(periods or [100.0]),
        tuple(years.tolist()),
        tuple(frozenset(split.tolist()) for split in splits),
        settings.confidence,
        settings.seed,
    )


def _first_test_year(records: Sequence[np.ndarray], years: np.ndarray) -> int:
    """The cut that lets most stations be scored, and among those the most even one."""

    def merit(cut: int) -> tuple[int, int]:
        parts = [(int((own < cut).sum()), int((own >= cut).sum())) for own in records]
        scored = [p for p in parts if p[0] >= LEAST_FIT_YEARS and p[1] >= LEAST_TEST_YEARS]
        return len(scored), sum(map(min, scored))

    return int(max(years.tolist(), key=merit, default=0))


def _methods(settings: IntervalSettings) -> Iterator[Method]:
    usual = AdoptionSettings.model_validate({"extreme": settings.extreme})
    yield Method(DEFAULT, usual.adopt, candidates=usual.candidates)
    deciding = "test_level" if settings.adopt == "gumbel-test" else "candidates"
    differs = any(getattr(settings, key) != getattr(usual, key) for key in ("adopt", deciding))
    if differs and settings.adopt in ADOPTION_RULES:
        rule = (settings.adopt, settings.interval, None, settings.candidates, settings.test_level)
        yield Method(f"adopt: {settings.adopt}", *rule)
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
    yield from (
        _bayes(distribution, "network")
        for distribution in (*distributions, *settings.priors_to_learn)
    )
    yield Method(f"{distributions[0]}/index-flood", f"{distributions[0]}/index-flood")


def _bayes(distribution: str, prior: PriorKind) -> Method:
    return Method(f"{distribution}/bayes ({prior})", f"{distribution}/bayes", prior=prior)


def without(sample: Sample, years: frozenset[int]) -> Sample:
    """The other gauged years, and nothing that is known beyond the gauge."""
    kept = tuple(o for o in sample.gauged if o.year not in years)
    return replace(sample, observations=kept, thresholds=())
