"""An edition's inputs and config, laid out so that they run in any folder.

A manifest may be a stranger's, so every path here is rebuilt to lie under `inputs/`.
"""

import os
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from hydrofreq.audit.edition import ARCHIVED_RESULTS, EditionFiles
from hydrofreq.audit.manifest import (
    MANIFEST,
    PREVIOUS,
    PROJECT_NOTE,
    Input,
    Manifest,
    is_inner_path,
)
from hydrofreq.core.storage import DamagedFileError
from hydrofreq.downloads.settings import REMOTE_KEYS
from hydrofreq.studies import STUDIES

CONFIG = "config.yaml"


def portable_path(path: str) -> str:
    """`data/a.csv` -> `inputs/data/a.csv`; `../x/a.csv` -> `inputs/_up/x/a.csv`."""
    renamed = {"..": "_up", "/": "_root", "//": "_root", "~": "_home"}
    inner = "/".join(["inputs", *(renamed.get(part, part) for part in PurePosixPath(path).parts)])
    if not is_inner_path(inner):
        raise DamagedFileError(f"{MANIFEST} is damaged (it lists the input {path!r}).")
    return inner


def locate_inputs(edition: EditionFiles, project: Path | None = None) -> list[tuple[Input, Path]]:
    """Where each input that had a checksum should be now."""
    inputs = [item for item in edition.manifest.inputs if item.fault is None]
    if edition.archive is not None:
        return [(item, edition.archive / portable_path(item.path)) for item in inputs]
    folders = [project] if project else _project_folders(edition)
    located = [[(item, f / Path(item.path).expanduser()) for item in inputs] for f in folders]
    return max(located, key=lambda pairs: sum(path.is_file() for _, path in pairs))


def _project_folders(edition: EditionFiles) -> list[Path]:
    """Where it lies if it moved with the results, and where it lay if the results moved alone."""
    note = edition.results / PROJECT_NOTE
    noted = [Path(os.fsdecode(note.read_bytes()))] if note.is_file() else []
    return [edition.results / edition.manifest.project, *noted]


def portable_config(manifest: Manifest) -> dict[str, Any]:
    """The resolved config with one source a file, and every path leading into the layout."""
    try:
        config = dict(manifest.config)
        config["sources"] = [
            {**_how_read(config["sources"][item.source]), "path": portable_path(item.path)}
            for item in manifest.inputs
            if item.role == "data"
        ]
        config.pop("downloads", None)
        config["station_sheet"] = _portable(config["station_sheet"])
        config["covariates"] = _portable(config.get("covariates"))
        config["approvals"] = _portable(config.get("approvals"))
        for study in STUDIES:
            if isinstance(config.get(study.name), str):
                config[study.name] = portable_path(config[study.name])
        config["previous"] = f"{ARCHIVED_RESULTS}/{PREVIOUS}" if config["previous"] else None
        report = config["report"]
        has_templates = any(item.role == "template" for item in manifest.inputs)
        config["report"] = report | {
            "logo": _portable(report["logo"]),
            "templates": _portable(report["templates"]) if has_templates else None,
        }
    except (KeyError, IndexError, TypeError) as error:
        raise DamagedFileError(f"{MANIFEST} is damaged (its config lacks {error}).") from error
    return config


def config_bytes(manifest: Manifest) -> bytes:
    text = yaml.safe_dump(portable_config(manifest), sort_keys=False, allow_unicode=True)
    return text.encode()


def _how_read(source: dict[str, Any]) -> dict[str, Any]:
    """A source without its address, service or database, so that running it fetches nothing."""
    return {key: source[key] for key in source if key not in REMOTE_KEYS}


def _portable(path: str | None) -> str | None:
    return portable_path(path) if path else None
