"""The step of every report task that holds a subject's approval against its new figures."""

from collections.abc import Callable
from dataclasses import replace

from hydrofreq.approvals.file import Approval
from hydrofreq.approvals.review import review_of
from hydrofreq.core.storage import encode
from hydrofreq.pipeline.results.folder import work_file
from hydrofreq.pipeline.tasks.running import Files
from hydrofreq.report.network import NetworkEntry
from hydrofreq.report.review import REVIEW_FILE
from hydrofreq.report.settings import Presentation


def reviewed_entry(
    key: str,
    approval: Approval | None,
    shown: Presentation,
    entry_of: Callable[[Presentation], NetworkEntry],
) -> tuple[Presentation, Files]:
    """The presentation with the subject's review, and the files of its entry and that review."""
    entry, files = entry_of(shown), {}
    if approval:
        shown = replace(shown, review=review_of(approval, entry.rows))
        entry, files = entry_of(shown), {f"{key}/{REVIEW_FILE}": encode(shown.review)}
    return shown, files | {work_file(key, "entry"): encode(entry, indent=None)}
