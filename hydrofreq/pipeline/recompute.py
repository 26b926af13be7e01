"""Make an edition again from its inputs, in a scratch folder, and compare."""

import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import ValidationError

from hydrofreq.audit.agreement import byte_differences, number_differences
from hydrofreq.audit.edition import ARCHIVED_RESULTS, EditionFiles, open_edition
from hydrofreq.audit.manifest import MANIFEST, PREVIOUS, Input
from hydrofreq.audit.portable import locate_inputs, portable_config, portable_path
from hydrofreq.audit.verify import Difference
from hydrofreq.core.storage import DamagedFileError
from hydrofreq.pipeline.run import Execution, Watcher, run
from hydrofreq.project.config import Config
from hydrofreq.project.loading import Project


@dataclass(frozen=True)
class Recomputation:
    """`other_software` names what differs from the original run. With none, bytes were compared."""

    differences: list[Difference]
    other_software: list[str]


def recompute(
    edition: EditionFiles, project: Path | None, tolerance: float, cores: int, watch: Watcher
) -> Recomputation:
    """The edition's inputs must have been verified."""
    with tempfile.TemporaryDirectory(prefix="hydrofreq-") as name:
        scratch = Path(name)
        inputs = _lay_out(edition, project, scratch)
        run(Project(_config(edition), scratch), inputs, scratch / "again", Execution(cores), watch)
        with open_edition(scratch / "again") as again:
            old, new = (e.manifest.versions | e.manifest.builds for e in (edition, again))
            other = [key for key in old | new if old.get(key) != new.get(key)]
            if other:
                return Recomputation(number_differences(edition, again, tolerance), other)
            return Recomputation(byte_differences(edition, again), [])


def _config(edition: EditionFiles) -> Config:
    try:
        return Config.model_validate(portable_config(edition.manifest))
    except ValidationError as error:
        raise DamagedFileError(f"The config in {MANIFEST} is not valid: {error}") from error


def _lay_out(edition: EditionFiles, project: Path | None, scratch: Path) -> list[Input]:
    copies = {portable_path(item.path): path for item, path in locate_inputs(edition, project)}
    for name in edition.manifest.outputs:
        if name.startswith(f"{PREVIOUS}/"):
            copies[f"{ARCHIVED_RESULTS}/{name}"] = edition.results / name
    for name, path in copies.items():
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, scratch / name)
    inputs = [replace(item, path=portable_path(item.path)) for item in edition.manifest.inputs]
    data = [item for item in inputs if item.role == "data"]
    # The portable config has one source for each data file, in this order.
    numbered = [replace(item, source=number) for number, item in enumerate(data)]
    return numbered + [item for item in inputs if item.role != "data"]
