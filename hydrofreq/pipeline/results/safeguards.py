"""What a run does before it touches a result: announce losses, and put aside what it would
destroy."""

from collections.abc import Iterator, Sequence

from hydrofreq.audit.manifest import RETIRED, in_analysis
from hydrofreq.core.errors import CommandError
from hydrofreq.pipeline.planning.losses import NOT_COMPARED
from hydrofreq.pipeline.planning.plan import Plan
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.retire import retire, to_retire

_LISTED = 50


def loss_lines(plan: Plan) -> list[str]:
    lines = [f"{in_analysis(loss.analysis, loss.station)}: {loss.what}" for loss in plan.losses]
    heading = "Data that the last edition had are gone, and no change of config explains it:"
    if all(loss.what == NOT_COMPARED for loss in plan.losses):
        heading = "The data could not be compared with those of the last edition:"
    return [heading, *_listed(lines)] if lines else []


def safeguard(plan: Plan, folder: ResultsFolder, *, accept_loss: bool) -> Iterator[str]:
    """Yields what to say on stderr, as it is done."""
    if plan.losses and plan.project.config.on_loss == "stop" and not accept_loss:
        advice = (
            "Nothing was changed, as on_loss is stop. Restore the data or, if the loss is "
            "intended, run once with --accept-loss."
        )
        raise CommandError("\n".join([*loss_lines(plan), advice]))
    yield from loss_lines(plan)
    settled = plan.specs.keys() - plan.redo.keys()
    if plan.network.task.reason and (files := to_retire(folder, set(plan.files), settled)):
        ownership.begin(folder, plan.files, spare=files)
        places = {name: retire(folder, name, edited=edited) for name, edited in files.items()}
        yield f"Moved to {folder.root / RETIRED}, as this run would have replaced or deleted them:"
        # Edited files come first, so that a long list still names them.
        names = sorted(places, key=lambda name: not files[name])
        yield from _listed([f"{n}{' (edited)' * files[n]} -> {places[n]}" for n in names])


def _listed(lines: Sequence[str]) -> list[str]:
    more = [f"and {len(lines) - _LISTED:,} more"] * (len(lines) > _LISTED)
    return [f"  {line}" for line in (*lines[:_LISTED], *more)]
