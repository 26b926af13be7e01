"""xarray's DataArray and Dataset, which are read by their coordinates and CF attributes.

xarray is optional. It is imported only for an object that shows it to be loaded already.
"""

import sys
from typing import Any

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers import channels
from hydrofreq.readers.finish import chosen, finish
from hydrofreq.readers.formats import cf
from hydrofreq.readers.source import Source

# Attributes that are still there if the data were opened without decoding.
_PACKING = {"_FillValue", "missing_value", "scale_factor", "add_offset"}


def is_xarray(data: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, xarray.DataArray | xarray.Dataset)


def variables_of(data: Any) -> dict[str, cf.Variable]:
    """The arrays and coordinates of a DataArray or Dataset, with fill values and scales applied."""
    import xarray

    if isinstance(data, xarray.DataArray):
        is_free = data.name is not None and data.name not in data.coords
        data = data.to_dataset(name=str(data.name) if is_free else "value")
    variables = {}
    for name, stored in data.variables.items():
        # Decoding moves some attributes to the encoding.
        moved = {key: stored.encoding.get(key, "") for key in ("bounds", "ancillary_variables")}
        attributes = {**moved, **stored.attrs, "coordinates": " ".join(map(str, data.coords))}
        values = np.asarray(stored.values)
        if values.dtype.kind == "T":  # NumPy's strings of any length.
            values = values.astype(object)
        if _PACKING & stored.attrs.keys():
            alone = xarray.Dataset({"packed": stored.to_base_variable()})
            unpacked = xarray.decode_cf(alone, decode_times=False, decode_timedelta=False)
            values = unpacked["packed"].to_numpy()
        dimensions = tuple(map(str, stored.dims))
        variables[str(name)] = cf.Variable(str(name), dimensions, values.dtype, attributes, values)
    return variables


def read_variables(source: Source, variables: dict[str, cf.Variable]) -> list[Record]:
    """The records of each station. Their format is `table`, as that of pandas' objects is."""
    found = cf.DataSet(source, variables).channels()
    records = channels.records(source, "table", msg("An xarray time series."), found, None)
    return chosen(source, finish(source, records, "unknown"))
