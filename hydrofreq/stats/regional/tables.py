"""The forms in which `hydrofreq.region` takes its stations, brought to one."""

import re
from collections.abc import Mapping
from typing import Any

from hydrofreq.core.messages import msg
from hydrofreq.stats.alignment import as_pandas, years_of
from hydrofreq.stats.errors import ArgumentError

_TIME_HEADER = re.compile(r"(?i)(water|hydrological)?[\W_]*(years?|yr|wy|dates?|time)")


def by_station(stations: Any) -> dict[Any, Any]:
    """Each station's values: a Series or dict by year where the years are known, else as given."""
    stations = as_pandas(stations)
    if hasattr(stations, "columns"):
        stations = _indexed_by_time(stations)
    elif not isinstance(stations, Mapping) and getattr(stations, "dtype", None) != "object":
        raise ArgumentError(
            msg(
                "A region needs each station's annual values under its id: a dict, or a DataFrame "
                "with a column for each station."
            )
        )
    else:
        stations = _without_time_column(dict(stations.items()))
    return {station: as_pandas(values) for station, values in stations.items()}


def _indexed_by_time(table: Any) -> Any:
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()]
        raise ArgumentError(msg("Several columns are called {name}.", name=str(repeated[0])))
    times = [name for name, column in table.items() if _is_time(name, column)]
    if times:
        return table.drop(columns=times).set_axis(list(table[times[0]]))
    if years_of(table.columns) and not years_of(table.index):
        return table.T
    return table


def _without_time_column(columns: dict[Any, Any]) -> dict[Any, Any]:
    """A dict may hold the columns of a table, years and all."""
    times = [name for name, column in columns.items() if _is_time(name, column)]
    if not times:
        return columns
    years = list(columns[times[0]])
    stations = {name: column for name, column in columns.items() if name not in times}
    if any(len(column) != len(years) for column in stations.values()):
        raise ArgumentError(
            msg("{name} holds years, so each station needs a value for each.", name=str(times[0]))
        )
    return {name: dict(zip(years, column, strict=True)) for name, column in stations.items()}


def _is_time(name: object, column: Any) -> bool:
    """By its header; or by its cells, if they are dates or years that hardly skip one."""
    if _TIME_HEADER.fullmatch(str(name).strip()):
        return True
    if isinstance(column, Mapping) or not hasattr(column, "__len__"):
        return False
    years = years_of(list(column))
    if not years:
        return False
    if hasattr(next(iter(column)), "year"):
        return True
    different = len(set(years))
    return different == len(years) > 4 and max(years) - min(years) < 2 * different
