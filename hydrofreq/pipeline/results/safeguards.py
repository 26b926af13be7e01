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
    """What to say of the data that are gone since the last edition. Empty if none are."""
    if not plan.losses:
        return []
    heading = "Data that the last edition had are gone, and no change of config explains it:"
    if all(loss.what == NOT_COMPARED for loss in plan.losses):
        heading = "The data could not be compared with those of the last edition:"
    lines = [f"{in_analysis(loss.analysis, loss.station)}: {loss.what}" for loss in plan.losses]
    return [heading, *_listed(lines)]


def safeguard(plan: Plan, folder: ResultsFolder, *, accept_loss: bool) -> Iterator[str]:
    """Stop on a loss of data if the config says so, and retire the files that the run would
    destroy.

    Yields what to say on stderr, as it is done.
    """
    if plan.losses and plan.project.config.on_loss == "stop" and not accept_loss:
        advice = (
            "Nothing was changed, as on_loss is stop. Restore the data or, if the loss is "
            "intended, run once with --accept-loss."
        )
        raise CommandError("\n".join([*loss_lines(plan), advice]))
    yield from loss_lines(plan)
    if plan.is_up_to_date:
        return
    unchanged = {key for key, spec in plan.specs.items() if not spec.due}
    is_edited = to_retire(folder, set(plan.files), unchanged)
    if not is_edited:
        return
    ownership.begin(folder, plan.files, spare=is_edited)
    places = {name: retire(folder, name, edited=edited) for name, edited in is_edited.items()}
    yield f"Moved to {folder.root / RETIRED}, as this run would have replaced or deleted them:"
    # Edited files come first, so that a long list still names them.
    edited = [f"{name} (edited) -> {place}" for name, place in places.items() if is_edited[name]]
    others = [f"{name} -> {place}" for name, place in places.items() if not is_edited[name]]
    yield from _listed([*edited, *others])


def _listed(lines: Sequence[str]) -> list[str]:
    """Indented, and cut short if they are many."""
    shown = list(lines[:_LISTED])
    if len(lines) > _LISTED:
        shown.append(f"and {len(lines) - _LISTED:,} more")
    return [f"  {line}" for line in shown]
