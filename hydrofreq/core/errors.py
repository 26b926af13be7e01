"""Faults of a command as a whole, each with its exit status."""

DONE = 0
BROKE = 1
MISUSED = 2
FINISHED_WITH_FAILURES = 3


class CommandError(Exception):
    """The command could not finish. The text says what, where, and what to do."""

    exit_status = BROKE


class UsageError(CommandError, ValueError):
    """The arguments or the config are wrong, and nothing ran."""

    exit_status = MISUSED
