"""Run a backtest, write its files, and say what it shows."""

from pathlib import Path

from hydrofreq.analysis.backtest.design import SplitKind
from hydrofreq.core import errors
from hydrofreq.core.storage import write_whole
from hydrofreq.pipeline.backtest import backtest
from hydrofreq.pipeline.planning.plan import presentation_of
from hydrofreq.pipeline.planning.software import software
from hydrofreq.project.loading import Project
from hydrofreq.report.backtest import MARKS, render_backtest
from hydrofreq.report.language import LANGUAGES
from hydrofreq.report.views.backtest import conclusion
from hydrofreq.terminal.downloads import warn_of_stale_snapshots
from hydrofreq.terminal.progress import meter
from hydrofreq.terminal.text import say


def print_backtest(project: Project, out: Path, kind: SplitKind, cores: int) -> int:
    """Return the exit status."""
    presentation = presentation_of(project, software(pdf=False))
    for analysis in project.config.by_name:
        for name, mark in MARKS.items():
            if (path := out / analysis / name).exists() and mark not in path.read_bytes():
                raise errors.UsageError(f"hydrofreq did not make {path}. Choose another --out.")
    stale = warn_of_stale_snapshots(project)
    outcomes, failed = backtest(project, kind, cores, meter)
    for name, why in failed:
        say(f"Failed: {name}: {why}", err=True)
    for analysis, outcome in outcomes.items():
        folder = out / analysis
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in render_backtest(outcome, presentation, (*failed, *stale)).items():
            write_whole(folder / name, content, folder)
        for sentence in conclusion(outcome, LANGUAGES["en"]):
            say(f"{analysis}: {sentence}" if analysis else sentence)
        say(f"Page and table: {folder / 'backtest.html'}")
    faulty = failed or stale or any("failed" in outcome.left_out for outcome in outcomes.values())
    return errors.FINISHED_WITH_FAILURES if faulty else errors.DONE
