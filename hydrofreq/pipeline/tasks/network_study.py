"""The two stages of a network study: all its results at once, and then each subject's report."""

from collections.abc import Mapping
from functools import partial

from hydrofreq.core.messages import Message
from hydrofreq.core.record import Station
from hydrofreq.core.storage import encode, load
from hydrofreq.pipeline.planning.specs import StudySpec
from hydrofreq.pipeline.results.folder import (
    station_folder,
    study_folder,
    subject_folder,
)
from hydrofreq.pipeline.tasks.reviewing import reviewed_entry
from hydrofreq.pipeline.tasks.running import Files, TaskRun
from hydrofreq.pipeline.tasks.station import path_of, stage_results
from hydrofreq.series.sample import Sample
from hydrofreq.studies import study_named
from hydrofreq.studies.declaration import Study
from hydrofreq.studies.entries import study_entry
from hydrofreq.studies.work import Network, StudyResult


def run(task: TaskRun) -> str:
    spec = load(StudySpec, task.folder.spec(task.key))
    study = study_named(spec.study)
    if spec.subject is not None:
        report = partial(_report, task, spec, study)
        return task.complete(spec, report, report)

    def failure(reason: Message) -> Files:
        work = study.network_work
        results = {
            name: work.result_type(Station(name), "failed", reason) for name in spec.subjects
        }
        return _result_files(spec, study, work.common_type(), results)

    return task.complete(spec, partial(_analyse, task, spec, study), failure)


def _analyse(task: TaskRun, spec: StudySpec, study: Study) -> Files:
    analysis, name = spec.analysis, spec.analysis_name
    assert analysis is not None
    network = Network(
        spec.stations,
        sample=lambda s: task.read(Sample, path_of(Sample, station_folder(s, name))),
        result=lambda s: stage_results(task, station_folder(s, name)),
        settings_of=lambda s: spec.own_analyses.get(s, analysis),
        settings=analysis,
    )
    common, results = study.network_work.analyse(spec.subjects, network)
    return _result_files(spec, study, common, results)


def _result_files(
    spec: StudySpec, study: Study, common: object, results: Mapping[str, StudyResult]
) -> Files:
    name = spec.analysis_name
    files = {f"{study_folder(study.name, name)}/{study.result_file}": encode(common, indent=None)}
    for subject, result in results.items():
        files[f"{subject_folder(study.name, subject, name)}/{study.result_file}"] = encode(result)
    return files


def _report(task: TaskRun, spec: StudySpec, study: Study, crash: Message | None = None) -> Files:
    """A subject's entry and its reports. After a `crash`, only an entry that says so."""
    work, shown = study.network_work, spec.presentation
    result = task.read(work.result_type, f"{task.key}/{study.result_file}")
    if crash:
        result, shown = work.result_type(result.subject, "failed", crash), shown.without_reports()
    folder = subject_folder(study.name, result.subject.id)
    entry_of = partial(study_entry, study, result, None, folder)
    shown, files = reviewed_entry(task.key, spec.approval, shown, entry_of)
    if not shown.settings.tables_only:
        from hydrofreq.report.documents import render_report  # Tables alone need no templates.

        path = f"{study_folder(study.name, spec.analysis_name)}/{study.result_file}"
        view = partial(work.view, result, task.read(work.common_type, path))
        pages = render_report(study.template, shown, view)
        files |= {f"{task.key}/{name}": page for name, page in pages.items()}
    return files
