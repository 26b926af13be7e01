"""The covariates' file: a year, perhaps a station, and a column for each covariate."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.readers import agency
from hydrofreq.readers.numbers import EXACT, MISSING, read_numbers
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.source import Source

Covariates = dict[str, dict[int, float]]
"""By name, the value of each year."""

_NINES = re.compile(r"-9\.?9[9.]*|9\.?9\.?9[9.]*")
_FAR = 5  # standard deviations


class StationIdError(HydrofreqError, UsageError):
    """Met while a run is planned, so it stops the command as a fault of the config does."""


def covariates_of(source: Source, names: Collection[str]) -> dict[str, Covariates]:
    """By station. Rows that name none are under the empty id, and hold for all."""
    table = agency.tables(source, "year")[0]
    body = without_comments(table.body)
    header = [fold(title) for title in table.header]
    stations = body.columns[header.index("station")].tolist() if "station" in header else None
    found: dict[str, Covariates] = defaultdict(lambda: defaultdict(dict))

    def numbers(name: str) -> list[float]:
        if fold(name) not in header:
            raise source.error(agency.no_such_column("trend", name, table.header))
        cells = body.columns[header.index(fold(name))]
        read = read_numbers(cells, body, source.options, point_is_usual=body.separator != ";")
        wrong = (read.kind != EXACT) & (read.kind != MISSING)
        if (wrong := wrong | (name == "year") & (read.value % 1 > 0)).any():
            cause = msg("the column “{name}” needs plain numbers. Correct this one.", name=name)
            raise source.error(cause, body.lines[wrong.argmax()])
        return list(read.value.tolist())

    years = numbers("year")
    for name in names:
        values = numbers(name)
        for row, (year, value) in enumerate(zip(years, values, strict=True)):
            own = found[stations[row] if stations else ""][name]
            if not np.isnan(year + value) and own.setdefault(int(year), value) != value:
                cause = msg(
                    "{name} has two values for {year}. Keep one.", name=name, year=str(int(year))
                )
                raise source.error(cause, body.lines[row])
        for station, covariates in found.items():
            if fill := _fill_value(covariates[name].values()):
                cause = msg(
                    "{value} lies far from the other values of {name}, and seems to mark a gap. "
                    "Correct it, or empty the cell.",
                    value=f"{fill:.10g}",
                    name=name,
                )
                rows = (row for row, value in enumerate(values) if value == fill)
                row = next(row for row in rows if not stations or stations[row] == station)
                raise source.error(cause, body.lines[row])
    return {station: dict(own) for station, own in found.items()}


def _fill_value(values: Iterable[float]) -> float | None:
    """A row of nines, as climate indices write for a gap, that lies far from the rest."""
    every = np.array(list(values))
    nines = np.array([_NINES.fullmatch(f"{value:.7g}") is not None for value in every], bool)
    if len(rest := every[~nines]) < 3:
        return None
    far = every[nines & (np.abs(every - rest.mean()) > _FAR * rest.std())]
    return float(far[0]) if len(far) else None


def _bare(station: str) -> str:
    return "".join(station.split()).casefold().lstrip("0")


def for_station(table: dict[str, Covariates], station: str, names: Collection[str]) -> Covariates:
    shared, own = table.get("", {}), table.get(station, {})
    for other, rows in table.items() if names else ():
        alike = other and _bare(other) == _bare(station)
        if alike and any(rows.get(name, {}).keys() - own.get(name, {}).keys() for name in names):
            raise StationIdError(
                msg(
                    "The covariates name the station {other}, but the data name it {station}. "
                    "Write it the same way in both: a spreadsheet drops leading zeros.",
                    other=other,
                    station=station,
                )
            )
    return {
        name: dict(sorted((shared.get(name, {}) | own.get(name, {})).items())) for name in names
    }
