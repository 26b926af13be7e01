"""The network task: each analysis's tables and page, the front page and the manifest."""

from dataclasses import replace

from hydrofreq.audit.diff import compare, compared_files, snapshots
from hydrofreq.audit.edition import open_edition
from hydrofreq.audit.manifest import MANIFEST, PREVIOUS, WORK, in_analysis, manifest_bytes
from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import checksum, encode, load, load_cached
from hydrofreq.pipeline.planning.specs import Advice, NetworkSpec
from hydrofreq.pipeline.planning.stamps import Stamp, write_outputs
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import EDITION, ResultsFolder
from hydrofreq.report.changes import Changes
from hydrofreq.report.network import (
    NetworkEntry,
    regions_of,
    render_analyses,
    render_index,
    render_tables,
)
from hydrofreq.report.views.regions import advise


def run_network(folder: ResultsFolder) -> None:
    spec = load(NetworkSpec, folder.spec(EDITION))
    outputs = _station_outputs(folder, spec)
    files = _network_files(folder, spec)
    outputs |= {
        name: checksum(content) for name, content in files.items() if not name.startswith(WORK)
    }
    ownership.remove_all_but(folder, outputs)
    manifest = manifest_bytes(replace(spec.manifest, outputs=dict(sorted(outputs.items()))))
    write_outputs(folder, spec.task, files | {MANIFEST: manifest})
    ownership.finish(folder, outputs | {MANIFEST: checksum(manifest)})


def _network_files(folder: ResultsFolder, spec: NetworkSpec) -> dict[str, bytes]:
    """The pages come last, as until they are written they say that the edition is incomplete."""
    shown, failed = spec.presentation, spec.failed_sources
    files: dict[str, bytes] = {}
    entries = {
        analysis: [load(NetworkEntry, folder.entry(key)) for key in stations]
        for analysis, stations in spec.stamps.items()
    }
    regions = {
        analysis: regions_of(own, spec.manifest.analyses[analysis]["seed"])
        for analysis, own in entries.items()
    }
    for analysis, own in entries.items():
        settings = spec.manifest.analyses[analysis]
        tables = render_tables(own, replace(shown, analysis=settings), failed, regions[analysis])
        files |= {in_analysis(analysis, name): table for name, table in tables.items()}
    changes: dict[str, Changes] = {}
    advice: list[str] = []
    if spec.previous:
        with open_edition(folder.work / PREVIOUS) as edition:
            old = snapshots(edition.manifest, compared_files(edition))
        changes = compare(old, snapshots(spec.manifest, files))
        files |= {name: (folder.work / name).read_bytes() for name in spec.previous}
    for analysis, own in entries.items():
        linked = replace(shown.among(entries, analysis), analysis=spec.manifest.analyses[analysis])
        losses = [loss for loss in spec.losses if loss.analysis in (analysis, "")]
        for said in linked.in_each_language():
            files[in_analysis(analysis, f"index{said.suffix}.html")] = render_index(
                own, said, failed, changes.get(analysis), regions[analysis], losses
            )
        advice += [
            a for a in advise(regions[analysis], linked.analysis, analysis) if a not in advice
        ]
    files[folder.work_file(EDITION, "advice")] = encode(Advice(tuple(advice)))
    for said in shown.in_each_language() if "" not in entries else ():
        lines = {name: [e.line_in(said.language) for e in own] for name, own in entries.items()}
        files[f"index{said.suffix}.html"] = render_analyses(lines, said, failed)
    return files


def _station_outputs(folder: ResultsFolder, spec: NetworkSpec) -> dict[str, str]:
    outputs: dict[str, str] = {}
    for key, names in (item for stations in spec.stamps.values() for item in stations.items()):
        for name in names:
            if (stamp := load_cached(Stamp, folder.tasks / key / name)) is None:
                raise CommandError(f"A job left by an earlier run wrote to {key}. Run again.")
            outputs.update(stamp.outputs)
    return {name: sha256 for name, sha256 in outputs.items() if not name.startswith(WORK)}
