"""The forms in which `hydrofreq.region` takes its stations, brought to one."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.stats.alignment import as_pandas, is_series, is_xarray, years_of
from hydrofreq.stats.errors import ArgumentError

_TIME_HEADER = re.compile(r"(?i)(water|hydrological)?[\W_]*(years?|yr|wy|dates?|time)")
_FEWEST_YEARS = 5
# Gauges may be numbered like years, but not so many in a row.
_FEWEST_YEAR_HEADERS = 10


def by_station(stations: Any) -> dict[Any, Any]:
    """Each station's values: a Series or dict by year where the years are known, else as given."""
    stations = as_pandas(stations)
    if is_xarray(stations):
        stations = _time_by_station(stations)
    if hasattr(stations, "columns"):
        stations = _indexed_by_time(stations)
    elif isinstance(stations, Mapping) or getattr(stations, "dtype", None) == "object":
        stations = _without_time_column({key: as_pandas(own) for key, own in stations.items()})
    else:
        raise _not_by_station()
    return dict(stations.items())


def _not_by_station() -> ArgumentError:
    return ArgumentError(
        msg(
            "A region needs each station's annual values under its id: a dict, or a DataFrame "
            "with a column for each station."
        )
    )


def _time_by_station(data: Any) -> Any:
    """A DataFrame from an xarray object of two dimensions, of which one must be the time."""
    if hasattr(data, "data_vars") and len(data.data_vars) == 1:
        (data,) = data.data_vars.values()
    times = [name for name in data.dims if _is_time(name, data.indexes.get(name, ()))]
    if hasattr(data, "data_vars") or len(data.dims) != 2 or len(times) != 1:
        raise _not_by_station()
    return data.transpose(times[0], ...).to_pandas()


def _indexed_by_time(table: Any) -> Any:
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()]
        raise ArgumentError(msg("Several columns are called {name}.", name=str(repeated[0])))
    times = [name for name, column in table.items() if _is_time(name, column)]
    if times:
        years = table[times[0]]
        labels = [int(y) if isinstance(y, float) and y.is_integer() else y for y in years]
        return table.drop(columns=times).set_axis(labels)
    headers = [name for name in table.columns if years_of([name])]
    if (
        len(headers) >= _FEWEST_YEAR_HEADERS
        and _run_like_years(headers)
        and not years_of(table.index)
    ):
        raise ArgumentError(
            msg(
                "The columns are headed by years. Give a column for each station, as table.T "
                "does, with the years as its index."
            )
        )
    return table


def _without_time_column(columns: dict[Any, Any]) -> dict[Any, Any]:
    """A dict may hold the columns of a table, years and all."""
    times = [name for name, column in columns.items() if _is_time(name, column)]
    if not times:
        return columns
    years = columns[times[0]]
    stations = {name: column for name, column in columns.items() if name not in times}
    if any(len(column) != len(years) for column in stations.values()):
        raise ArgumentError(
            msg("{name} holds years, so each station needs a value for each.", name=str(times[0]))
        )
    found = {}
    for name, column in stations.items():
        in_order = column.reindex(years.index) if is_series(column) and is_series(years) else column
        found[name] = dict(zip(years, in_order, strict=True))
    return found


def _is_time(name: object, column: Any) -> bool:
    """By its header; or by its cells, if they are dates or run like years."""
    if _TIME_HEADER.fullmatch(str(name).strip()):
        return True
    if isinstance(column, Mapping) or not hasattr(column, "__len__"):
        return False
    cells = [cell for cell in column if not _is_gap(cell)]
    return bool(cells) and (hasattr(cells[0], "year") or _run_like_years(cells))


def _run_like_years(cells: list[Any]) -> bool:
    """Whether these are years that mostly follow one another, and hardly repeat."""
    years = years_of(cells)
    if not years or len(years) < _FEWEST_YEARS:
        return False
    return bool(np.mean(np.diff(sorted(years)) == 1) > 0.6)


def _is_gap(cell: Any) -> bool:
    """None, or one of NaN, NaT and pandas' NA, which alone do not equal themselves."""
    try:
        return cell is None or bool(cell != cell)
    except TypeError:
        return True
