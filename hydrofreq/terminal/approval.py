"""The command `approve`: record who accepts the figures of an edition."""

import datetime
from collections.abc import Collection
from pathlib import Path

from hydrofreq.approvals.approve import approval_of, chosen, subjects_of
from hydrofreq.approvals.file import read_approvals, write_approvals
from hydrofreq.audit.edition import EditionFiles, open_edition
from hydrofreq.audit.manifest import APPROVALS, MANIFEST
from hydrofreq.core.errors import UsageError
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.lock import locked
from hydrofreq.project.loading import USUAL_CONFIGS, load_project
from hydrofreq.terminal.text import counted, say

_LISTED = 10


def approve(
    config: Path | None,
    out: Path,
    *,
    ids: Collection[str] | None,
    analysis: str | None,
    by: str,
    date: datetime.date,
    comment: str,
) -> None:
    """Approve these stations and sites, or all if `ids` is None, as they stand in `out`."""
    if not (out / MANIFEST).is_file():
        raise UsageError(f"{out} holds no results. Run first, or name their folder with --out.")
    with locked(ResultsFolder(out)), open_edition(out) as edition:
        path = _approvals_file(config, edition)
        approvals = read_approvals(path) if path.exists() else {}
        every = subjects_of(edition)
        subjects = chosen(every, ids, analysis)
        for key, subject in subjects.items():
            approvals[key] = approval_of(key, subject, by, date, comment)
        write_approvals(path, approvals.values())
    say(f"Recorded {counted(len(subjects), 'approval')} by {by} in {path}.")
    if doubted := sorted({key[2] for key, subject in subjects.items() if subject.is_in_doubt}):
        names = ", ".join(doubted[:_LISTED]) + (", …" if doubted[_LISTED:] else "")
        say(f"Warning: the reports of {names} say not to design by their figures.", err=True)
    say("This is a record, not a cryptographic signature. Run again to put it in the reports.")


def _approvals_file(config: Path | None, edition: EditionFiles) -> Path:
    """The project's. An edition of data files alone has its approvals where it was run."""
    if config is None and not any(path.is_file() for path in USUAL_CONFIGS):
        folder = (edition.results / edition.manifest.project).resolve()
        return folder / (edition.manifest.config.get("approvals") or APPROVALS)
    project = load_project([config] if config else [])
    return project.locate(project.config.approvals or APPROVALS)
