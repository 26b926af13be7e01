"""Time series that follow the CF conventions, in a NetCDF file or an xarray object.

They may be one station's, an array of stations by time, or a ragged array.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Sampling, Station, Statistic
from hydrofreq.readers import channels, sampling
from hydrofreq.readers.channels import Channel
from hydrofreq.readers.formats.cf_time import TimeAxis, time_axis
from hydrofreq.readers.rows import Rows
from hydrofreq.readers.sheet import Column, clean
from hydrofreq.readers.source import Source, Stem
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.remarks import explain_remark

_SINCE = re.compile(r"\s*\w+ since \d")
_SIMULATED = frozenset({"qsim", "sim", "simulated", "model", "modelled", "modeled"})
_SITE = v.STATION | v.IDENTIFIER | v.NAME | {"basin", "catchment", "watershed", "feature", "rivid"}
_ANGLES = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon")}
# Appendix E of the conventions. Those left out, such as `variance`, are no values of the variable.
_METHODS: dict[str, Statistic] = {
    "point": "instant",
    "sum": "total",
    "maximum": "maximum",
    "minimum": "minimum",
    "mean": "mean",
    "median": "mean",
    "mid_range": "mean",
    "mode": "mean",
    # Not in the conventions, but common.
    "max": "maximum",
    "min": "minimum",
    "average": "mean",
}
_SPREADS = re.compile(
    r"standard_deviation|variance|range|root_mean_square|sum_of_squares|\w+_absolute_value|"
    r"mean_of_upper_decile"
)
# Part of a variable: an index for each of its dimensions.
Part = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Variable:
    """One array of a data set. `data` is indexed as a NumPy array is, and may be read lazily."""

    name: str
    dimensions: tuple[str, ...]
    dtype: np.dtype[Any]
    attributes: Mapping[str, Any]
    data: Any

    @property
    def size(self) -> int:
        return int(self.data.size)

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, ""))

    def read(self, part: Part | None = None) -> Any:
        """The values as a masked array."""
        index = tuple((part or {}).get(name, slice(None)) for name in self.dimensions)
        return np.ma.asarray(self.data[index or ...])

    @property
    def holds_dates(self) -> bool:
        if len(self.dimensions) != 1:
            return False
        if self.dtype.kind == "O" and self.size:
            return hasattr(self.data[0], "calendar")
        return self.dtype.kind == "M" or bool(_SINCE.match(self.text("units")))

    @property
    def holds_years(self) -> bool:
        words = set(v.words(self.name))
        is_named = bool(words & v.YEAR) and words <= v.YEAR | v.WATER_YEAR
        return is_named and self.dimensions == (self.name,) and self.dtype.kind in "fiu"


def _texts(values: Any) -> list[str]:
    """Each number in the shortest spelling of its own precision; empty where it is masked."""
    texts = np.ma.getdata(values).ravel().astype(str)
    return list(np.where(np.ma.getmaskarray(values).ravel(), "", texts).tolist())


@dataclass(frozen=True, eq=False)
class DataSet:
    source: Source
    variables: dict[str, Variable]

    def having(self, attribute: str) -> Variable | None:
        return next((x for x in self.variables.values() if x.text(attribute)), None)

    @cached_property
    def time(self) -> Variable:
        every = self.variables.values()
        times = [x for x in every if x.holds_dates] or [x for x in every if x.holds_years]
        if not times:
            cause = msg(
                "it has no coordinate of years, or of times with a unit such as “days since "
                "1950-01-01”. Add one, or export its series as CSV."
            )
            raise self.source.error(cause)
        return max(times, key=lambda x: (x.name == "time", x.size))

    @cached_property
    def axis(self) -> TimeAxis:
        time = self.time
        # A date takes many times the memory of a number.
        self.source.check_size(64 * time.size)
        if not time.holds_dates:
            return TimeAxis(Column.of([text.removesuffix(".0") for text in _texts(time.read())]))
        bounds = self.variables.get(time.text("bounds"))
        edges = None
        if bounds is not None and bounds.dimensions[:1] == time.dimensions:
            edges = bounds.read().reshape(time.size, -1)
        return time_axis(self.source, time.read(), edges, time.text("units"), time.text("calendar"))

    def channels(self) -> Iterator[Channel]:
        along = self.time.dimensions[0]
        described = {
            name
            for x in self.variables.values()
            for key in ("bounds", "coordinates", "ancillary_variables")
            for name in x.text(key).split()
        }
        series = [
            x
            for x in self.variables.values()
            if along in x.dimensions
            and x.dtype.kind in "fiu"
            and x.name not in {*described, self.time.name}
            and not x.text("instance_dimension")
        ]
        self.source.check_size(4 * max((x.size for x in series), default=0))
        found = [channel for x in series for channel in self._stations_of(x)]
        if not found:
            cause = msg(
                "it holds grids or ensembles, not a series for each station. Extract the series "
                "that you need."
            )
            raise self.source.error(cause)
        yield from found

    def _stations_of(self, variable: Variable) -> Iterator[Channel]:
        title = " ".join([variable.name, *map(variable.text, ("standard_name", "long_name"))])
        unit = variable.text("units")
        # A kilogram of water on a square metre is a millimetre.
        as_depth = re.sub(r"^kg[ ./]*m\W*2", "mm", re.sub(r"\*\*|\^", "", unit))
        measured = channels.measured(title, as_depth)
        if measured == "rainfall":
            unit = as_depth
        usual = not set(v.words(title)) & _SIMULATED
        stated = replace(self._sampling(variable), calendar=self.axis.calendar)
        for station, part in self._parts(variable):
            rows = partial(self._rows, variable, part)
            yield Channel(
                station,
                variable.name,
                measured,
                unit or None,
                rows,
                explain_remark,
                usual,
                self.axis.convention,
                stated,
            )

    def _sampling(self, variable: Variable) -> Sampling:
        """From `cell_methods` along time, unless only the variable's name speaks of an extreme."""
        methods = variable.text("cell_methods")
        entries = re.findall(r"((?:\w+: *)+)(\w+)", re.sub(r"\(.*?\)", "", methods))
        axes = {"time", self.time.name, *self.time.dimensions}
        applied = [
            "other" if _SPREADS.fullmatch(method) else _METHODS.get(method.lower(), "unknown")
            for names, method in entries
            if axes & set(re.findall(r"\w+", names))
        ]
        extremes = {"maximum", "minimum"}
        # The highest of the daily minima is neither a flood nor a low flow.
        if "other" in applied or extremes <= set(applied):
            return Sampling("other", methods)
        # A mean of daily minima is no flood either, so an extreme counts wherever it stands.
        if found := [statistic for statistic in applied if statistic in extremes]:
            return Sampling(found[0], methods)
        by_name = sampling.named(f"{variable.name} {variable.text('long_name')}".strip())
        if by_name.statistic in extremes:
            return by_name
        return Sampling(applied[-1], methods) if applied else Sampling()

    def _parts(self, variable: Variable) -> Iterator[tuple[Station, Part]]:
        along = self.time.dimensions[0]
        sizes = dict(zip(variable.dimensions, variable.data.shape, strict=True))
        others = [name for name, size in sizes.items() if name != along and size > 1]
        if (index := self.having("instance_dimension")) is not None and not others:
            owners: NDArray[Any] = index.read()
            dimension = index.text("instance_dimension")
            for i, station in enumerate(self._several(dimension, int(owners.max()) + 1)):
                yield station, {along: np.flatnonzero(owners == i)}
        elif (counts := self.having("sample_dimension")) is not None and not others:
            ends = np.cumsum([0, *counts.read()])
            for i, station in enumerate(self._several(counts.dimensions[0], counts.size)):
                yield station, {along: slice(ends[i], ends[i + 1])}
        elif not others:
            single = next((name for name in sizes if name != along), None)
            named = (single and self._named(single)) or self._named(None)
            yield (named or [Station(self.source.stem)])[0], {}
        elif len(others) == 1:
            for i, station in enumerate(self._several(others[0], sizes[others[0]])):
                yield station, {others[0]: i}

    def _beside(self, dimension: str | None) -> list[Variable]:
        """The variables that have one value for each place along a dimension, or a single one."""

        def own_dimensions(variable: Variable) -> tuple[str, ...]:
            is_letters = variable.dtype == np.dtype("S1")
            return variable.dimensions[:-1] if is_letters else variable.dimensions

        wanted = (dimension,) if dimension else ()
        return [x for x in self.variables.values() if own_dimensions(x) == wanted]

    def _several(self, dimension: str, count: int) -> list[Station]:
        """The stations along a dimension; none if it may be an ensemble's or a grid's.

        Those without ids are numbered after the file, so as not to be joined to another file's.
        """
        if named := self._named(dimension):
            return named
        is_placed = len(self._angles(dimension)) == len(_ANGLES)
        if not (is_placed or set(v.words(dimension)) & v.STATION):
            return []
        self.source.check_size(1000 * count)
        stations = [Station(Stem(f"{self.source.stem} ({i + 1})")) for i in range(count)]
        return self._placed(stations, dimension)

    def _named(self, dimension: str | None) -> list[Station]:
        """The stations that a variable of ids names along a dimension, or the only one."""
        beside = self._beside(dimension)
        ids = [x for x in beside if x.text("cf_role") == "timeseries_id"]
        ids += [x for x in beside if set(v.words(x.name)) <= _SITE and x.dtype.kind != "f"]
        if not ids:
            return []
        self.source.check_size(1000 * ids[0].size)
        cells = np.ma.getdata(ids[0].read())
        if cells.dtype == np.dtype("S1"):
            cells = np.ascontiguousarray(cells).view(f"S{cells.shape[-1]}")
        if cells.dtype.kind == "S":
            cells = np.char.decode(cells, "utf-8", "replace")
        return self._placed([Station(clean(name)) for name in _texts(cells)], dimension)

    def _angles(self, dimension: str | None) -> dict[str, Variable]:
        return {
            key: x
            for x in reversed(self._beside(dimension))
            for key, names in _ANGLES.items()
            if x.dtype.kind in "fiu" and (x.text("standard_name") or x.name.lower()) in names
        }

    def _placed(self, stations: list[Station], dimension: str | None) -> list[Station]:
        for key, variable in self._angles(dimension).items():
            texts = _texts(np.ma.masked_invalid(variable.read().ravel()))
            angles: list[Any] = [float(text) if text else None for text in texts]
            stations = [replace(s, **{key: a}) for s, a in zip(stations, angles, strict=False)]
        return stations

    def _rows(self, variable: Variable, part: Part) -> Rows:
        dates = self.axis.dates.take(part.get(self.time.dimensions[0], slice(None)))
        codes = None
        for name in variable.text("ancillary_variables").split():
            flags = self.variables.get(name)
            if (
                flags is not None
                and "flag_values" in flags.attributes
                and flags.data.shape == variable.data.shape
            ):
                numbers = _texts(np.array(flags.attributes["flag_values"]))
                words = dict(zip(numbers, flags.text("flag_meanings").split(), strict=False))
                cells = (code.removesuffix(".0") for code in _texts(flags.read(part)))
                codes = Column.of([words.get(code, code) for code in cells])
        lines = np.arange(1, len(dates) + 1)
        values = Column.of(_texts(variable.read(part)))
        rows = channels.rows_of(self.source, dates, values, codes, lines)
        return replace(rows, notes=(*rows.notes, *self.axis.notes))
