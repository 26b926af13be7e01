"""The usual stages of a station. Each reads the JSON files of those before it, and writes one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.durations import with_other_durations
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.pools import StationSummary, membership, summarise_station
from hydrofreq.analysis.results import Adoption, Fits, Intervals, PooledPriors, StationResult
from hydrofreq.core.messages import Message
from hydrofreq.core.record import Station
from hydrofreq.core.storage import encode, load
from hydrofreq.pipeline.planning.record_store import load_record
from hydrofreq.pipeline.planning.specs import StationSpec
from hydrofreq.pipeline.results.folder import station_folder, work_file
from hydrofreq.pipeline.tasks.reviewing import reviewed_entry
from hydrofreq.pipeline.tasks.running import Files, TaskRun
from hydrofreq.report.network import entry
from hydrofreq.report.settings import Presentation
from hydrofreq.series.build import build_sample
from hydrofreq.series.sample import Sample

T = TypeVar("T")

_STAGE_FILES = {Sample: "ingest", Fits: "fit", Adoption: "gumbel_test", Intervals: "intervals"}
_WORK_FILES = {StationSummary: "summary", PooledPriors: "pooled"}


def path_of(kind: type, key: str) -> str:
    """Where a station keeps a result of this type, from the results folder."""
    if kind in _STAGE_FILES:
        return f"{key}/{_STAGE_FILES[kind]}.json"
    return work_file(key, _WORK_FILES[kind])


def run(task: TaskRun) -> str:
    spec = load(StationSpec, task.folder.spec(task.key))
    return task.complete(
        spec, lambda: _STAGES[task.stage](task, spec), lambda reason: _failure(task, spec, reason)
    )


def ingest(task: TaskRun, spec: StationSpec) -> Files:
    """Turn the station's records into its sample."""
    sample = build_sample(
        spec.station,
        [load_record(task.folder, stored) for stored in spec.stored],
        spec.analysis,
        spec.own,
        unit=spec.presentation.settings.unit,
        sheet=spec.sheet,
        needs_series=spec.needs_series,
        notices=spec.notices,
        covariates=spec.covariates,
    )
    task.quotes_lines = sample.failure is not None
    return _as_file(task, sample)


def evidence(task: TaskRun, spec: StationSpec) -> Files:
    """Summarise the sample for its pool."""
    distributions = spec.tasks["evidence"].fingerprint["priors"]
    return _as_file(task, summarise_station(_read(task, Sample), spec.analysis, distributions))


def fit(task: TaskRun, spec: StationSpec) -> Files:
    """Screen the sample, and fit every candidate."""
    pooled = _read(task, PooledPriors) if spec.analysis.borrows else None
    tables_only = spec.presentation.settings.tables_only
    return _as_file(task, fit_station(_read(task, Sample), spec.analysis, pooled, tables_only))


def gumbel_test(task: TaskRun, spec: StationSpec) -> Files:
    """Test k = 0, and adopt a distribution."""
    return _as_file(task, adopt(_read(task, Sample), _read(task, Fits), spec.analysis))


def intervals(task: TaskRun, spec: StationSpec) -> Files:
    """Compute the design table and its limits."""
    sample, fits, adoption = _read(task, Sample), _read(task, Fits), _read(task, Adoption)
    return _as_file(task, station_intervals(sample, fits, adoption, spec.analysis))


def report(task: TaskRun, spec: StationSpec) -> Files:
    """Write the station's reports, and its rows for the network's tables."""
    result = _whole_result(task, spec)
    shown, files = _entry_files(task, spec, result, spec.presentation)
    if not shown.settings.tables_only:
        from hydrofreq.report.station import render_station  # Tables alone need no matplotlib.

        pages = render_station(result, shown)
        files |= {f"{task.key}/{name}": page for name, page in pages.items()}
    return files


_STAGES: dict[str, Callable[[TaskRun, StationSpec], Files]] = {
    function.__name__: function
    for function in (ingest, evidence, fit, gumbel_test, intervals, report)
}


def _failure(task: TaskRun, spec: StationSpec, reason: Message) -> Files:
    """The stage's file for a station that has failed, which the later stages pass on."""
    if task.stage == "report":
        failed = replace(_whole_result(task, spec), intervals=Intervals("failed", reason))
        return _entry_files(task, spec, failed, spec.presentation.without_reports())[1]
    results = {
        "ingest": Sample(Station(spec.station), failure=reason),
        "evidence": StationSummary(None),
        "fit": Fits("failed", reason),
        "gumbel_test": Adoption("failed", reason),
        "intervals": Intervals("failed", reason),
    }
    return _as_file(task, results[task.stage])


def _read(task: TaskRun, kind: type[T], key: str | None = None) -> T:
    return task.read(kind, path_of(kind, key or task.key))


def _as_file(task: TaskRun, result: object) -> Files:
    return {path_of(type(result), task.key): encode(result)}


def stage_results(task: TaskRun, key: str) -> StationResult:
    """What a station's four stage files hold."""
    return StationResult(
        _read(task, Sample, key),
        _read(task, Fits, key),
        _read(task, Adoption, key),
        _read(task, Intervals, key),
    )


def _whole_result(task: TaskRun, spec: StationSpec) -> StationResult:
    result = stage_results(task, task.key)
    others = [(_read(task, Sample, k), _read(task, Intervals, k)) for k in spec.other_durations]
    return with_other_durations(result, others)


def _entry_files(
    task: TaskRun, spec: StationSpec, result: StationResult, shown: Presentation
) -> tuple[Presentation, Files]:
    """The station's rows for the network task, which then need not read its stage files."""
    member = None if result.status == "failed" else membership(result.sample, spec.analysis)
    entry_of = partial(entry, result, station_folder(spec.station), member=member)
    return reviewed_entry(task.key, spec.approval, shown, entry_of)
