"""What a run takes from earlier editions: the folder's last, and the one that `previous` names."""

from collections.abc import Iterator, Mapping
from functools import partial

from pydantic import ValidationError

from hydrofreq.audit.diff import COMPARED_TABLES, compared_files
from hydrofreq.audit.edition import EditionFiles, open_edition
from hydrofreq.audit.manifest import MANIFEST, PREVIOUS, Manifest, in_analysis, parse_manifest
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.record import Station
from hydrofreq.core.storage import DamagedFileError, decode, encode
from hydrofreq.pipeline.planning.losses import NOT_COMPARED, Dropped, dropped_inputs, find_losses
from hydrofreq.pipeline.planning.observed import (
    OBSERVED_TABLES,
    ByStation,
    Observed,
    observed_in_sample,
    observed_in_tables,
)
from hydrofreq.pipeline.planning.sources import Network
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import ResultsFolder, station_folder
from hydrofreq.project.loading import Project
from hydrofreq.report.changes import Loss
from hydrofreq.series.sample import Sample

# Kept with the copy, because an archive's config has other paths and could not show it again.
_DROPPED = "dropped.json"


def previous_files(project: Project, folder: ResultsFolder) -> dict[str, bytes]:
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
            files = compared_files(edition)
            files[MANIFEST] = (edition.results / MANIFEST).read_bytes()
            noted = edition.results / _DROPPED
            files[_DROPPED] = (
                noted.read_bytes()
                if noted.is_file()
                else encode(dropped_inputs(edition.manifest, project))
            )
    except (CommandError, ValidationError) as error:
        raise UsageError(f"previous: {error}") from error
    return {f"{PREVIOUS}/{name}": content for name, content in files.items()}


def losses_since_previous(
    copied: Mapping[str, bytes], network: Network, folder: ResultsFolder, sheet: dict[str, Station]
) -> tuple[Loss, ...]:
    if not (files := {name.removeprefix(f"{PREVIOUS}/"): c for name, c in copied.items()}):
        return ()
    manifest = parse_manifest(files[MANIFEST], MANIFEST)
    dropped = decode(Dropped, files[_DROPPED], _DROPPED)
    observed = partial(observed_in_tables, manifest.analyses, files)
    return tuple(find_losses(manifest, observed, dropped, network, folder, sheet))


def losses_since_last(
    last: Manifest | None,
    project: Project,
    network: Network,
    folder: ResultsFolder,
    records: ResultsFolder,
    sheet: dict[str, Station],
) -> tuple[Loss, ...]:
    """`records` is where the network's are kept."""
    if (last := ownership.manifest_as_written(folder) or last) is None:
        return (Loss("", MANIFEST, NOT_COMPARED),) if ownership.had_edition(folder) else ()
    try:
        dropped = dropped_inputs(last, project)
    except ValidationError:  # The manifest was edited, or its settings pass a later limit.
        unchanged = {i.sha256 for i in last.inputs} <= {i.sha256 for i in network.inputs}
        return () if unchanged else (Loss("", MANIFEST, NOT_COMPARED),)
    observed = partial(_last_observed, EditionFiles(str(folder.root), folder.root, last))
    return tuple(find_losses(last, observed, dropped, network, records, sheet, project))


def _last_observed(edition: EditionFiles) -> ByStation:
    """From the tables or, if one was edited or deleted, from each station's own sample."""
    found: ByStation = {}
    for analysis in edition.manifest.analyses:
        paths = (in_analysis(analysis, name) for name in OBSERVED_TABLES)
        try:
            tables = {p: edition.content(p) for p in paths if p in edition.manifest.outputs}
            stations = observed_in_tables([analysis], tables)
        except DamagedFileError:
            stations = {s: {analysis: own} for s, own in _observed_in_samples(edition, analysis)}
        for station, own in stations.items():
            found.setdefault(station, {}).update(own)
    return found


def _observed_in_samples(
    edition: EditionFiles, analysis: str
) -> Iterator[tuple[str, Observed | None]]:
    manifest = edition.manifest
    ids = {station_folder(s, analysis): s for item in manifest.inputs for s in item.stations}
    for name in manifest.outputs:
        place, _, file = name.rpartition("/")
        if file != "ingest.json" or not place.startswith(in_analysis(analysis, "stations/")):
            continue
        try:
            sample = decode(Sample, edition.content(name), name)
        except DamagedFileError:
            yield ids.get(place, place.rpartition("/")[2]), None
            continue
        observed = observed_in_sample(sample)
        if observed.used or observed.years_observed:
            yield sample.station.id, observed
