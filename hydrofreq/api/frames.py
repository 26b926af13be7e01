"""The result tables as DataFrames."""

import io

import pandas as pd

from hydrofreq.core.tables import Table
from hydrofreq.report.tables.cells import unguarded

_DTYPES = {"text": "str", "integer": "Int64", "number": "float64", "boolean": "boolean"}
# These are never empty, so they can serve as masks.
_PLAIN_BOOLEANS = {"used": "bool", "historic": "bool"}


def frame(table: Table, content: bytes) -> pd.DataFrame:
    """Read a table's CSV. Only an empty cell is missing: a station may be called `NA`."""
    dtypes = {name: _DTYPES[kind] for name, kind in table.columns.items()} | _PLAIN_BOOLEANS
    found = pd.read_csv(io.BytesIO(content), dtype=dtypes, keep_default_na=False, na_values=[""])
    for name in found.columns:
        if table.columns.get(name) == "text" and b"'" in content and found[name].notna().any():
            found[name] = found[name].map(unguarded, na_action="ignore")
    return found
