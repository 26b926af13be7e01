"""Find the workflow, templates and example: inside the wheel, or else in the checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def bundled(name: str) -> Path:
    """The path of `Snakefile`, `workflow`, `templates` or `config`."""
    installed = PACKAGE / "_bundle"
    return (installed if installed.is_dir() else PACKAGE.parent) / name
