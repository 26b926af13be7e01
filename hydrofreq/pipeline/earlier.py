"""What a run takes from earlier editions: the folder's last, and the one that `previous` names."""

from collections.abc import Mapping
from contextlib import suppress

from pydantic import ValidationError

from hydrofreq.audit.diff import COMPARED_TABLES
from hydrofreq.audit.edition import EditionFiles, open_edition
from hydrofreq.audit.manifest import MANIFEST, PREVIOUS, Manifest, parse_manifest, within
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.record import Station
from hydrofreq.core.storage import DamagedFileError, decode, encode
from hydrofreq.pipeline.folder import ResultsFolder
from hydrofreq.pipeline.losses import Dropped, dropped_inputs, find_losses
from hydrofreq.pipeline.sources import Network
from hydrofreq.project.loading import Project
from hydrofreq.report.changes import Loss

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
            names = (within(one, n) for one in edition.manifest.analyses for n in COMPARED_TABLES)
            files = {name: edition.content(name) for name in names}
            files[MANIFEST] = (edition.results / MANIFEST).read_bytes()
            noted = edition.results / _DROPPED
            files[_DROPPED] = (
                noted.read_bytes()
                if noted.is_file()
                else encode(dropped_inputs(edition.manifest, project.config))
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
    return tuple(find_losses(manifest, files, dropped, network, folder, sheet))


def losses_since_last(
    last: Manifest | None,
    project: Project,
    network: Network,
    folder: ResultsFolder,
    records: ResultsFolder,
    sheet: dict[str, Station],
) -> tuple[Loss, ...]:
    """`records` is where the network's are kept. A table that was deleted or edited cannot say
    what the edition had."""
    if last is None or {i.sha256 for i in last.inputs} <= {i.sha256 for i in network.inputs}:
        return ()
    edition, tables = EditionFiles(str(folder.root), folder.root, last), {}
    for name in (within(analysis, "observations.csv") for analysis in last.analyses):
        with suppress(DamagedFileError):
            tables[name] = edition.content(name)
    try:
        dropped = dropped_inputs(last, project.config)
    except ValidationError:  # The manifest was edited, or its settings pass a later limit.
        return ()
    return tuple(find_losses(last, tables, dropped, network, records, sheet))
