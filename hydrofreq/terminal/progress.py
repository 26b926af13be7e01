"""A progress bar on a terminal, and plain lines anywhere else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hydrofreq.pipeline.plan import Plan
from hydrofreq.terminal.text import counted, say

_PLAIN_LINES = 10


@contextmanager
def watch(plan: Plan) -> Iterator[Callable[[int], None]]:
    for warning in plan.warnings:
        say(f"Warning: {warning}", err=True)
    total, analyses = len(plan.redo), len(plan.network.receipts)
    stations = counted(len(plan.orders) // analyses, "station")
    stations += f" in {analyses} analyses" * (analyses > 1)
    if plan.network.task.reason is None:
        say(f"{stations}, all up to date.")
    else:
        say(f"{stations}, {total or 'none'} to compute.")
    if total and sys.stdout.isatty():
        yield from _bar(total)
    else:
        yield _lines(total)


def _bar(total: int) -> Iterator[Callable[[int], None]]:
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), transient=True) as bar:
        task = bar.add_task("Stations", total=total)
        yield lambda done: bar.update(
            task, completed=done, description="Stations" if done < total else "Network tables"
        )


def _lines(total: int) -> Callable[[int], None]:
    printed = 0

    def show(done: int) -> None:
        nonlocal printed
        if total and (step := _PLAIN_LINES * done // total) > printed:
            printed = step
            say(f"  {done} of {total} done")

    return show
