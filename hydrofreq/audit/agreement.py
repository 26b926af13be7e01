"""Whether a recomputed edition agrees with the original: in its bytes, or in its numbers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from hydrofreq.audit.edition import EditionFiles
from hydrofreq.audit.manifest import in_analysis
from hydrofreq.audit.verify import Difference
from hydrofreq.core.tables import TRENDS, Table
from hydrofreq.studies import every_table

Row = dict[str, str]

# These have no unit and may lie near zero, where a relative tolerance means nothing.
_ABSOLUTE = ("k", "z", "p_value", "h1", "z_gev")


def byte_differences(original: EditionFiles, again: EditionFiles) -> list[Difference]:
    """The results whose checksums differ, or that only one edition has."""
    old, new = original.manifest.outputs, again.manifest.outputs
    names = sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
    return [Difference(name, "differs", "recomputed bytes") for name in names]


def number_differences(
    original: EditionFiles, again: EditionFiles, tolerance: float
) -> list[Difference]:
    """The cells that differ, in every table and column that the original edition has."""
    found = []
    for table in every_table().values():
        for analysis in [""] if table.of_edition else original.manifest.analyses:
            path = in_analysis(analysis, table.file)
            if path not in original.manifest.outputs:
                continue
            recomputed = again.table(path) if path in again.manifest.outputs else ()
            details = _table_differences(table, original.table(path), recomputed, tolerance)
            found += [Difference(path, "differs", detail) for detail in details]
    return found


def _table_differences(
    table: Table, original: Iterable[Row], recomputed: Iterable[Row], tolerance: float
) -> Iterator[str]:
    old, new = _grouped(original, table.keys), _grouped(recomputed, table.keys)
    # A later release may report more parameters of the same models.
    keys = old.keys() if table is TRENDS else old.keys() | new.keys()
    for key in sorted(keys):
        where = " ".join(f"{name} {value}" for name, value in zip(table.keys, key, strict=True))
        if len(old[key]) != len(new[key]):
            yield f"{where}: {len(old[key])} rows, recomputed {len(new[key])}"
            continue
        for was, now in zip(old[key], new[key], strict=True):
            for column in (name for name in table.verified if name in was):
                a, b = was[column], now[column]
                is_number = table.columns[column] == "number"
                if a != b and not (is_number and _close(a, b, column, tolerance)):
                    yield f"{where}: {column} {a or 'empty'}, recomputed {b or 'empty'}"


def _grouped(rows: Iterable[Row], keys: tuple[str, ...]) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return groups


def _close(old: str, new: str, column: str, tolerance: float) -> bool:
    if not old or not new:
        return False
    floor = tolerance if column in _ABSOLUTE else 0
    return math.isclose(float(old), float(new), rel_tol=tolerance, abs_tol=floor)
