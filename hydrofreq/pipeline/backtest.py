"""Run a backtest of each analysis of a project, on worker processes."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from typing import Any

from hydrofreq.analysis.backtest.design import (
    LEAST_FIT_YEARS,
    REGIONS,
    Design,
    SplitKind,
    make_design,
)
from hydrofreq.analysis.backtest.scoring import scores, summary_of
from hydrofreq.analysis.backtest.tally import Outcome, Tally, Unscored
from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.pools import StationSummary, why_unusable
from hydrofreq.analysis.results import PooledPriors
from hydrofreq.core.messages import Message
from hydrofreq.pipeline.execution.workers import Workers
from hydrofreq.pipeline.planning.sources import read_aside, samples_of, station_sheet
from hydrofreq.project.config import Analysis
from hydrofreq.project.loading import Project
from hydrofreq.series.sample import Sample

Gauge = tuple[Sample, Analysis]
Meter = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]
"""Given a step's name and size, yields a function to be called with how much is done."""
Spread = Callable[[str, str, Sequence[tuple[object, ...]]], list[Any]]

# Fixed, so that sums are made in the same order whatever the number of cores.
_CHUNKS = 16


def backtest(
    project: Project, kind: SplitKind, cores: int, meter: Meter
) -> tuple[dict[str, Outcome], tuple[tuple[str, Message], ...]]:
    """The outcome of each analysis, and the sources that could not be read."""
    gauges, failed = _gauges(project, cores)
    with _spreading(cores, meter) as spread:
        return {
            name: _backtest(gauges[name], analysis, kind, spread)
            for name, analysis in project.config.by_name.items()
        }, failed


def _gauges(
    project: Project, cores: int
) -> tuple[dict[str, list[Gauge]], tuple[tuple[str, Message], ...]]:
    config, sheet = project.config, station_sheet(project)
    gauges: dict[str, list[Gauge]] = {name: [] for name in config.by_name}
    with read_aside(project, cores) as (network, folder):
        for station in network.records:
            kinds = {record.kind for record in network.records[station]}
            for name, sample, own in samples_of(
                station, network, folder, config, sheet.get(station)
            ):
                if config.study_of(station, name, kinds):
                    continue  # Its design values do not come from the candidates that are scored.
                gauges[name].append((sample, own.model_copy(update={"min_years": LEAST_FIT_YEARS})))
    return gauges, network.failed_sources


@contextmanager
def _spreading(cores: int, meter: Meter) -> Iterator[Spread]:
    """Yields a function that makes many calls in the workers, and shows their progress."""
    with Workers(cores) as workers:
        threads = ThreadPoolExecutor(cores)

        def spread(step: str, function: str, calls: Sequence[tuple[object, ...]]) -> list[Any]:
            results = []
            with meter(step, len(calls)) as show:
                for result in threads.map(lambda call: workers.call(function, *call), calls):
                    results.append(result)
                    show(len(results))
            return results

        try:
            yield spread
        finally:
            threads.shutdown(cancel_futures=True)


def _backtest(gauges: list[Gauge], settings: Analysis, kind: SplitKind, spread: Spread) -> Outcome:
    reasons = [_why_unscored(*gauge, settings) for gauge in gauges]
    usable = [gauge for gauge, reason in zip(gauges, reasons, strict=True) if reason is None]
    design, total = make_design([sample for sample, _ in usable], settings, kind), Tally()
    # Records of one length share their simulation tables.
    usable.sort(key=lambda gauge: len(gauge[0].gauged))
    step = len(usable) // _CHUNKS + 1
    chunks = [usable[start : start + step] for start in range(0, len(usable), step)]
    if chunks:
        station_summary = spread(
            "Learning", f"{__name__}.summarise_splits", [(chunk, design) for chunk in chunks]
        )
        splits = (dict(chain(*own)) for own in zip(*station_summary, strict=True))
        calls = [
            (summaries, design.priors, design.curves, design.seed, REGIONS) for summaries in splits
        ]
        pooled_priors = spread("Pooling", "hydrofreq.analysis.pools.estimate_pools", calls)
        priors_of_pool = (
            [[own[s.station.id] for s, _ in chunk] for own in pooled_priors] for chunk in chunks
        )
        scoring = [(chunk, own, design) for chunk, own in zip(chunks, priors_of_pool, strict=True)]
        for tally in spread("Scoring", f"{__name__}.score", scoring):
            total.join(tally)
    left_out = Counter[Unscored](filter(None, reasons))
    left_out["short"] += len(usable) - len(total.stations)
    return Outcome(design, tuple(total.rows(design)), len(total.stations), +left_out)


def _why_unscored(sample: Sample, settings: Analysis, usual: Analysis) -> Unscored | None:
    """A station that adds nothing to its pool is scored all the same, since it gets a prior."""
    if sample.failure or sample.over_threshold or settings.extreme != usual.extreme:
        return "failed" if sample.failure else "excluded"
    if any(o.year is None for o in sample.gauged):
        return "undated"
    return why_unusable(Fitter(sample, settings))


def summarise_splits(
    gauges: Sequence[Gauge], design: Design
) -> list[list[tuple[str, StationSummary]]]:
    """For each split, what the fitting years of each station add to its pool."""
    return [
        [(sample.station.id, summary_of(sample, own, design, split)) for sample, own in gauges]
        for split in range(len(design.splits))
    ]


def score(
    gauges: Sequence[Gauge], pooled_priors: Sequence[Sequence[PooledPriors]], design: Design
) -> Tally:
    tally = Tally()
    for split, priors_of_pool in enumerate(pooled_priors):
        for (sample, settings), pooled in zip(gauges, priors_of_pool, strict=True):
            tally.add(
                sample.station.id, split, scores(sample, settings, pooled, design, split), design
            )
    return tally
