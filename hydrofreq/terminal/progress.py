"""A progress bar on a terminal, and plain lines anywhere else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hydrofreq.pipeline.planning.plan import Plan
from hydrofreq.terminal.text import counted, say

_PLAIN_LINES, _LINES_OF_A_STEP = 10, 4


@contextmanager
def watch(plan: Plan) -> Iterator[Callable[[int], None]]:
    for warning in plan.warnings:
        say(f"Warning: {warning}", err=True)
    total, analyses = len(plan.stations_due), len(plan.network.analyses)
    stations = counted(len(plan.stations) // analyses, "station")
    stations += f" in {analyses} analyses" * (analyses > 1)
    if plan.is_up_to_date:
        say(f"{stations}, all up to date.")
    else:
        certain = sum(spec.reason is not None for spec in plan.stations_due.values())
        more = f", and {total - certain:,} more to check" * (total > certain)
        say(f"{stations}, {certain or 'none'} to compute{more}.")
    with meter("Stations", total, "Network tables") as show:
        yield show


@contextmanager
def meter(step: str, total: int, afterwards: str = "") -> Iterator[Callable[[int], None]]:
    """A step without an `afterwards` is one of several, and announces itself."""
    if not (total and sys.stdout.isatty()):
        if not afterwards:
            say(step)
        yield _lines(total, _PLAIN_LINES if afterwards else _LINES_OF_A_STEP)
        return
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), transient=True) as bar:
        task = bar.add_task(step, total=total)
        yield lambda done: bar.update(
            task, completed=done, description=step if done < total else afterwards or step
        )


def _lines(total: int, lines: int) -> Callable[[int], None]:
    printed = 0

    def show(done: int) -> None:
        nonlocal printed
        if total and (step := lines * done // total) > printed:
            printed = step
            say(f"  {done} of {total} done")

    return show
