"""The result tables as DataFrames."""

import io
from collections import defaultdict

import pandas as pd

from hydrofreq.report.tables.cells import unguarded
from hydrofreq.report.tables.results import TYPES


def frame(content: bytes) -> pd.DataFrame:
    """From a table's CSV. Only an empty cell is missing: a station may be called `NA`."""
    table = pd.read_csv(
        io.BytesIO(content),
        dtype=defaultdict(lambda: "float64", TYPES),
        keep_default_na=False,
        na_values=[""],
    )
    for name in table.columns:
        if TYPES.get(name) == "str" and table[name].str.contains("'", na=False).any():
            table[name] = table[name].map(unguarded, na_action="ignore")
    return table
