"""What a Snakemake command line asks for, as far as the plan must know it beforehand."""

import io
from collections.abc import Collection, Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass, field

from hydrofreq.core.errors import UsageError
from hydrofreq.pipeline.stages import STAGES

# With any of these, Snakemake runs no job.
_RUN_NO_JOB = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "lint", "print_compilation"),
    *("list_rules", "list_target_rules", "summary", "detailed_summary", "list_untracked"),
    *("list_changes", "list_input_changes", "list_params_changes", "list_conda_envs"),
    *("unlock", "cleanup_metadata", "cleanup_shadow", "containerize"),
)


@dataclass(frozen=True)
class SnakemakeFlags:
    """`forced` has the stages to redo, each with the flag that says so. A job holds many tasks, so
    the plan must know of it too."""

    runs_no_job: bool = False
    forced: dict[str, str] = field(default_factory=dict)


def read_flags(arguments: Sequence[str]) -> SnakemakeFlags:
    """Parse a command line with Snakemake's own parser, which knows its profiles."""
    from snakemake.cli import parse_args

    with redirect_stderr(io.StringIO()) as said:
        try:
            _, given = parse_args(list(arguments))
        except SystemExit as stop:
            if not stop.code:  # It has printed its help or its version.
                raise
            raise UsageError(said.getvalue().strip().rpartition("\n")[2]) from None
    _refuse_stages_as_targets(given.targets)
    no_job = given.executor == "dryrun" or any(getattr(given, name, None) for name in _RUN_NO_JOB)
    named = {*(given.forcerun or ()), *(given.targets if given.force else ())}
    return SnakemakeFlags(no_job, forced_stages(named, everything=given.forceall))


def forced_stages(rules: Collection[str], *, everything: bool) -> dict[str, str]:
    """The first of the stages that Snakemake is told to redo, and all those after it."""
    if everything or "plan" in rules:
        return dict.fromkeys(STAGES, "--forceall" if everything else "--forcerun")
    stages = list(STAGES)
    places = [place for place, stage in enumerate(stages) if stage in rules]
    if "all" in rules or "edition" in rules:
        places.append(stages.index("network"))
    return dict.fromkeys(stages[min(places) :], "--forcerun") if places else {}


def _refuse_stages_as_targets(targets: Collection[str]) -> None:
    """Snakemake would only say that such a rule has wildcards."""
    for target in targets:
        if target in STAGES or target == "plan":
            raise UsageError(
                f"The rule {target} cannot be a target, as it has wildcards. Use --until {target} "
                f"to stop after it, -R {target} to redo it, or name a result file."
            )
