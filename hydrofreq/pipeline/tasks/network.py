"""The network stage: each analysis's tables and pages, the front page and the manifest."""

from dataclasses import dataclass, replace

from hydrofreq.analysis.regions import RegionSummary
from hydrofreq.audit.diff import compare, compared_files, snapshots
from hydrofreq.audit.edition import open_edition
from hydrofreq.audit.manifest import MANIFEST, PREVIOUS, WORK, in_analysis, manifest_bytes
from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import checksum, encode, load, load_cached
from hydrofreq.core.tables import COMPARISON
from hydrofreq.pipeline.planning.specs import NetworkSpec
from hydrofreq.pipeline.planning.stamps import Stamp, write_outputs
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import (
    EDITION,
    Advice,
    ResultsFolder,
    study_folder,
    work_file,
)
from hydrofreq.pipeline.tasks.running import Files, TaskRun
from hydrofreq.report.changes import Changes
from hydrofreq.report.network import (
    NetworkEntry,
    StudyPart,
    regions_of,
    render_analyses,
    render_pages,
    render_tables,
    subjects_of,
)
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.comparison import render_comparison
from hydrofreq.report.views.regions import advise
from hydrofreq.studies import study_named
from hydrofreq.studies.entries import written


@dataclass(frozen=True)
class _Analysis:
    """All that the tasks before this one have left of one analysis."""

    name: str
    shown: Presentation
    entries: list[NetworkEntry]
    regions: list[RegionSummary]
    studies: list[StudyPart]


def run(task: TaskRun) -> str:
    """Write the last files, and seal the edition. A crash here breaks the run."""
    folder = task.folder
    if task.worker_died:
        raise CommandError("Two workers in a row died while writing the tables. Is memory short?")
    spec = load(NetworkSpec, folder.spec(EDITION))
    outputs = _earlier_outputs(folder, spec)
    files = _network_files(folder, spec)
    outputs |= {name: checksum(file) for name, file in files.items() if not name.startswith(WORK)}
    ownership.remove_all_but(folder, outputs)
    manifest = manifest_bytes(replace(spec.manifest, outputs=dict(sorted(outputs.items()))))
    write_outputs(folder, spec.task, files | {MANIFEST: manifest})
    ownership.finish(folder, outputs | {MANIFEST: checksum(manifest)})
    return "computed"


def _earlier_outputs(folder: ResultsFolder, spec: NetworkSpec) -> dict[str, str]:
    """The checksum of each result that the other tasks wrote, as their stamps give it."""
    outputs: dict[str, str] = {}
    for key, names in spec.stamps.items():
        for name in names:
            stamp = load_cached(Stamp, folder.tasks / key / name)
            if stamp is None:
                raise CommandError(f"A job left by an earlier run wrote to {key}. Run again.")
            outputs |= stamp.outputs
    return {name: sha256 for name, sha256 in outputs.items() if not name.startswith(WORK)}


def _network_files(folder: ResultsFolder, spec: NetworkSpec) -> Files:
    """The pages come last, as until they are written they say that the edition is incomplete."""
    analyses = [_gathered(folder, spec, name) for name in spec.analyses]
    files: Files = {}
    for one in analyses:
        tables = render_tables(
            one.entries, one.shown, spec.failed_sources, one.regions, one.studies
        )
        files |= {in_analysis(one.name, name): table for name, table in tables.items()}
    changes = _changes_since_previous(folder, spec, files)
    files |= {name: (folder.work / name).read_bytes() for name in spec.previous}
    advice = (
        line for one in analyses for line in advise(one.regions, one.shown.analysis, one.name)
    )
    files[work_file(EDITION, "advice")] = encode(Advice(tuple(dict.fromkeys(advice))))
    for one in analyses:
        files |= _pages_of(one, spec, changes.get(one.name))
    if "" not in spec.analyses:
        files |= _comparison_of(analyses, spec)
    return files


def _comparison_of(analyses: list[_Analysis], spec: NetworkSpec) -> Files:
    """comparison.csv, and the front page of several analyses in each language."""
    files: Files = {}
    for shown in spec.presentation.in_each_language():
        subjects = {
            one.name: subjects_of(
                one.entries, one.studies, replace(shown, analysis=one.shown.analysis)
            )
            for one in analyses
        }
        if not shown.suffix:
            files[COMPARISON.file] = render_comparison(subjects)
        lines = {a.name: [own.line_in(shown.language) for own in a.entries] for a in analyses}
        page = render_analyses(lines, shown, spec.failed_sources, spec.manifest.stale, subjects)
        files[f"index{shown.suffix}.html"] = page
    return files


def _gathered(folder: ResultsFolder, spec: NetworkSpec, name: str) -> _Analysis:
    settings, parts = spec.manifest.analyses[name], spec.analyses[name]
    shown = replace(spec.presentation.among(spec.analyses, name), analysis=settings)
    entries = [load(NetworkEntry, folder.entry(key)) for key in parts.stations]
    studies = []
    for study_name, subjects in parts.studies.items():
        study, rows = study_named(study_name), {}
        if study.scope == "network":
            work = study.network_work
            path = folder.root / study_folder(study.name, name) / study.result_file
            rows = written(study, work.common_rows(load(work.common_type, path), shown.language))
        own = [load(NetworkEntry, folder.entry(key)) for key in subjects]
        studies.append(StudyPart(study.title, study.tables, rows, own))
    return _Analysis(name, shown, entries, regions_of(entries, settings["seed"]), studies)


def _changes_since_previous(
    folder: ResultsFolder, spec: NetworkSpec, tables: Files
) -> dict[str, Changes]:
    """By analysis. Empty if the config names no previous edition."""
    if not spec.previous:
        return {}
    with open_edition(folder.work / PREVIOUS) as edition:
        old = snapshots(edition.manifest, compared_files(edition))
    return compare(old, snapshots(spec.manifest, tables))


def _pages_of(one: _Analysis, spec: NetworkSpec, changes: Changes | None) -> Files:
    """An analysis's pages in each language."""
    losses = [loss for loss in spec.losses if loss.analysis in (one.name, "")]
    files: Files = {}
    for shown in one.shown.in_each_language():
        pages = render_pages(
            one.entries,
            shown,
            spec.failed_sources,
            changes,
            one.regions,
            losses,
            one.studies,
            spec.manifest.stale,
        )
        for name, page in pages.items():
            files[in_analysis(one.name, f"{name}{shown.suffix}.html")] = page
    return files
