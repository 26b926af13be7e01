"""The step before a run: fetch the project's remote sources into snapshots."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from hydrofreq.project.loading import Project

if TYPE_CHECKING:
    from hydrofreq.downloads.fetch import Tally

_LISTED = 50


def fetch_sources(
    project: Project, *, force: bool = False, show: Callable[[int], None] = lambda done: None
) -> "Tally":
    """Bring the snapshots up to date. `show` is told how many downloads are done."""
    from hydrofreq.downloads.fetch import fetch  # It imports requests.

    return fetch(project.config.to_fetch, project.store, force=force, show=show)


def failure_lines(project: Project, tally: "Tally") -> list[str]:
    """Why each download failed, and the age of any snapshot that stands in for it."""
    lines = []
    for download in tally.failed[:_LISTED]:
        origin = project.store.origin(download)
        if origin is None:
            lines.append(str(project.store.why_absent(download)))
        else:
            lines.append(f"{origin.label}: {origin.stale}")
    if tally.failed[_LISTED:]:
        lines.append(f"and {len(tally.failed) - _LISTED:,} more")
    return lines
