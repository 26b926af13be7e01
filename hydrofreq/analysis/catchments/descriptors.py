"""Choose the descriptors of a regression among the station sheet's columns, and check them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.core.record import Station
from hydrofreq.stats.arrays import Array

# The words of a heading over numbers that name something and measure nothing.
_LABELS = frozenset(
    {"id", "no", "number", "code", "huc", "zone", "fips", "class", "type", "year", "years", "date"}
    | {"objectid", "fid", "oid", "gid", "uid", "comid", "index"}
)
_GAP_CODE = re.compile(r"-?(?:9{2,}(?:\.9+)?|8{3,}|7{3,}|3276[78]|65535|[\d.]+e\+[23]\d)")


@dataclass(frozen=True, eq=False)
class Descriptors:
    """The columns chosen, and their `values` at the stations that have them all.

    `rows` says which stations those are. `unused` says why each other column was not chosen.
    """

    names: tuple[str, ...]
    rows: tuple[int, ...]
    values: Array
    unused: dict[str, Message]


def folded(name: str) -> str:
    """A descriptor's name as it is compared."""
    return name.strip().casefold()


def cells_of(station: Station) -> dict[str, float | str]:
    """A station's descriptors by their folded names."""
    return {folded(name): value for name, value in station.descriptors or ()}


def usual_descriptors(stations: Sequence[Station]) -> list[str]:
    """Every numeric column of the sheet, less those whose heading shows them to be labels."""
    names = dict.fromkeys(name for station in stations for name in cells_of(station))
    return [name for name in names if not _LABELS & set(re.findall(r"[a-z]+", name))]


def choose(stations: Sequence[Station], wanted: Sequence[str], fewest: int) -> Descriptors:
    """Take as many of the `wanted` columns as leave half the stations, and at least `fewest`.

    Raises HydrofreqError for a cell of those columns that is no number, or is a code for a gap.
    """
    cells = [cells_of(station) for station in stations]
    counts = Counter(name for own in cells for name in own)
    names, unused = [], {}
    for name in sorted(set(map(folded, wanted))):
        given = {s.id: own[name] for s, own in zip(stations, cells, strict=True) if name in own}
        if not given:
            unused[name] = msg("the station sheet has no such column of numbers")
        elif len(set(_checked(name, given))) == 1:
            unused[name] = msg("it is the same at every gauge")
        else:
            names.append(name)

    def complete() -> list[int]:
        return [row for row, own in enumerate(cells) if all(name in own for name in names)]

    while names and len(complete()) < max(fewest, len(stations) / 2):
        sparsest = min(names, key=counts.__getitem__)
        names.remove(sparsest)
        unused[sparsest] = msg("too few gauges have it")
    rows = complete()
    values = np.array([[cells[row][name] for name in names] for row in rows], dtype=float)
    return Descriptors(tuple(names), tuple(rows), values.reshape(len(rows), len(names)), unused)


def is_gap_code(value: float, others: Array) -> bool:
    """Whether a value is one such as -9999, and lies well apart from the column's `others`."""
    if not len(others):
        return False
    low, high = others.min(), others.max()
    if value < 0 <= low:
        return value in (-1, -9) or _looks_like_code(value)
    return _looks_like_code(value) and not 2 * low - high <= value <= 2 * high - low


def _looks_like_code(value: float) -> bool:
    return bool(_GAP_CODE.fullmatch(f"{value:.12g}"))


def _checked(name: str, given: dict[str, float | str]) -> list[float]:
    """The column's values. `given` has them by station."""
    values = [value for value in given.values() if not isinstance(value, str)]
    suspects = {value for value in set(values) if value in (-1, -9) or _looks_like_code(value)}
    others = np.array([value for value in values if value not in suspects])
    codes = {value for value in suspects if is_gap_code(value, others)}
    for station, value in given.items():
        if isinstance(value, str) or value in codes:
            raise HydrofreqError(
                msg(
                    "In the station sheet, {name} of station {station} is “{text}”, which is no "
                    "measurement. Give a number, or leave the cell empty.",
                    name=name,
                    station=station,
                    text=value if isinstance(value, str) else f"{value:.12g}",
                )
            )
    return values
