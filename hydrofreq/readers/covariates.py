"""The covariates' file: a year, perhaps a station, and a column for each covariate."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from hydrofreq.core.messages import msg
from hydrofreq.readers import agency
from hydrofreq.readers.numbers import EXACT, MISSING, read_numbers
from hydrofreq.readers.rows import without_comments
from hydrofreq.readers.sheet import fold
from hydrofreq.readers.source import Source

Covariates = dict[str, dict[int, float]]
"""By name, the value of each year."""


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
        for row, (year, value) in enumerate(zip(years, numbers(name), strict=True)):
            own = found[stations[row] if stations else ""][name]
            if not np.isnan(year + value) and own.setdefault(int(year), value) != value:
                cause = msg(
                    "{name} has two values for {year}. Keep one.", name=name, year=str(int(year))
                )
                raise source.error(cause, body.lines[row])
    return {station: dict(own) for station, own in found.items()}


def for_station(table: dict[str, Covariates], station: str, names: Collection[str]) -> Covariates:
    shared, own = table.get("", {}), table.get(station, {})
    return {
        name: dict(sorted((shared.get(name, {}) | own.get(name, {})).items())) for name in names
    }
