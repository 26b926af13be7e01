"""A backtest from Python."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from hydrofreq.api.command import (
    Data,
    FilePath,
    as_library_errors,
    assignments,
    run_command,
    source_paths,
)
from hydrofreq.project.loading import load_project


def backtest(
    *files: Data,
    out: FilePath = "backtest",
    settings: Mapping[str, Any] | None = None,
    split: Literal["random", "last"] = "random",
    cores: int | None = None,
) -> pd.DataFrame:
    """Score the methods on a network, as the command `hydrofreq backtest` does.

    It returns the rows of backtest.csv, one for each method and return period. With several
    `analyses` they gain an `analysis` column.

    Args:
        files: A config, data files or DataFrames, as `run` takes them.
        out: The folder for backtest.csv, and for backtest.html, which says what they show.
        settings: Config keys to override, such as `{"analysis.return_periods": [10, 50]}`.
        split: Test on `random` halves of the years, or on the `last` years.
        cores: The number of worker processes; all cores by default.

    Raises:
        HydrofreqError: The config is wrong, or the backtest broke.
    """
    folder = Path(out).expanduser()
    paths = source_paths(files, folder)
    run_command("backtest", f"--split={split}", *paths, out=folder, settings=settings, cores=cores)
    with as_library_errors():
        names = load_project([Path(path) for path in paths], assignments(settings)).config.by_name
    tables = {name: pd.read_csv(folder / name / "backtest.csv") for name in names}
    if "" in tables:
        return tables[""]
    filled = {name: table for name, table in tables.items() if len(table)} or tables
    return pd.concat(filled, names=["analysis"]).reset_index(0).reset_index(drop=True)
