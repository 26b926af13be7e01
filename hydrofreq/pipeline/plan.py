"""Decide what a run must redo, by content and never by the time of a file.

Snakemake misses content that changed under an old mtime, and new library code. So the plan compares
each stage's basis with its receipt, and Snakemake only sees which receipts are missing.
"""

import difflib
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from hydrofreq.audit.diff import COMPARED_TABLES
from hydrofreq.audit.edition import open_edition
from hydrofreq.audit.manifest import (
    INCOMPLETE,
    MANIFEST,
    NETWORK_FILES,
    PREVIOUS,
    Input,
    Manifest,
    manifest_bytes,
)
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.messages import HydrofreqError
from hydrofreq.core.record import Station
from hydrofreq.core.storage import checksum, digest, file_checksum
from hydrofreq.pipeline.basis import shared_bases, station_bases, what_changed
from hydrofreq.pipeline.custody import last_manifest, refuse_foreign_files
from hydrofreq.pipeline.folder import STAGES, ResultsFolder, slug, stage_file, station_folder
from hydrofreq.pipeline.orders import NetworkOrder, StationOrder, first_damaged, read_receipt
from hydrofreq.pipeline.software import Software, software
from hydrofreq.pipeline.sources import Network, read_network
from hydrofreq.project.config import Analysis
from hydrofreq.project.loading import Project
from hydrofreq.readers import read_station_sheet
from hydrofreq.report.settings import Presentation


@dataclass(frozen=True)
class Redo:
    """A station's stages that are out of date, and why. `rows` is the length of its records."""

    order: StationOrder
    stages: tuple[str, ...]
    reason: str
    rows: int


@dataclass(frozen=True)
class Plan:
    """`network_reason` is None when the edition is up to date. `files` are all its results."""

    project: Project
    redo: dict[str, Redo]
    removed: tuple[str, ...]
    network: NetworkOrder
    network_reason: str | None
    previous: dict[str, bytes]
    files: tuple[str, ...]
    caches: frozenset[Path]
    warnings: tuple[str, ...]


def make_plan(
    project: Project,
    inputs: Sequence[Input],
    folder: ResultsFolder,
    *,
    cores: int = 1,
    force: bool = False,
    store: bool = True,
) -> Plan:
    """Touches no result. Unless `store` is off, it keeps what it reads in the work folder."""
    config = project.config
    used = software(pdf="pdf" in config.report.formats)
    last = last_manifest(folder)
    presentation = _presentation(project, used)
    sheet = _station_sheet(project)
    previous = _previous_edition(project, folder)
    network = read_network(project, inputs, folder, used, cores=cores, store=store)
    assets = {
        f"template {Path(item.path).name}" if item.role == "template" else "logo": item.sha256
        for item in inputs
        if item.role in ("logo", "template")
    }
    common = shared_bases(presentation, assets, used)
    redo, reports = {}, {}
    for station, records in network.records.items():
        own, analysis = config.station(station)
        shown = replace(presentation, note=own.note)
        if own.analysis:
            shown = replace(shown, analysis=analysis.model_dump(mode="json"))
        row = sheet.get(station)
        data = {"data": [r.content for r in records], "station sheet": row and asdict(row)}
        bases = station_bases(
            shared_bases(shown, assets, used) if own.analysis else common, data, own
        )
        order = StationOrder(
            station, tuple(r.name for r in records), row, own, analysis, shown, bases
        )
        reports[slug(station)] = digest(bases["report"])
        if stale := (("ingest", "--force") if force else _first_stale(folder, order)):
            stages = STAGES[STAGES.index(stale[0]) :]
            redo[slug(station)] = Redo(order, stages, stale[1], sum(r.rows for r in records))
    files = _files(list(reports), config.report.formats, list(previous))
    refuse_foreign_files(folder, files)
    manifest = _manifest(project, inputs, folder, used)
    order_of_network = NetworkOrder(
        reports, network.failed_sources, presentation, manifest, tuple(previous)
    )
    before = {
        name.split("/")[1]
        for name in (last.outputs if last else ())
        if name.startswith("stations/")
    }
    removed = tuple(sorted(before - reports.keys()))
    reason = (
        "stations changed" if redo or removed else _network_reason(folder, manifest, last, previous)
    )
    warnings = _unmatched(project, network, sheet)
    return Plan(
        project, redo, removed, order_of_network, reason, previous, files, network.caches, warnings
    )


