"""From Snakemake's `config` to a project and its results folder."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydrofreq.core.errors import UsageError
from hydrofreq.project.document import Document
from hydrofreq.project.loading import Project, project_of, read_document

SECTION = "hydrofreq"
"""In a config that has keys for other rules too, hydrofreq's stand under this one."""
WORKFLOW_KEYS = ("project", "results", "accept_loss", "inputs", "offline")
"""The keys that are for the Snakefile, and no part of a project."""
_USUAL_PROJECT = "config/config.yaml"


@dataclass(frozen=True)
class WorkflowConfig:
    """What a Snakefile's config says. `inputs` are files that other rules must make first."""

    project: Project
    accept_loss: bool
    inputs: tuple[str, ...]
    offline: bool = False


def own_keys(config: Mapping[str, Any]) -> Mapping[str, Any]:
    """The part of Snakemake's config that is hydrofreq's."""
    own = config.get(SECTION, config)
    if not isinstance(own, Mapping):
        raise UsageError(f"{SECTION}: write its keys beneath it, as in `project: floods.yaml`.")
    return own


def read_config(
    config: Mapping[str, Any],
    files: Sequence[Path],
    overrides: Mapping[str, Any],
    is_coming: Callable[[Path], bool],
) -> WorkflowConfig:
    """Find the project that `config` describes.

    `files` are the config files from which Snakemake made it, and `overrides` what `--config` then
    changed. The files are read again, since Snakemake takes the id 01013500 for an octal number.
    `is_coming` tells whether some rule makes a file.
    """
    own = own_keys(config)
    if "project" in own or not (files or "sources" in own):
        path = Path(own.get("project", _USUAL_PROJECT))
        document, folder = read_document(path), path.absolute().parent
        document.update(Document(dict(own)), origin="Snakemake's config")
    elif files:
        document, folder = _merged(files, overrides)
    else:
        document, folder = Document(dict(own)), Path.cwd()
    for key in WORKFLOW_KEYS:
        document.settings.pop(key, None)
    try:
        project = project_of(document, folder, is_coming)
    except UsageError as error:
        if "unknown key" not in str(error) or SECTION in config:
            raise
        hint = f"If the config has keys for other rules too, put hydrofreq's under `{SECTION}:`."
        raise UsageError(f"{error}\n{hint}") from error
    inputs = own.get("inputs", ())
    return WorkflowConfig(
        project,
        accept_loss=str(own.get("accept_loss")).lower() == "true",
        inputs=(inputs,) if isinstance(inputs, str) else tuple(map(str, inputs)),
        offline=str(own.get("offline")).lower() == "true",
    )


def _merged(files: Sequence[Path], overrides: Mapping[str, Any]) -> tuple[Document, Path]:
    """The files laid over each other. Paths start from the folder of the last that has sources."""
    merged, folder = Document({}), Path.cwd()
    for path in files:
        document = read_document(path)
        if SECTION in document.settings:
            document = document.section(SECTION)
        elif any(SECTION in read_document(other).settings for other in files):
            continue
        if "sources" in document.settings:
            folder = path.absolute().parent
        merged.update(document)
    merged.update(Document(dict(own_keys(overrides))), origin="--config")
    return merged, folder
