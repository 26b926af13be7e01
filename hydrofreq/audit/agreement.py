"""Whether a recomputed edition agrees with the original: in its bytes, or in its numbers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from hydrofreq.audit.edition import EditionFiles
from hydrofreq.audit.manifest import in_analysis
from hydrofreq.audit.verify import Difference

# For each table: the columns that name a row, those that must be equal, and the numbers.
# Sentences are not compared, as a release may reword them.
_LEVELS = ("distribution", "estimator", "interval", "unit"), ("estimate", "lower", "upper", "aep")
_TABLES = {
    "stations.csv": (
        ("station",),
        ("status", "n", "first_year", "last_year", "unit", "distribution", "estimator"),
        ("k", "z", "p_value"),
    ),
    "quantiles.csv": (("station", "return_period"), *_LEVELS),
    "candidates.csv": (("station", "distribution", "estimator", "return_period"), *_LEVELS),
    "observations.csv": (("station", "year"), ("date", "used", "flags"), ("value",)),
}
# These have no unit and may lie near zero, where a relative tolerance means nothing.
_ABSOLUTE = ("k", "z", "p_value")


def byte_differences(original: EditionFiles, again: EditionFiles) -> list[Difference]:
    old, new = original.manifest.outputs, again.manifest.outputs
    names = sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
    return [Difference(name, "differs", "recomputed bytes") for name in names]


def number_differences(
    original: EditionFiles, again: EditionFiles, tolerance: float
) -> list[Difference]:
    return [
        Difference(in_analysis(analysis, name), "differs", detail)
        for analysis in original.manifest.analyses
        for name in _TABLES
        for detail in _table_differences(
            name,
            (edition.table(in_analysis(analysis, name)) for edition in (original, again)),
            tolerance,
        )
    ]


def _table_differences(
    name: str, both: Iterable[Iterator[dict[str, str]]], tolerance: float
) -> Iterator[str]:
    keys, labels, numbers = _TABLES[name]
    old, new = (_grouped(rows, keys) for rows in both)
    for key in sorted(old.keys() | new.keys()):
        where = " ".join(f"{column} {value}" for column, value in zip(keys, key, strict=True))
        if len(old[key]) != len(new[key]):
            yield f"{where}: {len(old[key])} rows, recomputed {len(new[key])}"
            continue
        for was, now in zip(old[key], new[key], strict=True):
            for column in (*labels, *numbers):
                a, b = was[column], now[column]
                if a != b and not (column in numbers and _close(a, b, column, tolerance)):
                    yield f"{where}: {column} {a or 'empty'}, recomputed {b or 'empty'}"


def _grouped(
    rows: Iterator[dict[str, str]], keys: tuple[str, ...]
) -> dict[tuple[str, ...], list[dict[str, str]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return groups


def _close(old: str, new: str, column: str, tolerance: float) -> bool:
    floor = tolerance if column in _ABSOLUTE else 0
    return bool(old and new) and math.isclose(
        float(old), float(new), rel_tol=tolerance, abs_tol=floor
    )
