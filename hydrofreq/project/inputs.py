"""List a project's input files, with their checksums."""

import glob
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from hydrofreq.audit.manifest import MANIFEST, RESULT_NAMES, WORK, Input, Manifest, Role
from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.storage import file_checksum, load_cached
from hydrofreq.downloads.download import Download, downloads_of
from hydrofreq.project.config import Config
from hydrofreq.project.loading import CONFIG_SUFFIXES, Project
from hydrofreq.readers import check_size, companions
from hydrofreq.studies import STUDIES, every_table

_OF_A_BACKTEST = ("backtest.csv", "backtest.html")
_OF_STUDIES = (*(study.name for study in STUDIES), *(t.file for t in every_table().values()))
_LISTED = 10


class NoDataError(UsageError):
    """No source gives a file."""


def find_inputs(project: Project) -> tuple[Input, ...]:
    """Every file that the results depend on.

    A file that several sources match belongs to those that name it, else to the first.
    """
    sources = project.config.sources
    assets = list(_assets(project))
    named = [s.path for s in project.config.file_sources if project.locate(s.path).is_file()]
    taken = {project.locate(path).resolve() for path in (*named, *(a.path for a in assets))}
    data: list[Input] = []
    for index, source in enumerate(sources):
        if source.is_remote:
            data += (_snapshot(project, download, index) for download in downloads_of(source))
        elif project.locate(source.path).is_file():
            data.append(_input(project, "data", source.path, index))
        elif matches := _matches(project, source.path):
            data += (
                _input(project, "data", p, index) for p in matches if _claim(project, p, taken)
            )
        else:
            fault = msg("No file matches {name}. Check its `path`.", name=Path(source.path).name)
            data.append(Input("data", source.path, None, index, fault))
    if not any(project.locate(item.path).is_file() for item in data):
        raise _no_data(project, data)
    for item in [item for item in data if item.fault is None]:
        extra = _companions(project, item.path)
        data += (
            _input(project, "data", p, item.source) for p in extra if _claim(project, p, taken)
        )
    return (*data, *assets)


def named_paths(config: Config) -> list[str]:
    """The files, folders and globs that a config names, as it writes them."""
    of_studies = (getattr(config, study.name, None) for study in STUDIES)
    others = (config.station_sheet, config.covariates, config.previous, config.report.logo)
    named = [*(source.path for source in config.sources), *others, *of_studies]
    return [path for path in named if path and isinstance(path, str)]


def _no_data(project: Project, data: list[Input]) -> NoDataError:
    if not project.config.to_fetch:
        paths = ", ".join(source.path for source in project.config.sources)
        return NoDataError(f"No data file matches {paths} in {project.folder}. Nothing ran.")
    faults = [str(item.fault) for item in data[:_LISTED]]
    if data[_LISTED:]:
        faults.append(f"and {len(data) - _LISTED:,} more")
    return NoDataError("\n  ".join(["There are no data, so nothing ran:", *faults]))


def _snapshot(project: Project, download: Download, source: int) -> Input:
    path = project.config.snapshot_path(download)
    if not project.locate(path).exists():
        return Input("data", path, None, source, project.store.why_absent(download))
    return replace(_input(project, "data", path, source), origin=project.store.origin(download))


def _claim(project: Project, path: str, taken: set[Path]) -> bool:
    location = project.locate(path).resolve()
    is_free = location not in taken
    taken.add(location)
    return is_free


def _matches(project: Project, pattern: str) -> list[str]:
    """Files under a folder or a glob, less hidden files, spreadsheet locks, configs and results.

    The snapshots of remote sources are left out too, even those that no source asks for any more.
    """
    expanded = os.path.expanduser(pattern)  # noqa: PTH111
    if project.locate(expanded).is_dir():
        expanded = f"{glob.escape(expanded)}/**/*"
    found = glob.glob(expanded, root_dir=project.folder, recursive=True)  # noqa: PTH207
    has_snapshots = any(source.is_remote for source in project.config.sources)
    return sorted(
        path.as_posix()
        for path in map(Path, found)
        if not (project.folder / path).is_dir()
        and not path.name.startswith("~$")
        and path.suffix.lower() not in CONFIG_SUFFIXES
        and path.name not in _OF_A_BACKTEST
        and not _is_result(project.folder / path)
        and not (has_snapshots and project.store.holds(project.folder / path))
    )


def _is_result(path: Path) -> bool:
    """Results lie at most five folders below their manifest or work folder."""
    for root in path.parents[:6]:
        if (root / WORK).is_dir() or (root / MANIFEST).is_file():
            first, *rest = path.relative_to(root).parts
            if rest and first not in RESULT_NAMES and (root / first / "index.html").is_file():
                return rest[0] in (*RESULT_NAMES, *_OF_STUDIES)  # `first` is an analysis.
            return first in RESULT_NAMES or (first in _OF_STUDIES and _is_listed(root, first))
    return False


def _is_listed(root: Path, name: str) -> bool:
    """Whether the manifest lists this file or folder. Not every edition writes a study's."""
    manifest = load_cached(Manifest, root / MANIFEST)
    return manifest is not None and any(p.partition("/")[0] == name for p in manifest.outputs)


def _companions(project: Project, path: str) -> Iterator[str]:
    location = project.locate(path)
    for companion in companions(location):
        yield (Path(path).parent / os.path.relpath(companion, location.parent)).as_posix()


def _assets(project: Project) -> Iterator[Input]:
    config = project.config
    if config.station_sheet:
        yield _input(project, "station_sheet", config.station_sheet, None)
    if config.approvals and project.locate(config.approvals).exists():
        yield _input(project, "approvals", config.approvals, None)
    if config.covariates:
        yield _input(project, "covariates", config.covariates, None)
    for study in STUDIES:
        if isinstance(path := getattr(config, study.name, None), str):
            yield _input(project, "study", path, None)
    if config.report.logo:
        yield _input(project, "logo", config.report.logo, None)
    if config.report.templates:
        paths = _matches(project, f"{glob.escape(config.report.templates)}/*")
        yield from (
            _input(project, "template", p, None) for p in paths if p.endswith((".html", ".css"))
        )


def _input(project: Project, role: Role, path: str, source: int | None) -> Input:
    location = project.locate(path)
    try:
        if source is not None:
            check_size(location, project.config.sources[source])
        if not location.is_file():
            raise OSError("not a regular file")
        return Input(role, path, file_checksum(location), source)
    except HydrofreqError as error:
        fault = error.message
    except OSError:
        fault = msg(
            "{name} cannot be opened. Check that it is a readable file.", name=location.name
        )
    return Input(role, path, None, source, fault)
