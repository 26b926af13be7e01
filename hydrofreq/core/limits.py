"""Sizes beyond what anybody's work needs, past which an input is refused."""

from pathlib import Path

MOST_YEARS = 10_000
MOST_RETURN_PERIODS = 200
"""Also for design lives, and for values to assess."""
MOST_SIMULATED_VALUES = 100_000_000
"""Years times draws, behind one interval."""
MOST_CONFIG_VALUES = 500_000
"""Counted with every alias written out."""
MOST_EDITION_FILES = 100_000


def zip_entries(path: Path) -> int:
    """The count that a zip declares may be false, and zipfile loads every entry that it finds."""
    with path.open("rb") as file:
        return sum(block.count(b"PK\x01\x02") for block in iter(lambda: file.read(1 << 22), b""))
