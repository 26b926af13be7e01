"""Start a project from the bundled example."""

import shutil
from pathlib import Path

from hydrofreq.core.bundle import bundled
from hydrofreq.core.errors import UsageError


def copy_example(target: Path, name: str = "stations") -> None:
    example = bundled("config") if name == "stations" else bundled("config") / name
    if target.exists() and not target.is_dir():
        raise UsageError(f"{target} is a file. Name a folder.")
    data = sorted((example / "data").iterdir())
    files = [Path("config.yaml"), *(path.relative_to(example) for path in data)]
    if present := [str(file) for file in files if (target / file).exists()]:
        raise UsageError(f"{target} already holds {', '.join(present)}. Name another folder.")
    for file in files:
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(example / file, target / file)
