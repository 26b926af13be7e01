"""What a Snakemake command line asks for, as far as the plan must know it beforehand."""

import io
from collections.abc import Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass, field

from hydrofreq.core.errors import UsageError
from hydrofreq.pipeline.stages import STAGES

_ONLY_LOOKING = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "lint", "print_compilation"),
    *("list_rules", "list_target_rules", "summary", "detailed_summary", "list_untracked"),
    *("list_changes", "list_input_changes", "list_params_changes"),
)


@dataclass(frozen=True)
class SnakemakeFlags:
    """`forced` has the kinds of task to redo, each with the flag that says so. A job holds many
    tasks, so they must know it too."""

    only_looks: bool = False
    forced: dict[str, str] = field(default_factory=dict)


def read_flags(arguments: Sequence[str]) -> SnakemakeFlags:
    """By Snakemake's own parser, which knows its abbreviations and profiles."""
    from snakemake.cli import parse_args

    with redirect_stderr(io.StringIO()) as said:
        try:
            _, given = parse_args(list(arguments))
        except SystemExit as stop:
            if not stop.code:  # It has printed its help or its version.
                raise
            raise UsageError(said.getvalue().strip().rpartition("\n")[2]) from None
    looks = given.executor == "dryrun" or any(getattr(given, name, None) for name in _ONLY_LOOKING)
    named = {*(given.forcerun or ()), *(given.targets if given.force else ())}
    if "all" in named:
        named.add("network")
    first = (
        0 if given.forceall else min((i for i, k in enumerate(STAGES) if k in named), default=None)
    )
    flag = "--forceall" if given.forceall else "--forcerun"
    return SnakemakeFlags(looks, {} if first is None else dict.fromkeys(list(STAGES)[first:], flag))