def _first_stale(folder: ResultsFolder, order: StationOrder) -> tuple[str, str] | None:
    name = slug(order.station)
    for stage in STAGES:
        receipt = read_receipt(folder, name, stage)
        if receipt is None:
            return stage, "not done yet"
        if digest(receipt.basis) != digest(order.bases[stage]):
            return stage, what_changed(receipt.basis, order.bases[stage])
        if receipt.faulted:
            return stage, "it crashed last time"
        if receipt.records not in (None, order.records):
            return stage, "the lines that its message names have moved"
        if damage := first_damaged(folder.root, receipt.outputs):
            return stage, damage
    return None


def _network_reason(
    folder: ResultsFolder, manifest: Manifest, last: Manifest | None, previous: dict[str, bytes]
) -> str | None:
    if last is None or (folder.root / INCOMPLETE).exists() or not folder.network_done.exists():
        return "the last run did not finish"
    sealed = manifest_bytes(replace(manifest, outputs=last.outputs))
    if checksum(sealed) != file_checksum(folder.root / MANIFEST):
        return "the manifest is out of date"
    if folder.network_done.read_text() != checksum(sealed):
        return "the manifest was altered"
    if any(last.outputs.get(name) != checksum(content) for name, content in previous.items()):
        return "the previous edition changed"
    return first_damaged(
        folder.root, {name: last.outputs[name] for name in (*NETWORK_FILES, *previous)}
    )


def _files(slugs: list[str], formats: Sequence[str], previous: list[str]) -> tuple[str, ...]:
    stage_files = (stage_file(name, stage) for name in slugs for stage in STAGES[:-1])
    reports = (f"{station_folder(name)}/report.{kind}" for name in slugs for kind in formats)
    return (*NETWORK_FILES, *previous, *stage_files, *reports)


def _manifest(
    project: Project, inputs: Sequence[Input], folder: ResultsFolder, used: Software
) -> Manifest:
    config = project.config
    analyses: dict[str, Analysis | None] = {"analysis": config.analysis}
    analyses |= {f"stations.{name}": own.analysis for name, own in config.stations.items()}
    return Manifest(
        versions=used.versions,
        builds=used.builds,
        config=config.model_dump(mode="json"),
        seeds={key: analysis.seed for key, analysis in analyses.items() if analysis},
        project=os.path.relpath(project.folder.resolve(), folder.root.resolve()),
        inputs=tuple(inputs),
        outputs={},
    )


def _presentation(project: Project, used: Software) -> Presentation:
    report = project.config.report
    presentation = Presentation(
        settings=report,
        logo=project.locate(report.logo) if report.logo else None,
        templates=project.locate(report.templates) if report.templates else None,
        versions=used.versions,
        analysis=project.config.analysis.model_dump(mode="json"),
    )
    if report.logo or report.templates:
        from hydrofreq.report.station import check_templates  # Slow to import, and seldom needed.

        try:
            check_templates(presentation)
        except HydrofreqError as error:
            raise UsageError(f"report: {error}") from error
    return presentation


def _station_sheet(project: Project) -> dict[str, Station]:
    path = project.config.station_sheet
    try:
        return read_station_sheet(project.locate(path)) if path else {}
    except HydrofreqError as error:
        raise UsageError(f"station_sheet: {error}") from error


def _previous_edition(project: Project, folder: ResultsFolder) -> dict[str, bytes]:
    """The files that the comparison reads. The results keep a copy, so that they stand alone."""
    if not project.config.previous:
        return {}
    path = project.locate(project.config.previous)
    if path.resolve() == folder.root.resolve():
        raise UsageError(
            "previous: this is the folder being written. Freeze the edition with "
            "`hydrofreq archive`, and name the archive."
        )
    try:
        with open_edition(path, only=(MANIFEST, *COMPARED_TABLES)) as edition:
            files = {name: edition.content(name) for name in COMPARED_TABLES}
            files[MANIFEST] = (edition.results / MANIFEST).read_bytes()
    except CommandError as error:
        raise UsageError(f"previous: {error}") from error
    return {f"{PREVIOUS}/{name}": content for name, content in files.items()}


def _unmatched(project: Project, network: Network, sheet: dict[str, Station]) -> tuple[str, ...]:
    """Settings for a station that does not exist would otherwise be ignored in silence."""
    warnings = []
    for station in project.config.stations:
        if station not in network.records:
            near = difflib.get_close_matches(station, network.records, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            warnings.append(
                f"stations: no source holds {station!r}; its settings are unused.{hint}"
            )
    if sheet and network.records and sheet.keys().isdisjoint(network.records):
        warnings.append("station_sheet: none of its ids is in the data. Were leading zeros lost?")
    return tuple(warnings)
