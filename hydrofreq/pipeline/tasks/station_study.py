"""The two stages of a station that a study takes: its result, and then its report."""

from dataclasses import replace
from functools import partial

from hydrofreq.core.messages import Message
from hydrofreq.core.record import Station
from hydrofreq.core.storage import encode, load
from hydrofreq.pipeline.planning.record_store import load_record
from hydrofreq.pipeline.planning.specs import StationSpec
from hydrofreq.pipeline.results.folder import station_folder
from hydrofreq.pipeline.tasks.reviewing import reviewed_entry
from hydrofreq.pipeline.tasks.running import Files, TaskRun
from hydrofreq.pipeline.tasks.station import path_of
from hydrofreq.series.sample import Sample
from hydrofreq.studies import study_named
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.entries import study_entry
from hydrofreq.studies.work import Gauge, StudyResult


def run(task: TaskRun) -> str:
    spec = load(StationSpec, task.folder.spec(task.key))
    assert spec.study is not None
    study = study_named(spec.study)
    if task.stage == study.report_stage:
        report = partial(_report, task, spec, study)
        return task.complete(spec, report, report)

    def failure(reason: Message) -> Files:
        station = Station(spec.station)
        result = study.station_work.result_type(station, "failed", reason)
        return _result_files(task, study, Sample(station, failure=reason), result)

    return task.complete(spec, partial(_analyse, task, spec, study), failure)


def _analyse(task: TaskRun, spec: StationSpec, study: Study) -> Files:
    records = [load_record(task.folder, stored) for stored in spec.stored]
    unit = spec.presentation.settings.unit
    gauge = Gauge(spec.station, records, spec.analysis, spec.own, unit, spec.sheet, spec.notices)
    sample, result = study.station_work.analyse(gauge)
    task.quotes_lines = result.status == "failed"
    return _result_files(task, study, sample, result)


def _result_files(task: TaskRun, study: Study, sample: Sample, result: StudyResult) -> Files:
    return {
        **{f"{task.key}/{name}": file for name, file in study.station_work.files(result).items()},
        path_of(Sample, task.key): encode(sample),
        f"{task.key}/{study.result_file}": encode(result),
    }


def _report(task: TaskRun, spec: StationSpec, study: Study, crash: Message | None = None) -> Files:
    """The station's entry and its reports. After a `crash`, only an entry that says so."""
    work, shown = study.station_work, spec.presentation
    sample = task.read(Sample, path_of(Sample, task.key))
    result = task.read(work.result_type, f"{task.key}/{study.result_file}")
    if crash:
        result = work.result_type(result.subject, "failed", crash)
        sample, shown = replace(sample, failure=crash), shown.without_reports()
    entry_of = partial(study_entry, study, result, sample, station_folder(spec.station))
    shown, files = reviewed_entry(task.key, spec.approval, shown, entry_of)
    if not shown.settings.tables_only:
        from hydrofreq.report.documents import render_report  # Tables alone need no templates.

        pages = render_report(study.template, shown, partial(work.view, result, sample))
        files |= {f"{task.key}/{name}": page for name, page in pages.items()}
    return files
