"""CF NetCDF time series: one station, an array of stations by time, or a ragged array."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Record, Station
from hydrofreq.readers import channels
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.errors import excerpt, needs_extra
from hydrofreq.readers.rows import Rows
from hydrofreq.readers.sheet import Column, clean
from hydrofreq.readers.source import Source
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.remarks import explain_remark

_SINCE = re.compile(r"\s*\w+ since \d")
_SIMULATED = frozenset({"qsim", "sim", "simulated", "model", "modelled", "modeled"})
_SITE = v.STATION | v.IDENTIFIER | v.NAME | {"basin", "catchment", "watershed", "feature", "rivid"}
# Part of a variable: an index for each of its dimensions.
Part = dict[str, Any]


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
            found = _File(source, dict(dataset.variables)).channels()
            return channels.records(source, "netcdf", msg("A NetCDF time series."), found, None)
    except (OSError, RuntimeError) as error:
        cause = msg(
            "the {kind} file is cut short or damaged ({detail}). Download it again.",
            kind="NetCDF",
            detail=excerpt(getattr(error, "strerror", None) or str(error)),
        )
        raise source.error(cause) from error


def _attribute(variable: Any, name: str) -> str:
    return str(variable.getncattr(name)) if name in variable.ncattrs() else ""


def _texts(values: Any) -> list[str]:
    """Each number in the shortest spelling of its own precision; empty where it is masked."""
    texts = np.ma.getdata(values).ravel().astype(str)
    return list(np.where(np.ma.getmaskarray(values).ravel(), "", texts).tolist())


@dataclass(frozen=True, eq=False)
class _File:
    source: Source
    variables: dict[str, Any]

    def having(self, attribute: str) -> Any:
        return next((x for x in self.variables.values() if _attribute(x, attribute)), None)

    @cached_property
    def time(self) -> Any:
        times = [
            x
            for x in self.variables.values()
            if x.ndim == 1 and _SINCE.match(_attribute(x, "units"))
        ]
        if not times:
            cause = msg(
                "this NetCDF file has no time with a unit such as “days since 1950-01-01”. "
                "Export its series as CSV."
            )
            raise self.source.error(cause)
        return max(times, key=lambda x: (x.name == "time", x.size))

    @cached_property
    def dates(self) -> Column:
        from cftime import num2date

        # A date takes many times the memory of a number.
        self.source.check_size(64 * self.time.size)
        calendar = _attribute(self.time, "calendar").lower() or "standard"
        try:
            dates = num2date(self.time[:], _attribute(self.time, "units"), calendar)
        except (ValueError, OverflowError):
            cause = msg(
                "its times, in “{unit}”, cannot be placed in a calendar. Export its series as CSV.",
                unit=excerpt(_attribute(self.time, "units")),
            )
            raise self.source.error(cause) from None
        stamps = (
            "" if date is None else date.isoformat()[:19] for date in np.ma.asarray(dates).tolist()
        )
        return Column.of([stamp.removesuffix("T00:00:00") for stamp in stamps])

    def channels(self) -> Iterator[Channel]:
        along = self.time.dimensions[0]
        described = {
            name
            for x in self.variables.values()
            for key in ("bounds", "coordinates", "ancillary_variables")
            for name in _attribute(x, key).split()
        }
        series = [
            x
            for x in self.variables.values()
            if along in x.dimensions
            and np.dtype(x.dtype).kind in "fiu"
            and x.name not in {*described, self.time.name}
            and not _attribute(x, "instance_dimension")
        ]
        self.source.check_size(4 * max((int(x.size) for x in series), default=0))
        found = [channel for x in series for channel in self._stations_of(x)]
        if not found:
            cause = msg(
                "this NetCDF file holds grids or ensembles, not a series for each station. "
                "Extract the series that you need."
            )
            raise self.source.error(cause)
        yield from found

    def _stations_of(self, variable: Any) -> Iterator[Channel]:
        words = " ".join(_attribute(variable, key) for key in ("standard_name", "long_name"))
        title, unit = f"{variable.name} {words}", _attribute(variable, "units")
        measured = channels.measured(title, unit)
        # A kilogram of water on a square metre is a millimetre.
        unit = re.sub(r"^kg ?/? ?m\W*2", "mm", unit) if measured == "rainfall" else unit
        usual = not set(v.words(title)) & _SIMULATED
        for station, part in self._parts(variable):
            rows = partial(self._rows, variable, part)
            yield Channel(
                station, variable.name, measured, unit or None, rows, explain_remark, usual
            )

    def _parts(self, variable: Any) -> Iterator[tuple[Station, Part]]:
        along = self.time.dimensions[0]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        others = [name for name, size in sizes.items() if name != along and size > 1]
        if (index := self.having("instance_dimension")) is not None and not others:
            owners: NDArray[Any] = index[:]
            for i, station in enumerate(self._stations(index.instance_dimension)):
                yield station, {along: np.flatnonzero(owners == i)}
        elif (counts := self.having("sample_dimension")) is not None and not others:
            ends = np.cumsum([0, *counts[:]])
            for i, station in enumerate(self._stations(counts.dimensions[0])):
                yield station, {along: slice(ends[i], ends[i + 1])}
        elif not others:
            single = next((name for name in sizes if name != along), None)
            named = (single and self._stations(single)) or self._stations(None)
            yield (named or [Station(self.source.stem)])[0], {}
        elif len(others) == 1:
            for i, station in enumerate(self._stations(others[0])):
                yield station, {others[0]: i}

    def _stations(self, dimension: str | None) -> list[Station]:
        """Those along a dimension, or the only one; none if nothing names them."""
        from netCDF4 import chartostring

        def along(variable: Any) -> bool:
            is_chars = variable.dtype == np.dtype("S1")
            own = variable.dimensions[: variable.ndim - is_chars]
            return bool(own == ((dimension,) if dimension else ()))

        beside = [x for x in self.variables.values() if along(x)]
        ids = [x for x in beside if _attribute(x, "cf_role") == "timeseries_id"]
        ids += [
            x for x in beside if set(v.words(x.name)) <= _SITE and np.dtype(x.dtype).kind != "f"
        ]
        if not ids:
            return []
        self.source.check_size(1000 * int(ids[0].size))
        cells = np.asarray(ids[0][...])
        names = _texts(chartostring(cells) if cells.dtype == np.dtype("S1") else cells)
        stations = [Station(clean(name)) for name in names]
        for key in ("latitude", "longitude"):
            for x in [x for x in beside if _attribute(x, "standard_name") == key][:1]:
                angles: list[Any] = [float(text) if text else None for text in _texts(x[...])]
                stations = [replace(s, **{key: a}) for s, a in zip(stations, angles, strict=True)]
        return stations

    def _rows(self, variable: Any, part: Part) -> Rows:
        def cells(x: Any) -> list[str]:
            return _texts(x[tuple(part.get(name, slice(None)) for name in x.dimensions)])

        dates = self.dates.take(part.get(self.time.dimensions[0], slice(None)))
        codes = None
        for name in _attribute(variable, "ancillary_variables").split():
            flags = self.variables.get(name)
            if (
                flags is not None
                and "flag_values" in flags.ncattrs()
                and flags.shape == variable.shape
            ):
                meanings = _attribute(flags, "flag_meanings").split()
                words = dict(zip(_texts(np.array(flags.flag_values)), meanings, strict=False))
                codes = Column.of([words.get(code, code) for code in cells(flags)])
        lines = np.arange(1, len(dates) + 1)
        return channels.rows_of(self.source, dates, Column.of(cells(variable)), codes, lines)
