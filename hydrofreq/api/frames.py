"""The result tables as DataFrames."""

import io

import pandas as pd

from hydrofreq.core.tables import Table
from hydrofreq.report.tables.cells import unguarded

# Numbers are read as text and then converted, since the parser of pandas 2 may miss the last digit.
_DTYPES = {"text": "str", "integer": "Int64", "number": "object", "boolean": "boolean"}
# These are never empty, so they can serve as masks.
_PLAIN_BOOLEANS = {"used": "bool", "historic": "bool"}


def frame(table: Table, content: bytes) -> pd.DataFrame:
    """Read a table's CSV. Only an empty cell is missing: a station may be called `NA`."""
    dtypes = {name: _DTYPES[kind] for name, kind in table.columns.items()} | _PLAIN_BOOLEANS
    found = pd.read_csv(io.BytesIO(content), dtype=dtypes, keep_default_na=False, na_values=[""])
    for name in found.columns:
        kind = table.columns.get(name)
        if kind == "number":
            found[name] = found[name].astype("float64")
        elif kind == "text" and b"'" in content and found[name].notna().any():
            found[name] = found[name].map(unguarded, na_action="ignore")
    return found
