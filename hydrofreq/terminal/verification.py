"""Verify an edition, and say exactly what was shown."""

from pathlib import Path

from hydrofreq.audit.edition import EditionFiles
from hydrofreq.audit.manifest import MANIFEST
from hydrofreq.audit.verify import Difference, verify
from hydrofreq.core import errors
from hydrofreq.core.storage import file_checksum
from hydrofreq.terminal.text import counted, say


def print_verification(
    edition: EditionFiles, project: Path | None, tolerance: float | None, cores: int
) -> int:
    """With a tolerance, recompute too. Return the exit status."""
    differences = verify(edition, project)
    if differences:
        _list(differences)
        if edition.archive is None and any(d.detail and d.kind == "missing" for d in differences):
            say("If the inputs have moved, name their project folder with --project.")
    else:
        inputs = sum(item.fault is None for item in edition.manifest.inputs)
        results = counted(len(edition.manifest.outputs), "result")
        say(f"Intact: {results} and {counted(inputs, 'input')} match the manifest.")
        say(f"SHA-256 of the manifest: {file_checksum(edition.results / MANIFEST)}")
    if tolerance is None:
        return errors.BROKE if differences else errors.DONE
    if any(difference.kind != "extra" for difference in differences):
        say("Not recomputed, as the edition is not as its manifest says.")
        return errors.BROKE
    agrees = _print_recomputation(edition, project, tolerance, cores)
    return errors.DONE if agrees and not differences else errors.BROKE


def _print_recomputation(
    edition: EditionFiles, project: Path | None, tolerance: float, cores: int
) -> bool:
    from hydrofreq.pipeline.recompute import recompute
    from hydrofreq.terminal.progress import watch

    again = recompute(edition, project, tolerance, cores, watch)
    if again.other_software:
        say(f"Not the software of the original run: {', '.join(again.other_software)}.")
        say("So the CSV tables are compared, and the reports and stage files are not.")
    if again.differences:
        _list(again.differences)
    elif again.other_software:
        say(f"Recomputed: the numbers agree within a relative tolerance of {tolerance:g}.")
    else:
        say("Recomputed: every result is identical, byte for byte.")
    return not again.differences


def _list(differences: list[Difference]) -> None:
    for difference in differences:
        say(str(difference))
    say(f"{counted(len(differences), 'difference')} found.")
