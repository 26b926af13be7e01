"""Run a command from Python. A process of its own keeps the caller's threads out of the results."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from hydrofreq.api.keywords import plain
from hydrofreq.core import errors
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.storage import write_whole
from hydrofreq.readers.frame import as_csv

FilePath = str | os.PathLike[str]
Data = FilePath | Sequence[FilePath] | pd.DataFrame

_MARK = "README.txt"
_MARK_TEXT = (
    b"hydrofreq saved these DataFrames as the sources of a run. The next run replaces them.\n"
)


def source_paths(given: Sequence[Data], out: Path) -> list[str]:
    """The paths among a call's arguments. A DataFrame is first saved in a folder beside `out`."""
    paths: list[str] = []
    frames = 0
    for item in given:
        if isinstance(item, pd.DataFrame):
            frames += 1
            paths.append(_saved(item, out, "data.csv" if frames == 1 else f"data-{frames}.csv"))
        else:
            paths += _paths(item)
    return [f"./{p}" if p.startswith("-") else os.path.expanduser(p) for p in paths]  # noqa: PTH111


def assignments(settings: Mapping[str, Any] | None) -> list[str]:
    """The settings as `--set` takes them."""
    pairs = (settings or {}).items()
    return [f"{key}={json.dumps(plain(value), ensure_ascii=False)}" for key, value in pairs]


def run_command(
    name: str, *arguments: str, out: Path, settings: Mapping[str, Any] | None, cores: int | None
) -> None:
    """Run `hydrofreq NAME`, and raise what it prints if it breaks."""
    options = [f"--out={out}", *(f"--set={one}" for one in assignments(settings))]
    if cores is not None:
        options.append(f"--cores={cores}")
    command = [sys.executable, "-m", "hydrofreq", name, *options, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode not in (errors.DONE, errors.FINISHED_WITH_FAILURES):
        raise HydrofreqError(_untranslated(done.stderr.strip()))
    sys.stderr.write(done.stderr)


@contextmanager
def as_library_errors() -> Iterator[None]:
    try:
        yield
    except errors.CommandError as error:
        raise HydrofreqError(_untranslated(str(error))) from error


def _saved(frame: pd.DataFrame, out: Path, name: str) -> str:
    """The file stays, since `verify` and `archive` need an edition's sources."""
    if out.name in ("", ".."):
        out = out.resolve()
    content, folder = as_csv(frame), out.with_name(f"{out.name}-data")
    if folder.exists() and not _is_ours(folder):
        raise HydrofreqError(
            msg(
                "The DataFrame would be saved in {folder}, which hydrofreq did not make. Move it, "
                "or choose another out.",
                folder=str(folder),
            )
        )
    write_whole(folder / _MARK, _MARK_TEXT, folder)
    write_whole(folder / name, content, folder)
    return str(folder / name)


def _is_ours(folder: Path) -> bool:
    return (folder / _MARK).is_file() and (folder / _MARK).read_bytes() == _MARK_TEXT


def _paths(given: object) -> list[str]:
    """One argument as paths: it is a path, or any collection of them."""
    if isinstance(given, str | os.PathLike):
        return [os.fspath(given)]
    items = list(given) if isinstance(given, Iterable) and not hasattr(given, "columns") else None
    if items is None or not all(isinstance(item, str | os.PathLike) for item in items):
        raise HydrofreqError(
            msg(
                "A network is given as the paths of files or as a DataFrame, and not as a {kind}. "
                "Give one station's data to hydrofreq.analyse.",
                kind=type(given).__name__,
            )
        )
    return [os.fspath(item) for item in items]


def _untranslated(text: str) -> Message:
    return Message("{text}", {"text": text})
