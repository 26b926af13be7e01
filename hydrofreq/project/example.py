"""Start a project from the bundled example."""

import shutil
from pathlib import Path

from hydrofreq.core.bundle import bundled
from hydrofreq.core.errors import UsageError


def copy_example(target: Path) -> None:
    example = bundled("config")
    if target.exists() and not target.is_dir():
        raise UsageError(f"{target} is a file. Name a folder.")
    data = sorted((example / "data").iterdir())
    files = [Path("config.yaml"), *(path.relative_to(example) for path in data)]
    if present := [str(name) for name in files if (target / name).exists()]:
        raise UsageError(f"{target} already holds {', '.join(present)}. Name another folder.")
    for name in files:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(example / name, target / name)
