"""The network task: each analysis's tables and page, the front page and the manifest."""

from dataclasses import replace

from hydrofreq.audit.diff import compare, compared_files, snapshots
from hydrofreq.audit.edition import open_edition
from hydrofreq.audit.manifest import MANIFEST, PREVIOUS, WORK, manifest_bytes, within
from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import checksum, encode, load, load_cached
from hydrofreq.pipeline import ledger
from hydrofreq.pipeline.folder import EDITION, ResultsFolder
from hydrofreq.pipeline.orders import Advice, NetworkOrder
from hydrofreq.pipeline.tasks import Receipt, deliver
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
    order = load(NetworkOrder, folder.order(EDITION))
    outputs = _station_outputs(folder, order)
    files = _network_files(folder, order)
    outputs |= {
        name: checksum(content) for name, content in files.items() if not name.startswith(WORK)
    }
    ledger.remove_all_but(folder, outputs)
    manifest = manifest_bytes(replace(order.manifest, outputs=dict(sorted(outputs.items()))))
    deliver(folder, order.task, files | {MANIFEST: manifest})
    ledger.finish(folder, outputs | {MANIFEST: checksum(manifest)})


def _network_files(folder: ResultsFolder, order: NetworkOrder) -> dict[str, bytes]:
    """The pages come last, as until they are written they say that the edition is incomplete."""
    shown, failed = order.presentation, order.failed_sources
    files: dict[str, bytes] = {}
    entries = {
        analysis: [load(NetworkEntry, folder.entry(key)) for key in stations]
        for analysis, stations in order.receipts.items()
    }
    regions = {
        analysis: regions_of(own, order.manifest.analyses[analysis]["seed"])
        for analysis, own in entries.items()
    }
    for analysis, own in entries.items():
        settings = order.manifest.analyses[analysis]
        tables = render_tables(own, replace(shown, analysis=settings), failed, regions[analysis])
        files |= {within(analysis, name): table for name, table in tables.items()}
    changes: dict[str, Changes] = {}
    advice: list[str] = []
    if order.previous:
        with open_edition(folder.work / PREVIOUS) as edition:
            old = snapshots(edition.manifest, compared_files(edition))
        changes = compare(old, snapshots(order.manifest, files))
        files |= {name: (folder.work / name).read_bytes() for name in order.previous}
    for analysis, own in entries.items():
        linked = replace(shown.among(entries, analysis), analysis=order.manifest.analyses[analysis])
        losses = [loss for loss in order.losses if loss.analysis in (analysis, "")]
        for said in linked.in_each_language():
            files[within(analysis, f"index{said.suffix}.html")] = render_index(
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


def _station_outputs(folder: ResultsFolder, order: NetworkOrder) -> dict[str, str]:
    outputs: dict[str, str] = {}
    for key, names in (item for stations in order.receipts.values() for item in stations.items()):
        for name in names:
            if (receipt := load_cached(Receipt, folder.tasks / key / name)) is None:
                raise CommandError(f"A job left by an earlier run wrote to {key}. Run again.")
            outputs.update(receipt.outputs)
    return {name: sha256 for name, sha256 in outputs.items() if not name.startswith(WORK)}
