"""The network stage: the tables, the front page and the manifest."""

from dataclasses import replace

from hydrofreq.audit.diff import compare, snapshot
from hydrofreq.audit.edition import open_edition, table_rows
from hydrofreq.audit.manifest import PREVIOUS, WORK, manifest_bytes
from hydrofreq.core.errors import CommandError
from hydrofreq.core.storage import checksum, digest, load
from hydrofreq.pipeline.custody import finish
from hydrofreq.pipeline.folder import STAGES, ResultsFolder
from hydrofreq.pipeline.orders import NetworkOrder, Receipt
from hydrofreq.report.network import NetworkEntry, render_index, render_tables


def run_network(folder: ResultsFolder) -> None:
    order = load(NetworkOrder, folder.network_order)
    outputs = _station_outputs(folder, order)
    entries = [load(NetworkEntry, folder.entry(slug)) for slug in order.reports]
    files = render_tables(entries, order.presentation, order.failed_sources)
    changes = None
    if order.previous:
        with open_edition(folder.work / PREVIOUS) as edition:
            old = snapshot(edition.manifest, edition.table)
        changes = compare(old, snapshot(order.manifest, lambda name: table_rows(files[name])))
        files |= {name: (folder.work / name).read_bytes() for name in order.previous}
    # The front page is written last, as until then it says that the edition is incomplete.
    files["index.html"] = render_index(entries, order.presentation, order.failed_sources, changes)
    for name in files:
        folder.write(folder.root / name, files[name])
        outputs[name] = checksum(files[name])
    manifest = manifest_bytes(replace(order.manifest, outputs=dict(sorted(outputs.items()))))
    finish(folder, outputs, manifest)
    folder.write(folder.network_done, checksum(manifest).encode())


def _station_outputs(folder: ResultsFolder, order: NetworkOrder) -> dict[str, str]:
    outputs: dict[str, str] = {}
    for slug, expected in order.reports.items():
        receipts = [load(Receipt, folder.receipt(slug, stage)) for stage in STAGES]
        if digest(receipts[-1].basis) != expected:
            raise CommandError(f"A job left by an earlier run wrote to stations/{slug}. Run again.")
        for receipt in receipts:
            outputs.update(receipt.outputs)
    return {name: sha256 for name, sha256 in outputs.items() if not name.startswith(WORK)}
