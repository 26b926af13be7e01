"""A project: a validated config, and the folder that its paths start from."""

import codecs
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from hydrofreq.audit.manifest import APPROVALS
from hydrofreq.core.errors import UsageError
from hydrofreq.downloads.shorthand import remote_keys
from hydrofreq.downloads.store import Store
from hydrofreq.project.config import Config
from hydrofreq.project.document import Document, parse_document
from hydrofreq.project.problems import problem, problems
from hydrofreq.studies import STUDIES

CONFIG_SUFFIXES = (".yaml", ".yml")
USUAL_CONFIGS = (Path("config.yaml"), Path("config/config.yaml"))
_PATH_KEYS = (
    ("station_sheet",),
    ("covariates",),
    ("previous",),
    ("report", "logo"),
    ("report", "templates"),
    *((study.name,) for study in STUDIES if study.scope == "network"),
)


@dataclass(frozen=True)
class Project:
    config: Config
    folder: Path

    def locate(self, path: str) -> Path:
        return self.folder / Path(path).expanduser()

    @property
    def store(self) -> Store:
        """The folder of snapshots."""
        return Store(self.locate(self.config.downloads))


def load_project(arguments: Sequence[Path | str], assignments: Sequence[str] = ()) -> Project:
    """From one config file, from data files, or with no argument from the usual config.

    An address or `usgs:01134500` may stand among the data files, as text.
    """
    arguments = arguments or [path for path in USUAL_CONFIGS if path.is_file()][:1]
    if not arguments:
        raise UsageError(
            "There is no config.yaml here. Name a config or data files, "
            "or start a project with `hydrofreq init DIR`."
        )
    paths = [Path(given) for given in arguments if not remote_keys(str(given))]
    configs = [path for path in paths if path.suffix.lower() in CONFIG_SUFFIXES]
    if configs and len(arguments) > 1:
        raise UsageError("Give either one config or data files. List the files under `sources:`.")
    if configs:
        document, folder = read_document(configs[0]), configs[0].absolute().parent
    else:
        document, folder = Document({"sources": [{"path": str(p)} for p in arguments]}), Path.cwd()
    for assignment in assignments:
        document.assign(assignment)
    return project_of(document, folder)


def read_document(path: Path) -> Document:
    """A config file's settings, not yet validated."""
    try:
        content = path.read_bytes()
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return parse_document(content.decode("utf-16" if wide else "utf-8-sig"), path.name)
    except OSError as error:
        raise UsageError(f"Cannot read the config {path}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise UsageError(f"{path.name}, line {line}: not UTF-8. Save it as UTF-8.") from error


def project_of(
    document: Document, folder: Path, is_coming: Callable[[Path], bool] = lambda path: False
) -> Project:
    """Validate settings whose paths start from `folder`. The error lists every fault at once.

    A file may be missing if it `is_coming`, as when a Snakemake rule is yet to make it.
    """
    found = _missing_files(document, folder, is_coming)
    try:
        config = Config.model_validate(document.settings)
    except ValidationError as error:
        found = problems(error, document) + found
    if found:
        heading = "The config has " + (f"{len(found)} errors" if found[1:] else "an error")
        raise UsageError("\n  - ".join([f"{heading}; nothing ran:", *found]))
    if config.approvals is None and (folder / APPROVALS).exists():
        config = config.model_copy(update={"approvals": APPROVALS})
    return Project(config, folder)


def _missing_files(
    document: Document, folder: Path, is_coming: Callable[[Path], bool]
) -> list[str]:
    found = []
    for path in _PATH_KEYS:
        value: object = document.settings
        for key in path:
            value = value.get(key) if isinstance(value, dict) else None
        if not isinstance(value, str):
            continue
        file = folder / Path(value).expanduser()
        if not file.exists() and not is_coming(file):
            found.append(problem(document, path, f"{value} does not exist in {folder}"))
    return found
