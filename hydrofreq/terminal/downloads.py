"""What fetching prints."""

from pathlib import Path
from typing import TYPE_CHECKING

from hydrofreq.core import errors
from hydrofreq.core.messages import Message, msg
from hydrofreq.pipeline.fetching import failure_lines, fetch_sources
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.lock import locked
from hydrofreq.project.loading import Project
from hydrofreq.terminal.progress import meter
from hydrofreq.terminal.text import counted, say

if TYPE_CHECKING:
    from hydrofreq.downloads.fetch import Tally


def print_fetch(project: Project, *, force: bool) -> int:
    """Fetch, say how it went, and return the exit status."""
    if not project.config.to_fetch:
        say("Nothing to fetch: no source has a url, a service or a database.")
        return errors.DONE
    tally = _fetch(project, force)
    for line in failure_lines(project, tally):
        say(line, err=True)
    say(f"Snapshots: {project.store.folder}")
    return errors.FINISHED_WITH_FAILURES if tally.failed else errors.DONE


def fetch_before_run(project: Project, out: Path) -> None:
    """Fetch, unless another run is using the snapshots. The run then names what failed."""
    with locked(ResultsFolder(out.absolute())):
        _fetch(project, force=False)


def print_not_fetched(project: Project) -> None:
    """What a dry run says in place of fetching."""
    say(f"{counted(_count(project), 'download')} would be fetched first, and may change this plan.")


def warn_of_stale_snapshots(project: Project) -> list[tuple[str, Message]]:
    """Name each download whose last fetch failed, with its snapshot's age, and return them."""
    origins = filter(None, map(project.store.origin, project.config.to_fetch))
    stale = {
        origin.label: msg("{file}: {cause}", file=origin.label, cause=origin.stale)
        for origin in origins
        if origin.stale
    }
    for warning in stale.values():
        say(f"Warning: {warning}", err=True)
    return list(stale.items())


def _fetch(project: Project, force: bool) -> "Tally":
    total = _count(project)
    with meter(f"Fetching {counted(total, 'download')}", total) as show:
        tally = fetch_sources(project, force=force, show=show)
    say(str(tally))
    return tally


def _count(project: Project) -> int:
    return len({download.path for download in project.config.to_fetch})
