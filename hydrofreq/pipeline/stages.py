"""One plain function for each stage of a station, reading and leaving JSON files."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from hydrofreq.analysis.adoption import adopt
from hydrofreq.analysis.fitting import fit_station
from hydrofreq.analysis.intervals import station_intervals
from hydrofreq.analysis.results import Adoption, Fits, Intervals, StationResult
from hydrofreq.core.messages import Message, msg
from hydrofreq.core.record import Station
from hydrofreq.core.storage import checksum, encode, load
from hydrofreq.pipeline.folder import STAGES, ResultsFolder, stage_file, station_folder
from hydrofreq.pipeline.orders import Receipt, StationOrder
from hydrofreq.pipeline.record_store import load_record
from hydrofreq.report.network import entry
from hydrofreq.series.build import build_sample
from hydrofreq.series.sample import Sample

T = TypeVar("T", Sample, Fits, Adoption, Intervals)
Files = dict[str, bytes]

_STAGE_OF = dict(zip((Sample, Fits, Adoption, Intervals), STAGES, strict=False))

logger = logging.getLogger("hydrofreq")


class Job:
    """A station's order, and its earlier stage files."""

    def __init__(self, folder: ResultsFolder, slug: str) -> None:
        self.folder, self.slug = folder, slug
        self.order = load(StationOrder, folder.order(slug))

    def read(self, kind: type[T]) -> T:
        return load(kind, self.folder.root / stage_file(self.slug, _STAGE_OF[kind]))

    def file(self, result: T) -> Files:
        return {stage_file(self.slug, _STAGE_OF[type(result)]): encode(result)}

    def result(self) -> StationResult:
        return StationResult(
            self.read(Sample), self.read(Fits), self.read(Adoption), self.read(Intervals)
        )


def ingest(job: Job) -> Files:
    order = job.order
    records = [load_record(job.folder, name) for name in order.records]
    unit = order.presentation.settings.unit
    return job.file(
        build_sample(
            order.station, records, order.analysis, order.own, unit=unit, sheet=order.sheet
        )
    )


def fit(job: Job) -> Files:
    return job.file(fit_station(job.read(Sample), job.order.analysis))


def gumbel_test(job: Job) -> Files:
    return job.file(adopt(job.read(Sample), job.read(Fits), job.order.analysis))


def intervals(job: Job) -> Files:
    earlier = job.read(Sample), job.read(Fits), job.read(Adoption)
    return job.file(station_intervals(*earlier, job.order.analysis))


def report(job: Job) -> Files:
    result, presentation = job.result(), job.order.presentation
    files = _entry(job, result, linked=True)
    if presentation.settings.formats:
        from hydrofreq.report.station import render_station  # Tables alone need no matplotlib.

        pages = render_station(result, presentation)
        files |= {f"{station_folder(job.slug)}/{name}": page for name, page in pages.items()}
    return files


_FUNCTIONS: dict[str, Callable[[Job], Files]] = dict(
    zip(STAGES, (ingest, fit, gumbel_test, intervals, report), strict=True)
)


def run_stage(folder: ResultsFolder, slug: str, stage: str) -> None:
    """A crash fails this station alone. A fault of the machine (a full disk) ends the run."""
    job = Job(folder, slug)
    try:
        files = _FUNCTIONS[stage](job)
    except OSError:
        raise
    except Exception as error:
        logger.exception("station %s, stage %s", job.order.station, stage)
        reason = msg(
            "The {stage} stage stopped on an unexpected error ({error}). The run log has details.",
            stage=stage,
            error=f"{type(error).__name__}: {str(error)[:200]}",
        )
        _deliver(job, stage, _failure(job, stage, reason), faulted=True)
    else:
        _deliver(job, stage, files, faulted=False)


def abandon_stage(folder: ResultsFolder, slug: str, stage: str) -> None:
    """Record that this stage kills its worker."""
    job = Job(folder, slug)
    reason = msg(
        "The process of the {stage} stage died twice, perhaps for lack of memory. "
        "The next run will try again.",
        stage=stage,
    )
    _deliver(job, stage, _failure(job, stage, reason), faulted=True)


def _failure(job: Job, stage: str, reason: Message) -> Files:
    if stage == "report":
        failed = replace(job.result(), intervals=Intervals("failed", reason))
        return _entry(job, failed, linked=False)
    return {
        "ingest": job.file(Sample(Station(job.order.station), failure=reason)),
        "fit": job.file(Fits("failed", reason)),
        "gumbel_test": job.file(Adoption("failed", reason)),
        "intervals": job.file(Intervals("failed", reason)),
    }[stage]


def _entry(job: Job, result: StationResult, *, linked: bool) -> Files:
    """The station's rows for the network stage, which then need not read its stage files."""
    shown = job.order.presentation
    if not linked:
        shown = replace(shown, settings=shown.settings.model_copy(update={"formats": ()}))
    name = job.folder.entry(job.slug).relative_to(job.folder.root).as_posix()
    return {name: encode(entry(result, station_folder(job.slug), shown), indent=None)}


def _deliver(job: Job, stage: str, files: Files, *, faulted: bool) -> None:
    for name, content in files.items():
        job.folder.write(job.folder.root / name, content)
    quotes_lines = stage == "ingest" and job.read(Sample).failure is not None
    receipt = Receipt(
        basis=job.order.bases[stage],
        outputs={name: checksum(content) for name, content in files.items()},
        faulted=faulted,
        records=job.order.records if quotes_lines else None,
    )
    job.folder.store(job.folder.receipt(job.slug, stage), receipt)
