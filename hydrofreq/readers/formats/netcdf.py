"""NetCDF files, whose variables are read by the CF conventions."""

import re
from typing import Any

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record
from hydrofreq.readers import channels
from hydrofreq.readers.errors import excerpt, needs_extra
from hydrofreq.readers.formats import cf
from hydrofreq.readers.source import Source


def recognise(source: Source) -> bool:
    return bool(re.match(rb"\x89HDF\r\n|CDF[\x01\x02\x05]", source.signature))


def read(source: Source) -> list[Record]:
    try:
        import netCDF4
    except ImportError:
        raise source.error(needs_extra("NetCDF", "netcdf")) from None
    source.check_size(source.path.stat().st_size)
    try:
        # Given a name, the library would take some for addresses to fetch.
        with netCDF4.Dataset("memory", memory=source.path.read_bytes()) as dataset:
            variables = {name: _variable(x) for name, x in dataset.variables.items()}
            found = cf.DataSet(source, variables).channels()
            return channels.records(source, "netcdf", msg("A NetCDF time series."), found, None)
    except (OSError, RuntimeError) as error:
        cause = msg(
            "the {kind} file is cut short or damaged ({detail}). Download it again.",
            kind="NetCDF",
            detail=excerpt(getattr(error, "strerror", None) or str(error)),
        )
        raise source.error(cause) from error


def _variable(stored: Any) -> cf.Variable:
    attributes = {name: stored.getncattr(name) for name in stored.ncattrs()}
    return cf.Variable(stored.name, stored.dimensions, np.dtype(stored.dtype), attributes, stored)
