"""One plain function for each stage of a station, reading and leaving JSON files."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.durations import with_other_durations
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.pools import StationSummary, estimate_pools, membership, summarise_station
from hydrofreq.analysis.results import Adoption, Fits, Intervals, PooledPriors, StationResult
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Station
from hydrofreq.core.storage import checksum, decode, encode, load
from hydrofreq.pipeline.planning.record_store import load_record
from hydrofreq.pipeline.planning.specs import PoolSpec, StationSpec
from hydrofreq.pipeline.planning.stamps import reuse_outputs, write_outputs
from hydrofreq.pipeline.results.folder import ResultsFolder, station_folder
from hydrofreq.pipeline.stages import STATION_STAGES
from hydrofreq.report.network import entry
from hydrofreq.series.build import build_sample
from hydrofreq.series.sample import Sample

T = TypeVar("T", Sample, Fits, Adoption, Intervals, StationSummary, PooledPriors)
Files = dict[str, bytes]

_STAGE_OF = dict(zip((Sample, Fits, Adoption, Intervals), STATION_STAGES, strict=False))

logger = logging.getLogger("hydrofreq")


class Work:
    """One task of a station: its order, and the earlier stage files, which are noted as read."""

    def __init__(self, folder: ResultsFolder, key: str) -> None:
        self.folder, self.key = folder, key
        self.spec = load(StationSpec, folder.spec(key))
        self.reads: dict[str, str] = {}

    def read(self, kind: type[T], key: str | None = None) -> T:
        name = self._path(kind, key or self.key)
        content = (self.folder.root / name).read_bytes()
        self.reads[name] = checksum(content)
        return decode(kind, content, name)

    def file(self, result: T) -> Files:
        return {self._path(type(result), self.key): encode(result)}

    def _path(self, kind: type, key: str) -> str:
        if kind in _STAGE_OF:
            return f"{key}/{_STAGE_OF[kind]}.json"
        return self.folder.work_file(key, kind.__name__.lower())

    def result(self) -> StationResult:
        result = StationResult(
            self.read(Sample), self.read(Fits), self.read(Adoption), self.read(Intervals)
        )
        keys = self.spec.other_durations
        others = [(self.read(Sample, key), self.read(Intervals, key)) for key in keys]
        return with_other_durations(result, others)


def ingest(work: Work) -> Files:
    spec = work.spec
    records = [load_record(work.folder, stored) for stored in spec.stored]
    unit = spec.presentation.settings.unit
    return work.file(
        build_sample(
            spec.station,
            records,
            spec.analysis,
            spec.own,
            unit=unit,
            sheet=spec.sheet,
            needs_series=spec.needs_series,
            notices=spec.notices,
            covariates=spec.covariates,
        )
    )


def evidence(work: Work) -> Files:
    distributions = work.spec.tasks["evidence"].fingerprint["priors"]
    return work.file(summarise_station(work.read(Sample), work.spec.analysis, distributions))


def fit(work: Work) -> Files:
    pooled = work.read(PooledPriors) if work.spec.analysis.borrows else None
    tables_only = not work.spec.presentation.settings.formats
    return work.file(fit_station(work.read(Sample), work.spec.analysis, pooled, tables_only))


def gumbel_test(work: Work) -> Files:
    return work.file(adopt(work.read(Sample), work.read(Fits), work.spec.analysis))


def intervals(work: Work) -> Files:
    earlier = work.read(Sample), work.read(Fits), work.read(Adoption)
    return work.file(station_intervals(*earlier, work.spec.analysis))


def report(work: Work) -> Files:
    result, presentation = work.result(), work.spec.presentation
    files = _entry(work, result, linked=True)
    if presentation.settings.formats:
        from hydrofreq.report.station import render_station  # Tables alone need no matplotlib.

        pages = render_station(result, presentation)
        files |= {f"{work.key}/{name}": page for name, page in pages.items()}
    return files


_FUNCTIONS: dict[str, Callable[[Work], Files]] = {
    function.__name__: function
    for function in (ingest, evidence, fit, gumbel_test, intervals, report)
}


def run_pool(folder: ResultsFolder, key: str) -> None:
    spec = load(PoolSpec, folder.spec(key))
    summaries = {
        k: load(StationSummary, folder.root / folder.work_file(k, "stationsummary"))
        for k in spec.keys
    }
    pooled_priors = estimate_pools(summaries, spec.priors, spec.curves, spec.seed)
    write_outputs(
        folder,
        spec.task,
        {folder.work_file(k, "pooledpriors"): encode(pooled_priors[k]) for k in spec.keys},
    )


def run_stage(folder: ResultsFolder, key: str, stage: str) -> None:
    """A crash fails this station alone. A fault of the machine (a full disk) ends the run."""
    work = Work(folder, key)
    task = work.spec.tasks[stage]
    if (folder.tasks / key / task.stamp).exists() or reuse_outputs(folder, task, work.spec.records):
        return
    try:
        files = _FUNCTIONS[stage](work)
    except OSError:
        raise
    except Exception as error:
        logger.exception("station %s, stage %s", work.spec.station, stage)
        reason = msg(
            "The {stage} stage stopped on an unexpected error ({error}). The run log has details.",
            stage=stage,
            error=f"{type(error).__name__}: {str(error)[:200]}",
        )
        _write_outputs(work, stage, _failure(work, stage, reason), faulted=True)
    else:
        _write_outputs(work, stage, files, faulted=False)


def abandon_stage(folder: ResultsFolder, key: str, stage: str) -> None:
    """Record that this stage kills its worker."""
    work = Work(folder, key)
    reason = msg(
        "The process of the {stage} stage died twice, perhaps for lack of memory. "
        "The next run will try again.",
        stage=stage,
    )
    _write_outputs(work, stage, _failure(work, stage, reason), faulted=True)


def _failure(work: Work, stage: str, reason: Message) -> Files:
    if stage == "report":
        failed = replace(work.result(), intervals=Intervals("failed", reason))
        return _entry(work, failed, linked=False)
    return {
        "ingest": work.file(Sample(Station(work.spec.station), failure=reason)),
        "evidence": work.file(StationSummary(None)),
        "fit": work.file(Fits("failed", reason)),
        "gumbel_test": work.file(Adoption("failed", reason)),
        "intervals": work.file(Intervals("failed", reason)),
    }[stage]


def _entry(work: Work, result: StationResult, *, linked: bool) -> Files:
    """The station's rows for the network stage, which then need not read its stage files."""
    shown = work.spec.presentation
    if not linked:
        shown = replace(shown, settings=shown.settings.model_copy(update={"formats": ()}))
    member = membership(result.sample, work.spec.analysis) if result.status != "failed" else None
    made = entry(result, station_folder(work.spec.station), shown, member)
    return {work.folder.work_file(work.key, "entry"): encode(made, indent=None)}


def _write_outputs(work: Work, stage: str, files: Files, *, faulted: bool) -> None:
    quotes_lines = (
        stage == "ingest" and decode(Sample, next(iter(files.values())), stage).failure is not None
    )
    records = work.spec.records if quotes_lines else None
    task = work.spec.tasks[stage]
    write_outputs(work.folder, task, files, reads=work.reads, faulted=faulted, records=records)
